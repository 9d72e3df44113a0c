//! From text blocks to pages: numbers, running heads, and the page numbers that the text refers to.

use super::{Page, Typesetter, boxes, columns::Sheet, line::natural_width, margins};
use crate::{
    document::tree::{self, Inline, Numerals, PageChange, PageStyle},
    font::Pt,
    layout::{Frame, Item, Mark, Point},
    tex::numerals::roman,
};

/// What a running head can show of its page.
#[derive(Clone, Default)]
pub struct Running<'a> {
    pub label: String,
    /// The last left mark so far, and the first right mark of the page.
    pub marks: [Option<&'a [Inline]>; 2],
}

/// A page whose number is known.
struct Numbered<'a> {
    frame: Frame,
    is_even: bool,
    style: Option<&'a PageStyle>,
    running: Running<'a>,
}

#[derive(Clone, Default)]
struct Counter<'a> {
    number: i32,
    numerals: Numerals,
    style: Option<&'a PageStyle>,
    marks: [Option<&'a [Inline]>; 2],
}

impl<'a> Counter<'a> {
    fn next_page(
        &mut self,
        Sheet { mut frame, changes, margin_notes, .. }: Sheet<'a>,
        page: &tree::Page,
    ) -> Numbered<'a> {
        self.number = self.number.saturating_add(1);
        let (mut own_style, mut first_right) = (None, None);
        let earlier_right = self.marks[1];
        for change in changes {
            match change {
                PageChange::Style { style, is_for_one_page: true } => own_style = Some(&**style),
                PageChange::Style { style, .. } => self.style = Some(style),
                PageChange::Marks([left, right]) => {
                    self.marks = [left.as_deref().or(self.marks[0]), right.as_deref().or(self.marks[1])];
                    first_right = first_right.or(right.as_deref());
                }
                PageChange::Numerals(numerals) => self.numerals = *numerals,
                PageChange::Number(number) => self.number = *number,
                PageChange::Enlarge(_) | PageChange::TopSkip(_) | PageChange::NoFloats { .. } => {}
            }
        }
        margins::place(margin_notes, page, self.number % 2 == 0, &mut frame);
        let label = match self.numerals {
            Numerals::LowerRoman if (1..5000).contains(&self.number) => roman(self.number),
            Numerals::UpperRoman if (1..5000).contains(&self.number) => roman(self.number).to_uppercase(),
            Numerals::LowerLetters if (1..=26).contains(&self.number) => {
                char::from(b'a' + self.number as u8 - 1).into()
            }
            Numerals::UpperLetters if (1..=26).contains(&self.number) => {
                char::from(b'A' + self.number as u8 - 1).into()
            }
            _ => self.number.to_string(),
        };
        let running = Running { label, marks: [self.marks[0], first_right.or(earlier_right)] };
        Numbered { frame, is_even: self.number % 2 == 0, style: own_style.or(self.style), running }
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn finish_pages(&mut self, sheets: Vec<Sheet<'a>>) -> Vec<Page> {
        let (mut counter, mut numbered) = (Counter::default(), Vec::new());
        for sheet in sheets {
            if sheet.must_be_odd && counter.number % 2 != 0 {
                numbered.push(counter.next_page(Sheet::default(), &self.document.page));
            }
            numbered.push(counter.next_page(sheet, &self.document.page));
        }
        self.anchor_labels = vec!["??".to_owned(); self.document.anchors.len()];
        for page in &numbered {
            for (_, item) in &page.frame.items {
                if let Item::Mark(Mark::Target(anchor)) = item {
                    self.anchor_labels[*anchor].clone_from(&page.running.label);
                }
            }
        }
        numbered.into_iter().map(|page| self.finish_page(page)).collect()
    }

    fn finish_page(&mut self, Numbered { mut frame, is_even, style, running }: Numbered<'a>) -> Page {
        self.fill_in_page_numbers(&mut frame);
        let (page, side) = (&self.document.page, usize::from(is_even));
        self.running = running;
        let lines = style
            .map(|style| [(&style.head[side], page.head_gap), (&style.foot[side], -page.text_height - page.foot_gap)]);
        for (content, y) in lines.into_iter().flatten() {
            let width = Pt(page.text_width);
            let nodes = self.inside(None, |typesetter| typesetter.nodes(content, width));
            let natural = natural_width(&nodes).max(width);
            // A head or foot that the margins leave no room for stays on the paper.
            let y = y.min(page.top - 2.0 * page.font_size).max(page.top - page.height + page.font_size);
            frame.overlay(Point::new(Pt::ZERO, Pt(y)), boxes::scaled(self.line_to(nodes, natural), width / natural));
        }
        frame.shift_items(Point::new(Pt(page.left[side]), Pt(-page.top)));
        Page { frame, paper: None, label: std::mem::take(&mut self.running.label) }
    }

    fn fill_in_page_numbers(&mut self, frame: &mut Frame) {
        if !frame.items.iter().any(|(_, item)| matches!(item, Item::Mark(Mark::PageNumber(_)))) {
            return;
        }
        for (at, item) in std::mem::take(&mut frame.items) {
            let Item::Mark(Mark::PageNumber(index)) = item else {
                frame.push(at, item);
                continue;
            };
            let super::PageReference { anchor, style, width } = self.references[index as usize];
            let number = self.shape_once(&self.anchor_labels[anchor.0].clone(), style);
            frame.overlay(Point::new(at.x + width - number.width, at.y), number);
        }
    }
}
