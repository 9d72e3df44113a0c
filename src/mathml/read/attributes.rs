//! Attributes, and the namespaces that they declare.

use std::ops::Range;

use quick_xml::events::{BytesStart, attributes::AttrError};
use unicode_normalization::char::is_combining_mark;

use super::{MALFORMED_XML, Reader, SCRIPT_REMOVED};
use crate::{
    mathml::{Attr, NodeId, Tag, inert},
    source::{Code, Diagnostic},
};

const MAX_ATTRIBUTES: usize = 200;
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Whether text is an XML name without a colon, of letters and digits.
pub(super) fn is_name(text: &str) -> bool {
    // XML 1.0 (section 2.3) leaves out what Unicode counts in these blocks, such as `²` and `Ⓐ`.
    let is_left_out =
        |character| matches!(character, '\u{80}'..='\u{BF}' | '\u{2190}'..='\u{2BFF}' | '\u{2FF0}'..='\u{3000}');
    let is_part = |character: char| character.is_alphanumeric() || matches!(character, '_' | '-' | '.');
    text.starts_with(|first: char| first.is_alphabetic() && !is_combining_mark(first) || first == '_')
        && text.chars().all(|character| is_part(character) && !is_left_out(character))
}

impl Reader<'_> {
    pub(super) fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.get(prefix)?.last().map(String::as_str)
    }

    pub(super) fn bind_namespaces(&mut self, tag: &BytesStart, span: &Range<usize>) {
        if !tag.attributes_raw().contains("xmlns") {
            return;
        }
        for attribute in tag.html_attributes().take(MAX_ATTRIBUTES).flatten() {
            let name: &str = attribute.key.as_ref();
            if let Some(prefix) = if name == "xmlns" { Some("") } else { name.strip_prefix("xmlns:") } {
                let mut namespace = String::new();
                self.expand_value(&attribute.value, span, &mut namespace);
                self.namespaces.entry(prefix.to_owned()).or_default().push(namespace);
                self.bindings.push(prefix.to_owned());
            }
        }
    }

    /// Copies a tag's attributes to its node. False if one has an error.
    pub(super) fn attributes(&mut self, node: NodeId, tag: &BytesStart, span: &Range<usize>) -> bool {
        let mut is_sound = true;
        let mut value = String::new();
        // HTML's syntax, which allows a value without quotes, since MathML Core is found in it.
        for (index, attribute) in tag.html_attributes().with_checks(true).enumerate() {
            let error = |code, message: String| Diagnostic::error(code, message, span.clone());
            if index == MAX_ATTRIBUTES {
                let message = format!("an element has more than {MAX_ATTRIBUTES} attributes");
                self.diagnostics.push(error(Code::LIMIT, message));
                return false;
            }
            let fault = match attribute {
                Ok(attribute) => {
                    value.clear();
                    is_sound &= self.expand_value(&attribute.value, span, &mut value);
                    self.attribute(node, attribute.key.as_ref(), &value, span).err()
                }
                Err(fault) => Some(match fault {
                    AttrError::Duplicated(..) => "an attribute is given twice".to_owned(),
                    _ => "an attribute should be written `name=\"value\"`".to_owned(),
                }),
            };
            is_sound &= fault.is_none();
            self.diagnostics.extend(fault.map(|message| error(MALFORMED_XML, message)));
        }
        is_sound
    }

    fn attribute(&mut self, node: NodeId, name: &str, value: &str, span: &Range<usize>) -> Result<(), String> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        if !is_name(local) || local != name && !is_name(prefix) {
            return Err(format!("`{name}` is not the name of an attribute"));
        }
        if name == "xmlns" || prefix == "xmlns" {
            return Ok(());
        }
        if inert::is_active_attribute(local, value) {
            let message = format!("`{name}` could run code, and is left out");
            self.diagnostics.push(Diagnostic::warning(SCRIPT_REMOVED, message, span.clone()));
            return Ok(());
        }
        if !matches!(prefix, "" | "xml") {
            let namespace = self.namespace(prefix).or((prefix == "xlink").then_some(XLINK));
            let namespace = namespace.filter(|namespace| !namespace.is_empty()).map(str::to_owned);
            let namespace = namespace.ok_or_else(|| format!("the prefix of `{name}` is not declared"))?;
            if namespace == XLINK && local == "href" && self.tree.tag(node) != Tag::Foreign {
                // MathML 2's link, in the form that browsers follow.
                self.tree.set_attribute(node, Attr::Href, value);
                return Ok(());
            }
            self.tree.set_named_attribute(node, &format!("xmlns:{prefix}"), &namespace);
        }
        self.tree.set_named_attribute(node, name, value);
        Ok(())
    }
}
