//! `\openin`, `\read`, `\openout` and `\write`. What a document writes stays in memory, where it can read it again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Reader;
use crate::{
    source::SourceFile,
    tex::{Scope, Slot, Token},
};

#[derive(Default)]
pub struct Streams {
    /// The lines that are left, the next one last.
    inputs: FxHashMap<i32, Vec<String>>,
    outputs: FxHashMap<i32, String>,
}

impl Reader<'_> {
    fn set_open(&mut self, stream: i32, is_open: bool) {
        self.engine.state.set_number(Slot::of_stream(stream), is_open.into(), Scope::Global);
    }

    pub(super) fn open_in(&mut self, token: Token) {
        let stream = self.engine.integer(token);
        self.engine.optional_equals();
        let name = self.engine.file_name(token);
        let file = self.load_text(&name, &[".tex", ""]);
        self.set_open(stream, file.is_some());
        let lines = file.map(|file| file.text.lines().rev().map(str::to_owned).collect());
        self.work().streams.inputs.insert(stream, lines.unwrap_or_default());
    }

    pub(super) fn close_in(&mut self, token: Token) {
        let stream = self.engine.integer(token);
        self.work().streams.inputs.remove(&stream);
        self.set_open(stream, false);
    }

    /// The terminal answers with an empty line.
    pub(super) fn read_line(&mut self, token: Token) {
        let scope = self.engine.take_scope();
        let stream = self.engine.integer(token);
        self.engine.keyword("to");
        let Some((name, _)) = self.engine.name_argument(token) else { return };
        let line = self.work().streams.inputs.get_mut(&stream).and_then(Vec::pop);
        self.set_open(stream, line.is_some());
        let file = Arc::new(SourceFile::new("<read>", line.unwrap_or_default() + "\n"));
        let read = |engine: &mut crate::tex::Engine| {
            engine.open_file(file, token.place);
            std::iter::from_fn(|| engine.next_token()).map(|token| token.value).collect::<Vec<_>>()
        };
        let body = self.engine.within(Vec::new(), read).0;
        self.engine.define_macro(name, token.place, (&[], &body), false, scope);
    }

    pub(super) fn open_out(&mut self, token: Token) {
        let stream = self.engine.integer(token);
        self.engine.optional_equals();
        let name = self.engine.file_name(token);
        self.work().files.create(&name).clear();
        self.work().streams.outputs.insert(stream, name);
    }

    pub(super) fn close_out(&mut self, token: Token) {
        let stream = self.engine.integer(token);
        self.work().streams.outputs.remove(&stream);
    }

    pub(super) fn write(&mut self, token: Token) {
        let stream = self.engine.integer(token);
        let tokens = self.engine.general_text(token);
        if let Some(name) = self.built().streams.outputs.get(&stream).cloned() {
            let tokens = self.engine.expanded(tokens);
            let line = self.engine.show_for_reading(&tokens);
            self.engine.spend(line.len());
            self.work().files.create(&name).extend([&line, "\n"]);
        }
    }

    /// `\scantokens`.
    pub(super) fn scan_tokens(&mut self, token: Token) {
        let tokens = self.engine.general_text(token);
        let text = self.engine.show_for_reading(&tokens);
        self.engine.open_file(Arc::new(SourceFile::new("<scantokens>", text)), token.place);
    }
}
