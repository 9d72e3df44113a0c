//! Drawings that give an error. After one, a package's groups and boxes are in any state, so the document is read again
//! with a placeholder for it.

use super::{NOT_DRAWN, Reader};
use crate::tex::{Fault, Place, Token};

/// A drawing by the place of its start, and the error that stands for it.
#[derive(Clone)]
pub struct Failure(Place, Fault);

#[derive(Clone, Default)]
pub struct Failures {
    /// Those of earlier readings.
    known: Vec<Failure>,
    /// Whether further ones have to keep their errors.
    is_final: bool,
    found: Vec<Failure>,
    /// The start of each open drawing, and how many faults there were before it.
    open: Vec<(Place, usize)>,
}

impl Reader<'_> {
    pub(super) fn expect_failures(&mut self, known: &[Failure], is_final: bool) {
        self.work().drawings.failures = Failures { known: known.into(), is_final, ..Failures::default() };
    }

    /// `\doc@trydrawing{code to skip it}`, at the start of a drawing.
    pub(super) fn try_drawing(&mut self, token: Token) {
        let (skip, start) = (self.engine.argument(token), self.engine.places.written_at(token.place));
        let before = self.engine.faults.len();
        let failures = &mut self.work().drawings.failures;
        failures.open.push((start, before));
        if let Some(Failure(_, fault)) = failures.known.iter().find(|failure| failure.0 == start).cloned() {
            self.engine.report(fault);
            self.add_placeholder("Not drawn: a drawing with an error".to_owned(), [0.0; 2], token);
            self.engine.insert(skip);
        }
    }

    /// `\doc@enddrawing`.
    pub(super) fn end_drawing(&mut self, _: Token) {
        let failure = self.work().drawings.failures.open.pop().and_then(|open| self.failure(open));
        self.work().drawings.failures.found.extend(failure);
    }

    fn failure(&self, (start, before): (Place, usize)) -> Option<Failure> {
        let error = self.engine.faults.get(before..)?.iter().find(|fault| fault.diagnostic.is_error())?;
        let message = format!("this drawing is left out, since it failed: {}", error.diagnostic);
        let mut fault = Fault::error(NOT_DRAWN, self.engine.places.written_at(error.place), message);
        fault.diagnostic.hint.clone_from(&error.diagnostic.hint);
        Some(Failure(start, fault))
    }

    /// The drawings that have failed for the first time. One that has never ended is among them.
    pub(super) fn new_failures(&self) -> Vec<Failure> {
        let Failures { known, is_final, found, open } = &self.built().drawings.failures;
        let unended = open.first().and_then(|&open| self.failure(open));
        let is_new = |failure: &Failure| !is_final && known.iter().all(|other| other.0 != failure.0);
        found.iter().cloned().chain(unended).filter(is_new).collect()
    }
}
