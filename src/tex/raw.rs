//! Reading the source as characters, not as tokens: file names, verbatim text and addresses.

use super::{
    Engine,
    meaning::Meaning,
    token::{Category, Token, Value},
};

/// Where `\end{name}` starts, with or without blanks before the brace.
fn environment_end(text: &str, name: &str) -> Option<usize> {
    let ends =
        |rest: &str| rest.trim_start_matches(' ').strip_prefix('{')?.strip_prefix(name)?.strip_prefix('}').map(drop);
    memchr::memmem::find_iter(text.as_bytes(), "\\end").find(|&at| ends(&text[at + 4..]).is_some())
}

impl Engine {
    /// A name in braces, or up to a space or a command.
    pub fn file_name(&mut self, command: Token) -> String {
        self.skip_spaces();
        let (mut name, mut is_quoted) = (String::new(), false);
        while let Some((next, meaning)) = self.next_expanded() {
            match (next.value.char(), meaning) {
                (Some(_), Meaning::Character(value)) if value.is(Category::BeginGroup) && name.is_empty() => {
                    self.put_back(next);
                    return self.text_argument(command).replace('"', "");
                }
                (Some('"'), _) => is_quoted = !is_quoted,
                (Some(' '), _) if !is_quoted => break,
                (Some(character), _) if next.value.nesting() == 0 => name.push(character),
                _ => {
                    self.put_back(next);
                    break;
                }
            }
        }
        name
    }

    /// Takes source text up to where `find` says, if no token has been read ahead.
    fn take_source(&mut self, find: impl FnOnce(&str) -> Option<usize>) -> Option<String> {
        self.input.pending.is_empty().then_some(())?;
        let lexer = self.input.lexer()?;
        let rest = self.places.rest(lexer.next);
        let text = &rest[..find(rest)?];
        lexer.skip(text.len());
        Some(text.to_owned())
    }

    pub fn skip_source(&mut self, bytes: usize) {
        self.take_source(|_| Some(bytes));
    }

    /// Skips up to and including a text, and says whether there was one.
    pub fn skip_past(&mut self, end: &str) -> bool {
        self.take_source(|rest| rest.find(end).map(|at| at + end.len())).is_some()
    }

    /// The text up to the end of an environment. If that has been read as tokens already, they must do.
    pub fn raw_environment(&mut self, name: &str) -> Option<String> {
        let is_read = self.input.pending.iter().any(|token| self.is_named(token.value, "end"));
        if is_read {
            let body = self.environment_body();
            return Some(self.show(body.iter().map(|token| token.value)).replace("\\par ", "\n\n"));
        }
        // What a macro has left to do waits until the text has been taken.
        let waiting = std::mem::take(&mut self.input.pending);
        let text = self.take_source(|rest| environment_end(rest, name));
        self.input.pending = waiting;
        text
    }

    /// An argument in braces, or between two equal characters, in which no character is special.
    pub fn raw_argument(&mut self, command: Token) -> String {
        let group_end = |rest: &str| {
            let mut depth = 0;
            let inside = rest.trim_start_matches([' ', '\n']).strip_prefix('{')?;
            let end = inside.find(|character| {
                depth += i32::from(character == '{') - i32::from(character == '}');
                depth < 0
            })?;
            (!inside[..end].contains('\\')).then_some(rest.len() - inside.len() + end + 1)
        };
        if let Some(text) = self.take_source(group_end) {
            return text.trim()[1..text.trim().len() - 1].replace("%\n", "").replace('\n', "");
        }
        let next = self.next_nonblank();
        self.input.pending.extend(next);
        if let Some(end) =
            next.and_then(|next| next.value.char()).filter(|&end| end.is_ascii_punctuation() && end != '{')
        {
            self.next_token();
            let length = |rest: &str| rest.lines().next()?.find(end).map(|at| at + 1);
            if let Some(text) = self.take_source(length) {
                return text[..text.len() - 1].to_owned();
            }
            let tokens = std::iter::from_fn(|| self.next_token()).take_while(|token| token.value.char() != Some(end));
            let values: Vec<_> = tokens.map(|token| token.value).collect();
            return self.show(values);
        }
        let mut tokens = self.argument(command);
        for token in tokens.iter_mut().filter(|token| ["~", "\\~"].contains(&self.describe(token.value).as_str())) {
            token.value = Value::other('~');
        }
        self.text_of(tokens)
    }
}
