//! Numbers, names, and what scripts make of them.

use super::Interpreter;
use crate::{
    content::notation::Shape,
    mathml::{Attr, NodeId, Tag},
};

const PRIMES: [char; 5] = ['′', '″', '‴', '⁗', '\''];

impl Interpreter<'_, '_> {
    pub fn number(&mut self, node: NodeId) -> NodeId {
        let text = self.work.tree.text_content(node);
        let groups: Vec<_> = text.split([',', ' ', '\u{A0}', '\u{2009}', '\u{202F}']).collect();
        let is_thousands = |group: &&str| group.split('.').next().is_some_and(|digits| digits.len() == 3);
        let digits = match groups[..] {
            [_] => text.clone(),
            [first, ref rest @ ..] if first != "0" && rest.iter().all(is_thousands) => groups.concat(),
            _ => text.replace(',', "."),
        };
        if digits != text && text.matches(',').count() == 1 && !text.contains('.') {
            self.assume(format!("`{text}` is read as {digits}"), node);
        }
        self.work.tree.token(Tag::Cn, &digits)
    }

    pub fn is_bound(&self, node: NodeId) -> bool {
        self.tag(node) == Tag::Mi && self.bound.iter().any(|name| name == self.text(node))
    }

    /// Whether a token is a word or letter, and not an operator or an ellipsis that stands as an operand.
    pub fn is_letters(&self, node: NodeId) -> bool {
        matches!(self.tag(node), Tag::Mi | Tag::Mtext) && self.text(node).trim_start().starts_with(char::is_alphabetic)
    }

    /// Whether a node could name a variable: letters, perhaps with a subscript, primes or an accent.
    pub fn is_name(&self, node: NodeId) -> bool {
        let (base, _, upper) = self.scripts(node);
        let is_mark =
            |upper| self.primes(upper).is_some() || self.tag(node) == Tag::Mover && self.tag(upper) == Tag::Mo;
        if base == node { self.is_letters(node) } else { upper.is_none_or(is_mark) && self.is_name(base) }
    }

    pub fn identifier(&mut self, node: NodeId) -> Option<NodeId> {
        let text = self.text(node).trim().to_owned();
        let notation = self.meaning(&text, |shape| shape == Shape::Constant || shape.is_function());
        if let Some(notation) = notation.filter(|_| !self.is_bound(node)) {
            return Some(self.symbol(notation, node));
        }
        self.is_letters(node).then(|| self.name(node))
    }

    /// A `ci`, which holds the markup unless its characters say it all.
    pub fn name(&mut self, node: NodeId) -> NodeId {
        let tree = &*self.work.tree;
        let is_plain = tree.tag(node).is_token()
            && tree.first_child(node).is_none()
            && tree.attribute(node, Attr::Mathvariant).is_none();
        let name = match is_plain {
            true => {
                let text = self.text(node).trim().to_owned();
                self.work.tree.token(Tag::Ci, &text)
            }
            false => self.keeping(Tag::Ci, &[node]),
        };
        self.linked(node, name)
    }

    /// How many primes a script is, if it is nothing else.
    pub fn primes(&self, script: NodeId) -> Option<usize> {
        let order = |prime| PRIMES.iter().position(|&known| known == prime).map(|index| index % 4 + 1);
        // `g^{'}` raises its prime twice.
        let (base, lower, upper) = self.scripts(script);
        let items = self.items(upper.filter(|_| lower.is_none() && self.items(base).is_empty()).unwrap_or(script));
        let orders = items
            .iter()
            .map(|&item| self.text(item).chars().map(order).sum::<Option<usize>>().filter(|&count| count > 0));
        orders.sum::<Option<usize>>().filter(|&count| count > 0)
    }
}
