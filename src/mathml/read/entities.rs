//! Entities: the standard names, and those that a document declares for itself. No DTD is ever fetched.

use rustc_hash::FxHashMap;

include!(concat!(env!("OUT_DIR"), "/entities.rs"));

fn piece(start: u16, end: u16) -> &'static str {
    &TEXT[usize::from(start)..usize::from(end)]
}

/// The characters that a standard name stands for.
pub(super) fn standard(name: &str) -> Option<&'static str> {
    let [_, start, end] = INDEX[INDEX.binary_search_by_key(&name, |entry| piece(entry[0], entry[1])).ok()?];
    Some(piece(start, end))
}

pub(super) fn standard_names() -> impl Iterator<Item = &'static str> {
    INDEX.iter().map(|entry| piece(entry[0], entry[1]))
}

/// The character of a reference such as `#960` or `#x3C0`, if XML allows it.
pub(super) fn numeric(reference: &str) -> Option<char> {
    let digits = reference.strip_prefix('#')?;
    let (digits, radix) = digits.strip_prefix(['x', 'X']).map_or((digits, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|&character| is_xml_character(character))
}

pub(super) fn is_xml_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// What a document says that an entity stands for.
#[derive(Clone)]
pub(super) enum Declared {
    Internal(std::rc::Rc<str>),
    External,
}

/// The general entities of a `DOCTYPE`'s internal subset. The first declaration of a name holds (XML 1.0, 4.2).
pub(super) fn declarations(doctype: &str) -> FxHashMap<String, Declared> {
    let mut declared = FxHashMap::default();
    let mut rest = doctype;
    while let Some((_, markup)) = rest.split_once("<!") {
        rest = markup;
        if let Some(comment) = markup.strip_prefix("--") {
            rest = comment.split_once("-->").map_or("", |(_, after)| after);
        } else if let Some(declaration) = markup.strip_prefix("ENTITY")
            && let Some((name, definition)) = declaration.trim_start().split_once(char::is_whitespace)
            && name != "%"
        {
            rest = definition.trim_start();
            let mut value = Declared::External;
            if let Some(quote) = rest.chars().next().filter(|first| matches!(first, '"' | '\''))
                && let Some((literal, after)) = rest[1..].split_once(quote)
            {
                (value, rest) = (Declared::Internal(replace_numeric(literal).into()), after);
            }
            declared.entry(name.to_owned()).or_insert(value);
        }
    }
    declared
}

/// Replaces the references to characters and to standard entities.
pub(crate) fn replace_known(text: &str) -> String {
    replace(text, |name| numeric(name).map(String::from).or_else(|| standard(name).map(String::from)))
}

/// Character references are replaced where an entity is declared, and other references where it is used.
fn replace_numeric(literal: &str) -> String {
    replace(literal, |name| numeric(name).map(String::from))
}

fn replace(literal: &str, lookup: impl Fn(&str) -> Option<String>) -> String {
    let mut pieces = literal.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let replaced = piece.split_once(';').and_then(|(reference, rest)| Some((lookup(reference)?, rest)));
        let (characters, rest) = replaced.unwrap_or(("&".to_owned(), piece));
        text.push_str(&characters);
        text.push_str(rest);
    }
    text
}
