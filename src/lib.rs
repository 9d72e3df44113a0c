//! mathpress compiles TeX to properly grouped MathML, and lays that MathML out as a print-quality PDF.

mod compiler;
mod content;
mod document;
mod font;
mod group;
mod layout;
pub mod mathml;
mod output;
mod paper;
mod parse;
mod printer;
mod source;
#[cfg(feature = "stages")]
#[doc(hidden)]
pub mod stages;
mod tex;

pub use compiler::{Compiler, Formula, Input, Language, Options};
pub use content::Markup;
pub use font::FontError;
pub use output::html::MATH_STYLE;
pub use paper::{Document, DocumentFormula, DocumentInput};
pub use printer::{Pdf, Picture, Points, PrintOptions, Printer, Rgb};
pub use source::{Decoded, Diagnostic, MacroCall, Severity, SourceFile, decode, decode_stream};
