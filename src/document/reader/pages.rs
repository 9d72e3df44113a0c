//! The page: its size, its head and foot, its columns, and where it breaks.

use std::sync::Arc;

use super::{Reader, frames::Kind};
use crate::{
    document::tree::{BlockKind, Inline, Numerals, Page, PageBreak, PageChange, PageStyle},
    tex::{Engine, Meaning, Place, Scaled, Stored, Token, Value},
};

/// TeX measures the page from a point this far from the left and the top edge.
const ORIGIN: f32 = crate::mathml::length::POINTS_PER_INCH;

impl Reader<'_> {
    /// Takes the page from LaTeX's registers.
    pub(super) fn set_page(&mut self, token: Token) {
        self.choose_families(token);
        let rules = self.page_rules(token);
        // Some classes leave the paper to pdfTeX.
        let paper = |registers: [&str; 2]| {
            let mut sizes =
                registers.into_iter().map(|register| Scaled(self.engine.state.parameter(register)).points());
            sizes.find(|&size| size > 0.0).unwrap_or(0.0).clamp(72.0, 14400.0)
        };
        let (width, height) = (paper(["paperwidth", "pdfpagewidth"]), paper(["paperheight", "pdfpageheight"]));
        let (text_width, text_height) = (self.length("textwidth").max(36.0), self.length("textheight").max(36.0));
        let above = ["voffset", "topmargin", "headheight", "headsep"].map(|register| self.length(register));
        let sides = if self.engine.state.parameter("doc@sides") == 2 { "evensidemargin" } else { "oddsidemargin" };
        // Authors tuned their offsets to a printer, and text that would leave the paper is centred on it instead.
        let (width, height) = (width.max(text_width + 36.0), height.max(text_height + 72.0));
        let fit = |margin: f32, room: f32| if margin < 0.0 || margin > room { room / 2.0 } else { margin };
        let left = ["oddsidemargin", sides]
            .map(|side| fit(ORIGIN + self.length("hoffset") + self.length(side), width - text_width));
        self.work().document.page = Page {
            width,
            height,
            left,
            top: fit(ORIGIN + above.iter().sum::<f32>(), height - text_height),
            text_width,
            text_height,
            columns: self.engine.state.parameter("col@number").clamp(1, 8) as u8,
            column_gap: self.length("columnsep"),
            head_gap: self.length("headsep"),
            foot_gap: self.length("footskip"),
            font_size: self.points(self.engine.base_size),
            baseline_skip: self.baseline_skip().max(self.points(self.engine.base_size)),
            rules,
        };
    }

    pub(super) fn page_break(&mut self, token: Token, kind: PageBreak) {
        self.end_paragraph();
        self.add_block(BlockKind::Break(kind), token.place);
        if self.built().running_lines.is_some() {
            self.watch_running_lines(token);
        }
    }

    /// `{count}`.
    pub(super) fn columns(&mut self, token: Token) {
        let count = self.integer_argument(token).clamp(1, 8) as u8;
        self.end_paragraph();
        self.add_block(BlockKind::Columns(count), token.place);
    }

    fn running_line(&mut self, token: Token) -> Vec<Inline> {
        let mut tokens = vec![Engine::built_in("doc@running", token)];
        self.engine.read_argument(token, &mut tokens);
        let outer = std::mem::replace(&mut self.work().is_in_running_line, true);
        let line = self.typeset(Kind::Line, tokens, token.place).inlines;
        self.work().is_in_running_line = outer;
        line
    }

    /// `{odd head}{even head}{odd foot}{even foot}`.
    pub(super) fn page_style(&mut self, token: Token, is_for_one_page: bool) {
        let [head, foot] = [(); 2].map(|()| [(); 2].map(|()| self.running_line(token)));
        let style = Box::new(PageStyle { head, foot });
        self.add_block(BlockKind::Page(PageChange::Style { style, is_for_one_page }), token.place);
    }

    /// Reads plain TeX's head and foot for the pages from here on, if they have changed or a page has been ended.
    pub(super) fn follow_running_lines(&mut self, place: Place) {
        if self.built().running_lines.is_none() || self.top().is_inner || self.top().is_horizontal() {
            return;
        }
        let lines = |reader: &Self| {
            ["headline", "footline"].map(|name| {
                match reader.engine.state.names.find(name).map(|name| reader.engine.state.meaning(name)) {
                    Some(Meaning::Register(slot))
                        if let Stored::Tokens(values) = reader.engine.state.register(slot) =>
                    {
                        values
                    }
                    _ => Arc::default(),
                }
            })
        };
        if self.built().running_lines != Some(lines(self)) {
            let call = Engine::built_in("doc@newheads", Value::SPACE.at(place));
            let changes = self.typeset(Kind::Stack, vec![call], place).blocks;
            self.top().blocks.extend(changes.into_iter().filter(|block| matches!(block.kind, BlockKind::Page(_))));
            self.work().running_lines = Some(lines(self));
        }
    }

    /// `\doc@watchheads`: the next paragraph reads them anew.
    pub(super) fn watch_running_lines(&mut self, _: Token) {
        self.work().running_lines = Some([[Value::SPACE].into(), Arc::default()]);
    }

    /// As [`Self::page_style`], but from the first page on: plain TeX's head and foot are only known at the end.
    pub(super) fn first_page_style(&mut self, token: Token) {
        self.end_paragraph();
        self.page_style(token, false);
        self.top().blocks.rotate_right(1);
    }

    /// `{commands}`, which change the page. They are carried out now, as by an output routine, but take effect from the
    /// last such command on.
    pub(super) fn on_past_pages(&mut self, token: Token) {
        let tokens = self.engine.argument(token);
        let changes = self.typeset(Kind::Stack, tokens, token.place).blocks;
        let work = self.work();
        let (body, changes) =
            (&mut work.frames[0].blocks, changes.into_iter().filter(|block| matches!(block.kind, BlockKind::Page(_))));
        let start = work.first_of_pages.min(body.len());
        let breaks = body[start..].iter().take_while(|block| matches!(block.kind, BlockKind::Break(_))).count();
        body.splice(start + breaks..start + breaks, changes);
        work.first_of_pages = body.len();
    }

    /// `{text}`.
    pub(super) fn set_mark(&mut self, token: Token, side: usize) {
        let mut marks = [None, None];
        marks[side] = Some(self.running_line(token));
        self.add_block(BlockKind::Page(PageChange::Marks(marks)), token.place);
    }

    pub(super) fn mark(&mut self, token: Token, side: usize) {
        self.add_inline(Inline::Mark(side), token.place);
    }

    /// `{arabic, roman, Roman, alph or Alph}`.
    pub(super) fn numerals(&mut self, token: Token) {
        let numerals = match self.engine.text_argument(token).as_str() {
            "roman" => Numerals::LowerRoman,
            "Roman" => Numerals::UpperRoman,
            "alph" => Numerals::LowerLetters,
            "Alph" => Numerals::UpperLetters,
            _ => Numerals::Arabic,
        };
        self.add_block(BlockKind::Page(PageChange::Numerals(numerals)), token.place);
    }

    /// `{number}`.
    pub(super) fn set_page_number(&mut self, token: Token) {
        let number = self.integer_argument(token);
        self.add_block(BlockKind::Page(PageChange::Number(number)), token.place);
    }

    /// `{tag}`.
    pub(super) fn language(&mut self, token: Token) {
        self.work().document.metadata.language = self.engine.text_argument(token);
    }

    /// `{words}`, with a hyphen wherever one may be divided.
    pub(super) fn hyphenation(&mut self, token: Token) {
        let words = self.engine.text_argument(token);
        self.work().document.hyphenations.extend(words.split_whitespace().map(str::to_lowercase));
    }
}
