//! Drawings. The cases in `tests/cases/documents` show the paths of a page, in points and with y upwards.

use std::sync::LazyLock;

use mathpress::{Compiler, Document, DocumentInput, Printer, TexTree};

use crate::documents::{article, run_cases};

static TREE: LazyLock<TexTree> =
    LazyLock::new(|| TexTree::installed().expect("TeX Live is installed").with_cache(None));

fn compile(source: &str) -> Document {
    Compiler::default().compile_document(&DocumentInput::new(&article(source)))
}

fn compile_on_tree(source: &str) -> Document {
    let source = article(source);
    let mut input = DocumentInput::new(&source);
    input.tex_tree = Some(TREE.clone());
    Compiler::default().compile_document(&input)
}

fn printed(document: &Document) -> lopdf::Document {
    let mut diagnostics = document.diagnostics.clone();
    let bytes = Printer::default().document_to_pdf(document, &mut diagnostics).unwrap();
    assert_eq!(diagnostics, []);
    lopdf::Document::load_mem(&bytes).unwrap()
}

fn operators(pdf: &lopdf::Document) -> Vec<String> {
    let content = pdf.get_and_decode_page_content(pdf.page_iter().next().unwrap()).unwrap();
    content.operations.into_iter().map(|operation| operation.operator).collect()
}

fn count(operators: &[String], name: &str) -> usize {
    operators.iter().filter(|operator| *operator == name).count()
}

#[test]
fn cases() {
    run_cases("drawings", compile);
}

#[test]
#[ignore = "needs TeX Live"]
fn real_packages() {
    run_cases("real-drawings", compile_on_tree);
}

#[test]
fn a_drawing_is_a_figure_of_vectors_and_text() {
    let pdf = printed(&compile(r"\begin{picture}(20,20)\put(0,0){\circle{8}}\put(5,5){Hub}\end{picture}"));
    assert_eq!(["c", "S", "TJ"].map(|name| count(&operators(&pdf), name).min(4)), [4, 1, 2]);
    let is_figure = |element: &&lopdf::Dictionary| element.get(b"S").is_ok_and(|role| *role == "Figure".into());
    let figure = pdf.objects.values().filter_map(|object| object.as_dict().ok()).find(is_figure).unwrap();
    assert_eq!(lopdf::decode_text_string(figure.get(b"Alt").unwrap()).unwrap(), "a drawing with: Hub");
}

#[test]
fn no_state_outlasts_its_drawing() {
    for operators_given in ["q q 0 0 5 5 re W n 2 0 0 2 0 0 cm", "Q Q 0 0 5 5 re W n", "0 0 m 1 1 l"] {
        let found = operators(&printed(&compile(&format!(r"\hbox{{\pdfliteral{{{operators_given}}}a}} b"))));
        let depths = found.iter().scan(0, |depth, operator| {
            *depth += i32::from(operator == "q") - i32::from(operator == "Q");
            Some((*depth, operator))
        });
        assert!(depths.into_iter().all(|(depth, operator)| depth > 0 || depth == 0 && operator != "W"));
        assert_eq!(count(&found, "q"), count(&found, "Q"), "{operators_given}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn opacities_and_shadings_are_resources_of_the_page() {
    let source = "\\usepackage{tikz}%%\n\\tikz{\\shade(0,0)rectangle(1,1);\\fill[opacity=.5](0,0)circle(1);}";
    let pdf = printed(&compile_on_tree(source));
    let page = pdf.get_dictionary(pdf.page_iter().next().unwrap()).unwrap();
    let resources = pdf.get_dict_in_dict(page, b"Resources").unwrap();
    for (kind, name, operator) in [("ExtGState", "O0", "gs"), ("Shading", "S0", "sh")] {
        assert!(pdf.get_dict_in_dict(resources, kind.as_bytes()).unwrap().has(name.as_bytes()));
        assert_eq!(count(&operators(&pdf), operator), 1);
    }
}

#[test]
fn a_drawing_may_stand_in_any_part_of_a_formula() {
    let circle = r"\begin{picture}(9,9)\put(4,4){\circle{8}}\end{picture}";
    let document = compile(&format!(r"$\left({circle}+1\right)$ \[\frac{{{circle}}}2\]"));
    assert_eq!(count(&operators(&printed(&document)), "S"), 2);
    let page = Printer::default().document_to_html(&document, &mut Vec::new());
    assert_eq!(page.matches("<mtext class=\"inset\"><span><svg").count(), 2);
}

#[test]
fn a_lone_drawing_is_a_picture_of_its_own_size() {
    let source = r"\begin{picture}(70.27,34.135)\color{red}\linethickness{9pt}\put(0,17){\line(1,0){70}}\end{picture}";
    assert!(DocumentInput::is_drawing(source) && !DocumentInput::is_drawing("x^2"));
    let (document, printer) = (Compiler::default().compile_document(&DocumentInput::new(source)), Printer::default());
    assert_eq!(document.diagnostics, []);
    let svg = printer.document_to_svg(&document, &mut Vec::new()).remove(0);
    assert!(roxmltree::Document::parse(&svg).is_ok() && svg.contains("width=\"7.227em\""), "{svg}");
    let png = printer.document_to_png(&document, 10.0, &mut Vec::new()).next().unwrap().unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width;
    assert!(
        (10..=11).contains(&width) && pixels.as_chunks().0.iter().any(|pixel| matches!(pixel, [255, 0, 0, 100..=255]))
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn a_transparency_group_is_one_form() {
    let source = "\\usepackage{tikz}%%\n\\tikz{\\scope[transparency group,opacity=.5]\\fill circle(1);\\endscope}";
    let pdf = printed(&compile_on_tree(source));
    assert_eq!(["Do", "f"].map(|name| count(&operators(&pdf), name)), [1, 0]);
    assert!(pdf.objects.values().any(|object| object.as_stream().is_ok_and(|form| form.dict.has(b"Group"))));
}

#[test]
#[ignore = "needs TeX Live"]
fn the_pages_of_standalone_are_cropped() {
    let source = r"\documentclass[tikz]{standalone}\begin{document}
        \begin{tikzpicture}\fill(0,0)rectangle(1in,2in);\end{tikzpicture}
        \begin{tikzpicture}\fill(0,0)rectangle(2in,1in);\end{tikzpicture}\end{document}";
    let mut input = DocumentInput::new(source);
    input.tex_tree = Some(TREE.clone());
    let bytes = Printer::default().document_to_pdf(&Compiler::default().compile_document(&input), &mut Vec::new());
    let pdf = lopdf::Document::load_mem(&bytes.unwrap()).unwrap();
    let size = |page| {
        let area = pdf.get_dictionary(page).unwrap().get(b"MediaBox").unwrap().as_array().unwrap();
        [2, 3].map(|at| area[at].as_float().unwrap().round())
    };
    assert_eq!(pdf.page_iter().map(size).collect::<Vec<_>>(), [[72.0, 144.0], [144.0, 72.0]]);
}
