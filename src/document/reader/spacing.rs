//! Glue, kerns, penalties, line breaks and rules.

use super::{
    Reader,
    frames::{Kind, trim_end},
};
use crate::{
    document::tree::{BlockKind, Glue, Inline, PageBreak, SpaceKind, Style},
    tex::{Meaning, Token},
};

impl Reader<'_> {
    pub(super) fn horizontal_skip(&mut self, token: Token) {
        if !self.waits_for_paragraph(token) {
            let glue = self.read_glue(token);
            self.top().inlines.push(Inline::Glue(glue));
        }
    }

    pub(super) fn vertical_skip(&mut self, token: Token) {
        let glue = self.read_glue(token);
        self.end_paragraph();
        self.add_space(glue, SpaceKind::Explicit, token.place);
    }

    /// Space that does not end the paragraph, but follows it.
    pub(super) fn later_space(&mut self, token: Token, kind: SpaceKind) {
        let glue = self.read_glue(token);
        self.add_space(glue, kind, token.place);
    }

    pub(super) fn kern(&mut self, token: Token) {
        let size = self.read_length(token);
        if self.is_horizontal() {
            self.top().inlines.push(Inline::Kern(size));
        } else {
            self.add_space(Glue { size, ..Glue::default() }, SpaceKind::Explicit, token.place);
        }
    }

    pub(super) fn penalty(&mut self, token: Token) {
        let penalty = self.engine.integer(token).clamp(-10000, 10000);
        let is_paragraph = self.top().is_paragraph();
        if !self.is_horizontal() {
            return self.add_block(BlockKind::Break(PageBreak::Penalty(penalty)), token.place);
        }
        let inlines = &mut self.top().inlines;
        // `\hfil\break` is how plain TeX ends a line short.
        let is_short =
            penalty == -10000 && inlines.pop_if(|last| matches!(last, Inline::Glue(glue) if glue.order > 0)).is_some();
        inlines.push(if is_short { Inline::LineBreak(0.0) } else { Inline::Penalty(penalty) });
        self.work().text.awaits_text &= is_paragraph && penalty > -10000;
    }

    /// `\\` outside a table.
    pub(super) fn line_break(&mut self, token: Token, space: f32) {
        if self.is_horizontal() {
            trim_end(&mut self.top().inlines);
            self.add_inline(Inline::LineBreak(space), token.place);
        } else {
            self.add_space(Glue { size: space, ..Glue::default() }, SpaceKind::Explicit, token.place);
        }
    }

    /// `\doc@newline`.
    pub(super) fn new_line(&mut self, token: Token) {
        let space = self.engine.row_options(token);
        self.line_break(token, self.points(space));
    }

    /// `\vadjust`.
    pub(super) fn adjust(&mut self, token: Token) {
        let mut blocks = self.braced(Kind::Stack, token).blocks;
        self.top().blocks.append(&mut blocks);
    }

    fn rule_sizes(&mut self, token: Token) -> [Option<f32>; 3] {
        let mut sizes = [None; 3];
        while let Some(which) = ["width", "height", "depth"].iter().position(|keyword| self.engine.keyword(keyword)) {
            sizes[which] = Some(self.read_length(token));
        }
        sizes
    }

    pub(super) fn vertical_rule(&mut self, token: Token) {
        if self.waits_for_paragraph(token) {
            return;
        }
        let ([width, height, depth], Style { size, color, .. }) = (self.rule_sizes(token), self.style());
        let depth = depth.unwrap_or(if height.is_some() { 0.0 } else { 0.3 * size });
        let (width, height) = (width.unwrap_or(0.4), height.unwrap_or(0.8 * size));
        self.add_inline(Inline::Rule { width, height, depth, color }, token.place);
    }

    pub(super) fn horizontal_rule(&mut self, token: Token) {
        let [width, height, depth] = self.rule_sizes(token);
        self.end_paragraph();
        let height = height.unwrap_or(0.4) + depth.unwrap_or(0.0);
        if height > 0.0 {
            self.add_block(BlockKind::Rule { width, height }, token.place);
        }
    }

    /// Any box that is repeated is taken for dots.
    pub(super) fn leaders(&mut self, token: Token) {
        let first = self.engine.next_significant();
        let is_rule = first.is_some_and(|(first, _)| self.engine.describe(first.value).contains("rule"));
        if is_rule {
            self.rule_sizes(token);
        } else {
            first.into_iter().for_each(|(first, _)| self.engine.put_back(first));
            self.read_box(token);
        }
        match self.next_in_text() {
            Some((skip, Meaning::Document(primitive))) => super::HANDLERS[usize::from(primitive)](self, skip),
            other => other.into_iter().for_each(|(other, _)| self.engine.put_back(other)),
        }
        let style = self.style();
        if let Some(last) = self.top().inlines.last_mut()
            && let Inline::Glue(glue) = *last
        {
            *last = Inline::Leaders { glue, is_dotted: !is_rule, style };
        }
    }
}
