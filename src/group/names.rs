//! Letters and words that are operators or functions in some company (rules 4 to 8 of docs/grouping.md).

use super::{
    context::{make_differential, make_operator, may_be_differential},
    evidence::{Evidence, Survey},
    piece::{Piece, Role, Special, Traits, rank},
    rows::contents,
};
use crate::mathml::{Attr, TEXT_FONT, Tag, Tree};

/// Settles a piece that heeds its neighbours. `follows_congruence` says whether a `≡` came before it.
#[inline(never)]
pub fn settle(
    tree: &mut Tree,
    pieces: &mut [Piece],
    at: usize,
    follows_congruence: bool,
    evidence: &mut Evidence,
    survey: Survey,
) {
    let piece = pieces[at];
    let is_factor = |next: &&Piece| {
        next.role.starts_operand() && !matches!(next.role, Role::Sign | Role::Text) && !next.has(Traits::AFTER_GAP)
    };
    let factor = pieces.get(at + 1).filter(is_factor).copied();
    if piece.has(Traits::MODULUS) {
        return settle_modulus(tree, pieces, at, follows_congruence);
    } else if piece.has(Traits::PROSE) && piece.node == piece.core {
        if !pieces[at..].iter().take(2).any(|piece| piece.spaces.is_some()) {
            return;
        }
        tree.set_tag(piece.node, Tag::Mtext);
        pieces[at].role = Role::Text;
        return pieces[at].traits = (piece.traits - Traits::WORD) | Traits::ENDS_IN_SPACE;
    } else if piece.is(Special::Ellipsis) {
        return settle_ellipsis(pieces, at);
    }
    let Some(factor) = factor.filter(|_| matches!(piece.role, Role::Operand | Role::Text)) else { return };
    if may_be_differential(&piece) {
        let is_candidate = (piece.role == Role::Text || !piece.has(Traits::DIFFERENTIAL))
            && !piece.has(Traits::STYLED | Traits::DECLARED | Traits::NEVER_APPLIED)
            && may_be_differentiated(tree, pieces, at + 1);
        if is_candidate && (piece.has(Traits::UPRIGHT) || evidence.surveyed(survey).has_differentials()) {
            if piece.role == Role::Text {
                tree.set_attribute(piece.core, Attr::Class, TEXT_FONT);
            }
            make_differential(tree, &mut pieces[at]);
        }
    } else if piece.is(Special::Increment) {
        let is_direct = factor.has(Traits::LETTER) && factor.spaces.is_none();
        if is_direct && piece.node == piece.core && !piece.has(Traits::DECLARED | Traits::NEVER_APPLIED) {
            make_differential(tree, &mut pieces[at]);
        }
    } else if piece.has(Traits::UPRIGHT) && !piece.has(Traits::NEVER_APPLIED) {
        // Upright letters after an upright word are units or chemical elements.
        let is_variable =
            factor.has(Traits::LETTER) && !factor.has(Traits::UPRIGHT) || tree.tag(factor.node) == Tag::Msqrt;
        let is_unit = factor.has(Traits::UPRIGHT) && at > 0 && tree.tag(pieces[at - 1].core) == Tag::Mn;
        if piece.has(Traits::ALWAYS_APPLIED) && !is_unit || is_variable && piece.role == Role::Operand {
            pieces[at].role = Role::Function;
        }
    }
}

/// Whether what stands at `at` can follow a differential. `d(x, y)` is a distance.
fn may_be_differentiated(tree: &Tree, pieces: &[Piece], at: usize) -> bool {
    let piece = &pieces[at];
    let holds = match (piece.role, piece.partner) {
        (Role::Open, Some(close)) => contents(tree, &pieces[at + 1..close as usize], at + 1),
        (Role::Fenced, _) => piece.traits,
        _ => return tree.tag(piece.core) != Tag::Mn,
    };
    !holds.contains(Traits::HOLDS_LIST)
}

/// `mod` is infix, unless it follows a congruence or starts a group.
fn settle_modulus(tree: &mut Tree, pieces: &mut [Piece], at: usize, follows_congruence: bool) {
    if !pieces.get(at + 1).is_some_and(|next| next.role.starts_operand()) {
        return pieces[at].traits -= Traits::MODULUS;
    }
    let before = at.checked_sub(1).map(|before| pieces[before].role);
    if pieces[at].role == Role::Text && tree.text(pieces[at].core) != "mod" {
        // An operator cannot hold the spaces round the word, so it stays text.
        if before == Some(Role::Open) {
            pieces[at - 1].traits |= Traits::MODULUS;
        }
        return pieces[at].traits -= Traits::MODULUS;
    } else if pieces[at].role == Role::Text {
        tree.set_attribute(pieces[at].core, Attr::Class, TEXT_FONT);
    }
    if tree.tag(pieces[at].core) != Tag::Mo {
        make_operator(tree, pieces[at].core);
    }
    let is_apart = follows_congruence || pieces[at].has(Traits::AFTER_GAP);
    // Only the upright word is known to need no operator before it.
    let is_upright = tree.text(pieces[at].core) == "mod";
    (pieces[at].role, pieces[at].rank) = match before.is_some_and(Role::ends_operand) {
        true if !is_apart => (Role::Infix, rank::TIMES),
        true if !is_upright => (Role::Infix, rank::MODULUS),
        _ => (Role::Modulus, 0),
    };
    pieces[at].traits.set(Traits::MODULUS, is_upright && pieces[at].role == Role::Modulus);
    if before == Some(Role::Open) {
        pieces[at - 1].traits |= if is_upright { Traits::MODULUS } else { Traits::LACKS_COMMA };
    }
}

/// An ellipsis with a comma on one side is a member of a list, and no factor of what stands on the other.
fn settle_ellipsis(pieces: &mut [Piece], at: usize) {
    let Some([before, _, after]) = at.checked_sub(1).and_then(|before| pieces.get(before..at + 2)) else { return };
    if before.character == ',' && matches!(after.role, Role::Operand) {
        pieces[at + 1].traits |= Traits::LACKS_COMMA;
    } else if after.character == ',' && before.role == Role::Operand && at >= 2 && pieces[at - 2].character == ',' {
        pieces[at].traits |= Traits::LACKS_COMMA;
    } else if (before.has(Traits::INTEGER) && pieces[at].character == '…' && after.role == Role::Operand)
        && at >= 2
        && matches!(pieces[at - 2].character, ',' | '=')
    {
        // `i = 1 … n`.
        pieces[at..at + 2].iter_mut().for_each(|member| member.traits |= Traits::LACKS_COMMA);
    }
}
