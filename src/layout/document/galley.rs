//! The vertical list: lines with the glue and penalties between them, before any page is cut from it.

use super::{inline::FORBIDDEN, line::GlueSetting};
use crate::{
    document::tree::{Glue, PageBreak, PageChange},
    font::Pt,
    layout::{Frame, Item, Mark, Point},
};

/// TeX's `\lineskip`, for lines that would otherwise touch.
const LINE_SKIP: Pt = Pt(1.0);

pub struct Float<'a> {
    pub frame: Frame,
    /// LaTeX's letters for where it may go.
    pub placement: &'a str,
    pub is_wide: bool,
}

pub enum Vertical<'a> {
    Line(Frame),
    Glue(Glue),
    Penalty(i32),
    Float(Float<'a>),
    Change(&'a PageChange),
    /// Any break but a penalty.
    Break(PageBreak),
    Columns(u8),
    /// From here on each column starts with this frame, which is the head of a long table.
    Repeat(Option<Frame>),
}

pub struct Galley<'a> {
    pub items: Vec<Vertical<'a>>,
    /// The margins of the block at hand, from the left edge of the column.
    pub left: Pt,
    pub right: Pt,
    /// Whether pages are cut from it. In any other, floats stay in place.
    pub is_main: bool,
    /// The depth of the last line, unless the next one keeps no distance from it.
    pub previous_depth: Option<Pt>,
    /// Where the text of the last line ends, for the choice of skips round a display.
    pub last_line_end: Pt,
    /// Whether the next line must be on the same page as the last, as after a heading.
    pub is_glued: bool,
    /// Items that wait for the next line: targets of links, and the labels of list items.
    pub waiting: Frame,
}

impl<'a> Galley<'a> {
    pub fn new(width: Pt) -> Self {
        Self {
            items: Vec::new(),
            left: Pt::ZERO,
            right: width,
            is_main: false,
            previous_depth: None,
            last_line_end: Pt::ZERO,
            is_glued: false,
            waiting: Frame::default(),
        }
    }

    pub fn width(&self) -> Pt {
        (self.right - self.left).max(Pt(10.0))
    }

    pub fn glue(&mut self, glue: Glue) {
        if glue != Glue::default() {
            self.forbid_if_glued();
            self.items.push(Vertical::Glue(glue));
        }
    }

    pub fn space(&mut self, size: Pt) {
        self.glue(Glue { size: size.0, ..Glue::default() });
    }

    pub fn penalty(&mut self, penalty: i32) {
        self.items.push(Vertical::Penalty(if self.is_glued && penalty > -FORBIDDEN { FORBIDDEN } else { penalty }));
    }

    fn forbid_if_glued(&mut self) {
        if self.is_glued {
            self.items.push(Vertical::Penalty(FORBIDDEN));
        }
    }

    /// Adds a line whose frame starts at the left edge of the column. Without a baseline skip it touches the last.
    pub fn line(&mut self, mut frame: Frame, baseline_skip: Option<Pt>) {
        if !self.waiting.items.is_empty() {
            let mut waiting = std::mem::take(&mut self.waiting);
            // A link to a block leads to its top.
            for (at, item) in &mut waiting.items {
                if matches!(item, Item::Mark(Mark::Target(_))) {
                    at.y = frame.height;
                }
            }
            let width = frame.width;
            waiting.place(Pt::ZERO, Pt::ZERO, frame);
            frame = Frame { width, ..waiting };
        }
        if let Some((skip, depth)) = baseline_skip.zip(self.previous_depth) {
            let gap = skip - depth - frame.height;
            self.forbid_if_glued();
            self.items.push(Vertical::Glue(Glue {
                size: if gap < Pt::ZERO { LINE_SKIP.0 } else { gap.0 },
                ..Glue::default()
            }));
        }
        (self.previous_depth, self.last_line_end, self.is_glued) = (Some(frame.depth), frame.width, false);
        self.items.push(Vertical::Line(frame));
    }

    pub fn finish(mut self) -> Vec<Vertical<'a>> {
        if !self.waiting.items.is_empty() {
            match self.items.iter_mut().rfind(|item| matches!(item, Vertical::Line(_))) {
                Some(Vertical::Line(last)) if self.waiting.total_height() == Pt::ZERO => {
                    last.overlay(Point::ORIGIN, self.waiting)
                }
                _ => self.line(Frame::default(), None),
            }
        }
        self.items
    }
}

impl Vertical<'_> {
    pub fn glue(&self) -> Option<Glue> {
        if let Self::Glue(glue) = self { Some(*glue) } else { None }
    }

    pub fn height(&self) -> Pt {
        match self {
            Self::Line(frame) => frame.total_height(),
            Self::Glue(glue) => Pt(glue.size),
            _ => Pt::ZERO,
        }
    }
}

/// Lines on top of each other.
pub struct Stack {
    /// Its baseline is its top edge.
    pub frame: Frame,
    /// The height of the first line and the depth of the last.
    pub first_height: Pt,
    pub last_depth: Pt,
}

pub fn stack<'a>(items: impl IntoIterator<Item = Vertical<'a>>, setting: GlueSetting) -> Stack {
    let (mut frame, mut first_height, mut last_depth) = (Frame::default(), None, Pt::ZERO);
    for item in items {
        match item {
            Vertical::Line(line) => {
                let baseline = frame.depth + line.height;
                first_height.get_or_insert(baseline);
                (last_depth, frame.depth, frame.width) =
                    (line.depth, baseline + line.depth, frame.width.max(line.width));
                frame.overlay(Point::new(Pt::ZERO, -baseline), line);
            }
            Vertical::Glue(glue) => {
                frame.depth += setting.size(glue);
                last_depth += setting.size(glue);
            }
            _ => {}
        }
    }
    Stack { frame, first_height: first_height.unwrap_or_default(), last_depth }
}
