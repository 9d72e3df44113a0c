//! Lists of the form `key=value, key`.

use super::{
    arguments::strip_braces,
    token::{Token, Value},
};

/// Splits at a character that stands outside braces and quotes.
fn split(tokens: &[Token], separator: char, most: usize) -> impl Iterator<Item = &[Token]> {
    let (mut depth, mut is_quoted) = (0, false);
    tokens.splitn(most, move |token| {
        depth += token.value.nesting();
        is_quoted ^= depth == 0 && token.value.char() == Some('"');
        depth == 0 && !is_quoted && token.value.char() == Some(separator)
    })
}

fn trimmed(tokens: &[Token]) -> Vec<Token> {
    let is_text = |token: &Token| token.value != Value::SPACE;
    let (start, end) = (tokens.iter().position(is_text), tokens.iter().rposition(is_text));
    let mut tokens = start.zip(end).map_or_else(Vec::new, |(start, end)| tokens[start..=end].to_vec());
    strip_braces(&mut tokens, 0);
    tokens
}

/// Each key, with its value if it has one.
pub fn settings(tokens: &[Token]) -> impl Iterator<Item = (Vec<Token>, Option<Vec<Token>>)> {
    let pair = |option| {
        let mut parts = split(option, '=', 2).map(trimmed);
        (parts.next().unwrap_or_default(), parts.next())
    };
    split(tokens, ',', usize::MAX).map(pair).filter(|(key, _)| !key.is_empty())
}

/// Each key with its value, which is empty if it has none.
pub fn split_options(tokens: &[Token]) -> Vec<(Vec<Token>, Vec<Token>)> {
    settings(tokens).map(|(key, value)| (key, value.unwrap_or_default())).collect()
}

impl super::Engine {
    /// `\@eachoption\macro{list}` calls the macro with `{key}{value}` for each option.
    pub(super) fn each_option(&mut self, command: Token) {
        let (receiver, list) = (self.argument(command), self.argument(command));
        let [open, close] = [Value::BEGIN_GROUP, Value::END_GROUP].map(|brace| [brace.at(command.place)]);
        let call = |(key, value): (Vec<Token>, Vec<Token>)| {
            [&receiver[..], &open, &key, &close, &open, &value, &close].concat()
        };
        self.insert(split_options(&list).into_iter().flat_map(call).collect::<Vec<_>>());
    }
}
