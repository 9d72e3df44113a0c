//! A whole document as tagged PDF 2.0.

mod foreign_page;
mod graphics;
mod groups;
mod images;
mod metadata;
mod navigation;
mod painter;
mod srgb;
mod standards;
mod tags;

use lopdf::{Dictionary, Object, ObjectId, StringFormat};
use navigation::Navigator;
use painter::{Found, Painter};
use standards::Claims;
pub use standards::PdfStandard;

use super::{PdfWriter, content::Canvas, points, serialize};
use crate::{
    Diagnostic, FontError,
    document::tree::Document,
    layout::{Point, document::Pages},
};

/// The objects of the pages, and those of the structure's elements.
struct Objects {
    pages: Vec<ObjectId>,
    elements: Vec<ObjectId>,
}

/// `date` is in seconds since 1970. Without it the file has no dates.
pub fn write(
    document: &Document,
    pages: Pages,
    date: Option<i64>,
    standards: &[PdfStandard],
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<u8>, FontError> {
    let Pages { pages, structure, links } = pages;
    let mut found = Found {
        targets: vec![None; document.anchors.len()],
        is_image_used: vec![false; document.images.len()],
        ..Found::default()
    };
    let (mut writer, mut labels) = (PdfWriter::default(), Vec::new());
    for page in pages {
        let painter = Painter::new(Canvas::new(&mut writer.fonts), &mut found, &structure);
        let paper = page.paper(document);
        let operations = painter.paint(&page.frame, Point::new(-paper.left, -paper.bottom));
        writer.add_operations(operations, paper.width(), paper.height());
        labels.push(page.label);
    }
    let mut pdf = writer.into_document()?;
    pdf.version = "2.0".into();
    let elements = structure.elements.iter().map(|_| pdf.new_object_id()).collect();
    let objects = Objects { pages: pdf.page_iter().collect(), elements };
    let navigator = Navigator { found: &found, structure: &structure, objects: &objects };
    let mut catalog = Dictionary::new();
    let mut claims = Claims::new(document, standards);
    claims.check_structure(&structure);
    images::embed(&mut pdf, document, &found.is_image_used, &objects.pages, &mut claims, diagnostics);
    found.graphics.embed(&mut pdf, &objects.pages);
    let annotations = navigator.annotate(&mut pdf, &links);
    navigator.outline(&mut pdf, document, &mut catalog);
    navigation::label_pages(&labels, &mut catalog);
    tags::write(&mut pdf, document, &structure, &found.contents, &annotations, &objects, &mut catalog);
    metadata::write(&mut pdf, &document.metadata, date, &claims.identification(), &mut catalog);
    claims.finish(&mut pdf, &mut catalog);
    diagnostics.append(&mut claims.errors);
    if let Ok(own) = pdf.catalog_mut() {
        own.set_all(catalog);
    }
    Ok(serialize(pdf))
}

/// lopdf takes time with the square of the length for a string in parentheses.
fn ascii(text: &str) -> Object {
    Object::String(text.into(), if text.len() < 4096 { StringFormat::Literal } else { StringFormat::Hexadecimal })
}

/// A string for people to read.
fn text(text: &str) -> Object {
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        return ascii(text);
    }
    let units = std::iter::once(0xFEFF).chain(text.encode_utf16());
    Object::String(units.flat_map(u16::to_be_bytes).collect(), StringFormat::Hexadecimal)
}

/// lopdf's own `extend` would make an array of the old and the new value.
trait SetAll {
    fn set_all(&mut self, entries: Dictionary);
}

impl SetAll for Dictionary {
    fn set_all(&mut self, entries: Dictionary) {
        entries.into_iter().for_each(|(key, value)| self.set(key, value));
    }
}

fn dictionary_mut(pdf: &mut lopdf::Document, id: ObjectId) -> &mut Dictionary {
    pdf.get_dictionary_mut(id).expect("the object was added as a dictionary")
}
