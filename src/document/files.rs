//! The files that a document may read: those that it has written to memory, those under its folders, and those of
//! the TeX tree, in that order.

use std::{
    ffi::{OsStr, OsString},
    fs, io,
    path::{Component, Path, PathBuf},
    sync::{Arc, Mutex},
};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::tex_tree::TexTree;
use crate::source::{Diagnostic, LimitFactor, SourceFile, decode};

/// The largest file that is read, in bytes.
const MAX_SIZE: usize = 256 << 20;

#[derive(Debug)]
pub enum Refusal {
    Missing,
    Outside,
}

type Listing = FxHashMap<String, OsString>;

#[derive(Clone, Default)]
pub struct Files {
    /// Each as it was given, and without links.
    folders: Vec<(PathBuf, PathBuf)>,
    tree: Option<TexTree>,
    /// The names in each folder that was listed, by their [`folded`] forms. Packages ask for many files that are not
    /// there.
    listings: Arc<Mutex<FxHashMap<PathBuf, Listing>>>,
    written: FxHashMap<String, String>,
    decoded: FxHashMap<PathBuf, Arc<SourceFile>>,
    read: Vec<PathBuf>,
    limit_factor: LimitFactor,
}

/// A name may be in another letter case on the disk, or have its accents apart as on macOS.
fn folded(name: &OsStr) -> String {
    let name = name.to_string_lossy().to_lowercase();
    if name.is_ascii() { name } else { name.nfc().collect() }
}

/// The one spelling of a name in memory, without `./` and doubled slashes.
fn in_memory(name: &str) -> String {
    let parts = name.split('/').enumerate().filter(|&(index, part)| part != "." && (index == 0 || !part.is_empty()));
    parts.map(|(_, part)| part).collect::<Vec<_>>().join("/")
}

/// The name under which a file is written. TeX gives one without an ending `.tex`.
pub fn memory_name(name: &str) -> String {
    let name = in_memory(name);
    if name.rsplit('/').next().is_some_and(|last| last.contains('.')) { name } else { name + ".tex" }
}

impl Files {
    pub fn new(folders: &[PathBuf], tree: Option<&TexTree>, limit_factor: LimitFactor) -> Self {
        let real = |folder: &PathBuf| Some((folder.clone(), Path::new(".").join(folder).canonicalize().ok()?));
        let mut folders: Vec<_> = folders.iter().filter_map(real).collect();
        folders.dedup_by(|one, other| one.1 == other.1);
        Self { folders, tree: tree.cloned(), limit_factor, ..Self::default() }
    }

    /// The first file with this name and one of these endings.
    pub fn find(&self, name: &str, endings: &[&str]) -> Result<PathBuf, Refusal> {
        self.find_own(name, endings).or_else(|refusal| {
            let tree = self.tree.as_ref().filter(|_| !name.is_empty());
            endings.iter().find_map(|ending| tree?.locate(&format!("{name}{ending}"))).ok_or(refusal)
        })
    }

    /// Like [`Self::find`], but without the tree.
    pub fn find_own(&self, name: &str, endings: &[&str]) -> Result<PathBuf, Refusal> {
        let names: Vec<_> =
            endings.iter().map(|ending| format!("{name}{ending}")).filter(|_| !name.is_empty()).collect();
        if let Some(name) = names.iter().map(|name| in_memory(name)).find(|name| self.written.contains_key(name)) {
            return Ok(name.into());
        }
        let places = || {
            let all =
                self.folders.iter().flat_map(|(folder, _)| names.iter().map(move |name| (folder, Path::new(name))));
            all.filter(|(folder, name)| self.may_hold(folder, name))
        };
        let exact = places().map(|(folder, name)| folder.join(name));
        let inexact = places().filter_map(|(folder, name)| self.ignoring_case(folder, name));
        let mut refusal = Refusal::Missing;
        for path in exact.chain(inexact).filter(|path| path.is_file()) {
            if path.canonicalize().is_ok_and(|real| self.folders.iter().any(|(_, folder)| real.starts_with(folder))) {
                return Ok(path);
            }
            refusal = Refusal::Outside;
        }
        Err(refusal)
    }

    /// Whether a file that [`Self::find`] gave is one of the tree.
    pub fn is_in_tree(&self, path: &Path) -> bool {
        self.tree.as_ref().is_some_and(|tree| tree.holds(path))
    }

    pub fn is_in_memory(&self, path: &Path) -> bool {
        path.to_str().is_some_and(|name| self.written.contains_key(name))
    }

    pub fn has_tree(&self) -> bool {
        self.tree.is_some()
    }

    /// False if the folder has been listed, and has nothing like the first part of the name.
    fn may_hold(&self, folder: &Path, name: &Path) -> bool {
        let Ok(listings) = self.listings.lock() else { return true };
        match (listings.get(folder), name.components().next()) {
            (Some(listing), Some(Component::Normal(first))) => listing.contains_key(&folded(first)),
            _ => true,
        }
    }

    fn ignoring_case(&self, folder: &Path, name: &Path) -> Option<PathBuf> {
        name.components().try_fold(folder.to_owned(), |path, part| {
            let exact = path.join(part);
            if !matches!(part, Component::Normal(_)) || exact.exists() {
                return Some(exact);
            }
            let mut listings = self.listings.lock().ok()?;
            if !listings.contains_key(&path) {
                let entries = fs::read_dir(Path::new(".").join(&path)).ok()?.flatten();
                let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
                // Of names that fold alike, the first in order is inserted last.
                names.sort();
                listings.insert(path.clone(), names.into_iter().rev().map(|name| (folded(&name), name)).collect());
            }
            Some(path.join(listings[&path].get(&folded(part.as_os_str()))?))
        })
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
        let name = memory_name(name);
        self.decoded.remove(Path::new(&name));
        self.written.entry(name).or_default()
    }

    pub fn into_read(self) -> Vec<PathBuf> {
        self.read
    }
}
