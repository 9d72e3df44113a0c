//! Document layout: blocks become a galley of lines, and the galley is cut into pages.

mod alignment;
mod blocks;
mod boxes;
mod breaking;
mod columns;
mod diagram;
pub mod drawing;
mod galley;
mod inline;
mod line;
mod margins;
mod metrics;
mod nesting;
mod paper;
mod paragraph;
mod patterns;
mod protrusion;
mod rules;
mod sheets;
pub mod structure;
mod table;
#[cfg(test)]
mod tests;
mod words;

use galley::Galley;
pub use metrics::BuiltInFonts;
use structure::{Kind, Structure};
use words::Words;

use super::{Frame, Mark};
use crate::{
    Diagnostic,
    document::reader::FONT_SUBSTITUTED,
    document::tree::{AnchorId, Block, Document, Origin, PageChange, Style},
    font::{Font, Fonts, Pt},
    source::Code,
};

/// A line, a display or a box is wider or taller than the room for it.
const OVERFULL: Code = Code("overfull");

/// Where a link leads.
#[derive(Clone, Debug)]
pub enum Destination {
    Anchor(AnchorId),
    Url(String),
}

#[derive(Clone, Debug)]
pub struct Link {
    pub destination: Destination,
    /// Its element in the structure, unless it is part of an artifact.
    pub element: Option<u32>,
}

pub struct Page {
    pub frame: Frame,
    /// The part of the frame that is the page, if that is not the document's paper below and right of its origin.
    pub paper: Option<super::Rect>,
    /// The page's number as it is printed.
    pub label: String,
}

impl Page {
    pub fn paper(&self, document: &Document) -> super::Rect {
        let [right, height] = [document.page.width, document.page.height].map(|side| Pt(side.clamp(10.0, 14_400.0)));
        let paper = self.paper.unwrap_or(super::Rect { right, bottom: -height, ..Default::default() });
        let side = |side: Pt| side.max(Pt(3.0)).min(Pt(14_400.0));
        super::Rect { right: paper.left + side(paper.width()), top: paper.bottom + side(paper.height()), ..paper }
    }
}

/// A document that has been laid out.
pub struct Pages {
    pub pages: Vec<Page>,
    pub structure: Structure,
    pub links: Vec<Link>,
}

/// Room for the number of the page that an anchor is on. The number is set flush right in it.
struct PageReference {
    anchor: AnchorId,
    style: Style,
    width: Pt,
}

struct Typesetter<'a> {
    document: &'a Document,
    fonts: Fonts,
    words: Words<'a>,
    structure: Structure,
    links: Vec<Link>,
    notes: Vec<Galley<'a>>,
    references: Vec<PageReference>,
    /// The label of each anchor's page in the last pass.
    anchor_labels: Vec<String>,
    /// Whether running text holds a page number, whose width a first pass can only guess.
    has_guessed: bool,
    /// What the running head that is being set shows.
    running: paper::Running<'a>,
    /// The width of the current column, which footnotes and floats have.
    column_width: Pt,
    /// Whether sizes are all that is wanted, so that nothing is made to fit the page.
    is_measuring: bool,
    is_in_drawing: bool,
    /// The text of a drawing, if that is only to be measured and noted.
    labels: Option<Vec<drawing::Label<'a>>>,
    /// The `\vadjust`s of the line that was packed last, and whether each goes above it.
    adjustments: Vec<(&'a [Block], bool)>,
    /// Changes of the page that stood in a box, and wait for the galley of the pages.
    changes: Vec<&'a PageChange>,
    /// Of the block at hand, for warnings.
    origin: Origin,
    diagnostics: Vec<Diagnostic>,
}

/// Lays a document out. What does not fit or cannot be drawn is added to `diagnostics`.
pub fn lay_out(document: &Document, fonts: &Fonts, diagnostics: &mut Vec<Diagnostic>) -> Pages {
    let mut typesetter = Typesetter::new(document, fonts, Vec::new());
    let mut pages = typesetter.pages();
    if typesetter.has_guessed {
        pages.clear();
        typesetter = Typesetter::new(document, fonts, typesetter.anchor_labels);
        pages = typesetter.pages();
    }
    diagnostics.append(&mut typesetter.diagnostics);
    let ((structure, numbers), mut links) = (nesting::mend(typesetter.structure), typesetter.links);
    links.iter_mut().flat_map(|link| &mut link.element).for_each(|element| *element = numbers[*element as usize]);
    Pages { pages, structure, links }
}

impl<'a> Typesetter<'a> {
    fn new(document: &'a Document, fonts: &'a Fonts, anchor_labels: Vec<String>) -> Self {
        Self { anchor_labels, ..Self::with_structure(document, fonts, Structure::new(document.anchors.len())) }
    }

    fn with_structure(document: &'a Document, fonts: &Fonts, structure: Structure) -> Self {
        let mut diagnostics = Vec::new();
        let fonts = fonts.for_document(&document.fonts, |wanted, font| {
            if structure.current.is_some() {
                diagnostics.push(document.locate(substitution(&wanted.name, font), wanted.origin));
            }
        });
        Self {
            document,
            fonts,
            words: Words::new(document),
            structure,
            links: Vec::new(),
            notes: Vec::new(),
            references: Vec::new(),
            anchor_labels: Vec::new(),
            has_guessed: false,
            running: paper::Running::default(),
            column_width: columns::width(&document.page, document.page.columns),
            is_measuring: false,
            is_in_drawing: false,
            labels: None,
            adjustments: Vec::new(),
            changes: Vec::new(),
            origin: Origin::default(),
            diagnostics,
        }
    }

    fn pages(&mut self) -> Vec<Page> {
        if let Some(sheets) = self.sheets() {
            return sheets;
        }
        let mut galley = Galley::new(self.column_width);
        (galley.is_main, galley.widths) = (true, galley::Widths::AtMostOwn);
        self.blocks(&self.document.body, &mut galley);
        let note_rule = self.document.page.rules.note_rule.as_ref().filter(|_| !self.notes.is_empty());
        let note_rule = note_rule.map(|rule| self.inside(None, |typesetter| typesetter.note_rule(rule)));
        let notes = std::mem::take(&mut self.notes);
        let sheets = columns::paginate(&self.document.page, galley.finish(), notes, note_rule);
        self.finish_pages(sheets)
    }

    /// Runs `set` inside a new element of the structure.
    fn tagged<T>(&mut self, kind: Kind, set: impl FnOnce(&mut Self) -> T) -> T {
        let element = self.structure.add(kind);
        self.inside(element, set)
    }

    /// Runs `set` inside an element, or as an artifact.
    fn inside<T>(&mut self, element: Option<u32>, set: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.structure.current, element);
        let result = set(self);
        self.structure.current = outer;
        result
    }

    /// Makes all of a frame content of the current element.
    fn claim(&mut self, mut frame: Frame) -> Frame {
        frame.items.insert(0, (super::Point::ORIGIN, super::Item::Mark(self.structure.content())));
        frame
    }

    fn warn(&mut self, diagnostic: Diagnostic, origin: Origin) {
        let diagnostic = self.document.locate(diagnostic, origin);
        // A running head is set again on every page.
        if !self.diagnostics.iter().rev().take(4).any(|earlier| *earlier == diagnostic) {
            self.diagnostics.push(diagnostic);
        }
    }
}

fn substitution(wanted: &str, font: &Font) -> Diagnostic {
    let message = format!("the font {wanted} is not at hand, and {} stands in for it", font.postscript_name());
    Diagnostic::warning(FONT_SUBSTITUTED, message, 0..0)
}

/// The least and the greatest size of a document's fonts, in points.
const FONT_SIZES: [f32; 2] = [0.1, 1000.0];

fn font_size(points: f32) -> Pt {
    Pt(points.clamp(FONT_SIZES[0], FONT_SIZES[1]))
}

fn pt(points: f64) -> Pt {
    Pt(points as f32)
}

fn mark(frame: &mut Frame, x: Pt, mark: Mark) {
    frame.push(super::Point::new(x, Pt::ZERO), super::Item::Mark(mark));
}
