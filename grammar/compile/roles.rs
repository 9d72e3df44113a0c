//! `roles.tsv` becomes the enum `Special` and a `match` on characters.

use super::table;

pub fn generate() -> String {
    let (mut variants, mut arms) = (String::new(), String::new());
    for [role, characters] in table::rows("roles.tsv") {
        let characters: Vec<_> = characters.chars().filter(|&c| c != ' ').map(|c| format!("{c:?}")).collect();
        variants += &format!("{role},");
        arms += &format!("{} => Self::{role},\n", characters.join(" | "));
    }
    format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub enum Special {{ {variants} }}\n\
         impl Special {{ pub fn of(character: char) -> Option<Self> {{ Some(match character {{ {arms} _ => return None }}) }} }}\n"
    )
}
