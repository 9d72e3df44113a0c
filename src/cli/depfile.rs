//! The rule that tells Make and Ninja which files an output was made from.

use std::path::{Path, PathBuf};

use super::{Failure, Outcome, files::Output};

pub fn write(depfile: &Path, target: &Path, sources: &[PathBuf]) -> Outcome {
    let sources = sources.iter().map(|source| escape(source)).collect::<Outcome<Vec<_>>>()?;
    let mut lines = vec![[escape(target)?, b":".to_vec()].concat()];
    sources.iter().for_each(|source| lines[0].extend([b" ", &source[..]].concat()));
    // With a rule of its own, a source that is later deleted does not stop Make. These signs would make that rule a
    // pattern or an assignment, and Ninja knows no escape for them.
    let plain = sources.iter().filter(|source| !source.iter().any(|byte| b"%=;|".contains(byte)));
    lines.extend(plain.map(|source| [&source[..], b":"].concat()));
    Output::write_file(depfile, &[lines.join(&b'\n'), b"\n".to_vec()].concat())
}

/// Both tools read bytes, so a name that is not UTF-8 stays as it is.
fn escape(path: &Path) -> Outcome<Vec<u8>> {
    let mut escaped = Vec::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b'\n' | b'\r' => return Err(Failure::Stopped(format!("a depfile cannot name {path:?}"))),
            b' ' | b'\t' | b'#' | b';' | b'|' => {
                let backslashes = escaped.iter().rev().take_while(|&&earlier| earlier == b'\\').count();
                // Make looks for a semicolon twice, and each time takes half of the backslashes.
                let added = if byte == b';' { 3 * backslashes + 3 } else { backslashes + 1 };
                escaped.resize(escaped.len() + added, b'\\');
            }
            b':' if !cfg!(windows) => escaped.push(b'\\'),
            b'$' => escaped.push(b'$'),
            _ => {}
        }
        escaped.push(byte);
    }
    Ok(escaped)
}
