//! Characters that are pieces of drawings.

use std::sync::Arc;

use super::{NOT_DRAWN, Reader};
use crate::{
    document::{
        outline_font::OutlineFont,
        tree::{Boxed, Inline},
    },
    tex::{Fault, Token},
};

/// The starts of the names of such fonts: Xy-pic's, and those of LaTeX's `picture`.
const DRAWN_FONTS: [&str; 4] = ["xy", "line1", "linew1", "lcircle"];

impl Reader<'_> {
    /// Draws a character if the current font is one for drawings, and says whether it is.
    pub(super) fn draws_character(&mut self, slot: char, token: Token) -> bool {
        let Some(font) = self.engine.state.look.font else { return false };
        let name = self.engine.font_name(font);
        let file = name.split(' ').next().unwrap_or_default();
        if !DRAWN_FONTS.iter().any(|start| file.starts_with(start)) {
            return false;
        }
        let size = self.exact_points(self.engine.state.fonts.get(font).size);
        match self.outline_font(file).and_then(|font| font.character(slot.try_into().ok()?, size)) {
            Some((size, steps)) => {
                let line = vec![Inline::Literal(Arc::new(self.new_literal(steps, token)))];
                let assigned = [size.width, size.height, size.depth].map(Some);
                self.add_inline(Boxed { assigned, ..Boxed::of_line(line) }.into(), token.place);
            }
            None => {
                let message = format!("character {} of the font {file} is not drawn", u32::from(slot));
                let hint = format!("it needs {file}.tfm and {file}.pfb in the TeX tree");
                self.engine.report(Fault::warning(NOT_DRAWN, token.place, message).with_hint(hint));
            }
        }
        true
    }

    fn outline_font(&mut self, file: &str) -> Option<Arc<OutlineFont>> {
        let super::Work { files, drawings, .. } = self.work();
        let mut read = |ending| files.bytes(&files.find(file, &[ending]).ok()?).ok();
        let load = || OutlineFont::new(read(".tfm")?, &read(".pfb")?).map(Arc::new);
        drawings.fonts.entry(file.to_owned()).or_insert_with(load).clone()
    }
}
