//! Laying the built-in layer of documents over a real kernel.
//!
//! The built-in LaTeX is read first and set aside. Then the tree's own is read from nothing but pdfTeX's primitives,
//! and what carries structure is taken back from what was set aside. `grammar/formats/overlay` says what that is.

use super::{
    Engine, Glue,
    assign::Assignment,
    builtin::{MEANINGS, PRIMITIVES},
    meaning::Meaning,
    names::Name,
    register::{Bank, Slot, Stored},
    state::Scope,
    token::Token,
};

/// Whether a name belongs to the built-in layer alone.
fn is_private(spelling: &str) -> bool {
    spelling.contains("doc@") || spelling.ends_with("@text")
}

impl Engine {
    /// Sets all public meanings aside, and leaves what IniTeX starts with.
    pub fn forget_format(&mut self) {
        let state = &mut self.state;
        for name in (0..state.meanings.len() as u32).map(Name) {
            if !name.is_inner() && !is_private(state.names.spelling(name)) {
                let meaning = std::mem::replace(&mut state.meanings[name.index()], Meaning::Undefined);
                state.borrowed.extend((meaning != Meaning::Undefined).then_some((name, meaning)));
            }
        }
        for &(name, meaning) in PRIMITIVES {
            state.meanings[name.index()] = meaning;
        }
        for character in ('\u{1}'..' ').filter(|&character| character != '\r').chain("{}$&#^_~".chars()) {
            state.store(Slot::new(Bank::Catcode, character as u32), Stored::Number(Glue::fixed(12)), 0);
        }
        (state.names.hides_inner, state.has_real_kernel, self.autoloads) = (true, true, false);
    }

    /// Undoes what a format for pdfTeX has done about bytes and fonts of mathematics. Here input is characters, and
    /// symbols are Unicode.
    pub fn settle_format(&mut self) {
        let is_for_bytes = |slot: &Slot| slot.bank == Bank::Mathcode || slot.bank.is_code_table() && slot.index() > 127;
        self.state.registers.retain(|slot, _| !is_for_bytes(slot));
        for name in ('\u{80}'..='\u{FF}').map(|byte| self.state.names.active(byte)).collect::<Vec<_>>() {
            self.state.define(name, Meaning::Undefined, Scope::Global);
        }
        (self.state.has_math_codes, self.autoloads) = (false, true);
    }

    /// The built-in meaning of a name that the real kernel leaves undefined.
    pub(super) fn borrowed(&self, name: Name) -> Option<Meaning> {
        let twin = || Name::find_built_in(self.state.names.spelling(name)).filter(|twin| twin.is_inner());
        let meaning = self.state.borrowed.get(&name).copied().or_else(|| twin().map(|twin| self.state.meaning(twin)));
        meaning.filter(|_| self.autoloads)
    }

    fn reclaim(&mut self, name: Name) {
        let Some(&meaning) = self.state.borrowed.get(&name).filter(|&&own| own != self.state.meaning(name)) else {
            return;
        };
        // The reader knows some registers by their numbers. They take over the value that the name had.
        if let (Meaning::Register(real), Meaning::Register(own)) = (self.state.meaning(name), meaning) {
            self.state.set_register(own, self.state.register(real), Scope::Global);
        }
        self.state.define(name, meaning, Scope::Local);
    }

    /// Reclaims the names that are defined, and not as they were `before`.
    fn reclaim_changed(&mut self, names: Vec<Name>, before: &[Meaning]) {
        for name in names {
            let meaning = self.state.meaning(name);
            if meaning != Meaning::Undefined && before.get(name.index()) != Some(&meaning) {
                self.reclaim(name);
            }
        }
    }

    /// The commands of an argument, and the environments whose names stand in it between commas.
    fn listed_names(&mut self, command: Token) -> Vec<Name> {
        let tokens = self.argument(command);
        let words: String = tokens.iter().filter_map(|token| token.value.char()).collect();
        let environments = words.split([',', ' ']).filter(|word| !word.is_empty());
        let environments = environments.flat_map(|word| [word.to_owned(), format!("end{word}")]);
        let names = environments.filter_map(|spelling| self.state.names.find(&spelling));
        names.chain(tokens.iter().filter_map(|token| token.value.name())).collect()
    }

    pub(super) fn reclaim_listed(&mut self, command: Token) {
        let names = self.listed_names(command);
        self.reclaim_changed(names, &[]);
    }

    pub(super) fn restore_symbol(&mut self, command: Token) {
        if let Some((name, _)) = self.name_argument(command) {
            self.reclaim(name);
        }
    }

    pub(super) fn keep_formulas(&mut self) {
        self.spend(MEANINGS.len());
        self.kept_meanings.push(self.state.meanings[..MEANINGS.len()].to_vec());
    }

    pub(super) fn reclaim_formulas(&mut self, command: Token) {
        let (mut names, before) = (self.listed_names(command), self.kept_meanings.pop().unwrap_or_default());
        let is_of_parser =
            |meaning: &Meaning| matches!(meaning, Meaning::Symbol(_) | Meaning::Command(_) | Meaning::Structure(_));
        names.extend((0..).map(Name).zip(MEANINGS).filter(|(_, meaning)| is_of_parser(meaning)).map(|(name, _)| name));
        self.reclaim_changed(names, &before);
    }

    pub(super) fn if_built_in(&mut self, command: Token) {
        let tested = self.argument(command).first().map(|token| self.meaning_of(token.value));
        let is_built_in = match tested {
            Some(Meaning::Macro(id)) => self.state.macros.get(id).is_built_in(),
            Some(Meaning::Symbol(_) | Meaning::Command(_) | Meaning::Structure(_)) => true,
            Some(Meaning::Assignment(Assignment::Switch(_))) => true,
            _ => false,
        };
        let [yes, no] = [(); 2].map(|()| self.argument(command));
        self.insert(if is_built_in { yes } else { no });
    }

    /// The body of a macro as text, if there is one of this name.
    pub fn macro_text(&self, spelling: &str) -> Option<String> {
        let Meaning::Macro(id) = self.state.meaning(self.state.names.find(spelling)?) else { return None };
        Some(self.show(self.state.macros.tokens(self.state.macros.get(id).body())))
    }
}
