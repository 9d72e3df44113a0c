//! Parallel markup: both trees in one `semantics`, linked by `id` and `xref` (MathML 2.0, section 5.3.3).

use super::{digest, interpret::interpret, render::render, replace_all, work::Work};
use crate::mathml::{Attr, NodeId, Tag};

pub(super) fn join(work: &mut Work) {
    let root = work.tree.root();
    // Several formulas can share a page, so ids start with something of their own formula.
    let prefix = format!("m{}", digest(&work.tree.to_string()));
    let is_content = |node| work.tree.tag(super::symbol::bare(work.tree, node)).is_content();
    let content = if work.tree.children(root).all(is_content) { render_beside(work) } else { interpret_beside(work) };
    let semantics = work.tree.outer_semantics();
    if work.annotated(semantics, "content").is_some() {
        return;
    }
    let annotation = work.tree.element_with(Tag::AnnotationXml, content);
    work.tree.set_attribute(annotation, Attr::Encoding, "MathML-Content");
    work.tree.append(semantics, annotation);
    work.tree.limit_depth(work.diagnostics);
    link(work, &prefix);
}

/// Puts the rendering of content markup in its place, and returns the content markup, which keeps its own ids.
fn render_beside(work: &mut Work) -> Vec<NodeId> {
    let root = work.tree.root();
    replace_all(work, interpret);
    work.links.clear();
    let content = work.children(root);
    let named =
        work.tree.descendants(root).filter_map(|node| Some((node, work.tree.attribute(node, Attr::Id)?.to_owned())));
    let named: Vec<_> = named.collect();
    named.iter().for_each(|&(node, _)| work.tree.remove_attribute(node, Attr::Id));
    replace_all(work, render);
    named.iter().for_each(|(node, id)| work.tree.set_attribute(*node, Attr::Id, id));
    content
}

fn interpret_beside(work: &mut Work) -> Vec<NodeId> {
    replace_all(work, render);
    work.links.clear();
    interpret(work)
}

fn link(work: &mut Work, prefix: &str) {
    let tree = &mut *work.tree;
    // Ids are numbered in document order. A node that was made on the way and then left out has no number.
    let mut numbers = vec![None; tree.node_count()];
    tree.descendants(tree.root()).enumerate().for_each(|(number, node)| numbers[node.index()] = Some(number));
    for &(shown, meant) in &work.links {
        let (Some(shown_number), Some(meant_number)) = (numbers[shown.index()], numbers[meant.index()]) else {
            continue;
        };
        for (from, to, number) in [(meant, shown, shown_number), (shown, meant, meant_number)] {
            if tree.attribute(from, Attr::Xref).is_none() {
                let id = tree.attribute(to, Attr::Id).map_or_else(|| format!("{prefix}.{number}"), str::to_owned);
                tree.set_attribute(to, Attr::Id, &id);
                tree.set_attribute(from, Attr::Xref, &id);
            }
        }
    }
}
