//! How macros are stored, and how the memory of dead ones is reclaimed.

use std::ops::Range;

use super::{
    Place,
    builtin::{MACROS, POOL},
    token::Value,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MacroId(pub u32);

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        const PROTECTED = 1;
        const LONG = 2;
        const OUTER = 4;
        /// It comes from `grammar/`.
        const BUILT_IN = 8;
    }
}

/// A parameter text and a body, one after the other in the pool of tokens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Macro {
    pub(super) start: u32,
    pub(super) body_start: u32,
    pub(super) end: u32,
    pub traits: Traits,
    /// Where an author defined it. Only such macros show in the trace of an error.
    pub definition: Option<Place>,
}

impl Macro {
    pub const fn built_in(start: u32, body_start: u32, end: u32, traits: u8) -> Self {
        Self {
            start,
            body_start,
            end,
            traits: Traits::from_bits_retain(traits).union(Traits::BUILT_IN),
            definition: None,
        }
    }

    pub fn pattern(self) -> Range<u32> {
        self.start..self.body_start
    }

    pub fn body(self) -> Range<u32> {
        self.body_start..self.end
    }

    pub fn is_protected(self) -> bool {
        self.traits.contains(Traits::PROTECTED)
    }

    pub fn is_built_in(self) -> bool {
        self.traits.contains(Traits::BUILT_IN)
    }
}

/// The macros that were defined at run time. Their ids and pool indices follow the built-in ones.
#[derive(Clone, Default)]
pub struct Macros {
    pub(super) added: Vec<Macro>,
    pub(super) pool: Vec<u32>,
    /// Indices into `added` that nothing refers to.
    free: Vec<u32>,
    /// The tokens and macros that were alive at the last collection, and those that have been added since.
    pub(super) alive: usize,
    grown: usize,
    /// How many have been defined in all.
    pub(super) serial: usize,
}

/// Less than this is not worth a collection.
const LEAST_GARBAGE: usize = 1 << 19;
/// What a macro takes beside its tokens, counted in tokens.
const UPKEEP: usize = size_of::<Macro>() / size_of::<u32>();

impl Macros {
    #[inline]
    pub fn get(&self, id: MacroId) -> Macro {
        MACROS.get(id.0 as usize).copied().unwrap_or_else(|| self.added[id.0 as usize - MACROS.len()])
    }

    pub fn tokens(&self, range: Range<u32>) -> impl DoubleEndedIterator<Item = Value> + Clone + '_ {
        self.packed(range).iter().map(|&packed| Value(packed))
    }

    #[inline]
    pub(super) fn packed(&self, range: Range<u32>) -> &[u32] {
        let (start, end) = (range.start as usize, range.end as usize);
        POOL.get(start..end).unwrap_or_else(|| &self.pool[start - POOL.len()..end - POOL.len()])
    }

    #[inline]
    pub(super) fn token(&self, index: u32) -> Value {
        Value(POOL.get(index as usize).copied().unwrap_or_else(|| self.pool[index as usize - POOL.len()]))
    }

    /// Whether `\ifx` finds two macros equal.
    pub fn are_same(&self, one: MacroId, two: MacroId) -> bool {
        let (one, two) = (self.get(one), self.get(two));
        (one.traits ^ two.traits).difference(Traits::BUILT_IN).is_empty()
            && one.pattern().len() == two.pattern().len()
            && self.packed(one.start..one.end) == self.packed(two.start..two.end)
    }

    pub fn add(&mut self, pattern: &[Value], body: &[Value], traits: Traits, definition: Option<Place>) -> MacroId {
        let start = (POOL.len() + self.pool.len()) as u32;
        self.pool.extend(pattern.iter().map(|value| value.0));
        self.pool.extend(body.iter().map(|value| value.0));
        let (body_start, end) = (start + pattern.len() as u32, (POOL.len() + self.pool.len()) as u32);
        let at = self.free.pop().map_or(self.added.len(), |free| free as usize);
        self.added.resize(self.added.len().max(at + 1), Macro::default());
        self.added[at] = Macro { start, body_start, end, traits, definition };
        (self.grown, self.serial) = (self.grown + (end - start) as usize + UPKEEP, self.serial + 1);
        MacroId((MACROS.len() + at) as u32)
    }

    pub(super) fn wants_collection(&self) -> bool {
        self.grown > self.alive.max(LEAST_GARBAGE)
    }

    /// Forgets all macros but these, which keep their ids.
    pub(super) fn collect(&mut self, alive: impl Iterator<Item = MacroId>) {
        let mut is_alive = vec![false; self.added.len()];
        alive.filter_map(|id| (id.0 as usize).checked_sub(MACROS.len())).for_each(|at| is_alive[at] = true);
        let mut pool = Vec::with_capacity(self.pool.len());
        self.free.clear();
        for (at, is_alive) in is_alive.into_iter().enumerate() {
            let old = std::mem::take(&mut self.added[at]);
            if is_alive {
                let start = (POOL.len() + pool.len()) as u32;
                pool.extend_from_slice(self.packed(old.start..old.end));
                let (body_start, end) = (start + old.body_start - old.start, start + old.end - old.start);
                self.added[at] = Macro { start, body_start, end, ..old };
            } else {
                self.free.push(at as u32);
            }
        }
        (self.alive, self.grown) = (pool.len() + UPKEEP * (self.added.len() - self.free.len()), 0);
        self.pool = pool;
    }
}
