//! Notations that bind variables: big operators, limits, quantifiers, set builders and lambdas.

use super::Interpreter;
use crate::{
    content::notation::{Notation, Shape},
    mathml::{Attr, NodeId, Tag},
};

/// More names than this under one operator are not taken for bound variables.
const MAX_VARIABLES: usize = 32;

/// The variables of an operator and their range, as presentation markup.
#[derive(Default)]
pub(super) struct Range {
    pub variables: Vec<NodeId>,
    pub lower: Option<NodeId>,
    pub upper: Option<NodeId>,
    pub domain: Option<NodeId>,
    pub conditions: Vec<Vec<NodeId>>,
}

impl<'b> Interpreter<'_, 'b> {
    /// The qualifiers for a range, and then what `body` makes while its variables are bound.
    pub fn bind(&mut self, range: &Range, body: impl FnOnce(&mut Self) -> Vec<NodeId>) -> Vec<NodeId> {
        let mut children = Vec::new();
        for &variable in &range.variables {
            let name = self.name(variable);
            children.push(self.element(Tag::Bvar, [name]));
        }
        for (tag, part) in
            [(Tag::Lowlimit, range.lower), (Tag::Uplimit, range.upper), (Tag::Domainofapplication, range.domain)]
        {
            children.extend(part.map(|part| self.qualifier(tag, part)));
        }
        let outer = self.bound.len();
        self.bound.extend(range.variables.iter().map(|&variable| self.work.tree.text(variable).to_owned()));
        if !range.conditions.is_empty() {
            let conditions = range.conditions.iter().map(|condition| self.row(condition)).collect();
            let condition = self.conjunction(conditions);
            children.push(self.element(Tag::Condition, [condition]));
        }
        children.extend(body(self));
        self.bound.truncate(outer);
        children
    }

    /// The names in `x`, `x, y` or `(x, y)`.
    fn names(&self, node: NodeId) -> Option<Vec<NodeId>> {
        let inner = match self.items(node)[..] {
            [open, inner, _] if self.operator(open) == "(" => inner,
            _ => node,
        };
        let name = |member: Vec<NodeId>| Some(member[0]).filter(|&first| member.len() == 1 && self.is_name(first));
        self.split_at_commas(&[inner])
            .into_iter()
            .filter(|member| !self.has_ellipsis(member))
            .map(name)
            .collect::<Option<Vec<_>>>()
            .filter(|names| !names.is_empty())
    }

    /// The names in `i + j`.
    fn summands(&self, node: NodeId) -> Option<Vec<NodeId>> {
        let items = self.items(node);
        let mut terms =
            self.operands(&items).filter(|_| items.get(1).is_some_and(|&sign| self.operator(sign) == "+"))?;
        terms.retain(|&term| !self.has_ellipsis(&[term]));
        terms.iter().all(|&term| self.is_name(term)).then_some(terms)
    }

    /// The variables that a statement such as `x ∈ A` or `0 ≤ i < j ≤ n` is about.
    fn subjects(&self, statement: &[NodeId]) -> Option<Vec<NodeId>> {
        let items = if let [only] = statement { self.items(*only) } else { statement.to_vec() };
        let operands = self.operands(&items).filter(|_| items.get(1).is_some_and(|&sign| self.is_relation(sign)))?;
        let is_free = |names: &Vec<NodeId>| !names.iter().any(|&name| self.is_bound(name));
        match operands[..] {
            [left, right] => {
                let terms = || self.summands(left).or_else(|| self.summands(right)).filter(is_free);
                let terms = (self.operator(items[1]) == "=").then(terms).flatten();
                terms.or_else(|| self.names(left).filter(is_free)).or_else(|| self.names(right))
            }
            [_, ref middle @ .., _] => middle
                .iter()
                .map(|&operand| self.names(operand))
                .collect::<Option<Vec<_>>>()
                .map(|names| names.concat()),
            _ => None,
        }
    }

    /// Reads names and statements about them. In `i, j ∈ A` the statement is about both names.
    pub fn range(&self, parts: Vec<Vec<NodeId>>) -> Option<Range> {
        let mut range = Range::default();
        let mut waiting = Vec::new();
        for part in parts {
            if range.variables.len() > MAX_VARIABLES {
                return None;
            }
            let names = if let [only] = part[..] { self.names(only) } else { None };
            if let Some(names) = names {
                waiting.extend(&names);
                range.variables.extend(names);
                continue;
            }
            let is_known = |&name: &NodeId| range.variables.iter().any(|&known| self.work.tree.is_alike(known, name));
            let fresh: Vec<_> =
                self.subjects(&part).unwrap_or_default().into_iter().filter(|name| !is_known(name)).collect();
            let items = if let [only] = part[..] { self.items(only) } else { part.clone() };
            if let ([_, sign, set], [_]) = (&items[..], &fresh[..]) {
                range.conditions.extend(waiting.iter().map(|&name| vec![name, *sign, *set]));
            }
            waiting.clear();
            range.variables.extend(fresh);
            range.conditions.push(part);
        }
        (!range.variables.is_empty()).then_some(range)
    }

    /// The parts of a limit, which commas or the lines of a stack keep apart.
    fn limit_parts(&self, script: NodeId) -> Vec<Vec<NodeId>> {
        let tree = &*self.work.tree;
        let lines = match tree.tag(script) {
            Tag::Mtable => tree.children(script).flat_map(|row| tree.children(row)).collect(),
            _ if self.is_stack(script) => tree.children(script).collect(),
            _ => vec![script],
        };
        lines.into_iter().flat_map(|line| self.split_at_commas(&[self.bare(line)])).collect()
    }

    pub fn big_operator(&mut self, sign: NodeId, operand: NodeId) -> Option<NodeId> {
        let (base, lower, upper) = self.scripts(sign);
        if self.integral_count(sign).is_some() {
            return self.integral(sign, operand);
        }
        let notation = self.meaning(self.operator(base), |shape| matches!(shape, Shape::Big | Shape::Function))?;
        if notation.symbol == "limit" {
            return self.limit(notation, base, lower.filter(|_| upper.is_none())?, operand);
        }
        let mut range = match lower.map(|lower| (lower, self.items(lower))) {
            None if upper.is_some() => return None,
            None => Range::default(),
            Some((_, items))
                if let [names, sign, start] = items[..]
                    && self.operator(sign) == "="
                    && (upper.is_some() || self.tag(start) == Tag::Mn)
                    && let Some(variables) = self.names(names) =>
            {
                Range { variables, lower: Some(start), ..Range::default() }
            }
            Some((lower, _)) if self.tag(lower) == Tag::Mn && upper.is_some() => {
                Range { lower: Some(lower), ..Range::default() }
            }
            Some((lower, items)) => {
                if items.get(1).is_some_and(|&sign| self.operator(sign) == "=") {
                    self.assume("which variables this equation binds is a guess".to_owned(), lower);
                }
                self.range(self.limit_parts(lower))?
            }
        };
        range.upper = upper;
        let operator = self.symbol(notation, base);
        let children = self.bind(&range, |this| vec![this.expression(operand)]);
        Some(self.work.apply(operator, children))
    }

    fn limit(&mut self, notation: &Notation, sign: NodeId, script: NodeId, operand: NodeId) -> Option<NodeId> {
        let [variable, arrow, mut point] = self.items(script)[..] else { return None };
        let mut direction = match self.operator(arrow) {
            "→" | "⟶" => None,
            "↘" | "↓" => Some("above"),
            "↗" | "↑" => Some("below"),
            _ => return None,
        };
        if let (base, None, Some(side)) = self.scripts(point)
            && matches!(self.text(side), "+" | "−")
        {
            (point, direction) = (base, Some(if self.text(side) == "+" { "above" } else { "below" }));
        }
        let range = Range { variables: self.names(variable)?, ..Range::default() };
        let operator = self.symbol(notation, sign);
        let children = self.bind(&range, |this| {
            let (tends, ends) = (this.work.tree.element(Tag::Tendsto), this.expressions(&[variable, point]));
            direction.into_iter().for_each(|direction| this.work.tree.set_attribute(tends, Attr::Type, direction));
            this.linked(arrow, tends);
            let condition = this.work.apply(tends, ends);
            this.linked(script, condition);
            vec![this.element(Tag::Condition, [condition]), this.expression(operand)]
        });
        Some(self.work.apply(operator, children))
    }

    /// The sign and the rest of `∀ x ∈ A`.
    fn quantifier(&self, node: NodeId) -> Option<(&'b Notation, NodeId, NodeId)> {
        let [sign, rest] = self.items(node)[..] else { return None };
        Some((self.meaning(self.operator(sign), |shape| shape == Shape::Quantifier)?, sign, rest))
    }

    /// A quantifier before its statement, with or without a mark between them, or after it.
    pub fn quantified(&mut self, items: &[NodeId]) -> Option<NodeId> {
        let is_mark = |item: &NodeId| matches!(self.operator(*item), "," | ":" | "." | ";" | "∣" | "|" | "∶");
        let (first, last) = (items[0], items[items.len() - 1]);
        // In `∀ x, y : P` the quantifier and its further variables are grouped before the colon.
        let group = Some(self.items(first))
            .filter(|group| group.len() > 2 && self.quantifier(group[0]).is_some() && is_mark(&items[1]));
        let items = &group.map_or_else(|| items.to_vec(), |group| [&group, &items[1..]].concat());
        let (head, mut body) = match (self.quantifier(items[0]), self.quantifier(last)) {
            (Some(head), _) => (head, &items[1..]),
            (None, Some(head)) => (head, &items[..items.len() - 1]),
            _ => return None,
        };
        let (notation, sign, variables) = head;
        let mut parts = match self.items(variables)[..] {
            [names, bar, conditions] if self.operator(bar) == "∣" => {
                [self.split_at_commas(&[names]), self.split_at_commas(&[conditions])].concat()
            }
            _ => self.split_at_commas(&[variables]),
        };
        while let [comma, more, _, _, ..] = *body
            && self.operator(comma) == ","
            && parts.last().is_some_and(|part| self.is_name(part[0]))
            && (self.is_name(more) || self.subjects(&[more]).is_some())
        {
            parts.push(vec![more]);
            body = &body[2..];
        }
        let body = match body {
            [mark, rest @ ..] | [rest @ .., mark] if is_mark(mark) => rest,
            _ => body,
        };
        let range = self.range(parts).filter(|_| !body.is_empty())?;
        let operator = self.symbol(notation, sign);
        let children = self.bind(&range, |this| vec![this.row(body)]);
        Some(self.work.apply(operator, children))
    }

    /// `{x ∣ P}`, `{x ∈ A ∣ P}` or `{f(x) ∣ x ∈ A}`.
    pub fn comprehension(&mut self, member: &[NodeId], conditions: &[NodeId]) -> Option<NodeId> {
        let conditions = self.split_at_commas(conditions);
        let (range, value) = match (member, self.subjects(member)) {
            (&[only], _) if self.names(only).is_some() => {
                (Range { variables: self.names(only)?, conditions, ..Range::default() }, vec![only])
            }
            (_, Some(variables)) => {
                let first = if let [only] = member { self.items(*only)[0] } else { member[0] };
                let value = if let [only] = variables[..] { only } else { first };
                (
                    Range { variables, conditions: [vec![member.to_vec()], conditions].concat(), ..Range::default() },
                    vec![value],
                )
            }
            _ => (self.range(conditions)?, member.to_vec()),
        };
        let children = self.bind(&range, |this| vec![this.row(&value)]);
        Some(self.element(Tag::Set, children))
    }

    pub fn lambda(&mut self, variables: NodeId, body: NodeId) -> Option<NodeId> {
        let range = Range { variables: self.names(variables)?, ..Range::default() };
        let children = self.bind(&range, |this| vec![this.expression(body)]);
        Some(self.element(Tag::Lambda, children))
    }
}
