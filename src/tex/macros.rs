//! How macros are stored and called (§389 onwards).

use std::ops::Range;

use super::{
    Engine, Fault, Place,
    builtin::{MACROS, POOL},
    codes,
    token::{Category, Token, Value},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MacroId(pub u32);

/// A parameter text and a body, one after the other in the pool of tokens.
#[derive(Clone, Copy, Debug)]
pub struct Macro {
    start: u32,
    body_start: u32,
    end: u32,
    pub is_protected: bool,
    /// Where an author defined it. `None` if it is built in.
    pub definition: Option<Place>,
}

impl Macro {
    pub const fn built_in(start: u32, body_start: u32, end: u32, is_protected: bool) -> Self {
        Self { start, body_start, end, is_protected, definition: None }
    }

    pub fn pattern(self) -> Range<u32> {
        self.start..self.body_start
    }

    pub fn body(self) -> Range<u32> {
        self.body_start..self.end
    }
}

/// The macros that were defined at run time. Their ids and pool indices follow the built-in ones.
#[derive(Clone, Default)]
pub struct Macros {
    added: Vec<Macro>,
    pool: Vec<u32>,
}

impl Macros {
    pub fn len(&self) -> usize {
        self.added.len()
    }

    pub fn get(&self, id: MacroId) -> Macro {
        MACROS.get(id.0 as usize).copied().unwrap_or_else(|| self.added[id.0 as usize - MACROS.len()])
    }

    pub fn tokens(&self, range: Range<u32>) -> impl DoubleEndedIterator<Item = Value> + Clone + '_ {
        self.packed(range).iter().map(|&packed| Value(packed))
    }

    fn packed(&self, range: Range<u32>) -> &[u32] {
        let (start, end) = (range.start as usize, range.end as usize);
        POOL.get(start..end).unwrap_or_else(|| &self.pool[start - POOL.len()..end - POOL.len()])
    }

    fn token(&self, index: u32) -> Value {
        Value(POOL.get(index as usize).copied().unwrap_or_else(|| self.pool[index as usize - POOL.len()]))
    }

    pub fn add(&mut self, pattern: &[Value], body: &[Value], is_protected: bool, definition: Option<Place>) -> MacroId {
        let start = (POOL.len() + self.pool.len()) as u32;
        self.pool.extend(pattern.iter().chain(body).map(|value| value.0));
        let (body_start, end) = (start + pattern.len() as u32, (POOL.len() + self.pool.len()) as u32);
        self.added.push(Macro { start, body_start, end, is_protected, definition });
        MacroId((MACROS.len() + self.added.len() - 1) as u32)
    }
}

/// How often a macro may lack the same argument before it is dropped.
const MAX_REPEATS: usize = 20;

/// A delimiter may match in part at every token. From this length on, that counts as work.
const LONG_MATCH: usize = 32;

/// Where each argument of a call ends in [`Engine::arguments`].
type ArgumentEnds = [usize; 10];

impl Engine {
    /// Replaces a macro and its arguments by its body. `after` is then read next after the body.
    pub(super) fn call(&mut self, call: Token, id: MacroId, after: Option<Token>) {
        let definition = self.state.macros.get(id);
        if definition.body().is_empty() && self.is_empty_set(call) {
            return self.insert([Self::built_in("emptyset", call)].into_iter().chain(after));
        }
        let mut arguments = std::mem::take(&mut self.arguments);
        arguments.clear();
        let repeats = self.repeats;
        let ends = self.match_pattern(call, definition.pattern(), &mut arguments);
        // A macro that loops over tokens, and has run out of them, would lack its argument without end.
        let ends = ends.filter(|_| self.repeats == repeats || self.repeats < MAX_REPEATS);
        self.input.pending.extend(after);
        let before = self.input.pending.len();
        if let Some(ends) = ends {
            // A built-in macro is one command to the author, so its tokens point at the call and leave no trace.
            let place = match (definition.definition, call.value.name()) {
                (Some(defined), Some(name)) => self.places.add_expansion(name, call.place, defined),
                _ => call.place,
            };
            let most = before + self.limits.expansion;
            let (pending, mut body) = (&mut self.input.pending, self.state.macros.packed(definition.body()));
            loop {
                let has_parameters = !definition.pattern().is_empty();
                let last = has_parameters
                    .then(|| body.iter().rposition(|&value| Value(value).is(Category::Argument)))
                    .flatten();
                let (rest, literal) = body.split_at(last.map_or(0, |last| last + 1));
                pending.extend(literal.iter().rev().map(|&value| Value(value).at(place)));
                let Some((&parameter, rest)) = rest.split_last().filter(|_| pending.len() <= most) else { break };
                let index = Value(parameter).argument_index().unwrap_or_default();
                pending.extend(arguments[ends[index]..ends[index + 1]].iter().rev());
                body = rest;
            }
        }
        self.arguments = arguments;
        self.last_call = call.place;
        self.spend(self.input.pending.len() - before);
    }

    /// Whether a built-in macro leaves its arguments to the command that it starts with, which chooses another macro.
    pub(super) fn only_looks_ahead(&self, id: MacroId) -> bool {
        use super::{expand::Expandable as E, meaning::Meaning, readers::Reader};
        let definition = self.state.macros.get(id);
        match self.state.macros.tokens(definition.body()).next().map(|first| self.meaning_of(first)) {
            _ if !definition.pattern().is_empty() => false,
            Some(Meaning::Expandable(E::Reader(Reader::Arguments))) => true,
            Some(Meaning::Expandable(E::IfNextChar | E::IfStar)) => definition.definition.is_none(),
            _ => false,
        }
    }

    fn match_pattern(&mut self, call: Token, pattern: Range<u32>, arguments: &mut Vec<Token>) -> Option<ArgumentEnds> {
        let mut ends = [0; 10];
        let mut at = pattern.start;
        while at < pattern.end {
            let expected = self.state.macros.token(at);
            at += 1;
            if expected == Value::OPTIONAL {
                let default = self.literal_start(at..pattern.end);
                if !self.read_optional(call, arguments) {
                    arguments.extend(self.state.macros.tokens(default.clone()).map(|value| value.at(call.place)));
                }
                (ends[1], at) = (arguments.len(), default.end + 1);
            } else if let Some(index) = expected.argument_index() {
                let delimiter = self.literal_start(at..pattern.end);
                if delimiter.is_empty() {
                    self.read_argument(call, arguments);
                } else {
                    self.read_delimited(call, delimiter.clone(), arguments)?;
                }
                (ends[index + 1], at) = (arguments.len(), delimiter.end);
            } else if !self.eat(expected) {
                let (name, expected) = (self.describe(call.value), self.describe(expected));
                self.error(codes::BAD_ARGUMENT, call.place, format!("{name} must be followed by {expected}"));
                return None;
            }
        }
        Some(ends)
    }

    /// The tokens of a pattern before its first parameter.
    #[inline]
    fn literal_start(&self, pattern: Range<u32>) -> Range<u32> {
        let literal = self.state.macros.tokens(pattern.clone()).take_while(|next| !next.is(Category::Argument));
        pattern.start..pattern.start + literal.count() as u32
    }

    /// Reads up to the tokens of `delimiter`. If they never come, what was read is put back.
    fn read_delimited(&mut self, call: Token, delimiter: Range<u32>, out: &mut Vec<Token>) -> Option<()> {
        let (start, length) = (out.len(), delimiter.len());
        let mut depth = 0;
        while let Some(token) = self.next_token() {
            out.push(token);
            if let Some(tail) = out.len().checked_sub(length).filter(|&tail| depth == 0 && tail >= start) {
                let pairs = self.state.macros.tokens(delimiter.clone()).zip(&out[tail..]);
                match pairs.take_while(|(wanted, token)| *wanted == token.value).count() {
                    all if all == length => {
                        out.truncate(tail);
                        super::arguments::strip_braces(out, start);
                        return Some(());
                    }
                    near_miss @ LONG_MATCH.. => self.spend(near_miss),
                    _ => {}
                }
            }
            depth += token.value.nesting();
            if depth < 0 {
                break;
            }
        }
        let (name, expected) = (self.describe(call.value), self.show(self.state.macros.tokens(delimiter)));
        let fault = Fault::error(codes::MISSING_ARGUMENT, call.place, format!("the argument of {name} never ends"));
        self.report(fault.with_hint(format!("end it with {}", expected.trim_end())));
        self.insert(out.drain(start..));
        None
    }
}
