//! Commas beside a relation: those that part statements, and those within its operand (rule 13 of docs/grouping.md).

use std::ops::Range;

use super::piece::{Piece, Role, Special, Traits, rank};
use crate::mathml::{Tag, Tree};

/// How far an item is searched for the variable of the relation after it.
const LONGEST_ITEM: usize = 32;

/// What stands between two commas.
#[derive(Clone)]
struct Item {
    pieces: Range<usize>,
    /// The first relation and the last.
    relations: Option<(usize, usize)>,
    is_quantified: bool,
}

/// A buffer that is kept between lists.
#[derive(Clone, Default)]
pub struct Commas {
    items: Vec<Item>,
}

pub fn is_relation(piece: &Piece) -> bool {
    piece.is_relation()
        || piece.role == Role::Infix
            && piece.rank > rank::CONDITION + 1
            && (piece.character == ':' || piece.is(Special::Turnstile))
}

impl Commas {
    /// Ranks the commas that stand directly in `level`.
    #[inline(never)]
    pub fn settle(&mut self, tree: &Tree, pieces: &mut [Piece], level: Range<usize>) {
        let start = |at| Item { pieces: at..at, relations: None, is_quantified: false };
        let (mut item, mut at) = (start(level.start), level.start);
        while at < level.end {
            let piece = pieces[at];
            let is_comma = piece.role == Role::Infix && piece.character == ',';
            let follows_gap = piece.has(Traits::AFTER_GAP) && piece.role != Role::Infix;
            if (follows_gap || piece.role == Role::Quantifier) && at > level.start {
                self.end_clause(tree, pieces, std::mem::replace(&mut item, start(at)), at);
            }
            if is_comma {
                let finished = std::mem::replace(&mut item, start(at + 1));
                self.items.push(Item { pieces: finished.pieces.start..at, ..finished });
            } else if is_relation(&piece) {
                item.relations = Some((item.relations.map_or(at, |(first, _)| first), at));
            } else if matches!(piece.role, Role::Aside | Role::Consequence)
                || piece.has(Traits::MODULUS) && piece.role != Role::Infix
                || piece.role == Role::Infix && piece.rank < rank::LOOSEST_RELATION
            {
                self.end_clause(tree, pieces, std::mem::replace(&mut item, start(at + 1)), at);
            }
            item.is_quantified |= piece.role == Role::Quantifier;
            at = piece.index_after_group(at);
        }
        self.end_clause(tree, pieces, item, level.end);
    }

    fn end_clause(&mut self, tree: &Tree, pieces: &mut [Piece], last: Item, end: usize) {
        self.items.push(Item { pieces: last.pieces.start..end, ..last });
        let is_kept = |item: &Item| {
            let is_member = |first: &Piece| tree.tag(first.core) != Tag::Mtext && !first.has(Traits::HOLDS_RELATION);
            pieces[item.pieces.clone()].first().is_some_and(is_member) || item.relations.is_some()
        };
        // Words, statements in parentheses, and nothing at all, are no members of a list.
        self.items.retain(is_kept);
        for items in self.items.chunk_by(|one, next| one.pieces.end + 1 == next.pieces.start) {
            join_to_relations(tree, pieces, items);
        }
        self.items.clear();
    }
}

fn join_to_relations(tree: &Tree, pieces: &mut [Piece], items: &[Item]) {
    let mut start = 0_usize;
    for end in (0..=items.len()).filter(|&end| items.get(end).is_none_or(|item| item.relations.is_some())) {
        let (left, loose, right) = (start.checked_sub(1).map(|at| &items[at]), &items[start..end], items.get(end));
        start = end + 1;
        if let (Some(left), Some(right)) = (left, right)
            && loose.iter().all(|item| item.pieces.len() == 1)
            && is_double_bound(tree, pieces, left, right)
        {
            loose.iter().chain([left]).for_each(|item| pieces[item.pieces.end].rank = rank::LIST);
            continue;
        }
        let (to_left, to_right) = loose.split_at(match (left, right) {
            (None, _) => 0,
            (_, None) => loose.len(),
            _ => divide(pieces, loose),
        });
        // An ellipsis alone stands for further statements.
        if matches!(loose, [only] if only.pieces.len() == 1 && pieces[only.pieces.start].is(Special::Ellipsis))
            && (items.len() > 2 || left.is_some_and(|left| !pieces[left.pieces.end - 1].has(Traits::INTEGER)))
        {
            continue;
        }
        // What follows a quantifier's bound or the declaration of a map is a statement, unless it is a value.
        let is_colon = |(first, _): (usize, usize)| pieces[first].character == ':';
        let declares = items[0].is_quantified || left.is_some_and(|left| left.relations.is_some_and(is_colon));
        if left.is_some() && (!declares || to_left.iter().any(|item| is_value(tree, pieces, item))) {
            to_left.iter().for_each(|item| pieces[item.pieces.start - 1].rank = rank::LIST);
        }
        // In `f(u), k, l = 1` the names are the subject, and what comes before them is said of it.
        let names = to_right.iter().rev().take_while(|item| item.pieces.len() == 1).count();
        let is_said_of = |first: &Item| first.pieces.len() > 2 && to_right.len() == names + 1 && names > 0;
        let to_right = &to_right[usize::from(to_right.first().is_some_and(is_said_of))..];
        if right.is_some_and(|right| to_right.iter().all(|item| may_precede(pieces, item, right))) {
            to_right.iter().for_each(|item| pieces[item.pieces.end].rank = rank::LIST);
        }
    }
}

/// How many of the items between two relations belong to the first. The second gets the names at the end.
fn divide(pieces: &[Piece], loose: &[Item]) -> usize {
    let is_spaced = |at: usize| pieces[at].spaces.is_some();
    if loose.last().is_some_and(|last| is_spaced(last.pieces.end + 1) && !is_spaced(last.pieces.start)) {
        return loose.len();
    }
    let is_ellipsis = |at: usize| pieces[at].is(Special::Ellipsis);
    let mut count = loose.len();
    while let Some(item) = loose[..count].last() {
        let start = item.pieces.start;
        // `x_1, …, x_n` is all names, while `1, …, n` ends in a value.
        let is_name = |at: usize| pieces[at].has(Traits::LETTER) && pieces[at + 1].character == ',';
        let continues_names = |at: usize| at >= 4 && is_name(at - 4) && count > 2;
        let is_member = is_name(start) && (!is_ellipsis(start - 2) || continues_names(start));
        if !(is_member || is_ellipsis(start) && count < loose.len()) {
            break;
        }
        count -= 1;
    }
    count
}

fn is_value(tree: &Tree, pieces: &[Piece], item: &Item) -> bool {
    let first = &pieces[item.pieces.start];
    first.is(Special::Ellipsis) || tree.tag(first.node) == Tag::Mn
}

/// In `x², x ∈ A` and `∀x, f(x) > 0` the relation is about the item, so the two make no list.
fn may_precede(pieces: &[Piece], item: &Item, right: &Item) -> bool {
    let Some((relation, _)) = right.relations else { return false };
    let (item_pieces, subject) = (&pieces[item.pieces.clone()], &pieces[right.pieces.start..relation]);
    let is_same = |one: &Piece, other: &Piece| {
        one.has(Traits::LETTER)
            && one.character == other.character
            && !(one.traits | other.traits).contains(Traits::SUBSCRIPTED)
    };
    match (item_pieces, subject) {
        (_, []) => false,
        ([_, variable], [name]) if item.is_quantified => name.has(Traits::LETTER) && !is_same(name, variable),
        _ if item.is_quantified => false,
        ([_], _) => true,
        ([_, _], _) => true,
        (_, [name]) => {
            name.spaces.is_none() && !item_pieces.iter().take(LONGEST_ITEM).any(|piece| is_same(name, piece))
        }
        _ => true,
    }
}

/// `1 ≤ i, j ≤ n`.
fn is_double_bound(tree: &Tree, pieces: &[Piece], left: &Item, right: &Item) -> bool {
    let (Some((first, before)), Some((after, _))) = (left.relations, right.relations) else { return false };
    let ([one], [other]) = (&pieces[before + 1..left.pieces.end], &pieces[right.pieces.start..after]) else {
        return false;
    };
    let rises = |at: usize| matches!(pieces[at].character, '<' | '≤' | '⩽' | '≦');
    let bound = &pieces[left.pieces.start..first];
    // Letters that are neighbours in the alphabet play the same part.
    let distance = |from: &Piece, to: &Piece| u32::from(from.character).abs_diff(to.character.into());
    let is_bound = |last: &Piece| {
        tree.tag(last.node) == Tag::Mn
            || bound[0].role == Role::Sign
            || distance(one, other) <= 2 && distance(last, one) > 2
    };
    (pieces[before].is(Special::Order) && pieces[after].is(Special::Order) && rises(before) == rises(after))
        && (one.has(Traits::LETTER) && other.has(Traits::LETTER) && other.spaces.is_none())
        && (one.character != other.character || one.has(Traits::SCRIPTED) || other.has(Traits::SCRIPTED))
        && first == before
        && bound.last().is_some_and(is_bound)
}
