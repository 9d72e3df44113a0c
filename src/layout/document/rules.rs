//! Rules and leaders, whose size may depend on the box around them.

use std::rc::Rc;

use super::{
    Typesetter,
    galley::{Galley, Vertical, Widths},
    mark, pt,
};
use crate::{
    document::tree::{Leaders, Pattern, Repetition, Rule},
    font::Pt,
    layout::{Frame, Item, Mark, Point},
};

/// What leaders are filled with.
#[derive(Clone)]
pub enum Filler {
    Rule(Rule),
    /// The frame has no marks of structure.
    Copies(Rc<Frame>, Repetition),
}

/// How many copies of a frame leaders draw at most. Leaders within leaders would otherwise multiply without bound.
pub fn most_copies(frame: &Frame) -> usize {
    const MOST_GLYPHS: usize = 50_000;
    let glyphs = frame.items.iter().map(|(_, item)| if let Item::Glyphs(run) = item { run.glyphs.len() } else { 1 });
    (MOST_GLYPHS / glyphs.sum::<usize>().max(1)).max(1)
}

impl Filler {
    /// Fills `height` below what a stack has so far.
    pub fn fill_down(&self, stack: &mut Frame, left: Pt, height: Pt) {
        mark(stack, Pt::ZERO, Mark::Artifact);
        let top = stack.depth;
        match self {
            Self::Rule(rule) => {
                stack.rule(Point::new(left, -top - height), pt(rule.width.unwrap_or_default()), height, rule.color);
            }
            Self::Copies(frame, repetition) => {
                for place in repetition.places(top.0, (top + height).0, frame.total_height().0).take(most_copies(frame))
                {
                    stack.overlay(Point::new(left, -Pt(place) - frame.height), Frame::clone(frame));
                }
            }
        }
    }
}

/// The rules of a line that wait for its height and depth, each with its left edge.
pub type RunningRules = Vec<(Pt, Rule)>;

/// Draws a rule of a line that has some height and depth.
pub fn draw(frame: &mut Frame, x: Pt, rule: Rule, [height, depth]: [Pt; 2]) {
    let (height, depth) = (rule.height.map_or(height, pt), rule.depth.map_or(depth, pt));
    frame.rule(Point::new(x, -depth), pt(rule.width.unwrap_or_default()), height + depth, rule.color);
}

/// Draws the rules that run to the top and the bottom of a frame, behind all else.
pub fn draw_running(frame: &mut Frame, rules: RunningRules) {
    if !rules.is_empty() {
        let mut behind = Frame::default();
        mark(&mut behind, Pt::ZERO, Mark::Artifact);
        rules.into_iter().for_each(|(x, rule)| draw(&mut behind, x, rule, [frame.height, frame.depth]));
        frame.items.splice(..0, behind.items);
    }
}

/// Lets the rules of a vertical list that have no width run to its right edge.
pub fn give_width(items: &mut [Vertical], width: Pt) {
    for item in items {
        if let Vertical::Filling(left, filler) = item
            && let Filler::Rule(rule) = &mut **filler
        {
            rule.width.get_or_insert((width - *left).into());
        }
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn filler(&mut self, leaders: &'a Leaders, room: Pt) -> Filler {
        match &leaders.pattern {
            Pattern::Rule(rule) => Filler::Rule(*rule),
            Pattern::Box(boxed) => {
                let mut frame = self.inside(None, |typesetter| typesetter.boxed(boxed, room));
                frame.items.retain(|(_, item)| !matches!(item, Item::Mark(Mark::Artifact)));
                Filler::Copies(Rc::new(frame), leaders.repetition)
            }
        }
    }
}

impl Galley<'_> {
    /// Fills the next line or glue. Only a box has yet to learn how wide it is.
    pub fn fill_next(&mut self, mut filler: Filler) {
        let width = match &mut filler {
            Filler::Rule(rule) if rule.width.is_none() && self.widths != Widths::Own => {
                rule.width = Some(self.width().into());
                Pt::ZERO
            }
            Filler::Rule(rule) => pt(rule.width.unwrap_or_default()),
            Filler::Copies(frame, _) => frame.width,
        };
        self.widest = self.widest.max(self.left + width);
        self.items.push(Vertical::Filling(self.left, Box::new(filler)));
    }

    pub fn rule(&mut self, rule: Rule) {
        let [width, height, depth] = [rule.width, rule.height, rule.depth].map(|size| pt(size.unwrap_or_default()));
        let mut frame = Frame::empty(self.left + width, height, depth);
        if rule.width.is_none() && self.widths == Widths::Own {
            self.fill_next(Filler::Rule(rule));
        } else {
            mark(&mut frame, Pt::ZERO, Mark::Artifact);
            let width = rule.width.map_or(self.width(), pt);
            frame.rule(Point::new(self.left, -depth), width, height + depth, rule.color);
            self.widest = self.widest.max(frame.width);
        }
        self.line(frame, None);
        self.depths.current = None;
    }
}
