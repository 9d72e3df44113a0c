//! What stands under and over a base: limits (TeXbook, rule 13a), and accents, which [`super::accent`] places.

use super::{
    accent::Side,
    engine::Engine,
    fragment::Fragment,
    scripts::Pair,
    style::{Slot, Style, Target},
};
use crate::{
    font::{Axis, Pt},
    layout::Frame,
    mathml::{Attr, NodeId, operator::Form},
};

impl Engine<'_> {
    pub fn limits(&mut self, node: NodeId, style: &Style) -> Fragment {
        let Some((base_node, pairs)) = self.tree.first_child(node).zip(self.script_pairs(node)) else {
            return self.miscounted(node, style);
        };
        let Pair { sub: under, sup: over, .. } = pairs[0];
        let under_accent = under.filter(|&under| self.is_accent(node, under, Side::Under, style));
        let over_accent = over.filter(|&over| self.is_accent(node, over, Side::Over, style));
        let base_style = if over_accent.is_some() { style.cramped() } else { *style };
        let mut base = self.boxed(base_node, &base_style);
        if base.operator.has_movable_limits && !style.is_display && under_accent.or(over_accent).is_none() {
            return self.attach(node, base, &pairs, style);
        }

        let script = self.script_style(style, 1);
        let limits = [
            (under.filter(|_| under_accent.is_none()), script.cramped()),
            (over.filter(|_| over_accent.is_none()), script),
        ];
        let mut laid = limits.map(|(limit, style)| limit.map(|limit| self.boxed(limit, &style)));
        let widths = laid.iter().flatten().chain([&base]).map(|part| part.frame.width);
        let widest = widths.fold(Pt::ZERO, Pt::max);
        self.widen(&mut base, base_node, widest, &base_style);
        for (part, (limit, style)) in laid.iter_mut().zip(limits) {
            part.iter_mut().zip(limit).for_each(|(part, limit)| self.widen(part, limit, widest, &style));
        }

        for (accent, side) in [(under_accent, Side::Under), (over_accent, Side::Over)] {
            if let Some(accent) = accent {
                base = self.accent(base, accent, side, style);
            }
        }
        if laid.iter().all(Option::is_none) {
            return base;
        }
        let share = self.attribute(node, Attr::Align, style).and_then(super::style::alignment_share).unwrap_or(0.5);
        let operator = base.operator;
        Fragment { operator, ..self.stack_limits(base, laid, share, style).into() }
    }

    /// Lays a part out again at `width`, if it is an operator that stretches sideways.
    pub fn widen(&mut self, part: &mut Fragment, node: NodeId, width: Pt, style: &Style) {
        if part.operator.stretches == Some(Axis::Horizontal)
            && let Some(core) = self.core(node).filter(|_| self.may_repeat())
        {
            let own = style.slot.filter(|slot| slot.core == core);
            let slot = own.unwrap_or(Slot { core, form: Form::Infix, target: None });
            *part =
                self.boxed(node, &Style { slot: Some(Slot { target: Some(Target::Width(width)), ..slot }), ..*style });
        }
    }

    fn stack_limits(&self, base: Fragment, [under, over]: [Option<Fragment>; 2], share: f32, style: &Style) -> Frame {
        let constants = self.constants;
        let skew = if base.operator.is_large { base.italic / 2.0 } else { Pt::ZERO };
        let width = under.iter().chain(&over).fold(base.frame.width, |width, limit| width.max(limit.frame.width));
        let left = |frame: &Frame| (width - frame.width) * share;
        // TeX keeps some room beyond a limit, for which OpenType has no constant of its own.
        let clearance = style.em(constants.stack_gap_min);
        let (height, depth) = (base.frame.height, base.frame.depth);
        let mut frame = Frame::default();
        frame.place(left(&base.frame), Pt::ZERO, base.frame);
        if let Some(Fragment { frame: under, .. }) = under {
            let drop = style.em(constants.lower_limit_baseline_drop_min);
            let drop = drop.max(style.em(constants.lower_limit_gap_min) + under.height);
            frame.place(left(&under) - skew, -depth - drop, under);
            frame.depth += clearance;
        }
        if let Some(Fragment { frame: over, .. }) = over {
            let rise = style.em(constants.upper_limit_baseline_rise_min);
            let rise = rise.max(style.em(constants.upper_limit_gap_min) + over.depth);
            frame.place(left(&over) + skew, height + rise, over);
            frame.height += clearance;
        }
        Frame { width, ..frame }
    }
}
