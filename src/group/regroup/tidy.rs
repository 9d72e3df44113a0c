//! Habits of other tools that hide what a row holds.

use rustc_hash::FxHashMap;

use crate::{
    group::{
        list::Indices,
        words::{self, Kind, Run},
    },
    mathml::{
        Attr, NodeId, Tag, Tree,
        operator::{self, FUNCTION_APPLICATION},
        variant::Variant,
    },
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

/// Italic letters that spell a word become one token. Returns the kind of each such token.
pub fn join_words(tree: &mut Tree, row: NodeId, indices: Indices) -> FxHashMap<NodeId, Kind> {
    let (children, mut kinds) = (tree.children(row).collect::<Vec<_>>(), FxHashMap::default());
    let base = |tree: &Tree, node| match tree.tag(node) {
        Tag::Msub | Tag::Msup | Tag::Msubsup => tree.first_child(node).unwrap_or(node),
        _ => node,
    };
    let (mut at, mut is_continued) = (0, false);
    while at < children.len() {
        let mut run = Run::default();
        run.is_continued = is_continued;
        for &child in &children[at..] {
            let token = base(tree, child);
            let is_italic = tree.tag(token) == Tag::Mi && !tree.has_attributes(token);
            if !(is_italic && tree.text(token).parse().is_ok_and(|letter| run.push(letter))) {
                break;
            } else if token != child {
                run.ends_in_superscript = tree.tag(child) != Tag::Msub;
                break;
            }
        }
        let letters = run.letters();
        let word = if indices != Indices::Never && letters.len() == children.len() {
            words::is_label(letters).then_some((letters.len(), Kind::Name))
        } else {
            run.word().filter(|_| indices == Indices::Never || children.len() > 4)
        };
        is_continued = word.is_none() && letters.len() > 1;
        let Some((length, kind)) = word else {
            at += 1;
            continue;
        };
        let text: String =
            letters[..length].iter().filter_map(|&letter| Variant::Italic.style(letter.into())).collect();
        let token = base(tree, children[at + length - 1]);
        tree.set_text(token, &text);
        children[at..at + length - 1].iter().for_each(|&letter| tree.detach(letter));
        kinds.insert(token, kind);
        at += length;
    }
    kinds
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
