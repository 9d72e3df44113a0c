//! A document as one HTML file, which holds its style sheet, its math font and its figures.

mod blocks;
mod boxes;
mod drawing;
mod figures;
mod formula;
mod inlines;
mod tables;
mod web_font;

use std::fmt::{self, Write};

pub use formula::{MATH_STYLE, formula_page};
use web_font::WebFont;

use super::escape::Escaped;
use crate::{
    Diagnostic,
    document::tree::{Block, Document, Style},
    font::Fonts,
    mathml::Tree,
};

const PAGE_STYLE: &str = include_str!("page.css");
/// The size of normal text inside a drawing, which is then scaled as a whole.
const PIXELS_PER_REM: f32 = 16.0;

struct Writer<'a> {
    document: &'a Document,
    fonts: &'a Fonts,
    diagnostics: &'a mut Vec<Diagnostic>,
    out: String,
    /// The font that the open element gives its text.
    context: Style,
    /// The level of the headings that become `h2`.
    top_level: i8,
    notes: Vec<&'a [Block]>,
    /// What `\vadjust` has put into the paragraph at hand, to be written after it.
    adjustments: Vec<&'a [Block]>,
    placing: boxes::Placing,
    images: Vec<Option<figures::Embedded>>,
    is_in_link: bool,
    is_in_drawing: bool,
    web_font: WebFont,
}

pub fn write(document: &Document, fonts: &Fonts, diagnostics: &mut Vec<Diagnostic>) -> String {
    diagnostics.extend(document.images.iter().filter_map(|image| document.evident_damage(image)));
    let mut writer = Writer {
        document,
        fonts,
        diagnostics,
        out: String::with_capacity(1 << 17),
        context: Style { size: document.page.font_size, ..Style::default() },
        top_level: document.outline.iter().map(|entry| entry.level).min().unwrap_or(1),
        notes: Vec::new(),
        adjustments: Vec::new(),
        placing: boxes::Placing::Flowing,
        images: figures::embed_all(document),
        is_in_link: false,
        is_in_drawing: false,
        web_font: WebFont::default(),
    };
    writer.page().expect("a String takes any text");
    writer.out
}

/// A length as a multiple of the size of normal text.
#[derive(Clone, Copy)]
struct Rem {
    multiple: f32,
    is_in_drawing: bool,
}

impl fmt::Display for Rem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (factor, unit) = if self.is_in_drawing { (PIXELS_PER_REM, "px") } else { (1.0, "rem") };
        write!(out, "{}{unit}", (self.multiple * factor * 100.0).round() / 100.0)
    }
}

impl Writer<'_> {
    fn rem(&self, points: impl Into<f64>) -> Rem {
        Rem { multiple: points.into() as f32 / self.document.page.font_size, is_in_drawing: self.is_in_drawing }
    }

    fn math(&mut self, formula: &Tree) {
        self.web_font.note(formula);
        self.out += &formula.to_xml(&Default::default());
    }

    fn page(&mut self) -> fmt::Result {
        let (document, metadata) = (self.document, &self.document.metadata);
        writeln!(
            self.out,
            "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n<meta charset=\"utf-8\">",
            Escaped(&metadata.language)
        )?;
        writeln!(self.out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
        for (name, content) in [("author", &metadata.authors.join(", ")), ("keywords", &metadata.keywords)] {
            if !content.is_empty() {
                writeln!(self.out, "<meta name=\"{name}\" content=\"{}\">", Escaped(content))?;
            }
        }
        write!(self.out, "<title>{}</title>\n<style>\n{MATH_STYLE}{PAGE_STYLE}", Escaped(&metadata.title))?;
        let font_at = self.out.len();
        self.out.push_str("</style>\n</head>\n<body>\n<main>\n");
        self.body(&document.body)?;
        self.footnotes()?;
        self.out.insert_str(font_at, &self.web_font.rule(self.fonts.math()));
        self.out.write_str("</main>\n</body>\n</html>\n")
    }

    fn footnotes(&mut self) -> fmt::Result {
        if self.notes.is_empty() {
            return Ok(());
        }
        self.out.push_str("<footer>\n");
        // A note may have notes of its own, which join the list.
        let mut number = 0;
        while let Some(&note) = self.notes.get(number) {
            number += 1;
            write!(self.out, "<aside role=\"doc-footnote\" id=\"note~{number}\">")?;
            write!(self.out, "<a href=\"#call~{number}\" role=\"doc-backlink\" aria-label=\"Back to the text\">↑</a>")?;
            self.blocks(note)?;
            self.out.push_str("</aside>\n");
        }
        self.out.write_str("</footer>\n")
    }
}
