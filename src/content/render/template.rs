//! Filling a template, and the brackets that an expression needs where it stands in presentation markup.

use super::{
    Renderer,
    piece::{Piece, priority_in_row, rank},
};
use crate::{
    content::notation::{Slot, Template},
    mathml::{NodeId, Tag, Tree, operator::Form},
};

/// The rank that an expression needs to stand without brackets in the place of `node`.
pub(super) fn needed_rank(tree: &Tree, node: NodeId) -> u16 {
    let Some(parent) = tree.parent(node) else { return 0 };
    let (before, after) = (tree.previous_sibling(node), tree.next_sibling(node));
    match tree.tag(parent) {
        Tag::Mover | Tag::Munder | Tag::Munderover => 0,
        tag if tag.is_scripted() && before.is_none() => rank::ATOM,
        tag if tag.holds_row() => {
            let priority = |neighbour: NodeId| {
                let form = match (tree.previous_sibling(neighbour), tree.next_sibling(neighbour)) {
                    (None, _) => Form::Prefix,
                    (_, None) => Form::Postfix,
                    _ => Form::Infix,
                };
                let priority = priority_in_row(tree, neighbour, form as usize, 3)?;
                // A bar with scripts closes no fence: it restricts or evaluates one factor.
                Some(if priority == rank::FENCE && tree.tag(neighbour).is_scripted() {
                    rank::APPLICATION
                } else {
                    priority
                })
            };
            let tightest = before.into_iter().chain(after).filter_map(priority).max();
            tightest.filter(|&priority| priority != rank::FENCE).map_or(0, |priority| priority + 1)
        }
        _ => 0,
    }
}

impl Renderer<'_, '_> {
    pub fn template(&mut self, template: &Template, rank: Option<u16>, arguments: Vec<Piece>) -> Piece {
        let mut arguments: Vec<_> = arguments.into_iter().map(|piece| (piece, false)).collect();
        let node = self.fill(template, template.top, &mut arguments);
        rank.map_or_else(|| Piece::of(self.work.tree, node), |rank| Piece::new(node, rank))
    }

    /// Each argument comes with whether it has been placed, since a second slot for it takes a copy.
    fn fill(&mut self, template: &Template, node: NodeId, arguments: &mut [(Piece, bool)]) -> NodeId {
        let piece = match template.slot(node) {
            Some(Slot::One(index)) => match std::mem::replace(&mut arguments[index].1, true) {
                false => arguments[index].0,
                true => Piece::new(self.work.copy(arguments[index].0.node), arguments[index].0.rank),
            },
            Some(Slot::All) => match arguments {
                [(only, _)] => *only,
                _ => {
                    let list = self.list(arguments.iter().map(|argument| argument.0).collect());
                    Piece::new(list.unwrap_or_else(|| self.row(Vec::new())), rank::LIST)
                }
            },
            None => {
                let copy = self.work.tree.import_alone(&template.tree, node);
                let children: Vec<_> =
                    template.tree.children(node).map(|child| self.fill(template, child, arguments)).collect();
                self.work.tree.set_children(copy, children);
                return copy;
            }
        };
        self.at_least(piece, needed_rank(&template.tree, node)).node
    }
}
