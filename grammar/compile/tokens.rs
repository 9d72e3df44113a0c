//! Macro files become packed tokens, in the form that `src/tex/token.rs` describes.
//!
//! These files are read with fixed rules: `@` is a letter, `~` is active, a line end stands for nothing, and `^^`
//! only counts in a control symbol such as `\^^M`.

use std::collections::HashMap;

pub const CONTROL: u32 = 1 << 31;
const CATEGORY_SHIFT: u32 = 21;
const ACTIVE_PREFIX: char = '\u{FFFF}';

pub const BEGIN_GROUP: u32 = character(1, '{');
pub const END_GROUP: u32 = character(2, '}');
pub const PARAMETER: u32 = character(6, '#');
pub const SPACE: u32 = character(10, ' ');
pub const OPTIONAL: u32 = character(17, '[');

const fn character(category: u32, character: char) -> u32 {
    category << CATEGORY_SHIFT | character as u32
}

pub const fn other(symbol: char) -> u32 {
    character(12, symbol)
}

pub const fn argument(index: u32) -> u32 {
    16 << CATEGORY_SHIFT | index
}

pub fn char_of(token: u32) -> Option<char> {
    char::from_u32(token & ((1 << CATEGORY_SHIFT) - 1)).filter(|_| token & CONTROL == 0)
}

/// Every built-in name. The active ASCII characters come first, then the one-character ASCII names.
pub struct Names {
    pub spellings: Vec<String>,
    index: HashMap<String, usize>,
}

impl Names {
    pub fn new() -> Self {
        let mut names = Self { spellings: Vec::new(), index: HashMap::new() };
        let actives = ('\0'..='\x7F').map(|character| format!("{ACTIVE_PREFIX}{character}"));
        for spelling in actives.chain(('\0'..='\x7F').map(String::from)) {
            names.intern(&spelling);
        }
        names
    }

    pub fn intern(&mut self, spelling: &str) -> usize {
        *self.index.entry(spelling.to_owned()).or_insert_with(|| {
            self.spellings.push(spelling.to_owned());
            self.spellings.len() - 1
        })
    }

    pub fn token(&mut self, spelling: &str) -> u32 {
        CONTROL | self.intern(spelling) as u32
    }

    pub fn spelling(&self, token: u32) -> Option<&str> {
        (token & CONTROL != 0).then(|| self.spellings[(token & !CONTROL) as usize].as_str())
    }

    pub fn tokenize(&mut self, text: &str) -> Vec<u32> {
        let is_letter = |character: &char| character.is_ascii_alphabetic() || *character == '@';
        let mut tokens = Vec::new();
        for line in text.lines() {
            let mut characters = line.trim_start().chars().peekable();
            let mut skips_blanks = true;
            while let Some(next) = characters.next() {
                let after_blank = std::mem::replace(&mut skips_blanks, next == ' ');
                tokens.push(match next {
                    '%' => break,
                    ' ' if after_blank => continue,
                    '\\' => {
                        let mut name: String = std::iter::from_fn(|| characters.next_if(is_letter)).collect();
                        skips_blanks = !name.is_empty();
                        if name.is_empty() {
                            name.push(characters.next().unwrap_or(' '));
                            if name == "^" && characters.next_if_eq(&'^').is_some() {
                                name =
                                    characters.next().map(|code| char::from(code as u8 ^ 0x40)).into_iter().collect();
                            }
                        }
                        self.token(&name)
                    }
                    '~' => CONTROL | '~' as u32,
                    _ if is_letter(&next) => character(11, next),
                    _ => {
                        let special = [('{', 1), ('}', 2), ('$', 3), ('&', 4), ('#', 6), ('^', 7), ('_', 8), (' ', 10)];
                        character(special.iter().find(|entry| entry.0 == next).map_or(12, |entry| entry.1), next)
                    }
                });
            }
        }
        tokens
    }
}
