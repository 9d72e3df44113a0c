//! Outputs: a frame is drawn as PDF, SVG or PNG, and MathML is wrapped in a page for a browser.

mod escape;
pub(crate) mod html;
pub(crate) mod pdf;
pub(crate) mod png;
mod shapes;
pub(crate) mod svg;
