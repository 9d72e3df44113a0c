//! Figures as external objects. Each fills the unit square.

use std::io::Cursor;

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};

use super::{SetAll, dictionary_mut, foreign_page::first_page};
use crate::{
    Diagnostic,
    document::{
        jpeg,
        png::{chunks, is_whole},
        tree::{Document, ImageKind},
    },
    source::LimitFactor,
};

/// The most bytes that the pixels of one PNG may take, and the drawing of one PDF.
pub const MAX_PIXEL_BYTES: usize = 256 << 20;

pub type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn name(image: usize) -> String {
    format!("I{image}")
}

pub fn embed(
    pdf: &mut lopdf::Document,
    document: &Document,
    is_used: &[bool],
    pages: &[ObjectId],
    claims: &mut super::Claims,
    diagnostics: &mut Vec<Diagnostic>,
) {
    // printpdf gives all pages one dictionary of external objects.
    let shared = || {
        let resources = pdf.get_dictionary(*pages.first()?).ok()?.get(b"Resources").ok()?.as_reference().ok()?;
        pdf.get_dictionary(resources).ok()?.get(b"XObject").ok()?.as_reference().ok()
    };
    let Some(shared) = shared() else { return };
    for (index, image) in document.images.iter().enumerate().filter(|(index, _)| is_used[*index]) {
        let first = pdf.max_id + 1;
        let stream = match image.kind {
            ImageKind::Jpeg => jpeg(&image.bytes).inspect(|_| diagnostics.extend(document.evident_damage(image))),
            ImageKind::Png => png(pdf, &image.bytes, document.limit_factor),
            ImageKind::Pdf => first_page(pdf, &image.bytes, document.limit_factor),
        };
        let id = pdf.add_object(stream.unwrap_or_else(|error| {
            diagnostics.push(document.damaged(image, error));
            crossed_frame()
        }));
        claims.check_figure(pdf, first..=pdf.max_id, index);
        dictionary_mut(pdf, shared).set(name(index), id);
    }
}

pub fn form(area: [f32; 4], matrix: [f32; 6], content: Vec<u8>) -> Stream {
    let numbers = |numbers: &[f32]| numbers.iter().map(|&number| number.into()).collect::<Vec<Object>>();
    Stream::new(
        dictionary! { "Type" => "XObject", "Subtype" => "Form", "BBox" => numbers(&area), "Matrix" => numbers(&matrix) },
        content,
    )
}

fn crossed_frame() -> Stream {
    form([0.0, 0.0, 1.0, 1.0], [1.0, 0.0, 0.0, 1.0, 0.0, 0.0], b"0.005 w 0 0 1 1 re 0 0 m 1 1 l 0 1 m 1 0 l S".to_vec())
}

fn raster(width: u32, height: u32, channels: usize, depth: u8) -> Dictionary {
    let space = match channels {
        1 => "DeviceGray",
        4 => "DeviceCMYK",
        _ => "DeviceRGB",
    };
    dictionary! {
        "Type" => "XObject", "Subtype" => "Image", "Width" => width, "Height" => height, "ColorSpace" => space,
        "BitsPerComponent" => depth,
    }
}

/// A JPEG goes in as it is.
fn jpeg(bytes: &[u8]) -> Outcome<Stream> {
    let header = jpeg::Header::read(bytes).ok_or("it has no frame header")?;
    let [width, height] = header.pixels.map(u32::from);
    let mut entries = raster(width, height, header.channels.into(), 8);
    entries.set("Filter", "DCTDecode");
    if header.channels == 4 && header.is_adobe {
        entries.set("Decode", [1, 0].repeat(4).into_iter().map(Object::from).collect::<Vec<_>>());
    }
    Ok(Stream::new(entries, bytes.to_vec()).with_compression(false))
}

fn png(pdf: &mut lopdf::Document, bytes: &[u8], factor: LimitFactor) -> Outcome<Stream> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    if let Some(stream) = unchanged_png(reader.info(), bytes) {
        return Ok(stream);
    }
    let size = reader.output_buffer_size().filter(|&size| size <= factor.times(MAX_PIXEL_BYTES));
    let mut pixels = vec![0; size.ok_or_else(|| format!("it is too large; {}", LimitFactor::HINT))?];
    let png::OutputInfo { width, height, color_type, .. } = reader.next_frame(&mut pixels)?;
    let samples = color_type.samples();
    if samples % 2 == 1 {
        return Ok(Stream::new(raster(width, height, samples, 8), pixels));
    }
    let (mut colors, mut alphas) = (Vec::with_capacity(pixels.len()), Vec::with_capacity(pixels.len() / samples));
    for pixel in pixels.chunks_exact(samples) {
        colors.extend_from_slice(&pixel[..samples - 1]);
        alphas.push(pixel[samples - 1]);
    }
    let mut entries = raster(width, height, samples - 1, 8);
    if alphas.iter().any(|&alpha| alpha != u8::MAX) {
        entries.set("SMask", pdf.add_object(Stream::new(raster(width, height, 1, 8), alphas)));
    }
    Ok(Stream::new(entries, colors))
}

/// PDF reads PNG's compressed rows, if they are not interlaced, have no transparency and are not damaged.
fn unchanged_png(info: &png::Info, bytes: &[u8]) -> Option<Stream> {
    let (channels, depth) = (info.color_type.samples(), info.bit_depth as u8);
    if info.interlaced || info.trns.is_some() || channels % 2 == 0 || !is_whole(bytes) {
        return None;
    }
    let parts: Vec<_> = chunks(bytes).filter(|chunk| chunk.kind == b"IDAT").map(|chunk| chunk.contents).collect();
    let mut entries = raster(info.width, info.height, channels, depth);
    if let Some(palette) = info.palette.as_ref().filter(|_| info.color_type == png::ColorType::Indexed) {
        let table = Object::String(palette.to_vec(), lopdf::StringFormat::Hexadecimal);
        entries.set(
            "ColorSpace",
            vec!["Indexed".into(), "DeviceRGB".into(), (palette.len() as i64 / 3 - 1).into(), table],
        );
    }
    let rows = dictionary! { "Predictor" => 15, "Colors" => channels as i64, "BitsPerComponent" => depth, "Columns" => info.width };
    entries.set_all(dictionary! { "Filter" => "FlateDecode", "DecodeParms" => rows });
    Some(Stream::new(entries, parts.concat()).with_compression(false))
}
