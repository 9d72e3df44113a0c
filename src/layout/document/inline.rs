//! The inline content of a paragraph becomes a horizontal list, as in chapter 14 of the TeXbook.

use std::{ops::Range, rc::Rc};

use super::{
    Destination, Link, PageReference, Typesetter,
    galley::Galley,
    pt,
    rules::Filler,
    structure::Kind,
    words::{text_style, widths_before},
};
use crate::{
    document::tree::{
        self, AnchorId, Block, CLAUSE_SPACE, Discretionary, FormulaId, Glue, Inline, Rule, SENTENCE_SPACE, SpanKind,
        Style, TIE, Typeface,
    },
    font::{Pt, TexFace},
    layout::ERROR_COLOR,
    layout::{Frame, Item, Mark, math},
};

pub const FORBIDDEN: i32 = 10_000;
pub const FORCED: i32 = -10_000;

/// How far superscripts and subscripts are moved, in ems of the normal size.
const SCRIPT_SHIFTS: [f32; 2] = [0.363, -0.15];

/// A word, or the part `range` of one that may be divided.
#[derive(Clone)]
pub struct Word<'a> {
    pub text: &'a str,
    pub range: Range<usize>,
    pub style: Style,
    /// Of all of `text`.
    pub shape: Rc<Frame>,
    pub width: Pt,
}

#[derive(Clone)]
pub enum Filling {
    Nothing,
    /// A space between words, which a reader of the file should find there.
    Space(Rc<Frame>),
    Leaders(Box<Filler>),
    /// A space in a formula, with the penalty for ending a line at it.
    InFormula(i32),
}

/// What goes on from line to line.
#[derive(Clone, Copy)]
pub enum Decoration {
    Link(u32),
    /// A rule at this height.
    Rule(Pt),
}

#[derive(Clone)]
pub enum Node<'a> {
    Word(Word<'a>),
    Frame(Box<Frame>),
    Glue(Glue, Filling),
    Kern(Pt),
    /// With the hyphen that is added if the line ends here.
    Penalty(i32, Option<Rc<Frame>>),
    /// Follows a penalty: the first frame stands here unless the line ends there, and else the second starts the next.
    Alternatives(Box<[Frame; 2]>),
    Rule(&'a Rule),
    /// Blocks for below the line, or for above it.
    Adjustment(&'a [Block], bool),
    /// While measuring: what the nodes after it are made of.
    Source(&'a Inline),
    Mark(Mark),
    Begin(Decoration),
    End,
    /// Asks for this much space below the line.
    SpaceBelow(Pt),
}

impl Node<'_> {
    pub fn width(&self) -> Pt {
        match self {
            Self::Word(word) => word.width,
            Self::Frame(frame) => frame.width,
            Self::Alternatives(frames) => frames[0].width,
            Self::Rule(rule) => pt(rule.width.unwrap_or_default()),
            Self::Glue(glue, _) => pt(glue.size),
            Self::Kern(width) => *width,
            _ => Pt::ZERO,
        }
    }

    /// Whether it is no item of TeX's, and so has no bearing on where lines end.
    pub fn is_weightless(&self) -> bool {
        matches!(self, Self::Mark(_) | Self::Begin(_) | Self::End | Self::Source(_))
    }

    /// Whether it vanishes at the start of a line.
    pub fn is_discardable(&self) -> bool {
        matches!(self, Self::Glue(..) | Self::Penalty(..))
    }
}

impl From<Frame> for Node<'_> {
    fn from(frame: Frame) -> Self {
        Self::Frame(Box::new(frame))
    }
}

/// The glue of a space after `word`, by its space factor (chapter 12 of the TeXbook).
fn interword(space: char, word: &str, [width, stretch, shrink, extra]: [f32; 4]) -> Glue {
    let factor = match (space, word.as_bytes().last()) {
        (CLAUSE_SPACE, Some(b';')) => 1.5,
        (CLAUSE_SPACE, _) => 1.25,
        (SENTENCE_SPACE, Some(b':')) => 2.0,
        (SENTENCE_SPACE, _) => 3.0,
        _ => 1.0,
    };
    let width = if factor >= 2.0 { width + extra } else { width };
    Glue { stretch: stretch * factor, shrink: shrink / factor, ..Glue::fixed(width) }
}

/// The kern that keeps upright text clear of the last letter of a word. An OpenType font does not state it, so it is taken
/// from the ink, with the margin that Computer Modern leaves.
fn italic_correction(word: &Frame, style: Style, face: Option<&TexFace>) -> Pt {
    let last = word.items.iter().rev().find_map(|(_, item)| match item {
        Item::Glyphs(run) => Some((run, run.glyphs.last()?.id)),
        _ => None,
    });
    let Some((run, glyph)) = last else { return Pt::ZERO };
    if let Some(face) = face.filter(|face| face.font == *run.font) {
        return face.italic_correction(glyph).at(run.size);
    }
    let overhang = (run.font.bounds(glyph).right - run.font.advance(glyph)).at(run.size);
    match style.shape {
        tree::Shape::Italic | tree::Shape::Slanted => (overhang + run.size * 0.06).max(Pt::ZERO),
        _ if overhang > Pt::ZERO => overhang + run.size * 0.02,
        _ => Pt::ZERO,
    }
}

impl<'a> Typesetter<'a> {
    /// `room` is the width that boxes and tables in the list may take.
    pub(super) fn nodes(&mut self, content: &'a [Inline], room: Pt) -> Vec<Node<'a>> {
        let mut nodes = Vec::new();
        self.add_inlines(content, room, &mut nodes);
        nodes
    }

    fn add_inlines(&mut self, content: &'a [Inline], room: Pt, nodes: &mut Vec<Node<'a>>) {
        if self.labels.is_some() {
            self.add_with_labels(content, room, nodes)
        } else {
            self.add_each(content, room, nodes)
        }
    }

    pub(super) fn add_each(&mut self, content: &'a [Inline], room: Pt, nodes: &mut Vec<Node<'a>>) {
        for inline in content {
            if self.is_measuring {
                nodes.push(Node::Source(inline));
            }
            match inline {
                Inline::Text { text, style } => self.add_text(text, *style, nodes),
                Inline::Formula(formula) => self.add_formula(*formula, nodes),
                Inline::Glue(glue) => nodes.push(Node::Glue(*glue, Filling::Nothing)),
                Inline::Space(glue) => {
                    let style = Style { size: self.document.page.font_size, ..Style::default() };
                    nodes.push(Node::Glue(*glue, Filling::Space(self.shape(" ", style))));
                }
                Inline::Leaders(leaders) => {
                    nodes.push(Node::Glue(leaders.glue, Filling::Leaders(Box::new(self.filler(leaders, room)))));
                }
                Inline::Kern(width) => nodes.push(Node::Kern(pt(*width))),
                Inline::ItalicCorrection => {
                    if let Some(Node::Word(word)) = nodes.iter().rfind(|node| !node.is_weightless()) {
                        let face = self.tex_face(word.style).map(|(_, face)| face);
                        nodes.push(Node::Kern(italic_correction(&word.shape, word.style, face)));
                    }
                }
                Inline::Discretionary(parts) => self.add_discretionary(parts, room, nodes),
                Inline::Adjustment { blocks, is_above } => nodes.push(Node::Adjustment(blocks, *is_above)),
                Inline::Penalty(penalty) => nodes.push(Node::Penalty(*penalty, None)),
                Inline::LineBreak(below) => {
                    while nodes.pop_if(|last| matches!(last, Node::Glue(_, Filling::Space(_)))).is_some() {}
                    nodes.extend([Node::SpaceBelow(Pt(*below)), Node::Penalty(FORCED, None)]);
                }
                Inline::Rule(rule) => nodes.push(Node::Rule(rule)),
                Inline::Span { kind, content } => self.add_span(kind, content, room, nodes),
                Inline::Box(boxed) => nodes.push(self.boxed(boxed, room).into()),
                Inline::Table(table) => nodes.push(self.table_box(table, room).into()),
                Inline::Picture(picture) => nodes.push(self.picture(picture).into()),
                Inline::Diagram(diagram) => nodes.push(self.diagram(diagram).into()),
                Inline::Literal(literal) => nodes.extend(self.literal(literal)),
                Inline::Footnote(blocks) => nodes.extend(self.footnote(blocks)),
                Inline::Anchor(anchor) => nodes.extend(self.structure.target(*anchor).map(Node::Mark)),
                Inline::PageNumber { of, style } => nodes.push(self.page_number(*of, *style).into()),
                Inline::Mark(which) => {
                    let text = self.running.marks.get_mut(*which).and_then(Option::take);
                    self.add_inlines(text.unwrap_or_default(), room, nodes);
                    self.running.marks.get_mut(*which).into_iter().for_each(|mark| *mark = text);
                }
                Inline::Placeholder { text, width, height, style } => {
                    nodes.push(self.placeholder(text, Pt(*width), Pt(*height), *style).into());
                }
                Inline::Error { text, style } => {
                    self.add_text(
                        text,
                        Style {
                            family: tree::Family::Mono,
                            color: Some(ERROR_COLOR),
                            size: style.size,
                            ..Style::default()
                        },
                        nodes,
                    );
                }
            }
        }
    }

    /// The width, the stretch and the shrink of a space, and what is added after a sentence.
    fn spacing(&mut self, style: Style, normal: Pt) -> [f32; 4] {
        if let Some((named, _)) = self.tex_face(style) {
            return named.spacing.map(|share| share * style.size);
        }
        let shares = match self.fonts.typeface(text_style(style)) {
            _ if style.family == tree::Family::Mono => [1.0, 0.0, 0.0, 1.0],
            Typeface::Modern if style.shape == tree::Shape::Italic => [1.0, 3.0 / 7.0, 2.0 / 7.0, 2.0 / 7.0],
            Typeface::Modern => [1.0, 0.5, 1.0 / 3.0, 1.0 / 3.0],
            _ => [1.0, 0.6, 0.24, 0.24],
        };
        shares.map(|share| share * normal.0)
    }

    pub(super) fn add_text(&mut self, text: &'a str, style: Style, nodes: &mut Vec<Node<'a>>) {
        nodes.push(Node::Mark(self.structure.content()));
        let space = self.shape(" ", style);
        let spacing = self.spacing(style, space.width);
        for piece in text.split_inclusive([' ', SENTENCE_SPACE, CLAUSE_SPACE, TIE]) {
            let (word, end) = match piece.char_indices().next_back() {
                Some((at, end @ (' ' | SENTENCE_SPACE | CLAUSE_SPACE | TIE))) => (&piece[..at], Some(end)),
                _ => (piece, None),
            };
            if !word.is_empty() {
                let shape = self.shape(word, style);
                let word = Word { text: word, range: 0..word.len(), style, width: shape.width, shape };
                if word.text.bytes().any(|byte| matches!(byte, b'-' | 0xAD | 0xE2)) {
                    self.add_divided(word, false, nodes);
                } else {
                    nodes.push(Node::Word(word));
                }
            }
            nodes.extend(piece.ends_with(TIE).then_some(Node::Penalty(FORBIDDEN, None)));
            nodes.extend(end.map(|end| Node::Glue(interword(end, word, spacing), Filling::Space(space.clone()))));
        }
    }

    fn add_discretionary(&mut self, parts: &'a Discretionary, room: Pt, nodes: &mut Vec<Node<'a>>) {
        if parts.is_taken {
            return self.add_inlines(&parts.before, room, nodes);
        }
        let [before, unbroken, after] =
            [&parts.before, &parts.unbroken, &parts.after].map(|part| self.natural_line(part, room));
        nodes.push(Node::Penalty(
            self.words.breaking.hyphen_penalties[usize::from(parts.before.is_empty())].into(),
            Some(Rc::new(before)),
        ));
        nodes.push(Node::Alternatives(Box::new([unbroken, after])));
    }

    /// Adds a whole word in parts, with a penalty at each place where it may be divided.
    pub(super) fn add_divided(&mut self, word: Word<'a>, hyphenates: bool, nodes: &mut Vec<Node<'a>>) {
        let (mut start, mut passed) = (0, Pt::ZERO);
        let mut width_before = widths_before(&word.shape, word.text);
        let named = self.document.fonts.named(word.style.font);
        let font_hyphenates = named.map_or(word.style.family != tree::Family::Mono, |named| named.hyphenates);
        for division in self.words.divisions(word.text, hyphenates, font_hyphenates) {
            let width = width_before(division.at);
            nodes.push(Node::Word(Word { range: start..division.at, width: width - passed, ..word.clone() }));
            let hyphen = if division.adds_hyphen { self.shape("-", word.style) } else { Rc::default() };
            nodes.push(Node::Penalty(division.penalty, Some(hyphen)));
            (start, passed) = (division.at, width);
        }
        drop(width_before);
        nodes.push(Node::Word(Word { range: start..word.text.len(), width: word.width - passed, ..word }));
    }

    /// Lays a formula out with `set`, inside an element of its own.
    pub(super) fn formula<T>(
        &mut self,
        id: FormulaId,
        set: impl FnOnce(&crate::mathml::Tree, math::Setting, &mut Vec<crate::Diagnostic>) -> T,
    ) -> (T, Mark) {
        let formula = &self.document.formulas[id.0];
        let (size, document) = (super::font_size(formula.size), Some(&self.document.fonts));
        let setting = math::Setting { fonts: &self.fonts, size, color: formula.color, document, leading: 1.0 };
        let mut warnings = Vec::new();
        let result = set(&formula.tree, setting, &mut warnings);
        warnings.into_iter().for_each(|warning| self.warn(warning, formula.origin));
        (result, self.tagged(Kind::Formula(id), |typesetter| typesetter.structure.content()))
    }

    fn add_formula(&mut self, id: FormulaId, nodes: &mut Vec<Node<'a>>) {
        let (pieces, content) = self.formula(id, math::inline);
        nodes.push(Node::Mark(content));
        let last = pieces.len().saturating_sub(1);
        for (index, mut piece) in pieces.into_iter().enumerate() {
            super::words::level_formula(&mut piece.frame, super::font_size(self.document.formulas[id.0].size));
            self.fill_insets(&mut piece.frame, id, content);
            nodes.push(piece.frame.into());
            if index < last {
                nodes.push(Node::Glue(piece.gap, Filling::InFormula(piece.penalty)));
            }
        }
    }

    fn add_span(&mut self, kind: &SpanKind, content: &'a [Inline], room: Pt, nodes: &mut Vec<Node<'a>>) {
        let size = Pt(self.document.page.font_size);
        let element = match kind {
            SpanKind::Link(_) | SpanKind::Url(_) => self.structure.add(Kind::Link),
            SpanKind::Heading(level) => self.structure.add_before_paragraph(Kind::Heading(*level)),
            SpanKind::Label => self.structure.add(Kind::Label),
            SpanKind::Code => self.structure.add(Kind::Code),
            _ => self.structure.current,
        };
        let decoration = match kind {
            SpanKind::Link(anchor) => Some(self.link(Destination::Anchor(*anchor), element)),
            SpanKind::Url(url) => Some(self.link(Destination::Url(url.clone()), element)),
            SpanKind::Underline => Some(Decoration::Rule(size * -0.2)),
            SpanKind::Strike => Some(Decoration::Rule(size * 0.22)),
            SpanKind::Superscript | SpanKind::Subscript => {
                let mut frame = self.natural_line(content, room);
                frame.raise(size * SCRIPT_SHIFTS[usize::from(*kind == SpanKind::Subscript)]);
                frame.width += Pt(0.5);
                return nodes.push(frame.into());
            }
            _ => None,
        };
        nodes.extend(decoration.map(Node::Begin));
        self.inside(element, |typesetter| typesetter.add_inlines(content, room, nodes));
        nodes.extend(decoration.map(|_| Node::End));
    }

    pub(super) fn link(&mut self, destination: Destination, element: Option<u32>) -> Decoration {
        self.links.push(Link { destination, element });
        Decoration::Link(self.links.len() as u32 - 1)
    }

    fn footnote(&mut self, blocks: &'a [Block]) -> Option<Node<'a>> {
        self.structure.current?;
        let mut galley = Galley::new(self.column_width);
        let is_in_drawing = std::mem::take(&mut self.is_in_drawing);
        self.tagged(Kind::Note, |typesetter| typesetter.blocks(blocks, &mut galley));
        self.is_in_drawing = is_in_drawing;
        self.notes.push(galley);
        Some(Node::Mark(Mark::Note(self.notes.len() as u32 - 1)))
    }

    fn page_number(&mut self, of: Option<AnchorId>, style: Style) -> Frame {
        let label = match of {
            None => self.running.label.clone(),
            Some(anchor) => self.anchor_labels.get(anchor.0).cloned().unwrap_or_else(|| "00".to_owned()),
        };
        let frame = self.shape_once(&label, style);
        match of.filter(|_| self.structure.current.is_some()) {
            Some(anchor) => {
                self.has_guessed |= self.anchor_labels.is_empty();
                self.reserve_page_number(anchor, style, frame.width)
            }
            None => self.claim(frame),
        }
    }

    pub(super) fn reserve_page_number(&mut self, anchor: AnchorId, style: Style, width: Pt) -> Frame {
        let mut frame = Frame::empty(width, Pt(style.size * 0.65), Pt::ZERO);
        super::mark(&mut frame, Pt::ZERO, Mark::PageNumber(self.references.len() as u32));
        self.references.push(PageReference { anchor, style, width });
        self.claim(frame)
    }
}
