//! Reading numbers, lengths, glue and e-TeX's expressions (§402 to §462).

use super::{
    Engine, Fault, Scaled,
    assign::Assignment,
    codes,
    meaning::Meaning,
    quantity::{Flex, Glue},
    register::{Bank, NUMBERED, Slot, Stored},
    token::{Category, Token, Value},
};

/// Each physical unit in points, as a fraction (§458). `px` is pdfTeX's default, a big point.
const UNITS: [(&str, i64, i64); 10] = [
    ("pt", 1, 1),
    ("in", 7227, 100),
    ("pc", 12, 1),
    ("cm", 7227, 254),
    ("mm", 7227, 2540),
    ("bp", 7227, 7200),
    ("px", 7227, 7200),
    ("dd", 1238, 1157),
    ("cc", 14856, 1157),
    ("sp", 1, 1 << 16),
];

/// The x-height of Computer Modern, in 2⁻¹⁶ em.
const EX: i64 = 28217;
const UNIT: i64 = Scaled::UNIT as i64;

/// What a length was measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Points,
    Mu,
    /// `fil`, `fill` or `filll`.
    Infinite(u8),
}

impl Engine {
    /// Consumes a keyword, in any letter case and after any blanks.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let mut read = Vec::new();
        while let Some(wanted) = keyword.as_bytes().get(read.len()) {
            let next = self.next_expanded().map(|(token, _)| token);
            match next {
                Some(token) if token.value.char().is_some_and(|c| c.eq_ignore_ascii_case(&char::from(*wanted))) => {
                    read.push(token);
                }
                Some(token) if token.value == Value::SPACE && read.is_empty() => {}
                _ => {
                    self.input.pending.extend(next.into_iter().chain(read.into_iter().rev()));
                    return false;
                }
            }
        }
        true
    }

    /// Consumes the next expanded token if `accept` takes it.
    fn next_if<T>(&mut self, accept: impl FnOnce(Value, Meaning) -> Option<T>) -> Option<T> {
        let (token, meaning) = self.next_expanded()?;
        let accepted = accept(token.value, meaning);
        if accepted.is_none() {
            self.put_back(token);
        }
        accepted
    }

    fn next_of(&mut self, characters: &str) -> Option<char> {
        self.next_if(|value, _| value.char().filter(|&c| value.is(Category::Other) && characters.contains(c)))
    }

    fn skip_space(&mut self) -> bool {
        self.next_if(|_, meaning| (meaning == Meaning::Character(Value::SPACE)).then_some(())).is_some()
    }

    pub fn skip_spaces(&mut self) {
        while self.skip_space() {}
    }

    pub fn optional_equals(&mut self) {
        self.skip_spaces();
        self.next_of("=");
    }

    fn sign(&mut self) -> i32 {
        let mut sign = 1;
        loop {
            self.skip_spaces();
            match self.next_of("+-") {
                Some('-') => sign = -sign,
                Some(_) => {}
                None => return sign,
            }
        }
    }

    /// The register that a token names, reading its number if it needs one.
    pub(super) fn slot(&mut self, token: Token, meaning: Meaning) -> Option<Slot> {
        match meaning {
            Meaning::Register(slot) => Some(slot),
            Meaning::Assignment(Assignment::Indexed(bank)) => Some(self.indexed_slot(token, bank)),
            Meaning::Assignment(Assignment::FontParameter(bank)) => Some(self.font_parameter(token, bank)),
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

    /// The value that a token stands for, if it stands for one.
    pub(super) fn internal(&mut self, token: Token, meaning: Meaning) -> Option<(Bank, Stored)> {
        let (bank, glue) = match meaning {
            Meaning::CharCode(character) => (Bank::Count, Glue::fixed(character as i32)),
            Meaning::Assignment(Assignment::Family) => (Bank::Count, Glue::fixed(-1)),
            Meaning::Assignment(Assignment::Document(primitive)) => self.hosting.host().value(self, token, primitive),
            Meaning::MathCode(code) => (Bank::Count, Glue::fixed(code.into())),
            Meaning::Expression(bank) => {
                let value = self.expression(token, bank);
                self.next_if(|_, meaning| (meaning == Meaning::Relax).then_some(()));
                (bank, value)
            }
            _ => return self.slot(token, meaning).map(|slot| (slot.bank, self.state.register(slot))),
        };
        Some((bank, Stored::Number(glue)))
    }

    fn next_internal(&mut self) -> Option<(Bank, Glue)> {
        let (token, meaning) = self.next_expanded()?;
        let value = self.internal(token, meaning);
        if value.is_none() {
            self.put_back(token);
        }
        value.map(|(bank, stored)| (bank, stored.glue()))
    }

    pub fn integer(&mut self, command: Token) -> i32 {
        let sign = self.sign();
        let number = self.next_internal().map(|(_, glue)| glue.width).or_else(|| self.constant(command));
        number.unwrap_or_else(|| self.missing(command, "a number")).wrapping_mul(sign)
    }

    #[cold]
    fn missing(&mut self, command: Token, what: &str) -> i32 {
        let message = format!("{} needs {what}", self.describe(command.value));
        let fault = Fault::error(codes::BAD_NUMBER, command.place, message);
        self.report(if what == "a number" { fault } else { fault.with_hint("write it like 2pt, 0.5em or 3mu") });
        0
    }

    fn constant(&mut self, command: Token) -> Option<i32> {
        let number = match self.next_of("`'\"") {
            Some('`') => {
                let token = self.next_token()?;
                let named = |name| self.state.names.active_char(name).or(self.state.names.spelling(name).parse().ok());
                token.value.name().map_or(token.value.char(), named)? as i32
            }
            Some('\'') => self.digits(command, 8)?,
            Some(_) => self.digits(command, 16)?,
            None => self.digits(command, 10)?,
        };
        self.skip_space();
        Some(number)
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        self.next_if(|value, _| value.char().filter(|c| !c.is_ascii_lowercase())?.to_digit(radix))
    }

    fn digits(&mut self, command: Token, radix: u32) -> Option<i32> {
        let mut number = i64::from(self.digit(radix)?);
        while let Some(digit) = self.digit(radix) {
            number = (number * i64::from(radix) + i64::from(digit)).min(1 << 40);
        }
        Some(self.checked(command, i32::try_from(number).ok()))
    }

    pub(super) fn checked<T: Default>(&mut self, command: Token, result: Option<T>) -> T {
        result.unwrap_or_else(|| {
            self.error(codes::BAD_NUMBER, command.place, "a number is too large, or was divided by zero");
            T::default()
        })
    }

    /// A number that may have a fraction, in units of 2⁻¹⁶.
    fn decimal(&mut self, command: Token) -> Option<i64> {
        let whole = self.digits(command, 10);
        if self.next_of(".,").is_none() {
            return whole.or_else(|| self.constant(command)).map(|whole| i64::from(whole) * UNIT);
        }
        let (mut fraction, mut scale) = (0_i64, 1_i64);
        while let Some(digit) = self.digit(10) {
            if scale < 1_000_000_000_000 {
                (fraction, scale) = (fraction * 10 + i64::from(digit), scale * 10);
            }
        }
        Some(i64::from(whole.unwrap_or(0)) * UNIT + (fraction * UNIT + scale / 2) / scale)
    }

    /// A length in points. Math units are accepted anywhere, as eighteenths of the current em.
    pub fn dimension(&mut self, command: Token) -> Scaled {
        match self.length(command, false) {
            (glue, Measure::Mu) => Scaled((i64::from(glue.width) * i64::from(self.em().0) / (18 * UNIT)) as i32),
            (glue, _) => Scaled(glue.width),
        }
    }

    /// A length, or the whole glue of a register. `may_be_infinite` allows `fil`.
    pub fn length(&mut self, command: Token, may_be_infinite: bool) -> (Glue, Measure) {
        let sign = self.sign();
        let factor = match self.next_internal() {
            Some((bank, glue)) if bank.unit().is_some() => {
                return (self.checked(command, glue.map(|part| part.checked_mul(sign))), measure_of(bank));
            }
            Some((_, glue)) => Some(i64::from(glue.width) * UNIT),
            None => self.decimal(command),
        };
        let Some((factor, (numerator, denominator, measure))) =
            factor.and_then(|f| Some((f, self.unit(may_be_infinite)?)))
        else {
            return (Glue::fixed(self.missing(command, "a length with a unit")), Measure::Points);
        };
        let size = i128::from(factor) * i128::from(numerator) / i128::from(denominator);
        let size = i32::try_from(size).ok().filter(|size| size.unsigned_abs() <= Scaled::MAX as u32);
        (Glue::fixed(sign * self.checked(command, size)), measure)
    }

    /// A unit, as a fraction of a point or of its own measure.
    fn unit(&mut self, may_be_infinite: bool) -> Option<(i64, i64, Measure)> {
        self.skip_spaces();
        if let Some((bank, glue)) = self.next_internal() {
            return Some((glue.width.into(), UNIT, measure_of(bank)));
        }
        let em = i64::from(self.em().0);
        let unit = if self.keyword("mu") {
            (1, 1, Measure::Mu)
        } else if self.keyword("em") {
            (em, UNIT, Measure::Points)
        } else if self.keyword("ex") {
            (em * EX / UNIT, UNIT, Measure::Points)
        } else if may_be_infinite && self.keyword("fil") {
            let more = (0..2).take_while(|_| self.keyword("l")).count();
            (1, 1, Measure::Infinite(1 + more as u8))
        } else {
            let magnification = if self.keyword("true") { self.magnification().into() } else { 1000 };
            let (_, numerator, denominator) = UNITS.into_iter().find(|unit| self.keyword(unit.0))?;
            (numerator * 1000, denominator * magnification, Measure::Points)
        };
        self.skip_space();
        Some(unit)
    }

    pub fn glue(&mut self, command: Token) -> (Glue, Measure) {
        let (mut glue, measure) = self.length(command, false);
        for (keyword, flex) in [("plus", &mut glue.stretch), ("minus", &mut glue.shrink)] {
            if self.keyword(keyword) {
                let (amount, measure) = self.length(command, true);
                *flex = Flex {
                    amount: amount.width,
                    order: if let Measure::Infinite(order) = measure { order } else { 0 },
                };
            }
        }
        (glue, measure)
    }

    /// A value of the kind that a numeric bank holds.
    pub(super) fn value_for(&mut self, command: Token, bank: Bank) -> Glue {
        match bank {
            Bank::Dimen => Glue::fixed(self.dimension(command).0),
            Bank::Skip | Bank::Muskip => self.glue(command).0,
            _ => Glue::fixed(self.integer(command)),
        }
    }

    /// Sums of products, with brackets. Division rounds.
    pub fn expression(&mut self, command: Token, bank: Bank) -> Glue {
        self.deeper(command, |engine| {
            let mut sum = engine.product(command, bank);
            while let Some(operator) = engine.operator("+-") {
                let term = engine
                    .product(command, bank)
                    .map(|part| if operator == '-' { part.checked_neg() } else { Some(part) });
                sum = engine.checked(command, term.and_then(|term| sum.checked_add(term)));
            }
            sum
        })
    }

    fn product(&mut self, command: Token, bank: Bank) -> Glue {
        let mut product = self.factor(command, bank);
        let mut operator = self.operator("*/");
        while let Some(first) = operator {
            let operand = i64::from(self.factor(command, Bank::Count).width);
            operator = self.operator("*/");
            // A product and the division after it are one step, so that the product cannot overflow.
            let (multiplier, divisor) = match (first, operator) {
                ('*', Some('/')) => {
                    let divisor = self.factor(command, Bank::Count).width;
                    operator = self.operator("*/");
                    (operand, divisor.into())
                }
                ('*', _) => (operand, 1),
                _ => (1, operand),
            };
            let scale = |part: i32| {
                let exact = i64::from(part) * multiplier;
                let rounded = (exact.abs() + divisor.abs() / 2).checked_div(divisor.abs())?;
                i32::try_from(rounded * exact.signum() * divisor.signum()).ok()
            };
            product = self.checked(command, product.map(scale));
        }
        product
    }

    fn factor(&mut self, command: Token, bank: Bank) -> Glue {
        if self.operator("(").is_none() {
            return self.value_for(command, bank);
        }
        let value = self.expression(command, bank);
        if self.operator(")").is_none() {
            self.error(codes::UNCLOSED, command.place, "a ( in this expression is never closed");
        }
        value
    }

    fn operator(&mut self, characters: &str) -> Option<char> {
        self.skip_spaces();
        self.next_of(characters)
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

fn measure_of(bank: Bank) -> Measure {
    if bank == Bank::Muskip { Measure::Mu } else { Measure::Points }
}
