//! Drawings as inline SVG. Their text stays HTML and MathML, at the places that it has in print.

use std::fmt::{self, Write};

use super::{PIXELS_PER_REM, Writer, boxes::Placing, inlines::has_blocks};
use crate::{
    document::tree::{Inline, Shading, Style, Winding},
    font::Segment,
    layout::{
        Item, Mark, Paint, Path,
        document::drawing::{Label, without_text},
        graphic::{Graphic, Matrix, Outline, Shape, Stroke},
    },
    mathml::color::Color,
};

/// What stands for PDF's thinnest line, in points.
const HAIRLINE: f32 = 0.2;

/// A number with some decimals at most.
struct Rounded(f32, i32);

impl fmt::Display for Rounded {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = 10f32.powi(self.1);
        let rounded = (self.0 * unit).round() / unit + 0.0;
        write!(out, "{}", if rounded.is_finite() { rounded } else { 0.0 })
    }
}

fn short(length: f32) -> Rounded {
    Rounded(length, 2)
}

fn transform(Matrix(parts): Matrix) -> String {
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
fn paint(color: Color) -> String {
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
fn plain_path(out: &mut String, place: Matrix, own: &Path) -> fmt::Result {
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

impl<'a> Writer<'a> {
    /// Inside, a unit is a point, and y runs upwards from the baseline.
    pub(super) fn drawing(&mut self, drawing: &'a Inline) -> fmt::Result {
        let (frame, labels) = without_text(self.document, self.fonts, drawing, self.diagnostics);
        // A web page has no corner to start from, so only the text is kept.
        if matches!(drawing, Inline::Box(boxed) if boxed.starts_at_corner) {
            return labels
                .iter()
                .try_for_each(|label| self.line(label.content).and_then(|()| self.out.write_char(' ')));
        }
        // Without a size, nothing of an SVG is shown.
        let (width, height) = (frame.width.0.max(0.1), frame.total_height().0.max(0.1));
        let [css_width, css_depth] = [width, -frame.depth.0].map(|length| self.rem(length));
        write!(
            self.out,
            "<svg class=\"drawing\" viewBox=\"0 {} {} {}\" style=\"width:{css_width};vertical-align:{css_depth}\">",
            short(-frame.height.0),
            short(width),
            short(height)
        )?;
        self.out.push_str("<g transform=\"scale(1 -1)\" fill=\"none\" stroke-miterlimit=\"10\">");
        for (at, item) in &frame.items {
            let here = [at.x.0, at.y.0];
            match item {
                Item::Graphic(graphic) => self.graphic(Matrix::shift(here), graphic)?,
                Item::Path(path) => plain_path(&mut self.out, Matrix::shift(here), path)?,
                Item::Rule { width, height, color } => {
                    let [x, y, width, height] = [at.x, at.y, *width, *height].map(|length| short(length.0));
                    let fill = paint(color.unwrap_or_default());
                    write!(self.out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#)?;
                }
                &Item::Mark(Mark::Transform([a, b, c, d])) => {
                    write!(self.out, "<g{}>", transform(Matrix([a, b, c, d, 0.0, 0.0]).about(here)))?;
                }
                Item::Mark(Mark::Restore) => self.out.push_str("</g>"),
                Item::Mark(Mark::Label(index, color)) => self.label(here, &labels[*index], *color)?,
                _ => {}
            }
        }
        self.out.write_str("</g></svg>")
    }

    fn graphic(&mut self, place: Matrix, graphic: &Graphic) -> fmt::Result {
        // The length so far is a number that nothing else in the page has.
        let (id, out) = (|out: &String| format!("drawn~{}", out.len()), &mut self.out);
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
            Graphic::Fade(share) => write!(out, "<g opacity=\"{}\">", short(*share)),
        }
    }

    /// The browser's fonts have other widths, so a label is centred on the room that it has in print.
    fn label(&mut self, [x, y]: [f32; 2], Label { content, room }: &Label<'a>, color: Option<Color>) -> fmt::Result {
        if content.iter().all(|inline| inline.is_blank() && !matches!(inline, Inline::Anchor(_))) {
            return Ok(());
        }
        let size = self.document.page.font_size;
        let pixel = size / PIXELS_PER_REM;
        // A line stands on its baseline, which a strut puts at a known depth. Blocks hang from their top.
        let (class, top) = if has_blocks(content) { ("blocks", room.height.0) } else { ("text", room.height.0 + size) };
        let [width, height] = [room.width.0, top + room.depth.0].map(|length| short((length / pixel).max(1.0)));
        let place = transform(Matrix([pixel, 0.0, 0.0, -pixel, x, y + top]));
        write!(self.out, "<foreignObject width=\"{width}\" height=\"{height}\"{place}>")?;
        let color = color.map(|color| format!(";color:{color}")).unwrap_or_default();
        write!(self.out, "<div class=\"{class}\" style=\"--top:{}px{color}\"><div>", short(top / pixel))?;
        let inner = (Style { size, ..Style::default() }, Placing::Exact, true);
        let outer = (self.context, self.placing, self.is_in_drawing);
        (self.context, self.placing, self.is_in_drawing) = inner;
        self.line(content)?;
        (self.context, self.placing, self.is_in_drawing) = outer;
        self.out.write_str("</div></div></foreignObject>")
    }
}
