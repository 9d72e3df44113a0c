//! Font and colour. They are scoped by groups, as in TeX, and each character carries those that it was read in.

use super::Typeface;
use crate::mathml::{color::Color, variant::Variant};

/// The alphabet that letters in a formula come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Alphabet {
    #[default]
    Default,
    /// Math italic for capital Greek too.
    MathItalic,
    Roman,
    Bold,
    Italic,
    BoldItalic,
    Sans,
    SansItalic,
    Mono,
    Calligraphic,
    Script,
    Fraktur,
    Blackboard,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Family {
    #[default]
    Roman,
    Sans,
    Mono,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    #[default]
    Upright,
    Italic,
    Slanted,
    SmallCaps,
}

/// What `\MakeUppercase` and `\MakeLowercase` do to text. Being part of the font, it leaves labels and formulas alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    Typed,
    Upper,
    Lower,
}

/// Two settings that seldom change. They share a byte, so that a look stays two words long.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rarities(u8);

impl Rarities {
    const GREEK: u8 = 0x80;

    /// Whether the alphabet applies to small Greek letters too, as in unicode-math.
    pub fn styles_greek(self) -> bool {
        self.0 & Self::GREEK != 0
    }

    /// What `\fontfamily` has chosen.
    pub fn typeface(self) -> Typeface {
        Typeface::ALL[usize::from(self.0 & !Self::GREEK)]
    }

    pub fn set_typeface(&mut self, typeface: Typeface) {
        self.0 = self.0 & Self::GREEK | typeface as u8;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C, align(8))] // So `font` is one load, and a copy is one move.
pub struct Look {
    pub alphabet: Alphabet,
    /// The alphabet that letters in text come from, in a font of symbols.
    pub letters: Alphabet,
    pub case: Case,
    pub bold_math: bool,
    pub rarities: Rarities,
    pub family: Family,
    pub bold: bool,
    pub shape: Shape,
    /// In thousandths of the base size.
    pub size: u16,
    pub color: Option<Color>,
    /// The font that was selected by name. `None` once another switch has changed the look.
    pub font: Option<super::font::FontId>,
}

impl Look {
    pub const NORMAL_SIZE: u16 = 1000;

    /// As `==`, which takes a branch for each field.
    #[inline(always)]
    pub fn is_same(&self, other: &Self) -> bool {
        let font = |&Self { alphabet, letters, case, bold_math, rarities, family, bold, shape, .. }| {
            let [alphabet, letters, case, family] = [alphabet as u8, letters as u8, case as u8, family as u8];
            u64::from_ne_bytes([
                alphabet,
                letters,
                case,
                bold_math.into(),
                rarities.0,
                family,
                bold.into(),
                shape as u8,
            ])
        };
        font(self) == font(other) && (self.size, self.color, self.font) == (other.size, other.color, other.font)
    }

    /// A character of text, as this font shows it.
    #[inline]
    pub fn letter(&self, character: char) -> char {
        let character = match self.case {
            Case::Upper if character.to_uppercase().len() == 1 => character.to_uppercase().next().unwrap_or(character),
            Case::Lower => character.to_lowercase().next().unwrap_or(character),
            _ => character,
        };
        let variant = match self.letters {
            Alphabet::Blackboard => Variant::DoubleStruck,
            Alphabet::Fraktur => Variant::Fraktur,
            Alphabet::Script | Alphabet::Calligraphic => Variant::Script,
            _ => return character,
        };
        variant.style(character).unwrap_or(character)
    }

    /// Whether [`Self::letter`] changes none.
    pub fn keeps_letters(&self) -> bool {
        use Alphabet::*;
        self.case == Case::Typed && !matches!(self.letters, Blackboard | Fraktur | Script | Calligraphic)
    }
}

impl Default for Look {
    fn default() -> Self {
        Self {
            alphabet: Alphabet::Default,
            letters: Alphabet::Default,
            case: Case::Typed,
            bold_math: false,
            rarities: Rarities::default(),
            family: Family::Roman,
            bold: false,
            shape: Shape::Upright,
            size: Self::NORMAL_SIZE,
            color: None,
            font: None,
        }
    }
}

/// One change to a [`Look`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Alphabet(Alphabet),
    BoldMath(bool),
    Greek,
    Family(Family),
    Bold(bool),
    Shape(Shape),
    Case(Case),
    Emphasis,
    /// `\bf` and its kin: an alphabet in a formula, and in text the font that matches it.
    Old(Alphabet),
    Size(u16),
}

impl Switch {
    pub fn apply(self, look: &mut Look, in_math: bool) {
        if !in_math && !matches!(self, Self::Alphabet(_) | Self::BoldMath(_) | Self::Greek | Self::Case(_)) {
            look.font = None;
        }
        match self {
            Self::Old(alphabet) if in_math => look.alphabet = alphabet,
            Self::Old(alphabet) => {
                look.family = match alphabet {
                    Alphabet::Sans => Family::Sans,
                    Alphabet::Mono => Family::Mono,
                    _ => Family::Roman,
                };
                look.rarities.set_typeface(Typeface::Usual);
                (look.bold, look.letters) = (alphabet == Alphabet::Bold, alphabet);
                look.shape = if alphabet == Alphabet::Italic { Shape::Italic } else { Shape::Upright };
            }
            Self::Alphabet(alphabet) => look.alphabet = alphabet,
            Self::BoldMath(bold) => look.bold_math = bold,
            Self::Greek => look.rarities.0 |= Rarities::GREEK,
            Self::Family(family) => {
                look.family = family;
                look.rarities.set_typeface(Typeface::Usual);
            }
            Self::Case(case) => look.case = case,
            Self::Bold(bold) => look.bold = bold,
            Self::Shape(shape) => look.shape = shape,
            Self::Emphasis if matches!(look.shape, Shape::Italic | Shape::Slanted) => look.shape = Shape::Upright,
            Self::Emphasis => look.shape = Shape::Italic,
            Self::Size(size) => look.size = size,
        }
    }
}
