//! Equation numbers: the labels of `mlabeledtr`, placed as amsmath places them.

use super::{Block, Engine, Grid, draw::Drawn};
use crate::{
    font::{Em, Pt},
    layout::{Frame, Point, math::style::Style},
    mathml::{Attr, NodeId, Tag},
};

/// The default of `minlabelspacing`.
const LABEL_SPACING: Em = Em(0.8);
/// How far a label that has a line of its own stands from its row.
const LABEL_GAP: Em = Em(0.3);

impl Engine<'_> {
    /// The widest label, and the least space beside it. Both are zero without labels.
    pub(super) fn label_room(&self, grid: &Grid) -> [Pt; 2] {
        let widest = grid.rows.iter().filter_map(|row| Some(row.label.as_ref()?.width)).reduce(Pt::max);
        let normal = grid.style.em(LABEL_SPACING);
        let spacing = self.length(grid.node, Attr::Minlabelspacing, normal, &grid.style).unwrap_or(normal);
        widest.map_or([Pt::ZERO; 2], |widest| [widest, spacing])
    }

    fn has_left_labels(&self, grid: &Grid) -> bool {
        // Right-to-left tables are flipped afterwards, and `side` is meant as seen.
        self.attribute(grid.node, Attr::Side, &grid.style).is_some_and(|side| side.starts_with("left"))
            != grid.style.is_rtl
    }

    /// With no margin to go to, labels stand in a column beside the table.
    pub(super) fn with_labels(&self, grid: Grid, table: Drawn) -> Frame {
        let [widest, spacing] = self.label_room(&grid);
        let is_left = self.has_left_labels(&grid);
        let Drawn { mut frame, baselines, .. } = table;
        let left = if is_left { widest + spacing } else { Pt::ZERO };
        frame.pad(left, widest + spacing - left);
        for (label, baseline) in grid.rows.into_iter().zip(baselines).filter_map(|(row, y)| Some((row.label?, y))) {
            frame.overlay(Point::new(if is_left { Pt::ZERO } else { frame.width - label.width }, baseline), label);
        }
        frame
    }

    /// A table that is a whole display. It is centred, unless its labels push it aside; a label that still finds no
    /// room gets a line of its own. Each row is a line of the block, if nothing ties them together.
    pub fn display_table(&mut self, node: NodeId, width: Pt, style: &Style) -> Block {
        let mut grid = self.grid(node, Some(width), style);
        let [widest, spacing] = self.label_room(&grid);
        let is_broken = |grid: &Grid| grid.width() > width - widest - spacing && widest > Pt::ZERO;
        // A table that must be broken anyway is broken to leave room for its labels.
        if is_broken(&grid) && self.grid(node, None, style).width() > width {
            grid = self.grid(node, Some(width - widest - spacing), style);
        }
        let has_labels = self.tree.children(node).any(|row| self.tree.tag(row) == Tag::Mlabeledtr);
        let table = self.draw_table(&mut grid);
        let (natural, is_left) = (table.frame.width, self.has_left_labels(&grid));
        let width = if has_labels { width.max(natural) } else { natural };
        let (spare, reserved) = (width - natural, widest + spacing);
        let is_crowded = spare < reserved;
        let far_margin = if is_crowded || spare / 2.0 >= reserved { spare / 2.0 } else { (spare - reserved) / 2.0 };
        let left = match self.indent.filter(|_| has_labels && !is_crowded) {
            Some(indent) if is_left => indent.max(reserved).min(spare),
            Some(indent) => indent.min(spare - reserved),
            None if is_left => spare - far_margin,
            None => far_margin,
        };

        let mut lines = Vec::new();
        let mut labels = grid.rows.iter_mut().map(|row| row.label.take()).collect::<Vec<_>>().into_iter();
        for (mut line, baselines) in split_rows(table, &grid) {
            line.pad(left, spare - left);
            let is_one_row = baselines.len() == 1;
            for (baseline, label) in baselines.into_iter().zip(labels.by_ref()) {
                let Some(label) = label else { continue };
                let x = if is_left { Pt::ZERO } else { width - label.width };
                let gap = style.em(LABEL_GAP);
                let y = match (is_crowded && is_one_row && collides(&line, x, label.width, spacing), is_left) {
                    (true, true) => line.height + gap + label.depth,
                    (true, false) => -line.depth - gap - label.height,
                    // The number of an equation that was broken stands beside its last line, or its first on the left.
                    (false, false) if is_one_row => baseline - grid.rows[lines.len()].last_line,
                    (false, _) => baseline,
                };
                line.place(x, y, label);
            }
            lines.push(line);
        }
        Block { lines, width }
    }
}

/// Whether something in a line comes within `spacing` of a label.
fn collides(line: &Frame, x: Pt, width: Pt, spacing: Pt) -> bool {
    line.ink().is_some_and(|ink| ink.left < x + width + spacing && ink.right > x - spacing)
}

/// Cuts a table into its rows, each with its own baseline and the space above it. With each comes the height of the
/// baselines that it holds.
fn split_rows(table: Drawn, grid: &Grid) -> Vec<(Frame, Vec<Pt>)> {
    let Drawn { frame, baselines, row_ends } = table;
    let Some(row_ends) = row_ends.filter(|ends| !ends.is_empty()) else { return vec![(frame, baselines)] };
    let (mut items, mut taken, mut gap) = (frame.items.into_iter(), 0, Pt::ZERO);
    let split = |((row, baseline), end): ((&super::Row, Pt), usize)| {
        let mut line = Frame::empty(frame.width, row.height + std::mem::replace(&mut gap, row.gap), row.depth);
        line.items.extend(items.by_ref().take(end.saturating_sub(taken)));
        line.shift_items(Point::new(Pt::ZERO, -baseline));
        taken = taken.max(end);
        (line, vec![Pt::ZERO])
    };
    grid.rows.iter().zip(baselines).zip(row_ends).map(split).collect()
}
