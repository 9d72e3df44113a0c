//! Characters become tokens (§341 onwards). logos finds lexemes that hold under the usual category codes, and the
//! current codes are applied on top, one token at a time, because the next token may change them.

use logos::Logos;

use super::{
    names::Name,
    places::{Place, Places},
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
    position: Position,
    /// Set by `\endinput`.
    pub ends_with_line: bool,
}

/// The first lexeme of `text`, the character that it starts with or stands for, and its length.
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
    pub fn new(start: Place) -> Self {
        Self { next: start, position: Position::NewLine, ends_with_line: false }
    }

    /// Moves past text that the caller has read by itself.
    pub fn skip(&mut self, bytes: usize) {
        self.next.0 += bytes as u32;
        self.position = Position::MidLine;
    }

    /// Hands over the letters and other characters that come next, and skips the spaces among them.
    #[inline]
    pub fn plain_characters(&mut self, places: &Places, state: &State, mut take: impl FnMut(char, Place)) {
        for &byte in places.bytes(self.next).iter().take_while(|byte| (b' '..=b'~').contains(byte)) {
            match state.category(byte.into()) {
                Category::Letter | Category::Other => take(byte.into(), self.next),
                Category::Space if self.position == Position::NewLine => break,
                Category::Space => {}
                _ => break,
            }
            (self.next.0, self.position) = (self.next.0 + 1, Position::MidLine);
        }
    }

    /// The next token. An invalid character comes with [`Category::Invalid`], for the caller to report.
    #[inline]
    pub fn token(&mut self, places: &Places, state: &mut State) -> Option<Token> {
        // Most characters are a token by themselves, and need no search for a lexeme.
        for pair in places.bytes(self.next).windows(2) {
            let (place, character) = (self.next, char::from(pair[0]));
            if !(' '..='~').contains(&character) || pair == b"^^" {
                break;
            }
            let (value, position) = match state.category(character) {
                Category::Space if self.position != Position::MidLine => {
                    self.next.0 += 1;
                    continue;
                }
                Category::Space => (Value::SPACE, Position::SkippingBlanks),
                Category::Escape | Category::EndOfLine | Category::Ignored | Category::Active | Category::Comment => {
                    break;
                }
                category => (Value::character(category, character), Position::MidLine),
            };
            (self.next.0, self.position) = (place.0 + 1, position);
            return Some(value.at(place));
        }
        self.token_of_lexeme(places, state)
    }

    fn token_of_lexeme(&mut self, places: &Places, state: &mut State) -> Option<Token> {
        loop {
            let (place, text) = (self.next, places.rest(self.next));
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
                        _ if state.parameter("endlinechar") < 0 => continue,
                        Position::NewLine => Value::control(Name::built_in("par")),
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
        let rest = places.rest(self.next);
        let length = match memchr::memchr2(b'\n', b'\r', rest.as_bytes()).filter(|_| !self.ends_with_line) {
            Some(end) => end + if rest[end..].starts_with("\r\n") { 2 } else { 1 },
            None => rest.len(),
        };
        self.next.0 += length as u32;
        self.position = Position::NewLine;
    }
}
