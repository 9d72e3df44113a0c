//! The text font of a web page: Latin Modern, which matches the mathematics.
//!
//! It is cut into parts beforehand, by face and by script, and a page takes those that it shows.

use std::ops::RangeInclusive;

use crate::document::tree::{Family, Shape, Style};

bitflags::bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Faces: u8 {
        const ROMAN = 1;
        const ITALIC = 2;
        const BOLD = 4;
        const BOLD_ITALIC = 8;
        const SANS = 16;
        const MONO = 32;
    }
}

pub struct Part {
    face: Faces,
    /// An index into `SCRIPTS`.
    script: usize,
    pub name: &'static str,
    /// All of its `@font-face` rule but the source.
    pub descriptors: &'static str,
    pub base64: &'static str,
}

include!(concat!(env!("OUT_DIR"), "/web_fonts.rs"));

/// For each script, the faces that it is shown in.
#[derive(Default)]
pub struct TextFont([Faces; SCRIPTS.len()]);

impl TextFont {
    /// Takes note of text in its own style, inside an element that may be bold.
    pub fn note(&mut self, text: &str, style: Style, is_in_bold: bool) {
        let face = match (style.family, style.bold || is_in_bold, style.shape) {
            (Family::Mono, ..) => Faces::MONO,
            (Family::Sans, ..) => Faces::SANS,
            (_, true, Shape::Italic | Shape::Slanted) => Faces::BOLD | Faces::BOLD_ITALIC,
            (_, true, _) => Faces::BOLD,
            (_, false, Shape::Italic | Shape::Slanted) => Faces::ITALIC,
            (_, false, _) => Faces::ROMAN,
        };
        self.0[0] |= face | Faces::ROMAN;
        if !text.is_ascii() {
            for code in text.chars().map(u32::from).filter(|&code| code > 0xA0) {
                if let Some(script) = SCRIPTS.iter().position(|ranges| ranges.iter().any(|range| range.contains(&code)))
                {
                    // The contents show the words of headings in the roman face.
                    self.0[script] |= if is_in_bold { face | Faces::ROMAN } else { face };
                }
            }
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &'static Part> {
        PARTS.iter().filter(|part| self.0[part.script].contains(part.face))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_takes_only_the_faces_and_scripts_that_it_shows() {
        let mut font = TextFont::default();
        font.note("Gödel’s", Style::default(), false);
        font.note("Чебышёв", Style { shape: Shape::Italic, ..Style::default() }, false);
        let names: Vec<_> = font.parts().map(|part| part.name).collect();
        assert_eq!(names, ["roman-basic.woff2", "italic-basic.woff2", "italic-greek-cyrillic.woff2"]);
    }
}
