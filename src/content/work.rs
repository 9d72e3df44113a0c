//! What the conversions share. Each builds new nodes beside those that it reads, within a limit on growth.

use super::Notations;
use crate::{
    mathml::{Application, Attr, MAX_DEPTH, NodeId, Tag, Tree},
    source::{Code, Diagnostic, LimitFactor},
};

/// Sharing and repeated operands can make a result exponentially larger than its source.
const MAX_NEW_NODES: usize = 1 << 20;
const MAX_GROWTH: usize = 20;

pub(super) struct Work<'a> {
    pub tree: &'a mut Tree,
    pub notations: &'a Notations,
    pub diagnostics: &'a mut Vec<Diagnostic>,
    /// Pairs of a presentation node and the content node that corresponds to it.
    pub links: Vec<(NodeId, NodeId)>,
    max_nodes: usize,
    copied_bytes: usize,
    depth: usize,
    has_overrun: bool,
}

impl<'a> Work<'a> {
    pub fn new(
        tree: &'a mut Tree,
        notations: &'a Notations,
        limit_factor: LimitFactor,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let max_nodes = limit_factor.times(MAX_NEW_NODES) + MAX_GROWTH * tree.node_count();
        Self {
            tree,
            notations,
            diagnostics,
            links: Vec::new(),
            max_nodes,
            copied_bytes: 0,
            depth: 0,
            has_overrun: false,
        }
    }

    /// Goes one level down, to convert `node`. If that passes a limit, the error's mark is to stand for it.
    pub fn enter(&mut self, node: NodeId) -> Result<(), NodeId> {
        self.copied_bytes += self.size(node);
        let is_too_large = self.is_too_large();
        if !is_too_large && self.depth < MAX_DEPTH {
            self.depth += 1;
            return Ok(());
        }
        if !std::mem::replace(&mut self.has_overrun, true) {
            let message = match is_too_large {
                true => format!("the result would have more than {} elements", self.max_nodes),
                false => format!("the result would nest more than {MAX_DEPTH} deep"),
            };
            self.error(Code::LIMIT, message, node);
        }
        Err(self.tree.error_mark("…", self.tree.span(node)))
    }

    fn is_too_large(&self) -> bool {
        // A long token costs as much as the nodes that would take its room.
        self.tree.node_count() + self.copied_bytes / 64 > self.max_nodes
    }

    /// The variables to write for an application. They can be written once for each of its other parts, so past the
    /// limit one mark stands for all.
    pub fn variable_names(&self, application: &Application) -> Vec<NodeId> {
        let count = if self.is_too_large() { 1 } else { usize::MAX };
        application.variables.iter().take(count).map(|variable| variable.name).collect()
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// A copy without ids, as each must stay unique.
    pub fn copy(&mut self, node: NodeId) -> NodeId {
        let copy = self.exact_copy(node).unwrap_or_else(|mark| mark);
        for node in self.tree.descendants(copy).collect::<Vec<_>>() {
            self.tree.remove_attribute(node, Attr::Id);
        }
        copy
    }

    /// A copy of an annotation, whose ids others may refer to. Past the limit there is none.
    pub fn annotation_copy(&mut self, annotation: NodeId) -> Option<NodeId> {
        self.exact_copy(annotation).ok()
    }

    fn exact_copy(&mut self, node: NodeId) -> Result<NodeId, NodeId> {
        self.enter(node)?;
        self.leave();
        self.copied_bytes += self.tree.descendants(node).skip(1).map(|node| self.size(node)).sum::<usize>();
        Ok(self.tree.copy(node))
    }

    fn size(&self, node: NodeId) -> usize {
        self.tree.text(node).len()
            + self.tree.attributes(node).map(|(name, value)| name.len() + value.len()).sum::<usize>()
    }

    pub fn children(&self, node: NodeId) -> Vec<NodeId> {
        self.tree.children(node).collect()
    }

    pub fn apply(&mut self, operator: NodeId, arguments: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.tree.element_with(Tag::Apply, [operator].into_iter().chain(arguments))
    }

    /// A `csymbol` for a name such as `arith1.plus`.
    pub fn csymbol(&mut self, openmath: &str) -> NodeId {
        let (dictionary, name) = openmath.split_once('.').unwrap_or(("", openmath));
        let symbol = self.tree.token(Tag::Csymbol, name);
        if !dictionary.is_empty() {
            self.tree.set_attribute(symbol, Attr::Cd, dictionary);
        }
        symbol
    }

    /// The `cerror` that stands for an `merror`.
    pub fn content_error(&mut self, mark: NodeId) -> NodeId {
        let text = self.tree.token(Tag::Cs, &self.tree.text_content(mark));
        let kind = self.csymbol("moreerrors.unexpected");
        self.tree.element_with(Tag::Cerror, [kind, text])
    }

    /// The expression in the annotation of `semantics` that is MathML of the given kind.
    pub fn annotated(&self, semantics: NodeId, kind: &str) -> Option<NodeId> {
        let is_wanted = |&node: &NodeId| {
            let encoding = self.tree.attribute(node, Attr::Encoding).unwrap_or_default().to_ascii_lowercase();
            // An annotation with another name gives a property of the expression, such as its type.
            let name = self.tree.attribute(node, Attr::Name);
            self.tree.tag(node) == Tag::AnnotationXml
                && encoding.contains("mathml")
                && encoding.contains(kind)
                && name.is_none_or(|name| matches!(name, "alternate-representation" | "contentequiv"))
        };
        let annotation = self.tree.children(semantics).find(is_wanted)?;
        let top = self.tree.only_child(annotation)?;
        Some(top).filter(|&top| self.tree.tag(top).is_expression())
    }

    pub fn error(&mut self, code: Code, message: String, node: NodeId) {
        self.diagnostics.push(Diagnostic::error(code, message, self.span(node)));
    }

    pub fn warn(&mut self, code: Code, message: String, node: NodeId) {
        self.diagnostics.push(Diagnostic::warning(code, message, self.span(node)));
    }

    /// The source of a node, or else of what it holds, since not every node has a place of its own.
    fn span(&self, node: NodeId) -> std::ops::Range<usize> {
        let own = Some(self.tree.span(node)).filter(|span| !span.is_empty());
        let spans = self.tree.descendants(node).map(|node| self.tree.span(node)).filter(|span| !span.is_empty());
        own.or_else(|| spans.reduce(|one, other| one.start.min(other.start)..one.end.max(other.end)))
            .unwrap_or_default()
    }
}
