//! Colours as MathML writes them.

use std::fmt;

/// An sRGB colour: red, green and blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color(pub [u8; 3]);

/// The names of HTML 4, which MathML 3 takes over.
const NAMED: [(&str, u32); 16] = [
    ("aqua", 0x00FFFF),
    ("black", 0x000000),
    ("blue", 0x0000FF),
    ("fuchsia", 0xFF00FF),
    ("gray", 0x808080),
    ("green", 0x008000),
    ("lime", 0x00FF00),
    ("maroon", 0x800000),
    ("navy", 0x000080),
    ("olive", 0x808000),
    ("purple", 0x800080),
    ("red", 0xFF0000),
    ("silver", 0xC0C0C0),
    ("teal", 0x008080),
    ("white", 0xFFFFFF),
    ("yellow", 0xFFFF00),
];

impl Color {
    /// Reads `#rgb`, `#rrggbb` or a name, in any letter case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let packed = match text.strip_prefix('#') {
            Some(digits) if digits.bytes().all(|digit| digit.is_ascii_hexdigit()) => {
                let value = u32::from_str_radix(digits, 16).ok()?;
                match digits.len() {
                    3 => ((value & 0xF00) << 8 | (value & 0xF0) << 4 | value & 0xF) * 0x11,
                    6 => value,
                    _ => return None,
                }
            }
            _ => NAMED.iter().find(|(name, _)| name.eq_ignore_ascii_case(text))?.1,
        };
        let [_, red, green, blue] = packed.to_be_bytes();
        Some(Self([red, green, blue]))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}
