//! People's names: how a list is split, how each falls into First, von, Last and Jr, and how a pattern sets them.

use std::ops::Range;

use super::text::{foreign_letter, group, is_blank, is_letter, rest_of_character, split_while};

/// A part of a name with fewer characters is tied to what follows.
const LONG: usize = 3;

/// The names in a list, between which stands `and`.
pub fn split(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = list;
    std::iter::from_fn(move || {
        let mut at = 0;
        while let Some(&byte) = rest.get(at) {
            if is_blank(byte)
                && let [b'a' | b'A', b'n' | b'N', b'd' | b'D', after, ..] = rest[at + 1..]
                && is_blank(after)
            {
                let name = &rest[..at];
                rest = &rest[at + 4..];
                return Some(name);
            }
            at += if byte == b'{' { group(&rest[at..]).len() } else { 1 };
        }
        Some(std::mem::take(&mut rest)).filter(|name| !name.is_empty())
    })
}

struct Word {
    text: Vec<u8>,
    /// What came before it: a blank, a comma, a hyphen or a tie.
    separator: u8,
}

impl Word {
    /// Whether its first letter is a small one. Letters in braces count only in a special character.
    fn is_particle(&self) -> bool {
        let mut rest = &self.text[..];
        while let Some(byte) = rest.first() {
            if let [b'{', b'\\', _, _, ..] = rest {
                let (command, after) = split_while(&group(rest)[2..], is_letter);
                let letters = if foreign_letter(command).is_some() { command } else { after };
                return letters.iter().find(|byte| byte.is_ascii_alphabetic()).is_some_and(u8::is_ascii_lowercase);
            } else if byte.is_ascii_alphabetic() {
                return byte.is_ascii_lowercase();
            }
            rest = &rest[if *byte == b'{' { group(rest).len() } else { 1 }..];
        }
        false
    }

    fn initial(&self) -> &[u8] {
        let mut rests = (0..self.text.len()).map(|at| &self.text[at..]);
        let initial = rests.find_map(|rest| match rest {
            [b'{', b'\\', ..] => Some(group(rest)),
            [byte, after @ ..] if is_letter(*byte) => Some(&rest[..=rest_of_character(after).len()]),
            _ => None,
        });
        initial.unwrap_or_default()
    }
}

pub struct Name {
    words: Vec<Word>,
    first: Range<usize>,
    von: Range<usize>,
    last: Range<usize>,
    junior: Range<usize>,
    /// What is wrong with it, though it can be used.
    pub fault: Option<&'static str>,
}

impl Name {
    pub fn parse(mut text: &[u8]) -> Self {
        let (mut words, mut commas, mut fault) = (Vec::<Word>::new(), Vec::new(), None);
        while let [start @ .., end @ (b' ' | b'\t' | b'-' | b'~' | b',')] = text {
            fault = fault.or((*end == b',').then_some("ends with a comma"));
            text = start;
        }
        // While there is a separator, the next character starts a word.
        let mut separator = Some(b' ');
        while let Some(&byte) = text.first() {
            let piece = if byte == b'{' { group(text) } else { &text[..1] };
            text = &text[piece.len()..];
            match byte {
                b',' if commas.len() == 2 => {
                    (fault, separator) = (Some("has too many commas"), separator.or(Some(b' ')));
                }
                b',' => {
                    commas.push(words.len());
                    separator = Some(byte);
                }
                b' ' | b'\t' | b'-' | b'~' => separator = separator.or(Some(byte)),
                _ => {
                    words.extend(separator.take().map(|separator| Word { text: Vec::new(), separator }));
                    match words.last_mut() {
                        Some(word) if byte != b'}' => word.text.extend(piece),
                        _ => fault = Some("has a } too many"),
                    }
                }
            }
        }
        Self::divide(words, &commas, fault)
    }

    /// The forms are `First von Last`, `von Last, First` and `von Last, Jr, First`.
    fn divide(words: Vec<Word>, commas: &[usize], fault: Option<&'static str>) -> Self {
        let end = commas.first().copied().unwrap_or(words.len());
        let before_last = &words[..end.saturating_sub(1)];
        let von_end = before_last.iter().rposition(Word::is_particle).map(|at| at + 1);
        let (first, von, junior) = match (commas.last(), von_end) {
            (Some(&comma), _) => (comma..words.len(), 0..von_end.unwrap_or(0), end..comma),
            (None, Some(von_end)) => {
                let start = words.iter().position(Word::is_particle).unwrap_or(0);
                (0..start, start..von_end, end..end)
            }
            (None, None) => {
                let start = words.iter().rposition(|word| word.separator != b'-').unwrap_or(0);
                (0..start, start..start, end..end)
            }
        };
        Self { last: von.end..end, words, first, von, junior, fault }
    }

    /// `format.name$`, and whether the pattern is sound.
    pub fn format(&self, mut pattern: &[u8]) -> (Vec<u8>, bool) {
        let (mut writer, mut is_sound) = (Writer::default(), true);
        while let Some(&byte) = pattern.first() {
            let piece = if byte == b'{' { group(pattern) } else { &pattern[..1] };
            pattern = &pattern[piece.len()..];
            match piece {
                [b'{', inner @ .., b'}'] => is_sound &= self.write_part(inner, &mut writer).is_some(),
                [b'{' | b'}', ..] => is_sound = false,
                _ => writer.text.push(byte),
            }
        }
        (writer.text, is_sound)
    }

    /// One group of a pattern, such as `, ff~` or `l{}`. It gives nothing if the name lacks that part.
    fn write_part(&self, pattern: &[u8], writer: &mut Writer) -> Option<()> {
        let (before, rest) = pattern.split_at(first_letter(pattern).unwrap_or(pattern.len()));
        let is_full = matches!(rest, [one, other, ..] if one.eq_ignore_ascii_case(other));
        let rest_after_letters = rest.get(1 + usize::from(is_full)..).unwrap_or_default();
        let separator = rest_after_letters.starts_with(b"{").then(|| group(rest_after_letters));
        let after = &rest_after_letters[separator.map_or(0, <[u8]>::len)..];
        let part = match rest.first().map(u8::to_ascii_lowercase) {
            _ if first_letter(after).is_some() => return None,
            Some(b'f') => &self.first,
            Some(b'v') => &self.von,
            Some(b'l') => &self.last,
            Some(b'j') => &self.junior,
            Some(_) => return None,
            None => &(0..0),
        };
        if part.is_empty() && !rest.is_empty() {
            return Some(());
        }
        writer.start = writer.text.len();
        writer.text.extend(before);
        for (index, word) in self.words[part.clone()].iter().enumerate() {
            match separator {
                _ if index == 0 => {}
                Some(braced) => writer.text.extend(braced.get(1..braced.len() - 1).unwrap_or_default()),
                None => writer.separate(word, is_full, index + 1 == part.len()),
            }
            writer.text.extend(if is_full { &word.text } else { word.initial() });
        }
        writer.text.extend(after);
        // A tie at the end is only an offer, unless it is doubled.
        if writer.text.pop_if(|byte| *byte == b'~').is_some() && !writer.text.ends_with(b"~") {
            let space = if writer.is_long() { b' ' } else { b'~' };
            writer.text.push(space);
        }
        Some(())
    }
}

/// Where the first letter outside braces is.
fn first_letter(pattern: &[u8]) -> Option<usize> {
    let mut at = 0;
    while !is_letter(*pattern.get(at)?) {
        at += if pattern[at] == b'{' { group(&pattern[at..]).len() } else { 1 };
    }
    Some(at)
}

#[derive(Default)]
struct Writer {
    text: Vec<u8>,
    /// Where the present part begins.
    start: usize,
    /// BibTeX carries this over from a count that stopped inside braces, and then sees no special characters.
    depth: isize,
}

impl Writer {
    fn separate(&mut self, next: &Word, is_full: bool, is_last: bool) {
        self.text.extend((!is_full).then_some(b'.'));
        let separator = match next.separator {
            b'-' | b'~' => next.separator,
            _ if is_last || !self.is_long() => b'~',
            _ => b' ',
        };
        self.text.push(separator);
    }

    /// Here a brace counts as a character.
    fn is_long(&mut self) -> bool {
        let mut rest = self.text.get(self.start..).unwrap_or_default();
        for _ in 0..LONG {
            let Some(&byte) = rest.first() else { return false };
            if self.depth == 0 && rest.starts_with(b"{\\") {
                rest = &rest[group(rest).len()..];
            } else {
                self.depth += isize::from(byte == b'{') - isize::from(byte == b'}');
                rest = &rest[1..];
            }
        }
        true
    }
}
