//! The order and the labels of entries in the standard styles.

use super::{Entry, OTHERS, Style, enumerate, string, text};

/// What stands for the authors that a label has no room for.
const MORE: &str = "{$^{+}$}";
const SURNAME: &str = "{vv~}{ll}";

/// What an entry is filed under.
enum Heading<'a> {
    /// The name of a field of names.
    People(&'static str),
    Words(&'a str),
}

fn without_article<'a>(words: &'a str, articles: &[&str]) -> &'a str {
    articles.iter().fold(words, |words, article| words.strip_prefix(article).unwrap_or(words))
}

/// A label prefers the field `key` to an organization, and the order does not.
fn heading(entry: &Entry, is_label: bool) -> Option<Heading<'_>> {
    let (people, may_be_corporate): (&[_], _) = match entry.kind.as_str() {
        "book" | "inbook" => (&["author", "editor"], false),
        "proceedings" => (&["editor"], true),
        kind => (&["author"], kind == "manual"),
    };
    let body = entry.field("organization").filter(|_| may_be_corporate).map(|name| without_article(name, &["The "]));
    let words = if is_label { entry.field("key").or(body) } else { body.or(entry.field("key")) };
    people.iter().copied().find(|field| entry.has(field)).map(Heading::People).or(words.map(Heading::Words))
}

fn sortable(words: &str) -> String {
    string(&text::purify(words.as_bytes())).to_ascii_lowercase()
}

pub(super) fn sort_key(entry: &Entry, style: Style) -> String {
    let first = if style.is_abbreviated { "f" } else { "ff" };
    let heading = match heading(entry, false) {
        Some(Heading::People(field)) => {
            let mut names = entry.names(field, &format!("{{vv{{ }} }}{{ll{{ }}}}{{  {first}{{ }}}}{{  jj{{ }}}}"));
            names.last_mut().filter(|last| *last == OTHERS).into_iter().for_each(|last| *last = "et al".to_owned());
            names.join("   ")
        }
        Some(Heading::Words(words)) => words.to_owned(),
        None => String::new(),
    };
    let label = if style.is_alphabetic { alphabetic(entry, style, 4) } else { String::new() };
    let title = without_article(entry.field("title").unwrap_or_default(), &["The ", "An ", "A "]);
    [&label, &heading, entry.year(style), title].map(sortable).join("    ")
}

/// The letters of an alphabetic label.
fn stem(entry: &Entry) -> String {
    let start = |words: &str| string(&text::prefix(words.as_bytes(), 3));
    let field = match heading(entry, true) {
        Some(Heading::People(field)) => field,
        Some(Heading::Words(words)) => return start(words),
        None => return entry.key.chars().take(3).collect(),
    };
    let (initials, surnames) = (entry.names(field, "{v{}}{l{}}"), entry.names(field, "{ll}"));
    match &initials[..] {
        [only] if text::length(only.as_bytes()) < 2 => start(&surnames[0]),
        [_, _, _, _, _, ..] => initials[..3].concat() + MORE,
        [named @ .., _] if !named.is_empty() && surnames[named.len()] == OTHERS => named.concat() + MORE,
        _ => initials.concat(),
    }
}

/// The letters of a label, and the last digits of the year.
fn alphabetic(entry: &Entry, style: Style, digits: i32) -> String {
    stem(entry) + &string(text::substring(&text::purify(entry.year(style).as_bytes()), -1, digits))
}

/// The text before and after the place of the letter that tells equal labels apart.
fn label(entry: &Entry, style: Style) -> (String, String) {
    let year = entry.year(style);
    if style.is_alphabetic {
        return (alphabetic(entry, style, 2), String::new());
    }
    // natbib's form: the short list of authors, the year in brackets, and the full list.
    let names = entry.names(if entry.has("author") { "author" } else { "editor" }, SURNAME);
    let short = if names.len() > 2 { format!("{} et~al.", names[0]) } else { enumerate(names.clone()) };
    (format!("{{{short}}}({{{year}"), format!("}}){{{}}}", enumerate(names)))
}

/// None at all, if the entries are simply numbered.
pub(super) fn of(entries: &[&Entry], style: Style) -> Vec<String> {
    let labelled = entries.iter().filter(|_| style.is_alphabetic || style.is_stand_in);
    let labels = labelled.map(|entry| {
        let label = label(entry, style);
        (sortable(&if style.is_alphabetic { alphabetic(entry, style, 4) } else { label.0.clone() }), label)
    });
    let labels: Vec<_> = labels.collect();
    let runs = labels.chunk_by(|one, other| one.0 == other.0);
    let lettered = runs.flat_map(|run| {
        run.iter().zip(('a'..='z').cycle()).map(|((_, (before, after)), letter)| {
            if run.len() > 1 { format!("{before}{letter}{after}") } else { format!("{before}{after}") }
        })
    });
    lettered.collect()
}
