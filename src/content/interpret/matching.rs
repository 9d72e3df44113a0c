//! The templates of the notations, read backwards.

use super::Interpreter;
use crate::{
    content::notation::{Slot, Template},
    mathml::{Attr, NodeId, Tag, operator},
};

impl Interpreter<'_, '_> {
    pub fn by_template(&mut self, node: NodeId) -> Option<NodeId> {
        let (notation, slots) = self.work.notations.templates().find_map(|(notation, template)| {
            let mut slots = vec![Vec::new(); template.arguments.unwrap_or(1)];
            let fits = template.slot(template.top).is_none() && self.fits(template, template.top, node, &mut slots);
            fits.then_some((notation, slots))
        })?;
        // These two are what a template shows in the common case, and their other cases need more care.
        match (notation.symbol.as_str(), &slots[..]) {
            ("power", _) => return None,
            ("abs", [inner]) if self.tag(inner[0]) == Tag::Mtable => return None,
            _ => {}
        }
        let symbol = self.symbol(notation, node);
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
        let is_spaced = ours.tag(pattern).holds_row();
        let patterns: Vec<_> =
            ours.children(pattern).filter(|&child| !is_spaced || !operator::is_space_like(ours, child)).collect();
        let children: Vec<_> =
            theirs.children(node).filter(|&child| !is_spaced || !operator::is_space_like(theirs, child)).collect();
        if let [only] = patterns[..]
            && let Some(Slot::One(index)) = template.slot(only).filter(|_| is_spaced)
        {
            // An inferred row.
            slots[index] = children.into_iter().map(|child| self.bare(child)).collect();
            return true;
        }
        patterns.len() == children.len()
            && patterns.into_iter().zip(children).all(|(pattern, child)| self.fits(template, pattern, child, slots))
    }
}
