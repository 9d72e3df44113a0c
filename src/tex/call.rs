//! How macros are called (§389 onwards).

use std::ops::Range;

use super::{
    Engine, Fault, codes,
    macros::{Macro, MacroId, Traits},
    meaning::Meaning,
    token::{Category, Token, Value},
};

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
        if let Some(watch) = self.watch_of(call.value.name()).filter(|_| !definition.is_built_in()) {
            self.mark_argument(call, watch);
        }
        let mut arguments = std::mem::take(&mut self.arguments);
        arguments.clear();
        let repeats = self.repeats;
        let ends = self.match_pattern(call, definition.pattern(), &mut arguments);
        // A macro that loops over tokens, and has run out of them, would lack its argument without end.
        let ends = ends.filter(|_| self.repeats == repeats || self.repeats < MAX_REPEATS);
        if !arguments.is_empty() && !definition.is_built_in() {
            self.check_arguments(call, definition, &arguments);
        }
        self.input.pending.extend(after);
        let before = self.input.pending.len();
        if let Some(ends) = ends {
            // A built-in macro is one command to the author, so its tokens point at the call and leave no trace.
            let place = match (definition.definition, call.value.name()) {
                (Some(defined), Some(name)) => self.places.add_expansion(name, call.place, defined),
                _ => call.place,
            };
            let most = before + self.limits.tokens;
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

    /// TeX's guards against an argument that runs away (§396). Unlike TeX, we go on with the call.
    #[inline]
    fn check_arguments(&mut self, call: Token, definition: Macro, arguments: &[Token]) {
        let paragraph = Value::control(self.state.paragraph_name);
        if !definition.traits.contains(Traits::LONG) && arguments.iter().any(|token| token.value == paragraph) {
            self.paragraph_in_argument(call);
        }
        if self.state.has_outer_macros {
            self.refuse_outer(arguments.iter().map(|token| token.value), call);
        }
    }

    #[cold]
    fn paragraph_in_argument(&mut self, call: Token) {
        // In a lone formula, a blank line has never been more than a blank.
        if self.is_in_document() {
            let message = format!("a paragraph ends inside the argument of {}", self.describe(call.value));
            let hint = "look for a missing }, remove the blank line, or define the macro as \\long";
            self.report(Fault::error(codes::BAD_ARGUMENT, call.place, message).with_hint(hint));
        }
    }

    /// Reports an `\outer` macro among tokens that `command` has read in one go.
    #[cold]
    pub(super) fn refuse_outer(&mut self, mut values: impl Iterator<Item = Value>, command: Token) {
        let is_outer = |value: &Value| match self.meaning_of(*value) {
            Meaning::Macro(id) => self.state.macros.get(id).traits.contains(Traits::OUTER),
            _ => false,
        };
        if let Some(outer) = values.find(is_outer) {
            let (outer, command_name) = (self.describe(outer), self.describe(command.value));
            let message = format!("{outer} is \\outer, and cannot stand in what {command_name} reads");
            self.report(Fault::error(codes::MISPLACED, command.place, message).with_hint("look for a missing }"));
        }
    }

    /// Whether a built-in macro leaves its arguments to the command that it starts with, which chooses another macro.
    pub(super) fn only_looks_ahead(&self, id: MacroId) -> bool {
        use super::{expand::Expandable as E, readers::Reader};
        let definition = self.state.macros.get(id);
        match self.state.macros.tokens(definition.body()).next().map(|first| self.meaning_of(first)) {
            _ if !definition.pattern().is_empty() => false,
            Some(Meaning::Expandable(E::Reader(Reader::Arguments))) => true,
            Some(Meaning::Expandable(E::IfNextChar | E::IfStar)) => definition.is_built_in(),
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
                    if self.is_in_template() {
                        self.watch_for_cell_end(true);
                    }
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

    fn is_built_in_call(&self, call: Token) -> bool {
        matches!(self.active_meaning(call.value), Meaning::Macro(id) if self.state.macros.get(id).is_built_in())
    }

    /// Reads up to the tokens of `delimiter`. If they never come, what was read is put back.
    fn read_delimited(&mut self, call: Token, delimiter: Range<u32>, out: &mut Vec<Token>) -> Option<()> {
        let (start, length) = (out.len(), delimiter.len());
        let (mut depth, last) = (0, self.state.macros.token(delimiter.end - 1));
        let is_in_template = self.is_in_template();
        while let Some(token) = self.next_token() {
            // Built-in macros take rows and cells apart without hiding their ends first.
            if is_in_template && depth == 0 && !self.is_built_in_call(call) && self.ends_cell(token) {
                continue;
            }
            out.push(token);
            if token.value != last && !token.value.is_brace() {
                continue;
            }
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
