//! What scripts and accents make of their base: a name, an entry, a power or the result of an operation.

use super::Interpreter;
use crate::mathml::{
    NodeId, Tag,
    operator::{INVISIBLE_COMMA, INVISIBLE_TIMES},
    variant::Variant,
};

impl Interpreter<'_, '_> {
    /// Notes the letters that are indices wherever they are raised.
    pub fn note_indices(&mut self) {
        let (tree, mut raised) = (&*self.work.tree, [false; 4]);
        for node in tree.descendants(tree.root()).filter(|&node| tree.tag(node) == Tag::Mi) {
            let Some(parent) = tree.parent(node) else { continue };
            let mut neighbours = [tree.previous_sibling(node), tree.next_sibling(node)].into_iter().flatten();
            let is_among_indices = neighbours.any(|next| tree.text(next) == INVISIBLE_COMMA);
            let is_subscript =
                matches!(tree.tag(parent), Tag::Msub | Tag::Msubsup) && tree.children(parent).nth(1) == Some(node);
            let is_greek = tree.text(node).starts_with(|letter| matches!(letter, 'α'..='ω'));
            // A coefficient comes before its power, as in `aᵢxⁱ`, so `vⁱwᵢ` has indices.
            let latin = ["a", "b", "i", "j"].iter().position(|&letter| letter == tree.text(node));
            let base = tree.previous_sibling(node).filter(|_| tree.tag(parent) == Tag::Msup);
            if let Some(latin) = latin {
                raised[latin] |= base.is_some_and(|base| tree.tag(base) == Tag::Mi);
            }
            if is_among_indices || is_subscript && (is_greek || latin.is_some_and(|latin| raised[latin])) {
                self.indices.insert(tree.text(node).to_owned());
            }
        }
    }

    pub fn scripted(&mut self, node: NodeId) -> Option<NodeId> {
        let (base, lower, upper) = self.scripts(node);
        if !matches!(self.tag(node), Tag::Msub | Tag::Msup | Tag::Msubsup) {
            return self.accented(node, base, lower, upper);
        }
        if let [value, bar] = self.items(base)[..]
            && self.operator(bar) == "|"
        {
            return Some(self.evaluation(value, bar, lower?, upper));
        }
        let Some(upper) = upper else { return self.subscripted(node, base, lower?) };
        if let Some(order) = self.primes(upper) {
            if self.is_name(node) {
                return Some(self.name(node));
            }
            let function = self.lowered(node, base, lower)?;
            return Some(self.differentiated(function, order));
        }
        // `y'^2`.
        if let [prime, exponent] = self.items(upper)[..]
            && self.primes(prime).is_some()
            && self.tag(exponent) == Tag::Mn
            && self.is_name(base)
        {
            let parts = [Some(base), lower, Some(prime)].into_iter().flatten();
            let parts: Vec<_> = parts.map(|part| self.work.copy(part)).collect();
            let primed = self.element(self.tag(node), parts);
            let parts = [self.element(Tag::Ci, [primed]), self.expression(exponent)];
            return Some(self.apply(Tag::Power, parts));
        }
        if let Some(operation) = self.raised_operation(base, upper) {
            let (value, symbol) = (self.lowered(node, base, lower)?, self.named_symbol(operation));
            return Some(self.work.apply(symbol, [value]));
        }
        if self.are_indices(base, upper) {
            self.assume("the superscript is read as an index, not as a power".to_owned(), upper);
            let mut parts = vec![self.expression(base)];
            parts.extend([Some(upper), lower].into_iter().flatten().map(|script| self.index_list(script)));
            return Some(self.apply_symbol("mathpress.component", parts));
        }
        if !self.is_exponent(upper) {
            let is_named = self.is_name(base) || self.tag(base).is_scripted();
            return is_named.then(|| self.labelled(node, upper));
        }
        self.power(node, base, lower, upper)
    }

    fn labelled(&mut self, node: NodeId, label: NodeId) -> NodeId {
        self.assume("the script is read as part of a name".to_owned(), label);
        self.name(node)
    }

    fn index_list(&mut self, script: NodeId) -> NodeId {
        let indices = self.members(&[script]);
        if let [only] = indices[..] { only } else { self.element(Tag::List, indices) }
    }

    /// The base with its subscript, if it has one.
    fn lowered(&mut self, node: NodeId, base: NodeId, lower: Option<NodeId>) -> Option<NodeId> {
        match lower {
            Some(lower) => self.subscripted(node, base, lower),
            None => Some(self.expression(base)),
        }
    }

    /// The symbol that a raised mark stands for.
    fn raised_operation(&mut self, base: NodeId, mark: NodeId) -> Option<&'static str> {
        let (symbol, is_sure) = match self.text(mark) {
            "†" => ("mathpress.adjoint", true),
            "⊤" | "⊺" => ("transpose", true),
            "⟂" | "⊥" => ("mathpress.orthogonal_complement", false),
            "∘" if self.tag(base) == Tag::Mn => ("mathpress.degrees", true),
            "T" if self.may_be_matrix(base) => ("transpose", false),
            "∗" | "*" | "⋆" if self.text(base).starts_with(char::is_uppercase) => ("mathpress.dual", false),
            "∗" | "*" | "⋆" => ("conjugate", false),
            _ => return None,
        };
        if !is_sure {
            self.assume(format!("`{}` is read as `{symbol}`", self.text(mark)), mark);
        }
        Some(symbol)
    }

    fn are_indices(&self, base: NodeId, script: NodeId) -> bool {
        let is_tensor = self.tag(base) != Tag::Mn && self.text(base) != "e";
        let items = self.items(script);
        match items[..] {
            [only] => is_tensor && (matches!(self.text(only), "μ" | "ν") || self.indices.contains(self.text(only))),
            _ => items.iter().any(|&item| self.operator(item) == INVISIBLE_COMMA),
        }
    }

    fn power(&mut self, node: NodeId, base: NodeId, lower: Option<NodeId>, upper: NodeId) -> Option<NodeId> {
        let is_e = self.tag(base) == Tag::Mi && matches!(self.text(base), "e" | "ⅇ") && !self.is_bound(base);
        if lower.is_none() && is_e {
            if self.tag(upper) == Tag::Mn && self.text(base) == "e" && !self.work.tree.has_attributes(base) {
                self.assume("`e` is read as the base of the natural logarithm".to_owned(), base);
            }
            let exponent = self.expression(upper);
            return Some(self.apply(Tag::Exp, [exponent]));
        }
        let may_be_index = |&item: &NodeId| {
            self.operator(item) == INVISIBLE_TIMES
                || self
                    .text(item)
                    .parse()
                    .is_ok_and(|letter| matches!(letter, 'a'..='c' | 'i'..='l' | 'A'..='Z' | 'α'..='ω'))
        };
        if self.is_name(base) && self.items(upper).iter().all(may_be_index) {
            self.assume("the superscript is read as a power, not as an index".to_owned(), upper);
        }
        let parts = [self.lowered(node, base, lower)?, self.expression(upper)];
        Some(self.apply(Tag::Power, parts))
    }

    /// A bar is likely a conjugate, and a dot a derivative. Other accents only tell names apart.
    fn accented(&mut self, node: NodeId, base: NodeId, lower: Option<NodeId>, upper: Option<NodeId>) -> Option<NodeId> {
        let (Some(accent), None) = (upper, lower) else {
            return match lower.map(|mark| self.text(mark)) {
                Some("⏟") => Some(self.expression(base)),
                _ => self.is_name(node).then(|| self.name(node)),
            };
        };
        let order = match self.text(accent) {
            "‾" | "¯" | "_" | "\u{305}" => 0,
            "˙" | "\u{307}" => 1,
            "¨" | "\u{308}" => 2,
            "⏞" => return Some(self.expression(base)),
            _ if self.is_name(node) => return Some(self.name(node)),
            _ => return (self.is_name(base) && self.tag(accent) != Tag::Mo).then(|| self.labelled(node, accent)),
        };
        let reading = if order == 0 { "a bar is read as a conjugate" } else { "a dot is read as a derivative" };
        self.assume(reading.to_owned(), node);
        let value = self.expression(base);
        Some(if order == 0 { self.apply(Tag::Conjugate, [value]) } else { self.differentiated(value, order) })
    }

    /// A value at a point, or the difference of its values at two.
    pub fn evaluation(&mut self, value: NodeId, bar: NodeId, lower: NodeId, upper: Option<NodeId>) -> NodeId {
        let is_restriction = upper.is_none() && self.is_name(lower) && self.text(lower).starts_with(char::is_uppercase);
        if is_restriction {
            self.assume("the bar is read as a restriction".to_owned(), bar);
        }
        let parts = self.expressions(&[Some(value), Some(lower), upper].into_iter().flatten().collect::<Vec<_>>());
        self.apply_symbol(if is_restriction { "fns1.restriction" } else { "mathpress.evaluation" }, parts)
    }

    /// A tensor whose indices are staggered.
    pub fn staggered(&mut self, node: NodeId) -> Option<NodeId> {
        let base = self.bare(self.work.tree.first_child(node)?);
        self.is_name(base).then(|| self.labelled(node, node))
    }

    fn may_be_matrix(&self, base: NodeId) -> bool {
        let is_marked = |letter: char| letter.is_uppercase() || Variant::unstyle(letter).is_some();
        self.tag(base) != Tag::Mn && (self.tag(base) != Tag::Mi || self.text(base).starts_with(is_marked))
    }

    /// Marks such as `+`, labels such as `(n)` and `max`, and lists are no exponents.
    pub fn is_exponent(&self, script: NodeId) -> bool {
        match self.items(script)[..] {
            [] => false,
            [only] if self.tag(only).is_token() => {
                self.tag(only) == Tag::Mn
                    || self.text(only) == "∞"
                    || self.tag(only) == Tag::Mi
                        && self.is_letters(only)
                        && self.text(only).chars().count() == 1
                        && !self.work.tree.has_attributes(only)
            }
            [open, inner, _] if self.operator(open) == "(" => {
                !self.tag(inner).is_token() && self.split_at_commas(&[inner]).len() == 1
            }
            [.., last]
                if self.is_operator(last) && !matches!(self.operator(last), ")" | "]" | "|" | "!" | "⌋" | "⌉") =>
            {
                false
            }
            ref items => !items.iter().any(|&item| {
                matches!(self.operator(item), "," | INVISIBLE_COMMA)
                    || self.tag(item) == Tag::Mi && !self.is_letters(item) && self.text(item) != "∞"
            }),
        }
    }

    /// A subscript is part of a name, unless it varies: then it selects. `node` may have a superscript too.
    fn subscripted(&mut self, node: NodeId, base: NodeId, lower: NodeId) -> Option<NodeId> {
        if let [open, inner, close] = self.items(base)[..]
            && let Some(meant) = self.subscripted_group([open, inner, close], lower)
        {
            return Some(meant);
        }
        let is_varying = self.work.tree.descendants(lower).any(|node| self.is_bound(node));
        if is_varying || !self.is_name(base) && self.tag(base) != Tag::Mn && !self.items(base).is_empty() {
            if !is_varying {
                self.assume("the subscript is read as selecting an entry".to_owned(), lower);
            }
            let (object, indices) = (self.expression(base), self.members(&[lower]));
            return Some(match indices.len() {
                ..=2 => self.apply(Tag::Selector, [object].into_iter().chain(indices)),
                _ => {
                    let indices = self.element(Tag::List, indices);
                    self.apply(Tag::Selector, [object, indices])
                }
            });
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

    /// A norm of some kind, or a family such as `(xₙ)` with `n ∈ ℕ` below.
    fn subscripted_group(&mut self, [open, inner, close]: [NodeId; 3], lower: NodeId) -> Option<NodeId> {
        let container = match (self.operator(open), self.operator(close)) {
            ("‖", "‖") | ("||", "||") => {
                let kind = if self.is_exponent(lower) || self.is_name(lower) {
                    self.expression(lower)
                } else {
                    self.name(lower)
                };
                let value = self.expression(inner);
                return Some(self.apply_symbol("mathpress.norm", [value, kind]));
            }
            ("(", ")") => Tag::List,
            ("{", "}") => Tag::Set,
            _ => return None,
        };
        let range = self.is_statement(lower).then(|| self.range(vec![vec![lower]]))??;
        let children = self.bind(&range, |this| vec![this.expression(inner)]);
        Some(self.element(container, children))
    }
}
