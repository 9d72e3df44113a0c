//! `menclose`: borders, strikes and signs round a row.

use std::f32::consts::SQRT_2;

use super::{engine::Engine, style::Style};
use crate::{
    Diagnostic,
    font::{Em, Pt, Segment},
    layout::{Frame, Item, Paint, Path, Point, Rect},
    mathml::{Attr, NodeId},
    source::Code,
};

/// A notation of `menclose`, or a style of long division, is not one that we draw.
pub const UNKNOWN_NOTATION: Code = Code("unknown-notation");

/// LaTeX's `\fboxsep` and `\fboxrule`.
pub const PADDING: Em = Em(0.3);
const RULE: Em = Em(0.04);

/// The distance of a Bézier curve's control points that makes it a quarter of a circle.
const ARC: f32 = 0.5523;

/// Which sides have a border: left, right, top and bottom.
type Sides = [bool; 4];

impl Engine<'_> {
    pub fn enclose(&mut self, node: NodeId, style: &Style) -> Frame {
        let notations = self.attribute(node, Attr::Notation, style).unwrap_or("longdiv").split_ascii_whitespace();
        let is_cramped = style.is_cramped || notations.clone().any(|name| matches!(name, "radical" | "longdiv"));
        let mut frame = self.row(node, &Style { is_cramped, ..style.narrowed(style.em(PADDING + RULE) * 2.0) }).frame;
        let mut sides = [false; 4];
        let mut outlines = Vec::new();
        for name in notations {
            let mut border = |added: Sides| sides = std::array::from_fn(|side| sides[side] || added[side]);
            match name {
                "box" => border([true; 4]),
                "left" => border([true, false, false, false]),
                "right" => border([false, true, false, false]),
                "top" => border([false, false, true, false]),
                "bottom" => border([false, false, false, true]),
                "actuarial" => border([false, true, true, false]),
                "madruwb" => border([false, true, false, true]),
                "radical" | "longdiv" | "phasorangle" | "roundedbox" | "circle" => outlines.push(name),
                _ if strike(&mut frame, name, style) => {}
                _ => {
                    let message = format!("the notation `{name}` is unknown, and is not drawn");
                    self.report(node, Diagnostic::warning(UNKNOWN_NOTATION, message, 0..0));
                }
            }
        }
        for name in outlines {
            frame = match name {
                "radical" => self.radical(frame, style),
                "longdiv" => long_division(frame, style),
                "phasorangle" => phasor(frame, style),
                "circle" => circled(frame, style),
                _ => rounded(frame, style),
            };
        }
        // The rules at the edges of an array touch its rows, and the upright ones take no room.
        let is_flush = self.has_class(node, "table-frame");
        bordered(frame, sides, if is_flush { Pt::ZERO } else { style.em(PADDING) }, style)
    }

    /// A thin box, as round an error.
    pub fn outlined(&self, frame: Frame, style: &Style) -> Frame {
        bordered(frame, [true; 4], style.em(PADDING / 2.0), style)
    }
}

fn bordered(mut frame: Frame, [left, right, top, bottom]: Sides, padding: Pt, style: &Style) -> Frame {
    let thickness = style.em(RULE);
    let room = |is_drawn, room| if is_drawn { room } else { Pt::ZERO };
    let beside = if padding > Pt::ZERO { padding + thickness } else { Pt::ZERO };
    frame.pad(room(left, beside), room(right, beside));
    frame.height += room(top, padding + thickness);
    frame.depth += room(bottom, padding + thickness);
    let (width, height, floor) = (frame.width, frame.total_height(), -frame.depth);
    let outset = room(beside == Pt::ZERO, thickness / 2.0);
    let rules = [
        (left, -outset, floor, thickness, height),
        (right, width - thickness + outset, floor, thickness, height),
        (top, Pt::ZERO, frame.height - thickness, width, thickness),
        (bottom, Pt::ZERO, floor, width, thickness),
    ];
    for (_, x, y, width, height) in rules.into_iter().filter(|rule| rule.0) {
        frame.rule(Point::new(x, y), width, height, style.color);
    }
    frame
}

pub fn stroke(frame: &mut Frame, segments: Vec<Segment<Point>>, style: &Style) {
    let paint = Paint::Stroke { thickness: style.em(RULE), dash: None };
    frame.push(Point::ORIGIN, Item::Path(Path { segments, paint, color: style.color }));
}

/// Draws a line or an arrow through a box, which keeps its size. Returns whether `name` is such a notation.
pub fn strike(frame: &mut Frame, name: &str, style: &Style) -> bool {
    let Rect { left, bottom, right, top } = frame.rect().grown(style.em(Em(0.1)));
    let (centre, middle) = ((left + right) / 2.0, (bottom + top) / 2.0);
    let [west, east, south, north] = [(left, middle), (right, middle), (centre, bottom), (centre, top)];
    let [southwest, northeast, northwest, southeast] = [(left, bottom), (right, top), (left, top), (right, bottom)];
    let (from, to, heads) = match name {
        "updiagonalstrike" => (southwest, northeast, 0),
        "downdiagonalstrike" => (northwest, southeast, 0),
        "horizontalstrike" => (west, east, 0),
        "verticalstrike" => (south, north, 0),
        "updiagonalarrow" | "northeastarrow" => (southwest, northeast, 1),
        "southwestarrow" => (northeast, southwest, 1),
        "southeastarrow" => (northwest, southeast, 1),
        "northwestarrow" => (southeast, northwest, 1),
        "rightarrow" => (west, east, 1),
        "leftarrow" => (east, west, 1),
        "uparrow" => (south, north, 1),
        "downarrow" => (north, south, 1),
        "leftrightarrow" => (west, east, 2),
        "updownarrow" => (south, north, 2),
        "northeastsouthwestarrow" => (southwest, northeast, 2),
        "northwestsoutheastarrow" => (northwest, southeast, 2),
        _ => return name == "none",
    };
    let [from, to] = [from, to].map(|(x, y)| Point::new(x, y));
    stroke(frame, vec![Segment::Move(from), Segment::Line(to)], style);
    for (tail, base) in [(from, to), (to, from)].into_iter().take(heads) {
        let (dx, dy) = (base.x - tail.x, base.y - tail.y);
        let unit = style.em(Em(0.1)).0 / dx.0.hypot(dy.0).max(f32::EPSILON);
        let at = |along: f32, across: f32| base + Point::new(dx * along - dy * across, dy * along + dx * across);
        let head = [at(2.5 * unit, 0.0), at(-0.5 * unit, unit), at(-0.5 * unit, -unit)];
        frame.push(Point::ORIGIN, Item::Path(Path::through(&head, Paint::Fill, style.color)));
    }
    true
}

/// Grows a box to hold a line along `outline`, and draws it with corners of the given radii.
fn with_outline(mut frame: Frame, outline: Rect, [across, up]: [Pt; 2], style: &Style) -> Frame {
    let Rect { left, bottom, right, top } = outline;
    let corners =
        [(right, bottom, -1.0, 1.0), (right, top, -1.0, -1.0), (left, top, 1.0, -1.0), (left, bottom, 1.0, 1.0)];
    let mut segments = Vec::new();
    for (index, (x, y, inward_x, inward_y)) in corners.into_iter().enumerate() {
        let level = |share: f32| Point::new(x + across * (inward_x * share), y);
        let upright = |share: f32| Point::new(x, y + up * (inward_y * share));
        let mut arc = [level(1.0), level(1.0 - ARC), upright(1.0 - ARC), upright(1.0)];
        if index % 2 == 1 {
            arc.reverse();
        }
        segments.push(if index == 0 { Segment::Move(arc[0]) } else { Segment::Line(arc[0]) });
        segments.push(Segment::Curve(arc[1], arc[2], arc[3]));
    }
    segments.push(Segment::Close);
    stroke(&mut frame, segments, style);
    let outer = outline.grown(style.em(RULE) / 2.0);
    frame.pad(-outer.left, outer.right - frame.width);
    Frame { height: outer.top, depth: -outer.bottom, ..frame }
}

fn rounded(frame: Frame, style: &Style) -> Frame {
    let outline = frame.rect().grown(style.em(PADDING));
    with_outline(frame, outline, [style.em(PADDING); 2], style)
}

/// The ellipse of the box's proportions through its corners.
fn circled(frame: Frame, style: &Style) -> Frame {
    let inner = frame.rect().grown(style.em(PADDING / 3.0));
    let [across, up] = [inner.width(), inner.height()].map(|side| side / SQRT_2);
    let (x, y) = ((inner.left + inner.right) / 2.0, (inner.bottom + inner.top) / 2.0);
    with_outline(frame, Rect { left: x - across, bottom: y - up, right: x + across, top: y + up }, [across, up], style)
}

/// The bracket of a long division: a bar from `right` to `left`, and a bow down from there.
pub fn division_bracket(Rect { left, bottom, right, top }: Rect, style: &Style) -> Vec<Segment<Point>> {
    let (bulge, quarter) = (left + style.em(Em(0.28)), (top - bottom) / 4.0);
    let bow =
        Segment::Curve(Point::new(bulge, top - quarter), Point::new(bulge, bottom + quarter), Point::new(left, bottom));
    vec![
        Segment::Move(Point::new(right, top)),
        Segment::Line(Point::new(left, top)),
        Segment::Move(Point::new(left, top)),
        bow,
    ]
}

fn long_division(mut frame: Frame, style: &Style) -> Frame {
    frame.pad(style.em(Em(0.45)), style.em(Em(0.1)));
    (frame.height, frame.depth) = (frame.height + style.em(Em(0.2)), frame.depth.max(style.em(Em(0.2))));
    let bracket = division_bracket(Rect { left: style.em(Em(0.08)), ..frame.rect() }, style);
    stroke(&mut frame, bracket, style);
    Frame { height: frame.height + style.em(RULE), ..frame }
}

fn phasor(mut frame: Frame, style: &Style) -> Frame {
    frame.depth += style.em(PADDING / 2.0);
    let lean = frame.total_height() / 2.0;
    frame.pad(lean + style.em(Em(0.15)), Pt::ZERO);
    let [tip, corner, end] =
        [(lean, frame.height), (Pt::ZERO, -frame.depth), (frame.width, -frame.depth)].map(|(x, y)| Point::new(x, y));
    stroke(&mut frame, vec![Segment::Move(tip), Segment::Line(corner), Segment::Line(end)], style);
    Frame { depth: frame.depth + style.em(RULE), ..frame }
}
