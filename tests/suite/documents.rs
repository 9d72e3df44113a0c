//! Whole documents: the cases in `tests/cases/documents`, the files that a document may read, and bad input.
//!
//! A case is `== name`, its source, `--`, and the page and diagnostics that it gives. `UPDATE_CASES=1` rewrites those.
//! A source with no sign of a format is the body of an article, and a line `%%` divides a preamble from it.

use std::{fmt::Write, fs, path::PathBuf};

use mathpress::{Compiler, Document, DocumentInput, Printer};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::Value;

use crate::command_line::run_in;

pub fn path(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file)
}

pub fn article(source: &str) -> String {
    let (preamble, body) = source.split_once("%%\n").unwrap_or(("", source));
    let class = if preamble.contains("\\document") { "" } else { "\\documentclass{article}" };
    format!("{class}{preamble}\\begin{{document}}\n{body}\n\\end{{document}}")
}

fn compile(source: &str) -> Document {
    let is_whole = !source.contains("%%\n") && DocumentInput::is_document(source);
    Compiler::default().compile_document(&DocumentInput::new(&if is_whole {
        source.to_owned()
    } else {
        article(source)
    }))
}

/// The body of a page with only what tells its structure: formulas are their characters, and looks are left out.
fn outline(html: &str) -> String {
    let body = html.split_once("<main>").unwrap().1.rsplit_once("</main>").unwrap().0;
    let (mut text, mut in_math, mut is_self_link) = (String::new(), false, false);
    for (tag, after) in body.split('<').filter_map(|part| part.split_once('>')) {
        let name = tag.split(' ').next().unwrap();
        let attribute = |key: &str| Some(tag.split_once(&format!(" {key}=\""))?.1.split('"').next().unwrap());
        match name {
            "math" | "/math" => (in_math, _) = (name == "math", text.push('$')),
            "/mtd" => text.push('|'),
            _ if in_math => {}
            // Every heading, display and theorem has one, which shows no text.
            "a" if attribute("class") == Some("self") => is_self_link = true,
            "/a" if std::mem::take(&mut is_self_link) => {}
            "span" | "/span" | "div" | "/div" | "/p" | "/td" | "/th" | "/tr" | "/li" | "section" | "/section"
            | "svg" | "/svg" | "g" | "/g" | "foreignObject" | "/foreignObject" => {}
            _ => {
                let details = ["href", "colspan", "rowspan", "d", "fill", "stroke"].into_iter().filter_map(attribute);
                write!(text, "<{name}{}>", details.map(|detail| format!(" {detail}")).collect::<String>()).unwrap();
            }
        }
        text.push_str(after);
    }
    let lines = text
        .lines()
        .map(|line| line.replace(['\u{2061}', '\u{2062}', '\u{2063}'], ""))
        .filter(|line| !line.trim().is_empty());
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

fn show(document: &Document) -> String {
    let mut diagnostics = document.diagnostics.clone();
    let page = outline(&Printer::default().document_to_html(document, &mut diagnostics));
    let faults = diagnostics.iter().map(|fault| format!("{:?} {}: {fault}\n", fault.severity, fault.code));
    page + &faults.collect::<String>()
}

pub fn run_cases(name: &str, compile: fn(&str) -> Document) {
    let file = path(&format!("tests/cases/documents/{name}.txt"));
    let (given, mut made) = (fs::read_to_string(&file).unwrap().replace("\r\n", "\n"), String::new());
    for case in format!("\n{given}").split("\n== ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let (source, expected) = rest.split_once("\n--\n").unwrap_or((rest.trim_end(), ""));
        let actual = show(&compile(source));
        if std::env::var_os("UPDATE_CASES").is_none() {
            assert_eq!(actual.trim_end(), expected.trim_end(), "{name}");
        }
        write!(made, "== {name}\n{source}\n--\n{actual}\n").unwrap();
    }
    if std::env::var_os("UPDATE_CASES").is_some() {
        fs::write(file, made.trim_end().to_owned() + "\n").unwrap();
    }
}

macro_rules! cases {
    ($($name:ident)*) => { $(#[test] fn $name() { run_cases(stringify!($name), compile) })* };
}

cases!(latex plain boxes classes styles packages recovery);

#[test]
fn every_class_and_package_loads_without_a_fault() {
    let body = r"\title{T}\author{A}\maketitle\begin{abstract}B\end{abstract}\section{C}D\footnote{E}\[x\]";
    for (folder, command) in [("classes", "documentclass"), ("packages", "usepackage")] {
        for entry in fs::read_dir(path("grammar").join(folder)).unwrap() {
            let name = entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
            let document = compile(&format!("\\{command}{{{name}}}\n%%\n{body}"));
            assert_eq!(document.diagnostics.first().map(ToString::to_string), None, "{name}");
            assert_eq!(document.title().to_uppercase(), "T", "{name}");
        }
    }
}

fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, bytes).unwrap();
    }
    folder
}

#[test]
fn a_document_reads_only_under_its_folders() {
    let main = article(r"\input{Part}\input{../outside}");
    let folder =
        folder_with(&[("paper/main.tex", main.as_bytes()), ("paper/PART.TEX", b"inner"), ("outside.tex", b"outer")]);
    let refused = run_in(&folder.path().join("paper"), &["main.tex"], "");
    assert!(refused.status == 1 && refused.stderr.contains("--root"), "{}", refused.stderr);
    assert!(outline(&refused.stdout).contains("inner") && !outline(&refused.stdout).contains("outer"));
    let allowed = run_in(&folder.path().join("paper"), &["main.tex", "--root", ".."], "");
    assert_eq!((allowed.status, outline(&allowed.stdout).as_str()), (0, "<p>inner outer\n"));
}

#[test]
fn what_a_document_writes_stays_in_memory() {
    let folder =
        folder_with(&[("main.tex", br"\newwrite\f\openout\f=notes \write\f{kept}\closeout\f\input notes \bye")]);
    assert_eq!(outline(&run_in(folder.path(), &["main.tex"], "").stdout), "<p>kept\n");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn encodings_line_ends_and_mail_headers_change_nothing() {
    let source = article("Größe und Maß sind für Übungen nützlich.\n\nZwei.");
    let latin1: Vec<u8> = source.chars().map(|character| character as u8).collect();
    let utf16: Vec<u8> = [0xFEFF].into_iter().chain(source.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let mailed = format!("From a@example.org Mon Jan 4 1993\nSubject: paper_2 & more\n\nHere it is.\n{source}");
    for bytes in [latin1, utf16, source.replace('\n', "\r").into_bytes(), mailed.into_bytes()] {
        let run = run_in(folder_with(&[("a.tex", &bytes)]).path(), &["a.tex"], "");
        assert_eq!((run.status, outline(&run.stdout)), (0, show(&compile(&source))));
    }
}

#[test]
fn an_authors_class_and_style_are_obeyed() {
    let class = br"\DeclareOption{loud}{\def\greet{HELLO}}\ProcessOptions\LoadClass{article}\RequirePackage[x]{mine}";
    let style = br"\DeclareOption*{\edef\my@option{\CurrentOption}}\ProcessOptions\newcommand\option{\my@option}";
    let main = article("\\documentclass[loud]{own}%%\n\\greet\\option");
    let folder = folder_with(&[("a.tex", main.as_bytes()), ("own.cls", class), ("mine.sty", style)]);
    let run = run_in(folder.path(), &["a.tex", "-o", "a.html", "--depfile", "a.d"], "");
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    assert_eq!(outline(&fs::read_to_string(folder.path().join("a.html")).unwrap()), "<p>HELLOx\n");
    assert!(fs::read_to_string(folder.path().join("a.d")).unwrap().starts_with("a.html: a.tex own.cls mine.sty"));
}

#[test]
fn a_class_that_cannot_be_read_gives_way_to_the_general_one() {
    let main = article("\\documentclass{own}%%\ntext");
    let run = run_in(folder_with(&[("a.tex", main.as_bytes()), ("own.cls", br"\ExplSyntaxOn")]).path(), &["a.tex"], "");
    assert_eq!((run.status, outline(&run.stdout).as_str()), (0, "<p>text\n"));
    assert!(run.stderr.contains("ExplSyntaxOn"), "{}", run.stderr);
}

#[test]
fn a_database_alone_gives_the_bibliography() {
    let database =
        br#"@string{j = "J. Alg."} @book{z, author = {Zorn, Max}, title = "Lemmas", publisher = {P}, year = 1935}
        @article{a, author = "Emil Artin and J. van der Waerden", title = {On {B}raids And Knots}, journal = j,
          volume = 4, pages = {47-72}, year = {1925}, month = jan} @misc{unused, title = {No}}"#;
    let main = article(r"\cite{z,a}\bibliographystyle{abbrv}\bibliography{refs}");
    let run = run_in(folder_with(&[("a.tex", main.as_bytes()), ("refs.bib", database)]).path(), &["a.tex"], "");
    let expected = "<p>[<a #cite:z>2</a>, <a #cite:a>1</a>]\n<h2>References</h2>\n<ol>\n\
        <li>[1]<p>E. Artin and J. van der Waerden. On Braids and knots. <i>J. Alg.</i>, 4:47–72, Jan. 1925.\n\
        <li>[2]<p>M. Zorn. <i>Lemmas</i>. P, 1935.\n</ol>\n";
    assert_eq!((run.status, outline(&run.stdout).as_str()), (0, expected));
}

#[test]
fn a_figure_is_carried_over_at_its_size() {
    let png = fs::read(path("tests/cases/layout/accents.png")).unwrap();
    let main =
        article("\\usepackage{graphicx}\\graphicspath{{art/}}%%\n\\includegraphics[width=50pt,height=20pt]{plot}");
    let run = run_in(folder_with(&[("a.tex", main.as_bytes()), ("art/plot.png", &png)]).path(), &["a.tex"], "");
    assert!(
        run.stdout.contains(r#"style="width:5rem;aspect-ratio:2.500" src="data:image/png;base64,iVBOR"#),
        "{}",
        run.stderr
    );
}

#[test]
fn formulas_are_listed_with_their_source_place_and_numbers() {
    let main = article("$a\\nosuch$\n\\begin{equation}b\\end{equation}");
    let run = run_in(folder_with(&[("a.tex", main.as_bytes())]).path(), &["a.tex", "--to", "jsonl"], "");
    let replies: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((&replies[0]["tex"], &replies[0]["errors"][0]["start"]), (&"$a\\nosuch$".into(), &2.into()));
    assert_eq!((&replies[1]["line"], &replies[1]["numbers"][0]), (&3.into(), &"(1)".into()));
    assert_eq!(replies[1]["tex"], "\\begin{equation}b\\end{equation}");
}

const PIECES: [&str; 55] = [
    "{",
    "}",
    "$",
    "$$",
    "&",
    "\\\\",
    "\\cr ",
    "\n\n",
    "x ",
    "#",
    "\\item ",
    "\\section",
    "\\footnote",
    "\\hbox",
    "\\vbox",
    "\\setbox0",
    "\\box0 ",
    "\\unhbox0 ",
    "\\lastbox ",
    "\\unskip ",
    "\\unvbox0 ",
    "\\vsplit0 to9pt ",
    "\\the\\ht0 ",
    "\\span ",
    "\\omit ",
    "\\halign{#&#\\cr ",
    "\\noalign",
    "\\begingroup ",
    "\\endgroup ",
    "\\begin{itemize}",
    "\\end{itemize}",
    "\\begin{tabular}{lp{1cm}}",
    "\\end{tabular}",
    "\\begin{figure}",
    "\\end{figure}",
    "\\begin{align}",
    "\\end{align}",
    "\\caption",
    "\\label{a}",
    "\\ref{a}",
    "\\multicolumn2c",
    "\\hline ",
    "\\xymatrix",
    "\\ar[r]^",
    "\\left(",
    "\\text",
    "\\verb|",
    "\\begin{center}",
    "\\end{center}",
    "\\parbox{1cm}",
    "\\nosuch ",
    "\\iffalse ",
    "\\fi ",
    "\\underline",
    "\\tableofcontents ",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_jumble_gives_a_page_whose_links_lead_somewhere(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..24)) {
        let document = compile(&format!("\\usepackage{{xy}}%%\nfirst\n\n{}", pieces.concat()));
        let html = Printer::default().document_to_html(&document, &mut Vec::new());
        prop_assert!(outline(&html).starts_with("<p>first"));
        for link in html.split(" href=\"#").skip(1).map(|rest| rest.split('"').next().unwrap()) {
            prop_assert_eq!(html.matches(&format!(" id=\"{link}\"")).count(), 1);
        }
    }
}

#[test]
fn a_frame_round_paragraphs_is_no_span() {
    let page = Printer::default().document_to_html(&compile(r"\fbox{\parbox{3cm}{a\par b}}"), &mut Vec::new());
    let body = page.split_once("<main>").unwrap().1;
    assert!(body.contains("border:1px solid") && !body.contains("<span"), "{body}");
}

#[test]
fn a_box_in_the_gap_of_a_paragraph_floats_on_the_web() {
    let source = r"\hangindent-2cm\hangafter-3\noindent\rlap{\kern9cm\vtop{\hsize2cm side}}text";
    let page = Printer::default().document_to_html(&compile(source), &mut Vec::new());
    let body = page.split_once("<main>").unwrap().1;
    assert!(body.contains("class=\"after\"") && !body.contains("width:0"), "{body}");
}

#[test]
fn boxes_are_printed_as_deep_as_they_may_nest() {
    let source = |depth| {
        format!(r"\setbox0\hbox{{x}}{}\the\ht0\box0", r"\setbox0\hbox{\raise1sp\vbox{\noindent\box0}}".repeat(depth))
    };
    let deep = compile(&source(99));
    assert!(!deep.has_errors() && Printer::default().document_to_pdf(&deep, &mut Vec::new()).is_ok());
    assert!(outline(&Printer::default().document_to_html(&deep, &mut Vec::new())).contains('x'));
    assert!(compile(&source(101)).has_errors());
}

#[test]
fn every_author_is_in_the_metadata() {
    let document = compile(r"\title{T}\author{Ann Smith, Jr.\\Oxford \and Bob Jones \and Cy Dee}\maketitle");
    let page = Printer::default().document_to_html(&document, &mut Vec::new());
    assert!(page.contains(r#"name="author" content="Ann Smith Jr., Bob Jones, Cy Dee""#));
}

#[test]
fn displays_and_the_text_in_them_keep_their_look() {
    let document = compile("\\usepackage{color}%%\n{\\color{red}\\[\\begin{tabular}{l}\\textbf{a}\\end{tabular}\\]}");
    let page = Printer::default().document_to_html(&document, &mut Vec::new());
    assert!(page.contains(r#"<div class="display" style="color:"#) && page.contains(r#"<mtext mathvariant="bold""#));
}

#[test]
fn alphabetic_labels_take_each_word_of_a_surname() {
    let database = r"\begin{filecontents}{r.bib}@book{a, author={Jean de la Fontaine and A. Cee}, title={T}, year=1999}\end{filecontents}";
    let document = compile(&format!("{database}%%\n\\cite{{a}}\\bibliographystyle{{alpha}}\\bibliography{{r}}"));
    assert!(show(&document).contains("dlFC99"), "{}", show(&document));
}

#[test]
fn a_style_beside_the_document_is_run_and_a_missing_one_is_named() {
    let style = br#"ENTRY {title} {} {} FUNCTION {misc} { "Read " title "u" change.case$ * write$ newline$ }
        READ ITERATE {call.type$}"#;
    let convert = |name: &str| {
        let main = article(&format!(r"\nocite{{*}}\bibliographystyle{{{name}}}\bibliography{{refs}}"));
        let files = [("a.tex", main.as_bytes()), ("refs.bib", b"@misc{a, title = {This}}"), ("own.bst", style)];
        run_in(folder_with(&files).path(), &["a.tex", "--message-format", "short"], "")
    };
    let (own, absent) = (convert("own"), convert("absent"));
    assert_eq!((outline(&own.stdout).as_str(), own.stderr.as_str()), ("<p>Read THIS\n", ""));
    assert!(absent.stdout.contains("This.") && absent.stderr.contains("warning[missing-file]: cannot find absent.bst"));
}

#[test]
fn no_built_in_package_swallows_an_unknown_option() {
    let takes_any = ["algorithm", "babel", "subcaption", "subfig", "tcolorbox", "tuning", "xy", "fontenc", "enumitem"];
    for entry in fs::read_dir(path("grammar/packages")).unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_string_lossy().into_owned();
        let document = compile(&format!("\\usepackage[nosuch=1]{{{name}}}\n%%\ntext"));
        let is_reported = document.diagnostics.iter().any(|fault| fault.code.starts_with("unsupported"));
        assert!(is_reported || takes_any.contains(&name.as_str()), "{name}");
    }
}

#[test]
fn the_colour_of_a_row_covers_that_of_a_column() {
    let table = r"\begin{tabular}{>{\columncolor[HTML]{112233}}l}\rowcolor[HTML]{445566}a\end{tabular}";
    let document = compile(&format!("\\usepackage{{colortbl}}%%\n{table}"));
    let page = Printer::default().document_to_html(&document, &mut Vec::new());
    assert!(page.contains("#445566") && !page.contains("#112233"));
}
