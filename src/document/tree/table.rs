//! Tables in text.

use super::{Align, Baseline, Content};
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Column {
    /// As wide as its widest cell.
    #[default]
    Natural,
    Fixed(f32),
    Elastic,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Their spans add up to no more than the number of columns.
    pub cells: Vec<Cell>,
    /// From the top down. Those that cover the same column lie 2 pt apart.
    pub rules_above: Vec<TableRule>,
    pub space_below: f32,
}

#[derive(Clone, Debug)]
pub struct TableRule {
    /// `None` for all.
    pub columns: Option<std::ops::Range<usize>>,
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
}
