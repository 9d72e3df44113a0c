//! Reading `.bst` files. A bad word in a function is left out, and after a bad command all up to a blank line.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    citations::CROSSREF,
    faults::{BAD_STYLE, Faults},
    program::{Action, BUILTINS, Command, ENTRY_MAX, Function, GLOBAL_MAX, Program, Step, Text, Value},
    text::{is_blank, is_of_name, split_while},
};
use crate::source::{Diagnostic, SourceFile};

const MAX_NESTING: usize = 500;

/// `None` for a style that has no `READ`, and so can write no entry.
pub fn parse(file: &Arc<SourceFile>, faults: &mut Faults) -> Option<Program> {
    let (abbreviations, types, bodies, commands) = Default::default();
    let program = Program {
        file: file.clone(),
        fields: vec![CROSSREF.to_owned()],
        entry_variables: vec![Value::Text(Text::default())],
        globals: [ENTRY_MAX, GLOBAL_MAX].map(|most| Value::Integer(most as i32)).into(),
        bodies,
        abbreviations,
        types,
        default_type: None,
        commands,
    };
    let predefined = [
        (CROSSREF, Function::Field(0)),
        ("sort.key$", Function::EntryVariable(0)),
        ("entry.max$", Function::Global(0)),
        ("global.max$", Function::Global(1)),
    ];
    let builtins = BUILTINS.map(|(name, builtin)| (name, Function::Builtin(builtin)));
    let names = builtins.into_iter().chain(predefined).map(|(name, meaning)| (name.to_owned(), meaning)).collect();
    let mut parser = Parser { text: &file.text, at: 0, word: 0..0, names, stage: Stage::Start, program, faults };
    while parser.peek().is_some() {
        if let Err(message) = parser.command() {
            parser.report(message);
            parser.skip_paragraph();
        }
    }
    if parser.stage != Stage::Read {
        parser.word = 0..0;
        parser.report("the style has no READ command".to_owned());
        return None;
    }
    Some(parser.program)
}

/// The last of the commands that may come only once.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Start,
    Entry,
    Read,
}

struct Parser<'a, 'b> {
    text: &'a str,
    at: usize,
    /// What was read last, where a fault is shown.
    word: Range<usize>,
    names: FxHashMap<String, Function>,
    stage: Stage,
    program: Program,
    faults: &'a mut Faults<'b>,
}

type Parsed<T = ()> = Result<T, String>;

fn is_of_word(byte: u8) -> bool {
    !is_blank(byte) && !matches!(byte, b'}' | b'%')
}

fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
    list.push(item);
    list.len() as u32 - 1
}

impl<'a> Parser<'a, '_> {
    fn report(&mut self, message: String) {
        self.faults.add(&self.program.file, Diagnostic::error(BAD_STYLE, message, self.word.clone()));
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn take(&mut self, is_taken: impl Fn(u8) -> bool) -> &'a str {
        self.word = self.at..self.at + split_while(self.rest(), is_taken).0.len();
        self.at = self.word.end;
        &self.text[self.word.clone()]
    }

    fn skip_paragraph(&mut self) {
        let mut lines = self.text[self.at..].split_inclusive('\n');
        self.at += lines.next().map_or(0, str::len);
        self.at += lines.take_while(|line| !line.bytes().all(is_blank)).map(str::len).sum::<usize>();
    }

    /// The next byte that is neither blank nor in a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.rest().first()? {
                b'%' => self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len()),
                byte if is_blank(byte) => self.at += 1,
                byte => return Some(byte),
            }
        }
    }

    fn eat(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, wanted: u8) -> Parsed {
        if self.eat(wanted) {
            return Ok(());
        }
        self.word = self.at..self.at;
        Err(format!("expected {}", char::from(wanted)))
    }

    fn braced<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(b'{')?;
        let found = inner(self)?;
        self.expect(b'}').map(|()| found)
    }

    fn name(&mut self) -> Parsed<String> {
        self.peek();
        let name = self.take(is_of_name).to_ascii_lowercase();
        let is_ended = self.rest().first().is_none_or(|&next| !is_of_word(next));
        let is_name = is_ended && name.starts_with(|first: char| !first.is_ascii_digit());
        is_name.then_some(name).ok_or_else(|| "expected a name".to_owned())
    }

    fn new_name(&mut self) -> Parsed<String> {
        let name = self.name()?;
        if self.names.contains_key(&name) { Err(format!("{name} is defined already")) } else { Ok(name) }
    }

    fn meaning(&self, name: &str) -> Parsed<Function> {
        self.names.get(&name.to_ascii_lowercase()).copied().ok_or_else(|| format!("{name} is not defined"))
    }

    fn string(&mut self) -> Parsed<&'a str> {
        self.expect(b'"')?;
        let text = self.take(|byte| !matches!(byte, b'"' | b'\n'));
        self.rest().starts_with(b"\"").then(|| self.at += 1).ok_or("this string does not end on its line")?;
        Ok(text)
    }

    fn command(&mut self) -> Parsed {
        let name = self.take(|byte| byte.is_ascii_alphabetic()).to_ascii_uppercase();
        let (zero, empty) = (Value::Integer(0), Value::Text(Text::default()));
        let command = match (name.as_str(), self.stage) {
            ("ENTRY", Stage::Start) => {
                self.stage = Stage::Entry;
                self.declare(|program, name| Function::Field(push(&mut program.fields, name.to_owned())))?;
                return [zero, empty].iter().try_for_each(|first| {
                    self.declare(|program, _| {
                        Function::EntryVariable(push(&mut program.entry_variables, first.clone()))
                    })
                });
            }
            ("INTEGERS" | "STRINGS", _) => {
                let first = if name == "INTEGERS" { zero } else { empty };
                return self.declare(|program, _| Function::Global(push(&mut program.globals, first.clone())));
            }
            ("FUNCTION", _) => return self.function(),
            ("MACRO", Stage::Start | Stage::Entry) => return self.abbreviation(),
            ("READ", Stage::Entry) => {
                self.stage = Stage::Read;
                return Ok(());
            }
            ("EXECUTE", Stage::Read) => Command::Execute(self.argument()?),
            ("ITERATE", Stage::Read) => Command::Iterate(self.argument()?),
            ("REVERSE", Stage::Read) => Command::Reverse(self.argument()?),
            ("SORT", Stage::Read) => Command::Sort,
            ("ENTRY" | "READ", _) => return Err("a style has one ENTRY, and after it one READ".to_owned()),
            ("MACRO", _) => return Err("MACRO must come before READ".to_owned()),
            ("EXECUTE" | "ITERATE" | "REVERSE" | "SORT", _) => return Err(format!("{name} must come after READ")),
            _ => return Err("expected a command, such as FUNCTION".to_owned()),
        };
        self.program.commands.push(command);
        Ok(())
    }

    /// A list of new names in braces.
    fn declare(&mut self, make: impl Fn(&mut Program, &str) -> Function) -> Parsed {
        self.expect(b'{')?;
        while !self.eat(b'}') {
            let name = self.new_name()?;
            let meaning = make(&mut self.program, &name);
            self.names.insert(name, meaning);
        }
        Ok(())
    }

    fn abbreviation(&mut self) -> Parsed {
        let name = self.braced(Self::name)?;
        if self.program.abbreviations.contains_key(&name) {
            return Err(format!("the abbreviation {name} is defined already"));
        }
        let text = self.braced(Self::string)?;
        self.program.abbreviations.insert(name, text.to_owned());
        Ok(())
    }

    fn argument(&mut self) -> Parsed<Step> {
        match self.braced(|parser| parser.name().and_then(|name| parser.meaning(&name)))? {
            function @ (Function::Builtin(_) | Function::Defined(_)) => {
                Ok(Step { action: Action::Call(function), span: self.word.clone() })
            }
            _ => Err("this is a variable, not a function".to_owned()),
        }
    }

    /// The name gets its meaning last, since a function may not use itself.
    fn function(&mut self) -> Parsed {
        let name = self.braced(Self::new_name)?;
        let function = self.body(0)?;
        if name == "default.type" {
            self.program.default_type = Some(function);
        }
        if self.stage != Stage::Read {
            self.program.types.insert(name.clone(), function);
        }
        self.names.insert(name, function);
        Ok(())
    }

    fn body(&mut self, depth: usize) -> Parsed<Function> {
        self.expect(b'{')?;
        let (opening, mut steps) = (self.at - 1..self.at, Vec::new());
        while !self.eat(b'}') {
            let (next, start) = (self.peek(), self.at);
            let action = match next {
                Some(b'{') if depth < MAX_NESTING => Ok(Action::Push(Value::Function(self.body(depth + 1)?))),
                Some(b'{') | None => {
                    self.word = opening;
                    return Err(next
                        .map_or("this { is never closed", |_| "functions are nested too deeply")
                        .to_owned());
                }
                Some(first) => self.action(first),
            };
            match action {
                Ok(action) => steps.push(Step { action, span: start..self.at }),
                Err(message) => self.report(message),
            }
        }
        Ok(Function::Defined(push(&mut self.program.bodies, steps)))
    }

    fn action(&mut self, first: u8) -> Parsed<Action> {
        if first == b'"' {
            let text = self.string()?;
            return match self.take(is_of_word) {
                "" => Ok(Action::Push(Value::Text(text.as_bytes().into()))),
                _ => Err("a blank must follow a string".to_owned()),
            };
        }
        let word = self.take(is_of_word);
        Ok(match first {
            b'#' => match word[1..].parse::<i64>() {
                Ok(number) if !word.starts_with("#+") => Action::Push(Value::Integer(number as i32)),
                _ => return Err(format!("{word} is no number")),
            },
            b'\'' => Action::Push(Value::Function(self.meaning(&word[1..])?)),
            _ => Action::Call(self.meaning(word)?),
        })
    }
}
