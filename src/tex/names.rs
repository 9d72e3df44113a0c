//! The names of control sequences and active characters, interned. Built-in names need no interning.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    builtin::{NAME_INDEX, SPELLING_ENDS, SPELLINGS},
    name_hash,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// Sets the name of an active character apart from a control symbol's.
const ACTIVE_PREFIX: char = '\u{FFFF}';

impl Name {
    /// A name that the files of `grammar/` use.
    pub const fn built_in(spelling: &str) -> Self {
        Self::find_built_in(spelling).expect("the name is in grammar/")
    }

    #[inline]
    const fn find_built_in(spelling: &str) -> Option<Self> {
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

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub struct Names {
    added: Vec<Arc<str>>,
    index: FxHashMap<Arc<str>, Name>,
}

impl Names {
    pub fn len(&self) -> usize {
        SPELLING_ENDS.len() + self.added.len()
    }

    #[inline]
    pub fn find(&self, spelling: &str) -> Option<Name> {
        if let &[ascii] = spelling.as_bytes() {
            return Some(Name(128 + u32::from(ascii)));
        }
        Name::find_built_in(spelling).or_else(|| self.index.get(spelling).copied())
    }

    pub fn intern(&mut self, spelling: &str) -> Name {
        self.find(spelling).unwrap_or_else(|| {
            let (name, spelling) = (Name(self.len() as u32), Arc::<str>::from(spelling));
            self.added.push(spelling.clone());
            self.index.insert(spelling, name);
            name
        })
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
            Some(added) => &self.added[added],
            None => &SPELLINGS[name.built_in_range()],
        }
    }

    /// The name as an author types it.
    pub fn typed(&self, name: Name) -> String {
        self.active_char(name).map_or_else(|| format!("\\{}", self.spelling(name)), String::from)
    }
}
