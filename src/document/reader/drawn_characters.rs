//! Characters that are pieces of drawings, and others that only their font knows.

use std::sync::Arc;

use super::{NOT_DRAWN, Reader};
use crate::{
    document::{
        paths,
        tex_font::{Source, TexFont},
        tree::{Boxed, Inline},
    },
    tex::{Fault, FontId, Token},
};

/// The starts of the names of fonts for drawings: Xy-pic's, and those of LaTeX's `picture`.
const DRAWN_FONTS: [&str; 4] = ["xy", "line1", "linew1", "lcircle"];

impl Reader<'_> {
    /// Draws a character if the current font is one for drawings, and says whether it is.
    pub(super) fn draws_character(&mut self, slot: char, token: Token) -> bool {
        let fonts = &self.engine.state.fonts;
        let is_drawn = |font: &FontId| DRAWN_FONTS.iter().any(|start| fonts.get(*font).file.starts_with(start));
        self.engine.state.look.font.filter(is_drawn).map(|font| self.draw_character(font, slot, token)).is_some()
    }

    /// The character that the current font's own file has in a slot.
    pub(super) fn named_character(&mut self, slot: char) -> Option<char> {
        let meaning = self.tex_font(self.engine.state.look.font?)?.meaning(slot.try_into().ok()?)?;
        // Fonts of symbols often name their glyphs after the keys that give them.
        Some(meaning).filter(|meaning| *meaning > 'ÿ' && !meaning.is_control())
    }

    pub(super) fn draw_character(&mut self, font: FontId, slot: char, token: Token) {
        let size = self.points(self.engine.state.fonts.get(font).size);
        let character = self.tex_font(font).zip(u8::try_from(slot).ok());
        match character.and_then(|(font, slot)| font.metrics.character(slot).zip(font.outline(slot, size))) {
            Some((shares, mut steps)) => {
                steps.push(paths::FILL);
                let line = vec![Inline::Literal(Arc::new(self.new_literal(steps, token)))];
                let assigned =
                    [shares.width, shares.height, shares.depth].map(|share| Some(f64::from(share) * f64::from(size)));
                self.add_inline(Boxed { assigned, ..Boxed::of_line(line) }.into(), token.place);
            }
            None => {
                let file = &self.engine.state.fonts.get(font).file;
                let message = format!("character {} of the font {file} is not drawn", u32::from(slot));
                let hint = format!("it needs {file}.tfm and its Type 1 file in the TeX tree");
                self.engine.report(Fault::warning(NOT_DRAWN, token.place, message).with_hint(hint));
            }
        }
    }

    fn tex_font(&mut self, font: FontId) -> Option<Arc<TexFont>> {
        let file = self.engine.state.fonts.get(font).file.clone();
        let super::Work { files, drawings, .. } = self.work();
        let mut read = |name: &str| files.bytes(&files.find(name, &[""]).ok()?).ok();
        let open = |file: &String| TexFont::open(file, &mut Source::new(&mut read)).map(Arc::new);
        drawings.fonts.entry(file).or_insert_with_key(open).clone()
    }
}
