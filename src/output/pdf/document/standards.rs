//! PDF/UA-2 (ISO 14289-2) and PDF/A-4f (ISO 19005-4): what a document may lack for them, and what they add to a file.

use std::{fmt, ops::RangeInclusive};

use lopdf::{Dictionary, Object, Stream, content::Content, dictionary};

use super::{SetAll, text};
use crate::{
    Diagnostic,
    document::tree::{Document, Origin},
    layout::document::structure::{Kind, Structure},
    source::Code,
};

/// The document keeps its PDF from a standard that was asked for.
const NOT_CONFORMING: Code = Code("not-conforming");

/// A standard that the PDF of a document is to meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PdfStandard {
    /// PDF/UA-2, for accessibility.
    Ua2,
    /// PDF/A-4f, for archives.
    A4f,
}

impl fmt::Display for PdfStandard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Self::Ua2 { "PDF/UA-2" } else { "PDF/A-4f" })
    }
}

/// The standards that were asked for, less those that the document has been found to break.
pub struct Claims<'a> {
    document: &'a Document,
    asked: &'a [PdfStandard],
    broken: Vec<PdfStandard>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Claims<'a> {
    pub fn new(document: &'a Document, asked: &'a [PdfStandard]) -> Self {
        Self { document, asked, broken: Vec::new(), errors: Vec::new() }
    }

    pub fn holds(&self, standard: PdfStandard) -> bool {
        self.asked.contains(&standard) && !self.broken.contains(&standard)
    }

    fn refuse(&mut self, standard: PdfStandard, fault: &str, hint: &str, origin: Origin) {
        let error = Diagnostic::error(NOT_CONFORMING, format!("the file is not {standard}: {fault}"), 0..0);
        let error = self.document.locate(error.with_hint(hint), origin);
        if self.asked.contains(&standard) && !self.errors.contains(&error) {
            self.broken.push(standard);
            self.errors.push(error);
        }
    }

    /// What only the author can give: a title, and words for each figure.
    pub fn check_structure(&mut self, structure: &Structure) {
        if !self.asked.contains(&PdfStandard::Ua2) {
            return;
        }
        let (document, kinds) = (self.document, || structure.elements.iter().map(|element| &element.kind));
        if !document.metadata.has_own_title {
            self.refuse(PdfStandard::Ua2, "it has no title", "add \\title{…} and \\maketitle", Origin::default());
        }
        for description in kinds().filter_map(|kind| if let Kind::Figure(words) = kind { Some(words) } else { None }) {
            if let Some(image) = document.images.iter().find(|image| image.name == *description) {
                let fault = format!("the figure {description} has no description");
                self.refuse(PdfStandard::Ua2, &fault, "add alt={what it shows} to \\includegraphics", image.origin);
            } else if description == crate::layout::document::drawing::WORDLESS {
                let hint = "give it a label, or include it as a figure with alt={what it shows}";
                self.refuse(PdfStandard::Ua2, "a drawing has no words that could describe it", hint, Origin::default());
            }
        }
    }

    /// Looks through the objects that were made of a figure's file.
    pub fn check_figure(&mut self, pdf: &lopdf::Document, objects: RangeInclusive<u32>, image: usize) {
        if self.asked.is_empty() {
            return;
        }
        let image = &self.document.images[image];
        for object in objects.filter_map(|number| pdf.objects.get(&(number, 0))) {
            let mut refuse = |standards: &[PdfStandard], fault: &str, hint: &str| {
                let fault = format!("the figure {} {fault}", image.name);
                standards.iter().for_each(|&standard| self.refuse(standard, &fault, hint, image.origin));
            };
            if is_cmyk(object) {
                refuse(&[PdfStandard::A4f], "has CMYK colours", "convert it to RGB");
            }
            dictionaries(object, &mut |entries| {
                let is =
                    |key: &[u8], name: &[u8]| entries.get(key).and_then(Object::as_name).is_ok_and(|own| own == name);
                let is_simple_font = is(b"Type", b"Font") && !is(b"Subtype", b"Type0") && !is(b"Subtype", b"Type3");
                let has_program = [&b"FontFile"[..], b"FontFile2", b"FontFile3"].iter().any(|key| entries.has(key));
                if is_simple_font && !entries.has(b"FontDescriptor") || is(b"Type", b"FontDescriptor") && !has_program {
                    let hint = "save it with its fonts embedded, or with its text as outlines";
                    refuse(&[PdfStandard::Ua2, PdfStandard::A4f], "names a font that it does not hold", hint);
                }
                let is_named = entries.has(b"Encoding") && is_simple_font || entries.has(b"CIDSystemInfo");
                if is(b"Type", b"Font") && !entries.has(b"ToUnicode") && !is_named {
                    refuse(
                        &[PdfStandard::Ua2],
                        "has text that cannot be read out",
                        "save it with its text as outlines",
                    );
                }
                let is_smoothed = entries.get(b"Interpolate").and_then(Object::as_bool).is_ok_and(|is_on| is_on);
                let is_for_a_printer =
                    [&b"TR"[..], b"HTO", b"OPI"].iter().any(|key| entries.has(key)) || is(b"Subtype", b"PS");
                if is_smoothed || is_for_a_printer || is(b"Filter", b"LZWDecode") {
                    refuse(&[PdfStandard::A4f], "uses what an archive may not hold", "save it as PDF/A, or as PNG");
                }
            });
        }
    }

    /// The elements of XMP that make the claims.
    pub fn identification(&self) -> String {
        let accessible = r#"<pdfuaid:part xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/">2</pdfuaid:part><pdfuaid:rev xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/">2024</pdfuaid:rev>"#;
        let archival = [("part", "4"), ("rev", "2020"), ("conformance", "F")].map(|(name, value)| {
            format!(r#"<pdfaid:{name} xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/">{value}</pdfaid:{name}>"#)
        });
        let parts = [(PdfStandard::Ua2, accessible.to_owned()), (PdfStandard::A4f, archival.concat())];
        parts.into_iter().filter(|part| self.holds(part.0)).map(|part| part.1).collect()
    }

    /// An archive says what its colours mean, lists its attachments, and has its metadata in XMP alone.
    pub fn finish(&self, pdf: &mut lopdf::Document, catalog: &mut Dictionary) {
        if !self.holds(PdfStandard::A4f) {
            return;
        }
        if let Some(Object::Reference(information)) = pdf.trailer.remove(b"Info") {
            pdf.objects.remove(&information);
        }
        let profile = pdf.add_object(Stream::new(dictionary! { "N" => 3 }, super::srgb::profile()));
        let intent = dictionary! {
            "Type" => "OutputIntent", "S" => "GTS_PDFA1", "OutputConditionIdentifier" => text("sRGB"),
            "DestOutputProfile" => profile,
        };
        // The MathML files belong to their formulas, and would only crowd a viewer's list.
        let attachments = dictionary! { "EmbeddedFiles" => dictionary! { "Names" => Vec::<Object>::new() } };
        catalog.set_all(dictionary! { "OutputIntents" => vec![intent.into()], "Names" => attachments });
    }
}

/// Visits an object's dictionary and those that lie directly in it.
fn dictionaries(object: &Object, visit: &mut impl FnMut(&Dictionary)) {
    match object {
        Object::Dictionary(entries) | Object::Stream(Stream { dict: entries, .. }) => {
            visit(entries);
            entries.iter().for_each(|(_, value)| dictionaries(value, visit));
        }
        Object::Array(items) => items.iter().for_each(|item| dictionaries(item, visit)),
        _ => {}
    }
}

fn is_cmyk(object: &Object) -> bool {
    let paints = |stream: &Stream| {
        let is_drawing = stream.dict.has(b"BBox");
        let content = is_drawing.then(|| Content::decode(&stream.get_plain_content().ok()?).ok()).flatten();
        let is_cmyk_step = |step: &lopdf::content::Operation| {
            matches!(step.operator.as_str(), "k" | "K") || step.operands.iter().any(is_cmyk)
        };
        content.is_some_and(|content| content.operations.iter().any(is_cmyk_step))
    };
    match object {
        Object::Name(name) => name == b"DeviceCMYK",
        Object::Array(items) => items.iter().any(is_cmyk),
        Object::Dictionary(entries) => entries.iter().any(|(_, value)| is_cmyk(value)),
        Object::Stream(stream) => stream.dict.iter().any(|(_, value)| is_cmyk(value)) || paints(stream),
        _ => false,
    }
}
