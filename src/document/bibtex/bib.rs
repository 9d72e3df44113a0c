//! Reading `.bib` files. After a fault, reading goes on at the next `@`, and an entry keeps the fields that it had.

use std::{ops::Range, rc::Rc, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    Request,
    citations::{Citations, Entry},
    faults::{BAD_ENTRY, Faults, Place},
    text::{is_blank, is_of_name, split_while},
};
use crate::source::{Code, Diagnostic, LimitFactor, SourceFile};

/// The bytes that abbreviations may stand for in all. They may be made of one another, and so double with each.
const MAX_EXPANSION: usize = 32 << 20;

pub type Abbreviations = FxHashMap<String, String>;

pub struct Database {
    pub preamble: String,
    /// Those that the bibliography lists.
    pub entries: Vec<Entry>,
}

/// `fields` are those that are kept, or `None` for all.
pub fn read(
    request: &Request,
    fields: Option<&[String]>,
    abbreviations: &Abbreviations,
    faults: &mut Faults,
) -> Database {
    let mut contents = Contents {
        citations: Citations::new(request.keys),
        abbreviations: abbreviations.clone(),
        preamble: String::new(),
        expansion_left: request.limit_factor.times(MAX_EXPANSION),
    };
    for file in request.databases {
        Parser { file, at: 0, fields, contents: &mut contents, faults }.all();
    }
    Database { preamble: contents.preamble, entries: contents.citations.into_entries(faults) }
}

struct Contents {
    citations: Citations,
    abbreviations: Abbreviations,
    preamble: String,
    expansion_left: usize,
}

/// What should have stood where reading stopped.
struct Expected(&'static str);

struct Parser<'a, 'b> {
    file: &'a Arc<SourceFile>,
    at: usize,
    fields: Option<&'a [String]>,
    contents: &'a mut Contents,
    faults: &'a mut Faults<'b>,
}

/// Adds text with each run of blanks as one space.
fn append(value: &mut String, text: &str) {
    for (index, word) in text.split([' ', '\t', '\n', '\r']).enumerate() {
        if index > 0 && !value.ends_with(' ') {
            value.push(' ');
        }
        value.push_str(word);
    }
}

impl<'a> Parser<'a, '_> {
    fn all(&mut self) {
        while let Some(skipped) = memchr::memchr(b'@', self.rest()) {
            let start = self.at + skipped;
            self.at = start + 1;
            if let Err(Expected(what)) = self.item() {
                let (message, span) = match self.rest() {
                    [] => ("this entry never ends".to_owned(), start..start + 1),
                    _ => (format!("expected {what}; all up to the next @ is skipped"), self.at..self.at + 1),
                };
                let hint = "look for a missing comma or brace; an @ starts an entry even after a %";
                self.faults.add(self.file, Diagnostic::warning(BAD_ENTRY, message, span).with_hint(hint));
            }
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.file.text.as_bytes()[self.at..]
    }

    fn place(&self, span: Range<usize>) -> Place {
        Place { file: self.file.clone(), span }
    }

    /// The next byte that is no blank.
    fn peek(&mut self) -> Option<u8> {
        self.at += split_while(self.rest(), is_blank).0.len();
        self.rest().first().copied()
    }

    fn eat(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, wanted: u8, what: &'static str) -> Result<(), Expected> {
        self.eat(wanted).then_some(()).ok_or(Expected(what))
    }

    fn take(&mut self, is_taken: impl Fn(u8) -> bool) -> (&'a str, Range<usize>) {
        self.peek();
        let span = self.at..self.at + split_while(self.rest(), is_taken).0.len();
        self.at = span.end;
        (&self.file.text[span.clone()], span)
    }

    /// A name in small letters, which a blank or one of `followers` must end.
    fn name(&mut self, followers: &[u8], what: &'static str) -> Result<(String, Range<usize>), Expected> {
        if self.peek().is_none_or(|first| first.is_ascii_digit() || !is_of_name(first)) {
            return Err(Expected(what));
        }
        let (name, span) = self.take(is_of_name);
        match self.rest().first() {
            Some(next) if !is_blank(*next) && !followers.contains(next) => Err(Expected(what)),
            _ => Ok((name.to_ascii_lowercase(), span)),
        }
    }

    fn item(&mut self) -> Result<(), Expected> {
        let (kind, _) = self.name(b"{(", "the type of an entry")?;
        if kind == "comment" {
            return Ok(());
        }
        let closer = if self.eat(b'(') { b')' } else { self.expect(b'{', "{ or (").map(|()| b'}')? };
        match kind.as_str() {
            "preamble" => {
                let value = self.value(closer, true)?;
                self.contents.preamble += &value;
            }
            "string" => {
                let (name, _) = self.name(b"=", "the name of an abbreviation")?;
                // It stands for nothing in its own definition, and for its name if that fails.
                self.contents.abbreviations.remove(&name);
                let value = self.expect(b'=', "=").and_then(|()| self.value(closer, true));
                let (text, outcome) = value.map_or_else(|fault| (name.clone(), Err(fault)), |text| (text, Ok(())));
                self.contents.abbreviations.insert(name, text);
                outcome?;
            }
            _ => return self.entry(kind, closer),
        }
        self.expect(closer, "the end of the definition")
    }

    fn entry(&mut self, kind: String, closer: u8) -> Result<(), Expected> {
        let (key, span) = self.take(|byte| !is_blank(byte) && byte != b',' && (byte, closer) != (b'}', b'}'));
        if self.contents.citations.has(key) {
            self.faults.warn(&self.place(span), format!("there is already an entry {key}, so this one is skipped"));
            return Ok(());
        }
        let is_wanted = self.contents.citations.wants(key);
        let mut entry =
            is_wanted.then(|| Entry { key: key.into(), kind, fields: FxHashMap::default(), place: self.place(span) });
        let outcome = self.fields(entry.as_mut(), closer);
        entry.into_iter().for_each(|entry| self.contents.citations.add(entry));
        outcome
    }

    fn fields(&mut self, mut entry: Option<&mut Entry>, closer: u8) -> Result<(), Expected> {
        while !self.eat(closer) {
            self.expect(b',', "a comma or the end of the entry")?;
            if self.eat(closer) {
                break;
            }
            let (name, span) = self.name(b"=", "the name of a field")?;
            self.expect(b'=', "=")?;
            let keeper = entry.as_mut().filter(|_| self.fields.is_none_or(|fields| fields.contains(&name)));
            let value = self.value(closer, keeper.is_some())?;
            match keeper {
                Some(entry) if entry.fields.contains_key(name.as_str()) => {
                    self.faults.warn(&self.place(span), format!("{} has a second {name}, which is ignored", entry.key));
                }
                Some(entry) => _ = entry.fields.insert(Rc::from(name), value.trim_matches(' ').into()),
                None => {}
            }
        }
        Ok(())
    }

    /// Pieces that are joined by `#`. The value is empty unless it is to be kept.
    fn value(&mut self, closer: u8, is_kept: bool) -> Result<String, Expected> {
        let mut value = String::new();
        loop {
            let piece = match self.peek() {
                Some(b'{') => self.delimited(b'}')?,
                Some(b'"') => self.delimited(b'"')?,
                Some(b'0'..=b'9') => self.take(|byte| byte.is_ascii_digit()).0,
                _ => {
                    let (name, span) = self.name(&[b',', b'#', closer], "a value in braces")?;
                    if is_kept {
                        self.expand(&name, span, &mut value);
                    }
                    ""
                }
            };
            if is_kept {
                append(&mut value, piece);
            }
            if !self.eat(b'#') {
                return self.peek().map(|_| value).ok_or(Expected("more"));
            }
        }
    }

    fn expand(&mut self, name: &str, span: Range<usize>, value: &mut String) {
        let contents = &mut *self.contents;
        let fault = match contents.abbreviations.get(name) {
            Some(text) if text.len() <= contents.expansion_left => {
                contents.expansion_left -= text.len();
                return append(value, text);
            }
            Some(_) => {
                contents.abbreviations.insert(name.to_owned(), String::new());
                Diagnostic::error(Code::LIMIT, "abbreviations stand for too much text", span)
                    .with_hint(LimitFactor::HINT)
            }
            None => Diagnostic::warning(BAD_ENTRY, format!("the abbreviation {name} is not defined"), span)
                .with_hint("define it with @string, or put the text in braces"),
        };
        self.faults.add(self.file, fault);
    }

    /// The text after an opening brace or quote, up to `end` outside any braces.
    fn delimited(&mut self, end: u8) -> Result<&'a str, Expected> {
        self.at += 1;
        let (start, bytes, mut depth) = (self.at, self.rest(), 0);
        for offset in memchr::memchr3_iter(b'{', b'}', end, bytes) {
            self.at = start + offset;
            match bytes[offset] {
                byte if depth == 0 && byte == end => {
                    self.at += 1;
                    return Ok(&self.file.text[start..start + offset]);
                }
                b'{' => depth += 1,
                b'}' if depth == 0 => return Err(Expected("a closing quote")),
                b'}' => depth -= 1,
                _ => {}
            }
        }
        self.at = self.file.text.len();
        Err(Expected("more"))
    }
}
