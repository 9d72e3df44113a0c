//! Visiting every list of a document, in reading order, to change it.

use super::tree::{Block, BlockKind, Content, Inline, Leaders, PageChange, Pattern, Table};

/// Each list is visited before those inside it.
pub trait Visitor {
    fn blocks(&mut self, blocks: &mut Vec<Block>);
    fn line(&mut self, line: &mut Vec<Inline>);
}

pub fn blocks(list: &mut Vec<Block>, visitor: &mut impl Visitor) {
    visitor.blocks(list);
    for block in list {
        match &mut block.kind {
            BlockKind::Paragraph(text) | BlockKind::Heading { text, .. } => line(&mut text.content, visitor),
            BlockKind::Division { blocks: inner, .. } => blocks(inner, visitor),
            BlockKind::Float(float) => blocks(&mut float.blocks, visitor),
            BlockKind::List(list) => list.items.iter_mut().for_each(|item| {
                line(&mut item.label, visitor);
                blocks(&mut item.blocks, visitor);
            }),
            BlockKind::Table { table: inner, .. } => table(inner, visitor),
            BlockKind::Leaders(inner) => leaders(inner, visitor),
            BlockKind::Contents(entries) => {
                entries
                    .iter_mut()
                    .flat_map(|entry| [&mut entry.number, &mut entry.title])
                    .for_each(|text| line(text, visitor));
            }
            BlockKind::Page(PageChange::Style { style, .. }) => {
                style.head.iter_mut().chain(&mut style.foot).for_each(|text| line(text, visitor));
            }
            BlockKind::Page(PageChange::Marks(marks)) => {
                marks.iter_mut().flatten().for_each(|text| line(text, visitor))
            }
            _ => {}
        }
    }
}

pub fn line(list: &mut Vec<Inline>, visitor: &mut impl Visitor) {
    visitor.line(list);
    for inline in list {
        match inline {
            Inline::Span { content: inner, .. } => line(inner, visitor),
            Inline::Box(boxed) => content(&mut boxed.content, visitor),
            Inline::Table(inner) => table(inner, visitor),
            Inline::Footnote(inner) | Inline::Adjustment { blocks: inner, .. } => blocks(inner, visitor),
            Inline::Leaders(inner) => leaders(inner, visitor),
            Inline::Discretionary(parts) => {
                [&mut parts.unbroken, &mut parts.before, &mut parts.after]
                    .into_iter()
                    .for_each(|part| line(part, visitor));
            }
            _ => {}
        }
    }
}

fn table(table: &mut Table, visitor: &mut impl Visitor) {
    for row in &mut table.rows {
        blocks(&mut row.above, visitor);
        row.cells.iter_mut().for_each(|cell| content(&mut cell.content, visitor));
    }
    table.alignment.iter_mut().for_each(|alignment| blocks(&mut alignment.below, visitor));
}

fn leaders(leaders: &mut Leaders, visitor: &mut impl Visitor) {
    if let Pattern::Box(boxed) = &mut leaders.pattern {
        content(&mut boxed.content, visitor);
    }
}

fn content(content: &mut Content, visitor: &mut impl Visitor) {
    match content {
        Content::Line(inner) => line(inner, visitor),
        Content::Blocks(inner) => blocks(inner, visitor),
    }
}
