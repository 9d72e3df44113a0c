//! Rows of symbol tables become `Symbol` values, with an index for characters that are typed directly.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Symbols {
    rows: Vec<String>,
    text: String,
    typed: BTreeMap<char, usize>,
}

impl Symbols {
    /// Adds a row and gives its meaning. A `name` without a backslash is the character that a user types for it.
    /// A character that no row names in that way means the first symbol that prints it.
    pub fn add(&mut self, name: &str, [text, class, flags]: &[String; 3]) -> String {
        let id = self.rows.len();
        let first = text.chars().next().unwrap_or_else(|| panic!("the symbol {name} has no text"));
        match name.chars().next().filter(|&typed| typed != '\\') {
            Some(typed) => _ = self.typed.insert(typed, id),
            None if text.chars().count() == 1 && !first.is_ascii_alphanumeric() => {
                _ = self.typed.entry(first).or_insert(id)
            }
            None => {}
        }
        let has = |flag| flags.split(',').any(|given| given == flag);
        assert!(flags.split(',').all(|flag| ["", "delimiter", "text"].contains(&flag)), "{name}: unknown flag");
        self.rows.push(format!(
            "Symbol {{ start: {}, length: {}, first: {first:?}, sort: Sort::{}{}, is_delimiter: {}, is_text: {} }}",
            self.text.len(),
            text.len(),
            class[..1].to_uppercase(),
            &class[1..],
            has("delimiter"),
            has("text"),
        ));
        self.text += text;
        format!("Meaning::Symbol(SymbolId({id}))")
    }

    pub fn generate(&self) -> String {
        let ascii: Vec<_> = ('\0'..='\x7F').map(|character| self.typed.get(&character)).collect();
        let others: Vec<_> = self.typed.range('\u{80}'..).collect();
        format!(
            "static TEXT: &str = {:?};\nstatic SYMBOLS: &[Symbol] = &[{}];\n\
             static ASCII: [Option<u16>; 128] = {ascii:?};\nstatic TYPED: &[(char, u16)] = &{others:?};\n",
            self.text,
            self.rows.join(",\n"),
        )
    }
}
