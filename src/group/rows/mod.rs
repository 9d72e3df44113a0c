//! Nesting a flat list into rows, by precedence (MathML 2.0, section 3.3.1.3), with invisible operators written out.
//!
//! This is a Pratt parser that cannot fail: an operator that lacks an operand makes a row with the one it has.

mod application;

pub use application::contents;

use super::{
    evidence::{Evidence, Survey},
    piece::{Piece, Role, Special, Traits, rank},
};
use crate::mathml::{
    NodeId, Tag, Tree,
    operator::{Form, INVISIBLE_COMMA, INVISIBLE_TIMES, Operator},
};

pub struct Rows<'a> {
    tree: &'a mut Tree,
    pieces: &'a mut [Piece],
    evidence: &'a mut Evidence,
    survey: Survey<'a>,
    at: usize,
    /// The end of the innermost pair of fences.
    end: usize,
    /// A group that is built, and is the next operand: all that a closing fence without a partner took in.
    built: Option<NodeId>,
    /// Where the last quantifier and its variable ended.
    quantified_until: Option<usize>,
    depth_left: u16,
    /// Whether a row was left flat, because it lay too deep.
    pub is_too_deep: bool,
}

/// What follows an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Infix(u16),
    Factor,
    /// A member of a list, whose comma is left out beside an ellipsis.
    Member(u16),
    Evaluation,
    Modulus,
    End,
}

impl Next {
    fn rank(self) -> Option<u16> {
        match self {
            Self::Infix(rank) | Self::Member(rank) => Some(rank),
            Self::Factor => Some(rank::TIMES),
            Self::Evaluation => Some(rank::EVALUATION),
            Self::Modulus => Some(rank::MODULUS),
            Self::End => None,
        }
    }
}

impl<'a> Rows<'a> {
    pub fn new(
        tree: &'a mut Tree,
        pieces: &'a mut [Piece],
        evidence: &'a mut Evidence,
        survey: Survey<'a>,
        depth_left: u16,
    ) -> Self {
        let end = pieces.len();
        Self {
            tree,
            pieces,
            evidence,
            survey,
            at: 0,
            end,
            built: None,
            quantified_until: None,
            depth_left,
            is_too_deep: false,
        }
    }

    /// The row of a list of indices.
    pub fn indices(&mut self) -> NodeId {
        let row = self.tree.element(Tag::Mrow);
        while self.at < self.end {
            if self.at > 0 {
                self.append_joint(row, INVISIBLE_COMMA);
            }
            self.append_piece(row, Form::Infix);
        }
        row
    }

    /// All that is left before `self.end`. Closing punctuation is outermost.
    pub fn list(&mut self) -> Option<NodeId> {
        let end = self.end;
        while self.end > self.at + 1 && self.pieces[self.end - 1].is_punctuation() {
            self.end -= 1;
        }
        let mut node = self.parts();
        while self.at < self.end {
            let group = self.close_group(node.into_iter(), None);
            self.built = Some(group);
            node = self.parts();
        }
        self.end = end;
        while self.at < end {
            let row = self.tree.element_with(Tag::Mrow, node);
            self.append_piece(row, Form::Postfix);
            node = Some(row);
        }
        node
    }

    /// Expressions side by side, between which words, gaps or quantifiers stand. Stops at a closing fence.
    fn parts(&mut self) -> Option<NodeId> {
        let (mut first, mut row) = (None, None);
        while self.built.is_some() || self.peek().is_some_and(|next| next.role != Role::Close) {
            let part = self.expression(0).unwrap_or_else(|| self.take(Form::Infix));
            match (first, row) {
                (None, _) => first = Some(part),
                (Some(first), None) => row = Some(self.tree.element_with(Tag::Mrow, [first, part])),
                (_, Some(row)) => self.tree.append(row, part),
            }
        }
        row.or(first)
    }

    fn peek(&self) -> Option<&Piece> {
        self.pieces[..self.end].get(self.at)
    }

    fn take(&mut self, form: Form) -> NodeId {
        let piece = &mut self.pieces[self.at];
        piece.form = form;
        self.at += 1;
        piece.node
    }

    fn append_piece(&mut self, row: NodeId, form: Form) {
        let node = self.take(form);
        self.tree.append(row, node);
    }

    #[inline(always)]
    fn append_joint(&mut self, row: NodeId, operator: &str) {
        let joint = self.tree.token(Tag::Mo, operator);
        self.pieces[self.at].joint = Some(joint);
        self.tree.append(row, joint);
    }

    #[inline(always)]
    fn next(&self) -> Next {
        let Some(piece) = self.peek() else { return Next::End };
        let before = &self.pieces[self.at - 1];
        match piece.role {
            Role::Close | Role::Aside | Role::Quantifier | Role::Consequence => Next::End,
            _ if before.role == Role::Aside => Next::End,
            Role::Infix | Role::Sign => Next::Infix(piece.rank),
            Role::Evaluation | Role::Postfix => Next::Evaluation,
            _ if piece.has(Traits::AFTER_GAP | Traits::LACKS_COMMA | Traits::MODULUS) => {
                if piece.has(Traits::MODULUS) {
                    Next::Modulus
                } else if piece.has(Traits::AFTER_GAP) && piece.rank != rank::RANGE {
                    Next::End
                } else {
                    Next::Member(self.rank_of_missing_comma())
                }
            }
            _ if self.quantified_until == Some(self.at) => Next::End,
            _ => Next::Factor,
        }
    }

    /// Beside an ellipsis, that of the nearest comma.
    #[cold]
    fn rank_of_missing_comma(&self) -> u16 {
        let member = &self.pieces[self.at];
        if member.rank == rank::LIST {
            return rank::LIST;
        } else if matches!(member.role, Role::Open | Role::Fenced) || member.rank == rank::RANGE {
            return rank::RANGE;
        }
        let around = self.pieces[self.at.saturating_sub(3)..].iter().take(2);
        around.filter(|piece| piece.character == ',').map(|comma| comma.rank).next().unwrap_or(rank::LIST)
    }

    /// An operand, and the operators of at least rank `least` that follow it.
    fn expression(&mut self, least: u16) -> Option<NodeId> {
        let Some(depth_left) = self.depth_left.checked_sub(1) else { return self.flat() };
        self.depth_left = depth_left;
        let mut left = self.operand(least);
        while let Some(node) = left
            && let next = self.next()
            && let Some(rank) = next.rank().filter(|&rank| rank >= least)
        {
            let row = self.tree.element_with(Tag::Mrow, [node]);
            if next == Next::Evaluation {
                self.append_piece(row, Form::Postfix);
            } else if next == Next::Modulus {
                let modulus = self.operand(rank).unwrap_or_else(|| self.take(Form::Infix));
                self.tree.append(row, modulus);
            } else {
                self.continue_row(row, rank);
            }
            left = Some(row);
        }
        self.depth_left += 1;
        left
    }

    /// Adds operators of one rank to a row, each with the operand after it.
    fn continue_row(&mut self, row: NodeId, rank: u16) {
        while let next @ (Next::Infix(_) | Next::Factor | Next::Member(_)) = self.next()
            && next.rank() == Some(rank)
        {
            let operator = self.at;
            match next {
                Next::Factor => self.append_joint(row, INVISIBLE_TIMES),
                Next::Member(_) => self.append_joint(row, INVISIBLE_COMMA),
                _ => self.append_piece(row, Form::Infix),
            }
            let operand =
                if self.is_lone_operand(rank + 1) { Some(self.take(Form::Infix)) } else { self.expression(rank + 1) };
            let Some(mut operand) = operand else { return self.pieces[operator].form = Form::Postfix };
            match rank {
                rank::SLASH if self.pieces[operator].is(Special::Slash) && operator > 0 => {
                    operand = self.denominator(operand, operator);
                }
                rank::CONDITION => operand = self.with_further_parts(operand),
                // The dictionary has a large operator only as a prefix, so no row may hold two.
                rank::LOOSEST_LARGE..rank::LOOSEST_PRODUCT => return self.tree.append(row, operand),
                _ => {}
            }
            self.tree.append(row, operand);
        }
    }

    /// A condition takes in the words after it, and what they lead to.
    fn with_further_parts(&mut self, first: NodeId) -> NodeId {
        let mut row = None;
        while self.next() == Next::End && self.peek().is_some_and(|next| next.role.starts_operand()) {
            let part =
                if self.pieces[self.at].role == Role::Aside { None } else { self.expression(rank::CONDITION + 2) };
            let part = part.unwrap_or_else(|| self.take(Form::Infix));
            let row = *row.get_or_insert_with(|| self.tree.element_with(Tag::Mrow, [first]));
            self.tree.append(row, part);
        }
        row.unwrap_or(first)
    }

    /// Whether the expression of at least rank `least` that comes next is plainly one piece, as most are.
    #[inline(always)]
    fn is_lone_operand(&self, least: u16) -> bool {
        let Some([piece, rest @ ..]) = self.pieces.get(self.at..self.end) else { return false };
        let ends_it = |next: &Piece| match next.role {
            Role::Infix | Role::Sign => next.rank < least,
            role => role == Role::Operand && rank::TIMES < least && !next.has(Traits::INTEGER_FRACTION),
        };
        (piece.role == Role::Operand && !piece.has(Traits::ENDS_IN_SPACE))
            && rest.first().is_none_or(ends_it)
            && self.depth_left > 0
    }

    /// The rest of the current fences as one row, past the limit on depth.
    fn flat(&mut self) -> Option<NodeId> {
        self.is_too_deep = true;
        let row = self.tree.element_with(Tag::Mrow, self.built.take());
        while self.at < self.end {
            self.append_piece(row, Form::Infix);
        }
        self.tree.first_child(row).map(|_| row)
    }

    fn operand(&mut self, least: u16) -> Option<NodeId> {
        if let Some(built) = self.built.take() {
            return Some(self.with_postfixes(built));
        }
        let piece = *self.peek()?;
        let node = match piece.role {
            Role::Close => return None,
            Role::Aside if least > 0 => return None,
            Role::Aside => return Some(self.take(Form::Infix)),
            Role::Infix if piece.rank < least => return None,
            Role::Infix => self.leading_infix(piece.rank),
            Role::Sign => self.prefixed(|rows| rows.expression(rank::SIGN)),
            Role::Prefix | Role::Postfix | Role::Evaluation => self.prefixed(|rows| rows.expression(rank::DERIVATIVE)),
            Role::Not => self.prefixed(|rows| rows.expression(rows.reach_of_negation())),
            Role::Big => self.prefixed(|rows| rows.expression(rank::LOOSEST_PRODUCT)),
            Role::Consequence => self.prefixed(|rows| rows.expression(rank::IMPLICATION)),
            Role::Modulus => self.prefixed(|rows| rows.expression(rank::PLUS)),
            Role::Quantifier => {
                let node = self.prefixed(Self::bound_variable);
                self.quantified_until = Some(self.at);
                return Some(if least <= rank::CONDITION + 2 { node } else { self.with_what_follows(node, least) });
            }
            Role::Function => self.function(),
            Role::Open => {
                let (at, group) = (self.at, self.fenced());
                self.applied_group(group, at)
            }
            _ if piece.has(Traits::ENDS_IN_SPACE) => {
                let words = self.take(Form::Infix);
                self.with_what_follows(words, rank::TIMES)
            }
            _ => self.simple(piece),
        };
        Some(self.with_postfixes(node))
    }

    /// Words or a quantifier that an operator has as its operand share that role with the operand after them.
    fn with_what_follows(&mut self, node: NodeId, least: u16) -> NodeId {
        let follows = |next: &Piece| {
            next.role.starts_operand() && !matches!(next.role, Role::Sign | Role::Aside) && !next.has(Traits::AFTER_GAP)
        };
        let rest = self.peek().is_some_and(follows).then(|| self.expression(least)).flatten();
        rest.map_or(node, |rest| self.tree.element_with(Tag::Mrow, [node, rest]))
    }

    fn with_postfixes(&mut self, mut node: NodeId) -> NodeId {
        while self.peek().is_some_and(|next| next.role == Role::Postfix) {
            node = self.tree.element_with(Tag::Mrow, [node]);
            self.append_piece(node, Form::Postfix);
        }
        node
    }

    fn prefixed(&mut self, operand: impl FnOnce(&mut Self) -> Option<NodeId>) -> NodeId {
        let (at, operator) = (self.at, self.take(Form::Prefix));
        match operand(self) {
            Some(operand) => self.tree.element_with(Tag::Mrow, [operator, operand]),
            None => {
                self.pieces[at].form = Form::Infix;
                operator
            }
        }
    }

    /// A row that starts with its operator, as the second line of an alignment does: `= a = b`.
    fn leading_infix(&mut self, rank: u16) -> NodeId {
        let Piece { node: operator, character, .. } = self.pieces[self.at];
        let row = self.prefixed(|rows| rows.expression(rank + 1));
        // An operator with a prefix form of its own has another priority there.
        if row != operator && Operator::of_char(character).exactly(Form::Prefix).is_none() {
            self.continue_row(row, rank);
        }
        row
    }

    /// `¬` takes a relation if one comes before the next connective, and otherwise one operand.
    fn reach_of_negation(&self) -> u16 {
        let mut at = self.at;
        while let Some(piece) = self.pieces[..self.end].get(at) {
            let is_connective = piece.is(Special::And) || piece.is(Special::Or);
            if piece.is_relation() && !matches!(piece.character, '→' | '↔' | '≡') {
                return rank::LOOSEST_RELATION;
            } else if is_connective || piece.role == Role::Aside || piece.role == Role::Infix && piece.rank < rank::PLUS
            {
                break;
            }
            at = piece.index_after_group(at);
        }
        rank::SIGN
    }

    /// What a quantifier binds: a variable, or a relation that starts with one and reaches to the next space.
    fn bound_variable(&mut self) -> Option<NodeId> {
        let mut variable = match self.peek()?.role {
            Role::Operand | Role::Fenced => self.take(Form::Infix),
            _ => self.expression(rank::DERIVATIVE)?,
        };
        if self.next() == Next::Infix(rank::LIST) {
            variable = self.tree.element_with(Tag::Mrow, [variable]);
            self.continue_row(variable, rank::LIST);
        }
        let Some(relation) = self.peek().filter(|next| next.is_relation()).map(|relation| relation.rank) else {
            return Some(variable);
        };
        let (end, mut at) = (self.end, self.at + 1);
        while at < end {
            let (before, piece) = (&self.pieces[at - 1], &self.pieces[at]);
            let is_juxtaposed = before.role.ends_operand() && piece.role.starts_operand() && piece.role != Role::Sign;
            let is_looser = piece.role == Role::Infix && piece.rank < relation;
            if is_looser || is_juxtaposed && (piece.spaces.is_some() || piece.role == Role::Quantifier) {
                break;
            }
            at = piece.index_after_group(at);
        }
        self.end = at.min(end);
        let row = self.tree.element_with(Tag::Mrow, [variable]);
        self.continue_row(row, relation);
        self.end = end;
        Some(row)
    }

    /// An opening fence and what it holds. Without a partner it reaches to the end of its list.
    fn fenced(&mut self) -> NodeId {
        let (at, outer_end) = (self.at, self.end);
        let partner = self.pieces[at].partner.map(|partner| partner as usize).filter(|&partner| partner < outer_end);
        let open = self.take(Form::Prefix);
        self.end = partner.unwrap_or(outer_end);
        let inside = if partner.is_some() { self.list() } else { self.parts() };
        self.end = outer_end;
        match (partner, inside) {
            (Some(_), _) => self.close_group([open].into_iter(), inside),
            (None, Some(inside)) => self.tree.element_with(Tag::Mrow, [open, inside]),
            (None, None) => {
                self.pieces[at].form = Form::Infix;
                open
            }
        }
    }

    /// A row that ends in the closing fence at hand, whose scripts go to the whole row.
    fn close_group(&mut self, start: impl Iterator<Item = NodeId>, inside: Option<NodeId>) -> NodeId {
        let row = self.tree.element_with(Tag::Mrow, start.chain(inside));
        if self.tree.first_child(row).is_none() {
            return self.take(Form::Infix);
        }
        let piece = &mut self.pieces[self.at];
        let scripted = piece.node;
        let Some(fence) = self.tree.first_child(scripted).filter(|_| piece.has(Traits::SCRIPTED)) else {
            self.append_piece(row, Form::Postfix);
            return row;
        };
        piece.node = fence;
        piece.traits |= Traits::LOST_SCRIPTS;
        self.append_piece(row, Form::Postfix);
        self.tree.prepend(scripted, row);
        scripted
    }
}
