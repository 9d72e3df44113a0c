//! Integrals and derivatives, whose variables stand after a `d`.

use super::{Interpreter, binders::Range};
use crate::mathml::{NodeId, Tag, operator::INVISIBLE_TIMES};

/// How many integrals in a row share out their differentials.
const MAX_SIGNS: usize = 16;

/// A `d` or `∂` with its power, and the factors up to the next one.
struct Differential {
    is_partial: bool,
    order: Option<NodeId>,
    factors: Vec<NodeId>,
}

impl Interpreter<'_, '_> {
    /// How many integrals an integral sign stands for.
    pub fn integral_count(&self, sign: NodeId) -> Option<usize> {
        ["∫", "∬", "∭", "⨌"]
            .iter()
            .position(|&known| known == self.operator(self.scripts(sign).0).replace('∮', "∫"))
            .map(|index| index + 1)
    }

    /// The `d` or `∂` that a node is, perhaps with a power.
    fn differential_sign(&self, node: NodeId) -> Option<Differential> {
        let (base, None, order) = self.scripts(node) else { return None };
        let is_partial = matches!(self.text(base), "∂" | "𝜕");
        (is_partial || matches!(self.text(base), "d" | "𝑑" | "ⅆ")).then(|| Differential {
            is_partial,
            order,
            factors: Vec::new(),
        })
    }

    /// A name, perhaps with an upper index.
    fn is_variable(&self, node: NodeId) -> bool {
        let (base, _, upper) = self.scripts(node);
        self.is_name(node) || self.is_name(base) && upper.is_some_and(|upper| self.tag(upper) == Tag::Mi)
    }

    /// `∂ₓu` and `∇ₓu`, and the differential `d²x`.
    pub fn indexed_derivative(&mut self, sign: NodeId, operand: NodeId) -> Option<NodeId> {
        match self.scripts(sign) {
            (base, None, Some(order)) if matches!(self.text(base), "d" | "𝑑") => {
                let parts = self.expressions(&[operand, order]);
                Some(self.apply_symbol("mathpress.higher_differential", parts))
            }
            (base, Some(index), None) | (base, None, Some(index))
                if self.tag(index) != Tag::Mn || self.tag(sign) == Tag::Msub =>
            {
                let is_covariant = match self.text(base) {
                    "∂" | "𝜕" => false,
                    "∇" => true,
                    _ => return None,
                };
                let reading = if is_covariant { "a covariant derivative" } else { "a derivative" };
                self.assume(format!("this is read as {reading} in the direction that its script names"), sign);
                let mut children = Vec::new();
                if is_covariant {
                    children = self.expressions(&[operand, index]);
                    return Some(self.apply_symbol("mathpress.covariant_derivative", children));
                }
                for member in self.split_at_commas(&[index]) {
                    let name = if let [only] = member[..] { self.name(only) } else { self.keeping(Tag::Ci, &member) };
                    children.push(self.element(Tag::Bvar, [name]));
                }
                children.push(self.expression(operand));
                Some(self.apply(Tag::Partialdiff, children))
            }
            _ => None,
        }
    }

    /// The variable of `dx`, or of the volume element `d³x`.
    fn differential_variable(&self, factor: NodeId) -> Option<NodeId> {
        let [sign, variable] = self.items(factor)[..] else { return None };
        self.differential_sign(sign).filter(|found| !found.is_partial && self.is_variable(variable)).map(|_| variable)
    }

    fn factors(&self, node: NodeId) -> Vec<NodeId> {
        let items = self.items(node);
        let is_product = items.iter().skip(1).step_by(2).all(|&sign| self.is_product(sign));
        self.operands(&items).filter(|_| is_product).unwrap_or_else(|| vec![node])
    }

    fn product(&mut self, mut factors: Vec<NodeId>) -> NodeId {
        match factors.len() {
            0 => self.work.tree.token(Tag::Cn, "1"),
            1 => factors.remove(0),
            _ => self.apply(Tag::Times, factors),
        }
    }

    pub fn integral(&mut self, sign: NodeId, operand: NodeId) -> Option<NodeId> {
        // In `∫∫ f dx dy` the inner integral is grouped with all the differentials.
        let (mut signs, mut operand) = (vec![sign], operand);
        while let [inner, rest] = self.items(operand)[..]
            && self.integral_count(inner).is_some()
            && signs.len() < MAX_SIGNS
        {
            signs.push(inner);
            operand = rest;
        }
        let (mut variables, mut factors, mut divisors) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = self.factors(operand);
        pending.reverse();
        while let Some(factor) = pending.pop() {
            let parts: Vec<_> = self.work.tree.children(factor).map(|part| self.bare(part)).collect();
            match (self.differential_variable(factor), &parts[..]) {
                (Some(variable), _) => {
                    if self.tag(self.items(factor)[0]) == Tag::Msup {
                        self.assume(
                            "this is read as a volume element, and its dimension is left out".to_owned(),
                            factor,
                        );
                    }
                    variables.push(variable);
                }
                // `dx / x`, as opposed to a derivative.
                (None, &[above, below])
                    if self.tag(factor) == Tag::Mfrac
                        && self.differentials(below).is_none()
                        && self.factors(above).iter().any(|&factor| self.differential_variable(factor).is_some()) =>
                {
                    pending.extend(self.factors(above).into_iter().rev());
                    divisors.push(below);
                }
                _ => factors.push(factor),
            }
        }
        let counts: Vec<_> = signs.iter().filter_map(|&sign| self.integral_count(sign)).collect();
        let is_one_for_all = signs.len() == 1 || variables.is_empty();
        if !is_one_for_all && counts.iter().sum::<usize>() != variables.len() {
            return None;
        }
        let mut ranges = Vec::new();
        for (&sign, count) in signs.iter().zip(counts) {
            let variables = variables.split_off(if is_one_for_all { 0 } else { variables.len() - count });
            ranges.push(match self.scripts(sign) {
                (_, domain, None) => Range { variables, domain, ..Range::default() },
                (_, None, Some(_)) => return None,
                (_, lower, upper) => Range { variables, lower, upper, ..Range::default() },
            });
        }
        Some(self.nested_integrals(&signs, &ranges, &factors, &divisors))
    }

    fn nested_integrals(
        &mut self,
        signs: &[NodeId],
        ranges: &[Range],
        factors: &[NodeId],
        divisors: &[NodeId],
    ) -> NodeId {
        let Some((range, inner)) = ranges.split_first() else {
            let (above, below) = (self.expressions(factors), self.expressions(divisors));
            let parts = [self.product(above), self.product(below)];
            return if divisors.is_empty() { parts[0] } else { self.apply(Tag::Divide, parts) };
        };
        let operator = self.work.tree.element(Tag::Int);
        if self.operator(self.scripts(signs[0]).0) == "∮" {
            self.assume("`∮` is read as `int`, which does not say that the path is closed".to_owned(), signs[0]);
        }
        self.linked(self.scripts(signs[0]).0, operator);
        let children = self.bind(range, |this| vec![this.nested_integrals(&signs[1..], inner, factors, divisors)]);
        self.work.apply(operator, children)
    }

    /// One side of a derivative's fraction, if it starts with a `d`.
    fn differentials(&self, side: NodeId) -> Option<Vec<Differential>> {
        let mut found: Vec<Differential> = Vec::new();
        let mut pending = vec![side];
        while let Some(node) = pending.pop() {
            let items = self.items(node);
            let is_run = items.len() == 2 && self.differential_sign(items[0]).is_some()
                || items.get(1).is_some_and(|&sign| self.operator(sign) == INVISIBLE_TIMES);
            if is_run {
                pending.extend(items.into_iter().rev().filter(|&item| self.operator(item) != INVISIBLE_TIMES));
            } else if let (base, None, order @ Some(_)) = self.scripts(self.bare(node))
                && let [sign, variable] = self.items(base)[..]
                && let Some(next) = self.differential_sign(sign)
            {
                // `{dz}^2`.
                found.push(Differential { order, factors: vec![variable], ..next });
            } else if let Some(next) = self.differential_sign(self.bare(node)) {
                found.push(next);
            } else {
                found.last_mut()?.factors.push(self.bare(node));
            }
        }
        (!found.is_empty()).then_some(found)
    }

    /// `dy/dx` as a fraction, or `d/dx` with the items that follow it.
    pub fn derivative(&mut self, fraction: NodeId, after: &[NodeId]) -> Option<NodeId> {
        let [above, below] = self.work.children(fraction)[..] else { return None };
        (self.tag(fraction) == Tag::Mfrac).then(|| self.quotient_of_differentials(above, below, after))?
    }

    pub fn quotient_of_differentials(&mut self, above: NodeId, below: NodeId, after: &[NodeId]) -> Option<NodeId> {
        let below = self.differentials(below)?;
        let [above] = &self.differentials(above)?[..] else { return None };
        let variable = |found: &Differential| match found.factors[..] {
            [name] if self.is_name(name) || above.order.is_none() && self.is_variable(name) => {
                Some((name, found.order))
            }
            [power] => match self.scripts(power) {
                (name, None, degree @ Some(_)) if self.is_name(name) => Some((name, degree)),
                _ => None,
            },
            _ => None,
        };
        let variables = below.iter().map(variable).collect::<Option<Vec<_>>>()?;
        if above.factors.is_empty() == after.is_empty() {
            return None;
        }
        let mut children = Vec::new();
        for &(name, degree) in &variables {
            let degree = degree.or(above.order.filter(|_| variables.len() == 1));
            let parts = [Some(self.name(name)), degree.map(|degree| self.qualifier(Tag::Degree, degree))];
            children.push(self.element(Tag::Bvar, parts.into_iter().flatten()));
        }
        children.extend(above.order.filter(|_| variables.len() > 1).map(|total| self.qualifier(Tag::Degree, total)));
        let factors = self.expressions(&above.factors);
        children.push(if after.is_empty() { self.product(factors) } else { self.row(after) });
        Some(self.apply(if above.is_partial || variables.len() > 1 { Tag::Partialdiff } else { Tag::Diff }, children))
    }
}
