//! What BibTeX has to say.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashSet;

use crate::source::{Code, Diagnostic, SourceFile};

pub const BAD_ENTRY: Code = Code("bad-bibliography");
pub const BAD_STYLE: Code = Code("bad-bibliography-style");

/// Of warnings, and again of errors.
const MAX_FAULTS: usize = 500;

#[derive(Clone)]
pub struct Place {
    pub file: Arc<SourceFile>,
    pub span: Range<usize>,
}

pub struct Faults<'a> {
    diagnostics: &'a mut Vec<Diagnostic>,
    /// A fault in a loop of a style comes again and again.
    seen: FxHashSet<(usize, String)>,
    counts: [usize; 2],
}

impl<'a> Faults<'a> {
    pub fn new(diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self { diagnostics, seen: FxHashSet::default(), counts: [0; 2] }
    }

    pub fn add(&mut self, file: &Arc<SourceFile>, mut fault: Diagnostic) {
        let count = &mut self.counts[usize::from(fault.is_error())];
        let is_limit = fault.code == Code::LIMIT.0;
        if *count > MAX_FAULTS && !is_limit || !self.seen.insert((fault.span.start, fault.message.clone())) {
            return;
        }
        *count += 1;
        if *count > MAX_FAULTS && !is_limit {
            (fault.code, fault.hint) = (Code::LIMIT.0, None);
            fault.message = format!("the bibliography has more than {MAX_FAULTS} such faults; the rest are not shown");
        }
        fault.span = file.text.floor_char_boundary(fault.span.start)..file.text.ceil_char_boundary(fault.span.end);
        self.diagnostics.push(Diagnostic { file: Some(file.clone()), ..fault });
    }

    /// A fault of the database.
    pub fn warn(&mut self, place: &Place, message: impl Into<String>) {
        self.add(&place.file, Diagnostic::warning(BAD_ENTRY, message, place.span.clone()));
    }
}
