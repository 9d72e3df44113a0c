//! The paths of the shapes that `picture` and its packages draw.

use std::f32::consts::{FRAC_PI_2, TAU};

use super::tree::{Setting, Step, Winding};

pub type Point = [f32; 2];

pub const STROKE: Step = Step::Paint { fill: None, strokes: true };
pub const FILL: Step = Step::Paint { fill: Some(Winding::NonZero), strokes: false };

fn between(from: Point, to: Point, share: f32) -> Point {
    [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
}

pub fn polyline(points: &[Point]) -> Vec<Step> {
    points.iter().enumerate().map(|(at, &point)| if at == 0 { Step::Move(point) } else { Step::Line(point) }).collect()
}

pub fn quadratic(from: Point, control: Point, to: Point) -> Step {
    Step::Curve([from, to].map(|end| Some(between(end, control, 2.0 / 3.0))), to)
}

/// A curve from the first point to the last, which touches the middle of each line between two.
pub fn spline(points: &[Point]) -> Vec<Step> {
    let middles: Vec<_> = points.windows(2).map(|pair| between(pair[0], pair[1], 0.5)).collect();
    let mut steps = polyline(&Vec::from_iter(points.first().into_iter().chain(middles.first()).copied()));
    steps.extend(middles.windows(2).zip(points.iter().skip(1)).map(|(ends, &at)| quadratic(ends[0], at, ends[1])));
    steps.extend(points.last().copied().map(Step::Line));
    steps
}

/// Part of an ellipse, between angles in radians. It is anticlockwise if the second is the greater.
pub fn arc([x, y]: Point, [across, up]: Point, [start, end]: [f32; 2]) -> Vec<Step> {
    let sweep = (end - start).clamp(-TAU, TAU);
    let parts = (sweep.abs() / FRAC_PI_2).ceil().max(1.0);
    let reach = 4.0 / 3.0 * (sweep / parts / 4.0).tan();
    let point = |part: u8, along: f32| {
        let (sine, cosine) = (start + sweep * f32::from(part) / parts).sin_cos();
        [x + across * (cosine - along * sine), y + up * (sine + along * cosine)]
    };
    let curve = |part| Step::Curve([Some(point(part, reach)), Some(point(part + 1, -reach))], point(part + 1, 0.0));
    [Step::Move(point(0, 0.0))].into_iter().chain((0..parts as u8).map(curve)).collect()
}

pub fn ellipse(centre: Point, radii: Point) -> Vec<Step> {
    [arc(centre, radii, [0.0, TAU]), vec![Step::Close]].concat()
}

/// The quarters of a rectangle with round corners that lie on all the given sides, such as `tl`.
pub fn oval([width, height]: Point, radius: f32, sides: &str) -> Vec<Step> {
    let quarters = [("lb", [1.0, 1.0]), ("rb", [-1.0, 1.0]), ("rt", [-1.0, -1.0]), ("lt", [1.0, -1.0])];
    let mut steps = Vec::new();
    for (index, (opposite, [across, up])) in quarters.into_iter().enumerate() {
        if !sides.contains(|side| opposite.contains(side)) {
            let (x, y, start) = (across * width / 2.0, up * height / 2.0, index as f32 * FRAC_PI_2);
            let [from, to] = if index % 2 == 0 { [[x, 0.0], [0.0, y]] } else { [[0.0, y], [x, 0.0]] };
            let mut corner = arc([x - across * radius, y - up * radius], [radius; 2], [start, start + FRAC_PI_2]);
            if let Step::Move(first) = corner[0] {
                corner[0] = Step::Line(first);
            }
            steps.extend([Step::Move(from)].into_iter().chain(corner).chain([Step::Line(to)]));
        }
    }
    steps
}

/// An arrow from the origin. Its head is as large as in LaTeX's fonts for the two usual thicknesses.
pub fn arrow(direction: Point, length: f32, thickness: f32) -> Vec<Step> {
    let [x, y] = direction.map(|part| part / direction[0].hypot(direction[1]));
    let head = 2.0 + 5.0 * thickness;
    let point = |back: f32, aside: f32| {
        let (along, aside) = (length - back * head, aside * head);
        [along * x - aside * y, along * y + aside * x]
    };
    let mut steps =
        if length > head { [polyline(&[[0.0; 2], point(0.9, 0.0)]), vec![STROKE]].concat() } else { vec![] };
    let [tip, left, right] = [point(0.0, 0.0), point(1.0, 0.36), point(1.0, -0.36)];
    steps.extend([Step::Move(tip), quadratic(tip, point(0.55, 0.1), left), Step::Line(right)]);
    steps.extend([quadratic(right, point(0.55, -0.1), tip), FILL]);
    steps
}

/// Strokes each line with a dash at both its ends. A dash of no length is a dot.
pub fn dashed(points: &[Point], dash: f32, gap: f32) -> Vec<Step> {
    let mut steps = vec![Step::Set(Setting::Cap(u8::from(dash == 0.0)))];
    for pair in points.windows(2) {
        let length = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
        let count = ((length - dash) / (dash + gap).max(0.1)).round().max(1.0);
        // The last dot must not fall just beyond the end.
        let gap = ((length - dash) / count - dash) * 0.9999;
        steps.push(Step::Set(Setting::Dashes(if gap > 0.01 { vec![dash, gap] } else { Vec::new() }, 0.0)));
        steps.extend(polyline(pair).into_iter().chain([STROKE]));
    }
    steps
}
