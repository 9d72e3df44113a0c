//! `fonts.tsv` becomes the table of faces.

use super::table;

pub fn generate() -> String {
    let face = |[names, family, bold, shape, alphabet, parameters]: [String; 6]| {
        let names: Vec<_> = names.split(' ').map(|name| name.trim_end_matches('*')).collect();
        let share =
            |text: &str| (text.parse::<f64>().expect("a parameter is a number") * f64::from(1 << 20)).round() as i32;
        let parameters: Vec<_> = parameters.split(' ').map(share).collect();
        format!(
            "Face {{ names: &{names:?}, family: Family::{family}, bold: {}, shape: Shape::{shape}, \
             alphabet: Alphabet::{alphabet}, parameters: &{parameters:?} }},\n",
            bold == "1"
        )
    };
    format!("static FACES: &[Face] = &[{}];\n", table::rows("fonts.tsv").into_iter().map(face).collect::<String>())
}

/// `letters.tsv`, in the order of its characters.
pub fn generate_letters() -> String {
    let mut rows = table::rows::<4>("letters.tsv");
    rows.sort();
    let row = |[letter, numbers @ ..]: [String; 4]| format!("('{letter}', [{}]),\n", numbers.join(", "));
    format!("static LETTERS: &[(char, [u16; 3])] = &[{}];\n", rows.into_iter().map(row).collect::<String>())
}
