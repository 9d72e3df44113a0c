//! How a cell of a table starts, and the templates of one in text.
//!
//! TeX puts their second part in as soon as it sees the end of a cell (§789); here
//! whoever meets that end asks for it.

use super::{
    Engine,
    expand::Expandable,
    formula::Structure,
    meaning::Meaning,
    token::{Category, Token, Value},
};

impl Engine {
    /// Begins a cell between the two parts of its template.
    pub fn enter_template(&mut self, mut before: Vec<Token>, mut after: Vec<Token>) {
        // The cell may be in the argument of a macro, which would read past its end.
        if before.iter().map(|token| token.value.nesting()).sum::<i32>() > 0 {
            self.read_cell(&mut before);
            before.append(&mut after);
        }
        self.insert(before);
        self.cell_end = after;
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

    pub fn is_in_template(&self) -> bool {
        !self.cell_end.is_empty()
    }

    pub fn replace_cell_end(&mut self, tokens: Vec<Token>) -> Vec<Token> {
        std::mem::replace(&mut self.cell_end, tokens)
    }

    /// If the rest of the template is still to be read, puts it before `closer` and says so.
    pub fn finish_cell_first(&mut self, closer: Token) -> bool {
        let (has_more, after) = (self.is_in_template(), std::mem::take(&mut self.cell_end));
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
