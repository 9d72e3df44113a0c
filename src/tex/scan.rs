//! Reading keywords, internal quantities and integers (§402 to §446).

use super::{
    Engine, Fault,
    assign::Assignment,
    codes,
    meaning::Meaning,
    names::Name,
    quantity::Glue,
    register::{Bank, NUMBERED, Slot, Stored},
    token::{Category, Token, Value},
};

/// A token that has been read and expanded, or the end of the input.
pub(super) type Next = Option<(Token, Meaning)>;

/// The character of a token that is of category 12, as digits, signs and operators must be.
#[inline]
pub(super) fn other(next: Next) -> Option<char> {
    next.and_then(|(token, _)| token.value.char().filter(|_| token.value.is(Category::Other)))
}

impl Engine {
    #[inline]
    pub(super) fn unread(&mut self, next: Next) {
        if let Some((token, _)) = next {
            self.put_back(token);
        }
    }

    /// Consumes a keyword, in any letter case and after any blanks.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let mut read = Vec::new();
        for (at, wanted) in keyword.chars().enumerate() {
            let next = if at == 0 { self.next_unblank() } else { self.next_expanded() };
            match next {
                Some((token, _)) if token.value.char().is_some_and(|given| given.eq_ignore_ascii_case(&wanted)) => {
                    read.push(token);
                }
                _ => {
                    self.unread(next);
                    self.input.pending.extend(read.into_iter().rev());
                    return false;
                }
            }
        }
        true
    }

    /// Puts back what ended a number, unless it is a blank.
    pub(super) fn unread_unless_blank(&mut self, next: Next) {
        self.unread(next.filter(|(_, meaning)| !meaning.is_blank()));
    }

    pub(super) fn skip_space(&mut self) {
        let next = self.next_expanded();
        self.unread_unless_blank(next);
    }

    pub fn skip_spaces(&mut self) {
        let next = self.next_unblank();
        self.unread(next);
    }

    pub fn optional_equals(&mut self) {
        let next = self.next_unblank();
        self.unread(next.filter(|_| other(next) != Some('=')));
    }

    /// Reads signs and blanks, and the token after them.
    pub(super) fn sign(&mut self) -> (i32, Next) {
        let mut sign = 1;
        loop {
            let next = self.next_unblank();
            match other(next) {
                Some('-') => sign = -sign,
                Some('+') => {}
                _ => return (sign, next),
            }
        }
    }

    /// The register that a token names, reading its number if it needs one.
    #[inline]
    pub(super) fn slot(&mut self, token: Token, meaning: Meaning) -> Option<Slot> {
        match meaning {
            Meaning::Register(slot) => Some(slot),
            Meaning::Assignment(Assignment::Indexed(bank)) => Some(self.indexed_slot(token, bank)),
            _ => None,
        }
    }

    pub(super) fn indexed_slot(&mut self, token: Token, bank: Bank) -> Slot {
        let most = if bank.is_code_table() { char::MAX as u32 } else { NUMBERED - 1 };
        Slot::new(bank, self.integer_up_to(token, most))
    }

    pub fn box_number(&mut self, token: Token) -> u32 {
        self.integer_up_to(token, NUMBERED - 1)
    }

    pub fn integer_up_to(&mut self, token: Token, most: u32) -> u32 {
        let number = self.deeper(token, |engine| engine.integer(token));
        u32::try_from(number).ok().filter(|&number| number <= most).unwrap_or_else(|| {
            self.error(codes::BAD_NUMBER, token.place, format!("{number} is not between 0 and {most}"));
            0
        })
    }

    pub fn character_code(&mut self, token: Token) -> char {
        char::from_u32(self.integer_up_to(token, char::MAX as u32)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// The number that a token stands for, if it stands for one.
    pub(super) fn internal(&mut self, next: Next) -> Option<(Bank, Glue)> {
        let (token, meaning) = next?;
        let count = |number: i32| Some((Bank::Count, Glue::fixed(number)));
        match meaning {
            Meaning::Character(_) => None,
            Meaning::CharCode(character) => count(character as i32),
            Meaning::MathCode(code) => count(code.into()),
            Meaning::Expression(bank) => Some((bank, self.whole_expression(token, bank))),
            Meaning::Status(status) => self.deeper(token, |engine| Some(engine.status(token, status))),
            Meaning::Assignment(Assignment::Family) => count(self.family()),
            Meaning::Assignment(Assignment::FontParameter(parameter)) => {
                self.deeper(token, |engine| Some(engine.font_parameter(token, parameter)))
            }
            Meaning::Assignment(Assignment::Document(primitive)) => {
                self.deeper(token, |engine| Some(engine.hosting.host().value(engine, token, primitive)))
            }
            // The true page is only known to the layout. As a number, it is what LaTeX's counter says.
            Meaning::Document(_) if token.value == const { Value::control(Name::built_in("doc@pagenumber")) } => {
                self.argument(token);
                let counter = self.state.meaning(const { Name::built_in("c@page") });
                count(if let Meaning::Register(slot) = counter { self.state.number(slot) } else { 1 })
            }
            // To TeX a symbol is a \mathchar, and so a number.
            Meaning::Symbol(symbol) if self.state.has_real_kernel => count(symbol.math_code().into()),
            Meaning::Register(slot) if slot.bank == Bank::Toks => None,
            _ => self.slot(token, meaning).map(|slot| (slot.bank, self.state.register(slot).glue())),
        }
    }

    /// The token register that a token stands for, if it stands for one.
    pub(super) fn token_register(&mut self, (token, meaning): (Token, Meaning)) -> Option<Stored> {
        let is_one = matches!(meaning, Meaning::Register(Slot { bank: Bank::Toks, .. }))
            || meaning == Meaning::Assignment(Assignment::Indexed(Bank::Toks));
        is_one.then(|| self.slot(token, meaning)).flatten().map(|slot| self.state.register(slot))
    }

    pub fn integer(&mut self, command: Token) -> i32 {
        let (sign, next) = self.sign();
        self.integer_from(command, next).wrapping_mul(sign)
    }

    /// An integer without a sign, which starts with `first`.
    pub(super) fn integer_from(&mut self, command: Token, first: Next) -> i32 {
        if let Some((_, value)) = self.internal(first) {
            return value.width;
        }
        let (radix, first) = match other(first) {
            Some('`') => return self.character_constant(command),
            Some('\'') => (8, self.next_expanded()),
            Some('"') => (16, self.next_expanded()),
            _ => (10, first),
        };
        let (number, after) = self.digits(command, first, radix);
        if number.is_some() {
            self.unread_unless_blank(after)
        } else {
            self.unread(after)
        }
        number.unwrap_or_else(|| self.missing(command, "a number"))
    }

    #[cold]
    pub(super) fn missing(&mut self, command: Token, what: &str) -> i32 {
        // What stands in the way is mostly a name that was never defined, which is then the better thing to say.
        let next = self.input.pending.pop_if(|next| next.value.name().is_some());
        match next.filter(|next| self.active_meaning(next.value) == Meaning::Undefined) {
            Some(undefined) if self.state.has_real_kernel => self.undefined(undefined),
            _ => {
                self.input.pending.extend(next);
                let message = format!("{} needs {what}", self.describe(command.value));
                let fault = Fault::error(codes::BAD_NUMBER, command.place, message);
                self.report(if what == "a number" {
                    fault
                } else {
                    fault.with_hint("write it like 2pt, 0.5em or 3mu")
                });
            }
        }
        0
    }

    fn character_constant(&mut self, command: Token) -> i32 {
        let names = |engine: &Self, name| {
            engine.state.names.active_char(name).or(engine.state.names.spelling(name).parse().ok())
        };
        let next = self.next_token();
        match next.and_then(|token| token.value.name().map_or(token.value.char(), |name| names(self, name))) {
            Some(character) => {
                self.skip_space();
                character as i32
            }
            None => {
                self.input.pending.extend(next);
                self.missing(command, "a number")
            }
        }
    }

    /// The digits from `next` on, if there are any, and the token after them.
    pub(super) fn digits(&mut self, command: Token, mut next: Next, radix: u32) -> (Option<i32>, Next) {
        let digit = |value: Value| match value.char()? {
            character @ '0'..='9' if value.is(Category::Other) => character.to_digit(radix),
            character @ 'A'..='F' => character.to_digit(radix),
            _ => None,
        };
        let mut number = None::<i64>;
        while let Some(digit) = next.and_then(|(token, _)| digit(token.value)) {
            number = Some((number.unwrap_or(0) * i64::from(radix) + i64::from(digit)).min(1 << 40));
            next = self.next_expanded();
        }
        (number.map(|number| self.checked(command, i32::try_from(number).ok())), next)
    }

    #[inline]
    pub(super) fn checked<T: Default>(&mut self, command: Token, result: Option<T>) -> T {
        result.unwrap_or_else(|| {
            self.error(codes::BAD_NUMBER, command.place, "a number is too large, or was divided by zero");
            T::default()
        })
    }

    /// A value of the kind that a numeric bank holds.
    pub(super) fn value_for(&mut self, command: Token, bank: Bank) -> Glue {
        match bank {
            Bank::Dimen => Glue::fixed(self.dimension(command).0),
            Bank::Skip | Bank::Muskip => self.glue(command).0,
            _ => Glue::fixed(self.integer(command)),
        }
    }

    /// Reads a value from all of `tokens`. What is left over is an error.
    pub fn value_in<T>(&mut self, command: Token, tokens: Vec<Token>, read: impl FnOnce(&mut Self) -> T) -> T {
        let read_all = |engine: &mut Self| (read(engine), engine.next_significant());
        let ((value, extra), _) = self.within(tokens, read_all);
        if extra.is_some() {
            let message = format!("the argument of {} holds more than a value", self.describe(command.value));
            self.error(codes::BAD_NUMBER, command.place, message);
        }
        value
    }
}
