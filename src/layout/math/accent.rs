//! Accents, bars, braces and arrows over and under a base (TeXbook, rules 9, 10 and 12).

use super::{
    engine::Engine,
    fragment::Fragment,
    operator::Symbol,
    style::{Style, boolean},
    token::{glyph_fragment, text_style},
};
use crate::{
    font::{Axis, Em, Pt},
    layout::{Frame, Point},
    mathml::{
        Attr, NodeId, Tag,
        operator::{Form, Operator},
    },
};

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Under,
    Over,
}

/// The characters that are accents by default, and the characters that a math font draws them with, over and under.
const ACCENTS: &[(&str, char, char)] = &[
    ("`ˋ", '\u{300}', '\u{316}'),
    ("´ˊ", '\u{301}', '\u{317}'),
    ("^ˆ", '\u{302}', '\u{32D}'),
    ("~˜˷", '\u{303}', '\u{330}'),
    ("¯ˉˍ‾_", '\u{304}', '\u{331}'),
    ("˘", '\u{306}', '\u{32E}'),
    ("˙.", '\u{307}', '\u{323}'),
    ("¨", '\u{308}', '\u{324}'),
    ("˚", '\u{30A}', '\u{325}'),
    ("˝", '\u{30B}', '\u{30B}'),
    ("ˇ", '\u{30C}', '\u{32C}'),
    ("¸", '\u{312}', '\u{327}'),
    ("←⟵", '\u{20D6}', '\u{20EE}'),
    ("→⟶", '\u{20D7}', '\u{20EF}'),
    ("↔⟷", '\u{20E1}', '\u{34D}'),
    ("↼", '\u{20D0}', '\u{20ED}'),
    ("⇀", '\u{20D1}', '\u{20EC}'),
    ("⏞︷", '⏞', '⏞'),
    ("⏟︸", '⏟', '⏟'),
    ("⏜︵⌢", '⏜', '⏜'),
    ("⏝︶⌣", '⏝', '⏝'),
    ("⎴", '⎴', '⎴'),
    ("⎵", '⎵', '⎵'),
    ("⏠", '⏠', '⏠'),
    ("⏡", '⏡', '⏡'),
];

/// The characters that are drawn as a rule when they stretch.
const BARS: &str = "¯ˉˍ‾_\u{305}\u{332}―";

/// A wide accent may overhang its base by this factor, rather than be a whole size too small.
const OVERHANG: f32 = 1.03;

fn drawn_as(character: char, side: Side) -> Option<char> {
    let listed = ACCENTS.iter().find(|(spellings, ..)| spellings.contains(character));
    let combining = matches!(character, '\u{300}'..='\u{36F}' | '\u{20D0}'..='\u{20F0}').then_some(character);
    listed.map(|&(_, over, under)| if side == Side::Over { over } else { under }).or(combining)
}

/// The character whose wider forms a font offers for a spacing accent or bar.
pub fn wide_form(character: char) -> Option<char> {
    match character {
        '_' | 'ˍ' => Some('\u{332}'),
        _ if BARS.contains(character) => Some('\u{305}'),
        _ => drawn_as(character, Side::Over),
    }
}

impl Engine<'_> {
    /// The one character of an `mo`.
    fn lone_character(&self, node: NodeId) -> Option<char> {
        let mut characters = self.tree.text(node).chars();
        characters.next().filter(|_| characters.next().is_none() && self.tree.tag(node) == Tag::Mo)
    }

    pub fn is_accent(&self, parent: NodeId, script: NodeId, side: Side, style: &Style) -> bool {
        let name = if side == Side::Over { Attr::Accent } else { Attr::Accentunder };
        self.flag(parent, name, style).unwrap_or_else(|| {
            self.core(script).is_some_and(|core| {
                let is_listed =
                    || self.lone_character(core).is_some_and(|c| drawn_as(c, side).is_some() || BARS.contains(c));
                self.own(core, Attr::Accent).and_then(boolean).unwrap_or_else(is_listed)
            })
        })
    }

    pub fn accent(&mut self, base: Fragment, node: NodeId, side: Side, outer: &Style) -> Fragment {
        let style = self.enter(node, outer);
        if let Some(character) = self.lone_character(node) {
            let listed = || Operator::of_char(character).defaults(Form::Postfix).stretchy || character > '\u{FE00}';
            let is_wide =
                self.flag(node, Attr::Stretchy, &style).unwrap_or_else(|| listed() || BARS.contains(character));
            if is_wide && BARS.contains(character) {
                return Fragment { operator: base.operator, ..self.bar(base.frame, side, &style).into() };
            }
            let is_bold = self.styling(node, &style).is_some_and(|variant| text_style(variant).bold);
            let drawn = drawn_as(character, side).and_then(|drawn| self.setting.fonts.math_glyph(drawn, is_bold));
            if let Some((font, glyph)) = drawn {
                let width = is_wide.then(|| self.afford(base.frame.width, &style));
                let mut mark = accent_mark(Symbol { font, glyph, character }, width, &style);
                if style.is_rtl {
                    mark.mirror();
                }
                return self.place_mark(base, mark, side, &style);
            }
        }
        let style = Style { is_display: false, room: None, ..*outer };
        let mut mark = self.boxed(node, &style);
        self.widen(&mut mark, node, base.frame.width, &style);
        self.place_box(base, mark, side, &style)
    }

    /// `\overline` and `\underline`.
    pub fn bar(&self, mut frame: Frame, side: Side, style: &Style) -> Frame {
        let constants = self.constants;
        if side == Side::Over {
            let (bottom, thickness) =
                (frame.height + style.em(constants.overbar_vertical_gap), style.em(constants.overbar_rule_thickness));
            frame.rule(Point::new(Pt::ZERO, bottom), frame.width, thickness, style.color);
            frame.height = bottom + thickness + style.em(constants.overbar_extra_ascender);
        } else {
            let thickness = style.em(constants.underbar_rule_thickness);
            let depth = frame.depth + style.em(constants.underbar_vertical_gap) + thickness;
            frame.rule(Point::new(Pt::ZERO, -depth), frame.width, thickness, style.color);
            frame.depth = depth + style.em(constants.underbar_extra_descender);
        }
        frame
    }

    /// Places a glyph that was drawn to fit a letter without ascender or descender. The width stays the base's, and
    /// scripts still go against a character under the accent.
    fn place_mark(&self, mut base: Fragment, mark: Fragment, side: Side, style: &Style) -> Fragment {
        let Frame { width, height, depth, .. } = base.frame;
        let middle = (width - base.italic) / 2.0;
        let (centre, rise) = match side {
            Side::Over => {
                let rise = (height - style.em(self.constants.accent_base_height)).max(Pt::ZERO);
                // A mark that was drawn for the other side must still clear the base.
                let rise = if -mark.frame.depth < self.axis(style) {
                    height + mark.frame.depth + style.em(Em(0.1))
                } else {
                    rise
                };
                (base.accent_at.unwrap_or(width / 2.0), rise)
            }
            Side::Under if mark.frame.height > Pt::ZERO => (middle, -depth - mark.frame.height - style.em(Em(0.1))),
            Side::Under => (middle, -depth),
        };
        let x = centre - mark.accent_at.unwrap_or(mark.frame.width / 2.0);
        let is_brace = mark.nucleus.is_none();
        base.frame.place(x, rise, mark.frame);
        base.frame.width = width;
        if is_brace {
            (base.nucleus, base.italic) = (None, Pt::ZERO);
        }
        base
    }

    /// Places anything else as an accent: in full size, and close to the base.
    fn place_box(&self, base: Fragment, mark: Fragment, side: Side, style: &Style) -> Fragment {
        let ink = mark.nucleus.map(|nucleus| (nucleus.font.bounds(nucleus.glyph), nucleus.size));
        let (bottom, top) =
            ink.map_or((-mark.frame.depth, mark.frame.height), |(ink, size)| (ink.bottom.at(size), ink.top.at(size)));
        let rise = match side {
            Side::Over => base.frame.height + style.em(self.constants.overbar_vertical_gap) - bottom,
            Side::Under => -base.frame.depth - style.em(self.constants.underbar_vertical_gap) - top,
        };
        let width = base.frame.width.max(mark.frame.width);
        let mut frame = Frame::default();
        frame.place((width - base.frame.width) / 2.0, Pt::ZERO, base.frame);
        frame.place((width - mark.frame.width) / 2.0, rise, mark.frame);
        Fragment { operator: base.operator, ..frame.into() }
    }
}

/// The glyph of an accent, with `accent_at` at its middle. A wide one is the largest that fits in `width`.
fn accent_mark(symbol: Symbol, width: Option<Pt>, style: &Style) -> Fragment {
    let Symbol { font, glyph, character } = symbol;
    let mut form = font.unstretched(glyph);
    if let Some(width) = width.map(|width| width.in_ems(style.size)) {
        let variants = || font.variants(glyph, Axis::Horizontal);
        let is_too_wide = variants().all(|(_, size)| size < width);
        let fitting = variants().take_while(|(_, size)| *size <= width * OVERHANG).last();
        let assembled = is_too_wide.then(|| font.assemble(glyph, Axis::Horizontal, width)).flatten();
        form = assembled.or(fitting.map(|(variant, _)| font.unstretched(variant))).unwrap_or(form);
    }
    let frame = symbol.draw(&form, Axis::Horizontal, style);
    let (drawn, _) = form.parts[0];
    let ink = font.bounds(drawn);
    let middle = || font.accent_attachment(drawn).unwrap_or((ink.left + ink.right) / 2.0);
    let is_brace = matches!(character, '\u{2322}'..='\u{23E1}' | '\u{FE35}'..);
    Fragment {
        accent_at: form.assembled.is_none().then(|| style.em(middle())),
        nucleus: glyph_fragment(font, glyph, character, style).nucleus.filter(|_| !is_brace),
        ..frame.into()
    }
}
