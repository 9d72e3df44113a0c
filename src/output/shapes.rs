//! The shapes of drawings as elements of SVG, for a web page and for a picture.

use std::fmt::{self, Write};

use crate::{
    document::tree::{Shading, Winding},
    font::Segment,
    layout::{
        Paint, Path,
        graphic::{Graphic, Matrix, Outline, Shape, Stroke},
    },
    mathml::color::Color,
};

/// What stands for PDF's thinnest line, in points.
const HAIRLINE: f32 = 0.2;

/// A number with some decimals at most.
pub struct Rounded(f32, i32);

impl fmt::Display for Rounded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = 10f32.powi(self.1);
        let rounded = (self.0 * unit).round() / unit + 0.0;
        write!(out, "{}", if rounded.is_finite() { rounded } else { 0.0 })
    }
}

pub fn short(length: f32) -> Rounded {
    Rounded(length, 2)
}

pub fn transform(Matrix(parts): Matrix) -> String {
    let [a, b, c, d, x, y] = parts.map(|part| Rounded(part, 4));
    format!(" transform=\"matrix({a} {b} {c} {d} {x} {y})\"")
}

/// The start of an element `path`.
fn path(out: &mut String, outline: &Outline, matrix: Matrix) -> fmt::Result {
    out.push_str("<path d=\"");
    for segment in outline {
        match segment.map(|point| matrix.apply(point).map(short)) {
            Segment::Move([x, y]) => write!(out, "M{x} {y}")?,
            Segment::Line([x, y]) => write!(out, "L{x} {y}")?,
            Segment::Curve([a, b], [c, d], [x, y]) => write!(out, "C{a} {b} {c} {d} {x} {y}")?,
            Segment::Close => out.push('Z'),
        }
    }
    out.write_char('"')
}

/// Black is the colour of the page's text.
pub fn paint(color: Color) -> String {
    if color == Color::default() { "currentColor".to_owned() } else { color.to_string() }
}

fn opacity(out: &mut String, name: &str, opacity: f32) -> fmt::Result {
    if opacity < 1.0 { write!(out, " {name}=\"{}\"", short(opacity)) } else { Ok(()) }
}

fn pen(out: &mut String, stroke: &Stroke) -> fmt::Result {
    let thickness = Rounded(if stroke.thickness > 0.0 { stroke.thickness } else { HAIRLINE }, 3);
    write!(out, " stroke=\"{}\" stroke-width=\"{thickness}\"", paint(stroke.ink.color))?;
    opacity(out, "stroke-opacity", stroke.ink.opacity)?;
    out.push_str(["", " stroke-linecap=\"round\"", " stroke-linecap=\"square\""][usize::from(stroke.cap)]);
    out.push_str(["", " stroke-linejoin=\"round\"", " stroke-linejoin=\"bevel\""][usize::from(stroke.join)]);
    if stroke.miter_limit != 10.0 {
        write!(out, " stroke-miterlimit=\"{}\"", short(stroke.miter_limit))?;
    }
    if !stroke.dashes.is_empty() {
        let dashes: Vec<_> = stroke.dashes.iter().map(|&dash| short(dash).to_string()).collect();
        write!(out, " stroke-dasharray=\"{}\" stroke-dashoffset=\"{}\"", dashes.join(" "), short(stroke.phase))?;
    }
    Ok(())
}

fn shape(out: &mut String, place: Matrix, Shape { outline, matrix, fill, stroke }: &Shape) -> fmt::Result {
    let matrix = place.after(*matrix);
    if stroke.is_none() || matrix.is_shift() {
        path(out, outline, matrix)?;
    } else {
        path(out, outline, Matrix::IDENTITY)?;
        out.push_str(&transform(matrix));
    }
    if let Some((ink, winding)) = fill {
        write!(out, " fill=\"{}\"", paint(ink.color))?;
        out.push_str(if *winding == Winding::EvenOdd { " fill-rule=\"evenodd\"" } else { "" });
        opacity(out, "fill-opacity", ink.opacity)?;
    }
    stroke.iter().try_for_each(|stroke| pen(out, stroke))?;
    out.write_str("/>")
}

/// The frame of a box.
pub fn plain_path(out: &mut String, place: Matrix, own: &Path) -> fmt::Result {
    path(out, &own.segments.iter().map(|segment| segment.map(|point| [point.x.0, point.y.0])).collect(), place)?;
    let color = paint(own.color.unwrap_or_default());
    match own.paint {
        Paint::Fill => write!(out, " fill=\"{color}\"/>"),
        Paint::Stroke { thickness, .. } => write!(out, " stroke=\"{color}\" stroke-width=\"{}\"/>", short(thickness.0)),
    }
}

fn gradient(out: &mut String, id: &str, shading: &Shading) -> fmt::Result {
    let [[x0, y0], [x1, y1]] = shading.ends.map(|end| end.map(short));
    let (tag, geometry) = match shading.radii.map(|radii| radii.map(short)) {
        Some([r0, r1]) => ("radial", format!(r#"fx="{x0}" fy="{y0}" fr="{r0}" cx="{x1}" cy="{y1}" r="{r1}""#)),
        None => ("linear", format!(r#"x1="{x0}" y1="{y0}" x2="{x1}" y2="{y1}""#)),
    };
    write!(out, "<{tag}Gradient id=\"{id}\" gradientUnits=\"userSpaceOnUse\" {geometry}>")?;
    for (share, color) in &shading.stops {
        write!(out, "<stop offset=\"{}\" stop-color=\"{color}\"/>", Rounded(*share, 4))?;
    }
    write!(out, "</{tag}Gradient>")
}

/// One that lasts leaves a group open.
pub fn graphic(out: &mut String, place: Matrix, graphic: &Graphic) -> fmt::Result {
    // The length so far is a number that nothing else in the page has.
    let id = |out: &String| format!("drawn~{}", out.len());
    match graphic {
        Graphic::Shape(own) => shape(out, place, own),
        Graphic::Shade { shading, matrix, opacity: share } => {
            let (id, [width, height]) = (id(out), shading.size.map(short));
            gradient(out, &id, shading)?;
            write!(out, "<rect width=\"{width}\" height=\"{height}\" fill=\"url(#{id})\"")?;
            opacity(out, "opacity", *share)?;
            write!(out, "{}/>", transform(place.after(*matrix)))
        }
        Graphic::Clip(outline, winding) => {
            let id = id(out);
            write!(out, "<clipPath id=\"{id}\">")?;
            path(out, outline, place)?;
            out.push_str(if *winding == Winding::EvenOdd { " clip-rule=\"evenodd\"" } else { "" });
            write!(out, "/></clipPath><g clip-path=\"url(#{id})\">")
        }
        Graphic::Fade(share) | Graphic::Group(share) => write!(out, "<g opacity=\"{}\">", short(*share)),
    }
}
