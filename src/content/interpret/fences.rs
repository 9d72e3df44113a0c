//! What stands in brackets, and tables: intervals, sets, matrices, cases and aligned equations.

use super::Interpreter;
use crate::{
    group::Special,
    mathml::{Attr, NodeId, Parts, Tag},
};

/// Words that introduce the condition of a case, and those that stand for all other cases.
const CONDITIONALS: [&str; 5] = ["if", "for", "when", "where", "whenever"];
const DEFAULTS: [&str; 4] = ["otherwise", "else", "elsewhere", "o.w"];

impl Interpreter<'_, '_> {
    /// A fraction without a bar, as in a binomial coefficient.
    pub fn is_stack(&self, node: NodeId) -> bool {
        self.tag(node) == Tag::Mfrac
            && self.work.tree.attribute(node, Attr::Linethickness).is_some_and(|value| value.starts_with('0'))
    }

    pub fn fenced(&mut self, items: &[NodeId]) -> Option<NodeId> {
        let (open, inner, close) = match *items {
            [open, table] if self.operator(open) == "{" && self.tag(table) == Tag::Mtable => return self.cases(table),
            [open, close] => (open, &[][..], close),
            [open, _, close] => (open, &items[1..2], close),
            _ => return None,
        };
        let fences = [open, close].map(|fence| self.operator(fence).to_owned());
        let fences = (fences[0].as_str(), fences[1].as_str());
        if let [table] = *inner
            && self.tag(table) == Tag::Mtable
        {
            return match fences {
                ("(", ")") | ("[", "]") => Some(self.matrix(table, true)),
                ("|", "|") => {
                    let matrix = self.matrix(table, false);
                    Some(self.apply(Tag::Determinant, [matrix]))
                }
                _ => None,
            };
        }
        let members = self.split_at_commas(inner);
        match (fences, &members[..]) {
            (("{", "}"), _) => self.set(inner),
            (("(", ")") | ("[", "]"), [only]) => Some(self.row(only)),
            (("[", "]"), [_, _]) => Some(self.square_pair(&members, inner[0])),
            (("|" | "∣", "⟩" | ">"), [_, ..]) => Some(self.apply_to_members("mathpress.ket", inner)),
            (("⟨" | "<", "|" | "∣"), [_, ..]) => Some(self.apply_to_members("mathpress.bra", inner)),
            (("⟨", "⟩") | ("<", ">"), [_, ..]) => self.angles(inner[0]),
            (("[", ")" | "["), [_, _]) => Some(self.interval(&members, "closed-open")),
            (("(" | "]", "]"), [_, _]) => Some(self.interval(&members, "open-closed")),
            (("]", "["), [_, _]) => Some(self.interval(&members, "open")),
            (("(", ")") | ("[", "]"), _) => {
                if members.len() == 2 {
                    self.assume("a pair in parentheses is read as a list, not as an interval".to_owned(), inner[0]);
                }
                let members = self.members(inner);
                Some(self.element(Tag::List, members))
            }
            _ => None,
        }
    }

    fn interval(&mut self, ends: &[Vec<NodeId>], closure: &str) -> NodeId {
        let ends: Vec<_> = ends.iter().map(|end| self.row(end)).collect();
        let interval = self.element(Tag::Interval, ends);
        self.work.tree.set_attribute(interval, Attr::Closure, closure);
        interval
    }

    /// The brackets of a pair, and its members.
    fn pair(&self, node: NodeId) -> Option<(String, Vec<Vec<NodeId>>)> {
        let [open, inner, close] = self.items(node)[..] else { return None };
        let members = Some(self.split_at_commas(&[inner])).filter(|members| members.len() == 2)?;
        Some(([open, close].map(|fence| self.operator(fence)).concat(), members))
    }

    /// A pair in brackets, where a set is expected.
    pub fn as_interval(&mut self, node: NodeId) -> Option<NodeId> {
        let (fences, ends) = self.pair(node)?;
        let closure = [("()", "open"), ("[]", "closed")].iter().find(|known| known.0 == fences)?.1;
        let interval = self.interval(&ends, closure);
        Some(self.linked(node, interval))
    }

    /// A pair in brackets whose value an equation gives.
    pub fn as_bracket(&mut self, node: NodeId) -> Option<NodeId> {
        let (fences, members) = self.pair(node).filter(|(_, members)| !self.has_numeric_end(members))?;
        let (symbol, reading) = match fences.as_str() {
            "[]" => ("mathpress.commutator", "a commutator"),
            "{}" => ("mathpress.bracket", "an anticommutator or a Poisson bracket"),
            _ => return None,
        };
        self.assume(format!("the pair is read as {reading}"), node);
        let members: Vec<_> = members.iter().map(|member| self.row(member)).collect();
        Some(self.apply_symbol(symbol, members))
    }

    fn has_numeric_end(&self, ends: &[Vec<NodeId>]) -> bool {
        let is_numeric = |node| self.tag(node) == Tag::Mn || matches!(self.text(node), "∞" | "π" | "−");
        ends.iter().any(|end| self.items(end[0]).first().is_some_and(|&first| is_numeric(first)))
    }

    /// `[0, 1]` is an interval, `[a, b]` likely one, and `[A, B]` likely a commutator.
    fn square_pair(&mut self, members: &[Vec<NodeId>], shown: NodeId) -> NodeId {
        if !self.has_numeric_end(members) {
            let is_operator = |node| {
                self.tag(node) == Tag::Mover
                    || self
                        .text(node)
                        .starts_with(|letter: char| letter.is_uppercase() || "[∂∇†μνγσϕφψ".contains(letter))
            };
            if self.work.tree.descendants(shown).take(32).any(is_operator) {
                self.assume("the pair is read as a commutator".to_owned(), shown);
                return self.apply_to_members("mathpress.commutator", &[shown]);
            }
            self.assume("the pair is read as an interval".to_owned(), shown);
        }
        self.interval(members, "closed")
    }

    fn apply_to_members(&mut self, symbol: &str, items: &[NodeId]) -> NodeId {
        let members = self.members(items);
        self.apply_symbol(symbol, members)
    }

    fn angles(&mut self, inner: NodeId) -> Option<NodeId> {
        let items = self.items(inner);
        let parts: Vec<_> = items.split(|&item| matches!(self.operator(item), "|" | "∣")).collect();
        let (symbol, guess) = match (parts.len(), self.split_at_commas(&[inner]).len()) {
            _ if parts.iter().any(|part| part.is_empty()) => return None,
            (3, _) => ("mathpress.matrix_element", None),
            (2, _) => ("mathpress.inner_product", None),
            (1, 2) => ("mathpress.inner_product", Some("an inner product")),
            (1, 1) => ("mean", Some("a mean")),
            _ => return None,
        };
        let Some(guess) = guess else {
            let parts: Vec<_> = parts.into_iter().map(|part| self.row(part)).collect();
            return Some(self.apply_symbol(symbol, parts));
        };
        self.assume(format!("the angle brackets are read as {guess}"), inner);
        Some(self.apply_to_members(symbol, &[inner]))
    }

    fn set(&mut self, inner: &[NodeId]) -> Option<NodeId> {
        let items = inner.first().map(|&inner| self.items(inner)).unwrap_or_default();
        let Some(bar) = items.iter().position(|&item| matches!(self.operator(item), "|" | "∣" | ":" | "∶")) else {
            let members = self.members(inner);
            return Some(self.element(Tag::Set, members));
        };
        self.comprehension(&items[..bar], &items[bar + 1..])
    }

    fn cells(&self, table: NodeId) -> Vec<Vec<NodeId>> {
        let cells =
            |row| if let Parts::TableRow { cells, .. } = self.work.tree.parts(row) { cells } else { Vec::new() };
        self.work.tree.children(table).map(cells).collect()
    }

    fn matrix(&mut self, table: NodeId, may_be_vector: bool) -> NodeId {
        let (rows, shown_rows) = (self.cells(table), self.work.children(table));
        let meant = if may_be_vector && rows.len() > 1 && rows.iter().all(|row| row.len() == 1) {
            let entries = self.expressions(&rows.concat());
            self.element(Tag::Vector, entries)
        } else {
            let convert = |(cells, row): (&Vec<NodeId>, NodeId)| {
                let entries = self.expressions(cells);
                let meant = self.element(Tag::Matrixrow, entries);
                self.linked(row, meant)
            };
            let rows: Vec<_> = rows.iter().zip(shown_rows).map(convert).collect();
            self.element(Tag::Matrix, rows)
        };
        self.linked(table, meant)
    }

    pub fn is_word(&self, node: NodeId, words: &[&str]) -> bool {
        let word = self
            .text(node)
            .trim_matches(|c: char| c.is_whitespace() || c.is_ascii_punctuation())
            .to_lowercase()
            .replace('\u{A0}', " ");
        matches!(self.tag(node), Tag::Mtext | Tag::Mi) && words.contains(&word.as_str())
    }

    /// Values with their conditions. One column is a system of statements that all hold.
    fn cases(&mut self, table: NodeId) -> Option<NodeId> {
        let filled =
            |row: Vec<NodeId>| row.into_iter().map(|cell| self.items(cell)).filter(|items| !items.is_empty()).collect();
        let rows: Vec<Vec<Vec<NodeId>>> =
            self.cells(table).into_iter().map(filled).filter(|row: &Vec<_>| !row.is_empty()).collect();
        if rows.iter().all(|row| row.len() == 1 || self.is_relation(row[1][0])) {
            let statements = self.statements_of(&self.cells(table))?;
            return Some(self.apply(Tag::And, statements));
        }
        let mut pieces = Vec::new();
        for row in rows {
            let (value, mut condition) = (&row[0], row[1..].concat());
            condition.pop_if(|last| matches!(self.operator(*last), "," | "." | ";"));
            if let [only] = condition[..] {
                condition = self.items(only);
            }
            let value = self.row(value);
            pieces.push(match condition[..] {
                [] => return None,
                [word] if self.is_word(word, &DEFAULTS) => self.element(Tag::Otherwise, [value]),
                [word, ref rest @ ..] => {
                    let condition = self.row(if self.is_word(word, &CONDITIONALS) { rest } else { &condition });
                    self.element(Tag::Piece, [value, condition])
                }
            });
        }
        let defaults = pieces.iter().filter(|&&piece| self.tag(piece) == Tag::Otherwise).count();
        (defaults <= 1).then(|| self.element(Tag::Piecewise, pieces))
    }

    /// A table without fences is read as equations, aligned.
    pub fn lines(&mut self, table: NodeId) -> Option<NodeId> {
        let statements = self.statements_of(&self.cells(table))?;
        for row in self.work.children(table) {
            if let Parts::TableRow { label: Some(label), .. } = self.work.tree.parts(row) {
                self.assume("an equation's label is no part of its meaning, and is left out".to_owned(), label);
            }
        }
        Some(if let [only] = statements[..] { only } else { self.element(Tag::List, statements) })
    }

    /// Joins cells into statements. One that starts with an operator goes on from the one before, as does one after a
    /// relation.
    fn statements_of(&mut self, rows: &[Vec<NodeId>]) -> Option<Vec<NodeId>> {
        let mut statements: Vec<Vec<NodeId>> = Vec::new();
        for cell in rows.concat() {
            let mut items = self.items(cell);
            if items.len() > 1
                && items.pop_if(|last| matches!(self.operator(*last), "," | "." | ";")).is_some()
                && items.len() == 1
            {
                items = self.items(items[0]);
            }
            let Some(&first) = items.first() else { continue };
            let is_open = statements.last().and_then(|last| last.last()).is_some_and(|&last| self.is_relation(last));
            let goes_on = is_open || self.is_relation(first);
            if !goes_on
                && let Some(terms) = self.further_terms(&items)
                && let Some(last) = statements.last_mut().and_then(|last| last.last_mut())
            {
                *last = self.extended_sum(*last, terms);
                continue;
            }
            let is_chain = items.iter().all(|&item| self.is_relation(item) || !self.is_operator(item));
            if items.len() > 1 && !(is_chain && items.iter().any(|&item| self.is_relation(item))) {
                items = vec![self.work.tree.parent(first).filter(|&row| self.items(row) == items).unwrap_or(cell)];
            }
            match statements.last_mut() {
                Some(last) if goes_on => last.extend(items),
                _ => statements.push(items),
            }
        }
        let is_statement = |items: &Vec<NodeId>| items.get(1).is_some_and(|&sign| self.is_relation(sign));
        let is_whole = |items: &Vec<NodeId>| self.operands(items).is_some() || self.is_relation(items[0]);
        (statements.iter().any(is_statement) && statements.iter().all(is_whole))
            .then(|| statements.iter().map(|items| self.row(items)).collect())
    }

    /// The signs and terms of a row that starts with a sign, and holds no relation.
    fn further_terms(&self, items: &[NodeId]) -> Option<Vec<NodeId>> {
        let is_sign = |&item: &NodeId| self.has_role(item, Special::Sign) && self.is_operator(item);
        let terms = match self.items(items[0])[..] {
            [sign, term] if is_sign(&sign) => [&[sign, term], &items[1..]].concat(),
            _ => items.to_vec(),
        };
        (terms.len() % 2 == 0 && terms.iter().step_by(2).all(is_sign)).then_some(terms)
    }

    /// A new row of a sum and the terms that the next line adds to it.
    fn extended_sum(&mut self, sum: NodeId, terms: Vec<NodeId>) -> NodeId {
        let copies: Vec<_> = [sum].into_iter().chain(terms).map(|item| self.work.copy(item)).collect();
        self.element(Tag::Mrow, copies)
    }
}
