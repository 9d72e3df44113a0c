//! The options of siunitx. One that is set is kept as a macro, so that groups scope it.

use crate::tex::{Engine, Fault, codes, options::settings, readers::tokens::Output, state::Scope, token::Token};

const OPTIONS: &str = include_str!("../../../../grammar/siunitx/options.tsv");

/// The names of an option, its default, and the values that it may have, if they are few.
fn row(name: &str) -> Option<[&'static str; 3]> {
    let line = OPTIONS.lines().filter(|line| !line.starts_with('#')).find(|line| {
        line.contains(name) && line.split('\t').next().is_some_and(|names| names.split(' ').any(|known| known == name))
    })?;
    let mut fields = line.split('\t');
    Some([(); 3].map(|()| fields.next().unwrap_or_default()))
}

/// `\@quantityoptions{key=value,…}`.
pub fn set(engine: &mut Engine, command: Token) {
    let list = engine.argument(command);
    for (key, value) in settings(&list) {
        let (place, name) = (key[0].place, engine.text_of(key));
        let value = value.unwrap_or_else(|| Output::new(command).tex("true").take());
        let Some([names, default, choices]) = row(&name) else {
            let message = format!("the option {name} of siunitx is not supported, and has no effect");
            engine.report(Fault::warning(codes::BAD_ARGUMENT, place, message));
            continue;
        };
        if default.parse::<i32>().is_ok() && engine.text_of(value.clone()).parse::<i32>().is_err() {
            engine.error(codes::BAD_ARGUMENT, place, format!("{name} must be a whole number"));
            continue;
        }
        if !choices.is_empty() {
            let choice = engine.text_of(value.clone());
            if !choices.split(' ').any(|known| known == choice) {
                let fault = Fault::error(codes::BAD_ARGUMENT, place, format!("{name} cannot be {choice}"));
                engine.report(fault.with_hint(format!("it is one of {}", choices.replace(' ', ", "))));
                continue;
            }
        }
        let name = engine.state.names.intern(&format!("siunitx@{}", names.split(' ').next().unwrap_or(names)));
        let value: Vec<_> = value.iter().map(|token| token.value).collect();
        engine.define_macro(name, command.place, (&[], &value), crate::tex::Traits::empty(), Scope::Local);
    }
}

/// Looks options up, by the first name of their row.
pub struct Options<'a> {
    pub engine: &'a mut Engine,
    pub command: Token,
}

impl Options<'_> {
    pub fn given(&self, name: &str) -> Option<Vec<Token>> {
        self.engine.stored(&format!("siunitx@{name}"), self.command)
    }

    pub fn tokens(&self, name: &str) -> Vec<Token> {
        let default = || row(name).expect("the option is in grammar/siunitx/options.tsv")[1];
        self.given(name).unwrap_or_else(|| Output::new(self.command).tex(default()).take())
    }

    pub fn word(&self, name: &str) -> String {
        self.tokens(name).iter().filter_map(|token| token.value.char()).collect()
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.word(name) == "true"
    }

    /// A count of digits, kept small enough that so many can be written.
    pub fn count(&self, name: &str) -> i32 {
        self.word(name).trim().parse().unwrap_or(0).clamp(-super::number::MAX_SHIFT, super::number::MAX_SHIFT)
    }
}
