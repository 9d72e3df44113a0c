//! A document in HTML. The `Writer` makes its text, which `page` wraps as web pages and `epub` as a book.

mod blocks;
mod book_style;
mod boxes;
mod drawing;
pub mod epub;
mod figures;
mod formula;
mod head;
mod inlines;
mod links;
mod navigation;
pub mod page;
mod style;
mod tables;
mod tags;
mod text_font;
mod web_font;
mod xhtml;

use std::{
    fmt::{self, Write},
    ops::Range,
};

pub use formula::{MATH_STYLE, formula_page};
use navigation::Navigation;
use text_font::TextFont;
use web_font::WebFont;

use super::escape::Escaped;
use crate::{
    Diagnostic,
    document::tree::{Block, Document, Style},
    font::Fonts,
    mathml::Tree,
};

/// The size of normal text inside a drawing, which is then scaled as a whole.
const PIXELS_PER_REM: f32 = 16.0;

/// One file of a site or a book.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WebFile {
    /// Its path from the folder of the first page, with `/` between the parts.
    pub name: String,
    /// Its contents.
    pub bytes: Vec<u8>,
}

/// What the text of a document is written for.
#[derive(Clone, Copy, Default)]
struct Plan<'a> {
    /// Whether each chapter starts a page.
    is_split: bool,
    /// Whether headings, displays and theorems show links to themselves.
    has_self_links: bool,
    /// The folder for figures, unless the page is to hold them.
    figure_folder: Option<&'a str>,
}

/// What goes inside the `main` of one page.
#[derive(Default)]
struct Chapter {
    /// Plain text, which is empty for the first page.
    title: String,
    markup: String,
    /// Where the items of bibliographies lie in the markup.
    references: Vec<Range<usize>>,
}

/// The text of a document, and what it needs in order to be shown.
struct Text {
    chapters: Vec<Chapter>,
    contents: Vec<navigation::Entry>,
    figures: Vec<WebFile>,
    math_font: WebFont,
    text_font: TextFont,
}

struct Writer<'a> {
    document: &'a Document,
    fonts: &'a Fonts,
    diagnostics: &'a mut Vec<Diagnostic>,
    plan: Plan<'a>,
    /// The last is the one at hand, whose markup is still in `out`.
    chapters: Vec<Chapter>,
    out: String,
    /// The font that the open element gives its text.
    context: Style,
    /// The level of the headings that become `h2`.
    top_level: i8,
    navigation: Navigation,
    notes: Vec<&'a [Block]>,
    /// How many of the notes earlier chapters have shown.
    notes_shown: usize,
    /// What `\vadjust` has put into the paragraph at hand, to be written after it.
    adjustments: Vec<&'a [Block]>,
    placing: boxes::Placing,
    images: Vec<Option<figures::Embedded>>,
    is_in_link: bool,
    is_in_drawing: bool,
    is_in_heading: bool,
    is_in_bibliography: bool,
    web_font: WebFont,
    text_font: TextFont,
}

fn write(document: &Document, fonts: &Fonts, plan: Plan, diagnostics: &mut Vec<Diagnostic>) -> Text {
    diagnostics.extend(document.images.iter().filter_map(|image| document.evident_damage(image)));
    let mut writer = Writer {
        document,
        fonts,
        diagnostics,
        plan,
        chapters: vec![Chapter::default()],
        out: String::with_capacity(1 << 15),
        context: Style { size: document.page.font_size, ..Style::default() },
        top_level: document.outline.iter().map(|entry| entry.level).min().unwrap_or(1),
        navigation: Navigation::new(document),
        notes: Vec::new(),
        notes_shown: 0,
        adjustments: Vec::new(),
        placing: boxes::Placing::Flowing,
        images: figures::embed_all(document, plan.figure_folder),
        is_in_link: false,
        is_in_drawing: false,
        is_in_heading: false,
        is_in_bibliography: false,
        web_font: WebFont::default(),
        text_font: TextFont::default(),
    };
    writer.body(&document.body).and_then(|()| writer.end_chapter()).expect("a String takes any text");
    Text {
        chapters: writer.chapters,
        contents: writer.navigation.entries,
        figures: writer.images.into_iter().filter_map(|image| image?.file).collect(),
        math_font: writer.web_font,
        text_font: writer.text_font,
    }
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

    fn chapter(&mut self) -> &mut Chapter {
        self.chapters.last_mut().expect("there is one from the start")
    }

    fn end_chapter(&mut self) -> fmt::Result {
        self.footnotes()?;
        self.chapter().markup = std::mem::take(&mut self.out);
        Ok(())
    }

    fn footnotes(&mut self) -> fmt::Result {
        if self.notes.len() == self.notes_shown {
            return Ok(());
        }
        self.out.push_str("<footer>\n");
        // A note may have notes of its own, which join the list.
        while let Some(&note) = self.notes.get(self.notes_shown) {
            self.notes_shown += 1;
            let number = self.notes_shown;
            write!(self.out, "<aside role=\"doc-footnote\" id=\"note~{number}\">")?;
            write!(self.out, "<a href=\"#call~{number}\" role=\"doc-backlink\" aria-label=\"Back to the text\">↑</a>")?;
            self.blocks(note)?;
            self.out.push_str("</aside>\n");
        }
        self.out.write_str("</footer>\n")
    }
}
