//! Characters that are given by a role or a code: delimiters, and the slots of TeX's math fonts.

use super::{Kind, Scanner};
use crate::tex::{
    Alphabet, Fault, SymbolId, codes,
    encoding::in_family,
    meaning::Meaning,
    token::{Category, Token},
};

impl Scanner<'_> {
    /// Emits a delimiter, or [`Kind::Absent`] for the null delimiter.
    pub(super) fn delimiter(&mut self, command: Token) {
        let next = self.engine.next_significant();
        let symbol = match next.map(|(_, meaning)| meaning) {
            Some(Meaning::Symbol(symbol)) => Some(symbol),
            Some(Meaning::Structure(super::Structure::Delimiter)) => {
                let code = self.engine.integer_up_to(command, 0x7FF_FFFF);
                // Where there is no small form, the large one says which it is.
                match [code >> 12 & 0xFFF, code & 0xFFF].into_iter().find(|&form| form != 0) {
                    Some(form) => in_family(form as u16).and_then(SymbolId::typed),
                    None => return self.emit(Kind::Absent, command.place),
                }
            }
            Some(Meaning::Character(value)) if value.is(Category::Other) => match value.char() {
                Some('.') => return self.emit(Kind::Absent, command.place),
                Some('<') => SymbolId::typed('⟨'),
                Some('>') => SymbolId::typed('⟩'),
                character => character.and_then(SymbolId::typed),
            },
            _ => None,
        };
        let character = symbol.map(SymbolId::get).and_then(|symbol| match symbol.first {
            '<' => Some('⟨'),
            '>' => Some('⟩'),
            character => symbol.is_delimiter.then_some(character),
        });
        if character.is_none() {
            self.engine.input.pending.extend(next.map(|(token, _)| token));
            let message = format!("{} must be followed by a delimiter", self.engine.describe(command.value));
            let hint = "write (, [, \\{, |, \\langle or the like, or a dot for none";
            self.engine.report(Fault::error(codes::BAD_ARGUMENT, command.place, message).with_hint(hint));
        }
        self.emit(character.map_or(Kind::Absent, Kind::Delimiter), command.place);
    }

    /// A delimiter as a macro would take it: perhaps in braces, which may be empty.
    pub(super) fn delimiter_argument(&mut self, command: Token) {
        let tokens = self.engine.argument(command);
        if tokens.is_empty() {
            return self.emit(Kind::Absent, command.place);
        }
        self.engine.insert(tokens);
        self.delimiter(command);
    }

    /// A `\mathchar`: four bits of class, four of family, eight of slot.
    pub(super) fn math_character(&mut self, code: u16, token: Token) {
        let (class, family, slot) = ((code >> 12 & 7) as u8, code >> 8 & 0xF, usize::from(code & 0xFF));
        let Some(character) = in_family(code) else {
            let message = format!("slot {slot} of family {family} is not a known character");
            return self.engine.error(codes::BAD_ARGUMENT, token.place, message);
        };
        self.in_math(token, |scanner| {
            let chosen = scanner.engine.state.look.alphabet;
            if class != 7 || chosen == Alphabet::Default {
                scanner.engine.state.look.alphabet = if family == 0 { Alphabet::Roman } else { Alphabet::MathItalic };
            }
            scanner.emit(Kind::MathChar(class, character), token.place);
            scanner.engine.state.look.alphabet = chosen;
        });
    }
}
