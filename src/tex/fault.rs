//! Faults are noted with a [`Place`] as they occur, and become diagnostics once a formula is done.

use super::{Engine, Place};
use crate::source::{Code, Diagnostic, LimitFactor, MacroCall};

pub mod codes {
    use crate::source::Code;

    pub const UNDEFINED_COMMAND: Code = Code("undefined-command");
    pub const UNDEFINED_ENVIRONMENT: Code = Code("undefined-environment");
    pub const UNKNOWN_PACKAGE: Code = Code("unknown-package");
    pub const UNCLOSED: Code = Code("unclosed");
    pub const UNMATCHED: Code = Code("unmatched");
    pub const MISPLACED: Code = Code("misplaced");
    pub const MISSING_ARGUMENT: Code = Code("missing-argument");
    pub const BAD_ARGUMENT: Code = Code("bad-argument");
    pub const BAD_DEFINITION: Code = Code("bad-definition");
    pub const BAD_NUMBER: Code = Code("bad-number");
    pub const INVALID_CHARACTER: Code = Code("invalid-character");
    pub const DOUBLE_SCRIPT: Code = Code("double-script");
    /// A command or an option is understood, but changes nothing here, though it would in TeX.
    pub const UNSUPPORTED: Code = Code("unsupported");
    /// Raised by a macro, through `\errmessage` or `\@warning`.
    pub const RAISED: Code = Code("raised");
}

/// A trace keeps this many of its outermost and of its innermost calls.
const TRACE_ENDS: usize = 4;

#[derive(Clone, Debug)]
pub struct Fault {
    pub place: Place,
    /// Complete, but for its file, span and trace.
    pub diagnostic: Diagnostic,
}

/// A macro may raise a fault with no words.
fn said(message: String) -> String {
    if message.is_empty() { "a macro reports a fault, and does not say which".to_owned() } else { message }
}

impl Fault {
    pub fn error(code: Code, place: Place, message: impl Into<String>) -> Self {
        Self { place, diagnostic: Diagnostic::error(code, said(message.into()), 0..0) }
    }

    pub fn warning(code: Code, place: Place, message: impl Into<String>) -> Self {
        Self { place, diagnostic: Diagnostic::warning(code, said(message.into()), 0..0) }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_hint(hint), ..self }
    }
}

impl Engine {
    /// Whether a fault only says again what the last error said, as it does in a loop.
    fn is_repeat(&self, fault: &Fault) -> bool {
        self.faults.last().is_some_and(|last| {
            let is_same_call = self.places.origin(last.place) == self.places.origin(fault.place);
            let is_same =
                last.place == fault.place || is_same_call && last.diagnostic.message == fault.diagnostic.message;
            is_same && last.diagnostic.code == fault.diagnostic.code && last.diagnostic.is_error()
        })
    }

    /// As [`Self::report`], with a hint that takes a search, and so is made only if it will be shown.
    #[cold]
    pub(super) fn report_with_hint(&mut self, fault: Fault, hint: impl FnOnce(&Self) -> String) {
        let is_shown = self.halted.is_none() && !self.is_repeat(&fault);
        self.report(if is_shown { fault.with_hint(hint(self)) } else { fault });
    }

    /// Notes a fault. Once the engine has halted, nothing that follows is the author's.
    #[cold]
    pub fn report(&mut self, fault: Fault) {
        let is_repeat = self.is_repeat(&fault);
        self.repeats = if is_repeat { self.repeats + 1 } else { 0 };
        if self.halted.is_some() || is_repeat {
            return;
        }
        let place = fault.place;
        if fault.diagnostic.is_error() {
            self.unmarked.get_or_insert(place);
        }
        self.faults.push(fault);
        if self.faults.len() == self.limits.faults {
            self.halt_at_amount(place, format!("more than {} errors and warnings", self.limits.faults));
        }
    }

    #[cold]
    pub fn error(&mut self, code: Code, place: Place, message: impl Into<String>) {
        self.report(Fault::error(code, place, message));
    }

    /// Refuses to go on: from here on the input seems to have ended.
    #[cold]
    pub fn halt(&mut self, place: Place, message: String) {
        self.halt_with_remedy(place, message, "split the input");
    }

    /// As [`Self::halt`], for a limit that the user can raise.
    #[cold]
    pub fn halt_at_amount(&mut self, place: Place, message: String) {
        self.halt_with_remedy(place, message, LimitFactor::HINT);
    }

    fn halt_with_remedy(&mut self, place: Place, message: String, remedy: &str) {
        if self.halted.is_none() {
            let hint = format!("look for a macro that calls itself without end, or {remedy}");
            self.faults.push(Fault::error(Code::LIMIT, place, message).with_hint(hint));
            self.halted = Some(place);
        }
        self.input.stop();
    }

    /// Moves the faults noted so far to `diagnostics`, in the order of the source.
    pub fn drain_faults(&mut self, diagnostics: &mut Vec<Diagnostic>) {
        let mut faults = std::mem::take(&mut self.faults);
        faults.sort_by_key(|fault| self.places.written_at(fault.place).0);
        diagnostics.extend(faults.into_iter().map(|fault| self.locate(fault)));
    }

    fn locate(&self, Fault { place, diagnostic }: Fault) -> Diagnostic {
        let mut calls: Vec<_> = self.places.calls(place).collect();
        if calls.len() > 2 * TRACE_ENDS {
            calls.drain(TRACE_ENDS..calls.len() - TRACE_ENDS);
        }
        let trace = calls.into_iter().rev().map(|call| {
            let (file, definition) = self.places.span(call.definition);
            MacroCall { name: self.state.names.typed(call.name), file, definition }
        });
        let (file, span) = self.places.span(self.places.written_at(place));
        Diagnostic { file, span, trace: trace.collect(), ..diagnostic }
    }
}
