//! The main loop over a list of mathematics or text, and how it recovers when brackets do not match.

use super::{Item, Kind, Scanner, Structure};
use crate::tex::{
    Embedded, Fault, Place, codes,
    engine::Mode,
    look::Switch,
    meaning::Meaning,
    register::{Bank, Slot},
    token::{Category, Token, Value},
};

/// What a list stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    Whole,
    Math,
    Brace,
    Left,
    Cell,
}

/// A token that ends some kind of list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closer {
    Math,
    Brace,
    Right,
    Tab,
    Row { has_options: bool },
    Table,
}

impl Closer {
    #[inline]
    pub fn of(meaning: Meaning) -> Option<Self> {
        Some(match meaning {
            Meaning::Character(value) if value.is(Category::EndGroup) => Self::Brace,
            Meaning::Character(value) if value.is(Category::Tab) => Self::Tab,
            Meaning::Character(value) if value.is(Category::MathShift) => Self::Math,
            Meaning::Structure(Structure::EndMath) => Self::Math,
            Meaning::Structure(Structure::Right) => Self::Right,
            Meaning::Structure(Structure::NewRow { has_options }) => Self::Row { has_options },
            Meaning::Structure(Structure::EnsureNewRow) => Self::Row { has_options: false },
            Meaning::Structure(Structure::EndTable) => Self::Table,
            _ => return None,
        })
    }

    fn frame(self) -> Frame {
        match self {
            Self::Math => Frame::Math,
            Self::Brace => Frame::Brace,
            Self::Right => Frame::Left,
            Self::Tab | Self::Row { .. } | Self::Table => Frame::Cell,
        }
    }

    /// Whether an open `frame` in its way is the likelier mistake, rather than this token.
    fn overrules(self, frame: Frame) -> bool {
        match self {
            Self::Math | Self::Brace | Self::Table => true,
            Self::Tab | Self::Row { .. } => matches!(frame, Frame::Left | Frame::Math),
            Self::Right => false,
        }
    }
}

impl Scanner<'_> {
    /// Reads a list up to the token that closes `frame`, which it returns. If another kind of end comes first, the
    /// frame is reported as unclosed, and that end is left for the list that it belongs to.
    pub(super) fn list(&mut self, frame: Frame, opened: Place) -> Option<(Closer, Token)> {
        self.formula.frames.push(frame);
        let (depth, table) = (self.engine.state.groups.len(), (frame == Frame::Cell).then_some(opened));
        let end = loop {
            let ready = match self.plain_characters() {
                _ if self.formula.items.len() >= self.engine.limits.items => {
                    self.too_many_items(opened);
                    None
                }
                Some(token) => match self.engine.active_meaning(token.value) {
                    Meaning::Symbol(symbol) => {
                        self.emit(Kind::Symbol(symbol), token.place);
                        continue;
                    }
                    meaning if meaning.is_expandable() => {
                        self.engine.expand(token, meaning);
                        None
                    }
                    meaning => Some((token, meaning)),
                },
                None => None,
            };
            let (token, meaning) = if let Some(ready) = ready {
                ready
            } else {
                let next = self.engine.next_expanded();
                self.mark_error();
                match next {
                    Some(next) => next,
                    None if self.engine.supply_environment_end(depth, table) => continue,
                    None => break None,
                }
            };
            let opens_math = !self.engine.mode.is_math()
                && matches!(meaning, Meaning::Character(value) if value.is(Category::MathShift));
            match Closer::of(meaning).filter(|_| !opens_math) {
                None if matches!(meaning, Meaning::Structure(Structure::Paragraph))
                    && self.is_in_document
                    && self.engine.mode.is_math() =>
                {
                    break self.leave_for_outer_list(token);
                }
                None => self.step(token, meaning),
                Some(closer) if closer.frame() != frame && !self.is_awaited(closer) => match closer {
                    _ if closer.frame() == Frame::Cell && self.engine.finish_cell_first(token) => {}
                    Closer::Table if self.is_in_document => break self.leave_for_outer_list(token),
                    _ => self.stray(closer, token),
                },
                Some(closer) if closer.frame() == Frame::Cell && self.finish_cell_first(closer, token) => {}
                Some(closer) if closer.frame() == frame => break Some((closer, token)),
                Some(_) => break self.leave_for_outer_list(token),
            }
        };
        if end.is_none() {
            self.unclosed(frame, opened);
        }
        self.formula.frames.pop();
        end
    }

    /// Takes the characters that only stand for themselves, which are most of a formula. If the token after them
    /// is simple to read, such as `^`, a brace or a control word, this returns it.
    #[inline(always)]
    fn plain_characters(&mut self) -> Option<Token> {
        if !self.engine.mode.is_math() || self.engine.state.has_math_codes || self.engine.unmarked.is_some() {
            return None;
        }
        let (look, items) = (self.look_index(), &mut self.formula.items);
        self.engine.plain_characters(self.engine.limits.items.saturating_sub(items.len()), |character, place| {
            items.push(Item { kind: Kind::Char(character), place, look });
        })
    }

    #[cold]
    fn too_many_items(&mut self, opened: Place) {
        self.engine.halt_at_amount(opened, format!("the formula has more than {} parts", self.engine.limits.items));
    }

    fn leave_for_outer_list(&mut self, token: Token) -> Option<(Closer, Token)> {
        self.engine.put_back(token);
        None
    }

    fn is_awaited(&self, closer: Closer) -> bool {
        let mut frames = self.formula.frames.iter().rev();
        frames.find(|&&frame| frame == closer.frame() || !closer.overrules(frame)) == Some(&closer.frame())
    }

    #[cold]
    fn unclosed(&mut self, frame: Frame, opened: Place) {
        let (message, hint) = match frame {
            Frame::Whole => return,
            Frame::Math => ("this formula is never closed", "add the $, \\) or \\] that ends it"),
            Frame::Brace => ("this { is never closed", "add a }"),
            Frame::Left => ("this \\left has no \\right", "add \\right), or \\right. for no delimiter"),
            Frame::Cell => ("this table is never closed", "add its \\end"),
        };
        self.engine.report(Fault::error(codes::UNCLOSED, opened, message).with_hint(hint));
        self.mark_error();
    }

    #[cold]
    fn stray(&mut self, closer: Closer, token: Token) {
        let (message, hint) = match closer {
            Closer::Row { has_options } => {
                if has_options {
                    self.engine.row_options(token);
                }
                return self.emit(Kind::LineBreak, token.place);
            }
            Closer::Math => {
                ("a formula cannot begin or end here", "write \\$ for a dollar sign, or \\text{…} for words")
            }
            Closer::Brace => ("this } has no {", "delete it, or write \\} for a brace"),
            Closer::Right => ("this \\right has no \\left", "add \\left. before it, in the same group and cell"),
            Closer::Tab => ("& stands outside a table", "write \\& for the sign, or use \\begin{aligned}"),
            Closer::Table => ("this ends a table, but none is open", "check the \\begin"),
        };
        self.engine.report(Fault::error(codes::UNMATCHED, token.place, message).with_hint(hint));
    }

    /// Handles one token that closes nothing, with all that it opens.
    #[inline]
    pub(super) fn step(&mut self, token: Token, meaning: Meaning) {
        match meaning {
            Meaning::Character(value) => self.character(token, value),
            Meaning::Symbol(symbol) => {
                if self.engine.mode.is_math() {
                    self.emit(Kind::Symbol(symbol), token.place);
                } else if symbol.get().is_text {
                    symbol.get().text().chars().for_each(|character| self.emit(Kind::Text(character), token.place));
                } else {
                    self.in_math(token, |scanner| scanner.emit(Kind::Symbol(symbol), token.place));
                }
            }
            Meaning::Command(command) => self.command(token, command),
            Meaning::Structure(structure) => self.structure(token, structure),
            Meaning::CharCode(character) => self.print(character, token),
            Meaning::Document(primitive) => self.hand_over(token, primitive),
            Meaning::MathCode(code) => self.math_character(code, token),
            _ if self.engine.execute(token, meaning) => {}
            _ => self.engine.misplaced(token),
        }
    }

    /// Lets the document carry out one of its commands.
    fn hand_over(&mut self, token: Token, primitive: u16) {
        match self.engine.hosting.host().command_in_formula(self.engine, token, primitive) {
            Some(Embedded { character, is_text: true }) => self.emit(Kind::Text(character), token.place),
            Some(Embedded { character, .. }) if self.engine.mode.is_math() => {
                self.emit(Kind::Char(character), token.place)
            }
            Some(Embedded { character, .. }) => {
                [Kind::Math, Kind::Open, Kind::Char(character), Kind::Close]
                    .into_iter()
                    .for_each(|kind| self.emit(kind, token.place));
            }
            None => {}
        }
    }

    #[inline]
    fn character(&mut self, token: Token, value: Value) {
        let (is_math, character) = (self.engine.mode.is_math(), value.char().unwrap_or_default());
        match value.category() {
            Some(Category::Letter | Category::Other) if is_math && self.engine.state.has_math_codes => {
                let slot = Slot::new(Bank::Mathcode, character as u32);
                let code = self.engine.state.number(slot);
                match u16::try_from(code) {
                    _ if code == slot.initial().glue().width => self.print(character, token),
                    Ok(0x8000) => {
                        let active = Value::control(self.engine.state.names.active(character));
                        self.engine.insert([active.at(token.place)]);
                    }
                    Ok(code) if code & 0xFF != character as u16 || code >> 8 & 0xF < 4 => {
                        self.math_character(code, token)
                    }
                    _ => self.print(character, token),
                }
            }
            Some(Category::Letter | Category::Other) => self.print(character, token),
            Some(Category::Space) if is_math => {}
            Some(Category::Space) => self.emit(Kind::Text(' '), token.place),
            Some(Category::BeginGroup) => self.braced(token, None, None, is_math),
            Some(Category::MathShift) => self.formula_in_text(token),
            Some(category @ (Category::Superscript | Category::Subscript)) => self.in_math(token, |scanner| {
                scanner.emit(
                    if category == Category::Subscript { Kind::Subscript } else { Kind::Superscript },
                    token.place,
                );
                scanner.field(token);
            }),
            _ => {
                let fault = Fault::error(codes::MISPLACED, token.place, "# stands outside a definition");
                self.engine.report(fault.with_hint("write \\# for the sign"));
            }
        }
    }

    #[inline]
    fn print(&mut self, character: char, token: Token) {
        self.emit(
            if self.engine.mode.is_math() {
                Kind::Char(character)
            } else {
                Kind::Text(self.engine.state.look.letter(character))
            },
            token.place,
        );
    }

    /// Runs `scan`, which is for math mode. In text that is an error, and it makes a formula of its own.
    #[inline]
    pub(super) fn in_math(&mut self, token: Token, scan: impl FnOnce(&mut Self)) {
        if self.engine.mode.is_math() {
            return scan(self);
        }
        let message = format!("{} is only allowed in mathematics", self.engine.describe(token.value));
        self.engine.report(Fault::error(codes::MISPLACED, token.place, message).with_hint("put it between $ signs"));
        self.mark_error();
        self.emit(Kind::Math, token.place);
        self.grouped(token.place, Some(Mode::Math), None, true, scan);
    }

    /// Runs `scan` in a group. A group that `is_atom` shows in the formula; any other only scopes assignments.
    #[inline]
    pub(super) fn grouped(
        &mut self,
        place: Place,
        mode: Option<Mode>,
        switch: Option<Switch>,
        is_atom: bool,
        scan: impl FnOnce(&mut Self),
    ) {
        if is_atom {
            self.emit(Kind::Open, place);
        }
        let outer = self.enter(place, mode);
        if let Some(switch) = switch {
            switch.apply(&mut self.engine.state.look, true);
        }
        scan(self);
        self.leave(outer);
        self.mark_error();
        if is_atom {
            self.emit(Kind::Close, place);
        }
    }

    pub(super) fn braced(&mut self, open: Token, mode: Option<Mode>, switch: Option<Switch>, is_atom: bool) {
        self.grouped(open.place, mode, switch, is_atom, |scanner| _ = scanner.list(Frame::Brace, open.place));
    }

    fn formula_in_text(&mut self, open: Token) {
        self.emit(Kind::Math, open.place);
        self.grouped(open.place, Some(Mode::Math), None, true, |scanner| _ = scanner.list(Frame::Math, open.place));
    }

    fn structure(&mut self, token: Token, structure: Structure) {
        let is_math = self.engine.mode.is_math();
        match structure {
            Structure::Paragraph if is_math => {}
            Structure::Paragraph => self.emit(Kind::Text(' '), token.place),
            Structure::BeginMath { .. } if !is_math => self.formula_in_text(token),
            Structure::Left => self.in_math(token, |scanner| scanner.left(token)),
            Structure::Middle if self.formula.frames.last() == Some(&Frame::Left) => {
                self.emit(Kind::Middle, token.place);
                self.delimiter(token);
            }
            Structure::Styled(switch) => self.in_math(token, |scanner| {
                // Bold symbols keep their classes, so they make no atom of their own.
                scanner.argument(token, None, Some(switch), !matches!(switch, Switch::BoldMath(_)));
            }),
            Structure::Table { is_array } => self.table(token, is_array),
            Structure::Char => {
                let character = self.engine.character_code(token);
                self.print(character, token);
            }
            Structure::MathChar => {
                let code = self.engine.integer_up_to(token, 0x7FFF);
                self.math_character(code as u16, token);
            }
            Structure::Delimiter => {
                let code = self.engine.integer_up_to(token, 0x7FF_FFFF);
                self.math_character((code >> 12) as u16, token);
            }
            _ => self.engine.misplaced(token),
        }
    }

    fn left(&mut self, token: Token) {
        self.emit(Kind::Left, token.place);
        self.delimiter(token);
        self.emit(Kind::Open, token.place);
        let outer = self.enter(token.place, None);
        let end = self.list(Frame::Left, token.place);
        // The closing delimiter is read inside the group, and so has its colour, as in LaTeX.
        self.emit(Kind::Close, token.place);
        match end {
            Some((_, right)) => self.delimiter(right),
            None => self.emit(Kind::Absent, token.place),
        }
        self.leave(outer);
    }
}
