//! Commutative diagrams.

use super::FormulaId;
use crate::mathml::color::Color;

/// A commutative diagram, centred on the math axis. [`Diagram::arrange`] turns it into strokes and placed formulas.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    /// Row by row. Rows may differ in length.
    pub objects: Vec<Vec<Option<FormulaId>>>,
    pub arrows: Vec<Arrow>,
    pub row_gap: f32,
    pub column_gap: f32,
    pub font_size: f32,
    /// Of its arrows.
    pub color: Option<Color>,
}

#[derive(Clone, Debug, Default)]
pub struct Arrow {
    /// Row and column, inside the grid.
    pub from: [usize; 2],
    pub to: [usize; 2],
    pub shaft: Shaft,
    pub tail: Tip,
    pub head: Tip,
    /// How far its middle bends, and how far all of it is moved, to the left of its direction.
    pub bend: f32,
    pub shift: f32,
    pub labels: Vec<(Side, FormulaId)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shaft {
    #[default]
    Solid,
    Double,
    Dashed,
    Dotted,
    None,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tip {
    #[default]
    None,
    /// Points along the arrow.
    Forward,
    Backward,
    TwoForward,
    Hook,
    Bar,
}

/// As seen along the arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
    Over,
}
