//! Boxes, and how the size of one follows from that of its content.

use std::sync::OnceLock;

use super::{Block, Flexibility, Inline};
use crate::mathml::color::Color;

/// Which line of a stack lies on the baseline outside. `Center` puts its middle on the math axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Baseline {
    Top,
    #[default]
    Center,
    Bottom,
}

#[derive(Clone, Debug)]
pub enum Content {
    /// One line, which never breaks.
    Line(Vec<Inline>),
    Blocks(Vec<Block>),
}

impl Default for Content {
    fn default() -> Self {
        Self::Line(Vec::new())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub width: f64,
    pub height: f64,
    pub depth: f64,
}

/// A list as it is before its glue is set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Natural {
    /// The baseline of a vertical list is that of its last item.
    pub size: Size,
    /// Of a vertical list: the height of its first item, unless that is space.
    pub first_height: f64,
    pub flexibility: Flexibility,
}

/// The size that a list is spaced out to: the width of a line, or the height of blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Extent {
    #[default]
    Natural,
    To(f64),
    Spread(f64),
}

impl Extent {
    /// What glue must add to a list of this natural size.
    pub fn slack(self, natural: f64) -> f64 {
        match self {
            Self::Natural => 0.0,
            Self::To(size) => size - natural,
            Self::Spread(more) => more,
        }
    }
}

/// How much of a box there is to copy, and how many boxes deep it goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bulk {
    pub parts: usize,
    pub nesting: usize,
    /// The most bytes of text in one of its paragraphs.
    pub prose: usize,
    /// Whether it has PostScript that may work with that of the boxes beside it, as a node and a line to it do.
    pub has_loose_code: bool,
}

/// `\hbox`, `\vbox`, `\parbox`, `minipage` and all that is made of them.
#[derive(Clone, Debug, Default)]
pub struct Boxed {
    pub content: Content,
    pub extent: Extent,
    /// The width of the widest paragraph among its blocks.
    pub measure: Option<f64>,
    pub baseline: Baseline,
    /// The height of the math axis, for [`Baseline::Center`].
    pub axis: f32,
    /// `\boxmaxdepth`.
    pub max_depth: Option<f64>,
    /// The width, height and depth that an author has given it since. They do not change how its glue is set.
    pub assigned: [Option<f64>; 3],
    pub raise: f64,
    pub frame: Option<Frame>,
    pub is_invisible: bool,
    /// Whether the [`Inline::Literal`]s in it, at any depth, and what lies among them are one picture.
    pub is_drawing: bool,
    /// Whether that picture starts at the bottom left corner of the page, wherever the box stands.
    pub starts_at_corner: bool,
    /// Whether it is a page of its own size.
    pub is_sheet: bool,
    /// In a formula: it only keeps the room for this one of [`super::Document::insets`].
    pub inset: Option<usize>,
    /// In degrees, anticlockwise.
    pub rotation: f32,
    pub scale: Option<Scale>,
    pub bulk: Bulk,
    /// Of its content, once a macro has asked. Print does not rely on it, since its fonts may be others.
    pub natural: OnceLock<Box<Natural>>,
}

impl Boxed {
    pub fn line(&self) -> Option<&[Inline]> {
        if let Content::Line(line) = &self.content { Some(line) } else { None }
    }

    pub fn blocks(&self) -> Option<&[Block]> {
        if let Content::Blocks(blocks) = &self.content { Some(blocks) } else { None }
    }

    /// Whether it has a paragraph that is too long for a label.
    pub fn holds_prose(&self) -> bool {
        self.bulk.prose > 80
    }

    /// Whether it is framed, scaled or turned.
    pub fn is_altered(&self) -> bool {
        self.frame.is_some() || self.scale.is_some() || self.rotation != 0.0
    }

    /// Whether it shows its content as that is.
    pub fn is_plain(&self) -> bool {
        !self.is_altered() && !self.is_invisible && self.raise == 0.0
    }

    /// Whether it has the size of its content.
    pub fn is_natural(&self) -> bool {
        self.extent == Extent::Natural && self.assigned == [None; 3]
    }

    /// Its width, where that is known without measuring.
    pub fn set_width(&self) -> Option<f64> {
        self.assigned[0].or(match (&self.content, self.extent) {
            (Content::Line(_), Extent::To(width)) => Some(width),
            _ => self.measure,
        })
    }

    /// Its size before it is altered or raised, and what its glue has to take up (§657, §668, §1087).
    pub fn pack(&self, natural: Size, first_height: f64) -> (Size, f64) {
        let Size { mut width, mut height, mut depth } = natural;
        let slack;
        if self.line().is_some() {
            slack = self.extent.slack(width);
            width += slack;
        } else {
            let excess = self.max_depth.map_or(0.0, |most| (depth - most).max(0.0));
            slack = self.extent.slack(height + excess);
            let total = height + slack + depth;
            height = match self.baseline {
                Baseline::Top => first_height,
                Baseline::Center => total / 2.0 + f64::from(self.axis),
                Baseline::Bottom => height + slack + excess,
            };
            depth = total - height;
        }
        (Size { width, height, depth }, slack)
    }

    /// A size of its own, with what was assigned in place.
    pub fn with_assigned(&self, own: Size) -> Size {
        let [width, height, depth] = self.assigned;
        Size {
            width: width.unwrap_or(own.width),
            height: height.unwrap_or(own.height),
            depth: depth.unwrap_or(own.depth),
        }
    }
}

/// What stands in a formula and cannot be MathML, such as a drawing. An `mspace` keeps its room, and has
/// [`Inset::CLASS`] and its index as its class.
#[derive(Clone, Debug)]
pub struct Inset {
    pub content: Vec<Inline>,
    /// How many formulas there were before it. Those in it are among them, so none can hold itself.
    pub formulas_before: usize,
}

impl Inset {
    pub const CLASS: &str = "inset-";
}

impl super::Document {
    /// The content of an inset, if it may stand in this formula.
    pub fn inset(&self, index: usize, formula: super::FormulaId) -> Option<&[Inline]> {
        self.insets.get(index).filter(|inset| inset.formulas_before <= formula.0).map(|inset| &inset.content[..])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// Across and up. A negative factor mirrors.
    By([f32; 2]),
    /// A width and a height. One that is not given keeps its proportion to the other.
    To([Option<f32>; 2]),
    /// As `To`, with the depth counted as height.
    ToTotal([Option<f32>; 2]),
}

impl Scale {
    /// The factors, across and up, for a box of this size.
    pub fn factors(self, size: Size) -> [f32; 2] {
        let depth = if matches!(self, Self::ToTotal(_)) { size.depth } else { 0.0 };
        let (width, height) = (size.width as f32, (size.height + depth) as f32);
        let factors = match self {
            Self::By(factors) => factors,
            Self::To([across, up]) | Self::ToTotal([across, up]) => {
                let (across, up) = (across.map(|to| to / width), up.map(|to| to / height));
                [across.or(up), up.or(across)].map(|factor| factor.unwrap_or(1.0))
            }
        };
        factors.map(|factor| if factor.is_normal() { factor } else { 1.0 })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// 0 for a background alone.
    pub thickness: f32,
    pub padding: f32,
    pub background: Option<Color>,
}
