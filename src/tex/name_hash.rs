//! The hash of the table of built-in names. `build.rs` fills that table, and shares this file.
//!
//! A perfect hash would spend more on its one keyed hash than this spends on its rare collisions.

/// The number of slots, a power of two that leaves most of them empty.
pub const SLOTS: usize = 1 << 15;

/// The slots in which a name may lie, in the order of search. The first empty one ends it.
pub fn slots(spelling: &str) -> impl Iterator<Item = usize> {
    // The length and a few bytes tell nearly all names apart, and take no loop.
    let (bytes, length) = (spelling.as_bytes(), spelling.len());
    let byte = |index: usize| bytes.get(index).copied().unwrap_or(0);
    let [last, before_last] = [1, 2].map(|back| byte(length.wrapping_sub(back)));
    let key =
        [length as u8, byte(0), byte(1), byte(length / 3), byte(length / 2), byte(length * 2 / 3), before_last, last];
    let hash = u64::from_le_bytes(key).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((hash >> (64 - SLOTS.ilog2())) as usize..).map(|slot| slot % SLOTS)
}
