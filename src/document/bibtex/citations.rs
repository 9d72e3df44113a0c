//! Which entries a bibliography has, in what order, and what they inherit through `crossref`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::faults::{Faults, Place};

pub const CROSSREF: &str = "crossref";

/// An entry that is not cited is listed if this many refer to it.
const MIN_REFERENCES: usize = 2;
/// More fields than any real entry has. It bounds what many children of one parent cost.
const MAX_INHERITED: usize = 1000;

pub struct Entry {
    /// As it was cited.
    pub key: Rc<str>,
    pub kind: String,
    pub fields: FxHashMap<Rc<str>, Rc<str>>,
    /// That of its key.
    pub place: Place,
}

/// A key that is wanted.
struct Slot {
    spelling: Option<Rc<str>>,
    is_listed: bool,
    references: usize,
    entry: Option<Entry>,
}

#[derive(Default)]
pub struct Citations {
    slots: Vec<Slot>,
    /// By the key in small letters.
    index: FxHashMap<String, usize>,
    wants_all: bool,
    /// The spellings of keys that were cited after `*`. Their entries keep the order of the database.
    later: FxHashMap<String, Rc<str>>,
}

impl Citations {
    pub fn new(keys: &[&str]) -> Self {
        let mut citations = Self::default();
        for &key in keys.iter().filter(|key| !key.is_empty()) {
            if key == "*" {
                citations.wants_all = true;
            } else if citations.wants_all {
                citations.later.entry(key.to_ascii_lowercase()).or_insert_with(|| key.into());
            } else {
                let slot = citations.slot(key);
                slot.is_listed = true;
                slot.spelling.get_or_insert_with(|| key.into());
            }
        }
        citations
    }

    fn slot(&mut self, key: &str) -> &mut Slot {
        let at = *self.index.entry(key.to_ascii_lowercase()).or_insert_with_key(|key| {
            let spelling = self.later.get(key).cloned();
            self.slots.push(Slot { spelling, is_listed: self.wants_all, references: 0, entry: None });
            self.slots.len() - 1
        });
        &mut self.slots[at]
    }

    fn find(&self, key: &str) -> Option<&Slot> {
        self.index.get(&key.to_ascii_lowercase()).map(|&at| &self.slots[at])
    }

    pub fn wants(&self, key: &str) -> bool {
        self.wants_all || self.find(key).is_some()
    }

    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some_and(|slot| slot.entry.is_some())
    }

    pub fn add(&mut self, mut entry: Entry) {
        if let Some(parent) = entry.fields.get(CROSSREF).filter(|_| !self.wants_all) {
            let slot = self.slot(parent);
            slot.references += 1;
            slot.is_listed |= slot.references >= MIN_REFERENCES;
        }
        let slot = self.slot(&entry.key);
        entry.key = slot.spelling.clone().unwrap_or(entry.key);
        slot.entry = Some(entry);
    }

    pub fn into_entries(mut self, faults: &mut Faults) -> Vec<Entry> {
        let parent_of = |slot: &Slot| {
            let (child, key) = slot.entry.as_ref().and_then(|child| Some((child, child.fields.get(CROSSREF)?)))?;
            let at = self.index.get(&key.to_ascii_lowercase()).copied();
            match at.and_then(|at| self.slots[at].entry.as_ref()) {
                None => faults
                    .warn(&child.place, format!("{} refers to {key}, but no such entry comes after it", child.key)),
                Some(parent) if parent.fields.contains_key(CROSSREF) => {
                    faults
                        .warn(&child.place, format!("{} refers to {key}, which refers to a further entry", child.key));
                }
                Some(_) => {}
            }
            at
        };
        let parents: Vec<_> = self.slots.iter().map(parent_of).collect();
        for (at, parent) in parents.into_iter().enumerate() {
            let mut inherited = Vec::new();
            if let Some(Slot { entry: Some(parent), is_listed, .. }) = parent.map(|parent| &self.slots[parent]) {
                let fields = parent.fields.iter().filter(|(name, _)| &***name != CROSSREF).take(MAX_INHERITED);
                inherited.extend(fields.map(|(name, value)| (name.clone(), value.clone())));
                inherited.extend(is_listed.then(|| (CROSSREF.into(), parent.key.clone())));
            }
            if let Some(child) = &mut self.slots[at].entry {
                child.fields.remove(CROSSREF);
                inherited.into_iter().for_each(|(name, value)| _ = child.fields.entry(name).or_insert(value));
            }
        }
        self.slots.into_iter().filter(|slot| slot.is_listed).filter_map(|slot| slot.entry).collect()
    }
}
