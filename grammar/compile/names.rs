//! `elements.tsv` and `attributes.tsv` become the enums `Tag` and `Attr`.

use std::collections::BTreeMap;

use super::table;

pub fn generate() -> String {
    let elements = table::rows::<2>("elements.tsv");
    let families: Vec<String> = elements.iter().map(|[_, family]| format!("Family::{}", camel_case(family))).collect();
    let tags = enumeration(
        "Tag",
        "The name of an element.",
        elements.into_iter().map(|[name, _]| name).collect(),
        "/// Characters that stand beside elements, as in `<cn>1<sep/>2</cn>`.\nText,\n\
         /// An element that MathML does not define. Its name is its [`Tree::text`](super::Tree::text).\nForeign,",
    );
    let attributes = enumeration(
        "Attr",
        "The name of an attribute that MathML defines.",
        attribute_rules().into_keys().collect(),
        "",
    );
    format!("{tags}{attributes}static FAMILIES: &[Family] = &[{}];\n", families.join(", "))
}

/// The rules for each attribute's values, in the order of `Attr`.
pub fn generate_rules() -> String {
    format!("static RULES: &[&str] = &{:?};\n", attribute_rules().into_values().collect::<Vec<_>>())
}

fn attribute_rules() -> BTreeMap<String, String> {
    let mut rules = BTreeMap::<String, String>::new();
    for [name, values, elements] in table::rows("attributes.tsv") {
        *rules.entry(name).or_default() += &format!("{values}\t{elements}\n");
    }
    rules
}

fn enumeration(name: &str, summary: &str, names: Vec<String>, nameless: &str) -> String {
    let variants: String = names.iter().map(|name| format!("/// `{name}`\n{},\n", camel_case(name))).collect();
    let arms: String = names.iter().map(|name| format!("{name:?} => Self::{},\n", camel_case(name))).collect();
    format!(
        "/// {summary}\n#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]\n#[non_exhaustive]\n\
         pub enum {name} {{ {variants}{nameless} }}\n\
         impl {name} {{\n\
         pub(crate) const NAMES: &[&str] = &{names:?};\n\
         /// The name as MathML spells it.\n\
         pub fn name(self) -> &'static str {{ Self::NAMES.get(self as usize).copied().unwrap_or_default() }}\n\
         /// The value that MathML spells as `name`.\n\
         pub fn from_name(name: &str) -> Option<Self> {{ Some(match name {{ {arms} _ => return None }}) }}\n}}\n"
    )
}

pub fn camel_case(name: &str) -> String {
    name.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
