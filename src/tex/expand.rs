//! The expansion loop, and the expandable primitives that are not conditionals (§366 onwards).

use std::sync::Arc;

use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};

use super::{
    Engine, Source, codes,
    meaning::Meaning,
    names::Name,
    readers::Reader,
    state::Scope,
    token::{Category, Token, Value},
};
use crate::source::SourceFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expandable {
    ExpandAfter,
    NoExpand,
    Csname,
    String,
    Meaning,
    Number,
    RomanNumeral,
    The,
    Unexpanded,
    Expanded,
    Detokenize,
    ScanTokens,
    /// `\pdfprimitive`.
    Primitive,
    Utility(super::utilities::Utility),
    Unless,
    Else,
    Or,
    Fi,
    EndInput,
    IfNextChar,
    IfStar,
    IfUndefined,
    /// `\@ifbuiltin\name{yes}{no}`: whether a name still has a meaning of ours.
    IfBuiltIn,
    Begin,
    End,
    /// `\@accent{combining character}{letter}`, for accents in text.
    Accent,
    /// The name of the innermost environment.
    EnvironmentName,
    Reader(Reader),
    /// A primitive that the document expands, such as `\input`.
    Document(u16),
}

/// A letter with marks, in Unicode's form NFC. The library's own would also link the large tables of NFKC.
fn composed(letter: char, marks: &str) -> Vec<char> {
    let mut parts = Vec::new();
    std::iter::once(letter).chain(marks.chars()).for_each(|part| decompose_canonical(part, |part| parts.push(part)));
    parts[1..].sort_by_key(|&mark| canonical_combining_class(mark));
    parts[1..].iter().fold(vec![parts[0]], |mut whole, &mark| {
        let is_free = whole[1..].iter().all(|&kept| canonical_combining_class(kept) < canonical_combining_class(mark));
        match compose(whole[0], mark).filter(|_| is_free) {
            Some(letter) => whole[0] = letter,
            None => whole.push(mark),
        }
        whole
    })
}

impl Engine {
    #[inline]
    pub fn meaning_of(&self, value: Value) -> Meaning {
        value.name().map_or(Meaning::Character(value), |name| self.state.meaning(name))
    }

    /// The meaning of a token that is about to be used, which may come from a package that is not loaded.
    #[inline]
    pub fn active_meaning(&self, value: Value) -> Meaning {
        match self.meaning_of(value) {
            Meaning::Undefined => self.autoloaded(value),
            meaning => meaning,
        }
    }

    /// The next token that is not expandable, with its meaning.
    #[inline]
    pub fn next_expanded(&mut self) -> Option<(Token, Meaning)> {
        loop {
            let token = self.next_marked()?;
            let meaning = self.active_meaning(token.value);
            if token.value.is_frozen() {
                return Some((token.value.thawed().at(token.place), meaning.suppressed()));
            }
            if !meaning.is_expandable() {
                return Some((token, meaning));
            }
            self.expand(token, meaning);
        }
    }

    /// The next unexpandable token that is not a blank or `\relax`.
    pub fn next_significant(&mut self) -> Option<(Token, Meaning)> {
        std::iter::from_fn(|| self.next_expanded())
            .find(|(_, meaning)| !matches!(meaning, Meaning::Relax | Meaning::Unexpanded) && !meaning.is_blank())
    }

    /// The next unexpandable token that is not a blank.
    pub(super) fn next_unblank(&mut self) -> Option<(Token, Meaning)> {
        std::iter::from_fn(|| self.next_expanded()).find(|(_, meaning)| !meaning.is_blank())
    }

    /// The next token, unexpanded, with its meaning as `\ifx` sees it.
    #[inline]
    pub(super) fn next_meaning(&mut self) -> Option<(Token, Meaning)> {
        let token = self.next_marked()?;
        let meaning = self.meaning_of(token.value);
        Some((
            token.value.thawed().at(token.place),
            if token.value.is_frozen() { meaning.suppressed() } else { meaning },
        ))
    }

    /// The next token of an `\edef`. What `\the` and `\unexpanded` give is not expanded again: it goes to `verbatim`.
    pub(super) fn next_for_definition(&mut self, verbatim: &mut Vec<Token>) -> Option<Token> {
        loop {
            let token = self.next_marked()?;
            match self.active_meaning(token.value) {
                _ if token.value.is_frozen() => return Some(token.value.thawed().at(token.place)),
                Meaning::Macro(id) if self.state.macros.get(id).is_protected() => return Some(token),
                // These look ahead or open groups, so they wait until the definition is used.
                Meaning::Expandable(
                    Expandable::IfNextChar
                    | Expandable::IfStar
                    | Expandable::Begin
                    | Expandable::End
                    | Expandable::Reader(_),
                ) => return Some(token),
                Meaning::Expandable(primitive @ (Expandable::The | Expandable::Unexpanded)) => {
                    let tokens = self.deeper(token, |engine| match primitive {
                        Expandable::The => engine.the(token),
                        _ => engine.general_text(token),
                    });
                    self.spend(tokens.len());
                    verbatim.extend(tokens);
                    if verbatim.len() > self.limits.tokens {
                        self.too_many_tokens();
                    }
                }
                meaning if meaning.is_expandable() => self.expand(token, meaning),
                _ => return Some(token),
            }
        }
    }

    /// Runs a step that may come back here, unless too many wait already.
    #[inline]
    pub fn deeper<T: Default>(&mut self, token: Token, step: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limits.recursion;
        if self.recursion >= limit {
            self.halt(token.place, format!("more than {limit} expansions wait for one another"));
            return T::default();
        }
        self.recursion += 1;
        let result = step(self);
        self.recursion -= 1;
        result
    }

    /// Expands a token once.
    pub fn expand(&mut self, token: Token, meaning: Meaning) {
        match meaning {
            Meaning::Macro(id) => self.call(token, id, None),
            Meaning::If(condition) => self.deeper(token, |engine| engine.conditional(token, condition, false)),
            Meaning::Expandable(primitive) => self.deeper(token, |engine| engine.primitive(token, primitive)),
            _ => self.put_back(token),
        }
    }

    fn primitive(&mut self, token: Token, primitive: Expandable) {
        match primitive {
            Expandable::ExpandAfter => self.expand_after(),
            Expandable::NoExpand => {
                let next = self.next_token();
                self.input.pending.extend(next.map(|next| next.value.frozen().at(next.place)));
            }
            Expandable::Csname => self.csname(token),
            Expandable::String | Expandable::Meaning | Expandable::Number | Expandable::RomanNumeral => {
                let text = self.convert(token, primitive);
                self.insert_text(&text, token.place);
            }
            Expandable::The => {
                let tokens = self.the(token);
                self.insert(tokens);
            }
            Expandable::Unexpanded => {
                let tokens = self.general_text(token);
                self.insert(tokens);
            }
            Expandable::Expanded => {
                let tokens = self.expanded_text(token);
                self.insert(tokens);
            }
            Expandable::Detokenize => {
                let tokens = self.general_text(token);
                self.insert_text(&self.show_exactly(tokens.iter().map(|token| token.value)), token.place);
            }
            Expandable::ScanTokens => {
                let tokens = self.general_text(token);
                let file = SourceFile::new("<scantokens>", self.show_for_reading(&tokens));
                self.open_source(Arc::new(file), Source::Made(token.place), token.place);
            }
            Expandable::Primitive => self.primitive_of_name(token),
            Expandable::Utility(utility) => self.utility(token, utility),
            Expandable::Unless => self.unless(token),
            Expandable::Else | Expandable::Or | Expandable::Fi => self.end_branch(token, primitive),
            Expandable::EndInput => {
                if let Some(lexer) = self.input.lexer() {
                    lexer.ends_with_line = true;
                }
            }
            Expandable::IfNextChar | Expandable::IfStar => self.look_ahead(token, primitive),
            Expandable::IfUndefined => self.if_undefined(token),
            Expandable::IfBuiltIn => self.if_built_in(token),
            Expandable::Begin => self.begin_environment(token),
            Expandable::End => self.end_environment(token),
            Expandable::Accent => self.accent(token),
            Expandable::EnvironmentName => {
                let name = self.environment_name();
                self.insert(
                    name.chars()
                        .map(|letter| Value::character(self.state.category(letter), letter).at(token.place))
                        .collect::<Vec<_>>(),
                );
            }
            Expandable::Document(primitive) => self.hosting.host().expand(self, token, primitive),
            Expandable::Reader(reader) => self.run_reader(token, reader),
        }
    }

    fn expand_after(&mut self) {
        let Some(first) = self.next_token() else { return };
        self.expand_next();
        self.put_back(first);
    }

    /// Expands the next token once.
    pub fn expand_next(&mut self) {
        if let Some(second) = self.next_marked() {
            let meaning = if second.value.is_frozen() { Meaning::Relax } else { self.active_meaning(second.value) };
            self.expand(second.value.thawed().at(second.place), meaning);
        }
    }

    fn csname(&mut self, token: Token) {
        let spelling = self.csname_text(token);
        let name = self.state.names.intern(&spelling);
        if self.state.meaning(name) == Meaning::Undefined {
            self.state.define(name, Meaning::Relax, Scope::Local);
        }
        self.insert([Value::control(name).at(token.place)]);
    }

    /// The characters up to `\endcsname`.
    pub(super) fn csname_text(&mut self, start: Token) -> String {
        self.open_names += 1;
        let text = self.characters_of_name(start);
        self.open_names -= 1;
        text
    }

    fn characters_of_name(&mut self, start: Token) -> String {
        let mut text = String::with_capacity(48);
        while let Some((token, meaning)) = self.next_expanded() {
            match token.value.char() {
                Some(character) => {
                    text.push(character);
                    while let Some(next) = self.input.pending.last().and_then(|next| next.value.char()) {
                        text.push(next);
                        self.input.pending.pop();
                    }
                }
                None if meaning == Meaning::EndCsname => return text,
                None if self.is_mark(token.value) => {}
                // LaTeX lets a key hold `\_` or a Greek letter, which are macros there and symbols here.
                None if let Meaning::Symbol(symbol) = meaning => text.push_str(symbol.get().text()),
                None => {
                    self.put_back(token);
                    break;
                }
            }
        }
        self.error(codes::UNCLOSED, start.place, "a command name must be characters that end with \\endcsname");
        text
    }

    /// A group that may come from a macro, unexpanded (§473).
    pub fn general_text(&mut self, command: Token) -> Vec<Token> {
        let mut tokens = Vec::new();
        if let Some(open) = self.left_brace(command) {
            self.read_group(open, &mut tokens);
        }
        tokens
    }

    /// The same, expanded as by `\edef`.
    pub fn expanded_text(&mut self, command: Token) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(32);
        if let Some(open) = self.left_brace(command) {
            self.expanded_group(open, None, |token| tokens.push(token));
        }
        if self.halted.is_some() { Vec::new() } else { tokens }
    }

    /// The characters of [`Self::expanded_text`].
    pub fn printed_text(&mut self, command: Token) -> String {
        let tokens = self.expanded_text(command);
        self.show_exactly(tokens.iter().map(|token| token.value))
    }

    fn left_brace(&mut self, command: Token) -> Option<Token> {
        match self.next_significant() {
            Some((open, Meaning::Character(value))) if value.is(Category::BeginGroup) => Some(open),
            other => {
                self.input.pending.extend(other.map(|(token, _)| token));
                self.missing_argument(command);
                None
            }
        }
    }

    /// LaTeX's `\@ifnextchar` and `\@ifstar`.
    fn look_ahead(&mut self, command: Token, primitive: Expandable) {
        let wanted = (primitive == Expandable::IfNextChar).then(|| self.argument(command));
        let (yes, no) = (self.argument(command), self.argument(command));
        let is_next = match wanted {
            None => self.eat_after_blanks('*'),
            Some(wanted) => {
                let next = self.next_nonblank();
                self.input.pending.extend(next);
                let meaning = |token: &Token| self.meaning_of(token.value);
                next.is_some() && next.as_ref().map(meaning) == wanted.first().map(meaning)
            }
        };
        self.insert(if is_next { yes } else { no });
    }

    /// LaTeX's `\@ifundefined`, which as a macro would be a fifth of all that a paper expands.
    fn if_undefined(&mut self, command: Token) {
        let mut tokens = self.argument(command);
        tokens.push(Value::control(const { Name::built_in("endcsname") }).at(command.place));
        self.insert(tokens.drain(..));
        let spelling = self.csname_text(command);
        let meaning = self.state.names.find(&spelling).map(|name| self.state.meaning(name));
        self.read_argument(command, &mut tokens);
        let middle = tokens.len();
        self.read_argument(command, &mut tokens);
        let is_undefined = matches!(meaning, None | Some(Meaning::Undefined | Meaning::Relax));
        self.insert(if is_undefined { &tokens[..middle] } else { &tokens[middle..] }.iter().copied());
    }

    fn accent(&mut self, command: Token) {
        let mark = self.text_argument(command);
        let base = self.argument(command);
        let mut base = self.expanded(base);
        let letter = base.iter().enumerate().find_map(|(at, token)| match self.meaning_of(token.value) {
            Meaning::Character(value) if value.is(Category::Letter) || value.is(Category::Other) => {
                Some((at, value.char()?))
            }
            Meaning::CharCode(character) => Some((at, character)),
            Meaning::Symbol(symbol) => Some((at, symbol.get().first)),
            _ => None,
        });
        // The accent takes the place of the dot of \i and \j. Over nothing, it stands on a fixed space.
        let (replaced, letter) = match letter {
            Some((at, 'ı')) => (at..at + 1, 'i'),
            Some((at, 'ȷ')) => (at..at + 1, 'j'),
            Some((at, letter)) => (at..at + 1, letter),
            None => (0..0, '\u{A0}'),
        };
        let composed = composed(letter, &mark).into_iter();
        base.splice(replaced, composed.map(|character| Value::other(character).at(command.place)));
        self.insert(base);
    }

    /// A token for a name of `grammar/`.
    pub fn built_in(spelling: &str, at: Token) -> Token {
        Value::control(Name::built_in(spelling)).at(at.place)
    }
}
