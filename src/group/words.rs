//! Which runs of letters are words (rule 12 of docs/grouping.md).

use super::piece::{Piece, Role, Traits};

include!(concat!(env!("OUT_DIR"), "/words.rs"));

/// No word is looked for beyond this many letters.
pub const LONGEST: usize = 24;
const LONGEST_LISTED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Applied to whatever follows.
    Function,
    /// Applied to brackets.
    Group,
    /// As a group, but only in Fraktur.
    Algebra,
    /// Never applied.
    Name,
    Modulus,
    /// Words between statements, if they are upright.
    Prose,
}

impl Kind {
    /// Makes a piece a word of this kind, in italic letters.
    pub fn describe(self, piece: &mut Piece) {
        piece.character = '\0';
        piece.traits -= Traits::LETTER | Traits::ALWAYS_APPLIED | Traits::HEEDS_NEIGHBOURS;
        piece.traits |= Traits::WORD;
        match self {
            Self::Function => piece.role = Role::Function,
            Self::Modulus => piece.traits |= Traits::MODULUS | Traits::HEEDS_NEIGHBOURS,
            Self::Name => piece.traits |= Traits::NEVER_APPLIED,
            // As text, a word in italic letters would lose their corrections, and so change its look.
            Self::Group | Self::Algebra | Self::Prose => {}
        }
    }
}

/// Letters that stand side by side, of which only the last may have scripts.
#[derive(Default)]
pub struct Run {
    letters: [u8; LONGEST],
    length: usize,
    /// Whether a letter stands just before it.
    pub is_continued: bool,
    pub ends_in_superscript: bool,
}

impl Run {
    /// Says whether the letter could be added.
    pub fn push(&mut self, letter: char) -> bool {
        let fits = letter.is_ascii_alphabetic() && self.length < LONGEST;
        if fits {
            self.letters[self.length] = letter as u8;
            self.length += 1;
        }
        fits
    }

    pub fn letters(&self) -> &[u8] {
        &self.letters[..self.length]
    }

    /// The length and kind of the word that the run starts with.
    pub fn word(&self) -> Option<(usize, Kind)> {
        let letters = self.letters();
        // `Re^{it}` is a radius.
        if self.ends_in_superscript && letters == b"Re" {
            return None;
        }
        let fitting = |length: usize| {
            let (word, after) = letters.split_at(length);
            let kind = listed(word)?;
            let is_whole = !self.is_continued && after.is_empty();
            let is_distinct = length > 2 || word == b"ln" || word == b"Tr" || !self.is_continued && word[0] < b'a';
            let fits = match kind {
                Kind::Algebra => false,
                Kind::Prose => is_whole && length > 2,
                Kind::Function | Kind::Modulus => is_whole || is_distinct && is_argument(after),
                Kind::Group | Kind::Name => is_whole,
            };
            fits.then_some((length, kind))
        };
        let is_unlisted =
            || !self.is_continued && (reads_as_name(letters) || !self.ends_in_superscript && is_acronym(letters));
        (2..=letters.len().min(LONGEST_LISTED))
            .rev()
            .find_map(fitting)
            .or_else(|| is_unlisted().then_some((letters.len(), Kind::Group)))
    }
}

/// Whether a listed word may start with these two letters.
#[inline(always)]
pub fn may_start_with(first: char, second: char) -> bool {
    STARTS[first as usize % 64] >> (second as u32 % 64) & 1 == 1
}

/// Whether the letters after a function's name can be what it is applied to, rather than the rest of a longer word.
fn is_argument(letters: &[u8]) -> bool {
    let is_function = |length| letters.get(..length).and_then(listed) == Some(Kind::Function);
    match letters {
        [] | [_] => true,
        [one, two] if !is_vowel(one) && !is_vowel(two) => true,
        [_, b'd', _] => true,
        [_, rest @ ..] => is_function(letters.len().min(3)) || rest.get(..3).and_then(listed) == Some(Kind::Function),
    }
}

fn is_vowel(letter: &u8) -> bool {
    b"aeiou".contains(&letter.to_ascii_lowercase())
}

/// Whether the letters are neighbours in the alphabet, as those of indices and of most products are.
fn are_neighbours(letters: &[u8]) -> bool {
    let lower = || letters.iter().map(u8::to_ascii_lowercase);
    lower().max().zip(lower().min()).is_some_and(|(last, first)| usize::from(last - first) <= letters.len().min(4))
}

/// An unlisted word on the line, such as `width`, needs more to show for it than a label does.
fn reads_as_name(letters: &[u8]) -> bool {
    let count = |is_wanted: fn(&u8) -> bool| letters.iter().filter(|letter| is_wanted(letter)).count();
    let is_differential = |pair: &[u8]| pair[0] == b'd' && b"xyzvw".contains(&pair[1]);
    let holds_function = || (1..3).any(|start| letters.get(start..start + 3).and_then(listed) == Some(Kind::Function));
    letters.len() >= 4
        && letters[1].is_ascii_lowercase()
        && count(u8::is_ascii_uppercase) * 3 <= letters.len()
        && count(is_vowel) * 5 >= letters.len()
        && count(|letter| b"xyz".contains(letter)) * 4 < letters.len()
        && count(|letter| b"abcd".contains(letter)) * 4 < letters.len() * 3
        && !(letters.len() == 4 && letters[0] == b'd' && letters[2] == b'd')
        && !are_neighbours(letters)
        && !letters.windows(2).any(is_differential)
        && !(letters.len() < 6 && holds_function())
}

/// Capitals are a name if one is doubled, as a product would have its square, or if they are many and can be said.
fn is_acronym(letters: &[u8]) -> bool {
    let is_doubled = letters.len() > 2 && letters.windows(2).any(|pair| pair[0] == pair[1]);
    let can_be_said = letters.len() >= 4 && letters[1..].iter().any(is_vowel) && !letters.contains(&b'X');
    letters.iter().all(u8::is_ascii_uppercase) && (is_doubled || can_be_said) && !are_neighbours(letters)
}

/// Whether letters that make up a whole script are one word.
pub fn is_label(letters: &[u8]) -> bool {
    let are_initials =
        |one: u8, other: u8| one.is_ascii_uppercase() && other.is_ascii_uppercase() && one.abs_diff(other) > 4;
    is_listed_label(letters)
        || matches!(*letters, [one, other] if are_initials(one, other))
        || letters.len() >= 3
            && letters.iter().any(|letter| b"aeou".contains(&letter.to_ascii_lowercase()))
            && !are_neighbours(letters)
}

/// Makes a piece what an upright word is.
pub fn describe_upright(piece: &mut Piece, word: &str) {
    piece.traits |= Traits::WORD | Traits::HEEDS_NEIGHBOURS;
    match listed(word.as_bytes()) {
        Some(Kind::Prose) => piece.traits |= Traits::PROSE,
        Some(Kind::Group | Kind::Algebra) | None => piece.traits |= Traits::UPRIGHT,
        // It may be a unit, as `min` and `deg` are, so it is a function only before an operand.
        Some(Kind::Function) => piece.traits |= Traits::UPRIGHT | Traits::ALWAYS_APPLIED,
        Some(kind) => kind.describe(piece),
    }
}
