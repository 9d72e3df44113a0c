//! Finding one's way: the contents, and an address for every heading, display and theorem.

use std::fmt::{self, Write};

use rustc_hash::FxHashMap;

use super::{Escaped, Writer};
use crate::document::tree::{AnchorId, Block, BlockKind, Document, Inline, SpanKind};

/// The contents list this many levels.
const DEPTH: i8 = 3;

/// A heading in the contents.
pub struct Entry {
    level: i8,
    /// The index of its page.
    pub chapter: usize,
    anchor: AnchorId,
    markup: String,
}

pub struct Navigation {
    pub entries: Vec<Entry>,
    /// For each anchor, whether it is that of a heading.
    starts_section: Vec<bool>,
    /// The anchor of the heading that comes next.
    section: Option<AnchorId>,
    /// How often each address has been asked for.
    addresses: FxHashMap<String, usize>,
}

impl Navigation {
    pub fn new(document: &Document) -> Self {
        let mut starts_section = vec![false; document.anchors.len()];
        document.outline.iter().for_each(|entry| starts_section[entry.anchor.0] = true);
        Self { entries: Vec::new(), starts_section, section: None, addresses: FxHashMap::default() }
    }

    pub fn pass(&mut self, anchor: AnchorId) {
        if self.starts_section[anchor.0] {
            self.section = Some(anchor);
        }
    }

    /// An address such as `lemma~2.1`. No label has a `~`, and a second use of the same words gets a count.
    fn address(&mut self, kind: &str, number: &str) -> String {
        let is_kept = |character: &char| character.is_ascii_alphanumeric() || *character == '.';
        let kept = |text: &str| text.chars().filter(is_kept).take(24).collect::<String>().to_ascii_lowercase();
        let address = [kept(kind).trim_matches('.'), "~", kept(number).trim_matches('.')].concat();
        let count = self.addresses.entry(address.clone()).or_default();
        *count += 1;
        match *count {
            _ if address.ends_with('~') => format!("{address}n{count}"),
            1 => address,
            _ => format!("{address}~{count}"),
        }
    }
}

/// The contents as lists within lists. `pages` has the address of each page, which is empty for the one at hand.
pub fn contents(entries: &[Entry], document: &Document, pages: &[&str], out: &mut String) {
    let mut open: Vec<i8> = Vec::new();
    for entry in entries {
        while matches!(open[..], [.., outer, _] if outer >= entry.level) {
            open.pop();
            out.push_str("</li></ol>");
        }
        match open.pop_if(|last| *last >= entry.level) {
            Some(_) => out.push_str("</li>\n"),
            None => out.push_str("<ol>\n"),
        }
        open.push(entry.level);
        let anchor = &document.anchors[entry.anchor.0];
        out.extend(["<li><a href=\"", pages[entry.chapter], "#", anchor, "\">", &entry.markup, "</a>"]);
    }
    out.extend(open.iter().map(|_| "</li></ol>"));
}

impl<'a> Writer<'a> {
    /// Enters a heading in the contents, unless it is run in and so has no `line`, and writes its link to itself.
    pub(super) fn mark_heading(&mut self, level: i8, line: Option<&[Inline]>) -> fmt::Result {
        let Some(anchor) = self.navigation.section.take() else { return Ok(()) };
        if let Some(line) = line.filter(|_| level < self.top_level + DEPTH) {
            let mut markup = String::new();
            self.bare_line(line, &mut markup)?;
            if !markup.trim().is_empty() {
                self.navigation.entries.push(Entry { level, chapter: self.chapters.len() - 1, anchor, markup });
            }
        }
        if !self.shows_self_links() {
            return Ok(());
        }
        // It would become part of the heading's name, and the contents serve the keyboard.
        let address = &self.document.anchors[anchor.0];
        write!(self.out, "<a class=\"self\" href=\"#{address}\" aria-hidden=\"true\" tabindex=\"-1\"></a>")
    }

    fn shows_self_links(&self) -> bool {
        self.plan.has_self_links && !self.is_in_link && !self.is_in_drawing
    }

    /// The words and formulas of a line, without its fonts, links and notes.
    fn bare_line(&self, line: &[Inline], out: &mut String) -> fmt::Result {
        for (at, inline) in line.iter().enumerate() {
            match inline {
                Inline::Text { text, .. } | Inline::Error { text, .. } => write!(out, "{}", Escaped(text))?,
                Inline::Formula(formula) => {
                    let mut tree = self.document.formulas[formula.0].tree.clone();
                    let nodes: Vec<_> = tree.descendants(tree.root()).collect();
                    nodes.into_iter().for_each(|node| tree.remove_attribute(node, crate::mathml::Attr::Href));
                    write!(out, "{tree}")?
                }
                Inline::Span { .. } if matches!(line.get(at + 1), Some(Inline::Footnote(_))) => {}
                Inline::Span { content, .. } => self.bare_line(content, out)?,
                Inline::Box(boxed) if let Some(line) = boxed.line() => self.bare_line(line, out)?,
                Inline::Glue(glue) if glue.size > 5.0 => out.push('\u{2002}'),
                Inline::Kern(5.0..) => out.push('\u{2002}'),
                Inline::Glue(_) | Inline::Space(_) | Inline::Kern(1.5..) | Inline::LineBreak(_) => out.push(' '),
                _ => write!(out, "{}", Escaped(&self.document.plain_text(std::slice::from_ref(inline))))?,
            }
        }
        Ok(())
    }

    /// Ends the start tag of a display, which is known by its first number.
    pub(super) fn mark_display(&mut self, numbers: &[String]) -> fmt::Result {
        let address = match numbers.first() {
            Some(number) => self.navigation.address("equation", number),
            None => self.navigation.address("display", ""),
        };
        self.mark(&address, "equation")
    }

    /// Ends the start tag of a theorem, which is known by the first word of its head and by its number.
    pub(super) fn mark_theorem(&mut self, blocks: &[Block]) -> fmt::Result {
        let line = blocks.iter().find_map(|block| match &block.kind {
            BlockKind::Paragraph(paragraph) => Some(&paragraph.content[..]),
            BlockKind::List(list) => Some(&list.items.first()?.label[..]),
            _ => None,
        });
        let line = line.unwrap_or_default();
        let label = line.iter().position(|inline| matches!(inline, Inline::Span { kind: SpanKind::Label, .. }));
        let head = self.document.plain_text(&line[..label.map_or(line.len().min(3), |at| at + 1)]);
        let words = || head.split(' ').take(3);
        let kind = words().find(|word| word.starts_with(|first: char| first.is_ascii_alphabetic()));
        let number = words().find(|word| word.contains(|digit: char| digit.is_ascii_digit()));
        let address = self.navigation.address(kind.unwrap_or("theorem"), number.unwrap_or_default());
        self.mark(&address, "statement")
    }

    fn mark(&mut self, address: &str, what: &str) -> fmt::Result {
        self.out.extend([" id=\"", address, "\">"]);
        if self.shows_self_links() {
            self.out.extend(["<a class=\"self\" href=\"#", address, "\" aria-label=\"Link to this ", what, "\"></a>"]);
        }
        Ok(())
    }
}
