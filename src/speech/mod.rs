//! Formulas as words and in braille. This is the only user of MathCAT.

mod prepare;

use std::{
    cell::{Cell, RefCell},
    panic,
    sync::Once,
};

use libmathcat::interface as mathcat;

use crate::{
    mathml::Tree,
    source::{Code, Diagnostic, LimitFactor},
};

const NOT_SPOKEN: Code = Code("not-spoken");

/// MathCAT's time grows faster than a formula's length, and its rules recurse with large frames.
const MAX_NODES: usize = 10_000;
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Speech,
    Braille,
}

/// By MathCAT's names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preferences {
    pub language: String,
    pub braille_code: &'static str,
}

thread_local! {
    /// MathCAT keeps its rules and preferences for each thread.
    static IN_FORCE: RefCell<Option<Preferences>> = const { RefCell::new(None) };
    static IS_AT_WORK: Cell<bool> = const { Cell::new(false) };
}

/// The languages that there are rules for.
pub fn languages() -> Vec<String> {
    let list = || mathcat::set_rules_dir(RULES).and_then(|()| mathcat::get_supported_languages());
    at_work(list).unwrap_or_default()
}

/// The folder in the archive that MathCAT embeds.
const RULES: &str = "Rules";

pub fn render(
    tree: &Tree,
    medium: Medium,
    preferences: &Preferences,
    factor: LimitFactor,
) -> Result<String, Box<Diagnostic>> {
    let what = if medium == Medium::Speech { "spoken" } else { "put in braille" };
    let refusal = |code, why: &str| Diagnostic::error(code, format!("the formula cannot be {what}: {why}"), 0..0);
    if tree.descendants(tree.root()).nth(factor.times(MAX_NODES)).is_some() {
        return Err(refusal(Code::LIMIT, "it is too long").with_hint(LimitFactor::HINT).into());
    } else if prepare::depth(tree, tree.root()) > MAX_DEPTH {
        return Err(refusal(Code::LIMIT, &format!("it nests more than {MAX_DEPTH} deep")).into());
    }
    let markup = prepare::for_medium(tree, medium).to_string();
    let work = || {
        if IN_FORCE.with_borrow(|old| old.as_ref() != Some(preferences)) {
            IN_FORCE.set(None);
            mathcat::set_rules_dir(RULES)?;
            mathcat::set_preference("CheckRuleFiles", "None")?;
            mathcat::set_preference("Language", &preferences.language)?;
            mathcat::set_preference("BrailleCode", preferences.braille_code)?;
            IN_FORCE.set(Some(preferences.clone()));
        }
        mathcat::set_mathml(&markup)?;
        if medium == Medium::Speech { mathcat::get_spoken_text() } else { mathcat::get_braille("") }
    };
    match at_work(work) {
        Ok(words) if medium == Medium::Speech => Ok(words.split_whitespace().collect::<Vec<_>>().join(" ")),
        Ok(cells) => Ok(cells),
        Err(error) => {
            let cause = error.root_cause().to_string();
            Err(refusal(NOT_SPOKEN, cause.lines().next().unwrap_or_default()).into())
        }
    }
}

/// MathCAT turns its own panics into errors, with a hook that would silence those of the whole program.
fn at_work<T>(work: impl FnOnce() -> T) -> T {
    static KEEP_HOOK: Once = Once::new();
    KEEP_HOOK.call_once(|| {
        let own = panic::take_hook();
        mathcat::init_panic_handler();
        panic::set_hook(Box::new(move |panic| {
            if !IS_AT_WORK.try_with(Cell::get).unwrap_or(false) {
                own(panic);
            }
        }));
    });
    IS_AT_WORK.set(true);
    let result = work();
    IS_AT_WORK.set(false);
    result
}
