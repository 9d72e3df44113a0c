//! Reading arguments without expanding them, as a macro does, and reading them as text.

use super::{
    Engine, Fault, codes,
    meaning::Meaning,
    names::Name,
    token::{Category, Token, Value},
};

/// Removes the braces round `tokens[start..]`, if they are one group.
pub fn strip_braces(tokens: &mut Vec<Token>, start: usize) {
    let mut depth = 0;
    let first_end = tokens[start..].iter().position(|token| {
        depth += token.value.nesting();
        depth == 0
    });
    if first_end.is_some_and(|end| end > 0 && start + end == tokens.len() - 1) {
        tokens.pop();
        tokens.remove(start);
    }
}

impl Engine {
    /// Consumes the next token if it is `value`.
    pub fn eat(&mut self, value: Value) -> bool {
        let Some(token) = self.next_token() else { return false };
        if token.value != value {
            self.put_back(token);
        }
        token.value == value
    }

    /// Skips blanks, and consumes the next token if it is the character `wanted`.
    pub fn eat_after_blanks(&mut self, wanted: char) -> bool {
        while self.eat(Value::SPACE) {}
        self.eat(Value::other(wanted))
    }

    /// Appends one token, or the inside of one group. A missing argument is reported, and is empty.
    pub fn read_argument(&mut self, command: Token, out: &mut Vec<Token>) {
        match self.next_nonblank() {
            Some(open) if open.value.is(Category::BeginGroup) => self.read_group(open, out),
            Some(token) if !token.value.is(Category::EndGroup) => out.push(token),
            closer => {
                self.input.pending.extend(closer);
                self.missing_argument(command);
            }
        }
    }

    pub fn argument(&mut self, command: Token) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(16);
        self.read_argument(command, &mut tokens);
        tokens
    }

    #[cold]
    pub fn missing_argument(&mut self, command: Token) {
        let message = format!("{} lacks an argument", self.describe(command.value));
        self.report(Fault::error(codes::MISSING_ARGUMENT, command.place, message).with_hint("give it in braces"));
    }

    /// Appends the tokens up to the `}` that matches `open`.
    pub fn read_group(&mut self, open: Token, out: &mut Vec<Token>) {
        let (start, mut depth) = (out.len(), 1);
        // Mostly a macro has put all of the group there, and it moves in one step.
        let pending = &mut self.input.pending;
        let end = pending.iter().rposition(|token| {
            token.value.is_brace() && {
                depth += token.value.nesting();
                depth == 0
            }
        });
        out.extend(
            pending[end.map_or(0, |end| end + 1)..].iter().rev().map(|token| token.value.thawed().at(token.place)),
        );
        pending.truncate(end.unwrap_or(0));
        if end.is_some() {
            return;
        }
        while let Some(token) = self.next_token() {
            depth += token.value.nesting();
            if depth == 0 {
                return;
            }
            out.push(token);
        }
        self.unclosed_brace(open);
        // The brace is taken to be missing from its own paragraph.
        if let Some(end) =
            out[start..].iter().position(|token| self.is_named(token.value, "par") || self.is_named(token.value, "bye"))
        {
            self.insert(out.drain(start + end..));
            depth = 1 + out[start..].iter().map(|token| token.value.nesting()).sum::<i32>();
        }
        out.extend((1..depth).map(|_| Value::END_GROUP.at(open.place)));
    }

    #[cold]
    pub fn unclosed_brace(&mut self, open: Token) {
        self.report(Fault::error(codes::UNCLOSED, open.place, "this { is never closed").with_hint("add a }"));
    }

    /// Appends what stands in `[…]`, and says whether there was such an argument.
    pub fn read_optional(&mut self, command: Token, out: &mut Vec<Token>) -> bool {
        if !self.eat_after_blanks('[') {
            return false;
        }
        let (start, mut depth) = (out.len(), 0);
        while let Some(token) = self.next_token() {
            if depth == 0 && token.value == Value::other(']') {
                strip_braces(out, start);
                return true;
            }
            out.push(token);
            depth += token.value.nesting();
            if depth < 0 {
                break;
            }
        }
        let message = format!("the [ after {} is never closed", self.describe(command.value));
        self.report(Fault::error(codes::UNCLOSED, command.place, message).with_hint("add a ]"));
        self.insert(out.drain(start..));
        false
    }

    pub fn optional(&mut self, command: Token) -> Option<Vec<Token>> {
        let mut tokens = Vec::new();
        self.read_optional(command, &mut tokens).then_some(tokens)
    }

    /// Runs `read` on `tokens` alone, and gives back with its result those that it left.
    pub fn within<T>(&mut self, tokens: Vec<Token>, read: impl FnOnce(&mut Self) -> T) -> (T, Vec<Token>) {
        let outer = std::mem::take(&mut self.input);
        self.input.pending = tokens;
        self.input.pending.reverse();
        let result = read(self);
        let mut left = std::mem::replace(&mut self.input, outer).pending;
        left.reverse();
        if self.halted.is_some() {
            self.input.stop();
        }
        (result, left)
    }

    /// The tokens as `\edef` would leave them.
    pub fn expanded(&mut self, tokens: Vec<Token>) -> Vec<Token> {
        if tokens.iter().all(|token| token.value.name().is_none()) {
            return tokens;
        }
        let mut out = Vec::with_capacity(2 * tokens.len());
        let read = |engine: &mut Self| {
            while let Some(token) = engine.next_for_definition(&mut out) {
                out.push(token);
            }
            out
        };
        self.within(tokens, read).0
    }

    /// The tokens, expanded, as text without blanks at its ends.
    pub fn text_of(&mut self, tokens: Vec<Token>) -> String {
        let mut text = String::with_capacity(tokens.len());
        for token in self.expanded(tokens) {
            match (token.value.char(), self.active_meaning(token.value)) {
                (Some(character), _) | (_, Meaning::CharCode(character)) => text.push(character),
                (_, Meaning::Symbol(symbol)) => text.push_str(symbol.get().text()),
                _ => text += &self.show([token.value]),
            }
        }
        text.truncate(text.trim_end().len());
        text.drain(..text.len() - text.trim_start().len());
        text
    }

    pub fn text_argument(&mut self, command: Token) -> String {
        let tokens = self.argument(command);
        self.text_of(tokens)
    }

    pub fn optional_text(&mut self, command: Token) -> Option<String> {
        self.optional(command).map(|tokens| self.text_of(tokens))
    }

    /// The name that `command` is about to define, with or without braces round it.
    pub fn name_argument(&mut self, command: Token) -> Option<(Name, Token)> {
        let first = self.next_nonblank();
        if let Some(named) = first.and_then(|token| Some((token.value.name()?, token))) {
            return Some(named);
        }
        self.input.pending.extend(first);
        let mut tokens = self.argument(command);
        tokens.retain(|token| token.value != Value::SPACE);
        if let [token] = tokens[..]
            && let Some(name) = token.value.name()
        {
            return Some((name, token));
        }
        let message = format!("{} must be followed by one command name", self.describe(command.value));
        self.error(codes::BAD_DEFINITION, command.place, message);
        None
    }
}
