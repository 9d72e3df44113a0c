//! Text that is read as it stands in the source.

use super::{Reader, keys::braced};
use crate::{
    document::tree::{BlockKind, Family, Inline, SpanKind, Style, TIE},
    tex::{Fault, Token, Value, codes},
};

const TAB_STOP: usize = 8;

pub fn expand_tabs(line: &str, stop: usize) -> String {
    let stop = stop.clamp(1, 100);
    let mut text = String::new();
    for (at, part) in line.trim_end().split('\t').enumerate() {
        if at > 0 {
            text.extend(std::iter::repeat_n(' ', stop - text.chars().count() % stop));
        }
        text.extend(part.chars().filter(|character| !character.is_control()));
    }
    text
}

impl Reader<'_> {
    fn typewriter(&mut self) -> Style {
        match self.style() {
            style @ Style { family: Family::Mono, font: 1.., .. } => style,
            Style { size, color, .. } => Style { family: Family::Mono, size, color, ..Style::default() },
        }
    }

    /// `\verb`.
    pub(super) fn verb(&mut self, token: Token) {
        let Some(text) = self.engine.verbatim() else {
            let message = format!("the text of {} does not end on its line", self.engine.describe(token.value));
            return self.engine.error(codes::UNCLOSED, token.place, message);
        };
        let text = Inline::Text { text: text.replace([' ', '\t'], &TIE.to_string()), style: self.typewriter() };
        self.add_inline(Inline::Span { kind: SpanKind::Code, content: vec![text] }, token.place);
    }

    /// `\doc@raw\macro{text}` gives the macro its argument as characters, so that `%` and `#` in an address are safe.
    pub(super) fn raw_argument(&mut self, token: Token) {
        let receiver = self.engine.argument(token);
        let text = self.engine.raw_argument(token);
        let text = text.chars().map(|character| Value::printed(character).at(token.place));
        self.engine.insert(receiver.into_iter().chain(braced(text, token)));
    }

    /// The source up to the end of the current environment, which is left to be read.
    pub(super) fn environment_text(&mut self, token: Token) -> String {
        let name = self.engine.environment_name();
        self.engine.raw_environment(&name).unwrap_or_else(|| {
            let fault = Fault::error(codes::UNCLOSED, token.place, format!("\\begin{{{name}}} is never closed"));
            self.engine.report(fault.with_hint(format!("add \\end{{{name}}}")));
            String::new()
        })
    }

    /// The body of the current environment.
    pub(super) fn verbatim(&mut self, token: Token) {
        let text = self.environment_text(token);
        self.add_verbatim(&text, token);
    }

    pub(super) fn add_verbatim(&mut self, text: &str, token: Token) {
        let mut lines: Vec<_> = text.lines().map(|line| expand_tabs(line, TAB_STOP)).collect();
        lines.pop_if(|last| last.is_empty());
        if lines.first().is_some_and(String::is_empty) {
            lines.remove(0);
        }
        self.end_paragraph();
        let style = self.typewriter();
        self.add_block(BlockKind::Verbatim { lines, style, baseline_skip: self.baseline_skip() }, token.place);
    }

    /// Skips the body of the current environment.
    pub(super) fn comment(&mut self, token: Token) {
        self.environment_text(token);
    }

    /// `{text}`: skips the source up to and including that text.
    pub(super) fn skip_to(&mut self, token: Token) {
        let end = self.engine.text_argument(token);
        if !self.engine.skip_past(&end) {
            let fault = Fault::error(codes::UNCLOSED, token.place, "this is never closed");
            self.engine.report(fault.with_hint(format!("add {end}")));
        }
    }

    /// `{options}{name}`: the body of the current environment becomes a file, in memory, unless there is one.
    pub(super) fn file_contents(&mut self, token: Token) {
        let [options, name] = [(); 2].map(|()| self.engine.text_argument(token));
        let text = self.environment_text(token);
        if options.contains("overwrite")
            || options.contains("force")
            || self.work().files.find_own(&name, &[""]).is_err()
        {
            let name = self.start_file(&name);
            self.work()
                .files
                .create(&name)
                .push_str(text.trim_start_matches([' ', '\r']).strip_prefix('\n').unwrap_or(&text));
        }
    }

    /// `\doc@body\macro` gives the macro the rest of the current environment as its argument.
    pub(super) fn environment_body(&mut self, token: Token) {
        let receiver = self.engine.argument(token);
        let body = self.engine.environment_body();
        self.engine.insert(receiver.into_iter().chain(braced(body, token)));
    }
}
