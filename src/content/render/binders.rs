//! Operators with bound variables: sums and their kin, integrals, limits, derivatives, quantifiers and lambdas.

use super::{
    Renderer,
    piece::{Joins, Piece, THIN_SPACE, rank},
};
use crate::{
    content::{notation::Shape, symbol},
    mathml::{
        Application, Attr, NodeId, Tag,
        operator::{Form, INVISIBLE_TIMES, Operator},
    },
};

const DIFFERENTIAL: &str = "𝑑";

impl Renderer<'_, '_> {
    pub fn variables(&mut self, application: &Application) -> Vec<Piece> {
        self.expressions(&self.work.variable_names(application))
    }

    /// The variables as one operand: `x`, or `(x, y)`.
    fn tuple(&mut self, application: &Application) -> Option<Piece> {
        let variables = self.variables(application);
        if let [only] = variables[..] {
            return Some(only);
        }
        let list = self.list(variables)?;
        Some(self.fence("(", list, ")"))
    }

    /// The domains and conditions, each as a statement.
    fn memberships(&mut self, application: &Application) -> Vec<Piece> {
        let membership = |&domain: &NodeId| {
            let domain = self.expression(domain);
            self.tuple(application).map_or(domain, |variables| self.relation(variables, "∈", domain))
        };
        let mut statements: Vec<_> = application.domains.iter().map(membership).collect();
        statements.extend(self.expressions(&application.conditions));
        statements
    }

    /// The whole range as statements, where there is no place for limits.
    pub fn constraints(&mut self, application: &Application) -> Vec<Piece> {
        let mut statements = Vec::new();
        if application.lower.or(application.upper).is_some() {
            let variables = self.tuple(application).unwrap_or_else(|| Piece::atom(self.token(Tag::Mi, "⋅")));
            let [lower, upper] =
                [application.lower, application.upper].map(|limit| limit.map(|limit| self.expression(limit)));
            let sign = self.mo("≤");
            statements.push(self.infix(
                sign,
                None,
                Joins::Neither,
                [lower, Some(variables), upper].into_iter().flatten().collect(),
            ));
        }
        statements.extend(self.memberships(application));
        statements
    }

    /// The arguments as one operand.
    fn body(&mut self, application: &Application) -> Option<Piece> {
        let arguments = self.expressions(&application.arguments);
        if let [only] = arguments[..] {
            return Some(only);
        }
        self.list(arguments).map(|list| Piece::new(list, rank::LIST))
    }

    pub fn big_sign(&mut self, spelling: &str, operator: NodeId) -> NodeId {
        let sign = match Operator::of(spelling).exactly(Form::Prefix) {
            Some(_) => self.mo(spelling),
            None => {
                let word = self.spaced_mo(spelling, THIN_SPACE);
                self.work.tree.set_attribute(word, Attr::Movablelimits, "true");
                word
            }
        };
        self.work.links.push((sign, operator));
        sign
    }

    pub fn binder(&mut self, tag: Tag, application: &Application) -> Piece {
        let notations = self.notations(application.operator);
        let shaped =
            |shape| notations.iter().find(|notation| notation.shape == shape).map(|notation| notation.spelling());
        if let Some(sign) = shaped(Shape::Quantifier) {
            return self.quantified(sign, application);
        }
        let Some(sign) = shaped(Shape::Big).or(shaped(Shape::Function)) else {
            return self.qualified_call(application);
        };
        let sign = self.big_sign(sign, application.operator);
        let (lower, body) = match tag {
            Tag::Int => (self.integration_range(application), self.integrand(application)),
            _ => (self.lower_limit(tag, application), self.body(application).or_else(|| self.tuple(application))),
        };
        let upper = self.optional(application.upper);
        let sign = self.scripted(sign, lower, upper, tag != Tag::Int);
        body.map_or(Piece::atom(sign), |body| self.prefix(sign, Some(rank::BIG), body))
    }

    /// Any other operator carries its variables and their range as a subscript.
    fn qualified_call(&mut self, application: &Application) -> Piece {
        let function = self.expression(application.operator);
        let function = self.at_least(function, rank::ATOM);
        let mut range = self.constraints(application);
        if range.is_empty() {
            range = self.variables(application);
        }
        range.extend(self.expressions(
            &[application.degree, application.base, application.about].into_iter().flatten().collect::<Vec<_>>(),
        ));
        let (range, arguments) = (self.list(range), self.expressions(&application.arguments));
        let function = self.scripted(function.node, range, None, false);
        self.call(Piece::atom(function), arguments)
    }

    fn lower_limit(&mut self, tag: Tag, application: &Application) -> Option<NodeId> {
        let mut statements = Vec::new();
        if let Some(lower) = application.lower {
            let (variables, lower) = (self.tuple(application), self.expression(lower));
            let sign = if tag == Tag::Limit { "→" } else { "=" };
            statements.push(variables.map_or(lower, |variables| self.relation(variables, sign, lower)));
        }
        statements.extend(self.memberships(application));
        if statements.is_empty() {
            statements = self.variables(application);
        }
        self.list(statements)
    }

    fn integration_range(&mut self, application: &Application) -> Option<NodeId> {
        let parts: Vec<_> =
            application.lower.iter().chain(&application.domains).chain(&application.conditions).copied().collect();
        let parts = self.expressions(&parts);
        self.list(parts)
    }

    fn integrand(&mut self, application: &Application) -> Option<Piece> {
        let mut factors: Vec<_> = self.body(application).into_iter().collect();
        if application.variables.is_empty() {
            return factors.pop();
        }
        let mut row = Vec::new();
        // The differential closes the integral, so an inner one needs no brackets.
        row.extend(factors.pop().map(|body| self.at_least(body, rank::SIGNED).node));
        for variable in self.variables(application) {
            if !row.is_empty() {
                row.push(self.spaced_mo(INVISIBLE_TIMES, THIN_SPACE));
            }
            row.push(self.differential(DIFFERENTIAL, None, variable));
        }
        Some(Piece::new(self.row(row), rank::PRODUCT))
    }

    fn differential(&mut self, sign: &str, order: Option<NodeId>, operand: Piece) -> NodeId {
        let sign = self.spaced_mo(sign, "0");
        let (sign, operand) = (self.scripted(sign, None, order, false), self.at_least(operand, rank::COMPOUND));
        self.element(Tag::Mrow, [sign, operand.node])
    }

    pub fn derivative(&mut self, tag: Tag, application: &Application) -> Option<Piece> {
        let function = match (&application.variables[..], &application.arguments[..]) {
            _ if application.has_range() => return None,
            ([], &[indices, function]) if tag == Tag::Partialdiff => return self.indexed_derivative(indices, function),
            ([], &[function]) => {
                let order = self.expression(application.degree?).node;
                let (function, order) = (self.expression(function), self.fence("(", order, ")"));
                return Some(self.raised(function, Some(order.node)));
            }
            ([_, ..], &[function]) => function,
            _ => return None,
        };
        let sign = if tag == Tag::Diff { DIFFERENTIAL } else { "∂" };
        let mut below = Vec::new();
        for variable in &application.variables {
            let degree = variable.degree.or(application.degree.filter(|_| application.variables.len() == 1));
            let degree = self.optional(degree.filter(|&degree| self.whole_number(degree) != Some(1)));
            let name = self.expression(variable.name);
            let power = self.raised(name, degree);
            below.extend((!below.is_empty()).then(|| self.spaced_mo(INVISIBLE_TIMES, THIN_SPACE)));
            below.push(self.differential(sign, None, power));
        }
        let (below, order) = (self.row(below), self.total_order(application));
        let is_name = self.tag(symbol::bare(self.work.tree, function)) == Tag::Ci;
        let function = self.expression(function);
        if is_name {
            let above = self.differential(sign, order, function);
            return Some(Piece::new(self.element(Tag::Mfrac, [above, below]), rank::COMPOUND));
        }
        let above = self.token(Tag::Mi, if tag == Tag::Diff { "d" } else { "∂" });
        let above = self.scripted(above, None, order, false);
        let (fraction, times) = (self.element(Tag::Mfrac, [above, below]), self.spaced_mo(INVISIBLE_TIMES, THIN_SPACE));
        let function = self.last_operand(function, rank::PRODUCT + 1);
        Some(Piece::prefixed(self.element(Tag::Mrow, [fraction, times, function.node]), rank::BIG.min(function.rank)))
    }

    fn whole_number(&self, node: NodeId) -> Option<u64> {
        self.work.tree.text(node).parse::<u32>().ok().filter(|_| self.tag(node) == Tag::Cn).map(u64::from)
    }

    /// The order of a derivative, unless it is 1: as it is stated, or else the sum of the degrees.
    fn total_order(&mut self, application: &Application) -> Option<NodeId> {
        let degrees = application.degree.map_or_else(
            || application.variables.iter().map(|variable| variable.degree).collect(),
            |total| vec![Some(total)],
        );
        let (mut count, mut terms) = (0, Vec::new());
        for degree in degrees {
            match degree.map(|degree| self.whole_number(degree).ok_or(degree)) {
                Some(Err(degree)) => terms.push(self.expression(degree)),
                number => count += number.and_then(Result::ok).unwrap_or(1),
            }
        }
        if terms.is_empty() && count == 1 {
            return None;
        }
        if terms.is_empty() || count > 0 {
            terms.push(Piece::atom(self.token(Tag::Mn, &count.to_string())));
        }
        let plus = self.mo("+");
        Some(if let [only] = terms[..] { only.node } else { self.infix(plus, None, Joins::Both, terms).node })
    }

    /// A partial derivative by the places of its arguments: `D₁,₃ f`.
    fn indexed_derivative(&mut self, indices: NodeId, function: NodeId) -> Option<Piece> {
        let list = self
            .work
            .tree
            .application(indices)
            .filter(|list| symbol::operator_tag(self.work.tree, list.operator) == Tag::List);
        let indices =
            self.expressions(&list.filter(|list| !list.is_binding()).map_or(vec![indices], |list| list.arguments));
        let (sign, indices, function) = (self.token(Tag::Mi, "D"), self.list(indices), self.expression(function));
        let sign = self.scripted(sign, indices, None, false);
        Some(self.call_word(Piece::atom(sign), vec![function]))
    }

    /// `∀ x ∈ A : P`, or `∀ x, y ∣ C : P` where the range does not start with the variable.
    fn quantified(&mut self, sign: &str, application: &Application) -> Piece {
        let sign = self.big_sign(sign, application.operator);
        let head = self.variables_in_range(application);
        let head = self.row([sign].into_iter().chain(head).collect());
        let Some(body) = self.body(application) else { return Piece::prefixed(head, rank::BINDER) };
        let (colon, body) = (self.mo(":"), self.at_least(body, rank::BINDER));
        Piece::new(self.element(Tag::Mrow, [head, colon, body.node]), rank::BINDER)
    }

    fn variables_in_range(&mut self, application: &Application) -> Option<NodeId> {
        let tree = &*self.work.tree;
        let names_variables = match (&application.variables[..], &application.conditions[..]) {
            (_, []) | ([], _) => application.has_range(),
            ([variable], &[condition]) => {
                let subject = tree.application(condition).and_then(|condition| {
                    condition.arguments.first().copied().filter(|_| condition.arguments.len() == 2)
                });
                subject.is_some_and(|subject| tree.is_alike(subject, variable.name))
            }
            _ => false,
        };
        if names_variables || !application.has_range() {
            let parts = if names_variables { self.constraints(application) } else { self.variables(application) };
            return self.list(parts);
        }
        let (variables, constraints) = (self.variables(application), self.constraints(application));
        let parts = [self.list(variables), Some(self.mo("∣")), self.list(constraints)];
        Some(self.row(parts.into_iter().flatten().collect()))
    }

    pub fn lambda(&mut self, application: &Application) -> Option<Piece> {
        let head = match application.has_range() {
            true => self.variables_in_range(application),
            false => self.tuple(application).map(|variables| variables.node),
        };
        let head = match head {
            Some(head) if !application.has_range() => head,
            head => self.fence("(", head, ")").node,
        };
        let (arrow, body) = (self.mo("↦"), self.body(application).unwrap_or_else(|| self.fence("(", None, ")")));
        let body = self.at_least(body, rank::BINDER);
        Some(Piece::new(self.element(Tag::Mrow, [head, arrow, body.node]), rank::BINDER))
    }
}
