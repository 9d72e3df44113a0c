//! Elementary mathematics (MathML 3, section 3.6): numbers in columns, with their lines and carries.

mod division;
mod rows;

use rows::{Carry, Content, StackRow};

use super::{
    enclose::strike,
    engine::Engine,
    style::{Style, alignment_share},
    table::RowPlace,
};
use crate::{
    font::{Em, Pt},
    layout::{Frame, Point},
    mathml::{Attr, NodeId, Tag},
};

/// The least height and depth of a row of digits.
const STRUT: [Em; 2] = [Em(0.84), Em(0.3)];
/// The width of a column that holds nothing.
const DIGIT: Em = Em(0.5);
/// The space round a carry.
const CARRY_GAP: Em = Em(0.06);

/// A stack as drawn, hanging from the baseline, and where its rows of digits lie.
struct Stack {
    frame: Frame,
    rows: Vec<StackedRow>,
}

#[derive(Clone, Copy, Default)]
struct StackedRow {
    place: RowPlace,
    left: Pt,
    right: Pt,
}

/// The left edges and the widths of the columns, from the column `first`.
struct Columns {
    first: i32,
    lefts: Vec<Pt>,
    widths: Vec<Pt>,
}

impl Columns {
    fn left(&self, column: i32) -> Pt {
        self.lefts[(column - self.first) as usize]
    }

    fn right(&self, column: i32) -> Pt {
        self.left(column) + self.widths[(column - self.first) as usize]
    }

    fn width(&self) -> Pt {
        self.lefts.last().zip(self.widths.last()).map_or(Pt::ZERO, |(left, width)| *left + *width)
    }
}

impl Engine<'_> {
    /// `mstack` and `mlongdiv`, whose columns run from left to right in any direction of writing.
    pub fn elementary(&mut self, node: NodeId, outer: &Style) -> Frame {
        let style = Style { is_rtl: false, room: None, ..*outer };
        let Stack { mut frame, rows } = match self.tree.tag(node) {
            Tag::Mlongdiv => self.long_division(node, &style),
            _ => self.stack(node, self.tree.children(node), &style),
        };
        let extent = frame.extent();
        frame.pad(-extent.left, extent.right - frame.width);
        let places: Vec<_> = rows.iter().map(|row| row.place).collect();
        // A lone number, such as a repeating decimal, stands on the line.
        let usual = if places.len() == 1 { "baseline 1" } else { "axis" };
        let align = self.own(node, Attr::Align).unwrap_or(usual);
        frame.raise(self.top_by_alignment(align, frame.depth, &places, &style));
        if outer.is_rtl {
            frame.mirror();
        }
        frame
    }

    /// Stacks `children` by the attributes of `node`.
    fn stack(&mut self, node: NodeId, children: impl IntoIterator<Item = NodeId>, style: &Style) -> Stack {
        let align = self.attribute(node, Attr::Stackalign, style).unwrap_or_default();
        let mut rows = Vec::new();
        for child in children {
            self.stack_rows(child, 0, align, style, &mut rows);
        }
        let columns = self.columns(node, &rows, style);
        let share = self.attribute(node, Attr::Charalign, style).and_then(alignment_share).unwrap_or(1.0);
        let mut stack = Stack { frame: Frame::empty(columns.width(), Pt::ZERO, Pt::ZERO), rows: Vec::new() };
        let mut carries = Vec::new();
        for StackRow { first, content, style } in rows {
            match content {
                Content::Carries(row) => carries.push((first, row)),
                Content::Line { length, thickness, overhangs: [before, after] } => {
                    let (left, right) = match length {
                        0 => (Pt::ZERO, columns.width()),
                        _ => (columns.left(first), columns.right(first + length - 1)),
                    };
                    stack.frame.depth += thickness;
                    let corner = Point::new(left - before, -stack.frame.depth);
                    stack.frame.rule(corner, right - left + before + after, thickness, style.color);
                    stack.frame.depth += style.em(CARRY_GAP);
                }
                Content::Digits(digits) => {
                    stack.add(digits, first, std::mem::take(&mut carries), &columns, share, &style);
                }
            }
        }
        if !carries.is_empty() {
            stack.add(Vec::new(), columns.first, carries, &columns, share, style);
        }
        stack
    }

    fn columns(&self, node: NodeId, rows: &[StackRow], style: &Style) -> Columns {
        let used = || rows.iter().filter(|row| row.length() > 0);
        let first = used().map(|row| row.first).min().unwrap_or(0);
        let end = used().map(|row| row.first + row.length()).max().unwrap_or(0);
        let mut widths = vec![Pt::ZERO; (end - first) as usize];
        let mut beside = Pt::ZERO;
        let starts = used().filter(|row| row.first == first && matches!(row.content, Content::Digits(_))).count();
        let is_shared = |column| column > first || starts > 1;
        for row in used() {
            match &row.content {
                Content::Digits(digits) => {
                    let columns = widths[(row.first - first) as usize..].iter_mut();
                    for (index, (width, digit)) in columns.zip(digits).enumerate() {
                        // A sign before a row may stick out to the left, rather than part the digits under it.
                        let is_sign = index == 0 && digits.len() > 1 && is_shared(row.first);
                        *width = width.max(if is_sign { digit.width.min(style.em(DIGIT)) } else { digit.width });
                    }
                }
                Content::Carries(carries) => {
                    beside = carries.iter().map(|carry| carry.overhang(style)).fold(beside, Pt::max)
                }
                Content::Line { .. } => {}
            }
        }
        widths.iter_mut().filter(|width| **width == Pt::ZERO).for_each(|width| *width = style.em(DIGIT));
        let spacing = match self.attribute(node, Attr::Charspacing, style).unwrap_or("medium") {
            "tight" => beside / 2.0,
            "loose" => beside + style.em(Em(0.3)),
            text => self.resolve(text, style.em(Em(0.1)), style).unwrap_or(beside.max(style.em(Em(0.1)))),
        };
        let lefts = widths.iter().scan(Pt::ZERO, |x, width| Some(std::mem::replace(x, *x + *width + spacing)));
        Columns { first, lefts: lefts.collect(), widths }
    }
}

impl Stack {
    /// Adds a row of digits, with the rows of carries that came before it.
    fn add(
        &mut self,
        mut digits: Vec<Frame>,
        first: i32,
        carries: Vec<(i32, Vec<Carry>)>,
        columns: &Columns,
        share: f32,
        style: &Style,
    ) {
        let gap = style.em(CARRY_GAP);
        let height = digits.iter().map(|digit| digit.height).fold(style.em(Em(0.68)), Pt::max);
        let depth = digits.iter().map(|digit| digit.depth).fold(Pt::ZERO, Pt::max);
        let mut line = Frame::empty(Pt::ZERO, style.em(STRUT[0]), style.em(STRUT[1]));
        let (mut above, mut below) = (height + gap * 2.0, depth + gap * 2.0);
        // The last row of carries is the nearest to the digits.
        for (carried_from, row) in carries.into_iter().rev() {
            let tallest = row.iter().map(|carry| carry.frame.total_height()).fold(Pt::ZERO, Pt::max);
            let (has_north, has_south) = (row.iter().any(|carry| carry.up > 0), row.iter().any(|carry| carry.up < 0));
            for (column, Carry { frame, right, up, crossouts }) in (carried_from..).zip(row) {
                if let Some(digit) = usize::try_from(column - first).ok().and_then(|index| digits.get_mut(index)) {
                    crossouts.split_ascii_whitespace().for_each(|name| _ = strike(digit, name, style));
                }
                let (left, end) = (columns.left(column), columns.right(column));
                let x = [left - frame.width, (left + end - frame.width) / 2.0, end][(right + 1) as usize];
                let y = match (up, right) {
                    (1, 0) => above + frame.depth,
                    (1, _) => above - frame.height * 0.8,
                    (-1, 0) => -below - frame.height,
                    (-1, _) => frame.height * -0.2 - below,
                    _ => (height - frame.height + frame.depth) / 2.0,
                };
                line.place(x, y, Frame { height: frame.height + gap * 2.0, ..frame });
            }
            above += if has_north { tallest + gap * 2.0 } else { Pt::ZERO };
            below += if has_south { tallest + gap * 2.0 } else { Pt::ZERO };
        }
        let last = first + digits.len() as i32 - 1;
        let [left, right] = if digits.is_empty() { [Pt::ZERO; 2] } else { [columns.left(first), columns.right(last)] };
        for (column, digit) in (first..).zip(digits) {
            let (left, right) = (columns.left(column), columns.right(column));
            line.place(left + (right - left - digit.width) * share, Pt::ZERO, digit);
        }
        let place = RowPlace { above: self.frame.depth, height: line.height, depth: line.depth };
        self.rows.push(StackedRow { place, left, right });
        self.frame.place(Pt::ZERO, -place.baseline(), line);
    }
}
