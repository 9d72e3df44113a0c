//! Content markup becomes Strict Content MathML, by the transformation of MathML 3 (section 4.6).
//!
//! The specification gives nine passes of rewriting. This is the single recursion that it allows in their place.

mod binders;
mod tokens;

use super::{
    symbol::{self, Class},
    work::Work,
};
use crate::mathml::{Application, Attr, NodeId, Tag};

/// New strict markup for the children of the root, which are content markup.
pub(super) fn transform(work: &mut Work) -> Vec<NodeId> {
    let children = work.children(work.tree.root());
    Strict { work }.expressions(&children)
}

struct Strict<'a, 'b> {
    work: &'a mut Work<'b>,
}

impl Strict<'_, '_> {
    fn tag(&self, node: NodeId) -> Tag {
        self.work.tree.tag(node)
    }

    fn expression(&mut self, node: NodeId) -> NodeId {
        if let Err(mark) = self.work.enter(node) {
            return self.work.content_error(mark);
        }
        let strict = self.dispatch(node);
        self.work.leave();
        self.with_attributes(node, strict)
    }

    fn expressions(&mut self, nodes: &[NodeId]) -> Vec<NodeId> {
        nodes.iter().map(|&node| self.expression(node)).collect()
    }

    /// An OpenMath symbol applied to strict arguments.
    fn call(&mut self, symbol: &str, arguments: impl IntoIterator<Item = NodeId>) -> NodeId {
        let symbol = self.work.csymbol(symbol);
        self.work.apply(symbol, arguments)
    }

    fn dispatch(&mut self, node: NodeId) -> NodeId {
        if let Some(application) = self.work.tree.application(node) {
            return match application.operator == node {
                true => self.container(&application),
                false => self.application(node, &application),
            };
        }
        match (self.tag(node), self.work.tree.first_child(node)) {
            (Tag::Ci | Tag::Csymbol, _) => self.name(node),
            (Tag::Cn, _) => self.number(node),
            (tag @ (Tag::Cs | Tag::Cbytes), _) => self.work.tree.token(tag, &self.work.tree.text_content(node)),
            (Tag::Cerror, _) => {
                let parts = self.expressions(&self.work.children(node));
                self.work.tree.element_with(Tag::Cerror, parts)
            }
            (Tag::Semantics, Some(body)) => {
                let mut parts = vec![self.expression(body)];
                parts.extend(
                    self.work.children(node).into_iter().skip(1).filter_map(|other| self.work.annotation_copy(other)),
                );
                self.work.tree.element_with(Tag::Semantics, parts)
            }
            (Tag::Fn, Some(function)) => self.expression(function),
            (Tag::Tendsto, _) => {
                let (name, original) = (self.work.tree.token(Tag::Ci, "tendsto"), self.work.copy(node));
                self.annotate(name, &[(Attr::Encoding, "MathML-Content")], original)
            }
            (tag, _) => match symbol::of_tag(tag) {
                Some(symbol) => self.work.csymbol(symbol.openmath),
                None => self.work.content_error(node),
            },
        }
    }

    /// The strict form of an operator element, as the given one of its OpenMath symbols.
    fn operator_as(&mut self, operator: NodeId, openmath: &str) -> NodeId {
        let symbol = self.work.csymbol(openmath);
        self.with_attributes(operator, symbol)
    }

    fn call_as(&mut self, operator: NodeId, openmath: &str, arguments: impl IntoIterator<Item = NodeId>) -> NodeId {
        let operator = self.operator_as(operator, openmath);
        self.work.apply(operator, arguments)
    }

    /// A qualifier, or the number that stands for it when it is left out.
    fn or_integer(&mut self, qualifier: Option<NodeId>, default: &str) -> NodeId {
        match qualifier {
            Some(qualifier) => self.expression(qualifier),
            None => self.typed_number("integer", default),
        }
    }

    fn is_multiset(&self, node: NodeId) -> bool {
        self.work.tree.attribute(node, Attr::Type) == Some("multiset")
    }

    /// The operator of an application, where the arguments decide among the symbols of one element.
    fn operator(&mut self, application: &Application) -> NodeId {
        let (operator, arguments) = (application.operator, &application.arguments);
        let tag = self.tag(operator);
        let Some(symbol) = symbol::of_tag(tag).filter(|_| tag.is_content_symbol()) else {
            return self.expression(operator);
        };
        // One argument that is not a collection of data is a random variable.
        let is_distribution = matches!(arguments[..], [only] if !application.is_binding()
            && !matches!(self.tag(only), Tag::Set | Tag::List | Tag::Vector)
            && !matches!(self.work.tree.attribute(only, Attr::Type), Some("set" | "multiset" | "list" | "vector")));
        let name = match tag {
            Tag::Minus if arguments.len() == 1 => "arith1.unary_minus".to_owned(),
            Tag::Selector if arguments.len() == 3 => "linalg1.matrix_selector".to_owned(),
            Tag::Mean | Tag::Sdev | Tag::Variance | Tag::Moment if is_distribution => {
                symbol.openmath.replace("data", "dist")
            }
            _ if symbol.openmath.starts_with("set1.")
                && arguments.iter().chain([&operator]).any(|&node| self.is_multiset(node)) =>
            {
                format!("multi{}", symbol.openmath)
            }
            _ => symbol.openmath.to_owned(),
        };
        self.operator_as(operator, &name)
    }

    fn application(&mut self, node: NodeId, application: &Application) -> NodeId {
        let tag = self.tag(application.operator);
        let is_strict_binding =
            self.tag(node) == Tag::Bind && !application.has_range() && application.arguments.len() == 1;
        if is_strict_binding && !tag.is_content_symbol() {
            let (binder, body) = (self.expression(application.operator), self.expression(application.arguments[0]));
            return self.bind(binder, application, body);
        }
        if let Some(special) = self.special_binder(tag, application) {
            return special;
        }
        let class = symbol::of_tag(tag).filter(|_| tag.is_content_symbol()).map_or(Class::Plain, |symbol| symbol.class);
        let operator = self.operator(application);
        if application.is_binding() {
            return self.binder(operator, class, application);
        }
        let mut arguments = self.expressions(&application.arguments);
        match (tag, class) {
            (Tag::Root, _) if arguments.len() == 1 => arguments.push(self.or_integer(application.degree, "2")),
            (Tag::Selector, _) if !arguments.is_empty() => arguments.rotate_left(1),
            (_, Class::Data) if arguments.len() != 1 => arguments = vec![self.call("set1.set", arguments)],
            (_, Class::Chain) if arguments.len() > 2 => {
                let list = self.call("list1.list", arguments);
                return self.call("fns2.predicate_on_list", [operator, list]);
            }
            _ => arguments = [self.parameters(application), arguments].concat(),
        }
        self.work.apply(operator, arguments)
    }

    /// The qualifiers that become first arguments.
    fn parameters(&mut self, application: &Application) -> Vec<NodeId> {
        match self.tag(application.operator) {
            Tag::Log => vec![self.or_integer(application.base, "10")],
            Tag::Moment => vec![self.or_integer(application.degree, "1"), self.or_integer(application.about, "0")],
            _ => self.expressions(
                &[application.degree, application.base, application.about].into_iter().flatten().collect::<Vec<_>>(),
            ),
        }
    }

    fn container(&mut self, application: &Application) -> NodeId {
        let (node, tag) = (application.operator, self.tag(application.operator));
        if tag == Tag::Lambda {
            let function = self.function(application, application.arguments.first().copied());
            return self
                .domain(application)
                .map_or(function, |domain| self.call("fns1.restriction", [function, domain]));
        }
        let openmath = match (tag, self.work.tree.attribute(node, Attr::Closure).map(str::trim)) {
            (Tag::Interval, Some("open")) => "interval1.interval_oo",
            (Tag::Interval, Some("open-closed")) => "interval1.interval_oc",
            (Tag::Interval, Some("closed-open")) => "interval1.interval_co",
            (Tag::Interval, _) => "interval1.interval_cc",
            (Tag::Set, _) if self.is_multiset(node) => "multiset1.multiset",
            _ => symbol::of_tag(tag).map_or("", |symbol| symbol.openmath),
        };
        if !application.is_binding() {
            let members = self.expressions(&application.arguments);
            return self.call(openmath, members);
        }
        match tag {
            Tag::Set | Tag::Interval => self.image("set1.map", application),
            Tag::List => self.image("list1.map", application),
            _ => {
                let constructor = self.work.csymbol(openmath);
                self.binder(constructor, Class::Nary, application)
            }
        }
    }
}
