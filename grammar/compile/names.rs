//! `elements.tsv` and `attributes.tsv` become the enums `Tag` and `Attr`.

use super::table;

pub fn generate() -> String {
    let tags = enumeration(
        "Tag",
        "The name of an element.",
        "elements.tsv",
        "/// Characters that stand beside elements, as in `<cn>1<sep/>2</cn>`.\nText,\n\
         /// An element that MathML does not define. Its name is its [`Tree::text`](super::Tree::text).\nForeign,",
    );
    let attributes = enumeration("Attr", "The name of an attribute that MathML defines.", "attributes.tsv", "");
    tags + &attributes
}

fn enumeration(name: &str, summary: &str, file: &str, nameless: &str) -> String {
    let names: Vec<String> = table::rows::<1>(file).into_iter().map(|[name]| name).collect();
    let variants: String = names.iter().map(|name| format!("/// `{name}`\n{},\n", camel_case(name))).collect();
    let arms: String = names.iter().map(|name| format!("{name:?} => Self::{},\n", camel_case(name))).collect();
    format!(
        "/// {summary}\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n#[non_exhaustive]\n\
         pub enum {name} {{ {variants}{nameless} }}\n\
         impl {name} {{\n\
         /// The name as MathML spells it.\n\
         pub fn name(self) -> &'static str {{ static NAMES: &[&str] = &{names:?}; \
         NAMES.get(self as usize).copied().unwrap_or_default() }}\n\
         /// The value that MathML spells as `name`.\n\
         pub fn from_name(name: &str) -> Option<Self> {{ Some(match name {{ {arms} _ => return None }}) }}\n}}\n"
    )
}

fn camel_case(name: &str) -> String {
    name.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
