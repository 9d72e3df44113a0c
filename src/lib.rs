//! mathpress compiles TeX to properly grouped MathML, and lays that MathML out as a print-quality PDF.

pub mod mathml;
mod source;

pub use source::{Diagnostic, Severity};
