//! TeX's own tables: `\halign` and its templates (§768 onwards).

use super::{End, Reader, tables::Progress};
use crate::{
    document::tree::{Align, Alignment, BlockKind, Column, Glue, Inline, Table},
    tex::{Category, Meaning, Place, Token, Value, codes, formula::Structure},
};

const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Default)]
pub struct Template {
    pub before: Vec<Token>,
    pub after: Vec<Token>,
    /// The `\tabskip` after the column.
    pub gap: Glue,
    /// Whether it is the material of `@{…}` in a `tabular`, which takes no `&`.
    pub is_literal: bool,
}

#[derive(Clone, Default)]
pub struct Templates {
    pub columns: Vec<Template>,
    /// The first of the columns that repeat.
    pub period_start: Option<usize>,
}

impl Templates {
    fn get(&self, at: usize) -> Option<&Template> {
        self.columns.get(at).or_else(|| {
            let start = self.period_start.filter(|_| at < MAX_COLUMNS)?;
            self.columns.get(start + (at - start).checked_rem(self.columns.len() - start)?)
        })
    }
}

impl Reader<'_> {
    pub(super) fn halign(&mut self, token: Token) {
        if self.waits_for_par(token) {
            return;
        }
        match self.alignment(token, false) {
            Some(table) if self.is_horizontal() => self.add_inline(Inline::Table(Box::new(table)), token.place),
            Some(table) => self.add_alignment(table, token.place),
            None => {}
        }
    }

    pub(super) fn add_alignment(&mut self, mut table: Table, place: Place) {
        let mut end = super::vertical::loose_end(&mut table);
        let is_centered = table.alignment.as_ref().is_some_and(|alignment| alignment.skips[0].stretch > 0.0);
        if !table.rows.is_empty() || table.alignment.as_ref().is_some_and(|alignment| !alignment.below.is_empty()) {
            self.add_block(
                BlockKind::Table { table, align: if is_centered { Align::Center } else { Align::Left } },
                place,
            );
        }
        self.top().blocks.append(&mut end);
    }

    /// Reads all that follows `\halign` or `\valign`.
    pub(super) fn alignment(&mut self, token: Token, is_transposed: bool) -> Option<Table> {
        let extent = self.read_extent(token);
        match self.engine.next_significant() {
            Some((_, Meaning::Character(value))) if value.is(Category::BeginGroup) => {}
            other => {
                other.into_iter().for_each(|(other, _)| self.engine.put_back(other));
                self.engine.missing_argument(token);
                return None;
            }
        }
        self.begin_group(super::GroupCode::Alignment, token.place);
        let first_gap = self.skip("tabskip");
        let templates = self.templates(token);
        let (baseline_skip, interline) = (self.length("baselineskip"), self.interline());
        let table = Table {
            columns: vec![Column::Natural; templates.columns.len()],
            row_height: self.baseline_skip(),
            alignment: Some(Box::new(Alignment { extent, baseline_skip, interline, ..Alignment::default() })),
            ..Table::default()
        };
        let progress = Progress { table, templates: templates.clone(), is_transposed, ..Progress::default() };
        let mut table = self.rows(progress, token, true, |reader| reader.halign_row(token));
        let count = table.rows.iter().map(|row| row.cells.iter().map(|cell| cell.span).sum()).max().unwrap_or(0);
        table.columns.resize(count.max(1), Column::Natural);
        let gaps =
            (0..table.columns.len()).map(|at| templates.get(at).map_or(Glue::default(), |template| template.gap));
        let skips: Vec<_> = std::iter::once(first_gap).chain(gaps).collect();
        table.gaps = skips
            .iter()
            .map(|skip| skip.size as f32 + if skip.stretch > 0.0 { self.style().size } else { 0.0 })
            .collect();
        table.alignment.as_mut()?.skips = skips;
        Some(table)
    }

    fn templates(&mut self, begin: Token) -> Templates {
        let (mut templates, mut template, mut is_after, mut depth) =
            (Templates::default(), Template::default(), false, 0);
        let tabskip = Meaning::Register(const { crate::tex::Slot::built_in("tabskip") });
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
                templates.columns.push(Template { gap: self.skip("tabskip"), ..std::mem::take(&mut template) });
                if !std::mem::take(&mut is_after) {
                    self.engine.error(codes::BAD_ARGUMENT, token.place, "this template has no #");
                }
                if ends_row {
                    return templates;
                }
            } else if is(Category::Parameter) {
                is_after = true;
            } else if meaning == tabskip {
                self.engine.execute(token, meaning);
            } else if meaning == Meaning::Document(super::SPAN) {
                self.engine.expand_next();
            } else if is_after {
                template.after.push(token);
            } else if meaning != Meaning::Character(Value::SPACE) || !template.before.is_empty() {
                template.before.push(token);
            }
        }
        self.engine.error(codes::UNCLOSED, begin.place, "the templates of this table do not end with \\cr");
        Templates { columns: vec![Template::default()], period_start: Some(0) }
    }

    /// Looks at the start of a cell, and says whether `\omit` stood there.
    pub(super) fn eat_omit(&mut self) -> bool {
        match self.engine.first_in_text_cell() {
            Some((_, Meaning::Document(super::OMIT))) => return true,
            first => first.into_iter().for_each(|(token, _)| self.engine.put_back(token)),
        }
        false
    }

    /// The two parts of the current column's template, unless it is omitted.
    fn current_template(&mut self) -> Option<[Vec<Token>; 2]> {
        if self.eat_omit() {
            return None;
        }
        let progress = self.progress();
        let template = progress.templates.get(progress.column)?;
        Some([template.before.clone(), template.after.clone()])
    }

    /// Moves on to the next column, and says whether there is one.
    fn next_column(&mut self, place: Place) -> bool {
        let Progress { templates, column, .. } = self.progress();
        let next =
            (*column + 1..).map_while(|at| Some((at, templates.get(at)?))).find(|(_, template)| !template.is_literal);
        if let Some((at, _)) = next {
            *column = at;
        } else {
            self.engine.error(codes::MISPLACED, place, "this row has more cells than there are templates");
            return false;
        }
        true
    }

    fn halign_row(&mut self, begin: Token) -> End {
        self.progress().column = 0;
        loop {
            let (template, is_transposed) = (self.current_template(), self.progress().is_transposed);
            let (cell, end) = self.cell(is_transposed, template, begin, true);
            self.progress().row.cells.push(cell);
            match end {
                End::Tab if self.next_column(self.engine.last_place()) => {}
                End::Tab => return End::Row { token: begin, has_options: false },
                _ => return end,
            }
        }
    }

    /// `\omit` anywhere but at the start of a cell of text. A table in a formula has no templates to drop.
    pub(super) fn omit(&mut self, token: Token) {
        if !self.is_in_formula() {
            self.engine.misplaced(token);
        }
    }

    /// `\span`: the cell goes on in the next column, with that column's template.
    pub(super) fn span_columns(&mut self, token: Token) {
        if self.engine.finish_cell_first(token) {
            return;
        }
        if self.is_in_formula() {
            let fault =
                crate::tex::Fault::warning(super::NOT_DRAWN, token.place, "in a formula, \\span does not join columns");
            self.engine.report(fault.with_hint("use \\multicolumn"));
        } else if self.progress().cell_depth.is_none() {
            self.engine.misplaced(token);
        } else if self.next_column(token.place)
            && let Some(template) = self.current_template()
        {
            let outer_groups = self.progress().cell_depth.map_or(0, |depth| depth - 1);
            self.engine.enter_template(template, outer_groups);
        }
    }
}
