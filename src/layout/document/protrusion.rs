//! How far the characters at the ends of a line hang into the margins, so that those look straight.

use super::{
    inline::{Node, Word},
    words::text_style,
};
use crate::{
    document::tree::{Family, Typeface},
    font::{Fonts, Pt},
    layout::{Frame, Item},
};

const AMOUNTS: &str = include_str!("../../../grammar/protrusion.tsv");

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Left,
    Right,
}

/// The part of the first or last glyph of `shape` that hangs out, in the font of `word`.
fn amount(shape: &Frame, word: &Word, edge: Edge, fonts: &Fonts) -> Option<Pt> {
    let (_, Item::Glyphs(run)) = (if edge == Edge::Left { shape.items.first() } else { shape.items.last() })? else {
        return None;
    };
    let glyph = if edge == Edge::Left { run.glyphs.first() } else { run.glyphs.last() }?;
    let character = glyph.text.parse::<char>().ok().filter(|_| word.style.family != Family::Mono)?;
    let typefaces = [Typeface::Modern, Typeface::Times, Typeface::Palatino];
    let typeface = fonts.typeface(text_style(word.style));
    let column = 2 * typefaces.iter().position(|&listed| listed == typeface).unwrap_or(3) + edge as usize;
    let mut rows = AMOUNTS.lines().filter(|row| !row.starts_with('#')).filter_map(|row| row.split_once('\t'));
    let (_, amounts) = rows.find(|(characters, _)| characters.contains(character))?;
    let thousandths: f32 = amounts.split('\t').nth(column)?.parse().ok()?;
    Some(run.font.advance(glyph.id).at(run.size) * (thousandths / 1000.0))
}

fn first_word<'n, 'a>(mut nodes: impl Iterator<Item = &'n Node<'a>>) -> Option<&'n Word<'a>> {
    let shows = |node: &&Node| !node.is_weightless() && !node.is_discardable() && !matches!(node, Node::Adjustment(..));
    if let Node::Word(word) = nodes.find(shows)? { Some(word) } else { None }
}

/// For a line that starts with these nodes.
pub fn at_start(nodes: &[Node], fonts: &Fonts) -> Pt {
    let word = first_word(nodes.iter().take(16)).filter(|word| word.range.start == 0);
    word.and_then(|word| amount(&word.shape, word, Edge::Left, fonts)).unwrap_or_default()
}

/// For a line that ends with these nodes, and then perhaps with a hyphen.
pub fn at_end(nodes: &[Node], hyphen: Option<&Frame>, fonts: &Fonts) -> Pt {
    let Some(word) = first_word(nodes.iter().rev().take(16)) else { return Pt::ZERO };
    match hyphen.filter(|hyphen| hyphen.width > Pt::ZERO) {
        Some(hyphen) => amount(hyphen, word, Edge::Right, fonts),
        None if word.range.end == word.text.len() => amount(&word.shape, word, Edge::Right, fonts),
        // A typed hyphen is a third of an em wide in most fonts, and half of it hangs out.
        None => word.text[word.range.clone()].ends_with('-').then_some(Pt(word.style.size / 6.0)),
    }
    .unwrap_or_default()
}
