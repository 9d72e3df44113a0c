//! The rows and cells that `tabular` and `\halign` share, and what stands between rows.

use super::{
    End, Reader,
    boxes::take_alignment,
    frames::{GroupCode, Kind, trim_end},
    halign::Templates,
};
use crate::{
    document::tree::{Align, Block, BlockKind, Cell, Content, Paragraph, Row, Table, TableRule, alignment_of},
    mathml::color::Color,
    tex::{self, Fault, Meaning, Mode, Scaled, Token, codes, formula::Structure},
};

/// A table that is being read.
#[derive(Clone, Default)]
pub struct Progress {
    pub table: Table,
    pub row: Row,
    /// The number of groups with that of the open cell.
    pub cell_depth: Option<usize>,
    /// The rows that the open cell spans. A negative number counts upwards.
    pub row_span: isize,
    pub templates: Templates,
    /// The last column of the open cell, which `\span` moves on.
    pub column: usize,
    /// Whether it is a `\valign`, whose cells are vertical lists.
    pub is_transposed: bool,
    pub row_color: Option<Color>,
    pub cell_color: Option<Color>,
    pub column_color: Option<Color>,
    /// The rows of a long table that belong at its end.
    pub foot: Vec<Row>,
}

/// The parts of a long table that `\endhead` and its kin end.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Head,
    Foot,
}

impl Progress {
    /// The cell that lies so many rows above the next one, if it is empty.
    fn empty_cell_above(&mut self, rows: usize) -> Option<&mut Cell> {
        let (mut before, row) = (
            self.row.cells.iter().map(|cell| cell.span as isize).sum::<isize>(),
            self.table.rows.len().checked_sub(rows)?,
        );
        let cell = self.table.rows[row].cells.iter_mut().find(|cell| {
            before -= cell.span as isize;
            before < 0
        });
        cell.filter(|cell| {
            matches!(&cell.content, Content::Line(line) if line.is_empty())
                || matches!(&cell.content, Content::Blocks(blocks) if blocks.is_empty())
        })
    }
}

/// What a colour is given to. That of a cell covers that of its row, and that covers the column's.
#[derive(Clone, Copy)]
pub enum Area {
    Cell,
    Row,
    Column,
}

impl Reader<'_> {
    pub(super) fn progress(&mut self) -> &mut Progress {
        if self.work().tables.is_empty() {
            // A command for tables stands outside one, and has nothing to change.
            self.work().tables.push(Progress::default());
        }
        self.work().tables.last_mut().expect("it is not empty")
    }

    /// Decides what `&`, `\\`, `\cr` or the end of a table does here.
    pub(super) fn cell_closer(&mut self, token: Token, end: End, own: Option<usize>) -> Option<End> {
        let depth = self.engine.state.groups.len();
        let cell = self.work().tables.last().and_then(|table| table.cell_depth);
        let is_in_cell = cell.is_some() && cell == own;
        let is_in_paragraphs =
            !is_in_cell && own.and_then(|own| self.frame_of(own)).is_none_or(|frame| !frame.is_horizontal());
        if let End::Row { has_options: true, .. } = end
            && cell != Some(depth)
            && (is_in_paragraphs || !self.engine.is_in_template())
        {
            self.new_line(token);
            return None;
        }
        match end {
            _ if self.engine.finish_cell_first(token) => {}
            _ if is_in_cell => return Some(end),
            End::Table if cell.is_some() => {
                self.engine.put_back(token);
                return Some(End::Cut);
            }
            End::Row { .. } => self.line_break(token, 0.0),
            End::Tab => {
                let fault = Fault::error(codes::MISPLACED, token.place, "& stands outside a table");
                self.engine.report(fault.with_hint("write \\& for the sign"));
            }
            _ => self.engine.misplaced(token),
        }
        None
    }

    /// Reads rows with `row`, and what stands between them, up to the end of the table and of its group.
    pub(super) fn rows(
        &mut self,
        progress: Progress,
        begin: Token,
        is_closed_by_brace: bool,
        row: impl Fn(&mut Self) -> End,
    ) -> Table {
        let (depth, outer_template) =
            (self.engine.state.groups.len() - 1, self.engine.replace_cell(Default::default()));
        let mode = std::mem::replace(&mut self.engine.mode, Mode::InnerVertical);
        let outer = self.work().tables.len();
        self.work().tables.push(progress);
        self.engine.insert_register("everycr", begin.place);
        while let Some((token, meaning)) = self.engine.first_in_text_cell() {
            match meaning {
                Meaning::Structure(Structure::EndTable) => break,
                Meaning::Character(value) if is_closed_by_brace && value.is(tex::Category::EndGroup) => break,
                Meaning::Structure(Structure::EnsureNewRow | Structure::Paragraph) => {}
                Meaning::Structure(Structure::Rule(_)) => self.add_rule(None, self.length("arrayrulewidth"), 0.0),
                Meaning::Structure(Structure::PartialRule) => {
                    let columns = self.column_range(token);
                    self.add_rule(columns, self.length("arrayrulewidth"), 0.0);
                }
                Meaning::Structure(Structure::NoAlign) => self.between_rows(token),
                _ => {
                    self.engine.put_back(token);
                    let end = row(self);
                    let space = match end {
                        End::Row { token, has_options: true } => self.engine.row_options(token),
                        _ => Scaled(0),
                    };
                    self.end_row(self.points(space));
                    if !matches!(end, End::Row { .. }) {
                        break;
                    }
                    self.engine.insert_register("everycr", begin.place);
                }
            }
        }
        self.engine.unwind(depth);
        self.engine.mode = mode;
        self.engine.replace_cell(outer_template);
        let Progress { mut table, row, mut foot, .. } = self.work().tables.drain(outer..).next().unwrap_or_default();
        table.rules_below = row.rules_above;
        if let Some(alignment) = &mut table.alignment {
            alignment.below = row.above;
        }
        table.rows.append(&mut foot);
        table
    }

    fn end_row(&mut self, space_below: f32) {
        let progress = self.progress();
        let space_below = space_below + progress.row.space_below;
        progress.table.rows.push(Row { space_below, ..std::mem::take(&mut progress.row) });
        progress.row_color = None;
    }

    pub(super) fn add_rule(&mut self, columns: Option<std::ops::Range<usize>>, thickness: f32, padding: f32) {
        self.progress().row.rules_above.push(TableRule { columns, thickness, padding });
    }

    /// `{2-3}`, or `{}` for all columns.
    fn column_range(&mut self, token: Token) -> Option<std::ops::Range<usize>> {
        let text = self.engine.text_argument(token);
        let number = |text: &str| text.trim().parse::<usize>().ok().filter(|&number| number > 0);
        let range = text.split_once('-').and_then(|(from, to)| Some(number(from)? - 1..number(to)?));
        if range.is_none() && !text.is_empty() {
            self.engine.error(codes::BAD_ARGUMENT, token.place, "a rule needs two columns, as in {2-3}");
        }
        let count = self.progress().table.columns.len();
        range.map(|range| range.start.min(count - 1)..range.end.clamp(range.start.min(count - 1) + 1, count))
    }

    /// `{columns}{thickness}{padding}`, inside `\noalign`.
    pub(super) fn table_rule(&mut self, token: Token) {
        if self.progress().table.columns.is_empty() {
            return self.engine.misplaced(token);
        }
        let (columns, thickness, padding) =
            (self.column_range(token), self.length_argument(token), self.length_argument(token));
        self.add_rule(columns, thickness, padding);
    }

    /// `\noalign`. In a `tabular`, rules and space are the table's own, and anything else is a row across all columns.
    fn between_rows(&mut self, token: Token) {
        let kind = if self.progress().is_transposed { Kind::Line } else { Kind::Stack };
        let super::Frame { mut blocks, inlines, .. } = self.braced_in(GroupCode::BetweenRows, kind, token, |_| {});
        self.top()
            .blocks
            .extend(blocks.extract_if(.., |block| matches!(block.kind, BlockKind::Anchor(_) | BlockKind::Page(_))));
        if !inlines.is_empty() {
            let kind = BlockKind::Paragraph(Paragraph { content: inlines, ..Paragraph::default() });
            blocks.push(crate::document::tree::Block { kind, origin: self.origin(token.place) });
        }
        if self.progress().table.alignment.is_some() {
            return self.progress().row.above.append(&mut blocks);
        }
        let mut others = Vec::new();
        for block in blocks {
            match block.kind {
                BlockKind::Rule(rule) if rule.thickness() <= 0.0 || rule.width == Some(0.0) => {}
                BlockKind::Rule(rule) => self.add_rule(None, rule.thickness() as f32, 0.0),
                BlockKind::Space { glue, .. } => {
                    if let Some(row) = self.progress().table.rows.last_mut() {
                        row.space_below += glue.size as f32;
                    }
                }
                _ if !block.kind.is_shown() => {}
                _ => others.push(block),
            }
        }
        if !others.is_empty() {
            let span = self.progress().table.columns.len().max(1);
            let cell =
                Cell { content: Content::Blocks(others), span, row_span: 1, align: Align::Left, ..Cell::default() };
            self.progress().row.cells.push(cell);
            self.end_row(0.0);
        }
    }

    /// `\endfirsthead` and its kin. The first head and the last foot are the ones that are kept.
    pub(super) fn end_part(&mut self, _: Token, part: Part) {
        let progress = self.progress();
        let table = &mut progress.table;
        match part {
            Part::Head if table.head_rows == 0 => table.head_rows = table.rows.len(),
            Part::Head => table.rows.truncate(table.head_rows),
            Part::Foot => progress.foot = table.rows.split_off(table.head_rows),
        }
        progress.row.rules_above.truncate(1);
    }

    /// `{rows}`.
    pub(super) fn span_rows(&mut self, token: Token) {
        self.progress().row_span = self.engine.text_argument(token).parse().unwrap_or(1);
    }

    pub(super) fn background(&mut self, token: Token, area: Area) {
        let color = self.engine.color(token);
        let progress = self.progress();
        *match area {
            Area::Cell => &mut progress.cell_color,
            Area::Row => &mut progress.row_color,
            Area::Column => &mut progress.column_color,
        } = color;
    }

    /// Reads a cell between the two parts of its template. It is `Justify` unless its own glue aligns it.
    pub(super) fn cell(
        &mut self,
        has_paragraphs: bool,
        template: Option<[Vec<Token>; 2]>,
        begin: Token,
        is_closed_by_brace: bool,
    ) -> (Cell, End) {
        let (is_bare, first_column) = (template.is_none(), self.progress().column);
        self.engine.enter_template(template.unwrap_or_default(), self.engine.state.groups.len());
        self.progress().cell_depth = Some(self.engine.state.groups.len() + 1);
        let (mut frame, end) = self.nested_in(
            GroupCode::Alignment,
            if has_paragraphs { Kind::Stack } else { Kind::Line },
            begin.place,
            is_closed_by_brace,
        );
        self.engine.replace_cell(Default::default());
        // LaTeX's templates have a group of their own, so what follows it, as the end of a colour, is still in the cell.
        if frame.after_group > 0 && !is_bare && self.progress().table.alignment.is_none() {
            let tokens = (0..frame.after_group).filter_map(|_| self.engine.next_token()).collect();
            let mut more = self.typeset(frame.kind.clone(), tokens, begin.place);
            frame.inlines.append(&mut more.inlines);
            frame.blocks.append(&mut more.blocks);
        }
        let (content, align) = if has_paragraphs {
            (Content::Blocks(frame.blocks), None)
        } else {
            // A `\vspace` in a cell goes below its row.
            let spaces = frame.blocks.extract_if(.., |block| matches!(block.kind, BlockKind::Space { .. }));
            let size =
                |block: Block| if let BlockKind::Space { glue, .. } = block.kind { glue.size as f32 } else { 0.0 };
            self.progress().row.space_below += spaces.map(size).sum::<f32>();
            let mut line = self.line_of(frame);
            let mut align = None;
            if !is_bare && self.progress().table.alignment.is_none() {
                align = take_alignment(&mut line);
                trim_end(&mut line);
            }
            (Content::Line(line), align)
        };
        let progress = self.progress();
        progress.cell_depth = None;
        let (rows, background) = (
            std::mem::take(&mut progress.row_span),
            progress.cell_color.take().or(progress.row_color).or(progress.column_color.take()),
        );
        let mut cell = Cell {
            content,
            align: align.unwrap_or_default(),
            span: 1 + progress.column.saturating_sub(first_column),
            row_span: rows.max(1) as usize,
            rules: [0; 2],
            background,
            is_bare,
        };
        if is_bare || progress.table.alignment.is_some() {
            cell.align = alignment_of(cell.inside().0).map_or(Align::Left, |(align, _)| align);
        }
        if rows < -1
            && let Some(top) = progress.empty_cell_above(rows.unsigned_abs() - 1)
        {
            std::mem::swap(&mut top.content, &mut cell.content);
            top.row_span = rows.unsigned_abs();
        }
        (cell, end)
    }
}
