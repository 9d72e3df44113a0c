//! Diagnostics on standard error, for people and for programs.

mod human;
mod place;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use clap::{Args, ValueEnum};
use human::human;
use mathpress::{Diagnostic, MacroCall, Severity, SourceFile};
use place::Places;
use serde_json::{Value, json};

use super::Failure;

/// How many diagnostics of one input are shown with their source. The rest take a line each.
const MAX_EXCERPTS: usize = 50;

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub struct Messages {
    /// How errors and warnings are shown on standard error
    #[arg(long, global = true, value_name = "STYLE", default_value = "human")]
    message_format: MessageFormat,
    /// End with status 1 if there is a warning
    #[arg(long, global = true)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MessageFormat {
    /// With the lines of source at fault
    Human,
    /// One line each: file:line:column: severity[code]: message
    Short,
    /// One JSON object a line
    Json,
}

/// What a run tells the world besides its output: its diagnostics, its status and the files that it depends on.
pub struct Reporter {
    format: MessageFormat,
    deny_warnings: bool,
    has_failed: bool,
    sources: Vec<PathBuf>,
    /// The diagnostics, if they go to a caller and not to standard error. Each that has a place names its file.
    collected: Option<Vec<Diagnostic>>,
}

impl Reporter {
    pub fn new(messages: &Messages) -> Self {
        Self {
            format: messages.message_format,
            deny_warnings: messages.deny_warnings,
            has_failed: false,
            sources: Vec::new(),
            collected: None,
        }
    }

    pub fn collecting(messages: &Messages) -> Self {
        Self { collected: Some(Vec::new()), ..Self::new(messages) }
    }

    pub fn is_collecting(&self) -> bool {
        self.collected.is_some()
    }

    pub fn into_collected(self) -> Vec<Diagnostic> {
        self.collected.unwrap_or_default()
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
        if let Some(collected) = self.collected.as_mut().filter(|_| !diagnostics.is_empty()) {
            let main = main.map(|main| Arc::new(SourceFile::new(&main.name, &main.text)));
            let placed = |own: &Diagnostic| Diagnostic { file: own.file.clone().or(main.clone()), ..own.clone() };
            return collected.extend(diagnostics.iter().map(placed));
        }
        let nowhere = SourceFile::new("mathpress", "");
        let mut places = Places::new(main.unwrap_or(&nowhere));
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
                MessageFormat::Json => {
                    let mut fields = json(diagnostic, &mut places);
                    ["file", "line", "column"]
                        .into_iter()
                        .filter(|_| is_placeless)
                        .for_each(|key| fields[key] = Value::Null);
                    fields.to_string()
                }
            };
            text.push('\n');
        }
        print(&text);
    }

    pub fn warn_of_idle(&mut self, option: &str, subject: &str) {
        let mut warning = Diagnostic::new_error("idle-option", format!("{option} has no effect on {subject}"));
        warning.severity = Severity::Warning;
        self.report_all(None, &[warning]);
    }

    /// Tells the `corpus` that started this process which files a document read.
    pub fn tell_files(&self, files: &[PathBuf]) {
        let names: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        print(&format!("{}\n", json!({"read": names})));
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
