//! `content.tsv` becomes the list of the symbols of content markup.

use super::{names::camel_case, table};

pub fn generate() -> String {
    let symbol = |[element, openmath, arguments, class]: [String; 4]| {
        let (least, most) = match arguments.as_str() {
            "*" => ("0", "usize::MAX"),
            counts => counts.split_once('-').unwrap_or((counts, counts)),
        };
        let (tag, class) = (camel_case(&element), camel_case(&class));
        format!(
            "Symbol {{ tag: Tag::{tag}, openmath: {openmath:?}, arguments: {least}..={most}, class: Class::{class} }},\n"
        )
    };
    format!(
        "static SYMBOLS: &[Symbol] = &[{}];\n",
        table::rows("content.tsv").into_iter().map(symbol).collect::<String>()
    )
}
