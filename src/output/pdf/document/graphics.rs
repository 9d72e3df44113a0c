//! The operators for the shapes of drawings, and the resources that they name.

use std::sync::Arc;

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::groups;
use crate::{
    document::tree::{Shading, Winding},
    font::{Pt, Segment},
    layout::{
        Point,
        graphic::{Graphic, Matrix, Outline, Shape, Stroke},
    },
    mathml::color::Color,
    output::pdf::spelled::Spelled,
};

/// PDF's points in one of TeX's.
const SCALE: f32 = 72.0 / Pt::PER_INCH;

#[derive(Default)]
pub struct Resources {
    /// Of fills and of strokes, in hundredths.
    opacities: Vec<[u8; 2]>,
    shadings: Vec<Arc<Shading>>,
    has_groups: bool,
}

fn index_in<T: PartialEq>(known: &mut Vec<T>, value: T) -> String {
    let index = known.iter().position(|other| *other == value).unwrap_or_else(|| {
        known.push(value);
        known.len() - 1
    });
    index.to_string()
}

fn operator(out: &mut Spelled, operands: &[f32], name: &str) {
    operands.iter().for_each(|&operand| _ = out.number(operand));
    out.words(&[name, "\n"]);
}

/// The factors of a matrix need more digits than a length does.
fn transform(out: &mut Spelled, matrix: Matrix) {
    for factor in matrix.linear() {
        out.words(&[&format!("{:.5} ", if factor.is_finite() { factor } else { 0.0 })]);
    }
    operator(out, &matrix.0[4..], "cm");
}

fn path(out: &mut Spelled, outline: &Outline, matrix: Matrix) {
    for segment in outline {
        match segment.map(|point| matrix.apply(point)) {
            Segment::Move(to) => operator(out, &to, "m"),
            Segment::Line(to) => operator(out, &to, "l"),
            Segment::Curve(first, second, to) => operator(out, [first, second, to].as_flattened(), "c"),
            Segment::Close => operator(out, &[], "h"),
        }
    }
}

fn channels(Color(channels): Color) -> [f32; 3] {
    channels.map(|channel| f32::from(channel) / 255.0)
}

/// Greys use the black ink alone, as text does.
fn color(out: &mut Spelled, color: Color, [gray, rgb]: [&str; 2]) {
    match channels(color) {
        [red, green, blue] if red == green && green == blue => operator(out, &[red], gray),
        channels => operator(out, &channels, rgb),
    }
}

fn pen(out: &mut Spelled, stroke: &Stroke, scale: f32) {
    color(out, stroke.ink.color, ["G", "RG"]);
    operator(out, &[stroke.thickness * scale], "w");
    let choices = [(stroke.cap.into(), 0.0, "J"), (stroke.join.into(), 0.0, "j"), (stroke.miter_limit, 10.0, "M")];
    for (value, _, name) in choices.into_iter().filter(|(value, usual, _)| value != usual) {
        operator(out, &[value], name);
    }
    if !stroke.dashes.is_empty() {
        let dashes: Vec<_> = stroke.dashes.iter().map(|dash| dash * scale).collect();
        operator(out.words(&["["]), &dashes, "]");
        operator(out, &[stroke.phase * scale], "d");
    }
}

impl Resources {
    /// The caller saves the state before, and restores it when the graphic ends.
    pub fn draw(&mut self, out: &mut Spelled, at: Point, graphic: &Graphic) {
        let to_page = Matrix([SCALE, 0.0, 0.0, SCALE, at.x.0 * SCALE, at.y.0 * SCALE]);
        match graphic {
            Graphic::Shape(shape) => self.shape(out, to_page, shape),
            Graphic::Shade { shading, matrix, opacity } => {
                self.fade(out, [*opacity; 2]);
                transform(out, to_page.after(*matrix));
                operator(out, [[0.0; 2], shading.size].as_flattened(), "re W n");
                out.words(&["/S", &index_in(&mut self.shadings, shading.clone()), " sh\n"]);
            }
            Graphic::Clip(outline, _) if outline.is_empty() => operator(out, &[0.0; 4], "re W n"),
            Graphic::Clip(outline, winding) => {
                path(out, outline, to_page);
                operator(out, &[], if *winding == Winding::EvenOdd { "W* n" } else { "W n" });
            }
            Graphic::Fade(opacity) => self.fade(out, [*opacity; 2]),
            Graphic::Group(opacity) => {
                self.fade(out, [*opacity; 2]);
                self.has_groups = true;
                out.words(&[groups::START]);
            }
        }
    }

    fn shape(&mut self, out: &mut Spelled, to_page: Matrix, Shape { outline, matrix, fill, stroke }: &Shape) {
        let inks = [fill.map(|fill| fill.0), stroke.as_ref().map(|stroke| stroke.ink)];
        self.fade(out, inks.map(|ink| ink.map_or(1.0, |ink| ink.opacity)));
        fill.iter().for_each(|(ink, _)| color(out, ink.color, ["g", "rg"]));
        // Only a pen that is scaled or slanted needs coordinates of its own.
        if stroke.is_none() || matrix.is_shift() {
            stroke.iter().for_each(|stroke| pen(out, stroke, SCALE));
            path(out, outline, to_page.after(*matrix));
        } else {
            transform(out, to_page.after(*matrix));
            stroke.iter().for_each(|stroke| pen(out, stroke, 1.0));
            path(out, outline, Matrix::IDENTITY);
        }
        out.words(&[match (fill.map(|fill| fill.1), stroke) {
            (None, _) => "S\n",
            (Some(Winding::NonZero), None) => "f\n",
            (Some(Winding::EvenOdd), None) => "f*\n",
            (Some(Winding::NonZero), Some(_)) => "B\n",
            (Some(Winding::EvenOdd), Some(_)) => "B*\n",
        }]);
    }

    fn fade(&mut self, out: &mut Spelled, opacities: [f32; 2]) {
        if opacities != [1.0; 2] {
            let hundredths = opacities.map(|opacity| (opacity * 100.0).round() as u8);
            out.words(&["/O", &index_in(&mut self.opacities, hundredths), " gs\n"]);
        }
    }

    pub fn embed(&self, pdf: &mut lopdf::Document, pages: &[ObjectId]) {
        if self.has_groups {
            groups::lift(pdf, pages);
        }
        let states = self.opacities.iter().enumerate().map(|(index, hundredths)| {
            let [fill, stroke] = hundredths.map(|part| f32::from(part) / 100.0);
            (format!("O{index}"), dictionary! { "ca" => fill, "CA" => stroke }.into())
        });
        let shadings = self.shadings.iter().enumerate().map(|(index, one)| (format!("S{index}"), shading(one).into()));
        let kinds: [(_, Dictionary); 2] = [("ExtGState", states.collect()), ("Shading", shadings.collect())];
        for (kind, entries) in kinds.into_iter().filter(|(_, entries)| !entries.is_empty()) {
            let entries = pdf.add_object(entries);
            for &page in pages {
                let resources = pdf.get_dictionary(page).and_then(|page| page.get(b"Resources")?.as_reference());
                resources.into_iter().for_each(|resources| super::dictionary_mut(pdf, resources).set(kind, entries));
            }
        }
    }
}

fn array<T: Into<Object>>(values: impl IntoIterator<Item = T>) -> Object {
    Object::Array(values.into_iter().map(Into::into).collect())
}

fn shading(Shading { ends, radii, stops, extends, .. }: &Shading) -> Dictionary {
    let parts = stops.windows(2).map(|pair| {
        let [from, to] = [pair[0].1, pair[1].1].map(|color| array(channels(color)));
        dictionary! { "FunctionType" => 2, "Domain" => array([0, 1]), "N" => 1, "C0" => from, "C1" => to }
    });
    let function = dictionary! {
        "FunctionType" => 3,
        "Domain" => array([0, 1]),
        "Functions" => array(parts),
        "Bounds" => array(stops[1..stops.len() - 1].iter().map(|stop| stop.0)),
        "Encode" => array([0, 1].repeat(stops.len() - 1)),
    };
    dictionary! {
        "ShadingType" => if radii.is_some() { 3 } else { 2 },
        "ColorSpace" => "DeviceRGB",
        "Coords" => array((0..2).flat_map(|end| ends[end].into_iter().chain(radii.map(|radii| radii[end])))),
        "Function" => function,
        "Extend" => array(*extends),
    }
}
