//! Fingerprints that tell whether a paper has to be converted again.

use std::{
    collections::{BTreeSet, HashMap},
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    time::UNIX_EPOCH,
};

use mathpress::TexTree;
use sha2::{Digest, Sha256};

use super::{
    Settings,
    discover::{Paper, Source},
    main_file, names,
};
use crate::cli::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Depth {
    /// Names, sizes and times, which takes no reading.
    Metadata,
    Contents,
}

fn finish(hasher: Sha256) -> String {
    hasher.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn of_settings(
    settings: &Settings,
    files: &[PathBuf],
    shared: &[PathBuf],
    tree: Option<&TexTree>,
) -> Outcome<String> {
    // Builds between two releases have one version, and almost never one size.
    let build =
        crate::cli::embedded::code_file().and_then(|program| program.metadata()).map_or(0, |program| program.len());
    let mut hasher = Sha256::new_with_prefix(format!("{} {build} {settings:?}", env!("CARGO_PKG_VERSION")));
    for path in files {
        add(&mut hasher, path, Depth::Contents).map_err(|error| Failure::reading(path.display(), &error))?;
    }
    add_all(&mut hasher, Path::new(""), shared, Depth::Metadata);
    // A file that is new in the tree may be one that a paper missed, or hide one that it read.
    hasher.update(format!("{:?}", tree.map(TexTree::fingerprint)));
    Ok(finish(hasher))
}

/// The fingerprints of files outside the papers. Most papers read the same ones, so each is taken once in a run.
#[derive(Default)]
pub struct Borrowed(Mutex<HashMap<(String, Depth), String>>);

impl Borrowed {
    /// Makes a paper's own fingerprint cover these files too.
    pub fn add_to(&self, own: &str, files: &BTreeSet<String>, depth: Depth) -> String {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut whole = Sha256::new_with_prefix(own);
        for file in files {
            whole.update(known.entry((file.clone(), depth)).or_insert_with(|| {
                let mut hasher = Sha256::new();
                add_all(&mut hasher, Path::new(""), &[file.into()], depth);
                finish(hasher)
            }));
        }
        finish(whole)
    }
}

/// Covers every file that the paper could include, so that one which was missing counts when it arrives.
pub fn of_paper(paper: &Paper, setup: &str, depth: Depth) -> String {
    let mut hasher = Sha256::new_with_prefix(setup);
    let (base, files) = match &paper.source {
        Source::Folder(folder) => (folder.as_path(), names::files(folder)),
        Source::File(file) => (file.parent().unwrap_or(file), Ok(main_file::with_mentioned(file))),
        Source::Archive(archive) => (archive.as_path(), Ok(vec![archive.clone()])),
        Source::Member(member) => {
            let added = match depth {
                Depth::Metadata => {
                    add(&mut hasher, &member.archive, depth).map(|()| hasher.update(member.start.to_le_bytes()))
                }
                Depth::Contents => member.open().and_then(|contents| add_contents(&mut hasher, contents)),
            };
            return finish(hasher.chain_update(added.err().map(|error| error.to_string()).unwrap_or_default()));
        }
        Source::Refused(reason) => return finish(hasher.chain_update(reason)),
    };
    add_all(&mut hasher, base, &files.unwrap_or_default(), depth);
    finish(hasher)
}

fn add_all(hasher: &mut Sha256, base: &Path, files: &[PathBuf], depth: Depth) {
    for path in files {
        hasher.update(path.strip_prefix(base).unwrap_or(path).as_os_str().as_encoded_bytes());
        // The conversion reports a file that cannot be read. Here it only has to differ from one that can.
        if let Err(error) = add(hasher, path, depth) {
            hasher.update(error.to_string());
        }
    }
}

fn add(hasher: &mut Sha256, path: &Path, depth: Depth) -> io::Result<()> {
    let metadata = path.metadata()?;
    hasher.update(metadata.len().to_le_bytes());
    match depth {
        Depth::Metadata => {
            hasher.update(metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos().to_le_bytes())
        }
        Depth::Contents if metadata.is_file() => add_contents(hasher, File::open(path)?)?,
        Depth::Contents => {}
    }
    Ok(())
}

fn add_contents(hasher: &mut Sha256, contents: impl Read) -> io::Result<()> {
    let mut contents = BufReader::with_capacity(1 << 16, contents);
    while let bytes @ [_, ..] = contents.fill_buf()? {
        hasher.update(bytes);
        let length = bytes.len();
        contents.consume(length);
    }
    Ok(())
}
