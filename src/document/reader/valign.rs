//! `\valign`, which is read as `\halign` is, and made into boxes at once.

use super::Reader;
use crate::{
    document::tree::{
        Baseline, Block, BlockKind, Boxed, Content, Extent, Glue, Inline, Paragraph, PreviousDepth, SpaceKind,
    },
    tex::Token,
};

impl Reader<'_> {
    pub(super) fn valign(&mut self, token: Token) {
        if self.waits_for_paragraph(token) {
            return;
        }
        let Some(mut table) = self.alignment(token, true) else { return };
        let Some(alignment) = table.alignment.take() else { return };
        let (room, origin) = (self.exact("hsize"), self.origin(token.place));
        let stack = |content| Boxed { baseline: Baseline::Bottom, max_depth: Some(0.0), ..Boxed::new(content, room) };
        let mut columns = Vec::new();
        for mut column in std::mem::take(&mut table.rows) {
            let rows: Vec<_> = table.placed(&column).map(|(_, rows)| rows).collect();
            let cells: Vec<_> = rows.into_iter().zip(column.cells.drain(..).map(|cell| stack(cell.content))).collect();
            columns.push((column.above, cells));
        }
        let heights =
            columns.iter().flat_map(|(_, cells)| cells).map(|(rows, cell)| (rows.clone(), self.size_of(cell).height));
        let (edges, height) = alignment.edges(&alignment.column_widths(heights.collect()));
        for (before, cells) in columns {
            self.add_between_columns(before, token);
            let width = cells.iter().map(|(_, cell)| self.size_of(cell).width).fold(0.0, f64::max);
            let (mut kinds, mut reached) = (Vec::new(), 0.0);
            for (rows, cell) in cells {
                let (top, bottom) = (edges[rows.start][0], edges[rows.end - 1][1]);
                let cell = Boxed { extent: Extent::To(bottom - top), assigned: [Some(width), None, None], ..cell };
                kinds.extend([
                    BlockKind::Space {
                        glue: Glue::fixed(top - std::mem::replace(&mut reached, bottom)),
                        kind: SpaceKind::Structural,
                    },
                    BlockKind::PreviousDepth(PreviousDepth::Set(None)),
                    BlockKind::Paragraph(Paragraph {
                        content: vec![cell.into()],
                        is_box: true,
                        ..Paragraph::default()
                    }),
                ]);
            }
            let blocks = kinds.into_iter().map(|kind| Block { kind, origin }).collect();
            self.add_box(Boxed { extent: Extent::To(height), ..stack(Content::Blocks(blocks)) }, token.place);
        }
        self.add_between_columns(alignment.below, token);
    }

    /// What `\noalign` held, which was kept as paragraphs.
    fn add_between_columns(&mut self, blocks: Vec<Block>, token: Token) {
        for block in blocks {
            match block.kind {
                BlockKind::Paragraph(line) => {
                    line.content.into_iter().for_each(|inline: Inline| self.add_inline(inline, token.place))
                }
                _ => self.top().blocks.push(block),
            }
        }
    }
}
