//! Edits that are made of the tree's elementary ones.

use super::{NodeId, Tag, Tree};

impl Tree {
    /// Puts a new element in the place of `node`, with `node` as its child. The root stays, and its children move.
    pub fn wrap(&mut self, node: NodeId, tag: Tag) -> NodeId {
        let wrapper = self.element(tag);
        self.set_span(wrapper, self.span(node));
        if node == self.root() {
            self.move_children(node, wrapper);
            self.append(node, wrapper);
        } else {
            self.replace(node, wrapper);
            self.append(wrapper, node);
        }
        wrapper
    }

    /// Makes these nodes the only children of `parent`.
    pub fn set_children(&mut self, parent: NodeId, children: impl IntoIterator<Item = NodeId>) {
        while let Some(child) = self.first_child(parent) {
            self.detach(child);
        }
        children.into_iter().for_each(|child| self.append(parent, child));
    }

    /// A copy of a node and of all that it holds, which is not in the tree until it is inserted.
    pub fn copy(&mut self, node: NodeId) -> NodeId {
        let originals: Vec<_> = self.descendants(node).map(|node| (node, self.children(node).count())).collect();
        self.assemble(originals, Self::copy_alone)
    }

    /// As [`Self::copy`], of a node of another tree.
    pub fn import(&mut self, other: &Self, node: NodeId) -> NodeId {
        let originals = other.descendants(node).map(|node| (node, other.children(node).count())).collect();
        self.assemble(originals, |tree, node| tree.import_alone(other, node))
    }

    /// A copy of a node of another tree, without its children.
    pub(crate) fn import_alone(&mut self, other: &Self, node: NodeId) -> NodeId {
        let copy = self.token(other.tag(node), other.text(node));
        other.attributes(node).for_each(|(name, value)| self.set_named_attribute(copy, name, value));
        copy
    }

    /// Builds from the last node in document order to the first, so that children are ready before their parent.
    fn assemble(
        &mut self,
        originals: Vec<(NodeId, usize)>,
        mut copy: impl FnMut(&mut Self, NodeId) -> NodeId,
    ) -> NodeId {
        let mut ready = Vec::new();
        for (original, children) in originals.into_iter().rev() {
            let parent = copy(self, original);
            ready.drain(ready.len() - children..).for_each(|child| self.prepend(parent, child));
            ready.push(parent);
        }
        ready[0]
    }

    /// Whether two nodes hold the same elements and characters, whatever their attributes.
    pub(crate) fn is_alike(&self, one: NodeId, other: NodeId) -> bool {
        let shape = |top| self.descendants(top).map(|node| (self.tag(node), self.text(node)));
        shape(one).eq(shape(other))
    }
}
