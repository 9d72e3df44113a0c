//! Pictures, which the page holds as data, and commutative diagrams.

use std::{
    borrow::Cow,
    fmt::{self, Write},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use rayon::prelude::*;

use super::{Escaped, WebFile, Writer, links};
use crate::{
    Diagnostic,
    document::{
        drawing::Extent,
        reader::{MISSING_FIGURE, NOT_DRAWN},
        tree::{Diagram, Document, FormulaId, Image, ImageKind, Picture},
    },
    font::Pt,
    layout::math::{self, Setting},
    source::LimitFactor,
};

/// An image in a format that browsers show.
struct Converted<'a> {
    /// Its media type, after `image/`.
    kind: &'static str,
    bytes: Cow<'a, [u8]>,
    /// Whether the conversion had to leave a part of it out.
    is_partial: bool,
}

impl<'a> Converted<'a> {
    fn new(kind: &'static str, bytes: impl Into<Cow<'a, [u8]>>) -> Self {
        Self { kind, bytes: bytes.into(), is_partial: false }
    }
}

/// An image as a page refers to it.
pub struct Embedded {
    address: String,
    is_partial: bool,
    /// Unless the address holds it.
    pub file: Option<WebFile>,
}

/// Each image, unless it cannot be converted. With a `folder`, each is a file there.
pub fn embed_all(document: &Document, folder: Option<&str>) -> Vec<Option<Embedded>> {
    let embed = |(index, image): (usize, &Image)| {
        let Converted { kind, bytes, is_partial } = convert(image, document)?;
        let Some(folder) = folder else {
            let mut address = format!("data:image/{kind};base64,");
            BASE64_STANDARD.encode_string(bytes, &mut address);
            return Some(Embedded { address, is_partial, file: None });
        };
        let name = format!("{folder}/{}-{}.{}", index + 1, safe_stem(&image.name), kind.trim_end_matches("+xml"));
        Some(Embedded { address: links::address(&name), is_partial, file: Some(WebFile { name, bytes: bytes.into() }) })
    };
    match &document.images[..] {
        few @ ([] | [_]) => few.iter().enumerate().map(embed).collect(),
        many => many.par_iter().enumerate().map(embed).collect(),
    }
}

/// The author's name for a file, without its folder and ending, in characters that any system takes.
fn safe_stem(name: &str) -> String {
    let stem = std::path::Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
    stem.chars().map(|character| if character.is_ascii_alphanumeric() { character } else { '-' }).take(60).collect()
}

fn convert<'a>(image: &'a Image, document: &Document) -> Option<Converted<'a>> {
    match image.kind {
        // It has been reported already.
        _ if image.bytes.is_empty() => None,
        ImageKind::Png => Some(Converted::new("png", &image.bytes)),
        ImageKind::Jpeg => Some(Converted::new("jpeg", &image.bytes)),
        ImageKind::Pdf => from_pdf(&image.bytes, document.limit_factor),
    }
}

/// The first page of a PDF as a picture that browsers show.
#[cfg(feature = "pdf-figures")]
fn from_pdf(pdf: &[u8], _: LimitFactor) -> Option<Converted<'static>> {
    use std::sync::{Arc, OnceLock};

    use hayro_svg::{RenderCache, hayro_interpret::InterpreterSettings, hayro_syntax::Pdf};

    let draw = || {
        let pdf = Pdf::new(pdf.to_vec()).ok()?;
        let warning = Arc::new(OnceLock::new());
        let noted = Arc::clone(&warning);
        let warning_sink = Arc::new(move |warning| _ = noted.set(warning));
        let settings = InterpreterSettings { warning_sink, ..Default::default() };
        let svg = hayro_svg::convert(pdf.pages().first()?, &RenderCache::new(), &settings, &Default::default());
        Some(Converted { is_partial: warning.get().is_some(), ..Converted::new("svg+xml", svg.into_bytes()) })
    };
    // A damaged file must not cost the document, whatever it makes the converter do.
    std::panic::catch_unwind(draw).ok()?
}

#[cfg(not(feature = "pdf-figures"))]
fn from_pdf(pdf: &[u8], factor: LimitFactor) -> Option<Converted<'static>> {
    Some(Converted::new("png", crate::document::ghostscript::to_png(pdf, factor).ok()?))
}

impl Writer<'_> {
    pub(super) fn picture(&mut self, picture: &Picture) -> fmt::Result {
        let image = &self.document.images[picture.image.0];
        let width = self.rem(picture.width);
        let Some(Embedded { address, is_partial, .. }) = &self.images[picture.image.0] else {
            let warning =
                Diagnostic::warning(MISSING_FIGURE, format!("cannot convert the figure {}", image.name), 0..0);
            self.diagnostics.push(self.document.locate(warning, picture.origin));
            return write!(
                self.out,
                "<span class=\"placeholder\">Figure not converted: {}</span>",
                Escaped(&image.name)
            );
        };
        if *is_partial {
            let message = format!("a font, an image or an annotation in the figure {} is not drawn", image.name);
            let warning = Diagnostic::warning(NOT_DRAWN, message, 0..0).with_hint("give the figure as a PNG");
            self.diagnostics.push(self.document.locate(warning, picture.origin));
        }
        let description = Escaped(&picture.description);
        let shape = format!("width:{width};aspect-ratio:{:.3}", picture.width / picture.height.max(0.01));
        let [left, bottom, right, top] = picture.crop;
        if picture.crop == [0.0; 4] {
            return write!(self.out, "<img alt=\"{description}\" style=\"{shape}\" src=\"{address}\">");
        }
        let [across, down] = [1.0 - left - right, 1.0 - bottom - top].map(|share| 100.0 / share.max(0.05));
        let class = if picture.is_clipped { "cropped" } else { "cropped unclipped" };
        write!(self.out, "<span class=\"{class}\" style=\"{shape}\"><img alt=\"{description}\" src=\"{address}\" ")?;
        write!(
            self.out,
            "style=\"width:{across:.1}%;height:{down:.1}%;left:{:.1}%;top:{:.1}%\"></span>",
            -left * across,
            -top * down
        )
    }

    pub(super) fn turned_picture(&mut self, picture: &Picture, degrees: f32) -> fmt::Result {
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let extent = |along: f32, across: f32| along * cosine.abs() + across * sine.abs();
        let (width, height) = (extent(picture.width, picture.height), extent(picture.height, picture.width));
        write!(
            self.out,
            "<span class=\"turned\" style=\"width:{};aspect-ratio:{:.3}\">",
            self.rem(width),
            width / height.max(0.01)
        )?;
        write!(
            self.out,
            "<span style=\"width:{:.1}%;rotate:{}deg\">",
            100.0 * picture.width / width.max(0.01),
            -degrees
        )?;
        self.picture(picture)?;
        self.out.write_str("</span></span>")
    }

    fn extent(&self, formula: FormulaId) -> Extent {
        let formula = &self.document.formulas[formula.0];
        // The browser draws the formula, so what print would say of its glyphs does not apply.
        let frame = math::formula(
            &formula.tree,
            Setting { fonts: self.fonts, size: Pt(formula.size), color: None, document: None, leading: 1.0 },
            None,
            &mut Vec::new(),
        );
        Extent { width: frame.width.0, height: frame.height.0, depth: frame.depth.0 }
    }

    /// The arrows are SVG, and the formulas lie on top as MathML.
    pub(super) fn diagram(&mut self, diagram: &Diagram) -> fmt::Result {
        let drawing = diagram.arrange(|formula| self.extent(formula));
        let [width, height, size] = [drawing.width, drawing.height, diagram.font_size].map(|length| self.rem(length));
        let color = diagram.color.map(|color| format!(";color:{color}")).unwrap_or_default();
        write!(self.out, "<span class=\"diagram\" style=\"width:{width};height:{height};font-size:{size}{color}\">")?;
        write!(
            self.out,
            "<svg viewBox=\"0 0 {:.1} {:.1}\" stroke-width=\"{:.2}\" aria-hidden=\"true\">",
            drawing.width, drawing.height, drawing.thickness
        )?;
        for stroke in &drawing.strokes {
            self.out.push_str("<polyline points=\"");
            stroke.points.iter().try_for_each(|point| write!(self.out, "{:.1},{:.1} ", point.x, point.y))?;
            stroke
                .dashes
                .iter()
                .try_for_each(|[dash, gap]| write!(self.out, "\" stroke-dasharray=\"{dash:.1} {gap:.1}"))?;
            self.out.push_str("\"/>");
        }
        self.out.push_str("</svg>");
        for &(formula, at) in &drawing.formulas {
            let Extent { width, height, depth } = self.extent(formula);
            let [left, top, width, height] =
                [at.x, at.y - height, width, height + depth].map(|length| self.rem(length));
            write!(self.out, "<span style=\"left:{left};top:{top};width:{width};height:{height}\">")?;
            self.formula(formula)?;
            self.out.push_str("</span>");
        }
        self.out.write_str("</span>")
    }
}
