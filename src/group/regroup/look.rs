//! An operator's spacing follows from its place in its row. These keep it when the place, or the element, changes.

use rustc_hash::FxHashMap;

use crate::{
    group::{
        context::make_operator,
        piece::{Piece, Role},
    },
    mathml::{
        Attr, NodeId, Tag, Tree,
        length::Length,
        operator::{self, Entry, FUNCTION_APPLICATION, Form, Operator},
    },
};

/// How an `mo` looked in its old row.
#[derive(Clone, Copy)]
pub struct Look {
    form: Form,
    entry: Entry,
    is_upright: bool,
}

/// The look of each operator of a row, by its core.
pub fn of_children(tree: &Tree, row: NodeId) -> FxHashMap<NodeId, Look> {
    let arguments: Vec<_> = tree.children(row).filter(|&child| !operator::is_space_like(tree, child)).collect();
    let look = |(index, &argument): (usize, &NodeId)| {
        let core = operator::embellished_core(tree, argument)?;
        let form = operator::form_in_row(tree, core, index, arguments.len());
        let is_upright = tree.attribute(core, Attr::Mathvariant).is_none();
        Some((core, Look { form, entry: *Operator::of(tree.text(core)).defaults(form), is_upright }))
    };
    arguments.iter().enumerate().filter_map(look).collect()
}

/// Makes a grouped piece the element that its role needs, with the look that it had. `old` is `None` if it was no
/// operator. Returns the space on each side that an operator has lost by becoming an identifier.
pub fn restore(tree: &mut Tree, piece: &Piece, old: Option<Look>, is_small: bool) -> [Option<Length>; 2] {
    let core = piece.core;
    if !matches!(tree.tag(core), Tag::Mi | Tag::Mo) {
        return [None; 2];
    }
    let is_operator = match piece.role {
        Role::Operand => tree.tag(core) == Tag::Mo,
        role => role != Role::Function,
    };
    let entries = Operator::of(tree.text(core));
    if matches!(piece.role, Role::Open | Role::Close) && !entries.defaults(Form::Prefix).symmetric {
        tree.set_attribute(core, Attr::Fence, "true");
    }
    match old {
        Some(old) if is_operator => {
            let new = entries.defaults(piece.form);
            if (Entry { priority: old.entry.priority, ..*new }) != old.entry {
                tree.set_attribute(core, Attr::Form, old.form.name());
            }
        }
        Some(old) => return make_identifier(tree, core, old, is_small),
        None if is_operator => make_plain_operator(tree, piece),
        None => {}
    }
    [None; 2]
}

/// A bare application parts a word from an operand, and not from a fence. The new one is to do as the old row did.
pub fn restore_application(tree: &mut Tree, function: &Piece, argument: &Piece, was_applied: bool, old: Option<Look>) {
    let is_word = tree.text(function.core).chars().nth(1).is_some();
    let Some(joint) = argument.joint.filter(|&joint| is_word && tree.text(joint) == FUNCTION_APPLICATION) else {
        return;
    };
    let is_operator = tree.tag(argument.core) == Tag::Mo;
    match (was_applied && old.is_none(), is_operator || argument.role == Role::Fenced) {
        (true, true) if is_operator => tree.set_attribute(joint, Attr::Rspace, "0.1667em"),
        (false, false) => tree.set_attribute(joint, Attr::Rspace, "0"),
        _ => {}
    }
}

fn make_identifier(tree: &mut Tree, core: NodeId, old: Look, is_small: bool) -> [Option<Length>; 2] {
    let spaces = [(Attr::Lspace, old.entry.lspace), (Attr::Rspace, old.entry.rspace)].map(|(name, eighteenths)| {
        let listed = Length::Em(if is_small { 0.0 } else { f32::from(eighteenths) / 18.0 });
        Some(tree.attribute(core, name).and_then(Length::parse).unwrap_or(listed))
            .filter(|space| space.to_string() != "0")
    });
    tree.set_tag(core, Tag::Mi);
    let names = tree.attributes(core).filter_map(|(name, _)| Attr::from_name(name));
    for name in names.filter(|name| !name.is_allowed_on(Tag::Mi)).collect::<Vec<_>>() {
        tree.remove_attribute(core, name);
    }
    if old.is_upright && tree.text(core).parse().is_ok_and(|letter: char| letter.is_ascii_alphabetic()) {
        tree.set_attribute(core, Attr::Mathvariant, "normal");
    }
    spaces
}

/// An identifier that is an operator here gets none of an operator's space or growth.
fn make_plain_operator(tree: &mut Tree, piece: &Piece) {
    let core = piece.core;
    match tree.text(core) {
        // The dictionary knows these two only upright, so their slant is an attribute.
        "∇" if tree.attribute(core, Attr::Mathvariant).is_none() => {
            tree.set_attribute(core, Attr::Mathvariant, "italic")
        }
        "∇" | "∂" => {}
        _ => make_operator(tree, core),
    }
    tree.set_tag(core, Tag::Mo);
    let entry = *Operator::of(tree.text(core)).defaults(piece.form);
    for (name, differs, value) in [
        (Attr::Lspace, entry.lspace > 0, "0"),
        (Attr::Rspace, entry.rspace > 0, "0"),
        (Attr::Stretchy, entry.stretchy, "false"),
        (Attr::Largeop, entry.largeop, "false"),
        (Attr::Movablelimits, entry.movablelimits, "false"),
    ] {
        if differs {
            tree.set_attribute(core, name, value);
        }
    }
}
