//! The tree itself: nodes, attributes and text in three flat arrays, so that building one allocates almost nothing.

use std::{fmt, fmt::Write, num::NonZeroU32, ops::Range};

use super::{Attr, Tag, length::Length};

/// A node of one [`Tree`]. It stays valid through every edit, and means nothing in another tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    /// A dense index, below [`Tree::node_count`], for side tables.
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The start of every pool, so that the writer can read a block of fixed size that ends where any text does.
const POOL_MARGIN: &str = "                ";

/// A range of the tree's text pool, or of the source.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone)]
pub(super) struct Node {
    pub tag: Tag,
    pub parent: Option<NodeId>,
    pub first_child: Option<NodeId>,
    last_child: Option<NodeId>,
    previous: Option<NodeId>,
    pub next: Option<NodeId>,
    pub first_attribute: Option<NonZeroU32>,
    pub text: Extent,
    span: Extent,
    /// All of `text`, if the node was made of one character and still has it. Else `\0`.
    pub character: char,
}

#[derive(Clone, Copy)]
pub(super) enum Name {
    Known(Attr),
    Foreign(Extent),
}

#[derive(Clone)]
pub(super) struct Attribute {
    pub name: Name,
    pub value: Extent,
    next: Option<NonZeroU32>,
}

/// One `math` element and all that it holds.
///
/// An element that holds only characters keeps them as its [`text`](Self::text). Where characters and elements mix,
/// the characters are children with the tag [`Tag::Text`].
///
/// ```
/// use mathpress::mathml::{Attr, Tag, Tree};
///
/// let mut tree = Tree::new();
/// let x = tree.token(Tag::Mi, "x");
/// let root = tree.element_with(Tag::Msqrt, [x]);
/// tree.append(tree.root(), root);
/// tree.set_attribute(x, Attr::Mathcolor, "red");
/// assert!(tree.to_string().contains(r#"<msqrt><mi mathcolor="red">x</mi></msqrt>"#));
/// ```
#[derive(Clone)]
pub struct Tree {
    nodes: Vec<Node>,
    attributes: Vec<Attribute>,
    pub(super) pool: String,
}

impl Default for Tree {
    fn default() -> Self {
        Self::new()
    }
}

impl Tree {
    /// An empty `math` element.
    pub fn new() -> Self {
        let mut tree = Self { nodes: Vec::new(), attributes: Vec::new(), pool: String::new() };
        tree.clear();
        tree
    }

    /// Makes this an empty `math` element again, and keeps its memory for the next formula.
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.attributes.clear();
        self.pool.clear();
        self.pool.push_str(POOL_MARGIN);
        self.element(Tag::Math);
    }

    /// The `math` element.
    pub fn root(&self) -> NodeId {
        NodeId(NonZeroU32::MIN)
    }

    /// How many nodes were made, detached ones too.
    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The name of an element.
    pub fn tag(&self, node: NodeId) -> Tag {
        self.node(node).tag
    }

    /// The characters of an element that holds nothing else.
    pub fn text(&self, node: NodeId) -> &str {
        self.pooled(self.node(node).text)
    }

    /// The characters of a node and of all below it.
    pub fn text_content(&self, node: NodeId) -> String {
        self.descendants(node).filter(|&node| self.tag(node) != Tag::Foreign).map(|node| self.text(node)).collect()
    }

    /// The bytes of the source that a node came from. Empty where that is not known.
    pub fn span(&self, node: NodeId) -> Range<usize> {
        self.node(node).span.range()
    }

    /// The element that holds a node.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).parent
    }

    /// The first node in an element.
    pub fn first_child(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).first_child
    }

    /// The last node in an element.
    pub fn last_child(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).last_child
    }

    /// The child of an element that has just one.
    pub(crate) fn only_child(&self, node: NodeId) -> Option<NodeId> {
        self.first_child(node).filter(|&first| self.next_sibling(first).is_none())
    }

    /// The node after this one in their parent.
    pub fn next_sibling(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).next
    }

    /// The node before this one in their parent.
    pub fn previous_sibling(&self, node: NodeId) -> Option<NodeId> {
        self.node(node).previous
    }

    /// The nodes in an element, in order.
    pub fn children(&self, node: NodeId) -> Children<'_> {
        Children { tree: self, ends: self.first_child(node).zip(self.last_child(node)) }
    }

    /// A node and all below it, in document order.
    pub fn descendants(&self, top: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        std::iter::successors(Some(top), move |&node| {
            self.first_child(node).or_else(|| {
                let ancestors = std::iter::successors(Some(node), |&node| self.parent(node));
                ancestors.take_while(|&node| node != top).find_map(|node| self.next_sibling(node))
            })
        })
    }

    /// The value of an attribute that is written on the element itself.
    pub fn attribute(&self, node: NodeId, name: Attr) -> Option<&str> {
        let mut own = self.attribute_records(node);
        own.find(|attribute| matches!(attribute.name, Name::Known(known) if known == name))
            .map(|attribute| self.pooled(attribute.value))
    }

    /// Every attribute of an element as name and value, those that MathML does not define too.
    pub fn attributes(&self, node: NodeId) -> impl Iterator<Item = (&str, &str)> {
        self.attribute_records(node).map(|attribute| (self.spelling(attribute.name), self.pooled(attribute.value)))
    }

    pub(crate) fn has_attributes(&self, node: NodeId) -> bool {
        self.node(node).first_attribute.is_some()
    }

    /// A new, empty element, which is not in the tree until it is inserted.
    #[inline]
    pub fn element(&mut self, tag: Tag) -> NodeId {
        self.add_node(tag, Extent::default(), Extent::default(), '\0')
    }

    #[inline(always)]
    fn add_node(&mut self, tag: Tag, text: Extent, span: Extent, character: char) -> NodeId {
        let id = NodeId(one_based(self.nodes.len() + 1));
        self.nodes.push(Node {
            tag,
            parent: None,
            first_child: None,
            last_child: None,
            previous: None,
            next: None,
            first_attribute: None,
            text,
            span,
            character,
        });
        id
    }

    /// A new element with these children, which leave the places that they had.
    #[inline]
    pub fn element_with(&mut self, tag: Tag, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        let parent = self.element(tag);
        for child in children {
            self.append(parent, child);
        }
        parent
    }

    /// A new element that holds characters.
    #[inline]
    pub fn token(&mut self, tag: Tag, text: &str) -> NodeId {
        let text = self.add_to_pool(|pool| pool.push_str(text));
        self.add_node(tag, text, Extent::default(), '\0')
    }

    /// A copy of a node without its children.
    pub(crate) fn copy_alone(&mut self, node: NodeId) -> NodeId {
        let Node { tag, text, span, first_attribute: mut next, .. } = *self.node(node);
        let copy = self.element(tag);
        (self.node_mut(copy).text, self.node_mut(copy).span) = (text, span);
        while let Some(index) = next {
            let attribute = self.attributes[index.get() as usize - 1].clone();
            self.store_attribute(copy, attribute.name, attribute.value);
            next = attribute.next;
        }
        copy
    }

    /// A new token of one character, which came from the byte `start` of the source.
    #[inline(always)]
    pub(crate) fn character(&mut self, tag: Tag, character: char, start: usize) -> NodeId {
        let text = self.add_to_pool(|pool| pool.push(character));
        self.add_node(tag, text, Extent { start: start as u32, end: start as u32 + 1 }, character)
    }

    /// Renames an element.
    pub fn set_tag(&mut self, node: NodeId, tag: Tag) {
        self.node_mut(node).tag = tag;
    }

    /// Replaces the characters of an element.
    pub fn set_text(&mut self, node: NodeId, text: &str) {
        let text = self.add_to_pool(|pool| pool.push_str(text));
        self.point_at_text(node, text);
    }

    /// Adds one character to those of an element.
    pub(crate) fn push_char(&mut self, node: NodeId, character: char) {
        let mut text = self.node(node).text;
        if text.end as usize != self.pool.len() {
            let old = text.range();
            text.start = self.pool.len() as u32;
            self.pool.extend_from_within(old);
        }
        self.pool.push(character);
        self.point_at_text(node, Extent { start: text.start, end: self.pool.len() as u32 });
    }

    fn point_at_text(&mut self, node: NodeId, text: Extent) {
        let record = self.node_mut(node);
        (record.text, record.character) = (text, '\0');
    }

    pub(crate) fn set_span(&mut self, node: NodeId, span: Range<usize>) {
        self.node_mut(node).span = Extent { start: span.start as u32, end: span.end as u32 };
    }

    /// Widens every span to whole characters of the source.
    pub(crate) fn round_spans(&mut self, source: &str) {
        for Node { span, .. } in &mut self.nodes {
            span.start = source.floor_char_boundary(span.start as usize) as u32;
            span.end = source.ceil_char_boundary(span.end as usize) as u32;
        }
    }

    /// Sets an attribute, in place of its old value if it had one.
    #[inline(always)]
    pub fn set_attribute(&mut self, node: NodeId, name: Attr, value: &str) {
        let value = self.add_to_pool(|pool| pool.push_str(value));
        self.store_attribute(node, Name::Known(name), value);
    }

    /// As [`Self::set_attribute`], for a value that is not yet text.
    pub(crate) fn format_attribute(&mut self, node: NodeId, name: Attr, value: impl fmt::Display) {
        let value = self.add_to_pool(|pool| write!(pool, "{value}").expect("a String takes any text"));
        self.store_attribute(node, Name::Known(name), value);
    }

    pub(crate) fn set_length(&mut self, node: NodeId, name: Attr, length: Length) {
        let value = self.add_to_pool(|pool| length.write(pool).expect("a String takes any text"));
        self.store_attribute(node, Name::Known(name), value);
    }

    /// Sets an attribute by its spelling. The caller has made sure that `name` is an XML name.
    pub(crate) fn set_named_attribute(&mut self, node: NodeId, name: &str, value: &str) {
        let name = self.name(name);
        let value = self.add_to_pool(|pool| pool.push_str(value));
        self.store_attribute(node, name, value);
    }

    /// Takes an attribute off an element, if it has it.
    pub fn remove_attribute(&mut self, node: NodeId, name: Attr) {
        self.unlink_attribute(node, Name::Known(name));
    }

    pub(crate) fn remove_named_attribute(&mut self, node: NodeId, name: &str) {
        let name = self.name(name);
        self.unlink_attribute(node, name);
    }

    fn unlink_attribute(&mut self, node: NodeId, name: Name) {
        let (before, Some(found)) = self.find_attribute(node, name) else { return };
        let next = self.attributes[found.get() as usize - 1].next;
        *self.link_after(node, before) = next;
    }

    pub(crate) fn clear_attributes(&mut self, node: NodeId) {
        self.node_mut(node).first_attribute = None;
    }

    /// Moves `child` to the end of `parent`.
    ///
    /// # Panics
    /// If `child` is `parent` or holds it. The same goes for the other ways to insert a node.
    #[inline]
    pub fn append(&mut self, parent: NodeId, child: NodeId) {
        // Building a tree is nearly all this: a new node goes into an element that is in none yet.
        if child != parent && self.parent(child).is_none() && self.parent(parent).is_none() {
            let previous = self.node_mut(parent).last_child.replace(child);
            let record = self.node_mut(child);
            (record.parent, record.previous) = (Some(parent), previous);
            return self.point_forward(parent, previous, Some(child));
        }
        self.move_to_end(parent, child);
    }

    #[cold]
    fn move_to_end(&mut self, parent: NodeId, child: NodeId) {
        self.detach(child);
        self.link(parent, self.last_child(parent), None, child);
    }

    /// Moves `child` to the start of `parent`.
    pub fn prepend(&mut self, parent: NodeId, child: NodeId) {
        self.detach(child);
        self.link(parent, None, self.first_child(parent), child);
    }

    /// Moves `node` to just before `sibling`. Does nothing if `sibling` has no parent or is `node`.
    pub fn insert_before(&mut self, sibling: NodeId, node: NodeId) {
        if let Some(parent) = self.parent(sibling).filter(|_| sibling != node) {
            self.detach(node);
            self.link(parent, self.previous_sibling(sibling), Some(sibling), node);
        }
    }

    /// Moves `new` to the place of `old`, and detaches `old`.
    pub fn replace(&mut self, old: NodeId, new: NodeId) {
        if old != new {
            self.insert_before(old, new);
            self.detach(old);
        }
    }

    /// Takes a node, with all that it holds, out of its parent. It can be inserted again.
    pub fn detach(&mut self, node: NodeId) {
        let record = self.node_mut(node);
        let Some(parent) = record.parent.take() else { return };
        let (previous, next) = (record.previous.take(), record.next.take());
        self.point_forward(parent, previous, next);
        self.point_back(parent, next, previous);
    }

    /// Moves all the children of `from` to the end of `to`, which must not lie in it.
    pub(crate) fn move_children(&mut self, from: NodeId, to: NodeId) {
        debug_assert!(std::iter::successors(Some(to), |&node| self.parent(node)).all(|node| node != from));
        let record = self.node_mut(from);
        let (Some(first), last) = (record.first_child.take(), record.last_child.take()) else { return };
        let previous = std::mem::replace(&mut self.node_mut(to).last_child, last);
        self.point_forward(to, previous, Some(first));
        self.node_mut(first).previous = previous;
        let mut next = Some(first);
        while let Some(child) = next {
            let record = self.node_mut(child);
            (record.parent, next) = (Some(to), record.next);
        }
    }

    fn link(&mut self, parent: NodeId, previous: Option<NodeId>, next: Option<NodeId>, child: NodeId) {
        // A leaf holds nothing, so the walk to the root can be spared.
        let is_leaf = self.first_child(child).is_none();
        let mut ancestors = std::iter::successors(Some(parent), |&node| self.parent(node).filter(|_| !is_leaf));
        assert!(!ancestors.any(|node| node == child), "a node cannot be moved into itself");
        let record = self.node_mut(child);
        (record.parent, record.previous, record.next) = (Some(parent), previous, next);
        self.point_forward(parent, previous, Some(child));
        self.point_back(parent, next, Some(child));
    }

    fn point_forward(&mut self, parent: NodeId, from: Option<NodeId>, to: Option<NodeId>) {
        match from {
            Some(from) => self.node_mut(from).next = to,
            None => self.node_mut(parent).first_child = to,
        }
    }

    fn point_back(&mut self, parent: NodeId, from: Option<NodeId>, to: Option<NodeId>) {
        match from {
            Some(from) => self.node_mut(from).previous = to,
            None => self.node_mut(parent).last_child = to,
        }
    }

    #[inline]
    fn store_attribute(&mut self, node: NodeId, name: Name, value: Extent) {
        let (index, record) = (one_based(self.attributes.len() + 1), &mut self.nodes[node.index()]);
        if record.first_attribute.is_none() {
            record.first_attribute = Some(index);
            return self.attributes.push(Attribute { name, value, next: None });
        }
        self.store_further_attribute(node, name, value);
    }

    #[inline(never)]
    fn store_further_attribute(&mut self, node: NodeId, name: Name, value: Extent) {
        match self.find_attribute(node, name) {
            (_, Some(found)) => self.attributes[found.get() as usize - 1].value = value,
            (last, None) => {
                self.attributes.push(Attribute { name, value, next: None });
                *self.link_after(node, last) = Some(one_based(self.attributes.len()));
            }
        }
    }

    /// The record before the attribute (or the last one, if it is absent), and the attribute's own.
    #[inline(always)]
    fn find_attribute(&self, node: NodeId, name: Name) -> (Option<NonZeroU32>, Option<NonZeroU32>) {
        let (mut before, mut at) = (None, self.node(node).first_attribute);
        while let Some(index) = at {
            let attribute = &self.attributes[index.get() as usize - 1];
            let is_same = match (attribute.name, name) {
                (Name::Known(one), Name::Known(other)) => one == other,
                (Name::Foreign(one), Name::Foreign(other)) => self.have_same_text(one, other),
                _ => false,
            };
            if is_same {
                break;
            }
            (before, at) = (at, attribute.next);
        }
        (before, at)
    }

    #[cold]
    fn have_same_text(&self, one: Extent, other: Extent) -> bool {
        self.pooled(one) == self.pooled(other)
    }

    fn link_after(&mut self, node: NodeId, before: Option<NonZeroU32>) -> &mut Option<NonZeroU32> {
        match before {
            Some(before) => &mut self.attributes[before.get() as usize - 1].next,
            None => &mut self.node_mut(node).first_attribute,
        }
    }

    pub(super) fn attribute_records(&self, node: NodeId) -> impl Iterator<Item = &Attribute> {
        let record = |index: Option<NonZeroU32>| index.map(|index| &self.attributes[index.get() as usize - 1]);
        std::iter::successors(record(self.node(node).first_attribute), move |attribute| record(attribute.next))
    }

    fn name(&mut self, spelling: &str) -> Name {
        Attr::from_name(spelling)
            .map_or_else(|| Name::Foreign(self.add_to_pool(|pool| pool.push_str(spelling))), Name::Known)
    }

    fn spelling(&self, name: Name) -> &str {
        match name {
            Name::Known(known) => known.name(),
            Name::Foreign(extent) => self.pooled(extent),
        }
    }

    fn add_to_pool(&mut self, write: impl FnOnce(&mut String)) -> Extent {
        let start = self.pool.len() as u32;
        write(&mut self.pool);
        Extent { start, end: self.pool.len() as u32 }
    }

    pub(super) fn pooled(&self, extent: Extent) -> &str {
        &self.pool[extent.range()]
    }

    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    fn node_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}

fn one_based(count: usize) -> NonZeroU32 {
    u32::try_from(count).ok().and_then(NonZeroU32::new).expect("the size limits keep a tree under 2^32 records")
}

/// Trees are equal if they have the same elements, attributes and characters in the same order.
impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let mut theirs = other.descendants(other.root());
        let is_same = |one: NodeId, two: NodeId| {
            self.tag(one) == other.tag(two)
                && self.text(one) == other.text(two)
                && self.attributes(one).eq(other.attributes(two))
                && self.children(one).count() == other.children(two).count()
        };
        self.descendants(self.root()).all(|one| theirs.next().is_some_and(|two| is_same(one, two)))
    }
}

impl Eq for Tree {}

/// The children of an element, from [`Tree::children`].
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree,
    ends: Option<(NodeId, NodeId)>,
}

impl Iterator for Children<'_> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        let (first, last) = self.ends?;
        self.ends = self.tree.next_sibling(first).filter(|_| first != last).map(|next| (next, last));
        Some(first)
    }
}

impl DoubleEndedIterator for Children<'_> {
    fn next_back(&mut self) -> Option<NodeId> {
        let (first, last) = self.ends?;
        self.ends = self.tree.previous_sibling(last).filter(|_| first != last).map(|previous| (first, previous));
        Some(last)
    }
}
