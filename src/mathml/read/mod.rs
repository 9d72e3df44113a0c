//! XML text becomes a tree. Whatever is wrong with the XML is reported and marked, and reading goes on.
//!
//! Whether the elements make sense as MathML is left to [`validate`](super::validate).

mod attributes;
pub(crate) mod entities;
mod references;
mod text;

use std::{borrow::Cow, ops::Range};

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::{MAX_DEPTH, NAMESPACE, NodeId, Tag, Tree, inert};
use crate::source::{Code, Diagnostic, LimitFactor};

const MALFORMED_XML: Code = Code("malformed-xml");
const UNKNOWN_ENTITY: Code = Code("unknown-entity");
const SCRIPT_REMOVED: Code = Code("script-removed");

const MAX_SOURCE_BYTES: usize = 64 << 20;
/// Room for the `merror` and `mtext` that mark a fault at the deepest level.
const DEEPEST: usize = MAX_DEPTH - 2;
const XHTML: &str = "http://www.w3.org/1999/xhtml";
/// The elements of HTML that have no end tag.
const VOID_ELEMENTS: [&str; 9] = ["area", "br", "col", "hr", "img", "input", "source", "track", "wbr"];

/// Reads one `math` element, or the contents of one, into an empty tree.
pub(crate) fn read(source: &str, limit_factor: LimitFactor, tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    let top = Open {
        node: tree.root(),
        name: 0..0,
        bindings: 0,
        in_annotation: false,
        namespace: NAMESPACE.into(),
        is_sound: true,
    };
    let mut reader = Reader {
        tree,
        diagnostics,
        top,
        open: Vec::new(),
        names: String::new(),
        bindings: Vec::new(),
        namespaces: FxHashMap::default(),
        text: String::new(),
        text_span: 0..0,
        skipped_depth: 0,
        declared: FxHashMap::default(),
        expansion: references::Budget::new(limit_factor),
    };
    let most = limit_factor.times(MAX_SOURCE_BYTES);
    if source.len() > most {
        let message = format!("the MathML is larger than {} MiB", most >> 20);
        return reader.fault(Diagnostic::error(Code::LIMIT, message, 0..0).with_hint(LimitFactor::HINT), "…");
    }
    reader.markup(source, None);
    reader.finish(source);
    tree.limit_depth(diagnostics);
}

/// An element whose end tag has not come yet. It joins its parent then, so that joining takes no walk to the root.
struct Open {
    node: NodeId,
    /// Its name as written, in [`Reader::names`].
    name: Range<usize>,
    /// How many namespace bindings were in force outside it.
    bindings: usize,
    in_annotation: bool,
    namespace: Cow<'static, str>,
    /// Whether its tags are free of errors.
    is_sound: bool,
}

struct Reader<'a> {
    tree: &'a mut Tree,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// Stands for the root outside its tags, where fragments are found.
    top: Open,
    open: Vec<Open>,
    names: String,
    /// The prefixes that are bound, and the namespaces of each, innermost last.
    bindings: Vec<String>,
    namespaces: FxHashMap<String, Vec<String>>,
    /// The characters since the last tag.
    text: String,
    text_span: Range<usize>,
    /// How many elements are open inside one that is being left out.
    skipped_depth: usize,
    declared: FxHashMap<String, entities::Declared>,
    expansion: references::Budget,
}

impl Reader<'_> {
    /// Reads the source, or the replacement text of the entity at `reference`.
    fn markup(&mut self, source: &str, reference: Option<&Range<usize>>) {
        let body = source.trim_start_matches('\u{FEFF}');
        let offset = source.len() - body.len();
        let mut xml = quick_xml::Reader::from_str(body);
        let config = xml.config_mut();
        (config.allow_dangling_amp, config.allow_unmatched_ends, config.check_end_names) = (true, true, false);
        loop {
            let start = offset + xml.buffer_position() as usize;
            let event = xml.read_event();
            let span = reference.cloned().unwrap_or(start..offset + xml.buffer_position() as usize);
            match event {
                Ok(Event::Eof) => return,
                Ok(Event::Start(tag)) => self.start(&tag, span, false),
                Ok(Event::Empty(tag)) => self.start(&tag, span, true),
                Ok(Event::End(tag)) => self.end(tag.name().as_ref(), span),
                Ok(_) if self.skipped_depth > 0 => {}
                Ok(Event::Text(text)) => self.raw_text(&text.xml10_content(), span),
                Ok(Event::CData(text)) => self.characters(&text.xml10_content(), span),
                Ok(Event::GeneralRef(name)) => self.reference(&name, span),
                Ok(Event::DocType(doctype)) => self.declared = entities::declarations(&doctype),
                Ok(Event::Comment(_) | Event::Decl(_) | Event::PI(_)) => {}
                Err(error) => {
                    let rest: String = source.get(start..).unwrap_or_default().chars().take(40).collect();
                    let span = reference.cloned().unwrap_or(start..start + rest.len());
                    self.fault(Diagnostic::error(MALFORMED_XML, error.to_string(), span), &rest);
                    if matches!(error, quick_xml::Error::Syntax(_)) {
                        return;
                    }
                }
            }
        }
    }

    fn current(&self) -> &Open {
        self.open.last().unwrap_or(&self.top)
    }

    fn start(&mut self, tag: &BytesStart, span: Range<usize>, is_empty: bool) {
        let name = tag.name();
        let name: &str = name.as_ref();
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        if self.skipped_depth > 0 || self.refuses(local, &span) {
            self.skipped_depth += usize::from(!is_empty);
            return;
        }
        if !attributes::is_name(local) {
            let error = Diagnostic::error(MALFORMED_XML, "this `<` starts no tag", span);
            return self.fault(error.with_hint("write `&lt;` for a less-than sign"), &format!("<{}>", &**tag));
        }
        self.flush_text();
        let bindings = self.bindings.len();
        self.bind_namespaces(tag, &span);
        let in_annotation = self.current().in_annotation;
        // In HTML, and in what was cut out of a larger file, MathML is found without its namespace.
        let namespace = self
            .namespace(prefix)
            .filter(|&namespace| namespace != NAMESPACE && (in_annotation || !matches!(namespace, "" | XHTML)));
        let known = Tag::from_name(local).filter(|_| namespace.is_none());
        let namespace: Cow<str> = namespace.map_or(NAMESPACE.into(), |namespace| namespace.to_owned().into());

        let root = self.tree.root();
        let is_first = self.open.is_empty() && self.tree.first_child(root).is_none() && self.tree.span(root).is_empty();
        let node = match known {
            Some(Tag::Math) if is_first => root,
            Some(tag) => self.tree.element(tag),
            None => self.tree.token(Tag::Foreign, local),
        };
        self.tree.set_span(node, span.clone());
        if namespace != self.current().namespace {
            self.tree.set_named_attribute(node, "xmlns", &namespace);
        }
        let is_sound = self.attributes(node, tag, &span);
        let name_start = self.names.len();
        self.names.push_str(name);
        let in_annotation = in_annotation || known == Some(Tag::AnnotationXml);
        self.open.push(Open { node, name: name_start..self.names.len(), bindings, in_annotation, namespace, is_sound });
        if is_empty {
            self.close(span.end);
        }
    }

    /// Whether an element is left out with all that it holds. Says why, if so.
    fn refuses(&mut self, name: &str, span: &Range<usize>) -> bool {
        if self.open.len() >= DEEPEST {
            let message = format!("elements nest more than {DEEPEST} deep");
            self.fault(Diagnostic::error(Code::LIMIT, message, span.clone()), "…");
            return true;
        }
        let is_active = inert::is_active_element(name);
        if is_active {
            let message = format!("`<{name}>` could run code, and is left out");
            self.diagnostics.push(Diagnostic::warning(SCRIPT_REMOVED, message, span.clone()));
        }
        is_active
    }

    fn end(&mut self, name: &str, span: Range<usize>) {
        if self.skipped_depth > 0 {
            self.skipped_depth -= 1;
            return;
        }
        let Some(depth) = self.open.iter().rposition(|open| self.names[open.name.clone()] == *name) else {
            let error = Diagnostic::error(MALFORMED_XML, format!("`</{name}>` closes no element"), span);
            return self.fault(error, &format!("</{name}>"));
        };
        self.close_unfinished(depth + 1, span.start);
        self.close(span.end);
    }

    /// Closes the elements deeper than `depth`, which lack their end tags.
    fn close_unfinished(&mut self, depth: usize, at: usize) {
        while self.open.len() > depth {
            let (node, name) = (self.current().node, self.names[self.current().name.clone()].to_owned());
            let error = Diagnostic::error(MALFORMED_XML, format!("`<{name}>` is never closed"), self.tree.span(node));
            self.diagnostics.push(error.with_hint(format!("add `</{name}>`")));
            if let Some(open) = self.open.last_mut() {
                open.is_sound = false;
            }
            self.close(at);
        }
    }

    fn close(&mut self, end: usize) {
        self.finish_text();
        let Some(Open { node, name, bindings, is_sound, in_annotation, namespace }) = self.open.pop() else { return };
        if in_annotation && matches!(&*namespace, "" | XHTML | NAMESPACE) {
            self.keep_end_tag(node);
        }
        self.names.truncate(name.start);
        for prefix in self.bindings.drain(bindings..) {
            self.namespaces.get_mut(&prefix).and_then(Vec::pop);
        }
        self.tree.set_span(node, self.tree.span(node).start..end);
        if node != self.tree.root() {
            self.tree.append(self.current().node, node);
        }
        if !is_sound {
            self.tree.wrap(node, Tag::Merror);
        }
    }

    /// In a web page `<p/>` would stay open, and take in all that follows. With an empty text it is written `<p></p>`.
    fn keep_end_tag(&mut self, node: NodeId) {
        let is_empty = self.tree.tag(node) == Tag::Foreign && self.tree.first_child(node).is_none();
        if is_empty && !VOID_ELEMENTS.iter().any(|void| void.eq_ignore_ascii_case(self.tree.text(node))) {
            let nothing = self.tree.token(Tag::Text, "");
            self.tree.append(node, nothing);
        }
    }

    fn finish(&mut self, source: &str) {
        self.close_unfinished(0, source.len());
        self.flush_text();
        let root = self.tree.root();
        if self.tree.span(root).is_empty() && self.tree.first_child(root).is_none() {
            self.fault(Diagnostic::error(MALFORMED_XML, "there is no MathML element", 0..source.len()), "?");
        }
    }

    /// Reports an error, and leaves an `merror` that shows `mark` at the place that reading has reached.
    fn fault(&mut self, error: Diagnostic, mark: &str) {
        self.flush_text();
        let mark = self.tree.error_mark(mark, error.span.clone());
        self.tree.append(self.current().node, mark);
        self.diagnostics.push(error);
    }
}
