//! An installed TeX distribution as a source of files. It is only read, and none of its programs is run.

mod cache;
mod index;
mod installation;
mod listing;
mod root;
#[cfg(test)]
mod tests;

use std::{
    any::Any,
    env, fmt, io,
    path::{Component, Path, PathBuf},
    sync::{Arc, OnceLock},
};

use cache::Cache;
use installation::Location;
use root::Root;

/// The files of a TeX Live, MacTeX or MiKTeX, from which a document may read classes, packages, styles and figures.
///
/// It learns which files there are when the first is asked for, and clones share that knowledge. So use one for many
/// documents, and make a new one to see packages that were installed since.
///
/// ```
/// use mathpress::{DocumentInput, TexTree};
///
/// let mut input = DocumentInput::new(r"\documentclass{article}\begin{document}Text.\end{document}");
/// input.tex_tree = TexTree::installed();
/// ```
#[derive(Clone)]
pub struct TexTree(Arc<Shared>);

struct Shared {
    /// In the order of search. Some may not exist.
    locations: Vec<Location>,
    cache: Cache,
    roots: OnceLock<Vec<Root>>,
    memo: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl TexTree {
    /// The distribution whose `kpsewhich` or `tex` is on the `PATH`, or else one in its usual folder, together with
    /// the user's own `texmf` folder.
    pub fn installed() -> Option<Self> {
        let home = env::home_dir().unwrap_or_default();
        let system = installation::on_path(&env::var_os("PATH").unwrap_or_default())
            .or_else(|| installation::in_usual_folders(&home))?;
        let personal = installation::personal(&home, env::var_os("TEXMFHOME"));
        Some(Self::new([personal, system].concat(), Cache::of_user()))
    }

    /// The tree in a folder: either one that holds `tex`, or an installation that holds `texmf-dist`.
    pub fn at(folder: impl AsRef<Path>) -> io::Result<Self> {
        Ok(Self::new(installation::at(folder.as_ref())?, Cache::of_user()))
    }

    /// Keeps what is slow to work out in this folder, or nowhere. The default is the folder that `MATHPRESS_CACHE`
    /// names, or else `mathpress` in the user's cache folder. A cache changes nothing but the time.
    #[must_use]
    pub fn with_cache(self, folder: Option<PathBuf>) -> Self {
        Self::new(self.0.locations.clone(), Cache::at(folder))
    }

    /// A number that changes with the tree's folders and the names of its files, though not with what the files say.
    pub fn fingerprint(&self) -> u64 {
        let roots: Vec<_> = self.roots().iter().map(|root| (&root.folder, root.checksum(&self.0.cache))).collect();
        cache::hash(roots)
    }

    fn new(locations: Vec<Location>, cache: Cache) -> Self {
        Self(Arc::new(Shared { locations, cache, roots: OnceLock::new(), memo: OnceLock::new() }))
    }

    fn roots(&self) -> &[Root] {
        self.0.roots.get_or_init(|| self.0.locations.iter().filter_map(Root::new).collect())
    }

    /// The file that pdfLaTeX or BibTeX would take for a name, which has its ending and perhaps leading folders.
    pub(crate) fn locate(&self, name: &str) -> Option<PathBuf> {
        // TeX does not search for a name that starts with `/`, `./` or `../`.
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            return None;
        }
        let mut found = Vec::new();
        for root in self.roots() {
            let paths = root.paths_ending_in(name, &self.0.cache);
            found.extend(paths.into_iter().filter_map(|path| Some((listing::rank(&path)?, root, path))));
        }
        found.sort_by_key(|(rank, ..)| *rank);
        found.into_iter().find_map(|(_, root, path)| root.file(&path, |target| self.holds(target)))
    }

    /// Whether a path without links lies in the tree.
    pub(crate) fn holds(&self, path: &Path) -> bool {
        self.roots().iter().any(|root| path.starts_with(&root.folder))
    }

    /// What [`Self::keep`] stored for this tree, in any process of this version.
    pub(crate) fn cached(&self, key: &str) -> Option<Vec<u8>> {
        self.0.cache.read((&self.0.locations, key))
    }

    pub(crate) fn keep(&self, key: &str, bytes: &[u8]) {
        self.0.cache.write((&self.0.locations, key), bytes);
    }

    /// A place for what all documents that use this tree can share.
    pub(crate) fn memo(&self) -> &OnceLock<Box<dyn Any + Send + Sync>> {
        &self.0.memo
    }
}

impl fmt::Debug for TexTree {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let folders: Vec<_> = self.0.locations.iter().map(|location| &location.folder).collect();
        formatter.debug_tuple("TexTree").field(&folders).finish()
    }
}
