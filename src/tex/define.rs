//! Defining macros: `\def` (§473 onwards), and LaTeX's `\newcommand` and `\newenvironment`.

use super::{
    Engine, Fault, Place, codes,
    conditional::Condition,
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
    pub(super) fn def(&mut self, command: Token, scope: Scope, expands: bool, is_protected: bool) {
        let name = self.name_argument(command);
        let Some((mut pattern, count, open)) = self.parameter_text(command) else { return };
        let mut body = if expands { self.expanded_body(open, count) } else { self.plain_body(open, count) };
        // `#{` makes the brace a delimiter, which the body must put back.
        if pattern.last().is_some_and(|last| last.is(Category::Parameter)) {
            pattern.pop();
            pattern.push(open.value);
            body.push(open.value);
        }
        if let Some((name, token)) = name {
            self.define_macro(name, token.place, (&pattern, &body), is_protected, scope);
        }
    }

    pub fn define_macro(
        &mut self,
        name: Name,
        place: Place,
        text: (&[Value], &[Value]),
        is_protected: bool,
        scope: Scope,
    ) {
        let (pattern, body) = text;
        // What a module defines while it is loaded is as much built in as what was compiled.
        let definition = Some(self.places.origin(place)).filter(|origin| !self.state.module_places.contains(origin));
        let id = self.state.macros.add(pattern, body, is_protected, definition);
        self.state.define(name, Meaning::Macro(id), scope);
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
                pattern.push(token.value);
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
        let (mut body, mut verbatim, mut depth) = (Vec::new(), Vec::new(), 1);
        loop {
            let next = self.next_for_definition(&mut verbatim);
            body.extend(verbatim.drain(..).map(|token| token.value));
            let Some(token) = next else {
                self.unclosed_brace(open);
                return Vec::new();
            };
            depth += token.value.nesting();
            if depth == 0 {
                return body;
            } else if token.value.is(Category::Parameter) {
                let next = self.next_token();
                body.extend(self.reference(token, next, count));
            } else {
                body.push(token.value);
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
            (Redefinition::Refuse, Meaning::Macro(id)) if self.state.macros.get(id).definition.is_some() => {
                let message = format!("{} is already defined", self.state.names.typed(name));
                let hint = "to replace it, use \\renewcommand or \\renewenvironment";
                self.report(Fault::error(codes::BAD_DEFINITION, place, message).with_hint(hint));
                false
            }
            _ => true,
        }
    }

    pub(super) fn new_command(&mut self, command: Token, redefinition: Redefinition) {
        self.eat_after_blanks('*');
        let name = self.name_argument(command);
        let (pattern, body) = self.latex_definition(command);
        if let Some((name, token)) = name.filter(|(name, token)| self.may_define(*name, token.place, redefinition)) {
            // Looking for an optional argument cannot be done inside an \edef.
            let is_protected = pattern.first() == Some(&Value::OPTIONAL);
            self.define_macro(name, token.place, (&pattern, &body), is_protected, Scope::Local);
        }
    }

    pub(super) fn new_environment(&mut self, command: Token, redefinition: Redefinition) {
        self.eat_after_blanks('*');
        let spelling = self.text_argument(command);
        let (pattern, begin) = self.latex_definition(command);
        let end = self.argument(command);
        let end = self.with_arguments(&end, 0);
        let (name, end_name) = (self.state.names.intern(&spelling), self.state.names.intern(&format!("end{spelling}")));
        if self.may_define(name, command.place, redefinition) {
            self.define_macro(name, command.place, (&pattern, &begin), false, Scope::Local);
            self.define_macro(end_name, command.place, (&[], &end), false, Scope::Local);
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
            self.define_macro(setter, token.place, (&[], &[body[0], token.value, body[1]]), false, scope);
        }
    }
}
