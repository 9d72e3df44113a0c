//! Atoms, as in chapter 17 of the TeXbook: a nucleus with a class and scripts. They live in flat arrays.

use std::ops::Range;

use super::{Fraction, Grid};
use crate::{
    mathml::{Attr, Tag},
    tex::{Place, Scaled, SymbolId},
};

/// A range of [`Atoms`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct List {
    start: u32,
    end: u32,
}

impl List {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The list without its first atom.
    pub fn rest(self) -> Self {
        Self { start: self.end.min(self.start + 1), ..self }
    }
}

/// What decides the space round an atom. The first eight have TeX's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Ord,
    Op,
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
    /// Closes what is before it, and opens what is after it.
    Middle,
    /// Not an atom to TeX: a space or a change of style.
    None,
}

/// Where the scripts of an operator go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limits {
    Never,
    InDisplay,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Display,
    Text,
    Script,
    ScriptScript,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Points(Scaled),
    /// Eighteenths of the size of the current style.
    Mu(f32),
    /// Multiples of the size of the text font, in any style.
    Em(f32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Nucleus {
    Empty,
    Letter {
        letter: char,
        is_upright: bool,
    },
    Digit(char),
    Symbol(SymbolId),
    /// A character that no table knows.
    Other(char),
    Primes(u8),
    /// A run of text: a range of [`Atoms::text`].
    Text {
        start: u32,
        end: u32,
    },
    /// Braces.
    Group(List),
    /// The argument of `\mathrel` or its kin, which has the role of the atom's class.
    Classed(List),
    /// The argument of `\operatorname`.
    Name(List),
    /// A box of text. `\text` shrinks in scripts and `\mbox` does not.
    Box {
        list: List,
        shrinks: bool,
    },
    /// A formula inside text.
    Math(List),
    /// An index into [`Atoms::constructs`].
    Construct(u32),
    Space(Width),
    /// Glue that pushes the rest of a cell aside.
    Fill,
    /// `\nonscript`.
    NoSpaceInScripts,
    Style(Style),
    LineBreak,
    Error,
}

/// A nucleus with several parts.
#[derive(Clone, Debug)]
pub enum Construct {
    Fraction(Fraction),
    Radical {
        radicand: List,
        index: Option<List>,
    },
    Accent {
        base: List,
        mark: char,
        stretches: bool,
        is_under: bool,
    },
    Stack {
        base: List,
        over: Option<List>,
        under: Option<List>,
    },
    /// An arrow that is as long as its labels.
    Arrow {
        arrow: char,
        /// Its least length in em, if that is not the usual one.
        length: Option<u8>,
        over: Option<List>,
        under: Option<List>,
    },
    Fenced {
        open: Option<char>,
        body: List,
        close: Option<char>,
        close_look: u32,
    },
    /// `\middle` if it has no size, else `\big` (1) to `\Bigg` (4).
    Delimiter {
        character: Option<char>,
        size: Option<u8>,
    },
    /// Each side has a subscript and a superscript.
    SideScripts {
        base: List,
        before: [Option<List>; 2],
        after: [Option<List>; 2],
    },
    Modulus {
        modulus: List,
        in_parentheses: bool,
    },
    /// One list for each [`Style`].
    Choice([List; 4]),
    /// A MathML element that holds a row.
    Wrapped {
        tag: Tag,
        attributes: Vec<(Attr, String)>,
        body: List,
    },
    Rule {
        width: Width,
        height: Width,
        depth: Width,
    },
    Table(Box<Grid>),
}

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub nucleus: Nucleus,
    pub class: Class,
    pub limits: Limits,
    /// Whether `\not` stands before it.
    pub is_negated: bool,
    /// Space before and after it, in mu, on top of what its class gives.
    pub padding: [u8; 2],
    pub subscript: Option<List>,
    pub superscript: Option<List>,
    pub place: Place,
    /// An index into the formula's looks.
    pub look: u32,
}

impl Atom {
    pub fn has_scripts(&self) -> bool {
        self.subscript.is_some() || self.superscript.is_some()
    }

    /// Whether it is its nucleus and nothing more.
    pub fn is_bare(&self) -> bool {
        !self.has_scripts() && !self.is_negated && self.padding == [0, 0]
    }

    /// The character of a symbol.
    pub fn symbol(&self) -> Option<char> {
        match self.nucleus {
            Nucleus::Symbol(symbol) => Some(symbol.get().first),
            _ => None,
        }
    }
}

/// A parsed formula.
#[derive(Clone, Default)]
pub struct Atoms {
    pub whole: List,
    /// The tag of the formula as a whole, and whether it stands on the left.
    pub tag: Option<(List, bool)>,
    pub constructs: Vec<Construct>,
    pub text: String,
    /// The names that are units or chemical elements, in order, each with its `intent`.
    properties: Vec<(List, &'static str)>,
    finished: Vec<Atom>,
    /// The atoms of the lists that are still open, outermost first.
    pub(super) open: Vec<Atom>,
    pub(super) open_lists: Vec<super::cursor::OpenList>,
}

impl Atoms {
    pub(super) fn clear(&mut self) {
        self.tag = None;
        self.constructs.clear();
        self.text.clear();
        self.properties.clear();
        self.finished.clear();
    }

    pub fn list(&self, list: List) -> &[Atom] {
        &self.finished[list.start as usize..list.end as usize]
    }

    /// The atoms of every list.
    pub fn all(&self) -> &[Atom] {
        &self.finished
    }

    /// Makes a list of the open atoms from `start` on.
    pub(super) fn finish(&mut self, start: usize) -> List {
        let first = self.finished.len() as u32;
        self.finished.extend_from_slice(&self.open[start..]);
        self.open.truncate(start);
        List { start: first, end: self.finished.len() as u32 }
    }

    pub(super) fn list_of(&mut self, atoms: impl IntoIterator<Item = Atom>) -> List {
        let start = self.finished.len() as u32;
        self.finished.extend(atoms);
        List { start, end: self.finished.len() as u32 }
    }

    pub(super) fn add(&mut self, construct: Construct) -> Nucleus {
        self.constructs.push(construct);
        Nucleus::Construct(self.constructs.len() as u32 - 1)
    }

    pub(super) fn add_text(&mut self, write: impl FnOnce(&mut String)) -> Nucleus {
        let start = self.text.len();
        write(&mut self.text);
        let Range { start, end } = start as u32..self.text.len() as u32;
        Nucleus::Text { start, end }
    }

    pub(super) fn set_property(&mut self, name: List, property: &'static str) {
        self.properties.push((name, property));
    }

    /// What kind of thing a name stands for, if the source says.
    pub fn property(&self, name: List) -> Option<&'static str> {
        let at = self.properties.binary_search_by_key(&name.start, |known| known.0.start).ok()?;
        Some(self.properties[at].1).filter(|_| self.properties[at].0 == name)
    }

    /// The only atom of a list, looking through braces that add nothing.
    pub fn lone(&self, mut list: List) -> Option<&Atom> {
        loop {
            match self.list(list) {
                [atom @ Atom { nucleus: Nucleus::Group(inner), .. }] if atom.is_bare() => list = *inner,
                [atom] => return Some(atom),
                _ => return None,
            }
        }
    }
}
