//! The output folder, which is also the state of the run.
//!
//! A paper's outputs and its record are made in a draft folder, which then takes its place by one rename. So after a
//! kill at any moment each paper is either whole or absent, and there is no journal to repair.

use std::{
    fs::{self, File, TryLockError},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

use super::record::{Record, VERSION};
use crate::cli::{Failure, Outcome, files::Output};

/// The folder of the lock and the drafts.
pub const WORK: &str = ".mathpress";
const RECORD: &str = ".mathpress.json";

pub struct Store {
    pub root: PathBuf,
    drafts: PathBuf,
    serial: AtomicUsize,
    /// The system releases it when the process ends, however that happens.
    _lock: File,
}

/// A folder for one paper's work, which is removed with this value.
pub struct Draft(PathBuf);

impl Draft {
    pub fn sources(&self) -> PathBuf {
        self.0.join("sources")
    }

    /// A place for an archive that is on its way to being unpacked.
    pub fn packed(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn outputs(&self) -> PathBuf {
        self.0.join("outputs")
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // The next run clears what is left.
        let _ = fs::remove_dir_all(&self.0);
    }
}

fn writing<T>(path: &Path, result: io::Result<T>) -> Outcome<T> {
    result.map_err(|error| Failure::writing(path.display(), &error))
}

impl Store {
    pub fn open(root: &Path) -> Outcome<Self> {
        let work = root.join(WORK);
        let lock = writing(root, fs::create_dir_all(&work).and_then(|()| File::create(work.join("lock"))))?;
        // A file system without locks is no reason to stop.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Failure::Stopped(format!("another run is writing to {}", root.display())));
        }
        let drafts = work.join("drafts");
        drop(Draft(drafts.clone()));
        Ok(Self { root: root.to_owned(), drafts, serial: AtomicUsize::new(0), _lock: lock })
    }

    /// The record of a paper. One that is damaged is as good as none.
    pub fn record(&self, paper: &str) -> Outcome<Option<Record>> {
        let path = self.root.join(paper).join(RECORD);
        let bytes = match fs::read(&path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(None),
            bytes => bytes.map_err(|error| Failure::reading(path.display(), &error))?,
        };
        #[derive(serde::Deserialize)]
        struct Versioned {
            version: u32,
        }
        if serde_json::from_slice(&bytes).is_ok_and(|Versioned { version }| version > VERSION) {
            return Err(Failure::Stopped(format!("{} was written by a later mathpress", path.display())));
        }
        Ok(serde_json::from_slice(&bytes).ok().map(|record| Record { paper: paper.to_owned(), ..record }))
    }

    pub fn has_outputs(&self, record: &Record) -> bool {
        record.outputs.iter().all(|name| self.root.join(&record.paper).join(name).is_file())
    }

    pub fn draft(&self) -> Outcome<Draft> {
        // The converters of a killed run can outlive it, and must not find their folders in use again.
        let name = format!("{}-{}", std::process::id(), self.serial.fetch_add(1, Ordering::Relaxed));
        let draft = Draft(self.drafts.join(name));
        writing(&self.root, fs::create_dir_all(draft.sources()).and_then(|()| fs::create_dir(draft.outputs())))?;
        Ok(draft)
    }

    pub fn amend(&self, record: &Record) -> Outcome {
        write_record(&self.root.join(&record.paper), record)
    }

    pub fn publish(&self, draft: Draft, record: &Record) -> Outcome {
        write_record(&draft.outputs(), record)?;
        let place = self.root.join(&record.paper);
        if place.join(RECORD).is_file() {
            writing(&place, fs::rename(&place, draft.0.join("replaced")))?;
        } else if place.exists() && fs::remove_dir(&place).is_err() {
            return Err(Failure::Stopped(format!(
                "{} is in the way, and is not the output of a paper",
                place.display()
            )));
        }
        writing(
            &place,
            fs::create_dir_all(place.parent().unwrap_or(&self.root)).and_then(|()| fs::rename(draft.outputs(), &place)),
        )
    }
}

fn write_record(folder: &Path, record: &Record) -> Outcome {
    Output::write_file(&folder.join(RECORD), &serde_json::to_vec(record).expect("a record is JSON"))
}
