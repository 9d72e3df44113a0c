//! Reading other files of macros and text.

use std::{path::PathBuf, sync::Arc};

use md5::{Digest, Md5};

use super::{Job, Reader, kernel::Kernel, modules};
use crate::{
    document::{files::Refusal, format},
    source::{Code, SourceFile},
    tex::{Engine, Fault, Meaning, Place, Scope, Source, Token, Value, hexadecimal},
};

pub const MISSING_FILE: Code = Code("missing-file");
pub const UNKNOWN_CLASS: Code = Code("unknown-class");
const MAIL_HEADER: Code = Code("mail-header");

/// What pdfTeX can say of a file.
#[derive(Clone, Copy)]
pub enum Fact {
    Size,
    Date,
    Dump,
    Checksum,
}

impl Reader<'_> {
    /// Puts the format and the user's preambles in front of the document.
    pub(super) fn begin(&mut self, job: &Job, kernel: Option<&Kernel>) {
        let place = Place::default();
        self.engine.start(job.source);
        kernel.into_iter().for_each(|kernel| kernel.restore(self.engine));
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
        if kernel.is_some() {
            return self.engine.insert([Engine::built_in("doc@startjob", Value::SPACE.at(place))]);
        }
        self.engine.load_module("formats", job.format.module(), place);
        self.engine.load_module("formats/parts", "base", place);
        self.engine.load_module("formats/parts", "primitives", place);
    }

    /// `\jobname`.
    pub(super) fn job_name(&mut self, token: Token) {
        let name = self.work().name.clone();
        self.engine.insert_text(&name, token.place);
    }

    pub(super) fn load_text(&mut self, name: &str, endings: &[&str]) -> Option<Arc<SourceFile>> {
        self.note_lookup(name, endings);
        let (file, diagnostic) = self.work().files.text(name, endings).ok()?;
        // The author cannot mend the encoding of a file in the tree.
        if diagnostic.is_some() && !self.work().files.is_in_tree(file.name.as_ref()) {
            self.work().diagnostics.extend(diagnostic);
        }
        Some(file)
    }

    /// A file that macro code asks for by name, as the TeX that it expects would find it.
    pub(super) fn find_for_macros(&mut self, name: &str, token: Token) -> Option<Arc<SourceFile>> {
        self.stand_in(name).or_else(|| self.real_file(name, token))
    }

    fn real_file(&mut self, name: &str, token: Token) -> Option<Arc<SourceFile>> {
        if let Some(command) = name.strip_prefix('|') {
            self.refuse_command(command, token);
            return None;
        }
        self.visible_path(name)?;
        self.load_text(name, &[".tex", ""])
    }

    pub(super) fn missing_file(&mut self, name: &str, token: Token, report: fn(Code, Place, String) -> Fault) {
        let fault = match self.work().files.find_own(name, &["", ".tex"]) {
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

    /// `{name}`.
    pub(super) fn report_missing(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        self.missing_file(&name, token, Fault::error);
    }

    /// `{message}`, about a class or a package that is not built in and has no file.
    pub(super) fn warn_unknown(&mut self, token: Token, code: Code) {
        let message = self.engine.text_argument(token);
        let hint = match self.work().files.has_tree() {
            true => "put its file beside the paper, or install it in the TeX tree",
            false => "install TeX Live or MiKTeX, or name the folder of one with --tex-tree, and it is read from there",
        };
        self.engine.report(Fault::warning(code, token.place, message).with_hint(hint));
    }

    fn open_input(&mut self, file: Arc<SourceFile>, place: Place) {
        let is_library = self.work().files.is_in_tree(file.name.as_ref());
        self.engine.open_source(file, if is_library { Source::Library } else { Source::Author }, place);
    }

    /// `\input`.
    pub(super) fn input(&mut self, token: Token) {
        let name = self.engine.file_name(token);
        if let Some(file) = self.stand_in(&name) {
            return self.engine.open_source(file, Source::Made(token.place), token.place);
        }
        let file_name = name.rsplit('/').next().unwrap_or_default().to_lowercase();
        let stem =
            [".tex", ".sty", ".def"].iter().find_map(|ending| file_name.strip_suffix(ending)).unwrap_or(&file_name);
        if self.inputs_drawing_package(stem, token) {
            return;
        }
        // The built-in form of a format wins. A file that is named like a package may well be the author's own.
        // A real package that is made of a file of its own name needs the real one.
        if let Some((folder, module)) = modules::alias("inputs", stem).split_once('/')
            && !(self.engine.state.has_real_kernel
                && self
                    .engine
                    .macro_text("@currname")
                    .is_some_and(|own| own == stem || modules::alias(folder, &own) == module))
            && self.load_built_in(folder, module, token.place)
        {
            return;
        }
        let is_own = self.work().files.find_own(&name, &[".tex", ""]).is_ok();
        if !is_own && !self.engine.state.has_real_kernel && self.load_built_in("packages", stem, token.place) {
            return;
        }
        if let Some(file) = self.real_file(&name, token) {
            self.open_input(file, token.place);
        } else if !name.starts_with('|') {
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

    /// `{name}`: reads the file itself, whatever might stand in for it.
    pub(super) fn input_real(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        match self.real_file(&name, token) {
            Some(file) => self.open_input(file, token.place),
            None => self.missing_file(&name, token, Fault::error),
        }
    }

    /// `{name}{yes}{no}`.
    pub(super) fn if_file_exists(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let is_built_in = [(".sty", "packages"), (".cls", "classes")]
            .iter()
            .any(|(ending, folder)| name.strip_suffix(ending).is_some_and(|stem| modules::is_built_in(folder, stem)));
        let exists = is_built_in || self.visible_path(&name).is_some();
        self.engine.insert(if exists { yes } else { no });
    }

    /// `{name}{yes}{no}`: whether a file is the paper's own.
    pub(super) fn if_own_file(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let is_own = self.work().files.find_own(&name, &[""]).is_ok();
        self.engine.insert(if is_own { yes } else { no });
    }

    /// Where a file is, if macro code may see it.
    fn visible_path(&mut self, name: &str) -> Option<PathBuf> {
        self.note_lookup(name, &[".tex", ""]);
        self.work().files.find(name, &[".tex", ""]).ok().filter(|path| !self.is_left_over(path) && self.may_run(path))
    }

    /// `\pdffilesize` and its kin. Of a file that is not there, they say nothing.
    pub(super) fn file_fact(&mut self, token: Token, fact: Fact) {
        let mut amount = |keyword| {
            let is_given = matches!(fact, Fact::Dump) && self.engine.keyword(keyword);
            if is_given { self.engine.integer_up_to(token, i32::MAX as u32) as usize } else { 0 }
        };
        let (offset, length) = (amount("offset"), amount("length"));
        let is_of_text = matches!(fact, Fact::Checksum) && !self.engine.keyword("file");
        let name = self.engine.printed_text(token);
        let bytes = if is_of_text { Some(name.into_bytes()) } else { self.file_bytes(&name.replace('"', "")) };
        let Some(bytes) = bytes else { return };
        self.engine.spend(bytes.len() / 64);
        let text = match fact {
            Fact::Size => bytes.len().to_string(),
            // The date of the run, so that a paper converts alike wherever it is copied to.
            Fact::Date => return self.engine.insert([Engine::built_in("doc@creationdate", token)]),
            Fact::Dump => hexadecimal(bytes.get(offset..).map_or(&[], |rest| &rest[..length.min(rest.len())])),
            Fact::Checksum => hexadecimal(&Md5::digest(bytes)),
        };
        self.engine.insert_text(&text, token.place);
    }

    fn file_bytes(&mut self, name: &str) -> Option<Vec<u8>> {
        if let Some(file) = self.stand_in(name) {
            return Some(file.text.clone().into_bytes());
        }
        let path = self.visible_path(name)?;
        self.work().files.bytes(&path).ok()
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
