//! Subscripts and superscripts, before and after their base (TeXbook, rule 18).

use smallvec::{SmallVec, smallvec};

use super::{engine::Engine, fragment::Fragment, row::Pieces, style::Style};
use crate::{
    font::{Corner, Em, Pt},
    layout::Frame,
    mathml::{Attr, NodeId, Tag},
};

/// TeX's `\scriptspace`.
const SCRIPT_SPACE: Em = Em(0.05);

/// Computer Modern's σ₁₆ and σ₁₃, for which a MATH table has no place: a subscript drops less if it is alone, and a
/// superscript rises more in a display.
const LONE_DROP: Em = Em(0.15);
const DISPLAY_RISE: Em = Em(0.413);

/// A subscript and a superscript that stand one over the other.
#[derive(Clone, Copy)]
pub struct Pair<T> {
    pub sub: Option<T>,
    pub sup: Option<T>,
    pub is_before: bool,
}

pub type Pairs = SmallVec<[Pair<NodeId>; 1]>;

impl Engine<'_> {
    pub fn scripted(&mut self, node: NodeId, style: &Style) -> Fragment {
        if self.core(node).is_none() && self.has_fenced_base(node) {
            let mut pieces = Pieces::default();
            self.collect_scripted(node, style, &mut pieces);
            return self.join(pieces.list, style);
        }
        let Some((base, pairs)) = self.tree.first_child(node).zip(self.script_pairs(node)) else {
            return self.miscounted(node, style);
        };
        let base = self.boxed(base, style);
        self.attach(node, base, &pairs, style)
    }

    /// The scripts of an element, if it has the right number of children.
    pub fn script_pairs(&self, node: NodeId) -> Option<Pairs> {
        let present = |script: NodeId| Some(script).filter(|_| self.tree.tag(script) != Tag::None);
        let after = |sub, sup| smallvec![Pair { sub, sup, is_before: false }];
        match self.tree.tag(node) {
            Tag::Msub | Tag::Munder => self.exactly(node).map(|[_, sub]| after(Some(sub), None)),
            Tag::Msup | Tag::Mover => self.exactly(node).map(|[_, sup]| after(None, Some(sup))),
            Tag::Msubsup | Tag::Munderover => self.exactly(node).map(|[_, sub, sup]| after(present(sub), present(sup))),
            _ => {
                let (mut pairs, mut is_before) = (Pairs::new(), false);
                let mut scripts = self.tree.children(node).skip(1);
                while let Some(sub) = scripts.next() {
                    if self.tree.tag(sub) == Tag::Mprescripts {
                        is_before = true;
                    } else {
                        pairs.push(Pair { sub: present(sub), sup: present(scripts.next()?), is_before });
                    }
                }
                Some(pairs)
            }
        }
    }

    /// Sets scripts beside a base. All subscripts share a baseline, and so do all superscripts.
    pub fn attach(&mut self, node: NodeId, base: Fragment, pairs: &[Pair<NodeId>], style: &Style) -> Fragment {
        let script = self.script_style(style, 1);
        let mut lay_out = |&Pair { sub, sup, is_before }: &Pair<NodeId>| Pair {
            sub: sub.map(|sub| self.boxed(sub, &script.cramped())),
            sup: sup.map(|sup| self.boxed(sup, &script)),
            is_before,
        };
        let pairs: Vec<_> = pairs.iter().map(&mut lay_out).collect();
        let least = |name| self.length(node, name, Pt::ZERO, style).unwrap_or(-Pt::MAX);
        let [down, up] =
            pairs.iter().fold([least(Attr::Subscriptshift), least(Attr::Superscriptshift)], |most, pair| {
                let [down, up] = self.shifts(&base, pair, style, script.size);
                [most[0].max(down), most[1].max(up)]
            });
        self.arrange(base, pairs, down, up)
    }

    /// How far a pair's subscript is lowered and its superscript raised.
    fn shifts(&self, base: &Fragment, pair: &Pair<Fragment>, style: &Style, script_size: Pt) -> [Pt; 2] {
        let constants = self.constants;
        let (mut down, mut up) = (Pt::ZERO, Pt::ZERO);
        if base.nucleus.is_none() {
            down = base.frame.depth + constants.subscript_baseline_drop_min.at(script_size);
            up = base.frame.height - constants.superscript_baseline_drop_max.at(script_size);
        }
        let follows_tex = self.follows_tex();
        down = down.max(style.em(if follows_tex && pair.sup.is_none() {
            LONE_DROP
        } else {
            constants.subscript_shift_down
        }));
        let normal = match style.is_cramped {
            true => constants.superscript_shift_up_cramped,
            false if follows_tex && style.is_display => DISPLAY_RISE,
            false => constants.superscript_shift_up,
        };
        let Some(Fragment { frame: sup, .. }) = &pair.sup else {
            let top = pair.sub.as_ref().map_or(Pt::ZERO, |sub| sub.frame.height);
            return [down.max(top - style.em(constants.subscript_top_max)), Pt::ZERO];
        };
        up = up.max(style.em(normal)).max(sup.depth + style.em(constants.superscript_bottom_min));
        let Some(Fragment { frame: sub, .. }) = &pair.sub else { return [Pt::ZERO, up] };
        let lack = style.em(constants.sub_superscript_gap_min) - ((up - sup.depth) - (sub.height - down));
        if lack <= Pt::ZERO {
            return [down, up];
        }
        let lift = (style.em(constants.superscript_bottom_max_with_subscript) - (up - sup.depth)).max(Pt::ZERO);
        [down + lack - lift, up + lift]
    }

    fn arrange(&self, mut base: Fragment, pairs: Vec<Pair<Fragment>>, down: Pt, up: Pt) -> Fragment {
        let space = self.fixed(SCRIPT_SPACE);
        let (before, after): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|pair| pair.is_before);
        let mut frame = Frame::default();
        let width = |script: &Option<Fragment>| script.as_ref().map_or(Pt::ZERO, |script| script.frame.width);
        let count = before.len();
        for (index, Pair { sub, sup, .. }) in before.into_iter().enumerate() {
            let right = frame.width + space + width(&sub).max(width(&sup));
            for (script, rise, corner) in [(sub, -down, Corner::BottomLeft), (sup, up, Corner::TopLeft)] {
                let Some(script) = script else { continue };
                let kern = if index + 1 == count { cut_in(&base, &script, rise, corner) } else { Pt::ZERO };
                frame.place(right - script.frame.width - kern, rise, script.frame);
            }
            frame.width = right;
        }

        let mut left = frame.width + base.frame.width;
        let mut scripts = Frame::empty(left - base.italic, Pt::ZERO, Pt::ZERO);
        for (index, Pair { sub, sup, .. }) in after.into_iter().enumerate() {
            let places = [(sub, -down, Corner::BottomRight, base.italic), (sup, up, Corner::TopRight, Pt::ZERO)];
            for (script, rise, corner, italic) in places {
                let Some(mut script) = script else { continue };
                let kern = if index == 0 { cut_in(&base, &script, rise, corner) - italic } else { Pt::ZERO };
                script.frame.width += space;
                scripts.place(left + kern, rise, script.frame);
            }
            left = scripts.width;
        }
        frame.append(std::mem::take(&mut base.frame));
        frame.place(Pt::ZERO, Pt::ZERO, scripts);
        frame.width = left;
        Fragment { operator: base.operator, ..frame.into() }
    }
}

/// The kern between a corner of the base and its script: the smaller of those at the two heights where they could
/// touch (OpenType, MathKernInfo).
fn cut_in(base: &Fragment, script: &Fragment, rise: Pt, corner: Corner) -> Pt {
    if base.nucleus.is_none() {
        return Pt::ZERO;
    }
    let upper = [rise - script.frame.depth, base.frame.height];
    let lower = [rise + script.frame.height, -base.frame.depth];
    let (facing, heights) = match corner {
        Corner::TopRight => (Corner::BottomLeft, upper),
        Corner::TopLeft => (Corner::BottomRight, upper),
        Corner::BottomRight => (Corner::TopLeft, lower),
        Corner::BottomLeft => (Corner::TopRight, lower),
    };
    let [one, other] =
        heights.map(|height| base.corner_kern(corner, height) + script.corner_kern(facing, height - rise));
    one.min(other)
}
