//! The shapes of drawings, as every output draws them.

mod interpreter;
mod matrix;
mod pattern;
mod reach;
mod specials;

use std::sync::Arc;

pub use interpreter::interpret;
pub use matrix::Matrix;
pub use reach::{placed, right_edge};
pub use specials::resolve as resolve_specials;

use crate::{
    document::tree::{Shading, Winding},
    font::Segment,
    mathml::color::Color,
};

pub type Outline = Vec<Segment<[f32; 2]>>;

/// Each matrix leads from the coordinates beside it to those that start at the item's place.
#[derive(Clone, Debug, PartialEq)]
pub enum Graphic {
    Shape(Shape),
    Shade {
        shading: Arc<Shading>,
        matrix: Matrix,
        opacity: f32,
    },
    /// Holds up to the next [`super::Mark::Restore`].
    Clip(Outline, Winding),
    /// The opacity of text and figures, up to the next [`super::Mark::Restore`].
    Fade(f32),
    /// As `Fade`, for all kinds of item, which do not show through each other.
    Group(f32),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub outline: Outline,
    pub matrix: Matrix,
    pub fill: Option<(Ink, Winding)>,
    pub stroke: Option<Stroke>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ink {
    pub color: Color,
    pub opacity: f32,
}

/// See [`crate::document::tree::Setting`].
#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub ink: Ink,
    pub thickness: f32,
    pub cap: u8,
    pub join: u8,
    pub miter_limit: f32,
    pub dashes: Vec<f32>,
    pub phase: f32,
}
