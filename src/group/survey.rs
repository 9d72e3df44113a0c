//! Shows the atoms of a formula to the evidence.

use super::evidence::{Evidence, Sight, Site, Source};
use crate::parse::{Atom, Atoms, Class, Construct, List, Nucleus};

/// What lies deeper than this gives no evidence.
const MAX_DEPTH: u8 = 32;

/// A longer formula is surveyed at once, as searching it for each letter would not take linear time.
const LONGEST_SEARCHED: usize = 256;

impl Source for Atoms {
    fn show(&self, evidence: &mut Evidence) {
        Surveyor { atoms: self, evidence, depth: 0 }.list(self.whole, Site::Line);
    }

    fn may_repeat(&self, wanted: char) -> bool {
        if self.all().len() > LONGEST_SEARCHED {
            return true;
        }
        let mut count = 0;
        for atom in self.all() {
            if let Nucleus::Letter { letter, .. } = atom.nucleus {
                count += usize::from(letter == wanted);
            }
        }
        count != 1
    }
}

struct Surveyor<'a> {
    atoms: &'a Atoms,
    evidence: &'a mut Evidence,
    depth: u8,
}

impl Surveyor<'_> {
    fn list(&mut self, list: List, site: Site) {
        let start = self.evidence.begin_list(site);
        self.inline(list);
        self.evidence.end_list(site, start);
    }

    /// Braces and accents do not part a letter from its neighbours.
    fn inline(&mut self, list: List) {
        if self.depth == MAX_DEPTH {
            return;
        }
        self.depth += 1;
        let atoms = self.atoms.list(list);
        for (at, atom) in atoms.iter().enumerate() {
            if let Nucleus::Space(_) = atom.nucleus
                && let [d, variable, ..] = &atoms[at + 1..]
                && matches!(
                    [d.nucleus, variable.nucleus],
                    [Nucleus::Letter { letter: 'd', .. }, Nucleus::Letter { .. }]
                )
            {
                self.evidence.see_space_before_d();
            }
            self.nucleus(atom);
            if let Some(subscript) = atom.subscript {
                self.evidence.see_subscript();
                match *self.atoms.list(subscript) {
                    [Atom { nucleus: Nucleus::Letter { letter, .. }, .. }] => self.evidence.see_lower_index(letter),
                    [_] => {}
                    _ => self.list(subscript, Site::Subscript),
                }
            }
            if let Some(superscript) = atom.superscript.filter(|&list| self.atoms.list(list).len() > 1) {
                self.list(superscript, Site::Superscript);
            }
        }
        self.depth -= 1;
    }

    #[inline(always)]
    fn nucleus(&mut self, atom: &Atom) {
        let sight = match atom.nucleus {
            Nucleus::Letter { letter, .. } => Sight::Letter { letter, is_subscripted: false },
            Nucleus::Digit(_) => Sight::Number,
            Nucleus::Symbol(symbol) => Sight::of_symbol(symbol.get().first).unwrap_or(match atom.class {
                Class::Rel | Class::Punct => Sight::Break,
                Class::Inner => Sight::Operand,
                _ => Sight::Operator,
            }),
            Nucleus::Group(list) => match self.atoms.list(list) {
                // An upright word.
                [
                    first @ Atom { nucleus: Nucleus::Letter { .. }, .. },
                    Atom { nucleus: Nucleus::Letter { .. }, .. },
                    ..,
                ] if first.look != atom.look => Sight::Operator,
                _ => return self.inline(list),
            },
            Nucleus::Construct(index) => return self.construct(&self.atoms.constructs[index as usize]),
            Nucleus::Box { .. } | Nucleus::Text { .. } => Sight::Break,
            _ if atom.class == Class::None || atom.nucleus == Nucleus::Empty => return,
            _ => Sight::Operator,
        };
        self.evidence.see(sight);
    }

    fn construct(&mut self, construct: &Construct) {
        match *construct {
            Construct::Accent { base, .. } | Construct::Stack { base, .. } => return self.inline(base),
            Construct::Wrapped { body, .. } | Construct::Choice([body, ..]) => return self.inline(body),
            Construct::Arrow { .. } => return self.evidence.see(Sight::Arrow),
            Construct::Delimiter { character, .. } => {
                return self.evidence.see(character.and_then(Sight::of_symbol).unwrap_or(Sight::Operator));
            }
            Construct::Fenced { open, body, .. } => {
                self.evidence.see(if open == Some('(') { Sight::Parenthesis } else { Sight::Open });
                self.inline(body);
                return self.evidence.see(Sight::Close);
            }
            Construct::Fraction(ref fraction) => {
                self.list(fraction.numerator, Site::Part);
                self.list(fraction.denominator, Site::Part);
            }
            Construct::Radical { radicand, .. } => self.list(radicand, Site::Part),
            Construct::Table(ref grid) => {
                grid.rows.iter().flat_map(|row| &row.cells).for_each(|&cell| self.list(cell, Site::Line));
            }
            _ => {}
        }
        self.evidence.see(Sight::Operand);
    }
}
