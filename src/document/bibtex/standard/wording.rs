//! What the standard styles say of each type of entry.

use super::{
    Entry, OTHERS, Style, change_case, enumerate,
    text::{self, Case},
};

/// The parts of each type of entry, in order. A comma stands between two, unless a `.` ends the sentence. `.part`
/// ends it only if the entry has that field.
fn parts(entry: &Entry) -> &'static str {
    match (entry.kind.as_str(), entry.has("crossref"), entry.has("address")) {
        ("article", false, _) => "author . title . journal issue date . note",
        ("article", true, _) => "author . title . in-journal pages . note",
        ("book", false, _) => "creator . name volume . series . publisher address edition date . note",
        ("book", true, _) => "creator . name . in-set edition date . note",
        ("inbook", false, _) => "creator . name volume chapter . series . publisher address edition date . note",
        ("inbook", true, _) => "creator . name chapter . in-set edition date . note",
        ("booklet", ..) => "author . title .howpublished .address howpublished address date . note",
        ("incollection", false, _) => {
            "author . title . in volume series chapter . publisher address edition date . note"
        }
        ("incollection", true, _) => "author . title . in-book chapter . note",
        ("inproceedings" | "conference", true, _) => "author . title . in-book pages . note",
        ("inproceedings" | "conference", _, true) => {
            "author . title . in volume series pages address date . organization publisher . note"
        }
        ("inproceedings" | "conference", ..) => {
            "author . title . in volume series pages .organization .publisher organization publisher date . note"
        }
        ("manual", ..) if entry.has("author") => {
            "author . name .organization .address organization address edition date . note"
        }
        ("manual", ..) if entry.has("organization") => "organization address . name edition date . note",
        ("manual", ..) => "name .address address edition date . note",
        ("mastersthesis", ..) => "author . title . thesis school address date . note",
        ("phdthesis", ..) => "author . name . thesis school address date . note",
        ("proceedings", _, true) if entry.has("editor") => {
            "editor . name volume series address date . organization publisher . note"
        }
        ("proceedings", ..) if entry.has("editor") => {
            "editor . name volume series .organization .publisher organization publisher date . note"
        }
        ("proceedings", _, true) => "organization . name volume series address date . publisher . note",
        ("proceedings", ..) => "organization . name volume series .publisher publisher date . note",
        ("techreport", ..) => "author . title . report institution address date . note",
        ("unpublished", ..) => "author . title . note date",
        _ => "author .title title .howpublished howpublished date . note",
    }
}

pub(super) fn of(entry: &Entry, style: Style) -> String {
    let (mut sentences, mut sentence) = (Vec::new(), Vec::new());
    let links = if style.is_stand_in { ". arxiv . link ." } else { "." };
    for part in parts(entry).split(' ').chain(links.split(' ')) {
        match part.strip_prefix('.') {
            Some(field) if !sentence.is_empty() && (field.is_empty() || entry.has(field)) => {
                let words = std::mem::take(&mut sentence).join(", ");
                sentences.push(if text::is_ended(words.as_bytes()) { words } else { words + "." });
            }
            Some(_) => {}
            None => sentence.extend(Writer { entry, style, starts_sentence: sentence.is_empty() }.part(part)),
        }
    }
    sentences.join("\n")
}

fn emphasized(words: &str) -> String {
    format!("{{\\em {words}}}")
}

/// A short number stays with its word.
fn numbered(word: &str, number: &str) -> String {
    format!("{word}{}{number}", if text::length(number.as_bytes()) < 3 { '~' } else { ' ' })
}

/// A lone hyphen becomes a dash.
fn dashed(pages: &str) -> String {
    let runs = pages.as_bytes().chunk_by(|one, other| (*one == b'-') == (*other == b'-'));
    runs.map(|run| if run == b"-" { "--".into() } else { String::from_utf8_lossy(run) }).collect()
}

struct Writer<'a> {
    entry: &'a Entry,
    style: Style,
    starts_sentence: bool,
}

impl Writer<'_> {
    fn part(&self, part: &str) -> Option<String> {
        let field = |name| self.entry.field(name);
        let in_place = if self.starts_sentence { Case::Title } else { Case::Lower };
        let of_series = || field("series").map(|series| format!(" of {}", emphasized(series))).unwrap_or_default();
        let words = match part {
            "author" => self.people("author")?,
            "editor" => {
                self.people("editor")? + if self.entry.names("editor", "").len() > 1 { ", editors" } else { ", editor" }
            }
            "creator" => self.part("author").or_else(|| self.part("editor"))?,
            "title" => change_case(field("title")?, Case::Title),
            "name" => emphasized(field("title")?),
            "journal" => emphasized(field("journal").or(field("journaltitle").filter(|_| self.style.is_stand_in))?),
            "in" => format!(
                "In {}{}",
                self.part("editor").map_or(String::new(), |names| names + ", "),
                emphasized(field("booktitle")?)
            ),
            "volume" => numbered("volume", field("volume")?) + &of_series(),
            "series" => self.series(in_place)?,
            "edition" => change_case(field("edition")?, in_place) + " edition",
            "issue" => self.issue()?,
            "pages" => field("pages").map(|pages| {
                numbered(if pages.contains(['-', ',', '+']) { "pages" } else { "page" }, &dashed(pages))
            })?,
            "chapter" => self.chapter().or_else(|| self.part("pages"))?,
            "date" => [field("month").unwrap_or_default(), self.entry.year(self.style)].join(" ").trim().to_owned(),
            "thesis" => match field("type") {
                Some(kind) => change_case(kind, Case::Title),
                None => if self.entry.kind == "phdthesis" { "PhD thesis" } else { "Master's thesis" }.to_owned(),
            },
            "report" => {
                let kind = field("type").unwrap_or("Technical Report");
                field("number").map_or_else(|| change_case(kind, Case::Title), |number| numbered(kind, number))
            }
            "in-journal" | "in-book" | "in-set" => format!("{} \\cite{{{}}}", self.parent(part), field("crossref")?),
            "arxiv" => format!("arXiv:{}", field("eprint")?),
            "link" => format!("\\csname doc@plainurl\\endcsname{{{}}}", field("url")?),
            name => field(name)?.to_owned(),
        };
        (!words.is_empty()).then_some(words)
    }

    fn people(&self, field: &str) -> Option<String> {
        let pattern = if self.style.is_abbreviated { "{f.~}{vv~}{ll}{, jj}" } else { "{ff~}{vv~}{ll}{, jj}" };
        self.entry.has(field).then(|| enumerate(self.entry.names(field, pattern)))
    }

    /// It is part of the volume, if there is one.
    fn series(&self, case: Case) -> Option<String> {
        let series = self.entry.field("series");
        match self.entry.field("number") {
            _ if self.entry.has("volume") => None,
            Some(number) => {
                let rest = series.map(|series| format!(" in {series}")).unwrap_or_default();
                Some(numbered(&change_case("Number", case), number) + &rest)
            }
            None => series.map(str::to_owned),
        }
    }

    fn issue(&self) -> Option<String> {
        let number = self.entry.field("number").map(|number| format!("({number})")).unwrap_or_default();
        let issue = self.entry.field("volume").unwrap_or_default().to_owned() + &number;
        match self.entry.field("pages") {
            _ if issue.is_empty() => self.part("pages"),
            Some(pages) => Some(format!("{issue}:{}", dashed(pages))),
            None => Some(issue),
        }
    }

    fn chapter(&self) -> Option<String> {
        let word = change_case(self.entry.field("type").unwrap_or("chapter"), Case::Lower);
        let chapter = numbered(&word, self.entry.field("chapter")?);
        Some([chapter].into_iter().chain(self.part("pages")).collect::<Vec<_>>().join(", "))
    }

    /// How an entry names the one that it refers to: by its editors, its key or its title.
    fn parent(&self, part: &str) -> String {
        let field = |name| self.entry.field(name);
        let (start, title) = match (part, field("volume")) {
            ("in-journal", _) => ("In".to_owned(), "journal"),
            ("in-book", _) => ("In".to_owned(), "booktitle"),
            (_, volume) => (volume.map_or("In".to_owned(), |volume| numbered("Volume", volume) + " of"), "series"),
        };
        let name = match &self.entry.names("editor", "{vv~}{ll}")[..] {
            [first, rest @ ..] if title != "journal" && field("editor") != field("author") => match rest {
                [] => first.clone(),
                [second] if second != OTHERS => format!("{first} and {second}"),
                _ => format!("{first} et~al."),
            },
            _ => field("key").map(str::to_owned).or(field(title).map(emphasized)).unwrap_or_default(),
        };
        format!("{start} {name}")
    }
}
