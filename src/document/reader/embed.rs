//! Boxes, tables and references inside formulas. Each is a private character there until the document is whole, and
//! then becomes MathML.

use crate::{
    document::tree::{Align, Block, BlockKind, Boxed, Content, Document, Inline, SpanKind, Table},
    document::tree::{Inset, Pattern, Rule, Scale, Step, Style},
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
        _ => matches!(inline, Inline::Text { .. } | Inline::Error { .. } | Inline::ItalicCorrection),
    })
}

fn any_inline(line: &[Inline], test: &impl Fn(&Inline) -> bool) -> bool {
    line.iter().any(|inline| match inline {
        Inline::Span { content, .. } => any_inline(content, test),
        Inline::Box(boxed) => test(inline) || any_in(&boxed.content, test),
        Inline::Table(table) => any_in_table(table, test),
        _ => test(inline),
    })
}

/// A block that MathML has nothing like passes any test.
fn any_in(content: &Content, test: &impl Fn(&Inline) -> bool) -> bool {
    match content {
        Content::Line(line) => any_inline(line, test),
        Content::Blocks(blocks) => blocks.iter().any(|block| match &block.kind {
            BlockKind::Paragraph(paragraph) => any_inline(&paragraph.content, test),
            BlockKind::Table { table, .. } => any_in_table(table, test),
            kind => is_more_than_rule(kind),
        }),
    }
}

fn is_more_than_rule(kind: &BlockKind) -> bool {
    kind.is_shown() && !matches!(kind, BlockKind::Rule(_) | BlockKind::Leaders(_))
}

fn any_in_table(table: &Table, test: &impl Fn(&Inline) -> bool) -> bool {
    let mut between =
        table.rows.iter().map(|row| &row.above).chain(table.alignment.iter().map(|own| &own.below)).flatten();
    between.any(|block| is_more_than_rule(&block.kind))
        || table.rows.iter().flat_map(|row| &row.cells).any(|cell| any_in(&cell.content, test))
}

pub fn fits_in_formula(line: &[Inline]) -> bool {
    !any_inline(line, &|inline| match inline {
        Inline::Text { text, .. } => text.len() > LONGEST_LINE,
        Inline::Literal(literal) => literal.draws(),
        Inline::Box(boxed) if boxed.is_drawing => true,
        Inline::Box(boxed) => {
            boxed.rotation != 0.0 && boxed.rotation != 180.0 && has_words(std::slice::from_ref(inline))
        }
        _ => {
            matches!(inline, Inline::Picture(_) | Inline::Diagram(_) | Inline::Placeholder { .. } | Inline::Footnote(_))
                || matches!(inline, Inline::Adjustment { blocks, .. } if blocks.iter().any(|block| block.kind.is_shown()))
        }
    })
}

/// Which lines are only PostScript, or lie between two such. That is how PSTricks joins nodes and labels the lines, and
/// it has the same effect anywhere in its drawing.
pub fn code_among(lines: &[Vec<Inline>]) -> Vec<bool> {
    let is_code = |at: usize| {
        let is_special =
            |inline: &Inline| matches!(inline, Inline::Literal(own) if matches!(own.steps[..], [Step::PostScript(_)]));
        lines.get(at).is_some_and(|line| line.iter().all(is_special))
    };
    (0..lines.len()).map(|at| is_code(at) || at > 0 && is_code(at - 1) && is_code(at + 1)).collect()
}

/// Whether nothing in a line has to leave it, as a footnote does.
pub fn may_be_inset(line: &[Inline]) -> bool {
    !line.iter().any(|inline| matches!(inline, Inline::Footnote(_) | Inline::Adjustment { .. }))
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

    fn sized(&mut self, tag: Tag, sizes: &[(Attr, f64)], child: Option<NodeId>) -> NodeId {
        let node = self.tree.element_with(tag, child);
        for &(name, points) in sizes {
            self.tree.set_length(node, name, Length::Em(points as f32 / self.size));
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
            Inline::Leaders(leaders) if let (Pattern::Rule(rule), 1.0..) = (&leaders.pattern, leaders.glue.size) => {
                self.rule(Rule { width: Some(leaders.glue.size), ..*rule })
            }
            _ if let Some(glue) = inline.glue().filter(|glue| glue.size != 0.0) => {
                self.sized(Tag::Mspace, &[(Attr::Width, glue.size)], None)
            }
            Inline::Rule(rule) => self.rule(**rule),
            Inline::Discretionary(parts) => self.line(&parts.unbroken),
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

    /// MathML has no rules that run, so those take the sizes of a letter.
    fn rule(&mut self, Rule { width, height, depth, color }: Rule) -> NodeId {
        let em = f64::from(self.size);
        let depth = depth.unwrap_or(if height.is_some() { 0.0 } else { 0.3 * em });
        let sizes = [
            (Attr::Width, width.unwrap_or(em / 2.0)),
            (Attr::Height, height.unwrap_or(0.8 * em)),
            (Attr::Depth, depth),
        ];
        let node = self.sized(Tag::Mspace, &sizes, None);
        self.tree.format_attribute(node, Attr::Mathbackground, color.unwrap_or_default());
        node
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
        if let Some(index) = boxed.inset {
            let node = self.tree.element(Tag::Mspace);
            // It keeps its size in a script.
            for (name, size) in [Attr::Width, Attr::Height, Attr::Depth].into_iter().zip(boxed.assigned) {
                self.tree.set_length(node, name, Length::Points(size.unwrap_or(0.0) as f32));
            }
            self.tree.format_attribute(node, Attr::Class, format_args!("{}{index}", Inset::CLASS));
            // Space alone would be no operand, and would vanish at the end of a line.
            let operand = self.tree.element(Tag::Mi);
            return self.tree.element_with(Tag::Mpadded, [operand, node]);
        }
        let mut node = self.content(&boxed.content);
        let width = if boxed.line().is_some() { boxed.set_width() } else { boxed.assigned[0] };
        let sizes = [width, boxed.assigned[1], boxed.assigned[2], Some(boxed.raise).filter(|&raise| raise != 0.0)];
        let sizes = [Attr::Width, Attr::Height, Attr::Depth, Attr::Voffset].into_iter().zip(sizes);
        let sizes: Vec<_> = sizes.filter_map(|(name, size)| Some((name, size?))).collect();
        if !sizes.is_empty() {
            node = self.sized(Tag::Mpadded, &sizes, Some(node));
        }
        // MathML can say where the content goes only if the box has no width.
        match boxed.line().filter(|_| width == Some(0.0)).and_then(crate::document::tree::alignment_of) {
            Some((Align::Center, _)) => self.tree.set_attribute(node, Attr::Lspace, "-50%"),
            Some((Align::Right, _)) => self.tree.set_attribute(node, Attr::Lspace, "-100%"),
            _ => {}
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
                BlockKind::Rule(rule) if rule.thickness() > 0.0 => lines.push((self.rule(*rule), Align::Left)),
                BlockKind::Table { table, .. } => lines.push((self.table(table), Align::Left)),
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
        if table.is_overlaid() {
            let mut layers: Vec<_> =
                table.rows.iter().flat_map(|row| &row.cells).map(|cell| self.content(&cell.content)).collect();
            let last = layers.pop();
            let layers = layers.into_iter().map(|layer| self.sized(Tag::Mpadded, &[(Attr::Width, 0.0)], Some(layer)));
            let layers = layers.chain(last).collect();
            return self.row(layers);
        }
        let node = self.tree.element(Tag::Mtable);
        for row in &table.rows {
            let element = self.tree.element(Tag::Mtr);
            for cell in &row.cells {
                let content = match cell.content {
                    Content::Line(_) => self.line(cell.inside().0),
                    _ => self.content(&cell.content),
                };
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
            (Attr::Rowlines, table.rows.iter().skip(1).map(|row| line(row.is_ruled_above()).to_owned()).collect()),
            (
                Attr::Columnlines,
                widest
                    .windows(2)
                    .map(|pair| line(pair[0].borders()[1] + pair[1].borders()[0] > 0).to_owned())
                    .collect(),
            ),
        ];
        for (name, values) in lists.iter().filter(|(_, values)| values.iter().any(|value| value != "none")) {
            self.tree.set_attribute(node, *name, &values.join(" "));
        }
        if table.rows.first().is_some_and(|row| row.is_ruled_above())
            && widest.first().is_some_and(|cell| cell.borders()[0] > 0)
        {
            self.tree.set_attribute(node, Attr::Frame, "solid");
        }
        node
    }
}
