//! Text inside formulas, and formulas inside that text.

use super::{Class, Cursor, Nucleus};
use crate::tex::{Family, formula::Kind, printed};

/// The ligatures of TeX's text fonts that stand for other characters, longest first.
const LIGATURES: [(&str, &str); 8] =
    [("---", "—"), ("--", "–"), ("``", "“"), ("''", "”"), ("!`", "¡"), ("?`", "¿"), ("`", "‘"), ("'", "’")];

/// The characters in one font from `first` on.
pub fn run(parser: &mut Cursor, first: char) {
    let mut text = String::from(first);
    while let (Kind::Text(next), true) = (parser.peek().kind, parser.peek().look == parser.item.look) {
        parser.next();
        text.push(next);
    }
    let look = parser.item.look as usize;
    let is_mono = parser.builder().formula.looks[look].family == Family::Mono;
    if text.bytes().any(|byte| byte.is_ascii_control()) {
        // Verbatim text may hold a tab.
        let shown = |character: char| if is_mono && character.is_ascii_whitespace() { ' ' } else { printed(character) };
        text = text.chars().map(shown).collect();
    }
    if !is_mono && text.contains(['-', '`', '\'']) {
        text = LIGATURES.iter().fold(text, |text, (typed, printed)| text.replace(typed, printed));
    }
    let nucleus = parser.atoms().add_text(|pool| pool.push_str(&text));
    parser.push(nucleus, Class::Ord);
}

pub fn formula(parser: &mut Cursor) {
    let list = parser.group();
    parser.push(Nucleus::Math(list), Class::Ord);
}

pub fn text_box(parser: &mut Cursor, shrinks: bool) {
    let list = parser.group();
    parser.push(Nucleus::Box { list, shrinks }, Class::Ord);
}
