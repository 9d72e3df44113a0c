//! Running a style: the stack, the variables, the order of calls, and the limits on all of them.

use std::ops::Range;

use super::{
    bbl::Bbl,
    bib::Database,
    citations::Entry,
    faults::{BAD_ENTRY, BAD_STYLE, Faults},
    program::{Action, Builtin, Command, ENTRY_MAX, Function, GLOBAL_MAX, Program, SORT_KEY, Step, Text, Value},
    text::split_while,
};
use crate::source::{Code, Diagnostic, LimitFactor};

pub const MAX_STEPS: usize = 400_000_000;
/// In bytes, for the stack, the variables and the output together.
const MAX_MEMORY: usize = 128 << 20;
/// Functions cannot name themselves, but they can be handed themselves.
const MAX_DEPTH: usize = 600;
/// What the making of a message counts as.
const STEPS_PER_FAULT: usize = 100;

/// A limit was passed, and that has been reported.
pub struct Halt;

pub struct Machine<'a, 'b> {
    program: &'a Program,
    pub database: &'a Database,
    pub bbl: Bbl,
    stack: Vec<Value>,
    globals: Vec<Value>,
    /// For each entry its fields, and then its variables.
    records: Vec<Vec<Value>>,
    current: Option<usize>,
    /// The word of the style that is being done.
    span: &'a Range<usize>,
    depth: usize,
    steps_left: usize,
    /// The bytes that the stack and the variables hold.
    held: usize,
    max_memory: usize,
    faults: &'a mut Faults<'b>,
}

pub fn run(
    program: &Program,
    database: &Database,
    steps: usize,
    limit_factor: LimitFactor,
    faults: &mut Faults,
) -> Option<Vec<u8>> {
    let mut machine = Machine {
        program,
        database,
        bbl: Bbl::default(),
        stack: Vec::new(),
        globals: program.globals.clone(),
        records: Vec::new(),
        current: None,
        span: &(0..0),
        depth: 0,
        steps_left: steps,
        held: 0,
        max_memory: limit_factor.times(MAX_MEMORY),
        faults,
    };
    machine.load().and_then(|()| machine.commands()).ok().map(|()| machine.bbl.text)
}

impl Value {
    fn size(&self) -> usize {
        size_of::<Self>() + if let Self::Text(text) = self { text.len() } else { 0 }
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Integer(_) => "an integer",
            Self::Text(_) => "a string",
            Self::Function(_) => "a function",
            Self::Missing => "a missing field",
        }
    }
}

impl<'a> Machine<'a, '_> {
    fn load(&mut self) -> Result<(), Halt> {
        for entry in &self.database.entries {
            if !self.program.types.contains_key(&entry.kind) {
                self.faults.warn(&entry.place, format!("the style knows no entries of the type {}", entry.kind));
            }
            let field = |name: &String| {
                entry.fields.get(name.as_str()).map_or(Value::Missing, |text| Value::Text(text.clone().into()))
            };
            let record: Vec<_> =
                self.program.fields.iter().map(field).chain(self.program.entry_variables.clone()).collect();
            self.held += size_of_val(&record[..]);
            self.records.push(record);
            self.check_limits()?;
        }
        Ok(())
    }

    fn commands(&mut self) -> Result<(), Halt> {
        let mut order: Vec<_> = (0..self.records.len()).collect();
        for command in &self.program.commands {
            match command {
                Command::Execute(step) => self.run_for(None, step)?,
                Command::Iterate(step) => order.iter().try_for_each(|&entry| self.run_for(Some(entry), step))?,
                Command::Reverse(step) => order.iter().rev().try_for_each(|&entry| self.run_for(Some(entry), step))?,
                Command::Sort => {
                    // Equal keys keep the order of citation, not that of an earlier sort.
                    order.sort_by_key(|&entry| match &self.records[entry][self.program.fields.len() + SORT_KEY] {
                        Value::Text(key) => (&key[..], entry),
                        _ => (&[][..], entry),
                    });
                    self.spend(32 * order.len());
                    self.check_limits()?;
                }
            }
        }
        Ok(())
    }

    fn run_for(&mut self, entry: Option<usize>, step: &'a Step) -> Result<(), Halt> {
        self.current = entry;
        self.step(step)?;
        if !self.stack.is_empty() {
            self.span = &step.span;
            self.error("this leaves values on the stack");
            self.clear_stack();
        }
        Ok(())
    }

    fn step(&mut self, step: &'a Step) -> Result<(), Halt> {
        self.span = &step.span;
        match &step.action {
            Action::Push(value) => {
                self.spend(1);
                self.push(value.clone());
                Ok(())
            }
            Action::Call(function) => self.call(*function),
        }
    }

    fn call(&mut self, function: Function) -> Result<(), Halt> {
        self.spend(1);
        self.check_limits()?;
        self.depth += 1;
        match function {
            Function::Defined(index) => {
                for step in &self.program.bodies[index as usize] {
                    self.step(step)?;
                }
            }
            Function::Builtin(Builtin::If) => self.choice().map_or(Ok(()), |branch| self.call(branch))?,
            Function::Builtin(Builtin::CallType) => self.of_type().map_or(Ok(()), |function| self.call(function))?,
            Function::Builtin(Builtin::While) => self.repeat()?,
            Function::Builtin(builtin) => self.builtin(builtin),
            variable => self.fetch(variable),
        }
        self.depth -= 1;
        Ok(())
    }

    fn choice(&mut self) -> Option<Function> {
        let [test, yes, no] = self.pop_many();
        let (no, yes) = (self.function(no)?, self.function(yes)?);
        Some(if self.integer(test)? > 0 { yes } else { no })
    }

    fn of_type(&mut self) -> Option<Function> {
        self.program.types.get(&self.entry()?.kind).copied().or(self.program.default_type)
    }

    fn repeat(&mut self) -> Result<(), Halt> {
        let ([test, body], span) = (self.pop_many(), self.span);
        let Some((body, test)) = self.function(body).and_then(|body| Some((body, self.function(test)?))) else {
            return Ok(());
        };
        loop {
            self.call(test)?;
            self.span = span;
            let outcome = self.pop();
            if self.integer(outcome).is_none_or(|number| number <= 0) {
                return Ok(());
            }
            self.call(body)?;
        }
    }

    /// Counts work, in steps of the machine.
    pub fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    #[inline]
    fn check_limits(&mut self) -> Result<(), Halt> {
        let memory = self.held + self.bbl.text.len() + self.bbl.line.len();
        if self.steps_left > 0 && memory <= self.max_memory && self.depth <= MAX_DEPTH {
            Ok(())
        } else {
            Err(self.halt())
        }
    }

    #[cold]
    fn halt(&mut self) -> Halt {
        let (excess, hint) = match self.steps_left {
            _ if self.depth > MAX_DEPTH => ("calls functions too deeply", "look for a function that calls itself"),
            0 => ("takes too many steps", LimitFactor::HINT),
            _ => ("takes too much memory", LimitFactor::HINT),
        };
        let fault = Diagnostic::error(Code::LIMIT, self.with_entry(&format!("the style {excess}")), self.span.clone());
        self.faults.add(&self.program.file, fault.with_hint(hint));
        Halt
    }

    /// Whether a string of this length could be made. If not, the next call halts.
    pub fn has_room_for(&mut self, length: usize) -> bool {
        let has_room = length <= self.max_memory;
        self.max_memory = if has_room { self.max_memory } else { 0 };
        has_room
    }

    fn with_entry(&self, message: &str) -> String {
        let key = self.current.map(|entry| &self.database.entries[entry].key);
        key.map_or(message.to_owned(), |key| format!("{message}, for the entry {key}"))
    }

    /// A fault of the style. As in BibTeX, the run goes on.
    #[cold]
    pub fn error(&mut self, message: &str) {
        let message = self.with_entry(message);
        self.spend(STEPS_PER_FAULT + message.len());
        self.faults.add(&self.program.file, Diagnostic::error(BAD_STYLE, message, self.span.clone()));
    }

    /// A fault of the present entry, or else a remark of the style.
    #[cold]
    pub fn warn(&mut self, message: &str) {
        self.spend(STEPS_PER_FAULT + message.len());
        let message = &message[..message.floor_char_boundary(300)];
        match self.current {
            Some(entry) => self.faults.warn(&self.database.entries[entry].place, message),
            None => self.faults.add(&self.program.file, Diagnostic::warning(BAD_ENTRY, message, self.span.clone())),
        }
    }

    fn current(&mut self) -> Option<usize> {
        if self.current.is_none() {
            self.error("this needs an entry, and EXECUTE gives it none");
        }
        self.current
    }

    pub fn entry(&mut self) -> Option<&'a Entry> {
        self.current().map(|entry| &self.database.entries[entry])
    }

    pub fn knows_type_of(&self, entry: &Entry) -> bool {
        self.program.types.contains_key(&entry.kind)
    }

    fn slot(&mut self, variable: Function) -> Option<&mut Value> {
        let index = match variable {
            Function::Global(index) => return Some(&mut self.globals[index as usize]),
            Function::EntryVariable(index) => self.program.fields.len() + index as usize,
            Function::Field(index) => index as usize,
            Function::Builtin(_) | Function::Defined(_) => return None,
        };
        self.current().map(|entry| &mut self.records[entry][index])
    }

    fn fetch(&mut self, variable: Function) {
        if let Some(value) = self.slot(variable).cloned() {
            self.push(value);
        }
    }

    /// `:=`.
    pub fn assign(&mut self) -> Option<()> {
        let [value, variable] = self.pop_many();
        let variable = self.function(variable)?;
        if !matches!(variable, Function::Global(_) | Function::EntryVariable(_)) {
            self.error("only a variable can be assigned to");
            return None;
        }
        let value = match self.slot(variable)? {
            Value::Integer(_) => Value::Integer(self.integer(value)?),
            _ => self.text(value).map(|text| Value::Text(self.fitted(text, variable)))?,
        };
        self.held += value.size();
        self.held -= std::mem::replace(self.slot(variable)?, value).size();
        Some(())
    }

    fn fitted(&mut self, text: Text, variable: Function) -> Text {
        let is_global = matches!(variable, Function::Global(_));
        let most = if is_global { GLOBAL_MAX } else { ENTRY_MAX };
        let mut kept = &text[..text.len().min(most)];
        if text.len() > most {
            self.warn(&format!("the style keeps only the first {most} bytes of a text"));
        }
        if !is_global {
            // BibTeX ends the strings of an entry with this character.
            kept = split_while(kept, |byte| byte != 0x7F).0;
        }
        if kept.len() == text.len() { text } else { kept.into() }
    }

    #[inline]
    pub fn push(&mut self, value: Value) {
        self.held += value.size();
        self.stack.push(value);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        let value = self.stack.pop();
        match &value {
            Some(value) => self.held -= value.size(),
            None => self.error("the stack is empty"),
        }
        value
    }

    /// The top values, in the order in which they were pushed.
    #[inline]
    pub fn pop_many<const N: usize>(&mut self) -> [Option<Value>; N] {
        let mut values = std::array::from_fn(|_| self.pop());
        values.reverse();
        values
    }

    pub fn clear_stack(&mut self) {
        self.held -= self.stack.drain(..).map(|value| value.size()).sum::<usize>();
    }

    #[cold]
    pub fn mismatch<T>(&mut self, value: &Value, wanted: &str) -> Option<T> {
        self.error(&format!("this needs {wanted}, and is given {}", value.kind()));
        None
    }

    pub fn integer(&mut self, value: Option<Value>) -> Option<i32> {
        match value? {
            Value::Integer(number) => Some(number),
            other => self.mismatch(&other, "an integer"),
        }
    }

    pub fn text(&mut self, value: Option<Value>) -> Option<Text> {
        match value? {
            Value::Text(text) => Some(text),
            other => self.mismatch(&other, "a string"),
        }
    }

    fn function(&mut self, value: Option<Value>) -> Option<Function> {
        match value? {
            Value::Function(function) => Some(function),
            other => self.mismatch(&other, "a function"),
        }
    }
}
