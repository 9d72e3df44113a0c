//! Placing the cells of a measured table, and drawing its lines.

use rustc_hash::FxHashSet;

use super::{Cell, Engine, Grid, List, RULE, Row};
use crate::{
    font::{Em, Pt},
    layout::{
        Frame, Item, Paint, Path, Point, Rect,
        math::{
            operator::centre_at,
            style::{Style, alignment_share},
        },
    },
    mathml::{Attr, Tag},
};

const DASH: Em = Em(0.3);
/// Between the two lines of a double rule.
const DOUBLE_GAP: Em = Em(0.2);

/// A table as drawn: the box, and the height of each row's baseline in it.
pub struct Drawn {
    pub frame: Frame,
    pub baselines: Vec<Pt>,
    /// How many items there are up to the end of each row, unless lines or spans tie the rows together.
    pub row_ends: Option<Vec<usize>>,
}

/// Where a row lies: `above` is the distance from the top of its table to its own.
#[derive(Clone, Copy, Default)]
pub struct RowPlace {
    pub above: Pt,
    pub height: Pt,
    pub depth: Pt,
}

impl RowPlace {
    pub fn baseline(self) -> Pt {
        self.above + self.height
    }
}

impl Engine<'_> {
    /// Moves the contents of the cells out of `grid`.
    pub(super) fn draw_table(&self, grid: &mut Grid) -> Drawn {
        let style = grid.style;
        let total = grid.rows.iter().map(|row| row.height + row.depth + row.gap).sum::<Pt>() + grid.margins[1] * 2.0;
        let starts = |first: Pt, steps: &mut dyn Iterator<Item = Pt>| -> Vec<Pt> {
            steps.scan(first, |at, step| Some(std::mem::replace(at, *at + step))).collect()
        };
        let gaps = grid.column_gaps.iter().chain([&Pt::ZERO]);
        let lefts = starts(grid.margins[0], &mut grid.widths.iter().zip(gaps).map(|(width, gap)| *width + *gap));
        let drops = starts(grid.margins[1], &mut grid.rows.iter().map(|row| row.height + row.depth + row.gap));
        let place = |(row, &above): (&Row, _)| RowPlace { above, height: row.height, depth: row.depth };
        let places: Vec<_> = grid.rows.iter().zip(&drops).map(place).collect();
        let align = self.attribute(grid.node, Attr::Align, &style).unwrap_or_default();
        let top = self.top_by_alignment(align, total, &places, &style);
        let tops: Vec<_> = drops.iter().map(|&drop| top - drop).collect();
        let mut frame = Frame::empty(grid.width(), top, total - top);

        let (columns, rows) =
            (self.list(grid.node, Attr::Columnalign, &style), self.list(grid.node, Attr::Rowalign, &style));
        let mut row_ends = vec![0; grid.rows.len()];
        let mut of_row = (usize::MAX, List::new(None));
        for index in 0..grid.cells.len() {
            let body = std::mem::take(&mut grid.cells[index].body.frame);
            let cell = &grid.cells[index];
            let (left, top) = (lefts[cell.column], tops[cell.row]);
            let area = Rect { left, top, right: left + grid.span_width(cell), bottom: top - grid.span_height(cell) };
            if of_row.0 != cell.row {
                of_row = (cell.row, List::new(self.own(grid.rows[cell.row].node, Attr::Columnalign)));
            }
            let named =
                self.own(cell.node, Attr::Columnalign).or(of_row.1.get(cell.column)).or(columns.get(cell.column));
            let x = left + (area.width() - body.width) * named.and_then(alignment_share).unwrap_or(0.5);
            let y = match self.row_alignment(grid, cell, &rows) {
                "top" => top - body.height,
                "bottom" => area.bottom + body.depth,
                "center" => (top + area.bottom - body.height + body.depth) / 2.0,
                _ => top - grid.rows[cell.row].height,
            };
            self.decorate_cell(&mut frame, grid, cell, area);
            frame.overlay(Point::new(x, y), body);
            row_ends[cell.row] = frame.items.len();
        }
        let cell_items = frame.items.len();
        self.draw_lines(&mut frame, grid, &lefts, &tops);
        if self.has_class(grid.node, "bordered") {
            self.draw_inner_fences(&mut frame, grid, &lefts, &tops);
        }
        let is_tied = frame.items.len() > cell_items || grid.cells.iter().any(|cell| cell.rows > 1);
        let baselines = tops.iter().zip(&grid.rows).map(|(&top, row)| top - row.height).collect();
        Drawn { frame, baselines, row_ends: (!is_tied).then_some(row_ends) }
    }

    /// The height of a table's top over the baseline, by its attribute `align`, which may name a row.
    pub fn top_by_alignment(&self, align: &str, total: Pt, rows: &[RowPlace], style: &Style) -> Pt {
        let mut words = align.split_ascii_whitespace();
        let place = words.next().unwrap_or("axis");
        let row = words.next().and_then(|number| match number.parse::<isize>().ok()? {
            number @ 1.. => rows.get(number.unsigned_abs() - 1),
            number => rows.get(rows.len().checked_sub(number.unsigned_abs())?),
        });
        let (above, size) = row.map_or((Pt::ZERO, total), |row| (row.above, row.height + row.depth));
        match (place, row) {
            ("top", _) => above,
            ("bottom", _) => above + size,
            ("center", _) | ("baseline", None) => above + size / 2.0,
            (_, Some(row)) => row.baseline(),
            (_, None) => total / 2.0 + self.axis(style),
        }
    }

    /// A cell's own rule (`\cline`) and its or its row's background, which reach halfway to the neighbours.
    fn decorate_cell(&self, frame: &mut Frame, grid: &Grid, cell: &Cell, area: Rect) {
        let own = (self.tree.tag(cell.node) == Tag::Mtd).then(|| self.background(cell.node)).flatten();
        let half = |gap: Option<Pt>| gap.unwrap_or_default() / 2.0;
        let column_gap = |column: Option<usize>| half(column.and_then(|column| grid.column_gaps.get(column).copied()));
        let left = area.left - column_gap(cell.column.checked_sub(1));
        let right = area.right + column_gap(Some(cell.column + cell.columns - 1));
        let top = area.top + half(cell.row.checked_sub(1).map(|row| grid.rows[row].gap));
        let bottom = area.bottom - grid.rows[cell.row + cell.rows - 1].gap / 2.0;
        if let Some(color) = own.or_else(|| self.background(grid.rows[cell.row].node)) {
            frame.rule(Point::new(left, bottom), right - left, top - bottom, Some(color));
        }
        if self.has_class(cell.node, "rule-above") {
            draw_line(frame, Point::new(left, top), Point::new(right, top), Some("solid"), &cell.style);
        }
    }

    /// `\bordermatrix` has parentheses round all but its first row and column, and that part lies on the axis.
    fn draw_inner_fences(&self, frame: &mut Frame, grid: &Grid, lefts: &[Pt], tops: &[Pt]) {
        let Some((&left, &top)) = lefts.get(1).zip(tops.get(1)) else { return };
        let (size, middle) = (top + frame.depth, (top - frame.depth) / 2.0);
        for character in ['(', ')'] {
            let Some(symbol) = self.plain_symbol(character) else { continue };
            let mut fence = symbol.tall(self.afford(self.fence_size(size), &grid.style), &grid.style);
            centre_at(&mut fence, middle);
            frame.place(if character == '(' { left - fence.width } else { frame.width }, Pt::ZERO, fence);
        }
        frame.raise(self.axis(&grid.style) - middle);
    }

    fn draw_lines(&self, frame: &mut Frame, grid: &Grid, lefts: &[Pt], tops: &[Pt]) {
        let style = &grid.style;
        // The middles of the gaps, with the table's edges at both ends.
        let inner = lefts.iter().skip(1).zip(&grid.column_gaps).map(|(&left, &gap)| left - gap / 2.0);
        let xs: Vec<_> = [Pt::ZERO].into_iter().chain(inner).chain([frame.width]).collect();
        let inner = tops.iter().skip(1).zip(&grid.rows).map(|(&top, above)| top + above.gap / 2.0);
        let ys: Vec<_> = [frame.height].into_iter().chain(inner).chain([-frame.depth]).collect();

        for (name, is_upright) in [(Attr::Rowlines, false), (Attr::Columnlines, true)] {
            let kinds = self.list(grid.node, name, style);
            let (across, along) = if is_upright { (&xs, &ys) } else { (&ys, &xs) };
            if kinds.0.iter().all(|kind| *kind == "none") {
                continue;
            }
            let has_double = grid
                .cells
                .iter()
                .any(|cell| self.own(cell.node, Attr::Class).is_some_and(|class| class.contains("double")));
            let crossed = crossed_by_spans(grid, is_upright);
            for (line, &position) in across.iter().enumerate().take(across.len() - 1).skip(1) {
                let class = if is_upright { "double-before" } else { "double-above" };
                let touches = |cell: &&Cell| line == if is_upright { cell.column } else { cell.row };
                let is_double = has_double
                    && grid.cells.iter().filter(touches).take(1).any(|cell| self.has_class(cell.node, class));
                let offsets: &[f32] = if is_double { &[-0.5, 0.5] } else { &[0.0] };
                let point = |end: Pt, offset: f32| {
                    let position = position + style.em(DOUBLE_GAP) * offset;
                    if is_upright { Point::new(position, end) } else { Point::new(end, position) }
                };
                let mut start = 0;
                for end in 0..along.len() {
                    if end + 1 == along.len() || crossed.contains(&(line, end)) {
                        for &offset in offsets.iter().filter(|_| end > start) {
                            let [from, to] = [start, end].map(|at| point(along[at], offset));
                            draw_line(frame, from, to, kinds.get(line - 1), style);
                        }
                        start = end + 1;
                    }
                }
            }
        }
        let kind = self.attribute(grid.node, Attr::Frame, style);
        if let Some(paint) = line_paint(kind, style) {
            let outline = Path::rectangle(frame.rect().grown(-style.em(RULE) / 2.0), paint, style.color);
            frame.push(Point::ORIGIN, Item::Path(outline));
        }
    }
}

/// The stretches of lines that lie inside a spanning cell: each as its line, and its row or column along that line.
fn crossed_by_spans(grid: &Grid, is_upright: bool) -> FxHashSet<(usize, usize)> {
    let stretches = grid.cells.iter().flat_map(|cell| {
        let (rows, columns) = (cell.row..cell.row + cell.rows, cell.column..cell.column + cell.columns);
        let (across, along) = if is_upright { (columns, rows) } else { (rows, columns) };
        across.skip(1).flat_map(move |line| along.clone().map(move |place| (line, place)))
    });
    stretches.collect()
}

fn line_paint(kind: Option<&str>, style: &Style) -> Option<Paint> {
    let dash = match kind? {
        "solid" => None,
        "dashed" => Some(style.em(DASH)),
        _ => return None,
    };
    Some(Paint::Stroke { thickness: style.em(RULE), dash })
}

fn draw_line(frame: &mut Frame, from: Point, to: Point, kind: Option<&str>, style: &Style) {
    if let Some(paint) = line_paint(kind, style) {
        frame.push(Point::ORIGIN, Item::Path(Path::through(&[from, to], paint, style.color)));
    }
}
