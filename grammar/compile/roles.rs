//! `roles.tsv` becomes the enum `Special` with a `match` each way.

use super::table;

pub fn generate() -> String {
    let (mut variants, mut by_character, mut by_role) = (String::new(), String::new(), String::new());
    for [role, characters] in table::rows("roles.tsv") {
        let characters: Vec<_> = characters.chars().filter(|&c| c != ' ').map(|c| format!("{c:?}")).collect();
        let pattern = characters.join(" | ");
        variants += &format!("{role},");
        by_character += &format!("{pattern} => Self::{role},\n");
        by_role += &format!("Self::{role} => matches!(character, {pattern}),\n");
    }
    format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub enum Special {{ {variants} }}\n\
         impl Special {{\n\
         /// The first role of a character.\n#[allow(unreachable_patterns)]\n\
         pub fn of(character: char) -> Option<Self> {{ Some(match character {{ {by_character} _ => return None }}) }}\n\
         #[inline(always)]\npub fn has(self, character: char) -> bool {{ match self {{ {by_role} }} }}\n}}\n"
    )
}
