//! One generator for each kind of file in `grammar/`. A fault in a table stops the build and names the row.

mod builtins;
mod content;
mod definitions;
mod document;
mod entities;
mod fonts;
#[path = "../../src/tex/name_hash.rs"]
mod name_hash;
mod names;
mod operators;
mod roles;
mod signatures;
mod symbols;
mod table;
mod tokens;
mod web_fonts;
mod words;

pub fn all() {
    for (name, code) in ["builtins.rs", "symbols.rs", "handlers.rs"].into_iter().zip(builtins::generate()) {
        table::emit(name, &code);
    }
    table::emit("roles.rs", &roles::generate());
    table::emit("words.rs", &words::generate());
    table::emit("attributes.rs", &names::generate_rules());
    table::emit("content.rs", &content::generate());
    table::emit("document.rs", &document::generate());
    table::emit("entities.rs", &entities::generate());
    table::emit("fonts.rs", &fonts::generate());
    table::emit("letters.rs", &fonts::generate_letters());
    table::emit("names.rs", &names::generate());
    table::emit("operators.rs", &operators::generate());
    table::emit("web_fonts.rs", &web_fonts::generate());
}
