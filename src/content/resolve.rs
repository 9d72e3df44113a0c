//! `share` and `declare` refer to other parts of a formula. They are replaced by what they stand for.

use rustc_hash::FxHashMap;

use super::work::Work;
use crate::{
    mathml::{Attr, NodeId, Tag},
    source::Code,
};

const BAD_SHARE: Code = Code("bad-share");

/// What becomes of an identifier that was declared to stand for an expression.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Definitions {
    KeepNames,
    Substitute,
}

pub(super) fn resolve(work: &mut Work, definitions: Definitions) {
    expand_shares(work);
    work.tree.limit_depth(work.diagnostics);
    apply_declarations(work, definitions);
    work.tree.limit_depth(work.diagnostics);
}

fn all(work: &Work, tag: Tag) -> Vec<NodeId> {
    work.tree.descendants(work.tree.root()).filter(|&node| work.tree.tag(node) == tag).collect()
}

fn expand_shares(work: &mut Work) {
    let shares = all(work, Tag::Share);
    if shares.is_empty() {
        return;
    }
    let tree = &*work.tree;
    let named =
        tree.descendants(tree.root()).filter_map(|node| Some((format!("#{}", tree.attribute(node, Attr::Id)?), node)));
    let mut expander = Expander { targets: named.collect(), path: Vec::new(), reported: Vec::new(), work };
    // All are expanded before any is replaced, so that each sees the tree as it was written.
    let copies: Vec<_> = shares.iter().map(|&share| expander.expand(share)).collect();
    shares.into_iter().zip(copies).for_each(|(share, copy)| work.tree.replace(share, copy));
}

struct Expander<'a, 'b> {
    work: &'a mut Work<'b>,
    targets: FxHashMap<String, NodeId>,
    /// The shares that are being expanded.
    path: Vec<NodeId>,
    reported: Vec<bool>,
}

impl Expander<'_, '_> {
    fn expand(&mut self, node: NodeId) -> NodeId {
        if let Err(mark) = self.work.enter(node) {
            return mark;
        }
        let copy = if self.work.tree.tag(node) == Tag::Share {
            self.follow(node)
        } else {
            let children: Vec<_> = self.work.children(node).into_iter().map(|child| self.expand(child)).collect();
            let copy = self.work.tree.copy_alone(node);
            self.work.tree.remove_attribute(copy, Attr::Id);
            self.work.tree.set_children(copy, children);
            copy
        };
        self.work.leave();
        copy
    }

    fn follow(&mut self, share: NodeId) -> NodeId {
        let tree = &*self.work.tree;
        // Drafts of MathML 3 had `href` for `src`.
        let address =
            tree.attribute(share, Attr::Src).or(tree.attribute(share, Attr::Href)).unwrap_or_default().to_owned();
        let holds_share =
            |target| std::iter::successors(Some(share), |&node| tree.parent(node)).any(|node| node == target);
        let fault = match self.targets.get(&address).copied() {
            None => "no element of this formula",
            Some(target) if !tree.tag(target).is_expression() => "an element that is not an expression",
            Some(target) if self.path.contains(&share) || holds_share(target) => "an expression that holds it",
            Some(target) => {
                self.path.push(share);
                let copy = self.expand(target);
                self.path.pop();
                return copy;
            }
        };
        self.reported.resize(self.reported.len().max(share.index() + 1), false);
        if !std::mem::replace(&mut self.reported[share.index()], true) {
            self.work.error(BAD_SHARE, format!("`<share src=\"{address}\">` refers to {fault}"), share);
        }
        self.work.tree.error_mark(&address, self.work.tree.span(share))
    }
}

/// A declaration gives its attributes, and perhaps a value, to each use of its name (MathML 2.0, section 4.4.2.8).
/// It is not shown itself, unless nothing uses it: then it stands as a statement, so that it is not lost.
fn apply_declarations(work: &mut Work, definitions: Definitions) {
    let declarations = all(work, Tag::Declare);
    if declarations.is_empty() {
        return;
    }
    let name_of = |work: &Work, node: NodeId| (work.tree.tag(node), work.tree.text_content(node));
    let mut declared = FxHashMap::default();
    for &declaration in &declarations {
        declared.extend(work.tree.first_child(declaration).map(|name| (name_of(work, name), (declaration, false))));
    }
    let tree = &*work.tree;
    let is_use = |&node: &NodeId| {
        let is_name = matches!(tree.tag(node), Tag::Ci | Tag::Csymbol) || tree.tag(node).is_content_symbol();
        is_name
            && !std::iter::successors(tree.parent(node), |&node| tree.parent(node))
                .any(|node| tree.tag(node) == Tag::Declare)
    };
    for node in tree.descendants(tree.root()).filter(is_use).collect::<Vec<_>>() {
        let Some((declaration, is_used)) = declared.get_mut(&name_of(work, node)) else { continue };
        *is_used = true;
        inherit(work, *declaration, node);
        let is_bound = work.tree.parent(node).is_some_and(|parent| work.tree.tag(parent) == Tag::Bvar);
        if let Some(value) =
            work.tree.children(*declaration).nth(1).filter(|_| definitions == Definitions::Substitute && !is_bound)
        {
            let value = work.copy(value);
            work.tree.replace(node, value);
        }
    }
    for declaration in declarations {
        let parts = work.children(declaration);
        let Some(&name) = parts.first() else { continue };
        let can_go = work.tree.parent(declaration).is_some_and(|parent| work.tree.tag(parent).holds_row());
        if can_go && declared.get(&name_of(work, name)).is_some_and(|&(_, is_used)| is_used) {
            work.tree.detach(declaration);
            continue;
        }
        inherit(work, declaration, name);
        let equals = work.tree.element(Tag::Eq);
        let statement = if parts.len() == 1 { name } else { work.apply(equals, parts) };
        work.tree.replace(declaration, statement);
    }
}

fn inherit(work: &mut Work, declaration: NodeId, name: NodeId) {
    if !matches!(work.tree.tag(name), Tag::Ci | Tag::Csymbol) {
        return;
    }
    for attribute in [Attr::Type, Attr::DefinitionURL, Attr::Encoding] {
        if let (None, Some(value)) = (work.tree.attribute(name, attribute), work.tree.attribute(declaration, attribute))
        {
            let value = value.to_owned();
            work.tree.set_attribute(name, attribute, &value);
        }
    }
}
