//! The user's cache folder. Whatever goes wrong here costs time alone, so no failure is reported.
//!
//! An entry is a file that is named by the hash of its key. It is written aside and then renamed, so any number of
//! processes may share the folder.

use std::{
    cmp::Reverse,
    env,
    fs::{self, File},
    hash::{DefaultHasher, Hash, Hasher},
    io::{Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
    time::{Duration, SystemTime},
};

/// To be raised with any change to the bytes of an entry.
const FORMAT: u32 = 3;

/// Only files with these endings are ever removed, since the folder may hold others.
const ENTRY: &str = "mathpress-cache";
const DRAFT: &str = "mathpress-draft";

const DAY: Duration = Duration::from_hours(24);
const MAX_IDLE_TIME: Duration = Duration::from_hours(30 * 24);
const MAX_TOTAL_SIZE: u64 = 512 << 20;

pub struct Cache(Option<PathBuf>);

/// The same in every run of one build.
pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn identity(key: impl Hash) -> u64 {
    hash((FORMAT, env!("CARGO_PKG_VERSION"), key))
}

/// What follows the bytes of an entry. It ties them to their key.
fn seal(identity: u64, bytes: &[u8]) -> [u8; 8] {
    hash((identity, bytes.len(), crc32fast::hash(bytes))).to_le_bytes()
}

fn age(file: &fs::Metadata) -> Duration {
    file.modified().ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}

impl Cache {
    pub fn at(folder: Option<PathBuf>) -> Self {
        Self(folder)
    }

    pub fn of_user() -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        if let Some(folder) = variable("MATHPRESS_CACHE") {
            return Self((folder != Path::new("none")).then_some(folder));
        }
        let usual = || match env::consts::OS {
            "windows" => variable("LOCALAPPDATA"),
            "macos" => Some(env::home_dir()?.join("Library/Caches")),
            _ => Some(env::home_dir()?.join(".cache")),
        };
        let base = variable("XDG_CACHE_HOME").filter(|base| base.is_absolute()).or_else(usual);
        Self(base.filter(|base| base.is_absolute()).map(|base| base.join("mathpress")))
    }

    fn path(&self, key: impl Hash) -> Option<PathBuf> {
        Some(self.0.as_ref()?.join(format!("{:016x}.{ENTRY}", identity(key))))
    }

    pub fn read(&self, key: impl Hash) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        self.open(&key)?.read_to_end(&mut bytes).ok()?;
        let (contents, found) = bytes.split_last_chunk()?;
        let length = (*found == seal(identity(key), contents)).then_some(contents.len())?;
        bytes.truncate(length);
        Some(bytes)
    }

    pub fn write(&self, key: impl Hash, bytes: &[u8]) {
        self.write_parts(&key, &[bytes, &seal(identity(&key), bytes)]);
    }

    /// An entry that has its own checksums, to be read in parts.
    pub fn open(&self, key: impl Hash) -> Option<File> {
        let path = self.path(key)?;
        let found = path.metadata().ok().filter(|found| found.is_file() && found.len() <= MAX_TOTAL_SIZE)?;
        if age(&found) > DAY {
            // Its time tells when it was last used.
            let _ = File::options().write(true).open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        }
        File::open(path).ok()
    }

    /// Writes an entry that has its own checksums.
    pub fn write_parts(&self, key: impl Hash, parts: &[&[u8]]) {
        static SERIAL: AtomicUsize = AtomicUsize::new(0);
        let (Some(folder), Some(path)) = (&self.0, self.path(key)) else { return };
        let writer = hash((std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed), SystemTime::now()));
        let draft = folder.join(format!("{writer:016x}.{DRAFT}"));
        let Ok(mut file) = fs::create_dir_all(folder).and_then(|()| File::create_new(&draft)) else { return };
        let written = parts.iter().try_for_each(|part| file.write_all(part));
        drop(file);
        if written.and_then(|()| fs::rename(&draft, path)).is_err() {
            let _ = fs::remove_file(draft);
        }
        prune(folder);
    }
}

/// Removes the drafts of processes that were killed, idle entries, and the least used ones beyond the total size.
fn prune(folder: &Path) {
    let files = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = files.filter_map(|file| Some((file.path(), file.metadata().ok()?))).collect();
    files.sort_by_key(|(_, found)| Reverse(found.modified().ok()));
    let mut total = 0;
    for (path, found) in files {
        let is_stale = match path.extension().and_then(|ending| ending.to_str()) {
            Some(DRAFT) => age(&found) > DAY,
            Some(ENTRY) => {
                total += found.len();
                age(&found) > MAX_IDLE_TIME || total > MAX_TOTAL_SIZE
            }
            _ => false,
        };
        if is_stale {
            let _ = fs::remove_file(path);
        }
    }
}
