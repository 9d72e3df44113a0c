//! Searching the tables of `grammar/` that are kept as text.

/// The lines in which `text` occurs. Only these need be split into their fields.
pub fn rows_with<'a>(table: &'a str, text: &str) -> impl Iterator<Item = &'a str> {
    let (finder, mut rest) = (memchr::memmem::Finder::new(text), table);
    std::iter::from_fn(move || {
        let at = finder.find(rest.as_bytes()).filter(|_| !rest.is_empty())?;
        let start = memchr::memrchr(b'\n', &rest.as_bytes()[..at]).map_or(0, |end| end + 1);
        let row;
        (row, rest) = rest[start..].split_once('\n').unwrap_or((&rest[start..], ""));
        Some(row.trim_end_matches('\r'))
    })
}
