//! A diagnostic with its source, through miette.

use mathpress::Diagnostic;
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Severity};
use std::{
    env,
    io::{self, IsTerminal},
    ops::Range,
};

use super::{
    place::{Place, Places},
    printable, severity, short,
};

/// How much of a line is shown on each side of a fault, and of the fault itself, in bytes.
const MARGIN: usize = 60;
const MAX_MARKED: usize = 300;

pub fn human<'a>(diagnostic: &'a Diagnostic, places: &mut Places<'a>) -> String {
    let place = places.of(diagnostic);
    let calls = diagnostic.trace.iter().map(|call| match call.definition.is_empty() {
        true => format!("in {}", call.name),
        false => format!("in {}, defined at {}", call.name, places.of_definition(call)),
    });
    let help: Vec<String> = diagnostic.hint.iter().cloned().chain(calls).collect();
    let excerpt = Excerpt::new(place, diagnostic.span.end);
    let report = MietteDiagnostic {
        message: printable(&diagnostic.message),
        code: Some(format!("{}[{}]", severity(diagnostic), diagnostic.code)),
        severity: Some(if diagnostic.is_error() { Severity::Error } else { Severity::Warning }),
        help: (!help.is_empty()).then(|| printable(&help.join("\n"))),
        url: None,
        labels: (!place.file.text.is_empty())
            .then(|| vec![LabeledSpan::new_primary_with_span(None, excerpt.marked.clone())]),
    };
    let report = miette::Report::new(report).with_source_code(excerpt);
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(theme()).with_width(120).with_context_lines(0);
    match handler.render_report(&mut text, report.as_ref()) {
        Ok(()) => text,
        Err(_) => short(diagnostic, places),
    }
}

fn theme() -> GraphicalTheme {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let has_colour = !is_set("NO_COLOR") && (is_set("CLICOLOR_FORCE") || io::stderr().is_terminal());
    if has_colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() }
}

/// The source round a fault. Generated MathML is often one enormous line, which miette would print whole.
struct Excerpt {
    name: String,
    text: String,
    marked: Range<usize>,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn new(place: Place, end: usize) -> Self {
        let (text, start) = (&place.file.text, place.offset);
        let end = text.floor_char_boundary(end.clamp(start, start + MAX_MARKED));
        let before = &text[text.floor_char_boundary(start.saturating_sub(MARGIN))..start];
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = text[end..text.floor_char_boundary(end + MARGIN)].split('\n').next().unwrap_or_default();
        Self {
            name: printable(&place.file.name),
            text: printable(&[before, &text[start..end], after].concat()),
            marked: before.len()..before.len() + end - start,
            line: place.line - 1,
            column: place.column - 1,
        }
    }
}

impl miette::SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &miette::SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn miette::SpanContents<'a> + 'a>, miette::MietteError> {
        let (name, data, lines) = (self.name.clone(), self.text.as_bytes(), self.text.lines().count());
        let span = (0..data.len()).into();
        Ok(Box::new(miette::MietteSpanContents::new_named(name, data, span, self.line, self.column, lines)))
    }
}
