//! Notes in the margin.

use super::{
    Typesetter, boxes,
    galley::{Galley, Vertical, Widths, stack},
    structure::Kind,
};
use crate::{
    document::tree::{Float, GlueSetting, Page},
    font::Pt,
    layout::{Frame, Point},
};

/// What stays free at the edge of the paper.
const EDGE: Pt = Pt(4.0);

/// A note whose page is known.
pub struct MarginNote {
    /// Its baseline is that of its first line.
    pub frame: Frame,
    /// From the top of the text to the baseline that it stands beside.
    pub depth: Pt,
    /// Whether it goes to the right, if its column decides that.
    pub is_right: Option<bool>,
    pub is_reversed: bool,
}

impl<'a> Typesetter<'a> {
    pub(super) fn margin_note(&mut self, note: &'a Float, galley: &mut Galley<'a>) {
        let mut inner = Galley::new(Pt(self.document.page.rules.margin.width));
        inner.widths = Widths::Own;
        self.tagged(Kind::Aside, |typesetter| typesetter.blocks(&note.blocks, &mut inner));
        let (width, items) = (inner.right.max(inner.widest), inner.finish());
        if !galley.is_main {
            return galley.extend(items);
        }
        let mut stack = stack(items, GlueSetting::default());
        stack.frame.raise(stack.first_height);
        stack.frame.width = stack.frame.width.max(width);
        galley.float(Vertical::Aside(stack.frame, note.placement.contains('r')));
    }
}

/// Adds the notes of a page to its text block. Each keeps clear of the one above, and all stay on the paper.
pub fn place(notes: Vec<MarginNote>, page: &Page, is_even: bool, text: &mut Frame) {
    let (rules, left) = (page.rules.margin, Pt(page.left[usize::from(is_even)]));
    let is_right = |note: &MarginNote| note.is_right.unwrap_or((rules.alternates && is_even) == note.is_reversed);
    let (right_notes, left_notes): (Vec<_>, Vec<_>) = notes.into_iter().partition(is_right);
    let (gap, push, foot) = (Pt(rules.gap.max(2.0)), Pt(rules.push), Pt(page.height - page.top) - EDGE);
    for (notes, is_right) in [(left_notes, false), (right_notes, true)] {
        let margin = if is_right { Pt(page.width - page.text_width) - left } else { left };
        let room = (margin - gap - EDGE).max(Pt(10.0));
        let total: Pt = notes.iter().map(|note| note.frame.total_height() + push).sum();
        let scale = |frame: &Frame| (room / frame.width).min(foot / total).min(1.0);
        let mut below: Pt = notes.iter().map(|note| note.frame.total_height() * scale(&note.frame) + push).sum();
        let mut free = -Pt(page.top);
        for MarginNote { frame, depth, .. } in notes {
            let factor = scale(&frame);
            let frame = boxes::scaled(frame, factor);
            let top = (depth - frame.height).min(foot - below).max(free);
            (free, below) = (top + frame.total_height() + push, below - frame.total_height() - push);
            let x = if is_right { Pt(page.text_width) + gap } else { -gap - frame.width };
            text.overlay(Point::new(x, -top - frame.height), frame);
        }
    }
}
