//! Listings: verbatim text with options, of which lines are chosen, numbered and highlighted.

use std::sync::Arc;

use super::{Reader, keys::braced, verbatim::expand_tabs};
use crate::{
    document::code::{Sort, Syntax},
    source::SourceFile,
    tex::{Engine, Fault, Source, Token, Value},
};

/// The options in brackets at the start of a text, and the rest of it.
fn split_options(text: &str) -> Option<(&str, &str)> {
    let (inside, mut depth) = (text.trim_start_matches(' ').strip_prefix('[')?, 0);
    let end = inside.find(|character| {
        depth += i32::from(character == '{') - i32::from(character == '}');
        depth == 0 && character == ']'
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// Whether a list such as `1-3,7,9-` holds a number. An empty one holds all.
fn is_in_ranges(ranges: &str, number: usize) -> bool {
    let holds = |range: &str| {
        let (from, to) = range.split_once('-').unwrap_or((range, range));
        (from.trim().parse().unwrap_or(1)..=to.trim().parse().unwrap_or(usize::MAX)).contains(&number)
    };
    ranges.split(',').any(holds)
}

fn literal(text: &str, at: Token) -> impl DoubleEndedIterator<Item = Token> {
    text.chars().map(move |character| Value::other(character).at(at.place))
}

impl Reader<'_> {
    /// `\macro` gets `{options}{text}` of the current environment. The options are read as TeX.
    pub(super) fn raw_listing(&mut self, token: Token) {
        let receiver = self.engine.argument(token);
        let text = self.environment_text(token);
        let (options, body) = split_options(&text).unwrap_or(("", &text));
        let body = body.split_once('\n').filter(|(first, _)| first.trim().is_empty()).map_or(body, |(_, rest)| rest);
        self.engine.insert(braced(literal(body, token), token));
        let options = Arc::new(SourceFile::new("<options of a listing>", format!("{{{options}}}%")));
        self.engine.open_source(options, Source::Made(token.place), token.place);
        self.engine.insert(receiver);
    }

    /// `{name}\macro`: the macro gets the text of a file.
    pub(super) fn file_listing(&mut self, token: Token) {
        let (name, receiver) = (self.engine.text_argument(token), self.engine.argument(token));
        let file = self.load_text(&name, &["", ".tex"]);
        if file.is_none() {
            self.missing_file(&name, token, Fault::error);
        }
        let text = literal(file.as_ref().map_or("", |file| &file.text), token);
        self.engine.insert(receiver.into_iter().chain(braced(text, token)));
    }

    /// The text of `\code@NAME`, in which a backslash makes the next character plain.
    fn code_setting(&self, name: &str) -> String {
        self.engine.macro_text(&format!("code@{name}")).unwrap_or_default().replace('\\', "").replace("##", "#")
    }

    /// The lines that the settings ask for, each with its number in the whole text.
    fn chosen_lines(&self, text: &str) -> (Vec<usize>, Vec<String>) {
        let [ranges, first, last] = ["ranges", "first", "last"].map(|name| self.code_setting(name));
        let [gobble, tab] = ["gobble", "tab"].map(|name| self.code_setting(name).trim().parse().unwrap_or(0));
        let bounds = format!("{first}-{last}");
        let numbered = (1..).zip(text.trim_end().lines());
        let chosen = numbered.filter(|(number, _)| is_in_ranges(&ranges, *number) && is_in_ranges(&bounds, *number));
        chosen.map(|(number, line)| (number, expand_tabs(line, tab).chars().skip(gobble).collect::<String>())).unzip()
    }

    /// `{text}`, which is set as the macros of `formats/parts/code.tex` say.
    pub(super) fn listing(&mut self, token: Token) {
        let text: String = self.engine.argument(token).iter().filter_map(|token| token.value.char()).collect();
        let (numbers, lines) = self.chosen_lines(&text);
        let [language, keywords, comment, open, close, dollar, side] =
            ["language", "keywords", "linecomment", "escapeopen", "escapeclose", "dollar", "side"]
                .map(|name| self.code_setting(name));
        let text = lines.join("\n") + "\n";
        let marks =
            [(Sort::Escape, &*open, &*close), (Sort::Formula, &dollar, &dollar), (Sort::Comment, &comment, "\n")];
        let mut syntax = Syntax { stretches: marks.to_vec(), ..Syntax::default() };
        syntax.keywords.extend(keywords.split(',').map(str::trim));
        let is_unknown = !language.is_empty() && !syntax.add_language(language.rsplit(']').next().unwrap_or_default());
        let pieces = syntax.split(&text);
        if side.is_empty() && pieces.iter().all(|(sort, _)| *sort == Sort::Plain) {
            self.add_verbatim(&text, token);
        } else {
            self.insert_code_lines(&pieces, &numbers, token);
        }
        if is_unknown {
            self.call("code@unknownlanguage", &[&language], token);
        }
    }

    /// Each line becomes `\code@line{number}{pieces}`, and each piece an argument of the macro for its sort.
    fn insert_code_lines(&mut self, pieces: &[(Sort, &str)], numbers: &[usize], token: Token) {
        let (mut calls, mut line, mut numbers) = (Vec::new(), Vec::new(), numbers.iter());
        let spelled = |character: char| match character {
            ' ' => vec![Engine::built_in("code@space", token)],
            // An empty group keeps ligatures away.
            '-' | '`' | '\'' | '<' | '>' | ',' => [Value::other(character), Value::BEGIN_GROUP, Value::END_GROUP]
                .map(|value| value.at(token.place))
                .to_vec(),
            _ => vec![Value::other(character).at(token.place)],
        };
        for &(sort, text) in pieces {
            let command = match sort {
                Sort::Plain => "@firstofone",
                Sort::Keyword => "code@keyword",
                Sort::Comment => "code@comment",
                Sort::String => "code@string",
                Sort::Escape | Sort::Formula => "code@escape",
            };
            for (index, part) in text.split('\n').enumerate() {
                if let Some(number) = (index > 0).then(|| numbers.next()).flatten() {
                    calls.push(Engine::built_in("code@line", token));
                    calls.extend(braced(literal(&number.to_string(), token), token));
                    calls.extend(braced(line.drain(..), token));
                }
                line.push(Engine::built_in(command, token));
                match sort {
                    Sort::Escape | Sort::Formula => line.extend(braced(literal(part, token), token)),
                    _ => line.extend(braced(part.chars().flat_map(spelled), token)),
                }
            }
        }
        self.engine.insert(calls);
    }
}
