//! Source text and what is said about it: places and diagnostics.

mod diagnostic;

pub(crate) use diagnostic::Code;
pub use diagnostic::{Diagnostic, MacroCall, Severity, SourceFile};
