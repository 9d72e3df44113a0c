//! A rough view of the structure of TeX and XML, by which inputs are changed in ways that keep them readable.

use std::ops::Range;

/// Cuts a source into tags, commands, numbers and single characters.
pub fn split(source: &str) -> Vec<&str> {
    let (mut pieces, mut rest) = (Vec::new(), source);
    while let Some(first) = rest.chars().next() {
        let run = |belongs: fn(char) -> bool| 1 + rest[1..].find(|next| !belongs(next)).unwrap_or(rest.len() - 1);
        let length = match first {
            '<' if source.starts_with('<') => rest.find('>').map_or(1, |end| end + 1),
            '\\' if rest.starts_with("\\begin{") || rest.starts_with("\\end{") => {
                rest.find('}').map_or(1, |end| end + 1)
            }
            '\\' => rest.ceil_char_boundary(run(|next| next.is_ascii_alphabetic()).max(2)),
            '0'..='9' => run(|next| next.is_ascii_digit()),
            _ => first.len_utf8(),
        };
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    pieces
}

fn opens(piece: &str) -> bool {
    let is_start_tag = piece.starts_with('<') && piece.ends_with('>') && !piece.ends_with("/>") && !closes(piece);
    is_start_tag || piece == "{" || piece.starts_with("\\begin{")
}

fn closes(piece: &str) -> bool {
    piece == "}" || piece.starts_with("</") || piece.starts_with("\\end{")
}

/// The whole that starts at a piece: an element, a group, an environment, or a command with the groups after it.
pub fn whole(pieces: &[&str], start: usize) -> Range<usize> {
    if closes(pieces[start]) {
        return start..start;
    }
    let mut depth = 0;
    let is_last = |&at: &usize| {
        depth += i32::from(opens(pieces[at])) - i32::from(closes(pieces[at]));
        depth <= 0 && !(pieces[start].starts_with('\\') && pieces.get(at + 1) == Some(&"{"))
    };
    start..(start..pieces.len()).find(is_last).map_or(pieces.len(), |last| last + 1)
}

/// The source with what lies between `inner` and the ends of `outer` said several times.
pub fn nest(pieces: &[&str], outer: Range<usize>, inner: Range<usize>, times: usize) -> String {
    let [before, after] =
        [outer.start..inner.start, inner.end..outer.end].map(|side| pieces[side].concat().repeat(times));
    [pieces[..outer.start].concat(), before, pieces[inner].concat(), after, pieces[outer.end..].concat()].concat()
}

/// A xorshift generator.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 20) as usize % bound.max(1)
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn whole(&mut self, pieces: &[&str], within: Range<usize>) -> Range<usize> {
        if within.is_empty() {
            return within;
        }
        let found = whole(pieces, within.start + self.below(within.len()));
        found.start..found.end.min(within.end)
    }
}
