//! The hash of the table of built-in names. `build.rs` fills that table, and shares this file.
//!
//! A perfect hash would spend more on its one keyed hash than this spends on its rare collisions.

/// The number of slots, a power of two that leaves most of them empty.
pub const SLOTS: usize = 1 << 15;

/// The slots in which a name may lie, in the order of search. The first empty one ends it.
pub fn slots(spelling: &str) -> impl Iterator<Item = usize> {
    let hash =
        spelling.bytes().fold(0_u32, |hash, byte| (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9E37_79B9));
    ((hash >> (32 - SLOTS.ilog2())) as usize..).map(|slot| slot % SLOTS)
}
