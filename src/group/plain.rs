//! The short way for the commonest tokens: one character that joins with nothing and needs no attribute.
//! `token` gives the same piece for each of them, and handles all the others.

use std::sync::OnceLock;

use super::{
    lower::{Context, Lowering},
    piece::{Piece, Role, Special, Traits},
};
use crate::{
    mathml::{Tag, Tree, operator::Operator},
    parse::{self, Atom, Class, Nucleus},
    tex::{Alphabet, SymbolId},
};

#[derive(Clone, Copy)]
pub struct Plain {
    character: char,
    tag: Tag,
    class: Class,
    role: Role,
    rank: u16,
    traits: Traits,
}

/// By [`SymbolId`], each worked out when it is first met.
static SYMBOLS: [OnceLock<Option<Plain>>; SymbolId::COUNT] = [const { OnceLock::new() }; _];

fn plain_symbol(id: SymbolId, tree: &Tree) -> Option<Plain> {
    let (character, class) = (id.get().first, parse::of_symbol(id).1);
    let heeds_neighbours = matches!(character, '.' | '′' | '!' | '∃' | '<' | '>' | '|');
    (id.get().is_one_character() && class != Class::Op && !heeds_neighbours).then(|| {
        let mut piece = Piece::new(tree.root(), Role::Operand);
        piece.classify(character, Operator::of_char(character), class);
        let Piece { role, rank, traits, .. } = piece;
        Plain { character, tag: if role == Role::Operand { Tag::Mi } else { Tag::Mo }, class, role, rank, traits }
    })
}

impl Lowering<'_> {
    /// The index of a look in which tokens need no attribute and no styled character, if a list has one.
    #[inline(always)]
    pub fn plain_look(&self, context: &Context) -> Option<u32> {
        let look = &self.formula.looks[0];
        let is_plain = look.alphabet == Alphabet::Default
            && !look.bold_math
            && (look.color, look.size) == (context.color, context.size);
        (is_plain && self.formula.functions.is_empty()).then_some(0)
    }

    /// What the nucleus of an atom in the plain look is, if it is plain too.
    #[inline(always)]
    pub fn plain(&self, atom: &Atom, next: Option<&Atom>) -> Option<Plain> {
        let operand =
            |character, tag, traits| Plain { character, tag, class: atom.class, role: Role::Operand, rank: 0, traits };
        match atom.nucleus {
            _ if atom.is_negated || atom.padding != [0, 0] => None,
            Nucleus::Letter { letter, is_upright: false } if letter.is_ascii() || matches!(letter, 'α'..='ϵ') => {
                let mut traits = Traits::LETTER;
                traits.set(Traits::ALWAYS_APPLIED, Special::AlwaysApplied.has(letter));
                Some(operand(letter, Tag::Mi, traits))
            }
            Nucleus::Digit(digit) if !next.is_some_and(|next| self.may_continue_number(next)) => {
                Some(operand(digit, Tag::Mn, Traits::INTEGER))
            }
            Nucleus::Symbol(_) if atom.class == Class::Rel && next.is_some_and(|next| next.class == Class::Rel) => None,
            Nucleus::Symbol(id) => SYMBOLS[usize::from(id.0)]
                .get_or_init(|| plain_symbol(id, self.tree))
                .filter(|plain| plain.class == atom.class),
            _ => None,
        }
    }

    fn may_continue_number(&self, next: &Atom) -> bool {
        match next.nucleus {
            Nucleus::Symbol(symbol) => symbol.get().first == '.' || self.decimal_comma,
            nucleus => matches!(nucleus, Nucleus::Digit(_) | Nucleus::Group(_) | Nucleus::Space(_)),
        }
    }

    #[inline(always)]
    pub fn plain_piece(&mut self, plain: Plain, atom: &Atom, context: &Context) -> Piece {
        let Plain { character, tag, class, role, rank, mut traits } = plain;
        let node = self.tree.character(tag, character, self.engine.places.origin(atom.place).0 as usize);
        traits.set(Traits::SMALL, context.is_small());
        Piece {
            character: if tag == Tag::Mn { '\0' } else { character },
            class,
            rank,
            traits,
            ..Piece::new(node, role)
        }
    }
}
