//! What goes with characters: accents, italic corrections, and the places where a word may be divided.

use unicode_normalization::UnicodeNormalization;

use super::{
    NOT_DRAWN, Reader,
    frames::{GroupCode, Kind},
};
use crate::{
    document::tree::{Discretionary, Inline, SOFT_HYPHEN},
    tex::{Assignment, Category, Fault, Meaning, Token, formula::Structure},
};

const ACCENTS: &str = include_str!("../../../grammar/accents.tsv");

fn combining(slot: u32) -> Option<char> {
    let mut rows = ACCENTS.lines().filter_map(|row| row.split_once('\t'));
    let (_, rest) = rows.find(|(slots, _)| slots.split(' ').any(|known| known.parse() == Ok(slot)))?;
    char::from_u32(u32::from_str_radix(rest.get(..4)?, 16).ok()?)
}

impl Reader<'_> {
    /// `\accent`, a slot and, after any assignments, a character (§1123).
    pub(super) fn accent(&mut self, token: Token) {
        if self.waits_for_paragraph(token) {
            return;
        }
        let slot = self.engine.character_code(token);
        let base = match self.accented_character() {
            Some('ı') => 'i',
            Some('ȷ') => 'j',
            base => base.unwrap_or('\u{A0}'),
        };
        if let Some(mark) = combining(slot.into()) {
            return self.words(token, &[base, mark].into_iter().nfc().collect::<String>());
        }
        let message = format!("character {} is no accent, and is set before its letter", u32::from(slot));
        self.engine.report(Fault::warning(NOT_DRAWN, token.place, message));
        self.coded_character(token, slot);
        self.words(token, base.encode_utf8(&mut [0; 4]));
    }

    fn accented_character(&mut self) -> Option<char> {
        loop {
            let (token, meaning) = self.engine.next_significant()?;
            let slot = match meaning {
                Meaning::Character(value) if value.is(Category::Letter) || value.is(Category::Other) => {
                    return value.char();
                }
                Meaning::Symbol(symbol) => return Some(symbol.get().first),
                Meaning::CharCode(slot) => slot,
                Meaning::Structure(Structure::Char) => self.engine.character_code(token),
                Meaning::Assignment(Assignment::EndGroup | Assignment::CloseEnvironment) => {
                    self.engine.put_back(token);
                    return None;
                }
                _ if self.engine.execute(token, meaning) => continue,
                _ => {
                    self.engine.put_back(token);
                    return None;
                }
            };
            return self.engine.character_in_font(slot);
        }
    }

    /// `\/`.
    pub(super) fn italic_correction(&mut self, _: Token) {
        let inlines = &mut self.top().inlines;
        if matches!(inlines.last(), Some(Inline::Text { text, .. }) if !text.ends_with(char::is_whitespace)) {
            inlines.push(Inline::ItalicCorrection);
        }
    }

    /// `\-`.
    pub(super) fn optional_hyphen(&mut self, token: Token) {
        if !self.waits_for_paragraph(token) && !self.is_in_formula() {
            let style = self.style();
            self.append_in(style, SOFT_HYPHEN);
        }
    }

    /// `{before the break}{after it}{without a break}`.
    pub(super) fn discretionary(&mut self, token: Token) {
        if self.waits_for_paragraph(token) {
            return;
        }
        let [before, after, mut unbroken] = [(); 3].map(|()| {
            let frame = self.braced_in(GroupCode::Discretionary, Kind::Line, token, |_| {});
            self.line_of(frame)
        });
        match (&before[..], after.is_empty() && unbroken.is_empty()) {
            // A formula has its own places for breaks.
            _ if self.is_in_formula() => self.top().inlines.append(&mut unbroken),
            ([Inline::Text { text, style }], true) if text == "-" => self.append_in(*style, SOFT_HYPHEN),
            _ => {
                let parts = Discretionary { before, after, unbroken, is_taken: false };
                self.top().inlines.push(Inline::Discretionary(Box::new(parts)));
            }
        }
    }

    /// `\noboundary`, `\beginL` and `\endL`. Like any command they keep letters from a ligature, and text runs to the right.
    pub(super) fn boundary(&mut self, token: Token) {
        self.waits_for_paragraph(token);
    }

    /// `\beginR`.
    pub(super) fn reverse_text(&mut self, token: Token) {
        if !self.waits_for_paragraph(token) {
            self.engine.report(Fault::warning(NOT_DRAWN, token.place, "this text is not set from right to left"));
        }
    }
}
