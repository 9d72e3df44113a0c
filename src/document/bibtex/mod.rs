//! BibTeX's databases, for a document that comes without its `.bbl`.

mod style;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::{Code, Diagnostic, SourceFile};

const BAD_ENTRY: Code = Code("bad-bibliography");
/// Abbreviations may be made of one another, so a field could double with each.
const MAX_FIELD: usize = 100_000;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

#[derive(Clone, Default)]
struct Entry {
    kind: String,
    key: String,
    /// With their blanks as they were typed, until the entry is cited.
    fields: FxHashMap<String, String>,
}

#[derive(Default)]
pub struct Database {
    entries: Vec<Entry>,
    abbreviations: FxHashMap<String, String>,
    preamble: String,
}

struct Cursor<'a> {
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    fn eat(&mut self, wanted: &[char]) -> bool {
        self.rest.trim_start().strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let word;
        (word, self.rest) =
            rest.split_at(rest.find(|c: char| c.is_whitespace() || "{}(),=#\"".contains(c)).unwrap_or(rest.len()));
        word
    }

    /// The text up to `end`, outside any braces.
    fn until(&mut self, end: u8) -> Option<&'a str> {
        let (mut depth, bytes) = (0, self.rest.as_bytes());
        let length = memchr::memchr3_iter(b'{', b'}', end, bytes).find(|&at| {
            let is_end = depth == 0 && bytes[at] == end;
            depth += i32::from(bytes[at] == b'{') - i32::from(bytes[at] == b'}');
            is_end
        })?;
        let text = &self.rest[..length];
        self.rest = &self.rest[length + 1..];
        Some(text)
    }
}

fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

impl Database {
    pub fn read(&mut self, file: &Arc<SourceFile>, diagnostics: &mut Vec<Diagnostic>) {
        let mut cursor = Cursor { rest: &file.text };
        while let Some(at) = cursor.rest.find('@') {
            let start = file.text.len() - cursor.rest.len() + at;
            cursor.rest = &cursor.rest[at + 1..];
            let kind = cursor.word().to_lowercase();
            if kind != "comment" && cursor.eat(&['{', '(']) && self.entry(kind, &mut cursor).is_none() {
                let warning = Diagnostic::warning(BAD_ENTRY, "this entry cannot be read to its end", start..start + 1);
                diagnostics.push(Diagnostic {
                    file: Some(file.clone()),
                    ..warning.with_hint("look for a missing comma or brace")
                });
            }
        }
    }

    fn entry(&mut self, kind: String, cursor: &mut Cursor) -> Option<()> {
        if kind == "preamble" {
            let text = self.value(cursor)?;
            self.preamble += &single_spaced(&text);
            return Some(());
        }
        let is_abbreviation = kind == "string";
        if !is_abbreviation {
            self.entries.push(Entry { kind, key: cursor.word().to_owned(), ..Entry::default() });
        }
        loop {
            cursor.eat(&[',']);
            if cursor.eat(&['}', ')']) {
                return Some(());
            }
            let name = cursor.word().to_lowercase();
            cursor.eat(&['=']).then_some(())?;
            let value = self.value(cursor)?;
            if is_abbreviation {
                self.abbreviations.insert(name, single_spaced(&value));
            } else {
                self.entries.last_mut()?.fields.insert(name, value);
            }
        }
    }

    fn value(&self, cursor: &mut Cursor) -> Option<String> {
        let mut text = String::new();
        while text.len() < MAX_FIELD {
            if cursor.eat(&['{']) {
                text += cursor.until(b'}')?;
            } else if cursor.eat(&['"']) {
                text += cursor.until(b'"')?;
            } else {
                let word = cursor.word();
                let month = || MONTHS.into_iter().find(|month| month[..3].eq_ignore_ascii_case(word));
                text += self.abbreviations.get(&word.to_lowercase()).map(String::as_str).or_else(month).unwrap_or(word);
            }
            if !cursor.eat(&['#']) {
                return Some(text);
            }
        }
        None
    }

    /// The `thebibliography` of the entries with these keys, where `*` is all of them. `None` if there are none.
    pub fn bibliography<'a>(&self, style: &str, keys: impl Iterator<Item = &'a str>) -> Option<String> {
        let index: FxHashMap<_, _> =
            self.entries.iter().enumerate().rev().map(|(at, entry)| (entry.key.to_lowercase(), at)).collect();
        let (mut cited, mut is_cited) = (Vec::new(), vec![false; self.entries.len()]);
        for key in keys {
            let found = if key == "*" {
                0..self.entries.len()
            } else {
                index.get(&key.to_lowercase()).map_or(0..0, |&at| at..at + 1)
            };
            for at in found.filter(|&at| !std::mem::replace(&mut is_cited[at], true)) {
                let mut entry = self.entries[at].clone();
                if key != "*" {
                    entry.key = key.to_owned();
                }
                let parent =
                    entry.fields.get("crossref").and_then(|parent| index.get(&single_spaced(parent).to_lowercase()));
                for (name, value) in parent.into_iter().flat_map(|&parent| &self.entries[parent].fields) {
                    entry.fields.entry(name.clone()).or_insert_with(|| value.clone());
                }
                entry.fields.values_mut().for_each(|value| *value = single_spaced(value));
                cited.push(entry);
            }
        }
        (!cited.is_empty()).then(|| format!("{}\n{}", self.preamble, style::write(cited, style)))
    }
}
