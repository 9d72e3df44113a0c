//! Tokens and values as text: `\string`, `\meaning`, `\number`, `\romannumeral` and `\the`.

use std::fmt::Write;

use super::{
    Engine,
    assign::Assignment,
    builtin::MEANINGS,
    codes,
    expand::Expandable,
    macros::{MacroId, Traits},
    meaning::Meaning,
    names::Name,
    primitives,
    register::{Bank, Slot, Stored},
    token::{Category, Token, Value},
};
use crate::tex::numerals::roman;

/// What a command that writes to the terminal reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    Message,
    Token,
    Quantity,
    Tokens,
    Groups,
    Conditions,
}

impl Engine {
    /// A token as an error message names it.
    pub fn describe(&self, value: Value) -> String {
        match value.name() {
            Some(name) => self.state.names.typed(name).trim_end_matches("@text").to_owned(),
            None if value == Value::SPACE => "a space".to_owned(),
            None => value.char().into_iter().collect(),
        }
    }

    /// Tokens as an author would type them.
    pub fn show(&self, values: impl IntoIterator<Item = Value>) -> String {
        let mut text = String::new();
        values.into_iter().for_each(|value| self.show_token(value, Some('\\'), &mut text));
        text
    }

    /// Tokens as `\detokenize` prints them: with `\escapechar`, and with each `#` doubled.
    pub fn show_exactly(&self, values: impl IntoIterator<Item = Value>) -> String {
        let (mut text, escape) = (String::with_capacity(32), self.escape());
        for value in values.into_iter().filter(|&value| self.watched.is_empty() || !self.is_mark(value)) {
            text.extend(value.char().filter(|_| value.is(Category::Parameter)));
            self.show_token(value, escape, &mut text);
        }
        text
    }

    /// Tokens as lines of a file. Our own inner names are spelled out, since `@` may be no letter when it is read.
    pub fn show_for_reading(&self, tokens: &[Token]) -> String {
        let show = |token: &Token| match token.value.name().map(|name| self.state.names.spelling(name)) {
            Some(spelling) if spelling.starts_with("doc@") && !self.is_mark(token.value) => {
                format!("\\csname {spelling}\\endcsname ")
            }
            _ => self.show_exactly([token.value]),
        };
        self.with_line_breaks(tokens.iter().map(show).collect())
    }

    fn with_line_breaks(&self, text: String) -> String {
        match char::from_u32(self.state.parameter("newlinechar") as u32) {
            Some('\n') => text,
            // A line feed that ends no line must not look as if it did.
            other => text.replace('\n', "^^J").replace(other.as_slice(), "\n"),
        }
    }

    /// The text of an error or a warning, on one line.
    pub(super) fn message(&mut self, command: Token) -> String {
        let tokens = self.general_text(command);
        let text = self.text_of(tokens);
        // expl3 frames its messages for a terminal, and starts each further line with the module's name in brackets.
        let lines = text.lines().map(|line| line.trim_start_matches(['!', ' ']));
        let lines =
            lines.take_while(|line| !line.starts_with("For immediate help") && !line.starts_with("Type <return>"));
        let unframed =
            |line| str::strip_prefix(line, '(').and_then(|rest| rest.split_once(")  ")).map_or(line, |parts| parts.1);
        lines.flat_map(|line| unframed(line).split_whitespace()).collect::<Vec<_>>().join(" ")
    }

    /// There is no terminal, so this only reads what would be shown.
    pub(super) fn skip_shown(&mut self, command: Token, shown: Shown) {
        match shown {
            Shown::Message => _ = self.expanded_text(command),
            Shown::Token => _ = self.next_token(),
            Shown::Quantity => _ = self.the(command),
            Shown::Tokens => _ = self.general_text(command),
            Shown::Groups | Shown::Conditions => {}
        }
    }

    fn escape(&self) -> Option<char> {
        u8::try_from(self.state.number(const { Slot::built_in("escapechar") })).ok().map(char::from)
    }

    fn show_token(&self, value: Value, escape: Option<char>, text: &mut String) {
        if let Some(index) = value.argument_index() {
            text.extend(['#', char::from(b'1' + index as u8)]);
        } else if let Some(name) = value.name() {
            self.string(value, escape, text);
            let mut spelling = self.state.names.printed(name).chars();
            let is_word = match (spelling.next(), spelling.next()) {
                (Some(only), None) => self.state.category(only) == Category::Letter,
                _ => self.state.names.active_char(name).is_none(),
            };
            text.extend(is_word.then_some(' '));
        } else {
            text.extend(value.char());
        }
    }

    fn string(&self, value: Value, escape: Option<char>, text: &mut String) {
        let Some(name) = value.name() else { return text.extend(value.char()) };
        match (self.state.names.active_char(name), self.state.names.printed(name)) {
            (Some(active), _) => text.push(active),
            (_, "") => {
                text.extend(["csname", "endcsname"].iter().flat_map(|word| escape.into_iter().chain(word.chars())))
            }
            (_, spelling) => text.extend(escape.into_iter().chain(spelling.chars())),
        }
    }

    pub(super) fn convert(&mut self, command: Token, primitive: Expandable) -> String {
        match primitive {
            Expandable::Number => self.integer(command).to_string(),
            Expandable::RomanNumeral => roman(self.integer(command)),
            _ => match self.next_meaning() {
                Some((token, _)) if primitive == Expandable::String => {
                    let mut text = String::new();
                    self.string(token.value, self.escape(), &mut text);
                    text
                }
                Some((_, meaning)) => self.show_meaning(meaning),
                None => {
                    self.missing_argument(command);
                    String::new()
                }
            },
        }
    }

    fn show_meaning(&self, meaning: Meaning) -> String {
        let escape = String::from_iter(self.escape());
        let named = |name: Name| format!("{escape}{}", self.state.names.printed(name));
        match meaning {
            Meaning::Undefined => "undefined".to_owned(),
            Meaning::Unexpanded => format!("{escape}relax"),
            Meaning::Character(value) => format!("{} {}", character_kind(value), value.char().unwrap_or_default()),
            Meaning::CharCode(character) => format!("{escape}char\"{:X}", u32::from(character)),
            Meaning::MathCode(code) => format!("{escape}mathchar\"{code:X}"),
            Meaning::Symbol(symbol) => format!("{escape}mathchar\"{:X}", symbol.math_code()),
            Meaning::Font(font) => format!("select font {}", self.font_name(font)),
            Meaning::Macro(id) if !self.state.macros.get(id).is_built_in() => self.show_macro(id, &escape),
            _ if let Some(name) = primitives::name(meaning) => named(name),
            Meaning::Macro(id) => self.show_macro(id, &escape),
            Meaning::Register(slot) => format!("{escape}{}{}", format!("{:?}", slot.bank).to_lowercase(), slot.index()),
            _ => match MEANINGS.iter().position(|known| *known == meaning) {
                // In LaTeX each such command is a robust macro, which packages look into.
                Some(name) if self.state.has_real_kernel => {
                    format!("macro:->{escape}protect {}  ", named(Name(name as u32)))
                }
                Some(name) => named(Name(name as u32)),
                None => format!("{escape}primitive"),
            },
        }
    }

    fn show_macro(&self, id: MacroId, escape: &str) -> String {
        let (macros, definition) = (&self.state.macros, self.state.macros.get(id));
        let mut text = String::new();
        for (prefix, word) in [(Traits::PROTECTED, "protected"), (Traits::LONG, "long"), (Traits::OUTER, "outer")] {
            if definition.traits.contains(prefix) {
                text.extend([escape, word]);
            }
        }
        let [pattern, body] =
            [definition.pattern(), definition.body()].map(|part| self.show_exactly(macros.tokens(part)));
        let gap = if text.is_empty() { "" } else { " " };
        write!(text, "{gap}macro:{pattern}->{body}").expect("a string takes all that is written");
        text
    }

    pub(super) fn the(&mut self, command: Token) -> Vec<Token> {
        let next = self.next_expanded();
        if let Some(Stored::Tokens(values)) = next.and_then(|next| self.token_register(next)) {
            return values.iter().map(|value| value.at(command.place)).collect();
        }
        if let Some((_, Meaning::Font(_) | Meaning::Assignment(Assignment::Font | Assignment::FamilyFont(_)))) = next {
            self.unread(next);
            let font = self.font(command);
            return vec![self.font_identifier(font).at(command.place)];
        }
        let text = match self.internal(next) {
            Some((Bank::Dimen, glue)) => format!("{}pt", super::Scaled(glue.width)),
            Some((bank, glue)) => bank.unit().map_or_else(|| glue.width.to_string(), |unit| glue.show(unit)),
            None => {
                let given = next.map_or_else(String::new, |(token, _)| format!(", not {}", self.describe(token.value)));
                self.unread(next);
                self.error(codes::BAD_NUMBER, command.place, format!("\\the must be followed by a register{given}"));
                String::new()
            }
        };
        text.chars().map(|character| Value::printed(character).at(command.place)).collect()
    }
}

fn character_kind(value: Value) -> &'static str {
    match value.category() {
        Some(Category::BeginGroup) => "begin-group character",
        Some(Category::EndGroup) => "end-group character",
        Some(Category::MathShift) => "math shift character",
        Some(Category::Tab) => "alignment tab character",
        Some(Category::Parameter) => "macro parameter character",
        Some(Category::Superscript) => "superscript character",
        Some(Category::Subscript) => "subscript character",
        Some(Category::Space) => "blank space",
        Some(Category::Letter) => "the letter",
        _ => "the character",
    }
}
