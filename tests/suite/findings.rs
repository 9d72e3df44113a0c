//! Inputs that once broke one of the [`invariants`], from the files in `tests/cases/findings`.
//!
//! Each line is a JSON string, and is tried with every kind of option.

use std::{fs, panic, path::Path};

use crate::invariants;

fn run_cases(target: &str, check: fn(&str, u8), choices: impl Iterator<Item = u8> + Clone) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/findings/{target}.txt"));
    let text = fs::read_to_string(path).unwrap();
    let fails = |line: &&str| {
        let source: String = serde_json::from_str(line).unwrap();
        choices.clone().any(|choice| panic::catch_unwind(|| check(&source, choice)).is_err())
    };
    let failed: Vec<_> = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).filter(fails).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n"));
}

#[test]
fn formula() {
    run_cases("formula", invariants::formula, 0..64);
}

#[test]
fn mathml() {
    run_cases("mathml", invariants::mathml, 0..64);
}

#[test]
fn layout() {
    run_cases("layout", invariants::layout, (0..8).chain(16..24).chain([32, 64, 96]));
}

#[test]
fn document() {
    run_cases("document", invariants::document, 0..8);
}
