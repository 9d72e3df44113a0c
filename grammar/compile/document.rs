//! The handlers of the commands of documents.

use std::fmt::Write;

use super::table;

pub fn generate() -> String {
    let (mut handlers, mut boxes, mut omit) = (String::new(), String::new(), 0);
    for (index, [name, handler]) in table::rows("document.tsv").into_iter().enumerate() {
        let (method, data) = table::call(&handler);
        writeln!(handlers, "|reader, token| reader.{method}(token, {data}),").unwrap();
        if method == "any_box" {
            writeln!(boxes, "{index} => Some({data}),").unwrap();
        }
        omit = if name == "\\omit" { index } else { omit };
    }
    format!(
        "pub static HANDLERS: &[Handler] = &[{handlers}];\npub const OMIT: u8 = {omit};\n\
         pub fn box_source(primitive: u8) -> Option<Source> {{ match primitive {{ {boxes} _ => None }} }}\n"
    )
}
