//! TeX's spacing. It is worked out on the flat list, and written after grouping, which so never changes the look.

use super::piece::{Piece, Role, Traits};
use crate::{
    mathml::{
        Attr, NodeId, Tag, Tree,
        length::Length,
        operator::{Entry, FENCE_PRIORITY, Form, Operator},
    },
    parse::Class,
};

/// The space between two classes, in mu (TeXbook, chapter 18). A negative entry is left out in script styles.
const BETWEEN: [[i8; 8]; 8] = [
    // Ord Op Bin Rel Open Close Punct Inner
    [0, 3, -4, -5, 0, 0, 0, -3],
    [3, 3, 0, -5, 0, 0, 0, -3],
    [-4, -4, 0, 0, -4, 0, 0, -4],
    [-5, -5, 0, 0, -5, 0, 0, -5],
    [0, 0, 0, 0, 0, 0, 0, 0],
    [0, 3, -4, -5, 0, 0, 0, -3],
    [-3, -3, 0, -3, -3, -3, -3, -3],
    [-3, 3, -4, -5, -3, 0, -3, -3],
];

/// [`BETWEEN`] for every [`Class`], in large styles and in small ones.
static GAPS: [[[u8; 10]; 10]; 2] = {
    let (mut gaps, mut index) = ([[[0; 10]; 10]; 2], 0);
    while index < 81 {
        const MIDDLE: usize = Class::Middle as usize;
        let (left, right) = (index / 9, index % 9);
        let row = &BETWEEN[if left == MIDDLE { Class::Open as usize } else { left }];
        let entry = row[if right == MIDDLE { Class::Close as usize } else { right }];
        gaps[0][left][right] = entry.unsigned_abs();
        gaps[1][left][right] = if entry < 0 { 0 } else { entry as u8 };
        index += 1;
    }
    gaps
};

fn between(left: Class, right: Class, is_small: bool) -> u8 {
    GAPS[usize::from(is_small)][left as usize][right as usize]
}

/// What comes after the last piece of a list.
#[derive(Clone, Copy, Default)]
pub struct Trailing {
    pub gap: u8,
    pub spaces: Option<NodeId>,
    /// Whether the whole list is known to have no explicit space.
    is_spaceless: bool,
}

/// Works out the gap before each piece from `start` on, and folds the blank ones into the piece after them.
pub fn gather(tree: &mut Tree, all: &mut Vec<Piece>, start: usize, is_fenced: bool) -> Trailing {
    use Class::*;
    let pieces = &mut all[start..];
    let (mut previous, mut kept) = (None, 0);
    let (mut pending, mut is_wide, mut is_small) =
        (Trailing { is_spaceless: true, ..Trailing::default() }, false, false);
    for at in 0..pieces.len() {
        let piece = &pieces[at];
        if piece.class != None {
            // A binary operator that lacks an operand is ordinary (TeXbook, appendix G, rules 5 and 6).
            let lacks_operand = piece.class == Bin
                && (matches!(previous, None | Bin | Op | Rel | Open | Punct | Middle)
                    || matches!(
                        pieces[at + 1..].iter().map(|next| next.class).find(|&class| class != None),
                        Option::None | Some(Rel | Close | Punct | Middle)
                    ));
            let class = match piece.class {
                _ if lacks_operand => Ord,
                // An operator that brings its own space on both sides, as `\bmod` does, gets no more.
                class if piece.padding[0] != 0 && piece.padding[1] != 0 && class == Ord => Middle,
                class => class,
            };
            is_small = piece.has(Traits::SMALL);
            pending.gap =
                pending.gap.saturating_add(between(previous, class, is_small)).saturating_add(piece.padding[0]);
            previous = class;
        }
        if piece.role == Role::Blank {
            is_wide |= piece.has(Traits::AFTER_GAP);
            (pending.spaces, pending.is_spaceless) = (add_blank(tree, pending.spaces, piece.node), false);
            continue;
        }
        if kept != at {
            pieces[kept] = pieces[at];
        }
        let piece = &mut pieces[kept];
        (piece.gap, piece.spaces) = (std::mem::replace(&mut pending.gap, piece.padding[1]), pending.spaces.take());
        piece.traits.set(Traits::AFTER_GAP, std::mem::take(&mut is_wide));
        kept += 1;
    }
    all.truncate(start + kept);
    if is_fenced {
        pending.gap = pending.gap.saturating_add(between(previous, Close, is_small));
    }
    pending
}

#[cold]
fn add_blank(tree: &mut Tree, spaces: Option<NodeId>, blank: NodeId) -> Option<NodeId> {
    let is_row = tree.tag(blank) == Tag::Mrow;
    if is_row && tree.first_child(blank).is_none() {
        return spaces;
    }
    let spaces = spaces.unwrap_or_else(|| tree.element(Tag::Mrow));
    if is_row {
        tree.move_children(blank, spaces)
    } else {
        tree.append(spaces, blank)
    }
    Some(spaces)
}

fn set_mu(tree: &mut Tree, node: NodeId, name: Attr, mu: u8) {
    match mu {
        0 => tree.set_attribute(node, name, "0"),
        3 => tree.set_attribute(node, name, "0.1667em"),
        4 => tree.set_attribute(node, name, "0.2222em"),
        5 => tree.set_attribute(node, name, "0.2778em"),
        _ => tree.set_length(node, name, Length::Em(f32::from(mu) / 18.0)),
    }
}

/// Writes the space on one side of an operator, unless the dictionary gives just that.
#[inline]
fn set_side(tree: &mut Tree, piece: &Piece, name: Attr, wanted: u8, default: u8) {
    // Renderers differ on whether the dictionary's space holds in scripts.
    if wanted != default || wanted != 0 && piece.has(Traits::SMALL) {
        set_mu(tree, piece.core, name, wanted);
    }
}

#[inline(always)]
fn defaults(tree: &Tree, piece: &Piece) -> Option<&'static Entry> {
    (tree.tag(piece.core) == Tag::Mo).then(|| Operator::of_node(tree, piece.core).defaults(piece.form))
}

/// Makes an operator that stands in a row of our own making look as it should: no space, and growing or not.
pub fn settle_operator(tree: &mut Tree, piece: &Piece, spaces: [u8; 2]) {
    if let Some(entry) = defaults(tree, piece) {
        set_stretch(tree, piece, entry);
        set_side(tree, piece, Attr::Lspace, spaces[0], entry.lspace);
        set_side(tree, piece, Attr::Rspace, spaces[1], entry.rspace);
    }
}

#[inline(always)]
fn set_stretch(tree: &mut Tree, piece: &Piece, entry: &Entry) {
    match (entry.stretchy, piece.has(Traits::STRETCHES)) {
        (true, false) => tree.set_attribute(piece.core, Attr::Stretchy, "false"),
        (false, true) => tree.set_attribute(piece.core, Attr::Stretchy, "true"),
        _ => {}
    }
}

fn is_fence(piece: &Piece) -> bool {
    matches!(piece.role, Role::Open | Role::Close)
}

/// Writes each gap on an operator beside it, or else as an `mspace`.
#[inline(never)]
pub fn write_gaps(tree: &mut Tree, pieces: &mut [Piece], trailing: &mut Trailing) {
    let (mut left, mut usual_after, mut is_left_small) = (None, 0, false);
    for at in 0..pieces.len() {
        let piece = &pieces[at];
        let (right, is_small) = (defaults(tree, piece), piece.has(Traits::SMALL));
        // Most gaps are what the dictionary gives anyway.
        let mut is_usual = piece.gap == 0 || !(is_small | is_left_small);
        match right {
            Some(entry) => {
                set_stretch(tree, piece, entry);
                is_usual &= piece.gap == usual_after + entry.lspace
                    && if is_fence(piece) { entry.priority == FENCE_PRIORITY } else { piece.form != Form::Prefix };
            }
            None => is_usual &= piece.gap == usual_after,
        }
        if !is_usual {
            write_gap(tree, pieces, at, [left, right], trailing);
        }
        (left, usual_after, is_left_small) = (right, right.map_or(0, |entry| entry.rspace), is_small);
    }
    if trailing.gap != 0 || usual_after != 0 {
        write_gap(tree, pieces, pieces.len(), [left, None], trailing);
    }
}

/// The gap before the piece `at`. `entries` are those of the pieces on its two sides, where they are operators.
#[inline(never)]
fn write_gap(tree: &mut Tree, pieces: &mut [Piece], at: usize, entries: [Option<&Entry>; 2], trailing: &mut Trailing) {
    let piece = pieces.get(at);
    let (left, right) = (entries[0].map(|entry| (&pieces[at - 1], entry)), piece.zip(entries[1]));
    let gap = piece.map_or(trailing.gap, |piece| piece.gap);
    let joint = piece.and_then(|piece| piece.joint);
    let usual = (left.map_or(0, |(_, entry)| entry.rspace), right.map_or(0, |(_, entry)| entry.lspace));
    let carries_left = left.filter(|(left, _)| !left.has(Traits::LOST_SCRIPTS)).map(|(left, _)| is_fence(left));
    let (after, before) = match (carries_left, right.map(|(right, _)| is_fence(right))) {
        _ if usual.0 + usual.1 == gap => usual,
        (_, Some(_)) if usual.1 == gap => (0, gap),
        (Some(false), _) => (gap, 0),
        (_, Some(false)) => (0, gap),
        (Some(true), _) if joint.is_none() => (gap, 0),
        (_, Some(true)) if joint.is_none() => (0, gap),
        _ => (0, 0),
    };
    if let Some((left, entry)) = left {
        set_side(tree, left, Attr::Rspace, after, entry.rspace);
    }
    if let Some((right, entry)) = right {
        if is_fence(right) && entry.priority != FENCE_PRIORITY {
            tree.set_attribute(right.core, Attr::Fence, "true");
        }
        // Renderers differ on an operator that the dictionary lacks, where it starts a row.
        let is_doubtful =
            right.form == Form::Prefix && Operator::of_node(tree, right.core).nearest(Form::Prefix).is_none();
        set_side(tree, right, Attr::Lspace, before, if is_doubtful { u8::MAX } else { entry.lspace });
    }
    match (gap - after - before, joint) {
        (0, _) => {}
        (rest, Some(joint)) => set_mu(tree, joint, Attr::Rspace, rest),
        (rest, None) => {
            let spaces = pieces.get_mut(at).map_or(&mut trailing.spaces, |piece| &mut piece.spaces);
            let (spaces, space) = (*spaces.get_or_insert_with(|| tree.element(Tag::Mrow)), tree.element(Tag::Mspace));
            set_mu(tree, space, Attr::Width, rest);
            tree.append(spaces, space);
            trailing.is_spaceless = false;
        }
    }
}

/// Puts explicit spaces in the outermost row in which they can stand, and returns the node of the whole list.
pub fn place_spaces(tree: &mut Tree, pieces: &[Piece], whole: NodeId, trailing: Trailing) -> NodeId {
    if trailing.is_spaceless { whole } else { place_every_space(tree, pieces, whole, trailing) }
}

#[inline(never)]
fn place_every_space(tree: &mut Tree, pieces: &[Piece], whole: NodeId, trailing: Trailing) -> NodeId {
    for piece in pieces.iter().skip(1) {
        let Some(spaces) = piece.spaces else { continue };
        let mut node = piece.node;
        while let (None, Some(parent)) = (tree.previous_sibling(node), tree.parent(node)) {
            node = parent;
        }
        while let Some(space) = tree.first_child(spaces) {
            tree.insert_before(node, space);
            // Only a node that is in no row has nothing to insert before.
            if tree.parent(space) == Some(spaces) {
                break;
            }
        }
    }
    let leading = pieces.first().and_then(|first| first.spaces);
    if leading.is_none() && trailing.spaces.is_none() {
        return whole;
    }
    let row = leading.unwrap_or_else(|| tree.element(Tag::Mrow));
    if pieces.len() > 1 && tree.tag(whole) == Tag::Mrow {
        // A browser may take an operator next to such a space for infix.
        for (piece, form) in [
            (pieces.first().filter(|_| leading.is_some()), Form::Prefix),
            (pieces.last().filter(|_| trailing.spaces.is_some()), Form::Postfix),
        ] {
            let Some(piece) =
                piece.filter(|piece| tree.tag(piece.core) == Tag::Mo && tree.parent(piece.node) == Some(whole))
            else {
                continue;
            };
            let operator = Operator::of_node(tree, piece.core);
            if piece.form == form && operator.defaults(form) != operator.defaults(Form::Infix) {
                tree.set_attribute(piece.core, Attr::Form, form.name());
            }
        }
        tree.move_children(whole, row);
    } else {
        tree.append(row, whole);
    }
    trailing.spaces.into_iter().for_each(|spaces| tree.move_children(spaces, row));
    row
}
