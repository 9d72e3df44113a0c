//! One generator for each kind of file in `grammar/`. A fault in a table stops the build and names the row.

mod content;
mod entities;
mod names;
mod operators;
mod table;

pub fn all() {
    table::emit("attributes.rs", &names::generate_rules());
    table::emit("content.rs", &content::generate());
    table::emit("entities.rs", &entities::generate());
    table::emit("names.rs", &names::generate());
    table::emit("operators.rs", &operators::generate());
}
