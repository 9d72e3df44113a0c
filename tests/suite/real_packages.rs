//! Documents on an installed TeX tree: its LaTeX, its classes and its packages.

use std::{fs, sync::LazyLock};

use mathpress::{Compiler, Document, DocumentInput, Printer, TexTree};

use crate::documents::{article, run_cases};

static TREE: LazyLock<TexTree> =
    LazyLock::new(|| TexTree::installed().expect("TeX Live is installed").with_cache(None));

fn compile_on(tree: &TexTree, source: &str) -> Document {
    let mut input = DocumentInput::new(source);
    (input.tex_tree, input.date) = (Some(tree.clone()), Some(0));
    Compiler::default().compile_document(&input)
}

fn codes(document: &Document) -> Vec<&'static str> {
    document.diagnostics.iter().map(|fault| fault.code).collect()
}

/// A tree with these files, and no LaTeX.
fn tree_with(files: &[(&str, &str)]) -> (tempfile::TempDir, TexTree) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("tex/latex")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join("tex/latex").join(name), text).unwrap());
    let tree = TexTree::at(folder.path()).unwrap().with_cache(None);
    (folder, tree)
}

#[test]
#[ignore = "needs TeX Live"]
fn cases() {
    run_cases("real", |source| compile_on(&TREE, &article(source)));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_damaged_cache_changes_nothing() {
    let (cache, source) = (tempfile::tempdir().unwrap(), article(r"\title{\fpeval{6*7}}\maketitle"));
    let title = || compile_on(&TREE.clone().with_cache(Some(cache.path().into())), &source).title().to_owned();
    assert_eq!([title(), title()], ["42"; 2]);
    for entry in fs::read_dir(cache.path()).unwrap().map(|entry| entry.unwrap().path()) {
        let mut bytes = fs::read(&entry).unwrap();
        bytes.iter_mut().step_by(1000).for_each(|byte| *byte ^= 1);
        fs::write(entry, bytes).unwrap();
    }
    assert_eq!(title(), "42");
}

#[test]
#[ignore = "needs TeX Live"]
fn pages_are_counted_anew_after_a_title_page() {
    let source = article("\\usepackage{etoolbox,calc}%%\n\\begin{titlepage}Title\\end{titlepage}Text");
    let pdf = Printer::default().document_to_pdf(&compile_on(&TREE, &source), &mut Vec::new()).unwrap();
    let text = lopdf::Document::load_mem(&pdf).unwrap().extract_text(&[2]).unwrap();
    assert_eq!(text.split_whitespace().collect::<String>(), "Text1");
}

#[test]
fn a_paper_that_needs_no_tree_reads_nothing_of_it() {
    let (_folder, tree) = tree_with(&[("amsmath.sty", r"\errmessage{read}"), ("latex.ltx", r"\errmessage{read}")]);
    let document = compile_on(&tree, &article("\\usepackage{amsmath}%%\nText"));
    assert!(document.diagnostics.is_empty() && document.files.is_empty());
}

#[test]
fn a_tree_without_a_usable_kernel_still_gives_its_packages() {
    let (_folder, tree) = tree_with(&[("own.sty", r"\def\own{Found}"), ("latex.ltx", r"\broken")]);
    let document = compile_on(&tree, &article("\\usepackage{own}%%\n\\section*{\\own}"));
    assert_eq!((document.title(), codes(&document)), ("Found", vec![]));
}

#[test]
fn a_real_package_that_fails_gives_way_with_its_error() {
    let (_folder, tree) = tree_with(&[("own.sty", r"\broken")]);
    let document = compile_on(&tree, &article("\\usepackage{own}%%\nText"));
    assert_eq!(codes(&document), ["stand-in", "unknown-package"]);
    assert!(document.diagnostics[0].message.contains("\\broken"));
}

#[test]
fn without_a_tree_the_warning_says_how_to_get_one() {
    let document = Compiler::default().compile_document(&DocumentInput::new(&article("\\usepackage{own}%%\nText")));
    let [warning] = &document.diagnostics[..] else { panic!("{:?}", document.diagnostics) };
    assert!(warning.message.contains("own") && warning.hint.as_ref().is_some_and(|hint| hint.contains("TeX Live")));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_theorem_of_the_real_amsthm_has_an_address() {
    let source =
        "\\usepackage{amsthm,etoolbox,calc}\\newtheorem{lemma}{Lemma}%%\n\\fpeval1\\begin{lemma}[Own]A\\end{lemma}";
    let page = Printer::default().document_to_html(&compile_on(&TREE, &article(source)), &mut Vec::new());
    assert!(page.contains(r#"<div class="theorem" id="lemma~1">"#));
}

#[test]
#[ignore = "needs TeX Live"]
fn text_has_the_metrics_and_the_outlines_of_the_trees_fonts() {
    let source = article("\\usepackage{etoolbox,charter}%%\n\\setbox0\\hbox{AVoffice \\textsc{A}}\\the\\wd0");
    let pdf = Printer::default().document_to_pdf(&compile_on(&TREE, &source), &mut Vec::new()).unwrap();
    let text = lopdf::Document::load_mem(&pdf).unwrap().extract_text(&[1]).unwrap();
    // The width is that of pdfTeX.
    let width: f32 = text.split_once("pt").unwrap().0.parse().unwrap();
    assert!((width - 44.69995).abs() < 0.001, "{text}");
    assert!(String::from_utf8_lossy(&pdf).contains("CharterBT-Roman"));
}
