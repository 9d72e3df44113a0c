//! One `texmf` folder, and the index of its files.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, OnceLock},
    time::{Duration, SystemTime},
};

use rustc_hash::FxHashSet;

use super::{
    cache::{self, Cache},
    index::Index,
    installation::Location,
    listing,
};

/// Up to these sizes a listing is made as fast as it is fetched from the cache.
const SMALL_LISTING: u64 = 4096;
const FEW_FOLDERS: usize = 32;

/// A second change within this time may leave the time of a folder as it was.
const CLOCK_STEP: Duration = Duration::from_secs(2);

pub struct Root {
    /// Without links.
    pub folder: PathBuf,
    trusts_listing: bool,
    index: OnceLock<Index>,
    /// Takes the place of an index that turned out to be damaged.
    mended: OnceLock<Index>,
    /// The folders below it that are known to be no links.
    plain_folders: Mutex<FxHashSet<String>>,
}

impl Root {
    pub fn new(location: &Location) -> Option<Self> {
        let folder = location.folder.is_dir().then(|| location.folder.canonicalize())?.ok()?;
        let (index, mended, plain_folders) = Default::default();
        Some(Self { folder, trusts_listing: location.trusts_listing, index, mended, plain_folders })
    }

    pub fn checksum(&self, cache: &Cache) -> u32 {
        self.index(cache).checksum()
    }

    pub fn paths_ending_in(&self, name: &str, cache: &Cache) -> Vec<String> {
        let mended = || self.mended.get_or_init(|| self.make_index(cache)).paths_ending_in(name);
        self.index(cache).paths_ending_in(name).or_else(mended).unwrap_or_default()
    }

    /// The file at a path of the index, unless it is gone or links lead it to a place that is not allowed.
    pub fn file(&self, below: &str, is_allowed: impl Fn(&Path) -> bool) -> Option<PathBuf> {
        let path = below.split('/').fold(self.folder.clone(), |path, part| path.join(part));
        let is_plain = path.symlink_metadata().ok()?.is_file() && self.has_plain_folders(below);
        (is_plain || path.canonicalize().is_ok_and(|target| is_allowed(&target) && target.is_file())).then_some(path)
    }

    fn has_plain_folders(&self, below: &str) -> bool {
        let Ok(mut known) = self.plain_folders.lock() else { return false };
        let is_folder = |folder| self.folder.join(folder).symlink_metadata().is_ok_and(|found| found.is_dir());
        let mut folders = below.match_indices('/').map(|(end, _)| &below[..end]);
        folders.all(|folder| known.contains(folder) || is_folder(folder) && known.insert(folder.to_owned()))
    }

    fn index(&self, cache: &Cache) -> &Index {
        self.index.get_or_init(|| self.stored_index(cache).unwrap_or_else(|| self.make_index(cache)))
    }

    /// The size of `ls-R`, and a stamp that changes with it.
    fn listing(&self) -> Option<(u64, u64)> {
        let file = self.trusts_listing.then(|| self.folder.join("ls-R").metadata())?.ok()?;
        (file.is_file() && file.len() > 0).then(|| (file.len(), cache::hash((file.len(), file.modified().ok()))))
    }

    fn times_of<'a>(&self, folders: impl Iterator<Item = &'a str>) -> Vec<Option<SystemTime>> {
        folders.map(|folder| self.folder.join(folder).metadata().and_then(|found| found.modified()).ok()).collect()
    }

    fn stored_index(&self, cache: &Cache) -> Option<Index> {
        let stamp = match self.listing() {
            Some((size, stamp)) => (size > SMALL_LISTING).then_some(stamp)?,
            None => cache::hash(
                self.times_of(str::from_utf8(&cache.read(("folders", &self.folder, listing::BRANCHES))?).ok()?.lines()),
            ),
        };
        Index::open(cache.open(("index", &self.folder, listing::BRANCHES))?, stamp)
    }

    fn make_index(&self, cache: &Cache) -> Index {
        let (index, is_worth_keeping) = match self.listing() {
            Some((size, stamp)) if let Ok(bytes) = fs::read(self.folder.join("ls-R")) => {
                let paths = listing::parse(&String::from_utf8_lossy(&bytes), &self.folder);
                (Index::new(&paths, stamp), size > SMALL_LISTING)
            }
            _ => self.walk(cache),
        };
        if let Some(parts) = index.parts().filter(|_| is_worth_keeping) {
            cache.write_parts(("index", &self.folder, listing::BRANCHES), &parts);
        }
        index
    }

    fn walk(&self, cache: &Cache) -> (Index, bool) {
        let settled = SystemTime::now() - CLOCK_STEP;
        let walk = listing::walk(&self.folder);
        if walk.folders.len() <= FEW_FOLDERS {
            return (Index::new(&walk.files, 0), false);
        }
        let times = self.times_of(walk.folders.iter().map(String::as_str));
        let is_settled = times.iter().flatten().all(|time| *time < settled);
        if is_settled {
            cache.write(("folders", &self.folder, listing::BRANCHES), walk.folders.join("\n").as_bytes());
        }
        (Index::new(&walk.files, cache::hash(times)), is_settled)
    }
}
