//! Atoms that make one word (rule 12 of docs/grouping.md).

use super::{
    evidence,
    list::Indices,
    lower::{Lowering, Progress},
    piece::{Piece, Role, Traits},
    words::{self, Kind, Run},
};
use crate::{
    mathml::Tag,
    parse::{Atom, Class, Nucleus},
    tex::Alphabet,
};

impl Lowering<'_> {
    /// The Latin letters in `alphabet` at the start of `atoms`, as far as they have one look.
    pub fn run_of_letters(&self, atoms: &[Atom], alphabet: Alphabet) -> Run {
        let mut run = Run::default();
        if self.look(&atoms[0]).alphabet != alphabet {
            return run;
        }
        for atom in atoms.iter().take_while(|atom| atom.look == atoms[0].look && !atom.is_negated) {
            if !matches!(atom.nucleus, Nucleus::Letter { letter, .. } if run.push(letter)) {
                break;
            } else if !atom.is_bare() {
                run.ends_in_superscript = atom.superscript.is_some();
                break;
            }
        }
        run
    }

    /// A quick test that most products fail: a word is listed, starts with capitals, or has four letters.
    #[inline(always)]
    pub fn may_start_word(&self, first: char, second: char, atoms: &[Atom]) -> bool {
        words::may_start_with(first, second)
            || first.is_ascii_uppercase() && second.is_ascii_uppercase()
            || matches!(
                atoms.get(2..4),
                Some([Atom { nucleus: Nucleus::Letter { .. }, .. }, Atom { nucleus: Nucleus::Letter { .. }, .. }])
            )
    }

    /// The length and kind of the word in bare letters that starts `atoms`.
    #[inline(never)]
    pub fn bare_word(&self, atoms: &[Atom], progress: &Progress) -> Option<(usize, Kind)> {
        let Nucleus::Letter { .. } = atoms.get(1)?.nucleus else { return self.conjugate(atoms, progress) };
        if !atoms[0].is_bare() || !progress.has_words {
            return None;
        }
        let mut run = self.run_of_letters(atoms, Alphabet::Default);
        let is_letter = |last: &Piece| {
            last.traits & (Traits::LETTER | Traits::UPRIGHT | Traits::STYLED) == Traits::LETTER
                && last.node == last.core
                && last.character.is_ascii()
        };
        run.is_continued = progress.space == 0.0 && self.pieces[progress.start..].last().is_some_and(is_letter);
        let declared = |name: &[u8]| self.formula.functions.iter().find(|declared| declared.0.as_bytes() == name);
        match declared(run.letters()).filter(|_| run.letters().len() > 1 && !run.is_continued) {
            Some(&(_, is_function)) => {
                Some((run.letters().len(), if is_function { Kind::Function } else { Kind::Name }))
            }
            None => run
                .word()
                .filter(|&(length, _)| run.letters()[..length].chunks(1).any(|letter| declared(letter).is_none())),
        }
    }

    /// `h.c.` or `c.c.`, as the last term of a sum.
    pub fn conjugate(&self, atoms: &[Atom], progress: &Progress) -> Option<(usize, Kind)> {
        let [first, dot, second, ..] = atoms else { return None };
        let is = |atom: &Atom, letters: &str| {
            matches!(atom.nucleus, Nucleus::Letter { letter, .. } if letters.contains(letter)) && atom.is_bare()
        };
        let has_dot = atoms.get(3).is_some_and(|last| last.symbol() == Some('.'));
        let is_conjugate = (dot.symbol() == Some('.') && dot.is_bare() && is(first, "hHc") && is(second, "c"))
            && (has_dot || atoms.len() == 3)
            && self.look(first).alphabet == Alphabet::Default
            && self.pieces[progress.start..].iter().rev().take(2).any(|last| last.role == Role::Sign);
        is_conjugate.then_some((3 + usize::from(has_dot), Kind::Name))
    }

    pub fn word(&mut self, atoms: &[Atom], kind: Kind) -> Piece {
        let mut piece = Piece::new(self.tree.element(Tag::Mi), Role::Operand);
        self.spell(piece.node, atoms);
        kind.describe(&mut piece);
        piece
    }

    /// A script that is one token: a label like `max`, or marks like `++`.
    #[inline(always)]
    pub fn script_as_token(&mut self, atoms: &[Atom], indices: Indices) -> Option<Piece> {
        match atoms {
            [Atom { nucleus: Nucleus::Letter { .. }, .. }, Atom { nucleus: Nucleus::Letter { .. }, .. }, ..] => {
                self.label_in_script(atoms, indices)
            }
            [one, other]
                if one.is_bare()
                    && other.is_bare()
                    && one.look == 0
                    && one.symbol() == Some('|')
                    && other.symbol() == Some('|') =>
            {
                Some(self.word(atoms, Kind::Name))
            }
            [Atom { class: Class::Bin, .. }, Atom { class: Class::Bin, .. }, ..] => {
                let is_mark = |atom: &Atom| {
                    atom.class == Class::Bin && atom.is_bare() && atom.look == 0 && atom.symbol().is_some()
                };
                atoms.iter().all(is_mark).then(|| self.word(atoms, Kind::Name))
            }
            _ => None,
        }
    }

    fn label_in_script(&mut self, atoms: &[Atom], indices: Indices) -> Option<Piece> {
        let (run, look, usual) =
            (self.run_of_letters(atoms, Alphabet::Default), self.look(&atoms[0]), &self.formula.looks[0]);
        let letters = run.letters();
        let is_label = (indices != Indices::Never && letters.len() == atoms.len() && atoms[atoms.len() - 1].is_bare())
            && (look.color, look.size) == (usual.color, usual.size)
            && (words::is_label(letters)
                || self.formula.functions.iter().any(|declared| declared.0.as_bytes() == letters));
        // The `in` of a matrix's entry has a letter that is an index elsewhere.
        let mut are_indices = || {
            let subscripts = self.grouper.evidence.surveyed(self.atoms).subscripts();
            letters.iter().any(|&letter| evidence::bit(letter.into()) & subscripts != 0)
        };
        (is_label && (letters.len() > 2 || !are_indices())).then(|| self.word(atoms, Kind::Name))
    }
}
