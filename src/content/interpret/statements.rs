//! Statements that stand side by side, with words or only space between them.

use super::Interpreter;
use crate::mathml::{NodeId, Tag};

/// What words make of the statements on their two sides.
#[derive(Clone, Copy, PartialEq)]
enum Joint {
    And,
    Or,
    Equivalent,
    /// The second is the condition of the first.
    Condition,
    Consequence,
    ForAll,
    ForSome,
}

const JOINTS: [(Joint, &[&str]); 7] = [
    (Joint::And, &["and", "with", "where", "but", "such that", "s.t", "subject to"]),
    (Joint::Or, &["or"]),
    (Joint::Equivalent, &["iff", "if and only if"]),
    (Joint::Condition, &["if", "for", "when", "whenever", "as", "provided", "at"]),
    (Joint::Consequence, &["then", "implies", "so", "hence", "thus", "therefore"]),
    (Joint::ForAll, &["for all", "for every", "for each", "for any"]),
    (Joint::ForSome, &["for some"]),
];

impl Interpreter<'_, '_> {
    fn joint(&self, node: NodeId) -> Option<Joint> {
        JOINTS.iter().find(|(_, words)| self.tag(node) == Tag::Mtext && self.is_word(node, words)).map(|joint| joint.0)
    }

    /// The parts of a row that has no operator between some of them.
    pub fn statements(&mut self, items: &[NodeId]) -> Option<NodeId> {
        if let [statement, modulus] = *items
            && let Some(modulus) = self.modulus(modulus)
        {
            return Some(self.congruence(statement, modulus));
        }
        if let [statement, word, modulus] = *items
            && self.is_word(word, &["mod", "modulo"])
        {
            return Some(self.congruence(statement, modulus));
        }
        let parts: Vec<_> = items.iter().copied().filter(|&item| !self.is_punctuation(item)).collect();
        if parts.len() < 2 || parts.iter().any(|&part| self.is_operator(part)) {
            return None;
        }
        // The loosest word parts the row, and of equal ones the first.
        let joints = parts.iter().enumerate().filter_map(|(at, &part)| Some((at, self.joint(part)?)));
        let inner = joints.filter(|&(at, _)| at > 0 && at + 1 < parts.len());
        let Some((at, joint)) =
            inner.min_by_key(|&(_, joint)| [Joint::Or, Joint::And].iter().position(|&tight| tight == joint))
        else {
            if !parts.iter().all(|&part| self.is_statement(part) || self.tag(part) == Tag::Mtext) {
                self.assume("what stands side by side is read as a list".to_owned(), parts[1]);
            }
            let part = |part: NodeId| match self.tag(part) {
                Tag::Mtext => self.unknown(Tag::Ci, &[part]),
                _ => self.expression(part),
            };
            let members: Vec<_> = parts.into_iter().map(part).collect();
            return Some(self.element(Tag::List, members));
        };
        let (mut before, word, after) = (&parts[..at], parts[at], &parts[at + 1..]);
        if joint == Joint::Consequence && before.len() > 1 && self.is_word(before[0], &["if"]) {
            before = &before[1..];
        }
        if matches!(joint, Joint::ForAll | Joint::ForSome)
            && let [variables] = *after
            && let Some(range) = self.range(self.split_at_commas(&[variables]))
        {
            let children = self.bind(&range, |this| vec![this.row(before)]);
            return Some(self.apply(if joint == Joint::ForAll { Tag::Forall } else { Tag::Exists }, children));
        }
        let [first, second] = [self.all_of(before), self.all_of(after)];
        let (operator, operands) = match joint {
            Joint::And | Joint::ForSome => (Tag::And, [first, second]),
            Joint::Or => (Tag::Or, [first, second]),
            Joint::Equivalent => (Tag::Equivalent, [first, second]),
            Joint::Condition | Joint::ForAll => (Tag::Implies, [second, first]),
            Joint::Consequence => (Tag::Implies, [first, second]),
        };
        if !self.is_word(word, &[operator.name(), "iff", "if and only if"]) {
            self.assume(format!("`{}` is read as `{}`", self.text(word).trim(), operator.name()), word);
        }
        Some(self.apply(operator, operands))
    }

    /// Commas between statements say that all hold.
    fn all_of(&mut self, parts: &[NodeId]) -> NodeId {
        let members = self.split_at_commas(parts);
        if members.len() < 2 || !members.iter().all(|member| self.is_statement(member[0])) {
            return self.row(parts);
        }
        let statements = self.members(parts);
        self.conjunction(statements)
    }

    fn is_punctuation(&self, node: NodeId) -> bool {
        matches!(self.tag(node), Tag::Mo | Tag::Mtext) && matches!(self.text(node).trim(), "," | "." | ";")
    }
}
