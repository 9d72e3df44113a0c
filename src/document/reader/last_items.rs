//! The last item of the current list: asking what it is, and taking it off (§424, §1105, §1080).
//!
//! The spaces in a run of text are glue here. Anchors are passed over, as are the ends of divisions and lists.

use std::ops::Range;

use super::{Reader, frames::Kind};
use crate::{
    document::tree::{
        Block, BlockKind, Boxed, CLAUSE_SPACE, Glue, Inline, PageBreak, SENTENCE_SPACE, SOFT_HYPHEN, SpaceKind, TIE,
    },
    tex::{self, Bank, Token},
};

/// The kinds of item, with the numbers of `\lastnodetype`.
#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    Character = 0,
    Line = 1,
    Stack = 2,
    Rule = 3,
    Insertion = 4,
    Mark = 5,
    Adjustment = 6,
    Discretionary = 8,
    Whatsit = 9,
    Math = 10,
    Glue = 11,
    Kern = 12,
    Penalty = 13,
}

fn of_box(boxed: &Boxed) -> Item {
    if boxed.line().is_some() { Item::Line } else { Item::Stack }
}

fn of_inline(inline: &Inline) -> Item {
    match inline {
        Inline::Text { text, .. } if text.ends_with([' ', SENTENCE_SPACE, CLAUSE_SPACE, TIE]) => Item::Glue,
        Inline::Text { text, .. } if text.ends_with(SOFT_HYPHEN) => Item::Discretionary,
        Inline::Box(boxed) => of_box(boxed),
        Inline::Table(_) | Inline::Picture(_) | Inline::Diagram(_) | Inline::Placeholder { .. } => Item::Line,
        Inline::Literal(_) => Item::Whatsit,
        Inline::Rule(_) => Item::Rule,
        Inline::Footnote(_) => Item::Insertion,
        Inline::Adjustment { .. } => Item::Adjustment,
        Inline::Discretionary(_) => Item::Discretionary,
        Inline::Formula(_) => Item::Math,
        Inline::Glue(_) | Inline::Space(_) | Inline::Leaders(_) => Item::Glue,
        Inline::Kern(_) | Inline::ItalicCorrection => Item::Kern,
        Inline::Penalty(_) | Inline::LineBreak(_) => Item::Penalty,
        _ => Item::Character,
    }
}

fn of_block(block: &Block) -> Item {
    match &block.kind {
        BlockKind::Paragraph(paragraph) => paragraph.boxed().map_or(Item::Line, of_box),
        BlockKind::Table { table, .. } if table.alignment.as_ref().is_some_and(|own| !own.below.is_empty()) => {
            Item::Rule
        }
        BlockKind::Rule(_) => Item::Rule,
        BlockKind::Float(_) => Item::Insertion,
        BlockKind::Mark(_) => Item::Mark,
        BlockKind::Space { kind: SpaceKind::Kern, .. } => Item::Kern,
        BlockKind::Space { .. } | BlockKind::Leaders(_) => Item::Glue,
        BlockKind::Break(_) | BlockKind::Columns(_) => Item::Penalty,
        _ => Item::Line,
    }
}

pub fn last_block(blocks: &[Block]) -> Option<&Block> {
    blocks.iter().rev().filter(|block| !block.kind.is_weightless()).find_map(|block| match &block.kind {
        BlockKind::Division { blocks, .. } => last_block(blocks),
        BlockKind::List(list) => Some(last_block(&list.items.last()?.blocks).unwrap_or(block)),
        _ => Some(block),
    })
}

/// Removes what [`last_block`] finds, which must be no list.
fn remove_last_block(blocks: &mut Vec<Block>) -> Option<Block> {
    let at = blocks.iter().rposition(|block| last_block(std::slice::from_ref(block)).is_some())?;
    match &mut blocks[at].kind {
        BlockKind::Division { blocks, .. } => remove_last_block(blocks),
        BlockKind::List(list) => remove_last_block(&mut list.items.last_mut()?.blocks),
        _ => Some(blocks.remove(at)),
    }
}

impl Reader<'_> {
    /// The frames that make up the innermost vertical list.
    pub(super) fn vertical_frames(&self) -> Range<usize> {
        let frames = &self.built().frames;
        let end = frames.iter().rposition(|frame| !frame.is_horizontal()).map_or(0, |last| last + 1);
        let is_start = |frame: &super::Frame| !matches!(frame.kind, Kind::Division { .. } | Kind::Heading(_));
        frames[..end].iter().rposition(is_start).unwrap_or(0)..end
    }

    fn last_in_stack(&self) -> Option<(usize, &Block)> {
        let frames = &self.built().frames;
        self.vertical_frames().rev().find_map(|at| Some((at, last_block(&frames[at].blocks)?)))
    }

    fn last_in_line(&self) -> Option<(usize, &Inline)> {
        let inlines = &self.built().frames.last()?.inlines;
        inlines.iter().enumerate().rfind(|(_, inline)| !matches!(inline, Inline::Anchor(_)))
    }

    fn last_item(&self) -> Option<Item> {
        if self.is_in_formula() {
            None
        } else if self.is_horizontal() {
            self.last_in_line().map(|(_, inline)| of_inline(inline)).or(self
                .built()
                .text
                .has_indent
                .then_some(Item::Line))
        } else {
            self.last_in_stack().map(|(_, block)| of_block(block))
        }
    }

    /// The last inline or the last block, if it is of a kind.
    fn last_of(&self, item: Item) -> (Option<&Inline>, Option<&BlockKind>) {
        match self.last_item() == Some(item) {
            true if self.is_horizontal() => (self.last_in_line().map(|last| last.1), None),
            true => (None, self.last_in_stack().map(|last| &last.1.kind)),
            false => (None, None),
        }
    }

    pub(super) fn last_node_type(&mut self, _: Token) -> (Bank, tex::Glue) {
        (Bank::Count, tex::Glue::fixed(self.last_item().map_or(-1, |item| item as i32)))
    }

    pub(super) fn last_skip(&mut self, _: Token) -> (Bank, tex::Glue) {
        let glue = match self.last_of(Item::Glue) {
            (Some(Inline::Text { text, style }), _) => {
                let (space, style) = (text.chars().next_back().filter(|&last| last != TIE).unwrap_or(' '), *style);
                let glue = self.glue_of(self.glue_of_space(space, style));
                self.work().text.lifted_space = Some((glue, space, style));
                glue
            }
            (Some(inline), _) => inline.glue().unwrap_or_default(),
            (_, Some(BlockKind::Space { glue, .. })) => *glue,
            (_, Some(BlockKind::Leaders(leaders))) => leaders.glue,
            _ => Glue::default(),
        };
        (Bank::Skip, self.scaled_glue(glue))
    }

    pub(super) fn last_kern(&mut self, _: Token) -> (Bank, tex::Glue) {
        self.dimension_value(match self.last_of(Item::Kern) {
            (Some(Inline::Kern(size)), _) => *size,
            (Some(_), _) => self.last_in_line().map_or(0.0, |(at, _)| {
                let line = &self.built().frames[self.built().frames.len() - 1].inlines[at.saturating_sub(1)..=at];
                self.ruler().line(line).size.width - self.ruler().line(&line[..line.len() - 1]).size.width
            }),
            (_, Some(BlockKind::Space { glue, .. })) => glue.size,
            _ => 0.0,
        })
    }

    pub(super) fn last_penalty(&mut self, _: Token) -> (Bank, tex::Glue) {
        let penalty = match self.last_of(Item::Penalty) {
            (Some(Inline::Penalty(penalty)), _) | (_, Some(BlockKind::Break(PageBreak::Penalty(penalty)))) => *penalty,
            (None, None) => 0,
            _ => -10000,
        };
        (Bank::Count, tex::Glue::fixed(penalty))
    }

    /// `\unskip`, `\unkern` and `\unpenalty`.
    pub(super) fn remove_last(&mut self, _: Token, item: Item) {
        if self.last_item() != Some(item) {
            return;
        }
        if !self.is_horizontal() {
            // A page that has ended stays so.
            let is_ended = |block: &Block| matches!(block.kind, BlockKind::Break(kind) if !matches!(kind, PageBreak::Penalty(-9999..)));
            let Some((at, is_ended)) = self.last_in_stack().map(|(at, block)| (at, is_ended(block))) else { return };
            let frame = &mut self.work().frames[at];
            if frame.is_inner || !is_ended {
                remove_last_block(&mut frame.blocks);
            }
            return;
        }
        let Some((at, _)) = self.last_in_line() else { return };
        let inlines = &mut self.top().inlines;
        match &mut inlines[at] {
            Inline::Text { text, .. } => {
                let (is_tie, is_empty) = (text.pop() == Some(TIE), text.is_empty());
                inlines.splice(at + usize::from(!is_empty)..at + 1, is_tie.then_some(Inline::Penalty(10000)));
            }
            last @ Inline::LineBreak(_) => *last = Inline::Glue(Glue::FIL),
            _ => _ = inlines.remove(at),
        }
    }

    /// `\lastbox`.
    pub(super) fn last_box(&mut self, token: Token) -> Option<Boxed> {
        self.last_item().filter(|item| matches!(item, Item::Line | Item::Stack))?;
        if !self.is_horizontal() {
            return self.take_last_line(token);
        }
        let Some((at, _)) = self.last_in_line() else { return self.take_indent() };
        Some(match self.top().inlines.remove(at) {
            Inline::Box(boxed) => Boxed { raise: 0.0, ..*boxed },
            other => Boxed::of_line(vec![other]),
        })
    }
}
