//! A stretch of text on one line: a word of a paragraph, or the text in a formula.

use super::{Frame, Item, Paint, Path, Point, Rect, Run};
use crate::{
    font::{Em, Fonts, Pt, ShapedRun, TexFace, TextStyle},
    mathml::color::Color,
    source::{Code, Diagnostic},
};

/// No font has a character.
const MISSING_GLYPH: Code = Code("missing-glyph");

#[derive(Clone, Copy, Debug)]
pub struct TextSetting {
    pub style: TextStyle,
    pub size: Pt,
    /// The size that chooses among a face's designs. Text in a script keeps that of its formula.
    pub design_size: Pt,
    pub color: Option<Color>,
    pub is_rtl: bool,
}

/// Shapes text into a box that is as high and deep as its ink. A character that no font has becomes a hollow box, and
/// `warn` gets a warning without a place.
pub fn set_text(fonts: &Fonts, text: &str, setting: TextSetting, mut warn: impl FnMut(Diagnostic)) -> Frame {
    let mut frame = Frame::default();
    for ShapedRun { font, glyphs, advance, range } in
        fonts.shape(text, setting.style, setting.design_size, setting.is_rtl)
    {
        let Some(font) = font else {
            text[range].chars().for_each(|character| warn(missing_glyph(character)));
            frame.append(hollow_box(setting.size, setting.color));
            continue;
        };
        let mut run = Frame::empty(advance.at(setting.size), Pt::ZERO, Pt::ZERO);
        for glyph in &glyphs {
            let ink = font.bounds(glyph.id);
            run.height = run.height.max((glyph.y + ink.top).at(setting.size));
            run.depth = run.depth.max(-(glyph.y + ink.bottom).at(setting.size));
        }
        run.push(Point::ORIGIN, Item::Glyphs(Run::new(font, setting.size, setting.color, glyphs)));
        frame.append(run);
    }
    frame
}

/// Sets text in a font of the TeX tree, whose space is `space` of its size. `otherwise` sets what the font lacks.
pub fn set_in_face(
    face: &'static TexFace,
    text: &str,
    space: f32,
    TextSetting { size, color, .. }: TextSetting,
    mut otherwise: impl FnMut(&str) -> Frame,
) -> Frame {
    let (mut frame, mut rest) = (Frame::default(), text);
    while let Some(first) = rest.chars().next() {
        let is_own = face.has(first);
        let (part, after) = rest.split_at(rest.find(|next| face.has(next) != is_own).unwrap_or(rest.len()));
        frame.append(if is_own {
            let run = face.set(part, space);
            let items = vec![(Point::ORIGIN, Item::Glyphs(Run::new(&face.font, size, color, run.glyphs)))];
            Frame { width: size * run.size.width, height: size * run.size.height, depth: size * run.size.depth, items }
        } else {
            otherwise(part)
        });
        rest = after;
    }
    frame
}

fn missing_glyph(character: char) -> Diagnostic {
    let message = format!("no font has the character U+{:04X} `{}`", u32::from(character), character.escape_debug());
    Diagnostic::warning(MISSING_GLYPH, message, 0..0).with_hint("name a font that has it with --fallback-font")
}

fn hollow_box(size: Pt, color: Option<Color>) -> Frame {
    let [left, bottom, right, top, thickness] = [0.08, 0.02, 0.52, 0.68, 0.04].map(|length| Em(length).at(size));
    let outline = Path::rectangle(Rect { left, bottom, right, top }, Paint::Stroke { thickness, dash: None }, color);
    let mut frame = Frame::empty(left + right, top + bottom, Pt::ZERO);
    frame.push(Point::ORIGIN, Item::Path(outline));
    frame
}
