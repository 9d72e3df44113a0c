//! Fractions (TeXbook, rule 15).

use super::{
    engine::Engine,
    style::{Style, alignment_share},
};
use crate::{
    font::{Em, Pt},
    layout::{Frame, Item, Paint, Path, Point},
    mathml::{Attr, NodeId},
};

/// TeX's `\nulldelimiterspace`, which stands on each side of a fraction.
const SIDE_SPACE: Em = Em(0.12);

/// How far the slash of a bevelled fraction leans, for each unit of its height.
const SLOPE: f32 = 0.33;

impl Engine<'_> {
    pub fn fraction(&mut self, node: NodeId, [above, below]: [NodeId; 2], style: &Style) -> Frame {
        // The fences of `\binom` take the place of that space.
        let side = if self.has_class(node, "fenced") { Pt::ZERO } else { self.fixed(SIDE_SPACE) };
        let inner = self.script_style(style, i8::from(!style.is_display));
        let inner = Style { room: style.narrowed(side * 2.0).room, ..inner };
        let numerator = self.boxed(above, &inner).frame;
        let denominator = self.boxed(below, &inner.cramped()).frame;
        let thickness =
            self.thickness(node, Attr::Linethickness, style.em(self.constants.fraction_rule_thickness), style);
        if self.flag(node, Attr::Bevelled, style) == Some(true) {
            return self.bevelled(numerator, denominator, thickness, style);
        }

        let [up, down] = match thickness > Pt::ZERO {
            true => self.shifts_from_bar(numerator.depth, denominator.height, thickness, style),
            false => self.shifts_apart(numerator.depth, denominator.height, style),
        };
        let width = numerator.width.max(denominator.width);
        let left = |part: &Frame, name| {
            side + (width - part.width) * self.attribute(node, name, style).and_then(alignment_share).unwrap_or(0.5)
        };
        let mut frame = Frame::default();
        frame.place(left(&numerator, Attr::Numalign), up, numerator);
        frame.rule(Point::new(side, self.axis(style) - thickness / 2.0), width, thickness, style.color);
        frame.place(left(&denominator, Attr::Denomalign), -down, denominator);
        Frame { width: width + side * 2.0, ..frame }
    }

    /// Rule 15d.
    fn shifts_from_bar(&self, depth: Pt, height: Pt, thickness: Pt, style: &Style) -> [Pt; 2] {
        let (font, axis) = (self.constants, self.axis(style));
        let up = style.em_by_display(font.fraction_numerator_display_style_shift_up, font.fraction_numerator_shift_up);
        let down = style
            .em_by_display(font.fraction_denominator_display_style_shift_down, font.fraction_denominator_shift_down);
        let over = style.em_by_display(font.fraction_num_display_style_gap_min, font.fraction_numerator_gap_min);
        let under = style.em_by_display(font.fraction_denom_display_style_gap_min, font.fraction_denominator_gap_min);
        [up.max(axis + thickness / 2.0 + over + depth), down.max(height + under + thickness / 2.0 - axis)]
    }

    /// Rule 15c.
    fn shifts_apart(&self, depth: Pt, height: Pt, style: &Style) -> [Pt; 2] {
        let font = self.constants;
        let up = style.em_by_display(font.stack_top_display_style_shift_up, font.stack_top_shift_up);
        let down = style.em_by_display(font.stack_bottom_display_style_shift_down, font.stack_bottom_shift_down);
        let least = style.em_by_display(font.stack_display_style_gap_min, font.stack_gap_min);
        let lack = (least - ((up - depth) - (height - down))).max(Pt::ZERO);
        [up + lack / 2.0, down + lack / 2.0]
    }

    /// The numerator stands to the upper left of a slash, and the denominator to its lower right.
    fn bevelled(&self, numerator: Frame, denominator: Frame, thickness: Pt, style: &Style) -> Frame {
        let axis = self.axis(style);
        let up = numerator.depth.min(style.em(Em(0.3))) + axis;
        let down = (denominator.height - axis * 2.0).max(Pt::ZERO);
        let top = (up + numerator.height).max(style.em(Em(0.7)));
        let bottom = -(down + denominator.depth).max(style.em(Em(0.05)));
        let gap = style.em(Em(0.08)) + thickness / 2.0;
        // The slash passes the numerator's lower corner and the denominator's upper one at the same distance.
        let x_at = |y: Pt| numerator.width + gap + (y - (up - numerator.depth)) * SLOPE;
        let ends = [bottom, top].map(|y| Point::new(x_at(y), y));
        let right = x_at(denominator.height - down) + gap;
        let mut frame = Frame::empty(ends[1].x, top, -bottom);
        frame.place(Pt::ZERO, up, numerator);
        if thickness > Pt::ZERO {
            frame.push(
                Point::ORIGIN,
                Item::Path(Path::through(&ends, Paint::Stroke { thickness, dash: None }, style.color)),
            );
        }
        frame.place(right, -down, denominator);
        frame.pad((-ends[0].x).max(Pt::ZERO), Pt::ZERO);
        frame
    }
}
