//! Relations: chains of them, lists beside them, congruences, arrows and maps.

use super::Interpreter;
use crate::{
    content::symbol,
    group::Special,
    mathml::{NodeId, Tag},
};

/// The priorities of the relations that may form one chain.
const LINKS: std::ops::RangeInclusive<u16> = 300..=340;

impl Interpreter<'_, '_> {
    pub fn has_role(&self, node: NodeId, role: Special) -> bool {
        self.text(self.scripts(node).0).parse().is_ok_and(|character| role.has(character))
    }

    /// Whether a node is a row of relations, or one with a modulus.
    pub fn is_statement(&self, node: NodeId) -> bool {
        match self.items(node)[..] {
            [statement, modulus] if self.modulus(modulus).is_some() => self.is_statement(statement),
            [first, sign, _, ..] => !self.is_operator(first) && self.is_relation(sign),
            _ => false,
        }
    }

    /// Undoes the nesting that the dictionary's priorities give to `0 ≠ x ∈ A`.
    fn flatten(&self, items: &[NodeId], flat: &mut Vec<NodeId>) {
        let is_link = |sign: NodeId| {
            self.is_operator(sign) && LINKS.contains(&self.priority(sign)) && !self.has_role(sign, Special::Implication)
        };
        for &item in items {
            let inner = self.items(item);
            let is_chain = self.operands(&inner).is_some() && inner.len() > 2 && is_link(inner[1]) && is_link(items[1]);
            if is_chain && self.priority(inner[1]) > self.priority(items[1]) {
                self.flatten(&inner, flat);
            } else {
                flat.push(item);
            }
        }
    }

    /// `a < b < c` is one application, and `a < b ≤ c` a conjunction.
    pub fn chain(&mut self, nested: &[NodeId], modulus: Option<NodeId>) -> NodeId {
        let mut items = Vec::new();
        self.flatten(nested, &mut items);
        let is_nary = |sign| {
            let tag = self.infix_meaning(sign).and_then(|notation| Tag::from_name(&notation.symbol));
            tag.and_then(symbol::of_tag).is_some_and(|symbol| symbol.arguments.contains(&3))
        };
        let is_uniform = items[1..].iter().step_by(2).all(|&sign| self.work.tree.is_alike(sign, items[1]));
        let has_list = items.iter().step_by(2).any(|&operand| self.split_at_commas(&[operand]).len() > 1);
        if items.len() > 3 && is_uniform && is_nary(items[1]) && !has_list && modulus.is_none() {
            let operands = items.iter().step_by(2).map(|&operand| self.related(&[operand], items[1], true)).collect();
            return self.infix(items[1], operands);
        }
        // With no `≡`, it is the equations that the modulus is about.
        let has_congruence = items.iter().any(|&sign| self.has_role(sign, Special::Congruence));
        let mut links = Vec::new();
        for link in items.windows(3).step_by(2) {
            let modulus = modulus.filter(|_| !has_congruence || self.has_role(link[1], Special::Congruence));
            self.link([link[0], link[1], link[2]], modulus, &mut links);
        }
        self.conjunction(links)
    }

    pub fn conjunction(&mut self, statements: Vec<NodeId>) -> NodeId {
        if let [only] = statements[..] { only } else { self.apply(Tag::And, statements) }
    }

    /// A relation holds for each member of a list beside it, but a list after `=` gives the values to choose from.
    fn link(&mut self, [left, sign, right]: [NodeId; 3], modulus: Option<NodeId>, links: &mut Vec<NodeId>) {
        let [lefts, rights] = [left, right].map(|side| self.split_at_commas(&[side]));
        let is_choice = rights.len() > 1 && self.operator(sign) == "=" && modulus.is_none();
        if lefts.len() * rights.len() > super::MAX_MEMBERS || self.has_role(sign, Special::Turnstile) {
            let operands = self.expressions(&[left, right]);
            return links.push(self.infix(sign, operands));
        } else if is_choice {
            self.assume("a list after `=` is read as the values that can be taken".to_owned(), right);
        }
        for one in &lefts {
            if lefts.len() > 1 && self.has_ellipsis(one) {
                links.push(self.row(one));
            } else if is_choice {
                let parts = [self.row(one), self.values(&rights)];
                links.push(self.apply(Tag::In, parts));
            } else {
                for other in &rights {
                    let is_ellipsis = rights.len() > 1 && self.has_ellipsis(other);
                    links.push(if is_ellipsis { self.row(other) } else { self.relation(one, sign, other, modulus) });
                }
            }
        }
    }

    pub fn has_ellipsis(&self, member: &[NodeId]) -> bool {
        matches!(*member, [only] if self.has_role(only, Special::Ellipsis) || self.text(only).starts_with(".."))
    }

    fn values(&mut self, members: &[Vec<NodeId>]) -> NodeId {
        if let [first, dots, last] = members
            && self.has_ellipsis(dots)
        {
            let ends = [self.row(first), self.row(last)];
            return self.apply_symbol("interval1.integer_interval", ends);
        }
        let members: Vec<_> = members.iter().map(|member| self.row(member)).collect();
        self.element(Tag::Set, members)
    }

    fn relation(&mut self, left: &[NodeId], sign: NodeId, right: &[NodeId], modulus: Option<NodeId>) -> NodeId {
        if let Some(modulus) = modulus.filter(|_| matches!(self.operator(sign), "≡" | "≢" | "=" | "≠" | "≅")) {
            let parts = [self.row(left), self.row(right), self.expression(modulus)];
            let congruence = self.apply_symbol("integer2.eqmod", parts);
            return if matches!(self.operator(sign), "≢" | "≠") {
                self.apply(Tag::Not, [congruence])
            } else {
                congruence
            };
        }
        let operands = vec![self.related(left, sign, false), self.related(right, sign, true)];
        let stated = match (self.operator(sign), left, right) {
            ("→" | "⟶", &[from], &[to]) => self.arrow(from, sign, to, operands),
            ("↦" | "⟼", ..) => self.apply_symbol("mathpress.maps_to", operands),
            _ if self.is_definition(sign) => self.apply_symbol("mathpress.definition", operands),
            _ => self.infix(sign, operands),
        };
        let Some(modulus) = modulus.map(|modulus| self.expression(modulus)) else { return stated };
        self.apply_symbol("mathpress.modulo", [stated, modulus])
    }

    fn is_definition(&self, sign: NodeId) -> bool {
        let (base, None, Some(label)) = self.scripts(sign) else { return false };
        let label = super::plain_letters(&self.work.tree.text_content(label)).to_lowercase();
        self.operator(base) == "=" && matches!(label.trim().trim_end_matches('.'), "def" | "df" | "△" | "δ")
    }

    /// An arrow is an implication between statements, a limit towards a value, and a map between spaces.
    fn arrow(&mut self, from: NodeId, sign: NodeId, to: NodeId, operands: Vec<NodeId>) -> NodeId {
        if self.is_statement(from) && self.is_statement(to) {
            return self.apply(Tag::Implies, operands);
        }
        let first = |node| {
            let mut tokens =
                self.work.tree.descendants(node).filter(|&node| matches!(self.tag(node), Tag::Mi | Tag::Mn));
            tokens.next().and_then(|token| super::plain_letters(self.text(token)).chars().next()).unwrap_or(' ')
        };
        let target = self.work.tree.text_content(to);
        let is_value = target.chars().all(|character| character.is_ascii_digit() || "∞+−±.".contains(character));
        let is_limit = is_value && !(first(from).is_uppercase() && self.tag(from) == Tag::Mi)
            || self.is_name(to) && first(from).is_lowercase() && !matches!(self.text(from), "a" | "b" | "c" | "i");
        if !target.contains('∞') || !is_value {
            let reading = if is_limit { "a limit" } else { "a map or a transformation" };
            self.assume(format!("`{}` is read as {reading}", self.text(sign)), sign);
        }
        if is_limit || is_value && target.contains('∞') {
            return self.apply(Tag::Tendsto, operands);
        }
        self.apply_symbol("mathpress.arrow", operands)
    }

    /// The operand of a relation. Beside one of sets, a pair in brackets is an interval.
    fn related(&mut self, operand: &[NodeId], sign: NodeId, is_right: bool) -> NodeId {
        let is_of_sets =
            matches!(self.operator(sign), "⊂" | "⊆" | "⊊") || matches!(self.operator(sign), "∈" | "∉") && is_right;
        let meant = match *operand {
            [only] if is_of_sets => self.as_interval(only),
            [only] if self.operator(sign) == "=" && !is_right => self.as_bracket(only),
            _ => None,
        };
        meant.unwrap_or_else(|| self.row(operand))
    }

    /// The `n` of `mod n` or `(mod n)`.
    pub fn modulus(&self, node: NodeId) -> Option<NodeId> {
        match self.items(node)[..] {
            [word, modulus] if super::plain_letters(self.text(word)).trim() == "mod" => Some(modulus),
            [open, inner, _] if self.operator(open) == "(" && self.items(inner).len() == 2 => self.modulus(inner),
            _ => None,
        }
    }

    pub fn congruence(&mut self, statement: NodeId, modulus: NodeId) -> NodeId {
        let items = self.items(statement);
        if self.is_statement(statement) && self.operands(&items).is_some() {
            return self.chain(&items, Some(modulus));
        }
        let parts = self.expressions(&[statement, modulus]);
        self.apply(Tag::Rem, parts)
    }

    /// `f: A → B`, for each of the names before the colon.
    pub fn map(&mut self, names: NodeId, signature: NodeId) -> Option<NodeId> {
        let [from, arrow, to] = self.items(signature)[..] else { return None };
        let names = self.split_at_commas(&[names]);
        let is_lambda = matches!(self.operator(arrow), "↦" | "⟼");
        if !is_lambda && !matches!(self.operator(arrow), "→" | "⟶" | "↪" | "↠") || names.len() > super::MAX_MEMBERS
        {
            return None;
        }
        let mut statements = Vec::new();
        for name in &names {
            let name = self.row(name);
            statements.push(if is_lambda {
                let value = self.expression(signature);
                self.apply_symbol("mathpress.definition", [name, value])
            } else {
                let [from, to] = [from, to].map(|set| self.as_interval(set).unwrap_or_else(|| self.expression(set)));
                let symbol = match self.operator(arrow) {
                    "↪" => "mathpress.injection",
                    "↠" => "mathpress.surjection",
                    _ => "mathpress.map",
                };
                self.apply_symbol(symbol, [name, from, to])
            });
        }
        Some(self.conjunction(statements))
    }
}
