//! Which file of a paper is the one to convert.

use std::{
    cmp::Reverse,
    collections::HashSet,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::discover;

const EXTENSIONS: [&str; 4] = ["tex", "ltx", "latex", "amstex"];
const USUAL_NAMES: [&str; 5] = ["main", "ms", "paper", "article", "thesis"];
const INCLUDES: [&str; 3] = ["\\input", "\\include", "\\subfile"];
const MAX_READ_BYTES: u64 = 16 << 20;

pub fn is_tex(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
        && path.is_file()
}

/// The start of a file without its comments. A file that cannot be read has no marks of a main file.
pub fn code(path: &Path) -> String {
    let mut bytes = Vec::new();
    if File::open(path).and_then(|file| file.take(MAX_READ_BYTES).read_to_end(&mut bytes)).is_err() {
        return String::new();
    }
    fn uncommented(line: &str) -> &str {
        line.match_indices('%').find(|(at, _)| !line[..*at].ends_with('\\')).map_or(line, |(at, _)| &line[..at])
    }
    mathpress::decode(bytes).text.lines().flat_map(|line| [uncommented(line), "\n"]).collect()
}

/// What follows each use of a command.
fn uses<'a>(code: &'a str, command: &'a str) -> impl Iterator<Item = &'a str> {
    code.split(command).skip(1).filter(|rest| !rest.starts_with(|next: char| next.is_ascii_alphabetic()))
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// How much a text looks like a whole document. Zero for not at all.
fn wholeness(code: &str) -> u8 {
    let has = |command| uses(code, command).next().is_some();
    let has_argument = |command, name| uses(code, command).any(|rest| rest.trim_start().starts_with(name));
    let class = uses(code, "\\documentclass").chain(uses(code, "\\documentstyle")).next();
    let is_part = class
        .and_then(|class| class.split_inclusive('}').next())
        .is_some_and(|class| class.ends_with("{standalone}") || class.ends_with("{subfiles}"));
    let has_body = has_argument("\\begin", "{document}") || has("\\document");
    let has_end = has_argument("\\end", "{document}")
        || has("\\enddocument")
        || has("\\bye")
        || code.trim_end().ends_with("\\end");
    if is_part { 1 } else { 2 * u8::from(class.is_some()) + 2 * u8::from(has_body) + 2 * u8::from(has_end) }
}

struct Candidate {
    path: PathBuf,
    is_included: bool,
    wholeness: u8,
    length: usize,
}

fn candidates<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Vec<Candidate> {
    let (mut found, mut included) = (Vec::new(), HashSet::new());
    for path in paths {
        let code = code(path);
        let arguments = INCLUDES.iter().flat_map(|command| uses(&code, command));
        let names = arguments.filter_map(|rest| rest.split([' ', '{', '}', '\n', '\\']).find(|word| !word.is_empty()));
        included.extend(names.map(|name| stem(Path::new(name))).filter(|name| *name != stem(path)));
        found.push(Candidate {
            path: path.clone(),
            is_included: false,
            wholeness: wholeness(&code),
            length: code.len(),
        });
    }
    found.iter_mut().for_each(|candidate| candidate.is_included = included.contains(&stem(&candidate.path)));
    found
}

/// The files among these that are documents of their own.
pub fn documents(paths: &[PathBuf]) -> Vec<PathBuf> {
    let found = candidates(paths.iter().filter(|path| is_tex(path)));
    found.into_iter().filter(|candidate| !candidate.is_included).map(|candidate| candidate.path).collect()
}

/// The first file that the newer form of arXiv's 00README marks as one to run TeX on.
fn top_level_of(readme: &Path) -> Option<String> {
    let readme: serde_json::Value = serde_json::from_reader(File::open(readme).ok()?.take(MAX_READ_BYTES)).ok()?;
    let source = readme["sources"].as_array()?.iter().find(|source| source["usage"] == "toplevel")?;
    source["filename"].as_str().map(str::to_owned)
}

/// The main file of a paper's folder, or why the paper is refused.
pub fn find(folder: &Path) -> Result<PathBuf, String> {
    let unreadable = |error| format!("it cannot be read: {error}");
    let (files, real) = (discover::files(folder).map_err(unreadable)?, folder.canonicalize().map_err(unreadable)?);
    let leads_out =
        |path: &&PathBuf| path.is_symlink() && path.canonicalize().is_ok_and(|target| !target.starts_with(&real));
    if let Some(link) = files.iter().find(leads_out) {
        return Err(format!("{} is a link to a place outside the paper", discover::name(link)));
    }
    // arXiv's 00README can name the file.
    let readme: String =
        files.iter().filter(|path| stem(path) == "00readme" && path.is_file()).map(|path| code(path)).collect();
    let listed =
        files.iter().filter(|path| discover::name(path) == "00README.json").find_map(|path| top_level_of(path));
    let is_named = |path: &Path| {
        listed.as_ref().is_some_and(|listed| path == folder.join(listed))
            || readme.lines().any(|line| line.split_whitespace().eq([&discover::name(path), "toplevelfile"]))
    };
    let mut found = candidates(files.iter().filter(|path| is_tex(path)));
    if found.is_empty() {
        // Old submissions often have no extension, or any.
        found = candidates(files.iter().filter(|path| path.is_file()));
        found.retain(|candidate| candidate.wholeness > 0);
    }
    let best = found.into_iter().max_by_key(|Candidate { path, is_included, wholeness, length }| {
        let place = (Reverse(path.components().count()), USUAL_NAMES.contains(&stem(path).as_str()));
        (is_named(path), !is_included, *wholeness, place, *length)
    });
    let holds_archives = files.iter().any(|path| discover::archive_stem(&discover::name(path)).is_some());
    let advice =
        if holds_archives { ", only other archives: if those are papers, unpack it into the corpus" } else { "" };
    best.map(|best| best.path).ok_or_else(|| format!("it holds no TeX document{advice}"))
}
