//! Cases of MathML in files under `tests/cases/mathml`.
//!
//! A case is `== name`, then `in:` with its input, `out:` with the contents of the `math` element that it must give,
//! and a line `says: code @source` for each diagnostic, where the source is the start of what it points at.

use std::{fs, path::Path};

use mathpress::{Compiler, Formula, Input, mathml::Tree};

/// The contents of the `math` element. The invisible operators are written as entities, so that they can be seen.
pub fn contents(tree: &Tree) -> String {
    let xml = tree.to_string();
    let inside = xml.split_once('>').map_or("", |(_, rest)| rest.strip_suffix("</math>").unwrap_or(rest));
    let names = [('\u{2061}', "&af;"), ('\u{2062}', "&it;"), ('\u{2063}', "&ic;"), ('\u{A0}', "&nbsp;")];
    names.iter().fold(inside.to_owned(), |text, (character, name)| text.replace(*character, name))
}

pub fn compile(source: &str) -> Formula {
    Compiler::default().compile(Input::mathml(source))
}

/// Runs a file of cases. With `UPDATE_CASES=1` it rewrites the expectations instead, to be read in the diff.
pub fn run_cases(file: &str, mut convert: impl FnMut(&str) -> Formula, show: impl Fn(&Tree) -> String) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/mathml").join(file);
    let expected = fs::read_to_string(&path).unwrap();
    let mut found = String::new();
    for line in expected.lines().filter(|line| !line.starts_with("out:") && !line.starts_with("says:")) {
        found += &format!("{line}\n");
        let Some(source) = line.strip_prefix("in:").map(|source| source.trim().replace('⏎', "\n")) else { continue };
        let formula = convert(&source);
        found += format!("out:  {}", show(&formula.tree).replace('\n', "⏎")).trim_end();
        found.push('\n');
        for diagnostic in &formula.diagnostics {
            let place: String = source[diagnostic.span.clone()].chars().take(16).collect();
            let hint = diagnostic.hint.as_ref().map(|hint| format!(" ({hint})")).unwrap_or_default();
            let severity = if diagnostic.is_error() { "error" } else { "warning" };
            found += &format!("says: {severity} {} @{place}: {}{hint}\n", diagnostic.code, diagnostic.message);
        }
    }
    if std::env::var_os("UPDATE_CASES").is_some() {
        return fs::write(path, found).unwrap();
    }
    for (found, expected) in found.split("\n==").zip(expected.split("\n==")) {
        assert!(found == expected, "in {file}, expected\n=={expected}\nand found\n=={found}");
    }
}
