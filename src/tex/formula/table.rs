//! Tables: rows, cells, and the rules between them.

use super::{
    Kind, Scanner, Structure,
    list::{Closer, Frame},
};
use crate::tex::{
    Engine, Fault, Scaled, codes,
    columns::{Align, Column, Line, Preamble},
    engine::Mode,
    meaning::Meaning,
    token::{Category, Token, Value},
};

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Words for the parser, separated by commas. `grammar/kernel/tables.tex` explains them.
    pub options: String,
    /// `t`, `b` or anything else, for the line that the table is aligned on.
    pub position: String,
    /// As many columns as the longest row has.
    pub preamble: Preamble,
    /// The value of `\arraystretch`.
    pub stretch: f32,
    pub rows: Vec<Row>,
    pub line_below: Line,
}

impl Table {
    pub fn has_option(&self, name: &str) -> bool {
        self.options.as_bytes().split(|&byte| byte == b',').any(|option| option == name.as_bytes())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<Cell>,
    pub line_above: Line,
    /// The columns that a `\cline` above the row covers.
    pub partial_lines: Vec<std::ops::Range<usize>>,
    pub space_below: Scaled,
    /// Whether this is material between rows, from `\noalign` or `\intertext`.
    pub is_interruption: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub span: usize,
    pub align: Align,
}

/// A table that is being read.
struct Progress {
    table: Table,
    begin: Token,
    /// The number of columns that repeat. 0 in an array, whose columns do not.
    period: usize,
    is_text: bool,
    row: Row,
    column: usize,
    /// The macro that numbers each row in a document.
    row_end: Option<Token>,
    /// Whether a `\\` has just ended a numbered row. As in LaTeX, even an empty row after it takes a number.
    is_row_owed: bool,
}

impl Progress {
    /// The column of the next cell, which is added if the preamble has run out.
    fn next_column(&mut self) -> Column {
        let Preamble { columns, gaps } = &mut self.table.preamble;
        while self.column >= columns.len() {
            let model = columns.len() - self.period.max(1);
            columns.push(Column { is_literal: false, ..columns[model].clone() });
            gaps.push(gaps[model + 1]);
        }
        columns[self.column].clone()
    }

    fn end_row(&mut self) {
        self.table.rows.push(std::mem::take(&mut self.row));
        self.column = 0;
    }
}

impl Scanner<'_> {
    pub(super) fn table(&mut self, begin: Token, is_array: bool) {
        let (options, position) = (self.engine.text_argument(begin), self.engine.text_argument(begin));
        let is_text = options.split(',').any(|option| option == "words");
        let padding = Scaled(self.engine.state.parameter(if is_text { "tabcolsep" } else { "arraycolsep" }));
        let preamble = self.engine.preamble(begin, if is_array { padding } else { Scaled(0) });
        let stretch = self.engine.text_of(vec![Engine::built_in("arraystretch", begin)]).parse().unwrap_or(1.0_f32);
        let stretch = if stretch.is_finite() { stretch.clamp(0.0, 100.0) } else { 1.0 };
        let period = if is_array { 0 } else { preamble.columns.len() };
        let table = Table { options, position, preamble, stretch, ..Table::default() };

        self.mark_error();
        let index = self.formula.tables.len();
        self.formula.tables.push(Table::default());
        self.emit(Kind::Table(index as u32), begin.place);
        let row_end = table.has_option("numbered").then(|| Engine::built_in("doc@rowend", begin));
        let mut progress =
            Progress { row_end, is_row_owed: false, table, begin, period, is_text, row: Row::default(), column: 0 };
        while self.row(&mut progress) {}

        let Progress { mut table, row, .. } = progress;
        table.line_below = row.line_above;
        if !is_array {
            let used = table.rows.iter().map(|row| row.cells.iter().map(|cell| cell.span).sum()).max().unwrap_or(1);
            table.preamble.columns.truncate(used);
            table.preamble.gaps.truncate(used);
            table.preamble.gaps.push(Default::default());
        }
        self.formula.tables[index] = table;
    }

    /// Reads a row and what comes before it, and says whether more may follow.
    fn row(&mut self, progress: &mut Progress) -> bool {
        let Some((token, meaning)) = self.engine.first_in_cell() else {
            let depth = self.engine.state.groups.len();
            return self.engine.supply_environment_end(depth, Some(progress.begin.place)) || self.cells(progress);
        };
        match meaning {
            Meaning::Structure(Structure::EndTable) if !progress.is_row_owed => return false,
            Meaning::Structure(Structure::EnsureNewRow) => progress.is_row_owed = false,
            Meaning::Structure(Structure::Paragraph) => {}
            Meaning::Structure(Structure::Rule(line)) => progress.row.line_above = progress.row.line_above.and(line),
            Meaning::Structure(Structure::PartialRule) => {
                let text = self.engine.text_argument(token);
                let numbers = text
                    .split_once('-')
                    .and_then(|(from, to)| Some((from.trim().parse().ok()?, to.trim().parse().ok()?)));
                match numbers {
                    Some((from @ 1.., to)) => progress.row.partial_lines.push(from - 1..to),
                    _ => self.engine.error(codes::BAD_ARGUMENT, token.place, "\\cline needs two columns, as in {2-3}"),
                }
            }
            Meaning::Structure(Structure::NoAlign) => {
                self.argument(token, Some(Mode::Text), None, true);
                let cells = vec![Cell { span: 1, align: Align::Left }];
                progress.table.rows.push(Row { cells, is_interruption: true, ..Row::default() });
            }
            _ => {
                self.engine.put_back(token);
                return self.cells(progress);
            }
        }
        true
    }

    fn cells(&mut self, progress: &mut Progress) -> bool {
        let end = loop {
            self.literal_cells(progress);
            let end = self.cell(progress);
            self.literal_cells(progress);
            let Some((Closer::Tab, tab)) = end else { break end };
            if progress.period == 0 && progress.column == progress.table.preamble.columns.len() {
                let fault =
                    Fault::error(codes::MISPLACED, tab.place, "this row has more cells than the array has columns");
                self.engine.report(fault.with_hint("add a column to the preamble, or end the row with \\\\"));
            }
        };
        let goes_on = matches!(end, Some((Closer::Row { .. }, _)));
        progress.is_row_owed = false;
        if let Some((Closer::Row { has_options: true }, token)) = end {
            progress.row.space_below = self.engine.row_options(token);
            progress.is_row_owed = progress.row_end.is_some();
        }
        progress.end_row();
        goes_on
    }

    fn literal_cells(&mut self, progress: &mut Progress) {
        while let Some(column) = progress.table.preamble.columns.get(progress.column).filter(|column| column.is_literal)
        {
            let place = progress.begin.place;
            self.engine.insert(column.before.iter().copied().chain([Value::END_GROUP.at(place)]));
            self.braced(progress.begin, Some(if progress.is_text { Mode::Text } else { Mode::Math }), None, true);
            progress.row.cells.push(Cell { span: 1, align: Align::Center });
            progress.column += 1;
        }
    }

    fn cell(&mut self, progress: &mut Progress) -> Option<(Closer, Token)> {
        let (mut column, mut span) = (progress.next_column(), 1);
        match self.engine.first_in_cell() {
            Some((token, Meaning::Structure(Structure::Multicolumn))) => {
                (column, span) = self.multicolumn(token, progress)
            }
            first => self.engine.input.pending.extend(first.map(|(token, _)| token)),
        }
        progress.row.cells.push(Cell { span, align: column.align });
        progress.column += span - 1;
        progress.next_column();
        progress.column += 1;

        let mode = if progress.is_text || column.is_text { Mode::Text } else { Mode::Math };
        self.engine.insert(column.before);
        self.cell_ends.push((column.after, progress.row_end));
        let (place, mut end) = (progress.begin.place, None);
        self.grouped(place, Some(mode), None, true, |scanner| {
            end = scanner.list(Frame::Cell, place);
            scanner.formula.items.pop_if(|last| last.kind == Kind::Text(' '));
        });
        self.cell_ends.pop();
        end
    }

    /// The column that `\multicolumn` describes and how many it takes up. Its content is left to be read.
    fn multicolumn(&mut self, token: Token, progress: &Progress) -> (Column, usize) {
        let count = self.engine.argument(token);
        let count = self.engine.value_in(token, count, |engine| engine.integer_up_to(token, 1000)).max(1);
        let column = self.engine.preamble(token, Scaled(0)).columns.into_iter().find(|column| !column.is_literal);
        let content = self.engine.argument(token);
        self.engine.insert(content);
        let is_literal = |at: usize| progress.table.preamble.columns.get(at).is_some_and(|column| column.is_literal);
        let last = (progress.column..).filter(|&at| !is_literal(at)).nth(count as usize - 1).unwrap_or(progress.column);
        (column.unwrap_or_default(), last + 1 - progress.column)
    }

    /// If the current cell's `<{…}` is still to be read, puts it before `closer`.
    pub(super) fn finish_cell_first(&mut self, kind: Closer, closer: Token) -> bool {
        let (mut after, row_end) = self.cell_ends.last_mut().map(std::mem::take).unwrap_or_default();
        after.extend(row_end.filter(|_| kind != Closer::Tab));
        let has_more = !after.is_empty();
        if has_more {
            self.engine.insert(after.into_iter().chain([closer]));
        }
        has_more
    }
}

impl Engine {
    /// The star and the `[length]` after `\\`. Brackets that hold no length are the start of the next row.
    pub fn row_options(&mut self, command: Token) -> Scaled {
        self.eat(Value::other('*'));
        while self.eat(Value::SPACE) {}
        let mut ahead = Vec::new();
        while let Some(token) = self.next_token() {
            ahead.push(token);
            if ahead[0].value != Value::other('[') || token.value == Value::other(']') || ahead.len() > 40 {
                break;
            }
        }
        if let [_, inside @ .., close] = &ahead[..]
            && close.value == Value::other(']')
            && self.looks_like_length(inside)
        {
            return self.value_in(command, inside.to_vec(), |engine| engine.dimension(command));
        }
        self.insert(ahead);
        Scaled(0)
    }

    fn looks_like_length(&self, tokens: &[Token]) -> bool {
        let is_numeric = |token: &&Token| token.value.char().is_some_and(|c| c.is_ascii_digit() || "+-., ".contains(c));
        let mut rest = tokens.iter().skip_while(is_numeric).filter(|token| token.value != Value::SPACE);
        match (rest.next().map(|token| token.value), rest.next().map(|token| token.value)) {
            (Some(one), Some(two)) if one.is(Category::Letter) && two.is(Category::Letter) => {
                tokens.iter().any(|token| token.value.char().is_some_and(|c| c.is_ascii_digit()))
                    && rest.all(|token| token.value.is(Category::Letter))
            }
            (Some(name), None) => match self.meaning_of(name) {
                Meaning::Macro(id) => !self.state.macros.get(id).is_built_in(),
                meaning => matches!(meaning, Meaning::Register(_)),
            },
            (Some(name), _) => matches!(self.meaning_of(name), Meaning::Expression(_)),
            (None, _) => false,
        }
    }
}
