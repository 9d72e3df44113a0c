//! The current page as macros see it: `\pagetotal` and its kin, and marks (§980 onwards).
//!
//! Pages are only cut when the document is printed. If a macro asks before, what has come since the last question is
//! measured, and a page is taken to end where the next line no longer fits. Floats and footnotes take no room in it.

use std::collections::BTreeMap;

use super::{NOT_DRAWN, Reader, frames::Kind};
use crate::{
    document::{
        size::{Column, Piece, Ruler},
        tree::{Block, BlockKind, Flexibility},
    },
    tex::{Bank, Fault, Glue, Scaled, Scope, Token},
};

#[derive(Clone, Copy)]
pub enum PagePart {
    Goal,
    Total,
    Depth,
    /// Of this order of infinity.
    Stretch(usize),
    Shrink,
}

#[derive(Clone, Default)]
struct PageSoFar {
    /// `None` while the page is empty.
    goal: Option<f64>,
    total: f64,
    depth: f64,
    flexibility: Flexibility,
    /// Where the list has got to. It holds no pieces.
    column: Column,
    marks: Vec<usize>,
    /// For each class, the top, first and bottom mark of the page before.
    shipped: BTreeMap<u32, [Option<usize>; 3]>,
}

/// How much of a frame is on the page.
#[derive(Clone, Default)]
pub struct Counted {
    /// The blocks that it had at the last `\par`. Space and rules that have come since are not on the page yet.
    pub contributed: usize,
    /// The page after so many of its blocks or, in a list, items.
    page: Option<(usize, Box<PageSoFar>)>,
}

struct Builder<'a> {
    ruler: Ruler<'a>,
    marks: &'a [(u32, Vec<Token>)],
    height: f64,
    top_skip: f64,
    max_depth: f64,
}

impl Builder<'_> {
    fn add(&self, blocks: &[Block], page: &mut PageSoFar) {
        self.ruler.add_blocks(blocks, &mut page.column);
        for (piece, _) in std::mem::take(&mut page.column.pieces) {
            match (piece, page.goal) {
                (Piece::Mark(mark), _) => page.marks.push(mark),
                (Piece::Box(size, _), goal) => {
                    let total = page.total + page.depth + size.height;
                    if goal.is_some_and(|goal| total - page.flexibility.shrink[0] <= goal) {
                        page.total = total;
                    } else {
                        self.end_page(page);
                        (page.goal, page.total) = (Some(self.height), size.height.max(self.top_skip));
                    }
                    page.total += (size.depth - self.max_depth).max(0.0);
                    page.depth = size.depth.min(self.max_depth);
                }
                (Piece::Penalty(..=-10000), _) => self.end_page(page),
                (Piece::Glue(glue), Some(_)) => {
                    page.total += std::mem::take(&mut page.depth) + glue.size;
                    page.flexibility.add(glue);
                }
                (Piece::Kern(size), Some(_)) => page.total += std::mem::take(&mut page.depth) + size,
                _ => {}
            }
        }
    }

    fn end_page(&self, page: &mut PageSoFar) {
        if page.goal.take().is_none() {
            return;
        }
        (page.total, page.depth, page.flexibility) = Default::default();
        page.shipped.values_mut().for_each(|marks| *marks = [marks[2]; 3]);
        for mark in page.marks.drain(..) {
            let [top, first, bottom] = page.shipped.entry(self.marks[mark].0).or_default();
            *first = if first == top { Some(mark) } else { *first };
            *bottom = Some(mark);
        }
    }
}

impl Reader<'_> {
    /// Brings the page up to date, and lets `visit` read or change it.
    fn with_page<T>(&mut self, visit: impl FnOnce(&mut PageSoFar) -> T) -> T {
        self.prepare_to_measure();
        let mut frames = std::mem::take(&mut self.work().frames);
        let known = &self.built().document.page;
        let builder = Builder {
            ruler: self.ruler(),
            marks: &self.built().lists.marks,
            height: if known.width > 0.0 { self.exact("textheight") } else { self.exact("vsize") },
            top_skip: self.exact("topskip"),
            max_depth: self.exact("maxdepth"),
        };
        let count = frames.iter().take_while(|frame| !frame.is_inner && !frame.is_horizontal()).count();
        let is_in_paragraph = frames.get(count).is_some_and(super::Frame::is_paragraph);
        let mut page = Box::<PageSoFar>::default();
        for (at, frame) in frames[..count].iter_mut().enumerate() {
            match &frame.kind {
                Kind::Division { left, right, .. } => page.column.margins += f64::from(left + right),
                Kind::List(list) => page.column.margins += f64::from(list.left + list.right),
                _ => {}
            }
            let done;
            (done, page) = frame.counted.page.take().unwrap_or((0, page));
            if let Kind::List(list) = &frame.kind {
                let ended = list.items.len().saturating_sub(1);
                list.items[done.min(ended)..ended].iter().for_each(|item| builder.add(&item.blocks, &mut page));
                frame.counted.page = Some((ended, page.clone()));
                builder.add(&frame.blocks, &mut page);
                continue;
            }
            let is_waiting = |block: &&Block| {
                matches!(block.kind, BlockKind::Space { .. } | BlockKind::Rule(_))
                    && at + 1 == count
                    && !is_in_paragraph
            };
            let fresh = frame.blocks.get(frame.counted.contributed..).unwrap_or_default();
            let end = frame.blocks.len() - fresh.iter().rev().take_while(is_waiting).count();
            builder.add(&frame.blocks[done.min(end)..end], &mut page);
            frame.counted.page = Some((end.max(done.min(frame.blocks.len())), page.clone()));
        }
        let result = visit(&mut page);
        if let Some(last) = frames[..count].last_mut().filter(|last| !matches!(last.kind, Kind::List(_))) {
            last.counted.page = last.counted.page.take().map(|(done, _)| (done, page));
        }
        self.work().frames = frames;
        result
    }

    /// `\pagegoal`, `\pagetotal` and their kin.
    pub(super) fn page_part(&mut self, _: Token, part: PagePart) -> (Bank, Glue) {
        match (self.with_page(|page| page.part(part).copied()), part) {
            (None, PagePart::Goal) => (Bank::Dimen, Glue::fixed(Scaled::MAX)),
            (points, _) => self.dimension_value(points.unwrap_or(0.0)),
        }
    }

    /// Macros can read the new value. The pages that are printed do not heed it.
    pub(super) fn set_page_part(&mut self, token: Token, _: Scope, part: PagePart) {
        self.engine.optional_equals();
        let points = self.read_length(token);
        self.with_page(|page| page.part(part).into_iter().for_each(|value| *value = points));
    }

    /// The class that `\marks` and its kin name. That of `\mark` is 0.
    fn mark_class(&mut self, token: Token, has_class: bool) -> u32 {
        if has_class { self.engine.box_number(token) } else { 0 }
    }

    pub(super) fn add_mark(&mut self, token: Token, has_class: bool) {
        let class = self.mark_class(token, has_class);
        let text = self.engine.general_text(token);
        let text = self.engine.expanded(text);
        let marks = &mut self.work().lists.marks;
        marks.push((class, text));
        let mark = marks.len() - 1;
        self.add_block(BlockKind::Mark(mark), token.place);
    }

    fn insert_mark(&mut self, mark: Option<usize>) {
        let text = mark.map(|mark| self.built().lists.marks[mark].1.clone());
        self.engine.insert(text.unwrap_or_default());
    }

    /// The top (0), first (1) or bottom mark (2) of the page that has ended last.
    pub(super) fn page_mark(&mut self, token: Token, which: usize, has_class: bool) {
        let class = self.mark_class(token, has_class);
        if self.built().lists.marks.is_empty() {
            return;
        }
        if self.built().is_in_running_line {
            let message = "a head or foot is set once for all pages, so this mark is left out of it";
            return self.engine.report(Fault::warning(NOT_DRAWN, token.place, message));
        }
        let mark = self.with_page(|page| page.shipped.get(&class)?[which]);
        self.insert_mark(mark);
    }

    /// The first or the last mark of the box that `\vsplit` last gave.
    pub(super) fn split_mark(&mut self, token: Token, is_first: bool, has_class: bool) {
        let (class, lists) = (self.mark_class(token, has_class), &self.built().lists);
        let mut marks = lists.split_marks.iter().copied().filter(|&mark| lists.marks[mark].0 == class);
        let mark = if is_first { marks.next() } else { marks.next_back() };
        self.insert_mark(mark);
    }

    /// `\showlists`, which in TeX only writes to the log.
    pub(super) fn show_lists(&mut self, _: Token) {}
}

impl PageSoFar {
    /// `None` while the page is empty.
    fn part(&mut self, part: PagePart) -> Option<&mut f64> {
        let goal = self.goal.as_mut()?;
        Some(match part {
            PagePart::Goal => goal,
            PagePart::Total => &mut self.total,
            PagePart::Depth => &mut self.depth,
            PagePart::Stretch(order) => &mut self.flexibility.stretch[order],
            PagePart::Shrink => &mut self.flexibility.shrink[0],
        })
    }
}
