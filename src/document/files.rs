//! The files that a document may read: those under its folders, and those that it has written to memory.

use std::{
    ffi::OsStr,
    fs, io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::source::{Diagnostic, LimitFactor, SourceFile, decode};

/// The largest file that is read, in bytes.
const MAX_SIZE: usize = 256 << 20;

#[derive(Debug)]
pub enum Refusal {
    Missing,
    Outside,
}

#[derive(Default)]
pub struct Files {
    /// Each as it was given, and without links.
    folders: Vec<(PathBuf, PathBuf)>,
    written: FxHashMap<String, String>,
    decoded: FxHashMap<PathBuf, Arc<SourceFile>>,
    read: Vec<PathBuf>,
    limit_factor: LimitFactor,
}

/// Follows a path whose parts may be in another letter case on the disk, or have their accents apart as on macOS.
fn ignoring_case(folder: &Path, name: &Path) -> Option<PathBuf> {
    name.components().try_fold(folder.to_owned(), |path, part| {
        let exact = path.join(part);
        if exact.exists() || !matches!(part, Component::Normal(_)) {
            return Some(exact);
        }
        let folded = |name: &OsStr| name.to_string_lossy().to_lowercase().nfc().collect::<String>();
        let wanted = folded(part.as_os_str());
        let entries = fs::read_dir(if path.as_os_str().is_empty() { Path::new(".") } else { &path }).ok()?.flatten();
        let found = entries.map(|entry| entry.file_name()).filter(|name| folded(name) == wanted).min()?;
        Some(path.join(found))
    })
}

impl Files {
    pub fn new(folders: &[PathBuf], limit_factor: LimitFactor) -> Self {
        let real = |folder: &PathBuf| Some((folder.clone(), Path::new(".").join(folder).canonicalize().ok()?));
        let mut folders: Vec<_> = folders.iter().filter_map(real).collect();
        folders.dedup_by(|one, other| one.1 == other.1);
        Self { folders, limit_factor, ..Self::default() }
    }

    /// The first file with this name and one of these endings.
    pub fn find(&self, name: &str, endings: &[&str]) -> Result<PathBuf, Refusal> {
        let names = || endings.iter().map(|ending| format!("{name}{ending}")).filter(|_| !name.is_empty());
        if let Some(name) = names().find(|name| self.written.contains_key(name)) {
            return Ok(name.into());
        }
        let places =
            || self.folders.iter().flat_map(|(folder, _)| names().map(move |name| (folder, PathBuf::from(name))));
        let exact = places().map(|(folder, name)| folder.join(name));
        let mut refusal = Refusal::Missing;
        for path in exact
            .chain(places().filter_map(|(folder, name)| ignoring_case(folder, &name)))
            .filter(|path| path.is_file())
        {
            if path.canonicalize().is_ok_and(|real| self.folders.iter().any(|(_, folder)| real.starts_with(folder))) {
                return Ok(path);
            }
            refusal = Refusal::Outside;
        }
        Err(refusal)
    }

    /// The bytes of a file that [`Self::find`] gave.
    pub fn bytes(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(text) = path.to_str().and_then(|name| self.written.get(name)) {
            return Ok(text.clone().into_bytes());
        }
        let most = self.limit_factor.times(MAX_SIZE);
        if fs::metadata(path)?.len() > most as u64 {
            return Err(io::Error::other(format!("it is larger than {} MiB; {}", most >> 20, LimitFactor::HINT)));
        }
        let bytes = fs::read(path)?;
        if !self.read.iter().any(|known| known == path) {
            self.read.push(path.to_owned());
        }
        Ok(bytes)
    }

    /// A decoded file and, the first time, what there is to say about its encoding.
    pub fn text(&mut self, name: &str, endings: &[&str]) -> Result<(Arc<SourceFile>, Option<Diagnostic>), Refusal> {
        let path = self.find(name, endings)?;
        if let Some(known) = self.decoded.get(&path) {
            return Ok((known.clone(), None));
        }
        let decoded = decode(self.bytes(&path).map_err(|_| Refusal::Missing)?);
        let file = Arc::new(SourceFile::new(path.display().to_string(), decoded.text));
        if !self.written.contains_key(&file.name) {
            self.decoded.insert(path, file.clone());
        }
        Ok((file.clone(), decoded.diagnostic.map(|diagnostic| Diagnostic { file: Some(file), ..diagnostic })))
    }

    /// The text of a file in memory, which hides any on the disk.
    pub fn create(&mut self, name: &str) -> &mut String {
        let name = if name.contains('.') { name.to_owned() } else { format!("{name}.tex") };
        self.decoded.remove(Path::new(&name));
        self.written.entry(name).or_default()
    }

    pub fn into_read(self) -> Vec<PathBuf> {
        self.read
    }
}
