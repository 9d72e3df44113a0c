//! The characters in the slots of TeX's fonts.

/// For each of plain TeX's four families, and for some encodings of LaTeX's, the characters of its slots.
const FAMILIES: &str = include_str!("../../grammar/families.tsv");

fn row(name: &str) -> Option<&'static str> {
    FAMILIES.lines().find_map(|row| row.strip_prefix(name)?.strip_prefix('\t'))
}

pub fn in_row(name: &str, slot: usize) -> Option<char> {
    row(name)?.chars().nth(slot).filter(|&character| character != '\u{FFFD}')
}

const NAMES: [&str; 4] = ["0", "1", "2", "3"];

/// The character of a `\mathchar`: four bits of family, and eight of slot.
pub(super) fn in_family(code: u16) -> Option<char> {
    in_row(NAMES.get(usize::from(code >> 8 & 0xF))?, usize::from(code & 0xFF))
}

/// The reverse of [`in_family`].
pub(super) fn family_slot(character: char) -> Option<u16> {
    let slot = |family: usize| Some(family << 8 | row(NAMES[family])?.chars().position(|known| known == character)?);
    [2, 0, 1, 3].into_iter().find_map(slot).map(|code| code as u16)
}

/// What a character prints. In the places of the control characters, TeX's text fonts have others, such as Γ at 0.
pub fn printed(character: char) -> char {
    if character.is_ascii_control() { in_family(character as u16).unwrap_or(character) } else { character }
}
