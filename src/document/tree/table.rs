//! Tables in text.

use std::ops::Range;

use super::{Align, Baseline, Block, BlockKind, Content, Extent, Glue, GlueSetting, Inline, Interline};
use crate::mathml::color::Color;

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// One more than there are columns: the space between two of them, or beside an outer one.
    pub gaps: Vec<f32>,
    pub rows: Vec<Row>,
    pub rules_below: Vec<TableRule>,
    /// How many rows are its head, which is repeated on each page.
    pub head_rows: usize,
    /// The width to reach, by widening the elastic columns or, without any, the inner gaps.
    pub width: Option<f32>,
    pub baseline: Baseline,
    /// The least distance between the baselines of rows, of which 0.7 lies above the baseline.
    pub row_height: f32,
    /// Of an `\halign`. Print sets that from its glue and rules alone, and what else the table says is for the web.
    pub alignment: Option<Box<Alignment>>,
}

impl Table {
    /// Whether all its rows have the same baseline.
    pub fn is_overlaid(&self) -> bool {
        self.alignment
            .as_ref()
            .is_some_and(|alignment| alignment.baseline_skip == 0.0 && alignment.interline.limit < -100.0)
    }

    /// Each cell of a row, with the columns that it takes up.
    pub fn placed<'t>(&self, row: &'t Row) -> impl Iterator<Item = (&'t Cell, Range<usize>)> + use<'t> {
        let (mut next, count) = (0, self.columns.len().max(1));
        row.cells.iter().map(move |cell| {
            let start = next.min(count - 1);
            next = (start + cell.span.max(1)).min(count);
            (cell, start..next)
        })
    }
}

/// What TeX's own tables have beyond their cells.
#[derive(Clone, Debug, Default)]
pub struct Alignment {
    /// The `\tabskip` before each column, and after the last.
    pub skips: Vec<Glue>,
    pub extent: Extent,
    pub baseline_skip: f32,
    pub interline: Interline,
    /// What `\noalign` has put below the last row.
    pub below: Vec<Block>,
    /// The widths of the columns, once rows have been taken off that may have decided them.
    pub widths: Option<Vec<Option<f64>>>,
}

impl Alignment {
    /// The width of each column in which one of these cells ends (§801).
    pub fn column_widths(&self, mut cells: Vec<(Range<usize>, f64)>) -> Vec<Option<f64>> {
        let mut widths = vec![None::<f64>; self.skips.len() - 1];
        cells.sort_by_key(|(columns, _)| columns.end);
        for (columns, width) in cells {
            let last = columns.end - 1;
            let before: f64 = (columns.start..last).filter_map(|at| Some(widths[at]? + self.skips[at + 1].size)).sum();
            widths[last] = Some(widths[last].map_or(width - before, |known| known.max(width - before)));
        }
        self.widths.clone().unwrap_or(widths)
    }

    /// The glue before each column and after the last. A column without a width has none after it.
    pub fn skips_for<'s>(&'s self, widths: &'s [Option<f64>]) -> impl Iterator<Item = Glue> + Clone + 's {
        let after = widths.iter().zip(&self.skips[1..]).map(|(width, skip)| width.map_or(Glue::default(), |_| *skip));
        std::iter::once(self.skips[0]).chain(after)
    }

    /// The left and the right edge of each column, and the width of the whole.
    pub fn edges(&self, widths: &[Option<f64>]) -> (Vec<[f64; 2]>, f64) {
        let skips = self.skips_for(widths);
        let natural = widths.iter().flatten().copied().chain(skips.clone().map(|skip| skip.size)).sum();
        let slack = self.extent.slack(natural);
        let (setting, mut right) = (GlueSetting::taking_up(slack, skips.clone()), 0.0);
        let place = |(width, skip): (&Option<f64>, Glue)| {
            let left = right + setting.size(skip);
            right = left + width.unwrap_or(0.0);
            [left, right]
        };
        (widths.iter().zip(skips).map(place).collect(), natural + slack)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Column {
    /// As wide as its widest cell.
    #[default]
    Natural,
    Fixed(f32),
    /// With its share of the room that is left.
    Elastic(f32),
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Their spans add up to no more than the number of columns.
    pub cells: Vec<Cell>,
    /// From the top down. Those that cover the same column lie 2 pt apart.
    pub rules_above: Vec<TableRule>,
    pub space_below: f32,
    /// In an [`Alignment`], what `\noalign` has put above it.
    pub above: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct TableRule {
    /// `None` for all.
    pub columns: Option<Range<usize>>,
    pub thickness: f32,
    /// Space above and below it.
    pub padding: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub content: Content,
    pub align: Align,
    /// The columns that it takes up.
    pub span: usize,
    /// The rows that it is centred on. Those below still have a cell here, an empty one.
    pub row_span: usize,
    /// How many vertical rules stand in the gap on its left and on its right. A gap's are given only once.
    pub rules: [u8; 2],
    pub background: Option<Color>,
    /// Whether `\omit` has taken away its template, and so its padding and, at the start of a row, the strut.
    pub is_bare: bool,
}

impl Row {
    pub fn is_ruled_above(&self) -> bool {
        !self.rules_above.is_empty() || self.above.iter().any(|block| matches!(block.kind, BlockKind::Rule(_)))
    }
}

impl Cell {
    /// Its line within the upright rules at its ends, which is how plain TeX draws borders, and how many each end has.
    pub fn inside(&self) -> (&[Inline], [u8; 2]) {
        let Content::Line(line) = &self.content else { return (&[], [0; 2]) };
        let is_border = |inline: &Inline| matches!(inline, Inline::Rule(rule) if rule.is_border());
        let is_edge = |inline: &&Inline| is_border(inline) || inline.is_blank() && !matches!(inline, Inline::Anchor(_));
        let count = |part: &[Inline]| part.iter().filter(|inline| is_border(inline)).count().min(2) as u8;
        let start = line.iter().take_while(is_edge).enumerate().filter(|(_, inline)| is_border(inline)).last();
        let (before, rest) = line.split_at(start.map_or(0, |(at, _)| at + 1));
        let end = rest.iter().rev().take_while(is_edge).enumerate().filter(|(_, inline)| is_border(inline)).last();
        let (inside, after) = rest.split_at(rest.len() - end.map_or(0, |(at, _)| at + 1));
        (inside, [count(before), count(after)])
    }

    /// How many rules it has on its left and on its right, of either kind.
    pub fn borders(&self) -> [u8; 2] {
        let own = self.inside().1;
        [0, 1].map(|side| self.rules[side] + own[side])
    }
}
