//! The TeX tree's own patterns for English, which divide some words otherwise than the larger set that is built in.

use rustc_hash::FxHashMap;

use crate::document::tex_tree::TexTree;

/// Liang's method (appendix H of the TeXbook).
pub struct Patterns {
    /// For the letters of each pattern, the weights before, between and after them.
    weights: FxHashMap<Letters, [u8; LONGEST + 1]>,
    exceptions: FxHashMap<String, String>,
}

/// Five bits for each letter, or for the edge of the word.
type Letters = u64;
const LONGEST: usize = 12;

fn followed_by(letters: Letters, letter: u8) -> Letters {
    letters << 5 | if letter == b'.' { 27 } else { Letters::from(letter & 31) }
}

impl Patterns {
    pub fn of(tree: &TexTree) -> Option<Self> {
        Self::parse(&std::fs::read_to_string(tree.locate("hyphen.tex")?).ok()?)
    }

    fn parse(file: &str) -> Option<Self> {
        let words = |command: &str| {
            let list = file.split_once(command)?.1.split_once('}')?.0;
            Some(list.lines().filter_map(|line| line.split('%').next()).flat_map(str::split_ascii_whitespace))
        };
        let pattern = |text: &str| {
            let (mut letters, mut count, mut weights) = (0, 0, [0; LONGEST + 1]);
            for byte in text.bytes() {
                match byte {
                    b'0'..=b'9' => weights[count] = byte - b'0',
                    _ if count == LONGEST => return None,
                    _ => (letters, count) = (followed_by(letters, byte), count + 1),
                }
            }
            Some((letters, weights))
        };
        let exceptions =
            words("\\hyphenation{").into_iter().flatten().map(|word| (word.replace('-', ""), word.to_owned()));
        Some(Self { weights: words("\\patterns{")?.filter_map(pattern).collect(), exceptions: exceptions.collect() })
    }

    /// After how many of its letters an ASCII word may be divided.
    pub fn places(&self, word: &str) -> Vec<usize> {
        let word = word.to_ascii_lowercase();
        if let Some(divided) = self.exceptions.get(&word) {
            return divided.match_indices('-').enumerate().map(|(before, (at, _))| at - before).collect();
        }
        let edged = format!(".{word}.").into_bytes();
        let mut weights = vec![0; edged.len() + LONGEST + 1];
        for start in 0..edged.len() {
            let mut letters = 0;
            for &letter in edged[start..].iter().take(LONGEST) {
                letters = followed_by(letters, letter);
                let found = self.weights.get(&letters).into_iter().flatten();
                weights[start..].iter_mut().zip(found).for_each(|(weight, found)| *weight = (*weight).max(*found));
            }
        }
        (1..word.len()).filter(|at| weights[at + 1] % 2 == 1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_weight_decides_unless_the_word_is_listed() {
        let patterns = Patterns::parse("\\patterns{ % a1c\n a1b .a2b b3c }\\hyphenation{ca-b-ab}").unwrap();
        assert_eq!(["abcab", "Cabab", "ac"].map(|word| patterns.places(word)), [vec![2, 4], vec![2, 3], vec![]]);
    }
}
