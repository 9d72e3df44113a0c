//! Where paragraphs begin and end (§1091, §1096).

use super::{
    Reader,
    frames::{Frame, Kind, trim_end},
    text::{Progress, Start},
};
use crate::{
    document::tree::{Block, BlockKind, Boxed, Ending, Extent, Glue, Inline, Interline, Paragraph, SpaceKind},
    tex::{self, Meaning, Place, Stored, Token, Value, formula::Structure},
};

/// The work of a paragraph, in tokens, by which a loop that makes empty ones is stopped in time.
const PARAGRAPH_COST: usize = 30;
/// How often `\par` is inserted before a command until the paragraph is ended without it. TeX would go on for ever.
const MOST_ATTEMPTS: u8 = 3;

/// Takes the spaces and the marks of floats off the end of a paragraph, which they may as well follow.
fn take_last_adjustments(content: &mut Vec<Inline>) -> Vec<Block> {
    let is_spacing = |blocks: &[Block]| blocks.iter().all(|block| matches!(block.kind, BlockKind::Space { .. }));
    let is_loose =
        |inline: &Inline| matches!(inline, Inline::Adjustment { blocks, is_above: false } if is_spacing(blocks));
    let is_blank = |inline: &Inline| matches!(inline, Inline::Text { text, .. } if text.trim_ascii().is_empty());
    let tail = content.len() - content.iter().rev().take_while(|inline| is_loose(inline) || is_blank(inline)).count();
    let first = content[tail..].iter().position(is_loose).map_or(content.len(), |first| tail + first);
    let blocks = |inline| if let Inline::Adjustment { blocks, .. } = inline { blocks } else { Vec::new() };
    let below: Vec<_> = content.drain(first..).flat_map(blocks).collect();
    // After a line break, they have a line of their own.
    if !below.is_empty() && matches!(content.last(), Some(Inline::LineBreak(_))) {
        content.push(Inline::Kern(0.0));
    }
    below
}

impl Reader<'_> {
    /// Begins a paragraph without `\everypar`.
    fn open_paragraph(&mut self, place: Place, is_indented: bool) {
        self.engine.spend(PARAGRAPH_COST);
        let indent = match std::mem::take(&mut self.work().text).start {
            Start::Usual if is_indented => Some(self.length("parindent")),
            Start::Item(indent) => Some(indent),
            _ => None,
        };
        // A division or a heading only marks a part of the list that it stands in.
        let is_part = |frame: &&Frame| matches!(frame.kind, Kind::Division { .. } | Kind::Heading(_));
        let is_empty = |frame: &Frame| frame.blocks.iter().rev().all(|block| block.kind.is_weightless());
        let frames = &self.built().frames;
        let is_first =
            frames[frames.len() - 1 - frames.iter().rev().take_while(is_part).count()..].iter().all(is_empty);
        let space_above = if is_first { Glue::default() } else { self.skip("parskip") };
        (self.top().set_lines, self.work().text.has_indent) = (None, indent.is_some());
        let paragraph = Paragraph { indent: indent.unwrap_or(0.0), space_above, ..Paragraph::default() };
        self.push_frame(Frame::new(Kind::Paragraph(paragraph), 0, place));
    }

    /// Begins a paragraph, if none is open, for a command that is already under way. So `\everypar` is read on the spot.
    pub(super) fn begin_paragraph(&mut self, place: Place, is_indented: bool) {
        if self.is_horizontal() {
            return;
        }
        self.open_paragraph(place, is_indented);
        if let Stored::Tokens(values) = self.engine.state.stored_parameter("everypar")
            && !values.is_empty()
        {
            let (depth, tokens) =
                (self.engine.state.groups.len(), values.iter().map(|value| value.at(place)).collect());
            self.engine.spend(values.len());
            self.engine.deeper(Value::SPACE.at(place), |engine| {
                engine.within(tokens, |engine| {
                    let mut reader = Reader { engine };
                    while let Some((token, meaning)) = reader.engine.next_expanded() {
                        reader.step(token, meaning, (depth > 0).then_some(depth));
                    }
                });
            });
            if !self.is_horizontal() {
                self.open_paragraph(place, false);
            }
        }
    }

    /// Begins a paragraph for `token` and says so, if `\everypar` has to be read before that token.
    pub(super) fn waits_for_paragraph(&mut self, token: Token) -> bool {
        if self.is_horizontal() {
            return false;
        }
        self.open_paragraph(token.place, true);
        self.engine.put_back(token);
        self.engine.insert_register("everypar", token.place);
        true
    }

    /// Ends the paragraph for a vertical command. If `\par` is a macro, this puts it before `token` and says so (§1095).
    pub(super) fn waits_for_par(&mut self, token: Token) -> bool {
        if !self.top().is_paragraph() {
            return false;
        }
        let par = tex::Engine::built_in("par", token);
        let is_primitive = self.engine.meaning_of(par.value) == Meaning::Structure(Structure::Paragraph);
        let text = &mut self.work().text;
        if is_primitive || text.awaits_text || text.par_attempts >= MOST_ATTEMPTS {
            self.end_paragraph();
            return false;
        }
        text.par_attempts += 1;
        self.engine.insert([par, token]);
        true
    }

    pub(super) fn par(&mut self) {
        self.engine.renew_budget();
        let Progress { awaits_text, start, .. } = self.work().text;
        match self.top().kind {
            Kind::Paragraph(_) if awaits_text => {}
            Kind::Paragraph(_) => self.end_paragraph(),
            Kind::Span => self.blank(),
            Kind::Line => {}
            _ => {
                self.work().text.start = if start == Start::Resumed { Start::Usual } else { start };
                self.reset_paragraph_shape();
                let top = self.top();
                top.counted.contributed = top.blocks.len();
            }
        }
    }

    pub(super) fn indent(&mut self, token: Token, is_indented: bool) {
        if !self.is_horizontal() {
            if is_indented && !matches!(self.work().text.start, Start::Item(_)) {
                self.work().text.start = Start::Usual;
            }
            self.open_paragraph(token.place, is_indented);
            self.engine.insert_register("everypar", token.place);
        } else if is_indented {
            self.add_box(Boxed::blank(self.exact("parindent")), token.place);
        }
    }

    /// The box that a paragraph starts with is its indent, which is taken off here.
    pub(super) fn take_indent(&mut self) -> Option<Boxed> {
        let has_indent = std::mem::take(&mut self.work().text.has_indent);
        let Kind::Paragraph(paragraph) = &mut self.top().kind else { return None };
        has_indent.then(|| Boxed::blank(std::mem::take(&mut paragraph.indent).into()))
    }

    /// Makes a box the indent of the paragraph and says so, if it is empty and the first thing there.
    pub(super) fn becomes_indent(&mut self, boxed: &Boxed) -> bool {
        let is_blank = boxed.line().is_some_and(<[_]>::is_empty) && boxed.is_plain() && boxed.assigned == [None; 3];
        let work = self.work();
        match (work.frames.last_mut(), boxed.extent) {
            (Some(Frame { kind: Kind::Paragraph(paragraph), inlines, .. }), Extent::To(width))
                if is_blank && inlines.is_empty() && !work.text.has_indent && !paragraph.is_continuation =>
            {
                (paragraph.indent, work.text.has_indent) = (width as f32, true);
                true
            }
            _ => false,
        }
    }

    pub(super) fn leave_vertical_mode(&mut self, token: Token) {
        self.waits_for_paragraph(token);
    }

    pub(super) fn next_paragraph(&mut self, _: Token, start: Start) {
        self.end_paragraph();
        self.work().text.start = start;
    }

    /// `\doc@runin`: what the paragraph has so far is a head.
    pub(super) fn run_in(&mut self, _: Token) {
        self.work().text.awaits_text = true;
    }

    /// `\doc@centerifalone`: the open paragraph is centred if it is one line.
    pub(super) fn center_if_alone(&mut self, _: Token) {
        if let Kind::Paragraph(paragraph) = &mut self.top().kind {
            paragraph.ending = Ending::CenteredIfAlone;
        }
    }

    /// Ends the text before a display, and leaves the shape of the paragraph in force.
    pub(super) fn interrupt_paragraph(&mut self) {
        self.work().text.has_indent = false;
        self.close_frame();
    }

    /// Goes on with the paragraph after a display.
    pub(super) fn continue_paragraph(&mut self, token: Token) {
        self.work().text = Progress::default();
        let paragraph = Paragraph { is_continuation: true, ..Paragraph::default() };
        self.push_frame(Frame::new(Kind::Paragraph(paragraph), 0, token.place));
        self.engine.skip_spaces();
    }

    pub(super) fn end_paragraph(&mut self) {
        if self.top().is_paragraph() {
            self.close_frame();
            self.reset_paragraph_shape();
            self.work().text = Progress::default();
        }
    }

    pub(super) fn add_paragraph(&mut self, mut paragraph: Paragraph, place: Place) {
        let below = take_last_adjustments(&mut paragraph.content);
        self.add_text_block(paragraph, place);
        self.top().blocks.extend(below);
    }

    fn add_text_block(&mut self, mut paragraph: Paragraph, place: Place) {
        if paragraph.content.pop_if(|last| last.glue().is_some()).is_none() {
            trim_end(&mut paragraph.content);
        }
        let has_indent = std::mem::take(&mut self.work().text.has_indent);
        if !has_indent
            && paragraph.content.iter().all(|inline| matches!(inline, Inline::Anchor(_) | Inline::Penalty(_)))
        {
            // LaTeX begins each paragraph twice, and relies on the \parskip of the first staying.
            if paragraph.space_above != Glue::default() {
                self.add_block(BlockKind::Space { glue: paragraph.space_above, kind: SpaceKind::Structural }, place);
            }
            for inline in paragraph.content {
                if let Inline::Anchor(anchor) = inline {
                    self.add_block(BlockKind::Anchor(anchor), place);
                }
            }
            return;
        }
        self.align(&mut paragraph);
        let penalties = self.penalties();
        let mut paragraph = Paragraph { penalties, breaking: self.breaking(), ..self.with_line_spacing(paragraph) };
        self.shape(&mut paragraph);
        self.top().set_lines = None;
        self.add_block(BlockKind::Paragraph(paragraph), place);
    }

    pub(super) fn interline(&self) -> Interline {
        Interline { skip: self.length("lineskip"), limit: self.length("lineskiplimit") }
    }

    pub(super) fn with_line_spacing(&self, paragraph: Paragraph) -> Paragraph {
        let (width, baseline_skip) = (Some(self.exact("hsize")), self.length("baselineskip"));
        Paragraph { width, baseline_skip, interline: self.interline(), ..paragraph }
    }
}
