//! Meaning is read off a grouped presentation tree.
//!
//! What has no known meaning keeps its notation inside a `ci` or `csymbol`, and what is likely but not certain is
//! converted. Each gets a warning.

mod binders;
mod calculus;
mod fences;
mod functions;
mod matching;
mod operators;
mod relations;
mod scripts;
mod statements;
mod tokens;

use rustc_hash::FxHashSet;

use super::{
    notation::{Notation, Shape, Use},
    work::Work,
};
use crate::{
    mathml::{Attr, NodeId, Parts, Tag, operator, variant::Variant},
    source::Code,
};

const UNKNOWN_MEANING: Code = Code("unknown-meaning");
const ASSUMED_MEANING: Code = Code("assumed-meaning");

/// A relation is not written out for more members of a list than this.
const MAX_MEMBERS: usize = 32;

/// A text without the styles of its letters.
fn plain_letters(text: &str) -> String {
    text.chars().map(|letter| Variant::unstyle(letter).map_or(letter, |(_, plain)| plain)).collect()
}

/// New content markup for the children of the root.
pub(super) fn interpret(work: &mut Work) -> Vec<NodeId> {
    let root = work.tree.root();
    let mut interpreter = Interpreter { work, bound: Vec::new(), indices: FxHashSet::default() };
    interpreter.note_indices();
    let items = interpreter.items(root);
    if items.iter().all(|&item| interpreter.tag(item).is_content()) {
        return items.into_iter().map(|item| interpreter.expression(item)).collect();
    }
    vec![interpreter.row(&items)]
}

struct Interpreter<'a, 'b> {
    work: &'a mut Work<'b>,
    /// The variables that enclosing operators bind.
    bound: Vec<String>,
    /// The letters that are known to be indices.
    indices: FxHashSet<String>,
}

impl<'b> Interpreter<'_, 'b> {
    fn tag(&self, node: NodeId) -> Tag {
        self.work.tree.tag(node)
    }

    fn text(&self, node: NodeId) -> &str {
        self.work.tree.text(node)
    }

    /// The text of an `mo`, and otherwise nothing.
    fn operator(&self, node: NodeId) -> &str {
        if self.tag(node) == Tag::Mo { self.text(node) } else { "" }
    }

    /// A node without the rows and styles that hold nothing else.
    fn bare(&self, mut node: NodeId) -> NodeId {
        let tree = &*self.work.tree;
        while matches!(tree.tag(node), Tag::Mrow | Tag::Mstyle | Tag::Mpadded | Tag::Mtd) {
            let mut inner = tree.children(node).filter(|&child| !operator::is_space_like(tree, child));
            match (inner.next(), inner.next()) {
                (Some(only), None) => node = only,
                _ => break,
            }
        }
        node
    }

    /// What a row holds, without spaces. Any other node is a row of one.
    fn items(&self, node: NodeId) -> Vec<NodeId> {
        let (tree, node) = (&*self.work.tree, self.bare(node));
        if !matches!(tree.tag(node), Tag::Math | Tag::Mrow | Tag::Mstyle | Tag::Mpadded | Tag::Mtd) {
            return vec![node];
        }
        tree.children(node)
            .filter(|&child| !operator::is_space_like(tree, child))
            .map(|child| self.bare(child))
            .collect()
    }

    /// The base and scripts of a node, which is its own base if it has none.
    fn scripts(&self, node: NodeId) -> (NodeId, Option<NodeId>, Option<NodeId>) {
        let bare = |script: Option<NodeId>| script.map(|script| self.bare(script));
        match self.tag(node).is_scripted().then(|| self.work.tree.parts(node)) {
            Some(Parts::Scripts { base, lower, upper }) => (self.bare(base), bare(lower), bare(upper)),
            _ => (node, None, None),
        }
    }

    /// The best meaning of a spelling among the notations of some shapes.
    fn meaning(&self, spelling: &str, is_wanted: impl Fn(Shape) -> bool) -> Option<&'b Notation> {
        let find = |spelling: &str| self.work.notations.spelled(spelling).find(|notation| is_wanted(notation.shape));
        // A name such as `sin` means the same in bare letters.
        let is_italic = |letter| matches!(Variant::unstyle(letter), Some((Variant::Italic, _)));
        match spelling.chars().count() {
            0 => None,
            2.. if spelling.chars().all(is_italic) => find(spelling).or_else(|| find(&plain_letters(spelling))),
            _ => find(spelling),
        }
    }

    /// The element or `csymbol` that a notation stands for, where `shown` spells it.
    fn symbol(&mut self, notation: &Notation, shown: NodeId) -> NodeId {
        if notation.usage == Use::Guess {
            self.assume(format!("`{}` is read as `{}`", self.work.tree.text_content(shown), notation.symbol), shown);
        }
        let symbol = match Tag::from_name(&notation.symbol).filter(|tag| tag.is_content_symbol()) {
            Some(tag) => self.work.tree.element(tag),
            None if notation.symbol.contains('/') => {
                let symbol = self.work.tree.token(Tag::Csymbol, notation.spelling());
                self.work.tree.set_attribute(symbol, Attr::DefinitionURL, &notation.symbol);
                symbol
            }
            None => self.work.csymbol(&notation.symbol),
        };
        self.linked(shown, symbol)
    }

    fn linked(&mut self, shown: NodeId, meant: NodeId) -> NodeId {
        self.work.links.push((shown, meant));
        if self.work.tree.span(meant).is_empty() {
            self.work.tree.set_span(meant, self.work.tree.span(shown));
        }
        meant
    }

    fn element(&mut self, tag: Tag, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.work.tree.element_with(tag, children)
    }

    fn apply(&mut self, operator: Tag, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        let operator = self.work.tree.element(operator);
        self.work.apply(operator, children)
    }

    /// An element, or a `csymbol` for a name such as `integer2.eqmod`.
    fn named_symbol(&mut self, name: &str) -> NodeId {
        match Tag::from_name(name) {
            Some(tag) => self.work.tree.element(tag),
            None => self.work.csymbol(name),
        }
    }

    fn apply_symbol(&mut self, name: &str, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        let symbol = self.named_symbol(name);
        self.work.apply(symbol, children)
    }

    fn qualifier(&mut self, tag: Tag, shown: NodeId) -> NodeId {
        let value = self.expression(shown);
        self.element(tag, [value])
    }

    fn assume(&mut self, message: String, node: NodeId) {
        self.work.warn(ASSUMED_MEANING, message, node);
    }

    /// A `ci` or `csymbol` that holds presentation markup.
    fn keeping(&mut self, tag: Tag, items: &[NodeId]) -> NodeId {
        // From the first item to the last as they stand, so that the spaces between them are kept too.
        let tree = &*self.work.tree;
        let siblings = |(&first, &last): (&NodeId, &NodeId)| {
            let after = std::iter::successors(Some(first), |&node| tree.next_sibling(node).filter(|_| node != last));
            (tree.parent(first) == tree.parent(last)).then(|| after.collect::<Vec<_>>())
        };
        let shown = items.first().zip(items.last()).and_then(siblings).unwrap_or_else(|| items.to_vec());
        let copies: Vec<_> = shown.into_iter().map(|item| self.work.copy(item)).collect();
        // A cell that leaves its table is a plain row.
        for &copy in &copies {
            if self.tag(copy) == Tag::Mtd {
                self.work.tree.set_tag(copy, Tag::Mrow);
                self.work.tree.clear_attributes(copy);
            }
        }
        let markup = if let [only] = copies[..] { only } else { self.element(Tag::Mrow, copies) };
        self.element(tag, [markup])
    }

    fn unknown(&mut self, tag: Tag, items: &[NodeId]) -> NodeId {
        let kept = self.keeping(tag, items);
        let text: String = self
            .work
            .tree
            .text_content(kept)
            .chars()
            .filter(|c| !('\u{2061}'..='\u{2064}').contains(c))
            .take(30)
            .collect();
        self.work.warn(
            UNKNOWN_MEANING,
            format!("the meaning of `{text}` is not known, so it keeps its notation"),
            kept,
        );
        kept
    }

    fn expression(&mut self, node: NodeId) -> NodeId {
        let node = self.bare(node);
        if let Err(mark) = self.work.enter(node) {
            return self.work.content_error(mark);
        }
        let meant = self.dispatch(node).unwrap_or_else(|| self.unknown(Tag::Ci, &[node]));
        self.work.leave();
        self.linked(node, meant)
    }

    fn expressions(&mut self, nodes: &[NodeId]) -> Vec<NodeId> {
        nodes.iter().map(|&node| self.expression(node)).collect()
    }

    fn dispatch(&mut self, node: NodeId) -> Option<NodeId> {
        let tag = self.tag(node);
        if tag.is_content() {
            return Some(self.content(node));
        }
        if let Some(meant) = (tag == Tag::Mfrac).then(|| self.derivative(node, &[])).flatten() {
            return Some(meant);
        }
        if let Some(meant) = self.by_template(&[node]) {
            return Some(meant);
        }
        match (tag, self.work.tree.parts(node)) {
            (Tag::Mn, _) => Some(self.number(node)),
            (Tag::Mi | Tag::Mtext, _) => self.identifier(node),
            (Tag::Ms, _) => Some(self.work.tree.token(Tag::Cs, &self.work.tree.text_content(node))),
            (Tag::Merror, _) => Some(self.work.content_error(node)),
            (Tag::Mrow | Tag::Mstyle | Tag::Mpadded | Tag::Mtd, _) => Some(self.row(&self.items(node))),
            (Tag::Menclose, _) if self.work.tree.attribute(node, Attr::Notation) == Some("box") => {
                let children = self.work.children(node);
                Some(self.row(&children.into_iter().map(|child| self.bare(child)).collect::<Vec<_>>()))
            }
            (_, Parts::Root { radicand, index }) => {
                let parts = [self.qualifier(Tag::Degree, index), self.expression(radicand)];
                Some(self.apply(Tag::Root, parts))
            }
            (_, Parts::Scripts { .. }) => self.scripted(node),
            (Tag::Mmultiscripts, _) => self.staggered(node),
            (Tag::Mtable, _) => self.lines(node),
            (_, Parts::Action { selected }) => Some(self.expression(selected)),
            (_, Parts::Semantics { body, .. }) if self.tag(body).is_content() => Some(self.content(node)),
            (_, Parts::Semantics { body, .. }) => {
                Some(self.expression(self.work.annotated(node, "content").unwrap_or(body)))
            }
            _ => None,
        }
    }

    /// Content markup stays as it is, but for presentation markup among its arguments.
    fn content(&mut self, node: NodeId) -> NodeId {
        let (originals, holds_notation) = (self.work.children(node), self.tag(node).holds_text());
        let convert = |child: NodeId| match self.tag(child) {
            Tag::Annotation | Tag::AnnotationXml => self.work.annotation_copy(child),
            _ if holds_notation => Some(self.work.copy(child)),
            _ => Some(self.expression(child)),
        };
        let children: Vec<_> = originals.into_iter().filter_map(convert).collect();
        let copy = self.work.tree.copy_alone(node);
        self.work.tree.set_children(copy, children);
        copy
    }

    fn row(&mut self, mut items: &[NodeId]) -> NodeId {
        while let [rest @ .., last] = items
            && !rest.is_empty()
            && matches!(self.operator(*last), "," | "." | ";")
        {
            items = rest;
        }
        let first = match items {
            [] => return self.work.tree.element(Tag::Ci),
            &[only] => return self.expression(only),
            &[first, ..] => first,
        };
        if let Err(mark) = self.work.enter(first) {
            return self.work.content_error(mark);
        }
        let meant = self
            .by_template(items)
            .or_else(|| self.quantified(items))
            .or_else(|| self.fenced(items))
            .or_else(|| self.operation(items));
        self.work.leave();
        meant.unwrap_or_else(|| self.unknown(Tag::Ci, items))
    }
}
