//! Layout: trees become frames, which say where each glyph and rule lies.

pub(crate) mod document;
mod frame;
pub mod graphic;
mod mark;
pub(crate) mod math;
mod text;

pub(crate) use frame::{Frame, Item, Paint, Path, Point, Rect, Run};
pub(crate) use mark::Mark;
pub(crate) use text::{TextSetting, set_in_face, set_text};

use crate::mathml::color::Color;

const ERROR_COLOR: Color = Color([0xCC, 0, 0]);
