//! The primitives of TeX, e-TeX and pdfTeX, in small programs.
//!
//! A case of `tests/cases/tex/primitives.txt` is `== name`, a program in plain TeX, `--`, and what pdfTeX prints for it
//! from the first `[` to the last `]`, without blanks.

use mathpress::{Compiler, Document, DocumentInput, Printer};

fn compile(program: &str) -> Document {
    Compiler::default().compile_document(&DocumentInput::new(&format!("\\tt {program}\n\\bye")))
}

fn printed(document: &Document) -> String {
    let page = Printer::default().document_to_html(document, &mut Vec::new());
    let body = page.split_once("<main>").unwrap().1;
    let text: String = body.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    let text = text.replace(char::is_whitespace, "").replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"");
    text[text.find('[').unwrap_or(0)..text.rfind(']').map_or(0, |end| end + 1)].replace("&amp;", "&")
}

fn codes(program: &str) -> Vec<&'static str> {
    compile(program).diagnostics.iter().map(|fault| fault.code).collect()
}

#[test]
fn programs_print_what_pdftex_prints() {
    let cases = include_str!("../cases/tex/primitives.txt").replace("\r\n", "\n");
    for case in format!("\n{cases}").split("\n== ").skip(1) {
        let (name, rest) = case.split_once('\n').unwrap();
        let (program, expected) = rest.rsplit_once("\n--\n").unwrap();
        let document = compile(program);
        assert_eq!((printed(&document).as_str(), &document.diagnostics[..]), (expected.trim_end(), &[][..]), "{name}");
    }
}

#[test]
fn every_primitive_is_defined() {
    let lines = include_str!("../../grammar/pdftex.txt").lines().filter(|line| !line.starts_with('#'));
    let names = lines.flat_map(str::split_whitespace).filter(|name| name.chars().all(char::is_alphabetic));
    let tests: String = names.map(|name| format!("\\ifcsname {name}\\endcsname\\else {name},\\fi\n")).collect();
    assert_eq!(printed(&compile(&format!("[{tests}]"))), "[]");
}

#[test]
fn a_paragraph_or_an_outer_macro_in_an_argument_is_an_error() {
    assert_eq!(codes("\\def\\a#1{#1}\\a{x\n\ny}"), ["bad-argument"]);
    assert_eq!(codes("\\long\\def\\a#1{#1}\\a{x\n\ny}"), [""; 0]);
    assert_eq!(codes(r"\outer\def\o{}\def\a#1{}\a\o"), ["misplaced"]);
}

#[test]
fn what_cannot_be_honoured_takes_its_arguments_and_warns() {
    let document = compile(r"[a\pdfsnapy 1pt\pdfannot width 1pt{/Subtype/Text}\pdfsavepos b]");
    assert_eq!(printed(&document), "[ab]");
    assert!(document.diagnostics.len() == 3 && !document.has_errors());
}

#[test]
fn no_program_is_run() {
    assert_eq!(codes(r"\immediate\write18{ls}"), ["shell-refused"]);
    assert_eq!(codes(r#"\input"|ls" "#), ["shell-refused"]);
    assert_eq!(codes(r#"\openin1="|ls" "#), ["shell-refused"]);
    assert_eq!(codes(r#"\openout1="|cat" "#), ["shell-refused"]);
}

#[test]
fn a_file_for_the_next_run_is_there_in_this_one() {
    let recall = r"\openin1=next.tmp \ifeof1 \def\later{?}\else\input next.tmp \fi[\later]";
    let program = format!(r"{recall}\immediate\openout1=next.tmp \write1{{\def\string\later{{{}}}}}", "known");
    assert_eq!(printed(&compile(&program)), "[known]");
}

#[test]
fn a_write_in_a_box_that_is_never_used_is_not_made() {
    let writes = r"\immediate\openout1=a.tmp \setbox0\hbox{\write1{lost}}\write1{kept}\closeout1 ";
    assert_eq!(printed(&compile(&format!(r"{writes}[\input a.tmp ]"))), "[kept]");
}

#[test]
fn files_that_never_settle_are_reported() {
    let program = r"\count2=0 \openin1=n.tmp \ifeof1 \else\input n.tmp \fi\advance\count2 1
        \immediate\openout1=n.tmp \immediate\write1{\count2=\the\count2}";
    assert_eq!(codes(program), ["unsettled"]);
}

#[test]
fn macros_outlive_the_collection_of_dead_ones() {
    let churn = r"\count2=0 \loop\edef\b{\romannumeral300000}\advance\count2 1 \ifnum\count2<3000 \repeat";
    assert_eq!(printed(&compile(&format!(r"\def\a{{outer}}[{{\def\a{{inner}}{churn}\a}}\a]"))), "[innerouter]");
}
