//! `\NewDocumentCommand` and `\NewDocumentEnvironment`, whose arguments are described by letters.

use super::{
    Engine, codes,
    meaning::Meaning,
    names::Name,
    state::Scope,
    token::{Category, Token, Value},
};

/// One argument: its letter, and the groups or tokens that follow that letter.
struct Parameter {
    letter: char,
    details: Vec<Vec<Token>>,
}

impl Engine {
    /// The command reads its arguments, and passes them in braces to a plain macro that has its body.
    pub(super) fn document_command(&mut self, command: Token, is_environment: bool, replaces: bool) {
        let name = match is_environment {
            true => Some(self.text_argument(command)).map(|spelling| self.state.names.intern(&spelling)),
            false => self.name_argument(command).map(|(name, _)| name),
        };
        let (letters, mut body) = (self.argument(command), self.argument(command));
        let end = is_environment.then(|| self.argument(command));
        let Some(name) = name.filter(|&name| replaces || self.state.meaning(name) == Meaning::Undefined) else {
            return;
        };
        let spelling = self.state.names.spelling(name).to_owned();
        let count = self.parameters(command, letters.clone()).len().min(9);
        let [open, close] = [Value::BEGIN_GROUP, Value::END_GROUP].map(|brace| brace.at(command.place));
        if let Some(end) = end {
            // The end may use the arguments too, so the beginning defines it.
            let end_name = self.state.names.intern(&format!("end{spelling}"));
            let definition = [Self::built_in("def", command), Value::control(end_name).at(command.place), open];
            body.splice(..0, definition.into_iter().chain(end).chain([close]));
        }
        let inner = self.state.names.intern(&format!("{spelling} code {}", self.state.macros.len()));
        let (pattern, body): (Vec<_>, _) =
            ((0..count).map(Value::argument).collect(), self.with_arguments(&body, count));
        self.define_macro(inner, command.place, (&pattern, &body), false, Scope::Global);
        let start = [Value::control(Name::built_in("@documentarguments")), Value::control(inner), open.value];
        let outer: Vec<_> =
            start.into_iter().chain(letters.iter().map(|token| token.value)).chain([close.value]).collect();
        self.define_macro(name, command.place, (&[], &outer), true, Scope::Local);
    }

    fn parameters(&mut self, command: Token, letters: Vec<Token>) -> Vec<Parameter> {
        let read = |engine: &mut Self| {
            let mut parameters = Vec::new();
            while let Some(token) = engine.next_nonblank() {
                let letter = token.value.char().unwrap_or('\\');
                let count = match letter {
                    'm' | 'o' | 's' | 'v' | 'b' | 'g' | '+' | '!' => 0,
                    'O' | 't' | 'G' | 'e' | '>' | '=' => 1,
                    'd' | 'r' => 2,
                    'D' | 'R' => 3,
                    _ => {
                        engine.error(
                            codes::BAD_DEFINITION,
                            command.place,
                            format!("{letter} is no known type of argument"),
                        );
                        continue;
                    }
                };
                let details: Vec<_> = (0..count).map(|_| engine.argument(command)).collect();
                match letter {
                    '+' | '!' | '>' | '=' => {}
                    'e' => parameters
                        .extend(details[0].iter().map(|&mark| Parameter { letter, details: vec![vec![mark]] })),
                    _ => parameters.push(Parameter { letter, details }),
                }
            }
            parameters
        };
        self.within(letters, read).0
    }

    /// `\@documentarguments\code{letters}`.
    pub(super) fn document_arguments(&mut self, command: Token) {
        let (mut call, letters) = (self.argument(command), self.argument(command));
        let parameters = self.parameters(command, letters);
        let mut values = vec![None; parameters.len()];
        for (at, parameter) in parameters.iter().enumerate() {
            if parameter.letter != 'e' {
                values[at] = self.document_argument(command, parameter);
                continue;
            }
            // Scripts may come in any order.
            let marks = || parameters.iter().enumerate().filter(|(_, other)| other.letter == 'e');
            if let Some((found, _)) =
                marks().find(|(other, mark)| values[*other].is_none() && self.eat_detail(&mark.details[0]))
            {
                values[found] = Some(self.argument(command));
            }
        }
        for value in values.into_iter().take(9) {
            call.push(Value::BEGIN_GROUP.at(command.place));
            call.extend(value.unwrap_or_else(|| vec![Self::built_in("@novalue", command)]));
            call.push(Value::END_GROUP.at(command.place));
        }
        self.insert(call);
    }

    /// Consumes the token, after a blank if need be. If it is not there, the blank stays.
    fn eat_detail(&mut self, detail: &[Token]) -> bool {
        let had_space = self.eat(Value::SPACE);
        let is_there = detail.first().is_some_and(|token| self.eat(token.value));
        if had_space && !is_there {
            self.put_back(Value::SPACE.at(self.last_call));
        }
        is_there
    }

    fn document_argument(&mut self, command: Token, Parameter { letter, details }: &Parameter) -> Option<Vec<Token>> {
        let at = |character| vec![Value::other(character).at(command.place)];
        let boolean =
            |is_true| Some(vec![Self::built_in(if is_true { "BooleanTrue" } else { "BooleanFalse" }, command)]);
        let given = match letter {
            'm' => Some(self.argument(command)),
            'b' => Some(self.environment_body()),
            'v' => Some(
                self.raw_argument(command)
                    .chars()
                    .map(|character| Value::printed(character).at(command.place))
                    .collect(),
            ),
            's' => boolean(self.eat_detail(&at('*'))),
            't' => boolean(self.eat_detail(&details[0])),
            'o' | 'O' => self.bracketed(command, &at('['), &at(']')),
            'g' | 'G' => {
                let next = self.next_token();
                self.input.pending.extend(next);
                next.filter(|next| next.value.is(Category::BeginGroup)).map(|_| self.argument(command))
            }
            _ => self.bracketed(command, &details[0], &details[1]),
        };
        if given.is_none() && matches!(letter, 'r' | 'R') {
            self.missing_argument(command);
        }
        given.or_else(|| details.last().filter(|_| letter.is_ascii_uppercase()).cloned())
    }

    /// What stands between two tokens, which may nest.
    fn bracketed(&mut self, command: Token, open: &[Token], close: &[Token]) -> Option<Vec<Token>> {
        let (opener, closer) = (open.first()?.value, close.first()?.value);
        self.eat_detail(open).then_some(())?;
        let (mut tokens, mut braces, mut depth) = (Vec::new(), 0, 0);
        while let Some(token) = self.next_token().filter(|_| braces >= 0) {
            if braces == 0 && token.value == closer && depth == 0 {
                super::arguments::strip_braces(&mut tokens, 0);
                return Some(tokens);
            } else if braces == 0 {
                depth += i32::from(token.value == opener) - i32::from(token.value == closer);
            }
            braces += token.value.nesting();
            tokens.push(token);
        }
        self.error(codes::UNCLOSED, command.place, format!("an argument is never closed by {}", self.describe(closer)));
        self.insert(tokens);
        None
    }
}
