//! Files that are read a line at a time, by `\read` and `\readline` (§482 onwards).

use std::sync::Arc;

use super::{
    Engine, Source, codes,
    lexer::Lexer,
    token::{Category, Token, Value},
};
use crate::source::SourceFile;

#[derive(Clone)]
pub struct Stream {
    file: Arc<SourceFile>,
    /// It is made for the first line, since most files are only opened to see whether they exist.
    lexer: Option<Lexer>,
}

impl Stream {
    pub fn new(file: Arc<SourceFile>) -> Self {
        Self { file, lexer: None }
    }
}

impl Engine {
    /// The tokens of the next line, and of as many more as its braces need. At its end the stream is closed, and gives
    /// an empty line. With `is_verbatim` all characters are blanks or of category 12.
    pub fn read_line(&mut self, command: Token, stream: &mut Option<Stream>, is_verbatim: bool) -> Vec<Value> {
        if let Some(Stream { file, lexer: lexer @ None }) = stream {
            let start = self.add_file(file.clone(), Source::Made(command.place), command.place);
            *lexer = start.map(|start| Lexer::new(start, &self.places));
        }
        let (mut values, mut depth) = (Vec::new(), 0);
        loop {
            let lexer = stream.as_mut().and_then(|stream| stream.lexer.as_mut());
            let Some(lexer) = lexer.filter(|lexer| !lexer.is_at_end(&self.places)) else {
                *stream = None;
                if depth > 0 {
                    self.error(codes::UNCLOSED, command.place, "the file ends inside braces");
                    values.extend((0..depth).map(|_| Value::END_GROUP));
                    return values;
                }
                return self.empty_line(is_verbatim).into_iter().collect();
            };
            if is_verbatim {
                return lexer.take_line(&self.places, &self.state).chars().map(Value::printed).collect();
            }
            lexer.take_one_line(&self.state);
            while let Some(token) = lexer.token(&self.places, &mut self.state) {
                depth += if depth < 0 { 0 } else { token.value.nesting() };
                values.extend((depth >= 0 && !token.value.is(Category::Invalid)).then_some(token.value));
            }
            if depth <= 0 {
                return values;
            }
        }
    }

    fn empty_line(&mut self, is_verbatim: bool) -> Option<Value> {
        let end = self.state.line_end()?;
        match self.state.category(end) {
            _ if is_verbatim => Some(Value::printed(end)),
            Category::EndOfLine => Some(Value::control(self.state.paragraph_name)),
            Category::Active => Some(Value::control(self.state.names.active(end))),
            category @ (Category::Letter | Category::Other) => Some(Value::character(category, end)),
            _ => None,
        }
    }
}
