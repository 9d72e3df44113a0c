//! The short way for the commonest tokens: one character that joins with nothing and needs no attribute.
//! `token` gives the same piece for each of them, and handles all the others.

use std::sync::OnceLock;

use super::{
    lower::{Context, Lowering, Progress},
    piece::{Piece, Role, Traits},
};
use crate::{
    mathml::{Tag, Tree, operator::Operator},
    parse::{self, Atom, Class, Nucleus},
    tex::{Alphabet, SymbolId},
};

pub struct Plain {
    /// All of the piece but its node.
    piece: Piece,
    tag: Tag,
    character: char,
}

/// The last letter that can be plain. Those before it are Latin or Greek.
const LAST_LETTER: char = 'ϵ';
const SYMBOLS_START: usize = LAST_LETTER as usize + 1;

/// By character and then by symbol, each worked out when it is first met.
static KNOWN: [OnceLock<Option<Plain>>; SYMBOLS_START + SymbolId::COUNT] = [const { OnceLock::new() }; _];

impl Plain {
    #[cold]
    fn of(nucleus: Nucleus, tree: &Tree) -> Option<Self> {
        let mut piece = Piece::new(tree.root(), Role::Operand);
        let (tag, character) = match nucleus {
            Nucleus::Letter { letter, .. } if letter.is_ascii() || letter >= 'α' => {
                piece.set_letter(letter);
                (Tag::Mi, letter)
            }
            Nucleus::Digit(digit) => {
                piece.traits = Traits::INTEGER;
                (Tag::Mn, digit)
            }
            Nucleus::Symbol(id) => {
                let (character, class) = (id.get().first, parse::of_symbol(id).1);
                let heeds_neighbours = matches!(character, '.' | '′' | '!' | '∃' | '<' | '>' | '|' | '∣' | ':');
                if !id.get().is_one_character() || class == Class::Op || heeds_neighbours {
                    return None;
                }
                piece.classify(character, Operator::of_char(character), class);
                piece.class = class;
                (if piece.role == Role::Operand { Tag::Mi } else { Tag::Mo }, character)
            }
            _ => return None,
        };
        Some(Self { piece, tag, character })
    }
}

impl<'a> Lowering<'a> {
    /// Whether tokens in the look of the formula's surroundings need no attribute and no styled character here.
    #[inline(always)]
    pub fn is_plain_in(&self, context: &Context) -> bool {
        let look = &self.formula.looks[0];
        (look.alphabet == Alphabet::Default && !look.bold_math)
            && (look.color, look.size) == (context.color, context.size)
            && self.formula.functions.is_empty()
    }

    /// What the nucleus of an atom is, if it is plain.
    #[inline(always)]
    pub fn plain(&self, atom: &Atom, next: Option<&Atom>) -> Option<&'static Plain> {
        let index = match atom.nucleus {
            _ if atom.look != 0 || atom.is_negated || atom.padding != [0, 0] => return None,
            Nucleus::Letter { letter: letter @ ..=LAST_LETTER, is_upright: false } => letter as usize,
            Nucleus::Digit(digit) if !next.is_some_and(|next| self.may_continue_number(next)) => digit as usize,
            Nucleus::Symbol(id) if atom.class != Class::Rel || next.is_none_or(|next| next.class != Class::Rel) => {
                SYMBOLS_START + usize::from(id.0)
            }
            _ => return None,
        };
        let plain = KNOWN[index].get_or_init(|| Plain::of(atom.nucleus, self.tree)).as_ref();
        plain.filter(|plain| plain.piece.class == atom.class)
    }

    fn may_continue_number(&self, next: &Atom) -> bool {
        match next.nucleus {
            Nucleus::Symbol(symbol) => symbol.get().first == '.' || self.decimal_comma,
            nucleus => matches!(nucleus, Nucleus::Digit(_) | Nucleus::Group(_) | Nucleus::Space(_)),
        }
    }

    /// Gives a copy of [`Plain::piece`] its node.
    #[inline(always)]
    fn place(tree: &mut Tree, plain: &Plain, start: usize, is_small: bool, piece: &mut Piece) {
        let node = tree.character(plain.tag, plain.character, start);
        (piece.node, piece.core) = (node, node);
        piece.traits.set(Traits::SMALL, is_small);
    }

    #[inline(always)]
    pub fn plain_piece(&mut self, plain: &Plain, atom: &Atom, context: &Context) -> Piece {
        let (mut piece, start) = (plain.piece, self.engine.places.origin(atom.place).0 as usize);
        Self::place(self.tree, plain, start, context.is_small(), &mut piece);
        piece
    }

    /// Appends the plain atoms at the start of a list, and returns the rest.
    #[inline(always)]
    pub fn plain_run(&mut self, mut atoms: &'a [Atom], progress: &mut Progress) -> &'a [Atom] {
        let is_small = progress.inherited.is_small();
        while let [atom, rest @ ..] = atoms
            && let Some(plain) = self.plain(atom, rest.first())
        {
            if let [Atom { nucleus: Nucleus::Letter { letter: second @ ..='z', .. }, .. }, ..] = *rest
                && self.may_start_word(plain.character, second, atoms)
                && self.bare_word(atoms, progress).is_some()
            {
                break;
            }
            if matches!(plain.character, 'h' | 'H' | 'c') && self.conjugate(atoms, progress).is_some() {
                break;
            }
            self.flush_space(progress);
            if atom.has_scripts() {
                let piece = self.plain_piece(plain, atom, &progress.inherited);
                atoms = self.complete(piece, atoms, 1, progress);
                continue;
            }
            let start = self.engine.places.origin(atom.place).0 as usize;
            Self::place(self.tree, plain, start, is_small, self.pieces.push_mut(plain.piece));
            progress.count_fence(&plain.piece);
            atoms = rest;
        }
        atoms
    }
}
