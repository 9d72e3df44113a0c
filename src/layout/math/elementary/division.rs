//! Long division, in the style of each country.

use super::{Engine, Stack, StackedRow, Style};
use crate::{
    Diagnostic,
    font::{Em, Pt},
    layout::Path,
    layout::{
        Frame, Point, Rect,
        math::enclose::{UNKNOWN_NOTATION, division_bracket, stroke},
    },
    mathml::{Attr, NodeId, Tag},
};

/// The space between a line and the numbers beside it.
const GAP: Em = Em(0.25);

const STYLES: [&str; 10] = [
    "lefttop",
    "stackedrightright",
    "mediumstackedrightright",
    "shortstackedrightright",
    "righttop",
    "left/\\right",
    "left)(right",
    ":right=right",
    "stackedleftleft",
    "stackedleftlinetop",
];

impl Engine<'_> {
    pub(super) fn long_division(&mut self, node: NodeId, style: &Style) -> Stack {
        let mut name = self.attribute(node, Attr::Longdivstyle, style).unwrap_or(STYLES[0]);
        if !STYLES.contains(&name) {
            let message = format!("the style of long division `{name}` is unknown; `{}` is used", STYLES[0]);
            self.report(node, Diagnostic::warning(UNKNOWN_NOTATION, message, 0..0));
            name = STYLES[0];
        }
        let mut children = self.tree.children(node);
        let (divisor, result) = (children.next(), children.next());
        let divisor = self.side_stack(node, divisor, style);
        if name.ends_with("top") {
            let above = self.rows_of(result);
            let mut stack = self.stack(node, result.into_iter().chain(children), style);
            stack.under_result(name, above, divisor, style);
            stack
        } else {
            let result = self.side_stack(node, result, style);
            let mut stack = self.stack(node, children, style);
            match name.contains("stacked") {
                true => stack.beside_corner(name, divisor, result, style),
                false => self.in_one_line(&mut stack, name, [divisor, result], node, style),
            }
            stack
        }
    }

    /// How many rows of digits the result takes.
    fn rows_of(&self, result: Option<NodeId>) -> usize {
        let is_digits = |&row: &NodeId| !matches!(self.tree.tag(row), Tag::Msline | Tag::Mscarries);
        match result {
            Some(group) if self.tree.tag(group) == Tag::Msgroup => self.tree.children(group).filter(is_digits).count(),
            other => other.iter().filter(|row| is_digits(row)).count(),
        }
    }

    /// The divisor or the result, with the baseline of its first row.
    fn side_stack(&mut self, node: NodeId, part: Option<NodeId>, style: &Style) -> Frame {
        let Stack { mut frame, rows } = self.stack(node, part, style);
        frame.raise(rows.first().map_or(Pt::ZERO, |row| row.place.baseline()));
        frame
    }

    /// The divisor and the result stand in the line of the dividend, with signs between.
    fn in_one_line(
        &mut self,
        stack: &mut Stack,
        name: &str,
        [divisor, result]: [Frame; 2],
        node: NodeId,
        style: &Style,
    ) {
        let mut sign = |text| {
            let mut frame = self.characters(node, text, style).frame;
            frame.pad(style.em(GAP), style.em(GAP));
            frame
        };
        let (before, after) = match name {
            ":right=right" => (vec![], vec![sign(":"), divisor, sign("="), result]),
            "left)(right" => (vec![divisor, sign(")")], vec![sign("("), result]),
            _ => (vec![divisor, sign("/")], vec![sign("\\"), result]),
        };
        let [before, after] = [before, after].map(|parts| {
            let mut line = Frame::default();
            parts.into_iter().for_each(|part| line.append(part));
            line
        });
        let StackedRow { place, left, right } = stack.rows.first().copied().unwrap_or_default();
        stack.frame.place(left - before.width, -place.baseline(), before);
        stack.frame.place(right, -place.baseline(), after);
    }
}

impl Stack {
    fn draw(&mut self, points: &[(Pt, Pt)], style: &Style) {
        stroke(&mut self.frame, Path::lines(points.iter().map(|&(x, y)| Point::new(x, y))), style);
    }

    /// The result is the top of the stack, over a line, and the divisor stands beside the dividend.
    fn under_result(&mut self, name: &str, dividend: usize, divisor: Frame, style: &Style) {
        let StackedRow { place, left, .. } = self.rows.get(dividend).or(self.rows.last()).copied().unwrap_or_default();
        let (gap, width) = (style.em(GAP), self.frame.width);
        let (top, baseline) = (style.em(Em(0.06)) - place.above, -place.baseline());
        let bottom = baseline - place.depth;
        let x = match name {
            "lefttop" => {
                let left = left - gap * 1.6;
                stroke(&mut self.frame, division_bracket(Rect { left, bottom, right: width, top }, style), style);
                left - gap / 2.0 - divisor.width
            }
            "righttop" => {
                let edge = width + gap;
                self.draw(&[(Pt::ZERO, top), (edge, top), (edge, bottom), (edge + gap + divisor.width, bottom)], style);
                edge + gap
            }
            _ => {
                let edge = -gap;
                self.draw(&[(width, top), (edge, top), (edge, bottom), (edge - gap - divisor.width, bottom)], style);
                edge - gap - divisor.width
            }
        };
        self.frame.place(x, baseline, divisor);
    }

    /// The divisor stands over the result, beside the dividend, in the corner of two lines.
    fn beside_corner(&mut self, name: &str, divisor: Frame, result: Frame, style: &Style) {
        let gap = style.em(GAP);
        let baseline = self.rows.first().map_or(-divisor.height, |row| -row.place.baseline());
        let (shelf, width) = (baseline - divisor.depth, divisor.width.max(result.width));
        let lower = shelf - style.em(Em(0.1)) - result.height;
        let bottom = match name {
            "shortstackedrightright" => shelf,
            "mediumstackedrightright" => lower - result.depth,
            _ => (lower - result.depth).min(-self.frame.depth),
        };
        let is_left = name == "stackedleftleft";
        let (edge, reach) = if is_left { (-gap, -gap - width) } else { (self.frame.width + gap, gap + width) };
        self.draw(&[(edge, Pt::ZERO), (edge, bottom)], style);
        self.draw(&[(edge, shelf), (edge + reach, shelf)], style);
        for (part, y) in [(divisor, baseline), (result, lower)] {
            self.frame.place(if is_left { edge - gap - part.width } else { edge + gap }, y, part);
        }
    }
}
