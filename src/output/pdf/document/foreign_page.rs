//! The first page of another PDF as a figure, with all the objects that it needs.

use super::{
    SetAll,
    images::{MAX_PIXEL_BYTES, Outcome, form},
};
use crate::{
    document::{ghostscript, pdf_page::FirstPage},
    source::LimitFactor,
};
use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;
use std::io::Read;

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
pub fn first_page(pdf: &mut lopdf::Document, bytes: &[u8], factor: LimitFactor) -> Outcome<Stream> {
    let mut source = lopdf::Document::load_mem(bytes)?;
    // Without Ghostscript the figure goes in as it is, and viewers supply its fonts as they did before.
    if lacks_fonts(&source)
        && let Ok(complete) = ghostscript::with_fonts(bytes, factor)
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
