//! Diagnostics on standard error, for people (through miette) and for programs.

use std::{
    env,
    io::{self, IsTerminal, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use mathpress::{Diagnostic, MacroCall, SourceFile};
use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, Severity};
use serde_json::{Value, json};

use super::{
    Failure,
    arguments::{MessageFormat, Messages},
};

/// How many diagnostics of one input are shown with their source. The rest take a line each.
const MAX_EXCERPTS: usize = 50;
/// How much of a line is shown on each side of a fault, and of the fault itself, in bytes.
const MARGIN: usize = 60;
const MAX_MARKED: usize = 300;

/// What a run tells the world besides its output: its diagnostics, its status and the files that it depends on.
pub struct Reporter {
    format: MessageFormat,
    deny_warnings: bool,
    has_failed: bool,
    sources: Vec<PathBuf>,
}

impl Reporter {
    pub fn new(messages: &Messages) -> Self {
        Self {
            format: messages.message_format,
            deny_warnings: messages.deny_warnings,
            has_failed: false,
            sources: Vec::new(),
        }
    }

    /// Takes note of a file that the output is made from, for `--depfile`, `--watch` and `corpus`.
    pub fn depends_on(&mut self, path: &Path) {
        if !self.sources.iter().any(|source| source == path) {
            self.sources.push(path.to_owned());
        }
    }

    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    pub fn take_sources(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.sources)
    }

    /// Whether the status is to be 1.
    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Takes note of diagnostics that reach the user another way.
    pub fn count(&mut self, has_errors: bool, has_warnings: bool) {
        self.has_failed |= has_errors || has_warnings && self.deny_warnings;
    }

    /// Shows diagnostics. Those that name no file of their own lie in `main`.
    pub fn report_all(&mut self, main: Option<&SourceFile>, diagnostics: &[Diagnostic]) {
        let nowhere = SourceFile::new("mathpress", "");
        let mut places = Places { main: main.unwrap_or(&nowhere), last: None };
        let mut text = String::new();
        for (index, diagnostic) in diagnostics.iter().enumerate() {
            self.count(diagnostic.is_error(), !diagnostic.is_error());
            let is_placeless = main.is_none() && diagnostic.file.is_none();
            text += &match self.format {
                MessageFormat::Human | MessageFormat::Short if is_placeless => {
                    printable(&format!("mathpress: {}: {diagnostic}", severity(diagnostic)))
                }
                MessageFormat::Human if index < MAX_EXCERPTS => human(diagnostic, &mut places),
                MessageFormat::Human | MessageFormat::Short => short(diagnostic, &mut places),
                MessageFormat::Json => json(diagnostic, &mut places).to_string(),
            };
            text.push('\n');
        }
        print(&text);
    }

    /// Shows why the command stops.
    pub fn fatal(&self, failure: &Failure) {
        let (code, message) = failure.describe();
        print(&match self.format {
            MessageFormat::Json => format!("{}\n", json!({"severity": "error", "code": code, "message": message})),
            _ => format!("mathpress: error: {message}\n"),
        });
    }
}

fn print(text: &str) {
    // With standard error closed there is nobody to tell, and the status still says it.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A place in a file. Lines and columns count from 1, and columns in characters.
#[derive(Clone, Copy)]
struct Place<'a> {
    file: &'a SourceFile,
    offset: usize,
    line: usize,
    column: usize,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file.name, self.line, self.column)
    }
}

impl<'a> Place<'a> {
    fn start_of(file: &'a SourceFile) -> Self {
        Self { file, offset: 0, line: 1, column: 1 }
    }

    fn advance_to(self, offset: usize) -> Self {
        let offset = self.file.text.floor_char_boundary(offset).max(self.offset);
        let passed = &self.file.text[self.offset..offset];
        let (column, rest) = passed.rsplit_once('\n').map_or((self.column, passed), |(_, rest)| (1, rest));
        let line = self.line + passed.bytes().filter(|&byte| byte == b'\n').count();
        Self { offset, line, column: column + rest.chars().count(), ..self }
    }
}

/// Finds places, going on from the last one where it can, so that many diagnostics take one pass.
struct Places<'a> {
    main: &'a SourceFile,
    last: Option<Place<'a>>,
}

impl<'a> Places<'a> {
    fn of(&mut self, diagnostic: &'a Diagnostic) -> Place<'a> {
        let file = diagnostic.file.as_deref().unwrap_or(self.main);
        let from = self.last.filter(|last| std::ptr::eq(last.file, file) && last.offset <= diagnostic.span.start);
        *self.last.insert(from.unwrap_or(Place::start_of(file)).advance_to(diagnostic.span.start))
    }

    fn of_definition(&self, call: &'a MacroCall) -> Place<'a> {
        Place::start_of(call.file.as_deref().unwrap_or(self.main)).advance_to(call.definition.start)
    }
}

fn severity(diagnostic: &Diagnostic) -> &'static str {
    if diagnostic.is_error() { "error" } else { "warning" }
}

/// Input can hold a terminal's control characters. Each is replaced by as many bytes, so that spans stay true.
fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\n' | '\t' => character,
        _ if character.is_ascii_control() => '?',
        _ if character.is_control() => '¿',
        _ => character,
    };
    text.chars().map(replace).collect()
}

fn short<'a>(diagnostic: &'a Diagnostic, places: &mut Places<'a>) -> String {
    let Diagnostic { code, message, hint, .. } = diagnostic;
    let hint = hint.as_ref().map(|hint| format!(" ({hint})")).unwrap_or_default();
    printable(&format!("{}: {}[{code}]: {message}{hint}", places.of(diagnostic), severity(diagnostic)))
        .replace('\n', " ")
}

fn json<'a>(diagnostic: &'a Diagnostic, places: &mut Places<'a>) -> Value {
    let place = places.of(diagnostic);
    let call = |call: &'a MacroCall| {
        let place = places.of_definition(call);
        json!({"name": call.name, "file": place.file.name, "line": place.line, "column": place.column})
    };
    json!({
        "severity": severity(diagnostic), "code": diagnostic.code, "message": diagnostic.message,
        "hint": diagnostic.hint, "file": place.file.name, "line": place.line, "column": place.column,
        "start": diagnostic.span.start, "end": diagnostic.span.end,
        "trace": diagnostic.trace.iter().map(call).collect::<Vec<_>>(),
    })
}

fn human<'a>(diagnostic: &'a Diagnostic, places: &mut Places<'a>) -> String {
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
