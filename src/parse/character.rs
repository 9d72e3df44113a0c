//! Characters and symbols, whether they are named or typed.

use std::sync::LazyLock;

use super::{Atom, Class, Cursor, Limits, Nucleus, accent, cursor::atom, operator, script};
use crate::tex::{
    Sort, SymbolId,
    formula::{Item, Kind},
    printed,
};

/// What each character of ASCII stands for, unless it is a prime.
static ASCII: LazyLock<[(Nucleus, Class); 128]> =
    LazyLock::new(|| std::array::from_fn(|code| meaning(char::from(code as u8))));

/// The atom of an item that is nothing but its character or symbol, as most are.
#[inline(always)]
pub fn plain_atom(item: Item) -> Option<Atom> {
    match item.kind {
        Kind::Char('\'' | ' ') => None,
        Kind::Char(character) => ASCII.get(character as usize).map(|&(nucleus, class)| atom(nucleus, class, item)),
        Kind::Symbol(id) => Some(symbol_atom(id, item)),
        _ => None,
    }
}

pub fn typed(parser: &mut Cursor, character: char) {
    match character {
        _ if script::primes_in(character).is_some() => script::primes(parser, character),
        _ if character.is_ascii() && character != ' ' => known(parser, character),
        _ if script::unraise(character).is_some() => script::unicode(parser, character),
        '\u{338}' if parser.last().is_some() => parser.last().into_iter().for_each(|atom| atom.is_negated = true),
        '\u{300}'..='\u{36F}' | '\u{20D0}'..='\u{20EF}' => accent::combining(parser, character),
        // A zero-width space, and the invisible operators, which grouping writes by itself.
        '\u{200B}' | '\u{2060}'..='\u{2064}' | '\u{FE00}'..='\u{FE0F}' => {}
        _ if character.is_whitespace() => super::space::unicode(parser, character),
        _ => known(parser, character),
    }
}

fn known(parser: &mut Cursor, character: char) {
    let (nucleus, class) = meaning(character);
    match nucleus {
        Nucleus::Symbol(id) => symbol(parser, id),
        _ => parser.push(nucleus, class),
    }
}

/// The nucleus and class of a character that stands for itself.
pub fn meaning(character: char) -> (Nucleus, Class) {
    let character = printed(character);
    match SymbolId::typed(character) {
        Some(id) => of_symbol(id),
        None if character.is_ascii_digit() => (Nucleus::Digit(character), Class::Ord),
        None if character.is_alphabetic() => {
            (Nucleus::Letter { letter: character, is_upright: !character.is_ascii() }, Class::Ord)
        }
        None => (Nucleus::Other(character), operator::class_in_dictionary(character)),
    }
}

#[inline]
pub fn of_symbol(id: SymbolId) -> (Nucleus, Class) {
    let symbol = id.get();
    let class = match symbol.sort {
        Sort::Letter | Sort::Upright if symbol.is_one_character() => {
            return (Nucleus::Letter { letter: symbol.first, is_upright: symbol.sort == Sort::Upright }, Class::Ord);
        }
        Sort::Letter | Sort::Upright | Sort::Ord => Class::Ord,
        Sort::Bin => Class::Bin,
        Sort::Rel => Class::Rel,
        Sort::Open => Class::Open,
        Sort::Close => Class::Close,
        Sort::Punct => Class::Punct,
        Sort::Inner => Class::Inner,
        Sort::Op | Sort::Integral | Sort::Function | Sort::Extremum | Sort::Limit => Class::Op,
    };
    (Nucleus::Symbol(id), class)
}

pub fn symbol(parser: &mut Cursor, id: SymbolId) {
    parser.push_atom(symbol_atom(id, parser.item));
}

#[inline(always)]
fn symbol_atom(id: SymbolId, item: Item) -> Atom {
    let (nucleus, class) = of_symbol(id);
    let atom = atom(nucleus, class, item);
    if matches!(id.get().sort, Sort::Integral | Sort::Function) { Atom { limits: Limits::Never, ..atom } } else { atom }
}

/// A `\mathchar`, whose class is given by number. Class 7 is ordinary.
pub fn classed(parser: &mut Cursor, number: u8, character: char) {
    use Class::*;
    let class = [Ord, Op, Bin, Rel, Open, Close, Punct, Ord][usize::from(number & 7)];
    let (nucleus, own_class) = meaning(character);
    if class == own_class || class == Ord {
        return parser.push(nucleus, class);
    }
    let inner = parser.atom(nucleus, own_class);
    let list = parser.atoms().list_of([inner]);
    parser.push(Nucleus::Classed(list), class);
}

/// amsmath's `\dots`: centred before an operator or a relation, and otherwise low.
pub fn dots(parser: &mut Cursor) {
    let following = match parser.peek().kind {
        Kind::Char(character) => meaning(character),
        Kind::Symbol(id) => of_symbol(id),
        _ => (Nucleus::Empty, Class::Ord),
    };
    let is_centred = match following {
        (Nucleus::Symbol(id), Class::Op) => matches!(id.get().sort, Sort::Op | Sort::Integral),
        (_, class) => matches!(class, Class::Bin | Class::Rel),
    };
    known(parser, if is_centred { '⋯' } else { '…' });
    // amsmath sets the dots off from a closing delimiter, a semicolon and a full stop.
    if following.1 == Class::Close || matches!(parser.peek().kind, Kind::Char(';' | '.')) {
        parser.last().into_iter().for_each(|atom| atom.padding[1] = 3);
    }
}

/// `\not`.
pub fn negate(parser: &mut Cursor) {
    parser.builder().current().negation = Some(parser.item);
}
