//! The input stack: open files, and the tokens that were put back in front of each.

use std::sync::Arc;

use super::{
    Engine, Fault, Place, Places, Source, codes,
    lexer::Lexer,
    register::Stored,
    token::{Category, Token, Value},
};
use crate::source::SourceFile;

const MAX_OPEN_FILES: usize = 40;

#[derive(Clone, Default)]
pub struct Input {
    /// Tokens to read before the innermost file, the next one last.
    pub pending: Vec<Token>,
    /// Each open file, with the pending tokens that wait for its end.
    files: Vec<(Lexer, Vec<Token>)>,
    /// Whether the files seem to have ended, because a limit was passed.
    is_stopped: bool,
}

impl Input {
    pub fn clear(&mut self) {
        self.pending.clear();
        self.files.clear();
        self.is_stopped = false;
    }

    pub fn stop(&mut self) {
        self.pending.clear();
        self.is_stopped = true;
    }

    pub fn position(&self) -> Option<Place> {
        self.pending.last().map(|token| token.place).or_else(|| self.files.last().map(|(lexer, _)| lexer.next))
    }

    /// Reads from `start` to the end of its file, before anything else.
    pub fn open(&mut self, start: Place, places: &Places) {
        let waiting = if self.pending.is_empty() { Vec::new() } else { std::mem::take(&mut self.pending) };
        self.files.push((Lexer::new(start, places), waiting));
    }

    pub fn lexer(&mut self) -> Option<&mut Lexer> {
        self.files.last_mut().map(|(lexer, _)| lexer)
    }
}

impl Engine {
    /// The next token, unexpanded. It keeps the mark of `\noexpand`.
    #[inline(always)]
    pub fn next_marked(&mut self) -> Option<Token> {
        match self.input.pending.pop() {
            None => self.next_from_file(),
            pending => pending,
        }
    }

    /// The next token, unexpanded.
    #[inline]
    pub fn next_token(&mut self) -> Option<Token> {
        self.next_marked().map(|token| token.value.thawed().at(token.place))
    }

    /// [`Lexer::plain_characters`], if the next token comes from a file.
    #[inline(always)]
    pub(super) fn plain_characters(&mut self, most: usize, take: impl FnMut(char, Place)) -> Option<Token> {
        let is_next = self.input.pending.is_empty() && !self.input.is_stopped;
        let (lexer, _) = self.input.files.last_mut().filter(|_| is_next)?;
        lexer.plain_characters(&self.places, &self.state, most, take)
    }

    /// Appends the ASCII letters that come next to `text`, with the single spaces between them.
    #[inline]
    pub fn take_words(&mut self, text: &mut String) {
        let pending = &mut self.input.pending;
        if let Some((lexer, _)) = self.input.files.last_mut().filter(|_| pending.is_empty() && !self.input.is_stopped) {
            return text.push_str(lexer.words(&self.places, &self.state));
        }
        let letter = |token: &Token| {
            token.value.char().filter(|character| character.is_ascii_alphabetic() && token.value.is(Category::Letter))
        };
        while let Some(letter) = pending.last().and_then(letter) {
            text.push(letter);
            pending.pop();
        }
    }

    #[inline(never)]
    fn next_from_file(&mut self) -> Option<Token> {
        let (lexer, _) = self.input.files.last_mut().filter(|_| !self.input.is_stopped)?;
        match lexer.plain_token(&self.places, &self.state) {
            None => self.next_of_lexeme(),
            plain => plain,
        }
    }

    #[inline(never)]
    fn next_of_lexeme(&mut self) -> Option<Token> {
        loop {
            let (lexer, waiting) = self.input.files.last_mut().filter(|_| !self.input.is_stopped)?;
            match lexer.token(&self.places, &mut self.state) {
                Some(token) if token.value.is(Category::Invalid) => self.invalid_character(token),
                Some(token) => return Some(token),
                None => {
                    let (place, is_cut_short) = (lexer.next, lexer.ends_with_line);
                    self.input.pending.append(waiting);
                    self.input.files.pop();
                    if !is_cut_short && !self.input.files.is_empty() {
                        self.insert_register("everyeof", place);
                    }
                    if let Some(token) = self.input.pending.pop() {
                        return Some(token);
                    }
                }
            }
        }
    }

    #[cold]
    fn invalid_character(&mut self, token: Token) {
        let message = format!("the control character U+{:04X} is not allowed", token.value.char().map_or(0, u32::from));
        self.report(Fault::error(codes::INVALID_CHARACTER, token.place, message).with_hint("delete it"));
    }

    #[inline]
    pub fn next_nonblank(&mut self) -> Option<Token> {
        std::iter::from_fn(|| self.next_token()).find(|token| token.value != Value::SPACE)
    }

    pub fn put_back(&mut self, token: Token) {
        if self.halted.is_none() {
            self.input.pending.push(token);
        }
    }

    /// Puts tokens in front of the input, to be read in their order.
    pub fn insert(&mut self, tokens: impl IntoIterator<Item = Token, IntoIter: DoubleEndedIterator>) {
        let before = self.input.pending.len();
        self.input.pending.extend(tokens.into_iter().rev());
        self.spend(self.input.pending.len() - before);
    }

    /// Inserts the tokens of a built-in register.
    pub fn insert_register(&mut self, spelling: &str, place: Place) {
        if let Stored::Tokens(values) = self.state.stored_parameter(spelling)
            && !values.is_empty()
        {
            self.insert(values.iter().map(|value| value.at(place)));
        }
    }

    /// Reads a file before anything else.
    pub fn open_file(&mut self, file: Arc<SourceFile>, place: Place) {
        self.open_source(file, Source::Author, place);
    }

    pub fn open_source(&mut self, file: Arc<SourceFile>, source: Source, place: Place) {
        if self.input.files.len() >= MAX_OPEN_FILES {
            self.halt(place, format!("more than {MAX_OPEN_FILES} files are open"));
        } else if let Some(start) = self.add_file(file, source, place) {
            self.input.open(start, &self.places);
        }
    }

    pub(super) fn add_file(&mut self, file: Arc<SourceFile>, source: Source, place: Place) -> Option<Place> {
        if let Source::Made(_) = source {
            self.spend(self.limits.upkeep + file.text.len());
        } else if self.places.file_count() >= self.limits.files {
            self.halt_at_amount(place, format!("more than {} files were read", self.limits.files));
            return None;
        }
        let start = self.places.add_file(file, source);
        if start.is_none() {
            self.halt(place, format!("the files have more than {} bytes", Places::CAPACITY));
        }
        start
    }

    /// `\inputlineno`.
    pub(super) fn line_number(&mut self) -> i32 {
        self.input.lexer().map_or(0, |lexer| lexer.line(&self.places))
    }

    /// Drops all that is left to read. Tokens can still be inserted.
    pub fn end_input(&mut self) {
        self.input.clear();
        self.conditions.clear();
        self.halted = None;
        self.budget.renew();
    }

    /// Goes on in the files after a limit was passed, if one was, without the macros that were at work.
    pub fn resume(&mut self) -> bool {
        let Some(place) = self.halted.filter(|_| self.faults.len() <= self.limits.faults) else { return false };
        if self.input.files.len() >= MAX_OPEN_FILES {
            self.input.files.truncate(1);
        }
        self.input.is_stopped = false;
        self.conditions.clear();
        (self.halted, self.unmarked) = (None, Some(place));
        self.budget.renew();
        self.after_assignment = None;
        true
    }

    /// Inserts text as `\string` would print it.
    pub fn insert_text(&mut self, text: &str, place: Place) {
        self.insert(text.chars().map(|character| Value::printed(character).at(place)));
    }

    /// The text from the next character to its next occurrence on the line, as `\verb` reads it.
    pub fn verbatim(&mut self) -> Option<String> {
        if let Some(delimiter) = self.input.pending.pop() {
            // The text has been read already, as part of an argument, so its tokens must do.
            let end = self.input.pending.iter().rposition(|token| token.value == delimiter.value)?;
            let tokens = self.input.pending.split_off(end);
            return Some(self.show(tokens[1..].iter().rev().map(|token| token.value)));
        }
        let lexer = self.input.lexer()?;
        let rest = self.places.rest(lexer.next);
        let mut characters = rest.strip_prefix('*').unwrap_or(rest).chars();
        let delimiter = characters.next()?;
        let (text, after) = characters.as_str().split_at(characters.as_str().find([delimiter, '\n', '\r'])?);
        let after = after.strip_prefix(delimiter)?;
        lexer.skip(rest.len() - after.len());
        Some(text.to_owned())
    }
}
