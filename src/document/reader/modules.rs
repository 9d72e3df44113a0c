//! Choosing between the built-in form of a class or a package and its real file.

use std::{path::Path, sync::Arc};

use super::Reader;
use crate::{
    source::SourceFile,
    tex::{Engine, Fault, Place, Token, rows_with},
};

/// For each kind of file, the names that mean another module or need none.
const ALIASES: &str = include_str!("../../../grammar/aliases.tsv");
/// The files that the built-in kernel need not hand over, and what a real kernel does with them.
const TREATMENTS: &str = include_str!("../../../grammar/treatments.tsv");

/// Whether macro files are read from the TeX tree. Figures and bibliographies always are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TreeUse {
    #[default]
    Off,
    /// The reading is abandoned as soon as it would gain by them.
    Offered,
    On,
}

/// See `grammar/treatments.tsv`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Treatment {
    Own,
    Both,
    Either,
    Real,
}

/// The second column of the row of a table that has `kind` in its first, and lists `name` in its third.
fn look_up(table: &'static str, kind: &str, name: &str) -> Option<&'static str> {
    let rows = rows_with(table, name).chain(rows_with(table, "*"));
    let mut rows = rows.filter_map(|row| row.strip_prefix(kind)?.strip_prefix('\t')?.split_once('\t'));
    let is_match = |known: &str| known.strip_suffix('*').map_or(known == name, |start| name.starts_with(start));
    rows.find(|(_, names)| names.split(' ').any(is_match)).map(|(value, _)| value)
}

pub fn alias<'a>(folder: &str, name: &'a str) -> &'a str {
    look_up(ALIASES, folder, name).unwrap_or(name)
}

fn treatment(folder: &str, name: &str) -> Treatment {
    match look_up(TREATMENTS, folder, name) {
        Some("own") => Treatment::Own,
        Some("both") => Treatment::Both,
        Some(_) => Treatment::Either,
        None => Treatment::Real,
    }
}

pub fn is_always_built_in(folder: &str, name: &str) -> bool {
    treatment(folder, name) == Treatment::Own
}

/// The family of the keys that are the options of a built-in class or package.
fn family<'a>(folder: &str, name: &'a str) -> &'a str {
    Some(alias(folder, name)).filter(|&module| module != "-").unwrap_or(name)
}

pub fn is_built_in(folder: &str, name: &str) -> bool {
    let module = alias(folder, name);
    module == "-" || Engine::has_module(folder, module) || folder == "packages" && Engine::has_package(module)
}

/// The folder of the modules that might stand for a file, and its name there.
fn folder_and_stem(file: &str) -> Option<(&'static str, &str)> {
    match file.rsplit('/').next()?.rsplit_once('.')? {
        (stem, "sty") => Some(("packages", stem)),
        (stem, "cls") => Some(("classes", stem)),
        _ => None,
    }
}

impl Reader<'_> {
    /// Gives this reading up for one with the tree, if there is a tree that it does not use. Says whether it did.
    pub(super) fn asks_for_tree(&mut self) -> bool {
        let is_offered = self.work().tree_use == TreeUse::Offered;
        if is_offered {
            self.abandon();
        }
        is_offered
    }

    fn abandon(&mut self) {
        self.work().is_abandoned = true;
        self.engine.halt(Place::default(), String::new());
    }

    /// `\doc@needkernel`: what follows is only done in part by the built-in kernel.
    pub(super) fn need_kernel(&mut self, _: Token) {
        self.asks_for_tree();
    }

    /// `\doc@noclass`: a class that has no real file is one for the built-in kernel.
    pub(super) fn no_class(&mut self, _: Token) {
        self.abandon();
    }

    /// A package may have a part for formulas, a part for documents, or both.
    pub(super) fn load_built_in(&mut self, folder: &str, name: &str, place: Place) -> bool {
        let name = alias(folder, name);
        let has_own = name == "-" || self.engine.load_module(folder, name, place);
        (folder == "packages" && self.engine.load_package(name, place)) || has_own
    }

    /// `{folder/name}`.
    pub(super) fn load(&mut self, token: Token) {
        let path = self.engine.text_argument(token);
        let (folder, name) = path.rsplit_once('/').unwrap_or_default();
        let is_real =
            self.engine.state.has_real_kernel && folder == "packages" && treatment(folder, name) != Treatment::Own;
        if is_real && self.work().files.find(name, &[".sty"]).is_ok() {
            self.call("RequirePackage", &[name], token);
        } else if !self.load_built_in(folder, name, token.place) {
            self.missing_file(&path, token, Fault::error);
        }
    }

    /// `{name}`: a package's modules, even if they have been read before. Its real file may have undone their work.
    pub(super) fn load_again(&mut self, token: Token) {
        let name = self.engine.text_argument(token);
        self.call("doc@takeoptions", &[family("packages", &name)], token);
        self.engine.forget_modules(alias("packages", &name));
        self.load_built_in("packages", &name, token.place);
    }

    /// `{name}{if built in}{if a file}{if unknown}`. The module is loaded before the first of these is read.
    pub(super) fn require(&mut self, token: Token, folder: &str, ending: &str) {
        let name = self.engine.text_argument(token);
        let [built_in, file, unknown] = [(); 3].map(|()| self.engine.argument(token));
        let stem = name.rsplit('/').next().unwrap_or_default();
        let is_built_in = is_built_in(folder, stem);
        let prefers_file =
            !is_built_in || self.work().tree_use == TreeUse::Offered && treatment(folder, stem) == Treatment::Real;
        let found = prefers_file.then(|| self.work().files.find(&name, &[ending]).ok()).flatten();
        if found.is_some() && !self.engine.state.has_real_kernel && self.asks_for_tree() {
            return;
        }
        if is_built_in {
            self.warn_of_idle_package(stem, token);
            self.engine.insert(built_in);
            self.call("doc@takeoptions", &[family(folder, stem)], token);
            self.load_built_in(folder, stem, token.place);
        } else if (self.work().reads_classes || folder != "classes") && found.is_some_and(|path| self.may_run(&path)) {
            self.engine.insert(file);
        } else {
            self.engine.insert(unknown);
        }
    }

    /// A drawing package that the preamble reads with `\input` is loaded as a package, so that it gets its adapter.
    /// Says whether this is one.
    pub(super) fn inputs_drawing_package(&mut self, stem: &str, token: Token) -> bool {
        if look_up(ALIASES, "real-inputs", stem).is_none() || self.work().files.find(stem, &[".sty"]).is_err() {
            return false;
        } else if !self.engine.state.has_real_kernel {
            return self.asks_for_tree();
        }
        let is_in_package = self.engine.macro_text("@currname").is_some_and(|name| !name.is_empty());
        if !is_in_package {
            self.call("RequirePackage", &[stem], token);
        }
        !is_in_package
    }

    /// Whether a file of macros may be read. One of the tree may make this reading ask for another.
    pub(super) fn may_run(&mut self, path: &Path) -> bool {
        !self.work().files.is_in_tree(path) || !self.asks_for_tree() && self.work().tree_use == TreeUse::On
    }

    /// What a real kernel reads in place of a file, if it does not just read the file.
    pub(super) fn stand_in(&mut self, file: &str) -> Option<Arc<SourceFile>> {
        self.engine.state.has_real_kernel.then_some(())?;
        let Some((folder, stem)) = folder_and_stem(file) else {
            return look_up(TREATMENTS, "files", file).map(|_| Arc::new(SourceFile::new(file, "")));
        };
        let (treatment, is_built_in) = (treatment(folder, stem), is_built_in(folder, stem));
        let real = (treatment != Treatment::Own).then(|| self.work().files.find(file, &[""]).ok()).flatten();
        let adapter = alias("adapters", stem);
        let has_adapter = Engine::has_module("adapters", adapter);
        let command = match real {
            Some(_) if treatment == Treatment::Both => "doc@bothforms",
            Some(_) if has_adapter => "doc@adapted",
            None if is_built_in && folder == "packages" => "doc@builtinform",
            None if treatment == Treatment::Own => "doc@builtinclass",
            None if is_built_in => "doc@noclass",
            _ => return None,
        };
        let adapter =
            if has_adapter { format!("\\csname doc@load\\endcsname{{adapters/{adapter}}}") } else { String::new() };
        Some(Arc::new(SourceFile::new(file, format!("\\csname {command}\\endcsname{{{file}}}{{{stem}}}{adapter}%"))))
    }
}
