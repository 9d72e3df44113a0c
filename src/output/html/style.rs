//! The style sheet of a document's pages.

use std::collections::BTreeSet;

use super::{MATH_STYLE, Text};
use crate::{font::Fonts, mathml::color::Color};

/// For the elements of a document, wherever they are shown.
pub const TEXT_STYLE: &str = include_str!("text.css");
/// For all that only a page of its own has: its margins, colours and navigation.
const PAGE_STYLE: &str = include_str!("page.css");

/// All rules and fonts. A fragment lies in another's page, which keeps its own frame and colours.
pub fn sheet(text: &Text, fonts: &Fonts, is_fragment: bool, own: &[String], out: &mut String) {
    out.extend([MATH_STYLE, TEXT_STYLE]);
    if !is_fragment {
        out.push_str(PAGE_STYLE);
        lighten_colors(text, out);
    }
    for part in text.text_font.parts() {
        out.extend(["@font-face { ", part.descriptors, "; src: url(data:font/woff2;base64,", part.base64, "); }\n"]);
    }
    text.math_font.write_rule(fonts.math(), out);
    // In CSS this means the same, and it cannot end the element.
    out.extend(own.iter().map(|sheet| sheet.replace("</", "<\\/") + "\n"));
}

/// The author's colours were chosen for white paper. On a dark page each keeps its hue, and is made light.
fn lighten_colors(text: &Text, out: &mut String) {
    let finder = memchr::memmem::Finder::new("color");
    let markups = text.chapters.iter().map(|chapter| &chapter.markup);
    let colors = markups.flat_map(|markup| {
        finder.find_iter(markup.as_bytes()).filter_map(|at| {
            let (before, after) = (&markup[..at], &markup[at + "color".len()..]);
            let value = after.strip_prefix(':').or(after.strip_prefix("=\"").filter(|_| before.ends_with(" math")))?;
            let value = &value[..value.bytes().take(24).position(|byte| matches!(byte, b'"' | b';'))?];
            Color::parse(value).filter(|_| value == value.trim()).map(|color| (value, color.0 == [255; 3]))
        })
    });
    for (color, is_white) in colors.collect::<BTreeSet<_>>() {
        let light = format!("oklch(from {color} max(l, 1 - l, 0.78) min(c, 0.14) h)");
        let dark_mode = if is_white { "var(--paper)" } else { &light };
        *out += &format!(
            "[style*=\"color:{color}\"], [mathcolor=\"{color}\"] {{ color: light-dark({color}, {dark_mode}) !important; }}\n"
        );
    }
}
