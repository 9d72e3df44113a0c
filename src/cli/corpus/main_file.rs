//! Which file of a paper is the one to convert.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashSet},
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::{names, record::Skipped};

const USUAL_NAMES: [&str; 5] = ["main", "ms", "paper", "article", "thesis"];
const INCLUDES: [&str; 3] = ["\\input", "\\include", "\\subfile"];
const MAX_READ_BYTES: u64 = 16 << 20;
/// Files that may quote a whole document, and are none.
const QUOTING: [&str; 12] = ["md", "rst", "html", "json", "jsonl", "log", "py", "sh", "sty", "cls", "dtx", "bib"];
/// What TeX adds to a name when it looks for a file.
const IMPLIED_EXTENSIONS: [&str; 9] = ["", ".tex", ".sty", ".cls", ".bbl", ".bib", ".pdf", ".png", ".jpg"];

fn is_tex(path: &Path) -> bool {
    names::has_tex_ending(path) && path.is_file()
}

/// Whether a file is a whole document, though its name does not say so. Old submissions have no extension, or any.
fn is_tex_in_disguise(path: &Path) -> bool {
    if names::has_tex_ending(path) || names::has_ending(path, &QUOTING) || !path.is_file() {
        return false;
    }
    let mut start = Vec::new();
    let is_text = names::archive_stem(&names::name(path)).is_none()
        && File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok()
        && !(start.contains(&0) || start.starts_with(b"%PDF") || start.starts_with(b"%!PS"));
    is_text && is_whole(&code(path))
}

/// The start of a file without its comments. A file that cannot be read has no marks of a main file.
fn code(path: &Path) -> String {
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

/// Whether a text has two marks of a document, or the one that plain TeX needs.
fn is_whole(code: &str) -> bool {
    wholeness(code) >= 4 || uses(code, "\\bye").next().is_some() || code.trim_end().ends_with("\\end")
}

struct Candidate {
    path: PathBuf,
    is_included: bool,
    wholeness: u8,
    is_whole: bool,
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
            is_whole: is_whole(&code),
            length: code.len(),
        });
    }
    found.iter_mut().for_each(|candidate| candidate.is_included = included.contains(&stem(&candidate.path)));
    found
}

/// The files among these that are documents of their own.
pub fn documents(paths: &[PathBuf]) -> Vec<PathBuf> {
    // Editors leave copies such as `a.tex~` and `a.bak` beside `a.tex`.
    let stems: HashSet<_> = paths.iter().filter(|path| is_tex(path)).map(|path| stem(path)).collect();
    let is_copy = |path: &Path| stems.contains(&stem(path)) || stems.contains(&stem(Path::new(&stem(path))));
    let found = candidates(paths.iter().filter(|path| is_tex(path) || !is_copy(path) && is_tex_in_disguise(path)));
    found.into_iter().filter(|candidate| !candidate.is_included).map(|candidate| candidate.path).collect()
}

/// Whether a folder with these entries is a paper, rather than a collection of them.
pub fn is_one_paper(folder: &Path, entries: &[PathBuf]) -> bool {
    let visible = || entries.iter().filter(|path| !names::is_hidden(path));
    let holds_no_other = || {
        let is_paper = |file: &PathBuf| names::may_be_packed_paper(file) || is_tex(file) && is_whole(&code(file));
        names::files(folder).is_ok_and(|files| !files.iter().any(is_paper))
    };
    visible().any(|path| is_tex(path))
        || visible().filter(|path| is_tex_in_disguise(path)).count() == 1 && holds_no_other()
}

/// A document that lies among other papers, with the files round it that it names, and that those name in turn.
pub fn with_mentioned(document: &Path) -> Vec<PathBuf> {
    let folder = document.parent().unwrap_or(document);
    let (mut files, mut next) = (vec![document.to_owned()], 0);
    while let Some(path) = files.get(next) {
        let is_code =
            is_tex(path) || path.extension().is_some_and(|extension| extension == "sty" || extension == "cls");
        let code = if is_code { code(path) } else { String::new() };
        let words = code.split(|character: char| character.is_whitespace() || "{}[],=$".contains(character));
        let stem = document.file_stem().and_then(|stem| stem.to_str());
        let words: BTreeSet<_> =
            words.chain(stem).filter(|word| (1..200).contains(&word.len()) && !word.contains('\\')).collect();
        for name in words.into_iter().flat_map(|word| IMPLIED_EXTENSIONS.map(|extension| format!("{word}{extension}")))
        {
            let path = folder.join(name);
            if path.is_file() && !files.contains(&path) {
                files.push(path);
            }
        }
        next += 1;
    }
    files
}

/// The first file that the newer form of arXiv's 00README marks as one to run TeX on.
fn top_level_of(readme: &Path) -> Option<String> {
    let readme: serde_json::Value = serde_json::from_reader(File::open(readme).ok()?.take(MAX_READ_BYTES)).ok()?;
    let source = readme["sources"].as_array()?.iter().find(|source| source["usage"] == "toplevel")?;
    source["filename"].as_str().map(str::to_owned)
}

/// The main file of a paper's folder, or why the paper is refused. What may be a further paper goes to `skipped`.
pub fn find(folder: &Path, skipped: &mut Vec<Skipped>) -> Result<PathBuf, String> {
    let unreadable = |error| format!("it cannot be read: {error}");
    let (files, real) = (names::files(folder).map_err(unreadable)?, folder.canonicalize().map_err(unreadable)?);
    let leads_out =
        |path: &&PathBuf| path.is_symlink() && path.canonicalize().is_ok_and(|target| !target.starts_with(&real));
    if let Some(link) = files.iter().find(leads_out) {
        return Err(format!("{} is a link to a place outside the paper", names::name(link)));
    }
    // arXiv's 00README can name the file.
    let readme: String =
        files.iter().filter(|path| stem(path) == "00readme" && path.is_file()).map(|path| code(path)).collect();
    let listed = files.iter().filter(|path| names::name(path) == "00README.json").find_map(|path| top_level_of(path));
    let is_named = |path: &Path| {
        listed.as_ref().is_some_and(|listed| path == folder.join(listed))
            || readme.lines().any(|line| line.split_whitespace().eq([&names::name(path), "toplevelfile"]))
    };
    let mut found = candidates(files.iter().filter(|path| is_tex(path)));
    if found.is_empty() {
        found = candidates(files.iter().filter(|path| path.is_file()));
        found.retain(|candidate| candidate.wholeness > 0);
    } else if found.iter().all(|candidate| candidate.wholeness == 0) {
        found = candidates(files.iter().filter(|path| is_tex(path) || is_tex_in_disguise(path)));
    }
    let best = found.iter().max_by_key(|Candidate { path, is_included, wholeness, length, .. }| {
        let place = (Reverse(path.components().count()), USUAL_NAMES.contains(&stem(path).as_str()));
        (is_named(path), !is_included, *wholeness, place, *length)
    });
    if let Some(best) = best {
        let others = found.iter().filter(|other| other.is_whole && !other.is_included && other.path != best.path);
        let documents = others.map(|other| (&other.path, "it is a further document beside the paper's main file"));
        let archives = files.iter().filter(|path| names::may_be_packed_paper(path));
        skipped.extend(documents.chain(archives.map(|path| (path, "it is an archive inside a paper"))).map(
            |(path, reason)| Skipped {
                name: names::slashed(path.strip_prefix(folder).unwrap_or(path)),
                reason: reason.to_owned(),
            },
        ));
    }
    let holds_archives = files.iter().any(|path| names::archive_stem(&names::name(path)).is_some());
    let advice =
        if holds_archives { ", only other archives: if those are papers, unpack it into the corpus" } else { "" };
    best.map(|best| best.path.clone()).ok_or_else(|| format!("it holds no TeX document{advice}"))
}
