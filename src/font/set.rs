//! The fonts of one job, and which of them a character comes from.

use super::{Font, FontError, GlyphId, Pt, builtin, installed};
pub use crate::tex::{Family, Shape};

/// What selects a text face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextStyle {
    pub family: Family,
    pub bold: bool,
    pub shape: Shape,
}

impl TextStyle {
    pub fn is_sloped(self) -> bool {
        matches!(self.shape, Shape::Italic | Shape::Slanted)
    }
}

/// The user's choice of fonts. What it leaves open is built in.
#[derive(Clone, Debug, Default)]
pub struct Fonts {
    math: Option<&'static Font>,
    /// Regular, sloped, bold and bold sloped.
    roman: Option<[&'static Font; 4]>,
    fallbacks: Vec<&'static Font>,
}

impl Fonts {
    /// `name` is a file or an installed family, here and in the other setters.
    pub fn set_math(&mut self, name: &str) -> Result<(), FontError> {
        let font = installed::find(name, false, false)?;
        if !font.has_math_table() {
            return Err(FontError::NoMathTable { name: name.into() });
        }
        self.math = Some(font);
        Ok(())
    }

    /// Replaces the roman text family.
    pub fn set_text(&mut self, name: &str) -> Result<(), FontError> {
        let face = |bold, sloped| installed::find(name, bold, sloped);
        self.roman = Some([face(false, false)?, face(false, true)?, face(true, false)?, face(true, true)?]);
        Ok(())
    }

    /// Adds a font for the characters that the math and text fonts lack.
    pub fn add_fallback(&mut self, name: &str) -> Result<(), FontError> {
        self.fallbacks.push(installed::find(name, false, false)?);
        Ok(())
    }

    pub fn math(&self) -> &'static Font {
        self.math.unwrap_or_else(|| builtin::math(false))
    }

    /// The text face of a style. `size` chooses among its designs.
    pub fn text(&self, style: TextStyle, size: Pt) -> &'static Font {
        match self.roman {
            Some(faces) if style.family == Family::Roman => {
                faces[usize::from(style.bold) * 2 + usize::from(style.is_sloped())]
            }
            _ => builtin::text(style, size),
        }
    }

    /// The glyph of a character in a formula, from the first math font that has it.
    pub fn math_glyph(&self, character: char, bold: bool) -> Option<(&'static Font, GlyphId)> {
        let from = |font: &'static Font| Some((font, font.glyph(character)?));
        let emboldened = bold.then(|| from(builtin::math(true))).flatten();
        emboldened.or_else(|| from(self.math())).or_else(|| from(builtin::math(false)))
    }

    /// The glyph that a variation selector asks for, from the first math font that has one.
    pub fn selected_glyph(&self, character: char, selector: char) -> Option<(&'static Font, GlyphId)> {
        let from = |font: &'static Font| Some((font, font.selected_glyph(character, selector)?));
        // The first selector asks for the form that most fonts have by default.
        from(self.math()).or_else(|| from(builtin::math(false)).filter(|_| selector != '\u{FE00}'))
    }

    /// The font that a character of running text comes from.
    pub(super) fn font_of(&self, character: char, style: TextStyle, size: Pt) -> Option<&'static Font> {
        let having = |font: &'static Font| font.glyph(character).map(|_| font);
        let is_letter = !matches!(character, '\u{2100}'..='\u{2BFF}' | '\u{1D400}'..='\u{1D7FF}');
        // Latin Modern has only the Greek capitals of mathematics; a word must not mix them with another design.
        let is_greek = matches!(character, '\u{370}'..='\u{3FF}') && self.roman.is_none();
        (having(self.text(style, size)).filter(|_| !is_greek))
            .or_else(|| self.fallbacks.iter().find_map(|font| having(font)))
            .or_else(|| is_letter.then(|| having(builtin::greek_and_cyrillic(style))).flatten())
            .or_else(|| self.math_glyph(character, style.bold).map(|(font, _)| font).filter(|_| !joins(character)))
            .or_else(|| having(builtin::greek_and_cyrillic(TextStyle::default())))
            .or_else(|| installed::covering(character))
    }
}

/// Whether a character is of the Arabic script, which only a text font can join.
fn joins(character: char) -> bool {
    matches!(character, '\u{600}'..='\u{8FF}' | '\u{FB50}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}')
}
