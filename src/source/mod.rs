//! Source text and what is said about it: places and diagnostics.

mod diagnostic;
mod encoding;
pub(crate) mod numerals;
mod spelling;

pub(crate) use diagnostic::Code;
pub use diagnostic::{Diagnostic, MacroCall, Severity, SourceFile};
pub use encoding::{Decoded, decode, decode_stream};
pub(crate) use spelling::nearest_name;
mod table;
pub(crate) use table::rows_with;
