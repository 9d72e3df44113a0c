//! SVG that needs no font: glyphs are outlines. Its size and baseline are in em, and its ink is `currentColor`.

use std::{collections::hash_map::Entry, fmt, hash::Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::shapes;
use crate::{
    font::{Font, GlyphId, Pt, Segment},
    layout::{
        Frame, Item, Mark, Paint, Point, Rect, Run,
        graphic::{Graphic, Matrix},
    },
    mathml::color::Color,
};

/// User units to the em, of the formula's text and of each outline.
const UNITS: f32 = 1000.0;

/// A frame whose text is of `size`, as SVG.
pub struct Svg<'a> {
    pub frame: &'a Frame,
    /// The part of it that shows.
    pub extent: Rect,
    pub size: Pt,
    pub background: Option<Color>,
    /// What a screen reader says for it.
    pub label: &'a str,
}

/// A number with at most `DECIMALS` decimals.
struct Short<const DECIMALS: i32>(f32);

impl<const DECIMALS: i32> fmt::Display for Short<DECIMALS> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = 10_f64.powi(DECIMALS);
        // Adding zero turns a negative zero into a plain one.
        write!(formatter, "{}", (f64::from(self.0) * scale).round() / scale + 0.0)
    }
}

/// An attribute for a fill colour, unless it is inherited.
struct Fill(Option<Color>);

impl fmt::Display for Fill {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |color| write!(formatter, r#" fill="{color}""#))
    }
}

/// The names of the outlines that were written, by the address of their font.
type Outlines = FxHashMap<(*const Font, GlyphId), u64>;

impl fmt::Display for Svg<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let extent = self.extent;
        let [width, height, drop] =
            [extent.width(), extent.height(), extent.bottom].map(|side| Short::<4>(side / self.size));
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}em" height="{height}em" "#)?;
        let [x, y, width, height] =
            [extent.left, -extent.top, extent.width(), extent.height()].map(|side| self.units(side));
        write!(out, r#"viewBox="{x} {y} {width} {height}" style="vertical-align:{drop}em" fill="currentColor" "#)?;
        write!(out, r#"role="img" aria-label="{}">"#, super::escape::Escaped(self.label))?;
        if let Some(color) = self.background {
            write!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{color}"/>"#)?;
        }
        let outlines = self.define_outlines(out)?;
        // Names are made from its length, so it is kept to the end.
        let mut drawn = String::new();
        for (at, item) in &self.frame.items {
            let place = [self.units(at.x).0, self.units(-at.y).0];
            match item {
                Item::Graphic(graphic) => {
                    let (start, scale) = (drawn.len(), self.units(Pt(1.0)).0);
                    shapes::graphic(&mut drawn, Matrix([scale, 0.0, 0.0, -scale, place[0], place[1]]), graphic)?;
                    match **graphic {
                        Graphic::Shape(_) => {
                            write!(out, r#"<g fill="none" stroke-miterlimit="10">{}</g>"#, &drawn[start..])?
                        }
                        _ => out.write_str(&drawn[start..])?,
                    }
                }
                &Item::Mark(Mark::Transform([a, b, c, d])) => {
                    write!(out, "<g{}>", shapes::transform(Matrix([a, -b, -c, d, 0.0, 0.0]).about(place)))?;
                }
                Item::Mark(Mark::ToCorner) => out.write_str("<g>")?,
                Item::Mark(Mark::Restore) => out.write_str("</g>")?,
                Item::Glyphs(run) => self.run(out, *at, run, &outlines)?,
                Item::Rule { width, height, color } => {
                    let [x, y, width, height] = [at.x, -at.y - *height, *width, *height].map(|side| self.units(side));
                    write!(out, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}"{}/>"#, Fill(*color))?;
                }
                Item::Path(path) => {
                    let place = |point: Point| [at.x + point.x, -at.y - point.y].map(|length| self.units(length).0);
                    write!(out, r#"<path d="{}""#, path_data(path.segments.iter().map(|segment| segment.map(place))))?;
                    self.paint(out, path.paint, path.color)?;
                }
                Item::Anchor(_) | Item::Mark(_) | Item::Literal(_) => {}
            }
        }
        out.write_str("</svg>")
    }
}

impl Svg<'_> {
    fn units(&self, length: Pt) -> Short<1> {
        Short(length / self.size * UNITS)
    }

    /// An outline is named by its shape, so that pictures in one web page never disagree about a name.
    fn define_outlines(&self, out: &mut fmt::Formatter<'_>) -> Result<Outlines, fmt::Error> {
        let (mut outlines, mut written) = (Outlines::default(), FxHashSet::default());
        out.write_str("<defs>")?;
        for (_, item) in &self.frame.items {
            let Item::Glyphs(run) = item else { continue };
            for glyph in &run.glyphs {
                let Entry::Vacant(entry) = outlines.entry((run.font, glyph.id)) else { continue };
                let outline = run.font.outline(glyph.id);
                let data = path_data(outline.into_iter().map(|segment| segment.map(|[x, y]| [x * UNITS, -y * UNITS])));
                let mut hasher = FxHasher::default();
                hasher.write(data.as_bytes());
                let name = *entry.insert(hasher.finish() >> 16);
                if written.insert(name) {
                    write!(out, r#"<path id="g{name:x}" d="{data}"/>"#)?;
                }
            }
        }
        out.write_str("</defs>").map(|()| outlines)
    }

    fn run(&self, out: &mut fmt::Formatter<'_>, at: Point, run: &Run, outlines: &Outlines) -> fmt::Result {
        for glyph in &run.glyphs {
            let (x, y) = (self.units(at.x + glyph.x.at(run.x_scale())), self.units(-at.y - glyph.y.at(run.size)));
            write!(out, r##"<use href="#g{:x}"{}"##, outlines[&(run.font as _, glyph.id)], Fill(run.color))?;
            if run.x_scale() == self.size {
                write!(out, r#" x="{x}" y="{y}"/>"#)?;
            } else {
                let [across, up] = [run.x_scale(), run.size].map(|scale| Short::<4>(scale / self.size));
                write!(out, r#" transform="matrix({across} 0 0 {up} {x} {y})"/>"#)?;
            }
        }
        Ok(())
    }

    /// Ends a `path` element with the attributes that paint it.
    fn paint(&self, out: &mut fmt::Formatter<'_>, paint: Paint, color: Option<Color>) -> fmt::Result {
        let Paint::Stroke { thickness, dash } = paint else { return write!(out, "{}/>", Fill(color)) };
        let color = color.map_or("currentColor".to_owned(), |color| color.to_string());
        write!(out, r#" fill="none" stroke="{color}" stroke-width="{}""#, self.units(thickness))?;
        if let Some(dash) = dash {
            write!(out, r#" stroke-dasharray="{}""#, self.units(dash))?;
        }
        out.write_str("/>")
    }
}

fn path_data(segments: impl Iterator<Item = Segment<[f32; 2]>>) -> String {
    let step = |segment: Segment<[f32; 2]>| match segment.map(|[x, y]| format!("{} {}", Short::<1>(x), Short::<1>(y))) {
        Segment::Move(to) => format!("M{to}"),
        Segment::Line(to) => format!("L{to}"),
        Segment::Curve(first, second, to) => format!("C{first} {second} {to}"),
        Segment::Close => "Z".to_owned(),
    };
    segments.map(step).collect()
}
