//! Modules: the packages, formats and classes of `grammar/`, which are loaded on request.

use std::ops::Range;

use super::rows_with;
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
const MATH_PACKAGES: &str = "math-packages";
/// The folder of the packages for documents.
const PACKAGES: &str = "packages";

const ALIASES: &str = include_str!("../../grammar/math-packages/aliases.tsv");
/// In that table, the packages whose mathematics is always defined.
const BUILT_IN: &str = "-";

fn own_name(name: &str) -> &str {
    let mut rows = rows_with(ALIASES, name).filter_map(|row| row.split_once('\t'));
    rows.find(|row| row.1.split(' ').any(|alias| alias == name)).map_or(name, |row| row.0)
}

/// The first module that defines a name, and what it means there.
pub fn provider(name: Name) -> Option<(&'static Module, Meaning)> {
    let (_, module, meaning) = PROVIDERS[PROVIDERS.binary_search_by_key(&name, |entry| entry.0).ok()?];
    Some((&MODULES[usize::from(module)], meaning))
}

impl Engine {
    /// The meaning that an undefined name borrows from a package.
    #[cold]
    pub(super) fn autoloaded(&self, value: Value) -> Meaning {
        if self.state.has_real_kernel
            && let Some(meaning) = value.name().and_then(|name| self.borrowed(name))
        {
            return meaning;
        }
        let provided =
            value.name().and_then(provider).filter(|(module, _)| self.autoloads && module.folder == MATH_PACKAGES);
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

    /// Lets the modules of this name be loaded once more.
    pub fn forget_modules(&mut self, name: &str) {
        self.state.loaded_modules.retain(|&index| MODULES[index].name != name || MODULES[index].folder == "adapters");
    }

    /// A document that uses a class or a package of which nothing is known may count on those that it would have loaded.
    /// If one of them defines `name`, this loads it, and has `again` read after it.
    pub(super) fn load_provider(&mut self, name: Name, again: Token) -> bool {
        let is_loaded =
            |module: &Module| self.state.loaded_modules.iter().any(|&index| std::ptr::eq(&MODULES[index], module));
        let module =
            provider(name).map(|found| found.0).filter(|module| module.folder == PACKAGES && !is_loaded(module));
        let Some(module) = module.filter(|_| self.state.parameter("doc@lenient") > 0 && !self.state.fills_gaps) else {
            return false;
        };
        self.insert([Self::built_in("@endfillgaps", again), again]);
        self.load_module(PACKAGES, module.name, again.place);
        self.insert([Self::built_in("@fillgaps", again)]);
        true
    }

    pub(super) fn is_in_document(&self) -> bool {
        self.state.meaning(const { Name::built_in("doc@end") }) != Meaning::Undefined
    }

    pub fn has_module(folder: &str, name: &str) -> bool {
        MODULES.iter().any(|module| module.folder == folder && module.name == name)
    }

    /// Whether there is a package for formulas with this name.
    pub fn has_package(name: &str) -> bool {
        own_name(name) == BUILT_IN || Self::has_module(MATH_PACKAGES, own_name(name))
    }

    pub fn load_package(&mut self, name: &str, place: Place) -> bool {
        own_name(name) == BUILT_IN || self.load_module(MATH_PACKAGES, own_name(name), place)
    }

    /// Gives a package its options, once the tokens that are put into the input after this have loaded it.
    fn pass_options(&mut self, name: &str, options: &[Token], command: Token) {
        if !options.is_empty() {
            let [open, close] = [Value::BEGIN_GROUP, Value::END_GROUP].map(|brace| brace.at(command.place));
            self.insert([close, open].into_iter().chain(options.iter().copied()).chain([close]));
            self.insert_text(own_name(name), command.place);
            self.insert([Self::built_in("@packageoptions", command), open]);
        }
    }

    pub(super) fn use_package(&mut self, command: Token) {
        let options = self.optional(command).unwrap_or_default();
        // Each is put in front of the input, so the last goes in first.
        for name in self.text_argument(command).rsplit(',').map(str::trim) {
            self.pass_options(name, &options, command);
            if !self.load_package(name, command.place) {
                let fault =
                    Fault::warning(codes::UNKNOWN_PACKAGE, command.place, format!("the package {name} is not known"));
                self.report(fault.with_hint("define the commands that you need from it in a preamble"));
            }
        }
    }

    /// Whether this is an `\empty` that was typed in a lone formula, where the web means ∅ by it and TeX nothing.
    #[cold]
    pub(super) fn is_empty_set(&self, call: Token) -> bool {
        self.autoloads
            && !self.is_in_document()
            && self.mode.is_math()
            && self.conditions.is_empty()
            && call
                .value
                .name()
                .is_some_and(|name| name == const { Name::built_in("empty") } && self.state.is_untouched(name))
            && self.places.calls(call.place).next().is_none()
            && self.places.excerpt(call.place) == "\\empty"
    }
}
