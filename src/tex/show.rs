//! Tokens and values as text: `\string`, `\meaning`, `\number`, `\romannumeral` and `\the`.

use super::{
    Engine,
    assign::Assignment,
    builtin::MEANINGS,
    codes,
    expand::Expandable,
    meaning::Meaning,
    names::Name,
    register::Stored,
    token::{Category, Token, Value},
};
use crate::tex::numerals::roman;

impl Engine {
    /// A token as an error message names it.
    pub fn describe(&self, value: Value) -> String {
        match value.name() {
            Some(name) => self.state.names.typed(name).trim_end_matches("@text").to_owned(),
            None if value == Value::SPACE => "a space".to_owned(),
            None => value.char().into_iter().collect(),
        }
    }

    /// Tokens as `\detokenize` prints them.
    pub fn show(&self, values: impl IntoIterator<Item = Value>) -> String {
        let mut text = String::new();
        for value in values {
            if let Some(index) = value.argument_index() {
                text += &format!("#{}", index + 1);
            } else if let Some(name) = value.name() {
                text += &self.string(value);
                let mut spelling = self.state.names.spelling(name).chars();
                let is_word = match (spelling.next(), spelling.next()) {
                    (Some(only), None) => self.state.category(only) == Category::Letter,
                    _ => self.state.names.active_char(name).is_none(),
                };
                text.extend(is_word.then_some(' '));
            } else {
                text.extend(value.char());
            }
        }
        text
    }

    fn string(&self, value: Value) -> String {
        let Some(name) = value.name() else { return value.char().into_iter().collect() };
        if let Some(active) = self.state.names.active_char(name) {
            return active.into();
        }
        let escape = u8::try_from(self.state.parameter("escapechar")).ok().map(char::from);
        escape.into_iter().chain(self.state.names.spelling(name).chars()).collect()
    }

    pub(super) fn convert(&mut self, command: Token, primitive: Expandable) -> String {
        match primitive {
            Expandable::Number => self.integer(command).to_string(),
            Expandable::RomanNumeral => roman(self.integer(command)),
            _ => match self.next_token() {
                Some(token) if primitive == Expandable::String => self.string(token.value),
                Some(token) => self.show_meaning(self.meaning_of(token.value)),
                None => {
                    self.missing_argument(command);
                    String::new()
                }
            },
        }
    }

    fn show_meaning(&self, meaning: Meaning) -> String {
        match meaning {
            Meaning::Undefined => "undefined".to_owned(),
            Meaning::Macro(id) => {
                let (macros, definition) = (&self.state.macros, self.state.macros.get(id));
                let (pattern, body) = (macros.tokens(definition.pattern()), macros.tokens(definition.body()));
                format!("macro:{}->{}", self.show(pattern), self.show(body))
            }
            Meaning::Character(value) => {
                let kind = match value.category() {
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
                };
                format!("{kind} {}", self.string(value))
            }
            Meaning::CharCode(character) => format!("\\char\"{:X}", u32::from(character)),
            Meaning::MathCode(code) => format!("\\mathchar\"{code:X}"),
            _ => match (MEANINGS.iter().position(|known| *known == meaning), meaning) {
                (Some(name), _) => self.string(Value::control(Name(name as u32))),
                (None, Meaning::Register(slot)) => format!("\\{:?}{}", slot.bank, slot.index()).to_lowercase(),
                (None, Meaning::Symbol(symbol)) => format!("\\mathchar\"{:X}", u32::from(symbol.get().first)),
                (None, _) => "primitive".to_owned(),
            },
        }
    }

    pub(super) fn the(&mut self, command: Token) -> Vec<Token> {
        let next = self.next_expanded();
        if let Some((token, Meaning::Assignment(assignment @ (Assignment::Font | Assignment::FamilyFont { .. })))) =
            next
        {
            if assignment != Assignment::Font {
                self.integer(token);
            }
            return vec![Self::built_in("@relax", token)];
        }
        let text = match next.and_then(|(token, meaning)| self.internal(token, meaning)) {
            Some((_, Stored::Tokens(values))) => return values.iter().map(|value| value.at(command.place)).collect(),
            Some((bank, Stored::Number(glue))) => bank.unit().map_or(glue.width.to_string(), |unit| glue.show(unit)),
            None | Some((_, Stored::Object(_))) => {
                self.input.pending.extend(next.map(|(token, _)| token));
                self.error(codes::BAD_NUMBER, command.place, "\\the must be followed by a register");
                String::new()
            }
        };
        text.chars().map(|character| Value::printed(character).at(command.place)).collect()
    }
}
