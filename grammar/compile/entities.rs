//! `entities.tsv` becomes one string and a sorted index into it, which cost no relocations at start-up.

use std::collections::BTreeMap;

use super::table;

pub fn generate() -> String {
    let mut entities = BTreeMap::new();
    for [characters, names] in table::rows("entities.tsv") {
        entities.extend(names.split(' ').map(|name| (name.to_owned(), characters.clone())));
    }
    let mut text = String::new();
    let mut index = Vec::new();
    for (name, characters) in entities {
        let start = text.len();
        text = text + &name + &characters;
        index.push([start, start + name.len(), text.len()]);
    }
    format!("static TEXT: &str = \"{}\";\nstatic INDEX: &[[u16; 3]] = &{index:?};\n", text.escape_default())
}
