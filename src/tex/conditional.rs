//! Conditionals (§487 onwards).

use super::{
    Engine, Fault, Place, codes,
    engine::Mode,
    expand::Expandable,
    meaning::Meaning,
    primitives,
    token::{Category, Token, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Always(bool),
    Char,
    Category,
    Same,
    Number,
    Dimension,
    Odd,
    Case,
    Defined,
    Csname,
    MathMode,
    HorizontalMode,
    VerticalMode,
    Inner,
    /// A test that the document answers, such as `\ifvoid`.
    Document(u16),
    /// pdfTeX's `\ifpdfabsnum`, `\ifpdfabsdim`, `\ifpdfprimitive` and `\ifincsname`.
    NumberSize,
    DimensionSize,
    Primitive,
    InCsname,
}

/// What may end the branch that is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Awaiting {
    /// The test itself is still being read.
    Test,
    Fi,
    Else,
    Or,
}

#[derive(Clone, Copy, Debug)]
pub struct OpenCondition {
    awaiting: Awaiting,
    place: Place,
    condition: Condition,
    is_negated: bool,
}

impl OpenCondition {
    /// `\currentiftype`.
    pub(super) fn code(self) -> i32 {
        const ORDER: &str = "if ifcat ifnum ifdim ifodd ifvmode ifhmode ifmmode ifinner ifvoid ifhbox ifvbox ifx ifeof \
            iftrue iffalse ifcase ifdefined ifcsname iffontchar ifincsname ifpdfprimitive ifpdfabsnum ifpdfabsdim";
        let name = primitives::name(Meaning::If(self.condition));
        let at = ORDER.split(' ').position(|known| super::names::Name::find_built_in(known) == name);
        at.map_or(0, |at| at as i32 + 1) * if self.is_negated { -1 } else { 1 }
    }

    /// `\currentifbranch`.
    pub(super) fn branch(self) -> i32 {
        match self.awaiting {
            Awaiting::Test => 0,
            Awaiting::Fi => -1,
            Awaiting::Else | Awaiting::Or => 1,
        }
    }
}

impl Engine {
    pub(super) fn conditional(&mut self, token: Token, condition: Condition, is_negated: bool) {
        let level = self.conditions.len();
        self.conditions.push(OpenCondition { awaiting: Awaiting::Test, place: token.place, condition, is_negated });
        let (mut branches_to_skip, awaiting) = match condition {
            Condition::Case => (self.integer(token), Awaiting::Or),
            _ => (i32::from(self.test(token, condition) == is_negated), Awaiting::Else),
        };
        if self.conditions.len() <= level {
            return;
        }
        while branches_to_skip != 0 {
            let end = self.skip_branch();
            // A conditional that began inside the test ends first.
            if self.conditions.len() > level + 1 && end.is_some() {
                self.conditions.pop_if(|_| end == Some(Expandable::Fi));
                continue;
            }
            match end {
                Some(Expandable::Or) if condition == Condition::Case => {
                    branches_to_skip = branches_to_skip.saturating_sub(1)
                }
                Some(Expandable::Or) => self.error(codes::UNMATCHED, token.place, "only \\ifcase can have an \\or"),
                Some(Expandable::Else) => return self.conditions[level].awaiting = Awaiting::Fi,
                Some(_) => return self.conditions.truncate(level),
                None => return self.close_conditions(level),
            }
        }
        self.conditions[level].awaiting = awaiting;
    }

    pub(super) fn unless(&mut self, token: Token) {
        let next = self.next_token();
        match next.map(|next| self.meaning_of(next.value)) {
            Some(Meaning::If(condition)) if condition != Condition::Case => self.conditional(token, condition, true),
            _ => {
                self.input.pending.extend(next);
                self.error(codes::MISPLACED, token.place, "\\unless must be followed by a conditional");
            }
        }
    }

    /// `\else`, `\or` or `\fi` at the end of the branch that was taken.
    pub(super) fn end_branch(&mut self, token: Token, end: Expandable) {
        match (self.conditions.last().map(|open| open.awaiting), end) {
            (Some(Awaiting::Test), _) => self.insert([Self::built_in("@relax", token), token]),
            (Some(_), Expandable::Fi) => _ = self.conditions.pop(),
            (Some(Awaiting::Or), _) | (Some(Awaiting::Else), Expandable::Else) => loop {
                match self.skip_branch() {
                    Some(Expandable::Fi) => break self.conditions.truncate(self.conditions.len() - 1),
                    Some(_) => {}
                    None => break self.close_conditions(self.conditions.len() - 1),
                }
            },
            (None, Expandable::Or) if self.autoloads && self.mode.is_math() => {
                self.insert([Self::built_in("lor", token)])
            }
            _ => {
                let message = format!("{} belongs to no conditional", self.describe(token.value));
                self.error(codes::UNMATCHED, token.place, message);
            }
        }
    }

    /// Reports and forgets the conditionals that are open beyond `level`.
    pub fn close_conditions(&mut self, level: usize) {
        if let Some(open) = self.conditions.get(level) {
            let fault = Fault::error(codes::UNCLOSED, open.place, "this conditional is never closed");
            self.report(fault.with_hint("add a \\fi"));
            self.conditions.truncate(level);
        }
    }

    /// Skips to the `\else`, `\or` or `\fi` of the current conditional, and says which it was.
    fn skip_branch(&mut self) -> Option<Expandable> {
        let mut depth = 0_usize;
        loop {
            let value = self.next_token()?.value;
            let Some(name) = value.name() else {
                if self.is_in_template() {
                    self.cell.skipped_braces += value.nesting();
                }
                continue;
            };
            match self.state.meaning(name) {
                Meaning::If(_) => depth += 1,
                Meaning::Expandable(end @ (Expandable::Else | Expandable::Or | Expandable::Fi)) if depth == 0 => {
                    return Some(end);
                }
                Meaning::Expandable(Expandable::Fi) => depth -= 1,
                _ => {}
            }
        }
    }

    fn test(&mut self, token: Token, condition: Condition) -> bool {
        match condition {
            Condition::Always(outcome) => outcome,
            Condition::Char => self.comparable().0 == self.comparable().0,
            Condition::Category => self.comparable().1 == self.comparable().1,
            Condition::Same => self.next_two_mean_the_same(),
            Condition::Number => self.compare(token, Self::integer),
            Condition::Dimension => self.compare(token, |engine, token| engine.dimension(token).0),
            Condition::Odd => self.integer(token) % 2 != 0,
            Condition::Defined => {
                self.next_token().is_some_and(|next| self.meaning_of(next.value) != Meaning::Undefined)
            }
            Condition::Csname => {
                let spelling = self.csname_text(token);
                self.state.names.find(&spelling).is_some_and(|name| self.state.meaning(name) != Meaning::Undefined)
            }
            Condition::MathMode => self.mode.is_math(),
            Condition::HorizontalMode => matches!(self.mode, Mode::Text | Mode::Paragraph),
            Condition::VerticalMode => matches!(self.mode, Mode::Vertical | Mode::InnerVertical),
            Condition::Inner => matches!(self.mode, Mode::InnerVertical | Mode::Text | Mode::Math),
            Condition::Document(primitive) => self.hosting.host().test(self, token, primitive),
            Condition::NumberSize => self.compare(token, |engine, token| engine.integer(token).saturating_abs()),
            Condition::DimensionSize => self.compare(token, |engine, token| engine.dimension(token).0.saturating_abs()),
            Condition::Primitive => self.next_token().is_some_and(|next| {
                next.value.name().and_then(primitives::meaning) == Some(self.meaning_of(next.value))
            }),
            Condition::InCsname => self.open_names > 0,
            Condition::Case => unreachable!("\\ifcase is no yes-or-no test"),
        }
    }

    /// The character and category that `\if` and `\ifcat` see. All other commands count as equal.
    fn comparable(&mut self) -> (Option<char>, Option<Category>) {
        match self.next_expanded() {
            Some((_, Meaning::Character(value))) => (value.char(), value.category()),
            Some((token, Meaning::Unexpanded)) => {
                let active = token.value.name().and_then(|name| self.state.names.active_char(name));
                (active, active.map(|_| Category::Active))
            }
            _ => (None, None),
        }
    }

    fn next_two_mean_the_same(&mut self) -> bool {
        let mut next = || self.next_meaning().map(|(_, meaning)| meaning);
        match (next(), next()) {
            (Some(Meaning::Macro(one)), Some(Meaning::Macro(two))) => {
                one == two || self.state.macros.are_same(one, two)
            }
            (one, two) => one == two,
        }
    }

    fn compare(&mut self, token: Token, read: impl Fn(&mut Self, Token) -> i32) -> bool {
        let left = read(self, token);
        let relation = self.next_unblank().map(|(relation, _)| relation);
        let orders =
            [('<', std::cmp::Ordering::Less), ('=', std::cmp::Ordering::Equal), ('>', std::cmp::Ordering::Greater)];
        let wanted =
            orders.into_iter().find(|(sign, _)| relation.is_some_and(|given| given.value == Value::other(*sign)));
        if wanted.is_none() {
            self.input.pending.extend(relation);
            self.error(codes::BAD_NUMBER, token.place, "a comparison needs <, = or >");
        }
        Some(left.cmp(&read(self, token))) == wanted.map(|(_, order)| order)
    }
}
