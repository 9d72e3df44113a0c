//! What is set over or under something else: accents, braces, labels and labelled arrows.

use super::{Class, Construct, Cursor, Limits, List, Nucleus, operator};

/// Combining marks, and the spacing accents that MathML uses for them.
const SPACING_FORMS: (&str, &str) = (
    "\u{300}\u{301}\u{302}\u{303}\u{304}\u{305}\u{306}\u{307}\u{308}\u{30A}\u{30B}\u{30C}\u{327}\u{332}\u{20D6}\u{20D7}\u{20E1}",
    "`´^~¯‾˘˙¨˚˝ˇ¸_←→↔",
);

/// For a mark that is not given. MathML would trim a plain space.
const NO_MARK: char = '\u{A0}';

/// Where a mark goes, and whether it grows with its base.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Over,
    Under,
    WideOver,
    WideUnder,
}

fn construct(base: List, mark: char, kind: Mark) -> Construct {
    let stretches = matches!(kind, Mark::WideOver | Mark::WideUnder);
    Construct::Accent { base, mark, stretches, is_under: matches!(kind, Mark::Under | Mark::WideUnder) }
}

pub fn accent(parser: &mut Cursor, mark: char, kind: Mark) {
    let base = parser.group();
    parser.push_construct(construct(base, mark, kind), Class::Ord);
}

/// An accent whose character is an argument, for packages.
pub fn given(parser: &mut Cursor, kind: Mark) {
    let mark = parser.word().chars().next().unwrap_or(NO_MARK);
    accent(parser, mark, kind);
}

/// A brace or bracket, whose scripts are its label.
pub fn brace(parser: &mut Cursor, kind: Mark) {
    let (mark, base) = (parser.word().chars().next().unwrap_or(NO_MARK), parser.group());
    parser.push_construct(construct(base, mark, kind), Class::Op);
    parser.last().into_iter().for_each(|atom| atom.limits = Limits::Always);
}

/// A combining mark that was typed after its base.
pub fn combining(parser: &mut Cursor, typed: char) {
    let base = parser.last().is_some().then(|| parser.atoms().open.pop()).flatten();
    let class = base.map_or(Class::Ord, |base| base.class);
    let base = parser.atoms().list_of(base);
    let (combining, spacing) = SPACING_FORMS;
    let mark = combining.chars().zip(spacing.chars()).find(|pair| pair.0 == typed).map_or(typed, |pair| pair.1);
    let is_below = matches!(unicode_normalization::char::canonical_combining_class(typed), 202 | 220);
    parser.push_construct(construct(base, mark, if is_below { Mark::Under } else { Mark::Over }), class);
}

/// `\@stack{over}{under}{base}`. The result is a binary operator or a relation if its base is.
pub fn stack(parser: &mut Cursor) {
    let [over, under] = [(); 2].map(|()| Some(parser.group()).filter(|list| !list.is_empty()));
    stacked(parser, over, under);
}

/// `\overset` and `\underset`.
pub fn label(parser: &mut Cursor, side: Mark) {
    let label = Some(parser.group()).filter(|list| !list.is_empty());
    stacked(parser, label.filter(|_| side == Mark::Over), label.filter(|_| side == Mark::Under));
}

fn stacked(parser: &mut Cursor, over: Option<List>, under: Option<List>) {
    let base = parser.group();
    let class = operator::class_of(parser.atoms(), base);
    match (over, under) {
        (None, None) => parser.push(Nucleus::Group(base), class),
        _ => parser.push_construct(Construct::Stack { base, over, under }, class),
    }
}

/// `\@arrow{arrow}[under]{over}`. `\@longarrow` has its least length in em as a second argument.
pub fn arrow(parser: &mut Cursor, has_length: bool) {
    let arrow = parser.word().chars().next().unwrap_or('→');
    let length = has_length.then(|| parser.word().parse().ok()).flatten();
    let (under, over) = (parser.optional_group(), Some(parser.group()).filter(|list| !list.is_empty()));
    parser.push_construct(Construct::Arrow { arrow, length, over, under }, Class::Rel);
}
