//! How a cell of a table starts, and the templates of one in text.
//!
//! TeX puts their second part in as soon as it reads the end of a cell, for which it counts every brace (§789). Here
//! whoever meets that end asks for it: the reader, the scanner of formulas, a macro that takes an argument, and
//! `\futurelet`. So nothing is counted outside a template.

use super::{
    Engine, GroupKind,
    expand::Expandable,
    formula::Structure,
    meaning::Meaning,
    token::{Category, Token, Value},
};

/// The cell whose template has yet to end.
#[derive(Clone, Default)]
pub struct OpenCell {
    /// The second part of the template.
    end: Vec<Token>,
    /// The groups outside the cell.
    outer_groups: usize,
    /// The groups that the cell and its template open. These do not hide the end of the cell.
    own_groups: usize,
    /// The braces in skipped branches, by which `\iffalse{\fi` does hide it.
    pub(super) skipped_braces: i32,
}

impl Engine {
    /// Begins a cell between the two parts of its template, inside so many groups.
    pub fn enter_template(&mut self, [mut before, mut after]: [Vec<Token>; 2], outer_groups: usize) {
        let mut open = Vec::new();
        for (at, token) in before.iter().enumerate().filter(|(_, token)| token.value.is_brace()) {
            if token.value.nesting() > 0 { open.push(at) } else { _ = open.pop() }
        }
        // The cell may be in the argument of a macro, which would read past its end.
        if open.iter().any(|&at| at > 0 && self.may_take_argument(before[at - 1].value, 4)) {
            self.read_cell(&mut before);
            before.append(&mut after);
        }
        let opens_group = |token: &&Token| {
            matches!(self.meaning_of(token.value), Meaning::Character(value)
                if value.is(Category::MathShift) || value.is(Category::BeginGroup) && value != token.value)
        };
        let own_groups = 1 + if after.is_empty() { 0 } else { open.len() + before.iter().filter(opens_group).count() };
        self.insert(before);
        self.cell = OpenCell { end: after, outer_groups, own_groups, skipped_braces: 0 };
    }

    /// Whether a group after this token may be taken in one go, rather than carried out.
    /// A macro without parameters leaves that to its last token, which is followed `depth` macros deep.
    fn may_take_argument(&self, value: Value, depth: u8) -> bool {
        match self.active_meaning(value) {
            Meaning::Macro(id) if depth > 0 && self.state.macros.get(id).pattern().is_empty() => {
                let last = self.state.macros.tokens(self.state.macros.get(id).body()).next_back();
                last.is_none_or(|last| self.may_take_argument(last, depth - 1))
            }
            Meaning::Relax | Meaning::Document(_) | Meaning::Font(_) => false,
            Meaning::Character(value) => value.is(Category::EndGroup) || value.is(Category::Other),
            _ => true,
        }
    }

    fn read_cell(&mut self, out: &mut Vec<Token>) {
        let mut depth = 0;
        while let Some(token) = self.next_token() {
            depth += token.value.nesting() + self.environment_nesting(token.value);
            let is_end = match self.meaning_of(token.value) {
                Meaning::Character(value) => value.is(Category::Tab),
                Meaning::Structure(Structure::NewRow { .. } | Structure::EnsureNewRow | Structure::EndTable) => true,
                Meaning::Macro(id) => {
                    self.state.macros.tokens(self.state.macros.get(id).body()).any(|value| self.is_named(value, "cr"))
                }
                _ => false,
            };
            if depth < 0 || depth == 0 && is_end {
                return self.put_back(token);
            }
            out.push(token);
        }
    }

    #[inline]
    pub fn is_in_template(&self) -> bool {
        !self.cell.end.is_empty()
    }

    /// Ends groups as [`Self::unwind`] does, and says how many tokens `\aftergroup` has put into the input.
    pub fn unwind_counting(&mut self, depth: usize) -> usize {
        let before = self.input.pending.len();
        self.unwind(depth);
        self.input.pending.len().saturating_sub(before)
    }

    pub fn replace_cell(&mut self, cell: OpenCell) -> OpenCell {
        std::mem::replace(&mut self.cell, cell)
    }

    /// If a token that a macro is about to take ends the cell, puts the rest of the template before it and says so.
    #[cold]
    pub(super) fn ends_cell(&mut self, token: Token) -> bool {
        let is_end = match self.meaning_of(token.value) {
            Meaning::Character(value) => value.is(Category::Tab),
            meaning => matches!(
                meaning,
                Meaning::Structure(Structure::NewRow { has_options: false } | Structure::EnsureNewRow)
            ),
        };
        let inner = self.state.groups.get(self.cell.outer_groups..).unwrap_or_default();
        is_end
            && self.cell.skipped_braces == 0
            && inner.iter().filter(|group| group.kind == GroupKind::Structural).count() <= self.cell.own_groups
            && self.finish_cell_first(token)
    }

    /// As [`Self::ends_cell`], for the token that comes next or, if `skips_blanks`, next after blanks.
    #[cold]
    pub(super) fn watch_for_cell_end(&mut self, skips_blanks: bool) {
        let next = if skips_blanks { self.next_nonblank() } else { self.next_marked() };
        if let Some(next) = next.filter(|next| !self.ends_cell(*next)) {
            self.put_back(next);
        }
    }

    /// If the rest of the template is still to be read, puts it before `closer` and says so.
    pub fn finish_cell_first(&mut self, closer: Token) -> bool {
        let (has_more, after) = (self.is_in_template(), std::mem::take(&mut self.cell.end));
        if has_more {
            self.insert(after.into_iter().chain([closer]));
        }
        has_more
    }

    /// As [`Self::first_in_cell`], but `\relax` starts the cell, as it does in TeX. Macros rely on that to test the mode
    /// only once the template has set it.
    pub fn first_in_text_cell(&mut self) -> Option<(Token, Meaning)> {
        self.first_past(false)
    }

    /// The first token of a cell, expanded just far enough to tell `\hline` or `\multicolumn` from content.
    pub fn first_in_cell(&mut self) -> Option<(Token, Meaning)> {
        self.first_past(true)
    }

    fn first_past(&mut self, skips_relax: bool) -> Option<(Token, Meaning)> {
        loop {
            let token = self.next_nonblank()?;
            match self.active_meaning(token.value) {
                Meaning::Relax if skips_relax => {}
                Meaning::Character(Value::SPACE) => {}
                meaning @ Meaning::Expandable(Expandable::Begin) => return Some((token, meaning)),
                meaning @ Meaning::Macro(id) if self.state.macros.get(id).is_protected() => {
                    return Some((token, meaning));
                }
                meaning if meaning.is_expandable() => self.expand(token, meaning),
                meaning => return Some((token, meaning)),
            }
        }
    }
}
