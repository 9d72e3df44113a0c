//! Notations: how each symbol is written, and so how what is written is read.

use std::{
    ops::Range,
    sync::{Arc, LazyLock},
};

use rustc_hash::FxHashMap;

use super::symbol;
use crate::{
    mathml::{
        NodeId, Tag, Tree,
        read::{entities, read},
        validate,
    },
    source::{Code, Diagnostic, SourceFile},
};

const BAD_NOTATION: Code = Code("bad-notation");

static BUILT_IN: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    table.add(include_str!("../../grammar/notations.tsv"), &mut Vec::new());
    table
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Constant,
    /// A name before arguments in parentheses.
    Function,
    /// As a function, but a simple argument needs no parentheses.
    Word,
    Prefix,
    Postfix,
    Infix,
    /// Infix, where `(a − b) − c` needs no brackets.
    Left,
    /// Infix, where neither side does.
    Associative,
    /// Infix with its arguments exchanged, as `⊇` is for a subset. It is only read.
    Converse,
    /// An operator that carries bound variables and their range as limits.
    Big,
    Quantifier,
    Template,
}

const SHAPES: [(&str, Shape); 12] = [
    ("constant", Shape::Constant),
    ("function", Shape::Function),
    ("word", Shape::Word),
    ("prefix", Shape::Prefix),
    ("postfix", Shape::Postfix),
    ("infix", Shape::Infix),
    ("left", Shape::Left),
    ("associative", Shape::Associative),
    ("converse", Shape::Converse),
    ("big", Shape::Big),
    ("quantifier", Shape::Quantifier),
    ("template", Shape::Template),
];

impl Shape {
    pub fn is_infix(self) -> bool {
        matches!(self, Self::Infix | Self::Left | Self::Associative | Self::Converse)
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function | Self::Word)
    }
}

/// Which way a notation is used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Both,
    Written,
    Read,
    /// Read with a warning, since authors differ on what it means.
    Guess,
}

pub(super) struct Notation {
    pub symbol: String,
    pub shape: Shape,
    pub usage: Use,
    /// How tightly it binds, if not as the operator dictionary says.
    pub rank: Option<u16>,
    /// The first is written, and all are read.
    pub spellings: Vec<String>,
    pub template: Option<Template>,
}

impl Notation {
    pub fn spelling(&self) -> &str {
        self.spellings.first().map_or(&self.symbol, String::as_str)
    }

    /// Whether it can show an application to this many arguments.
    pub fn takes(&self, count: usize) -> bool {
        match (self.shape, &self.template) {
            (_, Some(template)) => template.arguments.map_or(count > 0, |wanted| wanted == count && count > 0),
            (Shape::Prefix | Shape::Postfix, _) => count == 1,
            (shape, _) => shape.is_function() || shape.is_infix() && count >= 2,
        }
    }
}

/// Presentation markup with slots, which are `share` elements whose text is the number of an argument, or `*`.
pub(super) struct Template {
    pub tree: Tree,
    pub top: NodeId,
    /// How many arguments it has slots for. `None` for any number.
    pub arguments: Option<usize>,
}

pub(super) enum Slot {
    One(usize),
    All,
}

impl Template {
    pub fn slot(&self, node: NodeId) -> Option<Slot> {
        let number = (self.tree.tag(node) == Tag::Share).then(|| self.tree.text(node))?;
        Some(number.parse::<usize>().map_or(Slot::All, |number| Slot::One(number - 1)))
    }

    fn parse(markup: &str) -> Result<Self, String> {
        let (mut tree, mut diagnostics) = (Tree::new(), Vec::new());
        read(markup, Default::default(), &mut tree, &mut diagnostics);
        let root = tree.root();
        if tree.descendants(root).any(|node| tree.tag(node).is_content()) {
            return Err("a template holds presentation markup only".to_owned());
        }
        let mut numbers = Vec::new();
        let is_loose = |node: &NodeId| tree.tag(*node) == Tag::Text && tree.text(*node).starts_with('$');
        for text in tree.descendants(root).filter(is_loose).collect::<Vec<_>>() {
            let slots = tree.text(text).to_owned();
            for name in slots.split('$').skip(1).map(str::trim) {
                let number = name.parse::<usize>().ok().filter(|number| (1..100).contains(number));
                if number.is_none() && name != "*" {
                    return Err(format!("`${name}` is no slot: write `$1`, `$2` and so on, or `$*`"));
                }
                let slot = tree.token(Tag::Share, name);
                tree.insert_before(text, slot);
                numbers.push(number);
            }
            tree.detach(text);
        }
        validate::mend(&mut tree, &mut diagnostics);
        if let Some(diagnostic) = diagnostics.into_iter().next() {
            return Err(diagnostic.message);
        }
        let arguments = numbers.iter().try_fold(0, |most, number| Some(most.max((*number)?)));
        if let Some(missing) = (1..=arguments.unwrap_or(0)).find(|&number| !numbers.contains(&Some(number))) {
            return Err(format!("the template lacks `${missing}`, so that argument would be lost"));
        }
        if arguments.is_none() && numbers.len() > 1 {
            return Err("`$*` must be the only slot of its template".to_owned());
        }
        let only = tree.only_child(root);
        let top = only.unwrap_or_else(|| tree.wrap(root, Tag::Mrow));
        Ok(Self { tree, top, arguments })
    }
}

#[derive(Default)]
struct Table {
    notations: Vec<Notation>,
    by_symbol: FxHashMap<String, Vec<usize>>,
    /// Templates are listed under the empty spelling.
    by_spelling: FxHashMap<String, Vec<usize>>,
}

impl Table {
    fn add(&mut self, text: &str, faults: &mut Vec<(String, Range<usize>)>) {
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            let span = start..start + line.trim_end().len();
            start += line.len();
            if line.trim().is_empty() || line.starts_with('#') {
                continue;
            }
            match parse_row(line.trim()) {
                Ok(notation) => self.insert(notation),
                Err(message) => faults.push((message, span)),
            }
        }
    }

    fn insert(&mut self, notation: Notation) {
        let index = self.notations.len();
        if matches!(notation.usage, Use::Both | Use::Written) && notation.shape != Shape::Converse {
            self.by_symbol.entry(notation.symbol.clone()).or_default().push(index);
        }
        if notation.usage != Use::Written {
            for spelling in notation.spellings.iter().cloned().chain(notation.template.as_ref().map(|_| String::new()))
            {
                self.by_spelling.entry(spelling).or_default().push(index);
            }
        }
        self.notations.push(notation);
    }

    fn listed<'a>(&'a self, indices: Option<&'a Vec<usize>>) -> impl Iterator<Item = &'a Notation> + use<'a> {
        indices.into_iter().flatten().map(|&index| &self.notations[index])
    }
}

/// A row is a symbol, perhaps a use, a shape, perhaps a rank, and then spellings or a template.
fn parse_row(row: &str) -> Result<Notation, String> {
    fn word(text: &str) -> (&str, &str) {
        text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
    }
    let (symbol, rest) = word(row);
    let (usage, rest) = match word(rest) {
        ("written", rest) => (Use::Written, rest),
        ("read", rest) => (Use::Read, rest),
        ("guess", rest) => (Use::Guess, rest),
        _ => (Use::Both, rest),
    };
    let (shape, rest) = word(rest);
    let known = SHAPES.iter().find(|known| known.0 == shape);
    let shape =
        known.ok_or_else(|| format!("`{shape}` is none of the shapes {}", SHAPES.map(|shape| shape.0).join(", ")))?.1;
    let (rank, after) = word(rest);
    let rank = rank.parse().ok().filter(|_| !after.is_empty());
    let rest = if rank.is_some() { after } else { rest };
    if rest.is_empty() {
        return Err("the row ends before its spelling or template".to_owned());
    }
    let template = (shape == Shape::Template).then(|| Template::parse(rest)).transpose()?;
    let spellings = rest.split_ascii_whitespace().filter(|_| template.is_none()).map(entities::replace_known).collect();
    Ok(Notation { symbol: symbol::key(symbol).to_owned(), shape, usage, rank, spellings, template })
}

/// The user's notations, over the built-in ones. Those are parsed when the first is needed.
#[derive(Clone, Default)]
pub(crate) struct Notations(Arc<Table>);

impl Notations {
    pub fn new(files: &[Arc<SourceFile>], diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut table = Table::default();
        // The first fitting row wins, and a later file is to win over an earlier one.
        for file in files.iter().rev() {
            let mut faults = Vec::new();
            table.add(&file.text, &mut faults);
            let error = |(message, span)| Diagnostic {
                file: Some(file.clone()),
                ..Diagnostic::error(BAD_NOTATION, message, span)
            };
            diagnostics.extend(faults.into_iter().map(error));
        }
        Self(Arc::new(table))
    }

    /// The ways to write a symbol, best first.
    pub(super) fn of<'a>(&'a self, symbol: &str) -> impl Iterator<Item = &'a Notation> + use<'a> {
        let [own, built_in] = [&*self.0, &*BUILT_IN].map(|table| table.listed(table.by_symbol.get(symbol)));
        own.chain(built_in)
    }

    /// What a spelling can mean, best first.
    pub(super) fn spelled<'a>(&'a self, spelling: &str) -> impl Iterator<Item = &'a Notation> + use<'a> {
        let [own, built_in] = [&*self.0, &*BUILT_IN].map(|table| table.listed(table.by_spelling.get(spelling)));
        own.chain(built_in)
    }

    /// The templates that can be read.
    pub(super) fn templates(&self) -> impl Iterator<Item = (&Notation, &Template)> {
        self.spelled("").filter_map(|notation| Some((notation, notation.template.as_ref()?)))
    }
}

#[cfg(test)]
mod tests {
    use super::{Notations, Table};
    use crate::mathml::Tag;

    #[test]
    fn the_built_in_table_is_sound_and_whole() {
        let mut faults = Vec::new();
        Table::default().add(include_str!("../../grammar/notations.tsv"), &mut faults);
        assert_eq!(faults, []);
        let notations = Notations::default();
        let symbols = Tag::NAMES.iter().filter(|name| Tag::from_name(name).is_some_and(Tag::is_content_symbol));
        let coded: Vec<_> = symbols.filter(|name| notations.of(name).next().is_none()).collect();
        assert_eq!(coded, [&"moment", &"partialdiff"]);
    }
}
