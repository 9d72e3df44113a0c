//! The parameters that shape a paragraph: its margins, its last line, and the penalties between its lines (§848).

use std::sync::Arc;

use super::{Reader, frames::Kind};
use crate::{
    document::tree::{Align, Breaking, Ending, Paragraph, Penalties},
    tex::{self, Bank, Scaled, Scope, Slot, Stored, Token},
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

impl Reader<'_> {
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

    pub(super) fn align(&self, paragraph: &mut Paragraph) {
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

    pub(super) fn shape(&mut self, paragraph: &mut Paragraph) {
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

    pub(super) fn breaking(&self) -> Breaking {
        macro_rules! number {
            ($name:literal) => {
                self.engine.state.number(const { Slot::built_in($name) })
            };
        }
        let short = |number: i32| number.clamp(-10_000, 10_000) as i16;
        let margins = const { [Slot::built_in("leftskip"), Slot::built_in("rightskip")] };
        let [left, right] = margins.map(|slot| self.engine.state.register(slot).glue().stretch);
        let ragged = Scaled(left.amount.saturating_add(right.amount));
        let ragged_stretch = (left.order + right.order == 0 && ragged.0 > 0).then(|| self.points(ragged));
        Breaking {
            tolerances: [number!("pretolerance"), number!("tolerance")].map(short),
            emergency_stretch: Scaled(number!("emergencystretch")).points(),
            ragged_stretch,
            fills_last_line: ragged_stretch.is_some() && self.skip("parfillskip").order == 0,
            looseness: number!("looseness").clamp(-100, 100) as i8,
            line_penalty: short(number!("linepenalty")),
            hyphen_penalties: [number!("hyphenpenalty"), number!("exhyphenpenalty")].map(short),
            broken_penalty: short(number!("brokenpenalty")),
            adjacent_demerits: number!("adjdemerits"),
            double_hyphen_demerits: number!("doublehyphendemerits"),
            final_hyphen_demerits: number!("finalhyphendemerits"),
            least_letters: [number!("lefthyphenmin"), number!("righthyphenmin")].map(|count| count.clamp(1, 63) as u8),
            protrudes: number!("pdfprotrudechars") > 0,
            expands: number!("pdfadjustspacing") > 0,
        }
    }

    pub(super) fn penalties(&self) -> Option<Box<Penalties>> {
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
