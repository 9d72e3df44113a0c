//! Modules: the packages, formats and classes of `grammar/`, which are loaded on request.

use std::ops::Range;

use super::{
    Engine, Fault, Place,
    builtin::{MODULES, PROVIDERS},
    codes,
    meaning::Meaning,
    names::Name,
    token::{Token, Value},
};

pub struct Module {
    pub folder: &'static str,
    pub name: &'static str,
    /// The tokens that load it, in the pool of built-in macros.
    pub program: Range<u32>,
}

/// The folder of the packages for mathematics.
const PACKAGES: &str = "packages";

/// Packages whose mathematics is always defined.
const BUILT_IN: [&str; 10] =
    ["amsmath", "amssymb", "amsfonts", "amsbsy", "amsopn", "amstext", "ams", "array", "color", "newcommand"];

/// The first module that defines a name, and what it means there.
pub fn provider(name: Name) -> Option<(&'static Module, Meaning)> {
    let (_, module, meaning) = PROVIDERS[PROVIDERS.binary_search_by_key(&name, |entry| entry.0).ok()?];
    Some((&MODULES[usize::from(module)], meaning))
}

impl Engine {
    /// The meaning that an undefined name borrows from a package.
    #[cold]
    pub(super) fn autoloaded(&self, value: Value) -> Meaning {
        let provided =
            value.name().and_then(provider).filter(|(module, _)| self.autoloads && module.folder == PACKAGES);
        provided.map_or(Meaning::Undefined, |(_, meaning)| meaning)
    }

    /// Loads a module unless it is loaded. `false` if there is none of that name.
    pub fn load_module(&mut self, folder: &str, name: &str, place: Place) -> bool {
        let Some(index) = MODULES.iter().position(|module| module.folder == folder && module.name == name) else {
            return false;
        };
        if !self.state.loaded_modules.contains(&index) {
            self.state.loaded_modules.push(index);
            self.state.module_places.push(self.places.origin(place));
            self.state.has_lasting_change = true;
            let program = self.state.macros.tokens(MODULES[index].program.clone());
            let program: Vec<_> = program.map(|value| value.at(place)).collect();
            self.insert(program);
        }
        true
    }

    pub fn has_module(folder: &str, name: &str) -> bool {
        MODULES.iter().any(|module| module.folder == folder && module.name == name)
    }

    /// Whether there is a package for formulas with this name.
    pub fn has_package(name: &str) -> bool {
        BUILT_IN.contains(&name) || Self::has_module(PACKAGES, name)
    }

    pub fn load_package(&mut self, name: &str, place: Place) -> bool {
        self.load_module(PACKAGES, name, place) || BUILT_IN.contains(&name)
    }

    pub(super) fn use_package(&mut self, command: Token) {
        self.optional(command);
        // Each is put in front of the input, so the last goes in first.
        for name in self.text_argument(command).rsplit(',').map(str::trim) {
            if !self.load_package(name, command.place) {
                let fault =
                    Fault::warning(codes::UNKNOWN_PACKAGE, command.place, format!("the package {name} is not known"));
                self.report(fault.with_hint("define the commands that you need from it in a preamble"));
            }
        }
    }
}
