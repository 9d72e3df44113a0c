//! The PDF of a whole document, as a file: its structure, links, figures and metadata.

use lopdf::{Dictionary, Document, Object};
use mathpress::{Compiler, DocumentInput, Input, PrintOptions, Printer};

const PAPER: &str = include_str!("../../examples/paper.tex");

fn print(input: &DocumentInput, options: &PrintOptions) -> (Vec<u8>, Vec<&'static str>) {
    let document = Compiler::default().compile_document(input);
    let mut diagnostics = document.diagnostics.clone();
    let bytes = Printer::new(options).unwrap().document_to_pdf(&document, &mut diagnostics).unwrap();
    (bytes, diagnostics.iter().map(|diagnostic| diagnostic.code).collect())
}

fn paper() -> Document {
    let (bytes, codes) = print(&DocumentInput::new(PAPER), &PrintOptions::default());
    assert_eq!(codes, [""; 0]);
    Document::load_mem(&bytes).unwrap()
}

fn entry<'a>(pdf: &'a Document, dictionary: &'a Dictionary, key: &str) -> &'a Dictionary {
    dictionary.get_deref(key.as_bytes(), pdf).unwrap().as_dict().unwrap()
}

fn string(dictionary: &Dictionary, key: &str) -> String {
    lopdf::decode_text_string(dictionary.get(key.as_bytes()).unwrap()).unwrap()
}

fn role(element: &Dictionary) -> &str {
    str::from_utf8(element.get(b"S").unwrap().as_name().unwrap()).unwrap()
}

/// The elements of the structure in reading order.
fn elements(pdf: &Document) -> Vec<(&str, &Dictionary)> {
    let root = entry(pdf, pdf.catalog().unwrap(), "StructTreeRoot");
    let (mut found, mut waiting) = (Vec::new(), vec![entry(pdf, root, "K")]);
    while let Some(element) = waiting.pop() {
        found.push((role(element), element));
        let children = element.get(b"K").unwrap().as_array().unwrap().iter().rev();
        waiting.extend(children.filter_map(|child| pdf.get_dictionary(child.as_reference().ok()?).ok()));
    }
    found
}

#[test]
fn the_structure_follows_the_reading_order() {
    let pdf = paper();
    let is_major = |kind: &&str| matches!(*kind, "Title" | "H1" | "H2" | "FENote" | "L" | "Table" | "Caption");
    let kinds: Vec<_> = elements(&pdf).into_iter().map(|element| element.0).filter(is_major).collect();
    assert_eq!(kinds, ["Title", "H1", "FENote", "H1", "H2", "H2", "L", "Table", "Caption"]);
    assert_eq!(pdf.version, "2.0");
}

fn article(body: &str) -> Document {
    let source = format!(r"\documentclass{{article}}\begin{{document}}{body}\end{{document}}");
    Document::load_mem(&print(&DocumentInput::new(&source), &PrintOptions::default()).0).unwrap()
}

/// The elements below one, with their children in brackets.
fn nesting(pdf: &Document, element: &Dictionary) -> String {
    let children = element.get(b"K").unwrap().as_array().unwrap().iter();
    let children = children.filter_map(|child| pdf.get_dictionary(child.as_reference().ok()?).ok());
    let shown = children.map(|child| match nesting(pdf, child) {
        inner if inner.is_empty() => role(child).to_owned(),
        inner => format!("{}[{inner}]", role(child)),
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn elements_nest_as_the_standard_allows() {
    for (body, expected) in [
        (r"a \parbox{3cm}{b\par c} $d$", "P Sect[P P] P[Formula]"),
        (r"\begin{minipage}{5cm}\section*{a}b\end{minipage}", "Sect[H1 P]"),
        (r"\section*{a\parbox{3cm}{\begin{itemize}\item $b$\end{itemize}}}", "H1[Lbl Formula]"),
        (r"\section*{a\begin{tabular}{l}b\end{tabular}}", "H1"),
        (r"\begin{tabular}{lll}a\\b&c&d\end{tabular}", "P[Table[TR[TD TD] TR[TD TD TD]]]"),
        (r"\begin{tabular}{p{3cm}}\begin{quote}a\end{quote}\end{tabular}", "P[Table[TR[TD[P]]]]"),
        (r"\begin{figure}a\caption{b}\end{figure}", "Aside[P Caption[P[Lbl]]]"),
        (r"\begin{figure}a\caption{b}c\caption{d}\end{figure}", "Aside[P P[Lbl] P Caption[P[Lbl]]]"),
        (
            r"\begin{figure}\parbox{3cm}{a\caption{b}}\caption{c}\end{figure}",
            "Aside[Sect[P Caption[P[Lbl]]] Caption[P[Lbl]]]",
        ),
        (r"\tableofcontents\section{a}", "H1 TOC[TOCI[P[Link]]] H1[Lbl]"),
    ] {
        let pdf = article(body);
        assert_eq!(nesting(&pdf, elements(&pdf)[0].1), expected, "{body}");
    }
}

#[test]
fn links_and_the_contents_lead_to_elements() {
    let pdf = article(r"\tableofcontents\section{a}\ref{b}\begin{equation}x\label{b}\end{equation}");
    let first = |dictionary, key| {
        let targets = Dictionary::get(dictionary, key).unwrap().as_array().unwrap();
        role(pdf.get_dictionary(targets[0].as_reference().unwrap()).unwrap())
    };
    let links = pdf.get_page_annotations(pdf.page_iter().next().unwrap()).unwrap();
    assert_eq!(links.iter().map(|link| first(entry(&pdf, link, "A"), b"SD")).collect::<Vec<_>>(), ["H1", "Formula"]);
    assert_eq!(first(elements(&pdf).iter().find(|element| element.0 == "TOCI").unwrap().1, b"Ref"), "H1");
}

#[test]
fn the_arrows_of_a_diagram_have_the_colour_of_the_text() {
    let source =
        r"\documentclass{article}\usepackage{color,xy}\begin{document}\color{red}$\xymatrix{A\ar[r]&B}$\end{document}";
    let pdf = Document::load_mem(&print(&DocumentInput::new(source), &PrintOptions::default()).0).unwrap();
    let operations = pdf.get_and_decode_page_content(pdf.page_iter().next().unwrap()).unwrap().operations;
    let stroke = operations.iter().find(|operation| operation.operator == "RG").unwrap();
    assert_eq!(stroke.operands.iter().map(|part| part.as_float().unwrap()).collect::<Vec<_>>(), [1.0, 0.0, 0.0]);
    let page = Printer::default()
        .document_to_html(&Compiler::default().compile_document(&DocumentInput::new(source)), &mut Vec::new());
    assert!(page.contains(";color:#ff0000\"><svg"));
}

#[test]
fn all_ink_is_content_or_artifact() {
    let pdf = paper();
    for page in pdf.page_iter() {
        let mut depth = 0;
        for operation in pdf.get_and_decode_page_content(page).unwrap().operations {
            match operation.operator.as_str() {
                "BDC" | "BMC" => depth += 1,
                "EMC" => depth -= 1,
                operator => assert!(depth > 0 || !matches!(operator, "TJ" | "f" | "S" | "Do"), "{operator}"),
            }
        }
        assert_eq!(depth, 0);
    }
}

#[test]
fn a_formula_has_its_mathml_and_an_alternative_text() {
    let pdf = paper();
    let (_, formula) = elements(&pdf).into_iter().find(|element| element.0 == "Formula").unwrap();
    let file = pdf.get_dictionary(formula.get(b"AF").unwrap().as_array().unwrap()[0].as_reference().unwrap()).unwrap();
    let stream = entry(&pdf, file, "EF").get_deref(b"F", &pdf).unwrap().as_stream().unwrap();
    let expected = Compiler::default().compile(Input::tex("e^{-x^2}")).tree.to_string();
    assert_eq!(String::from_utf8(stream.get_plain_content().unwrap()).unwrap(), expected);
    assert!(string(formula, "Alt").contains("e^{-x^2}"));
}

#[test]
fn the_outline_nests_and_references_are_links() {
    let pdf = paper();
    let second = entry(&pdf, entry(&pdf, pdf.catalog().unwrap(), "Outlines"), "Last");
    assert!(string(second, "Title").ends_with("Consequences"));
    assert!(string(entry(&pdf, second, "First"), "Title").ends_with("Moments"));
    let links = pdf.page_iter().flat_map(|page| pdf.get_page_annotations(page).unwrap());
    assert!(links.filter(|link| entry(&pdf, link, "A").has(b"D") && link.has(b"StructParent")).count() >= 3);
}

#[test]
fn the_same_input_gives_the_same_bytes_and_only_a_given_date() {
    let mut options = PrintOptions::default();
    assert!(print(&DocumentInput::new(PAPER), &options) == print(&DocumentInput::new(PAPER), &options));
    let undated = paper();
    let information = entry(&undated, &undated.trailer, "Info");
    assert!(!information.has(b"CreationDate") && string(information, "Title").starts_with("The Gaussian"));
    options.date = Some(1_000_000_000);
    let dated = Document::load_mem(&print(&DocumentInput::new(PAPER), &options).0).unwrap();
    assert_eq!(string(entry(&dated, &dated.trailer, "Info"), "CreationDate"), "D:20010909014640Z");
}

#[test]
fn figures_are_embedded_and_a_damaged_one_is_reported() {
    let folder = tempfile::tempdir().unwrap();
    let picture = Printer::default().lay_out(&Compiler::default().compile(Input::tex("x")).tree, &mut Vec::new());
    let png = picture.to_png(300.0).unwrap();
    for (name, bytes) in [("a.pdf", &picture.to_pdf().unwrap()[..]), ("b.png", &png), ("c.png", &png[..png.len() / 2])]
    {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let source = r"\documentclass{article}\usepackage{graphicx}\begin{document}
        \includegraphics{a}\includegraphics{b}\includegraphics{c}\end{document}";
    let mut input = DocumentInput::new(source);
    input.folders.push(folder.path().into());
    let (bytes, codes) = print(&input, &PrintOptions::default());
    assert_eq!(codes, ["damaged-figure"]);
    let pdf = Document::load_mem(&bytes).unwrap();
    let streams = || pdf.objects.values().filter_map(|object| object.as_stream().ok()).map(|stream| &stream.dict);
    let is = |entries: &Dictionary, kind: &str| entries.get(b"Subtype").ok() == Some(&Object::from(kind));
    assert!(streams().any(|entries| is(entries, "Form") && entries.has(b"Resources")));
    assert!(streams().any(|entries| is(entries, "Image") && entries.has(b"SMask")));
}

#[test]
fn an_address_is_written_in_ascii() {
    let source =
        r"\documentclass{article}\usepackage{hyperref}\begin{document}\href{https://example.org/é a}{b}\end{document}";
    let pdf = Document::load_mem(&print(&DocumentInput::new(source), &PrintOptions::default()).0).unwrap();
    let links = pdf.get_page_annotations(pdf.page_iter().next().unwrap()).unwrap();
    assert_eq!(string(entry(&pdf, links[0], "A"), "URI"), "https://example.org/%C3%A9%20a");
}

#[test]
fn a_long_text_is_written_in_the_form_that_takes_linear_time() {
    let title = ")".repeat(5000);
    let source = format!(r"\documentclass{{article}}\title{{{title}}}\begin{{document}}\maketitle\end{{document}}");
    let pdf = Document::load_mem(&print(&DocumentInput::new(&source), &PrintOptions::default()).0).unwrap();
    let written = entry(&pdf, &pdf.trailer, "Info").get(b"Title").unwrap();
    assert_eq!(*written, Object::String(title.into(), lopdf::StringFormat::Hexadecimal));
}

/// Which of PDF/UA and PDF/A a file claims when both are asked for, and the codes of its diagnostics.
fn claims(source: &str) -> ([bool; 2], Vec<&'static str>) {
    let mut options = PrintOptions::default();
    options.pdf_standards = vec![mathpress::PdfStandard::Ua2, mathpress::PdfStandard::A4f];
    let (bytes, codes) = print(&DocumentInput::new(source), &options);
    let text = String::from_utf8_lossy(&bytes);
    (["pdfuaid:part", "pdfaid:part"].map(|claim| text.contains(claim)), codes)
}

#[test]
fn a_standard_is_claimed_only_if_it_is_met() {
    assert_eq!(claims(PAPER), ([true, true], vec![]));
    let untitled = r"\documentclass{article}\begin{document}Text.\end{document}";
    assert_eq!(claims(untitled), ([false, true], vec!["not-conforming"]));
}
