//! Habits of other tools that hide what a row holds.

use crate::mathml::{
    Attr, NodeId, Tag, Tree,
    operator::{self, FUNCTION_APPLICATION},
};

/// A row of nothing but upright letters, which is how `\mathrm{abc}` is often written, becomes one word.
pub fn join_upright_letters(tree: &mut Tree, row: NodeId) {
    let Some(first) = tree.first_child(row).filter(|&first| tree.next_sibling(first).is_some()) else { return };
    let is_letter = |node: NodeId| {
        tree.tag(node) == Tag::Mi
            && tree.text(node).parse().is_ok_and(|letter: char| letter.is_ascii_alphabetic())
            && tree.attributes(node).eq([(Attr::Mathvariant.name(), "normal")])
    };
    if tree.children(row).all(is_letter) {
        tree.set_text(first, &tree.text_content(row));
        tree.set_children(row, [first]);
        if tree.attribute(row, Attr::Mathvariant).is_none() {
            tree.remove_attribute(first, Attr::Mathvariant);
        }
    }
}

/// Takes the application out of a name that carries it along, as in `<msup><mrow>sin &af;</mrow> 2</msup>`.
pub fn take_application(tree: &mut Tree, node: NodeId) -> bool {
    let bases =
        std::iter::successors(Some(node), |&node| tree.first_child(node).filter(|_| tree.tag(node).is_scripted()));
    let Some(row) = bases.last().filter(|&row| tree.tag(row) == Tag::Mrow) else { return false };
    let [name, application] = tree.children(row).take(3).collect::<Vec<_>>()[..] else { return false };
    let is_carried = tree.text(application) == FUNCTION_APPLICATION && !tree.has_attributes(application);
    if is_carried && !operator::is_space_like(tree, name) {
        tree.detach(application);
    }
    is_carried
}

pub fn unwrap_rows_of_one(tree: &mut Tree) {
    let is_plain_row = |&node: &NodeId| tree.tag(node) == Tag::Mrow && !tree.has_attributes(node);
    for row in tree.descendants(tree.root()).filter(is_plain_row).collect::<Vec<_>>() {
        if let Some(only) = tree.only_child(row) {
            tree.replace(row, only);
        }
    }
}
