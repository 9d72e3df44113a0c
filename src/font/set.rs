//! The fonts of one job, and which of them a character comes from.

use super::{Font, FontError, GlyphId, Pt, TexFace, builtin, installed};
pub use crate::tex::{Family, Shape};
use crate::{
    document::tree::{FamilyChoice, FontChoice},
    tex::Typeface,
};

/// What selects a text face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextStyle {
    pub family: Family,
    pub bold: bool,
    pub shape: Shape,
    pub typeface: Typeface,
}

impl TextStyle {
    pub fn is_sloped(self) -> bool {
        matches!(self.shape, Shape::Italic | Shape::Slanted)
    }
}

/// The user's choice of fonts. What it leaves open is a document's choice, or else Computer Modern.
#[derive(Clone, Debug, Default)]
pub struct Fonts {
    math: Option<&'static Font>,
    /// Regular, sloped, bold and bold sloped.
    roman: Option<[&'static Font; 4]>,
    fallbacks: Vec<&'static Font>,
    /// A document's roman, sans and typewriter: the built-in typeface, and the installed faces that come before it.
    usual: [(Typeface, Option<[&'static Font; 4]>); 3],
}

/// The faces of an installed family: regular, sloped, bold and bold sloped.
fn installed_faces(name: &str) -> Result<[&'static Font; 4], FontError> {
    let face = |bold, sloped| installed::find(name, bold, sloped);
    Ok([face(false, false)?, face(false, true)?, face(true, false)?, face(true, true)?])
}

/// The font for a document's formulas, unless that is Computer Modern or cannot be had.
fn chosen_math(choice: &FontChoice) -> Option<&'static Font> {
    let name = choice.math.kinship?.math;
    if let Some(typeface) = Typeface::named(name) {
        return builtin::matching_math(typeface);
    }
    let path = choice.tree.as_ref().filter(|_| !name.is_empty())?.locate(name)?;
    installed::find(path.to_str()?, false, false).ok().filter(|font| font.has_math_table())
}

impl Fonts {
    /// These fonts, with a document's choice where the user has made none. `substituted` is told of each family that
    /// cannot be had, and of the font that stands in for it.
    pub fn for_document(&self, choice: &FontChoice, mut substituted: impl FnMut(&FamilyChoice, &Font)) -> Self {
        let mut fonts = self.clone();
        for family in [Family::Roman, Family::Sans, Family::Mono] {
            let (wanted, typeface) = (&choice.families[family as usize], choice.typeface(family));
            let names = wanted.kinship.map(|kinship| kinship.installed);
            // With a tree, each of its fonts is looked for by itself.
            let is_settled = names == Some("") || wanted.name.is_empty() || !choice.named.is_empty();
            let names = names.filter(|_| !is_settled).into_iter().flat_map(|names| names.split(','));
            let faces = names.filter_map(|name| installed_faces(name).ok()).next();
            fonts.usual[family as usize] = (typeface, faces);
            if !is_settled && faces.is_none() {
                substituted(wanted, fonts.text(TextStyle { family, ..TextStyle::default() }, Pt(10.0)));
            }
        }
        if fonts.math.is_none() && !choice.math.name.is_empty() {
            fonts.math = chosen_math(choice);
            if fonts.math.is_none() && choice.math.kinship.is_none_or(|kinship| !kinship.math.is_empty()) {
                fonts.math = choice.math.kinship.and_then(|kinship| builtin::matching_math(kinship.typeface));
                substituted(&choice.math, fonts.math());
            }
        }
        fonts
    }

    /// Whether the user's text font takes the place of a document's for this family.
    pub fn overrides(&self, family: Family) -> bool {
        family == Family::Roman && self.roman.is_some()
    }

    /// The font of the TeX tree that the document's own text has for a style, if no built-in typeface is that design.
    pub fn foreign_face(&self, choice: &FontChoice, style: TextStyle) -> Option<&'static TexFace> {
        let role = Some((style.family, style.bold, style.shape)).filter(|_| !self.overrides(style.family));
        let named = choice.named.iter().find(|named| !named.is_built_in && role.is_some() && named.role == role)?;
        TexFace::of(named, choice.tree.as_ref()?)
    }

    pub fn has_modern_math(&self) -> bool {
        self.math.is_none()
    }

    /// The typeface of a style, or the one that stands in for it.
    pub fn typeface(&self, style: TextStyle) -> Typeface {
        match (style.typeface, self.usual[style.family as usize].0) {
            (Typeface::Usual, Typeface::Usual) => Typeface::Modern,
            (Typeface::Usual, own) | (own, _) => own,
        }
    }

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
        self.roman = Some(installed_faces(name)?);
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
        let usual = self.usual[style.family as usize].1.filter(|_| style.typeface == Typeface::Usual);
        match self.roman.filter(|_| style.family == Family::Roman).or(usual) {
            Some(faces) => faces[usize::from(style.bold) * 2 + usize::from(style.is_sloped())],
            None => builtin::text(TextStyle { typeface: self.typeface(style), ..style }, size),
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
