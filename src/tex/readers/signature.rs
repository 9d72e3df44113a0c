//! Arguments that are described by a signature, in the notation of LaTeX's `\NewDocumentCommand`.

use super::tokens::{Output, Rest};
use crate::tex::{
    Engine, Fault,
    arguments::strip_braces,
    codes,
    macros::Traits,
    meaning::Meaning,
    state::Scope,
    token::{Category, Token, Value},
};

const MAX_PARAMETERS: usize = 9;

enum Form {
    /// `m`.
    Mandatory,
    /// `s` and `t`: a token that is there or not.
    Flag(Value),
    /// `o`, `d` and `r`.
    Delimited { open: Value, close: Value, is_required: bool },
    /// `g`: a group, if one follows.
    Group,
    /// `e`: an argument after a mark such as `^`. Those of one set may come in any order.
    Marked(Value),
    /// `v`.
    Verbatim,
    /// `b`: the body of the environment.
    Body,
    /// `z`, which is ours: `\big` or one of its kin, if it follows.
    Size,
}

struct Parameter<'a> {
    form: Form,
    default: Option<&'a [Token]>,
    skips_blanks: bool,
}

fn parse<'a>(engine: &mut Engine, signature: &'a [Token]) -> Vec<Parameter<'a>> {
    let (mut rest, mut parameters, mut skips_blanks) = (Rest(signature), Vec::new(), true);
    let next_value = |rest: &mut Rest| rest.argument().first().map_or(Value::SPACE, |token| token.value);
    while let [letter] = rest.take(1) {
        let character = letter.value.char().unwrap_or('\\');
        let form = match character {
            ' ' | '+' => continue,
            '!' => {
                skips_blanks = false;
                continue;
            }
            // Processors and key names, which leave the argument as it is here.
            '>' | '=' => {
                rest.argument();
                continue;
            }
            'v' => Form::Verbatim,
            'b' => Form::Body,
            'm' => Form::Mandatory,
            's' => Form::Flag(Value::other('*')),
            't' => Form::Flag(next_value(&mut rest)),
            'o' | 'O' => Form::Delimited { open: Value::other('['), close: Value::other(']'), is_required: false },
            'd' | 'D' | 'r' | 'R' => {
                let (open, close) = (next_value(&mut rest), next_value(&mut rest));
                Form::Delimited { open, close, is_required: matches!(character, 'r' | 'R') }
            }
            'g' | 'G' => Form::Group,
            'z' => Form::Size,
            'e' | 'E' => {
                let marks = rest.argument().iter().filter(|mark| mark.value != Value::SPACE);
                let mut defaults = Rest(if character == 'E' { rest.argument() } else { &[] });
                for mark in marks {
                    let default = (!defaults.is_empty()).then(|| defaults.argument());
                    parameters.push(Parameter { form: Form::Marked(mark.value), default, skips_blanks });
                }
                continue;
            }
            _ => {
                let message = format!("the argument type {} is not supported", engine.describe(letter.value));
                let hint = "the types are m, o, O, s, t, d, D, r, R, e, E, g, G, v and b";
                engine.report(Fault::error(codes::BAD_DEFINITION, letter.place, message).with_hint(hint));
                break;
            }
        };
        let default = character.is_ascii_uppercase().then(|| rest.argument());
        parameters.push(Parameter { form, default, skips_blanks: std::mem::replace(&mut skips_blanks, true) });
    }
    if parameters.len() > MAX_PARAMETERS {
        engine.error(codes::BAD_DEFINITION, signature[0].place, "a command can have nine arguments at most");
        parameters.truncate(MAX_PARAMETERS);
    }
    parameters
}

/// Consumes the next token if it passes `accepts`. If it does not, any blanks before it stay too.
fn next_if(engine: &mut Engine, skips_blanks: bool, accepts: impl FnOnce(&Engine, Token) -> bool) -> Option<Token> {
    let first = engine.next_token()?;
    let blank = Some(first).filter(|first| skips_blanks && first.value == Value::SPACE);
    let next = if blank.is_some() { engine.next_nonblank() } else { Some(first) };
    let accepted = next.filter(|&next| accepts(engine, next));
    if accepted.is_none() {
        next.into_iter().chain(blank).for_each(|token| engine.put_back(token));
    }
    accepted
}

/// The tokens up to the `close` that matches `open`. If there is none, all is left to be read as it stands.
fn delimited(engine: &mut Engine, open: Token, close: Value) -> Option<Vec<Token>> {
    let (mut tokens, mut braces, mut pairs) = (Vec::new(), 0, 0);
    while let Some(token) = engine.next_token() {
        if braces == 0 && token.value == close {
            if pairs == 0 {
                strip_braces(&mut tokens, 0);
                return Some(tokens);
            }
            pairs -= 1;
        } else if braces == 0 && token.value == open.value {
            pairs += 1;
        }
        tokens.push(token);
        braces += token.value.nesting();
        if braces < 0 || engine.command_name(token) == "par" {
            break;
        }
    }
    let fault =
        Fault::error(codes::UNCLOSED, open.place, format!("this {} is never closed", engine.describe(open.value)));
    engine.report(fault.with_hint(format!("add a {}", engine.describe(close))));
    engine.insert([open].into_iter().chain(tokens));
    None
}

fn is_size(engine: &Engine, token: Token) -> bool {
    matches!(engine.command_name(token).trim_end_matches('l'), "big" | "Big" | "bigg" | "Bigg")
}

fn read(engine: &mut Engine, command: Token, parameter: &Parameter) -> Option<Vec<Token>> {
    let eat = |engine: &mut Engine, wanted| next_if(engine, parameter.skips_blanks, |_, next| next.value == wanted);
    match parameter.form {
        Form::Mandatory => Some(engine.argument(command)),
        Form::Flag(wanted) => Some(vec![Engine::built_in(
            if eat(engine, wanted).is_some() { "BooleanTrue" } else { "BooleanFalse" },
            command,
        )]),
        Form::Delimited { open, close, is_required } => {
            let opening = eat(engine, open);
            if opening.is_none() && is_required {
                engine.missing_argument(command);
            }
            delimited(engine, opening?, close)
        }
        Form::Group => {
            let open = next_if(engine, parameter.skips_blanks, |_, next| next.value.is(Category::BeginGroup))?;
            let mut tokens = Vec::new();
            engine.read_group(open, &mut tokens);
            Some(tokens)
        }
        Form::Marked(mark) => eat(engine, mark).map(|_| engine.argument(command)),
        Form::Verbatim => Some(Output::new(command).literal(&engine.raw_argument(command)).take()),
        Form::Body => Some(engine.environment_body()),
        Form::Size => next_if(engine, true, is_size).map(|size| vec![size]),
    }
}

/// `\@arguments{signature}{next}` reads the arguments, and gives each to `next` in braces. One that is absent is
/// `\@novalue`, which expands to nothing.
pub fn arguments(engine: &mut Engine, command: Token) -> Vec<Token> {
    let (signature, next) = (engine.argument(command), engine.argument(command));
    let parameters = parse(engine, &signature);
    let mut out = Output::new(command);
    out.copy(&next);
    let caller = engine.places.origin(command.place);
    let caller = engine.places.excerpt(caller).strip_prefix('\\').and_then(|name| engine.state.names.find(name));
    let caller = caller.map_or(command, |name| Value::control(name).at(command.place));
    let is_marked = |parameter: &Parameter| matches!(parameter.form, Form::Marked(_));
    for set in parameters.chunk_by(|one, two| is_marked(one) && is_marked(two)) {
        let mut values = vec![None; set.len()];
        for at in (0..set.len() * set.len()).map(|turn| turn % set.len()) {
            values[at] = values[at].take().or_else(|| read(engine, caller, &set[at]));
        }
        for (value, parameter) in values.iter().zip(set) {
            match value.as_deref().or(parameter.default) {
                Some(tokens) => out.braced(tokens),
                None => out.tex("{\\@novalue}"),
            };
        }
    }
    out.tokens
}

impl Engine {
    /// `\NewDocumentCommand` and its kin. The command reads its arguments, and passes them to a macro with its body.
    pub(in crate::tex) fn document_command(&mut self, command: Token, is_environment: bool, replaces: bool) {
        let name = match is_environment {
            true => Some(self.text_argument(command)).map(|spelling| self.state.names.intern(&spelling)),
            false => self.name_argument(command).map(|(name, _)| name),
        };
        let (signature, mut body) = (self.argument(command), self.argument(command));
        let end = is_environment.then(|| self.argument(command));
        let Some(name) = name.filter(|&name| replaces || self.state.meaning(name) == Meaning::Undefined) else {
            return;
        };
        let spelling = self.state.names.spelling(name).to_owned();
        if let Some(end) = end {
            // The end may use the arguments too, so the beginning defines it.
            let end_name = Value::control(self.state.names.intern(&format!("end{spelling}"))).at(command.place);
            body = Output::new(command).tex("\\def").copy(&[end_name]).braced(&end).copy(&body).take();
        }
        let count = parse(self, &signature).len();
        let (pattern, body): (Vec<_>, _) =
            ((0..count).map(Value::argument).collect(), self.with_arguments(&body, count));
        let code = self.state.names.intern(&format!("{spelling} code {}", self.state.macros.serial));
        self.define_macro(code, command.place, (&pattern, &body), Traits::LONG, Scope::Global);
        let call = Output::new(command).tex("\\@arguments").braced(&signature).take();
        let call: Vec<_> = call.iter().map(|token| token.value).chain([Value::control(code)]).collect();
        self.define_macro(name, command.place, (&[], &call), Traits::PROTECTED, Scope::Local);
    }
}
