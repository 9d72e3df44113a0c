//! The keys and options of built-in packages. Each is honoured, or is listed in `grammar/omissions.tsv`, or gets a warning.

use super::{Reader, modules};
use crate::{
    source::Code,
    tex::{Fault, Meaning, Token, Value, codes, rows_with, settings},
};

const OMISSIONS: &str = include_str!("../../../grammar/omissions.tsv");
const UNSUPPORTED_OPTION: Code = Code("unsupported-option");

/// To whom a list of keys is addressed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    One,
    /// The options of the class, of which each package takes those that it knows.
    All,
}

/// Whether a setting is rightly ignored, and the reason that the table gives.
fn omission(family: &str, key: &str, setting: &str) -> Option<(bool, &'static str)> {
    let is_match =
        |name: &str| name.strip_suffix('*').map_or(name == key || name == setting, |start| key.starts_with(start));
    rows_with(OMISSIONS, family).find_map(|row| {
        let mut fields = row.strip_prefix(family)?.strip_prefix('\t')?.split('\t');
        let (treatment, names, reason) = (fields.next()?, fields.next()?, fields.next()?);
        names.split(", ").any(is_match).then_some((treatment == "ignored", reason))
    })
}

pub fn braced(
    tokens: impl IntoIterator<Item = Token, IntoIter: DoubleEndedIterator>,
    at: Token,
) -> impl DoubleEndedIterator<Item = Token> {
    [Value::BEGIN_GROUP.at(at.place)].into_iter().chain(tokens).chain([Value::END_GROUP.at(at.place)])
}

impl Reader<'_> {
    fn defined(&self, spelling: &str) -> Option<Value> {
        let name = self.engine.state.names.find(spelling)?;
        (!matches!(self.engine.state.meaning(name), Meaning::Undefined | Meaning::Relax)).then(|| Value::control(name))
    }

    fn spelled(&self, tokens: &[Token]) -> String {
        self.engine.show(tokens.iter().map(|token| token.value))
    }

    /// `{family}{key=value, …}` calls the macros that `\DeclareKeys` and `\define@key` have made.
    pub(super) fn keys(&mut self, token: Token, audience: Audience) {
        let (family, list) = (self.engine.text_argument(token), self.engine.argument(token));
        let mut calls = Vec::new();
        for (key_tokens, value) in settings(&list) {
            let (key, text) = (self.spelled(&key_tokens), value.as_deref().map(|value| self.spelled(value)));
            let handler =
                |suffix: &str| self.defined(&format!("KV@{family}@{suffix}")).map(|name| name.at(token.place));
            let choice = text.as_ref().and_then(|text| handler(&format!("{key}/{text}")));
            let setting = text.map_or(key.clone(), |text| format!("{key}={text}"));
            if let Some(default) = value.is_none().then(|| handler(&format!("{key}@default"))).flatten() {
                calls.push(default);
            } else if let Some(handler) = choice.or_else(|| handler(&key)) {
                calls.push(handler);
                calls.extend(braced(value.unwrap_or_default(), token));
            } else if let Some((is_ignored, reason)) = omission(&family, &key, &setting) {
                if !is_ignored {
                    self.warn_of_option(&family, &setting, Some(reason), key_tokens[0]);
                }
            } else if audience == Audience::All || self.is_taken_elsewhere(&family, &key, &setting) {
            } else if let Some(handler) = handler("*") {
                calls.push(handler);
                calls.extend(braced(key_tokens, token).chain(braced(value.unwrap_or_default(), token)));
            } else {
                self.warn_of_option(&family, &setting, None, key_tokens[0]);
            }
        }
        self.engine.insert(calls);
    }

    /// Whether a package has asked for an option with `\doc@ifoption`, or takes it as one for formulas does.
    fn is_taken_elsewhere(&self, family: &str, key: &str, setting: &str) -> bool {
        [format!("doc@asked@{setting}"), format!("{family}@options"), format!("{family}@option@{key}")]
            .iter()
            .any(|spelling| self.defined(spelling).is_some())
    }

    /// Warns of a package that is accepted for the sake of the rest of the paper, and does nothing.
    pub(super) fn warn_of_idle_package(&mut self, name: &str, at: Token) {
        if let Some((_, reason)) = omission("-", name, name) {
            let fault = Fault::warning(codes::UNSUPPORTED, at.place, format!("the package {name} has no effect"));
            self.engine.report(fault.with_hint(reason));
        }
    }

    /// `{family}{setting}`, for what a package turns down by itself.
    pub(super) fn unsupported_option(&mut self, token: Token) {
        let (family, setting) = (self.engine.text_argument(token), self.engine.argument(token));
        self.warn_of_option(&family, &self.spelled(&setting), None, token);
    }

    /// Where there is a real package to be had, that gets the chance instead.
    fn warn_of_option(&mut self, family: &str, setting: &str, reason: Option<&str>, at: Token) {
        if !modules::is_always_built_in("packages", family) && self.asks_for_tree() {
            return;
        }
        let message = format!("the option {} of {family} is not followed", setting.trim_end());
        let hint = reason.unwrap_or("the built-in form of the package does not know it");
        self.engine.report(Fault::warning(UNSUPPORTED_OPTION, at.place, message).with_hint(hint));
    }
}
