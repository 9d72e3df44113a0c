//! Parts of a document as plain text, for its metadata and its outline.

use super::tree::{BlockKind, Cell, Content, Document, Inline, SpanKind, Table};
use crate::mathml::{NodeId, Tag, Tree};

/// Stands for a line break until the text is tidied.
const BREAK: char = '\r';

fn tidy(text: &str) -> String {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    words.replace(['\u{AD}', '\u{2061}', '\u{2062}', '\u{2063}', '\u{2064}'], "")
}

/// The characters of a formula. Digits and signs in scripts take Unicode's forms, since x2 is not x².
fn write_formula(tree: &Tree, node: NodeId, out: &mut String) {
    const FORMS: [&str; 3] = ["0123456789+−()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"];
    if tree.first_child(node).is_none() || tree.tag(node).is_token() {
        return out.push_str(&tree.text_content(node));
    }
    for (index, child) in tree.children(node).enumerate() {
        let start = out.len();
        write_formula(tree, child, out);
        let forms = match (tree.tag(node), index) {
            (Tag::Msub | Tag::Msubsup, 1) => FORMS[1],
            (Tag::Msup, 1) | (Tag::Msubsup, 2) => FORMS[2],
            _ => continue,
        };
        let small = |character| forms.chars().nth(FORMS[0].chars().position(|plain| plain == character)?);
        if let Some(script) = out[start..].chars().map(small).collect::<Option<String>>() {
            out.replace_range(start.., &script);
        }
    }
}

/// The first cell of each table in a line, however it is boxed.
fn first_cells<'t>(line: &'t [Inline], cells: &mut Vec<&'t Cell>) {
    let first = |table: &'t Table| table.rows.first()?.cells.first();
    for inline in line {
        match inline {
            Inline::Table(table) => cells.extend(first(table)),
            Inline::Box(boxed) => {
                first_cells(boxed.line().unwrap_or_default(), cells);
                cells.extend(boxed.blocks().unwrap_or_default().iter().filter_map(|block| match &block.kind {
                    BlockKind::Table { table, .. } => first(table),
                    _ => None,
                }));
            }
            _ => {}
        }
    }
}

impl Document {
    /// A line without its footnotes and their marks.
    pub fn plain_text(&self, line: &[Inline]) -> String {
        let mut text = String::new();
        self.write_plain(line, &mut text);
        tidy(&text)
    }

    /// The names in a block of authors: what stands before the first line break.
    pub(super) fn first_lines(&self, line: &[Inline]) -> Vec<String> {
        let mut tables = Vec::new();
        first_cells(line, &mut tables);
        let mut names = String::new();
        for cell in tables {
            self.write_content(&cell.content, &mut names);
            names.push(',');
        }
        if names.is_empty() {
            self.write_plain(line, &mut names);
        }
        let names = tidy(names.split(BREAK).next().unwrap_or_default()).replace(" and ", ",").replace(" AND ", ",");
        let names = ["Jr.", "Sr."]
            .iter()
            .fold(names, |names, suffix| names.replace(&format!(", {suffix}"), &format!(" {suffix}")));
        names
            .split(',')
            .map(str::trim)
            .filter(|name| name.chars().any(char::is_alphabetic))
            .map(str::to_owned)
            .collect()
    }

    fn write_plain(&self, line: &[Inline], out: &mut String) {
        for inline in line {
            match inline {
                Inline::Text { text, .. } => out.push_str(text),
                Inline::Formula(formula) => {
                    let tree = &self.formulas[formula.0].tree;
                    write_formula(tree, tree.root(), out);
                }
                Inline::Span { kind: SpanKind::Superscript, .. } => {}
                Inline::Span { content, .. } => self.write_plain(content, out),
                Inline::Box(boxed) => self.write_content(&boxed.content, out),
                Inline::Discretionary(parts) => self.write_plain(&parts.unbroken, out),
                Inline::Glue(_) | Inline::Space(_) => out.push(' '),
                Inline::Kern(width) if *width > 1.5 => out.push(' '),
                Inline::LineBreak(_) => out.push(BREAK),
                _ => {}
            }
        }
    }

    fn write_content(&self, content: &Content, out: &mut String) {
        match content {
            Content::Line(line) => self.write_plain(line, out),
            Content::Blocks(blocks) => blocks.iter().for_each(|block| {
                if let BlockKind::Paragraph(paragraph) = &block.kind {
                    self.write_plain(&paragraph.content, out);
                    out.push(BREAK);
                }
            }),
        }
    }

    /// For a document that does not name its language, the commonest one that is written in its script.
    pub(super) fn guess_language(&self) -> &'static str {
        let paragraphs = self
            .body
            .iter()
            .filter_map(|block| if let BlockKind::Paragraph(text) = &block.kind { Some(text) } else { None });
        let sample: String = paragraphs.take(20).map(|paragraph| self.plain_text(&paragraph.content)).collect();
        let count =
            |script: std::ops::RangeInclusive<char>| sample.chars().filter(|letter| script.contains(letter)).count();
        let counts = [("ru", count('а'..='я')), ("el", count('α'..='ω') / 2), ("en", count('a'..='z'))];
        counts.into_iter().max_by_key(|entry| entry.1).map_or("en", |entry| entry.0)
    }
}
