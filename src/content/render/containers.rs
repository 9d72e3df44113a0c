//! Sets, lists, intervals, vectors, matrices and definitions by cases.

use super::{
    Renderer,
    piece::{Piece, rank},
};
use crate::{
    content::symbol,
    mathml::{Application, Attr, NodeId, Tag},
};

impl Renderer<'_, '_> {
    pub fn collection(&mut self, tag: Tag, application: &Application) -> Piece {
        let (open, close) = if tag == Tag::Set { ("{", "}") } else { ("(", ")") };
        let inner = if application.is_binding() {
            self.comprehension(application)
        } else if tag == Tag::Vector && !application.arguments.is_empty() {
            let rows = self.expressions(&application.arguments).into_iter().map(|entry| vec![entry.node]).collect();
            Some(self.table(rows))
        } else {
            let members = self.expressions(&application.arguments);
            self.list(members)
        };
        self.fence(open, inner, close)
    }

    /// `f(x) ∣ x ∈ D, P(x)`, where the variables stand for a missing expression.
    fn comprehension(&mut self, application: &Application) -> Option<NodeId> {
        let members = match application.arguments.is_empty() {
            true => self.variables(application),
            false => self.expressions(&application.arguments),
        };
        let mut constraints = self.constraints(application);
        if constraints.is_empty() && !application.arguments.is_empty() {
            constraints = self.variables(application);
        }
        match (self.list(members), self.list(constraints)) {
            (Some(members), Some(constraints)) => {
                let bar = self.mo("∣");
                Some(self.element(Tag::Mrow, [members, bar, constraints]))
            }
            (members, constraints) => members.or(constraints),
        }
    }

    pub fn interval(&mut self, application: &Application) -> Piece {
        if application.is_binding() {
            return self.collection(Tag::Set, application);
        }
        let closure = self.work.tree.attribute(application.operator, Attr::Closure).unwrap_or_default().trim();
        let open = if closure.starts_with("open") { "(" } else { "[" };
        let close = if closure.ends_with("open") { ")" } else { "]" };
        let ends = self.expressions(&application.arguments);
        let ends = self.list(ends);
        self.fence(open, ends, close)
    }

    /// The arguments of a container, or of an application of its symbol, if nothing qualifies it.
    fn entries(&self, node: NodeId, tag: Tag) -> Option<Vec<NodeId>> {
        let found = self.work.tree.application(node)?;
        (symbol::operator_tag(self.work.tree, found.operator) == tag && !found.is_binding()).then_some(found.arguments)
    }

    pub fn matrix(&mut self, application: &Application) -> Piece {
        if application.is_binding() || application.arguments.is_empty() {
            return self.collection(Tag::Matrix, application);
        }
        let render_row = |&row: &NodeId| {
            let entries = self.entries(row, Tag::Matrixrow).unwrap_or(vec![row]);
            self.expressions(&entries).iter().map(|entry| entry.node).collect()
        };
        let rows = application.arguments.iter().map(render_row).collect();
        let table = self.table(rows);
        self.fence("(", table, ")")
    }

    pub fn piecewise(&mut self, application: &Application) -> Piece {
        let render_row = |&case: &NodeId| match (
            self.entries(case, Tag::Piece).as_deref(),
            self.entries(case, Tag::Otherwise).as_deref(),
        ) {
            (Some(&[value, condition]), _) => {
                let (value, condition) = (self.expression(value).node, self.expression(condition).node);
                let word = self.token(Tag::Mtext, "if\u{A0}");
                vec![value, self.element(Tag::Mrow, [word, condition])]
            }
            (_, Some(&[value])) => vec![self.expression(value).node, self.token(Tag::Mtext, "otherwise")],
            _ => vec![self.expression(case).node],
        };
        let rows = application.arguments.iter().map(render_row).collect();
        let (brace, table) = (self.mo("{"), self.table(rows));
        self.work.tree.set_attribute(table, Attr::Columnalign, "left");
        Piece::prefixed(self.element(Tag::Mrow, [brace, table]), rank::RELATION)
    }

    fn table(&mut self, rows: Vec<Vec<NodeId>>) -> NodeId {
        let table = self.work.tree.element(Tag::Mtable);
        for row in rows {
            let cells: Vec<_> = row.into_iter().map(|entry| self.element(Tag::Mtd, [entry])).collect();
            let row = self.work.tree.element_with(Tag::Mtr, cells);
            self.work.tree.append(table, row);
        }
        table
    }
}
