//! The tree as XML. It can go straight into a JSON string, so that `batch` escapes each character once.

use std::{fmt, ops::Range};

use super::{
    Attr, NAMESPACE, NodeId, Tag, Tree,
    tree::{Extent, Name, Node},
    write_buffer::{Buffer, Snippet},
};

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
        let mut xml = Vec::new();
        self.write_xml(&mut xml, options);
        String::from_utf8(xml).expect("only whole characters are written")
    }

    /// Appends [`Self::to_xml`] to a buffer of UTF-8.
    pub fn write_xml(&self, out: &mut Vec<u8>, options: &WriteOptions) {
        self.write(out, options, Quoting::Xml);
    }

    /// Appends [`Self::to_xml`] to a buffer of UTF-8 as a JSON string, with its quotes.
    pub fn write_json_string(&self, out: &mut Vec<u8>, options: &WriteOptions) {
        out.push(b'"');
        self.write(out, options, Quoting::Json);
        out.push(b'"');
    }

    fn write(&self, out: &mut Vec<u8>, options: &WriteOptions, quoting: Quoting) {
        let plain_pool = Some(self.pool.as_bytes()).filter(|pool| is_plain(pool)).unwrap_or_default();
        let mut writer = Writer { tree: self, out: Buffer::after(std::mem::take(out)), quoting, plain_pool };
        if options.indent {
            writer.document::<true>()
        } else {
            writer.document::<false>()
        }
        *out = writer.out.into_bytes();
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

/// Whether text has no byte that may have to be escaped. 0xEF starts U+FFFE and U+FFFF, which XML forbids as it does
/// most control characters.
fn is_plain(text: &[u8]) -> bool {
    // With no early exit, this is compiled to vector instructions.
    let needs_care =
        |b: u8| (b < 0x20) | (b == b'<') | (b == b'>') | (b == b'&') | (b == b'"') | (b == b'\\') | (b == 0xEF);
    let is_plain = |bytes: &[u8]| bytes.iter().fold(0, |found, &byte| found | u8::from(needs_care(byte))) == 0;
    match text.last_chunk::<16>() {
        Some(last) => is_plain(last) && text.as_chunks::<16>().0.iter().all(|chunk| is_plain(chunk)),
        None => is_plain(text),
    }
}

static START_TAGS: [Snippet; Tag::NAMES.len()] = Snippet::table("<", Tag::NAMES, "");
static END_TAGS: [Snippet; Tag::NAMES.len()] = Snippet::table("</", Tag::NAMES, ">");
static ATTRIBUTES: [Snippet; Attr::NAMES.len()] = Snippet::table(" ", Attr::NAMES, "=");

/// Nearly all tokens and values are at most this long.
const BLOCK: usize = 8;

struct Writer<'a> {
    tree: &'a Tree,
    out: Buffer,
    quoting: Quoting,
    /// The text of the tree if none of it has to be escaped, and else nothing.
    plain_pool: &'a [u8],
}

impl<'a> Writer<'a> {
    /// Walks by the links between nodes, so that a tree of any depth takes no stack.
    fn document<const INDENT: bool>(&mut self) {
        let tree = self.tree;
        let (mut node, mut depth) = (tree.root(), 0);
        // White space would change mixed content, so nothing is indented below this depth.
        let mut mixed_from = usize::MAX;
        loop {
            let mut record = tree.node(node);
            self.open(node, record);
            if let Some(child) = record.first_child {
                if INDENT && depth < mixed_from && self.is_mixed(node) {
                    mixed_from = depth;
                }
                (node, depth) = (child, depth + 1);
            } else {
                node = loop {
                    if let Some(next) = record.next {
                        break next;
                    }
                    let Some(parent) = record.parent else { return };
                    (record, depth) = (tree.node(parent), depth - 1);
                    if INDENT && depth < mixed_from {
                        self.new_line(depth);
                    } else if depth == mixed_from {
                        mixed_from = usize::MAX;
                    }
                    self.close(record.tag, record.text);
                };
            }
            if INDENT && depth <= mixed_from {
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
    #[inline(always)]
    fn open(&mut self, node: NodeId, record: &Node) {
        let tag = record.tag as usize;
        let (Some(start), Some(end), false) = (START_TAGS.get(tag), END_TAGS.get(tag), node == self.tree.root()) else {
            return self.open_any(node, record);
        };
        let mut start = start;
        if record.first_attribute.is_some() {
            self.out.write(|out| out.snippet(start));
            self.attributes(node);
            start = &Snippet::EMPTY;
        }
        if record.first_child.is_some() {
            self.out.write(|out| {
                out.snippet(start);
                out.all(b">");
            });
        } else if let Some((block, length)) = self.text_block(record.text) {
            self.out.write(|out| {
                out.snippet(start);
                out.all(b">");
                out.put(&block, length);
                out.snippet(end);
            });
        } else {
            self.out.write(|out| out.snippet(start));
            self.finish_leaf(record);
        }
    }

    /// As [`Self::open`], for the root and for what is no element of MathML.
    #[inline(never)]
    fn open_any(&mut self, node: NodeId, record: &Node) {
        match START_TAGS.get(record.tag as usize) {
            Some(start) => self.out.write(|out| out.snippet(start)),
            None if record.tag == Tag::Text => return self.escape(record.text, false),
            None => self.foreign_name("<", record.text, ""),
        }
        if node == self.tree.root() {
            let (quote, quote_length) = self.quote();
            self.out.write(|out| {
                out.all(b" xmlns=");
                out.put(quote, quote_length);
                out.all(const { NAMESPACE.as_bytes().first_chunk::<{ NAMESPACE.len() }>().expect("it is as long") });
                out.put(quote, quote_length);
            });
        }
        self.attributes(node);
        if record.first_child.is_some() { self.out.write(|out| out.all(b">")) } else { self.finish_leaf(record) }
    }

    #[inline(never)]
    fn finish_leaf(&mut self, record: &Node) {
        if record.tag == Tag::Foreign || record.text.range().is_empty() && !record.tag.is_token() {
            return self.out.write(|out| out.all(b"/>"));
        }
        self.out.write(|out| out.all(b">"));
        self.escape(record.text, false);
        self.close(record.tag, record.text);
    }

    #[inline(always)]
    fn close(&mut self, tag: Tag, text: Extent) {
        match END_TAGS.get(tag as usize) {
            Some(end) => self.out.write(|out| out.snippet(end)),
            None => self.foreign_name("</", text, ">"),
        }
    }

    #[cold]
    fn foreign_name(&mut self, before: &str, name: Extent, after: &str) {
        self.out.push(before);
        self.escape(name, true);
        self.out.push(after);
    }

    #[inline(never)]
    fn attributes(&mut self, node: NodeId) {
        let (quote, quote_length) = self.quote();
        for attribute in self.tree.attribute_records(node) {
            match (attribute.name, self.text_block(attribute.value)) {
                (Name::Known(known), Some((block, length))) => {
                    self.out.write(|out| {
                        out.snippet(&ATTRIBUTES[known as usize]);
                        out.put(quote, quote_length);
                        out.put(&block, length);
                        out.put(quote, quote_length);
                    });
                    continue;
                }
                (Name::Known(known), _) => self.out.write(|out| out.snippet(&ATTRIBUTES[known as usize])),
                (Name::Foreign(name), _) => self.foreign_name(" ", name, "="),
            }
            self.out.write(|out| out.put(quote, quote_length));
            self.escape(attribute.value, true);
            self.out.write(|out| out.put(quote, quote_length));
        }
    }

    /// The mark round an attribute's value, as a block and its length.
    fn quote(&self) -> (&'static [u8; 2], u8) {
        if self.quoting == Quoting::Json { (b"\\\"", 2) } else { (b"\" ", 1) }
    }

    fn new_line(&mut self, depth: usize) {
        self.out.push(if self.quoting == Quoting::Json { "\\n" } else { "\n" });
        (0..depth).for_each(|_| self.out.push("  "));
    }

    /// A block that starts with a text, and the length of that, unless the text is empty or long or needs escapes.
    #[inline(always)]
    fn text_block(&self, text: Extent) -> Option<([u8; BLOCK], u8)> {
        let Range { start, end } = text.range();
        let length @ 1..=BLOCK = end - start else { return None };
        let block = u64::from_le_bytes(*self.plain_pool.get(..end)?.last_chunk()?) >> (8 * (BLOCK - length));
        Some((block.to_le_bytes(), length as u8))
    }

    #[inline(never)]
    fn escape(&mut self, text: Extent, in_attribute: bool) {
        let text = self.tree.pooled(text);
        if !self.plain_pool.is_empty() || is_plain(text.as_bytes()) {
            self.out.push(text)
        } else {
            self.escape_each(text, in_attribute)
        }
    }

    #[cold]
    fn escape_each(&mut self, text: &str, in_attribute: bool) {
        let is_json = self.quoting == Quoting::Json;
        for character in text.chars() {
            let mut encoded = [0; 4];
            self.out.push(match character {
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
                _ => character.encode_utf8(&mut encoded),
            });
        }
    }
}
