//! Errors for names without a meaning, with a hint at what the author may have wanted.

use super::{
    Engine, Fault, Place, codes,
    meaning::Meaning,
    names::Name,
    package::provider,
    token::{Token, Value},
};
use crate::source::nearest_within;

/// Packages that are not supported, each with the commands and environments by which it is known.
const UNSUPPORTED: &str = include_str!("../../grammar/unsupported.tsv");

impl Engine {
    #[cold]
    pub(super) fn undefined(&mut self, token: Token) {
        let Some(name) = token.value.name().filter(|&name| !self.load_provider(name, token)) else { return };
        let message = format!("undefined command {}", self.state.names.typed(name));
        self.report_with_hint(Fault::error(codes::UNDEFINED_COMMAND, token.place, message), |engine| {
            let near = || engine.nearest(name, |_| true).map(|near| format!("did you mean \\{near}?"));
            let hint = engine.package_hint(name).or_else(near);
            hint.unwrap_or_else(|| "define it with \\newcommand, here or in a preamble".to_owned())
        });
    }

    #[cold]
    pub(super) fn undefined_environment(&mut self, name: Name, place: Place) {
        if self.load_provider(name, Value::control(name).at(place)) {
            return;
        }
        let message = format!("undefined environment {}", self.state.names.spelling(name));
        self.report_with_hint(Fault::error(codes::UNDEFINED_ENVIRONMENT, place, message), |engine| {
            let has_end = |near: &str| {
                ["", "@env"].iter().any(|end| engine.state.names.find(&format!("end{near}{end}")).is_some())
            };
            let near = || engine.nearest(name, has_end).map(|near| format!("did you mean {near}?"));
            let hint = engine.package_hint(name).or_else(near);
            hint.unwrap_or_else(|| "define it with \\newenvironment, here or in a preamble".to_owned())
        });
    }

    fn package_hint(&self, name: Name) -> Option<String> {
        // A lone formula has all the packages that it can use, so any other module is for documents.
        let defined = provider(name).map(|(module, _)| match module.folder {
            "formats/parts" => "it belongs in a LaTeX document".to_owned(),
            _ => format!("it is defined by {}", module.name),
        });
        if defined.is_some() && (!self.autoloads || self.is_in_document()) {
            return defined;
        }
        let spelling = self.state.names.spelling(name);
        let mut rows = UNSUPPORTED.lines().filter_map(|row| row.split_once('\t'));
        let row = rows.find(|(_, names)| names.split(' ').any(|known| known == spelling));
        row.map(|(package, _)| format!("it comes from the package {package}, which is not supported in formulas"))
            .or(defined)
    }

    /// The defined name that differs least, if it differs by no more than a slip of the hand.
    fn nearest(&self, name: Name, is_candidate: impl Fn(&str) -> bool) -> Option<&str> {
        let wanted = self.state.names.spelling(name);
        let allowed = match wanted.len() {
            ..3 | 40.. => return None,
            3..7 => 1,
            _ => 2,
        };
        let is_defined = |other: Name| {
            // Among the thousands of names in packages, some are close to any short one.
            self.state.meaning(other) != Meaning::Undefined
                || wanted.len() > 3 && self.active_meaning(Value::control(other)) != Meaning::Undefined
        };
        let names = &self.state.names;
        let is_usable =
            |other: &str| !other.contains('@') && names.find(other).is_some_and(is_defined) && is_candidate(other);
        nearest_within(allowed, wanted, (0..names.len() as u32).map(|other| names.spelling(Name(other))), is_usable)
    }
}
