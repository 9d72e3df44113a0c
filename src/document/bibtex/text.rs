//! Text as BibTeX sees it: bytes, in which `{\…}` outside other braces is one special character.

/// The widths of the printable ASCII characters in cmr10, in thousandths of an em.
const WIDTHS: [u16; 95] = [
    278, 278, 500, 833, 500, 833, 778, 278, 389, 389, 500, 778, 278, 333, 278, 500, 500, 500, 500, 500, 500, 500, 500,
    500, 500, 500, 278, 278, 278, 778, 472, 472, 778, 750, 708, 722, 764, 681, 653, 785, 750, 361, 514, 778, 625, 917,
    750, 778, 681, 778, 736, 556, 722, 750, 750, 1028, 750, 750, 611, 278, 500, 278, 500, 278, 278, 500, 556, 444, 556,
    444, 306, 500, 556, 278, 306, 528, 278, 833, 556, 500, 556, 528, 392, 394, 389, 556, 528, 722, 528, 528, 444, 500,
    1000, 500, 500,
];

/// The commands that are letters, with the letters that they sort as and their widths.
const FOREIGN_LETTERS: [(&str, &str, u16); 13] = [
    ("i", "i", 278),
    ("j", "j", 306),
    ("oe", "oe", 778),
    ("OE", "OE", 1014),
    ("ae", "ae", 722),
    ("AE", "AE", 903),
    ("aa", "a", 500),
    ("AA", "A", 750),
    ("o", "o", 500),
    ("O", "O", 778),
    ("l", "l", 278),
    ("L", "L", 625),
    ("ss", "ss", 500),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Title,
    Lower,
    Upper,
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

pub fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// Whether a byte may be part of the name of a field, an abbreviation or a function.
pub fn is_of_name(byte: u8) -> bool {
    byte > b' ' && !matches!(byte, b'"' | b'#' | b'%' | b'\'' | b'(' | b')' | b',' | b'=' | b'{' | b'}')
}

pub fn split_while(text: &[u8], is_taken: impl Fn(u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| !is_taken(byte)).unwrap_or(text.len()))
}

/// The bytes at the start of a text that belong to the UTF-8 character before it.
pub fn rest_of_character(text: &[u8]) -> &[u8] {
    split_while(text, |byte| byte & 0xC0 == 0x80).0
}

/// The group at the start of a text, with its braces. One that is never closed is all of the text.
pub fn group(text: &[u8]) -> &[u8] {
    let mut depth = 0;
    let end = text.iter().position(|&byte| {
        depth += isize::from(byte == b'{') - isize::from(byte == b'}');
        depth == 0
    });
    end.map_or(text, |end| &text[..=end])
}

pub fn is_balanced(text: &[u8]) -> bool {
    let step = |depth: usize, &byte| (depth + usize::from(byte == b'{')).checked_sub(usize::from(byte == b'}'));
    text.iter().try_fold(0, step) == Some(0)
}

/// The letters that a command sorts as, and its width, if it is a letter.
pub fn foreign_letter(command: &[u8]) -> Option<(&'static [u8], u16)> {
    FOREIGN_LETTERS.iter().find(|row| row.0.as_bytes() == command).map(|row| (row.1.as_bytes(), row.2))
}

/// The name of each command in a special character, and what follows up to the next.
fn commands(special: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    special.split(|&byte| byte == b'\\').skip(1).map(|piece| split_while(piece, is_letter))
}

/// The bytes and special characters of a text, each with the depth of braces before it.
fn pieces(mut text: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let mut depth = 0_usize;
    std::iter::from_fn(move || {
        let (piece, before) =
            (if depth == 0 && text.starts_with(b"{\\") { group(text) } else { text.get(..1)? }, depth);
        depth = (depth + usize::from(piece == b"{")).saturating_sub(usize::from(piece == b"}"));
        text = &text[piece.len()..];
        Some((piece, before))
    })
}

fn is_brace(piece: &[u8]) -> bool {
    matches!(piece, b"{" | b"}")
}

/// `text.length$`.
pub fn length(text: &[u8]) -> usize {
    pieces(text).filter(|(piece, _)| !is_brace(piece)).count()
}

/// `text.prefix$`.
pub fn prefix(text: &[u8], mut count: usize) -> Vec<u8> {
    let mut prefix = Vec::new();
    for (piece, _) in pieces(text) {
        if count == 0 {
            break;
        }
        prefix.extend(piece);
        count -= usize::from(!is_brace(piece));
    }
    if !prefix.is_empty() {
        prefix.extend(rest_of_character(&text[prefix.len()..]));
    }
    let step = |depth: usize, &byte| (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
    prefix.resize(prefix.len() + prefix.iter().fold(0, step), b'}');
    prefix
}

/// `substring$`. A negative start counts from the end, and the substring then ends there.
pub fn substring(text: &[u8], start: i32, length: i32) -> &[u8] {
    let (skipped, length) = ((start.unsigned_abs() as usize).wrapping_sub(1), length.max(0) as usize);
    match text.len().checked_sub(skipped) {
        Some(left) if start > 0 => &text[skipped..][..length.min(left)],
        Some(left) => &text[left.saturating_sub(length)..left],
        None => b"",
    }
}

/// Whether `add.period$` leaves a text as it is.
pub fn is_ended(text: &[u8]) -> bool {
    text.is_empty() || matches!(text.iter().rfind(|&&byte| byte != b'}'), Some(b'.' | b'?' | b'!'))
}

/// `purify$`.
pub fn purify(text: &[u8]) -> Vec<u8> {
    let is_kept = |byte: &&u8| is_letter(**byte) || byte.is_ascii_digit();
    let mut pure = Vec::with_capacity(text.len());
    for (piece, _) in pieces(text) {
        match piece {
            [byte] if is_blank(*byte) || matches!(byte, b'-' | b'~') => pure.push(b' '),
            [_] => pure.extend(piece.iter().filter(is_kept)),
            _ => commands(piece).for_each(|(name, rest)| {
                pure.extend(foreign_letter(name).unwrap_or_default().0);
                pure.extend(rest.iter().filter(is_kept));
            }),
        }
    }
    pure
}

/// `change.case$`.
pub fn change_case(text: &[u8], case: Case) -> Vec<u8> {
    let convert = |byte: &u8| if case == Case::Upper { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() };
    let (mut changed, mut follows_colon, mut at) = (Vec::with_capacity(text.len()), false, 0);
    for (piece, depth) in pieces(text) {
        let starts_title = case == Case::Title && (at == 0 || follows_colon && is_blank(text[at - 1]));
        if depth > 0 || starts_title || piece.len() > 1 && at + 4 > text.len() {
            changed.extend(piece);
        } else if let [byte] = piece {
            changed.push(convert(byte));
        } else {
            changed.push(b'{');
            for (name, mut rest) in commands(piece) {
                // These letters have no capitals of their own.
                if case == Case::Upper && matches!(name, b"i" | b"j" | b"ss") {
                    rest = split_while(rest, is_blank).1;
                } else {
                    changed.push(b'\\');
                }
                let is_letter = foreign_letter(name).is_some();
                changed.extend(name.iter().map(|byte| if is_letter { convert(byte) } else { *byte }));
                changed.extend(rest.iter().map(convert));
            }
        }
        follows_colon = depth == 0 && piece == b":" || follows_colon && is_blank(piece[0]);
        at += piece.len();
    }
    changed
}

/// `width$`.
pub fn width(text: &[u8]) -> usize {
    let of_byte = |byte: &u8| WIDTHS.get(usize::from(byte.wrapping_sub(b' '))).map_or(0, |&width| usize::from(width));
    let (mut width, mut depth, mut is_special, mut rest) = (0, 0_usize, false, text);
    while let [byte, after @ ..] = rest {
        rest = after;
        if is_special && *byte == b'\\' {
            let (name, after) = split_while(rest, is_letter);
            width += usize::from(foreign_letter(name).unwrap_or_default().1);
            // An accent has no width. Only here does an escaped brace not count as a brace.
            rest = split_while(after.get(usize::from(name.is_empty())..).unwrap_or_default(), is_blank).1;
            continue;
        }
        is_special |= depth == 0 && *byte == b'{' && rest.starts_with(b"\\");
        width += if is_special && is_brace(&[*byte]) { 0 } else { of_byte(byte) };
        depth = (depth + usize::from(*byte == b'{')).saturating_sub(usize::from(*byte == b'}'));
        is_special &= depth > 0;
    }
    width
}
