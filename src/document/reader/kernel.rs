//! The TeX tree's own LaTeX with the built-in layer on top, which is read once and then kept in the cache.

use std::{
    fs,
    path::{Path, PathBuf},
    time::UNIX_EPOCH,
};

use super::{
    Job, Reader,
    modules::TreeUse,
    passes::{Setup, new_engine},
};
use crate::{
    document::tex_tree::TexTree,
    source::LimitFactor,
    tex::{Engine, Place, Snapshot, Value},
};

pub struct Kernel {
    snapshot: Snapshot,
    /// A line for each file that it was read from: its [`stamp`], a tab and its path.
    sources: String,
}

/// What changes when a file does.
fn stamp(path: &Path) -> Option<String> {
    let found = fs::metadata(path).ok()?;
    Some(format!("{} {}", found.len(), found.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos()))
}

impl Kernel {
    /// `None` if the tree has no LaTeX, or one that cannot be read.
    pub fn of<'a>(tree: &'a TexTree, job: &Job) -> Option<&'a Self> {
        let key = format!("latex {} {}", Snapshot::edition(), tree.locate("latex.ltx")?.display());
        let load = || {
            tree.cached(&key).and_then(|bytes| Self::from_bytes(&bytes)).filter(Self::is_fresh).or_else(|| {
                let bytes = read_format(job)?;
                tree.keep(&key, &bytes);
                Self::from_bytes(&bytes)
            })
        };
        tree.memo().get_or_init(|| Box::new(load())).downcast_ref::<Option<Self>>()?.as_ref()
    }

    fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let end = memchr::memchr(0, bytes)?;
        Some(Self {
            sources: str::from_utf8(&bytes[..end]).ok()?.to_owned(),
            snapshot: Snapshot::from_bytes(&bytes[end + 1..])?,
        })
    }

    fn sources(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.sources.lines().filter_map(|line| line.split_once('\t')).map(|(stamp, path)| (stamp, Path::new(path)))
    }

    fn is_fresh(&self) -> bool {
        self.sources().all(|(then, path)| stamp(path).is_some_and(|now| now == then))
    }

    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.sources().map(|(_, path)| path.to_owned())
    }

    pub fn restore(&self, engine: &mut Engine) {
        self.snapshot.restore(engine);
    }
}

/// Nothing of the paper may get into the kernel, which all papers share.
fn read_format(job: &Job) -> Option<Vec<u8>> {
    let job = Job {
        source: "",
        name: "latex",
        folders: &[],
        preambles: &[],
        limit_factor: LimitFactor::default(),
        date: 0,
        ..*job
    };
    let mut engine = new_engine(&job, Setup { tree_use: TreeUse::On, ..Setup::BUILT_IN });
    let mut reader = Reader { engine: &mut engine };
    reader.begin(&job, None);
    reader.run(None);
    reader.engine.forget_format();
    reader.engine.insert([Engine::built_in("doc@readkernel", Value::SPACE.at(Place::default()))]);
    reader.run(None);
    reader.engine.settle_format();
    reader.engine.load_module("formats", "overlay", Place::default());
    reader.run(None);
    let files = std::mem::take(&mut reader.work().files).into_read();
    if engine.faults.iter().any(|fault| fault.diagnostic.is_error()) || !engine.state.groups.is_empty() {
        return None;
    }
    let sources =
        files.iter().map(|path| Some(format!("{}\t{}\n", stamp(path)?, path.to_str()?))).collect::<Option<String>>()?;
    Some([sources.as_bytes(), &[0], &Snapshot::to_bytes(&mut engine)].concat())
}
