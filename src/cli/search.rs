//! Where a document's files are looked for, beyond its own folder.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use clap::Args;
use mathpress::{DocumentInput, SourceFile, TexTree};

use super::{Failure, Outcome};

const TREE_VARIABLE: &str = "MATHPRESS_TEX_TREE";

#[derive(Args)]
pub struct Search {
    /// Let a document read files from this folder too (may be repeated)
    #[arg(long, value_name = "DIR")]
    root: Vec<PathBuf>,
    #[command(flatten)]
    tree: TreeChoice,
}

#[derive(Args)]
pub struct TreeChoice {
    /// The TeX Live or MiKTeX to read packages from, or none [default: MATHPRESS_TEX_TREE, or the installed one]
    #[arg(long, value_name = "DIR")]
    pub tex_tree: Option<PathBuf>,
}

impl Search {
    /// The folders that any document may read: those of `--root` and TEXINPUTS.
    pub fn shared_folders(&self) -> Vec<PathBuf> {
        let variable = env::var_os("TEXINPUTS").unwrap_or_default();
        let listed = env::split_paths(&variable).filter(|path| !path.as_os_str().is_empty());
        self.root.iter().cloned().chain(listed.flat_map(expand)).collect()
    }

    pub fn tree(&self) -> Outcome<Option<TexTree>> {
        let (setting, folder) = match (&self.tree.tex_tree, env::var_os(TREE_VARIABLE)) {
            (Some(folder), _) => ("--tex-tree", folder.clone()),
            (None, Some(folder)) if !folder.is_empty() => (TREE_VARIABLE, folder.into()),
            _ => return Ok(TexTree::installed()),
        };
        (folder.as_os_str() != "none").then(|| TexTree::at(&folder)).transpose().map_err(|error| {
            let advice = "name the folder of a TeX Live or MiKTeX, a texmf folder, or `none`";
            Failure::Stopped(format!("{setting}: {} is no TeX tree: {error} ({advice})", folder.display()))
        })
    }

    /// A document that reads from its own folder, the current one unless it is confined, the shared ones and the tree.
    pub fn input<'a>(
        &self,
        source: &'a SourceFile,
        path: Option<&Path>,
        is_confined: bool,
    ) -> Outcome<DocumentInput<'a>> {
        let mut input = DocumentInput::new(&source.text);
        let (own, current) = (path.and_then(Path::parent).map(Path::to_owned), (!is_confined).then(PathBuf::new));
        input.folders = own.into_iter().chain(current).chain(self.shared_folders()).collect();
        input.tex_tree = self.tree()?;
        if let Some(stem) = path.and_then(Path::file_stem) {
            input.name = stem.to_string_lossy().into_owned();
        }
        Ok(input)
    }
}

/// The folders that an element of TEXINPUTS stands for. `//` is any run of folders, and `~` the home folder.
fn expand(element: PathBuf) -> Vec<PathBuf> {
    let Some(text) = element.to_str() else { return vec![element] };
    let text = text.trim_start_matches("!!");
    // At the start, two slashes begin the name of a server.
    let slashes = text.len() - text.trim_start_matches('/').len();
    let mut parts = text[slashes..].split("//");
    let start = Path::new(&text[..slashes + parts.next().map_or(0, str::len)]);
    let at_home = start.strip_prefix("~").ok().zip(env::home_dir()).map(|(rest, home)| home.join(rest));
    parts.fold(vec![at_home.unwrap_or_else(|| start.to_owned())], |folders, part| {
        let all = folders.into_iter().flat_map(with_subfolders);
        all.map(|folder| folder.join(part.trim_start_matches('/'))).filter(|folder| folder.is_dir()).collect()
    })
}

/// A folder and all below it, each before its own subfolders. Hidden folders and links are left out.
fn with_subfolders(folder: PathBuf) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![folder]);
    while let Some(folder) = pending.pop() {
        let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
        let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        let mut below: Vec<_> = visible
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
            .map(|entry| entry.path())
            .collect();
        below.sort();
        pending.extend(below.into_iter().rev());
        found.push(folder);
    }
    found
}
