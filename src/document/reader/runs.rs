//! Sorting the numbers of citations and references, and joining those that follow one another into ranges.

use super::{Reader, keys::braced};
use crate::tex::{Token, Value};

/// A range stands for no fewer numbers than this.
const SHORTEST_RANGE: usize = 3;

struct Item {
    kind: String,
    /// What stands before the last part of its label, such as the `2.` of `2.10`.
    parent: String,
    /// What has no number keeps its order, after the rest.
    number: Option<i64>,
    key: Vec<Token>,
}

fn parent(label: &str) -> &str {
    let is_last_part = |character: char| match label.ends_with(|last: char| last.is_ascii_digit()) {
        true => character.is_ascii_digit(),
        false => character.is_alphabetic(),
    };
    label.trim_end_matches(is_last_part)
}

/// Text in which numbers compare by their value.
fn natural(text: &str) -> Vec<(usize, &[u8])> {
    let parts = text.as_bytes().chunk_by(|one, two| one.is_ascii_digit() && two.is_ascii_digit());
    parts.map(|part| (part.len(), part)).collect()
}

/// The first and the last item of each run. One that stands alone has no last.
fn runs<'a>(items: &[&'a Item], compresses: bool) -> Vec<(&'a Item, Option<&'a Item>)> {
    let follows = |one: &&Item, two: &&Item| {
        let is_next = one.number.zip(two.number).is_some_and(|(one, two)| one.checked_add(1) == Some(two));
        compresses && is_next && one.parent == two.parent
    };
    let ends = |run: &[&'a Item]| match run.len() {
        SHORTEST_RANGE.. => vec![(run[0], run.last().copied())],
        _ => run.iter().map(|&item| (item, None)).collect(),
    };
    items.chunk_by(follows).flat_map(ends).collect()
}

/// 0 for the only one, 1 for the first, 2 for the second of two, 3 for one in the middle, and 4 for the last of more.
fn position(index: usize, count: usize) -> char {
    match (index, count) {
        (_, 1) => '0',
        (0, _) => '1',
        (_, 2) => '2',
        _ if index + 1 < count => '3',
        _ => '4',
    }
}

impl Reader<'_> {
    /// `{options}\kind\run{items}`, where the options are `sort` and `compress`, and an item is
    /// `{kind}{label}{number}{key}`. Each kind gives `\kind{position}{kind}{runs}`, and each of its runs
    /// `\run{position}{first key}{last key}`.
    pub(super) fn arrange(&mut self, token: Token) {
        let options = self.engine.text_argument(token);
        let [on_kind, on_run, list] = [(); 3].map(|()| self.engine.argument(token));
        let (mut items, _) = self.engine.within(list, |engine| {
            let mut items = Vec::new();
            while let Some(first) = engine.next_nonblank() {
                engine.put_back(first);
                let [kind, label, number] = [(); 3].map(|()| engine.text_argument(token));
                let (parent, key) = (parent(&label).to_owned(), engine.argument(token));
                items.push(Item { kind, parent, number: number.parse().ok(), key });
            }
            items
        });
        let mut kinds: Vec<String> = Vec::new();
        for item in &items {
            if !kinds.contains(&item.kind) {
                kinds.push(item.kind.clone());
            }
        }
        if options.contains("sort") {
            items.sort_by(|one, two| {
                (one.number.is_none().cmp(&two.number.is_none()))
                    .then_with(|| natural(&one.parent).cmp(&natural(&two.parent)))
                    .then(one.number.cmp(&two.number))
            });
        }
        let text = |text: &str| text.chars().map(|character| Value::printed(character).at(token.place)).collect();
        let call = |command: &[Token], position: char, arguments: [Vec<Token>; 2]| {
            let arguments = [text(&position.to_string())].into_iter().chain(arguments);
            command.iter().copied().chain(arguments.flat_map(|tokens| braced(tokens, token))).collect::<Vec<_>>()
        };
        let mut calls = Vec::new();
        for (index, kind) in kinds.iter().enumerate() {
            let members: Vec<_> = items.iter().filter(|item| item.kind == *kind).collect();
            let runs = runs(&members, options.contains("compress"));
            let inner = runs.iter().enumerate().flat_map(|(at, (first, last))| {
                let keys = [first.key.clone(), last.map(|last| last.key.clone()).unwrap_or_default()];
                call(&on_run, position(at, runs.len()), keys)
            });
            calls.extend(call(&on_kind, position(index, kinds.len()), [text(kind), inner.collect()]));
        }
        self.engine.insert(calls);
    }
}
