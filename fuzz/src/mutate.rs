//! Changes by whole elements and commands. libFuzzer's own, by bytes, mostly make inputs that go no further than an error.

use std::{
    fs,
    sync::{Mutex, OnceLock},
};

use crate::pieces::{Random, nest, split};

const NUMBERS: [&str; 12] =
    ["0", "1", "-1", "2", "99", "256", "1000", "16383", "65536", "2147483647", "-2147483647", ".00001"];
const ARGUMENTS: [&str; 14] =
    ["{}", "{a}", "{1}", "{-1}", "{2pt}", "{\\a}", "{é}", "{l|c}", "{a\\\\b&c}", "[1]", "[]", "*", "{$x$}", "=1pt "];
/// How many earlier inputs are kept to take parts from.
const DONORS: usize = 500;

fn words(target: &str) -> &'static [String] {
    static WORDS: OnceLock<Vec<String>> = OnceLock::new();
    WORDS.get_or_init(|| {
        let text = fs::read_to_string(format!("corpus/{target}.json")).expect("seeds.py has been run");
        serde_json::from_str(&text).expect("seeds.py writes a list of strings")
    })
}

/// A word of the dictionary, completed round some content.
fn phrase(word: &str, content: &str, random: &mut Random) -> String {
    let count = random.below(4);
    let arguments: String = (0..count).map(|_| *random.pick(&ARGUMENTS)).collect();
    match word.strip_prefix("\\begin") {
        Some(name) => format!("{word}{arguments}{content}\\end{name}"),
        None if word.starts_with('\\') && random.below(3) > 0 => format!("{word}{arguments}{{{content}}}"),
        None if word.starts_with('<') && !word.contains('/') => format!("{word}{content}</{}", &word[1..]),
        None => format!("{word}{content}"),
    }
}

fn change(source: &str, donor: &str, words: &[String], random: &mut Random) -> String {
    let (pieces, donor) = (split(source), split(donor));
    let (place, given) = (random.whole(&pieces, 0..pieces.len()), random.whole(&donor, 0..donor.len()));
    let (old, word) = (pieces[place.clone()].concat(), random.pick(words));
    let inside = || pieces.get(place.start + 1..place.end.saturating_sub(1)).unwrap_or_default().concat();
    let new = match random.below(12) {
        0 => String::new(),
        1 | 2 => donor[given].concat(),
        3 => donor[given].concat() + &old,
        4 => {
            let hole = random.whole(&donor, (given.start + 1).min(given.end)..given.end);
            [donor[given.start..hole.start].concat(), old, donor[hole.end..given.end].concat()].concat()
        }
        5 => {
            let inner = random.whole(&pieces, place.clone());
            return nest(&pieces, place, inner, *random.pick(&[0, 2, 3, 25]));
        }
        6 => match old.find(|next: char| next.is_ascii_digit()) {
            Some(at) => [&old[..at], *random.pick(&NUMBERS), &old[at + 1..]].concat(),
            None => old.repeat(2),
        },
        _ if word.starts_with(' ') => {
            let end = old.find('>').map_or(0, |end| old[..end].trim_end_matches('/').len());
            [&old[..end], word, &old[end..]].concat()
        }
        7 | 8 => phrase(word, &inside(), random),
        9 => phrase(word, "", random) + &old,
        _ => phrase(word, &old, random),
    };
    [pieces[..place.start].concat(), new, pieces[place.end..].concat()].concat()
}

/// Changes the first `size` bytes of `data`, and gives their new number.
pub fn mutate(target: &str, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    static EARLIER: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let mut random = Random((u64::from(seed) | 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    if size > 1 && random.below(5) > 0 {
        let (source, mut earlier) = (String::from_utf8_lossy(&data[1..size]).into_owned(), EARLIER.lock().unwrap());
        if earlier.len() == DONORS {
            earlier.swap_remove(random.below(DONORS));
        }
        earlier.push(source.clone());
        let changed = change(&source, random.pick::<String>(&earlier), words(target), &mut random);
        if changed.len() < max_size {
            data[0] = if random.below(8) == 0 { random.below(256) as u8 } else { data[0] };
            data[1..=changed.len()].copy_from_slice(changed.as_bytes());
            return changed.len() + 1;
        }
    }
    libfuzzer_sys::fuzzer_mutate(data, size, max_size)
}
