//! What the names of files say, and the listing of folders.

use std::{
    fs, io,
    path::{Component, Path, PathBuf},
};

const ARCHIVES: [&str; 5] = [".tar.gz", ".tgz", ".tar", ".gz", ".zip"];
const TEX: [&str; 4] = ["tex", "ltx", "latex", "amstex"];
const FIGURES: [&str; 3] = ["eps", "ps", "epsi"];

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A relative path with `/` between its parts, on any system.
pub fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

pub fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|ending| endings.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}

pub fn has_tex_ending(path: &Path) -> bool {
    has_ending(path, &TEX)
}

pub fn is_pdf(path: &Path) -> bool {
    has_ending(path, &["pdf"])
}

pub fn is_hidden(path: &Path) -> bool {
    name(path).starts_with('.') || name(path) == "__MACOSX"
}

/// The name of an archive without its extension.
pub fn archive_stem(name: &str) -> Option<&str> {
    let extension = ARCHIVES.iter().find(|extension| name.to_ascii_lowercase().ends_with(*extension))?;
    Some(&name[..name.len() - extension.len()])
}

/// Whether it is an archive, and not a compressed figure.
pub fn may_be_packed_paper(path: &Path) -> bool {
    archive_stem(&name(path)).is_some_and(|stem| !has_ending(Path::new(stem), &FIGURES))
}

/// A relative path with its `..` resolved, unless it leads out of where it starts.
pub fn confined(path: &Path) -> Option<PathBuf> {
    let mut inside = PathBuf::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => inside.push(name),
            Component::CurDir => {}
            Component::ParentDir if inside.pop() => {}
            _ => return None,
        }
    }
    inside.file_name().is_some().then_some(inside)
}

/// The entries of a folder in the order of their names.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// Everything below a folder that is neither a folder nor hidden. Links are listed, and not followed.
pub fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for path in entries(&folder)?.into_iter().filter(|path| !is_hidden(path)) {
            if path.symlink_metadata()?.is_dir() { &mut pending } else { &mut found }.push(path);
        }
    }
    Ok(found)
}
