//! What a handler works with: the items ahead of it, and the list that it adds to.

use chumsky::input::InputRef;

use super::{
    Atom, Atoms, Class, Construct, Extra, Fraction, Items, Limits, List, Nucleus, Width, character::plain_atom,
};
use crate::{
    source::Code,
    tex::{
        Fault, Scaled,
        formula::{Formula, Item, Kind},
    },
};

#[derive(Clone)]
pub struct OpenList {
    start: usize,
    /// The fraction that an `\over` in the list has begun, and that command.
    pub fraction: Option<(Fraction, Item)>,
    /// A `\not` that waits for its atom.
    pub negation: Option<Item>,
}

pub struct Builder<'src> {
    pub formula: &'src Formula,
    pub atoms: &'src mut Atoms,
    faults: &'src mut Vec<Fault>,
    /// What `\vspace` and its kin have asked for since the last row ended.
    pub vertical_space: Scaled,
    /// Whether the atoms belong to an `\eqno`.
    pub is_in_number: bool,
}

pub fn atom(nucleus: Nucleus, class: Class, at: Item) -> Atom {
    let limits = if class == Class::Op { Limits::InDisplay } else { Limits::Never };
    let Item { place, look, .. } = at;
    Atom { nucleus, class, limits, is_negated: false, padding: [0; 2], subscript: None, superscript: None, place, look }
}

impl<'src> Builder<'src> {
    pub fn new(formula: &'src Formula, atoms: &'src mut Atoms, faults: &'src mut Vec<Fault>) -> Self {
        Self { formula, atoms, faults, vertical_space: Scaled(0), is_in_number: false }
    }

    pub fn begin_list(&mut self) {
        self.atoms.open_lists.push(OpenList { start: self.atoms.open.len(), fraction: None, negation: None });
    }

    pub fn end_list(&mut self) -> List {
        let list = self.take_atoms();
        let Some((fraction, at)) = self.atoms.open_lists.pop().and_then(|open| open.fraction) else { return list };
        let nucleus = self.atoms.add(Construct::Fraction(Fraction { denominator: list, ..fraction }));
        self.atoms.list_of([atom(nucleus, Class::Ord, at)])
    }

    pub fn current(&mut self) -> &mut OpenList {
        self.atoms.open_lists.last_mut().expect("handlers run inside a list")
    }

    /// The atoms of the current list so far, which then starts afresh.
    pub fn take_atoms(&mut self) -> List {
        if let Some(negation) = self.current().negation.take() {
            self.atoms.open.push(atom(Nucleus::Other('⧸'), Class::Rel, negation));
        }
        let start = self.current().start;
        self.atoms.finish(start)
    }
}

/// Takes the plain characters and symbols that come next.
#[inline(always)]
pub fn take_plain_atoms<'src>(input: &mut InputRef<'src, '_, Items<'src>, Extra<'src>>) {
    if input.state().current().negation.is_none() {
        while let Some(atom) = input.peek_ref().copied().and_then(plain_atom) {
            input.state().atoms.open.push(atom);
            input.skip();
        }
    }
}

pub struct Cursor<'a, 'src: 'parse, 'parse> {
    pub input: &'a mut InputRef<'src, 'parse, Items<'src>, Extra<'src>>,
    /// The item that is being handled.
    pub item: Item,
}

impl<'src> Cursor<'_, 'src, '_> {
    pub fn builder(&mut self) -> &mut Builder<'src> {
        &mut self.input.state().0
    }

    pub fn atoms(&mut self) -> &mut Atoms {
        self.builder().atoms
    }

    pub fn peek(&mut self) -> Item {
        self.input.peek_ref().copied().unwrap_or(Item { kind: Kind::Close, ..self.item })
    }

    pub fn next(&mut self) -> Kind {
        self.input.next_ref().map_or(Kind::Close, |item| item.kind)
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        self.peek().kind.is(kind) && self.next().is(kind)
    }

    pub fn group(&mut self) -> List {
        // Half of all groups are scripts of one character.
        let cursor = self.input.cursor();
        if let &[Item { kind: Kind::Open, .. }, only, Item { kind: Kind::Close, .. }, ..] =
            self.input.slice_from(&cursor..)
            && let Some(atom) = plain_atom(only)
        {
            (0..3).for_each(|_| self.input.skip());
            return self.atoms().list_of([atom]);
        }
        self.input.parse(super::group()).unwrap_or_default()
    }

    /// All that is left of the current list, as a list of its own.
    pub fn rest_of_list(&mut self) -> List {
        self.input.parse(super::list()).unwrap_or_default()
    }

    pub fn optional_group(&mut self) -> Option<List> {
        (!self.eat(Kind::Absent)).then(|| self.group()).filter(|list| !list.is_empty())
    }

    pub fn word(&mut self) -> &'src str {
        match self.next() {
            Kind::Word(index) => &self.builder().formula.words[index as usize],
            _ => "",
        }
    }

    pub fn width(&mut self) -> Option<Width> {
        match self.next() {
            Kind::Points(points) => Some(Width::Points(points)),
            Kind::Mu(mu) => Some(Width::Mu(mu.points())),
            _ => None,
        }
    }

    pub fn delimiter(&mut self) -> Option<char> {
        match self.next() {
            Kind::Delimiter(character) => Some(character),
            _ => None,
        }
    }

    pub fn atom(&self, nucleus: Nucleus, class: Class) -> Atom {
        atom(nucleus, class, self.item)
    }

    pub fn push(&mut self, nucleus: Nucleus, class: Class) {
        self.push_atom(self.atom(nucleus, class));
    }

    pub fn push_construct(&mut self, construct: Construct, class: Class) {
        let nucleus = self.atoms().add(construct);
        self.push(nucleus, class);
    }

    #[inline]
    pub fn push_atom(&mut self, mut atom: Atom) {
        let builder = self.builder();
        if builder.current().negation.is_some() {
            // Space after \not only moves the slash onto its letter, where it is put anyway.
            if matches!(atom.nucleus, Nucleus::Space(_)) {
                return;
            }
            atom.is_negated = builder.current().negation.take_if(|_| atom.class != Class::None).is_some();
        }
        builder.atoms.open.push(atom);
    }

    /// The atom before the current item, if it is in the same list and can take scripts.
    pub fn last(&mut self) -> Option<&mut Atom> {
        let start = self.builder().current().start;
        self.atoms().open[start..].last_mut().filter(|atom| atom.class != Class::None)
    }

    /// Reports an error at the current item, and marks it in the list.
    pub fn error(&mut self, code: Code, message: &str, hint: &str) {
        let fault = Fault::error(code, self.item.place, message).with_hint(hint);
        self.builder().faults.push(fault);
        self.push(Nucleus::Error, Class::Ord);
    }
}
