//! Content markup becomes presentation markup, properly grouped.

mod binders;
mod containers;
mod idioms;
mod piece;
mod template;
mod tokens;

use piece::{Joins, Piece, rank};

use super::{
    notation::{Notation, Shape},
    symbol,
    work::Work,
};
use crate::mathml::{
    Application, Attr, NodeId, Tag,
    operator::{self, Form, Operator},
};

/// The attributes of a content element that its rendering takes over.
const CARRIED: [Attr; 5] = [Attr::Id, Attr::Xref, Attr::Class, Attr::Style, Attr::Href];

/// New presentation markup for the children of the root.
pub(super) fn render(work: &mut Work) -> Vec<NodeId> {
    let root = work.tree.root();
    Renderer { work }.children(root)
}

struct Renderer<'a, 'b> {
    work: &'a mut Work<'b>,
}

impl<'b> Renderer<'_, 'b> {
    fn tag(&self, node: NodeId) -> Tag {
        self.work.tree.tag(node)
    }

    fn expression(&mut self, node: NodeId) -> Piece {
        if let Err(mark) = self.work.enter(node) {
            return Piece::atom(mark);
        }
        let piece = self.dispatch(node);
        self.work.leave();
        if self.tag(node).is_content() {
            self.work.links.push((piece.node, node));
            self.work.tree.set_span(piece.node, self.work.tree.span(node));
            for name in CARRIED {
                if let Some(value) = self.work.tree.attribute(node, name).map(str::to_owned) {
                    self.work.tree.set_attribute(piece.node, name, &value);
                    // An operand can be shown twice, and its id only once.
                    self.work.tree.remove_attribute(node, Attr::Id);
                }
            }
        }
        piece
    }

    fn expressions(&mut self, nodes: &[NodeId]) -> Vec<Piece> {
        nodes.iter().map(|&node| self.expression(node)).collect()
    }

    fn optional(&mut self, node: Option<NodeId>) -> Option<NodeId> {
        node.map(|node| self.expression(node).node)
    }

    fn dispatch(&mut self, node: NodeId) -> Piece {
        if let Some(application) = self.work.tree.application(node) {
            return self.application(node, application);
        }
        match (self.tag(node), self.work.tree.first_child(node)) {
            (Tag::Ci | Tag::Csymbol, _) => self.symbol(node).unwrap_or_else(|| self.identifier(node)),
            (Tag::Cn, _) => self.number(node),
            (Tag::Cs | Tag::Cbytes, _) => {
                Piece::atom(self.token(Tag::Ms, &self.work.tree.text(node).replace(' ', "\u{A0}")))
            }
            (Tag::Cerror, _) => self.error(node),
            (Tag::Semantics, Some(body)) => self.semantics(node, body),
            (tag, Some(inner)) if tag.is_content() => self.expression(inner),
            (tag, None) if tag.is_content() => {
                self.symbol(node).unwrap_or_else(|| Piece::atom(self.token(Tag::Mi, tag.name())))
            }
            _ => {
                let copy = self.presentation(node);
                Piece::of(self.work.tree, copy)
            }
        }
    }

    fn presentation(&mut self, node: NodeId) -> NodeId {
        if let Err(mark) = self.work.enter(node) {
            return mark;
        }
        let (copy, children) = (self.work.tree.copy_alone(node), self.children(node));
        self.work.tree.set_children(copy, children);
        self.work.leave();
        copy
    }

    /// The children of a presentation element. Those that are content markup are bracketed as their place needs.
    fn children(&mut self, parent: NodeId) -> Vec<NodeId> {
        let (children, is_row) = (self.work.children(parent), self.tag(parent).holds_row());
        let mut rendered = Vec::new();
        for (index, &child) in children.iter().enumerate() {
            if self.tag(child).is_presentation() {
                rendered.push(self.presentation(child));
                continue;
            }
            let mut piece = self.expression(child);
            if self.tag(child).is_content() {
                if is_row && index > 0 && self.tag(children[index - 1]).is_content() {
                    rendered.push(self.space("2em"));
                }
                piece = self.at_least(piece, template::needed_rank(self.work.tree, child));
            }
            rendered.push(piece.node);
        }
        rendered
    }

    /// A presentation annotation says how its content markup is to look. The other annotations stay.
    fn semantics(&mut self, node: NodeId, body: NodeId) -> Piece {
        let shown = self.work.annotated(node, "presentation").filter(|_| !self.tag(body).is_presentation());
        let piece = self.expression(shown.unwrap_or(body));
        let used = shown.and_then(|shown| self.work.tree.parent(shown));
        let others: Vec<_> = self.work.tree.children(node).skip(1).filter(|&other| Some(other) != used).collect();
        if others.is_empty() {
            return piece;
        }
        let copy = self.work.tree.copy_alone(node);
        let others: Vec<_> = others.into_iter().map(|other| self.work.annotation_copy(other)).collect();
        self.work.tree.set_children(copy, [piece.node].into_iter().chain(others.into_iter().flatten()));
        Piece::new(copy, piece.rank)
    }

    /// The notations of a symbol, by its `definitionURL` and then by its name.
    fn notations(&self, node: NodeId) -> Vec<&'b Notation> {
        let (tree, node) = (&*self.work.tree, symbol::bare(self.work.tree, node));
        let openmath = symbol::openmath_name(tree, node);
        let name = match (tree.tag(node), &openmath) {
            (_, Some(openmath)) => symbol::key(openmath),
            (Tag::Csymbol, None) => tree.text(node),
            (tag, None) if tag.is_content_symbol() => tag.name(),
            _ => "",
        };
        let names = tree.attribute(node, Attr::DefinitionURL).into_iter().chain([name]);
        names.flat_map(|name| self.work.notations.of(name)).collect()
    }

    /// A symbol that is not applied.
    fn symbol(&mut self, node: NodeId) -> Option<Piece> {
        let is_name = |notation: &&Notation| match &notation.template {
            Some(template) => template.arguments == Some(0),
            None => !notation.spelling().starts_with(operator::INVISIBLE_TIMES),
        };
        let notation = self.notations(node).into_iter().find(is_name)?;
        Some(match &notation.template {
            Some(template) => self.template(template, notation.rank, Vec::new()),
            None => Piece::atom(self.token(Tag::Mi, notation.spelling())),
        })
    }

    fn application(&mut self, node: NodeId, mut application: Application) -> Piece {
        let mut tag = symbol::operator_tag(self.work.tree, application.operator);
        if application.operator != node {
            // A container that is applied, such as a lambda, is a function like any other.
            if self.work.tree.application(symbol::bare(self.work.tree, application.operator)).is_some() {
                tag = Tag::Apply;
            }
            tag = idioms::unfold(self.work.tree, &mut application).unwrap_or(tag);
        }
        let coded = match tag {
            Tag::Set | Tag::List | Tag::Vector | Tag::Matrixrow => Some(self.collection(tag, &application)),
            Tag::Matrix => Some(self.matrix(&application)),
            Tag::Interval => Some(self.interval(&application)),
            Tag::Piecewise => Some(self.piecewise(&application)),
            Tag::Lambda => self.lambda(&application),
            Tag::Diff | Tag::Partialdiff => self.derivative(tag, &application),
            Tag::Root | Tag::Log | Tag::Moment => self.parameterized(tag, &application),
            Tag::Tendsto => self.tendency(&application),
            _ => None,
        };
        coded.unwrap_or_else(|| match application.is_binding() {
            true => self.binder(tag, &application),
            false => self.plain(&application),
        })
    }

    /// An application without bound variables.
    fn plain(&mut self, application: &Application) -> Piece {
        let (operator, count) = (application.operator, application.arguments.len());
        let parameters: Vec<_> =
            [application.degree, application.base, application.about].into_iter().flatten().collect();
        let notations = self.notations(operator);
        let notation = notations.iter().find(|notation| notation.takes(count) && parameters.is_empty());
        let arguments = self.expressions(&application.arguments);
        if let Some(notation) = notation {
            return self.notated(notation, operator, arguments);
        }
        if let (Some(big), &[operand]) =
            (notations.iter().find(|notation| notation.shape == Shape::Big), &arguments[..])
        {
            let is_nary = notations.iter().any(|notation| notation.shape.is_infix());
            let sign = self.big_sign(big.spelling(), operator);
            return if is_nary { operand } else { self.prefix(sign, Some(rank::BIG), operand) };
        }
        let mut function = if operator_is_container(self.tag(operator)) {
            Piece::atom(self.token(Tag::Mi, self.tag(operator).name()))
        } else {
            self.expression(operator)
        };
        // A symbol that holds an `mo` has brought its own notation.
        match (operator::embellished_core(self.work.tree, function.node), &arguments[..]) {
            (Some(core), &[operand]) => {
                let is_postfix = match self.work.tree.attribute(core, Attr::Form) {
                    Some(form) => form == "postfix",
                    None => Operator::of(self.work.tree.text(core)).exactly(Form::Postfix).is_some(),
                };
                let attach = if is_postfix { Self::postfix } else { Self::prefix };
                return attach(self, function.node, None, operand);
            }
            (Some(_), [_, _, ..]) => return self.infix(function.node, None, Joins::Neither, arguments),
            _ => {}
        }
        let parameters = self.expressions(&parameters);
        if let Some(parameters) = self.list(parameters) {
            let base = self.at_least(function, rank::ATOM);
            function = Piece::atom(self.element(Tag::Msub, [base.node, parameters]));
        }
        self.call(function, arguments)
    }

    fn notated(&mut self, notation: &Notation, operator: NodeId, arguments: Vec<Piece>) -> Piece {
        if let Some(template) = &notation.template {
            return self.template(template, notation.rank, arguments);
        }
        let sign = self.token(if notation.shape.is_function() { Tag::Mi } else { Tag::Mo }, notation.spelling());
        self.work.links.push((sign, operator));
        match notation.shape {
            Shape::Function => self.call(Piece::atom(sign), arguments),
            Shape::Word => self.call_word(Piece::atom(sign), arguments),
            Shape::Prefix => self.prefix(sign, notation.rank, arguments[0]),
            Shape::Postfix => self.postfix(sign, notation.rank, arguments[0]),
            Shape::Associative => self.infix(sign, notation.rank, Joins::Both, arguments),
            Shape::Left => self.infix(sign, notation.rank, Joins::Left, arguments),
            _ => self.infix(sign, notation.rank, Joins::Neither, arguments),
        }
    }

    /// A root, logarithm or moment, whose qualifiers are written as scripts.
    fn parameterized(&mut self, tag: Tag, application: &Application) -> Option<Piece> {
        let is_square = |degree: &NodeId| self.tag(*degree) == Tag::Cn && self.work.tree.text(*degree) == "2";
        match (tag, &application.arguments[..]) {
            _ if application.is_binding() => None,
            (Tag::Root, &[radicand]) => {
                let degree = Some(application.degree?).filter(|degree| !is_square(degree));
                let radicand = self.expression(radicand).node;
                let root = match self.optional(degree) {
                    Some(index) => self.element(Tag::Mroot, [radicand, index]),

                    None => self.element(Tag::Msqrt, [radicand]),
                };
                Some(Piece::new(root, rank::COMPOUND))
            }
            (Tag::Log, arguments) => {
                let base = self.expression(application.base?).node;
                let name = self.symbol(application.operator)?.node;
                let (function, arguments) = (self.element(Tag::Msub, [name, base]), self.expressions(arguments));
                Some(self.call_word(Piece::atom(function), arguments))
            }
            (Tag::Moment, arguments) => {
                let arguments = self.expressions(arguments);
                let data = match arguments[..] {
                    [only] => only,
                    _ => {
                        let list = self.list(arguments);
                        self.fence("(", list, ")")
                    }
                };
                let (degree, about) = (self.optional(application.degree), self.optional(application.about));
                let raised = self.raised(data, degree);
                let mean = self.fence("⟨", raised.node, "⟩");
                Some(Piece::atom(self.scripted(mean.node, about, None, false)))
            }
            _ => None,
        }
    }

    fn tendency(&mut self, application: &Application) -> Option<Piece> {
        let arrow = match self.work.tree.attribute(application.operator, Attr::Type)? {
            "above" => "↘",
            "below" => "↗",
            _ => return None,
        };
        let [from, to] = <[NodeId; 2]>::try_from(&application.arguments[..]).ok()?.map(|node| self.expression(node));
        Some(self.relation(from, arrow, to))
    }
}

fn operator_is_container(tag: Tag) -> bool {
    matches!(tag, Tag::Piece | Tag::Otherwise)
}
