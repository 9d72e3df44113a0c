//! Cutting a galley into columns and pages, with its footnotes and floats (TeXbook, chapter 15).

mod floats;
mod search;

use std::collections::VecDeque;

use floats::Floats;

use super::{
    galley::{Galley, Vertical, stack},
    mark,
};
use crate::{
    document::tree::{Glue, GlueSetting, Page, PageBreak, PageChange},
    font::Pt,
    layout::{Frame, Item, Mark, Point},
};

/// The space above the footnotes, in which their rule lies.
const NOTE_SEPARATION: Pt = Pt(9.0);
/// A column is spaced out to the foot of the page only if its glue need not stretch more than this.
/// Columns that stand side by side may stretch twice as far, to end level.
const MOST_STRETCH: f32 = 0.8;

/// The text block of one page. The origin of its frame is its top left corner.
#[derive(Default)]
pub struct Sheet<'a> {
    pub frame: Frame,
    pub changes: Vec<&'a PageChange>,
    /// Whether a blank page must come before it if its number would be even.
    pub must_be_odd: bool,
}

pub fn width(page: &Page, count: u8) -> Pt {
    let count = f32::from(count.max(1));
    Pt((page.text_width - page.column_gap * (count - 1.0)) / count).max(Pt(20.0))
}

struct Paginator<'a> {
    page: &'a Page,
    rest: VecDeque<Vertical<'a>>,
    notes: Vec<Vec<Vertical<'a>>>,
    /// What earlier columns had no room for of their footnotes.
    held_notes: VecDeque<Vertical<'a>>,
    floats: Floats<'a>,
    repeated_head: Option<Frame>,
    sheets: Vec<Sheet<'a>>,
    sheet: Sheet<'a>,
    is_blank: bool,
    count: u8,
    column: u8,
    /// Where the columns start on this page, and how far down the longest so far reaches.
    top: Pt,
    reached: Pt,
}

pub fn paginate<'a>(page: &'a Page, galley: Vec<Vertical<'a>>, notes: Vec<Galley<'a>>) -> Vec<Sheet<'a>> {
    // Each note keeps the distance of a line from the one before.
    let spaced = |note: Galley<'a>| {
        let mut items = note.finish();
        let lines = || items.iter().filter_map(|item| if let Vertical::Line(line) = item { Some(line) } else { None });
        let (above, below) = (lines().next().map(|first| first.height), lines().next_back().map(|last| last.depth));
        let pad = |wanted: f32, has: Option<Pt>| {
            Vertical::Glue(Glue::fixed((wanted * page.baseline_skip - has.unwrap_or_default().0).max(0.0)))
        };
        items.insert(0, pad(0.56, above));
        items.push(pad(0.24, below));
        items
    };
    let mut paginator = Paginator {
        page,
        rest: galley.into(),
        notes: notes.into_iter().map(spaced).collect(),
        held_notes: VecDeque::new(),
        floats: Floats::default(),
        repeated_head: None,
        sheets: Vec::new(),
        sheet: Sheet::default(),
        is_blank: true,
        count: page.columns.max(1),
        column: 0,
        top: Pt::ZERO,
        reached: Pt::ZERO,
    };
    paginator.run();
    paginator.sheets
}

/// The footnotes that start in a frame.
fn notes_in(frame: &Frame) -> impl Iterator<Item = usize> {
    frame
        .items
        .iter()
        .filter_map(|(_, item)| if let Item::Mark(Mark::Note(note)) = item { Some(*note as usize) } else { None })
}

impl<'a> Paginator<'a> {
    fn run(&mut self) {
        while let Some(next) = self.rest.pop_front() {
            match next {
                Vertical::Filling(..) if !matches!(self.rest.front(), Some(Vertical::Line(_))) => {}
                Vertical::Glue(_)
                | Vertical::Penalty(_)
                | Vertical::Break(PageBreak::Column | PageBreak::Penalty(_)) => {}
                Vertical::Change(change) => self.sheet.changes.push(change),
                Vertical::Repeat(head) => self.repeated_head = head,
                Vertical::Break(kind) => {
                    self.clear_page();
                    self.sheet.must_be_odd |= kind == PageBreak::OddPage;
                }
                Vertical::Columns(count) => self.change_columns(count.max(1)),
                Vertical::Line(_) | Vertical::Float(_) | Vertical::Filling(..) => {
                    self.rest.push_front(next);
                    self.fill_column();
                }
            }
        }
        self.clear_page();
        if self.sheets.is_empty() {
            self.sheets.push(std::mem::take(&mut self.sheet));
        }
    }

    fn room(&self) -> Pt {
        Pt(self.page.text_height).max(Pt(30.0)) - self.top
    }

    /// Ends the page, and sets all floats and notes that wait.
    fn clear_page(&mut self) {
        while !self.held_notes.is_empty() || self.floats.has_narrow() && self.column > 0 {
            match self.floats.column_of_floats(self.room(), true) {
                Some(floats) if self.held_notes.is_empty() => self.add_column(floats, true),
                floats => {
                    floats.into_iter().for_each(|floats| self.add_column(floats, true));
                    let notes = self.set_notes(self.room());
                    self.add_column(notes, true);
                }
            }
        }
        self.end_page();
        while self.floats.has_any() {
            if !self.start_page(true)
                && let Some(floats) = self.floats.column_of_floats(self.room(), true)
            {
                self.add_column(floats, true);
            }
        }
        self.end_page();
        if !self.held_notes.is_empty() {
            self.clear_page();
        }
    }

    fn end_page(&mut self) {
        if !std::mem::replace(&mut self.is_blank, true) {
            self.sheets.push(std::mem::take(&mut self.sheet));
        }
        (self.column, self.top, self.reached) = (0, Pt::ZERO, Pt::ZERO);
    }

    /// Puts the wide floats that wait at the top of a new page, and says whether they took all of it.
    fn start_page(&mut self, is_clearing: bool) -> bool {
        let Some((floats, takes_page)) = self.is_blank.then(|| self.floats.wide(self.room(), is_clearing)).flatten()
        else {
            return false;
        };
        (self.top, self.is_blank) = (floats.depth, false);
        self.hold_notes(&floats);
        self.sheet.frame.overlay(Point::ORIGIN, floats);
        if takes_page {
            self.end_page();
        }
        takes_page
    }

    fn change_columns(&mut self, count: u8) {
        (self.top, self.count, self.column) = (self.reached.max(self.top), count, 0);
        if !self.is_blank {
            self.top += Pt(self.page.baseline_skip) / 2.0;
        }
        if self.room() < Pt(4.0 * self.page.baseline_skip) {
            self.end_page();
        }
    }

    fn hold_notes(&mut self, frame: &Frame) {
        if !self.notes.is_empty() {
            notes_in(frame).for_each(|note| self.held_notes.extend(std::mem::take(&mut self.notes[note])));
        }
    }

    /// Adds a frame that hangs from its baseline as the next column. `is_full` moves on to the one after.
    fn add_column(&mut self, frame: Frame, is_full: bool) {
        self.hold_notes(&frame);
        let x = (width(self.page, self.count) + Pt(self.page.column_gap)) * f32::from(self.column);
        self.reached = self.reached.max(self.top + frame.depth);
        self.is_blank &= frame.items.is_empty() && frame.depth == Pt::ZERO;
        self.sheet.frame.overlay(Point::new(x, -self.top), frame);
        self.column += u8::from(is_full);
        if self.column >= self.count {
            self.end_page();
        }
    }

    fn fill_column(&mut self) {
        if self.start_page(false) {
            return;
        }
        if let Some(floats) = self.floats.column_of_floats(self.room(), false) {
            return self.add_column(floats, true);
        }
        if let Some(head) = self.repeated_head.clone().filter(|head| head.depth < self.room() / 3.0) {
            self.rest.push_front(Vertical::Line(head));
        }
        let room = self.room();
        let mut column = Frame::default();
        let tops = self.floats.take_for_top(room);
        let cut = self.search(room, &tops);
        let (mut tops, mut bottoms, mut body) = (tops, Vec::new(), Vec::new());
        let mut places = cut.float_places.into_iter();
        for item in self.rest.drain(..cut.length).collect::<Vec<_>>() {
            match item {
                Vertical::Float(float) => self.floats.put(float, places.next(), [&mut tops, &mut bottoms], &mut body),
                Vertical::Change(change) => self.sheet.changes.push(change),
                Vertical::Repeat(head) => self.repeated_head = head,
                other => body.push(other),
            }
        }
        body.iter().for_each(|item| {
            if let Vertical::Line(line) = item {
                self.hold_notes(line)
            }
        });
        tops.iter().chain(&bottoms).for_each(|float| self.hold_notes(float));

        for float in tops {
            let depth = column.depth + float.depth + floats::TEXT_SEPARATION;
            column.overlay(Point::new(Pt::ZERO, -column.depth), float);
            column.depth = depth;
        }
        column.depth += self.top_skip(&body);
        let below: Pt = bottoms.iter().map(|float| float.depth + floats::TEXT_SEPARATION).sum();
        let natural: Pt = body.iter().map(Vertical::height).sum();
        let shrink: f32 = body.iter().filter_map(Vertical::glue).map(|glue| glue.shrink).sum();
        let notes = self.set_notes(room - column.depth - below - natural + Pt(shrink) + self.max_depth());
        let last_depth =
            if let Some(Vertical::Line(last)) = body.last() { last.depth.min(self.max_depth()) } else { Pt::ZERO };
        let slack = room - column.depth - below - notes.depth - natural
            + if notes.depth == Pt::ZERO { last_depth } else { Pt::ZERO };
        let glues =
            body.iter().filter_map(Vertical::glue).chain((cut.is_short && slack > Pt::ZERO).then_some(Glue::FIL));
        let setting = GlueSetting::taking_up(slack, glues).within(MOST_STRETCH * f32::from(self.count.min(2)));
        let text = stack(body, setting).frame;
        let depth = column.depth + text.depth;
        column.overlay(Point::new(Pt::ZERO, -column.depth), text);
        column.depth = depth;

        // Before a change of columns the notes follow the text. Otherwise they stand at the foot of the page.
        let mut y = if cut.ends_region { depth } else { (room - below - notes.depth).max(depth) };
        for (frame, gap) in bottoms.into_iter().map(|float| (float, floats::TEXT_SEPARATION)).chain([(notes, Pt::ZERO)])
        {
            let next = y + gap + frame.depth;
            column.depth = if frame.depth > Pt::ZERO { next } else { column.depth };
            column.overlay(Point::new(Pt::ZERO, -y - gap), frame);
            y = next;
        }
        self.add_column(column, !cut.ends_region);
    }

    /// TeX's `\maxdepth`: how far the last line may hang below the text block.
    fn max_depth(&self) -> Pt {
        Pt(self.page.font_size / 2.0)
    }

    /// The space that puts the first baseline at TeX's `\topskip`.
    fn top_skip<'i>(&self, items: impl IntoIterator<Item = &'i Vertical<'i>>) -> Pt {
        match items.into_iter().find(|item| matches!(item, Vertical::Line(_))) {
            Some(Vertical::Line(first)) => (Pt(self.page.font_size) - first.height).max(Pt::ZERO),
            _ => Pt::ZERO,
        }
    }

    /// As many lines of the held footnotes as fit, and at least one, under their rule.
    fn set_notes(&mut self, room: Pt) -> Frame {
        let (mut taken, mut height, mut has_line) = (Vec::new(), NOTE_SEPARATION, false);
        while let Some(next) = self.held_notes.pop_front_if(|next| {
            !matches!(next, Vertical::Line(_)) || !has_line || height + next.height() <= room + Pt(0.1)
        }) {
            (height, has_line) = (height + next.height(), has_line || matches!(next, Vertical::Line(_)));
            taken.push(next);
        }
        if !has_line {
            return Frame::default();
        }
        let mut frame = Frame::empty(Pt::ZERO, Pt::ZERO, height);
        mark(&mut frame, Pt::ZERO, Mark::Artifact);
        frame.rule(Point::new(Pt::ZERO, Pt(2.6) - NOTE_SEPARATION), width(self.page, self.count) * 0.4, Pt(0.4), None);
        frame.overlay(Point::new(Pt::ZERO, -NOTE_SEPARATION), stack(taken, GlueSetting::default()).frame);
        frame
    }
}
