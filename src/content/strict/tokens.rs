//! Names and numbers, and the annotations that take the place of what strict markup has no syntax for.

use super::Strict;
use crate::{
    content::symbol,
    mathml::{Attr, NodeId, Tag, WriteOptions},
};

const CONSTANTS: [(&str, &str); 5] =
    [("π", "nums1.pi"), ("ⅇ", "nums1.e"), ("ⅈ", "nums1.i"), ("γ", "nums1.gamma"), ("∞", "nums1.infinity")];

/// The values of `type` that the dictionary mathmltypes has a symbol for, less the suffix `_type`.
const TYPES: [&str; 12] = [
    "integer",
    "rational",
    "real",
    "complex",
    "complex_cartesian",
    "complex_polar",
    "constant",
    "fn",
    "vector",
    "list",
    "set",
    "matrix",
];

impl Strict<'_, '_> {
    /// Adds an `annotation-xml` to an expression.
    pub fn annotate(&mut self, strict: NodeId, attributes: &[(Attr, &str)], value: NodeId) -> NodeId {
        let annotation = self.work.tree.element_with(Tag::AnnotationXml, [value]);
        self.attach(strict, attributes, annotation)
    }

    fn attach(&mut self, strict: NodeId, attributes: &[(Attr, &str)], annotation: NodeId) -> NodeId {
        let tree = &mut *self.work.tree;
        attributes.iter().for_each(|&(name, value)| tree.set_attribute(annotation, name, value));
        let semantics = if tree.tag(strict) == Tag::Semantics { strict } else { tree.wrap(strict, Tag::Semantics) };
        tree.append(semantics, annotation);
        semantics
    }

    /// Carries over each attribute of `node` that the choice of `strict` has not already expressed.
    pub fn with_attributes(&mut self, node: NodeId, mut strict: NodeId) -> NodeId {
        let (tree, tag) = (&*self.work.tree, self.tag(node));
        let is_defined = symbol::openmath_name(tree, node).is_some();
        let attributes: Vec<_> =
            tree.attributes(node).map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        for (name, value) in attributes {
            strict = match (Attr::from_name(&name), tag) {
                (Some(name @ (Attr::Id | Attr::Xref)), _) => {
                    self.work.tree.set_attribute(strict, name, &value);
                    // A bound variable is converted once for each lambda, and its id must stay unique.
                    self.work.tree.remove_attribute(node, Attr::Id);
                    continue;
                }
                (Some(Attr::Type), Tag::Ci | Tag::Csymbol) => self.with_type(strict, &value),
                (Some(Attr::Type), Tag::Set) if matches!(value.as_str(), "set" | "normal" | "multiset") => continue,
                (Some(Attr::Type), Tag::Cn | Tag::Tendsto) | (Some(Attr::Base | Attr::Closure | Attr::Cd), _) => {
                    continue;
                }
                (Some(Attr::DefinitionURL | Attr::Encoding), _) if is_defined => continue,
                (None, _) if name.starts_with("xmlns") => continue,
                (None, _) => self.with_foreign_attribute(strict, node, &name, &value),
                (Some(_), _) => {
                    let annotation = self.work.tree.token(Tag::Annotation, &value);
                    self.attach(
                        strict,
                        &[(Attr::Cd, "mathmlattr"), (Attr::Name, &name), (Attr::Encoding, "text/plain")],
                        annotation,
                    )
                }
            };
        }
        strict
    }

    fn with_type(&mut self, strict: NodeId, kind: &str) -> NodeId {
        let name = if kind == "function" { "fn".to_owned() } else { kind.replace('-', "_") };
        let kind = match TYPES.contains(&name.as_str()) {
            true => self.work.csymbol(&format!("mathmltypes.{name}_type")),
            false => self.work.tree.token(Tag::Ci, kind),
        };
        self.annotate(
            strict,
            &[(Attr::Cd, "mathmltypes"), (Attr::Name, "type"), (Attr::Encoding, "MathML-Content")],
            kind,
        )
    }

    fn with_foreign_attribute(&mut self, strict: NodeId, node: NodeId, name: &str, value: &str) -> NodeId {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let binding = self.work.tree.attributes(node).find(|(name, _)| name.strip_prefix("xmlns:") == Some(prefix));
        let namespace = binding.map_or("", |(_, namespace)| namespace).to_owned();
        let parts = [&namespace, prefix, local, value].map(|text| self.work.tree.token(Tag::Cs, text));
        let attribute = self.call("mathmlattr.foreign_attribute", parts);
        self.annotate(
            strict,
            &[(Attr::Cd, "mathmlattr"), (Attr::Name, "foreign"), (Attr::Encoding, "MathML-Content")],
            attribute,
        )
    }

    pub fn name(&mut self, node: NodeId) -> NodeId {
        let children = self.work.children(node);
        let name = match symbol::openmath_name(self.work.tree, node) {
            Some(openmath) if !openmath.ends_with('.') => self.work.csymbol(&openmath),
            _ if children.is_empty() => self.work.tree.token(self.tag(node), &self.work.tree.text_content(node)),
            _ => self.name_for(self.tag(node), &children),
        };
        self.shown_as(name, &children)
    }

    /// A name that is the same for the same markup, and differs for markup that only has the same characters.
    fn name_for(&mut self, tag: Tag, markup: &[NodeId]) -> NodeId {
        let tree = &*self.work.tree;
        let text: String = markup.iter().map(|&node| tree.text_content(node)).collect();
        let letters: String = text.chars().filter(|character| character.is_alphanumeric()).take(16).collect();
        let mut alone = crate::mathml::Tree::new();
        for &node in markup {
            let copy = alone.import(tree, node);
            alone.append(alone.root(), copy);
        }
        let digest = crate::content::digest(&alone.to_xml(&WriteOptions::default()));
        let start = if letters.starts_with(char::is_alphabetic) { "" } else { "_" };
        self.work.tree.token(tag, &format!("{start}{letters}_{digest}"))
    }

    /// Keeps the presentation markup that a token held as its annotation.
    fn shown_as(&mut self, name: NodeId, markup: &[NodeId]) -> NodeId {
        let show = |&node: &NodeId| {
            let copy = self.work.copy(node);
            match self.tag(copy) {
                Tag::Text => self.work.tree.set_tag(copy, Tag::Mi),
                Tag::Mglyph => return self.work.tree.wrap(copy, Tag::Mi),
                _ => {}
            }
            copy
        };
        let shown = match markup.iter().map(show).collect::<Vec<_>>()[..] {
            [] => return name,
            [only] => only,
            ref several => self.work.tree.element_with(Tag::Mrow, several.iter().copied()),
        };
        self.annotate(name, &[(Attr::Encoding, "MathML-Presentation")], shown)
    }

    pub fn typed_number(&mut self, kind: &str, digits: &str) -> NodeId {
        let number = self.work.tree.token(Tag::Cn, digits);
        self.work.tree.set_attribute(number, Attr::Type, kind);
        number
    }

    pub fn number(&mut self, node: NodeId) -> NodeId {
        let attribute = |name| self.work.tree.attribute(node, name).unwrap_or_default().trim().to_owned();
        let (kind, base, children) = (attribute(Attr::Type), attribute(Attr::Base), self.work.children(node));
        let Some(at) = children.iter().position(|&child| self.tag(child) == Tag::Sep) else {
            let text = self.work.tree.text(node).to_owned();
            return if children.is_empty() {
                self.numeral(&text, &kind, &base)
            } else {
                self.number_part(&children, &kind, &base)
            };
        };
        let part_kind = if kind == "rational" { "integer" } else { "" };
        let [first, second] =
            [&children[..at], &children[at + 1..]].map(|part| self.number_part(part, part_kind, &base));
        match kind.as_str() {
            "rational" => self.call("nums1.rational", [first, second]),
            "complex-cartesian" | "complex" => self.call("complex1.complex_cartesian", [first, second]),
            "complex-polar" => self.call("complex1.complex_polar", [first, second]),
            "e-notation" => {
                let radix = self.typed_number("integer", if base.is_empty() { "10" } else { &base });
                self.call("bigfloat1.bigfloat", [first, radix, second])
            }
            _ => {
                let constructor = self.work.tree.token(Tag::Ci, if kind.is_empty() { "number" } else { &kind });
                self.work.apply(constructor, [first, second])
            }
        }
    }

    fn number_part(&mut self, nodes: &[NodeId], kind: &str, base: &str) -> NodeId {
        if nodes.iter().all(|&node| self.tag(node) == Tag::Text) {
            let text: String = nodes.iter().map(|&node| self.work.tree.text(node)).collect();
            return self.numeral(text.trim(), kind, base);
        }
        let name = self.name_for(Tag::Ci, nodes);
        self.shown_as(name, nodes)
    }

    fn numeral(&mut self, text: &str, kind: &str, base: &str) -> NodeId {
        if !matches!(base, "" | "10") {
            let is_integer = kind == "integer" || kind.is_empty() && !text.contains('.');
            let arguments = [self.typed_number("integer", base), self.work.tree.token(Tag::Cs, text)];
            return self.call(if is_integer { "nums1.based_integer" } else { "nums1.based_float" }, arguments);
        }
        if let Some((_, constant)) = CONSTANTS.iter().find(|constant| constant.0 == text) {
            return self.work.csymbol(constant);
        }
        let text = text.replace('−', "-");
        let digits = text.trim_start_matches(['-', '+']);
        let is_integer = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        let is_real =
            digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') && text.parse::<f64>().is_ok();
        match kind {
            "double" | "hexdouble" => self.typed_number(kind, &text),
            _ if !is_real => self.work.tree.token(Tag::Ci, &text),
            "real" => self.typed_number("real", &text),
            _ => self.typed_number(if is_integer { "integer" } else { "real" }, &text),
        }
    }
}
