//! Finding the best place to end a column (§994 to §1010).

use super::{Paginator, RELUCTANT, floats::Column, notes_in};
use crate::{
    document::tree::{PageBreak, PageChange},
    font::Pt,
    layout::document::{
        breaking::{INFINITELY_BAD, badness},
        galley::Vertical,
        inline::{FORBIDDEN, FORCED},
        pt,
    },
};

/// A page ends inside a display only if more than this share of it would be empty otherwise.
const MOST_EMPTY: f32 = 0.25;

#[derive(Clone, Default)]
pub struct Cut {
    /// How many items of the galley the column takes.
    pub length: usize,
    /// Whether it ends early on purpose.
    pub is_short: bool,
    /// Whether the number of columns changes after it, on the same page.
    pub ends_region: bool,
    /// Whether it is to be as long as the columns beside it, which such a change follows.
    pub is_balanced: bool,
    /// What `\enlargethispage` has added.
    pub enlargement: Pt,
}

enum Found {
    Cut(Cut),
    /// A float comes first, after text and notes of this height.
    Float(usize, Pt),
}

impl<'a> Paginator<'a> {
    /// The columns before a change in their number are balanced, if all that is left of them fits this page.
    fn balanced_goal(&self, room: Pt) -> Option<Pt> {
        let (columns_left, mut total) = (f32::from(self.count - self.column), Pt::ZERO);
        for item in self.rest.iter().take_while(|_| columns_left > 1.0) {
            total += if let Vertical::Float(float) = item { float.frame.depth } else { item.height() };
            match item {
                Vertical::Columns(_) => return Some(room.min(total / columns_left + Pt(self.page.baseline_skip))),
                Vertical::Break(_) => break,
                _ if total > room * columns_left => break,
                _ => {}
            }
        }
        None
    }

    /// Places the floats that the column reaches. As in LaTeX, its text is weighed anew after each.
    pub(super) fn search(&mut self, column: &mut Column<'a>) -> Cut {
        loop {
            match self.scan(column) {
                Found::Cut(cut) => return cut,
                Found::Float(at, text) => {
                    let Some(Vertical::Float(float)) = self.rest.remove(at) else { unreachable!("it was just seen") };
                    if let Some(float) = self.floats.meet(float, column, text) {
                        float.in_text().into_iter().rev().for_each(|item| self.rest.insert(at, item));
                    }
                }
            }
        }
    }

    fn scan(&self, column: &mut Column) -> Found {
        let (line, rules) = (Pt(self.page.baseline_skip), &self.page.rules);
        let balanced = self.balanced_goal(column.room());
        let mut goal = balanced.unwrap_or(column.room());
        let (mut stretch, mut shrink, mut is_infinite) = (0.0, 0.0, false);
        let held: Pt = self.held_notes.iter().map(Vertical::height).sum();
        let mut notes =
            if self.held_notes.is_empty() { Pt::ZERO } else { pt(rules.note_skip.size) + held.min(goal * 0.7) };
        if notes > Pt::ZERO {
            (stretch, shrink) = (rules.note_skip.stretch, rules.note_skip.shrink);
        }
        let (mut height, mut depth, mut enlargement) = (Pt::ZERO, Pt::ZERO, Pt::ZERO);
        // The best break so far with the height before it, and the last place between two lines.
        let (mut best, mut least, mut last_resort) = (None::<(usize, Pt)>, f64::INFINITY, None);
        let (mut follows_box, mut has_box) = (false, false);
        for at in 0..=self.rest.len() {
            let item = self.rest.get(at);
            let cut = |length| Cut { length, enlargement, is_balanced: balanced.is_some(), ..Cut::default() };
            let excess = f64::from((height - depth.min(Pt(rules.max_depth)) + notes - goal).0);
            let penalty = match item {
                None | Some(Vertical::Break(_) | Vertical::Columns(_)) => FORCED,
                Some(Vertical::Penalty(penalty)) if *penalty != RELUCTANT => *penalty,
                Some(Vertical::Glue(_)) if follows_box => 0,
                _ => FORBIDDEN,
            };
            let is_tested = penalty < FORBIDDEN || matches!(item, Some(Vertical::Float(_)));
            if excess > f64::from(shrink) + 0.01 && is_tested && has_box {
                let is_full = |&(_, height): &(usize, Pt)| height > goal * (1.0 - MOST_EMPTY);
                let inside_display =
                    last_resort.filter(|&(_, is_in_display)| is_in_display).map(|(at, _)| (at, height));
                let choice = best
                    .filter(is_full)
                    .or(inside_display.filter(|inside| best.is_none_or(|best| best.0 < inside.0)))
                    .or(best);
                // Floats may leave no room even for the first line.
                let fallback = if column.room() < column.height { Some(0) } else { None };
                if let Some(length) = choice.map(|choice| choice.0).or(last_resort.map(|last| last.0)).or(fallback) {
                    return Found::Cut(cut(length));
                }
            }
            match item {
                Some(Vertical::Break(PageBreak::Column)) => return Found::Cut(Cut { is_short: true, ..cut(at + 1) }),
                None | Some(Vertical::Break(_)) => return Found::Cut(Cut { is_short: true, ..cut(at) }),
                Some(Vertical::Columns(_)) => return Found::Cut(Cut { is_short: true, ends_region: true, ..cut(at) }),
                Some(Vertical::Float(_)) => return Found::Float(at, height + notes),
                _ if penalty <= FORCED && has_box => return Found::Cut(cut(at)),
                _ => {}
            }
            if penalty < FORBIDDEN && has_box {
                let bad = match excess {
                    0.0.. => badness(excess, shrink.into()),
                    _ if is_infinite => 0.0,
                    _ => badness(-excess, stretch.into()),
                };
                let cost = if bad < INFINITELY_BAD { bad + f64::from(penalty) } else { 10.0 * INFINITELY_BAD };
                if cost <= least {
                    (best, least) = (Some((at, height + notes)), cost);
                }
            }
            match item {
                Some(Vertical::Line(frame)) => {
                    if !has_box {
                        height = (self.top_skip - frame.height).max(Pt::ZERO);
                    } else if excess <= f64::from(shrink) + 0.01 || last_resort.is_none() {
                        let before = (at.saturating_sub(2)..at).map(|before| &self.rest[before]);
                        last_resort =
                            Some((at, before.into_iter().any(|item| matches!(item, Vertical::Penalty(RELUCTANT)))));
                    }
                    (height, depth, follows_box, has_box) = (height + frame.total_height(), frame.depth, true, true);
                    for note in notes_in(frame).take_while(|_| !self.notes.is_empty()) {
                        if notes == Pt::ZERO {
                            notes = pt(rules.note_skip.size);
                            (stretch, shrink) = (stretch + rules.note_skip.stretch, shrink + rules.note_skip.shrink);
                        }
                        let whole: Pt = self.notes[note].iter().map(Vertical::height).sum();
                        // A note may go on in the next column, once a line of it is in this one.
                        notes += whole.min((goal + Pt(shrink) - height - notes).max(if whole < line * 2.0 {
                            whole
                        } else {
                            line
                        }));
                    }
                }
                Some(Vertical::Glue(glue)) if has_box => {
                    (height, depth, follows_box) = (height + pt(glue.size), Pt::ZERO, false);
                    (shrink, is_infinite) = (shrink + glue.shrink, is_infinite || glue.order > 0);
                    stretch += if glue.order == 0 { glue.stretch } else { 0.0 };
                }
                Some(Vertical::Penalty(_)) => follows_box = false,
                Some(Vertical::Change(PageChange::NoFloats { top, bottom })) => {
                    (column.top.is_closed, column.bottom.is_closed) = (*top, *bottom);
                }
                Some(Vertical::Change(PageChange::Enlarge(more))) => {
                    let more =
                        Pt(*more).min(Pt(self.page.height - self.page.top - self.page.text_height) - enlargement);
                    (goal, enlargement) = (goal + more, enlargement + more);
                }
                _ => {}
            }
        }
        unreachable!("the end of the galley ends the column")
    }
}
