//! mathpress compiles TeX to properly grouped MathML, and lays that MathML out as a print-quality PDF.
//!
//! A [`Compiler`] turns an [`Input`] into a [`Formula`]: a [MathML tree](mathml::Tree), which can be walked, edited and
//! written, and its [`Diagnostic`]s. Bad input is never a failure. Its place is marked, and the rest is converted.
//!
//! ```
//! use mathpress::{Compiler, Input};
//!
//! let formula = Compiler::default().compile(Input::tex(r"2x + \nosuch"));
//! assert!(formula.tree.to_string().contains("<mrow><mn>2</mn><mo>\u{2062}</mo><mi>x</mi></mrow><mo>+</mo><merror>"));
//! assert_eq!(formula.diagnostics[0].code, "undefined-command");
//! ```
//!
//! # Features
//!
//! | feature | what it adds |
//! | --- | --- |
//! | `print` (default) | `Printer` and whole documents: fonts, layout, PDF, SVG, PNG, HTML and EPUB |
//! | `cli` (default) | the `mathpress` command, and with it `print` |
//! | `mimalloc` (default) | a faster allocator for the command, which needs a C compiler |
//! | `pdf-figures` (default) | PDF figures as SVG in HTML, and with it `print` |
//! | `postscript` (default) | EPS figures, psfrag and PSTricks with no other program, and with it `print` |
//! | `speech` (default) | `Speaker`: formulas as words and in braille |

#![cfg_attr(not(feature = "print"), allow(dead_code, unused_imports, reason = "the first stages also serve documents"))]

// The command names the library as any other user does.
#[cfg(feature = "cli")]
extern crate self as mathpress;

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod content;
#[cfg(feature = "print")]
mod document;
#[cfg(feature = "print")]
mod font;
mod group;
#[cfg(feature = "print")]
mod layout;
pub mod mathml;
#[cfg(feature = "print")]
mod output;
mod parse;
mod source;
#[cfg(feature = "speech")]
mod speech;
#[cfg(feature = "stages")]
#[doc(hidden)]
pub mod stages;
mod tex;

pub use api::compiler::{Compiler, Dialect, Formula, Input, Language, Options};
#[cfg(feature = "print")]
pub use api::document::{Document, DocumentFormula, DocumentInput};
#[cfg(feature = "print")]
pub use api::printer::{Pdf, Picture, PrintOptions, Printer};
#[cfg(feature = "speech")]
pub use api::speaker::{BrailleCode, Speaker, SpeechOptions};
#[cfg(feature = "print")]
pub use api::values::{ParseError, Points, Rgb};
pub use content::Markup;
#[cfg(feature = "print")]
pub use document::tex_tree::TexTree;
#[cfg(feature = "print")]
pub use font::FontError;
#[cfg(feature = "print")]
pub use output::html::{MATH_STYLE, WebFile, epub::EpubOptions, page::WebOptions};
#[cfg(feature = "print")]
pub use output::pdf::document::PdfStandard;
pub use source::{Decoded, Diagnostic, MacroCall, Severity, SourceFile, decode, decode_stream};
