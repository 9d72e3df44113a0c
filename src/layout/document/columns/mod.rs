//! Cutting a galley into columns and pages, with its footnotes and floats (TeXbook, chapter 15).

mod floats;
mod search;

use std::collections::VecDeque;

use floats::{Column, Floats};

use super::{
    galley::{Galley, Vertical, stack},
    margins::MarginNote,
    mark, pt,
};
use crate::{
    document::tree::{Glue, GlueSetting, Page, PageBreak, PageChange},
    font::Pt,
    layout::{Frame, Item, Mark, Point},
};

/// The penalty between the lines of a display. TeX ends no page there, and so runs long displays off the page.
pub const RELUCTANT: i32 = 9_999;
/// A column is spaced out to the foot of the page only if its glue need not stretch more than this many times.
const MOST_STRETCH: f32 = 25.0;

/// The text block of one page. The origin of its frame is its top left corner.
#[derive(Default)]
pub struct Sheet<'a> {
    pub frame: Frame,
    pub changes: Vec<&'a PageChange>,
    pub margin_notes: Vec<MarginNote>,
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
    /// It hangs from its baseline.
    note_rule: Option<Frame>,
    floats: Floats<'a>,
    repeated_head: Option<Frame>,
    sheets: Vec<Sheet<'a>>,
    sheet: Sheet<'a>,
    is_blank: bool,
    /// What came before the first line of the next column, and concerns that column.
    early: Vec<&'a PageChange>,
    /// For the next column.
    top_skip: Pt,
    count: u8,
    column: u8,
    /// Where the columns start on this page, and how far down the longest so far reaches.
    top: Pt,
    reached: Pt,
    /// What wide floats take at its foot.
    foot: Pt,
}

pub fn paginate<'a>(
    page: &'a Page,
    galley: Vec<Vertical<'a>>,
    notes: Vec<Galley<'a>>,
    note_rule: Option<Frame>,
) -> Vec<Sheet<'a>> {
    // Struts keep the lines of one note from those of the next.
    let spaced = |note: Galley<'a>| {
        let (mut items, strut) = (note.finish(), Pt(page.rules.note_height));
        let mut lines =
            items.iter_mut().filter_map(|item| if let Vertical::Line(line) = item { Some(line) } else { None });
        if let Some(first) = lines.next() {
            first.height = first.height.max(strut);
            let last = lines.next_back().unwrap_or(first);
            last.depth = last.depth.max(strut * 0.428);
        }
        items
    };
    let mut paginator = Paginator {
        page,
        rest: galley.into(),
        notes: notes.into_iter().map(spaced).collect(),
        held_notes: VecDeque::new(),
        note_rule,
        floats: Floats::default(),
        repeated_head: None,
        sheets: Vec::new(),
        sheet: Sheet::default(),
        is_blank: true,
        early: Vec::new(),
        top_skip: Pt(page.rules.top_skip),
        count: page.columns.max(1),
        column: 0,
        top: Pt::ZERO,
        reached: Pt::ZERO,
        foot: Pt::ZERO,
    };
    paginator.run();
    paginator.sheets
}

/// Items on top of each other, spaced out to a height as far as their glue allows.
fn spread(items: Vec<Vertical>, height: Pt) -> Frame {
    let setting = setting_for(&items, height);
    stack(items, setting).frame
}

fn setting_for(items: &[Vertical], height: Pt) -> GlueSetting {
    let slack = height - items.iter().map(Vertical::height).sum();
    GlueSetting::taking_up(slack, items.iter().filter_map(Vertical::glue)).within(MOST_STRETCH)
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
                Vertical::Change(PageChange::TopSkip(skip)) => self.top_skip = Pt(*skip),
                Vertical::Change(change) if !matches!(change, PageChange::Enlarge(_) | PageChange::NoFloats { .. }) => {
                    self.sheet.changes.push(change)
                }
                Vertical::Change(change) => self.early.push(change),
                Vertical::Repeat(head) => self.repeated_head = head,
                Vertical::Break(kind) => {
                    self.clear_page();
                    self.sheet.must_be_odd |= kind == PageBreak::OddPage;
                }
                Vertical::Columns(count) => self.change_columns(count.max(1)),
                Vertical::Line(_) | Vertical::Float(_) | Vertical::Filling(..) | Vertical::Aside(..) => {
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
        Pt(self.page.text_height).max(Pt(30.0)) - self.top - self.foot
    }

    /// Ends the page, and sets all floats and notes that wait.
    fn clear_page(&mut self) {
        loop {
            if !self.held_notes.is_empty() {
                let notes = self.take_notes(self.room());
                self.add_column(stack(notes, GlueSetting::default()).frame, true);
            } else if let Some(floats) = self.floats.own_page(self.room(), false, true) {
                self.add_floats(floats);
            } else if self.floats.has(true) || self.floats.has(false) {
                self.end_page();
                self.start_page(true);
            } else {
                return self.end_page();
            }
        }
    }

    /// A column of floats, unless they would not fit what is left of this page.
    fn add_floats(&mut self, floats: Vec<Vertical<'a>>) {
        if self.top + self.foot > Pt::ZERO && floats.iter().map(Vertical::height).sum::<Pt>() > self.room() {
            self.end_page();
        }
        self.add_column(spread(floats, self.room()), true);
    }

    fn end_page(&mut self) {
        if !std::mem::replace(&mut self.is_blank, true) {
            self.sheets.push(std::mem::take(&mut self.sheet));
        }
        (self.column, self.top, self.reached, self.foot) = (0, Pt::ZERO, Pt::ZERO, Pt::ZERO);
    }

    /// Puts the wide floats that wait at the top of a new page, and says whether they took all of it.
    fn start_page(&mut self, is_clearing: bool) -> bool {
        if !self.is_blank || self.column > 0 {
            return false;
        }
        let page = self.floats.own_page(self.room(), true, is_clearing);
        let takes_page = page.is_some();
        let floats = page.map(|floats| spread(floats, self.room())).unwrap_or_else(|| {
            let [top, foot] = self.floats.across_page(self.room()).map(floats::Area::into_items);
            let foot = stack(foot.1.into_iter().chain(foot.0), GlueSetting::default()).frame;
            self.foot = foot.depth;
            self.hold_notes(&foot);
            self.sheet.frame.overlay(Point::new(Pt::ZERO, -self.room()), foot);
            let (floats, gap) = top;
            stack(floats.into_iter().chain(gap), GlueSetting::default()).frame
        });
        (self.top, self.is_blank) = (floats.depth, floats.depth + self.foot == Pt::ZERO && !takes_page);
        self.hold_notes(&floats);
        self.sheet.frame.overlay(Point::ORIGIN, floats);
        if takes_page {
            self.end_page();
        }
        takes_page
    }

    fn change_columns(&mut self, count: u8) {
        (self.top, self.count, self.column) = (self.reached.max(self.top), count, 0);
        if self.room() < Pt(3.0 * self.page.baseline_skip) {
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
        if self.column > 0 {
            let (thickness, page) = (Pt(self.page.rules.column_rule), &mut self.sheet.frame);
            let corner = Point::new(x - (Pt(self.page.column_gap) + thickness) / 2.0, -self.reached);
            mark(page, Pt::ZERO, Mark::Artifact);
            page.rule(corner, thickness, self.reached - self.top, None);
        }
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
        if let Some(floats) = self.floats.own_page(self.room(), false, false) {
            return self.add_floats(floats);
        }
        if let Some(head) = self.repeated_head.clone().filter(|head| head.depth < self.room() / 3.0) {
            self.rest.push_front(Vertical::Line(head));
        }
        self.early.drain(..).for_each(|change| self.rest.push_front(Vertical::Change(change)));
        let mut column = Column::new(self.room());
        self.floats.start_column(&mut column);
        let cut = self.search(&mut column);
        let (text_room, room) = (column.room() + cut.enlargement, column.height + cut.enlargement);
        let mut body = self.take_body(cut.length);
        let (mut items, gap) = column.top.into_items();
        items.extend(gap);
        let natural: Pt = body.iter().map(Vertical::height).sum();
        let shrink: f32 = body.iter().filter_map(Vertical::glue).map(|glue| glue.shrink).sum();
        let max_depth = Pt(self.page.rules.max_depth);
        // The notes of a title go to the foot of the first column below it.
        let leaves_notes = cut.ends_region && self.count == 1;
        let notes =
            if leaves_notes { Vec::new() } else { self.take_notes(text_room - natural + Pt(shrink) + max_depth) };
        items.append(&mut body);
        items.extend((cut.is_short && !cut.ends_region).then_some(Vertical::Glue(Glue::FIL)));
        items.extend(notes);
        let (bottom, gap) = column.bottom.into_items();
        items.extend(gap.into_iter().chain(bottom));
        let last = items.iter().rfind(|item| matches!(item, Vertical::Line(_) | Vertical::Glue(_)));
        let hanging = match last {
            Some(Vertical::Line(last)) if last.height > Pt::ZERO => last.depth.min(max_depth),
            _ => Pt::ZERO,
        };
        let is_natural = cut.ends_region || cut.is_balanced;
        if !self.page.rules.is_flush && !is_natural {
            items.push(Vertical::Glue(Glue { stretch: 1e-4, ..Glue::FIL }));
        }
        let total: Pt = items.iter().map(Vertical::height).sum();
        let setting = setting_for(&items, if is_natural { total.min(room + hanging) } else { room + hanging });
        self.collect_margin_notes(&mut items, setting);
        let frame = stack(items, setting).frame;
        // A column of which only floats that wait were to be part has not begun.
        let has_begun = !frame.items.is_empty() || natural > Pt::ZERO;
        if has_begun {
            self.add_column(frame, !cut.ends_region);
        }
    }

    /// Takes the text of a column off the galley, with TeX's `\topskip` in the place of the space that it starts with.
    fn take_body(&mut self, length: usize) -> Vec<Vertical<'a>> {
        let (mut body, mut has_box) = (Vec::with_capacity(length + 1), false);
        for _ in 0..length {
            match self.rest.pop_front() {
                Some(Vertical::Change(change)) => self.sheet.changes.push(change),
                Some(Vertical::Repeat(head)) => self.repeated_head = head,
                Some(Vertical::Glue(_)) if !has_box => {}
                Some(Vertical::Line(line)) => {
                    if !std::mem::replace(&mut has_box, true) {
                        let skip = (std::mem::replace(&mut self.top_skip, Pt(self.page.rules.top_skip)) - line.height)
                            .max(Pt::ZERO);
                        body.insert(0, Vertical::Glue(Glue::fixed(skip)));
                    }
                    self.hold_notes(&line);
                    body.push(Vertical::Line(line));
                }
                other => body.extend(other),
            }
        }
        body
    }

    fn collect_margin_notes(&mut self, items: &mut [Vertical], setting: GlueSetting) {
        let (mut bottom, mut depth) = (self.top, self.top);
        let is_right = (self.count > 1).then_some(self.column > 0);
        for item in items {
            bottom += item.glue().map_or(item.height(), |glue| pt(setting.size(glue)));
            match item {
                Vertical::Line(line) => depth = bottom - line.depth,
                Vertical::Aside(frame, is_reversed) => {
                    let (frame, is_reversed) = (std::mem::take(frame), *is_reversed);
                    self.hold_notes(&frame);
                    self.sheet.margin_notes.push(MarginNote { frame, depth, is_right, is_reversed });
                }
                _ => {}
            }
        }
    }

    /// As many lines of the held footnotes as fit, and at least one, under their rule.
    fn take_notes(&mut self, room: Pt) -> Vec<Vertical<'a>> {
        let skip = self.page.rules.note_skip;
        let (mut taken, mut height, mut has_line) = (Vec::new(), pt(skip.size) - Pt(skip.shrink), false);
        while let Some(next) = self.held_notes.pop_front_if(|next| {
            !matches!(next, Vertical::Line(_)) || !has_line || height + next.height() <= room + Pt(0.1)
        }) {
            (height, has_line) = (height + next.height(), has_line || matches!(next, Vertical::Line(_)));
            taken.push(next);
        }
        if !has_line {
            return Vec::new();
        }
        let mut rule = Frame::default();
        mark(&mut rule, Pt::ZERO, Mark::Artifact);
        match &self.note_rule {
            Some(own) => rule.append(own.clone()),
            None => rule.rule(Point::new(Pt::ZERO, Pt(2.6)), width(self.page, self.count) * 0.4, Pt(0.4), None),
        }
        [Vertical::Glue(skip), Vertical::Line(rule)].into_iter().chain(taken).collect()
    }
}
