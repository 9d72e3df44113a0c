use std::{
    fs::{self, File},
    time::{Duration, SystemTime},
};

use tempfile::TempDir;

use super::*;
use crate::{document::files::Files, source::LimitFactor};

/// A folder with a tree in `tree` and its cache in `cache`.
struct Scratch(TempDir);

impl Scratch {
    fn with(files: &[&str]) -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|file| scratch.write(&format!("tree/{file}"), file));
        scratch
    }

    /// With `a.sty`, and an `ls-R` so long that its index is kept.
    fn listed() -> Self {
        let scratch = Self::with(&["tex/latex/a/a.sty", "tex/latex/a/b.sty"]);
        let filler: String = (0..1000).map(|number| format!("gone{number}.sty\n")).collect();
        scratch.write("tree/ls-R", &format!("% ls-R\n./:\ntex\n\n./tex/latex/a:\na.sty\n{filler}"));
        scratch
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().canonicalize().unwrap().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn tree(&self) -> TexTree {
        TexTree::at(self.path("tree")).unwrap().with_cache(Some(self.path("cache")))
    }

    /// What the file of this name says, in a tree that is opened anew.
    fn read(&self, name: &str) -> Option<String> {
        self.tree().locate(name).map(|path| fs::read_to_string(path).unwrap())
    }

    fn entries(&self) -> Vec<PathBuf> {
        fs::read_dir(self.path("cache")).unwrap().map(|entry| entry.unwrap().path()).collect()
    }
}

fn make_old(path: &Path, days: u64) {
    File::open(path).unwrap().set_modified(SystemTime::now() - Duration::from_hours(24 * days)).unwrap();
}

#[test]
fn names_are_searched_in_the_order_of_pdflatex() {
    let expected = [
        ("a.sty", "tex/latex/z/a.sty"),
        ("b.tex", "tex/generic/b.tex"),
        ("c.tex", "tex/plain/c.tex"),
        ("d.sty", "tex/xelatex/d.sty"),
        ("x/a.sty", "tex/generic/x/a.sty"),
        ("e.tfm", "fonts/tfm/public/e.tfm"),
        ("f.bst", "bibtex/bst/f.bst"),
        ("g.bib", "bibtex/bib/g.bib"),
    ];
    let others = ["tex/context/b.tex", "tex/context/c.tex", "tex/latex/f.bst", "tex/latex/xx/a.sty.bak"];
    let hidden = ["tex/latex-dev/h.sty", "doc/h.sty", "bibtex/bst/h.sty", "tex/.git/h.sty"];
    let scratch = Scratch::with(&[&expected.map(|pair| pair.1)[..], &others, &hidden].concat());
    for (name, path) in expected {
        assert_eq!(scratch.read(name).as_deref(), Some(path));
    }
    for name in ["h.sty", "", "z", "A.sty", ".sty", "./a.sty", "../z/a.sty", "z/../z/a.sty", "/z/a.sty"] {
        assert_eq!(scratch.read(name), None, "{name}");
    }
}

#[test]
fn an_installation_has_several_roots() {
    let scratch = Scratch::with(&[
        "texmf-dist/tex/latex/a.sty",
        "texmf-dist/tex/latex/b.sty",
        "texmf-local/tex/latex/a.sty",
        "texmf-var/tex/generic/b.sty",
    ]);
    assert_eq!(scratch.read("a.sty").unwrap(), "texmf-local/tex/latex/a.sty");
    assert_eq!(scratch.read("b.sty").unwrap(), "texmf-dist/tex/latex/b.sty");
    assert!(TexTree::at(scratch.path("tree/texmf-dist/tex")).is_err() && TexTree::at(scratch.path("absent")).is_err());
}

#[cfg(unix)]
#[test]
fn an_installation_is_found_from_a_link_to_its_program() {
    for (program, file, root) in [
        ("bin/x86_64-linux/kpsewhich", "texmf-dist/tex/a.tex", "tree/texmf-dist"),
        ("bin/tex", "share/texlive/texmf-dist/tex/a.tex", "tree/share/texlive/texmf-dist"),
        ("miktex/bin/x64/kpsewhich", "tex/a.tex", "tree"),
    ] {
        let scratch = Scratch::with(&[program, file]);
        let program = scratch.path("tree").join(program);
        std::os::unix::fs::symlink(&program, scratch.path("").join(program.file_name().unwrap())).unwrap();
        let path = env::join_paths([scratch.path("absent"), scratch.path("")]).unwrap();
        assert_eq!(installation::on_path(&path).unwrap().pop().unwrap().folder, scratch.path(root));
    }
}

#[cfg(unix)]
#[test]
fn neither_links_nor_the_listing_lead_outside() {
    let scratch = Scratch::with(&["tex/real.sty"]);
    scratch.write("private/a.sty", "private");
    for (link, target) in
        [("a.sty", "private/a.sty"), ("out", "private"), ("b.sty", "tree/tex/real.sty"), ("up", "tree")]
    {
        std::os::unix::fs::symlink(scratch.path(target), scratch.path("tree/tex").join(link)).unwrap();
    }
    for listing in ["", "./tex:\na.sty\nb.sty\n../../private/a.sty\n./tex/out:\na.sty\n./tex/../../private:\na.sty\n"] {
        scratch.write("tree/ls-R", listing);
        assert_eq!((scratch.read("a.sty"), scratch.read("b.sty").as_deref()), (None, Some("tex/real.sty")));
    }
}

#[test]
fn the_index_follows_the_listing() {
    let scratch = Scratch::listed();
    let before = scratch.tree().fingerprint();
    assert_eq!(["a.sty", "b.sty", "gone1.sty"].map(|name| scratch.read(name).is_some()), [true, false, false]);
    assert_eq!((scratch.entries().len(), scratch.tree().fingerprint()), (1, before));
    scratch.write("tree/ls-R", &(fs::read_to_string(scratch.path("tree/ls-R")).unwrap() + "b.sty\n"));
    assert!(scratch.read("b.sty").is_some() && scratch.tree().fingerprint() != before);
}

#[cfg(unix)]
#[test]
fn the_index_of_a_tree_without_a_listing_follows_its_folders() {
    let scratch = Scratch::with(&[]);
    for number in 0..40 {
        scratch.write(&format!("tree/tex/{number}/{number}.sty"), "");
        make_old(&scratch.path(&format!("tree/tex/{number}")), 1);
    }
    make_old(&scratch.path("tree/tex"), 1);
    assert!(scratch.read("7.sty").is_some() && scratch.entries().len() == 2 && scratch.read("8.sty").is_some());
    scratch.write("tree/tex/7/new.sty", "");
    assert!(scratch.read("new.sty").is_some());
}

#[test]
fn a_damaged_index_changes_nothing() {
    let scratch = Scratch::listed();
    scratch.read("a.sty").unwrap();
    let entry = &scratch.entries()[0];
    let sound = fs::read(entry).unwrap();
    let name = memchr::memmem::find(&sound, b"/a.sty").unwrap() + 1;
    for at in [0, 9, 20, name] {
        let mut flipped = sound.clone();
        flipped[at] ^= 1;
        for damaged in [&flipped[..], &sound[..at]] {
            fs::write(entry, damaged).unwrap();
            assert!(scratch.read("a.sty").is_some() && fs::read(entry).unwrap() == sound, "{at}");
        }
    }
}

#[test]
fn what_is_kept_comes_back_whole_or_not_at_all() {
    let scratch = Scratch::with(&["tex/a.sty"]);
    scratch.tree().keep("key", b"value");
    assert_eq!((scratch.tree().cached("key").unwrap(), scratch.tree().cached("other")), (b"value".into(), None));
    assert_eq!(scratch.tree().with_cache(None).cached("key"), None);
    let entry = &scratch.entries()[0];
    let sound = fs::read(entry).unwrap();
    for damaged in [&sound[1..], &sound[..3], &[b"V", &sound[1..]].concat()] {
        fs::write(entry, damaged).unwrap();
        assert_eq!(scratch.tree().cached("key"), None);
    }
}

#[test]
fn a_cache_that_cannot_be_written_changes_nothing() {
    let scratch = Scratch::listed();
    scratch.write("cache", "a file, where the folder should be");
    scratch.tree().keep("key", b"value");
    assert!(scratch.read("a.sty").is_some() && scratch.tree().cached("key").is_none());
}

#[test]
fn many_may_fill_the_cache_at_once() {
    let scratch = Scratch::listed();
    std::thread::scope(|scope| {
        for byte in 0..4 {
            let tree = scratch.tree();
            scope.spawn(move || {
                tree.keep("key", &[byte; 100_000]);
                assert!(tree.locate("a.sty").is_some() && tree.cached("key").unwrap().len() == 100_000);
            });
        }
    });
    assert_eq!(scratch.entries().len(), 2);
}

#[cfg(unix)]
#[test]
fn only_idle_entries_are_pruned() {
    let scratch = Scratch::with(&["tex/a.sty"]);
    let tree = scratch.tree();
    ["idle", "used"].into_iter().for_each(|key| tree.keep(key, b""));
    scratch.write("cache/notes.txt", "");
    scratch.entries().iter().for_each(|entry| make_old(entry, 40));
    tree.cached("used").unwrap();
    tree.keep("new", b"");
    assert_eq!(["idle", "used", "new"].map(|key| tree.cached(key).is_some()), [false, true, true]);
    assert!(scratch.path("cache/notes.txt").exists());
}

#[test]
fn a_document_reads_from_memory_then_its_folders_then_the_tree() {
    let scratch = Scratch::with(&["tex/a.tex", "tex/b.tex", "tex/c.tex"]);
    ["paper/a.tex", "paper/B.tex"].into_iter().for_each(|name| scratch.write(name, name));
    let mut files = Files::new(&[scratch.path("paper")], Some(&scratch.tree()), LimitFactor::default());
    files.create("./a").push_str("memory");
    let texts = ["a", "./a.tex", "b", "c"].map(|name| files.text(name, &[".tex", ""]).unwrap().0.text.clone());
    assert_eq!(texts, ["memory", "memory", "paper/B.tex", "tex/c.tex"]);
    assert_eq!(["b.tex", "c.tex"].map(|name| files.is_in_tree(&files.find(name, &[""]).unwrap())), [false, true]);
    assert!(files.find_own("c.tex", &[""]).is_err());
    assert!(files.find(scratch.path("tree/tex/c.tex").to_str().unwrap(), &[""]).is_err());
    assert_eq!(files.into_read(), [scratch.path("paper/B.tex"), scratch.path("tree/tex/c.tex")]);
}
