//! Characters and spaces.

use super::Reader;
use crate::{
    document::tree::{BlockKind, CLAUSE_SPACE, Family, Inline, Paragraph, SENTENCE_SPACE, Style},
    tex::{Bank, Flex, FontId, Glue, Look, Meaning, Mode, Scope, Slot, Token},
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

#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub start: Start,
    /// TeX's space factor. 0 counts as 1000.
    pub space_factor: u16,
    /// That of the last space, or 0.
    pub last_space_factor: i32,
    /// Whether the last command was a character, which the next may form a ligature with.
    pub may_ligate: bool,
    /// Whether the paragraph has only a head, so that spaces and `\par` wait for its text.
    pub awaits_text: bool,
    /// Whether the paragraph starts with the box of its indent, however wide that is.
    pub has_indent: bool,
    /// How often `\par` has been inserted, and has not ended the paragraph.
    pub par_attempts: u8,
    /// The space between words that `\lastskip` last gave, so that it is one again if a macro puts it back.
    pub lifted_space: Option<(crate::document::tree::Glue, char, Style)>,
    /// The font of the last character.
    pub font: Option<(Look, Style)>,
}

/// The ligatures of TeX's text fonts that stand for another character.
const LIGATURES: [(char, char, char); 6] =
    [('-', '-', '–'), ('–', '-', '—'), ('‘', '‘', '“'), ('’', '’', '”'), ('!', '‘', '¡'), ('?', '‘', '¿')];
/// Those that the encodings T1 and T2A add.
const QUOTE_LIGATURES: [(char, char, char); 3] = [('<', '<', '«'), ('>', '>', '»'), (',', ',', '„')];

/// The tree knows three widths of space.
fn space_for(factor: i32) -> char {
    match factor {
        ..1100 => ' ',
        1100..2000 => CLAUSE_SPACE,
        _ => SENTENCE_SPACE,
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn letter(&mut self, token: Token, character: char) {
        if self.waits_for_paragraph(token) || self.engine.has_null_font() {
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
            && self.own_space(1000).is_none()
            && let Some(mut text) = self.last_text().map(std::mem::take)
        {
            self.engine.take_words(&mut text);
            // The codes of letters are at most 1000 in any sane setting, so only the last one counts.
            text.chars().next_back().into_iter().for_each(|last| self.adjust_space_factor(last));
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

    /// §1034.
    #[inline]
    fn adjust_space_factor(&mut self, character: char) {
        let code = match character {
            '”' | '»' => 0,
            _ => self
                .engine
                .state
                .number(Slot::new(Bank::Sfcode, if character == '’' { '\'' } else { character }.into())),
        };
        let factor = &mut self.work().text.space_factor;
        match code {
            0 => {}
            // A stop after a capital ends an initial, not a sentence.
            1001.. if (1..1000).contains(factor) => *factor = 1000,
            _ => *factor = code as u16,
        }
    }

    #[inline]
    fn print(&mut self, character: char) {
        self.adjust_space_factor(character);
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
        self.append_in(style, character);
    }

    #[inline]
    pub(super) fn append_in(&mut self, style: Style, character: char) {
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
        match self.engine.character_in_font(character) {
            _ if self.engine.has_null_font() || self.draws_character(character, token) => {}
            Some(character) => self.print(character),
            None if let Some(named) = self.named_character(character) => self.print(named),
            None => self.draw_character(self.engine.state.look.font.unwrap_or(FontId::NULL), character, token),
        }
    }

    pub(super) fn blank(&mut self) {
        if !self.is_horizontal() || self.work().text.awaits_text || self.engine.state.fills_gaps {
            return;
        }
        let factor = self.space_factor_now();
        self.add_word_space(factor);
    }

    fn space_factor_now(&self) -> i32 {
        Some(self.built().text.space_factor.into()).filter(|&factor| factor > 0).unwrap_or(1000)
    }

    /// The glue that `\spaceskip` or `\xspaceskip` puts in the place of the font's space (§1041).
    #[inline]
    fn own_space(&self, factor: i32) -> Option<Glue> {
        let set = |slot| Some(self.engine.state.register(slot).glue()).filter(|glue| *glue != Glue::default());
        if let Some(glue) = (factor >= 2000).then(|| set(const { Slot::built_in("xspaceskip") })).flatten() {
            return Some(glue);
        }
        Some(self.with_factor(set(const { Slot::built_in("spaceskip") })?, factor, &self.engine.state.look))
    }

    /// §1044.
    fn with_factor(&self, mut glue: Glue, factor: i32, look: &Look) -> Glue {
        let scale = |amount: i32, by: i32, over: i32| (i64::from(amount) * i64::from(by) / i64::from(over)) as i32;
        glue.width = glue.width.saturating_add(if factor >= 2000 { self.engine.dimension_in(look, 7) } else { 0 });
        glue.stretch.amount = scale(glue.stretch.amount, factor, 1000);
        glue.shrink.amount = scale(glue.shrink.amount, 1000, factor);
        glue
    }

    /// The glue of a space that ends the text so far.
    pub(super) fn glue_of_space(&self, space: char, style: Style) -> Glue {
        let Progress { font, last_space_factor, .. } = self.built().text;
        let look = font.filter(|(_, known)| *known == style).map_or(self.engine.state.look, |(look, _)| look);
        let [width, stretch, shrink] = [2, 3, 4].map(|number| self.engine.dimension_in(&look, number));
        let [stretch, shrink] = [stretch, shrink].map(|amount| Flex { amount, order: 0 });
        let factor = match space {
            _ if last_space_factor > 0 && space_for(last_space_factor) == space => last_space_factor,
            CLAUSE_SPACE => 1250,
            SENTENCE_SPACE => 3000,
            _ => 1000,
        };
        self.with_factor(Glue { width, stretch, shrink }, factor, &look)
    }

    fn add_word_space(&mut self, factor: i32) {
        if let Some(glue) = self.own_space(factor) {
            let glue = self.glue_of(glue);
            return self.top().inlines.push(Inline::Space(glue));
        }
        if self.engine.has_null_font() {
            return;
        }
        self.work().text.last_space_factor = factor;
        self.append(space_for(factor));
    }

    /// `\ `.
    pub(super) fn control_space(&mut self, token: Token) {
        if !self.waits_for_paragraph(token) {
            self.work().text.awaits_text = false;
            self.add_word_space(1000);
        }
    }

    pub(super) fn space_factor(&mut self, token: Token) -> (Bank, Glue) {
        self.refuse_vertical_mode(token);
        (Bank::Count, Glue::fixed(self.space_factor_now()))
    }

    pub(super) fn set_space_factor(&mut self, token: Token, _: Scope) {
        self.refuse_vertical_mode(token);
        self.engine.optional_equals();
        self.work().text.space_factor = self.engine.integer_up_to(token, 32767) as u16;
    }

    fn refuse_vertical_mode(&mut self, token: Token) {
        if matches!(self.engine.mode, Mode::Vertical | Mode::InnerVertical) {
            self.engine.misplaced(token);
        }
    }

    /// `{yes}{no}`: whether the text so far ends in a mark of punctuation.
    pub(super) fn if_punctuated(&mut self, token: Token) {
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let last =
            self.top().inlines.iter().rfind(|inline| !matches!(inline, Inline::Anchor(_) | Inline::ItalicCorrection));
        let is_ended = last.is_none_or(|last| matches!(last, Inline::Text { text, .. } if text.trim_end().ends_with(['.', '?', '!', ':', ';', ','])));
        self.engine.insert(if is_ended { yes } else { no });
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
