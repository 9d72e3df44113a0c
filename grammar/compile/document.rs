//! The primitives of documents, from the tables in `grammar/document`.

use std::fmt::Write;

use super::table;

/// The rows of one kind, each as its name and its handler. A primitive is known by its index among them.
fn rows(kind: &str) -> Vec<(String, String)> {
    let files = table::files("document/", ".tsv");
    let rows = files.iter().flat_map(|file| table::rows(file));
    rows.filter(|[_, own, _]| own == kind).map(|[name, _, handler]| (name, handler)).collect()
}

/// Each name, with a Rust expression for its meaning.
pub fn meanings() -> Vec<(String, String)> {
    let kinds = [
        ("command", "Meaning::Document(#)"),
        ("expand", "Meaning::Expandable(E::Document(#))"),
        ("test", "Meaning::If(C::Document(#))"),
        ("value", "Meaning::Assignment(A::Document(#))"),
    ];
    let numbered = |(kind, meaning): (&str, &'static str)| {
        rows(kind)
            .into_iter()
            .enumerate()
            .map(move |(index, (name, _))| (name, meaning.replace('#', &index.to_string())))
    };
    kinds.into_iter().flat_map(numbered).collect()
}

pub fn generate() -> String {
    let mut code = String::new();
    for (kind, table, result) in [
        ("command", "HANDLERS", "()"),
        ("expand", "EXPANDERS", "()"),
        ("test", "TESTS", "bool"),
        ("value", "VALUES", "(Bank, Quantity)"),
    ] {
        writeln!(code, "pub static {table}: &[Handler<{result}>] = &[").unwrap();
        for (_, handler) in rows(kind) {
            let (method, data) = table::call(&handler);
            writeln!(code, "|reader, token| reader.{method}(token, {data}),").unwrap();
        }
        code += "];\n";
    }
    let (setters, commands) = (rows("set"), rows("command"));
    code += "pub static SETTERS: &[Setter] = &[\n";
    for (name, _) in rows("value") {
        match setters.iter().find(|setter| setter.0 == name).map(|setter| table::call(&setter.1)) {
            Some((method, data)) => writeln!(code, "|reader, token, scope| reader.{method}(token, scope, {data}),"),
            None => writeln!(code, "|reader, token, _| reader.engine.misplaced(token),"),
        }
        .unwrap();
    }
    let [omit, span] =
        ["\\omit", "\\span"].map(|wanted| commands.iter().position(|(name, _)| name == wanted).expect("it has a row"));
    let calls = || commands.iter().map(|(_, handler)| table::call(handler)).enumerate();
    let arms = |method: &str| -> String {
        calls()
            .filter(|(_, call)| call.0 == method)
            .map(|(index, call)| format!("{index} => Some(({})),", call.1))
            .collect()
    };
    let (boxes, fills) = (arms("any_box"), arms("fill"));
    format!(
        "{code}];\npub const OMIT: u16 = {omit};\npub const SPAN: u16 = {span};\n\
         #[allow(unused_parens, clippy::double_parens)]\n\
         pub fn box_source(primitive: u16) -> Option<Source> {{ match primitive {{ {boxes} _ => None }} }}\n\
         pub fn fill(primitive: u16) -> Option<(Direction, Fill)> {{ match primitive {{ {fills} _ => None }} }}\n"
    )
}
