//! Subscripts, superscripts and primes.

use super::{Atom, Class, Construct, Cursor, Limits, List, Nucleus, character};
use crate::tex::{codes, formula::Kind};

/// Unicode's raised and lowered characters, and what each stands for.
const RAISED: (&str, &str) = (
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ",
    "0123456789+-=()abcdefghijklmnoprstuvwxyzABDEGHIJKLMNOPRTUVWβγδθφχ",
);
const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ", "0123456789+-=()aehijklmnoprstuvxβγρφχ");

pub fn script(parser: &mut Cursor) {
    let list = parser.group();
    attach(parser, parser.item.kind, list);
}

fn slot(atom: &mut Atom, side: Kind) -> &mut Option<List> {
    if side.is(Kind::Subscript) { &mut atom.subscript } else { &mut atom.superscript }
}

fn attach(parser: &mut Cursor, side: Kind, list: List) {
    match parser.last().map(|atom| slot(atom, side).is_some()) {
        Some(false) => {}
        Some(true) if side == Kind::Subscript => {
            parser.error(codes::DOUBLE_SCRIPT, "double subscript", "write x_{a_b} or {x_a}_b");
        }
        Some(true) => parser.error(codes::DOUBLE_SCRIPT, "double superscript", "write x^{a^b} or {x^a}^b"),
        None => parser.push(Nucleus::Empty, Class::Ord),
    }
    if let Some(atom) = parser.last() {
        *slot(atom, side) = Some(list);
    }
}

pub fn primes_in(character: char) -> Option<u8> {
    match character {
        '\'' | '’' | '′' => Some(1),
        '″' => Some(2),
        '‴' => Some(3),
        _ => None,
    }
}

/// A run of primes, and the superscript that may follow it, make one superscript.
pub fn primes(parser: &mut Cursor, first: char) {
    let mut count = primes_in(first).unwrap_or(1);
    while let Kind::Char(next) = parser.peek().kind
        && let Some(total) = primes_in(next).and_then(|more| count.checked_add(more))
    {
        parser.next();
        count = total;
    }
    let rest = if parser.eat(Kind::Superscript) { parser.group() } else { List::default() };
    let primes = parser.atom(Nucleus::Primes(count), Class::Ord);
    let atoms = parser.atoms();
    let rest = atoms.list(rest).to_vec();
    let list = atoms.list_of([primes].into_iter().chain(rest));
    attach(parser, Kind::Superscript, list);
}

/// The script that a raised or lowered character belongs in, and the plain character.
pub fn unraise(character: char) -> Option<(Kind, char)> {
    [(Kind::Superscript, RAISED), (Kind::Subscript, LOWERED)].into_iter().find_map(|(side, (small, plain))| {
        Some((side, plain.chars().nth(small.chars().position(|known| known == character)?)?))
    })
}

/// A run of raised characters, or of lowered ones, is one script.
pub fn unicode(parser: &mut Cursor, first: char) {
    let Some((side, plain)) = unraise(first) else { return };
    let mut run = vec![plain];
    while let Kind::Char(next) = parser.peek().kind
        && let Some((_, plain)) = unraise(next).filter(|next| next.0 == side)
    {
        parser.next();
        run.push(plain);
    }
    let run: Vec<_> =
        run.into_iter().map(character::meaning).map(|(nucleus, class)| parser.atom(nucleus, class)).collect();
    let list = parser.atoms().list_of(run);
    attach(parser, side, list);
}

pub fn limits(parser: &mut Cursor, limits: Limits) {
    match parser.last().filter(|atom| atom.class == Class::Op) {
        Some(atom) => atom.limits = limits,
        None => parser.error(codes::MISPLACED, "limits can only be set on an operator", "put its base in \\mathop{…}"),
    }
}

/// `\sideset{before}{after}{operator}`, or the like round an ordinary base. A side that holds more than scripts is
/// set beside the base.
pub fn side_scripts(parser: &mut Cursor, class: Class) {
    let sides = [parser.group(), parser.group()];
    let base = parser.group();
    let atoms = parser.atoms();
    let [before, after] = sides.map(|side| match atoms.list(side) {
        [] => Some([None, None]),
        [atom @ Atom { nucleus: Nucleus::Empty, .. }] => Some([atom.subscript, atom.superscript]),
        _ => None,
    });
    let Some((before, after)) = before.zip(after) else {
        let row = [sides[0], base, sides[1]].map(|list| parser.atom(Nucleus::Group(list), Class::Ord));
        let row = parser.atoms().list_of(row);
        return parser.push(Nucleus::Classed(row), class);
    };
    parser.push_construct(Construct::SideScripts { base, before, after }, class);
}
