//! The files of figures: their kind, size and damage.

use std::fmt::Display;

use super::{
    jpeg,
    pdf_page::FirstPage,
    png,
    tree::{Document, Image, ImageKind},
};
use crate::source::{Code, Diagnostic};

const DAMAGED_FIGURE: Code = Code("damaged-figure");

/// A4, for PostScript that does not state its bounds.
const WHOLE_PAGE: [f32; 4] = [0.0, 0.0, 595.0, 842.0];

pub struct Figure {
    /// `None` for PostScript.
    pub kind: Option<ImageKind>,
    /// Left, bottom, right and top, in big points.
    pub bounds: [f32; 4],
}

/// Bounds that the author has `given` win over those of PostScript.
pub fn inspect(bytes: &[u8], given: Option<[f32; 4]>) -> Option<Figure> {
    let is_near_start = |sign: &[u8]| memchr::memmem::find(&bytes[..bytes.len().min(1024)], sign).is_some();
    let sized = |kind, [width, height]: [f32; 2]| Figure { kind: Some(kind), bounds: [0.0, 0.0, width, height] };
    let figure = match bytes {
        [0x89, b'P', b'N', b'G', ..] => sized(ImageKind::Png, png_size(bytes)?),
        [0xFF, 0xD8, ..] => sized(ImageKind::Jpeg, jpeg_size(bytes)?),
        _ if is_near_start(b"%!") && !bytes.starts_with(b"%PDF") => {
            Figure { kind: None, bounds: given.or_else(|| bounding_box(postscript(bytes))).unwrap_or(WHOLE_PAGE) }
        }
        _ if is_near_start(b"%PDF-") => sized(ImageKind::Pdf, pdf_size(bytes)?),
        _ => return None,
    };
    let [left, bottom, right, top] = figure.bounds;
    [right - left, top - bottom].iter().all(|side| (0.01..1e6).contains(side)).then_some(figure)
}

impl Document {
    /// The warning for an image that cannot be read, or only in part.
    pub fn damaged(&self, image: &Image, reason: impl Display) -> Diagnostic {
        let message = format!("the figure {} cannot be read: {reason}", image.name);
        self.locate(Diagnostic::warning(DAMAGED_FIGURE, message, 0..0), image.origin)
    }

    /// Looks for the damage that shows without decoding, in an image that is passed on as it is.
    pub fn evident_damage(&self, image: &Image) -> Option<Diagnostic> {
        let is_whole = match image.kind {
            ImageKind::Png => png::is_whole(&image.bytes),
            ImageKind::Jpeg => jpeg::is_whole(&image.bytes),
            ImageKind::Pdf => true,
        };
        (!is_whole).then(|| self.damaged(image, "a part of its file is missing or changed"))
    }
}

fn in_big_points(pixels: [u32; 2], per_inch: Option<[f32; 2]>) -> [f32; 2] {
    let per_inch = per_inch.filter(|both| both.iter().all(|&density| density >= 1.0)).unwrap_or([72.0; 2]);
    [0, 1].map(|axis| pixels[axis] as f32 * 72.0 / per_inch[axis])
}

fn png_size(bytes: &[u8]) -> Option<[f32; 2]> {
    const METRE: u8 = 1;
    let pair = |&[a, b, c, d, e, f, g, h]: &[u8; 8]| [[a, b, c, d], [e, f, g, h]].map(u32::from_be_bytes);
    let density = png::chunks(bytes).find(|chunk| chunk.kind == b"pHYs" && chunk.contents.get(8) == Some(&METRE));
    let per_metre = density.and_then(|chunk| chunk.contents.first_chunk()).map(pair);
    let pixels = pair(png::chunks(bytes).next()?.contents.first_chunk()?);
    Some(in_big_points(pixels, per_metre.map(|both| both.map(|per_metre| per_metre as f32 * 0.0254))))
}

fn jpeg_size(bytes: &[u8]) -> Option<[f32; 2]> {
    let header = jpeg::Header::read(bytes).filter(|header| header.is_common)?;
    Some(in_big_points(header.pixels.map(u32::from), header.per_inch))
}

fn pdf_size(bytes: &[u8]) -> Option<[f32; 2]> {
    FirstPage::of(&lopdf::Document::load_mem(bytes).ok()?)?.size()
}

/// The program, without the preview that DOS's form of EPS has, or whatever a mailer put before it.
pub(super) fn postscript(bytes: &[u8]) -> &[u8] {
    let field = |at: usize| Some(u32::from_le_bytes(bytes.get(at..at + 4)?.try_into().ok()?) as usize);
    let inside = || bytes.get(field(4)?..)?.get(..field(8)?);
    let program = bytes.starts_with(&[0xC5, 0xD0, 0xD3, 0xC6]).then(inside).flatten().unwrap_or(bytes);
    &program[memchr::memmem::find(program, b"%!").unwrap_or(0)..]
}

fn bounding_box(program: &[u8]) -> Option<[f32; 4]> {
    const COMMENT: &str = "%%BoundingBox:";
    const MAX_COMMENTS: usize = 100;
    let count = |sign: &str, end: usize| memchr::memmem::find_iter(&program[..end], sign).count();
    // The bounds of a figure that this one embeds are not its own.
    let is_outermost = |&at: &usize| count("%%BeginDocument", at) <= count("%%EndDocument", at);
    memchr::memmem::find_iter(program, COMMENT).take(MAX_COMMENTS).filter(is_outermost).find_map(|at| {
        let line = program[at + COMMENT.len()..].split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
        let numbers = str::from_utf8(line).ok()?.split_whitespace().map(|number| number.parse().ok());
        numbers.collect::<Option<Vec<f32>>>()?.try_into().ok()
    })
}
