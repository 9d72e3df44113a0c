//! Vertical lists as macros see them: `\prevdepth` and `\prevgraf`, and taking lines off the bottom or the top.

use super::{Reader, frames::Kind, sizes::LastPacked};
use crate::{
    document::{
        size::{Column, Piece, Ruler},
        tree::{
            Baseline, Block, BlockKind, Boxed, Content, Extent, Glue, Inline, PageBreak, PreviousDepth, SpaceKind,
            Table,
        },
    },
    tex::{self, Bank, Fault, Mode, Scaled, Scope, Token, codes},
};

/// The `\prevdepth` that stands for none: −1000 pt.
const IGNORED: Scaled = Scaled(-1000 << 16);

/// What counts as one token against the limit on expansion: moving the rest of a box is cheap, and setting a line is not.
const PARTS_MOVED_FOR_A_TOKEN: usize = 16;
const PIECE_COST: usize = 10;

/// What is kept beside the lists.
#[derive(Clone, Default)]
pub struct Leftovers {
    /// The class and the text of each [`BlockKind::Mark`].
    pub marks: Vec<(u32, Vec<Token>)>,
    /// The marks in the box that `\vsplit` last gave.
    pub split_marks: Vec<usize>,
    /// For `\splitdiscards`.
    discards: Vec<Block>,
}

/// `\prevdepth` after some blocks. `None` if they do not change it.
fn depth_after(ruler: Ruler, blocks: &[Block]) -> Option<Option<f64>> {
    let mut suspended = 0;
    blocks.iter().rev().find_map(|block| match &block.kind {
        BlockKind::PreviousDepth(change @ (PreviousDepth::Resume | PreviousDepth::Suspend)) => {
            suspended += if *change == PreviousDepth::Resume { 1 } else { -1 };
            (suspended < 0).then_some(None)
        }
        _ if suspended > 0 => None,
        BlockKind::PreviousDepth(PreviousDepth::Set(depth)) => Some(*depth),
        BlockKind::Division { blocks, .. } => depth_after(ruler, blocks),
        BlockKind::List(list) => list.items.iter().rev().find_map(|item| depth_after(ruler, &item.blocks)),
        BlockKind::Float(_) | BlockKind::Leaders(_) => None,
        kind => kind.is_shown().then(|| ruler.column(std::slice::from_ref(block)).depths.current),
    })
}

/// Takes the space and the breaks off the top of a list, and says whether more than those is left (§968).
fn prune(blocks: &mut Vec<Block>, discards: &mut Vec<Block>) -> bool {
    let mut has_box = false;
    for mut block in std::mem::take(blocks) {
        match &mut block.kind {
            _ if has_box => {}
            BlockKind::Space { .. } | BlockKind::Leaders(_) | BlockKind::Break(_) => {
                discards.push(block);
                continue;
            }
            BlockKind::PreviousDepth(PreviousDepth::Set(_)) => continue,
            BlockKind::Division { blocks, .. } => has_box = prune(blocks, discards),
            BlockKind::List(list) => {
                has_box =
                    list.items.first_mut().is_some_and(|item| prune(&mut item.blocks, discards)) || list.items.len() > 1
            }
            BlockKind::Table { table, .. } => {
                table.rows.first_mut().into_iter().for_each(|row| _ = prune(&mut row.above, discards));
                has_box = true;
            }
            BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } => {
                (text.space_above, has_box) = (Glue::default(), true)
            }
            kind => has_box = kind.is_shown(),
        }
        blocks.push(block);
    }
    has_box
}

/// Takes what follows the last rule or box below an `\halign` out of it, where `\unskip` and its kin can reach it.
pub fn loose_end(table: &mut Table) -> Vec<Block> {
    let Some(alignment) = &mut table.alignment else { return Vec::new() };
    alignment
        .below
        .split_off(alignment.below.iter().rposition(|block| block.kind.is_shown()).map_or(0, |last| last + 1))
}

impl Reader<'_> {
    fn current_depth(&self) -> Option<f64> {
        let frames = &self.built().frames[self.vertical_frames()];
        let in_items = |frame: &super::Frame| match &frame.kind {
            Kind::List(list) => list.items.iter().rev().find_map(|item| depth_after(self.ruler(), &item.blocks)),
            _ => None,
        };
        frames.iter().rev().find_map(|frame| depth_after(self.ruler(), &frame.blocks).or_else(|| in_items(frame)))?
    }

    /// A head that waits for its text leaves TeX between paragraphs, and a table in a formula has no vertical list here.
    fn refuse_horizontal_mode(&mut self, token: Token) {
        let is_vertical = matches!(self.engine.mode, Mode::Vertical | Mode::InnerVertical);
        if !is_vertical && !self.built().text.awaits_text && !self.is_in_formula() {
            let message = format!("{} can only be used between paragraphs", self.engine.describe(token.value));
            self.engine.report(Fault::error(codes::MISPLACED, token.place, message).with_hint("write \\par before it"));
        }
    }

    pub(super) fn previous_depth(&mut self, token: Token) -> (Bank, tex::Glue) {
        self.refuse_horizontal_mode(token);
        self.prepare_to_measure();
        self.current_depth().map_or((Bank::Dimen, tex::Glue::fixed(IGNORED.0)), |depth| self.dimension_value(depth))
    }

    pub(super) fn set_previous_depth(&mut self, token: Token, _: Scope) {
        self.refuse_horizontal_mode(token);
        self.engine.optional_equals();
        let depth =
            Some(self.engine.dimension(token)).filter(|&depth| depth > IGNORED).map(|depth| self.exact_points(depth));
        if !self.is_horizontal() && !self.is_in_formula() {
            self.add_block(BlockKind::PreviousDepth(PreviousDepth::Set(depth)), token.place);
        }
    }

    /// With those before its displays, which count as three each.
    pub(super) fn lines_of_last_paragraph(&mut self) -> usize {
        self.prepare_to_measure();
        let (frames, mut lines) = (&self.built().frames[self.vertical_frames()], 0);
        for block in frames.iter().rev().flat_map(|frame| frame.blocks.iter().rev()) {
            match &block.kind {
                BlockKind::Display(_) => lines += 3,
                BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } if !text.is_box => {
                    let column = self.ruler().column(std::slice::from_ref(block));
                    lines += column.pieces.iter().filter(|(piece, _)| matches!(piece, Piece::Box(..))).count();
                    if !text.is_continuation {
                        break;
                    }
                }
                _ => {}
            }
        }
        lines
    }

    pub(super) fn previous_lines(&mut self, _: Token) -> (Bank, tex::Glue) {
        let (frames, at) = (&self.built().frames, self.vertical_frames().end);
        let is_new =
            matches!(frames.get(at), Some(super::Frame { kind: Kind::Paragraph(open), .. }) if !open.is_continuation);
        let known = frames[at - 1].set_lines.or(is_new.then_some(0));
        (Bank::Count, tex::Glue::fixed(known.unwrap_or_else(|| self.lines_of_last_paragraph() as i32)))
    }

    pub(super) fn set_previous_lines(&mut self, token: Token, _: Scope) {
        self.engine.optional_equals();
        let (lines, at) = (self.engine.integer_up_to(token, i32::MAX as u32), self.vertical_frames().end - 1);
        self.work().frames[at].set_lines = Some(lines as i32);
    }

    /// `\lastbox` in a vertical list. The glue that TeX would have put above the line is left in its place.
    pub(super) fn take_last_line(&mut self, token: Token) -> Option<Boxed> {
        self.prepare_to_measure();
        let depth = self.current_depth();
        let blocks = &mut self.top().blocks;
        let at =
            blocks.iter().rposition(|block| super::last_items::last_block(std::slice::from_ref(block)).is_some())?;
        let mut after = blocks.split_off(at + 1);
        after.retain(|block| !matches!(block.kind, BlockKind::PreviousDepth(_)));
        let block = blocks.pop()?;
        let mut column = Column::below(self.current_depth());
        self.ruler().add_blocks(std::slice::from_ref(&block), &mut column);
        self.engine.spend(PIECE_COST * column.pieces.len());
        let (boxed, line) = self.leave_all_but_last_line(block, &column);
        let above = column.pieces[..line]
            .iter()
            .rev()
            .take_while(|(piece, path)| !matches!(piece, Piece::Box(..)) && *path == column.pieces[line].1);
        for (piece, _) in above.collect::<Vec<_>>().into_iter().rev() {
            match *piece {
                Piece::Glue(glue) => {
                    self.add_block(BlockKind::Space { glue, kind: SpaceKind::Structural }, token.place)
                }
                Piece::Penalty(0) => {}
                Piece::Penalty(penalty) => self.add_block(BlockKind::Break(PageBreak::Penalty(penalty)), token.place),
                _ => {}
            }
        }
        self.top().blocks.append(&mut after);
        self.add_block(BlockKind::PreviousDepth(PreviousDepth::Set(depth)), token.place);
        Some(boxed)
    }

    /// Gives the last line of a block and its index among the block's pieces, and puts the rest on the list.
    fn leave_all_but_last_line(&mut self, mut block: Block, column: &Column) -> (Boxed, usize) {
        let mut lines = column.pieces.iter().enumerate().filter_map(|(at, (piece, _))| match piece {
            Piece::Box(_, start) => Some((at, start)),
            _ => None,
        });
        let (first, last) =
            (lines.clone().next().map_or(0, |line| line.0), lines.clone().next_back().map_or(0, |line| line.0));
        let room = self.exact("hsize");
        match &mut block.kind {
            BlockKind::Paragraph(paragraph) if paragraph.is_box => {
                let mut line = std::mem::take(&mut paragraph.content);
                line.retain(|inline| !matches!(inline, Inline::Kern(_)));
                match line.pop() {
                    Some(Inline::Box(boxed)) if line.is_empty() => (*boxed, first),
                    last => (Boxed::of_line(line.into_iter().chain(last).collect()), first),
                }
            }
            BlockKind::Paragraph(paragraph) => {
                let width = paragraph.width.unwrap_or(room);
                let Some((at, Some(start))) = lines.rfind(|line| line.1.is_some()) else {
                    return (std::mem::take(paragraph).into_box(width), first);
                };
                let line = paragraph.split_off(start).into_box(width);
                self.top().blocks.push(block);
                (line, at)
            }
            BlockKind::Table { table, .. } if table.alignment.is_some() && !table.rows.is_empty() => {
                let (above, row) = self.ruler().take_row(table).expect("it has a row");
                if table.rows.is_empty() {
                    self.top().blocks.extend(above);
                } else {
                    table.alignment.as_mut().expect("it had a row to give").below = above;
                    let end = loose_end(table);
                    self.top().blocks.extend([block].into_iter().chain(end));
                }
                (row, last)
            }
            // Anything else is given whole.
            _ => {
                let stack = Boxed { baseline: Baseline::Bottom, ..Boxed::new(Content::Blocks(vec![block]), room) };
                (Boxed::of_line(vec![stack.into()]), 0)
            }
        }
    }

    /// `\vsplit`, a register, `to` and a height (§977).
    pub(super) fn split_box(&mut self, token: Token) -> Option<Boxed> {
        let holder = self.holder(token).unwrap_or_default();
        if !self.engine.keyword("to") {
            self.engine.error(codes::BAD_ARGUMENT, token.place, "\\vsplit needs a register, `to` and a height");
        }
        let (goal, max_depth) = (self.read_length(token), self.exact("splitmaxdepth"));
        self.work().lists.split_marks.clear();
        self.work().lists.discards.clear();
        let mut held = holder.get();
        if held.as_ref()?.line().is_some() {
            self.engine.error(codes::BAD_ARGUMENT, token.place, "\\vsplit can only divide a vertical box");
            return None;
        }
        let Boxed { content: Content::Blocks(mut blocks), measure, bulk, .. } = held.take()? else { return None };
        self.engine.spend(bulk.parts / PARTS_MOVED_FOR_A_TOKEN);
        self.prepare_to_measure();
        let ruler = Ruler { room: measure.unwrap_or(self.exact("hsize")), ..self.ruler() };
        let (room, column) = (ruler.room, ruler.column_past(&blocks, goal));
        let (mut rest, count) = match column.best_division(goal, max_depth) {
            Some((division, count)) => (ruler.split_off(&mut blocks, &division), count),
            None => (Vec::new(), column.pieces.len()),
        };
        let marks = column.pieces[..count]
            .iter()
            .filter_map(|(piece, _)| if let Piece::Mark(mark) = piece { Some(*mark) } else { None });
        self.work().lists.split_marks = marks.collect();
        let mut discards = Vec::new();
        if prune(&mut rest, &mut discards) {
            let height = column.pieces[count..]
                .iter()
                .find_map(|(piece, _)| if let Piece::Box(size, _) = piece { Some(size.height) } else { None });
            let skip = self.skip("splittopskip");
            let glue = Glue { size: (skip.size - height.unwrap_or(0.0)).max(0.0), ..skip };
            rest.insert(
                0,
                Block {
                    kind: BlockKind::Space { glue, kind: SpaceKind::Structural },
                    origin: self.origin(token.place),
                },
            );
            *held = Some(Boxed { baseline: Baseline::Bottom, ..Boxed::new(Content::Blocks(rest), room) });
        } else {
            blocks.append(&mut rest);
        }
        if self.engine.state.parameter("savingvdiscards") > 0 {
            self.work().lists.discards = discards;
        }
        self.work().last_packed = LastPacked::Loose;
        let first = Boxed::new(Content::Blocks(blocks), room);
        Some(Boxed { extent: Extent::To(goal), baseline: Baseline::Bottom, max_depth: Some(max_depth), ..first })
    }

    /// `\splitdiscards`, or `\pagediscards`, which is empty since no page is cut while the source is read.
    pub(super) fn discards(&mut self, token: Token, is_of_split: bool) {
        if !self.waits_for_par(token) && is_of_split {
            let mut discards = std::mem::take(&mut self.work().lists.discards);
            self.top().blocks.append(&mut discards);
        }
    }
}
