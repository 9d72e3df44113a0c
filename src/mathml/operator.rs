//! The operator dictionary, and the rules that find an operator's core and form in a tree.

use super::{Attr, NodeId, Tag, Tree};

include!(concat!(env!("OUT_DIR"), "/operators.rs"));

pub const FUNCTION_APPLICATION: &str = "\u{2061}";
pub const INVISIBLE_TIMES: &str = "\u{2062}";
pub const INVISIBLE_COMMA: &str = "\u{2063}";
pub const INVISIBLE_PLUS: &str = "\u{2064}";

/// The priority of every opening and closing fence in the dictionary.
pub const FENCE_PRIORITY: u16 = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Prefix,
    Infix,
    Postfix,
}

impl Form {
    pub fn name(self) -> &'static str {
        ["prefix", "infix", "postfix"][self as usize]
    }
}

/// What the dictionary says of one form of an operator. Spaces are in eighteenths of an em.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub priority: u16,
    pub lspace: u8,
    pub rspace: u8,
    pub stretchy: bool,
    pub symmetric: bool,
    pub largeop: bool,
    pub movablelimits: bool,
    pub breakafter: bool,
}

impl Entry {
    /// The values of an operator that the dictionary lacks (MathML 2.0, section 3.2.5.2). It ranks as `=`.
    pub const UNLISTED: Self = Self {
        priority: 320,
        lspace: 5,
        rspace: 5,
        stretchy: false,
        symmetric: false,
        largeop: false,
        movablelimits: false,
        breakafter: false,
    };
}

/// The dictionary's entries for one operator, by [`Form`].
#[derive(Debug)]
pub struct Operator {
    /// Where a form is not listed, that of the first which is, in the order of MathML 2.0, section 3.2.5.7.2.
    entries: [Entry; 3],
    is_listed: [bool; 3],
}

impl Operator {
    #[inline(always)]
    pub fn of_char(character: char) -> &'static Self {
        let page = PAGE_OF.get(character as usize >> 8).copied().unwrap_or(0);
        &KINDS[usize::from(PAGES[usize::from(page)][character as usize & 0xFF])]
    }

    /// An operator struck through by U+0338 or U+20D2 has the entries of its base, as in MathML Core.
    #[inline(never)]
    pub fn of(text: &str) -> &'static Self {
        if let &[ascii] = text.as_bytes() {
            return Self::of_char(ascii.into());
        }
        let mut characters = text.chars();
        match (characters.next(), characters.next(), characters.next()) {
            (Some(base), None | Some('\u{338}' | '\u{20D2}'), None) => Self::of_char(base),
            _ => &KINDS[LONG.binary_search_by_key(&text, |entry| entry.0).map_or(0, |at| usize::from(LONG[at].1))],
        }
    }

    /// The entries for the text of a token.
    #[inline(always)]
    pub fn of_node(tree: &Tree, node: NodeId) -> &'static Self {
        match tree.node(node).character {
            '\0' => Self::of(tree.text(node)),
            character => Self::of_char(character),
        }
    }

    /// The entry for exactly this form.
    pub fn exactly(&self, form: Form) -> Option<&Entry> {
        self.is_listed[form as usize].then(|| self.defaults(form))
    }

    /// The entry for a form, or else for another.
    pub fn nearest(&self, form: Form) -> Option<&Entry> {
        (self.is_listed != [false; 3]).then(|| self.defaults(form))
    }

    /// The values that apply to an `mo` of this form which sets no attribute.
    pub fn defaults(&self, form: Form) -> &Entry {
        &self.entries[form as usize]
    }
}

/// Whether a node only takes up room (MathML 2.0, section 3.2.7.3). Unlike there, words do not count: in
/// `speed = distance` the `mtext` elements are operands.
pub fn is_space_like(tree: &Tree, node: NodeId) -> bool {
    match tree.tag(node) {
        Tag::Mspace | Tag::Maligngroup | Tag::Malignmark | Tag::Mphantom => true,
        Tag::Mtext => tree.first_child(node).is_none() && tree.text(node).trim().is_empty(),
        Tag::Mrow | Tag::Mstyle | Tag::Mpadded => tree.children(node).all(|child| is_space_like(tree, child)),
        _ => false,
    }
}

/// The `mo` at the core of an embellished operator (MathML 2.0, section 3.2.5.7.1). A fraction is an operand.
pub fn embellished_core(tree: &Tree, node: NodeId) -> Option<NodeId> {
    core_or_space(tree, node).flatten()
}

/// `Some(None)` for what is space-like. Both questions are answered in one descent, as each needs the other.
fn core_or_space(tree: &Tree, node: NodeId) -> Option<Option<NodeId>> {
    match tree.tag(node) {
        Tag::Mo => Some(Some(node)),
        tag if tag.is_scripted() || tag == Tag::Semantics => embellished_core(tree, tree.first_child(node)?).map(Some),
        Tag::Mrow | Tag::Mstyle | Tag::Mpadded => tree.children(node).try_fold(None, |found, child| {
            let core = core_or_space(tree, child)?;
            (found.is_none() || core.is_none()).then_some(found.or(core))
        }),
        _ => is_space_like(tree, node).then_some(None),
    }
}

/// The form of `core`, whose outermost embellishment is argument `index` of the `count` in a row. Space-like
/// nodes are not arguments.
pub fn form_in_row(tree: &Tree, core: NodeId, index: usize, count: usize) -> Form {
    match tree.attribute(core, Attr::Form) {
        Some("prefix") => Form::Prefix,
        Some("postfix") => Form::Postfix,
        Some("infix") => Form::Infix,
        _ => form_by_place(index, count),
    }
}

/// The form that its place alone gives to argument `index` of the `count` in a row.
pub fn form_by_place(index: usize, count: usize) -> Form {
    match index {
        _ if count > 1 && index == 0 => Form::Prefix,
        _ if count > 1 && index == count - 1 => Form::Postfix,
        _ => Form::Infix,
    }
}
