//! Source text and what is said about it: decoding, diagnostics and limits.

mod diagnostic;
mod encoding;
mod limit;

mod spelling;

pub(crate) use diagnostic::Code;
pub use diagnostic::{Diagnostic, MacroCall, Severity, SourceFile};
pub use encoding::{Decoded, decode, decode_stream};
pub(crate) use limit::LimitFactor;
pub(crate) use spelling::{nearest_name, nearest_within};
