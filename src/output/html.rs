//! A web page that shows a formula, with no script and nothing from the network.

use std::fmt::{self, Write};

use super::web_font::font_face;
use crate::{
    font::Font,
    mathml::{Tree, color::Color},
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
