//! `operators.tsv` becomes the operator dictionary: a two-level table for single characters, a list for the rest.

use std::collections::BTreeMap;

use super::table;

const FORMS: [&str; 3] = ["prefix", "infix", "postfix"];
const PAGE: usize = 256;

pub fn generate() -> String {
    let mut dictionary: BTreeMap<String, [Option<String>; 3]> = BTreeMap::new();
    for [priority, form, lspace, rspace, properties, operators] in table::rows("operators.tsv") {
        let form = FORMS.iter().position(|known| *known == form).unwrap_or_else(|| panic!("unknown form {form}"));
        let flags = ["stretchy", "symmetric", "largeop", "movablelimits", "breakafter"]
            .map(|flag| format!("{flag}: {}", properties.split(',').any(|given| given == flag)))
            .join(", ");
        let entry = format!("Entry {{ priority: {priority}, lspace: {lspace}, rspace: {rspace}, {flags} }}");
        for operator in operators.split(' ') {
            dictionary.entry(operator.to_owned()).or_default()[form] = Some(entry.clone());
        }
    }

    let mut kinds = vec![operator(&Default::default())];
    let mut pages = vec![[0; PAGE]];
    let mut page_of = Vec::new();
    let mut long = Vec::new();
    for (text, forms) in dictionary {
        let kind = operator(&forms);
        let index = kinds.iter().position(|known| *known == kind).unwrap_or_else(|| {
            kinds.push(kind);
            kinds.len() - 1
        });
        let [character] = text.chars().collect::<Vec<_>>()[..] else {
            long.push((text, index));
            continue;
        };
        let page = character as usize / PAGE;
        page_of.resize(page_of.len().max(page + 1), 0);
        if page_of[page] == 0 {
            page_of[page] = pages.len();
            pages.push([0; PAGE]);
        }
        pages[page_of[page]][character as usize % PAGE] = index;
    }
    format!(
        "static KINDS: &[Operator] = &[{}];\nstatic PAGE_OF: &[u8] = &{page_of:?};\n\
         static PAGES: &[[u8; {PAGE}]] = &{pages:?};\nstatic LONG: &[(&str, u8)] = &{long:?};\n",
        kinds.join(",\n")
    )
}

fn operator(forms: &[Option<String>; 3]) -> String {
    let [prefix, infix, postfix] = forms.each_ref().map(Option::as_deref);
    let otherwise = infix.or(postfix).or(prefix).unwrap_or("Entry::UNLISTED");
    let entries = [prefix, infix, postfix].map(|entry| entry.unwrap_or(otherwise)).join(", ");
    format!("Operator {{ entries: [{entries}], is_listed: {:?} }}", forms.each_ref().map(Option::is_some))
}
