//! TeX's own tables: `\halign` and its templates (§768 onwards).

use super::{End, Reader, frames::Kind};
use crate::{
    document::tree::{Align, BlockKind, Cell, Column, Content, Inline, Table},
    tex::{Category, Meaning, Token, Value, codes, formula::Structure},
};

const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Default)]
struct Template {
    before: Vec<Token>,
    after: Vec<Token>,
    /// The `\tabskip` after the column.
    gap: f32,
}

#[derive(Default)]
struct Templates {
    columns: Vec<Template>,
    /// The first of the columns that repeat.
    period_start: Option<usize>,
}

impl Templates {
    fn get(&self, at: usize) -> Option<&Template> {
        self.columns.get(at).or_else(|| {
            let start = self.period_start.filter(|_| at < MAX_COLUMNS)?;
            self.columns.get(start + (at - start).checked_rem(self.columns.len() - start)?)
        })
    }
}

/// A column that holds nothing but a rule is how plain TeX draws one, and it becomes the table's own.
fn take_rule(cell: &mut Cell) {
    let Content::Line(line) = &mut cell.content else { return };
    let is_rule = |inline: &Inline| matches!(inline, Inline::Rule { width, .. } if *width > 0.0 && *width <= 2.0);
    let is_strut = |inline: &Inline| matches!(inline, Inline::Rule { width: 0.0, .. });
    for side in 0..2 {
        let mut visible = (0..line.len()).filter(|&at| !is_strut(&line[at]));
        if let Some(at) = if side == 0 { visible.next() } else { visible.next_back() }.filter(|&at| is_rule(&line[at]))
        {
            line.remove(at);
            cell.rules[side] = 1;
        }
    }
}

impl Reader<'_> {
    pub(super) fn halign(&mut self, token: Token) {
        let is_sized = self.engine.keyword("to") || self.engine.keyword("spread");
        let width = is_sized.then(|| self.read_length(token));
        match self.engine.next_significant() {
            Some((_, Meaning::Character(value))) if value.is(Category::BeginGroup) => {}
            other => {
                other.into_iter().for_each(|(other, _)| self.engine.put_back(other));
                return self.engine.missing_argument(token);
            }
        }
        self.end_paragraph();
        let first_gap = self.skip("tabskip");
        let templates = self.templates(token, first_gap.size);
        let table = Table {
            columns: vec![Column::Natural; templates.columns.len()],
            row_height: self.baseline_skip(),
            ..Table::default()
        };
        let mut table = self.rows(table, token, true, |reader| reader.halign_row(&templates, token));
        let count = table.rows.iter().map(|row| row.cells.iter().map(|cell| cell.span).sum()).max().unwrap_or(0);
        table.columns.resize(count.max(1), Column::Natural);
        let gaps = (0..table.columns.len()).map(|at| templates.get(at).map_or(0.0, |template| template.gap));
        table.gaps = std::iter::once(first_gap.size).chain(gaps).collect();
        table.width = width.filter(|&width| width > 0.0 && first_gap.stretch == 0.0);
        if self.is_horizontal() {
            self.add_inline(Inline::Table(Box::new(table)), token.place);
        } else if self.top().kind == Kind::Stack && self.top().depth > 0 {
            self.add_line(vec![Inline::Table(Box::new(table))], Align::Left, token.place);
        } else {
            let align = if first_gap.stretch > 0.0 { Align::Center } else { Align::Left };
            self.add_block(BlockKind::Table { table, align }, token.place);
        }
    }

    fn templates(&mut self, begin: Token, mut gap: f32) -> Templates {
        let (mut templates, mut template, mut is_after, mut depth) =
            (Templates::default(), Template::default(), false, 0);
        let tabskip = self.engine.meaning_of(crate::tex::Engine::built_in("tabskip", begin).value);
        while let Some(token) = self.engine.next_token() {
            let meaning = self.engine.meaning_of(token.value);
            let is = |category| matches!(meaning, Meaning::Character(value) if value.is(category));
            let ends_row = matches!(meaning, Meaning::Structure(Structure::NewRow { .. } | Structure::EnsureNewRow));
            depth += token.value.nesting();
            if depth < 0 {
                self.engine.put_back(token);
                break;
            } else if depth == 0 && is(Category::Tab) && !is_after && template.before.is_empty() {
                templates.period_start.get_or_insert(templates.columns.len());
            } else if depth == 0 && (is(Category::Tab) || ends_row) {
                templates.columns.push(Template { gap, ..std::mem::take(&mut template) });
                if !std::mem::take(&mut is_after) {
                    self.engine.error(codes::BAD_ARGUMENT, token.place, "this template has no #");
                }
                if ends_row {
                    return templates;
                }
            } else if is(Category::Parameter) {
                is_after = true;
            } else if meaning == tabskip {
                self.engine.optional_equals();
                gap = self.read_glue(token).size;
            } else if self.engine.describe(token.value) == "\\span" {
                self.engine.expand_next();
            } else if is_after {
                template.after.push(token);
            } else if token.value != Value::SPACE || !template.before.is_empty() {
                template.before.push(token);
            }
        }
        self.engine.error(codes::UNCLOSED, begin.place, "the templates of this table do not end with \\cr");
        Templates { columns: vec![Template::default()], period_start: Some(0) }
    }

    fn halign_row(&mut self, templates: &Templates, begin: Token) -> End {
        let mut at = 0;
        loop {
            let mut template = templates.get(at).cloned().unwrap_or_default();
            match self.engine.first_in_cell() {
                Some((_, Meaning::Document(super::OMIT))) => template = Template::default(),
                first => first.into_iter().for_each(|(token, _)| self.engine.put_back(token)),
            }
            let (mut cell, end) = self.cell(false, template.before, template.after, begin, true);
            take_rule(&mut cell);
            cell.span += std::mem::take(&mut self.progress().extra_columns).min(MAX_COLUMNS);
            cell.align = if cell.align == Align::Justify { Align::Left } else { cell.align };
            at += cell.span;
            self.progress().row.cells.push(cell);
            match end {
                End::Tab if templates.get(at).is_some() => {}
                End::Tab => {
                    self.engine.error(
                        codes::MISPLACED,
                        self.engine.last_place(),
                        "this row has more cells than there are templates",
                    );
                    return End::Row { token: begin, has_options: false };
                }
                _ => return end,
            }
        }
    }

    /// `\omit`, where it has no template to drop: after `\span`, or in a table of a formula.
    pub(super) fn omit(&mut self, _: Token) {}

    /// `\span`.
    pub(super) fn span_columns(&mut self, _: Token) {
        self.progress().extra_columns += 1;
    }
}
