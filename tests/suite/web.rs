//! A document as web pages and as EPUB. `.ci/web` gives the same paper to browsers, axe-core and epubcheck.

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, Read},
    path::Path,
};

use crate::{
    command_line::{Run, command, run_in},
    documents::{article, path},
};

fn convert(folder: &Path, options: &[&str]) -> Run {
    let [paper, root] = ["tests/cases/documents/web.tex", "tests/cases"].map(|file| path(file).display().to_string());
    run_in(folder, &[&[&paper[..], "--root", &root], options].concat(), "")
}

fn values<'a>(markup: &'a str, attribute: &str) -> Vec<&'a str> {
    let tags = markup.split('<').filter_map(|part| Some(part.split_once('>')?.0));
    tags.filter_map(|tag| tag.split_once(&format!(" {attribute}=\""))?.1.split('"').next()).collect()
}

/// Every link and source of a page leads to a file, and to an element that it has once.
fn assert_linked(files: &BTreeMap<String, String>) {
    for (name, page) in files.iter().filter(|(name, _)| name.ends_with("html")) {
        for link in [values(page, "href"), values(page, "src")].concat().iter().filter(|link| !link.contains("://")) {
            let (file, id) = link.split_once('#').unwrap_or((link, ""));
            let target = files.get(&if file.is_empty() { name.clone() } else { file.replace("%20", " ") });
            let ids = values(target.unwrap_or_else(|| panic!("{name}: {link}")), "id");
            assert!(id.is_empty() || ids.iter().filter(|own| **own == id).count() == 1, "{name}: {link}");
        }
    }
}

fn files_in(folder: &Path) -> BTreeMap<String, String> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap());
    let files = entries.flat_map(|entry| match (entry.file_name().into_string().unwrap(), fs::read(entry.path())) {
        (name, Ok(bytes)) => vec![(name, String::from_utf8_lossy(&bytes).into_owned())],
        (name, _) => {
            files_in(&entry.path()).into_iter().map(|(inner, text)| (format!("{name}/{inner}"), text)).collect()
        }
    });
    files.collect()
}

fn unzip(book: &[u8]) -> BTreeMap<String, String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(book)).unwrap();
    let file = |index| {
        let (mut file, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut bytes).unwrap();
        (file.name().trim_start_matches("EPUB/").to_owned(), String::from_utf8_lossy(&bytes).into_owned())
    };
    (0..zip::ZipArchive::new(Cursor::new(book)).unwrap().len()).map(file).collect()
}

#[test]
fn a_page_has_contents_addresses_and_metadata() {
    let Run { status, stdout: page, stderr } = convert(Path::new("."), &[]);
    assert_eq!((status, stderr.as_str()), (0, ""));
    let contents = page.split_once("<nav class=\"contents\"").unwrap().1.split_once("</nav>").unwrap().0;
    assert_eq!(values(contents, "href"), ["#section-1", "#section-2", "#section-3", "#section-4", "#section-5"]);
    assert!(contents.contains("<msup>") && !contents.contains("note") && contents.matches("<ol>").count() == 3);
    for address in ["section-4", "equation~1.1", "display~n1", "lemma~2.1"] {
        assert!(page.contains(&format!("<a class=\"self\" href=\"#{address}\"")), "{address}");
    }
    for meta in [
        r#"<meta name="citation_title" content="Sums of n² Terms">"#,
        r#"<meta name="citation_author" content="Łucja Nowak">"#,
        r#"<meta name="citation_author" content="Ann Smith">"#,
        r#"<meta name="description" content="We add many numbers &amp; say why.">"#,
    ] {
        assert!(page.contains(meta), "{meta}");
    }
    assert!(!page.contains("<script") && values(&page, "src").iter().all(|source| source.starts_with("data:")));
}

#[test]
fn a_split_document_is_linked_across_its_files() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(convert(folder.path(), &["-o", "a b.html", "--split", "--figure-files"]).status, 0);
    let files = files_in(folder.path());
    let names = ["a b-1.html", "a b-2.html", "a b-3.html", "a b-figures/1-accents.png", "a b.css", "a b.html"];
    assert_eq!(files.keys().collect::<Vec<_>>(), names);
    assert_linked(&files);
    let second = &files["a b-2.html"];
    assert!(second.contains("href=\"a%20b-1.html#long\"") && second.contains("href=&quot;#long"));
    assert!(second.contains("An old book") && !second.contains("A new one"));
    assert!(second.contains("A later note") && !second.contains("A note to a heading"));
}

#[test]
fn a_fragment_is_the_text_alone() {
    let Run { status, stdout: text, .. } = convert(Path::new("."), &["--fragment"]);
    assert!(status == 0 && text.contains("<h1>") && text.contains("A later note"));
    assert!(["<html", "<style", "<main", "<nav", "class=\"self\""].iter().all(|tag| !text.contains(tag)));
}

#[test]
fn the_users_sheet_comes_last_and_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = "p::after { content: '</style>' }";
    fs::write(folder.path().join("a.css"), sheet).unwrap();
    assert_eq!(convert(folder.path(), &["-o", "b.html", "--css", "a.css", "--depfile", "b.d"]).status, 0);
    let files = files_in(folder.path());
    assert!(files["b.html"].contains("content: '<\\/style>' }\n</style>") && files["b.d"].contains("a.css"));
    for output in [&["-o", "a.html", "--style-file"][..], &["-o", "a.css"], &["-o", "a.css", "--to", "epub"]] {
        assert_eq!(convert(folder.path(), &[output, &["--css", "a.css"]].concat()).status, 2);
    }
    assert_eq!(files_in(folder.path()), files);
}

#[test]
fn an_option_that_does_nothing_says_so() {
    let folder = tempfile::tempdir().unwrap();
    assert!(convert(folder.path(), &["-o", "a.pdf", "--split"]).stderr.contains("--split has no effect"));
    assert!(run_in(folder.path(), &["-e", "x", "--fragment"], "").stderr.contains("--fragment has no effect"));
    assert_eq!(run_in(folder.path(), &["-e", "x", "-o", "a.epub"], "").status, 2);
    assert_eq!(convert(folder.path(), &["-o", "-", "--split"]).status, 2);
}

#[test]
fn a_book_is_well_formed_linked_and_described() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(convert(folder.path(), &["-o", "a.epub"]).stderr, "");
    let book = fs::read(folder.path().join("a.epub")).unwrap();
    assert_eq!(&book[30..58], b"mimetypeapplication/epub+zip");
    let files = unzip(&book);
    assert_linked(&files);
    for (name, text) in files.iter().filter(|(name, _)| name.ends_with("ml") || name.ends_with(".opf")) {
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        roxmltree::Document::parse_with_options(text, options).unwrap_or_else(|error| panic!("{name}: {error}"));
    }
    let package = &files["package.opf"];
    assert_eq!(values(package, "href").len(), files.len() - 3);
    assert_eq!(values(package, "idref").len(), 4);
    for fact in ["<dc:creator>Ann Smith<", "accessibilityFeature\">MathML<", "accessMode\">visual<", "\"mathml svg\""] {
        assert!(package.contains(fact), "{fact}");
    }
    assert!(
        files["text-1.xhtml"].contains(" data-intent=") && files["text-1.xhtml"].contains("epub:type=\"footnote\"")
    );
}

#[test]
fn a_book_is_reproducible_and_a_corpus_makes_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(folder.path().join("in/a.tex"), article("\\usepackage{hyperref}%%\n\\href{notes.pdf}{x}")).unwrap();
    let run =
        |arguments: &[&str]| command(folder.path(), arguments).env("SOURCE_DATE_EPOCH", "86399").output().unwrap();
    assert!(String::from_utf8_lossy(&run(&["in/a.tex", "-o", "a.epub"]).stderr).contains("dead-link"));
    assert!(run(&["corpus", "in", "-o", "out", "--to", "epub"]).status.success());
    let [single, of_corpus] = ["a.epub", "out/a/a.epub"].map(|file| fs::read(folder.path().join(file)).unwrap());
    assert!(single == of_corpus && unzip(&single)["package.opf"].contains(">1970-01-01T23:59:59Z<"));
}
