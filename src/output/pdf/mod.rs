//! PDF, through printpdf: vector pages with subset fonts, whose text can be searched and copied.

mod content;
pub mod document;
mod fonts;
mod spelled;

use std::{hash::Hasher, io::Write};

use fonts::EmbeddedFonts;
use lopdf::{Document, Object, StringFormat, dictionary};
use printpdf::{PdfDocument, PdfPage, PdfSaveOptions};
use rayon::iter::{IntoParallelIterator, ParallelIterator};

use crate::{
    FontError,
    font::Pt,
    layout::{Frame, Point, Rect},
};

const PRODUCER: &str = concat!("mathpress ", env!("CARGO_PKG_VERSION"));

/// Below this many streams, starting threads to compress them costs more than it saves.
const MANY_STREAMS: usize = 16;

/// Setting up to compress a stream of fewer bytes costs more time than the bytes are worth.
const SHORT_STREAM: usize = 1000;

/// A PDF in the making. The same pages give the same bytes.
#[derive(Default)]
pub struct PdfWriter {
    pages: Vec<PdfPage>,
    fonts: EmbeddedFonts,
}

/// A length in PDF's points, 72 to the inch, to a thousandth.
fn points(length: Pt) -> printpdf::Pt {
    printpdf::Pt((length.0 * (72_000.0 / Pt::PER_INCH)).round() / 1000.0)
}

impl PdfWriter {
    /// Adds a page that shows the part `paper` of a frame.
    pub fn add_page(&mut self, frame: &Frame, paper: Rect) {
        let ops = content::operations(frame, Point::new(-paper.left, -paper.bottom), &mut self.fonts);
        self.add_operations(ops, paper.width(), paper.height());
    }

    fn add_operations(&mut self, ops: Vec<printpdf::Op>, width: Pt, height: Pt) {
        let area = printpdf::Rect::from_wh(points(width), points(height));
        self.pages.push(PdfPage { media_box: area.clone(), trim_box: area.clone(), crop_box: area, ops });
    }

    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    pub fn finish(self) -> Result<Vec<u8>, FontError> {
        self.into_document().map(serialize)
    }

    /// The objects of the file, for additions that printpdf has no words for. [`serialize`] writes them.
    pub fn into_document(mut self) -> Result<Document, FontError> {
        self.add_operations(self.fonts.inventory(), Pt(1.0), Pt(1.0));
        let mut pdf = PdfDocument::new("");
        pdf.resources.fonts.map = self.fonts.subset()?;
        pdf.pages = self.pages;
        let options = PdfSaveOptions { optimize: false, subset_fonts: false, secure: false, image_optimization: None };
        // Its warnings are about text outside a text object and fonts without a program, which are never written.
        let mut document = pdf.to_lopdf_document(&options, &mut Vec::new());
        remove_last_page(&mut document);
        document.version = "1.7".into();
        // printpdf's own information dictionary holds empty fields and a date in 1970.
        if let Ok(info) = document.trailer.get(b"Info").and_then(Object::as_reference) {
            let producer = Object::string_literal(PRODUCER);
            document.set_object(info, dictionary! { "Producer" => producer });
        }
        Ok(document)
    }
}

/// Takes out the page of [`EmbeddedFonts::inventory`].
fn remove_last_page(document: &mut Document) -> Option<()> {
    let tree = document.catalog().and_then(|catalog| catalog.get(b"Pages")?.as_reference()).ok()?;
    let tree = document.get_dictionary_mut(tree).ok()?;
    let pages = tree.get_mut(b"Kids").and_then(Object::as_array_mut).ok()?;
    let (last, count) = (pages.pop()?.as_reference().ok()?, pages.len());
    tree.set("Count", count as i64);
    let page = document.objects.remove(&last)?;
    for key in [&b"Contents"[..], b"Resources"] {
        document.objects.remove(&page.as_dict().and_then(|page| page.get(key)?.as_reference()).ok()?);
    }
    Some(())
}

type Encoder = flate2::write::ZlibEncoder<Vec<u8>>;

/// lopdf's own method always takes the slowest level. Making an encoder costs as much as a short stream, so it is reused.
fn encoder() -> Encoder {
    Encoder::new(Vec::new(), flate2::Compression::new(2))
}

fn compress(encoder: &mut Encoder, stream: &mut lopdf::Stream) {
    let compressed = encoder.write_all(&stream.content).and_then(|()| encoder.reset(Vec::new()));
    stream.set_content(compressed.expect("a Vec takes any bytes"));
    stream.dict.set("Filter", "FlateDecode");
}

/// Compresses a document and writes it, with an identifier that is made from its content.
pub fn serialize(mut document: Document) -> Vec<u8> {
    let mut streams: Vec<_> = document.objects.values_mut().filter_map(|object| object.as_stream_mut().ok()).collect();
    let mut hasher = rustc_hash::FxHasher::default();
    streams.iter().for_each(|stream| hasher.write(&stream.content));
    streams.retain(|stream| {
        stream.allows_compression && stream.content.len() >= SHORT_STREAM && !stream.dict.has(b"Filter")
    });
    if streams.len() < MANY_STREAMS {
        let mut own = None;
        streams.into_iter().for_each(|stream| compress(own.get_or_insert_with(encoder), stream));
    } else {
        streams.into_par_iter().for_each_init(encoder, compress);
    }
    let first = hasher.finish();
    hasher.write_usize(document.objects.len());
    let id = Object::String([first, hasher.finish()].map(u64::to_be_bytes).concat(), StringFormat::Hexadecimal);
    document.trailer.set("ID", vec![id.clone(), id]);
    let mut bytes = Vec::new();
    document.save_to(&mut bytes).expect("a Vec takes any bytes");
    bytes
}
