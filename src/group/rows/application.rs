//! Function application, and the reach of named functions and of the slash (rules 7 and 9 of docs/grouping.md).

use super::{Next, Rows};
use crate::{
    group::{
        evidence::Uses,
        piece::{Piece, Role, Special, Traits, rank},
    },
    mathml::{
        Attr, NodeId, Tag, Tree,
        operator::{FUNCTION_APPLICATION, Form, INVISIBLE_COMMA, INVISIBLE_PLUS, INVISIBLE_TIMES},
    },
};

/// How far a group is read to tell whether it is an operator.
const LONGEST_OPERATOR: usize = 12;

/// What the pieces between two fences are, but for a sum. `first` is the index of the first in its list.
pub fn contents(tree: &Tree, pieces: &[Piece], first: usize) -> Traits {
    if let [only] = pieces {
        return if only.role == Role::Operand && !tree.tag(only.core).is_token() {
            Traits::HOLDS_PRODUCT
        } else {
            Traits::empty()
        };
    }
    if let [name, group, ..] = pieces
        && name.has(Traits::LETTER)
        && (group.character == '(' && !group.has(Traits::HOLDS_SUM))
        && group.index_after_group(first + 1) == first + pieces.len()
    {
        return Traits::HOLDS_PRODUCT | Traits::HOLDS_APPLICATION;
    }
    let (mut at, mut are_functions, mut is_composition, mut has_numeral) = (0, true, false, false);
    while let Some(piece) = pieces.get(at) {
        match piece.role {
            Role::Infix if piece.rank <= rank::LIST => return Traits::HOLDS_LIST,
            Role::Infix | Role::Sign => is_composition |= piece.is(Special::Composition),
            _ => {
                are_functions &= piece.has(Traits::ALWAYS_APPLIED);
                has_numeral |= !piece.has(Traits::LETTER) && piece.role != Role::Prefix;
            }
        }
        at = piece.index_after_group(first + at) - first;
    }
    let mut traits = Traits::HOLDS_PRODUCT;
    traits.set(Traits::HOLDS_FUNCTION, is_composition || are_functions && !pieces.is_empty());
    traits.set(Traits::HOLDS_LETTERS, !has_numeral && pieces.first().is_some_and(|first| first.role != Role::Sign));
    if pieces.is_empty() { Traits::empty() } else { traits }
}

impl Rows<'_> {
    /// What the fenced group at `at` holds, and whether it has scripts.
    fn group_at(&self, at: usize) -> Traits {
        let piece = &self.pieces[at];
        match piece.partner.map(|close| close as usize) {
            Some(close) if piece.role == Role::Open && close > at => {
                piece.traits & Traits::HOLDS_SUM
                    | contents(self.tree, &self.pieces[at + 1..close], at + 1)
                    | self.pieces[close].traits & Traits::SCRIPTED
            }
            _ => piece.traits,
        }
    }

    /// Whether the operand at `at` is applied to a fenced group after it.
    fn is_applied(&mut self, at: usize) -> bool {
        let Some([piece, next, ..]) = self.pieces.get(at..self.end) else { return false };
        if !matches!(next.role, Role::Open | Role::Fenced) || piece.has(Traits::NEVER_APPLIED) {
            return false;
        }
        match next.character {
            '(' | '[' if piece.has(Traits::WORD | Traits::DECLARED) => true,
            '(' if piece.has(Traits::LETTER) => !is_exponential(piece) && self.takes_parentheses(at),
            '(' if piece.has(Traits::DERIVATIVE) => {
                !self.group_at(at + 1).intersects(Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT | Traits::SCRIPTED)
            }
            '(' => piece.has(Traits::ALWAYS_APPLIED),
            '[' | '{' if piece.has(Traits::LETTER) && (next.partner.is_some() || next.role == Role::Fenced) => {
                let group = self.group_at(at + 1);
                let (is_capital, is_square) = (piece.character.is_uppercase(), next.character == '[');
                if matches!(piece.character, 'E' | 'P') && piece.has(Traits::STYLED) {
                    true
                } else if is_square && group.contains(Traits::HOLDS_SUM) {
                    // A delta function is the one that is often applied so.
                    let letter = self.pieces[at];
                    (letter.character == 'δ' && !letter.has(Traits::SUBSCRIPTED) && !group.contains(Traits::SCRIPTED))
                        && !self.evidence.uses(&letter, self.survey).contains(Uses::PLAIN)
                } else if !group.intersects(Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT) {
                    is_capital || is_square && !group.intersects(Traits::HOLDS_LIST | Traits::SCRIPTED)
                } else {
                    let is_value = group.contains(Traits::HOLDS_APPLICATION) && !piece.is(Special::Coefficient);
                    (is_capital && is_square || is_value) && !group.intersects(Traits::HOLDS_SUM | Traits::SCRIPTED)
                }
            }
            _ => false,
        }
    }

    fn takes_parentheses(&mut self, at: usize) -> bool {
        let (mut letter, group) = (self.pieces[at], self.group_at(at + 1));
        if letter.is(Special::Metric) && self.has_indices(&letter) {
            letter.traits -= Traits::ALWAYS_APPLIED;
        }
        let doubtful = if letter.has(Traits::ALWAYS_APPLIED) {
            Traits::HOLDS_SUM
        } else {
            Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT
        };
        if !group.intersects(doubtful) {
            return true;
        }
        let uses = self.evidence.uses(&letter, self.survey);
        let (is_plain, is_sure) = (uses.contains(Uses::PLAIN), uses.contains(Uses::SURELY_APPLIED));
        if uses.contains(Uses::DECLARED) || matches!(letter.character, 'E' | 'P') && letter.has(Traits::STYLED) {
            true
        } else if letter.has(Traits::ALWAYS_APPLIED) {
            is_sure || !is_plain
        } else if group.contains(Traits::HOLDS_SUM) {
            (uses.contains(Uses::APPLIED) || self.is_being_defined(at)) && !is_plain
        } else {
            let is_coefficient =
                letter.is(Special::Coefficient) && letter.node == letter.core && !letter.has(Traits::STYLED);
            let is_variable_of_integration = at > 0
                && self.pieces[at - 1].role == Role::Prefix
                && self.pieces[at - 1].character == 'd'
                && matches!(letter.character, 'k'..='z');
            // Letters with different subscripts are one to the evidence.
            is_sure && !(letter.has(Traits::SUBSCRIPTED) && group.contains(Traits::SCRIPTED))
                || !(is_plain || is_coefficient || is_variable_of_integration || group.contains(Traits::SCRIPTED))
        }
    }

    fn has_indices(&self, letter: &Piece) -> bool {
        let is_list =
            |script| self.tree.children(script).nth(1).is_some_and(|comma| self.tree.text(comma) == INVISIBLE_COMMA);
        self.tree.children(letter.node).skip(1).any(is_list)
    }

    /// Whether a capital and parentheses without one are the whole left side of an equation: `W(u + v) = …`.
    fn is_being_defined(&self, at: usize) -> bool {
        let after = self.pieces[at + 1].index_after_group(at + 1);
        let is_capital = |piece: &Piece| piece.has(Traits::LETTER) && piece.character.is_uppercase();
        (at == 0 && is_capital(&self.pieces[at]) && self.pieces[at + 1].role == Role::Open)
            && self.pieces.get(after).is_some_and(|next| next.character == '=')
            && !self.pieces[at + 1..after].iter().any(is_capital)
            && !self.pieces[after - 1].has(Traits::SCRIPTED)
    }

    /// A letter, a number or anything else that is one piece, with what it is applied to.
    pub(super) fn simple(&mut self, piece: Piece) -> NodeId {
        let (at, node) = (self.at, self.take(Form::Infix));
        let may_join =
            |next: &&Piece| matches!(next.role, Role::Open | Role::Fenced) || next.has(Traits::INTEGER_FRACTION);
        let Some(&next) = self.peek().filter(|next| may_join(next) && self.next() == Next::Factor) else { return node };
        if piece.has(Traits::INTEGER) && next.has(Traits::INTEGER_FRACTION) {
            let row = self.tree.element_with(Tag::Mrow, [node]);
            self.append_joint(row, INVISIBLE_PLUS);
            self.append_piece(row, Form::Infix);
            return row;
        }
        if piece.role == Role::Fenced {
            return self.applied_group(node, at);
        }
        if !self.is_applied(at) {
            return node;
        }
        let applied = self.apply_to_fenced(node);
        // What `f(x)` gives is applied only to what can be no factor.
        let is_factor = Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT | Traits::SCRIPTED;
        if self.parentheses_follow() && !self.group_at(self.at).intersects(is_factor) {
            return self.apply_to_fenced(applied);
        }
        let is_functional = self.next() == Next::Factor
            && self.pieces[self.at].character == '['
            && (self.pieces[self.at].partner.is_some() || self.pieces[self.at].role == Role::Fenced)
            && piece.character.is_uppercase()
            && !self.group_at(self.at).intersects(Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT | Traits::HOLDS_LIST);
        if is_functional { self.apply_to_fenced(applied) } else { applied }
    }

    #[inline(always)]
    fn parentheses_follow(&self) -> bool {
        self.peek().is_some_and(|next| next.character == '(' && matches!(next.role, Role::Open | Role::Fenced))
            && self.next() == Next::Factor
    }

    /// The group that started at `at`, with what it is applied to: `(f∘g)(x)`, `(Tu)(x)`.
    pub(super) fn applied_group(&mut self, node: NodeId, at: usize) -> NodeId {
        if !self.parentheses_follow() || self.pieces[at].character != '(' {
            return node;
        }
        let (function, argument) = (self.group_at(at), self.group_at(self.at));
        let is_applied = if function.contains(Traits::HOLDS_FUNCTION) {
            !argument.intersects(Traits::HOLDS_SUM | Traits::HOLDS_FUNCTION)
                || !function.contains(Traits::HOLDS_SUM) && !argument.contains(Traits::HOLDS_FUNCTION)
        } else {
            (function & (Traits::HOLDS_LETTERS | Traits::HOLDS_SUM) == Traits::HOLDS_LETTERS
                || !function.contains(Traits::HOLDS_LIST) && self.is_operator_on_letters(at))
                && !argument.intersects(Traits::HOLDS_SUM | Traits::HOLDS_PRODUCT | Traits::SCRIPTED)
        };
        if is_applied { self.apply_to_fenced(node) } else { node }
    }

    /// Whether the group at `at` has a capital, and the parentheses after it start with a letter: `(S − 1)(u, v)`.
    fn is_operator_on_letters(&self, at: usize) -> bool {
        let is_capital = |piece: &Piece| piece.character.is_uppercase();
        self.at != at + 3
            && self.pieces[at..self.at].iter().take(LONGEST_OPERATOR).any(is_capital)
            && self.pieces[self.at].role == Role::Open
            && self.pieces.get(self.at + 1).is_some_and(|first| first.has(Traits::LETTER))
    }

    /// A named function takes the fenced group after it, or else the factors up to the next function.
    pub(super) fn function(&mut self) -> NodeId {
        let (is_word, function) = (self.pieces[self.at].has(Traits::WORD), self.take(Form::Infix));
        let next = self.next();
        match self.peek().map(|next| next.role) {
            Some(Role::Open | Role::Fenced) if next == Next::Factor => self.apply_to_fenced(function),
            role if next == Next::Factor || role == Some(Role::Sign) && !is_word => {
                let row = self.tree.element_with(Tag::Mrow, [function]);
                self.append_joint(row, FUNCTION_APPLICATION);
                // A renderer parts a name from its argument, which TeX does only for an operator's.
                if let Some(joint) = self.pieces[self.at].joint.filter(|_| is_word) {
                    self.tree.set_attribute(joint, Attr::Rspace, "0");
                }
                let argument = self.factors();
                argument.into_iter().for_each(|argument| self.tree.append(row, argument));
                row
            }
            _ => function,
        }
    }

    /// Whether the piece at `at` is a factor of its own, and no part of an argument before it.
    fn ends_argument(&mut self, at: usize) -> bool {
        let piece = &self.pieces[at];
        starts_anew(piece) || is_exponential(piece) || piece.role == Role::Operand && self.is_applied(at)
    }

    fn factors(&mut self) -> Option<NodeId> {
        // In `sin x / cos x` the slash belongs to neither argument.
        let (end, mut at) = (self.end, self.at);
        if !starts_anew(&self.pieces[at]) {
            while at < end && !(at > self.at && self.pieces[at - 1].role.ends_operand() && self.ends_argument(at)) {
                let piece = &self.pieces[at];
                let divides = piece.is(Special::Slash) && self.pieces[..end].get(at + 1).is_some_and(starts_anew);
                if at > self.at
                    && (divides || matches!(piece.role, Role::Infix | Role::Sign) && piece.rank <= rank::TIMES)
                {
                    break;
                }
                at = piece.index_after_group(at);
            }
            self.end = at.min(end);
        }
        let argument = self.expression(if self.end == at { rank::TIMES } else { rank::SIGN });
        self.end = end;
        argument
    }

    /// The denominator after the slash at `slash`, of which `first` is the first factor.
    pub(super) fn denominator(&mut self, first: NodeId, slash: usize) -> NodeId {
        let below = self.pieces[slash + 1];
        let is_numeral = |piece: &Piece| self.tree.tag(piece.node) == Tag::Mn;
        if !matches!(below.role, Role::Operand | Role::Prefix)
            || is_numeral(&below) && is_numeral(&self.pieces[slash - 1])
        {
            return first;
        }
        let mut row = None;
        while self.next() == Next::Factor
            && let piece = self.pieces[self.at]
            && (piece.spaces.is_none() && self.pieces[self.at - 1].role != Role::Close)
            && if below.role == Role::Prefix {
                piece.role == Role::Prefix && piece.character == below.character
            } else {
                piece.role == Role::Operand
                    && !piece.is(Special::Ellipsis)
                    && !matches!(self.tree.tag(piece.core), Tag::Mfrac | Tag::Mtext)
                    && !self.is_applied(self.at)
            }
        {
            let row = *row.get_or_insert_with(|| self.tree.element_with(Tag::Mrow, [first]));
            self.append_joint(row, INVISIBLE_TIMES);
            let Some(factor) = self.expression(rank::SIGN) else { break };
            self.tree.append(row, factor);
        }
        row.unwrap_or(first)
    }

    /// Scripts after the closing fence move out to the whole application.
    fn apply_to_fenced(&mut self, function: NodeId) -> NodeId {
        let row = self.tree.element_with(Tag::Mrow, [function]);
        self.append_joint(row, FUNCTION_APPLICATION);
        let group = if self.pieces[self.at].role == Role::Open { self.fenced() } else { self.take(Form::Infix) };
        let last = &mut self.pieces[self.at - 1];
        let has_scripts = last.has(Traits::LOST_SCRIPTS) || last.role == Role::Fenced && last.has(Traits::SCRIPTED);
        match self.tree.first_child(group).filter(|_| has_scripts && self.tree.tag(group).is_scripted()) {
            Some(base) => {
                if last.role == Role::Fenced {
                    last.node = base;
                }
                self.tree.append(row, base);
                self.tree.prepend(group, row);
                group
            }
            None => {
                self.tree.append(row, group);
                row
            }
        }
    }
}

fn starts_anew(piece: &Piece) -> bool {
    matches!(piece.role, Role::Function | Role::Big)
        || piece.has(Traits::DIFFERENTIAL)
        || piece.is(Special::Differential)
}

/// A power of `e`.
fn is_exponential(piece: &Piece) -> bool {
    piece.character == 'e' && piece.traits & (Traits::SCRIPTED | Traits::SUBSCRIPTED) == Traits::SCRIPTED
}
