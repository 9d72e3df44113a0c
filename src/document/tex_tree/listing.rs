//! The files of one `texmf` folder that may be looked up, as paths below it with `/` between their parts.

use std::{fs, path::Path};

use rustc_hash::FxHashSet;

/// The branches that are searched, in order, and the ending that a file in each must have.
pub const BRANCHES: &[(&str, &str)] = &[
    ("fonts/tfm", ".tfm"),
    ("fonts/type1", ".pfb"),
    ("fonts/vf", ".vf"),
    ("fonts/enc", ".enc"),
    ("fonts/map", ".map"),
    ("fonts/opentype", ".otf"),
    ("bibtex/bst", ".bst"),
    ("bibtex/bib", ".bib"),
    ("dvips", ".pro"),
    ("tex/latex", ""),
    ("tex/generic", ""),
    ("tex/plain", ""),
    ("tex", ""),
];

/// It holds the next release of LaTeX, whose files do not go with the present ones.
const PRERELEASE: &str = "tex/latex-dev";

fn is_in(path: &str, folder: &str) -> bool {
    path.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn is_searched(folder: &str) -> bool {
    BRANCHES.iter().any(|(branch, _)| is_in(folder, branch))
        && !is_in(folder, PRERELEASE)
        && folder.split('/').all(is_plain)
}

/// Hidden names are not searched, which also keeps `..` out.
fn is_plain(name: &str) -> bool {
    !name.is_empty() && !name.starts_with('.') && !name.contains(['/', '\\', '\n'])
}

/// Of two files with one name, that with the lower rank is taken.
pub fn rank(path: &str) -> Option<usize> {
    BRANCHES.iter().position(|(branch, ending)| is_in(path, branch) && path.ends_with(ending))
}

/// The paths in an `ls-R`, which has a line `./folder:` before the names in each folder. Some are those of folders.
pub fn parse(listing: &str, root: &Path) -> Vec<String> {
    let (mut paths, mut folder) = (Vec::new(), None);
    let absolute = format!("{}/", root.display());
    for line in listing.lines() {
        if let Some(heading) = line.strip_suffix(':').filter(|heading| heading.contains('/')) {
            let below = heading.strip_prefix("./").or_else(|| heading.strip_prefix(&absolute));
            folder = below.map(|below| below.trim_end_matches('/')).filter(|below| is_searched(below));
        } else if let Some(folder) = folder.filter(|_| is_plain(line)) {
            paths.push([folder, "/", line].concat());
        }
    }
    paths
}

#[derive(Default)]
pub struct Walk {
    pub files: Vec<String>,
    /// All that were looked for. If none of them has changed, a new walk would find the same files.
    pub folders: Vec<String>,
}

/// Lists a folder that has no `ls-R`.
pub fn walk(root: &Path) -> Walk {
    let (mut walk, mut followed) = (Walk::default(), FxHashSet::default());
    let mut pending: Vec<_> = ["tex", "fonts/tfm", "bibtex/bst", "bibtex/bib"].map(str::to_owned).into();
    while let Some(folder) = pending.pop() {
        let mut entries: Vec<_> = fs::read_dir(root.join(&folder)).into_iter().flatten().flatten().collect();
        entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.file_name()));
        for entry in entries {
            let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else { continue };
            let path = [&folder, "/", &name].concat();
            // Following each link once ends every circle.
            let mut leads_to_new_folder = || {
                let target = entry.path().canonicalize();
                target.is_ok_and(|target| target.starts_with(root) && target.is_dir() && followed.insert(target))
            };
            if kind.is_dir() || kind.is_symlink() && leads_to_new_folder() {
                pending.extend(is_searched(&path).then_some(path));
            } else if is_plain(&name) {
                walk.files.push(path);
            }
        }
        walk.folders.push(folder);
    }
    walk
}
