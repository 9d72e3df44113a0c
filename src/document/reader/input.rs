//! Reading other files: the author's own, and the formats, classes and packages of `grammar/`.

use std::sync::Arc;

use super::{Job, Reader};
use crate::{
    document::{files::Refusal, format},
    source::{Code, SourceFile},
    tex::{Engine, Fault, Meaning, Place, Scope, Token, Value, rows_with},
};

pub const MISSING_FILE: Code = Code("missing-file");
pub const UNKNOWN_CLASS: Code = Code("unknown-class");
const MAIL_HEADER: Code = Code("mail-header");

/// For each kind of file, the names that mean another module or need none.
const ALIASES: &str = include_str!("../../../grammar/aliases.tsv");

fn alias<'a>(folder: &str, name: &'a str) -> &'a str {
    let rows = rows_with(ALIASES, name).chain(rows_with(ALIASES, "*"));
    let mut rows = rows.filter_map(|row| row.strip_prefix(folder)?.strip_prefix('\t')?.split_once('\t'));
    let is_match = |known: &str| known.strip_suffix('*').map_or(known == name, |start| name.starts_with(start));
    rows.find(|(_, names)| names.split(' ').any(is_match)).map_or(name, |(module, _)| module)
}

impl Reader<'_> {
    /// Puts the format and the user's preambles in front of the document.
    pub(super) fn begin(&mut self, job: &Job) {
        let place = Place::default();
        self.engine.start(job.source);
        let header = format::mail_header(job.source);
        if header > 0 {
            self.engine.report(Fault::warning(MAIL_HEADER, place, "a mail header is skipped"));
            self.engine.skip_source(header);
        }
        for preamble in job.preambles.iter().rev() {
            self.engine.open_file(preamble.clone(), place);
        }
        let date = time::OffsetDateTime::from_unix_timestamp(job.date).unwrap_or(time::OffsetDateTime::UNIX_EPOCH);
        let minutes = 60 * i32::from(date.hour()) + i32::from(date.minute());
        for (register, value) in
            [("year", date.year()), ("month", date.month() as i32), ("day", date.day().into()), ("time", minutes)]
        {
            self.engine.state.set_parameter(register, value, Scope::Global);
        }
        let name = self.engine.state.names.intern("jobname");
        let body: Vec<_> = job.name.chars().map(Value::printed).collect();
        self.engine.define_macro(name, place, (&[], &body), false, Scope::Global);
        self.engine.load_module("formats", job.format.module(), place);
        self.engine.load_module("formats/parts", "base", place);
    }

    pub(super) fn load_text(&mut self, name: &str, endings: &[&str]) -> Option<Arc<SourceFile>> {
        let (file, diagnostic) = self.work().files.text(name, endings).ok()?;
        self.work().diagnostics.extend(diagnostic);
        Some(file)
    }

    pub(super) fn missing_file(&mut self, name: &str, token: Token, report: fn(Code, Place, String) -> Fault) {
        let fault = match self.work().files.find(name, &["", ".tex"]) {
            Err(Refusal::Outside) => {
                report(MISSING_FILE, token.place, format!("{name} lies outside the folders that may be read"))
                    .with_hint("name a folder that holds it with --root")
            }
            Ok(path) if let Err(error) = self.work().files.bytes(&path) => {
                report(MISSING_FILE, token.place, format!("cannot read {name}: {error}"))
            }
            _ => report(MISSING_FILE, token.place, format!("cannot find or read {name}")),
        };
        self.engine.report(fault);
    }

    pub(super) fn input(&mut self, token: Token) {
        let name = self.engine.file_name(token);
        let file_name = name.rsplit('/').next().unwrap_or_default().to_lowercase();
        let stem =
            [".tex", ".sty", ".def"].iter().find_map(|ending| file_name.strip_suffix(ending)).unwrap_or(&file_name);
        // The built-in form of a format wins. A file that is named like a package may well be the author's own.
        if let Some((folder, module)) = alias("inputs", stem).split_once('/')
            && self.load_built_in(folder, module, token.place)
        {
            return;
        }
        if let Some(file) = self.load_text(&name, &[".tex", ""]) {
            self.engine.open_file(file, token.place);
        } else if !self.load_built_in("styles", stem, token.place) {
            let is_latex = self
                .engine
                .state
                .names
                .find("documentclass")
                .is_some_and(|name| self.engine.state.meaning(name) != Meaning::Undefined);
            self.engine.state.set_parameter("doc@lenient", is_latex.into(), Scope::Global);
            self.missing_file(&name, token, Fault::error);
        }
    }

    /// A package may have a part for formulas, a part for documents, or both.
    fn load_built_in(&mut self, folder: &str, name: &str, place: Place) -> bool {
        let name = alias(folder, name);
        let has_own = name == "-" || self.engine.load_module(folder, name, place);
        (folder == "styles" && self.engine.load_package(name, place)) || has_own
    }

    /// `{folder/name}`.
    pub(super) fn load(&mut self, token: Token) {
        let path = self.engine.text_argument(token);
        let (folder, name) = path.rsplit_once('/').unwrap_or_default();
        if !self.load_built_in(folder, name, token.place) {
            self.missing_file(&path, token, Fault::error);
        }
    }

    /// `{name}{if built in}{if the author's}{if unknown}`. The module is loaded before the first of these is read.
    pub(super) fn require(&mut self, token: Token, folder: &str, ending: &str) {
        let name = self.engine.text_argument(token);
        let [built_in, own, unknown] = [(); 3].map(|()| self.engine.argument(token));
        let stem = name.rsplit('/').next().unwrap_or_default();
        let module = alias(folder, stem);
        if module == "-" || Engine::has_module(folder, module) || folder == "styles" && Engine::has_package(module) {
            self.engine.insert(built_in);
            self.load_built_in(folder, stem, token.place);
        } else if (self.work().reads_classes || folder != "classes") && self.work().files.find(&name, &[ending]).is_ok()
        {
            self.engine.insert(own);
        } else {
            self.engine.insert(unknown);
        }
    }

    /// `{name}{yes}{no}`.
    pub(super) fn if_file_exists(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let is_built_in = name.strip_suffix(".sty").is_some_and(|stem| {
            let module = alias("styles", stem);
            module == "-" || Engine::has_module("styles", module) || Engine::has_package(module)
        });
        let exists = is_built_in || self.work().files.find(&name, &[".tex", ""]).is_ok();
        self.engine.insert(if exists { yes } else { no });
    }

    /// `{name}`.
    pub(super) fn verbatim_input(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        match self.load_text(&name, &["", ".tex"]) {
            Some(file) => self.add_verbatim(&file.text, token),
            None => self.missing_file(&name, token, Fault::error),
        }
    }

    /// `\doc@end`: nothing after it is read.
    pub(super) fn end(&mut self, _: Token) {
        self.end_paragraph();
        self.engine.end_input();
    }
}
