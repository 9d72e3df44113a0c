//! Near spellings, for hints.

/// Past this many diagnostics no spelling is looked for, so that a file of faults takes no longer than its length.
const MAX_HINTED: usize = 100;

/// The known name that `name` is most likely a slip for. `reported` is the number of diagnostics so far.
pub(crate) fn nearest_name<'a>(name: &str, known: impl Iterator<Item = &'a str>, reported: usize) -> Option<&'a str> {
    if reported > MAX_HINTED {
        return None;
    }
    let tolerance = name.len().div_ceil(4).min(2);
    let distance = |other: &str| if other.eq_ignore_ascii_case(name) { 0 } else { strsim::osa_distance(name, other) };
    let similar = known.filter(|other| other.len().abs_diff(name.len()) <= tolerance);
    let (distance, nearest) = similar.map(|other| (distance(other), other)).min_by_key(|candidate| candidate.0)?;
    (distance <= tolerance).then_some(nearest)
}
