//! The rule that tells Make and Ninja which files an output was made from.

use std::path::{Path, PathBuf};

use super::{Outcome, files::Output};

pub fn write(depfile: &Path, target: &Path, sources: &[PathBuf]) -> Outcome {
    let sources: Vec<_> = sources.iter().map(|source| escape(source)).collect();
    let mut text = escape(target) + ":";
    sources.iter().for_each(|source| text += &format!(" {source}"));
    // With a rule of its own, a source that is later deleted does not stop Make.
    sources.iter().for_each(|source| text += &format!("\n{source}:"));
    Output::write_file(depfile, (text + "\n").as_bytes())
}

fn escape(path: &Path) -> String {
    let mut escaped = String::new();
    for character in path.to_string_lossy().chars() {
        match character {
            ' ' | '\t' | '#' => escaped.push('\\'),
            ':' if !cfg!(windows) => escaped.push('\\'),
            '$' => escaped.push('$'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}
