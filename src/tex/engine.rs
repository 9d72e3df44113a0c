//! The expander as a whole: its parts, its limits, and how it is made ready for one input after another.

use std::sync::Arc;

use super::{
    Fault, Hosting, Place, Places, Scaled,
    budget::Budget,
    codes,
    conditional::OpenCondition,
    input::Input,
    meaning::Meaning,
    state::{GroupKind, Scope, State},
    token::{Category, Token, Value},
};
use crate::source::{Code, LimitFactor, SourceFile};

/// What one input may take. docs/limits.md explains the figures.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Tokens that macros and primitives may put into the input.
    pub expansion: usize,
    /// Tokens in one list.
    pub tokens: usize,
    /// What counts against `expansion` for a step that takes memory, such as making a box.
    pub upkeep: usize,
    /// Open groups.
    pub nesting: usize,
    /// Expansions that wait for one another. Chains of them are long in honest code, and each link takes little stack.
    pub recursion: usize,
    pub faults: usize,
    /// What one formula may expand to.
    pub items: usize,
    /// The files that may be read in all.
    pub files: usize,
}

impl Limits {
    pub const FORMULA: Self = Self {
        expansion: 2_000_000,
        tokens: 4_000_000,
        upkeep: 0,
        nesting: 120,
        recursion: 480,
        faults: 100,
        items: 1_000_000,
        files: 20_000,
    };
    /// The expansion is that of one paragraph.
    pub const DOCUMENT: Self = Self { expansion: 4_000_000, faults: 5000, ..Self::FORMULA };
    /// For real packages, which take thousands of tokens for what a built-in one does in a step. It needs [`Self::STACK`].
    pub const TREE: Self = Self { expansion: 400_000_000, upkeep: 400, recursion: 10_000, ..Self::DOCUMENT };
    pub const STACK: usize = 128 << 20;

    pub fn raised(self, factor: LimitFactor) -> Self {
        let [expansion, tokens, faults, items, files] =
            [self.expansion, self.tokens, self.faults, self.items, self.files].map(|limit| factor.times(limit));
        Self { expansion, tokens, faults, items, files, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Vertical,
    /// The list in a vertical box.
    InnerVertical,
    Paragraph,
    /// The text in a box.
    Text,
    Math,
    Display,
}

impl Mode {
    pub fn is_math(self) -> bool {
        matches!(self, Self::Math | Self::Display)
    }
}

#[derive(Clone)]
pub struct Engine {
    pub state: State,
    pub places: Places,
    pub hosting: Hosting,
    pub mode: Mode,
    pub limits: Limits,
    /// The size of normal text.
    pub base_size: Scaled,
    /// Whether a command of a package that is not loaded works all the same.
    pub autoloads: bool,
    /// Where a limit was passed, if one was.
    pub halted: Option<Place>,
    /// An error that the output does not mark yet.
    pub unmarked: Option<Place>,
    pub faults: Vec<Fault>,
    pub(super) input: Input,
    pub(super) conditions: Vec<OpenCondition>,
    pub(super) after_assignment: Option<Token>,
    /// The arguments of the macro that is being expanded.
    pub(super) arguments: Vec<Token>,
    pub(super) budget: Budget,
    pub(super) recursion: usize,
    /// What the built-in names meant at each `\@keepformulas` that is open.
    pub(super) kept_meanings: Vec<Vec<Meaning>>,
    /// By name, the commands whose arguments are marked.
    pub(super) watched: Vec<Option<super::watch::Watch>>,
    /// How many `\csname` are being read.
    pub(super) open_names: usize,
    pub(super) utilities: super::utilities::Memory,
    /// How often the last fault has come again.
    pub(super) repeats: usize,
    /// The depth and the place of the last environment whose `\end` had to be supplied.
    pub(super) last_forced_end: Option<(usize, Place)>,
    pub(super) last_call: Place,
    pub(super) cell: super::OpenCell,
    /// What the prefixes before a command of documents have asked for.
    pub(super) scope: Scope,
    pub is_immediate: bool,
    /// The state that each input starts from. `None` stands for the built-in one.
    baseline: Option<Arc<State>>,
    baseline_size: usize,
}

impl Engine {
    pub fn new(base_size: Scaled, limits: Limits) -> Self {
        let state = State::new();
        Self {
            baseline_size: state.size(),
            state,
            places: Places::default(),
            hosting: Hosting::default(),
            mode: Mode::Vertical,
            limits,
            base_size,
            autoloads: true,
            halted: None,
            unmarked: None,
            faults: Vec::new(),
            input: Input::default(),
            conditions: Vec::new(),
            after_assignment: None,
            arguments: Vec::new(),
            budget: Budget::new(limits.expansion),
            recursion: 0,
            kept_meanings: Vec::new(),
            watched: Vec::new(),
            open_names: 0,
            utilities: Default::default(),
            repeats: 0,
            last_forced_end: None,
            last_call: Place::default(),
            cell: Default::default(),
            scope: Scope::Local,
            is_immediate: false,
            baseline: None,
        }
    }

    /// Starts on a new main input. Nothing that an earlier one defined is left.
    pub fn start(&mut self, text: &str) {
        self.reset();
        if text.len() >= Places::CAPACITY {
            return self.halt(Place::default(), format!("the input has more than {} bytes", Places::CAPACITY));
        }
        self.places.set_main(text);
        self.input.open(Place::default(), &self.places);
    }

    fn reset(&mut self) {
        if self.state.has_lasting_change || !self.state.groups.is_empty() || self.state.size() != self.baseline_size {
            self.state = self.baseline.as_deref().cloned().unwrap_or_else(State::new);
        }
        self.places.set_main("");
        self.input.clear();
        self.conditions.clear();
        self.faults.clear();
        (self.mode, self.halted, self.unmarked, self.after_assignment) = (Mode::Vertical, None, None, None);
        (self.recursion, self.repeats, self.last_forced_end) = (0, 0, None);
        self.utilities = Default::default();
        self.budget.renew();
    }

    /// Carries out the definitions of a file, and makes them part of what every later input starts from.
    pub fn read_preamble(&mut self, file: Arc<SourceFile>) {
        self.reset();
        let Some(start) = self.places.add_file(file, super::Source::Author) else {
            return self.error(Code::LIMIT, Place::default(), "the preamble is too large");
        };
        self.input.open(start, &self.places);
        let mut is_in_stray_text = false;
        while let Some((token, meaning)) = self.next_command() {
            match meaning {
                Meaning::Character(Value::SPACE) => {}
                Meaning::Character(value) if value.is(Category::BeginGroup) => {
                    self.begin_group(GroupKind::Structural, token.place);
                }
                Meaning::Character(value) if value.is(Category::EndGroup) && !self.state.groups.is_empty() => {
                    self.unwind(self.state.groups.len() - 1);
                }
                Meaning::Structure(super::formula::Structure::Paragraph) => is_in_stray_text = false,
                _ if std::mem::replace(&mut is_in_stray_text, true) => {}
                _ => {
                    let message = format!("{} would print something in a preamble", self.describe(token.value));
                    let hint = "a preamble holds only definitions";
                    self.report(Fault::error(codes::MISPLACED, token.place, message).with_hint(hint));
                }
            }
        }
        if let Some(group) = self.state.groups.first() {
            self.error(codes::UNCLOSED, group.place, "this group is never closed");
        }
        self.unwind(0);
        self.close_conditions(0);
        self.state.has_lasting_change = false;
        self.baseline_size = self.state.size();
        self.baseline = Some(Arc::new(self.state.clone()));
    }

    /// The next token that is neither expandable nor an assignment: those are carried out on the way.
    #[inline]
    pub fn next_command(&mut self) -> Option<(Token, Meaning)> {
        loop {
            let (token, meaning) = self.next_expanded()?;
            if !self.execute(token, meaning) {
                return Some((token, meaning));
            }
        }
    }

    /// Carries out a token if it means the same in every mode, and says whether it did.
    #[inline]
    pub fn execute(&mut self, token: Token, meaning: Meaning) -> bool {
        match meaning {
            Meaning::Relax | Meaning::Unexpanded => {}
            Meaning::Undefined => self.undefined(token),
            Meaning::Assignment(_) | Meaning::Register(_) | Meaning::Font(_) => self.assign(token, meaning),
            Meaning::EndCsname | Meaning::Expression(_) | Meaning::Status(_) => self.misplaced(token),
            _ => return false,
        }
        true
    }

    #[cold]
    pub fn misplaced(&mut self, token: Token) {
        self.error(codes::MISPLACED, token.place, format!("{} cannot be used here", self.describe(token.value)));
    }

    /// The scope that `\global` may have given the command of documents that is being carried out.
    pub fn take_scope(&mut self) -> Scope {
        let asked = std::mem::replace(&mut self.scope, Scope::Local);
        self.overruled(asked)
    }

    /// Where the input has got to, for an error that has no token of its own.
    pub fn last_place(&self) -> Place {
        self.input.position().unwrap_or(self.last_call)
    }

    /// `\mag`, in thousandths.
    pub fn magnification(&self) -> i32 {
        self.state.number(const { super::register::Slot::built_in("mag") }).clamp(100, 32768)
    }

    /// What a command of the parser means in the text of a document, if anything: `\hbox@text` for `\hbox`.
    pub fn text_twin(&self, command: super::CommandId) -> Option<Value> {
        let names = (0..).map(super::names::Name).zip(super::builtin::MEANINGS);
        let mut twins = names.filter(|(_, meaning)| **meaning == Meaning::Command(command));
        twins
            .find_map(|(name, _)| self.state.names.find(&format!("{}@text", self.state.names.spelling(name))))
            .map(Value::control)
    }

    /// The size of the current font, which is not quite its `em` in a document.
    pub fn em(&self) -> Scaled {
        Scaled((i64::from(self.base_size.0) * i64::from(self.state.look.size) / 1000) as i32)
    }
}

impl State {
    /// Grows with every name and macro that an input adds.
    fn size(&self) -> usize {
        self.names.len() + self.macros.serial
    }
}
