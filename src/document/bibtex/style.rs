//! Entries as BibTeX's standard styles print them. Any other style is taken for the nearest of those.

use std::fmt::Write;

use super::Entry;

/// Parts of the names of styles that keep the order of citation, and of those that shorten first names.
const UNSORTED: [&str; 8] = ["unsrt", "ieee", "IEEE", "apsrev", "-num", "phys", "JHEP", "nature"];
const ABBREVIATED: [&str; 8] = ["abbrv", "ieee", "IEEE", "apsrev", "siam", "phys", "JHEP", "splncs"];

struct Name<'a> {
    first: Vec<&'a str>,
    last: String,
    suffix: &'a str,
}

/// Splits at a separator that stands outside braces.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0
            && at >= start
            && text.get(at..at + separator.len()).is_some_and(|next| next.eq_ignore_ascii_case(separator))
        {
            parts.push(text[start..at].trim());
            start = at + separator.len();
        }
    }
    parts.push(text[start..].trim());
    parts.retain(|part| !part.is_empty());
    parts
}

impl<'a> Name<'a> {
    fn parse(text: &'a str) -> Self {
        match split(text, ",")[..] {
            [last, suffix, first, ..] => Self { first: split(first, " "), last: last.to_owned(), suffix },
            [last, first] => Self { first: split(first, " "), last: last.to_owned(), suffix: "" },
            _ => {
                let mut first = split(text, " ");
                let particle = first.iter().position(|word| word.starts_with(char::is_lowercase));
                let last = first.split_off(particle.unwrap_or(first.len().saturating_sub(1))).join(" ");
                Self { first, last, suffix: "" }
            }
        }
    }

    fn show(&self, is_abbreviated: bool) -> String {
        let initial = |word: &str| match word.chars().next() {
            Some(letter) if is_abbreviated && letter.is_alphabetic() && !word.contains('.') => format!("{letter}."),
            _ => word.to_owned(),
        };
        let first =
            self.first.iter().map(|word| split(word, "-").into_iter().map(initial).collect::<Vec<_>>().join("-") + " ");
        format!(
            "{}{}{}{}",
            first.collect::<String>(),
            self.last,
            if self.suffix.is_empty() { "" } else { ", " },
            self.suffix
        )
    }
}

/// The letters and digits of a text, without its commands.
fn letters(text: &str) -> String {
    let mut is_command = false;
    let is_kept = |character: &char| {
        is_command = *character == '\\' || is_command && character.is_ascii_alphabetic();
        !is_command && character.is_alphanumeric()
    };
    text.chars().filter(is_kept).collect()
}

fn enumerate(mut names: Vec<String>) -> String {
    match names.pop() {
        Some(last) if last == "others" => format!("{} et~al.", names.join(", ")),
        Some(last) if !names.is_empty() => {
            format!("{}{} and {last}", names.join(", "), if names.len() > 1 { "," } else { "" })
        }
        last => last.unwrap_or_default(),
    }
}

/// Lower case after the first letter, but for what stands in braces or after a colon.
fn sentence_case(title: &str) -> String {
    let (mut text, mut depth, mut is_start, mut is_math, mut is_command) = (String::new(), 0, true, false, false);
    for character in title.chars() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        is_math ^= character == '$';
        is_command = character == '\\' || is_command && character.is_ascii_alphabetic();
        if depth > 0 || is_start || is_math || is_command {
            text.push(character)
        } else {
            text.extend(character.to_lowercase())
        }
        is_start = character == ':' || is_start && character == ' ';
    }
    text
}

impl Entry {
    fn field(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(String::as_str).filter(|value| !value.is_empty())
    }

    fn framed(&self, before: &str, name: &str, after: &str) -> Option<String> {
        self.field(name).map(|value| format!("{before}{value}{after}"))
    }

    fn names(&self, field: &str) -> Vec<Name<'_>> {
        split(self.field(field).unwrap_or_default(), " and ").into_iter().map(Name::parse).collect()
    }

    fn creators(&self) -> Vec<Name<'_>> {
        self.names(if self.field("author").is_some() { "author" } else { "editor" })
    }

    fn year(&self) -> &str {
        self.field("year").or_else(|| self.field("date")?.get(..4)).unwrap_or_default()
    }

    fn alphabetic_label(&self) -> String {
        let names: Vec<_> = self.creators().iter().map(|name| name.last.to_string()).collect();
        let start = |text: &str, count| letters(text).chars().take(count).collect::<String>();
        let initials = |name: &String| split(name, " ").into_iter().map(|word| start(word, 1)).collect::<String>();
        let stem = match &names[..] {
            [] => start(self.field("key").unwrap_or(&self.key), 3),
            [only] if initials(only).chars().count() < 2 => start(only, 3),
            _ if names.len() > 4 => names[..3].iter().map(initials).collect::<String>() + "+",
            _ => names.iter().map(initials).collect(),
        };
        stem + &letters(self.year()).chars().skip(2).collect::<String>()
    }

    /// natbib's form: the short list of authors, the year in brackets, and the full list.
    fn author_year_label(&self) -> String {
        let names: Vec<_> = self.creators().into_iter().map(|name| name.last).collect();
        let short = if names.len() > 2 { format!("{} et~al.", names[0]) } else { enumerate(names.clone()) };
        format!("{{{short}}}({{{}}}){{{}}}", self.year(), enumerate(names))
    }

    fn sentences(&self, is_abbreviated: bool) -> Vec<Vec<Option<String>>> {
        let people = |field| {
            Some(enumerate(self.names(field).iter().map(|name| name.show(is_abbreviated)).collect()))
                .filter(|names| !names.is_empty())
        };
        let editors = people("editor")
            .map(|names| format!("{names}, editor{}", if self.names("editor").len() > 1 { "s" } else { "" }));
        let plain = |name| self.framed("", name, "");
        let pages = self.field("pages").map(|pages| pages.replace("--", "-").replace('-', "--"));
        let date = Some(format!("{}{}", self.framed("", "month", " ").unwrap_or_default(), self.year()))
            .filter(|date| !date.is_empty());
        let is_book = matches!(self.kind.as_str(), "book" | "inbook" | "proceedings" | "manual" | "phdthesis");
        let title = if is_book { self.framed("\\emph{", "title", "}") } else { self.field("title").map(sentence_case) };
        let volume = self
            .framed("volume~", "volume", &self.framed(" of \\emph{", "series", "}").unwrap_or_default())
            .or_else(|| plain("series"));
        let numbered_pages =
            pages.as_ref().map(|pages| format!("page{}~{pages}", if pages.contains('-') { "s" } else { "" }));
        let publisher = [
            plain("organization"),
            plain("publisher"),
            plain("address"),
            self.framed("", "edition", " edition"),
            date.clone(),
        ];
        let kind = |usual: &str| {
            Some(self.field("type").unwrap_or(usual).to_owned() + &self.framed("~", "number", "").unwrap_or_default())
        };
        let mut sentences = vec![vec![people("author").or_else(|| editors.clone())], vec![title]];
        match self.kind.as_str() {
            "article" => {
                let place =
                    [plain("volume"), self.framed("(", "number", ")")].into_iter().flatten().collect::<String>();
                let place = if place.is_empty() {
                    numbered_pages
                } else {
                    Some(place + &pages.map(|pages| format!(":{pages}")).unwrap_or_default())
                };
                sentences.push(vec![
                    self.framed("\\emph{", "journal", "}").or_else(|| self.framed("\\emph{", "journaltitle", "}")),
                    place,
                    date,
                ]);
            }
            "inproceedings" | "incollection" | "conference" => {
                let book = self.framed(
                    &format!("In {}\\emph{{", editors.map(|names| names + ", ").unwrap_or_default()),
                    "booktitle",
                    "}",
                );
                sentences.extend([vec![book, volume, numbered_pages], publisher.to_vec()]);
            }
            "phdthesis" => sentences.push(vec![kind("PhD thesis"), plain("school"), plain("address"), date]),
            "mastersthesis" => sentences.push(vec![kind("Master's thesis"), plain("school"), plain("address"), date]),
            "techreport" => {
                sentences.push(vec![kind("Technical Report"), plain("institution"), plain("address"), date])
            }
            _ => {
                sentences[1].extend([volume, self.framed("chapter~", "chapter", ""), numbered_pages]);
                sentences.push([&[plain("howpublished")], &publisher[..]].concat());
            }
        }
        sentences.extend(
            [
                plain("note"),
                self.framed("arXiv:", "eprint", ""),
                self.framed("\\csname doc@plainurl\\endcsname{", "url", "}"),
            ]
            .map(|part| vec![part]),
        );
        sentences
    }
}

pub(super) fn write(mut entries: Vec<Entry>, style: &str) -> String {
    let is_like = |parts: &[&str]| parts.iter().any(|part| style.contains(part));
    let is_alphabetic = style.contains("alpha");
    if !is_like(&UNSORTED) {
        entries.sort_by_cached_key(|entry| {
            let names: Vec<_> = entry
                .creators()
                .iter()
                .map(|name| format!("{} {}", letters(&name.last), letters(&name.first.concat())))
                .collect();
            let label = if is_alphabetic { entry.alphabetic_label() } else { String::new() };
            [&label, &names.join("  "), entry.year(), entry.field("title").unwrap_or_default()].map(str::to_lowercase)
        });
    }
    let labels: Vec<_> =
        entries.iter().map(if is_alphabetic { Entry::alphabetic_label } else { Entry::author_year_label }).collect();
    let widest = if is_alphabetic { "MMM99".to_owned() } else { entries.len().to_string() };
    let mut text = format!("\\begin{{thebibliography}}{{{widest}}}\n");
    for (at, entry) in entries.iter().enumerate() {
        let before = labels[..at].iter().rev().take(25).take_while(|label| **label == labels[at]).count();
        let letter = if before > 0 || labels.get(at + 1) == Some(&labels[at]) {
            char::from(b'a' + before as u8).to_string()
        } else {
            String::new()
        };
        let (command, label) = match is_alphabetic {
            true => ("bibitem", format!("{}{letter}", labels[at])),
            false => ("bibitemwithauthors", labels[at].replacen("}){", &format!("{letter}}}){{"), 1)),
        };
        write!(text, "\\{command}[{{{label}}}]{{{}}}", entry.key).expect("a String takes any text");
        for parts in entry.sentences(is_like(&ABBREVIATED)) {
            let sentence = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
            let is_ended = sentence.is_empty() || sentence.trim_end_matches('}').ends_with(['.', '?', '!']);
            text.extend([
                sentence.as_str(),
                if is_ended { "" } else { "." },
                if sentence.is_empty() { "" } else { "\n" },
            ]);
        }
        text.push('\n');
    }
    text + "\\end{thebibliography}\n"
}
