//! What the interpreter has painted, as the steps of a drawing.

use stet::DisplayElement;
use stet_core::graphics_state::GraphicsState;
use stet_fonts::geometry::{Matrix, PathSegment, PsPath};
use stet_graphics::{
    color::{DeviceColor, FillRule},
    device::StrokeParams,
};

use crate::{
    document::tree::{Setting, Step, Winding},
    mathml::{color::Color, length::POINTS_PER_INCH},
};

/// As `grammar/postscript/specials.ps` says.
const DOTS_PER_POINT: f64 = 600.0 / POINTS_PER_INCH as f64;
/// From the points of a drawing to the coordinates that a special starts in.
pub const TO_DOTS: Matrix = Matrix { a: DOTS_PER_POINT, b: 0.0, c: 0.0, d: -DOTS_PER_POINT, tx: 0.0, ty: 0.0 };

pub struct Shapes {
    /// To the points of the drawing.
    from_device: Matrix,
    /// Each has saved the state, and lasts from one special to the next.
    clips: usize,
}

fn color(color: &DeviceColor) -> Color {
    Color([color.r, color.g, color.b].map(|channel| (channel * 255.0).round() as u8))
}

fn winding(rule: FillRule) -> Winding {
    if rule == FillRule::EvenOdd { Winding::EvenOdd } else { Winding::NonZero }
}

fn parts(Matrix { a, b, c, d, tx, ty }: Matrix) -> [f32; 6] {
    [a, b, c, d, tx, ty].map(|part| part as f32)
}

fn outline(path: &PsPath, matrix: Matrix) -> impl Iterator<Item = Step> {
    let point = move |x, y| <[f64; 2]>::from(matrix.transform_point(x, y)).map(|part| part.clamp(-1e6, 1e6) as f32);
    path.segments.iter().map(move |segment| match *segment {
        PathSegment::MoveTo(x, y) => Step::Move(point(x, y)),
        PathSegment::LineTo(x, y) => Step::Line(point(x, y)),
        PathSegment::CurveTo { x1, y1, x2, y2, x3, y3 } => {
            Step::Curve([Some(point(x1, y1)), Some(point(x2, y2))], point(x3, y3))
        }
        PathSegment::ClosePath => Step::Close,
    })
}

fn pen(pen: &StrokeParams, scale: f64) -> [Setting; 7] {
    let length = |length: f64| (length * scale).abs() as f32;
    let mut dashes: Vec<_> = pen.dash_pattern.array.iter().copied().map(length).collect();
    if dashes.iter().sum::<f32>() < 0.01 {
        dashes.clear();
    }
    [
        Setting::StrokeColor(color(&pen.color)),
        Setting::StrokeOpacity(pen.alpha as f32),
        Setting::Thickness(length(pen.line_width)),
        Setting::Cap(pen.line_cap as u8),
        Setting::Join(pen.line_join as u8),
        Setting::MiterLimit(pen.miter_limit.max(1.0) as f32),
        Setting::Dashes(dashes, length(pen.dash_pattern.offset)),
    ]
}

impl Shapes {
    pub fn new(to_device: Matrix) -> Self {
        Self { from_device: to_device.invert().unwrap_or(to_device), clips: 0 }
    }

    pub fn is_clipping(&self) -> bool {
        self.clips > 0
    }

    pub fn steps(&mut self, elements: &[DisplayElement]) -> Vec<Step> {
        let mut steps = Vec::new();
        elements.iter().for_each(|element| self.add(element, &mut steps));
        steps
    }

    fn add(&mut self, element: &DisplayElement, steps: &mut Vec<Step>) {
        let mut refuse = |what: &str| steps.push(Step::Unknown(format!("{what} in a PostScript special")));
        match element {
            DisplayElement::Fill { path, params } => {
                if params.blend_mode != 0 {
                    refuse("a blend mode");
                }
                let ink = [Setting::FillColor(color(&params.color)), Setting::FillOpacity(params.alpha as f32)];
                steps.push(Step::Save);
                steps.extend(ink.map(Step::Set).into_iter().chain(outline(path, self.from_device.concat(&params.ctm))));
                steps.extend([Step::Paint { fill: Some(winding(params.fill_rule)), strokes: false }, Step::Restore]);
            }
            DisplayElement::Stroke { path, params } => {
                steps.push(Step::Save);
                // The path is the device's, unless the pen is not round there.
                let (matrix, scale) = if parts(params.ctm) == parts(Matrix::identity()) {
                    (self.from_device, self.from_device.a.abs())
                } else {
                    steps.push(Step::Transform(parts(self.from_device.concat(&params.ctm))));
                    (Matrix::identity(), 1.0)
                };
                steps.extend(pen(params, scale).map(Step::Set).into_iter().chain(outline(path, matrix)));
                steps.extend([Step::Paint { fill: None, strokes: true }, Step::Restore]);
            }
            DisplayElement::Clip { path, params } => {
                self.clips += 1;
                steps.push(Step::Save);
                steps.extend(outline(path, self.from_device.concat(&params.ctm)));
                steps.extend([Step::Clip(winding(params.fill_rule)), Step::Paint { fill: None, strokes: false }]);
            }
            DisplayElement::InitClip => steps.extend(vec![Step::Restore; std::mem::take(&mut self.clips)]),
            // The outlines of the glyphs come beside these.
            DisplayElement::Text { .. } | DisplayElement::TextRun { .. } | DisplayElement::ErasePage => {}
            DisplayElement::Image { .. } => refuse("an image"),
            DisplayElement::PatternFill { .. } => refuse("a pattern"),
            DisplayElement::Group { .. } | DisplayElement::SoftMasked { .. } => refuse("a transparency group"),
            _ => refuse("a shading"),
        }
    }

    /// The steps that do to text what this state would. Text has the colour of the `pen` already.
    pub fn for_text(&self, state: &GraphicsState, pen: Color) -> Vec<Step> {
        let moved = parts(self.from_device.concat(&state.ctm).concat(&TO_DOTS));
        let is_moved = moved.iter().zip(parts(Matrix::identity())).any(|(one, other)| (one - other).abs() > 1e-3);
        let colored = Some(color(&state.color)).filter(|&color| color != pen && color != Color::default());
        is_moved
            .then_some(Step::Transform(moved))
            .into_iter()
            .chain(colored.map(Setting::FillColor).map(Step::Set))
            .collect()
    }
}
