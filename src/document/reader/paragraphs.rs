//! Where paragraphs begin and end, and the parameters that shape them (§1091, §1096, §848).

use std::sync::Arc;

use super::{
    Reader,
    frames::{Frame, Kind, trim_end},
    text::{Progress, Start},
};
use crate::{
    document::tree::{
        Align, BlockKind, Boxed, Ending, Extent, Glue, Inline, Interline, Paragraph, Penalties, SpaceKind,
    },
    tex::{self, Bank, Meaning, Place, Scaled, Scope, Slot, Stored, Token, Value, formula::Structure},
};

/// The parameters that are lists of numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum ListParameter {
    /// An indent and a length for each line.
    Shape,
    InterlinePenalties,
    ClubPenalties,
    WidowPenalties,
    DisplayWidowPenalties,
}

impl ListParameter {
    pub fn slot(self) -> Slot {
        Slot::of_list(self as u32)
    }
}

/// No paragraph has more lines of different shapes than this.
const LONGEST_LIST: usize = 10_000;
/// How often `\par` is inserted before a command until the paragraph is ended without it. TeX would go on for ever.
const MOST_ATTEMPTS: u8 = 3;

impl Reader<'_> {
    /// Begins a paragraph without `\everypar`.
    fn open_paragraph(&mut self, place: Place, is_indented: bool) {
        let indent = match std::mem::take(&mut self.work().text).start {
            Start::Usual if is_indented => Some(self.length("parindent")),
            Start::Item(indent) => Some(indent),
            _ => None,
        };
        let is_first = self.top().blocks.iter().rev().all(|block| block.kind.is_weightless());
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
                        reader.step(token, meaning, (depth > 0).then_some(depth + 1));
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

    pub(super) fn reset_paragraph_shape(&mut self) {
        let state = &mut self.engine.state;
        for slot in const { [Slot::built_in("hangindent"), Slot::built_in("hangafter"), Slot::built_in("looseness")] } {
            if state.number(slot) != slot.initial().glue().width {
                state.set_register(slot, slot.initial(), Scope::Local);
            }
        }
        for slot in [ListParameter::Shape, ListParameter::InterlinePenalties].map(ListParameter::slot) {
            if matches!(state.register(slot), Stored::Object(_)) {
                state.set_register(slot, slot.initial(), Scope::Local);
            }
        }
    }

    pub(super) fn add_paragraph(&mut self, mut paragraph: Paragraph, place: Place) {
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
        let mut paragraph = Paragraph { penalties, ..self.with_line_spacing(paragraph) };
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

    fn align(&self, paragraph: &mut Paragraph) {
        let [left, right, end] = ["leftskip", "rightskip", "parfillskip"].map(|register| self.skip(register));
        (paragraph.left, paragraph.right) = (left.size as f32, right.size as f32);
        paragraph.align = match (left.stretch > 0.0, right.stretch > 0.0) {
            (true, true) => Align::Center,
            // The two cancel, but for the last line.
            (true, false) if left.stretch + right.stretch == 0.0 => {
                paragraph.ending = Ending::Centered;
                Align::Justify
            }
            (true, false) => Align::Right,
            (false, true) => Align::Left,
            (false, false) => Align::Justify,
        };
        let is_usual = end.order > 0 && end.size <= 0.0 || paragraph.align != Align::Justify && end.size == 0.0;
        if !is_usual && paragraph.ending == Ending::Short {
            paragraph.ending = Ending::Glue(end);
        }
    }

    /// What the open divisions and lists take from each side of the innermost box.
    fn outer_margins(&self) -> [f32; 2] {
        let margins = self.built().frames.iter().rev().map_while(|frame| match &frame.kind {
            Kind::Division { left, right, .. } => Some([*left, *right]),
            Kind::List(list) => Some([list.left, list.right]),
            Kind::Heading(_) => Some([0.0; 2]),
            _ => None,
        });
        margins.fold([0.0; 2], |sum, more| [sum[0] + more[0], sum[1] + more[1]])
    }

    /// What `\parshape`, or else `\hangindent`, adds to the margins of each line. The last repeats.
    fn line_margins(&self, paragraph: &Paragraph) -> Vec<[f32; 2]> {
        if let Some(shape) = self.list_parameter(ListParameter::Shape) {
            // A shape counts from the edge of the box, and so holds the margins of the lists that it stands in.
            let ([left, right], full) = (self.outer_margins(), paragraph.width.unwrap_or_default() as f32);
            let margins = |&[indent, length]: &[i32; 2]| {
                let indent = self.points(Scaled(indent));
                let indent = if left > 0.0 { indent.max(left) } else { indent };
                [indent - left, full - indent - self.points(Scaled(length)) - right]
            };
            return shape.as_chunks().0.iter().map(margins).collect();
        }
        let (hang, after) = (self.length("hangindent"), self.engine.state.parameter("hangafter"));
        let (hanging, count) = ([hang.max(0.0), -hang.min(0.0)], (after.unsigned_abs() as usize).min(LONGEST_LIST));
        let [first, rest] = if after < 0 { [hanging, [0.0; 2]] } else { [[0.0; 2], hanging] };
        if hang == 0.0 { Vec::new() } else { std::iter::repeat_n(first, count).chain([rest]).collect() }
    }

    fn shape(&mut self, paragraph: &mut Paragraph) {
        // A box is only as wide as its longest line.
        if let Some(shape) = self
            .list_parameter(ListParameter::Shape)
            .filter(|_| self.built().frames.last().is_some_and(|top| top.kind == Kind::Stack && top.is_inner))
        {
            let ends = shape.as_chunks().0.iter().map(|&[indent, length]: &[i32; 2]| indent.saturating_add(length));
            paragraph.width = ends.max().map(|end| self.exact_points(Scaled(end)));
        }
        let mut lines = self.line_margins(paragraph);
        let Some([left, right]) = lines.pop() else { return };
        let before = match self.top().set_lines {
            Some(lines) => lines.max(0) as usize,
            None if !paragraph.is_continuation || lines.is_empty() => 0,
            // A display alone counts as three lines.
            None if lines.len() <= 3 => 3,
            None => self.lines_of_last_paragraph(),
        };
        (paragraph.left, paragraph.right) = (paragraph.left + left, paragraph.right + right);
        paragraph.shape = lines.iter().skip(before).map(|line| [line[0] - left, line[1] - right]).collect();
        if let [[first, 0.0]] = paragraph.shape[..] {
            paragraph.indent += first;
            paragraph.shape.clear();
        }
    }

    fn penalties(&self) -> Option<Box<Penalties>> {
        use ListParameter::*;
        let lists = [InterlinePenalties, ClubPenalties, WidowPenalties].map(|list| self.list_parameter(list));
        let slots = const {
            [Slot::built_in("interlinepenalty"), Slot::built_in("clubpenalty"), Slot::built_in("widowpenalty")]
        };
        let single = slots.map(|slot| self.engine.state.number(slot));
        let list = |at: usize, usual: &[i32]| lists[at].as_ref().map_or(usual, |list| list).to_vec();
        (single != [0, 150, 150] || lists.iter().any(Option::is_some)).then(|| {
            Box::new(Penalties {
                between: list(0, &single[..1]),
                club: list(1, &[single[1], 0]),
                widow: list(2, &[single[2], 0]),
            })
        })
    }

    fn list_parameter(&self, parameter: ListParameter) -> Option<Arc<Vec<i32>>> {
        match self.engine.state.register(parameter.slot()) {
            Stored::Object(list) => list.downcast().ok(),
            _ => None,
        }
    }

    /// `\parshape`, `\clubpenalties` and their kin: a count, and so many lines or penalties.
    pub(super) fn set_list(&mut self, token: Token, scope: Scope, parameter: ListParameter) {
        self.engine.optional_equals();
        let is_shape = parameter == ListParameter::Shape;
        let (count, faults) =
            (self.engine.integer(token).max(0) as usize * if is_shape { 2 } else { 1 }, self.engine.faults.len());
        let mut list = Vec::new();
        while list.len() < count && self.engine.faults.len() == faults && self.engine.halted.is_none() {
            list.push(if is_shape { self.engine.dimension(token).0 } else { self.engine.integer(token) });
        }
        let slot = parameter.slot();
        self.engine.state.set_register(
            slot,
            if list.is_empty() { slot.initial() } else { Stored::Object(Arc::new(list)) },
            scope,
        );
    }

    pub(super) fn shape_lines(&mut self, _: Token) -> (Bank, tex::Glue) {
        (
            Bank::Count,
            tex::Glue::fixed(self.list_parameter(ListParameter::Shape).map_or(0, |shape| shape.len() as i32 / 2)),
        )
    }

    /// The indent (0) or the length (1) of a line of `\parshape`. With `None`, the two take turns.
    pub(super) fn shape_dimension(&mut self, token: Token, part: Option<usize>) -> (Bank, tex::Glue) {
        let index = usize::try_from(self.engine.integer(token)).ok().and_then(|number| number.checked_sub(1));
        let entry = index.zip(self.list_parameter(ListParameter::Shape)).and_then(|(index, shape)| {
            let (line, part) = part.map_or((index / 2, index % 2), |part| (index, part));
            let lines = shape.as_chunks::<2>().0;
            Some(lines.get(line).or(lines.last())?[part])
        });
        (Bank::Dimen, tex::Glue::fixed(entry.unwrap_or(0)))
    }

    /// An entry of a list of penalties. Entry 0 is their number.
    pub(super) fn listed_penalty(&mut self, token: Token, parameter: ListParameter) -> (Bank, tex::Glue) {
        let (number, list) = (self.engine.integer(token), self.list_parameter(parameter).unwrap_or_default());
        let entry = match number {
            ..0 => 0,
            0 => list.len() as i32,
            _ => list.get(number as usize - 1).or(list.last()).copied().unwrap_or(0),
        };
        (Bank::Count, tex::Glue::fixed(entry))
    }
}
