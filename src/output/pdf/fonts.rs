//! The fonts of a PDF, each cut down to the glyphs that its pages show.

use std::{collections::BTreeMap, hash::Hasher};

use arrayvec::ArrayString;
use printpdf::{FontId, ParsedFont, PdfFont};
use subsetter::GlyphRemapper;

use crate::{
    FontError,
    font::{Font, Glyph},
};

#[derive(Default)]
pub struct EmbeddedFonts(Vec<Embedded>);

pub struct Embedded {
    font: &'static Font,
    pub id: FontId,
    glyphs: GlyphRemapper,
    /// The text of each glyph of the subset, for the font's ToUnicode map.
    texts: Vec<ArrayString<12>>,
}

impl EmbeddedFonts {
    pub fn of(&mut self, font: &'static Font) -> &mut Embedded {
        let index = self.0.iter().position(|known| known.font == font).unwrap_or_else(|| {
            let id = FontId(format!("F{}", self.0.len() + 1));
            self.0.push(Embedded { font, id, glyphs: GlyphRemapper::new(), texts: Vec::new() });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    pub fn subset(self) -> Result<BTreeMap<FontId, PdfFont>, FontError> {
        self.0.into_iter().map(|font| Ok((font.id.clone(), PdfFont::new(font.subset()?)))).collect()
    }
}

impl Embedded {
    /// A glyph's number in the subset, and the text that the font gives it: that of its first use, or else `instead`.
    pub fn code(&mut self, glyph: &Glyph, instead: ArrayString<12>) -> (u16, &str) {
        let code = self.glyphs.remap(glyph.id);
        self.texts.resize(self.texts.len().max(usize::from(code) + 1), ArrayString::new());
        let text = &mut self.texts[usize::from(code)];
        if text.is_empty() {
            *text = if glyph.text.is_empty() { instead } else { glyph.text };
        }
        (code, text)
    }

    fn subset(&self) -> Result<ParsedFont, FontError> {
        let name = self.font.postscript_name();
        let damaged = |reason: String| FontError::Damaged(name.clone().into(), reason);
        let (data, index) = self.font.file();
        let program = subsetter::subset(data, index, &self.glyphs).map_err(|error| damaged(error.to_string()))?;
        let parsed = ParsedFont::from_bytes(&program, 0, &mut Vec::new());
        let parsed = parsed.ok_or_else(|| damaged("its metrics cannot be read".into()))?;
        // Six capitals tell one subset of a font from another (ISO 32000, section 9.6.4).
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(&program);
        let tag: String = hasher.finish().to_be_bytes()[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        Ok(ParsedFont { font_name: Some(format!("{tag}+{name}")), ..parsed })
    }
}
