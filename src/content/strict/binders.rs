//! Bound variables become lambdas, and their ranges become sets.

use super::Strict;
use crate::{
    content::symbol::Class,
    mathml::{Application, Attr, NodeId, Tag},
};

/// The set that a variable of each type ranges over.
const TYPE_SETS: [(&str, &str); 6] = [
    ("integer", "setname1.Z"),
    ("rational", "setname1.Q"),
    ("real", "setname1.R"),
    ("complex", "setname1.C"),
    ("complex-cartesian", "setname1.C"),
    ("complex-polar", "setname1.C"),
];

impl Strict<'_, '_> {
    fn variables(&mut self, application: &Application) -> Vec<NodeId> {
        self.expressions(&self.work.variable_names(application))
    }

    pub fn bind(&mut self, binder: NodeId, application: &Application, body: NodeId) -> NodeId {
        let variables = self.variables(application);
        let variables: Vec<_> =
            variables.into_iter().map(|name| self.work.tree.element_with(Tag::Bvar, [name])).collect();
        self.work.tree.element_with(Tag::Bind, [binder].into_iter().chain(variables).chain([body]))
    }

    fn lambda(&mut self, application: &Application, body: NodeId) -> NodeId {
        let lambda = self.work.csymbol("fns1.lambda");
        self.bind(lambda, application, body)
    }

    /// An argument as a function of the bound variables. Without variables it is one already.
    pub fn function(&mut self, application: &Application, argument: Option<NodeId>) -> NodeId {
        let body = match argument {
            Some(argument) => self.expression(argument),
            None => self.tuple(application),
        };
        let is_lambda = self.tag(application.operator) == Tag::Lambda && !application.has_range();
        if application.variables.is_empty() && !is_lambda { body } else { self.lambda(application, body) }
    }

    /// One operand as it is, and any other number under an n-ary symbol.
    fn join(&mut self, symbol: &str, operands: Vec<NodeId>) -> NodeId {
        if let [only] = operands[..] { only } else { self.call(symbol, operands) }
    }

    fn tuple(&mut self, application: &Application) -> NodeId {
        let variables = self.variables(application);
        self.join("list1.list", variables)
    }

    /// The limits and domains as one set, if there are any.
    fn stated_domain(&mut self, application: &Application) -> Option<NodeId> {
        let mut sets = Vec::new();
        if application.lower.or(application.upper).is_some() {
            let mut limit = |limit: Option<NodeId>, is_lower: bool| match limit {
                Some(limit) => self.expression(limit),
                None => {
                    let infinity = self.work.csymbol("nums1.infinity");
                    if is_lower { self.call("arith1.unary_minus", [infinity]) } else { infinity }
                }
            };
            let ends = [limit(application.lower, true), limit(application.upper, false)];
            let interval = match self.tag(application.operator) {
                Tag::Int => "interval1.oriented_interval",
                Tag::Sum | Tag::Product => "interval1.integer_interval",
                _ => "interval1.interval",
            };
            sets.push(self.call(interval, ends));
        }
        sets.extend(self.expressions(&application.domains));
        (!sets.is_empty()).then(|| self.join("set1.intersect", sets))
    }

    /// What the variables range over by their types. `R` stands for a set that nothing specifies.
    fn implied_domain(&mut self, application: &Application) -> NodeId {
        let set_of = |name: Option<NodeId>| {
            let kind = name.and_then(|name| self.work.tree.attribute(name, Attr::Type));
            match TYPE_SETS.iter().find(|known| Some(known.0) == kind) {
                Some((_, set)) => self.work.csymbol(set),
                None => self.work.tree.token(Tag::Ci, "R"),
            }
        };
        let names = (0..application.variables.len().max(1))
            .map(|at| application.variables.get(at).map(|variable| variable.name));
        let sets = names.map(set_of).collect();
        self.join("set1.cartesian_product", sets)
    }

    /// The whole range as one set.
    pub fn domain(&mut self, application: &Application) -> Option<NodeId> {
        let stated = self.stated_domain(application);
        if application.conditions.is_empty() {
            return stated;
        }
        let whole = stated.unwrap_or_else(|| self.implied_domain(application));
        let conditions = self.expressions(&application.conditions);
        let condition = self.join("logic1.and", conditions);
        let predicate = self.lambda(application, condition);
        Some(self.call("set1.suchthat", [whole, predicate]))
    }

    fn domain_or_implied(&mut self, application: &Application) -> NodeId {
        self.domain(application).unwrap_or_else(|| self.implied_domain(application))
    }

    /// The set or list of the values that the arguments take over the range.
    pub fn image(&mut self, map: &str, application: &Application) -> NodeId {
        let domain = self.domain_or_implied(application);
        let is_identity = match (&application.variables[..], &application.arguments[..]) {
            (_, []) => true,
            ([variable], &[argument]) => self.work.tree.is_alike(variable.name, argument),
            _ => false,
        };
        if is_identity && map == "set1.map" {
            return domain;
        }
        let function = match application.arguments[..] {
            [] | [_] => self.function(application, application.arguments.first().copied()),
            _ => {
                let values = self.expressions(&application.arguments);
                let values = self.call("list1.list", values);
                self.lambda(application, values)
            }
        };
        self.call(map, [function, domain])
    }

    /// An application with variables or a range, by the general rule for its class of operator.
    pub fn binder(&mut self, operator: NodeId, class: Class, application: &Application) -> NodeId {
        match class {
            Class::Data => {
                let data = self.image("set1.map", application);
                self.work.apply(operator, [data])
            }
            Class::Nary | Class::Chain if !application.variables.is_empty() => {
                let list = self.image("list1.map", application);
                self.call(
                    if class == Class::Nary { "fns2.apply_to_list" } else { "fns2.predicate_on_list" },
                    [operator, list],
                )
            }
            _ => {
                let (mut operator, mut arguments) = (operator, self.parameters(application));
                match self.domain(application) {
                    Some(domain) if application.variables.is_empty() => {
                        operator = self.call("fns1.restriction", [operator, domain])
                    }
                    domain => arguments.extend(domain),
                }
                arguments
                    .extend(application.arguments.iter().map(|&argument| self.function(application, Some(argument))));
                self.work.apply(operator, arguments)
            }
        }
    }

    /// The operators whose qualifiers have a rule of their own.
    pub fn special_binder(&mut self, tag: Tag, application: &Application) -> Option<NodeId> {
        let (operator, has_variables) = (application.operator, !application.variables.is_empty());
        let body = match application.arguments[..] {
            [body] => Some(body),
            [] => None,
            _ => return None,
        };
        Some(match tag {
            Tag::Forall | Tag::Exists if application.is_binding() => self.quantifier(tag, application, body),
            Tag::Sum | Tag::Product if application.is_binding() => {
                let (operator, domain) = (self.expression(operator), self.domain_or_implied(application));
                let function = self.function(application, body);
                self.work.apply(operator, [domain, function])
            }
            Tag::Int if application.has_range() => {
                let arguments = [self.domain_or_implied(application), self.function(application, body)];
                self.call_as(operator, "calculus1.defint", arguments)
            }
            Tag::Int | Tag::Diff | Tag::Partialdiff if has_variables && !application.has_range() => {
                let (symbol, mut arguments) = self.orders(tag, application);
                arguments.push(self.function(application, body));
                let (function, variables) = (self.call_as(operator, symbol, arguments), self.variables(application));
                self.work.apply(function, variables)
            }
            Tag::Diff if application.degree.is_some() && !application.is_binding() => {
                let arguments = [self.or_integer(application.degree, "1"), self.function(application, body)];
                self.call_as(operator, "calculus1.nthdiff", arguments)
            }
            Tag::Limit if has_variables => self.limit(application, body)?,
            _ => return None,
        })
    }

    /// The symbol of a derivative or antiderivative, and the arguments that give its order.
    fn orders(&mut self, tag: Tag, application: &Application) -> (&'static str, Vec<NodeId>) {
        match (tag, &application.variables[..]) {
            (Tag::Int, _) => ("calculus1.int", Vec::new()),
            (Tag::Diff, [variable]) => match variable.degree.or(application.degree) {
                Some(degree) => ("calculus1.nthdiff", vec![self.expression(degree)]),
                None => ("calculus1.diff", Vec::new()),
            },
            (_, variables) => {
                let degrees = |strict: &mut Self| {
                    variables.iter().map(|variable| strict.or_integer(variable.degree, "1")).collect()
                };
                let each: Vec<_> = degrees(self);
                let total = match application.degree {
                    Some(total) => self.expression(total),
                    None => {
                        let terms = degrees(self);
                        self.join("arith1.plus", terms)
                    }
                };
                ("calculus1.partialdiffdegree", vec![self.call("list1.list", each), total])
            }
        }
    }

    fn quantifier(&mut self, tag: Tag, application: &Application, body: Option<NodeId>) -> NodeId {
        let mut premises = Vec::new();
        if let Some(domain) = self.stated_domain(application) {
            let variables = self.tuple(application);
            premises.push(self.call("set1.in", [variables, domain]));
        }
        premises.extend(self.expressions(&application.conditions));
        let premise = (!premises.is_empty()).then(|| self.join("logic1.and", premises));
        let statement = match (premise, body.map(|body| self.expression(body))) {
            (Some(premise), Some(body)) => {
                self.call(if tag == Tag::Forall { "logic1.implies" } else { "logic1.and" }, [premise, body])
            }
            (premise, body) => premise.or(body).unwrap_or_else(|| self.work.csymbol("logic1.true")),
        };
        let quantifier = self.expression(application.operator);
        self.bind(quantifier, application, statement)
    }

    fn limit(&mut self, application: &Application, body: Option<NodeId>) -> Option<NodeId> {
        let tree = &*self.work.tree;
        let (point, direction) = match (application.lower, &application.conditions[..]) {
            _ if application.upper.is_some() || !application.domains.is_empty() => return None,
            (Some(point), []) => (point, None),
            (None, &[condition]) => {
                let tendency = tree.application(condition).filter(|found| tree.tag(found.operator) == Tag::Tendsto)?;
                let [_, point] = tendency.arguments[..] else { return None };
                (point, tree.attribute(tendency.operator, Attr::Type))
            }
            _ => return None,
        };
        let direction = match direction {
            Some("above") => "limit1.above",
            Some("below") => "limit1.below",
            Some("two-sided" | "all") => "limit1.both_sides",
            _ => "limit1.null",
        };
        let arguments = [self.expression(point), self.work.csymbol(direction), self.function(application, body)];
        Some(self.call_as(application.operator, "limit1.limit", arguments))
    }
}
