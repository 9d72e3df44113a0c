//! Assignments, and the other commands that mean the same in every mode (§1208 onwards).

use super::{
    Engine, Fault,
    builtin::{BINDINGS, FIRST_BINDING},
    codes,
    define::Redefinition,
    formula::Structure,
    look::Switch,
    macros::Traits,
    meaning::Meaning,
    quantity::Glue,
    register::{Bank, Slot, Stored},
    state::{GroupKind, Scope},
    token::{Category, Token, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Global,
    Protected,
    Long,
    Outer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Advance,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    Prefix(Prefix),
    Def {
        global: bool,
        expands: bool,
    },
    Let,
    FutureLet,
    CharDef,
    MathCharDef,
    /// `\countdef` and its kin.
    RegisterDef(Bank),
    /// `\newcount` and its kin.
    NewRegister(Bank),
    /// `\count`, `\catcode` and their kin, which a number follows.
    Indexed(Bank),
    Arithmetic(Operation),
    /// A quantity that the document keeps, such as `\wd` or `\lastskip`.
    Document(u16),
    Font,
    /// `\textfont` (0), `\scriptfont` and `\scriptscriptfont`.
    FamilyFont(u8),
    Family,
    FontParameter(super::font::Parameter),
    /// `\pdfcopyfont`, and `\letterspacefont`, which an amount follows.
    CopyFont {
        is_spaced: bool,
    },
    /// `\partokenname`.
    ParagraphName,
    /// `\pdfsetrandomseed`.
    RandomSeed,
    /// `\batchmode` and its kin.
    Interaction(u8),
    /// `\message`, `\show` and the like, which speak to the terminal alone.
    Show(super::show::Shown),
    /// `\immediate`.
    Immediate,
    /// `\@reclaim{names}` gives them their built-in meanings again, on top of a real kernel.
    Reclaim,
    /// `\@restore\name` does so for a symbol, even if it is undefined.
    Restore,
    /// `\@reclaimformulas{names}` does so for these and for all symbols and commands of the parser, if they have been
    /// changed since the last `\@keepformulas`.
    KeepFormulas,
    ReclaimFormulas,
    /// `\@alphabetof\mathbf` switches to the alphabet of that command.
    AlphabetOf,
    /// `\@markargument`.
    Watch,
    EachOption,
    /// `\NewDocumentCommand` and its kin.
    DocumentCommand {
        is_environment: bool,
        replaces: bool,
    },
    NewIf,
    NewCommand(Redefinition),
    NewEnvironment(Redefinition),
    Switch(Switch),
    Color,
    DefineColor,
    DeclareFunction(bool),
    BeginGroup,
    EndGroup,
    CloseEnvironment,
    AfterGroup,
    /// `\afterassignment`.
    AfterNext,
    ChangeCase(Bank),
    IgnoreSpaces,
    UsePackage,
    NewColumnType,
    /// Makes a definition that was compiled from a module.
    Bind,
    /// Begins or ends a module that may only define what is undefined.
    FillGaps(bool),
    Raise {
        is_error: bool,
    },
}

impl Assignment {
    /// Whether TeX counts it as an assignment, after which the token of `\afterassignment` is due.
    fn assigns(self) -> bool {
        use Assignment::*;
        !matches!(
            self,
            BeginGroup | EndGroup | AfterGroup | ChangeCase(_) | IgnoreSpaces | Show(_) | Immediate | Raise { .. }
        )
    }
}

impl Engine {
    pub(super) fn assign(&mut self, mut token: Token, mut meaning: Meaning) {
        let (mut scope, mut traits) = (Scope::Local, Traits::empty());
        while let Meaning::Assignment(Assignment::Prefix(prefix)) = meaning {
            match prefix {
                Prefix::Global => scope = Scope::Global,
                Prefix::Protected => traits |= Traits::PROTECTED,
                Prefix::Long => traits |= Traits::LONG,
                Prefix::Outer => traits |= Traits::OUTER,
            }
            match self.next_significant() {
                Some(next @ (_, Meaning::Assignment(_) | Meaning::Register(_) | Meaning::Font(_))) => {
                    (token, meaning) = next
                }
                Some((next, Meaning::Document(_))) => {
                    self.scope = scope;
                    return self.put_back(next);
                }
                next => {
                    self.input.pending.extend(next.map(|(next, _)| next));
                    let message = format!("{} must be followed by an assignment", self.describe(token.value));
                    return self.error(codes::MISPLACED, token.place, message);
                }
            }
        }
        scope = self.overruled(scope);
        match (self.slot(token, meaning), meaning) {
            (Some(slot), _) => self.assign_register(token, slot, scope),
            (None, Meaning::Assignment(Assignment::AfterNext)) => {
                return self.after_assignment = self.next_token();
            }
            (None, Meaning::Assignment(assignment)) => {
                self.carry_out(token, assignment, scope, traits);
                if !assignment.assigns() {
                    return;
                }
            }
            (None, Meaning::Font(font)) => self.select_font(font),
            (None, _) => self.misplaced(token),
        }
        self.finish_assignment();
    }

    /// The scope of an assignment, once `\globaldefs` has had its say.
    pub(super) fn overruled(&self, scope: Scope) -> Scope {
        match self.state.global_definitions {
            0 => scope,
            1.. => Scope::Global,
            _ => Scope::Local,
        }
    }

    /// Puts the token of `\afterassignment` into the input.
    pub fn finish_assignment(&mut self) {
        self.input.pending.extend(self.after_assignment.take());
    }

    fn carry_out(&mut self, token: Token, assignment: Assignment, scope: Scope, traits: Traits) {
        match assignment {
            Assignment::Def { global, expands } => {
                self.def(token, if global { self.overruled(Scope::Global) } else { scope }, expands, traits);
            }
            Assignment::Let
            | Assignment::FutureLet
            | Assignment::CharDef
            | Assignment::MathCharDef
            | Assignment::RegisterDef(_) => self.shorthand(token, assignment, scope),
            Assignment::NewRegister(bank) => self.new_register(token, bank),
            Assignment::Arithmetic(operation) => self.arithmetic(token, operation, scope),
            Assignment::NewIf => self.new_if(token, scope),
            Assignment::Font => self.define_font(token, scope),
            Assignment::CopyFont { is_spaced } => self.copy_font(token, is_spaced, scope),
            Assignment::FamilyFont(size) => self.set_family_font(token, size, scope),
            Assignment::FontParameter(parameter) => self.set_font_parameter(token, parameter),
            Assignment::ParagraphName => {
                self.state.paragraph_name =
                    self.name_argument(token).map_or(self.state.paragraph_name, |named| named.0);
                self.state.has_lasting_change = true;
            }
            Assignment::RandomSeed => self.seed_random_numbers(token),
            Assignment::Interaction(mode) => self.state.set_parameter("interactionmode", mode.into(), Scope::Global),
            Assignment::Show(shown) => self.skip_shown(token, shown),
            Assignment::Immediate => self.immediate(),
            Assignment::Reclaim => self.reclaim_listed(token),
            Assignment::Restore => self.restore_symbol(token),
            Assignment::KeepFormulas => self.keep_formulas(),
            Assignment::ReclaimFormulas => self.reclaim_formulas(token),
            Assignment::Watch => self.watch_command(token),
            Assignment::AlphabetOf => {
                if let Some((_, Meaning::Structure(Structure::Styled(switch)))) = self.next_significant() {
                    switch.apply(&mut self.state.look, true);
                }
            }
            Assignment::Family => self.choose_family(token),
            Assignment::EachOption => self.each_option(token),
            Assignment::DocumentCommand { is_environment, replaces } => {
                self.document_command(token, is_environment, replaces)
            }
            Assignment::NewCommand(redefinition) => self.new_command(token, redefinition),
            Assignment::NewEnvironment(redefinition) => self.new_environment(token, redefinition),
            Assignment::Switch(switch) => switch.apply(&mut self.state.look, self.mode.is_math()),
            Assignment::Color => self.state.look.color = self.color(token).or(self.state.look.color),
            Assignment::DefineColor => self.define_color(token),
            Assignment::DeclareFunction(is_function) => self.declare_function(token, is_function),
            Assignment::BeginGroup => self.begin_group(GroupKind::SemiSimple, token.place),
            Assignment::EndGroup => self.end_semi_simple_group(token),
            Assignment::CloseEnvironment => self.close_environment(),
            Assignment::AfterGroup => {
                if let Some(next) = self.next_token() {
                    self.state.after_group(next);
                }
            }
            Assignment::ChangeCase(bank) => self.change_case(token, bank),
            Assignment::IgnoreSpaces => self.skip_spaces(),
            Assignment::UsePackage => self.use_package(token),
            Assignment::NewColumnType => self.new_column_type(token),
            Assignment::Bind => self.bind(token),
            Assignment::FillGaps(fills) => self.state.fills_gaps = fills,
            Assignment::Raise { is_error } => {
                let fault = if is_error { Fault::error } else { Fault::warning };
                let message = self.message(token);
                self.report(fault(codes::RAISED, token.place, message));
            }
            Assignment::Document(primitive) => self.hosting.host().set(self, token, primitive, scope),
            Assignment::Prefix(_) | Assignment::Indexed(_) | Assignment::AfterNext => self.misplaced(token),
        }
    }

    /// `\let` and the other ways to give a name a meaning that is not a macro.
    fn shorthand(&mut self, command: Token, assignment: Assignment, scope: Scope) {
        let Some((name, _)) = self.name_argument(command) else { return };
        let source = match assignment {
            Assignment::Let => self.let_source(),
            Assignment::FutureLet => {
                let first = self.next_token();
                if self.is_in_template() {
                    self.watch_for_cell_end(false);
                }
                let second = self.next_meaning();
                self.input.pending.extend(second.map(|(second, _)| second).into_iter().chain(first));
                // At the end of a formula there is nothing to look at, which is no fault of the author's.
                Some(second.map_or(Meaning::Relax, |(_, meaning)| meaning))
            }
            _ => {
                self.state.define(name, Meaning::Relax, scope);
                self.optional_equals();
                let meaning = match assignment {
                    Assignment::RegisterDef(bank) => Meaning::Register(self.indexed_slot(command, bank)),
                    Assignment::CharDef => Meaning::CharCode(self.character_code(command)),
                    _ => match (self.integer_up_to(command, 0x8000) as u16, super::builtin::MEANINGS.get(name.index()))
                    {
                        // Old papers fetch the AMS's symbols from families of their own, under the usual names.
                        (code, Some(&known @ Meaning::Symbol(_))) if code >> 8 & 0xF > 3 => known,
                        (code, _) => Meaning::MathCode(code),
                    },
                };
                return self.state.define(name, meaning, scope);
            }
        };
        match source {
            Some(meaning) => self.state.define(name, meaning, scope),
            None => self.missing_argument(command),
        }
    }

    /// What stands after the name in `\let`.
    fn let_source(&mut self) -> Option<Meaning> {
        let mut next = std::iter::from_fn(|| self.next_meaning()).find(|(_, meaning)| !meaning.is_blank())?;
        if next.0.value == Value::other('=') {
            next = self.next_meaning()?;
            if next.1.is_blank() {
                next = self.next_meaning()?;
            }
        }
        Some(if next.1 == Meaning::Undefined && !self.state.has_real_kernel {
            self.autoloaded(next.0.value)
        } else {
            next.1
        })
    }

    /// `\immediate`, which leaves word for the command after it.
    fn immediate(&mut self) {
        if let Some((next, meaning)) = self.next_expanded() {
            self.is_immediate = matches!(meaning, Meaning::Document(_));
            self.put_back(next);
        }
    }

    fn new_register(&mut self, command: Token, bank: Bank) {
        if let Some((name, _)) = self.name_argument(command) {
            let slot = Slot::allocated(bank, self.state.allocated_registers);
            self.state.allocated_registers += 1;
            self.state.define(name, Meaning::Register(slot), Scope::Global);
        }
    }

    fn assign_register(&mut self, command: Token, slot: Slot, scope: Scope) {
        self.optional_equals();
        let value = match slot.bank {
            Bank::Toks => self.token_list(command),
            Bank::Catcode => Stored::Number(Glue::fixed(self.integer_up_to(command, 15) as i32)),
            bank => Stored::Number(self.value_for(command, bank)),
        };
        self.state.set_register(slot, value, scope);
    }

    fn token_list(&mut self, command: Token) -> Stored {
        let next = self.next_significant();
        if let Some(stored) = next.and_then(|next| self.token_register(next)) {
            return stored;
        }
        self.unread(next);
        Stored::Tokens(self.general_text(command).iter().map(|token| token.value).collect())
    }

    fn arithmetic(&mut self, command: Token, operation: Operation, scope: Scope) {
        let next = self.next_significant();
        let Some(slot) =
            next.and_then(|(token, meaning)| self.slot(token, meaning)).filter(|slot| slot.bank != Bank::Toks)
        else {
            self.input.pending.extend(next.map(|(token, _)| token));
            let message = format!("{} must be followed by a register", self.describe(command.value));
            return self.error(codes::BAD_NUMBER, command.place, message);
        };
        self.keyword("by");
        let operand = self.value_for(command, if operation == Operation::Advance { slot.bank } else { Bank::Count });
        let old = self.state.register(slot).glue();
        let new = match operation {
            // TeX lets a sum wrap round, and packages that make hashes or random numbers count on it.
            Operation::Advance if slot.bank == Bank::Count => Some(Glue::fixed(old.width.wrapping_add(operand.width))),
            Operation::Advance => old.checked_add(operand),
            Operation::Multiply => old.map(|part| part.checked_mul(operand.width).filter(|&new| slot.bank.holds(new))),
            Operation::Divide => old.map(|part| part.checked_div(operand.width)),
        };
        let new = self.checked(command, new);
        self.state.set_register(slot, Stored::Number(new), scope);
    }

    /// `\uppercase` and `\lowercase`.
    fn change_case(&mut self, command: Token, bank: Bank) {
        let mut tokens = self.general_text(command);
        for token in &mut tokens {
            let active = token.value.name().and_then(|name| self.state.names.active_char(name));
            let Some(character) = active.or(token.value.char()) else { continue };
            let code = self.state.number(Slot::new(bank, character as u32));
            let Some(changed) = char::from_u32(code as u32).filter(|_| code != 0) else { continue };
            token.value = match active {
                Some(_) => Value::control(self.state.names.active(changed)),
                None => Value::character(token.value.category().unwrap_or(Category::Other), changed),
            };
        }
        self.insert(tokens);
    }

    fn declare_function(&mut self, command: Token, is_function: bool) {
        let mut tokens = self.argument(command);
        // The declaration is about the letters, in whatever alphabet they come.
        tokens.retain(|token| match self.active_meaning(token.value) {
            Meaning::Character(value) => value.nesting() == 0 && value != Value::SPACE,
            meaning => !matches!(meaning, Meaning::Structure(_)),
        });
        for name in self.text_of(tokens).split(',') {
            self.state.functions.retain(|(declared, _)| declared != name);
            self.state.functions.push((name.to_owned(), is_function));
        }
        self.state.has_lasting_change = true;
    }

    fn bind(&mut self, command: Token) {
        loop {
            let operand = self.next_token().and_then(|operand| operand.value.char());
            match operand.and_then(|operand| BINDINGS.get(u32::from(operand).checked_sub(FIRST_BINDING)? as usize)) {
                Some(&(name, _)) if self.state.fills_gaps && self.state.meaning(name) != Meaning::Undefined => {}
                Some(&(name, meaning)) => self.state.define(name, meaning, Scope::Local),
                None => return self.misplaced(command),
            }
            // A module is mostly long runs of these.
            if self.input.pending.pop_if(|next| next.value == command.value).is_none() {
                return;
            }
        }
    }
}
