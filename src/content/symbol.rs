//! The symbols of content markup, under their element names and their OpenMath names.

use std::ops::RangeInclusive;

use crate::mathml::{Attr, NodeId, Tag, Tree};

/// How a symbol takes its arguments. `grammar/content.tsv` explains each.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Plain,
    Nary,
    Chain,
    Data,
    Container,
}

pub(super) struct Symbol {
    pub tag: Tag,
    /// The content dictionary and the name in it, as `arith1.plus`.
    pub openmath: &'static str,
    pub arguments: RangeInclusive<usize>,
    pub class: Class,
}

include!(concat!(env!("OUT_DIR"), "/content.rs"));

/// OpenMath symbols that share an element with another.
const VARIANTS: [(&str, Tag); 4] = [
    ("arith1.unary_minus", Tag::Minus),
    ("calculus1.defint", Tag::Int),
    ("linalg1.matrix_selector", Tag::Selector),
    ("multiset1.multiset", Tag::Set),
];

/// Dictionaries that repeat the names of another, for other types of argument.
const TWINS: [(&str, &str); 2] = [("multiset1.", "set1."), ("s_dist1.", "s_data1.")];

pub(super) fn of_tag(tag: Tag) -> Option<&'static Symbol> {
    SYMBOLS.iter().find(|symbol| symbol.tag == tag)
}

/// The element that stands for an OpenMath symbol.
pub(super) fn tag_of(openmath: &str) -> Option<Tag> {
    let twin = TWINS.iter().find_map(|(from, to)| Some(format!("{to}{}", openmath.strip_prefix(from)?)));
    let variant = VARIANTS.iter().find(|variant| variant.0 == openmath).map(|variant| variant.1);
    let name = twin.as_deref().unwrap_or(openmath);
    variant.or_else(|| Some(SYMBOLS.iter().find(|symbol| symbol.openmath == name)?.tag))
}

/// An expression without the `semantics` and `fn` round it, which do not change what it is.
pub(super) fn bare(tree: &Tree, mut node: NodeId) -> NodeId {
    while let (Tag::Semantics | Tag::Fn, Some(inner)) = (tree.tag(node), tree.first_child(node)) {
        node = inner;
    }
    node
}

/// The OpenMath name of a `csymbol`, from `cd` or from a `definitionURL` of the form `…/cd#name`.
pub(super) fn openmath_name(tree: &Tree, node: NodeId) -> Option<String> {
    let node = Some(bare(tree, node)).filter(|&node| tree.tag(node) == Tag::Csymbol)?;
    if let Some(dictionary) = tree.attribute(node, Attr::Cd) {
        return Some(format!("{dictionary}.{}", tree.text(node)));
    }
    let address = tree.attribute(node, Attr::DefinitionURL).filter(|address| address.contains("openmath.org/cd/"))?;
    let (dictionary, name) = address.rsplit('/').next()?.split_once('#')?;
    Some(format!("{}.{name}", dictionary.split('.').next()?))
}

/// The element that an operator is, or that its `csymbol` stands for.
pub(super) fn operator_tag(tree: &Tree, operator: NodeId) -> Tag {
    openmath_name(tree, operator).and_then(|name| tag_of(&name)).unwrap_or(tree.tag(bare(tree, operator)))
}

/// The name under which notations know a symbol: its element's if it has one.
pub(super) fn key(name: &str) -> &str {
    tag_of(name).map_or(name, |tag| tag.name())
}
