//! The display list: what every output draws.

use std::sync::Arc;

use super::graphic::Graphic;
use crate::{
    document::tree::Literal,
    font::{Font, Glyphs, Pt, Segment},
    mathml::{NodeId, color::Color},
};

/// A place in a [`Frame`]: to the right of its left edge, and up from its baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: Pt,
    pub y: Pt,
}

impl Point {
    pub const ORIGIN: Self = Self { x: Pt::ZERO, y: Pt::ZERO };

    pub fn new(x: Pt, y: Pt) -> Self {
        Self { x, y }
    }
}

impl std::ops::Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub left: Pt,
    pub bottom: Pt,
    pub right: Pt,
    pub top: Pt,
}

impl Rect {
    pub fn width(self) -> Pt {
        self.right - self.left
    }

    pub fn height(self) -> Pt {
        self.top - self.bottom
    }

    pub fn grown(self, margin: Pt) -> Self {
        let Self { left, bottom, right, top } = self;
        Self { left: left - margin, bottom: bottom - margin, right: right + margin, top: top + margin }
    }

    fn include(&mut self, point: Point) {
        (self.left, self.right) = (self.left.min(point.x), self.right.max(point.x));
        (self.bottom, self.top) = (self.bottom.min(point.y), self.top.max(point.y));
    }
}

/// Glyphs of one font. Without a colour, here and in the other items, they take that of the text around.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub font: &'static Font,
    pub size: Pt,
    pub color: Option<Color>,
    /// What its widths are multiplied by. It is negative if the run is flipped about its origin, as a radical sign is in
    /// right-to-left mathematics.
    pub widening: f32,
    pub glyphs: Glyphs,
}

impl Run {
    pub fn new(font: &'static Font, size: Pt, color: Option<Color>, glyphs: Glyphs) -> Self {
        Self { font, size, color, widening: 1.0, glyphs }
    }

    /// What a horizontal length in ems is multiplied by.
    pub fn x_scale(&self) -> Pt {
        self.size * self.widening
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Paint {
    Fill,
    /// A line along the path. With `dash`, strokes and gaps of that length take turns.
    Stroke {
        thickness: Pt,
        dash: Option<Pt>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub segments: Vec<Segment<Point>>,
    pub paint: Paint,
    pub color: Option<Color>,
}

impl Path {
    pub fn through(points: &[Point], paint: Paint, color: Option<Color>) -> Self {
        Self { segments: Self::lines(points.iter().copied()), paint, color }
    }

    pub fn lines(points: impl Iterator<Item = Point>) -> Vec<Segment<Point>> {
        let step = |(index, point)| if index == 0 { Segment::Move(point) } else { Segment::Line(point) };
        points.enumerate().map(step).collect()
    }

    pub fn rectangle(Rect { left, bottom, right, top }: Rect, paint: Paint, color: Option<Color>) -> Self {
        let corners = [(left, bottom), (right, bottom), (right, top), (left, top)].map(|(x, y)| Point::new(x, y));
        let mut path = Self::through(&corners, paint, color);
        path.segments.push(Segment::Close);
        path
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Glyphs(Run),
    /// A filled rectangle, whose place is its bottom left corner.
    Rule {
        width: Pt,
        height: Pt,
        color: Option<Color>,
    },
    Path(Path),
    /// Only the frames of documents have these.
    Graphic(Arc<Graphic>),
    /// Steps that wait for the rest of their drawing. None is left in a page.
    Literal(Arc<Literal>),
    /// The place of a MathML node that something is aligned with. It is not drawn.
    Anchor(NodeId),
    Mark(super::Mark),
}

/// A box as TeX has them, and what is drawn in it, in the order of reading. Items may stick out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Frame {
    pub width: Pt,
    pub height: Pt,
    pub depth: Pt,
    pub items: Vec<(Point, Item)>,
}

impl Frame {
    pub fn empty(width: Pt, height: Pt, depth: Pt) -> Self {
        Self { width, height, depth, items: Vec::new() }
    }

    pub fn total_height(&self) -> Pt {
        self.height + self.depth
    }

    pub fn rect(&self) -> Rect {
        Rect { left: Pt::ZERO, bottom: -self.depth, right: self.width, top: self.height }
    }

    pub fn push(&mut self, at: Point, item: Item) {
        self.items.push((at, item));
    }

    /// Draws a rule, and leaves the size of the box alone.
    pub fn rule(&mut self, at: Point, width: Pt, height: Pt, color: Option<Color>) {
        if width > Pt::ZERO && height > Pt::ZERO {
            self.push(at, Item::Rule { width, height, color });
        }
    }

    /// Draws `other` with its origin at `at`, and leaves the size of the box alone.
    pub fn overlay(&mut self, at: Point, mut other: Frame) {
        other.shift_items(at);
        if self.items.is_empty() {
            self.items = other.items;
        } else {
            self.items.append(&mut other.items);
        }
    }

    /// Draws `other` with its origin at `x`, raised by `y`, and grows the box up, down and to the right to hold it.
    pub fn place(&mut self, x: Pt, y: Pt, other: Frame) {
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(other.height + y);
        self.depth = self.depth.max(other.depth - y);
        self.overlay(Point::new(x, y), other);
    }

    /// Adds `other` at the right end, on the baseline. Its width may be negative.
    pub fn append(&mut self, other: Frame) {
        let width = self.width + other.width;
        self.place(self.width, Pt::ZERO, other);
        self.width = width;
    }

    /// Moves the content up, and the top and the bottom of the box with it.
    pub fn raise(&mut self, rise: Pt) {
        self.shift_items(Point::new(Pt::ZERO, rise));
        self.height += rise;
        self.depth -= rise;
    }

    /// Adds space at the left and at the right.
    pub fn pad(&mut self, left: Pt, right: Pt) {
        self.shift_items(Point::new(left, Pt::ZERO));
        self.width += left + right;
    }

    pub fn shift_items(&mut self, by: Point) {
        if by != Point::ORIGIN {
            self.items.iter_mut().for_each(|(at, _)| *at = *at + by);
        }
    }

    /// Paints the box behind its content.
    pub fn fill_background(&mut self, color: Color) {
        let (width, height) = (self.width, self.total_height());
        if width > Pt::ZERO && height > Pt::ZERO {
            self.items.insert(0, (Point::new(Pt::ZERO, -self.depth), Item::Rule { width, height, color: Some(color) }));
        }
    }

    /// Whether it holds only glyphs and rules, which [`Self::widen`] can change.
    pub fn is_plain(&self) -> bool {
        self.items.iter().all(|(_, item)| matches!(item, Item::Glyphs(_) | Item::Rule { .. } | Item::Anchor(_)))
    }

    pub fn widen(&mut self, factor: f32) {
        self.width = self.width * factor;
        for (at, item) in &mut self.items {
            at.x = at.x * factor;
            match item {
                Item::Glyphs(run) => run.widening *= factor,
                Item::Rule { width, .. } => *width = *width * factor,
                _ => {}
            }
        }
    }

    /// Flips the content from left to right.
    pub fn mirror(&mut self) {
        for (at, item) in &mut self.items {
            at.x = self.width - at.x;
            match item {
                Item::Glyphs(run) => run.widening = -run.widening,
                Item::Rule { width, .. } => at.x -= *width,
                Item::Path(path) => {
                    for segment in &mut path.segments {
                        *segment = segment.map(|point| Point::new(-point.x, point.y));
                    }
                }
                Item::Anchor(_) | Item::Mark(_) | Item::Graphic(_) | Item::Literal(_) => {}
            }
        }
    }

    /// The rectangle round the box and all the ink that sticks out of it.
    pub fn extent(&self) -> Rect {
        let mut extent = self.ink().unwrap_or_default();
        extent.include(Point::new(self.width, self.height));
        extent.include(Point::new(Pt::ZERO, -self.depth));
        extent
    }

    /// The rectangle round all that is drawn, if anything is.
    pub fn ink(&self) -> Option<Rect> {
        let mut extent: Option<Rect> = None;
        for &(at, ref item) in &self.items {
            let mut include = |x, y| {
                let Point { x, y } = at + Point::new(x, y);
                extent.get_or_insert(Rect { left: x, bottom: y, right: x, top: y }).include(Point { x, y });
            };
            match item {
                Item::Glyphs(run) => {
                    for glyph in &run.glyphs {
                        let ink = run.font.bounds(glyph.id);
                        for (x, y) in [(ink.left, ink.bottom), (ink.right, ink.top)] {
                            include((glyph.x + x).at(run.x_scale()), (glyph.y + y).at(run.size));
                        }
                    }
                }
                Item::Rule { width, height, .. } => {
                    include(Pt::ZERO, Pt::ZERO);
                    include(*width, *height);
                }
                Item::Path(path) => {
                    let reach =
                        if let Paint::Stroke { thickness, .. } = path.paint { thickness / 2.0 } else { Pt::ZERO };
                    for segment in &path.segments {
                        segment.map(|point| [reach, -reach].map(|reach| include(point.x + reach, point.y + reach)));
                    }
                }
                Item::Anchor(_) | Item::Mark(_) | Item::Graphic(_) | Item::Literal(_) => {}
            }
        }
        extent
    }
}
