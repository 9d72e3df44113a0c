//! The templates of the notations, read backwards.

use super::Interpreter;
use crate::{
    content::notation::{Slot, Template},
    mathml::{Attr, NodeId, Tag, operator},
};

impl Interpreter<'_, '_> {
    /// Reads one node, or the items of a row.
    pub fn by_template(&mut self, items: &[NodeId]) -> Option<NodeId> {
        let (notation, slots) = self.work.notations.templates().find_map(|(notation, template)| {
            let mut slots = vec![Vec::new(); template.arguments.unwrap_or(1)];
            let fits = match (template.tree.tag(template.top), items) {
                (Tag::Share, _) => false,
                (Tag::Mrow, _) => items.len() > 1 && self.all_fit(template, template.top, items, &mut slots),
                (_, &[node]) => self.fits(template, template.top, node, &mut slots),
                _ => false,
            };
            fits.then_some((notation, slots))
        })?;
        // These two are what a template shows in the common case, and their other cases need more care.
        match (notation.symbol.as_str(), &slots[..]) {
            ("power", _) => return None,
            ("abs", [inner]) if inner.iter().any(|&item| self.tag(item) == Tag::Mtable) => return None,
            _ => {}
        }
        let symbol = self.symbol(notation, items[0]);
        if slots.is_empty() {
            return Some(symbol);
        }
        let mut arguments = Vec::new();
        for slot in &slots {
            match notation.template.as_ref().and_then(|template| template.arguments) {
                Some(_) => arguments.push(self.row(slot)),
                None => arguments.extend(self.members(slot)),
            }
        }
        Some(self.work.apply(symbol, arguments))
    }

    /// Whether `node` has the form of `pattern`. Each slot takes the items in its place.
    fn fits(&self, template: &Template, pattern: NodeId, node: NodeId, slots: &mut [Vec<NodeId>]) -> bool {
        let (ours, theirs, node) = (&template.tree, &*self.work.tree, self.bare(node));
        if let Some(slot) = template.slot(pattern) {
            let filled = &mut slots[if let Slot::One(index) = slot { index } else { 0 }];
            let fits = filled.first().is_none_or(|&earlier| theirs.is_alike(earlier, node));
            *filled = vec![node];
            return fits && theirs.tag(node) != Tag::Mo;
        }
        let is_row = |tag| matches!(tag, Tag::Mrow | Tag::Mstyle);
        let is_ruleless = |thickness: Option<&str>| {
            thickness.is_some_and(|value| !value.contains(|c| matches!(c, '1'..='9' | 'h' | 'd')))
        };
        if ours.tag(pattern) != theirs.tag(node) && !(is_row(ours.tag(pattern)) && is_row(theirs.tag(node)))
            || ours.text(pattern) != theirs.text(node)
            || ours
                .attribute(pattern, Attr::Mathvariant)
                .is_some_and(|variant| theirs.attribute(node, Attr::Mathvariant) != Some(variant))
            || is_ruleless(ours.attribute(pattern, Attr::Linethickness))
                != is_ruleless(theirs.attribute(node, Attr::Linethickness))
        {
            return false;
        }
        let is_argument = |&child: &NodeId| !theirs.tag(node).holds_row() || !operator::is_space_like(theirs, child);
        self.all_fit(template, pattern, &theirs.children(node).filter(is_argument).collect::<Vec<_>>(), slots)
    }

    /// Whether `nodes` have the form of the children of `parent`.
    fn all_fit(&self, template: &Template, parent: NodeId, nodes: &[NodeId], slots: &mut [Vec<NodeId>]) -> bool {
        let (ours, is_row) = (&template.tree, template.tree.tag(parent).holds_row());
        let patterns = || ours.children(parent).filter(|&child| !is_row || !operator::is_space_like(ours, child));
        let only_slot =
            patterns().next().filter(|_| is_row && patterns().count() == 1).and_then(|only| template.slot(only));
        if let Some(Slot::One(index)) = only_slot {
            slots[index] = nodes.iter().map(|&node| self.bare(node)).collect();
            return true;
        }
        patterns().count() == nodes.len()
            && patterns().zip(nodes).all(|(pattern, &node)| self.fits(template, pattern, node, slots))
    }
}
