//! mathpress compiles TeX to properly grouped MathML, and lays that MathML out as a print-quality PDF.

mod compiler;
mod content;
mod document;
pub mod mathml;
mod source;

pub use compiler::{Compiler, Formula, Input, Language, Options};
pub use content::Markup;
pub use source::{Decoded, Diagnostic, MacroCall, Severity, SourceFile, decode, decode_stream};
