//! Boxes, tables and references inside formulas. Each is a private character there until the document is whole, and
//! then becomes MathML.

use crate::{
    document::tree::{Align, Block, BlockKind, Boxed, Content, Document, Inline, SpanKind, Table},
    document::tree::{Scale, Style},
    group::text_variant,
    mathml::variant::Variant,
    mathml::{Attr, NodeId, Tag, Tree, length::Length},
    tex::Look,
};

const FIRST_STAND_IN: u32 = 0xF_0000;
/// A paragraph with more characters than this needs line breaks, which MathML cannot give it.
const LONGEST_LINE: usize = 80;

pub fn stand_in(index: usize) -> Option<char> {
    char::from_u32(FIRST_STAND_IN + u32::from(u16::try_from(index).ok()?))
}

pub fn index_of(character: char) -> Option<usize> {
    u32::from(character).checked_sub(FIRST_STAND_IN).map(|index| index as usize)
}

pub fn is_text(line: &[Inline]) -> bool {
    line.iter().all(|inline| match inline {
        Inline::Span { kind: SpanKind::Superscript | SpanKind::Subscript, .. } => false,
        Inline::Span { content, .. } => is_text(content),
        _ => matches!(inline, Inline::Text { .. } | Inline::Error { .. }),
    })
}

fn any_inline(line: &[Inline], test: &impl Fn(&Inline) -> bool) -> bool {
    let in_content = |content: &Content| match content {
        Content::Line(line) => any_inline(line, test),
        Content::Blocks(blocks) => blocks.iter().any(|block| match &block.kind {
            BlockKind::Paragraph(paragraph) => any_inline(&paragraph.content, test),
            BlockKind::Space { .. } | BlockKind::Break(_) | BlockKind::Rule { .. } => false,
            _ => true,
        }),
    };
    line.iter().any(|inline| match inline {
        Inline::Span { content, .. } => any_inline(content, test),
        Inline::Box(boxed) => test(inline) || in_content(&boxed.content),
        Inline::Table(table) => table.rows.iter().flat_map(|row| &row.cells).any(|cell| in_content(&cell.content)),
        _ => test(inline),
    })
}

pub fn fits_in_formula(line: &[Inline]) -> bool {
    !any_inline(line, &|inline| match inline {
        Inline::Text { text, .. } => text.len() > LONGEST_LINE,
        Inline::Box(boxed) => {
            boxed.rotation != 0.0 && boxed.rotation != 180.0 && has_words(std::slice::from_ref(inline))
        }
        _ => {
            matches!(inline, Inline::Picture(_) | Inline::Diagram(_) | Inline::Placeholder { .. } | Inline::Footnote(_))
        }
    })
}

/// Whether a line is turned, mirrored or distorted, which MathML cannot say.
pub fn is_transformed(line: &[Inline]) -> bool {
    let is_distorted = |scale| !matches!(scale, Scale::By([across, up]) if across == up && up > 0.0);
    any_inline(
        line,
        &|inline| matches!(inline, Inline::Box(boxed) if boxed.rotation != 0.0 || boxed.scale.is_some_and(is_distorted)),
    )
}

pub fn has_words(line: &[Inline]) -> bool {
    any_inline(
        line,
        &|inline| matches!(inline, Inline::Text { text, .. } if text.chars().filter(|c| c.is_alphabetic()).count() > 3),
    )
}

/// Puts the lines in the places of their characters.
pub fn fill(tree: &mut Tree, lines: &[Vec<Inline>], size: f32, document: &Document) {
    let line_of = |character| lines.get(index_of(character)?);
    let nodes: Vec<_> =
        tree.descendants(tree.root()).filter(|&node| tree.text(node).chars().any(|c| line_of(c).is_some())).collect();
    for node in nodes {
        let text = tree.text(node).to_owned();
        match text.parse().ok().and_then(line_of).filter(|_| tree.tag(node) != Tag::Mtext) {
            Some(line) => {
                let new = Lowering { tree, document, size }.line(line);
                tree.replace(node, new);
            }
            None => {
                let part = |character| {
                    line_of(character).map_or_else(|| String::from(character), |line| document.plain_text(line))
                };
                tree.set_text(node, &with_lasting_spaces(&text.chars().map(part).collect::<String>()));
            }
        }
    }
}

/// MathML would trim a space at either end of a token, and fold two into one.
fn with_lasting_spaces(text: &str) -> String {
    let shown = |(at, character): (usize, char)| match character {
        ' ' if at == 0 || at + 1 == text.len() || text[..at].ends_with(' ') => '\u{A0}',
        '\n' | '\t' => '\u{A0}',
        _ => character,
    };
    text.char_indices().map(shown).collect()
}

struct Lowering<'a> {
    tree: &'a mut Tree,
    document: &'a Document,
    size: f32,
}

impl Lowering<'_> {
    fn line(&mut self, line: &[Inline]) -> NodeId {
        let nodes: Vec<_> = line.iter().filter_map(|inline| self.inline(inline)).collect();
        self.row(nodes)
    }

    fn row(&mut self, nodes: Vec<NodeId>) -> NodeId {
        if let [only] = nodes[..] { only } else { self.tree.element_with(Tag::Mrow, nodes) }
    }

    fn sized(&mut self, tag: Tag, sizes: &[(Attr, f32)], child: Option<NodeId>) -> NodeId {
        let node = self.tree.element_with(tag, child);
        for &(name, points) in sizes {
            self.tree.set_length(node, name, Length::Em(points / self.size));
        }
        node
    }

    fn inline(&mut self, inline: &Inline) -> Option<NodeId> {
        Some(match inline {
            Inline::Text { text, style } => self.text(text, *style),
            Inline::Error { text, .. } => self.tree.error_mark(text, 0..0),
            Inline::Formula(formula) => {
                let other = &self.document.formulas[formula.0].tree;
                let nodes = other.children(other.root()).map(|child| self.tree.import(other, child)).collect();
                self.row(nodes)
            }
            Inline::Kern(width) => self.sized(Tag::Mspace, &[(Attr::Width, *width)], None),
            Inline::Glue(glue) | Inline::Leaders { glue, .. } if glue.size != 0.0 => {
                self.sized(Tag::Mspace, &[(Attr::Width, glue.size)], None)
            }
            Inline::Rule { width, height, depth, color } => {
                let node = self.sized(
                    Tag::Mspace,
                    &[(Attr::Width, *width), (Attr::Height, *height), (Attr::Depth, *depth)],
                    None,
                );
                self.tree.format_attribute(node, Attr::Mathbackground, color.unwrap_or_default());
                node
            }
            Inline::Span { kind: kind @ (SpanKind::Superscript | SpanKind::Subscript), content } => {
                let parts = [self.line(&[]), self.line(content)];
                self.tree.element_with(if *kind == SpanKind::Subscript { Tag::Msub } else { Tag::Msup }, parts)
            }
            Inline::Span { content, .. } => self.line(content),
            Inline::Box(boxed) => self.boxed(boxed),
            Inline::Table(table) => self.table(table),
            _ => return None,
        })
    }

    fn text(&mut self, text: &str, Style { family, bold, shape, color, .. }: Style) -> NodeId {
        let node = self.tree.token(Tag::Mtext, &text.replace([' ', '\n', '\t'], "\u{A0}"));
        let variant = text_variant(&Look { family, bold, shape, ..Look::default() });
        if variant != Variant::Normal {
            self.tree.set_attribute(node, Attr::Mathvariant, variant.name());
        }
        if let Some(color) = color {
            self.tree.format_attribute(node, Attr::Mathcolor, color);
        }
        node
    }

    fn content(&mut self, content: &Content) -> NodeId {
        match content {
            Content::Line(line) => self.line(line),
            Content::Blocks(blocks) => self.stack(blocks),
        }
    }

    fn boxed(&mut self, boxed: &Boxed) -> NodeId {
        let mut node = self.content(&boxed.content);
        let width = boxed.width.filter(|_| matches!(boxed.content, Content::Line(_))).map(|width| (Attr::Width, width));
        let sizes: Vec<_> =
            width.into_iter().chain((boxed.raise != 0.0).then_some((Attr::Voffset, boxed.raise))).collect();
        if !sizes.is_empty() {
            node = self.sized(Tag::Mpadded, &sizes, Some(node));
        }
        if let Some(Scale::By([_, factor])) = boxed.scale {
            node = self.tree.element_with(Tag::Mstyle, [node]);
            self.tree.set_length(node, Attr::Mathsize, Length::Factor(factor.abs()));
        }
        if boxed.frame.is_some_and(|frame| frame.thickness > 0.0) {
            node = self.tree.element_with(Tag::Menclose, [node]);
            self.tree.set_attribute(node, Attr::Notation, "box");
        }
        if boxed.is_invisible { self.tree.element_with(Tag::Mphantom, [node]) } else { node }
    }

    fn stack(&mut self, blocks: &[Block]) -> NodeId {
        let mut lines = Vec::new();
        for block in blocks {
            match &block.kind {
                BlockKind::Paragraph(paragraph) => {
                    let parts = paragraph.content.split(|inline| matches!(inline, Inline::LineBreak(_)));
                    lines.extend(parts.map(|part| (self.line(part), paragraph.align)));
                }
                BlockKind::Rule { width, height } => {
                    let rule = Inline::Rule {
                        width: width.unwrap_or(self.size / 2.0),
                        height: *height,
                        depth: 0.0,
                        color: None,
                    };
                    lines.push((self.line(&[rule]), Align::Left));
                }
                _ => {}
            }
        }
        if let [(only, _)] = lines[..] {
            return only;
        }
        let rows: Vec<_> = lines.into_iter().map(|(line, align)| self.cell(line, align, 1)).collect();
        let rows: Vec<_> = rows.into_iter().map(|cell| self.tree.element_with(Tag::Mtr, [cell])).collect();
        let table = self.tree.element_with(Tag::Mtable, rows);
        self.tree.set_attribute(table, Attr::Class, "tight");
        self.tree.set_attribute(table, Attr::Rowspacing, "0");
        table
    }

    fn cell(&mut self, content: NodeId, align: Align, span: usize) -> NodeId {
        let cell = self.tree.element_with(Tag::Mtd, [content]);
        match align {
            Align::Center => {}
            Align::Right => self.tree.set_attribute(cell, Attr::Columnalign, "right"),
            _ => self.tree.set_attribute(cell, Attr::Columnalign, "left"),
        }
        if span > 1 {
            self.tree.format_attribute(cell, Attr::Columnspan, span);
        }
        cell
    }

    fn table(&mut self, table: &Table) -> NodeId {
        let node = self.tree.element(Tag::Mtable);
        for row in &table.rows {
            let element = self.tree.element(Tag::Mtr);
            for cell in &row.cells {
                let content = self.content(&cell.content);
                let cell = self.cell(content, cell.align, cell.span);
                self.tree.append(element, cell);
            }
            self.tree.append(node, element);
        }
        let line = |is_ruled: bool| if is_ruled { "solid" } else { "none" };
        let inner_gaps = table.gaps.get(1..table.gaps.len().saturating_sub(1)).unwrap_or_default();
        let widest = table.rows.iter().max_by_key(|row| row.cells.len()).map_or(&[][..], |row| &row.cells);
        let lists = [
            (
                Attr::Columnspacing,
                inner_gaps.iter().map(|gap| Length::Em(gap / self.size).to_string()).collect::<Vec<_>>(),
            ),
            (
                Attr::Rowlines,
                table.rows.iter().skip(1).map(|row| line(!row.rules_above.is_empty()).to_owned()).collect(),
            ),
            (
                Attr::Columnlines,
                widest.windows(2).map(|pair| line(pair[0].rules[1] + pair[1].rules[0] > 0).to_owned()).collect(),
            ),
        ];
        for (name, values) in lists.iter().filter(|(_, values)| values.iter().any(|value| value != "none")) {
            self.tree.set_attribute(node, *name, &values.join(" "));
        }
        if !table.rules_below.is_empty() && widest.first().is_some_and(|cell| cell.rules[0] > 0) {
            self.tree.set_attribute(node, Attr::Frame, "solid");
        }
        node
    }
}
