//! The fonts of a PDF, each cut down to the glyphs that its pages show.

use std::{collections::BTreeMap, hash::Hasher};

use arrayvec::ArrayString;
use printpdf::{Codepoint, FontId, Op, ParsedFont, PdfFont, PdfFontHandle, Pt, TextItem};
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use rustc_hash::FxHashMap;
use subsetter::GlyphRemapper;

use crate::{
    FontError,
    font::{Em, Font, Glyph, GlyphId},
};

/// Below this many fonts, starting threads to subset them costs more than it saves.
const MANY_FONTS: usize = 3;

#[derive(Default)]
pub struct EmbeddedFonts(Vec<Embedded>);

pub struct Embedded {
    font: &'static Font,
    pub id: FontId,
    glyphs: GlyphRemapper,
    codes: FxHashMap<GlyphId, Code>,
}

pub struct Code {
    pub number: u16,
    pub width: Em,
    /// For the font's ToUnicode map.
    pub text: ArrayString<12>,
}

impl EmbeddedFonts {
    pub fn of(&mut self, font: &'static Font) -> &mut Embedded {
        let index = self.0.iter().position(|known| known.font == font).unwrap_or_else(|| {
            let id = FontId(format!("F{}", self.0.len() + 1));
            self.0.push(Embedded { font, id, glyphs: GlyphRemapper::new(), codes: FxHashMap::default() });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    /// Operators that show every glyph once. printpdf makes the widths and the ToUnicode maps from what it sees shown.
    pub fn inventory(&self) -> Vec<Op> {
        let show = |font: &Embedded| {
            let codepoint = |code: &Code| Codepoint { gid: code.number, offset: 0.0, cid: Some(code.text.to_string()) };
            let mut glyphs: Vec<_> = font.codes.values().map(codepoint).collect();
            glyphs.sort_by_key(|glyph| glyph.gid);
            [
                Op::SetFont { font: PdfFontHandle::External(font.id.clone()), size: Pt(1.0) },
                Op::ShowText { items: vec![TextItem::GlyphIds(glyphs)] },
            ]
        };
        [Op::StartTextSection].into_iter().chain(self.0.iter().flat_map(show)).chain([Op::EndTextSection]).collect()
    }

    pub fn subset(self) -> Result<BTreeMap<FontId, PdfFont>, FontError> {
        let subset = |font: &Embedded| Ok((font.id.clone(), PdfFont::new(font.subset()?)));
        let fonts: Vec<_> = if self.0.len() < MANY_FONTS {
            self.0.iter().map(subset).collect()
        } else {
            self.0.par_iter().map(subset).collect()
        };
        fonts.into_iter().collect()
    }
}

impl Embedded {
    /// A glyph in the subset. Its text is that of its first use, or else `instead`.
    #[inline]
    pub fn code(&mut self, glyph: &Glyph, instead: ArrayString<12>) -> &Code {
        let code = self.codes.entry(glyph.id).or_insert_with(|| {
            // A PDF states widths in whole thousandths of an em.
            let width = Em((self.font.advance(glyph.id).0 * 1000.0 + 0.001).floor() / 1000.0);
            Code { number: self.glyphs.remap(glyph.id), width, text: ArrayString::new() }
        });
        if code.text.is_empty() {
            code.text = if glyph.text.is_empty() { instead } else { glyph.text };
        }
        code
    }

    fn subset(&self) -> Result<ParsedFont, FontError> {
        let name = self.font.postscript_name();
        let damaged = |reason: String| FontError::Damaged { path: name.clone().into(), reason };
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
