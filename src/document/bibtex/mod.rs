//! BibTeX, for a document that comes without its `.bbl`: a style's program is run over the cited entries.
//!
//! The result is that of BibTeX 0.99d in TeX Live, byte for byte. Like it, we count and cut bytes. Unlike it, we do not
//! cut an initial or a label in the middle of a UTF-8 character, and we read all entries on the last line of a file.

mod bbl;
mod bib;
mod bst;
mod builtins;
mod citations;
mod faults;
mod machine;
mod names;
mod program;
mod standard;
#[cfg(test)]
mod tests;
mod text;

use std::sync::Arc;

use faults::Faults;
pub use standard::nearest_style;

use crate::source::{Diagnostic, LimitFactor, SourceFile};

/// What an `.aux` file tells BibTeX.
pub struct Request<'a> {
    pub databases: &'a [Arc<SourceFile>],
    /// In the order of citation. `*` stands for all entries.
    pub keys: &'a [&'a str],
    pub limit_factor: LimitFactor,
}

/// The `.bbl` that a `.bst` writes, or `None` if that passes a limit or never reads the databases.
pub fn run(style: &Arc<SourceFile>, request: &Request, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    run_within(request.limit_factor.times(machine::MAX_STEPS), style, request, diagnostics)
}

fn run_within(
    steps: usize,
    style: &Arc<SourceFile>,
    request: &Request,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<String> {
    let mut faults = Faults::new(diagnostics);
    let program = bst::parse(style, &mut faults)?;
    let database = bib::read(request, Some(&program.fields), &program.abbreviations, &mut faults);
    let bytes = machine::run(&program, &database, steps, request.limit_factor, &mut faults)?;
    Some(String::from_utf8(bytes).unwrap_or_else(|error| {
        let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
        let line = bytes[bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)..at].to_vec();
        let message = format!("the style cuts a letter in two, after `{}`", String::from_utf8_lossy(&line));
        let hint = r#"in the database, write the letter with an accent in braces, such as {\"o}"#;
        faults.add(style, Diagnostic::warning(faults::BAD_STYLE, message, 0..0).with_hint(hint));
        String::from_utf8_lossy(bytes).into_owned()
    }))
}

/// The `.bbl` in the built-in style that is nearest to the one of this name.
pub fn run_built_in(style: &str, request: &Request, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    let database = bib::read(request, None, &standard::months(style), &mut Faults::new(diagnostics));
    (!database.entries.is_empty()).then(|| standard::write(&database, style))
}
