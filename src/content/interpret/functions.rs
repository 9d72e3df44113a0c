//! Function application.

use super::Interpreter;
use crate::{
    content::notation::Shape,
    group::Special,
    mathml::{NodeId, Tag},
};

impl Interpreter<'_, '_> {
    /// The items between the brackets of a group, or else the node itself.
    fn argument_items(&self, argument: NodeId) -> Vec<NodeId> {
        match self.items(argument)[..] {
            [open, ref inner @ .., close]
                if matches!((self.operator(open), self.operator(close)), ("(", ")") | ("[", "]") | ("{", "}"))
                    && !inner.iter().any(|&item| self.tag(item) == Tag::Mtable || self.is_stack(item)) =>
            {
                inner.to_vec()
            }
            _ => vec![argument],
        }
    }

    pub fn application(&mut self, function: NodeId, argument: NodeId) -> NodeId {
        let items = self.argument_items(argument);
        let (base, lower, upper) = self.scripts(function);
        if let Some(applied) = self.known_function(base, lower, upper, &items) {
            return applied;
        }
        if matches!(self.text(base), "ℤ" | "ℚ" | "ℝ" | "ℂ" | "ℕ") {
            let parts = [vec![self.expression(function)], self.members(&items)].concat();
            return self.apply_symbol("mathpress.adjunction", parts);
        }
        let is_single = self.split_at_commas(&items).len() == 1;
        if is_single && self.is_factor(base) && upper.is_none_or(|upper| self.primes(upper).is_none()) {
            let factors = [self.expression(function), self.row(&items)];
            return self.apply(Tag::Times, factors);
        }
        let is_composition = |&inner: &NodeId| self.items(inner).iter().any(|&sign| self.operator(sign) == "∘");
        if self.tag(base) == Tag::Mrow && !self.items(base).iter().any(is_composition) {
            self.assume("the group before parentheses is read as a function".to_owned(), base);
        }
        let (operator, exponent) = self.function(function);
        let arguments = match items.first().map(|&inner| self.items(inner)).as_deref() {
            Some(&[event, bar, condition]) if items.len() == 1 && matches!(self.operator(bar), "|" | "∣") => {
                self.assume("the bar is read as giving a condition".to_owned(), bar);
                let parts = self.expressions(&[event, condition]);
                vec![self.apply_symbol("mathpress.given", parts)]
            }
            _ => self.members(&items),
        };
        let applied = self.work.apply(operator, arguments);
        self.raised(applied, exponent)
    }

    fn raised(&mut self, value: NodeId, exponent: Option<NodeId>) -> NodeId {
        let Some(exponent) = exponent.map(|exponent| self.expression(exponent)) else { return value };
        self.apply(Tag::Power, [value, exponent])
    }

    /// Whether a letter before parentheses multiplies them after all. Either way, that is only likely.
    fn is_factor(&mut self, letter: NodeId) -> bool {
        let name = self.text(letter).to_owned();
        if self.tag(letter) != Tag::Mi || !name.parse().is_ok_and(|letter| !Special::AlwaysApplied.has(letter)) {
            return false;
        }
        let is_factor = self.is_bound(letter) || name == "π";
        self.assume(
            format!("`{name}` before parentheses is read as a {}", if is_factor { "factor" } else { "function" }),
            letter,
        );
        is_factor
    }

    fn is_minus_one(&self, script: NodeId) -> bool {
        matches!(self.work.tree.text_content(script).as_str(), "−1" | "-1")
    }

    /// The function that a node names, and the power to which its value is then raised.
    fn function(&mut self, node: NodeId) -> (NodeId, Option<NodeId>) {
        let (base, None, Some(upper)) = self.scripts(node) else { return (self.expression(node), None) };
        if self.tag(node) != Tag::Msup {
            return (self.expression(node), None);
        }
        let order = match self.items(upper)[..] {
            [open, order, _] if self.operator(open) == "(" => Some(order),
            _ => None,
        };
        if self.primes(upper).is_none() && order.is_none() && !self.is_minus_one(upper) && self.tag(upper) != Tag::Mn {
            return (self.function_with_mark(node, upper), None);
        }
        let function = self.expression(base);
        let function = if let Some(order) = self.primes(upper) {
            self.differentiated(function, order)
        } else if let Some(order) = order {
            self.assume("a superscript in parentheses is read as the order of a derivative".to_owned(), upper);
            let degree = self.qualifier(Tag::Degree, order);
            self.apply(Tag::Diff, [degree, function])
        } else if self.is_minus_one(upper) {
            self.apply(Tag::Inverse, [function])
        } else {
            self.assume(
                "this is read as a power of the function's value, not as a repeated application".to_owned(),
                upper,
            );
            return (function, Some(upper));
        };
        (self.linked(node, function), None)
    }

    /// A function is not raised to a letter, which so is part of its name.
    fn function_with_mark(&mut self, node: NodeId, mark: NodeId) -> NodeId {
        if !self.is_exponent(mark) {
            return self.expression(node);
        }
        self.assume("the script is read as part of a name".to_owned(), mark);
        self.name(node)
    }

    pub fn differentiated(&mut self, function: NodeId, order: usize) -> NodeId {
        (0..order).fold(function, |function, _| self.apply(Tag::Diff, [function]))
    }

    /// A function that has a notation, with the base of a logarithm below it and a power or inverse above.
    fn known_function(
        &mut self,
        name: NodeId,
        lower: Option<NodeId>,
        mut upper: Option<NodeId>,
        items: &[NodeId],
    ) -> Option<NodeId> {
        let notation = self.meaning(self.text(name), Shape::is_function).filter(|_| !self.is_bound(name))?;
        if lower.is_some() && notation.symbol != "log" || upper.is_some_and(|upper| self.primes(upper).is_some()) {
            return None;
        }
        let mut operator = self.symbol(notation, name);
        if upper.take_if(|upper| self.is_minus_one(*upper) && lower.is_none()).is_some() {
            match Tag::from_name(&format!("arc{}", notation.symbol)) {
                Some(inverse) => self.work.tree.set_tag(operator, inverse),
                None => operator = self.apply(Tag::Inverse, [operator]),
            }
        }
        if self.text(name) == "log" && lower.is_none() {
            self.assume("`log` without a base is read as `<log/>`, whose base is 10".to_owned(), name);
        }
        let mut children: Vec<_> = lower.map(|base| self.qualifier(Tag::Logbase, base)).into_iter().collect();
        children.extend(self.members(items));
        let applied = self.work.apply(operator, children);
        Some(self.raised(applied, upper))
    }
}
