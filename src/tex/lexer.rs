//! Characters become tokens (§341 onwards). logos finds lexemes that hold under the usual category codes, and the
//! current codes are applied on top, one token at a time, because the next token may change them.

use logos::Logos;

use super::{
    places::{FileId, Place, Places},
    state::State,
    token::{Category, Token, Value},
};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
enum Lexeme {
    #[regex(r"\\[a-zA-Z]+")]
    ControlWord,
    #[regex(r"\r\n?|\n")]
    LineEnd,
    #[regex(r"[^\r\n]")]
    Character,
}

/// TeX's three states, which decide what blanks and line ends mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    /// Before a line that TeX would not have fetched yet.
    BetweenLines,
    NewLine,
    MidLine,
    SkippingBlanks,
}

/// Reads one file.
#[derive(Clone, Debug)]
pub struct Lexer {
    pub next: Place,
    file: FileId,
    position: Position,
    /// Set by `\endinput`.
    pub ends_with_line: bool,
    /// What `\endlinechar` was when the current line was begun.
    line_end: Option<char>,
    /// Whether the last line ends like the others, even if the file stops short. That of a lone formula does not.
    ends_last_line: bool,
    /// A place, and the number of its line. Counting goes on from there.
    counted: (Place, i32),
}

/// The first lexeme of `text`, the character that it starts with or stands for, and its length.
#[inline(always)]
fn first_lexeme(text: &str, state: &State) -> Option<(Lexeme, char, usize)> {
    let mut lexer = Lexeme::lexer(text);
    let lexeme = lexer.next()?.unwrap_or(Lexeme::Character);
    let (first, length) = (text.chars().next()?, lexer.span().end);
    Some(match lexeme {
        Lexeme::LineEnd => (lexeme, first, length),
        Lexeme::ControlWord if state.has_usual_letters && state.category('\\') == Category::Escape => {
            (lexeme, first, length)
        }
        _ if state.category(first) == Category::Superscript
            && let Some((character, length)) = coded(text) =>
        {
            (Lexeme::Character, character, length)
        }
        _ => (Lexeme::Character, first, first.len_utf8()),
    })
}

/// The character of a form such as `^^M` or `^^e9` at the start of `text`, and the length of that form (§352).
#[cold]
fn coded(text: &str) -> Option<(char, usize)> {
    let is_hex = |byte: u8| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
    match *text.as_bytes() {
        [first, second, ..] if first != second || !first.is_ascii() => None,
        [_, _, high, low, ..] if is_hex(high) && is_hex(low) => {
            Some((u8::from_str_radix(&text[2..4], 16).ok()?.into(), 4))
        }
        [_, _, code @ b' '..=b'~', ..] => Some(((code ^ 0x40).into(), 3)),
        _ => None,
    }
}

/// Whether a word may go on with such a form.
fn is_doubled(text: &str) -> bool {
    matches!(*text.as_bytes(), [first, second, _, ..] if first == second && first.is_ascii_punctuation())
}

impl Lexer {
    pub fn new(start: Place, places: &Places) -> Self {
        let is_main = start == Place::default();
        Self {
            next: start,
            file: places.file_of(start),
            position: if is_main { Position::NewLine } else { Position::BetweenLines },
            ends_with_line: false,
            line_end: Some('\r'),
            ends_last_line: !is_main,
            counted: (start, 1),
        }
    }

    /// The number of the line that is being read.
    pub fn line(&mut self, places: &Places) -> i32 {
        let (text, from) = places.text_from(self.file, self.counted.0);
        let passed = text.as_bytes().get(from..from + (self.next.0 - self.counted.0.0) as usize).unwrap_or_default();
        self.counted = (self.next, self.counted.1 + memchr::memchr_iter(b'\n', passed).count() as i32);
        self.counted.1 - i32::from(self.position == Position::BetweenLines && self.counted.1 > 1)
    }

    pub fn is_at_end(&self, places: &Places) -> bool {
        self.bytes(places).is_empty()
    }

    /// The rest of the current line, as characters, with the one that `\endlinechar` adds.
    pub fn take_line(&mut self, places: &Places, state: &State) -> String {
        let line = self.rest(places).split(['\n', '\r']).next().unwrap_or_default().trim_end_matches(' ');
        self.skip_line(places);
        line.chars().chain(state.line_end()).collect()
    }

    /// Has the next line be the last.
    pub fn take_one_line(&mut self, state: &State) {
        (self.position, self.line_end, self.ends_with_line) = (Position::NewLine, state.line_end(), true);
    }

    /// Moves past text that the caller has read by itself.
    pub fn skip(&mut self, bytes: usize) {
        self.next.0 += bytes as u32;
        self.position = Position::MidLine;
    }

    fn rest<'a>(&self, places: &'a Places) -> &'a str {
        let (text, offset) = places.text_from(self.file, self.next);
        text.get(offset..).unwrap_or_default()
    }

    #[inline(always)]
    fn bytes<'a>(&self, places: &'a Places) -> &'a [u8] {
        let (text, offset) = places.text_from(self.file, self.next);
        text.as_bytes().get(offset..).unwrap_or_default()
    }

    /// For math mode, where spaces mean nothing: hands over the letters and other characters among the next `most`
    /// bytes without making tokens of them, up to any other token. That is returned if it is plain, or a known word.
    #[inline(always)]
    pub fn plain_characters(
        &mut self,
        places: &Places,
        state: &State,
        most: usize,
        mut take: impl FnMut(char, Place),
    ) -> Option<Token> {
        let bytes = if self.position == Position::BetweenLines { return None } else { self.bytes(places) };
        let mut length = 0;
        for &byte in bytes[..most.min(bytes.len())].iter().take_while(|byte| (b' '..=b'~').contains(byte)) {
            match state.category(byte.into()) {
                Category::Letter | Category::Other => take(byte.into(), Place(self.next.0 + length as u32)),
                Category::Space if length > 0 || self.position != Position::NewLine => {}
                _ => break,
            }
            length += 1;
        }
        if length > 0 {
            self.skip(length);
        }
        self.plain_token_of(&bytes[length..], state).or_else(|| self.known_word(places, state))
    }

    /// For text: takes the ASCII letters that come next, with single spaces between them. It ends in a letter.
    #[inline(always)]
    pub fn words<'a>(&mut self, places: &'a Places, state: &State) -> &'a str {
        let rest = if self.position == Position::BetweenLines { "" } else { self.rest(places) };
        let (mut length, has_spaces) =
            (0, state.category(' ') == Category::Space && self.position == Position::MidLine);
        for (at, byte) in rest.bytes().enumerate() {
            if byte.is_ascii_alphabetic() && state.has_usual_letters {
                length = at + 1;
            } else if !(byte == b' ' && at == length && has_spaces) {
                break;
            }
        }
        if length > 0 {
            self.skip(length);
        }
        &rest[..length]
    }

    /// The next character, if it is a token by itself. Most are, and need no search for a lexeme.
    #[inline(always)]
    pub fn plain_token(&mut self, places: &Places, state: &State) -> Option<Token> {
        self.plain_token_of(self.bytes(places), state)
    }

    #[inline(always)]
    fn plain_token_of(&mut self, bytes: &[u8], state: &State) -> Option<Token> {
        use Category::*;
        let &[byte @ b' '..=b'~', ref after @ ..] = bytes else { return None };
        let (place, category) = (self.next, state.category(byte.into()));
        let (value, position) = match category {
            Escape | EndOfLine | Ignored | Active | Comment | Invalid => return None,
            _ if self.position == Position::BetweenLines => return None,
            Space if self.position != Position::MidLine => return None,
            // TeX drops the blanks at the end of a line.
            _ if byte == b' ' && after.first().is_none_or(|&next| next <= b' ') => return None,
            Superscript if after.first() == Some(&byte) => return None,
            Space => (Value::SPACE, Position::SkippingBlanks),
            _ => (Value::character(category, byte.into()), Position::MidLine),
        };
        (self.next.0, self.position) = (place.0 + 1, position);
        Some(value.at(place))
    }

    /// The control word that comes next, if nothing about it is unusual and its name has been seen.
    #[inline(never)]
    pub fn known_word(&mut self, places: &Places, state: &State) -> Option<Token> {
        let (place, text) = (self.next, self.rest(places));
        let mut lexer = Lexeme::lexer(text);
        let is_word = lexer.next() == Some(Ok(Lexeme::ControlWord))
            && state.has_usual_letters
            && state.category('\\') == Category::Escape;
        let has_ended = |&next: &u8| next.is_ascii() && state.category(next.into()) != Category::Letter;
        let is_word = is_word && !is_doubled(&text[lexer.span().end..]);
        let length = lexer.span().end;
        if !is_word || !text.as_bytes().get(length).is_none_or(has_ended) {
            return None;
        }
        let name = state.names.find(&text[1..length])?;
        (self.next.0, self.position) = (place.0 + length as u32, Position::SkippingBlanks);
        Some(Value::control(name).at(place))
    }

    /// The next token. An invalid character comes with [`Category::Invalid`], for the caller to report.
    #[inline(always)]
    pub fn token(&mut self, places: &Places, state: &mut State) -> Option<Token> {
        loop {
            if self.position == Position::BetweenLines {
                if self.ends_with_line || self.is_at_end(places) {
                    return None;
                }
                (self.position, self.line_end) = (Position::NewLine, state.line_end());
            }
            let blanks = self.bytes(places).iter().take_while(|&&byte| byte == b' ').count();
            let are_skipped = match state.category(' ') {
                Category::Space => self.position != Position::MidLine,
                category => category == Category::Ignored,
            };
            if are_skipped || blanks > 0 && self.is_line_end(&self.bytes(places)[blanks..]) {
                self.next.0 += blanks as u32;
                if let Some(token) = self.plain_token(places, state) {
                    return Some(token);
                }
            }
            let (place, text) = (self.next, self.rest(places));
            let (lexeme, character, length) =
                first_lexeme(text, state).or(self.ends_last_line.then_some((Lexeme::LineEnd, '\r', 0)))?;
            self.next.0 += length as u32;
            let is_line_end = lexeme == Lexeme::LineEnd;
            let position = std::mem::replace(&mut self.position, Position::MidLine);
            let character = if is_line_end { self.line_end } else { Some(character) };
            let value = character.and_then(|character| match state.category(character) {
                Category::Escape if is_line_end => Some(Value::control(state.names.intern(""))),
                Category::Escape if lexeme == Lexeme::ControlWord => Some(self.name(&text[1..], length - 1, state)),
                Category::Escape => Some(self.name(&text[length..], 0, state)),
                Category::Active => Some(Value::control(state.names.active(character))),
                Category::Space if position == Position::MidLine => {
                    self.position = Position::SkippingBlanks;
                    Some(Value::SPACE)
                }
                Category::Space | Category::Ignored => {
                    self.position = position;
                    None
                }
                category @ (Category::Comment | Category::EndOfLine) => {
                    if !is_line_end {
                        self.skip_line(places);
                    }
                    match position {
                        _ if category == Category::Comment => None,
                        Position::NewLine => Some(Value::control(state.paragraph_name)),
                        Position::MidLine => Some(Value::SPACE),
                        _ => None,
                    }
                }
                category => Some(Value::character(category, character)),
            });
            if is_line_end {
                self.position = Position::BetweenLines;
            }
            if let Some(value) = value {
                return Some(value.at(place));
            }
        }
    }

    fn is_line_end(&self, bytes: &[u8]) -> bool {
        bytes.first().map_or(self.ends_last_line, |byte| matches!(byte, b'\n' | b'\r'))
    }

    /// The control sequence whose name starts `text`. Its first `known` bytes are letters, and are already consumed.
    fn name(&mut self, text: &str, known: usize, state: &mut State) -> Value {
        let is_not_letter = |character| character < ' ' || state.category(character) != Category::Letter;
        let letters = known + text[known..].find(is_not_letter).unwrap_or(text.len() - known);
        if letters > 0 && !is_doubled(&text[letters..]) {
            self.next.0 += (letters - known) as u32;
            self.position = Position::SkippingBlanks;
            return Value::control(state.names.intern(&text[..letters]));
        }
        self.next.0 -= known as u32;
        self.unusual_name(text, state)
    }

    /// A control symbol, or a word in which `^^` may stand for a letter (§355).
    fn unusual_name(&mut self, mut text: &str, state: &mut State) -> Value {
        let unblanked = text.trim_start_matches(' ');
        if unblanked.is_empty() || self.is_line_end(unblanked.as_bytes()) {
            self.next.0 +=
                (text.len() - unblanked.len() + first_lexeme(unblanked, state).map_or(0, |end| end.2)) as u32;
            self.position = Position::BetweenLines;
            return Value::control(state.names.intern(&String::from_iter(self.line_end)));
        }
        let mut spelling = String::new();
        while let Some((lexeme, character, length)) = first_lexeme(text, state).filter(|next| next.0 != Lexeme::LineEnd)
        {
            let category = state.category(character);
            if category != Category::Letter && !spelling.is_empty() {
                break;
            }
            let length = if lexeme == Lexeme::ControlWord { 1 } else { length };
            (text, self.next.0) = (&text[length..], self.next.0 + length as u32);
            spelling.push(character);
            if matches!(category, Category::Letter | Category::Space) {
                self.position = Position::SkippingBlanks;
            }
            if category != Category::Letter {
                break;
            }
        }
        Value::control(state.names.intern(&spelling))
    }

    /// Moves past the end of the current line.
    fn skip_line(&mut self, places: &Places) {
        let rest = self.rest(places);
        let length = match memchr::memchr2(b'\n', b'\r', rest.as_bytes()) {
            Some(end) => end + if rest[end..].starts_with("\r\n") { 2 } else { 1 },
            None => rest.len(),
        };
        self.next.0 += length as u32;
        self.position = Position::BetweenLines;
    }
}
