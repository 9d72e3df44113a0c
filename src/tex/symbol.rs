//! Symbols: the commands and characters that stand for one token of mathematics.

include!(concat!(env!("OUT_DIR"), "/symbols.rs"));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId(pub u16);

/// TeX's class of a symbol, refined where MathML or grouping tells more apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// A letter that is italic unless an alphabet is chosen.
    Letter,
    /// A letter that is upright unless an alphabet is chosen.
    Upright,
    Ord,
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
    /// A large operator that takes limits in display style.
    Op,
    /// A large operator that takes scripts.
    Integral,
    /// A name like `sin`.
    Function,
    /// A name like `max`, which takes limits and is then an operator.
    Extremum,
    /// A name like `lim`, which takes limits and is always an operator.
    Limit,
}

/// Holds no pointer, so that the table needs no relocation at start-up.
#[derive(Debug)]
pub struct Symbol {
    start: u32,
    length: u8,
    pub first: char,
    pub sort: Sort,
    pub is_delimiter: bool,
    /// Whether it may stand in text too.
    pub is_text: bool,
}

impl Symbol {
    pub fn text(&self) -> &'static str {
        &TEXT[self.start as usize..][..self.length.into()]
    }

    pub fn is_one_character(&self) -> bool {
        self.first.len_utf8() == usize::from(self.length)
    }
}

impl SymbolId {
    pub const COUNT: usize = SYMBOLS.len();

    pub fn get(self) -> &'static Symbol {
        &SYMBOLS[usize::from(self.0)]
    }

    /// The `\mathchar` that plain TeX has for it or, without one, its class alone.
    pub fn math_code(self) -> u16 {
        let class = match self.get().sort {
            Sort::Letter | Sort::Upright | Sort::Ord | Sort::Inner => 0,
            Sort::Op | Sort::Integral | Sort::Function | Sort::Extremum | Sort::Limit => 1,
            Sort::Bin => 2,
            Sort::Rel => 3,
            Sort::Open => 4,
            Sort::Close => 5,
            Sort::Punct => 6,
        };
        class << 12 | super::encoding::family_slot(self.get().first).unwrap_or(0)
    }

    /// The first symbol that prints a text.
    pub fn printing(text: &str) -> Option<Self> {
        (0..Self::COUNT as u16).map(Self).find(|id| id.get().text() == text)
    }

    /// The symbol that a character stands for when it is typed in a formula.
    pub fn typed(character: char) -> Option<Self> {
        let other = || Some(TYPED[TYPED.binary_search_by_key(&character, |entry| entry.0).ok()?].1);
        ASCII.get(character as usize).copied().unwrap_or_else(other).map(Self)
    }
}
