//! The geometry of a commutative diagram, which is the same on screen and in print.

use std::ops::{Add, Mul, Sub};

use super::tree::{Arrow, Diagram, FormulaId, Shaft, Side, Tip};

/// The size of a formula that has been laid out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    pub width: f32,
    pub height: f32,
    pub depth: f32,
}

/// To the right of and below the top left corner of the drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

/// Straight lines through the points, with round ends.
#[derive(Clone, Debug)]
pub struct Stroke {
    pub points: Vec<Point>,
    /// The length of a dash and of a gap.
    pub dashes: Option<[f32; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub thickness: f32,
    /// Each with the left end of its baseline.
    pub formulas: Vec<(FormulaId, Point)>,
    pub strokes: Vec<Stroke>,
}

/// Lengths in ems.
pub const AXIS: f32 = 0.25;
const MARGIN: f32 = 0.3;
const TIP: f32 = 0.3;
const THICKNESS: f32 = 0.045;
const CURVE_STEPS: usize = 24;

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f32> for Point {
    type Output = Self;
    fn mul(self, factor: f32) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

impl Point {
    fn unit(self) -> Self {
        self * (1.0 / self.x.hypot(self.y).max(1e-3))
    }

    /// Turned a quarter to the left.
    fn left(self) -> Self {
        Self { x: self.y, y: -self.x }
    }
}

/// An object, or the empty place of one.
#[derive(Clone, Copy)]
struct Node {
    /// On its math axis.
    center: Point,
    extent: Extent,
}

impl Diagram {
    /// Places the objects on their grid, and draws the arrows between them.
    pub fn arrange(&self, mut measure: impl FnMut(FormulaId) -> Extent) -> Drawing {
        let nodes = self.nodes(&mut measure);
        let mut pen = Pen { em: self.font_size, drawing: Drawing::default(), corners: Vec::new() };
        for (object, node) in self.objects.iter().zip(&nodes).flat_map(|(objects, row)| objects.iter().zip(row)) {
            if let Some(formula) = *object {
                let offset = Point { x: -node.extent.width / 2.0, y: AXIS * pen.em };
                pen.place(formula, node.center + offset, node.extent);
            }
        }
        for arrow in &self.arrows {
            let [from, to] = [arrow.from, arrow.to].map(|[row, column]| nodes[row][column]);
            pen.arrow(arrow, from, to, &mut measure);
        }
        pen.finish()
    }

    fn nodes(&self, measure: &mut impl FnMut(FormulaId) -> Extent) -> Vec<Vec<Node>> {
        let count = self.objects.iter().map(Vec::len).max().unwrap_or(0);
        let mut extent = |row: &[Option<FormulaId>], at| row.get(at).copied().flatten().map(&mut *measure);
        let extents: Vec<Vec<Extent>> =
            self.objects.iter().map(|row| (0..count).map(|at| extent(row, at).unwrap_or_default()).collect()).collect();
        // A label between neighbours in a row widens their gap, so that it overprints neither.
        let mut gaps = vec![self.column_gap; count];
        for arrow in self.arrows.iter().filter(|a| a.from[0] == a.to[0] && a.from[1].abs_diff(a.to[1]) == 1) {
            let widest = arrow.labels.iter().map(|&(_, label)| measure(label).width).fold(0.0, f32::max);
            let gap = &mut gaps[arrow.from[1].min(arrow.to[1])];
            *gap = gap.max(widest + 2.0 * MARGIN * self.font_size);
        }
        let (margin, mut left, mut top) = (2.0 * MARGIN * self.font_size, 0.0, 0.0);
        let center = |at: usize| {
            let width = extents.iter().map(|row| row[at].width).fold(0.0, f32::max) + margin;
            left += width + gaps[at];
            left - gaps[at] - width / 2.0
        };
        let centers: Vec<f32> = (0..count).map(center).collect();
        let row = |row: &Vec<Extent>| {
            let y = top + row.iter().map(|extent| extent.height).fold(0.0, f32::max);
            top = y + row.iter().map(|extent| extent.depth).fold(0.0, f32::max) + margin + self.row_gap;
            row.iter().zip(&centers).map(|(&extent, &x)| Node { center: Point { x, y }, extent }).collect()
        };
        extents.iter().map(row).collect()
    }
}

struct Pen {
    em: f32,
    drawing: Drawing,
    /// The corners of the formulas so far.
    corners: Vec<Point>,
}

impl Pen {
    fn place(&mut self, formula: FormulaId, at: Point, extent: Extent) {
        self.corners.push(at + Point { x: 0.0, y: -extent.height });
        self.corners.push(at + Point { x: extent.width, y: extent.depth });
        self.drawing.formulas.push((formula, at));
    }

    /// Where a ray from the centre of a node leaves its margin.
    fn edge(&self, node: Node, direction: Point) -> Point {
        let Extent { width, height, depth } = node.extent;
        let reach = if direction.y < 0.0 { height - AXIS * self.em } else { depth + AXIS * self.em };
        let [across, down] = [width / 2.0, reach.max(0.0)].map(|half| half + MARGIN * self.em);
        node.center + direction * (across / direction.x.abs()).min(down / direction.y.abs()).min(across + down)
    }

    fn arrow(&mut self, arrow: &Arrow, from: Node, to: Node, measure: &mut impl FnMut(FormulaId) -> Extent) {
        let is_loop = arrow.from == arrow.to;
        let left = if is_loop { Point { x: 0.0, y: -1.0 } } else { (to.center - from.center).unit().left() };
        let rise = if is_loop { 2.5 * self.em } else { arrow.bend * 4.0 / 3.0 };
        let spread = if is_loop { left.left() * (1.5 * self.em) } else { (to.center - from.center) * (1.0 / 3.0) };
        let controls = [from.center + spread + left * rise, to.center - spread + left * rise];
        let (start, end) =
            (self.edge(from, (controls[0] - from.center).unit()), self.edge(to, (controls[1] - to.center).unit()));
        let controls = if is_loop {
            controls
        } else {
            [1.0 / 3.0, 2.0 / 3.0].map(|share| start + (end - start) * share + left * (rise * 0.75))
        };
        let at = |t: f32| {
            let rest = 1.0 - t;
            let inner = controls[0] * (3.0 * rest * rest * t) + controls[1] * (3.0 * rest * t * t);
            start * rest.powi(3) + inner + end * t.powi(3) + left * arrow.shift
        };
        let steps = if rise == 0.0 { 1 } else { CURVE_STEPS };
        let mut path: Vec<Point> = (0..=steps).map(|step| at(step as f32 / steps as f32)).collect();
        let (first, last) = ((path[1] - path[0]).unit(), (path[steps] - path[steps - 1]).unit());
        if matches!(arrow.tail, Tip::Hook | Tip::Forward) {
            path[0] = path[0] + first * (0.7 * TIP * self.em);
        }
        self.tip(arrow.tail, path[0], first);
        self.tip(arrow.head, path[steps], last);
        if arrow.shaft == Shaft::Double && arrow.head != Tip::None {
            path[steps] = path[steps] - last * (0.5 * TIP * self.em);
        }
        self.shaft(arrow.shaft, &path, left);
        for &(side, label) in &arrow.labels {
            let extent = measure(label);
            let half = Point { x: extent.width / 2.0, y: (extent.height + extent.depth) / 2.0 };
            let clearance = left.x.abs() * half.x + left.y.abs() * half.y + 0.2 * self.em;
            let away = match side {
                Side::Over if arrow.shaft == Shaft::None => 0.0,
                Side::Left | Side::Over => clearance,
                Side::Right => -clearance,
            };
            self.place(label, at(0.5) + left * away + Point { x: -half.x, y: half.y - extent.depth }, extent);
        }
    }

    fn shaft(&mut self, shaft: Shaft, path: &[Point], left: Point) {
        let (offsets, dashes): (&[f32], _) = match shaft {
            Shaft::Solid => (&[0.0], None),
            Shaft::Double => (&[-0.1, 0.1], None),
            Shaft::Dashed => (&[0.0], Some([0.35, 0.25])),
            Shaft::Dotted => (&[0.0], Some([0.02, 0.2])),
            Shaft::None => (&[], None),
        };
        for offset in offsets {
            let points = path.iter().map(|&point| point + left * (offset * self.em)).collect();
            self.drawing.strokes.push(Stroke { points, dashes: dashes.map(|dashes| dashes.map(|ems| ems * self.em)) });
        }
    }

    fn tip(&mut self, tip: Tip, at: Point, along: Point) {
        const BARBS: [[f32; 2]; 7] =
            [[-0.9, 0.75], [-0.7, 0.4], [-0.38, 0.14], [0.0, 0.0], [-0.38, -0.14], [-0.7, -0.4], [-0.9, -0.75]];
        const HOOK: [[f32; 2]; 7] =
            [[0.0, 0.0], [-0.3, 0.08], [-0.52, 0.3], [-0.6, 0.6], [-0.52, 0.9], [-0.3, 1.12], [0.0, 1.2]];
        let size = TIP * self.em;
        let mut draw = |shape: &[[f32; 2]], at: Point, along: Point| {
            let points = shape.iter().map(|[ahead, aside]| at + (along * *ahead + along.left() * *aside) * size);
            self.drawing.strokes.push(Stroke { points: points.collect(), dashes: None });
        };
        match tip {
            Tip::None => {}
            Tip::Forward => draw(&BARBS, at, along),
            Tip::Backward => draw(&BARBS, at, along * -1.0),
            Tip::TwoForward => [0.0, 0.7].into_iter().for_each(|back| draw(&BARBS, at - along * (back * size), along)),
            Tip::Hook => draw(&HOOK, at, along),
            Tip::Bar => draw(&[[0.0, 0.7], [0.0, -0.7]], at, along),
        }
    }

    /// Moves all that was drawn to the corner.
    fn finish(self) -> Drawing {
        let Self { em, mut drawing, mut corners } = self;
        corners.extend(drawing.strokes.iter().flat_map(|stroke| &stroke.points));
        let extreme = |pick: fn(f32, f32) -> f32| {
            corners.iter().copied().reduce(|a, b| Point { x: pick(a.x, b.x), y: pick(a.y, b.y) }).unwrap_or_default()
        };
        let border = Point { x: 0.1, y: 0.1 } * em;
        let (least, most) = (extreme(f32::min) - border, extreme(f32::max) + border);
        let strokes = drawing.strokes.iter_mut().flat_map(|stroke| &mut stroke.points);
        for point in strokes.chain(drawing.formulas.iter_mut().map(|(_, point)| point)) {
            *point = *point - least;
        }
        Drawing { width: most.x - least.x, height: most.y - least.y, thickness: THICKNESS * em, ..drawing }
    }
}
