//! Source text and what is said about it: places and diagnostics.

mod diagnostic;
mod encoding;
mod limit;
pub(crate) mod numerals;
mod spelling;
mod table;

pub(crate) use diagnostic::Code;
pub use diagnostic::{Diagnostic, MacroCall, Severity, SourceFile};
pub use encoding::{Decoded, decode, decode_stream};
pub(crate) use limit::LimitFactor;
pub(crate) use spelling::nearest_name;
pub(crate) use table::rows_with;
