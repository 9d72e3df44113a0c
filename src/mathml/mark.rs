//! Marking the place of an error with `merror` (MathML 2.0, section 7.2.2).

use std::ops::Range;

use super::{MAX_DEPTH, NodeId, Tag, Tree};
use crate::source::{Code, Diagnostic};

impl Tree {
    /// A new `merror` that shows text.
    pub(crate) fn error_mark(&mut self, text: &str, span: Range<usize>) -> NodeId {
        let words: Vec<_> = text.split_ascii_whitespace().collect();
        let text = self.token(Tag::Mtext, &words.join(" "));
        let mark = self.element_with(Tag::Merror, [text]);
        self.set_span(mark, span);
        mark
    }

    /// Cuts off what lies deeper than [`MAX_DEPTH`], for stages that add levels to a tree which was within it.
    pub(crate) fn limit_depth(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        if self.node_count() < MAX_DEPTH {
            return;
        }
        let mut is_reported = false;
        let mut pending = vec![(self.root(), 1)];
        while let Some((node, depth)) = pending.pop() {
            // A table is cut off whole, since an `merror` cannot stand for its rows and cells.
            let room = if self.tag(node) == Tag::Mtable { 4 } else { 2 };
            if depth + room <= MAX_DEPTH
                || self.children(node).all(|child| self.first_child(child).is_none()) && depth < MAX_DEPTH
            {
                pending.extend(self.children(node).map(|child| (child, depth + 1)));
            } else if self.first_child(node).is_some() {
                let mark = self.error_mark("…", self.span(node));
                self.replace(node, mark);
                if !std::mem::replace(&mut is_reported, true) {
                    let message = format!("elements nest more than {MAX_DEPTH} deep");
                    diagnostics.push(Diagnostic::error(Code::LIMIT, message, self.span(mark)));
                }
            }
        }
    }
}
