//! A web page that shows a formula, with no script and nothing from the network.

use std::{
    collections::BTreeSet,
    fmt::{self, Write},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use rustc_hash::FxHashSet;

use crate::{
    font::Font,
    layout::math::wide_form,
    mathml::{Tag, Tree, color::Color, variant::Variant},
};

/// The style sheet that draws, in a MathML Core browser, what Core leaves out of MathML 3.
pub const MATH_STYLE: &str = include_str!("math.css");

/// Text that is safe in an element and in a quoted attribute.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\u{FFFE}' | '\u{FFFF}' => out.write_char('\u{FFFD}'),
            _ if character.is_control() => out.write_char(' '),
            _ => out.write_char(character),
        })
    }
}

/// A `@font-face` rule for [`MATH_STYLE`] that holds the part of a math font which these formulas use. Without a
/// math font no browser can stretch a fence, and many systems have none. Empty if the font cannot be cut down; the
/// style sheet then falls back on the reader's fonts.
pub fn font_face<'a>(font: &Font, formulas: impl IntoIterator<Item = &'a Tree>) -> String {
    // A browser takes a font's line metrics from its space, and draws roots with its radical sign.
    let mut characters = BTreeSet::from([' ', '√']);
    let mut seen = FxHashSet::default();
    for tree in formulas {
        for node in tree.descendants(tree.root()).filter(|&node| tree.tag(node) != Tag::Annotation) {
            let is_identifier = tree.tag(node) == Tag::Mi;
            for character in tree.text(node).chars().filter(|&character| seen.insert((character, is_identifier))) {
                characters
                    .extend(Variant::Italic.style(character).filter(|_| is_identifier).into_iter().chain([character]));
            }
        }
    }
    let rule = |file| {
        let data = BASE64_STANDARD.encode(file);
        format!("@font-face {{ font-family: mathpress; src: url(data:font/otf;base64,{data}); }}\n")
    };
    font.web_subset(&characters, wide_form).map(rule).unwrap_or_default()
}

pub fn formula_page(tree: &Tree, title: &str, font: &Font, background: Option<Color>) -> String {
    let background = background.map(|color| format!("body {{ background: {color}; }}\n")).unwrap_or_default();
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{MATH_STYLE}{background}{}</style>\n</head>\n<body>\n{tree}\n</body>\n</html>\n",
        Escaped(title),
        font_face(font, [tree]),
    )
}
