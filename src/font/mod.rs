//! Fonts: the built-in ones and the user's, their metrics, their MATH tables, and shaping.
//!
//! This is the only module that names ttf-parser and rustybuzz. A [`Font`] is parsed on first use, lives as long as
//! the process, and may be shared by threads.

mod builtin;
mod face;
mod installed;
mod math;
mod opentype;
mod set;
mod shape;
mod tex;
mod units;
mod web;

pub(crate) use face::{Font, GlyphId, Segment};
pub use installed::FontError;
pub(crate) use math::{Axis, Corner, MathConstants, Stretched};
pub(crate) use set::{Family, Fonts, Shape, TextStyle};
pub(crate) use shape::{Glyph, Glyphs, ShapedRun};
pub(crate) use tex::TexFace;
pub(crate) use units::{Em, Pt};
pub use web::Forms;
