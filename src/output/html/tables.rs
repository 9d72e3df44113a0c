//! Tables of text.

use std::fmt::{self, Write};

use super::{Writer, blocks::align_class, inlines::vertical_align};
use crate::document::tree::{Block, BlockKind, Boxed, Cell, Column, Content, Inline, Pattern, Row, Table, TableRule};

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

/// A row as the web has it.
struct Shown<'a> {
    cells: &'a [Cell],
    /// Text between the rows of an `\halign`, which is a row across all columns.
    text: &'a [Block],
    rules_above: Vec<TableRule>,
}

/// The rules that a row stands for, if it is made of nothing but rules and space, as `\cline` and its kin are.
fn rules_of(table: &Table, row: &Row) -> Option<Vec<TableRule>> {
    let mut rules = Vec::new();
    for (cell, columns) in table.placed(row) {
        let Content::Line(line) = &cell.content else { return None };
        for inline in line {
            match inline {
                Inline::Leaders(leaders) if inline.is_fill() => {
                    let count = if let Pattern::Box(boxed) = &leaders.pattern { rules_in(boxed)? } else { 1 };
                    let rule = TableRule { columns: Some(columns.clone()), thickness: 0.4, padding: 0.0 };
                    rules.extend(std::iter::repeat_n(rule, count.min(2)));
                }
                Inline::Rule(rule) if rule.width.is_none_or(|width| width <= 3.0) => {}
                Inline::Box(boxed) if rules_in(boxed).is_some() => {}
                Inline::Anchor(_) => return None,
                _ if inline.is_blank() => {}
                _ => return None,
            }
        }
    }
    let is_bare = row.cells.iter().any(|cell| cell.is_bare);
    is_bare.then_some(rules)
}

fn has_only_rules(blocks: &[Block]) -> bool {
    let is_idle = |kind: &BlockKind| !kind.is_shown() && !matches!(kind, BlockKind::Anchor(_));
    blocks.iter().all(|block| is_idle(&block.kind) || matches!(block.kind, BlockKind::Rule(_)))
}

/// How many rules a box holds, unless it shows anything else.
fn rules_in(boxed: &Boxed) -> Option<usize> {
    let in_line = |inline: &Inline| match inline {
        Inline::Box(boxed) => rules_in(boxed),
        Inline::Anchor(_) => None,
        _ if inline.is_blank() => Some(0),
        _ => matches!(inline, Inline::Rule(_)).then_some(1),
    };
    match &boxed.content {
        Content::Line(line) => line.iter().map(in_line).sum(),
        Content::Blocks(blocks) => {
            has_only_rules(blocks).then(|| blocks.iter().filter(|block| block.kind.is_shown()).count())
        }
    }
}

/// The rows to write, and the rules below the last.
fn shown_rows(table: &Table) -> (Vec<Shown<'_>>, Vec<TableRule>) {
    let (mut rows, mut rules) = (Vec::new(), Vec::new());
    let below = table.alignment.as_ref().map_or(&[][..], |alignment| &alignment.below);
    let all = table.rows.iter().map(|row| (&row.above[..], Some(row))).chain([(below, None)]);
    for (above, row) in all {
        for part in
            above.chunk_by(|one, next| [one, next].iter().all(|block| !matches!(block.kind, BlockKind::Rule(_))))
        {
            match &part[0].kind {
                BlockKind::Rule(rule) if rule.thickness() > 0.0 => {
                    rules.push(TableRule { columns: None, thickness: rule.thickness() as f32, padding: 0.0 });
                }
                _ if has_only_rules(part) => {}
                _ => rows.push(Shown { cells: &[], text: part, rules_above: std::mem::take(&mut rules) }),
            }
        }
        let Some(row) = row else { break };
        rules.extend_from_slice(&row.rules_above);
        match rules_of(table, row) {
            Some(more) => rules.extend(more),
            None => rows.push(Shown { cells: &row.cells, text: &[], rules_above: std::mem::take(&mut rules) }),
        }
    }
    rules.extend_from_slice(&table.rules_below);
    (rows, rules)
}

/// The class of a cell does the work of the glue at its ends.
fn without_fills(line: &[Inline]) -> &[Inline] {
    let is_fill = |inline: &&Inline| matches!(inline, Inline::Glue(_)) && inline.is_fill();
    let line = &line[line.iter().take_while(is_fill).count()..];
    &line[..line.len() - line.iter().rev().take_while(is_fill).count()]
}

impl<'a> Writer<'a> {
    pub(super) fn table(&mut self, table: &'a Table) -> fmt::Result {
        let (rows, rules_below) = shown_rows(table);
        // Rows at no distance from each other make one sign, as in `\ooalign`.
        match table.is_overlaid() {
            true => writeln!(self.out, "<table class=\"overlaid\">"),
            false => writeln!(self.out, "<table style=\"vertical-align:{}\">", vertical_align(table.baseline)),
        }?;
        // As in TeX, a column that no row reaches is left out.
        let reach = |row: &Shown| row.cells.iter().map(|cell| cell.span.max(1)).sum();
        let columns = rows.iter().map(reach).fold(1, usize::max).min(table.columns.len());
        // For each column, the first row that no cell above reaches into.
        let mut free_from = vec![0; columns];
        for (at, row) in rows.iter().enumerate() {
            self.out.push_str("<tr>");
            let blank = match row.text {
                [] => Cell { span: 1, row_span: 1, ..Cell::default() },
                _ => Cell { span: columns, row_span: 1, content: Content::Blocks(Vec::new()), ..Cell::default() },
            };
            let mut column = 0;
            let mut cells = row.cells.iter();
            while column < columns {
                let given = cells.next();
                let cell = given.unwrap_or(&blank);
                let is_empty = |cell: &Cell| matches!(&cell.content, Content::Line(line) if line.is_empty());
                if free_from[column] <= at {
                    // A cell only reaches over those that are empty and of its own width.
                    let below = rows[at + 1..].iter().take(cell.row_span.saturating_sub(1));
                    let count = 1 + below
                        .take_while(|row| {
                            cell_at(row.cells, column).is_some_and(|other| is_empty(other) && other.span == cell.span)
                        })
                        .count();
                    free_from[column] = at + count;
                    let tag = if at < table.head_rows { "th" } else { "td" };
                    let below = if at + count == rows.len() { &rules_below[..] } else { &[] };
                    self.cell_start(tag, table, cell, [column, count], [&row.rules_above, below])?;
                    match given.map(|cell| &cell.content) {
                        Some(Content::Line(_)) => {
                            self.line(given.map_or(&[], |cell| without_fills(cell.inside().0)))?
                        }
                        Some(Content::Blocks(blocks)) => self.blocks(blocks)?,
                        None => self.blocks(row.text)?,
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
        [column, rows]: [usize; 2],
        [above, below]: [&[TableRule]; 2],
    ) -> fmt::Result {
        let sides = ["west", "east"].into_iter().zip(cell.borders()).filter(|(_, count)| *count > 0);
        let mut classes: Vec<_> =
            sides.map(|(side, count)| if count > 1 { format!("{side}-double") } else { side.to_owned() }).collect();
        classes.extend([rule_class("north", above, column), rule_class("south", below, column)].into_iter().flatten());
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
