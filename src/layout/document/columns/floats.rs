//! Where floats go, by LaTeX's rules. Floats of one width keep their order.

use std::collections::VecDeque;

use crate::{
    document::tree::Glue,
    font::Pt,
    layout::{
        Frame, Point,
        document::galley::{Float, Vertical},
    },
};

/// LaTeX's `\textfloatsep`, and its `\floatsep` and `\intextsep`.
pub const TEXT_SEPARATION: Pt = Pt(18.0);
const SEPARATION: Pt = Pt(12.0);
/// The most of a column that floats may take at its top and at its foot. More than the first fills one by itself.
const TOP_SHARE: f32 = 0.72;
const BOTTOM_SHARE: f32 = 0.3;

const MOST_AT_TOP: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Here,
    Top,
    Bottom,
    Later,
}

/// The floats of a column whose end is being searched for.
pub struct Plan {
    room: Pt,
    /// The height that floats take in all, at the top, and at the foot.
    pub taken: Pt,
    top: Pt,
    bottom: Pt,
    count_at_top: usize,
    pub places: Vec<Place>,
    /// Whether a float waits, which no later one may overtake.
    is_blocked: bool,
}

impl Plan {
    pub fn new(room: Pt, tops: &[Frame], is_blocked: bool) -> Self {
        let top = tops.iter().map(|float| float.depth + TEXT_SEPARATION).sum();
        Self { room, taken: top, top, bottom: Pt::ZERO, count_at_top: tops.len(), places: Vec::new(), is_blocked }
    }

    /// Decides on a float, when the text so far leaves `free` of the column.
    pub fn place(&mut self, float: &Float, free: Pt) -> Place {
        let allows = |letter| {
            float.placement.contains(letter) || letter != 'h' && !float.placement.contains(['h', 't', 'b', 'p'])
        };
        let height = float.frame.depth + TEXT_SEPARATION;
        let fits = height + SEPARATION / 2.0 <= free - self.taken && !self.is_blocked && !float.is_wide;
        let follows_others = self.places.iter().any(|&place| matches!(place, Place::Here | Place::Bottom));
        let has_room_at_top =
            !follows_others && self.count_at_top < MOST_AT_TOP && self.top + height <= self.room * TOP_SHARE;
        let place = if float.placement.contains('H') && !float.is_wide || fits && allows('h') && self.bottom == Pt::ZERO
        {
            Place::Here
        } else if fits && allows('t') && has_room_at_top {
            (self.top, self.count_at_top) = (self.top + height, self.count_at_top + 1);
            Place::Top
        } else if fits && allows('b') && self.bottom + height <= self.room * BOTTOM_SHARE {
            self.bottom += height;
            Place::Bottom
        } else {
            Place::Later
        };
        match place {
            Place::Later => self.is_blocked |= !float.is_wide,
            Place::Here => self.taken += float.frame.depth + SEPARATION * 2.0,
            _ => self.taken += height,
        }
        self.places.push(place);
        place
    }
}

/// The floats that wait. Their frames hang from their baselines.
#[derive(Default)]
pub struct Floats<'a> {
    narrow: VecDeque<Float<'a>>,
    wide: VecDeque<Float<'a>>,
}

/// How many of the first floats fit a height, and the height that they take.
fn fitting(floats: &VecDeque<Float>, room: Pt) -> (usize, Pt) {
    let heights = floats.iter().scan(-SEPARATION, |total, float| {
        *total += SEPARATION + float.frame.depth;
        Some(*total)
    });
    heights
        .take_while(|&total| total <= room + Pt(0.1))
        .enumerate()
        .last()
        .map_or((0, Pt::ZERO), |(last, total)| (last + 1, total))
}

/// Floats one below another. With `room`, they are spread over it.
fn piled<'a>(floats: impl ExactSizeIterator<Item = Float<'a>>, height: Pt, room: Option<Pt>) -> Frame {
    let spare = room.map_or(Pt::ZERO, |room| (room - height).max(Pt::ZERO) / (2 * floats.len()) as f32);
    let mut pile = Frame::default();
    for float in floats {
        let depth = pile.depth + spare * 2.0 + float.frame.depth + SEPARATION;
        pile.overlay(Point::new(Pt::ZERO, -pile.depth - spare), float.frame);
        pile.depth = depth;
    }
    Frame { depth: pile.depth - SEPARATION, ..pile }
}

impl<'a> Floats<'a> {
    pub fn has_narrow(&self) -> bool {
        !self.narrow.is_empty()
    }

    pub fn has_any(&self) -> bool {
        self.has_narrow() || !self.wide.is_empty()
    }

    pub fn put(
        &mut self,
        float: Float<'a>,
        place: Option<Place>,
        [tops, bottoms]: [&mut Vec<Frame>; 2],
        body: &mut Vec<Vertical>,
    ) {
        match place.unwrap_or(Place::Later) {
            Place::Here => {
                let gap =
                    || Vertical::Glue(Glue { size: SEPARATION.into(), stretch: 2.0, shrink: 2.0, ..Glue::default() });
                body.extend((!body.is_empty()).then(gap).into_iter().chain([Vertical::Line(float.frame), gap()]));
            }
            Place::Top => tops.push(float.frame),
            Place::Bottom => bottoms.push(float.frame),
            Place::Later if float.is_wide => self.wide.push_back(float),
            Place::Later => self.narrow.push_back(float),
        }
    }

    /// A column of nothing but floats, if enough of them wait, or if the first is too tall to share one.
    pub fn column_of_floats(&mut self, room: Pt, is_clearing: bool) -> Option<Frame> {
        let first = self.narrow.front()?;
        let (count, height) = fitting(&self.narrow, room);
        let fits_top = first.frame.depth <= room * TOP_SHARE && first.placement != "p";
        let is_due = is_clearing || count > 0 && (!fits_top || count > 1 && height >= room * TOP_SHARE);
        is_due.then(|| piled(self.narrow.drain(..count.max(1)), height.max(Pt::ZERO), Some(room).filter(|_| count > 0)))
    }

    pub fn take_for_top(&mut self, room: Pt) -> Vec<Frame> {
        let (count, _) = fitting(&self.narrow, room * TOP_SHARE);
        self.narrow.drain(..count.min(MOST_AT_TOP)).map(|float| float.frame).collect()
    }

    /// The wide floats for the top of a page, and whether they take all of it.
    pub fn wide(&mut self, room: Pt, is_clearing: bool) -> Option<(Frame, bool)> {
        let takes_page = is_clearing || self.wide.front()?.frame.depth > room * TOP_SHARE;
        self.wide.front()?;
        let (count, height) = fitting(&self.wide, if takes_page { room } else { room * TOP_SHARE });
        let mut pile = piled(self.wide.drain(..count.max(1)), height, Some(room).filter(|_| takes_page && count > 0));
        pile.depth += TEXT_SEPARATION;
        Some((pile, takes_page))
    }
}
