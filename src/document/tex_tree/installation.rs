//! Where distributions keep their `texmf` folders.

use std::{
    env,
    ffi::{OsStr, OsString},
    fs, io,
    path::{Path, PathBuf},
};

const DISTRIBUTED: &str = "texmf-dist";

/// Where `texmf-dist` lies, seen from a folder above the programs.
const BESIDE_PROGRAMS: [&str; 3] = ["share/texlive", "", "share"];

/// The folders that Debian, Fedora and Arch search before a `texmf-dist` in `/usr/share`.
const SYSTEM_FOLDERS: [&str; 5] =
    ["/usr/local/share/texmf", "/usr/share/texlive/texmf-local", "/etc/texmf", "/var/lib/texmf", "/usr/share/texmf"];

/// Folders that hold a TeX Live for each year.
const YEARLY_FOLDERS: [&str; 3] = ["/usr/local/texlive", "/opt/texlive", r"C:\texlive"];

const USUAL_FOLDERS: [&str; 6] = [
    "/usr/share/texlive",
    "/usr/share/texmf-dist",
    "/opt/homebrew/opt/texlive/share",
    "/usr/local/share/texmf-dist",
    "/usr/local/share/miktex-texmf",
    r"C:\Program Files\MiKTeX",
];

const USUAL_FOLDERS_AT_HOME: [&str; 6] = [
    ".TinyTeX",
    "Library/TinyTeX",
    "AppData/Roaming/TinyTeX",
    ".miktex/texmfs/install",
    "Library/Application Support/MiKTeX/texmfs/install",
    "AppData/Local/Programs/MiKTeX",
];

/// A `texmf` folder.
#[derive(Clone, Hash)]
pub struct Location {
    pub folder: PathBuf,
    /// TeX takes no notice of an `ls-R` in the user's own folder.
    pub trusts_listing: bool,
}

fn listed(folder: impl Into<PathBuf>) -> Location {
    Location { folder: folder.into(), trusts_listing: true }
}

/// The folders of the installation that holds this `texmf-dist`.
fn around(distributed: &Path) -> Vec<Location> {
    let installation = distributed.parent().unwrap_or(distributed);
    let mut locations: Vec<_> = if ["/usr/share/texlive", "/usr/share"].map(Path::new).contains(&installation) {
        SYSTEM_FOLDERS.map(listed).into()
    } else {
        // The local folder is shared by all years, so it usually lies beside them.
        let inside = ["texmf-local", "texmf-config", "texmf-var"].map(|name| installation.join(name));
        [installation.with_file_name("texmf-local")].into_iter().chain(inside).map(listed).collect()
    };
    locations.push(listed(distributed));
    locations
}

pub fn at(folder: &Path) -> io::Result<Vec<Location>> {
    let folder = folder.canonicalize()?;
    if folder.join(DISTRIBUTED).is_dir() {
        Ok(around(&folder.join(DISTRIBUTED)))
    } else if !["tex", "bibtex", "fonts/tfm"].iter().any(|branch| folder.join(branch).is_dir()) {
        Err(io::Error::new(io::ErrorKind::InvalidInput, "it holds neither `tex` nor `texmf-dist`"))
    } else if folder.ends_with(DISTRIBUTED) {
        Ok(around(&folder))
    } else {
        Ok(vec![listed(folder)])
    }
}

/// The installation of the first of TeX's programs in these folders.
pub fn on_path(path: &OsStr) -> Option<Vec<Location>> {
    ["kpsewhich", "tex"].into_iter().find_map(|program| {
        let name = format!("{program}{}", env::consts::EXE_SUFFIX);
        let mut programs =
            env::split_paths(path).filter(|folder| folder.is_absolute()).map(|folder| folder.join(&name));
        programs.find_map(|program| of_program(&program.is_file().then(|| program.canonicalize())?.ok()?))
    })
}

/// A program lies in `bin`, `bin/PLATFORM` or `miktex/bin/PLATFORM`.
fn of_program(program: &Path) -> Option<Vec<Location>> {
    program.ancestors().skip(2).take(3).find_map(|above| {
        let mut places = BESIDE_PROGRAMS.iter().map(|beside| above.join(beside).join(DISTRIBUTED));
        match places.find(|place| place.is_dir()) {
            Some(distributed) => Some(around(&distributed)),
            None if program.starts_with(above.join("miktex")) => at(above).ok(),
            // openSUSE and Nix have one merged folder.
            None if above.join("share/texmf/tex/latex/base").is_dir() => at(&above.join("share/texmf")).ok(),
            None => None,
        }
    })
}

pub fn in_usual_folders(home: &Path) -> Option<Vec<Location>> {
    let latest_year = |folder: &&str| {
        let years = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
        years.filter(|year| year.join(DISTRIBUTED).is_dir()).max()
    };
    let at_home = USUAL_FOLDERS_AT_HOME.iter().map(|folder| home.join(folder));
    let folders = YEARLY_FOLDERS.iter().filter_map(latest_year).chain(USUAL_FOLDERS.map(PathBuf::from)).chain(at_home);
    folders.filter(|folder| folder.is_absolute() && folder.is_dir()).find_map(|folder| at(&folder).ok())
}

/// The user's own folders: those that the variable TEXMFHOME lists, or the usual one.
pub fn personal(home: &Path, variable: Option<OsString>) -> Vec<Location> {
    let usual = if cfg!(target_os = "macos") { "~/Library/texmf" } else { "~/texmf" };
    let list = variable.filter(|list| !list.is_empty()).unwrap_or_else(|| usual.into());
    let folders =
        env::split_paths(&list).map(|folder| folder.strip_prefix("~").map_or(folder.clone(), |rest| home.join(rest)));
    folders.filter(|folder| folder.is_absolute()).map(|folder| Location { folder, trusts_listing: false }).collect()
}
