//! Taking a list of tokens apart, and writing a new one.

use crate::tex::{
    Engine, Place,
    meaning::Meaning,
    names::Name,
    token::{Category, Token, Value},
};

/// What is left to read of a list whose braces match.
#[derive(Clone, Copy)]
pub struct Rest<'a>(pub &'a [Token]);

impl<'a> Rest<'a> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The character of the token `at` places ahead, if it is not a command.
    pub fn char(self, at: usize) -> Option<char> {
        self.0.get(at)?.value.char()
    }

    pub fn is(self, at: usize, accepts: impl FnOnce(char) -> bool) -> bool {
        self.char(at).is_some_and(accepts)
    }

    /// Whether a word ends before the token `at` places ahead.
    pub fn ends_at(self, at: usize) -> bool {
        at >= self.0.len() || self.char(at) == Some(' ')
    }

    pub fn starts_with(self, text: &str) -> bool {
        text.chars().enumerate().all(|(at, character)| self.char(at) == Some(character))
    }

    pub fn take(&mut self, count: usize) -> &'a [Token] {
        let taken;
        (taken, self.0) = self.0.split_at(count.min(self.0.len()));
        taken
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_next = self.starts_with(text);
        if is_next {
            self.take(text.chars().count());
        }
        is_next
    }

    /// How many characters from `from` on pass `accepts`.
    pub fn count(self, from: usize, accepts: impl Fn(char) -> bool) -> usize {
        (from..).take_while(|&at| self.is(at, &accepts)).count()
    }

    pub fn take_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a [Token] {
        self.take(self.count(0, accepts))
    }

    pub fn skip_spaces(&mut self) -> bool {
        !self.take_while(|next| next == ' ').is_empty()
    }

    /// The inside of a pair of brackets that comes next. Pairs nest, and braces hide what is in them.
    pub fn between(&mut self, open: char, close: char) -> Option<&'a [Token]> {
        if self.char(0) != Some(open) {
            return None;
        }
        let (mut braces, mut pairs) = (0, 1);
        let length = self.0[1..].iter().position(|token| {
            match token.value.char().filter(|_| braces == 0) {
                Some(next) if next == close => pairs -= 1,
                Some(next) if next == open && open != '{' => pairs += 1,
                _ => {}
            }
            braces += token.value.nesting();
            pairs == 0
        })?;
        Some(&self.take(length + 2)[1..=length])
    }

    pub fn group(&mut self) -> Option<&'a [Token]> {
        self.between('{', '}')
    }

    /// One token, or the inside of one group.
    pub fn argument(&mut self) -> &'a [Token] {
        self.skip_spaces();
        self.group().unwrap_or_else(|| self.take(1))
    }

    /// One token, and the groups that follow it directly, with their braces.
    pub fn call(&mut self) -> &'a [Token] {
        let mut after = Rest(self.0.get(1..).unwrap_or_default());
        while after.group().is_some() {}
        self.take(self.0.len() - after.0.len())
    }

    /// The parts between the separators that stand outside braces, without blanks at their ends.
    pub fn split(self, separator: char) -> impl Iterator<Item = &'a [Token]> {
        let mut depth = 0;
        let parts = self.0.split(move |token| {
            depth += token.value.nesting();
            depth == 0 && token.value.char() == Some(separator)
        });
        parts.map(|part| {
            let is_blank = |token: &&Token| token.value == Value::SPACE;
            let part = &part[part.iter().take_while(is_blank).count()..];
            &part[..part.len() - part.iter().rev().take_while(is_blank).count()]
        })
    }
}

/// The tokens that a reader puts back. Those that it adds itself point at its command.
pub struct Output {
    pub tokens: Vec<Token>,
    place: Place,
}

impl Output {
    pub fn new(command: Token) -> Self {
        Self { tokens: Vec::new(), place: command.place }
    }

    /// An empty output for the same command.
    pub fn another(&self) -> Self {
        Self { tokens: Vec::new(), place: self.place }
    }

    /// Adds text that is read as the files of `grammar/` are. Its commands must occur in them.
    pub fn tex(&mut self, mut text: &str) -> &mut Self {
        while let Some(first) = text.chars().next() {
            text = &text[first.len_utf8()..];
            let value = match first {
                '\\' => {
                    let letters = text.find(|next: char| !next.is_ascii_alphabetic() && next != '@');
                    let (name, after) = text.split_at(letters.unwrap_or(text.len()).max(1));
                    text = after.strip_prefix(' ').filter(|_| letters != Some(0)).unwrap_or(after);
                    Value::control(Name::built_in(name))
                }
                '{' => Value::BEGIN_GROUP,
                '}' => Value::END_GROUP,
                '^' => Value::character(Category::Superscript, first),
                '_' => Value::character(Category::Subscript, first),
                'a'..='z' | 'A'..='Z' => Value::character(Category::Letter, first),
                _ => Value::printed(first),
            };
            self.tokens.push(value.at(self.place));
        }
        self
    }

    /// Adds characters that have no special meaning, whatever they are.
    pub fn literal(&mut self, text: &str) -> &mut Self {
        self.tokens.extend(text.chars().map(|character| Value::printed(character).at(self.place)));
        self
    }

    pub fn copy(&mut self, tokens: &[Token]) -> &mut Self {
        self.tokens.extend_from_slice(tokens);
        self
    }

    pub fn braced(&mut self, tokens: &[Token]) -> &mut Self {
        self.tex("{").copy(tokens).tex("}")
    }

    /// Takes out what was written.
    pub fn take(&mut self) -> Vec<Token> {
        std::mem::take(&mut self.tokens)
    }
}

impl Engine {
    /// The name of a command without its backslash. A character has none.
    pub(super) fn command_name(&self, token: Token) -> &str {
        token.value.name().map_or("", |name| self.state.names.spelling(name))
    }

    /// The body of the macro of this name, if there is one.
    pub(super) fn stored(&self, spelling: &str, at: Token) -> Option<Vec<Token>> {
        let Meaning::Macro(id) = self.state.meaning(self.state.names.find(spelling)?) else { return None };
        let body = self.state.macros.tokens(self.state.macros.get(id).body());
        Some(body.filter(|value| value.argument_index().is_none()).map(|value| value.at(at.place)).collect())
    }

    /// The tokens with the author's own macros expanded, except those that `keeps`.
    pub(super) fn without_own_macros(
        &mut self,
        tokens: Vec<Token>,
        keeps: impl Fn(&Self, Token) -> bool,
    ) -> Vec<Token> {
        let read = |engine: &mut Self| {
            let mut out = Vec::new();
            while let Some(token) = engine.next_token() {
                match engine.meaning_of(token.value) {
                    meaning @ Meaning::Macro(id) if engine.is_own_plain_macro(id) && !keeps(engine, token) => {
                        engine.expand(token, meaning);
                    }
                    _ => out.push(token),
                }
            }
            out
        };
        let tokens = self.within(tokens, read).0;
        // What a runaway macro left is long, and its braces do not match.
        if self.halted.is_some() { Vec::new() } else { tokens }
    }

    fn is_own_plain_macro(&self, id: crate::tex::macros::MacroId) -> bool {
        let definition = self.state.macros.get(id);
        !definition.is_built_in() && !definition.is_protected()
    }
}
