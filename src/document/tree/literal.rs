//! The steps of a drawing. They stand among boxes and text, as `\pdfliteral` does in TeX's lists.

use std::sync::Arc;

use super::Origin;
use crate::mathml::color::Color;

/// Steps whose origin is the place where they stand. They take no room.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Literal {
    pub steps: Vec<Step>,
    /// `None` if it is not the author's, and so leaves the pen as it is.
    pub pen: Option<Pen>,
    pub origin: Origin,
}

impl Literal {
    /// Whether it does more than choose how later steps paint.
    pub fn draws(&self) -> bool {
        !self.steps.iter().all(|step| matches!(step, Step::Set(_)))
    }
}

/// The `\color` in force. Where it changes, so do the colours of strokes and fills.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pen {
    /// Tells two choices of the same colour apart.
    pub choice: u32,
    pub color: Color,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Save,
    Restore,
    Transform([f32; 6]),
    Move([f32; 2]),
    Line([f32; 2]),
    /// A control point that is not given lies at its end of the curve.
    Curve([Option<[f32; 2]>; 2], [f32; 2]),
    Close,
    /// The path that is painted next also clips.
    Clip(Winding),
    /// Ends the path.
    Paint {
        fill: Option<Winding>,
        strokes: bool,
    },
    Shade(Arc<Shading>),
    /// All up to the next `Restore` is painted as one, with the opacity of fills.
    Group,
    Set(Setting),
    /// The name of what cannot be drawn.
    Unknown(String),
    /// It stands alone in its literal, and gives other steps once all those of its drawing have their places.
    PostScript(Arc<Special>),
}

/// Code for dvips to pass on.
#[derive(Clone, Debug, PartialEq)]
pub struct Special {
    pub code: String,
    pub framing: Framing,
    pub pen: Pen,
    /// How many of [`PostScript::definitions`] came before it.
    pub definitions: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// `" code`, which changes nothing for later code.
    Apart,
    /// `ps: code`, whose current point is its place.
    InPlace,
    /// `ps:: code`.
    Bare,
}

/// What the specials of a document build on.
#[derive(Clone, Debug, Default)]
pub struct PostScript {
    /// The files and the code that are read before all else.
    pub headers: Vec<Arc<[u8]>>,
    /// Specials that stand between drawings, and may define what later ones use.
    pub definitions: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    StrokeColor(Color),
    FillColor(Color),
    /// With the colour for a tile that has none.
    FillPattern(Arc<Tile>, Color),
    StrokeOpacity(f32),
    FillOpacity(f32),
    Thickness(f32),
    /// 0 is butt, 1 round and 2 square.
    Cap(u8),
    /// 0 is mitred, 1 round and 2 bevelled.
    Join(u8),
    MiterLimit(f32),
    /// The lengths of dashes and gaps, and how far into them a line starts.
    Dashes(Vec<f32>, f32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winding {
    NonZero,
    EvenOdd,
}

/// A rectangle of blended colours, whose bottom left corner is the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Shading {
    pub size: [f32; 2],
    pub ends: [[f32; 2]; 2],
    /// Of the circles round the ends, if it is radial.
    pub radii: Option<[f32; 2]>,
    /// Two or more, each with its share of the way.
    pub stops: Vec<(f32, Color)>,
    /// Whether the colour at each end goes on beyond it.
    pub extends: [bool; 2],
}

/// What a pattern repeats.
#[derive(Clone, Debug, PartialEq)]
pub struct Tile {
    pub steps: Vec<Step>,
    /// Left, bottom, right and top.
    pub bounds: [f32; 4],
    pub period: [f32; 2],
    pub matrix: [f32; 6],
}
