//! Near spellings, for hints.

/// Past this many diagnostics no spelling is looked for, so that a file of faults takes no longer than its length.
const MAX_HINTED: usize = 100;

/// The known name that `name` is most likely a slip for. `reported` is the number of diagnostics so far.
pub(crate) fn nearest_name<'a>(name: &str, known: impl Iterator<Item = &'a str>, reported: usize) -> Option<&'a str> {
    (reported <= MAX_HINTED).then(|| nearest_within(name.len().div_ceil(4).min(2), name, known, |_| true))?
}

/// The usable name that differs least, if by no more than `tolerance` slips. Letter case alone counts as none.
pub(crate) fn nearest_within<'a>(
    tolerance: usize,
    name: &str,
    known: impl Iterator<Item = &'a str>,
    is_usable: impl Fn(&str) -> bool,
) -> Option<&'a str> {
    // The cheap tests come first, as there can be thousands of names, and a batch can have many errors.
    let letters = |text: &str| text.bytes().fold(0_u32, |set, byte| set | 1 << (byte & 31));
    let own = letters(name);
    let is_similar = |other: &str| {
        other.len().abs_diff(name.len()) <= tolerance && (letters(other) ^ own).count_ones() as usize <= 2 * tolerance
    };
    let distance = |other: &str| if other.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, other) };
    let (distance, nearest) = known
        .filter(|other| is_similar(other) && is_usable(other))
        .map(|other| (distance(other), other))
        .min_by_key(|candidate| candidate.0)?;
    (distance <= tolerance).then_some(nearest)
}
