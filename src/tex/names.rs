//! The names of control sequences and active characters, interned. Built-in names need no interning.

use std::{hash::BuildHasher, ops::Range};

use rustc_hash::FxBuildHasher;

use super::{
    builtin::{MEANINGS, NAME_INDEX, SPELLING_ENDS, SPELLINGS},
    meaning::Meaning,
    name_hash,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// Sets the name of an active character apart from a control symbol's.
const ACTIVE_PREFIX: char = '\u{FFFF}';
/// Public commands that the built-in macros need in their own, more lenient form.
const INNER_STARTS: [&str; 5] = ["IfNoValue", "IfValue", "IfBoolean", "Boolean", "renewcommand"];
const FROZEN_MARK: char = '\u{FFFE}';

impl Name {
    /// A name that the files of `grammar/` use.
    pub const fn built_in(spelling: &str) -> Self {
        Self::find_built_in(spelling).expect("the name is in grammar/")
    }

    #[inline]
    pub(super) const fn find_built_in(spelling: &str) -> Option<Self> {
        let (wanted, mut slot) = (spelling.as_bytes(), name_hash::first_slot(spelling));
        while NAME_INDEX[slot] != u16::MAX {
            let name = Self(NAME_INDEX[slot] as u32);
            let Range { start, end } = name.built_in_range();
            if end - start == wanted.len() {
                let mut same = 0;
                while same < wanted.len() && SPELLINGS.as_bytes()[start + same] == wanted[same] {
                    same += 1;
                }
                if same == wanted.len() {
                    return Some(name);
                }
            }
            slot = (slot + 1) % name_hash::SLOTS;
        }
        None
    }

    const fn built_in_range(self) -> Range<usize> {
        let start = if self.0 == 0 { 0 } else { SPELLING_ENDS[self.index() - 1] };
        start as usize..SPELLING_ENDS[self.index()] as usize
    }

    /// Whether this is a built-in name that only the built-in macros have a use for. See [`Names::hides_inner`].
    #[inline]
    pub(super) fn is_inner(self) -> bool {
        MEANINGS.get(self.index()).is_some_and(|meaning| {
            let spelling = &SPELLINGS[self.built_in_range()];
            (spelling.len() > 1 && spelling.starts_with('@') || INNER_STARTS.iter().any(|start| spelling.starts_with(start)))
                && !matches!(meaning, Meaning::Undefined | Meaning::Register(_))
                // It also serves as a delimiter, which must be the very same token.
                && self != const { Name::built_in("@empty") }
        })
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The names that inputs have added, in one text, so that a copy or a snapshot of them is three moves.
#[derive(Clone, Default)]
pub struct Names {
    pub(super) spellings: String,
    pub(super) ends: Vec<u32>,
    /// A hash table with open addressing: 1 + an index into `ends`, or 0.
    pub(super) index: Vec<u32>,
    /// Whether the inner names of the kernel of formulas are out of an input's reach. Real packages have other uses
    /// for `\@array` or `\@tag`, and then get names of their own that are spelled the same.
    pub(super) hides_inner: bool,
}

impl Names {
    pub fn len(&self) -> usize {
        SPELLING_ENDS.len() + self.ends.len()
    }

    #[inline]
    pub fn find(&self, spelling: &str) -> Option<Name> {
        if let &[ascii] = spelling.as_bytes() {
            return Some(Name(128 + u32::from(ascii)));
        }
        Name::find_built_in(spelling).filter(|name| !(self.hides_inner && name.is_inner())).or_else(|| {
            let added = self.index.get(self.slot_of(spelling))?.checked_sub(1)?;
            Some(Name(SPELLING_ENDS.len() as u32 + added))
        })
    }

    /// The slot that holds a spelling, or the empty one in which it belongs.
    fn slot_of(&self, spelling: &str) -> usize {
        let mask = self.index.len().saturating_sub(1);
        let mut slot = FxBuildHasher.hash_one(spelling.as_bytes()) as usize & mask;
        while self.index.get(slot).is_some_and(|&entry| entry != 0 && self.added(entry as usize - 1) != spelling) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn added(&self, at: usize) -> &str {
        &self.spellings[at.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[at] as usize]
    }

    pub fn intern(&mut self, spelling: &str) -> Name {
        self.find(spelling).unwrap_or_else(|| self.add(spelling))
    }

    fn add(&mut self, spelling: &str) -> Name {
        self.spellings.push_str(spelling);
        self.ends.push(self.spellings.len() as u32);
        let mut first_new = self.ends.len() - 1;
        if 2 * self.ends.len() > self.index.len() {
            (self.index, first_new) = (vec![0; (2 * self.index.len()).max(64)], 0);
        }
        for at in first_new..self.ends.len() {
            let slot = self.slot_of(self.added(at));
            self.index[slot] = at as u32 + 1;
        }
        Name(self.len() as u32 - 1)
    }

    pub fn active(&mut self, character: char) -> Name {
        if character.is_ascii() { Name(character as u32) } else { self.intern(&format!("{ACTIVE_PREFIX}{character}")) }
    }

    /// The character, if the name is that of an active one.
    pub fn active_char(&self, name: Name) -> Option<char> {
        self.spelling(name).strip_prefix(ACTIVE_PREFIX)?.chars().next()
    }

    /// The name without a backslash.
    pub fn spelling(&self, name: Name) -> &str {
        match name.index().checked_sub(SPELLING_ENDS.len()) {
            Some(added) => self.added(added),
            None => &SPELLINGS[name.built_in_range()],
        }
    }

    /// A name that prints as another does, but that no input can spell, and so none can redefine.
    pub(super) fn frozen(&mut self, model: Name, serial: usize) -> Name {
        self.intern(&format!("{}{FROZEN_MARK}{serial}", self.printed(model)))
    }

    /// The spelling as `\string` shows it.
    pub(super) fn printed(&self, name: Name) -> &str {
        let spelling = if name == const { Name::built_in("@relax") } { "relax" } else { self.spelling(name) };
        if spelling.is_ascii() { spelling } else { spelling.split(FROZEN_MARK).next().unwrap_or_default() }
    }

    /// The name as an author types it.
    pub fn typed(&self, name: Name) -> String {
        self.active_char(name).map_or_else(|| format!("\\{}", self.printed(name)), String::from)
    }
}
