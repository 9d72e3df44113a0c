//! One formula, expanded whole: what the expander hands to the parser.
//!
//! All assignments are done, every argument of a command is in braces, and all brackets match, whatever the source
//! was like. Where the source had an error, there is a [`Kind::Error`].

mod delimiter;
mod list;
mod signature;
mod table;

pub use table::{Row, Table};

use super::{
    CommandId, Engine, Look, Place, Scaled, SymbolId,
    columns::Line,
    engine::Mode,
    look::Switch,
    meaning::Meaning,
    state::GroupKind,
    token::{Category, Token, Value},
};
use crate::mathml::color::Color;
use list::Frame;

/// The primitives that the scanner handles itself, because they bracket other material or read it in their own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Structure {
    Paragraph,
    /// `\(` or `\[`.
    BeginMath {
        display: bool,
    },
    EndMath,
    Left,
    Middle,
    Right,
    /// `\mathbf` and its kin: one argument, read under a switch.
    Styled(Switch),
    /// `\@table{options}{position}{preamble}`. The columns repeat, unless it is an array.
    Table {
        is_array: bool,
    },
    EndTable,
    /// `\\`, which may have a star and a length, or `\cr`, which has neither.
    NewRow {
        has_options: bool,
    },
    /// `\crcr`, which ends a row unless one has just ended.
    EnsureNewRow,
    Rule(Line),
    PartialRule,
    Multicolumn,
    NoAlign,
    Char,
    MathChar,
    Delimiter,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A character in math mode.
    Char(char),
    /// A character in text mode.
    Text(char),
    /// A character with TeX's number for its class.
    MathChar(u8, char),
    Symbol(SymbolId),
    /// Followed by one item or group for each letter of its signature.
    Command(CommandId),
    Open,
    Close,
    /// Followed by a group, as is `Subscript`.
    Superscript,
    Subscript,
    /// Followed by a delimiter, a group and a delimiter.
    Left,
    /// Followed by a delimiter.
    Middle,
    /// A formula in text. Followed by a group.
    Math,
    /// An index into [`Formula::tables`]. Followed by a group for each cell.
    Table(u32),
    LineBreak,
    Error,
    /// An optional argument that was not given.
    Absent,
    Star,
    Points(Scaled),
    Mu(Scaled),
    /// Glue that stretches without limit.
    Fill,
    /// An index into [`Formula::words`].
    Word(u32),
    Color(Color),
    Delimiter(char),
}

impl Kind {
    /// Whether two are of the same variant, whatever they hold.
    #[inline]
    pub fn is(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Item {
    pub kind: Kind,
    pub place: Place,
    /// An index into [`Formula::looks`]. That of the formula's surroundings is 0.
    pub look: u32,
}

#[derive(Clone, Default)]
pub struct Formula {
    pub items: Vec<Item>,
    pub looks: Vec<Look>,
    pub words: Vec<String>,
    pub tables: Vec<Table>,
    pub is_display: bool,
    /// The place of the first [`Kind::Error`].
    pub first_error: Option<Place>,
    /// Names that the author declared to be functions (`true`) or not.
    pub functions: Vec<(String, bool)>,
    frames: Vec<Frame>,
}

/// How a formula in a document begins.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    Inline,
    Display,
    /// With a command that needs math mode, and that is all of the formula.
    Stray,
}

struct Scanner<'a> {
    engine: &'a mut Engine,
    formula: &'a mut Formula,
    /// The look of the last item, and its index.
    last_look: (Look, u32),
    /// Whether the end of a paragraph ends it at the latest. Else the formula is all of the input.
    is_in_document: bool,
    /// For each open cell, what is still to be read at its end, and what only if that ends the row too.
    cell_ends: Vec<(Vec<Token>, Option<Token>)>,
}

impl Formula {
    /// Reads all of the engine's input as one formula. It may stand in `$`, `$$`, `\(` or `\[`.
    pub fn scan_lone(&mut self, engine: &mut Engine, is_display: bool) {
        let mut scanner = Scanner::new(engine, self, is_display, false);
        let depth = scanner.enter(Place::default(), Some(if is_display { Mode::Display } else { Mode::Math }));
        if let Some(first) = scanner.engine.next_nonblank() {
            let opens = match scanner.engine.meaning_of(first.value) {
                Meaning::Character(value) if value.is(Category::MathShift) => Some(scanner.engine.eat(value)),
                Meaning::Structure(Structure::BeginMath { display }) => Some(display),
                _ => None,
            };
            match opens {
                Some(is_display) => _ = scanner.delimited(first.place, is_display),
                None => scanner.engine.put_back(first),
            }
        }
        scanner.list(Frame::Whole, Place::default());
        scanner.engine.close_conditions(0);
        scanner.leave(depth);
        scanner.mark_error();
        self.functions.clone_from(&engine.state.functions);
    }

    /// Reads a formula of a document, whose first token was just read, and gives the place of its last.
    pub fn scan_in_document(&mut self, engine: &mut Engine, first: Token, opening: Opening) -> Place {
        let mut scanner = Scanner::new(engine, self, false, true);
        let mut last = first.place;
        if opening == Opening::Stray {
            let meaning = scanner.engine.active_meaning(first.value);
            scanner.step(first, meaning);
        } else {
            let is_display = opening == Opening::Display;
            scanner.engine.insert_register(if is_display { "everydisplay" } else { "everymath" }, first.place);
            last = scanner.delimited(first.place, is_display).unwrap_or(last);
        }
        scanner.mark_error();
        if let Some(place) = engine.halted {
            self.refuse(place);
        }
        self.functions.clone_from(&engine.state.functions);
        last
    }

    /// Replaces all that was read by the mark of one error.
    pub fn refuse(&mut self, place: Place) {
        self.items.clear();
        self.items.push(Item { kind: Kind::Error, place, look: 0 });
        self.first_error = Some(place);
    }
}

impl<'a> Scanner<'a> {
    fn new(engine: &'a mut Engine, formula: &'a mut Formula, is_display: bool, is_in_document: bool) -> Self {
        formula.items.clear();
        formula.words.clear();
        formula.tables.clear();
        formula.looks.clear();
        formula.looks.push(engine.state.look);
        (formula.is_display, formula.first_error) = (is_display, None);
        Self { last_look: (engine.state.look, 0), engine, formula, is_in_document, cell_ends: Vec::new() }
    }

    /// Reads up to and including the end of a formula whose opening was just read.
    fn delimited(&mut self, opened: Place, is_display: bool) -> Option<Place> {
        self.formula.is_display |= is_display;
        let outer = self.enter(opened, Some(if is_display { Mode::Display } else { Mode::Math }));
        let mut last = self.list(Frame::Math, opened).map(|(_, token)| token);
        if let Some(first) = last.filter(|token| is_display && self.engine.is_math_shift(token.value)) {
            last = self.engine.next_expanded().map(|(token, _)| token);
            if !last.is_some_and(|second| self.engine.is_math_shift(second.value)) {
                self.engine.input.pending.extend(last.replace(first));
                self.engine.error(super::codes::UNMATCHED, first.place, "a display must end with $$");
            }
        }
        self.leave(outer);
        last.map(|token| token.place)
    }

    /// Opens a group, perhaps in another mode, and returns what [`Self::leave`] needs.
    #[inline]
    fn enter(&mut self, place: Place, mode: Option<Mode>) -> (usize, Mode) {
        let outer = (self.engine.state.groups.len(), self.engine.mode);
        self.engine.begin_group(GroupKind::Structural, place);
        if let Some(mode) = mode {
            if !self.engine.mode.is_math() {
                self.engine.state.look.alphabet = super::Alphabet::Default;
            }
            self.engine.mode = mode;
        }
        outer
    }

    #[inline]
    fn leave(&mut self, (depth, mode): (usize, Mode)) {
        self.engine.unwind(depth);
        self.engine.mode = mode;
    }

    #[inline]
    fn emit(&mut self, kind: Kind, place: Place) {
        let look = self.look_index();
        self.formula.items.push(Item { kind, place, look });
    }

    /// The index of the current look among those of the formula.
    #[inline(always)]
    fn look_index(&mut self) -> u32 {
        if !self.engine.state.look.is_same(&self.last_look.0) {
            self.change_look();
        }
        self.last_look.1
    }

    #[cold]
    fn change_look(&mut self) {
        let (look, looks) = (self.engine.state.look, &mut self.formula.looks);
        let is_first = look.is_same(&looks[0]);
        if !is_first && !looks[looks.len() - 1].is_same(&look) {
            looks.push(look);
        }
        self.last_look = (look, if is_first { 0 } else { looks.len() as u32 - 1 });
    }

    /// Shows in the formula that an error was reported since the last call.
    #[inline(always)]
    fn mark_error(&mut self) {
        if let Some(place) = self.engine.unmarked {
            self.emit_error(place);
        }
    }

    #[cold]
    fn emit_error(&mut self, place: Place) {
        self.engine.unmarked = None;
        self.formula.first_error.get_or_insert(place);
        self.emit(Kind::Error, place);
    }
}

impl Engine {
    fn is_math_shift(&self, value: Value) -> bool {
        matches!(self.meaning_of(value), Meaning::Character(value) if value.is(Category::MathShift))
    }

    /// Consumes the next token if it is a `$`.
    pub fn eat_math_shift(&mut self) -> bool {
        let next = self.next_marked();
        let is_shift = next.is_some_and(|next| self.is_math_shift(next.value));
        self.input.pending.extend(next.filter(|_| !is_shift));
        is_shift
    }
}
