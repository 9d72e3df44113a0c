//! Numbers, names, and what scripts make of them.

use super::Interpreter;
use crate::{
    content::notation::Shape,
    mathml::{Attr, NodeId, Tag, operator::INVISIBLE_COMMA, variant::Variant},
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
    fn is_letters(&self, node: NodeId) -> bool {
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
        let items = self.items(script);
        let orders = items
            .iter()
            .map(|&item| self.text(item).chars().map(order).sum::<Option<usize>>().filter(|&count| count > 0));
        orders.sum::<Option<usize>>().filter(|&count| count > 0)
    }

    pub fn scripted(&mut self, node: NodeId) -> Option<NodeId> {
        let (base, lower, upper) = self.scripts(node);
        if !matches!(self.tag(node), Tag::Msub | Tag::Msup | Tag::Msubsup) {
            // A bar is a conjugate, a mean or a closure, and a dot a derivative. Other accents only tell names apart.
            let is_operation = upper.is_some_and(|accent| {
                matches!(self.text(accent), "‾" | "¯" | "_" | "˙" | "¨" | "\u{305}" | "\u{307}" | "\u{308}")
            });
            return (self.is_name(node) && !is_operation).then(|| self.name(node));
        }
        let Some(upper) = upper else { return self.subscripted(node, base, lower?) };
        if let Some(order) = self.primes(upper) {
            return match self.is_name(node) {
                true => Some(self.name(node)),
                false => lower.is_none().then(|| {
                    let function = self.expression(base);
                    self.differentiated(function, order)
                }),
            };
        }
        if !self.is_exponent(upper) {
            return None;
        }
        if lower.is_none() && self.tag(base) == Tag::Mi && matches!(self.text(base), "e" | "ⅇ") && !self.is_bound(base)
        {
            if self.tag(upper) == Tag::Mn
                && self.text(base) == "e"
                && self.work.tree.attribute(base, Attr::Mathvariant).is_none()
            {
                self.assume("`e` is read as the base of the natural logarithm".to_owned(), base);
            }
            let exponent = self.expression(upper);
            return Some(self.apply(Tag::Exp, [exponent]));
        }
        let is_transposed = self.text(upper) == "T" && self.may_be_matrix(base);
        let base = match lower {
            Some(lower) => self.subscripted(node, base, lower)?,
            None => self.expression(base),
        };
        if is_transposed {
            self.assume("`T` is read as a transposition".to_owned(), upper);
            return Some(self.apply(Tag::Transpose, [base]));
        }
        let exponent = self.expression(upper);
        Some(self.apply(Tag::Power, [base, exponent]))
    }

    fn may_be_matrix(&self, base: NodeId) -> bool {
        let is_marked = |letter: char| letter.is_uppercase() || Variant::unstyle(letter).is_some();
        self.tag(base) != Tag::Mn && (self.tag(base) != Tag::Mi || self.text(base).starts_with(is_marked))
    }

    /// Marks such as `*`, labels such as `(n)` and `max`, and lists of indices are no exponents.
    fn is_exponent(&self, script: NodeId) -> bool {
        match self.items(script)[..] {
            [] => false,
            [only] if self.tag(only).is_token() => {
                self.tag(only) == Tag::Mn
                    || self.text(only) == "∞"
                    || self.is_letters(only) && self.text(only).chars().count() == 1
            }
            [open, inner, _] if self.operator(open) == "(" => !self.tag(inner).is_token(),
            ref items => !items.iter().any(|&item| matches!(self.operator(item), "," | INVISIBLE_COMMA)),
        }
    }

    /// A subscript is part of a name, unless it varies: then it selects. `node` may have a superscript too.
    fn subscripted(&mut self, node: NodeId, base: NodeId, lower: NodeId) -> Option<NodeId> {
        if self.work.tree.descendants(lower).any(|node| self.is_bound(node)) {
            let (object, indices) = (self.expression(base), self.members(&[lower]));
            return Some(self.apply(Tag::Selector, [object].into_iter().chain(indices)));
        }
        if !self.is_name(base) {
            return None;
        }
        if self.tag(node) == Tag::Msub {
            return Some(self.name(node));
        }
        let parts = [base, lower].map(|part| self.work.copy(part));
        let name = self.element(Tag::Msub, parts);
        Some(self.element(Tag::Ci, [name]))
    }
}
