//! Which papers a folder holds, and what else is in it.

use std::{
    collections::HashSet,
    io,
    path::{Path, PathBuf},
};

use super::{
    bulk::{self, Member},
    main_file,
    names::{self, archive_stem, name, slashed},
    record::Skipped,
    report, store,
};
use crate::cli::{Failure, Outcome};

/// The longest path in an archive of papers that is made a folder of the output, in bytes.
const MAX_MEMBER_NAME: usize = 240;

const HIDDEN: &str = "it is hidden";

pub struct Paper {
    /// Its path below the corpus, with `/` between the parts and mostly without an extension.
    pub id: String,
    pub source: Source,
}

pub enum Source {
    Folder(PathBuf),
    Archive(PathBuf),
    /// An archive in an archive of papers.
    Member(Member),
    /// A document that lies among other papers.
    File(PathBuf),
    Refused(String),
}

#[derive(Default)]
pub struct Found {
    pub papers: Vec<Paper>,
    /// All that is no paper and no part of one, by its path below the corpus.
    pub skipped: Vec<Skipped>,
}

pub fn papers(corpus: &Path, output: &Path) -> Outcome<Found> {
    let unreadable = |error| Failure::reading(corpus.display(), &error);
    let real = corpus.canonicalize().map_err(unreadable)?;
    let output = output.canonicalize().ok();
    if output.as_ref() == Some(&real) {
        return Err(Failure::Stopped("the output folder must not be the folder of papers".to_owned()));
    }
    let (root, paths) = match real.parent() {
        Some(parent) if real.is_file() => (parent, vec![real.clone()]),
        _ => (real.as_path(), names::entries(&real).map_err(unreadable)?),
    };
    let mut finder = Finder { root, output, found: Found::default() };
    finder.collection(paths, "");
    if finder.found.papers.is_empty() {
        let passed = finder.found.skipped.iter().take(3).map(|Skipped { name, reason }| format!("; {name}: {reason}"));
        return Err(Failure::Stopped(format!(
            "there are no papers in {}{}",
            corpus.display(),
            String::from_iter(passed)
        )));
    }
    Ok(finder.found)
}

struct Finder<'a> {
    root: &'a Path,
    output: Option<PathBuf>,
    found: Found,
}

enum Entry {
    Paper(Source),
    Collection(Vec<PathBuf>),
    Bulk(bulk::Contents),
    /// With the reason that it is passed over.
    Other(&'static str),
}

/// A name that differs from all that are used, even where letter case does not count.
fn unique(mut id: String, used: &mut HashSet<String>) -> String {
    while !used.insert(id.to_lowercase()) {
        id.push('~');
    }
    id
}

fn why_no_paper(file: &Path) -> &'static str {
    match file {
        _ if names::is_pdf(file) => "it is a PDF, without its TeX",
        _ if names::has_tex_ending(file) => "another file includes it",
        _ => "it is neither a TeX document nor an archive",
    }
}

impl Finder<'_> {
    fn add(&mut self, id: String, source: Source) {
        self.found.papers.push(Paper { id, source });
    }

    fn skip(&mut self, path: &Path, reason: &str) {
        let name = slashed(path.strip_prefix(self.root).unwrap_or(path));
        self.found.skipped.push(Skipped { name, reason: reason.to_owned() });
    }

    fn collection(&mut self, mut paths: Vec<PathBuf>, prefix: &str) {
        paths.retain(|path| Some(path) != self.output.as_ref());
        paths.extract_if(.., |path| names::is_hidden(path)).for_each(|path| self.skip(&path, HIDDEN));
        let loose: HashSet<_> = main_file::documents(&paths).into_iter().collect();
        let mut parts: Option<HashSet<_>> = None;
        // A file loses its extension, unless its output would then meet another's.
        let mut taken: HashSet<_> = paths.iter().map(|path| name(path).to_lowercase()).collect();
        let mut used: HashSet<_> = [report::PAGE, report::LINES, store::WORK].map(str::to_owned).into();
        for path in paths {
            let (full, is_loose) = (name(&path), loose.contains(&path));
            let stem = archive_stem(&full).or_else(|| Some(full.rsplit_once('.')?.0).filter(|_| is_loose));
            let own = stem.filter(|stem| !path.is_dir() && taken.insert(stem.to_lowercase())).unwrap_or(&full);
            let id = format!("{prefix}{}", unique(own.to_owned(), &mut used));
            match self.entry(&path, is_loose) {
                Ok(Entry::Paper(source)) => self.add(id, source),
                Ok(Entry::Collection(paths)) => self.collection(paths, &format!("{id}/")),
                Ok(Entry::Bulk(contents)) => self.bulk(contents, &path, &id),
                Ok(Entry::Other(reason)) => {
                    let mentioned = || loose.iter().flat_map(|document| main_file::with_mentioned(document)).collect();
                    if !parts.get_or_insert_with(mentioned).contains(&path) {
                        self.skip(&path, reason);
                    }
                }
                Err(error) => self.add(id, Source::Refused(format!("it cannot be read: {error}"))),
            }
        }
    }

    fn entry(&self, path: &Path, is_document: bool) -> io::Result<Entry> {
        let is_link = path.is_symlink();
        if is_link && !path.canonicalize()?.starts_with(self.root) {
            return Ok(Entry::Paper(Source::Refused("it is a link to a place outside the corpus".to_owned())));
        }
        Ok(if path.is_dir() {
            let paths = names::entries(path)?;
            if main_file::is_one_paper(path, &paths) {
                Entry::Paper(Source::Folder(path.to_owned()))
            } else if is_link {
                // Following it could go round for ever.
                Entry::Other("it is a link to a folder, whose papers are found where it leads")
            } else if paths.is_empty() {
                Entry::Other("it is an empty folder")
            } else {
                Entry::Collection(paths)
            }
        } else if is_document {
            Entry::Paper(Source::File(path.to_owned()))
        } else if path.is_file() && archive_stem(&name(path)).is_some() {
            let contents = names::has_ending(path, &["tar"]).then(|| bulk::contents(path)).flatten();
            contents.map_or_else(|| Entry::Paper(Source::Archive(path.to_owned())), Entry::Bulk)
        } else {
            Entry::Other(why_no_paper(path))
        })
    }

    fn bulk(&mut self, contents: bulk::Contents, archive: &Path, id: &str) {
        let places = contents.members.iter().filter_map(|member| names::confined(&member.name));
        // No paper's output may be the folder of another's.
        let mut used = HashSet::new();
        places.for_each(|place| used.extend(place.ancestors().skip(1).map(|folder| slashed(folder).to_lowercase())));
        for member in contents.members {
            let inside = names::confined(&member.name);
            let place = inside.as_deref().map(slashed).unwrap_or_default();
            let reason = match archive_stem(&place) {
                _ if inside.is_none() => "it lies outside its archive",
                _ if inside.iter().flatten().any(|part| names::is_hidden(Path::new(part))) => HIDDEN,
                _ if !member.is_file => "it is no plain file",
                _ if place.len() > MAX_MEMBER_NAME || place.contains('\0') => "no folder can take its name",
                Some(stem) => {
                    self.add(format!("{id}/{}", unique(stem.to_owned(), &mut used)), Source::Member(member));
                    continue;
                }
                None => why_no_paper(&member.name),
            };
            let shown = if inside.is_some() { place } else { member.name.to_string_lossy().into_owned() };
            self.skip(&archive.with_file_name(format!("{}/{shown}", name(archive))), reason);
        }
        if let Some(error) = contents.damage {
            let reason = format!("the rest of {} cannot be read: {error}", name(archive));
            self.add(format!("{id}/{}", unique("rest".to_owned(), &mut used)), Source::Refused(reason));
        }
    }
}
