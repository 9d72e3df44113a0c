//! Searching the tables of `grammar/` that are kept as text.

/// The lines in which `text` occurs, once for each time. Only these need be split into their fields.
pub(crate) fn rows_with<'a>(table: &'a str, text: &str) -> impl Iterator<Item = &'a str> {
    memchr::memmem::find_iter(table.as_bytes(), text).map(|at| {
        let start = memchr::memrchr(b'\n', &table.as_bytes()[..at]).map_or(0, |end| end + 1);
        table[start..].lines().next().unwrap_or_default()
    })
}
