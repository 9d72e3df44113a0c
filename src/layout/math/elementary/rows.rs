//! Reading the children of a stack as rows of columns. Column 0 is the one that `stackalign` names.

use super::{DIGIT, Engine, Style};
use crate::{
    font::{Em, Pt},
    layout::Frame,
    mathml::{Attr, NodeId, Tag},
};

/// Positions and the lengths of lines are kept within this many columns.
const MAX_COLUMNS: i32 = 1000;
/// The size of a carry, against that of the digits.
const CARRY_SCALE: f32 = 0.6;

pub struct StackRow {
    pub first: i32,
    pub content: Content,
    pub style: Style,
}

pub enum Content {
    Digits(Vec<Frame>),
    Carries(Vec<Carry>),
    /// With a length of 0, a line spans all columns.
    Line {
        length: i32,
        thickness: Pt,
        overhangs: [Pt; 2],
    },
}

pub struct Carry {
    pub frame: Frame,
    /// Where it stands from its digit: -1, 0 or 1 along each axis.
    pub right: i8,
    pub up: i8,
    pub crossouts: String,
}

impl Carry {
    /// How much space it needs between columns.
    pub fn overhang(&self, style: &Style) -> Pt {
        if self.right == 0 { self.frame.width - style.em(DIGIT) + style.em(Em(0.1)) } else { self.frame.width }
    }
}

impl StackRow {
    pub fn length(&self) -> i32 {
        match &self.content {
            Content::Digits(digits) => digits.len() as i32,
            Content::Carries(carries) => carries.len() as i32,
            Content::Line { length, .. } => *length,
        }
    }
}

/// The cells of a row, and the index of its decimal point: one that is written, or the end of the first number.
#[derive(Default)]
struct Digits {
    cells: Vec<Frame>,
    written_point: Option<usize>,
    implied_point: Option<usize>,
}

impl Engine<'_> {
    fn count(&self, node: NodeId, name: Attr) -> i32 {
        self.own(node, name).and_then(|text| text.parse().ok()).unwrap_or(0).clamp(-MAX_COLUMNS, MAX_COLUMNS)
    }

    /// Adds the rows of one child of a stack, `position` columns to the left.
    pub(super) fn stack_rows(
        &mut self,
        node: NodeId,
        position: i32,
        align: &str,
        outer: &Style,
        out: &mut Vec<StackRow>,
    ) {
        let tag = self.tree.tag(node);
        let is_own = matches!(tag, Tag::Msgroup | Tag::Msrow | Tag::Mscarries | Tag::Msline) || self.holds_rows(node);
        let style = if is_own { self.enter(node, outer) } else { *outer };
        let position = (position + self.count(node, Attr::Position)).clamp(-MAX_COLUMNS, MAX_COLUMNS);
        let mut digits = Digits::default();
        let content = match tag {
            Tag::Msgroup | Tag::Mstyle if is_own => {
                let shift = self.count(node, Attr::Shift);
                for (index, child) in (0..).zip(self.tree.children(node)) {
                    self.stack_rows(child, position + shift * index.min(MAX_COLUMNS), align, &style, out);
                }
                return;
            }
            Tag::Msline => {
                let normal = style.em(self.constants.fraction_rule_thickness);
                let overhang = |name| self.length(node, name, Pt::ZERO, &style).unwrap_or_default();
                let overhangs = [Attr::Leftoverhang, Attr::Rightoverhang].map(overhang);
                let thickness = self.thickness(node, Attr::Mslinethickness, normal, &style);
                Content::Line { length: self.count(node, Attr::Length).max(0), thickness, overhangs }
            }
            Tag::Mscarries => Content::Carries(self.carries(node, &style)),
            Tag::Msrow => {
                self.tree.children(node).for_each(|child| self.digits(child, &style, &mut digits));
                Content::Digits(std::mem::take(&mut digits.cells))
            }
            _ => {
                self.digits(node, &style, &mut digits);
                Content::Digits(std::mem::take(&mut digits.cells))
            }
        };
        let mut row = StackRow { first: 0, content, style };
        let before = match align {
            "left" => 0,
            "center" => row.length() / 2,
            "right" => row.length(),
            _ => digits.written_point.or(digits.implied_point).map_or(row.length(), |point| point as i32),
        };
        row.first = -position - before;
        out.push(row);
    }

    /// Whether this is an `mstyle` round rows of a stack, rather than round the digits of one.
    fn holds_rows(&self, node: NodeId) -> bool {
        let is_row = |child| matches!(self.tree.tag(child), Tag::Msgroup | Tag::Msrow | Tag::Mscarries | Tag::Msline);
        self.tree.tag(node) == Tag::Mstyle && self.tree.children(node).any(is_row)
    }

    /// Each digit of a number takes a column, and so does any other element.
    fn digits(&mut self, node: NodeId, outer: &Style, out: &mut Digits) {
        match self.tree.tag(node) {
            Tag::Mn if self.tree.first_child(node).is_none() => {
                let style = self.enter(node, outer);
                let point = self.inherited(Attr::Decimalpoint, &style).unwrap_or(".");
                for digit in self.tree.text(node).split_inclusive(|_| true) {
                    out.written_point = out.written_point.or((digit == point).then_some(out.cells.len()));
                    let mut cell = self.characters(node, digit, &style).frame;
                    self.background(node).into_iter().for_each(|color| cell.fill_background(color));
                    out.cells.push(cell);
                }
                out.implied_point.get_or_insert(out.cells.len());
            }
            Tag::Mstyle => {
                let style = self.enter(node, outer);
                self.tree.children(node).for_each(|child| self.digits(child, &style, out));
            }
            _ => out.cells.push(self.boxed(node, outer).frame),
        }
    }

    fn carries(&mut self, node: NodeId, style: &Style) -> Vec<Carry> {
        let stated = self.own(node, Attr::Scriptsizemultiplier).and_then(|text| text.parse::<f32>().ok());
        let scale = stated.filter(|scale| (0.1..=10.0).contains(scale)).unwrap_or(CARRY_SCALE);
        let small = Style { size: (style.size * scale).min(Pt::MAX), ..self.script_style(style, 1) };
        let children = self.tree.children(node);
        let carry = |child| {
            let attribute = |name| self.own(child, name).or_else(|| self.attribute(node, name, style));
            let (location, crossouts) = (attribute(Attr::Location).unwrap_or("n"), attribute(Attr::Crossout));
            let along = |plus, minus| i8::from(location.contains(plus)) - i8::from(location.contains(minus));
            let (right, up) = (along('e', 'w'), along('n', 's'));
            let crossouts = crossouts.unwrap_or_default().to_owned();
            Carry { frame: self.boxed(child, &small).frame, right, up, crossouts }
        };
        children.map(carry).collect()
    }
}
