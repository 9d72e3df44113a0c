//! Tables (MathML 2.0, section 3.5): their cells are laid out and measured here, and drawn in [`draw`].

mod draw;
mod groups;
mod labels;

pub use draw::RowPlace;

use super::{
    engine::Engine,
    fragment::Fragment,
    lines::Block,
    style::{Slot, Style, Target, boolean},
};
use crate::{
    font::{Axis, Em, Pt},
    layout::Frame,
    mathml::{Attr, NodeId, Tag, operator::Form},
};

/// The height and depth of LaTeX's strut, which every row has at least.
const STRUT: [Em; 2] = [Em(0.84), Em(0.36)];
/// The least distance between baselines in a table of the class `tight`, as in amsmath's `smallmatrix`.
const TIGHT_BASELINES: Em = Em(0.82);
/// What TeX's `\lineskip` adds between the lines of a display that are higher or deeper than a strut.
const LINE_SKIP: Em = Em(0.1);
/// LaTeX's `\arrayrulewidth`.
const RULE: Em = Em(0.04);
const COLUMN_SPACING: Em = Em(0.8);
/// The most rows that one cell spans, and the last column that it may reach.
const MAX_SPAN: usize = 1000;

struct Cell {
    node: NodeId,
    style: Style,
    body: Fragment,
    row: usize,
    column: usize,
    rows: usize,
    columns: usize,
    last_line: Pt,
}

struct Row {
    node: NodeId,
    label: Option<Frame>,
    height: Pt,
    depth: Pt,
    /// The space between this row and the next.
    gap: Pt,
    /// How far below the baseline the last line of a broken cell stands.
    last_line: Pt,
}

/// A table with its cells laid out.
struct Grid {
    node: NodeId,
    style: Style,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    widths: Vec<Pt>,
    /// The space after each column but the last.
    column_gaps: Vec<Pt>,
    /// The space inside the frame: at the sides, and at the top and bottom.
    margins: [Pt; 2],
}

impl Grid {
    fn width(&self) -> Pt {
        self.widths.iter().chain(&self.column_gaps).copied().sum::<Pt>() + self.margins[0] * 2.0
    }

    fn span_width(&self, cell: &Cell) -> Pt {
        let last = cell.column + cell.columns - 1;
        self.widths[cell.column..=last].iter().chain(&self.column_gaps[cell.column..last]).copied().sum()
    }

    fn span_height(&self, cell: &Cell) -> Pt {
        let rows = &self.rows[cell.row..cell.row + cell.rows];
        rows.iter().map(|row| row.height + row.depth + row.gap).sum::<Pt>() - rows[cell.rows - 1].gap
    }
}

/// The values of an attribute that lists one for each row or column. The last stands for all the rest.
struct List<'a>(Vec<&'a str>);

impl<'a> List<'a> {
    fn new(text: Option<&'a str>) -> Self {
        Self(text.unwrap_or_default().split_ascii_whitespace().collect())
    }

    fn get(&self, index: usize) -> Option<&'a str> {
        self.0.get(index).or(self.0.last()).copied()
    }
}

impl<'a> Engine<'a> {
    pub fn table(&mut self, node: NodeId, style: &Style) -> Frame {
        let mut grid = self.grid(node, style.room, style);
        let table = self.draw_table(&mut grid);
        self.with_labels(grid, table)
    }

    fn list(&self, node: NodeId, name: Attr, style: &Style) -> List<'a> {
        List::new(self.attribute(node, name, style))
    }

    /// Lays out and measures the cells, and breaks the widest into lines if the table does not fit in `room`.
    fn grid(&mut self, node: NodeId, room: Option<Pt>, style: &Style) -> Grid {
        let is_display = self.own(node, Attr::Displaystyle).and_then(boolean).unwrap_or(false);
        let style = Style { is_display, is_cramped: false, room: None, ..*style };
        let mut grid = self.cells(node, &style);
        self.align_groups(&mut grid);
        self.measure_columns(&mut grid, room);
        if let Some(room) = room {
            self.shrink_to(&mut grid, room);
        }
        self.measure_rows(&mut grid);
        self.stretch_cells(&mut grid);
        grid
    }

    /// A child that is not a row, or not a cell, is taken as if it were inside one, as in MathML 1.
    fn cells(&mut self, node: NodeId, style: &Style) -> Grid {
        let tree = self.tree;
        let marked_before = self.marks_decimal_points;
        self.marks_decimal_points |= self.has_groups(node, style);
        let row_count = tree.children(node).count();
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        // For each column, the first row that no cell from above reaches into.
        let mut free_from: Vec<usize> = Vec::new();
        for (row, row_node) in tree.children(node).enumerate() {
            let is_row = matches!(tree.tag(row_node), Tag::Mtr | Tag::Mlabeledtr);
            let row_style = if is_row { self.enter(row_node, style) } else { *style };
            let mut children = tree.children(row_node).filter(|_| is_row).chain((!is_row).then_some(row_node));
            let label = (tree.tag(row_node) == Tag::Mlabeledtr).then(|| children.next()).flatten();
            let label = label.map(|label| self.cell_body(label, &Style { is_display: false, ..row_style }).frame);
            let mut column = 0;
            for child in children {
                column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
                let span = |name| self.own(child, name).and_then(|text| text.parse().ok()).unwrap_or(1_usize).max(1);
                let rows = span(Attr::Rowspan).min(row_count - row).min(MAX_SPAN);
                let columns = span(Attr::Columnspan).min(MAX_SPAN.saturating_sub(column).max(1));
                free_from.resize(free_from.len().max(column + columns), 0);
                free_from[column..column + columns].fill(row + rows);
                let body = self.cell_body(child, &row_style);
                cells.push(Cell {
                    node: child,
                    style: row_style,
                    body,
                    row,
                    column,
                    rows,
                    columns,
                    last_line: Pt::ZERO,
                });
                column += columns;
            }
            rows.push(Row {
                node: row_node,
                label,
                height: Pt::ZERO,
                depth: Pt::ZERO,
                gap: Pt::ZERO,
                last_line: Pt::ZERO,
            });
        }
        self.marks_decimal_points = marked_before;

        let spacing = self.list(node, Attr::Columnspacing, style);
        let normal = style.em(COLUMN_SPACING);
        let gap = |index| spacing.get(index).and_then(|text| self.resolve(text, normal, style)).unwrap_or(normal);
        let column_gaps = (0..free_from.len().saturating_sub(1)).map(gap).collect();
        let mut margins = [Pt::ZERO; 2];
        if self.attribute(node, Attr::Frame, style).is_some_and(|frame| frame != "none") {
            let stated = self.list(node, Attr::Framespacing, style);
            let margin = |index, normal| self.resolve(stated.get(index).unwrap_or(normal), Pt::ZERO, style);
            margins =
                [margin(0, "0.4em"), margin(1, "0.5ex")].map(|margin| margin.unwrap_or_default() + style.em(RULE));
        }
        Grid { node, style: *style, cells, rows, widths: vec![Pt::ZERO; free_from.len()], column_gaps, margins }
    }

    fn cell_body(&mut self, node: NodeId, outer: &Style) -> Fragment {
        if self.tree.tag(node) != Tag::Mtd {
            return self.boxed(node, outer);
        }
        let style = self.enter(node, outer);
        let mut body = self.row(node, &style);
        if style.is_rtl != outer.is_rtl {
            body.mirror();
        }
        body
    }

    fn measure_columns(&mut self, grid: &mut Grid, room: Option<Pt>) {
        let style = grid.style;
        let labels: Pt = self.label_room(grid).into_iter().sum();
        let stated = self.own(grid.node, Attr::Width).filter(|text| room.is_some() || !text.ends_with('%'));
        let total = stated.and_then(|text| self.resolve(text, room.unwrap_or_default() - labels, &style));
        let listed = self.list(grid.node, Attr::Columnwidth, &style);
        let fixed = |column| {
            let text = listed.get(column).filter(|text| total.is_some() || !text.ends_with('%'))?;
            self.resolve(text, total.unwrap_or_default(), &style)
        };
        let fixed: Vec<_> = (0..grid.widths.len()).map(fixed).collect();
        for cell in grid.cells.iter_mut().filter(|cell| cell.columns == 1) {
            if let Some(width) = fixed[cell.column] {
                self.fit_cell(cell, width);
            }
        }
        natural_widths(grid);
        for (width, fixed) in grid.widths.iter_mut().zip(&fixed) {
            *width = width.max(fixed.unwrap_or_default());
        }
        // Without a width for the table, a percentage is of the width that the contents ask for.
        let share = |column| listed.get(column)?.strip_suffix('%')?.parse::<f32>().ok().filter(|share| *share >= 1.0);
        let needs = (0..fixed.len()).filter_map(|column| Some(grid.widths[column] * 100.0 / share(column)?));
        if let Some(whole) = needs.reduce(Pt::max).filter(|_| total.is_none()) {
            for (column, width) in grid.widths.iter_mut().enumerate() {
                *width = share(column).map_or(*width, |share| (whole * share / 100.0).min(Pt::MAX));
            }
        }
        if self.flag(grid.node, Attr::Equalcolumns, &style) == Some(true) {
            let widest = grid.widths.iter().copied().fold(Pt::ZERO, Pt::max);
            grid.widths.fill(widest);
        }
        let spare = total.map_or(Pt::ZERO, |total| (total - grid.width()).max(Pt::ZERO));
        let columns =
            |is_wanted: &dyn Fn(usize) -> bool| (0..fixed.len()).filter(|&column| is_wanted(column)).collect();
        let mut growing: Vec<usize> = columns(&|column| listed.get(column) == Some("fit"));
        if growing.is_empty() {
            growing = columns(&|column| fixed[column].is_none());
        }
        growing.iter().for_each(|&column| grid.widths[column] += spare / growing.len() as f32);
    }

    /// Breaks a cell that is wider than `width` into lines: at its own operators, or else inside its fractions too.
    fn fit_cell(&mut self, cell: &mut Cell, width: Pt) {
        if cell.body.frame.width <= width || !self.may_repeat() || self.tree.tag(cell.node) != Tag::Mtd {
            return;
        }
        let style = self.enter(cell.node, &cell.style);
        for room in [None, Some(width - style.em(Em(2.5)))] {
            if cell.body.frame.width > width + Pt(0.01) {
                let pieces = self.pieces(cell.node, &Style { room, ..style });
                let broken = self.break_lines(pieces, Some(width), &style);
                if broken.width < cell.body.frame.width {
                    let last_depth = broken.lines.last().map_or(Pt::ZERO, |line| line.depth);
                    cell.body = broken.into_frame().into();
                    cell.last_line = cell.body.frame.depth - last_depth;
                }
            }
        }
    }

    /// Narrows the widest columns to one common width, at which the table fits.
    fn shrink_to(&mut self, grid: &mut Grid, room: Pt) {
        let mut excess = grid.width() - room;
        if excess <= Pt(0.01) {
            return;
        }
        let mut widths = grid.widths.clone();
        widths.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut limit = widths.first().copied().unwrap_or_default();
        for count in 1..=widths.len() {
            let step = (excess / count as f32).min(limit - widths.get(count).copied().unwrap_or_default());
            (limit, excess) = (limit - step, excess - step * count as f32);
        }
        // Cells that are cut into slivers are harder to read than a table that sticks out.
        let limit = limit.max(grid.style.em(Em(6.0)));
        for cell in &mut grid.cells {
            self.fit_cell(cell, if cell.columns == 1 { limit } else { room });
        }
        natural_widths(grid);
    }

    fn row_alignment(&self, grid: &Grid, cell: &Cell, listed: &List<'a>) -> &'a str {
        let own = self.own(cell.node, Attr::Rowalign).or_else(|| self.own(grid.rows[cell.row].node, Attr::Rowalign));
        own.or_else(|| listed.get(cell.row)).unwrap_or("baseline")
    }

    fn measure_rows(&self, grid: &mut Grid) {
        let (node, style) = (grid.node, grid.style);
        let alignments = self.list(node, Attr::Rowalign, &style);
        let is_on_baseline = |cell: &Cell| matches!(self.row_alignment(grid, cell, &alignments), "baseline" | "axis");
        let on_baseline: Vec<_> = grid.cells.iter().map(is_on_baseline).collect();
        for (cell, _) in grid.cells.iter().zip(&on_baseline).filter(|(_, is_on_baseline)| **is_on_baseline) {
            let row = &mut grid.rows[cell.row];
            (row.height, row.last_line) = (row.height.max(cell.body.frame.height), row.last_line.max(cell.last_line));
            row.depth = row.depth.max(if cell.rows == 1 { cell.body.frame.depth } else { Pt::ZERO });
        }
        let inks: Vec<_> = grid.rows.iter().map(|row| [row.height, row.depth]).collect();
        let is_tight = self.has_class(node, "tight");
        let stretch = self.own(node, Attr::Class).and_then(array_stretch).unwrap_or(1.0);
        let [strut_height, strut_depth] = STRUT.map(|side| {
            if is_tight { Pt::ZERO } else { style.em(side) * stretch * self.setting.leading.clamp(0.8, 3.0) }
        });
        for row in &mut grid.rows {
            let label = row.label.as_ref().map_or([Pt::ZERO; 2], |label| [label.height, label.depth]);
            (row.height, row.depth) =
                (row.height.max(strut_height).max(label[0]), row.depth.max(strut_depth).max(label[1]));
        }

        let (spacing, lines) = (self.list(node, Attr::Rowspacing, &style), self.list(node, Attr::Rowlines, &style));
        let (normal, is_lines) = (style.em(self.font.x_height()), self.has_class(node, "lines"));
        for index in 1..grid.rows.len() {
            let between = grid.rows[index - 1].depth + grid.rows[index].height;
            // The default spacing is between the contents, and the struts have given some of it already.
            let by_default = (normal - (between - inks[index - 1][1] - inks[index][0])).max(Pt::ZERO);
            let mut gap =
                spacing.get(index - 1).and_then(|text| self.resolve(text, normal, &style)).unwrap_or(by_default);
            // The markup gives stretched struts as spacing too, for renderers that have no struts.
            gap =
                if stretch > 1.0 { (gap - style.em(STRUT[0] + STRUT[1]) * (stretch - 1.0)).max(Pt::ZERO) } else { gap };
            if is_tight {
                gap = gap.max(style.em(TIGHT_BASELINES) - between);
            } else if is_lines && between > strut_height + strut_depth + Pt(0.01) {
                gap += style.em(LINE_SKIP);
            }
            let has_line = lines.get(index - 1).is_some_and(|line| line != "none");
            grid.rows[index - 1].gap = gap + if has_line { style.em(RULE) } else { Pt::ZERO };
        }
        for (index, &is_on_baseline) in on_baseline.iter().enumerate() {
            let cell = &grid.cells[index];
            let height = if is_on_baseline { grid.rows[cell.row].height } else { cell.body.frame.height };
            let lack = (height + cell.body.frame.depth - grid.span_height(cell)).max(Pt::ZERO);
            grid.rows[cell.row + cell.rows - 1].depth += lack;
        }
        if self.flag(node, Attr::Equalrows, &style) == Some(true) {
            let tallest = grid.rows.iter().map(|row| row.height + row.depth).fold(Pt::ZERO, Pt::max);
            for row in &mut grid.rows {
                let extra = (tallest - row.height - row.depth) / 2.0;
                (row.height, row.depth) = (row.height + extra, row.depth + extra);
            }
        }
    }

    /// An operator that is alone in its cell stretches to fill it (MathML 2.0, sections 3.2.5.8.2 and 3.2.5.8.3).
    fn stretch_cells(&mut self, grid: &mut Grid) {
        for index in 0..grid.cells.len() {
            let cell = &grid.cells[index];
            let Some(core) = self.exactly::<1>(cell.node).and_then(|[only]| self.core(only)) else { continue };
            let Some(only) = self.tree.first_child(cell.node).filter(|_| self.may_repeat()) else { continue };
            let mut style = self.enter(cell.node, &cell.style);
            let natural = self.boxed(only, &style);
            let height = grid.rows[cell.row].height;
            let target = match natural.operator.stretches {
                Some(Axis::Horizontal) => {
                    Target::Width(grid.span_width(cell) - natural.advance() + natural.frame.width)
                }
                Some(Axis::Vertical) => Target::Extent { height, depth: grid.span_height(cell) - height },
                None => continue,
            };
            style.slot = Some(Slot { core, form: Form::Infix, target: Some(target) });
            let Fragment { mut frame, operator, .. } = self.boxed(only, &style);
            frame.pad(operator.lspace, operator.rspace);
            grid.cells[index].body = frame.into();
        }
    }
}

/// LaTeX's `\arraystretch`, from a class such as `stretch-120`, which gives it as a percentage.
fn array_stretch(classes: &str) -> Option<f32> {
    let percent =
        classes.split_ascii_whitespace().find_map(|class| class.strip_prefix("stretch-")?.parse::<u16>().ok());
    percent.map(|percent| f32::from(percent) / 100.0)
}

/// Makes each column as wide as its cells. What a spanning cell lacks goes to its last column, as in TeX.
fn natural_widths(grid: &mut Grid) {
    grid.widths.fill(Pt::ZERO);
    let mut order: Vec<_> = (0..grid.cells.len()).collect();
    order.sort_by_key(|&index| grid.cells[index].columns);
    for index in order {
        let cell = &grid.cells[index];
        let lack = (cell.body.frame.width - grid.span_width(cell)).max(Pt::ZERO);
        grid.widths[cell.column + cell.columns - 1] += lack;
    }
}
