//! Text inside HTML, SVG and other XML.

use std::fmt::{self, Write};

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
