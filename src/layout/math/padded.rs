//! Elements that only take or change room: `mspace`, `mphantom` and `mpadded`.

use super::{
    enclose::PADDING,
    engine::Engine,
    fragment::Fragment,
    style::{Style, alignment_share},
};
use crate::{
    document::tree::Inset,
    font::Pt,
    layout::Mark,
    layout::{Frame, Item, Point},
    mathml::{Attr, NodeId},
};

impl Engine<'_> {
    pub fn space(&self, node: NodeId, style: &Style) -> Frame {
        let [width, height, depth] = [Attr::Width, Attr::Height, Attr::Depth]
            .map(|name| self.length(node, name, Pt::ZERO, style).unwrap_or_default());
        let inset = self.own(node, Attr::Class).and_then(|class| class.strip_prefix(Inset::CLASS)?.parse().ok());
        let items = inset.map(|index| (Point::ORIGIN, Item::Mark(Mark::Inset(index)))).into_iter().collect();
        Frame { width, height, depth, items }
    }

    pub fn phantom(&mut self, node: NodeId, style: &Style) -> Fragment {
        let mut frame = self.row(node, style).frame;
        frame.items.retain(|(_, item)| matches!(item, Item::Anchor(_)));
        frame.into()
    }

    pub fn padded(&mut self, node: NodeId, style: &Style) -> Fragment {
        let Fragment { frame: content, operator, .. } = self.group(node, style);
        let dimension = |name, natural| {
            self.own(node, name).and_then(|text| self.padding(text, natural, &content, style)).unwrap_or(natural)
        };
        let mut frame = Frame::empty(
            dimension(Attr::Width, content.width),
            dimension(Attr::Height, content.height).max(Pt::ZERO),
            dimension(Attr::Depth, content.depth).max(Pt::ZERO),
        );
        if self.has_class(node, "padded") {
            (frame.height, frame.depth) = (frame.height + style.em(PADDING), frame.depth + style.em(PADDING));
        }
        let share = self.own(node, Attr::Class).and_then(alignment_share);
        let left =
            share.map_or_else(|| dimension(Attr::Lspace, Pt::ZERO), |share| (frame.width - content.width) * share);
        frame.overlay(Point::new(left, dimension(Attr::Voffset, Pt::ZERO)), content);
        Fragment { operator, ..frame.into() }
    }

    /// A sign makes a value relative, and the content's dimensions may serve as units (MathML 2.0, section 3.3.6.2).
    fn padding(&self, text: &str, natural: Pt, content: &Frame, style: &Style) -> Option<Pt> {
        let amount = text.trim_start_matches(['+', '-']).trim_start();
        let units =
            [("width", content.width), ("height", content.height), ("depth", content.depth), ("lspace", Pt::ZERO)];
        let (amount, unit) = units
            .into_iter()
            .find_map(|(name, unit)| Some((amount.strip_suffix(name)?, unit)))
            .unwrap_or((amount, natural));
        let amount = if amount.is_empty() { unit } else { self.resolve(amount, unit, style)? };
        Some(match text.as_bytes().first()? {
            b'+' => natural + amount,
            b'-' => natural - amount,
            _ => amount,
        })
    }
}
