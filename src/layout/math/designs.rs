//! The sizes and designs that LaTeX takes for the fonts of a formula. Computer Modern is drawn anew for each size, and
//! wider the smaller it is. An OpenType font has three designs, which are fitted to those widths.

use super::{
    engine::Engine,
    fragment::Fragment,
    row::{Piece, Role},
    style::Style,
};
use crate::{
    font::{Em, Pt},
    layout::Item,
    mathml::Tag,
};

include!(concat!(env!("OUT_DIR"), "/letters.rs"));

/// The width, the kern before a stop, and the width in roundhand that TeX has for a character.
fn listed(character: char) -> Option<[Em; 3]> {
    let at = LETTERS.binary_search_by_key(&character, |row| row.0).ok()?;
    Some(LETTERS[at].1.map(|thousandths| Em(f32::from(thousandths) / 1000.0)))
}

/// For a size of text in points, those of scripts and of their scripts.
const SCRIPT_SIZES: [(f32, [f32; 2]); 10] = [
    (5.0, [5.0, 5.0]),
    (6.0, [5.0, 5.0]),
    (7.0, [5.0, 5.0]),
    (8.0, [6.0, 5.0]),
    (9.0, [6.0, 5.0]),
    (10.0, [7.0, 5.0]),
    (10.95, [8.0, 6.0]),
    (12.0, [8.0, 6.0]),
    (14.4, [10.0, 7.0]),
    (17.28, [12.0, 10.0]),
];

/// For the designs from 5 pt to 12 pt, how much wider than that for 10 pt they are at the same size: digits and other
/// roman characters, italic letters, and symbols.
const WIDTHS: [[f32; 3]; 8] = [
    [1.361, 1.445, 1.393],
    [1.222, 1.24, 1.238],
    [1.139, 1.155, 1.148],
    [1.0625, 1.058, 1.0625],
    [1.028, 1.025, 1.028],
    [1.0; 3],
    [1.0; 3],
    [0.979, 0.976, 1.0],
];

impl Engine<'_> {
    /// A size before `\mag` enlarged it, if the formula is to have TeX's Computer Modern.
    fn nominal(&self, size: Pt) -> Option<f32> {
        Some(size.0 / (1.0 + self.setting.document.filter(|_| self.setting.fonts.has_modern_math())?.enlargement))
    }

    /// The sizes of scripts and of their scripts, as shares of the formula's.
    pub fn script_scales(&self) -> [f32; 2] {
        let size = self.nominal(self.setting.size);
        let listed = size.and_then(|size| SCRIPT_SIZES.iter().find(|row| (row.0 - size).abs() < 0.1));
        let own = [self.constants.script_scale, self.constants.script_script_scale];
        listed.map_or(own, |(text, scripts)| scripts.map(|script| script / text))
    }

    /// Whether the formula is set as TeX would set it in Computer Modern.
    pub fn follows_tex(&self) -> bool {
        self.setting.document.is_some() && self.setting.fonts.has_modern_math()
    }

    /// How much wider than in the design for 10 pt TeX has a character.
    fn design_width(&self, character: char, style: &Style) -> Option<f32> {
        let design = (self.nominal(style.size)?.round() as usize).clamp(5, 12);
        let is_italic = matches!(character, '𝐴'..='𝑧' | 'ℎ' | '𝛢'..='𝜛');
        let is_roman =
            character.is_ascii() && !matches!(character, '|' | '{' | '}') || matches!(character, '∶' | '𝐀'..='𝐳');
        Some(WIDTHS[design - 5][if is_roman { 0 } else { 2 - usize::from(is_italic) }])
    }

    /// Gives one character the width that it has in TeX. `usual` is its width in the font, outside scripts.
    pub fn fit_to_design(
        &self,
        fragment: &mut Fragment,
        character: char,
        is_roundhand: bool,
        usual: Em,
        style: &Style,
    ) {
        // A prime has another shape altogether in a script.
        let is_fitted = fragment.frame.width > Pt::ZERO && !matches!(character, '′'..='‷' | '⁗');
        let Some(design) = self.design_width(character, style).filter(|_| is_fitted) else { return };
        let widths = listed(character).filter(|_| !character.is_ascii());
        let own =
            widths.map(|[width, _, roundhand]| if is_roundhand && roundhand > Em::ZERO { roundhand } else { width });
        let wanted = style.em(own.unwrap_or(usual)) * design;
        if character == '‖' || character == '∥' {
            let margin = (wanted - fragment.frame.width) / 2.0;
            return fragment.frame.pad(margin, margin);
        }
        // The glyph is as much wider as the design is. The rest is a difference in the italic correction, if it is small.
        let is_near = own.is_none_or(|own| (own - usual).0.abs() < 0.06);
        let factor = if is_near { style.em(usual) * design } else { wanted } / fragment.frame.width;
        if (factor - 1.0).abs() > 0.004 && (0.8..1.45).contains(&factor) {
            fragment.frame.widen(factor);
            (fragment.italic, fragment.accent_at) =
                (fragment.italic * factor, fragment.accent_at.map(|at| at * factor));
        }
        if is_near && own.is_some() {
            fragment.italic += wanted - fragment.frame.width;
            fragment.frame.width = wanted;
        }
    }

    /// TeX's dots are three stops with thin spaces between them. `dot` is one of those.
    pub fn spaced_dots(&self, mut dot: Fragment, text: char, style: &Style) -> Fragment {
        let pitch = dot.frame.width + style.em(Em(1.0 / 6.0));
        if let [(_, Item::Glyphs(run))] = &mut dot.frame.items[..] {
            let (id, step) = (run.glyphs[0].id, pitch.in_ems(run.x_scale()));
            let glyph = |index: u8| {
                crate::font::Glyph::new(id, step * f32::from(index), Em::ZERO, (index == 0).then_some(text))
            };
            run.glyphs = (0..3).map(glyph).collect();
        }
        dot.frame.width += pitch * 2.0;
        dot.frame.into()
    }

    /// Moves each comma and full stop under the letter before it, as TeX's fonts do.
    pub fn kern_stops(&self, pieces: &mut [Piece]) {
        for index in 1..pieces.len() {
            let [letter, stop] = &mut pieces[index - 1..=index] else { continue };
            if stop.role != Role::Operand
                && matches!(self.tree.text(stop.node), "," | ".")
                && self.tree.tag(letter.node) == Tag::Mi
                && !self.tree.has_attributes(letter.node)
                && let Ok(plain) = self.tree.text(letter.node).parse()
                && let Some([_, kern, _]) = crate::mathml::variant::Variant::Italic.style(plain).and_then(listed)
            {
                letter.body.frame.width -= letter.style.em(kern);
            }
        }
    }
}
