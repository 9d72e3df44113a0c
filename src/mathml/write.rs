//! The tree as XML. It can go straight into a JSON string, so that `batch` escapes each character once.

use std::fmt;

use super::{NAMESPACE, NodeId, Tag, Tree};

/// How [`Tree::to_xml`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Put each element on a line of its own, indented by its depth.
    pub indent: bool,
}

/// What the markup is written into.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Xml,
    /// The inside of a JSON string.
    Json,
}

impl Tree {
    /// The tree as XML, in the MathML namespace.
    pub fn to_xml(&self, options: &WriteOptions) -> String {
        let mut xml = String::new();
        self.write_xml(&mut xml, options);
        xml
    }

    /// Appends [`Self::to_xml`] to a buffer.
    pub fn write_xml(&self, out: &mut String, options: &WriteOptions) {
        self.write(out, options, Quoting::Xml);
    }

    /// Appends [`Self::to_xml`] to a buffer as a JSON string, with its quotes.
    pub fn write_json_string(&self, out: &mut String, options: &WriteOptions) {
        out.push('"');
        self.write(out, options, Quoting::Json);
        out.push('"');
    }

    fn write(&self, out: &mut String, options: &WriteOptions, quoting: Quoting) {
        Writer { tree: self, out, quoting, indent: options.indent }.document();
    }
}

/// The compact form of [`Tree::to_xml`].
impl fmt::Display for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.to_xml(&WriteOptions::default()))
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// The bytes that may have to be escaped. 0xEF starts U+FFFE and U+FFFF, which XML forbids as it does most control
/// characters.
const NEEDS_CARE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, ..0x20 | b'<' | b'>' | b'&' | b'"' | b'\\' | 0xEF);
        byte += 1;
    }
    table
};

struct Writer<'a> {
    tree: &'a Tree,
    out: &'a mut String,
    quoting: Quoting,
    indent: bool,
}

impl Writer<'_> {
    /// Walks by the links between nodes, so that a tree of any depth takes no stack.
    fn document(&mut self) {
        let tree = self.tree;
        let (mut node, mut depth) = (tree.root(), 0);
        // White space would change mixed content, so nothing is indented below this depth.
        let mut mixed_from = if self.indent { usize::MAX } else { 0 };
        loop {
            self.open(node);
            if let Some(child) = tree.first_child(node) {
                if depth < mixed_from && self.is_mixed(node) {
                    mixed_from = depth;
                }
                (node, depth) = (child, depth + 1);
            } else {
                while tree.next_sibling(node).is_none() {
                    let Some(parent) = tree.parent(node) else { return };
                    (node, depth) = (parent, depth - 1);
                    if depth < mixed_from {
                        self.new_line(depth);
                    } else if self.indent && depth == mixed_from {
                        mixed_from = usize::MAX;
                    }
                    self.close(node);
                }
                node = tree.next_sibling(node).unwrap_or(node);
            }
            if depth <= mixed_from {
                self.new_line(depth);
            }
        }
    }

    fn is_mixed(&self, node: NodeId) -> bool {
        let tag = self.tree.tag(node);
        tag.holds_text()
            || tag == Tag::Foreign
            || self.tree.children(node).any(|child| self.tree.tag(child) == Tag::Text)
    }

    /// The start tag, and all of an element that has no children.
    fn open(&mut self, node: NodeId) {
        let tree = self.tree;
        let tag = tree.tag(node);
        if tag == Tag::Text {
            return self.escape(tree.text(node), false);
        }
        if !tree.has_attributes(node) && self.open_common(node, tag) {
            return;
        }
        self.out.push('<');
        self.name(node);
        if node == tree.root() {
            self.out.push_str(" xmlns=");
            self.quote();
            self.out.push_str(NAMESPACE);
            self.quote();
        }
        for (name, value) in tree.attributes(node) {
            self.attribute(name, value);
        }
        if tree.first_child(node).is_some() {
            self.out.push('>');
        } else if tag == Tag::Foreign || tree.text(node).is_empty() && !tag.is_token() {
            self.out.push_str("/>");
        } else {
            self.out.push('>');
            self.escape(tree.text(node), false);
            self.close(node);
        }
    }

    /// As [`Self::open`], for the elements that most of any formula is made of. Text whose length is known at compile
    /// time is copied without a call.
    fn open_common(&mut self, node: NodeId, tag: Tag) -> bool {
        match (tag, self.tree.first_child(node)) {
            (Tag::Mi, None) => self.token("<mi>", node, "</mi>"),
            (Tag::Mo, None) => self.token("<mo>", node, "</mo>"),
            (Tag::Mn, None) => self.token("<mn>", node, "</mn>"),
            (Tag::Mrow, Some(_)) => self.out.push_str("<mrow>"),
            (Tag::Msub, Some(_)) => self.out.push_str("<msub>"),
            (Tag::Msup, Some(_)) => self.out.push_str("<msup>"),
            _ => return false,
        }
        true
    }

    #[inline(always)]
    fn token(&mut self, start: &str, node: NodeId, end: &str) {
        self.out.push_str(start);
        let text = self.tree.text(node);
        match *text.as_bytes() {
            [byte] if byte.is_ascii() && !NEEDS_CARE[usize::from(byte)] => self.out.push(byte.into()),
            _ => self.escape(text, false),
        }
        self.out.push_str(end);
    }

    fn close(&mut self, node: NodeId) {
        match self.tree.tag(node) {
            Tag::Mrow => self.out.push_str("</mrow>"),
            Tag::Mo => self.out.push_str("</mo>"),
            Tag::Msub => self.out.push_str("</msub>"),
            Tag::Msup => self.out.push_str("</msup>"),
            _ => {
                self.out.push_str("</");
                self.name(node);
                self.out.push('>');
            }
        }
    }

    fn name(&mut self, node: NodeId) {
        match self.tree.tag(node) {
            Tag::Foreign => self.escape(self.tree.text(node), true),
            tag => self.out.push_str(tag.name()),
        }
    }

    fn attribute(&mut self, name: &str, value: &str) {
        self.out.push(' ');
        self.out.push_str(name);
        self.out.push('=');
        self.quote();
        self.escape(value, true);
        self.quote();
    }

    fn quote(&mut self) {
        if self.quoting == Quoting::Json {
            self.out.push('\\');
        }
        self.out.push('"');
    }

    fn new_line(&mut self, depth: usize) {
        self.out.push_str(if self.quoting == Quoting::Json { "\\n" } else { "\n" });
        self.out.extend(std::iter::repeat_n(' ', 2 * depth));
    }

    fn escape(&mut self, text: &str, in_attribute: bool) {
        if text.bytes().any(|byte| NEEDS_CARE[usize::from(byte)]) {
            self.escape_each(text, in_attribute);
        } else {
            self.out.push_str(text);
        }
    }

    #[cold]
    fn escape_each(&mut self, text: &str, in_attribute: bool) {
        let is_json = self.quoting == Quoting::Json;
        for character in text.chars() {
            self.out.push_str(match character {
                '<' => "&lt;",
                '>' => "&gt;",
                '&' => "&amp;",
                '\r' => "&#13;",
                '"' if in_attribute => "&quot;",
                '\n' if in_attribute => "&#10;",
                '\t' if in_attribute => "&#9;",
                '"' if is_json => "\\\"",
                '\\' if is_json => "\\\\",
                '\n' if is_json => "\\n",
                '\t' if is_json => "\\t",
                '\n' => "\n",
                '\t' => "\t",
                ..' ' | '\u{FFFE}' | '\u{FFFF}' => "\u{FFFD}",
                _ => {
                    self.out.push(character);
                    continue;
                }
            });
        }
    }
}
