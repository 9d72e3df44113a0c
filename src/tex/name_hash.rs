//! The hash of the table of built-in names. `build.rs` fills that table, and shares this file.
//!
//! A perfect hash would spend more on its one keyed hash than this spends on its rare collisions.

/// The number of slots, a power of two that leaves most of them empty.
pub const SLOTS: usize = 1 << 15;

/// The first slot in which a name may lie. The search goes on through those after it, up to an empty one.
#[inline]
pub const fn first_slot(spelling: &str) -> usize {
    // The length and a few bytes tell nearly all names apart, and take no loop.
    let name = spelling.as_bytes();
    let (&[first, ..], &[.., last], length) = (name, name, name.len()) else { return 0 };
    let (second, before_last) = if length > 1 { (name[1], name[length - 2]) } else { (0, 0) };
    let key =
        [length as u8, first, second, name[length / 3], name[length / 2], name[length * 2 / 3], before_last, last];
    (u64::from_le_bytes(key).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOTS.ilog2())) as usize
}
