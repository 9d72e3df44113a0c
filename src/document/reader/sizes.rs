//! Measuring what has been built, when a macro asks.

use std::sync::Arc;

use super::{
    Reader,
    box_registers::{Dimension, Holder},
    embed,
};
use crate::{
    document::{
        size::Ruler,
        tree::{BlockKind, Boxed, Inline, Page, Size},
    },
    tex::{Bank, Glue, Token},
};

/// Where to find the box that `\badness` speaks of, which is not measured unless that is asked for.
#[derive(Clone, Default)]
pub enum LastPacked {
    #[default]
    Natural,
    /// At the end of the current list.
    Loose,
    Held(Arc<Holder>),
    /// While `\setbox` has yet to learn whether its box is a new one.
    Unchanged,
}

impl Reader<'_> {
    /// Makes the document fit to be measured, though it is not whole.
    pub(super) fn prepare_to_measure(&mut self) {
        if self.built().document.page.width == 0.0 {
            let (text_width, text_height) = (self.length("hsize"), self.length("vsize"));
            let (font_size, baseline_skip) = (self.points(self.engine.base_size), self.baseline_skip());
            self.work().document.page = Page { text_width, text_height, font_size, baseline_skip, ..Page::default() };
        }
        let work = self.work();
        while let Some((formula, lines)) = work.formulas.unfinished.get(work.formulas.unfilled.len()) {
            let known = &work.document.formulas[formula.0];
            let mut tree = known.tree.clone();
            embed::fill(&mut tree, lines, known.size, &work.document);
            work.formulas.unfilled.push(std::mem::replace(&mut work.document.formulas[formula.0].tree, tree));
        }
    }

    /// Undoes [`Self::prepare_to_measure`] for formulas, whose references were not resolved then.
    pub(super) fn restore_formulas(&mut self) {
        let work = self.work();
        for ((formula, _), tree) in work.formulas.unfinished.iter().zip(work.formulas.unfilled.drain(..)) {
            work.document.formulas[formula.0].tree = tree;
        }
    }

    pub(super) fn ruler(&self) -> Ruler<'_> {
        let work = self.built();
        Ruler { document: &work.document, metrics: work.metrics.expect("a job has metrics"), room: self.exact("hsize") }
    }

    pub(super) fn size_of(&mut self, boxed: &Boxed) -> Size {
        if boxed.natural.get().is_none() {
            self.engine.spend(boxed.bulk.parts);
            self.prepare_to_measure();
        }
        self.ruler().size(boxed)
    }

    /// Reads a font and a slot, and gives the character there as text, if there is one.
    fn font_character(&mut self, token: Token) -> Option<Inline> {
        /// The starts of the names of fonts that have 128 slots.
        const SEVEN_BIT: [&str; 5] = ["cm", "ms", "eu", "rsfs", "lasy"];
        let (font, slot) = (self.engine.font(token), self.engine.character_code(token));
        let name = self.engine.font_name(font);
        if name == "nullfont" || !slot.is_ascii() && SEVEN_BIT.iter().any(|start| name.starts_with(start)) {
            return None;
        }
        let look = self.engine.look_in(font);
        let outer = std::mem::replace(&mut self.engine.state.look, look);
        let text = self.engine.character_in_font(slot).map(|character| look.letter(character).to_string());
        let style = self.style();
        self.engine.state.look = outer;
        Some(Inline::Text { text: text?, style })
    }

    pub(super) fn has_character(&mut self, token: Token) -> bool {
        self.font_character(token).is_some()
    }

    /// `\fontcharwd`, `\fontcharht`, `\fontchardp` and, for `None`, `\fontcharic`.
    pub(super) fn character_dimension(&mut self, token: Token, dimension: Option<Dimension>) -> (Bank, Glue) {
        let line = Vec::from_iter(self.font_character(token).into_iter().chain([Inline::ItalicCorrection]));
        self.prepare_to_measure();
        let bare = self.ruler().line(&line[..line.len() - 1]).size;
        self.dimension_value(
            dimension.map_or_else(|| self.ruler().line(&line).size.width - bare.width, |dimension| dimension.of(bare)),
        )
    }

    pub(super) fn badness(&mut self, _: Token) -> (Bank, Glue) {
        /// What TeX says of a box that is overfull.
        const OVERFULL: i32 = 1_000_000;
        self.prepare_to_measure();
        let of = |boxed: &Boxed| {
            let natural = self.ruler().natural(boxed);
            let is_empty = boxed.line().map_or(boxed.blocks().is_some_and(<[_]>::is_empty), <[_]>::is_empty);
            let slack = if is_empty { 0.0 } else { boxed.pack(natural.size, natural.first_height).1 };
            natural.flexibility.badness(slack).unwrap_or(OVERFULL)
        };
        let top = self.built().frames.last();
        let in_line = top.and_then(|top| {
            top.inlines
                .iter()
                .rev()
                .find_map(|inline| if let Inline::Box(boxed) = inline { Some(&**boxed) } else { None })
        });
        let in_stack = || {
            top?.blocks
                .iter()
                .rev()
                .find_map(|block| if let BlockKind::Paragraph(line) = &block.kind { line.boxed() } else { None })
        };
        let badness = match &self.built().last_packed {
            LastPacked::Held(holder) => holder.get().as_ref().map(of),
            LastPacked::Loose => in_line.or_else(in_stack).map(of),
            _ => None,
        };
        (Bank::Count, Glue::fixed(badness.unwrap_or(0)))
    }
}
