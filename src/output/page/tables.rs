//! Tables of text.

use std::fmt::{self, Write};

use super::{Writer, blocks::align_class, inlines::vertical_align};
use crate::document::tree::{Cell, Column, Content, Row, Table, TableRule};

/// The class for the rules that cover a column.
fn rule_class(side: &str, rules: &[TableRule], column: usize) -> Option<String> {
    let covering: Vec<_> =
        rules.iter().filter(|rule| rule.columns.as_ref().is_none_or(|columns| columns.contains(&column))).collect();
    match covering[..] {
        [] => None,
        [only] if only.thickness < 0.7 => Some(side.to_owned()),
        [_] => Some(format!("{side}-thick")),
        _ => Some(format!("{side}-double")),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn table(&mut self, table: &'a Table) -> fmt::Result {
        writeln!(self.out, "<table style=\"vertical-align:{}\">", vertical_align(table.baseline))?;
        // As in TeX, a column that no row reaches is left out.
        let reach = |row: &Row| row.cells.iter().map(|cell| cell.span.max(1)).sum();
        let columns = table.rows.iter().map(reach).fold(1, usize::max).min(table.columns.len());
        // For each column, the first row that no cell above reaches into.
        let mut free_from = vec![0; columns];
        for (at, row) in table.rows.iter().enumerate() {
            self.out.push_str("<tr>");
            let (mut column, blank) = (0, Cell { span: 1, row_span: 1, ..Cell::default() });
            let mut cells = row.cells.iter();
            while column < columns {
                let given = cells.next();
                let cell = given.unwrap_or(&blank);
                let is_empty = |cell: &Cell| matches!(&cell.content, Content::Line(line) if line.is_empty());
                if free_from[column] <= at {
                    // A cell only reaches over those that are empty and of its own width.
                    let below = table.rows[at + 1..].iter().take(cell.row_span.saturating_sub(1));
                    let rows = 1 + below
                        .take_while(|row| {
                            cell_at(&row.cells, column).is_some_and(|other| is_empty(other) && other.span == cell.span)
                        })
                        .count();
                    free_from[column] = at + rows;
                    let tag = if at < table.head_rows { "th" } else { "td" };
                    self.cell_start(tag, table, cell, [at, column], rows)?;
                    match given.map(|cell| &cell.content) {
                        Some(Content::Line(line)) => self.line(line)?,
                        Some(Content::Blocks(blocks)) => self.blocks(blocks)?,
                        None => {}
                    }
                    write!(self.out, "</{tag}>")?;
                }
                column += cell.span.max(1);
            }
            self.out.push_str("</tr>\n");
        }
        self.out.write_str("</table>")
    }

    fn cell_start(
        &mut self,
        tag: &str,
        table: &Table,
        cell: &Cell,
        [row, column]: [usize; 2],
        rows: usize,
    ) -> fmt::Result {
        let below = if row + rows == table.rows.len() { &table.rules_below[..] } else { &[] };
        let sides = ["west", "east"].into_iter().zip(cell.rules).filter(|(_, count)| *count > 0);
        let mut classes: Vec<_> =
            sides.map(|(side, count)| if count > 1 { format!("{side}-double") } else { side.to_owned() }).collect();
        classes.extend(
            [rule_class("north", &table.rows[row].rules_above, column), rule_class("south", below, column)]
                .into_iter()
                .flatten(),
        );
        classes.extend([align_class(cell.align)].into_iter().filter(|class| !class.is_empty()).map(str::to_owned));
        let mut css = String::new();
        for (side, gap) in [("left", column), ("right", column + cell.span)] {
            if table.gaps.get(gap).is_some_and(|&gap| gap < 1.0) {
                write!(css, "padding-{side}:0;")?;
            }
        }
        if let Content::Blocks(_) = cell.content {
            classes.push("wraps".to_owned());
            if let (Column::Fixed(width), 1) = (table.columns[column], cell.span) {
                write!(css, "width:{};", self.rem(width))?;
            }
        }
        cell.background.iter().try_for_each(|color| write!(css, "background:{color};"))?;
        write!(self.out, "<{tag}")?;
        let count = |count: usize| if count > 1 { count.to_string() } else { String::new() };
        for (name, value) in
            [("colspan", count(cell.span)), ("rowspan", count(rows)), ("class", classes.join(" ")), ("style", css)]
        {
            if !value.is_empty() {
                write!(self.out, " {name}=\"{value}\"")?;
            }
        }
        self.out.write_char('>')
    }
}

/// The cell that starts in a column.
fn cell_at(cells: &[Cell], column: usize) -> Option<&Cell> {
    let mut start = 0;
    cells.iter().find(|cell| {
        let own = start;
        start += cell.span;
        own == column
    })
}
