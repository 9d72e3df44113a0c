//! Marks round the argument of a command, whoever has defined it.
//!
//! A class may make anything of `\section` or `\title`, but an author still calls them by those names. So when one is
//! called, two tokens are put round the text that follows, and the reader sees where they come out.

use super::{
    Engine,
    names::Name,
    token::{Category, Token, Value},
};

#[derive(Clone, Copy)]
pub struct Watch {
    start: Value,
    /// Without one, the command begins an environment, and the start is put in front of its body.
    end: Option<Value>,
}

/// The most tokens that are looked through for an optional argument.
const LONGEST_OPTION: usize = 2000;

impl Engine {
    /// `\@markargument\command{\start\end}`.
    pub(super) fn watch_command(&mut self, command: Token) {
        let (named, marks) = (self.name_argument(command), self.argument(command));
        if let (Some((name, _)), [start, rest @ ..]) = (named, &marks[..]) {
            self.watched.resize(self.watched.len().max(name.index() + 1), None);
            self.watched[name.index()] = Some(Watch { start: start.value, end: rest.first().map(|end| end.value) });
        }
    }

    #[inline]
    pub(super) fn watch_of(&self, name: Option<Name>) -> Option<Watch> {
        *self.watched.get(name?.index())?
    }

    /// Whether a token is one of the marks, which are no part of any name or file.
    pub(super) fn is_mark(&self, value: Value) -> bool {
        value.name().is_some_and(|name| self.state.names.spelling(name).starts_with("doc@mark@"))
    }

    #[cold]
    pub(super) fn mark_argument(&mut self, call: Token, watch: Watch) {
        let mut before = Vec::new();
        let next = self.pass_over_options(&mut before);
        let is_group = next.is_some_and(|next| next.value.is(Category::BeginGroup));
        match (next, watch.end) {
            (Some(open), end) if is_group => {
                let mut text = Vec::new();
                self.read_group(open, &mut text);
                let is_shown = |token: &Token| token.value != Value::SPACE;
                // After a last `\\`, the mark would begin another row.
                let is_last = |token: &Token| is_shown(token) && token.value != Self::built_in("\\", call).value;
                if let (Some(first), Some(last)) = (text.iter().position(is_shown), text.iter().rposition(is_last))
                    && !self.is_mark(text[first].value)
                {
                    text.splice(last + 1..last + 1, end.map(|end| end.at(call.place)));
                    text.insert(first, watch.start.at(call.place));
                }
                before.extend([open].into_iter().chain(text).chain([Value::END_GROUP.at(open.place)]));
            }
            // A macro that only passes its call on is followed by commands, not by the author's text.
            (Some(first), None) if first.value.name().is_none() || self.input.pending.is_empty() => {
                before.extend([watch.start.at(call.place), first]);
            }
            (next, _) => before.extend(next),
        }
        self.input.pending.extend(before.into_iter().rev());
    }

    /// Moves blanks, a star and optional arguments to `out`, and gives the token after them.
    fn pass_over_options(&mut self, out: &mut Vec<Token>) -> Option<Token> {
        let (mut is_in_option, mut depth) = (false, 0);
        loop {
            let token = self.next_token()?;
            let is = |character| token.value == Value::other(character);
            if !is_in_option && !is('[') && !is('*') && token.value != Value::SPACE {
                return Some(token);
            }
            out.push(token);
            depth += token.value.nesting();
            is_in_option = is('[') || is_in_option && !(depth == 0 && is(']'));
            if depth < 0 || out.len() > LONGEST_OPTION {
                return None;
            }
        }
    }
}
