//! Drawings: boxes whose literals are carried out, after all in them has been set as TeX sets it.

use std::sync::Arc;

use super::{
    Typesetter,
    inline::Node,
    mark,
    structure::{Kind, Structure},
};
use crate::{
    Diagnostic,
    document::{
        reader::{NOT_DRAWN, POSITION, Positions},
        tree::{Boxed, Document, FormulaId, Inline, Literal},
    },
    font::{Fonts, Pt},
    layout::{
        ERROR_COLOR, Frame, Item, Mark, Paint, Path, Point,
        graphic::{Matrix, interpret, placed, resolve_specials},
    },
};

/// The description of a drawing that has no text.
pub const WORDLESS: &str = "a drawing";

/// Text of a drawing that is left for a browser to set.
pub struct Label<'a> {
    pub content: &'a [Inline],
    /// An empty frame of the size that it has in print.
    pub room: Frame,
}

/// A drawing with a [`Mark::Label`] in the place of each piece of text.
pub fn without_text<'a>(
    document: &'a Document,
    fonts: &'a Fonts,
    drawing: &'a Inline,
    diagnostics: &mut Vec<Diagnostic>,
) -> (Frame, Vec<Label<'a>>) {
    let mut typesetter = Typesetter::with_structure(document, fonts, Structure::none());
    typesetter.labels = Some(Vec::new());
    let frame = typesetter.natural_line(std::slice::from_ref(drawing), typesetter.column_width);
    diagnostics.extend(typesetter.diagnostics.into_iter().filter(|diagnostic| diagnostic.code == NOT_DRAWN.0));
    (frame, typesetter.labels.unwrap_or_default())
}

/// Where the marked pictures of a document lie when it is printed in the built-in fonts.
pub fn positions(document: &Document) -> Positions {
    let mut found = Positions::default();
    for page in super::lay_out(document, &Fonts::default(), &mut Vec::new()).pages {
        let paper = page.paper(document);
        for (place, item) in placed(&page.frame, Point::new(paper.left, paper.bottom)) {
            if let Item::Mark(Mark::Target(anchor)) = item
                && document.anchors[*anchor].starts_with(POSITION)
            {
                found.insert(
                    document.anchors[*anchor].clone(),
                    Matrix::shift([-paper.left.0, -paper.bottom.0]).apply(place.apply([0.0; 2])),
                );
            }
        }
    }
    found
}

/// A box of paragraphs is one label. Any other box only places what it holds.
fn is_label(inline: &Inline) -> bool {
    match inline {
        Inline::Box(boxed) => boxed.measure.is_some(),
        Inline::Literal(_) | Inline::Rule(_) | Inline::Kern(_) | Inline::Penalty(_) => false,
        _ => inline.glue().is_none(),
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn drawing(&mut self, boxed: &'a Boxed, room: Pt) -> Frame {
        let mut frame = self.tagged_drawing(boxed, room);
        if boxed.starts_at_corner {
            frame.items.insert(0, (Point::ORIGIN, Item::Mark(Mark::ToCorner)));
            mark(&mut frame, Pt::ZERO, Mark::Restore);
        }
        frame
    }

    fn tagged_drawing(&mut self, boxed: &'a Boxed, room: Pt) -> Frame {
        // The description of a figure stands for all in it, which would hide the text inside a drawn frame.
        if boxed.holds_prose() {
            return self.drawn(Mark::Artifact, |typesetter| typesetter.boxed(boxed, room));
        }
        let words = self.document.plain_text(boxed.line().unwrap_or_default());
        let description = if words.is_empty() { WORDLESS.to_owned() } else { format!("a drawing with: {words}") };
        self.tagged(Kind::Figure(description), |typesetter| {
            let owner = typesetter.structure.content();
            typesetter.drawn(owner, |typesetter| typesetter.boxed(boxed, room))
        })
    }

    fn drawn(&mut self, owner: Mark, set: impl FnOnce(&mut Self) -> Frame) -> Frame {
        self.is_in_drawing = true;
        let mut frame = set(self);
        self.is_in_drawing = false;
        if let Err((reason, origin)) = resolve_specials(&mut frame.items, self.document) {
            let message = format!("only the text of this drawing is shown, since {reason}");
            self.warn(Diagnostic::error(NOT_DRAWN, message, 0..0), origin);
            let outline =
                Path::rectangle(frame.rect(), Paint::Stroke { thickness: Pt(0.4), dash: None }, Some(ERROR_COLOR));
            frame.push(Point::ORIGIN, Item::Path(outline));
        }
        let mut known = Vec::new();
        frame.items = interpret(frame.items, owner, |what, origin| {
            if !known.contains(&what) {
                self.warn(Diagnostic::warning(NOT_DRAWN, format!("{what} is not drawn"), 0..0), origin);
                known.push(what);
            }
        });
        frame
    }

    /// Draws the insets of a part of a formula, whose own ink is `content`.
    pub(super) fn fill_insets(&mut self, frame: &mut Frame, formula: FormulaId, content: Mark) {
        if self.document.insets.is_empty() || self.is_measuring {
            return;
        }
        for (at, item) in std::mem::take(&mut frame.items) {
            match item {
                Item::Mark(Mark::Inset(index)) if let Some(line) = self.document.inset(index, formula) => {
                    frame.overlay(at, self.natural_line(line, self.column_width));
                    mark(frame, Pt::ZERO, content);
                }
                _ => frame.push(at, item),
            }
        }
    }

    /// Outside a drawing, a literal is one by itself.
    pub(super) fn literal(&mut self, literal: &Arc<Literal>) -> Option<Node<'a>> {
        let frame = || Frame { items: vec![(Point::ORIGIN, Item::Literal(literal.clone()))], ..Frame::default() };
        match () {
            () if self.is_measuring => None,
            () if self.is_in_drawing => Some(frame().into()),
            () => literal.draws().then(|| self.drawn(Mark::Artifact, |_| frame()).into()),
        }
    }

    pub(super) fn add_with_labels(&mut self, content: &'a [Inline], room: Pt, nodes: &mut Vec<Node<'a>>) {
        for content in content.chunk_by(|one, next| is_label(one) && is_label(next)) {
            if !is_label(&content[0]) {
                self.add_each(content, room, nodes);
                continue;
            }
            let mut labels = self.labels.take().unwrap_or_default();
            let mut frame = Frame { items: Vec::new(), ..self.natural_line(content, room) };
            labels.push(Label { content, room: frame.clone() });
            mark(&mut frame, Pt::ZERO, Mark::Label(labels.len() - 1, None));
            self.labels = Some(labels);
            nodes.push(frame.into());
        }
    }
}
