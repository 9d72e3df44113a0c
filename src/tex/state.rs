//! All that an author can assign, and the groups that undo assignments (§268 onwards).

use rustc_hash::FxHashMap;

use super::{
    builtin::MEANINGS,
    font::Fonts,
    look::Look,
    macros::{Macros, Traits},
    meaning::Meaning,
    names::{Name, Names},
    places::Place,
    register::{Bank, Slot, Stored, initial_category},
    token::{Category, Token, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Local,
    Global,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupKind {
    /// Belongs to whoever drives the engine: braces, a cell, a formula.
    Structural,
    /// `\begingroup`.
    SemiSimple,
    Environment(Name),
}

#[derive(Clone, Copy)]
pub struct Group {
    pub kind: GroupKind,
    pub place: Place,
    /// What `\currentgrouptype` gives.
    pub code: u8,
    saved_before: usize,
    look: Look,
}

/// The depth of the group in which a value was assigned. 0 for a global one.
type Level = u16;

#[derive(Clone)]
enum Saved {
    Meaning(Name, Meaning, Level),
    Register(Slot, Stored, Level),
    AfterGroup(Token),
}

#[derive(Clone)]
pub struct State {
    pub names: Names,
    pub macros: Macros,
    pub fonts: Fonts,
    pub look: Look,
    pub groups: Vec<Group>,
    /// Indices into `MODULES`.
    pub loaded_modules: Vec<usize>,
    /// Whether a module is being loaded late, so that its definitions are global and replace none of the author's.
    pub fills_gaps: bool,
    /// The commands that loaded them.
    pub module_places: Vec<Place>,
    /// Names that the author declared to be functions (`true`) or not.
    pub functions: Vec<(String, bool)>,
    pub allocated_registers: u32,
    /// Whether something was changed that the end of a group does not undo.
    pub has_lasting_change: bool,
    /// Whether the letters are still those that the lexer's patterns assume, and perhaps more.
    pub has_usual_letters: bool,
    pub has_math_codes: bool,
    pub has_outer_macros: bool,
    /// Whether the format is the TeX tree's own LaTeX, with the built-in layer of documents on top.
    pub has_real_kernel: bool,
    /// With that kernel, the built-in meanings of names that it leaves undefined. They work, but no test sees them.
    pub(super) borrowed: FxHashMap<Name, Meaning>,
    /// The token that a blank line stands for.
    pub paragraph_name: Name,
    /// Copies of `\globaldefs` and `\endlinechar`, which are read all the time.
    pub(super) global_definitions: i32,
    line_end: Option<char>,
    pub(super) meanings: Vec<Meaning>,
    pub(super) levels: Vec<Level>,
    pub(super) registers: FxHashMap<Slot, (Stored, Level)>,
    /// A copy of the category codes of ASCII, for the lexer.
    categories: [Category; 128],
    saved: Vec<Saved>,
}

impl State {
    pub fn new() -> Self {
        Self {
            names: Names::default(),
            macros: Macros::default(),
            fonts: Fonts::default(),
            look: Look::default(),
            groups: Vec::new(),
            loaded_modules: Vec::new(),
            fills_gaps: false,
            module_places: Vec::new(),
            functions: Vec::new(),
            allocated_registers: 0,
            has_lasting_change: false,
            has_usual_letters: true,
            has_math_codes: false,
            has_outer_macros: false,
            has_real_kernel: false,
            borrowed: FxHashMap::default(),
            paragraph_name: const { Name::built_in("par") },
            global_definitions: 0,
            line_end: Some('\r'),
            meanings: MEANINGS.to_vec(),
            levels: vec![0; MEANINGS.len()],
            registers: FxHashMap::default(),
            categories: std::array::from_fn(|code| initial_category(char::from(code as u8))),
            saved: Vec::new(),
        }
    }

    #[inline]
    pub fn meaning(&self, name: Name) -> Meaning {
        self.meanings.get(name.index()).copied().unwrap_or(Meaning::Undefined)
    }

    /// Whether a name has the meaning that it has before any input is read.
    pub fn is_untouched(&self, name: Name) -> bool {
        self.meaning(name) == MEANINGS.get(name.index()).copied().unwrap_or(Meaning::Undefined)
    }

    pub fn define(&mut self, name: Name, meaning: Meaning, scope: Scope) {
        let is_taken = || !matches!(self.meaning(name), Meaning::Undefined | Meaning::Relax);
        if self.fills_gaps && is_taken() && !self.names.spelling(name).starts_with("doc@") {
            return;
        }
        if name.index() >= self.meanings.len() {
            self.meanings.resize(self.names.len(), Meaning::Undefined);
            self.levels.resize(self.names.len(), 0);
        }
        let level = self.level_for(scope);
        let old_level = std::mem::replace(&mut self.levels[name.index()], level);
        let old = std::mem::replace(&mut self.meanings[name.index()], meaning);
        if level != 0 && level != old_level {
            self.saved.push(Saved::Meaning(name, old, old_level));
        }
    }

    pub(super) fn add_macro(
        &mut self,
        name: Name,
        (pattern, body): (&[Value], &[Value]),
        traits: Traits,
        definition: Option<Place>,
        scope: Scope,
    ) {
        if self.macros.wants_collection() {
            self.collect_macros();
        }
        self.has_outer_macros |= traits.contains(Traits::OUTER);
        let id = self.macros.add(pattern, body, traits, definition);
        self.define(name, Meaning::Macro(id), scope);
    }

    #[cold]
    pub(super) fn collect_macros(&mut self) {
        let saved =
            self.saved.iter().filter_map(|saved| if let Saved::Meaning(_, old, _) = saved { Some(old) } else { None });
        let meanings = self.meanings.iter().chain(self.borrowed.values()).chain(saved);
        self.macros
            .collect(meanings.filter_map(|meaning| if let Meaning::Macro(id) = meaning { Some(*id) } else { None }));
    }

    /// The memory that macro code has taken for good, roughly, in bytes.
    pub(super) fn memory(&self) -> usize {
        let lists = 4 * self.macros.alive + size_of::<Saved>() * self.saved.len();
        lists + self.names.spellings.len() + 32 * self.names.len() + 64 * self.registers.len()
    }

    pub(super) fn line_end(&self) -> Option<char> {
        self.line_end
    }

    pub fn register(&self, slot: Slot) -> Stored {
        self.registers.get(&slot).map_or_else(|| slot.initial(), |(value, _)| value.clone())
    }

    /// The number in a built-in register, such as `arraycolsep`.
    pub fn parameter(&self, spelling: &str) -> i32 {
        self.number(Slot::built_in(spelling))
    }

    pub fn number(&self, slot: Slot) -> i32 {
        self.registers.get(&slot).map_or_else(|| slot.initial().glue(), |(value, _)| value.glue()).width
    }

    pub fn stored_parameter(&self, spelling: &str) -> Stored {
        self.register(Slot::built_in(spelling))
    }

    pub fn set_parameter(&mut self, spelling: &str, value: i32, scope: Scope) {
        self.set_number(Slot::built_in(spelling), value, scope);
    }

    pub fn set_number(&mut self, slot: Slot, value: i32, scope: Scope) {
        self.set_register(slot, Stored::Number(super::Glue::fixed(value)), scope);
    }

    pub fn set_register(&mut self, slot: Slot, value: Stored, scope: Scope) {
        let level = self.level_for(scope);
        let (old, old_level) = self.store(slot, value, level).unwrap_or_else(|| (slot.initial(), 0));
        if level != 0 && level != old_level {
            self.saved.push(Saved::Register(slot, old, old_level));
        }
    }

    pub(super) fn store(&mut self, slot: Slot, value: Stored, level: Level) -> Option<(Stored, Level)> {
        if slot == const { Slot::built_in("globaldefs") } {
            self.global_definitions = value.glue().width;
        } else if slot == const { Slot::built_in("endlinechar") } {
            self.line_end = u8::try_from(value.glue().width).ok().map(char::from);
        }
        self.has_math_codes |= slot.bank == Bank::Mathcode;
        if slot.bank == Bank::Catcode && slot.index() < 128 {
            let category = Category::from_code(value.glue().width as u32).unwrap_or(Category::Other);
            self.categories[slot.index() as usize] = category;
            if (slot.index() as u8).is_ascii_alphabetic() {
                self.has_usual_letters = ('a'..='z').chain('A'..='Z').all(|c| self.category(c) == Category::Letter);
            }
        }
        self.registers.insert(slot, (value, level))
    }

    #[inline]
    pub fn category(&self, character: char) -> Category {
        self.categories.get(character as usize).copied().unwrap_or_else(|| self.stored_category(character))
    }

    #[inline(never)]
    fn stored_category(&self, character: char) -> Category {
        let code = self.number(Slot::new(Bank::Catcode, character as u32));
        Category::from_code(code as u32).unwrap_or(Category::Other)
    }

    fn level_for(&mut self, scope: Scope) -> Level {
        let level = if scope == Scope::Global || self.fills_gaps { 0 } else { self.groups.len() as Level };
        self.has_lasting_change |= level == 0;
        level
    }

    pub fn push_group(&mut self, kind: GroupKind, place: Place) {
        let code = if kind == GroupKind::Structural { 1 } else { 14 };
        self.groups.push(Group { kind, place, code, saved_before: self.saved.len(), look: self.look });
    }

    /// Ends the innermost group, and pushes its `\aftergroup` tokens on the stack `pending`.
    #[inline]
    pub fn pop_group(&mut self, pending: &mut Vec<Token>) {
        let Some(group) = self.groups.pop() else { return };
        self.look = group.look;
        if self.saved.len() > group.saved_before {
            self.restore(group.saved_before, pending);
        }
    }

    #[inline(never)]
    fn restore(&mut self, saved_before: usize, pending: &mut Vec<Token>) {
        while self.saved.len() > saved_before {
            match self.saved.pop() {
                Some(Saved::Meaning(name, meaning, level)) if self.levels[name.index()] != 0 => {
                    (self.meanings[name.index()], self.levels[name.index()]) = (meaning, level);
                }
                Some(Saved::Register(slot, value, level)) if self.registers[&slot].1 != 0 => {
                    self.store(slot, value, level);
                }
                Some(Saved::AfterGroup(token)) => pending.push(token),
                _ => {}
            }
        }
    }

    pub fn after_group(&mut self, token: Token) {
        if !self.groups.is_empty() {
            self.saved.push(Saved::AfterGroup(token));
        }
    }
}

impl Slot {
    /// A register of `grammar/registers.tsv`.
    pub const fn built_in(spelling: &str) -> Self {
        match MEANINGS[Name::built_in(spelling).index()] {
            Meaning::Register(slot) => slot,
            _ => panic!("the name is in grammar/registers.tsv"),
        }
    }
}
