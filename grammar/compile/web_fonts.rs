//! The text fonts of web pages, from `fonts/web`, in the base64 that a page holds them in.

use std::fs;

use base64::{Engine, prelude::BASE64_STANDARD};

use super::table;

pub fn generate() -> String {
    let scripts = table::rows::<2>("../fonts/web/scripts.tsv");
    let mut code = "const SCRIPTS: &[&[RangeInclusive<u32>]] = &[".to_owned();
    for [_, ranges] in &scripts {
        let range = |range: &str| {
            let (first, last) = range[2..].split_once('-').unwrap_or((&range[2..], &range[2..]));
            format!("0x{first}..=0x{last},")
        };
        code += &format!("&[{}],", ranges.split(',').map(range).collect::<String>());
    }
    code += "];\nstatic PARTS: &[Part] = &[";
    for [face, descriptors, sources @ ..] in table::rows::<5>("../fonts/web/faces.tsv") {
        for (index, [script, ranges]) in scripts.iter().enumerate().filter(|(index, _)| sources[*index] != "-") {
            let name = format!("{face}-{script}.woff2");
            let file = BASE64_STANDARD.encode(fs::read(format!("fonts/web/{name}")).expect("fonts/web/cut.py has run"));
            let (face, descriptors) =
                (face.to_uppercase().replace('-', "_"), format!("{descriptors}; unicode-range: {ranges}"));
            code += &format!(
                "Part {{ face: Faces::{face}, script: {index}, name: {name:?}, descriptors: {descriptors:?}, base64: {file:?} }},\n"
            );
        }
    }
    code + "];\n"
}
