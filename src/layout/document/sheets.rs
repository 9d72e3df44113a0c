//! Documents whose pages are boxes, each with paper of its own size.

use super::{Page, Typesetter};
use crate::document::tree::{Block, BlockKind, Inline};

fn sheet(block: &Block) -> Option<&[Inline]> {
    let BlockKind::Paragraph(paragraph) = &block.kind else { return None };
    matches!(&paragraph.content[..], [Inline::Box(boxed)] if boxed.is_sheet).then_some(&paragraph.content)
}

impl Typesetter<'_> {
    /// `None` if the document shows anything but sheets.
    pub(super) fn sheets(&mut self) -> Option<Vec<Page>> {
        let shown = self.document.body.iter().filter(|block| block.kind.is_shown());
        let sheets: Vec<_> = shown.map(sheet).collect::<Option<_>>().filter(|sheets: &Vec<_>| !sheets.is_empty())?;
        let page = |(index, line): (usize, _)| {
            let frame = self
                .tagged(super::Kind::Paragraph, |typesetter| typesetter.natural_line(line, typesetter.column_width));
            Page { paper: Some(frame.rect()), frame, label: (index + 1).to_string() }
        };
        Some(sheets.into_iter().enumerate().map(page).collect())
    }
}
