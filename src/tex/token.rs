//! Tokens, packed into 32 bits: a category and a character, or a flag and a name.

use super::{names::Name, places::Place};

/// TeX's category codes, and two more that only occur inside a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Escape,
    BeginGroup,
    EndGroup,
    MathShift,
    Tab,
    EndOfLine,
    Parameter,
    Superscript,
    Subscript,
    Ignored,
    Space,
    Letter,
    Other,
    Active,
    Comment,
    Invalid,
    /// `#1`, with the argument's index in place of a character.
    Argument,
    /// Starts the pattern of a macro whose first argument is optional. Its default follows.
    Optional,
}

impl Category {
    pub fn from_code(code: u32) -> Option<Self> {
        use Category::*;
        const ALL: [Category; 18] = [
            Escape,
            BeginGroup,
            EndGroup,
            MathShift,
            Tab,
            EndOfLine,
            Parameter,
            Superscript,
            Subscript,
            Ignored,
            Space,
            Letter,
            Other,
            Active,
            Comment,
            Invalid,
            Argument,
            Optional,
        ];
        ALL.get(code as usize).copied()
    }
}

/// A token without its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(pub u32);

const CONTROL: u32 = 1 << 31;
/// Set by `\noexpand`, for one reading.
const FROZEN: u32 = 1 << 30;
const CATEGORY_SHIFT: u32 = 21;

impl Value {
    pub const BEGIN_GROUP: Self = Self::character(Category::BeginGroup, '{');
    pub const END_GROUP: Self = Self::character(Category::EndGroup, '}');
    pub const SPACE: Self = Self::character(Category::Space, ' ');
    pub const OPTIONAL: Self = Self::character(Category::Optional, '[');

    pub const fn character(category: Category, character: char) -> Self {
        Self((category as u32) << CATEGORY_SHIFT | character as u32)
    }

    pub const fn other(character: char) -> Self {
        Self::character(Category::Other, character)
    }

    /// A character as `\string` and `\the` produce it.
    pub const fn printed(character: char) -> Self {
        if character == ' ' { Self::SPACE } else { Self::other(character) }
    }

    pub const fn argument(index: usize) -> Self {
        Self((Category::Argument as u32) << CATEGORY_SHIFT | index as u32)
    }

    /// A control sequence or an active character.
    pub const fn control(name: Name) -> Self {
        Self(CONTROL | name.0)
    }

    pub fn name(self) -> Option<Name> {
        (self.0 & CONTROL != 0).then_some(Name(self.0 & !(CONTROL | FROZEN)))
    }

    pub fn category(self) -> Option<Category> {
        Category::from_code(self.0 >> CATEGORY_SHIFT)
    }

    pub fn is(self, category: Category) -> bool {
        self.0 >> CATEGORY_SHIFT == category as u32
    }

    pub fn char(self) -> Option<char> {
        char::from_u32(self.0 & (CONTROL | ((1 << CATEGORY_SHIFT) - 1)))
    }

    pub fn argument_index(self) -> Option<usize> {
        self.is(Category::Argument).then_some(self.0 as usize & 0xF)
    }

    pub fn frozen(self) -> Self {
        if self.0 & CONTROL == 0 { self } else { Self(self.0 | FROZEN) }
    }

    pub fn is_frozen(self) -> bool {
        self.0 & FROZEN != 0
    }

    pub fn thawed(self) -> Self {
        Self(self.0 & !FROZEN)
    }

    pub fn is_brace(self) -> bool {
        self.is(Category::BeginGroup) || self.is(Category::EndGroup)
    }

    /// +1 for an explicit `{`, −1 for an explicit `}`.
    pub fn nesting(self) -> i32 {
        i32::from(self.is(Category::BeginGroup)) - i32::from(self.is(Category::EndGroup))
    }

    pub fn at(self, place: Place) -> Token {
        Token { value: self, place }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub value: Value,
    pub place: Place,
}
