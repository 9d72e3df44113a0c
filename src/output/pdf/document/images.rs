//! Figures as external objects. Each fills the unit square.

use std::io::{Cursor, Read};

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;

use super::{SetAll, dictionary_mut};
use crate::{
    Diagnostic,
    document::{
        figure, jpeg,
        pdf_page::FirstPage,
        tree::{Document, ImageKind},
    },
    source::{Code, LimitFactor},
};

/// A figure's file cannot be read.
const DAMAGED_FIGURE: Code = Code("damaged-figure");
/// The most bytes that the pixels of one PNG may take, and the drawing of one PDF.
const MAX_PIXEL_BYTES: usize = 256 << 20;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub fn name(image: usize) -> String {
    format!("I{image}")
}

pub fn embed(
    pdf: &mut lopdf::Document,
    document: &Document,
    is_used: &[bool],
    pages: &[ObjectId],
    diagnostics: &mut Vec<Diagnostic>,
) {
    // printpdf gives all pages one dictionary of external objects.
    let shared = || {
        let resources = pdf.get_dictionary(*pages.first()?).ok()?.get(b"Resources").ok()?.as_reference().ok()?;
        pdf.get_dictionary(resources).ok()?.get(b"XObject").ok()?.as_reference().ok()
    };
    let Some(shared) = shared() else { return };
    for (index, image) in document.images.iter().enumerate().filter(|(index, _)| is_used[*index]) {
        let stream = match image.kind {
            ImageKind::Jpeg => jpeg(&image.bytes),
            ImageKind::Png => png(pdf, &image.bytes, document.limit_factor),
            ImageKind::Pdf => first_page(pdf, &image.bytes, document.limit_factor),
        };
        let id = pdf.add_object(stream.unwrap_or_else(|error| {
            let message = format!("the figure {} cannot be read: {error}", image.name);
            diagnostics.push(document.locate(Diagnostic::warning(DAMAGED_FIGURE, message, 0..0), image.origin));
            crossed_frame()
        }));
        dictionary_mut(pdf, shared).set(name(index), id);
    }
}

fn form(area: [f32; 4], matrix: [f32; 6], content: Vec<u8>) -> Stream {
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
    if info.interlaced || info.trns.is_some() || channels % 2 == 0 {
        return None;
    }
    let (mut rest, mut data) = (bytes.get(8..)?, Vec::new());
    while let Some((length, after)) = rest.split_first_chunk()
        && !after.starts_with(b"IEND")
    {
        let end = 4 + u32::from_be_bytes(*length) as usize;
        let (chunk, (stated, next)) = (after.get(..end)?, after.get(end..)?.split_first_chunk()?);
        let mut sum = flate2::Crc::new();
        sum.update(chunk);
        if sum.sum() != u32::from_be_bytes(*stated) {
            return None;
        }
        data.extend(chunk.strip_prefix(b"IDAT").unwrap_or_default());
        rest = next;
    }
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
    Some(Stream::new(entries, data).with_compression(false))
}

fn lacks_fonts(source: &lopdf::Document) -> bool {
    let has_program = |font: &Dictionary| {
        let descriptor = font.get_deref(b"FontDescriptor", source).and_then(Object::as_dict);
        descriptor.is_ok_and(|descriptor| descriptor.iter().any(|(key, _)| key.starts_with(b"FontFile")))
    };
    let needs_program = |font: &Dictionary| {
        font.has_type(b"Font") && !matches!(font.get(b"Subtype").and_then(Object::as_name), Ok(b"Type0" | b"Type3"))
    };
    source
        .objects
        .values()
        .filter_map(|object| object.as_dict().ok())
        .any(|font| needs_program(font) && !has_program(font))
}

/// The first page of a PDF, as vectors.
fn first_page(pdf: &mut lopdf::Document, bytes: &[u8], factor: LimitFactor) -> Outcome<Stream> {
    let mut source = lopdf::Document::load_mem(bytes)?;
    // Without Ghostscript the figure goes in as it is, and viewers supply its fonts as they did before.
    if lacks_fonts(&source)
        && let Ok(complete) = figure::with_fonts(bytes, factor)
    {
        source = lopdf::Document::load_mem(&complete).unwrap_or(source);
    }
    let page = FirstPage::of(&source).ok_or("it has no page")?;
    let area @ [left, bottom, right, top] = page.area().ok_or("its page has no size")?;
    let (width, height) = ((right - left).max(0.001), (top - bottom).max(0.001));
    let (across, up, x, y) = (1.0 / width, 1.0 / height, left / width, bottom / height);
    let matrix = match page.rotation() {
        90 => [0.0, -across, up, 0.0, -y, 1.0 + x],
        180 => [-across, 0.0, 0.0, -up, 1.0 + x, 1.0 + y],
        270 => [0.0, across, -up, 0.0, 1.0 + y, -x],
        _ => [across, 0.0, 0.0, up, -x, -y],
    };
    let mut stream = form(area, matrix, drawing(&source, page.id, factor.times(MAX_PIXEL_BYTES))?);
    for key in ["Resources", "Group"] {
        stream.dict.set_all(page.entry(key).into_iter().map(|value| (key, value.clone())).collect());
    }
    let [layers, hidden] = layers(&source).unwrap_or_default();
    let mut parts = Object::Array(vec![stream.into(), layers.into(), hidden.into()]);
    import(pdf, &source, &mut parts);
    let parts = parts.as_array_mut()?;
    add_layers(pdf, parts[1].as_array()?, parts[2].as_array()?)?;
    Ok(parts[0].as_stream()?.clone())
}

/// The operators of a page. lopdf's own method passes off a stream that it cannot decode as raw or as empty.
fn drawing(source: &lopdf::Document, page: ObjectId, most: usize) -> Outcome<Vec<u8>> {
    let mut content = Vec::new();
    for id in source.get_page_contents(page) {
        let stream = source.get_object(id)?.as_stream()?;
        let part = stream.decompressed_content_with_limit(most.saturating_sub(content.len()))?;
        let is_deflated = stream.filters().is_ok_and(|filters| filters == [b"FlateDecode"]);
        if part.is_empty() && is_deflated && !stream.content.is_empty() {
            flate2::read::ZlibDecoder::new(&stream.content[..]).read_to_end(&mut Vec::new())?;
        }
        content.extend(part.into_iter().chain([b'\n']));
    }
    Ok(content)
}

/// The groups of optional content, and those of them that are hidden (ISO 32000-2, section 8.11.4).
fn layers(source: &lopdf::Document) -> Option<[Vec<Object>; 2]> {
    let properties = source.catalog().ok()?.get_deref(b"OCProperties", source).ok()?.as_dict().ok()?;
    let start = properties.get_deref(b"D", source).ok()?.as_dict().ok()?;
    let list = |owner: &Dictionary, key: &[u8]| {
        owner.get_deref(key, source).and_then(Object::as_array).cloned().unwrap_or_default()
    };
    let (all, mut hidden) = (list(properties, b"OCGs"), list(start, b"OFF"));
    if start.get(b"BaseState").and_then(Object::as_name).is_ok_and(|state| state == b"OFF") {
        let shown = list(start, b"ON");
        hidden = all.iter().filter(|layer| !shown.contains(layer)).cloned().collect();
    }
    Some([all, hidden])
}

/// A viewer shows any layer that the catalog does not say is hidden.
fn add_layers(pdf: &mut lopdf::Document, new: &[Object], new_hidden: &[Object]) -> Outcome<()> {
    if !new.is_empty() {
        let [all, hidden] = layers(pdf).unwrap_or_default();
        let start = dictionary! { "OFF" => [&hidden, new_hidden].concat() };
        pdf.catalog_mut()?.set("OCProperties", dictionary! { "OCGs" => [&all, new].concat(), "D" => start });
    }
    Ok(())
}

/// Copies all that `object` refers to from `source`, and renumbers the references.
fn import(pdf: &mut lopdf::Document, source: &lopdf::Document, object: &mut Object) {
    let (mut numbers, mut waiting) = (FxHashMap::default(), Vec::new());
    let mut renumber = |pdf: &mut lopdf::Document, object: &mut Object, waiting: &mut Vec<(ObjectId, ObjectId)>| {
        let mut inside = vec![object];
        while let Some(object) = inside.pop() {
            match object {
                Object::Reference(id) => {
                    *id = *numbers.entry(*id).or_insert_with_key(|&old| waiting.push_mut((old, pdf.new_object_id())).1);
                }
                Object::Array(items) => inside.extend(items),
                Object::Dictionary(entries) | Object::Stream(Stream { dict: entries, .. }) => {
                    // These lead back to the source's own pages and structure.
                    for key in ["Parent", "StructParent", "StructParents"] {
                        entries.remove(key.as_bytes());
                    }
                    inside.extend(entries.iter_mut().map(|(_, value)| value));
                }
                _ => {}
            }
        }
    };
    renumber(pdf, object, &mut waiting);
    while let Some((old, new)) = waiting.pop() {
        let mut copy = source.objects.get(&old).cloned().unwrap_or(Object::Null);
        renumber(pdf, &mut copy, &mut waiting);
        pdf.set_object(new, copy);
    }
}
