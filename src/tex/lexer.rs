//! Characters become tokens (§341 onwards). logos finds lexemes that hold under the usual category codes, and the
//! current codes are applied on top, one token at a time, because the next token may change them.

use logos::Logos;

use super::{
    names::Name,
    places::{FileId, Place, Places},
    register::Slot,
    state::State,
    token::{Category, Token, Value},
};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
enum Lexeme {
    #[regex(r"\\[a-zA-Z]+")]
    ControlWord,
    #[regex(r"\r\n?|\n")]
    LineEnd,
    #[regex(r"\^\^[0-9a-f][0-9a-f]")]
    HexCode,
    #[regex(r"\^\^[?-_]")]
    CaretCode,
    #[regex(r"[^\r\n]")]
    Character,
}

/// TeX's three states, which decide what blanks and line ends mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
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
}

/// The first lexeme of `text`, the character that it starts with or stands for, and its length.
#[inline(always)]
fn first_lexeme(text: &str, state: &State) -> Option<(Lexeme, char, usize)> {
    let mut lexer = Lexeme::lexer(text);
    let lexeme = lexer.next()?.unwrap_or(Lexeme::Character);
    let (first, length) = (text.chars().next()?, lexer.span().end);
    Some(match lexeme {
        Lexeme::LineEnd => (lexeme, '\r', length),
        Lexeme::ControlWord if state.has_usual_letters && state.category('\\') == Category::Escape => {
            (lexeme, first, length)
        }
        Lexeme::HexCode if state.category('^') == Category::Superscript => {
            (lexeme, char::from(u8::from_str_radix(&text[2..4], 16).ok()?), length)
        }
        Lexeme::CaretCode if state.category('^') == Category::Superscript => {
            (lexeme, char::from(text.as_bytes()[2] ^ 0x40), length)
        }
        _ => (Lexeme::Character, first, first.len_utf8()),
    })
}

impl Lexer {
    pub fn new(start: Place, places: &Places) -> Self {
        Self { next: start, file: places.file_of(start), position: Position::NewLine, ends_with_line: false }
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
        let bytes = self.bytes(places);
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
        let rest = self.rest(places);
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
            Space if self.position != Position::MidLine => return None,
            _ if byte == b'^' && after.first() == Some(&b'^') => return None,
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
            if self.position != Position::MidLine && state.category(' ') == Category::Space {
                self.next.0 += self.bytes(places).iter().take_while(|&&byte| byte == b' ').count() as u32;
                if let Some(token) = self.plain_token(places, state) {
                    return Some(token);
                }
            }
            let (place, text) = (self.next, self.rest(places));
            let (lexeme, character, length) = first_lexeme(text, state)?;
            self.next.0 += length as u32;
            let position = std::mem::replace(&mut self.position, Position::MidLine);
            let value = match state.category(character) {
                Category::Escape if lexeme == Lexeme::ControlWord => self.name(&text[1..], length - 1, state),
                Category::Escape => self.name(&text[length..], 0, state),
                Category::Active => Value::control(state.names.active(character)),
                Category::Space if position == Position::MidLine => {
                    self.position = Position::SkippingBlanks;
                    Value::SPACE
                }
                Category::Space | Category::Ignored => {
                    self.position = position;
                    continue;
                }
                Category::Comment => {
                    self.skip_line(places);
                    continue;
                }
                Category::EndOfLine => {
                    self.next = place;
                    self.skip_line(places);
                    match position {
                        _ if state.number(const { Slot::built_in("endlinechar") }) < 0 => continue,
                        Position::NewLine => Value::control(const { Name::built_in("par") }),
                        Position::MidLine => Value::SPACE,
                        Position::SkippingBlanks => continue,
                    }
                }
                category => Value::character(category, character),
            };
            if lexeme == Lexeme::LineEnd {
                self.position = Position::NewLine;
            }
            return Some(value.at(place));
        }
    }

    /// The control sequence whose name starts `text`. Its first `known` bytes are letters, and are already consumed.
    fn name(&mut self, text: &str, known: usize, state: &mut State) -> Value {
        let is_not_letter = |character| state.category(character) != Category::Letter;
        let letters = known + text[known..].find(is_not_letter).unwrap_or(text.len() - known);
        if letters > 0 {
            self.next.0 += (letters - known) as u32;
            self.position = Position::SkippingBlanks;
            return Value::control(state.names.intern(&text[..letters]));
        }
        // A backslash at the end of a line, or of the input, is a control space.
        let (lexeme, symbol, length) = first_lexeme(text, state).unwrap_or((Lexeme::LineEnd, '\r', 0));
        self.next.0 += if lexeme == Lexeme::ControlWord { 1 } else { length as u32 };
        if lexeme == Lexeme::LineEnd {
            self.position = Position::NewLine;
        } else if state.category(symbol) == Category::Space {
            self.position = Position::SkippingBlanks;
        }
        let symbol = if matches!(symbol, '\r' | '\t') { ' ' } else { symbol };
        Value::control(state.names.intern(symbol.encode_utf8(&mut [0; 4])))
    }

    /// Moves past the end of the current line.
    fn skip_line(&mut self, places: &Places) {
        let rest = self.rest(places);
        let length = match memchr::memchr2(b'\n', b'\r', rest.as_bytes()).filter(|_| !self.ends_with_line) {
            Some(end) => end + if rest[end..].starts_with("\r\n") { 2 } else { 1 },
            None => rest.len(),
        };
        self.next.0 += length as u32;
        self.position = Position::NewLine;
    }
}
