//! Errors and warnings, as plain data.

use std::{fmt, ops::Range, sync::Arc};

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input is wrong. The output marks the place, and the rest is converted.
    Error,
    /// The input is understood, but the output may not be what its author meant.
    Warning,
}

/// A file other than the main input: a preamble, or one that a document reads.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    /// The name to show to the user.
    pub name: String,
    /// The decoded text, which spans refer to.
    pub text: String,
}

impl SourceFile {
    /// A file with this name and text.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }
}

/// A macro whose expansion led to a [`Diagnostic`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MacroCall {
    /// The macro's name, with its backslash.
    pub name: String,
    /// The file that defines it, if that is not the main input.
    pub file: Option<Arc<SourceFile>>,
    /// Where it is defined, in bytes.
    pub definition: Range<usize>,
}

/// An error or a warning, with its place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether this is an error or a warning.
    pub severity: Severity,
    /// The kind of fault, as a stable name such as `undefined-command`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// How to mend it, where that is known.
    pub hint: Option<String>,
    /// The file that `span` lies in, if that is not the main input.
    pub file: Option<Arc<SourceFile>>,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// The macro calls that led here, outermost first.
    pub trace: Vec<MacroCall>,
}

/// The stable name of a kind of fault. Each stage declares its own as constants; docs/diagnostics.md lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code(pub &'static str);

impl Code {
    /// A stated limit was passed.
    pub const LIMIT: Self = Self("limit");
}

impl Diagnostic {
    /// An error of the caller's own, with an empty span, to report along with those of the compiler.
    pub fn new_error(code: &'static str, message: impl Into<String>) -> Self {
        Self::error(Code(code), message, 0..0)
    }

    pub(crate) fn error(code: Code, message: impl Into<String>, span: Range<usize>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, code: code.0, message, hint: None, file: None, span, trace: Vec::new() }
    }

    pub(crate) fn warning(code: Code, message: impl Into<String>, span: Range<usize>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, message, span) }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Diagnostic {}
