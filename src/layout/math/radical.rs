//! Roots (TeXbook, rule 11).

use super::{engine::Engine, fragment::Fragment, style::Style};
use crate::{
    font::{Em, Pt},
    layout::{Frame, Point},
    mathml::NodeId,
};

/// About the width of a radical sign, which a radicand that is broken into lines must leave free.
const SIGN_ROOM: Em = Em(1.1);

impl Engine<'_> {
    pub fn square_root(&mut self, node: NodeId, style: &Style) -> Fragment {
        let radicand = self.row(node, &style.cramped().narrowed(style.em(SIGN_ROOM))).frame;
        self.radical(radicand, style).into()
    }

    /// The index is placed as LaTeX's `\root` does it, with the font's kerns.
    pub fn root(&mut self, _: NodeId, [radicand, index]: [NodeId; 2], style: &Style) -> Frame {
        let radicand = self.boxed(radicand, &style.cramped().narrowed(style.em(SIGN_ROOM))).frame;
        let radical = self.radical(radicand, style);
        let index = self.boxed(index, &self.script_style(style, 2)).frame;
        let constants = self.constants;
        let rise = (radical.height - radical.depth) * constants.radical_degree_bottom_raise;
        let before = style.em(constants.radical_kern_before_degree);
        let advance = before + index.width + style.em(constants.radical_kern_after_degree);
        let mut frame = Frame::default();
        frame.place(before - advance.min(Pt::ZERO), rise, index);
        frame.width = advance.max(Pt::ZERO);
        frame.append(radical);
        frame
    }

    pub fn radical(&self, radicand: Frame, style: &Style) -> Frame {
        let constants = self.constants;
        let thickness = style.em(constants.radical_rule_thickness);
        let gap = style.em_by_display(constants.radical_display_style_vertical_gap, constants.radical_vertical_gap);
        let needed = radicand.total_height() + gap + thickness;
        let sign =
            self.plain_symbol('√').map(|symbol| symbol.tall(self.afford(needed, style), style)).unwrap_or_default();
        let top = radicand.height + gap + (sign.total_height() - needed).max(Pt::ZERO) / 2.0 + thickness;

        let mut frame = Frame::empty(Pt::ZERO, top + style.em(constants.radical_extra_ascender), Pt::ZERO);
        frame.place(Pt::ZERO, top - sign.height, sign);
        frame.rule(Point::new(frame.width, top - thickness), radicand.width, thickness, style.color);
        frame.append(radicand);
        frame
    }
}
