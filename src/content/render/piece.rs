//! Rendered expressions, and the rules for putting them together with no more brackets than they need.

use super::Renderer;
use crate::mathml::{
    Attr, NodeId, Tag, Tree,
    operator::{self, FUNCTION_APPLICATION, Form, INVISIBLE_TIMES, Operator},
};

/// How tightly an expression holds together, on the scale of the operator dictionary's priorities.
pub(super) mod rank {
    pub const FENCE: u16 = crate::mathml::operator::FENCE_PRIORITY;
    pub const LIST: u16 = 160;
    pub const BINDER: u16 = 180;
    pub const RELATION: u16 = 320;
    pub const SUM: u16 = 400;
    /// `−a`, which is bracketed wherever a sum is, except as its first term.
    pub const SIGNED: u16 = 410;
    pub const BIG: u16 = 440;
    pub const PRODUCT: u16 = 620;
    pub const APPLICATION: u16 = 880;
    /// A fraction, root or power: one factor, but no base for a script.
    pub const COMPOUND: u16 = 950;
    pub const ATOM: u16 = 1000;
}

pub(super) const THIN_SPACE: &str = "0.1667em";

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub node: NodeId,
    pub rank: u16,
    /// It starts with an operator that takes all the rest, so it needs no brackets as a last operand.
    pub is_prefixed: bool,
    /// The priority of the operators in its row, if more of that priority may join the row.
    level: Option<u16>,
    /// The row `[− a]` that it starts with.
    pub sign: Option<NodeId>,
    /// The argument without parentheses that it ends with, as in `sin x`.
    bare_argument: Option<NodeId>,
}

impl Piece {
    pub fn new(node: NodeId, rank: u16) -> Self {
        Self { node, rank, is_prefixed: false, level: None, sign: None, bare_argument: None }
    }

    pub fn atom(node: NodeId) -> Self {
        Self::new(node, rank::ATOM)
    }

    pub fn prefixed(node: NodeId, rank: u16) -> Self {
        Self { is_prefixed: true, ..Self::new(node, rank) }
    }

    /// Any presentation markup, ranked by its look.
    pub fn of(tree: &Tree, node: NodeId) -> Self {
        Self::new(node, rank_of(tree, node))
    }
}

fn rank_of(tree: &Tree, node: NodeId) -> u16 {
    match tree.tag(node) {
        Tag::Mfrac | Tag::Msqrt | Tag::Mroot | Tag::Msup | Tag::Msubsup | Tag::Mmultiscripts => rank::COMPOUND,
        Tag::Semantics => tree.first_child(node).map_or(rank::ATOM, |body| rank_of(tree, body)),
        Tag::Mrow | Tag::Mstyle | Tag::Mpadded => {
            let arguments: Vec<_> =
                tree.children(node).filter(|&child| !operator::is_space_like(tree, child)).collect();
            let priority = |index: usize| priority_in_row(tree, arguments[index], index, arguments.len());
            match arguments[..] {
                [] => rank::ATOM,
                [only] => rank_of(tree, only),
                _ if priority(0) == Some(rank::FENCE) => rank::ATOM,
                [_, middle, last] if tree.text(middle) == FUNCTION_APPLICATION && tree.tag(last) == Tag::Mrow => {
                    rank_of(tree, last)
                }
                _ => (0..arguments.len()).filter_map(priority).min().unwrap_or(rank::PRODUCT),
            }
        }
        _ => rank::ATOM,
    }
}

/// The priority of argument `index` of the `count` in a row, if it is an operator.
pub(super) fn priority_in_row(tree: &Tree, node: NodeId, index: usize, count: usize) -> Option<u16> {
    let core = operator::embellished_core(tree, node)?;
    Some(priority(tree.text(core), operator::form_in_row(tree, core, index, count)))
}

pub(super) fn priority(operator: &str, form: Form) -> u16 {
    Operator::of(operator).defaults(form).priority
}

/// On which sides an infix operator needs no brackets round an operand of its own priority.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Joins {
    Neither,
    Left,
    Both,
}

impl Renderer<'_, '_> {
    pub fn token(&mut self, tag: Tag, text: &str) -> NodeId {
        self.work.tree.token(tag, text)
    }

    pub fn mo(&mut self, text: &str) -> NodeId {
        self.token(Tag::Mo, text)
    }

    /// An operator that the dictionary lacks, or spaces otherwise.
    pub fn spaced_mo(&mut self, text: &str, after: &str) -> NodeId {
        let operator = self.mo(text);
        self.work.tree.set_attribute(operator, Attr::Lspace, "0");
        self.work.tree.set_attribute(operator, Attr::Rspace, after);
        operator
    }

    pub fn space(&mut self, width: &str) -> NodeId {
        let space = self.work.tree.element(Tag::Mspace);
        self.work.tree.set_attribute(space, Attr::Width, width);
        space
    }

    pub fn element<const N: usize>(&mut self, tag: Tag, children: [NodeId; N]) -> NodeId {
        self.work.tree.element_with(tag, children)
    }

    pub fn row(&mut self, children: Vec<NodeId>) -> NodeId {
        if let [only] = children[..] { only } else { self.work.tree.element_with(Tag::Mrow, children) }
    }

    /// Puts fences round a node, where it stands.
    pub fn fence(&mut self, open: &str, inner: impl Into<Option<NodeId>>, close: &str) -> Piece {
        let row = match inner.into() {
            Some(inner) => self.work.tree.wrap(inner, Tag::Mrow),
            None => self.work.tree.element(Tag::Mrow),
        };
        let (open, close) = (self.mo(open), self.mo(close));
        self.work.tree.prepend(row, open);
        self.work.tree.append(row, close);
        Piece::atom(row)
    }

    /// Brackets a piece unless it has at least this rank.
    pub fn at_least(&mut self, piece: Piece, rank: u16) -> Piece {
        if piece.rank >= rank { piece } else { self.fence("(", piece.node, ")") }
    }

    /// As [`Self::at_least`], for an operand that nothing follows.
    pub fn last_operand(&mut self, piece: Piece, rank: u16) -> Piece {
        if piece.is_prefixed { piece } else { self.at_least(piece, rank) }
    }

    /// Pieces with commas between them, if there are any.
    pub fn list(&mut self, pieces: Vec<Piece>) -> Option<NodeId> {
        let mut children = Vec::new();
        let is_single = pieces.len() == 1;
        for piece in pieces {
            children.extend((!children.is_empty()).then(|| self.mo(",")));
            children.push(self.at_least(piece, if is_single { 0 } else { rank::BINDER + 1 }).node);
        }
        (!children.is_empty()).then(|| self.row(children))
    }

    pub fn relation(&mut self, left: Piece, operator: &str, right: Piece) -> Piece {
        let operator = self.mo(operator);
        self.infix(operator, Some(rank::RELATION), Joins::Neither, vec![left, right])
    }

    /// Operands with an operator between each two. It is an `mo`, perhaps embellished.
    pub fn infix(&mut self, operator: NodeId, rank: Option<u16>, joins: Joins, operands: Vec<Piece>) -> Piece {
        let text = self.operator_text(operator);
        let level = priority(&text, Form::Infix);
        let rank = rank.unwrap_or(level);
        let row = self.work.tree.element(Tag::Mrow);
        let mut whole = Piece { level: Some(level), ..Piece::new(row, rank) };
        let last = operands.len() - 1;
        // Each use of the operator can be respelled to suit its neighbours, so the copies are made first.
        let mut joiners: Vec<_> = (1..last).map(|_| self.work.copy(operator)).chain([operator]).collect();
        for (index, mut operand) in operands.into_iter().enumerate() {
            let mut joiner = joiners.pop_if(|_| index > 0);
            if let Some(sign) = operand.sign.filter(|_| text == "+" && index > 0) {
                joiner = self.take_sign(&mut operand, sign);
            }
            let may_join = (joins == Joins::Both || joins == Joins::Left && index == 0)
                && operand.level == Some(level)
                && (operand.rank == rank || index == last && operand.sign.is_none())
                && (index == 0 || operand.sign.is_none());
            let leads_product =
                index == 0 && operand.rank == rank::SIGNED && joins == Joins::Both && rank == rank::PRODUCT;
            if index > 0 && operand.sign.is_some() && rank >= rank::SUM {
                operand = self.fence("(", operand.node, ")");
            } else if !may_join && !leads_product {
                operand =
                    if index == last { self.last_operand(operand, rank + 1) } else { self.at_least(operand, rank + 1) };
            }
            if let Some(joiner) = joiner {
                self.work.tree.append(row, joiner);
                self.keep_factors_apart(joiner, whole.bare_argument, operand.node);
            } else {
                whole.sign = operand.sign;
            }
            if operand.level == Some(level)
                && !self.work.tree.has_attributes(operand.node)
                && (may_join || leads_product)
            {
                self.work.tree.move_children(operand.node, row);
            } else {
                self.work.tree.append(row, operand.node);
            }
            (whole.rank, whole.bare_argument) = (whole.rank.min(operand.rank), operand.bare_argument);
        }
        whole
    }

    fn operator_text(&self, operator: NodeId) -> String {
        let core = operator::embellished_core(self.work.tree, operator).unwrap_or(operator);
        self.work.tree.text(core).to_owned()
    }

    /// Takes the minus sign off the front of a term, so that `a + (−b)` can be written `a − b`.
    fn take_sign(&mut self, term: &mut Piece, signed: NodeId) -> Option<NodeId> {
        let tree = &mut *self.work.tree;
        let (sign, magnitude) = (tree.first_child(signed)?, tree.last_child(signed)?);
        tree.detach(magnitude);
        tree.replace(signed, magnitude);
        if term.node == signed {
            term.node = magnitude;
        }
        term.sign = None;
        Some(sign)
    }

    /// Side by side, `2` and `3` would read as 23, and `sin x` and `y` as the sine of a product.
    fn keep_factors_apart(&mut self, times: NodeId, bare_argument: Option<NodeId>, right: NodeId) {
        let tree = &*self.work.tree;
        let Some(left) = tree.previous_sibling(times).filter(|_| tree.text(times) == INVISIBLE_TIMES) else { return };
        let edge = std::iter::successors(Some(right), |&node| tree.first_child(node));
        let (mut first, mut is_applied, mut is_in_line, mut is_fraction) = (right, false, true, false);
        for node in edge {
            is_applied |=
                node != right && tree.next_sibling(node).is_some_and(|next| tree.text(next) == FUNCTION_APPLICATION);
            is_fraction |= is_in_line && tree.tag(node) == Tag::Mfrac;
            is_in_line &= !matches!(tree.tag(node), Tag::Mfrac | Tag::Msqrt | Tag::Mroot);
            first = node;
        }
        let is_word = |node| tree.tag(node) == Tag::Mi && tree.text(node).chars().nth(1).is_some();
        let starts_with_name = is_in_line && is_applied && is_word(first);
        let is_after_number = tree.tag(left) == Tag::Mn;
        if tree.tag(first) == Tag::Mn && (is_in_line || is_fraction && is_after_number) {
            self.work.tree.set_text(times, "×");
        } else if is_word(left) || is_word(first) && is_in_line && !is_applied {
            self.work.tree.set_text(times, "⋅");
        } else if starts_with_name {
            self.work.tree.set_attribute(times, Attr::Rspace, THIN_SPACE);
        }
        if let Some(argument) = bare_argument.filter(|_| !starts_with_name) {
            if let Some(apply) = self.work.tree.previous_sibling(argument) {
                self.work.tree.remove_attribute(apply, Attr::Rspace);
            }
            self.fence("(", argument, ")");
        }
    }

    pub fn prefix(&mut self, operator: NodeId, rank: Option<u16>, operand: Piece) -> Piece {
        let text = self.operator_text(operator);
        if matches!(text.as_str(), "−" | "-" | "+" | "±" | "∓") {
            let operand = self.at_least(operand, rank::BIG);
            let row = self.element(Tag::Mrow, [operator, operand.node]);
            let sign = Some(row).filter(|_| text == "−");
            return Piece { sign, bare_argument: operand.bare_argument, ..Piece::new(row, rank::SIGNED) };
        }
        let rank = rank.unwrap_or(priority(&text, Form::Prefix));
        // `¬a = b` and `¬(a = b)` read alike to some and not to others, so a relation is always bracketed.
        let operand = self.last_operand(operand, rank.max(rank::BIG));
        Piece::prefixed(self.element(Tag::Mrow, [operator, operand.node]), rank.min(operand.rank))
    }

    pub fn postfix(&mut self, operator: NodeId, rank: Option<u16>, operand: Piece) -> Piece {
        let rank = rank.unwrap_or(priority(&self.operator_text(operator), Form::Postfix));
        let operand = self.at_least(operand, rank::ATOM);
        Piece::new(self.element(Tag::Mrow, [operand.node, operator]), rank)
    }

    /// A function before its arguments in parentheses.
    pub fn call(&mut self, function: Piece, arguments: Vec<Piece>) -> Piece {
        let function = self.at_least(function, rank::COMPOUND);
        let arguments = self.list(arguments);
        let (apply, arguments) = (self.mo(FUNCTION_APPLICATION), self.fence("(", arguments, ")"));
        Piece::atom(self.element(Tag::Mrow, [function.node, apply, arguments.node]))
    }

    /// As [`Self::call`], but one simple argument stands bare.
    pub fn call_word(&mut self, function: Piece, arguments: Vec<Piece>) -> Piece {
        let is_simple = |piece: &Piece| {
            let tree = &*self.work.tree;
            let base = if tree.tag(piece.node).is_scripted() { tree.first_child(piece.node) } else { Some(piece.node) };
            let is_matrix = |row| tree.children(row).any(|child| tree.tag(child) == Tag::Mtable);
            piece.rank >= rank::COMPOUND && base.is_some_and(|base| tree.tag(base) != Tag::Mrow || is_matrix(base))
        };
        let [argument] = arguments[..] else { return self.call(function, arguments) };
        if !is_simple(&argument) {
            return self.call(function, arguments);
        }
        let apply = self.mo(FUNCTION_APPLICATION);
        self.work.tree.set_attribute(apply, Attr::Rspace, THIN_SPACE);
        let row = self.element(Tag::Mrow, [function.node, apply, argument.node]);
        Piece { bare_argument: Some(argument.node), ..Piece::new(row, rank::APPLICATION) }
    }

    /// A base with the scripts that there are, beside it or (as limits) under and over it.
    pub fn scripted(&mut self, base: NodeId, lower: Option<NodeId>, upper: Option<NodeId>, as_limits: bool) -> NodeId {
        let tags = match (lower, upper) {
            (None, None) => return base,
            (Some(_), None) => [Tag::Msub, Tag::Munder],
            (None, Some(_)) => [Tag::Msup, Tag::Mover],
            (Some(_), Some(_)) => [Tag::Msubsup, Tag::Munderover],
        };
        self.work.tree.element_with(tags[usize::from(as_limits)], [base].into_iter().chain(lower).chain(upper))
    }

    pub fn raised(&mut self, base: Piece, exponent: Option<NodeId>) -> Piece {
        let Some(exponent) = exponent else { return base };
        let base = self.at_least(base, rank::ATOM);
        Piece::new(self.element(Tag::Msup, [base.node, exponent]), rank::COMPOUND)
    }
}
