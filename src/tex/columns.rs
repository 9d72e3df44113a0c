//! The preamble of an array, which says how its columns are set, and what may start one of its rows.

use super::{
    Engine, Fault, Scaled, codes,
    meaning::Meaning,
    state::Scope,
    token::{Token, Value},
};

const MAX_COLUMNS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    Left,
    #[default]
    Center,
    Right,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Line {
    #[default]
    None,
    Solid,
    Dashed,
    Double,
}

impl Line {
    /// This line with another drawn beside it.
    pub fn and(self, other: Self) -> Self {
        if self == Self::None { other } else { Self::Double }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub align: Align,
    /// Whether its cells are text, even in an array of formulas.
    pub is_text: bool,
    /// The width of a paragraph column.
    pub width: Option<Scaled>,
    /// Whether it is the material of `@{…}` or `!{…}`, which is the same in every row and takes no `&`.
    pub is_literal: bool,
    pub before: Vec<Token>,
    pub after: Vec<Token>,
}

/// What lies between two columns, or beside an outer one.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gap {
    pub space: Scaled,
    pub line: Line,
}

/// There is one gap more than there are columns.
#[derive(Clone, Debug, Default)]
pub struct Preamble {
    pub columns: Vec<Column>,
    pub gaps: Vec<Gap>,
}

struct Reader<'a> {
    engine: &'a mut Engine,
    command: Token,
    padding: Scaled,
    preamble: Preamble,
    /// The gap after the last column so far.
    gap: Gap,
    /// Whether the next column adds its padding to that gap.
    pads_next: bool,
    before: Vec<Token>,
}

impl Engine {
    /// Reads the argument that is a preamble. Each column has `padding` on both sides.
    ///
    /// Beyond LaTeX's letters, `t` is a column of text, and `g{length}` sets the gap at its place.
    pub fn preamble(&mut self, command: Token, padding: Scaled) -> Preamble {
        let tokens = self.argument(command);
        let read = |engine: &mut Self| {
            let (preamble, gap) = Default::default();
            Reader { engine, command, padding, preamble, gap, pads_next: true, before: Vec::new() }.read()
        };
        self.within(tokens, read).0
    }

    pub(super) fn new_column_type(&mut self, command: Token) {
        let letter = self.text_argument(command);
        let (pattern, body) = self.latex_definition(command);
        let name = self.state.names.intern(&format!("column@{letter}"));
        self.define_macro(name, command.place, (&pattern, &body), super::Traits::LONG, Scope::Local);
    }
}

impl Reader<'_> {
    fn read(mut self) -> Preamble {
        while let Some((token, _)) = self.engine.next_significant() {
            if self.preamble.columns.len() >= MAX_COLUMNS {
                self.engine.halt(self.command.place, format!("a table has more than {MAX_COLUMNS} columns"));
            }
            self.specifier(token);
        }
        if self.preamble.columns.iter().all(|column| column.is_literal) {
            self.add(Column::default());
        }
        self.preamble.gaps.push(self.gap);
        self.preamble
    }

    fn specifier(&mut self, token: Token) {
        let (engine, command) = (&mut *self.engine, self.command);
        let letter = token.value.char().unwrap_or('\\');
        let custom = engine.state.names.find(&format!("column@{letter}")).map(Value::control);
        if let Some(custom) = custom.filter(|&custom| engine.active_meaning(custom) != Meaning::Undefined) {
            return engine.insert([custom.at(token.place)]);
        }
        match letter {
            'l' => self.add(Column { align: Align::Left, ..Column::default() }),
            'c' => self.add(Column::default()),
            'r' => self.add(Column { align: Align::Right, ..Column::default() }),
            't' => self.add(Column { align: Align::Left, is_text: true, ..Column::default() }),
            'p' | 'm' | 'b' => {
                let width = Some(self.length());
                self.add(Column { align: Align::Left, is_text: true, width, ..Column::default() });
            }
            'g' => (self.gap.space, self.pads_next) = (self.length(), false),
            '|' => self.gap.line = self.gap.line.and(Line::Solid),
            ':' => self.gap.line = Line::Dashed,
            '>' => self.before = [engine.argument(command), std::mem::take(&mut self.before)].concat(),
            '<' => {
                let after = engine.argument(command);
                if let Some(column) = self.preamble.columns.last_mut() {
                    column.after.splice(..0, after);
                }
            }
            '@' | '!' => self.literal(letter == '!'),
            '*' => {
                let count = engine.argument(command);
                let count = engine.value_in(command, count, |engine| engine.integer_up_to(command, MAX_COLUMNS as u32));
                let repeated = engine.argument(command);
                (0..count).for_each(|_| engine.insert(repeated.iter().copied()));
            }
            '{' | '}' => {}
            _ => {
                let message = format!("unknown column type {}", engine.describe(token.value));
                let hint = "the types are l, c, r and p{width}; \\newcolumntype adds more";
                engine.report(Fault::error(codes::BAD_ARGUMENT, token.place, message).with_hint(hint));
                self.add(Column::default());
            }
        }
    }

    fn length(&mut self) -> Scaled {
        let (tokens, command) = (self.engine.argument(self.command), self.command);
        Scaled(self.engine.value_in(command, tokens, |engine| engine.expression(command, super::Bank::Skip)).width)
    }

    fn literal(&mut self, is_padded: bool) {
        let before = self.engine.argument(self.command);
        if !is_padded {
            self.gap.space = Scaled(0);
        }
        if !before.is_empty() {
            self.preamble.gaps.push(std::mem::take(&mut self.gap));
            self.preamble.columns.push(Column { is_literal: true, before, ..Column::default() });
        }
        self.pads_next = is_padded;
    }

    fn add(&mut self, column: Column) {
        if std::mem::replace(&mut self.pads_next, true) {
            self.gap.space.0 = self.gap.space.0.saturating_add(self.padding.0);
        }
        self.preamble.gaps.push(std::mem::replace(&mut self.gap, Gap { space: self.padding, line: Line::None }));
        self.preamble.columns.push(Column { before: std::mem::take(&mut self.before), ..column });
    }
}
