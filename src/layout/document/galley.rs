//! The vertical list: lines with the glue and penalties between them, before any page is cut from it.

use std::collections::VecDeque;

use super::{inline::FORBIDDEN, pt, rules::Filler};
use crate::{
    document::{
        size::LineStart,
        tree::{self, Depths, Glue, GlueSetting, Interline, PageBreak, PageChange, Size},
    },
    font::Pt,
    layout::{Frame, Item, Mark, Point},
};

pub struct Float<'a> {
    pub frame: Frame,
    pub source: &'a tree::Float,
    /// Whether it spans several columns.
    pub is_wide: bool,
}

pub enum Vertical<'a> {
    Line(Frame),
    Glue(Glue),
    Penalty(i32),
    /// Fills the height of the next line or glue, from this far in.
    Filling(Pt, Box<Filler>),
    Float(Float<'a>),
    /// A note that stands beside the line before it, and whether it goes to the other margin than the usual one.
    Aside(Frame, bool),
    Change(&'a PageChange),
    /// Any break but a penalty.
    Break(PageBreak),
    Columns(u8),
    /// From here on each column starts with this frame, which is the head of a long table.
    Repeat(Option<Frame>),
}

/// Which width a paragraph is set to.
#[derive(Clone, Copy, PartialEq)]
pub enum Widths {
    /// That of the galley, as in a footnote or a cell, whose width the reader could not know.
    Shared,
    /// Its own, unless that is more than the galley's.
    AtMostOwn,
    /// Its own, as in a box, which is as wide as what it holds.
    Own,
}

pub struct Galley<'a> {
    pub items: Vec<Vertical<'a>>,
    /// The margins of the block at hand, from the left edge of the column.
    pub left: Pt,
    pub right: Pt,
    /// The width of the column.
    pub full: Pt,
    pub widths: Widths,
    /// How far the boxes, rules and tables so far reach.
    pub widest: Pt,
    /// While measuring: where in its paragraph the line with each of these indices starts.
    pub starts: Vec<(usize, LineStart)>,
    /// Whether pages are cut from it. In any other, floats stay in place.
    pub is_main: bool,
    /// The depth of the last line, unless the next one keeps no distance from it.
    pub depths: Depths,
    /// Where the text of the last line ends, for the choice of skips round a display.
    pub last_line_end: Pt,
    /// Whether the next line must be on the same page as the last, as after a heading.
    pub is_glued: bool,
    /// Items that wait for the next line: targets of links, and the labels of list items.
    pub waiting: Frame,
    /// Where the floats go that stood in the last paragraph.
    pub float_places: VecDeque<usize>,
}

impl<'a> Galley<'a> {
    pub fn new(width: Pt) -> Self {
        Self {
            items: Vec::new(),
            left: Pt::ZERO,
            right: width,
            is_main: false,
            depths: Depths::default(),
            full: width,
            widths: Widths::Shared,
            widest: Pt::ZERO,
            starts: Vec::new(),
            last_line_end: Pt::ZERO,
            is_glued: false,
            waiting: Frame::default(),
            float_places: VecDeque::new(),
        }
    }

    pub fn width(&self) -> Pt {
        (self.right - self.left).max(Pt(10.0))
    }

    /// The room between the margins for a block that was read with this `\hsize`.
    pub fn width_for(&self, own: Option<f64>) -> Pt {
        let more = match (own, self.widths) {
            (Some(own), Widths::Own) => pt(own) - self.full,
            (Some(own), Widths::AtMostOwn) if own > 0.0 => (pt(own) - self.full).min(Pt::ZERO),
            _ => Pt::ZERO,
        };
        (self.right - self.left + more).max(Pt(10.0))
    }

    pub fn glue(&mut self, glue: Glue) {
        if glue != Glue::default() {
            self.forbid_if_glued();
            self.items.push(Vertical::Glue(glue));
        }
    }

    pub fn space(&mut self, size: Pt) {
        self.glue(Glue::fixed(size));
    }

    pub fn penalty(&mut self, penalty: i32) {
        self.items.push(Vertical::Penalty(if self.is_glued && penalty > -FORBIDDEN { FORBIDDEN } else { penalty }));
    }

    fn forbid_if_glued(&mut self) {
        if self.is_glued {
            self.items.push(Vertical::Penalty(FORBIDDEN));
        }
    }

    /// Adds a line whose frame starts at the left edge of the column. Without a baseline skip it touches the last.
    pub fn line(&mut self, frame: Frame, baseline_skip: Option<Pt>) {
        self.spaced_line(frame, baseline_skip.map(|skip| (skip.0, Interline::default())));
    }

    pub fn spaced_line(&mut self, mut frame: Frame, spacing: Option<(f32, Interline)>) {
        if !self.waiting.items.is_empty() {
            let mut waiting = std::mem::take(&mut self.waiting);
            // A link to a block leads to its top.
            for (at, item) in &mut waiting.items {
                if matches!(item, Item::Mark(Mark::Target(_))) {
                    at.y = frame.height;
                }
            }
            let width = frame.width;
            if waiting.total_height() == Pt::ZERO {
                (waiting.height, waiting.depth) = (frame.height, frame.depth);
            }
            waiting.place(Pt::ZERO, Pt::ZERO, frame);
            frame = Frame { width, ..waiting };
        }
        if let Some(((skip, interline), depth)) = spacing.zip(self.depths.current) {
            self.forbid_if_glued();
            self.items.push(Vertical::Glue(Glue::fixed(interline.gap(skip, depth, frame.height.into()))));
        }
        (self.depths.current, self.last_line_end, self.is_glued) = (Some(frame.depth.into()), frame.width, false);
        self.items.push(Vertical::Line(frame));
    }

    /// Adds a float or a note for the margin, after the line that it stood in.
    pub fn float(&mut self, item: Vertical<'a>) {
        let at = self.float_places.pop_front().unwrap_or(self.items.len());
        self.items.insert(at.min(self.items.len()), item);
        self.float_places.iter_mut().for_each(|later| *later += 1);
    }

    /// Adds the items of a box, as if they had been this galley's.
    pub fn extend(&mut self, items: Vec<Vertical<'a>>) {
        for item in items {
            match item {
                Vertical::Line(mut frame) => {
                    frame.pad(self.left, Pt::ZERO);
                    self.line(frame, None);
                }
                Vertical::Filling(left, filler) => self.items.push(Vertical::Filling(self.left + left, filler)),
                other => self.items.push(other),
            }
        }
    }

    pub fn finish(mut self) -> Vec<Vertical<'a>> {
        if !self.waiting.items.is_empty() {
            match self.items.iter_mut().rfind(|item| matches!(item, Vertical::Line(_))) {
                Some(Vertical::Line(last)) if self.waiting.total_height() == Pt::ZERO => {
                    last.overlay(Point::ORIGIN, self.waiting)
                }
                _ => self.line(Frame::default(), None),
            }
        }
        self.items
    }
}

impl Vertical<'_> {
    pub fn glue(&self) -> Option<Glue> {
        if let Self::Glue(glue) = self { Some(*glue) } else { None }
    }

    pub fn height(&self) -> Pt {
        match self {
            Self::Line(frame) => frame.total_height(),
            Self::Glue(glue) => pt(glue.size),
            _ => Pt::ZERO,
        }
    }
}

/// Lines on top of each other.
pub struct Stack {
    /// Its baseline is its top edge.
    pub frame: Frame,
    /// The height of the first line and the depth of the last.
    pub first_height: Pt,
    pub last_depth: Pt,
}

/// The height and depth of a list as TeX has them (§669), and the height of its first item unless that is space.
pub fn natural_size(items: &[Vertical]) -> (Size, f64) {
    let mut sized = items.iter().filter(|item| matches!(item, Vertical::Line(_) | Vertical::Glue(_)));
    let first = if let Some(Vertical::Line(first)) = sized.clone().next() { first.height } else { Pt::ZERO };
    let depth = if let Some(Vertical::Line(last)) = sized.next_back() { last.depth } else { Pt::ZERO };
    let total: Pt = items.iter().map(Vertical::height).sum();
    (Size { width: 0.0, height: (total - depth).into(), depth: depth.into() }, first.into())
}

pub fn stack<'a>(items: impl IntoIterator<Item = Vertical<'a>>, setting: GlueSetting) -> Stack {
    let (mut frame, mut first_height, mut last_depth) = (Frame::default(), None, Pt::ZERO);
    let mut filling = None;
    for item in items {
        let height = item.glue().map_or(item.height(), |glue| pt(setting.size(glue)));
        match item {
            Vertical::Line(line) => {
                let baseline = frame.depth + line.height;
                first_height.get_or_insert(baseline);
                (last_depth, frame.width) = (line.depth, frame.width.max(line.width));
                frame.overlay(Point::new(Pt::ZERO, -baseline), line);
            }
            Vertical::Glue(_) => last_depth += height,
            Vertical::Filling(left, filler) => {
                filling = Some((left, filler));
                continue;
            }
            _ => continue,
        }
        if let Some((left, filler)) = filling.take() {
            filler.fill_down(&mut frame, left, height);
        }
        frame.depth += height;
    }
    Stack { frame, first_height: first_height.unwrap_or_default(), last_depth }
}
