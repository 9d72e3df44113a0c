//! Rows with prefix, postfix and infix operators.

use super::Interpreter;
use crate::{
    content::notation::{Notation, Shape},
    mathml::{
        Attr, NodeId, Tag,
        operator::{self, FUNCTION_APPLICATION, Form, INVISIBLE_COMMA, INVISIBLE_PLUS, INVISIBLE_TIMES, Operator},
        variant::Variant,
    },
};

/// The priorities of the dictionary that hold statements between their neighbours: `a < b ≤ c`.
const RELATIONS: std::ops::RangeInclusive<u16> = 260..=340;

impl<'b> Interpreter<'_, 'b> {
    pub fn is_operator(&self, node: NodeId) -> bool {
        operator::embellished_core(self.work.tree, node).is_some()
    }

    pub fn priority(&self, node: NodeId) -> u16 {
        let core = operator::embellished_core(self.work.tree, node).unwrap_or(node);
        Operator::of(self.text(core)).defaults(Form::Infix).priority
    }

    pub fn is_relation(&self, node: NodeId) -> bool {
        let Some(text) = operator::embellished_core(self.work.tree, node).map(|core| self.text(core)) else {
            return false;
        };
        // What the dictionary lacks ranks as a relation, but `lim`, `d` and `¬` are none.
        let entries = Operator::of(text);
        let is_prefix = entries.exactly(Form::Infix).is_none()
            && (entries.exactly(Form::Prefix).is_some()
                || text.starts_with(char::is_alphabetic) && self.starts_row(node));
        RELATIONS.contains(&self.priority(node)) && !is_prefix
    }

    fn starts_row(&self, node: NodeId) -> bool {
        let tree = &*self.work.tree;
        std::iter::successors(tree.previous_sibling(node), |&node| tree.previous_sibling(node))
            .all(|node| operator::is_space_like(tree, node))
    }

    /// The operands of a row whose operators stand between them.
    pub fn operands(&self, items: &[NodeId]) -> Option<Vec<NodeId>> {
        let alternates = items.iter().enumerate().all(|(index, &item)| self.is_operator(item) == (index % 2 == 1));
        (alternates && items.len() % 2 == 1).then(|| items.iter().copied().step_by(2).collect())
    }

    /// The items between the commas of a row. A row without commas is one member.
    pub fn split_at_commas(&self, items: &[NodeId]) -> Vec<Vec<NodeId>> {
        let inner = if let [only] = items { self.items(*only) } else { items.to_vec() };
        let is_comma = |item: &NodeId| matches!(self.operator(*item), "," | ";" | INVISIBLE_COMMA);
        match inner.iter().any(is_comma) {
            true => inner.split(is_comma).filter(|member| !member.is_empty()).map(<[_]>::to_vec).collect(),
            false => (!inner.is_empty()).then(|| items.to_vec()).into_iter().collect(),
        }
    }

    pub fn members(&mut self, items: &[NodeId]) -> Vec<NodeId> {
        self.split_at_commas(items).iter().map(|member| self.row(member)).collect()
    }

    pub fn operation(&mut self, items: &[NodeId]) -> Option<NodeId> {
        match *items {
            [sign, operand] if self.is_operator(sign) && !self.is_operator(operand) => {
                return self.prefixed(sign, operand);
            }
            [operand, sign] if self.is_operator(sign) && !self.is_operator(operand) => {
                return self.unary(sign, operand, Form::Postfix);
            }
            [function, apply, argument] if self.operator(apply) == FUNCTION_APPLICATION => {
                return Some(self.application(function, argument));
            }
            [above, slash, below]
                if self.operator(slash) == "/"
                    && let Some(derivative) = self.quotient_of_differentials(above, below, &[]) =>
            {
                return Some(derivative);
            }
            _ => {}
        }
        if self.operands(items).is_none() && self.operands(&items[1..]).is_some() && self.is_relation(items[0]) {
            return Some(self.continuation(items));
        } else if self.operands(items).is_none() {
            return self.statements(items);
        }
        let signs: Vec<_> = items.iter().copied().skip(1).step_by(2).collect();
        let first = *signs.first()?;
        if matches!(self.operator(first), "," | ";" | INVISIBLE_COMMA) {
            let members = self.members(items);
            return Some(self.element(Tag::List, members));
        }
        if let [variables, _, body] = *items
            && matches!(self.operator(first), "↦" | "⟼")
            && let Some(lambda) = self.lambda(variables, body)
        {
            return Some(lambda);
        }
        if let [names, _, signature] = *items
            && self.operator(first) == ":"
            && let Some(map) = self.map(names, signature)
        {
            return Some(map);
        }
        if let [statement, _, modulus] = *items
            && super::plain_letters(self.operator(first)) == "mod"
        {
            return Some(self.congruence(statement, modulus));
        }
        if signs.iter().all(|&sign| self.is_relation(sign)) {
            return Some(self.chain(items, None));
        }
        // Without proper grouping, the order of operations would be a guess.
        let is_grouped = signs.iter().all(|&sign| self.priority(sign) == self.priority(first));
        is_grouped.then(|| self.fold(items))
    }

    fn prefixed(&mut self, sign: NodeId, operand: NodeId) -> Option<NodeId> {
        match self.operator(sign) {
            "+" => Some(self.expression(operand)),
            _ if self.is_relation(sign) && self.operator(sign) != "∼" => Some(self.continuation(&[sign, operand])),
            // A row that starts with another infix operator goes on from something that is not there.
            text if matches!(
                [Form::Prefix, Form::Infix].map(|form| Operator::of(text).exactly(form)),
                [None, Some(_)]
            ) =>
            {
                None
            }
            _ => self
                .big_operator(sign, operand)
                .or_else(|| self.indexed_derivative(sign, operand))
                .or_else(|| self.unary(sign, operand, Form::Prefix)),
        }
    }

    /// A row that starts with a relation, whose first operand is in the formula before.
    fn continuation(&mut self, items: &[NodeId]) -> NodeId {
        self.assume("the left side is read as that of the formula before".to_owned(), items[0]);
        let previous = self.work.csymbol("mathpress.previous");
        self.chain(&[&[previous], items].concat(), None)
    }

    fn unary(&mut self, sign: NodeId, operand: NodeId, form: Form) -> Option<NodeId> {
        // The exponent of `n!²` hangs on the sign, and belongs to the whole.
        if let (base, None, Some(exponent)) = self.scripts(sign)
            && form == Form::Postfix
            && self.meaning(self.operator(base), |shape| shape == Shape::Postfix).is_some()
        {
            let parts = [self.unary(base, operand, form)?, self.expression(exponent)];
            return Some(self.apply(Tag::Power, parts));
        }
        if let (bar, Some(lower), upper) = self.scripts(sign)
            && form == Form::Postfix
            && self.operator(bar) == "|"
        {
            return Some(self.evaluation(operand, bar, lower, upper));
        }
        let shape = if form == Form::Prefix { Shape::Prefix } else { Shape::Postfix };
        let operator = match self.meaning(self.operator(sign), |known| known == shape) {
            Some(notation) => self.symbol(notation, sign),
            None => {
                let symbol = self.unknown(Tag::Csymbol, &[sign]);
                let core = self
                    .work
                    .tree
                    .first_child(symbol)
                    .and_then(|kept| operator::embellished_core(self.work.tree, kept));
                core.into_iter().for_each(|core| self.work.tree.set_attribute(core, Attr::Form, form.name()));
                self.linked(sign, symbol)
            }
        };
        let operand = self.expression(operand);
        Some(self.work.apply(operator, [operand]))
    }

    pub fn infix_meaning(&self, sign: NodeId) -> Option<&'b Notation> {
        let spelling = if self.operator(sign) == INVISIBLE_PLUS { "+" } else { self.operator(sign) };
        self.meaning(spelling, Shape::is_infix)
    }

    pub fn infix(&mut self, sign: NodeId, mut operands: Vec<NodeId>) -> NodeId {
        let is_logical = |&operand: &NodeId| {
            let head = self.work.tree.first_child(operand).map(|head| self.tag(head));
            head.is_some_and(|head| {
                !matches!(head, Tag::Csymbol | Tag::Times | Tag::Ci | Tag::Plus | Tag::Minus) && head.is_content()
            })
        };
        let is_form = |&operand: &NodeId| {
            self.work.tree.descendants(operand).take(8).any(|node| self.text(node) == "differential")
        };
        if self.operator(sign) == "∧" && operands.iter().any(is_form) {
            return self.apply_symbol("mathpress.wedge_product", operands);
        } else if matches!(self.operator(sign), "∧" | "∨") && !operands.iter().any(is_logical) {
            self.assume(format!("`{}` is read as a connective of logic", self.text(sign)), sign);
        } else if matches!(self.operator(sign), "∗" | "*") {
            self.assume(format!("`{}` is read as a product", self.text(sign)), sign);
        }
        let operator = match self.infix_meaning(sign) {
            Some(notation) => {
                if notation.shape == Shape::Converse {
                    operands.reverse();
                }
                self.symbol(notation, sign)
            }
            None => {
                let symbol = self.unknown(Tag::Csymbol, &[sign]);
                self.linked(sign, symbol)
            }
        };
        self.work.apply(operator, operands)
    }

    /// Operators of one priority work from the left. A run of an associative one is a single application.
    fn fold(&mut self, items: &[NodeId]) -> NodeId {
        let (mut operands, mut pending) = (Vec::new(), None);
        let mut rest = items;
        while let [operand, after @ ..] = rest {
            // A derivative that is written as an operator takes the factors after it.
            if let Some(derivative) = after
                .get(1..)
                .filter(|_| self.is_product(after[0]))
                .and_then(|factors| self.derivative(*operand, factors))
            {
                operands.push(derivative);
                break;
            }
            let is_of_sets = matches!(self.operator(items[1]), "∪" | "∩" | "∖");
            let interval = is_of_sets.then(|| self.as_interval(*operand)).flatten();
            operands.push(interval.unwrap_or_else(|| self.expression(*operand)));
            let [sign, after @ ..] = after else { break };
            match pending {
                Some(earlier) if self.continues(earlier, *sign) => {}
                Some(earlier) => (operands, pending) = (vec![self.infix(earlier, operands)], Some(*sign)),
                None => pending = Some(*sign),
            }
            rest = after;
        }
        match pending {
            Some(sign) => self.product_or_infix(sign, operands, items),
            None => operands[0],
        }
    }

    pub fn is_product(&self, sign: NodeId) -> bool {
        self.infix_meaning(sign).is_some_and(|notation| notation.symbol == "times")
    }

    fn continues(&self, earlier: NodeId, sign: NodeId) -> bool {
        match (self.infix_meaning(earlier), self.infix_meaning(sign)) {
            (Some(one), Some(other)) => one.shape == Shape::Associative && one.symbol == other.symbol,
            _ => false,
        }
    }

    /// A cross or a dot means more between vectors, a cross between sets, and mere adjacency after a composition.
    fn product_or_infix(&mut self, sign: NodeId, operands: Vec<NodeId>, items: &[NodeId]) -> NodeId {
        let are_vectors = matches!(*items, [left, _, right] if self.is_vector(left) && self.is_vector(right));
        let is_set = |&node: &NodeId| {
            matches!(
                self.tag(node),
                Tag::Reals
                    | Tag::Integers
                    | Tag::Rationals
                    | Tag::Complexes
                    | Tag::Naturalnumbers
                    | Tag::Set
                    | Tag::Interval
            )
        };
        let is_function = |node: NodeId| {
            self.tag(node) == Tag::Lambda
                || self.work.tree.first_child(node).is_some_and(|head| self.tag(head) == Tag::Compose)
        };
        let tag = match self.operator(sign) {
            INVISIBLE_TIMES
                if let [function, argument] = operands[..]
                    && is_function(function) =>
            {
                let arguments =
                    if self.tag(argument) == Tag::List { self.work.children(argument) } else { vec![argument] };
                return self.work.apply(function, arguments);
            }
            "×" if operands.iter().any(is_set) => Tag::Cartesianproduct,
            "×" if are_vectors => Tag::Vectorproduct,
            "⋅" | "·" if are_vectors => Tag::Scalarproduct,
            _ => return self.infix(sign, operands),
        };
        let operator = self.work.tree.element(tag);
        self.linked(sign, operator);
        self.work.apply(operator, operands)
    }

    fn is_vector(&self, node: NodeId) -> bool {
        let (base, _, upper) = self.scripts(node);
        let variant = self.text(base).chars().next().and_then(Variant::unstyle);
        matches!(variant, Some((Variant::Bold | Variant::BoldItalic, _)))
            || upper.is_some_and(|accent| matches!(self.text(accent), "→" | "\u{20D7}"))
    }
}
