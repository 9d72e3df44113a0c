//! LaTeX's `tabular`: its preamble, and the cells that it describes.

use super::{
    End, Reader,
    frames::{GroupCode, Kind},
    halign::{Template, Templates},
    tables::Progress,
};
use crate::{
    document::tree::{Align, Baseline, BlockKind, Cell, Column, Content, Inline, Table},
    tex::{
        Engine, Fault, Meaning, Scaled, Token, Value, codes,
        columns::{self, Line, Preamble},
        formula::Structure,
    },
};

/// The width that marks a column of `tabularx`.
const ELASTIC: Scaled = Scaled(1);

fn align(align: columns::Align) -> Align {
    match align {
        columns::Align::Left => Align::Left,
        columns::Align::Center => Align::Center,
        columns::Align::Right => Align::Right,
    }
}

/// tabularx gives columns unequal widths by `>{\hsize=.5\hsize}`.
fn share(template: &str) -> f32 {
    let factor = template.split("\\hsize").nth(1).and_then(|text| text.trim_matches([' ', '=']).parse().ok());
    factor.filter(|factor| (0.01..100.0).contains(factor)).unwrap_or(1.0)
}

fn count(line: Line) -> u8 {
    match line {
        Line::None => 0,
        Line::Double => 2,
        _ => 1,
    }
}

impl Reader<'_> {
    /// `{width}{position}{preamble}`. A position of `long` lets the table break across pages.
    pub(super) fn tabular(&mut self, token: Token) {
        let width = Some(self.length_argument(token)).filter(|&width| width > 0.0);
        let position = self.engine.text_argument(token);
        let preamble = self.engine.preamble(token, Scaled(self.engine.state.parameter("tabcolsep")));
        let stretch = self.engine.text_of(vec![Engine::built_in("arraystretch", token)]).parse().unwrap_or(1.0_f32);
        let column = |column: &columns::Column| match column.width {
            Some(ELASTIC) => Column::Elastic(share(&self.engine.show(column.before.iter().map(|token| token.value)))),
            Some(width) => Column::Fixed(self.points(width)),
            None => Column::Natural,
        };
        let table = Table {
            columns: preamble.columns.iter().map(column).collect(),
            gaps: preamble.gaps.iter().map(|gap| self.points(gap.space)).collect(),
            width,
            baseline: match position.as_str() {
                "t" => Baseline::Top,
                "b" => Baseline::Bottom,
                _ => Baseline::Center,
            },
            row_height: self.baseline_skip() * stretch.clamp(0.0, 100.0),
            ..Table::default()
        };
        let template = |column: &columns::Column| Template {
            before: column.before.clone(),
            after: column.after.clone(),
            is_literal: column.is_literal,
            ..Template::default()
        };
        self.begin_group(GroupCode::Alignment, token.place);
        let templates = Templates { columns: preamble.columns.iter().map(template).collect(), period_start: None };
        let table = self.rows(Progress { table, templates, ..Progress::default() }, token, false, |reader| {
            reader.tabular_row(&preamble, token)
        });
        if position == "long" && !self.is_horizontal() {
            self.add_block(BlockKind::Table { table, align: Align::Center }, token.place);
        } else {
            self.add_inline(Inline::Table(Box::new(table)), token.place);
        }
    }

    fn tabular_row(&mut self, preamble: &Preamble, begin: Token) -> End {
        let mut at = 0;
        loop {
            let is_bare = self.eat_omit();
            self.literal_cells(preamble, &mut at, begin, is_bare);
            let end =
                if is_bare { self.bare_cell(&mut at, begin) } else { self.tabular_cell(preamble, &mut at, begin) };
            self.literal_cells(preamble, &mut at, begin, is_bare);
            match end {
                End::Tab if at < preamble.columns.len() => {}
                End::Tab => {
                    let fault = Fault::error(
                        codes::MISPLACED,
                        self.engine.last_place(),
                        "this row has more cells than the table has columns",
                    );
                    self.engine.report(fault.with_hint("add a column to the preamble, or end the row with \\\\"));
                    return End::Row { token: begin, has_options: false };
                }
                _ => return end,
            }
        }
    }

    fn literal_cells(&mut self, preamble: &Preamble, at: &mut usize, begin: Token, is_bare: bool) {
        while let Some(column) = preamble.columns.get(*at).filter(|column| column.is_literal) {
            // It belongs to the template of the cell beside it.
            if is_bare {
                self.progress().row.cells.push(Cell { span: 1, row_span: 1, is_bare, ..Cell::default() });
                *at += 1;
                continue;
            }
            let content = Content::Line(self.typeset(Kind::Line, column.before.clone(), begin.place).inlines);
            let rules = [if *at == 0 { count(preamble.gaps[0].line) } else { 0 }, count(preamble.gaps[*at + 1].line)];
            self.progress().row.cells.push(Cell { content, span: 1, row_span: 1, rules, ..Cell::default() });
            *at += 1;
        }
    }

    fn bare_cell(&mut self, at: &mut usize, begin: Token) -> End {
        self.progress().column = *at;
        let (cell, end) = self.cell(false, None, begin, false);
        *at += cell.span;
        self.progress().row.cells.push(cell);
        end
    }

    fn tabular_cell(&mut self, preamble: &Preamble, at: &mut usize, begin: Token) -> End {
        let (mut column, mut span) = (preamble.columns[*at].clone(), 1);
        let mut rules = [if *at == 0 { count(preamble.gaps[0].line) } else { 0 }, count(preamble.gaps[*at + 1].line)];
        match self.engine.first_in_text_cell() {
            Some((token, Meaning::Structure(Structure::Multicolumn))) => {
                let wanted = self.integer_argument(token).max(1) as usize;
                let own = self.engine.preamble(token, Scaled(0));
                let content = self.engine.argument(token);
                self.engine.insert(content.into_iter().chain([Engine::built_in("doc@endcelltext", token)]));
                let spanned = (*at..preamble.columns.len()).filter(|&at| !preamble.columns[at].is_literal).take(wanted);
                span = spanned.last().map_or(1, |last| last + 1 - *at);
                let has_left_rule = self.progress().row.cells.last().is_some_and(|cell| cell.rules[1] > 0);
                rules = [own.gaps.first().filter(|_| !has_left_rule), own.gaps.last()]
                    .map(|gap| gap.map_or(0, |gap| count(gap.line)));
                column = own.columns.into_iter().find(|column| !column.is_literal).unwrap_or_default();
            }
            first => first.into_iter().for_each(|(token, _)| self.engine.put_back(token)),
        }
        self.progress().column = *at + span - 1;
        let (mut before, mut after) = (column.before, column.after);
        // Packages that collect a cell look for these two, which the array package puts round it.
        before.extend((!before.is_empty()).then(|| Engine::built_in("ignorespaces", begin)));
        after.splice(..0, (!after.is_empty()).then(|| Engine::built_in("unskip", begin)));
        if let Some(width) = column.width {
            after.extend((!after.is_empty()).then(|| Engine::built_in("doc@endcelltext", begin)));
            let width = if width == ELASTIC {
                self.scaled(self.length("hsize") / preamble.columns.len() as f32)
            } else {
                width
            };
            let width = format!("{width}pt")
                .chars()
                .map(|character| Value::other(character).at(begin.place))
                .collect::<Vec<_>>();
            before.splice(
                ..0,
                [Engine::built_in("doc@cellwidth", begin)]
                    .into_iter()
                    .chain(width)
                    .chain([Engine::built_in("@relax", begin)]),
            );
        }
        let (cell, end) = self.cell(column.width.is_some(), Some([before, after]), begin, false);
        span += cell.span - 1;
        *at += span;
        let align = if cell.align == Align::Justify { align(column.align) } else { cell.align };
        self.progress().row.cells.push(Cell { align, span, rules, ..cell });
        end
    }
}
