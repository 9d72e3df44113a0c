//! TeX's own tables, in which nothing but the glue, the rules and the struts of the author decide (§800 onwards).

use super::{
    Typesetter,
    galley::{Galley, Widths},
    line::{Continuity, glues, natural_width},
    paragraph::Measure,
    pt, rules,
    structure::Kind,
    table::Pending,
};
use crate::{
    document::tree::{Align, Alignment, Block, BlockKind, GlueSetting, Rule, Table},
    font::Pt,
    layout::Frame,
};

impl<'a> Typesetter<'a> {
    pub(super) fn alignment(&mut self, table: &'a Table, alignment: &'a Alignment, galley: &mut Galley<'a>) {
        let rows = self.tagged(Kind::Table, |typesetter| typesetter.pending_cells(table, galley.width()));
        let cells = rows.iter().flatten().map(|cell| (cell.columns.clone(), natural_width(&cell.nodes).into()));
        let (edges, width) = alignment.edges(&alignment.column_widths(cells.collect()));
        let mut rule_width = width;
        let frames: Vec<_> = rows.into_iter().map(|cells| self.aligned_row(cells, &edges, pt(width), galley)).collect();
        if let Some((first, _)) = frames.first() {
            rule_width = (first.width - galley.left).into();
        }
        for (row, (frame, adjustments)) in table.rows.iter().zip(frames) {
            self.between_rows(&row.above, rule_width, galley);
            galley.widest = galley.widest.max(frame.width);
            galley.spaced_line(frame, Some((alignment.baseline_skip, alignment.interline)));
            adjustments.into_iter().for_each(|(blocks, _)| self.blocks(blocks, galley));
        }
        self.between_rows(&alignment.below, rule_width, galley);
    }

    /// A row, and the `\vadjust`s in it.
    fn aligned_row(
        &mut self,
        cells: Vec<Pending<'a>>,
        edges: &[[f64; 2]],
        width: Pt,
        galley: &Galley,
    ) -> (Frame, Vec<(&'a [Block], bool)>) {
        let (mut row, mut running) = (Frame::default(), Vec::new());
        for Pending { columns, nodes, .. } in cells {
            let (left, right) = (pt(edges[columns.start][0]), pt(edges[columns.end - 1][1]));
            let setting = GlueSetting::taking_up(right - left - natural_width(&nodes), glues(&nodes));
            let (frame, rules) = self.pack_without_rules(nodes, setting, &mut Continuity::default());
            running.extend(rules.into_iter().map(|(x, rule)| (left + x, rule)));
            row.place(left, Pt::ZERO, frame);
        }
        rules::draw_running(&mut row, running);
        if galley.widths == Widths::Own {
            row.width = width;
            row.pad(galley.left, Pt::ZERO);
        } else {
            // Columns may be wider than `to` allows.
            row.width = width.max(edges.last().map_or(Pt::ZERO, |last| pt(last[1])));
            row = self.fit(row, Measure { left: galley.left, width: galley.width(), align: Align::Left });
        }
        (row, std::mem::take(&mut self.adjustments))
    }

    /// What `\noalign` holds. Its rules run to the edge of the table.
    fn between_rows(&mut self, blocks: &'a [Block], width: f64, galley: &mut Galley<'a>) {
        for block in blocks {
            match &block.kind {
                BlockKind::Rule(rule) => galley.rule(Rule { width: rule.width.or(Some(width)), ..*rule }),
                _ => self.blocks(std::slice::from_ref(block), galley),
            }
        }
    }
}
