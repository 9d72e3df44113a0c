//! The rule that tells Make and Ninja which files an output was made from.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};

use super::{Failure, Outcome, files::Output};

/// The folder of links to the sources whose own names cannot be written.
const LINKS: &str = ".mathpress-links";

pub fn write(depfile: &Path, target: &Path, sources: &[PathBuf]) -> Outcome {
    let sources = sources.iter().map(|source| escape(&writable(source, depfile))).collect::<Outcome<Vec<_>>>()?;
    let mut lines = vec![[escape(target)?, b":".to_vec()].concat()];
    sources.iter().for_each(|source| lines[0].extend([b" ", &source[..]].concat()));
    // With a rule of its own, a source that is later deleted does not stop Make. These signs would make that rule a
    // pattern or an assignment, and Ninja knows no escape for them.
    let plain = sources.iter().filter(|source| !source.iter().any(|byte| b"%=;|".contains(byte)));
    lines.extend(plain.map(|source| [&source[..], b":"].concat()));
    Output::write_file(depfile, &[lines.join(&b'\n'), b"\n".to_vec()].concat())
}

/// Ninja ends a name at most signs, and has no escape for them, nor for a last `:` or `\`. Make takes `=` for an
/// assignment, `%` and `[` for patterns, and `a(b)` for a member of an archive.
fn is_read_by_both(path: &Path) -> bool {
    let is_read =
        |byte: &u8| !byte.is_ascii() || byte.is_ascii_alphanumeric() || br"+,/_:.~(){}@]!- #$\".contains(byte);
    let bytes = path.as_os_str().as_encoded_bytes();
    bytes.iter().all(is_read) && !matches!(bytes.last(), Some(b')' | b':' | b'\\'))
}

/// A source's own name, or else that of a link to it. Make and Ninja both take a link's time from where it leads.
fn writable(source: &Path, depfile: &Path) -> PathBuf {
    let folder = depfile.parent().filter(|folder| is_read_by_both(folder)).unwrap_or(Path::new(""));
    let link = (!is_read_by_both(source)).then(|| link_to(source, &folder.join(LINKS)).ok());
    // Where no link can be made, the escapes still serve Make for most signs.
    link.flatten().unwrap_or_else(|| source.to_owned())
}

fn link_to(source: &Path, folder: &Path) -> io::Result<PathBuf> {
    #[cfg(unix)]
    use std::os::unix::fs::symlink;
    #[cfg(windows)]
    use std::os::windows::fs::symlink_file as symlink;

    let source = std::path::absolute(source)?;
    let digest = Sha256::digest(source.as_os_str().as_encoded_bytes());
    let link = folder.join(digest[..8].iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    match fs::create_dir_all(folder).and_then(|()| symlink(&source, &link)) {
        Err(_) if fs::read_link(&link)? == source => Ok(link),
        made => made.map(|()| link),
    }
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
