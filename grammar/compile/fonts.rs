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
