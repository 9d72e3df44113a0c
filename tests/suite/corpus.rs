//! `mathpress corpus`.

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, Write},
    path::{Path, PathBuf},
    thread,
    time::{Duration, SystemTime},
};

use flate2::{Compression, write::GzEncoder};
use serde_json::Value;
use tempfile::TempDir;

use crate::command_line::{Run, run_in, start};

const FORMAT: &str = "html";

fn paper(body: &str) -> String {
    format!("\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}")
}

/// A scratch folder with the papers in `in`, and the output in `out`.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn run(&self, more: &[&str]) -> Run {
        run_in(self.0.path(), &[&["corpus", "in", "-o", "out", "--to", FORMAT], more].concat(), "")
    }

    /// The lines of the report that are of one kind, by name.
    fn lines(&self, kind: &str) -> BTreeMap<String, Value> {
        let text = fs::read_to_string(self.path("out/report.jsonl")).unwrap();
        let lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        lines
            .filter(|line| line["kind"] == kind)
            .map(|line| (line["name"].as_str().unwrap().to_owned(), line))
            .collect()
    }

    fn report(&self) -> BTreeMap<String, Value> {
        self.lines("paper")
    }

    fn skipped(&self) -> Vec<String> {
        self.lines("skipped").into_keys().collect()
    }

    fn field(&self, name: &str) -> Vec<String> {
        self.report().iter().map(|(paper, line)| format!("{paper} {}", line[name].as_str().unwrap_or("-"))).collect()
    }

    fn output(&self, stem: &str) -> PathBuf {
        self.path(&format!("out/{stem}.{FORMAT}"))
    }

    /// Runs, and tells which of these outputs were written again.
    fn rewritten<'a>(&self, stems: &[&'a str], more: &[&str]) -> Vec<&'a str> {
        for stem in stems {
            fs::File::options()
                .write(true)
                .open(self.output(stem))
                .unwrap()
                .set_modified(SystemTime::UNIX_EPOCH)
                .unwrap();
        }
        assert_eq!(self.run(more).status, 0);
        let is_new = |stem: &&str| self.output(stem).metadata().unwrap().modified().unwrap() != SystemTime::UNIX_EPOCH;
        stems.iter().copied().filter(is_new).collect()
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A compressed tar file, where contents that start with `->` make a link.
fn tarball(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, contents) in entries {
        let mut header = tar::Header::new_old();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        let target = contents.strip_prefix("->");
        if let Some(target) = target {
            header.set_entry_type(tar::EntryType::Symlink);
            header.set_link_name(target).unwrap();
        }
        let data = if target.is_some() { "" } else { contents };
        header.set_size(data.len() as u64);
        header.set_cksum();
        builder.append(&header, data.as_bytes()).unwrap();
    }
    gzip(&builder.into_inner().unwrap())
}

fn zip(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in entries {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(contents.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn papers_are_found_in_every_wrapping_and_match_a_single_run() {
    let (scratch, text) = (Scratch::new(), paper("same"));
    scratch.write("in/folder/a.tex", &text);
    scratch.write("in/folder.zip", zip(&[("inner/a.tex", &text)]));
    scratch.write("in/2301/one.gz", gzip(text.as_bytes()));
    scratch.write("in/2301/many.gz", tarball(&[("./a.tex", "->real"), ("real", &text)]));
    scratch.write("in/loose.tex", &text);
    scratch.write("in/notes.txt", "not a paper");
    let run = scratch.run(&[]);
    assert_eq!((run.status, run.stdout + &run.stderr), (0, String::new()));
    let mains = ["2301/many a.tex", "2301/one one.tex", "folder a.tex", "folder.zip inner/a.tex", "loose loose.tex"];
    assert_eq!(scratch.field("main"), mains);
    let single = run_in(scratch.0.path(), &["in/folder/a.tex", "--to", FORMAT], "").stdout;
    for stem in ["2301/many/a", "folder/a", "folder.zip/a"] {
        assert_eq!(fs::read_to_string(scratch.output(stem)).unwrap(), single);
    }
}

#[test]
fn the_main_file_is_the_whole_document_that_no_other_includes() {
    let scratch = Scratch::new();
    let whole = "\\documentclass{article}\\begin{document}\\end{document}";
    for (name, text) in [
        (
            "split/preamble.tex",
            "\\documentclass{article} and a great many definitions, which make this the longest file",
        ),
        ("split/z.tex", "\\input{preamble}\\begin{document}\\end{document}"),
        ("figure/main.tex", "\\documentclass[tikz]{standalone}\\begin{document}\\end{document}"),
        ("figure/text.tex", whole),
        ("figure/old.tex", &format!("% {whole} and more")),
        ("plain/macros.tex", "\\def\\a{a very long definition}"),
        ("plain/p.TEX", "a \\bye"),
        ("named/00README.XXX", "b.tex toplevelfile"),
        ("named/b.tex", "b"),
        ("listed/00README.json", r#"{"sources": [{"filename": "c.tex", "usage": "toplevel"}]}"#),
        ("listed/c.tex", "c"),
        ("listed/main.tex", whole),
        ("named/main.tex", whole),
    ] {
        scratch.write(&format!("in/{name}"), text);
    }
    scratch.run(&[]);
    assert_eq!(scratch.field("main"), ["figure text.tex", "listed c.tex", "named b.tex", "plain p.TEX", "split z.tex"]);
}

#[test]
fn a_second_run_does_only_what_changed() {
    let (scratch, all) = (Scratch::new(), ["a/a", "b/b", "c/c"]);
    ["in/a/a.tex", "in/b/b.tex", "in/c.tex"].iter().for_each(|name| scratch.write(name, paper("x")));
    scratch.write("macros.tex", "");
    assert_eq!(scratch.run(&[]).status, 0);
    scratch.write("in/a/a.tex", paper("x"));
    assert_eq!(scratch.rewritten(&all, &[]), [""; 0]);
    scratch.write("in/b/b.bbl", "");
    assert_eq!(scratch.rewritten(&all, &[]), ["b/b"]);
    scratch.write("in/c.bbl", "");
    assert_eq!(scratch.rewritten(&all, &[]), ["c/c"]);
    assert_eq!(scratch.rewritten(&all, &["--preamble", "macros.tex"]), all);
    scratch.write("macros.tex", "%");
    assert_eq!(scratch.rewritten(&all, &["--preamble", "macros.tex"]), all);
    fs::remove_file(scratch.output("a/a")).unwrap();
    assert_eq!(scratch.rewritten(&all[1..], &["--preamble", "macros.tex"]), [""; 0]);
    assert!(scratch.output("a/a").exists());
}

fn visible_files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let papers = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir() && !path.ends_with(".mathpress"));
    let files = papers.flat_map(|paper| fs::read_dir(paper).unwrap()).map(|entry| entry.unwrap().path());
    let files = files.filter(|path| !path.ends_with(".mathpress.json"));
    files.map(|path| (path.strip_prefix(folder).unwrap().to_owned(), fs::read(path).unwrap())).collect()
}

#[test]
fn a_killed_run_resumes_to_the_same_output() {
    let scratch = Scratch::new();
    (0..60).for_each(|number| scratch.write(&format!("in/{number:02}/a.tex"), paper(&number.to_string())));
    run_in(scratch.0.path(), &["corpus", "in", "-o", "whole", "--to", FORMAT], "");
    let whole = visible_files(&scratch.path("whole"));

    let mut child = start(scratch.0.path(), &["corpus", "in", "-o", "out", "--to", FORMAT, "-j", "1"]);
    while !scratch.path("out/03").exists() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(visible_files(&scratch.path("out")).iter().all(|(name, bytes)| whole[name] == *bytes));
    assert_eq!(scratch.rewritten(&["00/a", "03/a"], &[]), [""; 0]);
    assert!(whole.len() == 60 && visible_files(&scratch.path("out")) == whole);
}

#[test]
fn unsafe_and_broken_archives_are_refused_and_the_run_goes_on() {
    let (scratch, text) = (Scratch::new(), paper("x"));
    let outside = scratch.path("outside.tex").to_str().unwrap().to_owned();
    scratch
        .write("in/climbs.tar.gz", tarball(&[("a.tex", &text), ("../../../../../outside.tex", "x"), (&outside, "x")]));
    scratch.write("in/climbs-too.zip", zip(&[("a.tex", &text), ("../../../../../outside.tex", "x")]));
    scratch.write("in/links.tgz", tarball(&[("a.tex", &text), ("up", "->../../../../.."), ("up/outside.tex", "x")]));
    scratch.write("in/swells.gz", gzip(&vec![b'x'; 3 << 20]));
    scratch.write("in/swells-too.zip", zip(&[("a.tex", &"x".repeat(3 << 20))]));
    scratch.write("in/cut.gz", &gzip(text.as_bytes())[..20]);
    scratch.write("in/printed.gz", gzip(b"%PDF-1.4"));
    scratch.write("in/sound/a.tex", &text);
    assert_eq!(scratch.run(&["--unpack-limit", "1"]).status, 1);
    let refused =
        ["cut refused", "links errors", "printed refused", "sound ok", "swells refused", "swells-too refused"];
    assert_eq!(scratch.field("status"), [&["climbs errors", "climbs-too errors"], &refused[..]].concat());
    assert!(!scratch.path("outside.tex").exists() && scratch.output("climbs/a").exists());
}

#[cfg(unix)]
#[test]
fn links_that_lead_out_are_refused() {
    let scratch = Scratch::new();
    scratch.write("private/a.tex", paper("private"));
    scratch.write("in/holds/a.tex", paper("x"));
    std::os::unix::fs::symlink(scratch.path("private/a.tex"), scratch.path("in/holds/b.tex")).unwrap();
    std::os::unix::fs::symlink(scratch.path("private"), scratch.path("in/is")).unwrap();
    scratch.run(&[]);
    assert_eq!(scratch.field("status"), ["holds refused", "is refused"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_paper_that_passes_a_limit_is_stopped() {
    let scratch = Scratch::new();
    scratch.write("in/large/a.tex", paper(&"word ".repeat(3 << 20)));
    for (limit, status) in
        [(["--time-limit", "0"], "large out-of-time"), (["--memory-limit", "20"], "large out-of-memory")]
    {
        assert_eq!(scratch.run(&limit).status, 1);
        assert_eq!(scratch.field("status"), [status]);
    }
}

#[test]
fn unknown_names_are_ranked_by_the_papers_that_they_cost() {
    let scratch = Scratch::new();
    scratch.write("in/a/a.tex", paper(r"\often \rare \rare \rare \begin{odd}\end{odd}"));
    scratch.write(
        "in/b/b.tex",
        paper(r"$\often$").replace("\\begin", "\\usepackage{obscure}\\begin").replace("article", "zine"),
    );
    assert_eq!(scratch.run(&[]).status, 1);
    let text = fs::read_to_string(scratch.path("out/report.jsonl")).unwrap();
    let lines = text.lines().skip(2).map(|line| serde_json::from_str::<Value>(line).unwrap());
    let ranked: Vec<_> = lines
        .map(|line| ["name", "papers", "papers_alone", "uses"].map(|field| line[field].to_string()).join(" "))
        .collect();
    assert_eq!(
        ranked,
        [r#""\\often" 2 1 2"#, r#""\\rare" 1 0 3"#, r#""zine" 1 0 1"#, r#""odd" 1 0 1"#, r#""obscure" 1 0 1"#]
    );
}

#[test]
fn a_paper_reads_only_its_own_folder_and_the_shared_ones() {
    let scratch = Scratch::new();
    scratch.write("in/a/a.tex", paper(r"\input{private} \input{../b/b} \input{common}"));
    scratch.write("in/b/b.tex", "secret");
    scratch.write("private.tex", "secret");
    for word in ["first", "second"] {
        scratch.write("shared/common.tex", word);
        scratch.run(&["--", "--root", "shared"]);
        let page = fs::read_to_string(scratch.output("a/a")).unwrap();
        assert!(page.contains(word) && !page.contains("secret"));
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_the_page() {
    let scratch = Scratch::new();
    scratch.write("in/javascript:<b>\"/a.tex", paper("x"));
    scratch.run(&[]);
    let page = fs::read_to_string(scratch.path("out/report.html")).unwrap();
    assert!(page.contains("<td>javascript:&lt;b&gt;&quot;<") && page.contains("href=\"javascript%3A%3Cb%3E%22/a."));
}

#[test]
fn the_output_folder_is_never_harmed() {
    let scratch = Scratch::new();
    scratch.write("in/a/a.tex", paper("x"));
    scratch.write("out", "a file");
    assert_eq!(scratch.run(&[]).status, 2);
    fs::remove_file(scratch.path("out")).unwrap();
    scratch.write("out/a/mine.txt", "");
    assert!(scratch.run(&[]).stderr.contains("is in the way") && scratch.path("out/a/mine.txt").exists());
    scratch.write("out/a/.mathpress.json", r#"{"version": 2}"#);
    assert!(scratch.run(&[]).stderr.contains("a later mathpress"));
}

/// This record is as the first release stored it. It must never be edited.
#[test]
fn the_state_of_version_1_is_read() {
    let scratch = Scratch::new();
    scratch.write("in/a/a.tex", paper("x"));
    scratch.run(&[]);
    let current: Value = serde_json::from_slice(&fs::read(scratch.path("out/a/.mathpress.json")).unwrap()).unwrap();
    let stored = r#"{"version":1,"paper":"a","status":"warnings","main":"a.tex","seconds":12.5,"outputs":[],"diagnostics":
        [{"severity":"warning","code":"encoding","message":"m","hint":null,"file":"a.tex","line":1,"column":2}],
        "stamp":"0","digest":DIGEST}"#;
    scratch.write("out/a/.mathpress.json", stored.replace("DIGEST", &current["digest"].to_string()));
    assert_eq!(scratch.run(&[]).status, 0);
    let line = &scratch.report()["a"];
    assert_eq!((&line["seconds"], &line["diagnostics"][0]["column"]), (&12.5.into(), &2.into()));
}

fn entry_of_kind(kind: tar::EntryType, contents: &str) -> Vec<u8> {
    let (mut builder, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_entry_type(kind);
    header.set_size(contents.len() as u64);
    if let Some(gnu) = header.as_gnu_mut().filter(|_| kind.is_gnu_sparse()) {
        gnu.set_real_size(contents.len() as u64);
        gnu.sparse[0].set_offset(0);
        gnu.sparse[0].set_length(contents.len() as u64);
    }
    builder.append_data(&mut header, "a.tex", contents.as_bytes()).unwrap();
    builder.into_inner().unwrap()
}

#[test]
fn the_rarer_forms_of_archives_are_read() {
    let (scratch, text) = (Scratch::new(), paper("x"));
    let (start, end) = text.as_bytes().split_at(20);
    scratch.write("in/members.gz", [gzip(start), gzip(end)].concat());
    scratch.write("in/padded.gz", [gzip(text.as_bytes()), vec![0; 500]].concat());
    scratch.write("in/twice.tgz", gzip(&tarball(&[("a.tex", &text)])));
    scratch.write("in/chain.tgz", tarball(&[("a.tex", "->b"), ("b", "->c"), ("c", &text)]));
    scratch.write("in/contiguous.tar", entry_of_kind(tar::EntryType::Continuous, &text));
    scratch.write("in/sparse.tar", entry_of_kind(tar::EntryType::GNUSparse, &text));
    scratch.write("in/accent-apart.zip", zip(&[("a.tex", &paper("\\input{é}")), ("e\u{301}.tex", "x")]));
    // A name of ASCII is written without the flag for UTF-8.
    let mut unflagged = zip(&[("a.tex", &paper("\\input{é}")), ("??.tex", "x")]);
    while let Some(at) = unflagged.windows(6).position(|name| name == b"??.tex") {
        unflagged[at..at + 2].copy_from_slice("é".as_bytes());
    }
    scratch.write("in/unflagged.zip", unflagged);
    scratch.run(&[]);
    let statuses = scratch.field("status");
    assert!(statuses.len() == 8 && statuses.iter().all(|status| status.ends_with(" ok")), "{statuses:?}");
}

#[test]
fn a_wrong_checksum_costs_the_archive_and_a_bad_entry_only_itself() {
    let (scratch, text) = (Scratch::new(), paper("x"));
    let mut damaged = tarball(&[("a.tex", &text)]);
    *damaged.iter_mut().nth_back(5).unwrap() ^= 1;
    scratch.write("in/damaged.tgz", damaged);
    scratch.write("in/clash.tgz", tarball(&[("a.tex", &text), ("f", ""), ("f/g", "")]));
    scratch.write("in/long.zip", zip(&[("a.tex", &text), (&"x".repeat(300), "")]));
    scratch.write("in/ring.tgz", tarball(&[("a.tex", &text), ("b", "->c"), ("c", "->b")]));
    scratch.run(&[]);
    assert_eq!(scratch.field("status"), ["clash errors", "damaged refused", "long errors", "ring errors"]);
    assert!(["clash/a", "long/a", "ring/a"].iter().all(|stem| scratch.output(stem).exists()));
}

#[test]
fn bad_options_for_the_papers_stop_the_run_at_once() {
    let scratch = Scratch::new();
    scratch.write("in/a.tex", paper("x"));
    for option in [["--math-font", "No Such Family"], ["--message-format", "short"], ["--depfile", "d"]] {
        assert_eq!(scratch.run(&["--", option[0], option[1]]).status, 2, "{option:?}");
    }
}

#[test]
fn all_that_is_passed_over_is_reported() {
    let scratch = Scratch::new();
    scratch.write("in/loose.tex", paper(r"\input{part}"));
    for name in ["in/two/main.tex", "in/two/supplement.tex", "in/.old/a.tex", "in/loose.tex~", "in/README.md"] {
        scratch.write(name, paper("x"));
    }
    for name in ["in/part.tex", "in/notes.txt", "in/scans/a.pdf", "in/two/data.zip", "in/two/figure.png"] {
        scratch.write(name, "x");
    }
    fs::create_dir(scratch.path("in/empty")).unwrap();
    assert_eq!((scratch.run(&[]).status, scratch.field("status")), (0, vec!["loose ok".into(), "two ok".into()]));
    let expected = ".old README.md empty loose.tex~ notes.txt scans/a.pdf two/data.zip two/supplement.tex";
    assert_eq!(scratch.skipped().join(" "), expected);
    scratch.run(&[]);
    assert_eq!(scratch.skipped().join(" "), expected);
    assert!(fs::read_to_string(scratch.path("out/report.html")).unwrap().contains("<td>scans/a.pdf<td>it is a PDF"));
}

#[test]
fn a_document_is_found_whatever_its_ending() {
    let scratch = Scratch::new();
    scratch.write("in/odd/paper.txt", paper(r"\input{parts/one}"));
    scratch.write("in/odd/parts/one.tex", "x");
    scratch.write("in/mixed/paper.txt", paper(r"\input{macros}"));
    scratch.write("in/mixed/macros.tex", "x");
    scratch.write("in/old/9201001", r"x\bye");
    scratch.write("in/old/9201002", r"x\bye");
    assert_eq!(scratch.run(&[]).status, 0);
    assert_eq!(
        scratch.field("main"),
        ["mixed paper.txt", "odd paper.txt", "old/9201001 9201001", "old/9201002 9201002"]
    );
}

/// A plain tar file of these members, whose names are not checked.
fn bulk(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, contents) in members {
        let mut header = tar::Header::new_old();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(contents.len() as u64);
        header.set_cksum();
        builder.append(&header, &contents[..]).unwrap();
    }
    builder.into_inner().unwrap()
}

#[test]
fn a_bulk_archive_is_read_as_it_comes() {
    let scratch = Scratch::new();
    let write = |word: &str| {
        let members = [
            ("2301/2301.1.gz", gzip(paper(word).as_bytes())),
            ("2301/2301.2.gz", tarball(&[("ms.tex", &paper("x"))])),
            ("2301/2301.3.pdf", b"%PDF-1.4".to_vec()),
        ];
        scratch.write("in/src.tar", bulk(&members));
    };
    write("first");
    assert_eq!(scratch.run(&[]).status, 0);
    assert_eq!(scratch.field("main"), ["src/2301/2301.1 2301.1.tex", "src/2301/2301.2 ms.tex"]);
    assert_eq!(scratch.skipped(), ["src.tar/2301/2301.3.pdf"]);
    write("other");
    assert_eq!(scratch.rewritten(&["src/2301/2301.1/2301.1", "src/2301/2301.2/ms"], &[]), ["src/2301/2301.1/2301.1"]);
    assert_eq!(run_in(scratch.0.path(), &["corpus", "in/src.tar", "-o", "direct"], "").status, 0);
    assert!(scratch.path("direct/src/2301/2301.2/ms.html").exists());
}

#[test]
fn a_faulty_member_of_a_bulk_archive_costs_only_itself() {
    let (scratch, sound) = (Scratch::new(), gzip(paper("x").as_bytes()));
    let mut members =
        ["a.gz", "a/b.gz", "a/b.gz", "../../out.gz", "/top.gz"].map(|name| (name, sound.clone())).to_vec();
    members.extend([("bad.gz", sound[..20].to_vec()), ("last.pdf", vec![b'x'; 9000])]);
    let whole = bulk(&members);
    scratch.write("in/s.tar", &whole[..whole.len() - 5000]);
    assert_eq!(scratch.run(&[]).status, 1);
    assert_eq!(scratch.field("status"), ["s/a/b ok", "s/a/b~ ok", "s/a~ ok", "s/bad refused", "s/rest refused"]);
    assert_eq!(scratch.skipped().len(), 3);
}

#[test]
fn another_tree_or_a_new_file_in_it_converts_again() {
    let (scratch, all) = (Scratch::new(), ["a/a"]);
    scratch.write("in/a/a.tex", paper("x"));
    ["one", "two"].iter().for_each(|tree| scratch.write(&format!("{tree}/tex/latex/a.sty"), ""));
    assert_eq!(scratch.run(&["--tex-tree", "one"]).status, 0);
    assert_eq!(scratch.rewritten(&all, &["--tex-tree", "one"]), [""; 0]);
    assert_eq!(scratch.rewritten(&all, &["--tex-tree", "two"]), all);
    scratch.write("two/tex/latex/b.sty", "");
    assert_eq!(scratch.rewritten(&all, &["--tex-tree", "two"]), all);
}

#[test]
fn a_changed_file_of_the_tree_concerns_the_papers_that_read_it() {
    let (scratch, all, tree) = (Scratch::new(), ["a/a", "b/b"], ["--tex-tree", "tree"]);
    scratch.write("in/a/a.tex", paper(r"\input{part}"));
    scratch.write("in/b/b.tex", paper("x"));
    scratch.write("tree/tex/latex/part.tex", "first");
    assert_eq!(scratch.run(&tree).status, 0);
    scratch.write("tree/tex/latex/part.tex", "first");
    assert_eq!(scratch.rewritten(&all, &tree), [""; 0]);
    scratch.write("tree/tex/latex/part.tex", "second");
    assert_eq!(scratch.rewritten(&all, &tree), ["a/a"]);
}
