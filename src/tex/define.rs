//! Defining macros: `\def` (§473 onwards), and LaTeX's `\newcommand` and `\newenvironment`.

use super::{
    Engine, Fault, Place, Source, codes,
    conditional::Condition,
    macros::Traits,
    meaning::Meaning,
    names::Name,
    state::Scope,
    token::{Category, Token, Value},
};

/// What a definition does when the name is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redefinition {
    /// `\newcommand`. It replaces a built-in meaning, since those come from more packages than any author loads.
    Refuse,
    Replace,
    Keep,
}

impl Engine {
    pub(super) fn def(&mut self, command: Token, scope: Scope, expands: bool, traits: Traits) {
        let name = self.name_argument(command);
        let Some((mut pattern, count, open)) = self.parameter_text(command) else { return };
        let mut body = if expands { self.expanded_body(open, count) } else { self.plain_body(open, count) };
        if self.state.has_outer_macros && !expands {
            self.refuse_outer(pattern.iter().chain(&body).copied(), command);
        }
        // `#{` makes the brace a delimiter, which the body must put back.
        if pattern.last().is_some_and(|last| last.is(Category::Parameter)) {
            pattern.pop();
            pattern.push(open.value);
            body.push(open.value);
        }
        if let Some((name, token)) = name {
            self.define_macro(name, token.place, (&pattern, &body), traits, scope);
        }
    }

    pub fn define_macro(&mut self, name: Name, place: Place, text: (&[Value], &[Value]), traits: Traits, scope: Scope) {
        let ((pattern, body), origin) = (text, self.places.origin(place));
        let (traits, definition) = match self.state.has_real_kernel {
            // The kernel defines scratch macros at every step, which the author should not be told of.
            true => (traits, Some(origin).filter(|&origin| self.is_typed_by_author(name, origin))),
            // What a module defines while it is loaded is as much built in as what was compiled.
            false if self.state.module_places.contains(&origin) => (traits | Traits::BUILT_IN, None),
            false => (traits, Some(origin)),
        };
        self.state.add_macro(name, (pattern, body), traits, definition, scope);
    }

    fn is_typed_by_author(&self, name: Name, place: Place) -> bool {
        let typed = || self.places.rest(place).strip_prefix('\\');
        self.places.source_of(place) == Source::Author
            && typed().is_some_and(|typed| typed.starts_with(self.state.names.spelling(name)))
    }

    /// The pattern, its number of parameters, and the `{` that ends it.
    fn parameter_text(&mut self, command: Token) -> Option<(Vec<Value>, usize, Token)> {
        let (mut pattern, mut count) = (Vec::<Value>::new(), 0);
        while let Some(token) = self.next_token() {
            if token.value.is(Category::BeginGroup) {
                return Some((pattern, count, token));
            } else if token.value.is(Category::EndGroup) {
                self.put_back(token);
                break;
            } else if pattern.pop_if(|last| last.is(Category::Parameter)).is_none() {
                // A name that has been \let to # starts a parameter too.
                pattern.push(match self.meaning_of(token.value) {
                    Meaning::Character(hash) if hash.is(Category::Parameter) => hash,
                    _ => token.value,
                });
            } else if token.value.char().and_then(|digit| digit.to_digit(10)) == Some(count as u32 + 1) {
                pattern.push(Value::argument(count));
                count += 1;
            } else {
                self.error(codes::BAD_DEFINITION, token.place, "parameters must be numbered #1 to #9, in order");
            }
        }
        self.error(codes::BAD_DEFINITION, command.place, "this definition has no body in braces");
        None
    }

    fn plain_body(&mut self, open: Token, count: usize) -> Vec<Value> {
        let mut tokens = Vec::new();
        self.read_group(open, &mut tokens);
        self.with_arguments(&tokens, count)
    }

    fn expanded_body(&mut self, open: Token, count: usize) -> Vec<Value> {
        let mut body = Vec::with_capacity(32);
        self.expanded_group(open, Some(count), |token| body.push(token.value));
        if self.halted.is_some() { Vec::new() } else { body }
    }

    /// Expands the tokens up to the `}` that matches `open`. With a number of parameters, `#` refers to them.
    pub(super) fn expanded_group(&mut self, open: Token, count: Option<usize>, mut take: impl FnMut(Token)) {
        let (mut verbatim, mut depth, mut length) = (Vec::new(), 1, 0);
        loop {
            let next = self.next_for_definition(&mut verbatim);
            length += 1 + verbatim.len();
            verbatim.drain(..).for_each(&mut take);
            let Some(token) = next else { return self.unclosed_brace(open) };
            depth += token.value.nesting();
            if depth == 0 {
                return;
            } else if length > self.limits.tokens {
                return self.too_many_tokens();
            } else if let Some(count) = count.filter(|_| token.value.is(Category::Parameter)) {
                let next = self.next_expanded().map(|(next, _)| next);
                self.reference(token, next, count).into_iter().for_each(|value| take(value.at(token.place)));
            } else {
                take(token);
            }
        }
    }

    /// Replaces `#1` by a reference to the argument, and `##` by `#`.
    pub fn with_arguments(&mut self, tokens: &[Token], count: usize) -> Vec<Value> {
        let mut tokens = tokens.iter().copied().peekable();
        let mut body = Vec::with_capacity(tokens.len());
        while let Some(token) = tokens.next() {
            if token.value.is(Category::Parameter) {
                body.extend(self.reference(token, tokens.next_if(|next| next.value.nesting() == 0), count));
            } else {
                body.push(token.value);
            }
        }
        body
    }

    fn reference(&mut self, hash: Token, next: Option<Token>, count: usize) -> Option<Value> {
        match next.map(|next| (next.value, next.value.char().and_then(|digit| digit.to_digit(10)))) {
            Some((value, _)) if value.is(Category::Parameter) => Some(value),
            Some((_, Some(number))) if (1..=count).contains(&(number as usize)) => {
                Some(Value::argument(number as usize - 1))
            }
            _ => {
                let fault = Fault::error(codes::BAD_DEFINITION, hash.place, "this macro has no such parameter");
                self.report(fault.with_hint(format!("it has {count}; write ## for a # of an inner definition")));
                None
            }
        }
    }

    /// The `[count][default]{body}` of a LaTeX definition.
    pub fn latex_definition(&mut self, command: Token) -> (Vec<Value>, Vec<Value>) {
        let read_count = |engine: &mut Self| engine.integer_up_to(command, 9) as usize;
        let count = self.optional(command).map_or(0, |tokens| self.value_in(command, tokens, read_count));
        let mut pattern = Vec::new();
        if let Some(default) = self.optional(command).filter(|_| count > 0) {
            pattern.push(Value::OPTIONAL);
            pattern.extend(default.iter().map(|token| token.value));
        }
        pattern.extend((0..count).map(Value::argument));
        let body = self.argument(command);
        (pattern, self.with_arguments(&body, count))
    }

    fn may_define(&mut self, name: Name, place: Place, redefinition: Redefinition) -> bool {
        match (redefinition, self.state.meaning(name)) {
            (_, Meaning::Undefined | Meaning::Relax) => true,
            (Redefinition::Keep, _) => false,
            (Redefinition::Refuse, Meaning::Macro(id)) if !self.state.macros.get(id).is_built_in() => {
                let message = format!("{} is already defined", self.state.names.typed(name));
                let hint = "to replace it, use \\renewcommand or \\renewenvironment";
                self.report(Fault::error(codes::BAD_DEFINITION, place, message).with_hint(hint));
                false
            }
            _ => true,
        }
    }

    fn long_unless_starred(&mut self) -> Traits {
        if self.eat_after_blanks('*') { Traits::empty() } else { Traits::LONG }
    }

    pub(super) fn new_command(&mut self, command: Token, redefinition: Redefinition) {
        let mut traits = self.long_unless_starred();
        let name = self.name_argument(command);
        let (pattern, body) = self.latex_definition(command);
        if let Some((name, token)) = name.filter(|(name, token)| self.may_define(*name, token.place, redefinition)) {
            // Looking for an optional argument cannot be done inside an \edef.
            traits.set(Traits::PROTECTED, pattern.first() == Some(&Value::OPTIONAL));
            self.define_macro(name, token.place, (&pattern, &body), traits, Scope::Local);
        }
    }

    pub(super) fn new_environment(&mut self, command: Token, redefinition: Redefinition) {
        let traits = self.long_unless_starred();
        let spelling = self.text_argument(command);
        let (pattern, begin) = self.latex_definition(command);
        let end = self.argument(command);
        let end = self.with_arguments(&end, 0);
        let (name, end_name) = (self.state.names.intern(&spelling), self.state.names.intern(&format!("end{spelling}")));
        if self.may_define(name, command.place, redefinition) {
            self.define_macro(name, command.place, (&pattern, &begin), traits, Scope::Local);
            self.define_macro(end_name, command.place, (&[], &end), traits, Scope::Local);
        }
    }

    /// `\newif\iffoo` defines `\iffoo`, `\footrue` and `\foofalse`.
    pub(super) fn new_if(&mut self, command: Token, scope: Scope) {
        let Some((name, token)) = self.name_argument(command) else { return };
        let stem: String = self.state.names.spelling(name).chars().skip(2).collect();
        self.state.define(name, Meaning::If(Condition::Always(false)), scope);
        for outcome in ["true", "false"] {
            let body = ["let", &format!("if{outcome}")].map(|word| Value::control(Name::built_in(word)));
            let setter = self.state.names.intern(&format!("{stem}{outcome}"));
            self.define_macro(setter, token.place, (&[], &[body[0], token.value, body[1]]), Traits::empty(), scope);
        }
    }
}
