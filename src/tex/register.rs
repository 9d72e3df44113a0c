//! Registers and code tables: where each value lives, and what it is before any assignment.

use std::{
    any::Any,
    hash::{Hash, Hasher},
    sync::Arc,
};

use super::{
    builtin::{CODES, REGISTER_DEFAULTS},
    quantity::Glue,
    token::{Category, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bank {
    Count,
    Dimen,
    Skip,
    Muskip,
    Toks,
    Catcode,
    Lccode,
    Uccode,
    Sfcode,
    Mathcode,
    Delcode,
}

impl Bank {
    /// The unit that values of this bank are printed with, if they are lengths.
    pub fn unit(self) -> Option<&'static str> {
        match self {
            Self::Dimen | Self::Skip => Some("pt"),
            Self::Muskip => Some("mu"),
            _ => None,
        }
    }

    /// Whether arithmetic may give this number (§1240).
    pub fn holds(self, number: i32) -> bool {
        number.unsigned_abs() <= if self.unit().is_some() { super::Scaled::MAX } else { i32::MAX } as u32
    }

    pub fn is_code_table(self) -> bool {
        !matches!(self, Self::Count | Self::Dimen | Self::Skip | Self::Muskip | Self::Toks)
    }
}

/// One register, packed so that a meaning stays small: the bank is kept apart from a 24-bit index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub bank: Bank,
    index: [u8; 3],
}

impl Hash for Slot {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.index() << 8 | self.bank as u32);
    }
}

/// Authors number their registers below this. The named ones follow, and then those of `\newcount` and its kin.
pub const NUMBERED: u32 = 1 << 15;
const BOXES: u32 = 1 << 23;
const FAMILIES: u32 = (1 << 23) - (1 << 10);

impl Slot {
    pub const fn new(bank: Bank, index: u32) -> Self {
        let [low, middle, high, _] = index.to_le_bytes();
        Self { bank, index: [low, middle, high] }
    }

    /// The register in row `row` of `grammar/registers.tsv`.
    pub const fn named(bank: Bank, row: u32) -> Self {
        Self::new(bank, NUMBERED + row)
    }

    pub fn allocated(bank: Bank, serial: u32) -> Self {
        Self::named(bank, REGISTER_DEFAULTS.len() as u32 + serial)
    }

    /// A box register. Unless it is void, it holds a [`Stored::Object`].
    pub fn of_box(number: u32) -> Self {
        Self::new(Bank::Count, BOXES + number)
    }

    /// One of the parameters that are lists, such as `\parshape`.
    pub const fn of_list(number: u32) -> Self {
        Self::new(Bank::Count, BOXES - (1 << 11) + number)
    }

    /// The font of a family of mathematics.
    pub fn of_family(number: u32) -> Self {
        Self::new(Bank::Count, FAMILIES + number)
    }

    pub fn index(self) -> u32 {
        let [low, middle, high] = self.index;
        u32::from_le_bytes([low, middle, high, 0])
    }

    pub fn initial(self) -> Stored {
        let character = char::from_u32(self.index()).unwrap_or_default();
        let cased = |cased: &mut dyn Iterator<Item = char>| match (cased.next(), cased.next()) {
            (Some(one), None) if character.is_alphabetic() => one as i32,
            _ => 0,
        };
        Stored::Number(Glue::fixed(match self.bank {
            Bank::Toks => return Stored::Tokens(Arc::default()),
            Bank::Catcode => initial_category(character) as i32,
            Bank::Lccode => cased(&mut character.to_lowercase()),
            Bank::Uccode => cased(&mut character.to_uppercase()),
            Bank::Sfcode | Bank::Mathcode | Bank::Delcode => initial_code(self.bank, character),
            _ => *self.index().checked_sub(NUMBERED).and_then(|row| REGISTER_DEFAULTS.get(row as usize)).unwrap_or(&0),
        }))
    }
}

#[derive(Clone, Debug)]
pub enum Stored {
    Number(Glue),
    Tokens(Arc<[Value]>),
    /// What only the document understands, such as a box.
    Object(Arc<dyn Any + Send + Sync>),
}

impl Stored {
    pub fn glue(&self) -> Glue {
        match self {
            Self::Number(glue) => *glue,
            _ => Glue::default(),
        }
    }
}

/// The categories of plain TeX and LaTeX. Characters beyond ASCII are never letters, so `\alphaβ` is two tokens.
pub fn initial_category(character: char) -> Category {
    match character {
        'a'..='z' | 'A'..='Z' => Category::Letter,
        '\\' => Category::Escape,
        '{' => Category::BeginGroup,
        '}' => Category::EndGroup,
        '$' => Category::MathShift,
        '&' => Category::Tab,
        '\r' => Category::EndOfLine,
        '#' => Category::Parameter,
        '^' => Category::Superscript,
        '_' => Category::Subscript,
        ' ' | '\t' | '\x0C' => Category::Space,
        '~' => Category::Active,
        '%' => Category::Comment,
        '\u{FEFF}' => Category::Ignored,
        '\0'..' ' | '\x7F' => Category::Invalid,
        _ => Category::Other,
    }
}

/// The space factor, math code or delimiter code that plain TeX gives a character.
fn initial_code(bank: Bank, character: char) -> i32 {
    let listed = CODES.iter().find(|row| (row.0, row.1) == (bank, character)).map(|row| row.2);
    listed.unwrap_or(match (bank, character) {
        (Bank::Sfcode, _) => 1000 - i32::from(character.is_uppercase()),
        (Bank::Mathcode, 'a'..='z' | 'A'..='Z') => 0x7100 + character as i32,
        (Bank::Mathcode, '0'..='9') => 0x7000 + character as i32,
        (Bank::Mathcode, _) => character as i32,
        _ => -1,
    })
}
