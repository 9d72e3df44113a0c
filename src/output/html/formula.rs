//! A web page that shows a formula, with no script and nothing from the network.

use super::{Escaped, web_font::WebFont};
use crate::{
    font::Font,
    mathml::{Tree, color::Color},
};

/// The style sheet that draws, in a MathML Core browser, what Core leaves out of MathML 3.
pub const MATH_STYLE: &str = include_str!("math.css");

pub fn formula_page(tree: &Tree, title: &str, font: &Font, background: Option<Color>) -> String {
    let mut style = background.map(|color| format!("body {{ background: {color}; }}\n")).unwrap_or_default();
    let mut web_font = WebFont::default();
    web_font.note(tree);
    web_font.write_rule(font, &mut style);
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{MATH_STYLE}{style}</style>\n</head>\n<body>\n{tree}\n</body>\n</html>\n",
        Escaped(title),
    )
}
