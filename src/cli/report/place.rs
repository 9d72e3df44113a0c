//! Lines and columns of byte offsets.

use mathpress::{Diagnostic, MacroCall, SourceFile};

/// A place in a file. Lines and columns count from 1, and columns in characters.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub file: &'a SourceFile,
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}:{}:{}", self.file.name, self.line, self.column)
    }
}

impl<'a> Place<'a> {
    fn start_of(file: &'a SourceFile) -> Self {
        Self { file, offset: 0, line: 1, column: 1 }
    }

    fn advance_to(self, offset: usize) -> Self {
        let offset = self.file.text.floor_char_boundary(offset).max(self.offset);
        let passed = &self.file.text[self.offset..offset];
        let (column, rest) = passed.rsplit_once('\n').map_or((self.column, passed), |(_, rest)| (1, rest));
        let line = self.line + passed.bytes().filter(|&byte| byte == b'\n').count();
        Self { offset, line, column: column + rest.chars().count(), ..self }
    }
}

/// Finds places, going on from the last one where it can, so that many diagnostics take one pass.
pub struct Places<'a> {
    main: &'a SourceFile,
    last: Option<Place<'a>>,
}

impl<'a> Places<'a> {
    pub fn new(main: &'a SourceFile) -> Self {
        Self { main, last: None }
    }

    pub fn of(&mut self, diagnostic: &'a Diagnostic) -> Place<'a> {
        let file = diagnostic.file.as_deref().unwrap_or(self.main);
        let from = self.last.filter(|last| std::ptr::eq(last.file, file) && last.offset <= diagnostic.span.start);
        *self.last.insert(from.unwrap_or(Place::start_of(file)).advance_to(diagnostic.span.start))
    }

    pub fn of_definition(&self, call: &'a MacroCall) -> Place<'a> {
        Place::start_of(call.file.as_deref().unwrap_or(self.main)).advance_to(call.definition.start)
    }
}
