//! Tables of text, as LaTeX's tabular sets them.

use super::{
    Typesetter,
    galley::{Galley, Vertical, stack},
    inline::{FORBIDDEN, Node},
    line::{Continuity, glues, natural_width},
    mark,
    paragraph::Measure,
    structure::Kind,
};
use crate::{
    document::tree::{Align, Baseline, Cell, Column, Content, GlueSetting, Table, TableRule},
    font::Pt,
    layout::{Frame, Mark, Point},
};

/// LaTeX's `\arrayrulewidth` and `\doublerulesep`.
const RULE: Pt = Pt(0.4);
const RULE_GAP: Pt = Pt(2.0);
/// The share of a row's least height that lies above its baseline.
const STRUT_HEIGHT: f32 = 0.7;

/// A cell whose width is not settled yet.
pub struct Pending<'a> {
    cell: &'a Cell,
    pub columns: std::ops::Range<usize>,
    element: Option<u32>,
    /// Of a cell that is one line.
    pub nodes: Vec<Node<'a>>,
}

/// The left and right edge of each column's content, and the width of the whole.
struct Grid {
    edges: Vec<(Pt, Pt)>,
    width: Pt,
}

impl Grid {
    /// Where the gap before a column is divided, which is where its vertical rule lies.
    fn border(&self, column: usize) -> Pt {
        match (column.checked_sub(1).and_then(|before| self.edges.get(before)), self.edges.get(column)) {
            (Some(before), Some(after)) => (before.1 + after.0) / 2.0,
            (None, Some(_)) if column == 0 => Pt::ZERO,
            _ => self.width,
        }
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn table_box(&mut self, table: &'a Table, room: Pt) -> Frame {
        if let Some(alignment) = &table.alignment {
            let mut galley = Galley::new(room);
            galley.widths = super::galley::Widths::Own;
            self.alignment(table, alignment, &mut galley);
            return self.aligned(stack(galley.finish(), GlueSetting::default()), table.baseline);
        }
        let rows = self.table_rows(table, room);
        self.aligned(stack(rows.into_iter().map(Vertical::Line), GlueSetting::default()), table.baseline)
    }

    /// A table whose rows go on the galley one by one. Its head is shown again at the top of each page.
    pub(super) fn long_table(&mut self, table: &'a Table, align: Align, galley: &mut Galley<'a>) {
        if let Some(alignment) = &table.alignment {
            return self.alignment(table, alignment, galley);
        }
        let measure = Measure { left: galley.left, width: galley.width(), align };
        let rows: Vec<_> =
            self.table_rows(table, measure.width).into_iter().map(|row| self.fit(row, measure)).collect();
        let head = rows.iter().take(table.head_rows).cloned().map(Vertical::Line);
        let mut head = stack(head, GlueSetting::default()).frame;
        head.items.retain(|(_, item)| {
            !matches!(
                item,
                crate::layout::Item::Mark(Mark::Content(_) | Mark::Target(_) | Mark::Note(_) | Mark::Link { .. })
            )
        });
        for (index, row) in rows.into_iter().enumerate() {
            let is_spanned = |above: usize| table.rows[above].cells.iter().any(|cell| above + cell.row_span > index);
            if index > 0 {
                galley.penalty(if index <= table.head_rows || (index.saturating_sub(8)..index).any(is_spanned) {
                    FORBIDDEN
                } else {
                    0
                });
            }
            if index == table.head_rows + 1 && table.head_rows > 0 {
                galley.items.insert(galley.items.len() - 1, Vertical::Repeat(Some(std::mem::take(&mut head))));
            }
            galley.widest = galley.widest.max(row.width);
            galley.line(row, (index == 0).then_some(Pt(table.row_height)));
        }
        galley.items.push(Vertical::Repeat(None));
    }

    /// The rows, which touch each other. Each has the rules above it, and the last also those below.
    fn table_rows(&mut self, table: &'a Table, room: Pt) -> Vec<Frame> {
        let cells = self.tagged(Kind::Table, |typesetter| typesetter.pending_cells(table, room));
        let grid = measure(table, &cells, room);
        let mut rows = Vec::new();
        for (row, cells) in table.rows.iter().zip(cells) {
            let mut frame = self.table_row(table, cells, Pt(row.space_below), &grid);
            let rules = rules(&row.rules_above, &grid);
            let height = frame.height + rules.depth;
            frame.overlay(Point::new(Pt::ZERO, height), rules);
            rows.push(Frame { height, ..frame });
        }
        let below = rules(&table.rules_below, &grid);
        match rows.last_mut() {
            Some(last) => last.place(Pt::ZERO, -last.depth, below),
            None => rows.push(below),
        }
        rows
    }

    pub(super) fn pending_cells(&mut self, table: &'a Table, room: Pt) -> Vec<Vec<Pending<'a>>> {
        let mut rows = Vec::new();
        for (index, row) in table.rows.iter().enumerate() {
            let (row_element, mut column, mut cells) = (self.structure.add(Kind::Row), 0, Vec::new());
            for (cell, columns) in table.placed(row) {
                let kind = Kind::Cell { is_head: index < table.head_rows, columns: columns.len() };
                let element = self.inside(row_element, |typesetter| typesetter.structure.add(kind));
                let nodes = match &cell.content {
                    Content::Line(content) => self.inside(element, |typesetter| typesetter.nodes(content, room)),
                    Content::Blocks(_) => Vec::new(),
                };
                column = columns.end;
                cells.push(Pending { cell, columns, element, nodes });
            }
            // A row may end early, but in the structure all rows are equally long.
            if let Some(row) = row_element.filter(|_| column < table.columns.len()) {
                self.structure.append(Kind::Cell { is_head: false, columns: table.columns.len() - column }, row);
            }
            rows.push(cells);
        }
        rows
    }

    fn table_row(&mut self, table: &Table, cells: Vec<Pending<'a>>, space_below: Pt, grid: &Grid) -> Frame {
        let strut = Pt(table.row_height);
        let own_strut = if cells.first().is_some_and(|first| first.cell.is_bare) { Pt::ZERO } else { strut };
        let mut content = Frame::empty(grid.width, own_strut * STRUT_HEIGHT, own_strut * (1.0 - STRUT_HEIGHT));
        let (mut decorated, mut running) = (Vec::new(), Vec::new());
        for Pending { cell, columns, element, nodes } in cells {
            let edge = |column: usize| grid.edges.get(column).copied().unwrap_or_default();
            let (left, right) = match cell.is_bare {
                true => (grid.border(columns.start), grid.border(columns.end)),
                false => (edge(columns.start).0, edge(columns.end.saturating_sub(1)).1),
            };
            let mut rules = Vec::new();
            let mut frame = match &cell.content {
                Content::Line(_) => {
                    let setting =
                        GlueSetting::taking_up(right - left - natural_width(&nodes), glues(&nodes)).within(0.0);
                    let frame;
                    (frame, rules) = self.pack_without_rules(nodes, setting, &mut Continuity::default());
                    frame
                }
                Content::Blocks(blocks) => {
                    let mut stack = self.inside(element, |typesetter| typesetter.stacked(blocks, right - left));
                    stack.frame.depth += (strut * (1.0 - STRUT_HEIGHT) - stack.last_depth).max(Pt::ZERO);
                    Frame { width: right - left, ..self.aligned(stack, Baseline::Top) }
                }
            };
            let slack = right - left - frame.width;
            let x = left
                + match cell.align {
                    Align::Center => slack / 2.0,
                    Align::Right => slack,
                    _ => Pt::ZERO,
                };
            frame.width = Pt::ZERO;
            running.extend(rules.into_iter().map(|(at, rule)| (x + at, rule)));
            match cell.row_span {
                0 | 1 => content.place(x, Pt::ZERO, frame),
                rows => content.overlay(
                    Point::new(
                        x,
                        strut * (1.0 - rows as f32) / 2.0
                            + (frame.depth - strut * (1.0 - STRUT_HEIGHT)).max(Pt::ZERO) / 2.0,
                    ),
                    frame,
                ),
            }
            decorated.push((cell, columns));
        }
        let mut row = Frame::empty(grid.width, content.height, content.depth + space_below);
        mark(&mut row, Pt::ZERO, Mark::Artifact);
        let (bottom, height) = (-row.depth, row.total_height());
        for (cell, columns) in decorated {
            let borders = [grid.border(columns.start), grid.border(columns.end)];
            if cell.background.is_some() {
                row.rule(Point::new(borders[0], bottom), borders[1] - borders[0], height, cell.background);
            }
            for (border, count) in borders.into_iter().zip(cell.rules) {
                let span = RULE_GAP * f32::from(count.saturating_sub(1)) + RULE;
                let first = (border - span / 2.0).max(Pt::ZERO).min(grid.width - span);
                (0..count).for_each(|rule| {
                    row.rule(Point::new(first + RULE_GAP * f32::from(rule), bottom), RULE, height, None)
                });
            }
        }
        content.depth = row.depth.max(content.depth);
        super::rules::draw_running(&mut content, running);
        row.overlay(Point::ORIGIN, content);
        row
    }
}

fn measure(table: &Table, rows: &[Vec<Pending>], room: Pt) -> Grid {
    let count = table.columns.len();
    let mut widths: Vec<_> = table
        .columns
        .iter()
        .map(|column| if let Column::Fixed(width) = column { Pt(*width) } else { Pt::ZERO })
        .collect();
    let mut gaps: Vec<_> = (0..=count).map(|at| Pt(table.gaps.get(at).copied().unwrap_or(0.0))).collect();
    let mut cells: Vec<_> = rows.iter().flatten().filter(|cell| !cell.columns.is_empty()).collect();
    // As in TeX, a cell that spans columns widens only the last of them.
    cells.sort_by_key(|cell| (cell.columns.end, cell.columns.len()));
    for Pending { cell, columns, nodes, .. } in cells {
        let last = columns.end - 1;
        let before: Pt = (columns.start..last).map(|column| widths[column] + gaps[column + 1]).sum();
        let wanted = match cell.content {
            Content::Blocks(_) if table.columns[last] == Column::Natural && columns.len() == 1 => room / count as f32,
            // Its share of the gaps beside it is its own to use.
            _ if cell.is_bare => {
                let share = |at: usize| if at == 0 || at == count { gaps[at] } else { gaps[at] / 2.0 };
                natural_width(nodes) - share(columns.start) - share(columns.end)
            }
            _ => natural_width(nodes),
        };
        widths[last] = widths[last].max(wanted - before);
    }
    let share =
        |column: usize| if let Column::Elastic(share) = table.columns[column] { Some((column, share)) } else { None };
    let elastic: Vec<_> = (0..count).filter_map(share).collect();
    let whole: f32 = elastic.iter().map(|(_, share)| share).sum();
    let target = table.width.map(Pt).or((!elastic.is_empty()).then_some(room));
    let slack = target.map_or(Pt::ZERO, |target| target - widths.iter().chain(&gaps).copied().sum());
    if elastic.is_empty() {
        gaps.iter_mut().take(count).skip(1).for_each(|gap| *gap += slack.max(Pt::ZERO) / (count - 1) as f32);
    }
    elastic.iter().for_each(|&(column, share)| widths[column] += (slack * (share / whole)).max(Pt(20.0)));
    let mut x = Pt::ZERO;
    let place = |(width, gap): (&Pt, &Pt)| {
        x += *gap + *width;
        (x - *width, x)
    };
    let edges = widths.iter().zip(&gaps).map(place).collect();
    Grid { edges, width: x + gaps[count] }
}

/// The rules between two rows, hanging from the baseline of the frame.
fn rules(rules: &[TableRule], grid: &Grid) -> Frame {
    let mut frame = Frame::empty(grid.width, Pt::ZERO, Pt::ZERO);
    // How far down the rules so far reach in each column.
    let mut reached = vec![Pt::ZERO; grid.edges.len().max(1)];
    mark(&mut frame, Pt::ZERO, Mark::Artifact);
    for TableRule { columns, thickness, padding } in rules {
        let columns = columns.clone().unwrap_or(0..reached.len());
        let columns =
            columns.start.min(reached.len())..columns.end.clamp(columns.start.min(reached.len()), reached.len());
        let above = reached[columns.clone()].iter().copied().fold(Pt::ZERO, Pt::max);
        let bottom = above + if above > Pt::ZERO { RULE_GAP } else { Pt::ZERO } + Pt(padding + thickness);
        let (left, right) = (grid.border(columns.start), grid.border(columns.end));
        frame.rule(Point::new(left, -bottom), right - left, Pt(*thickness), None);
        reached[columns].fill(bottom + Pt(*padding));
        frame.depth = frame.depth.max(bottom + Pt(*padding));
    }
    frame
}
