//! The sizes that `\wd`, `\ht` and `\dp` report. They are estimates, since nothing is set before the tree is whole.

use super::Reader;
use crate::document::tree::{Baseline, Block, BlockKind, Boxed, Content, Family, Inline, Style, Table};

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub width: f32,
    pub height: f32,
    pub depth: f32,
    /// How much there is to copy, and how deep it goes.
    pub parts: usize,
    pub nesting: usize,
}

impl Size {
    fn of(width: f32, height: f32, depth: f32) -> Self {
        Self { width, height, depth, parts: 1, nesting: 0 }
    }

    fn beside(self, other: Self) -> Self {
        let (height, depth) = (self.height.max(other.height), self.depth.max(other.depth));
        Self { width: self.width + other.width, height, depth, ..self.with_parts_of(other) }
    }

    fn above(self, other: Self) -> Self {
        let height = self.height + self.depth + other.height;
        Self { width: self.width.max(other.width), height, depth: other.depth, ..self.with_parts_of(other) }
    }

    fn with_parts_of(self, other: Self) -> Self {
        Self { parts: self.parts + other.parts, nesting: self.nesting.max(other.nesting), ..self }
    }

    fn enclosed(self) -> Self {
        Self { parts: self.parts + 1, nesting: self.nesting + 1, ..self }
    }
}

/// Roughly as in Computer Modern, in ems.
fn advance(character: char) -> f32 {
    match character {
        'i' | 'j' | 'l' | 'f' | '.' | ',' | ':' | ';' | '!' | '[' | ']' | '|' | '’' | '‘' => 0.28,
        '(' | ')' | 'r' | 's' | 't' | 'I' | '-' => 0.38,
        'm' | 'M' | 'W' | '—' => 0.9,
        'w' | '+' | '=' | '−' => 0.75,
        '\u{2061}'..='\u{2064}' => 0.0,
        _ if character.is_whitespace() => 0.333,
        _ if character.is_uppercase() => 0.72,
        _ => 0.5,
    }
}

fn text_size(text: &str, style: Style) -> Size {
    let ems: f32 =
        text.chars().map(|character| if style.family == Family::Mono { 0.525 } else { advance(character) }).sum();
    let depth = if text.contains(['g', 'j', 'p', 'q', 'y', '(', '[', '/', ',']) { 0.2 } else { 0.0 };
    let size = Size::of(ems * style.size * if style.bold { 1.13 } else { 1.0 }, 0.69 * style.size, depth * style.size);
    Size { parts: 1 + text.len() / 16, ..size }
}

impl Reader<'_> {
    pub(super) fn measure(&self, boxed: &Boxed) -> Size {
        let mut size = self.content_size(&boxed.content).enclosed();
        size.width = boxed.width.unwrap_or(size.width);
        if matches!(boxed.content, Content::Blocks(_)) {
            let total = boxed.height.unwrap_or(size.height + size.depth);
            size.height = match boxed.baseline {
                Baseline::Top => total.min(self.style().size * 0.69),
                Baseline::Center => total / 2.0,
                Baseline::Bottom => total - size.depth,
            };
            size.depth = total - size.height;
        }
        let [across, up] = boxed.scale.map_or([1.0; 2], |scale| scale.factors([size.width, size.height]).map(f32::abs));
        let border = boxed.frame.map_or(0.0, |frame| frame.thickness + frame.padding);
        Size {
            width: size.width * across + 2.0 * border,
            height: size.height * up + border + boxed.raise,
            depth: size.depth * up + border - boxed.raise,
            ..size
        }
    }

    fn content_size(&self, content: &Content) -> Size {
        match content {
            Content::Line(line) => self.line_size(line),
            Content::Blocks(blocks) => self.stack_size(blocks),
        }
    }

    fn line_size(&self, line: &[Inline]) -> Size {
        line.iter().map(|inline| self.inline_size(inline)).fold(Size::default(), Size::beside)
    }

    fn inline_size(&self, inline: &Inline) -> Size {
        match inline {
            Inline::Text { text, style } | Inline::Error { text, style } => text_size(text, *style),
            Inline::Formula(id) => {
                let formula = &self.built().document.formulas[id.0];
                text_size(
                    &formula.tree.text_content(formula.tree.root()),
                    Style { size: formula.size, ..Style::default() },
                )
            }
            Inline::Glue(glue) | Inline::Leaders { glue, .. } => Size::of(glue.size, 0.0, 0.0),
            Inline::Kern(width) => Size::of(*width, 0.0, 0.0),
            Inline::Rule { width, height, depth, .. } => Size::of(*width, *height, *depth),
            Inline::Span { content, .. } => self.line_size(content).enclosed(),
            Inline::Box(boxed) => self.measure(boxed),
            Inline::Table(table) => self.table_size(table),
            Inline::Picture(picture) => Size::of(picture.width, picture.height, 0.0),
            Inline::Placeholder { width, height, .. } => Size::of(*width, *height, 0.0),
            Inline::Footnote(blocks) => Size::default().with_parts_of(self.stack_size(blocks)).enclosed(),
            _ => Size::of(0.0, 0.0, 0.0),
        }
    }

    fn table_size(&self, table: &Table) -> Size {
        let rows = table.rows.iter().map(|row| {
            let cells = row.cells.iter().map(|cell| self.content_size(&cell.content).enclosed());
            cells.fold(Size::of(table.gaps.iter().sum(), table.row_height, 0.0), Size::beside)
        });
        rows.fold(Size::default(), Size::above)
    }

    fn stack_size(&self, blocks: &[Block]) -> Size {
        let size = |block: &Block| match &block.kind {
            BlockKind::Paragraph(paragraph) | BlockKind::Heading { text: paragraph, .. } => {
                let line = self.line_size(&paragraph.content);
                let more_lines = (line.width / self.length("hsize").max(1.0)).floor();
                Size { height: line.height + more_lines * paragraph.baseline_skip, ..line }
            }
            BlockKind::Division { blocks, .. } => self.stack_size(blocks).enclosed(),
            BlockKind::Float(float) => self.stack_size(&float.blocks).enclosed(),
            BlockKind::List(list) => {
                let items = list
                    .items
                    .iter()
                    .map(|item| self.stack_size(&item.blocks).with_parts_of(self.line_size(&item.label)));
                items.fold(Size::default(), Size::above).enclosed()
            }
            BlockKind::Table { table, .. } => self.table_size(table),
            BlockKind::Display(display) => self.inline_size(&Inline::Formula(display.formula)),
            BlockKind::Verbatim { lines, baseline_skip, .. } => {
                Size { parts: lines.len(), ..Size::of(0.0, lines.len() as f32 * baseline_skip, 0.0) }
            }
            BlockKind::Space { glue, .. } => Size::of(0.0, glue.size, 0.0),
            BlockKind::Rule { width, height } => Size::of(width.unwrap_or(0.0), *height, 0.0),
            _ => Size::of(0.0, 0.0, 0.0),
        };
        blocks.iter().map(size).fold(Size::default(), Size::above)
    }
}
