//! Changing the body of a macro, as etoolbox does.

use super::Reader;
use crate::tex::{Fault, Meaning, Scope, Token, Value, codes};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patch {
    Prepend,
    Append,
    Replace,
}

impl Reader<'_> {
    /// `\macro{search}{new}{success}{failure}`, where only a replacement has the search.
    pub(super) fn patch(&mut self, token: Token, patch: Patch) {
        let target = self.engine.name_argument(token);
        let search = if patch == Patch::Replace { self.engine.argument(token) } else { Vec::new() };
        let [new, success, failure] = [(); 3].map(|()| self.engine.argument(token));
        let Some((name, target)) = target else { return };
        let meaning = self.engine.state.meaning(name);
        let (mut is_done, mut is_authors) = (false, false);
        if let Meaning::Macro(id) = meaning {
            let (macros, old) = (&self.engine.state.macros, self.engine.state.macros.get(id));
            let [pattern, mut body] =
                [old.pattern(), old.body()].map(|part| macros.tokens(part).collect::<Vec<Value>>());
            let count = pattern.iter().filter(|value| value.argument_index().is_some()).count();
            let [search, new] = [search, new].map(|tokens| self.engine.with_arguments(&tokens, count));
            let start = match patch {
                Patch::Prepend => Some(0),
                Patch::Append => Some(body.len()),
                Patch::Replace => (0..body.len()).find(|&at| body[at..].starts_with(&search)),
            };
            (is_done, is_authors) = (start.is_some(), !old.is_built_in());
            if let Some(start) = start {
                body.splice(start..start + search.len(), new);
                self.engine.define_macro(name, target.place, (&pattern, &body), old.traits, Scope::Local);
            }
        }
        if !is_done && !is_authors {
            let message =
                format!("{} is not patched, as it is not LaTeX's own here", self.engine.describe(target.value));
            let hint = "name a TeX Live with --tex-tree";
            self.engine.report(Fault::warning(codes::UNSUPPORTED, target.place, message).with_hint(hint));
        }
        self.engine.insert(if is_done { success } else { failure });
    }
}
