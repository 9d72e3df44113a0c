//! `words.tsv` becomes a `match` for the labels, and one for the other kinds.

use super::table;

pub fn generate() -> String {
    let (mut kinds, mut labels) = (String::new(), Vec::new());
    let mut starts = [0_u64; 64];
    for [kind, words] in table::rows("words.tsv") {
        let patterns: Vec<_> = words.split(' ').map(|word| format!("b{word:?}")).collect();
        if kind == "Label" {
            labels.extend(patterns);
            continue;
        }
        kinds += &format!("{} => Kind::{kind},\n", patterns.join(" | "));
        for word in words.split(' ').map(str::as_bytes) {
            starts[usize::from(word[0] % 64)] |= 1 << (word[1] % 64);
        }
    }
    format!(
        "pub fn listed(word: &[u8]) -> Option<Kind> {{ Some(match word {{ {kinds} _ => return None }}) }}\n\
         fn is_listed_label(word: &[u8]) -> bool {{ matches!(word, {}) }}\n\
         /// For each first letter of a listed word, a bit for each second one.\n\
         static STARTS: [u64; 64] = {starts:?};\n",
        labels.join(" | ")
    )
}
