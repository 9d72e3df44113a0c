//! The four standard styles, for when there is no `.bst`. Any other style is taken for the nearest of them.

mod labels;
mod wording;

use super::{
    bib::{Abbreviations, Database},
    citations::Entry,
    names::{self, Name},
    text,
};

const STANDARD: [&str; 4] = ["plain", "unsrt", "abbrv", "alpha"];

/// Parts of the names of styles that keep the order of citation, and of those that shorten first names.
const UNSORTED: [&str; 9] = ["unsrt", "ieee", "IEEE", "apsrev", "aipnum", "-num", "phys", "JHEP", "nature"];
const ABBREVIATED: [&str; 9] = ["abbrv", "ieee", "IEEE", "apsrev", "aipnum", "siam", "phys", "JHEP", "splncs"];

const MONTHS: [(&str, &str); 12] = [
    ("January", "Jan."),
    ("February", "Feb."),
    ("March", "Mar."),
    ("April", "Apr."),
    ("May", "May"),
    ("June", "June"),
    ("July", "July"),
    ("August", "Aug."),
    ("September", "Sept."),
    ("October", "Oct."),
    ("November", "Nov."),
    ("December", "Dec."),
];

#[derive(Clone, Copy)]
struct Style {
    is_sorted: bool,
    is_abbreviated: bool,
    is_alphabetic: bool,
    /// One that stands in for another also gives authors and years to citations, and shows links.
    is_stand_in: bool,
}

impl Style {
    fn named(name: &str) -> Self {
        let is_like = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        Self {
            // The S of IEEEtranS, IEEEtranSA and IEEEtranSN is for "sorted".
            is_sorted: !is_like(&UNSORTED) || name.contains("tranS"),
            is_abbreviated: is_like(&ABBREVIATED),
            is_alphabetic: name.contains("alpha"),
            is_stand_in: !STANDARD.contains(&name),
        }
    }
}

/// The standard style that is used for the one of this name.
pub fn nearest_style(name: &str) -> &'static str {
    match Style::named(name) {
        Style { is_alphabetic: true, .. } => "alpha",
        Style { is_sorted: false, .. } => "unsrt",
        Style { is_abbreviated: true, .. } => "abbrv",
        _ => "plain",
    }
}

pub fn months(style: &str) -> Abbreviations {
    let is_short = Style::named(style).is_abbreviated;
    MONTHS.iter().map(|&(long, short)| (long[..3].to_lowercase(), if is_short { short } else { long }.into())).collect()
}

pub fn write(database: &Database, style: &str) -> String {
    let style = Style::named(style);
    let mut entries: Vec<_> = database.entries.iter().collect();
    if style.is_sorted {
        entries.sort_by_cached_key(|entry| labels::sort_key(entry, style));
    }
    let mut labels = labels::of(&entries, style).into_iter();
    let widest = if style.is_alphabetic { "MMM99".to_owned() } else { entries.len().to_string() };
    let mut text = format!("{}\n\\begin{{thebibliography}}{{{widest}}}\n", database.preamble);
    for entry in entries {
        let start = match labels.next() {
            Some(label) if style.is_alphabetic => format!("bibitem[{{{label}}}]"),
            Some(label) => format!("bibitemwithauthors[{{{label}}}]"),
            None => "bibitem".to_owned(),
        };
        text += &format!("\n\\{start}{{{}}}\n{}\n", entry.key, wording::of(entry, style));
    }
    text + "\n\\end{thebibliography}\n"
}

fn string(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn change_case(words: &str, case: text::Case) -> String {
    string(&text::change_case(words.as_bytes(), case))
}

/// What ends a list of names that is cut short.
const OTHERS: &str = "others";

fn enumerate(mut names: Vec<String>) -> String {
    let comma = if names.len() > 2 { "," } else { "" };
    match names.pop() {
        Some(last) if names.is_empty() => last,
        Some(last) if last == OTHERS => format!("{}{comma} et~al.", names.join(", ")),
        Some(last) => format!("{}{comma} and {last}", names.join(", ")),
        None => String::new(),
    }
}

impl Entry {
    fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(|value| &**value).filter(|value| !value.is_empty())
    }

    fn has(&self, name: &str) -> bool {
        self.field(name).is_some()
    }

    /// The names in a field, each set by a pattern of `format.name$`.
    fn names(&self, field: &str, pattern: &str) -> Vec<String> {
        let names = names::split(self.field(field).unwrap_or_default().as_bytes());
        names.map(|name| string(&Name::parse(name).format(pattern.as_bytes()).0)).collect()
    }

    /// biblatex's databases have a date instead.
    fn year(&self, style: Style) -> &str {
        self.field("year").or_else(|| self.field("date").filter(|_| style.is_stand_in)?.get(..4)).unwrap_or_default()
    }
}
