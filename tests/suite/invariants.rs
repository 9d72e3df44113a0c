//! What holds for any input. The targets in `fuzz/` call these functions, and so do the cases that they have found.
//!
//! Each takes a source and a byte whose bits choose the options.

use std::{ops::Range, sync::LazyLock};

use mathpress::{
    Compiler, Diagnostic, Dialect, DocumentInput, Formula, Input, Language, Markup, Options, Points, PrintOptions,
    Printer, SourceFile,
    mathml::{Tag, Tree, WriteOptions},
};

const CODES: &str = include_str!("../../docs/diagnostics.md");
/// A formula whose result would change if another left anything behind.
const PROBE: &str = r"\frac{a_1}{\alpha}\text{b $c$}\the\count1\ifdefined\a d\fi";

fn is_set(choice: u8, bit: u8) -> bool {
    choice >> bit & 1 == 1
}

fn markup(choice: u8) -> Markup {
    [Markup::Presentation, Markup::Content, Markup::Strict, Markup::Parallel][usize::from(choice & 3)]
}

/// The compiler for the low four bits.
pub fn compiler(choice: u8) -> Compiler {
    static COMPILERS: LazyLock<[Compiler; 16]> = LazyLock::new(|| {
        std::array::from_fn(|choice| {
            let (choice, mut options) = (choice as u8, Options::default());
            options.markup = markup(choice);
            [options.regroup, options.annotate, options.decimal_comma] = [is_set(choice, 2); 3];
            options.dialect = if is_set(choice, 3) { Dialect::MediaWiki } else { Dialect::Latex };
            Compiler::new(&options)
        })
    });
    COMPILERS[usize::from(choice & 15)].clone()
}

#[track_caller]
fn assert_inside(span: &Range<usize>, file: Option<&SourceFile>, source: &str, what: &str) {
    let text = file.map_or(source, |file| &file.text);
    assert!(text.get(span.clone()).is_some(), "{what} is at {span:?}, which is no part of its source");
}

fn assert_placed(diagnostics: &[Diagnostic], source: &str) {
    for Diagnostic { code, message, span, file, trace, .. } in diagnostics {
        assert!(CODES.contains(&format!("`{code}`")) && !message.is_empty(), "{code} is not explained");
        assert_inside(span, file.as_deref(), source, code);
        trace.iter().for_each(|call| assert_inside(&call.definition, call.file.as_deref(), source, "a definition"));
    }
}

fn assert_nodes_placed(tree: &Tree, source: &str) {
    tree.descendants(tree.root()).for_each(|node| assert_inside(&tree.span(node), None, source, "a node"));
}

fn assert_well_formed(xml: &str) {
    // The other parser recurses, and a test has a small stack.
    if xml.matches('<').count() < 2000 {
        roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("bad XML, {error}: {xml}"));
    }
}

/// Every way of writing a tree says the same, and what is written is read without an error. If it `is_final`, as
/// presentation markup that has not been regrouped is, reading does not change it either.
fn assert_survives_writing(tree: &Tree, choice: u8, is_final: bool) {
    let mut options = WriteOptions::default();
    options.indent = is_set(choice, 5);
    let (xml, mut json) = (tree.to_xml(&options), Vec::new());
    assert_well_formed(&xml);
    tree.write_json_string(&mut json, &options);
    assert_eq!(serde_json::from_slice::<String>(&json).ok().as_ref(), Some(&xml), "the JSON differs");

    let again = compiler(0).compile(Input::mathml(&xml));
    // Content markup keeps its shares as they were given.
    let is_new_error = |fault: &&Diagnostic| fault.is_error() && !["limit", "bad-share"].contains(&fault.code);
    if let Some(error) = again.diagnostics.iter().find(is_new_error) {
        panic!("{} on reading back, {error}: {xml}", error.code);
    }
    if is_final && again.diagnostics.is_empty() {
        assert_eq!(again.tree.to_xml(&options), xml, "reading back changes it");
    }
}

fn assert_errors_marked(formula: &Formula) {
    let tree = &formula.tree;
    let is_marked = tree.descendants(tree.root()).any(|node| matches!(tree.tag(node), Tag::Merror | Tag::Cerror));
    assert!(is_marked || !formula.has_errors(), "{} leaves no mark: {tree}", formula.diagnostics[0].code);
}

fn assert_pdf(pdf: &[u8]) {
    let pdf = lopdf::Document::load_mem(pdf).expect("the PDF opens");
    assert!(pdf.page_iter().next().is_some(), "the PDF has no page");
    for page in pdf.page_iter() {
        let content = pdf.get_and_decode_page_content(page).expect("the page can be read");
        let is_no_number = |word: &str| word.contains("NaN") || word.contains("inf");
        assert!(!content.operations.iter().any(|operation| is_no_number(&operation.operator)), "a bad number");
    }
}

/// A formula in TeX, in each markup and dialect.
pub fn formula(source: &str, choice: u8) {
    let mut compiler = compiler(choice);
    let probe = compiler.compile(Input::tex(PROBE));
    let formula = compiler.compile(Input::tex(source).with_display(is_set(choice, 4).then_some(true)));
    assert_placed(&formula.diagnostics, source);
    assert_nodes_placed(&formula.tree, source);
    assert_survives_writing(&formula.tree, choice, markup(choice) == Markup::Presentation);
    if markup(choice) == Markup::Presentation {
        assert_errors_marked(&formula);
    }
    let later = compiler.compile(Input::tex(PROBE));
    assert_eq!((later.tree, later.diagnostics), (probe.tree, probe.diagnostics), "the next formula is affected");
}

/// MathML that is checked, regrouped, and converted to each markup.
pub fn mathml(source: &str, choice: u8) {
    let mut compiler = compiler(choice);
    if is_set(choice, 4) {
        assert_placed(&compiler.check(Input::mathml(source)), source);
    }
    let Formula { tree, diagnostics, .. } = compiler.compile(Input::mathml(source));
    assert_placed(&diagnostics, source);
    assert_nodes_placed(&tree, source);
    // Tokens that were rendered from content markup take an inherited style into their letters only when they are read.
    let mut words = source.split(|character: char| !character.is_ascii_alphanumeric());
    let has_content = words.any(|word| Tag::from_name(word).is_some_and(Tag::is_content));
    assert_survives_writing(&tree, choice, choice & 7 == 0 && !has_content);
}

/// A formula in either language, drawn at its natural width or broken into lines.
pub fn layout(source: &str, choice: u8) {
    let input = Input::new(source, Language::detect(source)).with_display(is_set(choice, 4).then_some(true));
    let tree = compiler(choice & 4).compile(input).tree;
    let mut options = PrintOptions::default();
    options.width = [None, Some(1.0), Some(60.0), Some(300.0)][usize::from(choice & 3)].map(Points);
    let (printer, mut diagnostics) = (Printer::new(&options).expect("the fonts are built in"), Vec::new());
    let picture = printer.lay_out(&tree, &mut diagnostics);
    assert_placed(&diagnostics, source);
    assert!([picture.width(), picture.height(), picture.depth()].iter().all(|size| size.0.is_finite()), "{picture:?}");

    let svg = picture.to_svg();
    assert_well_formed(&svg);
    let (head, drawing) = svg.split_once("aria-label").zip(svg.split_once("<defs>")).map(|(a, b)| (a.0, b.1)).unwrap();
    assert!([head, drawing].iter().all(|part| !part.contains("NaN") && !part.contains("inf")), "a bad number: {svg}");
    let is_negative = |size| svg.contains(&format!("{size}=\"-"));
    assert!(!["width", "height", "dasharray"].into_iter().any(is_negative), "a negative size: {svg}");
    // These take ten times as long as the rest, so they are made less often.
    match choice >> 5 {
        1 => assert_pdf(&picture.to_pdf().expect("the fonts are sound")),
        2 => assert!(picture.to_png(9.0).map_or_else(|error| error.code == "limit", |png| png.starts_with(b"\x89PNG"))),
        3 => assert!(!printer.to_html(&tree).contains("<script"), "the page has a script"),
        _ => {}
    }
}

/// A source with no sign of a format is plain TeX or the body of an article.
pub fn whole_document(source: &str, choice: u8) -> String {
    match is_set(choice, 1) || DocumentInput::is_document(source) {
        true => source.to_owned(),
        false => format!("\\documentclass{{article}}\\begin{{document}}{source}\n\\end{{document}}"),
    }
}

/// A whole document that reads no file, as HTML or PDF.
pub fn document(source: &str, choice: u8) {
    let source = &whole_document(source, choice);
    let mut input = DocumentInput::new(source);
    input.date = Some(0);
    let (document, printer) = (compiler(choice & 4).compile_document(&input), Printer::default());
    let mut diagnostics = document.diagnostics.clone();
    for formula in document.formulas() {
        assert_inside(&formula.span, formula.file.map(AsRef::as_ref), source, "a formula");
        assert_survives_writing(formula.tree, 0, true);
    }
    if is_set(choice, 0) {
        assert_pdf(&printer.document_to_pdf(&document, &mut diagnostics).expect("the fonts are sound"));
    } else {
        let html = printer.document_to_html(&document, &mut diagnostics);
        let body = html.split_once("<main>").expect("the page has a body").1;
        assert!(!html.contains("<script"), "the page has a script");
        assert!(!body.contains("NaN") && !body.contains("infrem") || source.contains('N'), "a bad number: {body}");
        // No element is left open, so the body is XML but for the tags that HTML lets stand alone.
        let is_void = |tag: &str| ["<br", "<hr", "<img"].iter().any(|void| tag.contains(void));
        let close = |part: &str| if is_void(part) { part.replace('>', "/>") } else { part.to_owned() };
        let closed: String = body.split_inclusive('>').map(close).collect();
        assert_well_formed(&format!("<html><body><main>{closed}"));
    }
    assert_placed(&diagnostics, source);
}
