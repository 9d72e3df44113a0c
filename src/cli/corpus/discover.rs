//! Which papers a folder holds.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
};

use super::{main_file, report, store};
use crate::cli::{Failure, Outcome};

const ARCHIVES: [&str; 5] = [".tar.gz", ".tgz", ".tar", ".gz", ".zip"];

pub struct Paper {
    /// Its path below the corpus, with `/` between the parts and mostly without an extension.
    pub id: String,
    pub source: Source,
}

pub enum Source {
    Folder(PathBuf),
    Archive(PathBuf),
    /// A document that lies among other papers.
    File(PathBuf),
    Refused(String),
}

/// The entries of a folder in the order of their names, without the hidden ones.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| !name(path).starts_with('.') && name(path) != "__MACOSX");
    paths.sort();
    Ok(paths)
}

/// Everything below a folder that is not a folder. Links are listed, and not followed.
pub fn files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = pending.pop() {
        for path in entries(&folder)? {
            if path.symlink_metadata()?.is_dir() { &mut pending } else { &mut found }.push(path);
        }
    }
    Ok(found)
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The name of an archive without its extension.
pub fn archive_stem(name: &str) -> Option<&str> {
    let extension = ARCHIVES.iter().find(|extension| name.to_ascii_lowercase().ends_with(*extension))?;
    Some(&name[..name.len() - extension.len()])
}

pub fn papers(corpus: &Path, output: &Path) -> Outcome<Vec<Paper>> {
    let unreadable = |error| Failure::reading(corpus.display(), &error);
    let root = corpus.canonicalize().map_err(unreadable)?;
    let output = output.canonicalize().ok();
    if output.as_ref() == Some(&root) {
        return Err(Failure::Stopped("the output folder must not be the folder of papers".to_owned()));
    }
    let mut finder = Finder { root: &root, output, papers: Vec::new() };
    finder.collection(entries(&root).map_err(unreadable)?, "");
    if finder.papers.is_empty() {
        return Err(Failure::Stopped(format!("there are no papers in {}", corpus.display())));
    }
    Ok(finder.papers)
}

struct Finder<'a> {
    root: &'a Path,
    output: Option<PathBuf>,
    papers: Vec<Paper>,
}

impl Finder<'_> {
    fn collection(&mut self, mut paths: Vec<PathBuf>, prefix: &str) {
        paths.retain(|path| Some(path) != self.output.as_ref());
        let loose: HashSet<_> = main_file::documents(&paths).into_iter().collect();
        // A file loses its extension, unless its output would then meet another's.
        let mut taken: HashSet<_> = paths.iter().map(|path| name(path).to_lowercase()).collect();
        let mut used: HashSet<_> = [report::PAGE, report::LINES, store::WORK].map(str::to_owned).into();
        for path in paths {
            let full = name(&path);
            let stem = archive_stem(&full).or_else(|| Some(full.rsplit_once('.')?.0).filter(|_| loose.contains(&path)));
            let mut id =
                stem.filter(|stem| !path.is_dir() && taken.insert(stem.to_lowercase())).unwrap_or(&full).to_owned();
            while !used.insert(id.to_lowercase()) {
                id.push('~');
            }
            let (id, is_loose) = (format!("{prefix}{id}"), loose.contains(&path));
            match self.source(path, is_loose) {
                Ok(Entry::Paper(source)) => self.papers.push(Paper { id, source }),
                Ok(Entry::Collection(paths)) => self.collection(paths, &format!("{id}/")),
                Ok(Entry::Other) => {}
                Err(error) => {
                    self.papers.push(Paper { id, source: Source::Refused(format!("it cannot be read: {error}")) })
                }
            }
        }
    }

    fn source(&self, path: PathBuf, is_document: bool) -> io::Result<Entry> {
        let is_link = path.is_symlink();
        if is_link && !path.canonicalize()?.starts_with(self.root) {
            return Ok(Entry::Paper(Source::Refused("it is a link to a place outside the corpus".to_owned())));
        }
        Ok(if path.is_dir() {
            let paths = entries(&path)?;
            if paths.iter().any(|path| main_file::is_tex(path)) {
                Entry::Paper(Source::Folder(path))
            } else if is_link {
                // Its papers are found where it leads, and following it could go round for ever.
                Entry::Other
            } else {
                Entry::Collection(paths)
            }
        } else if is_document {
            Entry::Paper(Source::File(path))
        } else if path.is_file() && archive_stem(&name(&path)).is_some() {
            Entry::Paper(Source::Archive(path))
        } else {
            Entry::Other
        })
    }
}

enum Entry {
    Paper(Source),
    Collection(Vec<PathBuf>),
    Other,
}
