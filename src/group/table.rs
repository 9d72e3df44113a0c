//! Tables and tagged equations. `grammar/kernel/tables.tex` explains the options of a table.

use std::fmt::Write;

use super::{
    lower::{Context, Lone, Lowering},
    piece::{Piece, Role, Traits},
};
use crate::{
    mathml::{Attr, NodeId, Tag, length::Length, operator::is_space_like},
    parse::{Atom, Construct, Grid, GridRow, List, Nucleus, Style, Width},
    tex::{
        Scaled,
        columns::{Align, Line},
        formula::{Row, Table},
    },
};

/// The distance between the baselines of rows, and what `\jot` adds to it, in ems of the text.
const BASELINE_SKIP: f32 = 1.2;
const JOT: f32 = 0.3;
/// The space between the rows of a table without struts.
const TIGHT_GAP: f32 = 0.15;
/// A `multline` spans the line, but for `\multlinegap` on each side.
const STAGGERED_WIDTH: &str = "95%";

fn align_name(align: Align) -> &'static str {
    match align {
        Align::Left => "left",
        Align::Center => "center",
        Align::Right => "right",
    }
}

fn line_name(line: Line) -> &'static str {
    match line {
        Line::None => "none",
        Line::Dashed => "dashed",
        Line::Solid | Line::Double => "solid",
    }
}

/// The room that the second of two rules takes, in em: LaTeX's `\doublerulesep`.
fn second_rule(line: Line) -> f32 {
    if line == Line::Double { 0.2 } else { 0.0 }
}

/// What lies above a row, or below the last one.
#[derive(Clone, Copy, Default)]
struct RowGap {
    space: Scaled,
    line: Line,
}

impl Lowering<'_> {
    /// A whole formula with a tag, as a table of one row.
    pub fn tagged(&mut self, tag: List, is_left: bool, context: Context) -> NodeId {
        let cells = [self.label(tag, context.in_style(Style::Text)), self.tree.element(Tag::Mtd)];
        self.fill(cells[1], self.atoms.whole, context, Lone::Operand);
        let table = self.label_staggered(cells, is_left).unwrap_or_else(|| {
            let row = self.tree.element_with(Tag::Mlabeledtr, cells);
            let table = self.tree.element_with(Tag::Mtable, [row]);
            self.tree.set_attribute(table, Attr::Align, "baseline 1");
            table
        });
        if context.style == Style::Display {
            self.tree.set_attribute(table, Attr::Displaystyle, "true");
        }
        if is_left {
            self.tree.set_attribute(table, Attr::Side, "left");
        }
        table
    }

    /// The cell of a tag. It has one child, which the style sheet can move to the margin.
    fn label(&mut self, tag: List, context: Context) -> NodeId {
        let cell = self.tree.element(Tag::Mtd);
        self.fill(cell, tag, context, Lone::Operand);
        if self.tree.first_child(cell) != self.tree.last_child(cell) {
            let whole = self.tree.element(Tag::Mstyle);
            self.tree.move_children(cell, whole);
            self.tree.append(cell, whole);
        }
        cell
    }

    /// If a formula is a `multline`, gives its label to its last row, or on the left to its first.
    fn label_staggered(&mut self, [label, formula]: [NodeId; 2], is_left: bool) -> Option<NodeId> {
        let table = self.tree.first_child(formula).filter(|&only| {
            self.tree.next_sibling(only).is_none() && self.tree.attribute(only, Attr::Width) == Some(STAGGERED_WIDTH)
        })?;
        let row = if is_left { self.tree.first_child(table) } else { self.tree.last_child(table) }?;
        self.tree.set_tag(row, Tag::Mlabeledtr);
        self.tree.prepend(row, label);
        Some(table)
    }

    pub fn table(&mut self, grid: &Grid, atom: &Atom, outer: Context) -> Piece {
        let table = &self.formula.tables[grid.index];
        let size = if table.has_option("script") { Style::Script } else { Style::Text };
        let style = if table.has_option("display") { Style::Display } else { size };
        let context = Context { formula_style: Style::Text, ..outer.in_style(style) };
        let node = self.tree.element(Tag::Mtable);
        let mut gaps = vec![RowGap::default()];
        let last = table.rows.iter().rposition(|row| !row.is_interruption);
        for (index, (row, parsed)) in table.rows.iter().zip(&grid.rows).enumerate() {
            let space = Scaled(row.space_below.0.saturating_add(parsed.space.0));
            let above = gaps.last_mut().expect("there is a gap above every row");
            match self.interruption_line(row, parsed) {
                Some(line) => {
                    *above = RowGap { space: Scaled(above.space.0.saturating_add(space.0)), line: above.line.and(line) }
                }
                None => {
                    above.line = if row.line_above == Line::None { above.line } else { row.line_above };
                    let align = match (index == 0, Some(index) == last) {
                        (true, false) => Some(Align::Left),
                        (false, true) => Some(Align::Right),
                        _ => None,
                    };
                    let (align, above) = (
                        align.filter(|_| table.has_option("staggered")),
                        if self.tree.first_child(node).is_some() { above.line } else { Line::None },
                    );
                    let mut context = context;
                    context.around.is_continuation = index > 0 && table.has_option("jot");
                    let row = self.table_row(table, row, parsed, align, above, context);
                    self.tree.append(node, row);
                    gaps.push(RowGap { space, line: Line::None });
                }
            }
        }
        if table.line_below != Line::None {
            gaps.last_mut().into_iter().for_each(|below| below.line = table.line_below);
        }
        self.describe_table(node, table, &gaps, atom, context);
        let node = self.frame(node, table, &gaps, atom, context);
        // The mtable itself decides between display and text style, so only its size is left to set.
        let size = if size == Style::Text && outer.style == Style::Display { Style::Display } else { size };
        self.restyle(Piece::new(node, Role::Operand).with(Traits::HOLDS_SUM), outer.style, size)
    }

    /// If a row is a `\noalign` with nothing to print but perhaps a rule: that rule.
    fn interruption_line(&self, row: &Row, parsed: &GridRow) -> Option<Line> {
        let atoms = self.list(*parsed.cells.first().filter(|_| row.is_interruption)?);
        atoms.iter().try_fold(Line::None, |line, atom| match atom.nucleus {
            Nucleus::Construct(index) => {
                matches!(self.atoms.constructs[index as usize], Construct::Rule { .. }).then_some(Line::Solid)
            }
            Nucleus::Text { start, end } => {
                self.atoms.text[start as usize..end as usize].trim().is_empty().then_some(line)
            }
            Nucleus::Space(_) => Some(line),
            _ => None,
        })
    }

    fn table_row(
        &mut self,
        table: &Table,
        row: &Row,
        parsed: &GridRow,
        align: Option<Align>,
        above: Line,
        mut context: Context,
    ) -> NodeId {
        let label_cell = parsed.cells.get(2).filter(|_| table.has_option("labels") && parsed.cells.len() == 3);
        let tag = parsed.tag.or(label_cell.copied());
        let node = self.tree.element(if tag.is_some() { Tag::Mlabeledtr } else { Tag::Mtr });
        if let Some(tag) = tag {
            let label = self.label(tag, context);
            self.tree.append(node, label);
        }
        let mut column = 0;
        for (cell, &list) in row.cells.iter().zip(&parsed.cells).take(if label_cell.is_some() { 2 } else { usize::MAX })
        {
            let element = self.tree.element(Tag::Mtd);
            let span = if row.is_interruption { self.column_count(table) } else { cell.span };
            if span > 1 {
                self.tree.format_attribute(element, Attr::Columnspan, span);
            }
            let align = self.filled_align(list).or(align).unwrap_or(cell.align);
            // Browsers have no columnalign on the table, so each cell says its own for the style sheet.
            if align != Align::Center || table.preamble.columns.get(column).is_some_and(|column| column.align != align)
            {
                self.tree.set_attribute(element, Attr::Columnalign, align_name(align));
            }
            // Nor can a style sheet read a list of lines, so each cell names those that touch it.
            let is_ruled = row.partial_lines.iter().any(|columns| columns.contains(&column));
            let before = table.preamble.gaps.get(column).filter(|_| column > 0).map_or(Line::None, |gap| gap.line);
            let lines = [(above, "above"), (before, "before")].into_iter().filter(|(line, _)| *line != Line::None);
            let classes = lines.map(|(line, side)| match line {
                Line::Double => format!("solid-{side} double-{side}"),
                _ => format!("{}-{side}", line_name(line)),
            });
            let classes: Vec<_> = classes.chain(is_ruled.then(|| "rule-above".to_owned())).collect();
            if !classes.is_empty() {
                self.tree.set_attribute(element, Attr::Class, &classes.join(" "));
            }
            self.fill(element, list, context, Lone::Operator);
            context.around.is_continuation &= self.tree.children(element).all(|child| is_space_like(self.tree, child));
            self.tree.append(node, element);
            column += span;
        }
        node
    }

    /// The alignment that `\hfill` at either end of a cell asks for.
    fn filled_align(&self, cell: List) -> Option<Align> {
        let mut atoms = self.list(cell).iter().filter(|atom| atom.nucleus != Nucleus::Empty || atom.has_scripts());
        match [atoms.next(), atoms.next_back()].map(|atom| atom.is_some_and(|atom| atom.nucleus == Nucleus::Fill)) {
            [true, true] => Some(Align::Center),
            [true, false] => Some(Align::Right),
            [false, true] => Some(Align::Left),
            [false, false] => None,
        }
    }

    fn column_count(&self, table: &Table) -> usize {
        table.preamble.columns.len().min(if table.has_option("labels") { 2 } else { usize::MAX })
    }

    fn describe_table(&mut self, node: NodeId, table: &Table, rows: &[RowGap], atom: &Atom, context: Context) {
        let count = self.column_count(table);
        let (columns, between) = (&table.preamble.columns[..count], &table.preamble.gaps[1..count.max(1)]);
        let between_rows = rows.get(1..rows.len() - 1).unwrap_or_default();
        let ems = |width: Width| self.ems(width, atom, context.style, context);
        let usual = match (table.has_option("tight"), table.has_option("jot")) {
            (true, _) => TIGHT_GAP,
            (_, true) => JOT,
            _ => (table.stretch - 1.0) * BASELINE_SKIP,
        };
        let row_gap = |gap: &RowGap| {
            Length::Em((ems(Width::Em(usual)) + ems(Width::Points(gap.space))).max(0.0) + second_rule(gap.line))
        };
        let width = |width: Option<Scaled>| {
            width.map_or("auto".to_owned(), |width| Length::Em(ems(Width::Points(width))).to_string())
        };
        let lists = [
            (Attr::Columnalign, join(columns.iter().map(|column| align_name(column.align))), "center"),
            (
                Attr::Columnspacing,
                join(between.iter().map(|gap| Length::Em(ems(Width::Points(gap.space)) + second_rule(gap.line)))),
                "",
            ),
            (Attr::Columnlines, join(between.iter().map(|gap| line_name(gap.line))), "none"),
            (Attr::Columnwidth, join(columns.iter().map(|column| width(column.width))), "auto"),
            (Attr::Rowspacing, join(between_rows.iter().map(row_gap)), ""),
            (Attr::Rowlines, join(between_rows.iter().map(|gap| line_name(gap.line))), "none"),
        ];
        for (name, values, default) in lists {
            if !values.is_empty() && values != default {
                self.tree.set_attribute(node, name, &values);
            }
        }
        let stretch = format!("stretch-{:.0}", table.stretch * 100.0);
        let classes = [
            (table.has_option("tight"), "tight"),
            (table.has_option("bordered"), "bordered"),
            (table.has_option("jot") && !between_rows.is_empty(), "lines"),
            (table.stretch != 1.0 && !table.has_option("tight") && !table.has_option("jot"), &stretch),
        ];
        let classes = classes.iter().filter(|class| class.0).map(|class| class.1).collect::<Vec<_>>().join(" ");
        let flags = [
            (context.style == Style::Display, Attr::Displaystyle, "true"),
            (table.position == "t", Attr::Align, "baseline 1"),
            (table.position == "b", Attr::Align, "baseline -1"),
            (table.has_option("left"), Attr::Side, "left"),
            (table.has_option("staggered"), Attr::Width, STAGGERED_WIDTH),
            (!classes.is_empty(), Attr::Class, &classes),
        ];
        for (_, name, value) in flags.into_iter().filter(|flag| flag.0) {
            self.tree.set_attribute(node, name, value);
        }
    }

    /// Puts a table's padding into its outer cells, so that the lines between its rows span it.
    fn pad_cells(&mut self, table: NodeId, columns: usize, [before, after]: [f32; 2]) {
        for row in self.tree.children(table).collect::<Vec<_>>() {
            let cells = self.tree.children(row).skip(usize::from(self.tree.tag(row) == Tag::Mlabeledtr));
            let span =
                |cell| self.tree.attribute(cell, Attr::Columnspan).and_then(|span| span.parse().ok()).unwrap_or(1);
            let is_full = cells.clone().map(span).sum::<usize>() >= columns;
            let (first, last) = (cells.clone().next(), cells.last().filter(|_| is_full));
            if let Some(first) = first.filter(|_| before != 0.0) {
                let space = self.space(before).node;
                self.tree.prepend(first, space);
            }
            if let Some(last) = last.filter(|_| after != 0.0) {
                let space = self.space(after).node;
                self.tree.append(last, space);
            }
        }
    }

    /// The padding and the rules on the outside of a table, which MathML gives only to a full frame.
    fn frame(&mut self, mut node: NodeId, table: &Table, rows: &[RowGap], atom: &Atom, context: Context) -> NodeId {
        let [left, right] =
            [table.preamble.gaps.first(), table.preamble.gaps.last()].map(|gap| gap.copied().unwrap_or_default());
        let paddings = [left, right].map(|gap| self.ems(Width::Points(gap.space), atom, context.style, context));
        if self.tree.attribute(node, Attr::Rowlines).is_some() {
            self.pad_cells(node, self.column_count(table), paddings);
        } else if paddings != [0.0; 2] {
            let [before, after] = paddings.map(|ems| (ems != 0.0).then(|| self.space(ems).node));
            node = self.tree.element_with(Tag::Mrow, before.into_iter().chain([node]).chain(after));
        }
        let sides =
            [("left", left.line), ("right", right.line), ("top", rows[0].line), ("bottom", rows[rows.len() - 1].line)];
        let inner = self.ruled(node, sides.iter().filter(|side| side.1 != Line::None).map(|side| side.0));
        if sides.iter().all(|side| side.1 != Line::Double) {
            return inner;
        }
        let [left, right, top, bottom] = sides.map(|side| second_rule(side.1));
        let padded = self.tree.element_with(Tag::Mpadded, [inner]);
        let paddings = [(Attr::Lspace, left), (Attr::Width, left + right), (Attr::Height, top), (Attr::Depth, bottom)];
        for (name, ems) in paddings.into_iter().filter(|padding| padding.1 > 0.0) {
            self.tree.format_attribute(padded, name, format_args!("+{ems}em"));
        }
        self.ruled(padded, sides.iter().filter(|side| side.1 == Line::Double).map(|side| side.0))
    }

    fn ruled<'s>(&mut self, node: NodeId, sides: impl Iterator<Item = &'s str>) -> NodeId {
        let notation = sides.collect::<Vec<_>>().join(" ");
        if notation.is_empty() {
            return node;
        }
        let frame = self.tree.element(Tag::Menclose);
        self.tree.set_attribute(frame, Attr::Notation, &notation);
        self.tree.set_attribute(frame, Attr::Class, "table-frame");
        self.fill_with(frame, node);
        frame
    }
}

/// A list of values for an attribute. It is one value if all are the same.
fn join<T: std::fmt::Display + PartialEq>(values: impl Iterator<Item = T> + Clone) -> String {
    let is_uniform = values.clone().zip(values.clone().skip(1)).all(|(one, two)| one == two);
    let mut text = String::new();
    for value in values.take(if is_uniform { 1 } else { usize::MAX }) {
        write!(text, "{}{value}", if text.is_empty() { "" } else { " " }).expect("a String takes any text");
    }
    text
}
