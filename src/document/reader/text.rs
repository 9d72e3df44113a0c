//! Characters and spaces, and where paragraphs begin and end.

use super::{
    Reader,
    frames::{Kind, trim_end},
};
use crate::{
    document::tree::{BlockKind, CLAUSE_SPACE, Family, Inline, Paragraph, SENTENCE_SPACE, Style},
    tex::{Look, Meaning, Slot, Token},
};

/// How the next paragraph starts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Start {
    #[default]
    Usual,
    /// Without an indent, as after a heading.
    Flush,
    /// Without an indent, unless a blank line comes first, as after a list.
    Resumed,
    /// As the first of a list's item, with this indent.
    Item(f32),
}

#[derive(Debug, Default)]
pub struct Progress {
    pub start: Start,
    /// TeX's space factor. 0 counts as 1000.
    pub space_factor: u16,
    /// Whether the last command was a character, which the next may form a ligature with.
    pub may_ligate: bool,
    /// Whether the paragraph has only a head, so that spaces and `\par` wait for its text.
    pub awaits_text: bool,
    /// The font of the last character.
    font: Option<(Look, Style)>,
}

/// The ligatures of TeX's text fonts that stand for another character.
const LIGATURES: [(char, char, char); 6] =
    [('-', '-', '–'), ('–', '-', '—'), ('‘', '‘', '“'), ('’', '’', '”'), ('!', '‘', '¡'), ('?', '‘', '¿')];
/// Those that the encodings T1 and T2A add.
const QUOTE_LIGATURES: [(char, char, char); 3] = [('<', '<', '«'), ('>', '>', '»'), (',', ',', '„')];

impl Reader<'_> {
    #[inline]
    pub(super) fn letter(&mut self, token: Token, character: char) {
        if self.waits_for_paragraph(token) {
            return;
        }
        let is_mono = self.engine.state.look.family == Family::Mono;
        let character = match character {
            _ if character.is_ascii_alphanumeric() || is_mono => character,
            '`' => self.ligature('‘'),
            '\'' => self.ligature('’'),
            '"' => '”',
            '-' | '<' | '>' | ',' => self.ligature(character),
            _ => character,
        };
        self.print(character);
        self.work().text.may_ligate = true;
        if character.is_ascii_alphabetic() {
            self.rest_of_words();
        }
    }

    /// After a letter, takes the plain words that follow in one step.
    #[inline]
    fn rest_of_words(&mut self) {
        if self.engine.state.look.keeps_letters()
            && !self.engine.state.fills_gaps
            && let Some(mut text) = self.last_text().map(std::mem::take)
        {
            self.engine.take_words(&mut text);
            self.work().text.space_factor =
                if text.ends_with(|last: char| last.is_ascii_uppercase()) { 999 } else { 1000 };
            self.last_text().into_iter().for_each(|place| *place = std::mem::take(&mut text));
        }
    }

    #[inline]
    fn last_text(&mut self) -> Option<&mut String> {
        if let Some(Inline::Text { text, .. }) = self.top().inlines.last_mut() { Some(text) } else { None }
    }

    /// The ligature of the last character, which is then removed, with this one. Else this one.
    fn ligature(&mut self, second: char) -> char {
        let has_quotes = !matches!(second, '-' | '‘' | '’')
            && self.engine.state.number(const { Slot::built_in("doc@quoteligatures") }) > 0;
        let table: &[_] = if has_quotes { &QUOTE_LIGATURES } else { &LIGATURES };
        if self.work().text.may_ligate
            && let Some(Inline::Text { text, .. }) = self.top().inlines.last_mut()
            && let Some(&(.., both)) = table.iter().find(|entry| entry.1 == second && text.ends_with(entry.0))
        {
            text.pop();
            return both;
        }
        second
    }

    #[inline]
    fn print(&mut self, character: char) {
        let before = self.work().text.space_factor;
        self.work().text.space_factor = match character {
            ')' | ']' | '’' | '”' | '»' => before,
            // A stop after a capital ends an initial, not a sentence.
            '.' | '?' | '!' | ':' if before != 999 => 3000,
            ',' | ';' if before != 999 => 1250,
            _ if character.is_uppercase() => 999,
            _ => 1000,
        };
        self.work().text.awaits_text = false;
        self.append(self.engine.state.look.letter(character));
    }

    #[inline]
    fn append(&mut self, character: char) {
        let look = self.engine.state.look;
        let style = match self.work().text.font {
            Some((known, style)) if known.is_same(&look) => style,
            _ => {
                let style = self.style();
                self.work().text.font.insert((look, style)).1
            }
        };
        match self.top().inlines.last_mut() {
            Some(Inline::Text { text, style: known }) if *known == style => text.push(character),
            _ => self
                .top()
                .inlines
                .push(Inline::Text { text: String::with_capacity(32) + character.encode_utf8(&mut [0; 4]), style }),
        }
    }

    pub(super) fn words(&mut self, token: Token, text: &str) {
        self.begin_paragraph(token.place, true);
        text.chars().for_each(|character| self.print(character));
    }

    /// A character that is given by its place in the font.
    pub(super) fn coded_character(&mut self, token: Token, character: char) {
        self.begin_paragraph(token.place, true);
        self.print(crate::tex::printed(character));
    }

    pub(super) fn blank(&mut self) {
        if !self.is_horizontal() || self.work().text.awaits_text || self.engine.state.fills_gaps {
            return;
        }
        let space = match self.built().text.space_factor {
            ..=1000 => ' ',
            _ if self.engine.state.number(const { Slot::built_in("doc@frenchspacing") }) > 0 => ' ',
            1001..2000 => CLAUSE_SPACE,
            _ => SENTENCE_SPACE,
        };
        self.work().text.space_factor = 1000;
        self.append(space);
    }

    /// `\ `.
    pub(super) fn control_space(&mut self, token: Token) {
        self.words(token, " ");
    }

    /// `\doc@spacefactor`.
    pub(super) fn space_factor(&mut self, token: Token) {
        self.work().text.space_factor = self.engine.integer_up_to(token, 32767) as u16;
    }

    /// `{yes}{no}`: whether the text so far ends in a mark of punctuation.
    pub(super) fn if_punctuated(&mut self, token: Token) {
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let last = self.top().inlines.iter().rfind(|inline| !matches!(inline, Inline::Anchor(_)));
        let is_ended = last.is_none_or(|last| matches!(last, Inline::Text { text, .. } if text.trim_end().ends_with(['.', '?', '!', ':', ';', ','])));
        self.engine.insert(if is_ended { yes } else { no });
    }

    pub(super) fn unskip(&mut self, _: Token) {
        let top = self.top();
        if !top.is_horizontal() {
            top.blocks.pop_if(|last| matches!(last.kind, BlockKind::Space { .. }));
        } else if top.inlines.pop_if(|last| matches!(last, Inline::Glue(_))).is_none() {
            trim_end(&mut top.inlines);
        }
    }

    pub(super) fn par(&mut self) {
        self.engine.renew_budget();
        let Progress { awaits_text, start, .. } = self.work().text;
        match self.top().kind {
            Kind::Paragraph(_) if awaits_text => {}
            Kind::Paragraph(_) => self.end_paragraph(),
            Kind::Span => self.blank(),
            _ if start == Start::Resumed => self.work().text.start = Start::Usual,
            _ => {}
        }
    }

    pub(super) fn indent(&mut self, token: Token, is_indented: bool) {
        if !self.is_horizontal() {
            if is_indented && !matches!(self.work().text.start, Start::Item(_)) {
                self.work().text.start = Start::Usual;
            }
            self.begin_paragraph(token.place, is_indented);
            self.engine.insert_register("everypar", token.place);
        } else if is_indented {
            self.add_inline(Inline::Kern(self.length("parindent")), token.place);
        }
    }

    pub(super) fn leave_vertical_mode(&mut self, token: Token) {
        self.waits_for_paragraph(token);
    }

    pub(super) fn next_paragraph(&mut self, _: Token, start: Start) {
        self.end_paragraph();
        self.work().text.start = start;
    }

    /// `\doc@runin`: what the paragraph has so far is a head.
    pub(super) fn run_in(&mut self, _: Token) {
        self.work().text.awaits_text = true;
    }

    /// Goes on with the paragraph after a display.
    pub(super) fn continue_paragraph(&mut self, token: Token) {
        self.work().text = Progress { start: Start::Flush, ..Progress::default() };
        self.begin_paragraph(token.place, false);
        self.top().kind = Kind::Paragraph(Paragraph { is_continuation: true, ..Paragraph::default() });
        self.engine.skip_spaces();
    }

    /// The next significant command, as it is meant in text.
    pub(super) fn next_in_text(&mut self) -> Option<(Token, Meaning)> {
        loop {
            match self.engine.next_significant()? {
                (token, Meaning::Command(command)) if let Some(twin) = self.twin(command) => {
                    self.engine.put_back(twin.at(token.place));
                }
                next => return Some(next),
            }
        }
    }

    /// Shows in the text that an error was reported since the last call.
    #[inline(always)]
    pub(super) fn mark_error(&mut self) {
        if self.engine.unmarked.is_some() {
            self.add_error_mark();
        }
    }

    #[cold]
    fn add_error_mark(&mut self) {
        if let Some(place) = self.engine.unmarked.take() {
            let text = self.engine.places.excerpt(place).trim();
            let mark = Inline::Error { text: if text.is_empty() { "?" } else { text }.to_owned(), style: self.style() };
            if self.is_horizontal() {
                self.top().inlines.push(mark);
            } else {
                let paragraph =
                    Paragraph { content: vec![mark], baseline_skip: self.baseline_skip(), ..Paragraph::default() };
                self.add_block(BlockKind::Paragraph(paragraph), place);
            }
        }
    }
}
