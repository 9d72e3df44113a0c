//! The fonts that a document asks for.

use std::path::PathBuf;

use super::{Family, Origin, Shape, Typeface};
use crate::{document::tex_tree::TexTree, tex::Kinship};

#[derive(Clone, Debug, Default)]
pub struct FontChoice {
    /// For the roman, the sans and the typewriter.
    pub families: [FamilyChoice; 3],
    pub math: FamilyChoice,
    /// The fonts of the TeX tree that its text is in.
    pub named: Vec<NamedFont>,
    pub tree: Option<TexTree>,
    /// What `\mag` has multiplied all sizes by, less 1.
    pub enlargement: f32,
}

#[derive(Clone, Debug, Default)]
pub struct FamilyChoice {
    /// LaTeX's. Empty for Computer Modern.
    pub name: String,
    /// `None` if nothing is known of it.
    pub kinship: Option<Kinship>,
    pub origin: Origin,
}

/// A font that TeX knows by its metric file.
#[derive(Clone, Debug)]
pub struct NamedFont {
    pub name: String,
    pub metric_file: PathBuf,
    /// LaTeX's name for it, or empty.
    pub encoding: String,
    /// The width, stretch and shrink of a space, and what is added after a sentence, as shares of the size.
    pub spacing: [f32; 4],
    pub hyphenates: bool,
    /// Its look, if it is of the family that the document has for that look.
    pub role: Option<(Family, bool, Shape)>,
    /// Whether one of the built-in typefaces is the same design.
    pub is_built_in: bool,
    /// Where it is first used.
    pub origin: Origin,
}

impl FontChoice {
    /// The font of a [`super::Style`].
    pub fn named(&self, number: u16) -> Option<&NamedFont> {
        self.named.get(usize::from(number).checked_sub(1)?)
    }

    /// The built-in typeface that is used for a family, or stands in for it.
    pub fn typeface(&self, family: Family) -> Typeface {
        self.families[family as usize].kinship.map_or(Typeface::Modern, |kinship| kinship.typeface)
    }
}
