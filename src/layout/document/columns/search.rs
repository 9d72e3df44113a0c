//! Finding the best place to end a column.

use super::{
    NOTE_SEPARATION, Paginator,
    floats::{Place, Plan},
    notes_in,
};
use crate::{
    document::tree::PageBreak,
    font::Pt,
    layout::{
        Frame,
        document::{
            breaking::{INFINITELY_BAD, badness},
            galley::Vertical,
            inline::{FORBIDDEN, FORCED},
        },
    },
};

/// The stretch that a column is taken to have beyond its own, in lines. With it, a page that is a line or two short
/// is better than a bad break.
const SPARE_LINES: f32 = 2.5;

#[derive(Clone, Default)]
pub struct Cut {
    /// How many items of the galley the column takes.
    pub length: usize,
    /// Where each float among them goes.
    pub float_places: Vec<Place>,
    /// Whether it ends early on purpose.
    pub is_short: bool,
    /// Whether the number of columns changes after it, on the same page.
    pub ends_region: bool,
}

impl Paginator<'_> {
    /// The columns before a change in their number are balanced, if all that is left of them fits this page.
    fn balanced_goal(&self, room: Pt) -> Pt {
        let (columns_left, mut total) = (f32::from(self.count - self.column), Pt::ZERO);
        for item in self.rest.iter().take_while(|_| columns_left > 1.0) {
            total += item.height();
            match item {
                Vertical::Columns(_) => return room.min(total / columns_left + Pt(1.5 * self.page.baseline_skip)),
                Vertical::Break(_) => break,
                _ if total > room * columns_left => break,
                _ => {}
            }
        }
        room
    }

    /// `tops` are the floats that are already at the top of the column.
    pub(super) fn search(&self, room: Pt, tops: &[Frame]) -> Cut {
        let line = Pt(self.page.baseline_skip);
        let mut plan = Plan::new(room, tops, self.floats.has_narrow());
        let goal = self.balanced_goal(room);
        let held: Pt = self.held_notes.iter().map(Vertical::height).sum();
        let mut notes = if self.held_notes.is_empty() { Pt::ZERO } else { NOTE_SEPARATION + held.min(room * 0.7) };
        let (mut height, mut depth) = (self.top_skip(self.rest.iter().take(8)), Pt::ZERO);
        let (mut stretch, mut shrink, mut is_infinite) = (line.0 * SPARE_LINES, 0.0, false);
        // The best break so far, and the last place between two lines, should every break be forbidden.
        let (mut best, mut least, mut last_resort) = (None, f64::INFINITY, None);
        let (mut follows_box, mut has_box) = (false, !tops.is_empty());
        let cut = |length: usize, plan: &Plan| Cut { length, float_places: plan.places.clone(), ..Cut::default() };
        for at in 0..=self.rest.len() {
            let item = self.rest.get(at);
            let excess = f64::from((height - depth.min(self.max_depth()) + notes + plan.taken - goal).0);
            if excess > f64::from(shrink) + 0.01
                && let Some(length) = best.or(last_resort)
            {
                return cut(length, &plan);
            }
            let penalty = match item {
                None | Some(Vertical::Break(_)) => {
                    return Cut {
                        is_short: true,
                        ..cut(at + usize::from(matches!(item, Some(Vertical::Break(PageBreak::Column)))), &plan)
                    };
                }
                Some(Vertical::Columns(_)) => return Cut { is_short: true, ends_region: true, ..cut(at, &plan) },
                Some(Vertical::Penalty(penalty)) => *penalty,
                Some(Vertical::Glue(_)) if follows_box => 0,
                // Floats at the top may leave no room even for the first line.
                _ if at == 0 && has_box => FORBIDDEN - 1,
                _ => FORBIDDEN,
            };
            if penalty <= FORCED && has_box {
                return cut(at, &plan);
            }
            if penalty < FORBIDDEN && has_box {
                let bad = match excess {
                    0.0.. => badness(excess, shrink.into()),
                    _ if is_infinite => 0.0,
                    _ => badness(-excess, stretch.into()),
                };
                let cost = if bad < INFINITELY_BAD { bad + f64::from(penalty) } else { 10.0 * INFINITELY_BAD };
                if cost <= least {
                    (best, least) = (Some(at), cost);
                }
            }
            match item {
                Some(Vertical::Line(frame)) => {
                    last_resort = Some(at).filter(|_| has_box).or(last_resort);
                    (height, depth, follows_box, has_box) = (height + frame.total_height(), frame.depth, true, true);
                    for note in notes_in(frame).take_while(|_| !self.notes.is_empty()) {
                        let separation = if notes == Pt::ZERO { NOTE_SEPARATION } else { Pt::ZERO };
                        let whole: Pt = self.notes[note].iter().map(Vertical::height).sum();
                        // A long note may go on in the next column, once two of its lines are in this one.
                        let free = goal - height - notes - plan.taken - separation;
                        notes += separation + if whole > line * 4.0 { whole.min(free.max(line * 2.0)) } else { whole };
                    }
                }
                Some(Vertical::Glue(glue)) => {
                    (height, depth, follows_box) = (height + Pt(glue.size as f32), Pt::ZERO, false);
                    (shrink, is_infinite) = (shrink + glue.shrink, is_infinite || glue.order > 0);
                    stretch += if glue.order == 0 { glue.stretch } else { 0.0 };
                }
                Some(Vertical::Penalty(_)) => follows_box = false,
                Some(Vertical::Float(float)) => {
                    let place = plan.place(float, goal - height - notes);
                    if place == Place::Here {
                        last_resort = Some(at).filter(|_| has_box).or(last_resort);
                        (follows_box, has_box) = (true, true);
                    }
                }
                _ => {}
            }
        }
        unreachable!("the end of the galley ends the column")
    }
}
