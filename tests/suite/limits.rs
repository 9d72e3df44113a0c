//! Raising limits, and their manual.

use mathpress::{Compiler, Diagnostic, DocumentInput, Input, Options};

use crate::command_line::run;

fn compiler(limit_factor: u32) -> Compiler {
    let mut options = Options::default();
    options.limit_factor = limit_factor;
    Compiler::new(&options)
}

fn hits_limit(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.code == "limit")
}

#[test]
fn the_factor_lets_through_a_formula_that_is_refused_without_it() {
    let long_loop = format!(r"\def\skip#1{{}}\def\a{{\skip{{{}}}}}{} x", "x".repeat(10_000), r"\a".repeat(250));
    let many_errors = r"\nosuch+".repeat(150);
    let entities = format!("<!DOCTYPE math [<!ENTITY a '{}'>]><mi>{}</mi>", "a".repeat(100_000), "&a;".repeat(15));
    for input in [Input::tex(&long_loop), Input::tex(&many_errors), Input::mathml(&entities)] {
        let is_refused = |factor| hits_limit(&compiler(factor).compile(input).diagnostics);
        assert_eq!([0, 1, 2, u32::MAX].map(is_refused), [true, true, false, false], "{:.40}", input.source);
    }
}

#[test]
fn the_factor_holds_for_documents() {
    let source = format!(r"{}\bye", r"a\nosuch ".repeat(6000));
    let is_refused = |factor| hits_limit(&compiler(factor).compile_document(&DocumentInput::new(&source)).diagnostics);
    assert_eq!([1, 2].map(is_refused), [true, false]);
}

#[test]
fn the_error_names_the_option_that_helps() {
    let tex = r"\nosuch+".repeat(150);
    let messages = |more: &[&str]| run(&[&["--message-format", "json", "-e", &tex], more].concat(), "").stderr;
    assert!(messages(&[]).contains("--limit-factor"));
    assert!(!messages(&["--limit-factor", "2"]).contains("--limit-factor"));
    assert_eq!(run(&["--limit-factor", "17", "-e", "x"], "").status, 2);
}

#[test]
fn the_constants_that_the_manual_names_exist() {
    let rows = include_str!("../../docs/limits.md").lines().filter_map(|row| row.rsplit('|').nth(1));
    let named: Vec<Vec<_>> =
        rows.filter(|cell| cell.contains(".rs`")).map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    assert!(named.len() > 10);
    for words in named {
        let constant = words[0].rsplit("::").next().unwrap();
        for file in &words[1..] {
            let code = std::fs::read_to_string(format!("{}/src/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
            assert!(code.contains(&format!("const {constant}:")), "{constant} in {file}");
        }
    }
}

#[test]
fn only_a_sample_is_kept_of_what_a_runaway_macro_makes() {
    for runaway in [r"\def\a{$x$\a}\a", r"\loop$x$\iftrue\repeat"] {
        let document = compiler(1).compile_document(&DocumentInput::new(&format!("$a${runaway}\n\n$z$\\bye")));
        let sources: Vec<_> = document.formulas().map(|formula| formula.source).collect();
        assert!(hits_limit(&document.diagnostics) && document.diagnostics.len() == 1, "{:?}", document.diagnostics);
        assert!((3..10_000).contains(&sources.len()), "{}", sources.len());
        assert_eq!([sources[0], sources[sources.len() - 1]], ["$a$", "$z$"]);
    }
}

#[test]
fn near_misses_of_a_long_delimiter_count_as_work() {
    let is_refused = |length: usize| {
        let run = "e".repeat(length);
        hits_limit(&compiler(1).compile(Input::tex(&format!(r"\def\a#1{run}xe{{}}\a {run}{run}xe"))).diagnostics)
    };
    assert_eq!([100, 100_000].map(is_refused), [false, true]);
}

/// Each is one paragraph, whose limit would be passed if a list were copied for every entry.
#[test]
fn long_lists_take_work_in_proportion() {
    let article = |body: String| format!(r"\documentclass{{article}}\begin{{document}}{body}\end{{document}}");
    for source in [
        article(r"\nocite{Euler1748}".repeat(2000)),
        article(format!(r"\begin{{tabbing}}{}\end{{tabbing}}", r"some words \> and more\\".repeat(1000))),
        format!(r"\input harvmac {}\listrefs\bye", r"\nref\a{An author, a title, a journal and a year.}".repeat(1000)),
    ] {
        let diagnostics = compiler(1).compile_document(&DocumentInput::new(&source)).diagnostics;
        assert!(!diagnostics.iter().any(Diagnostic::is_error), "{}: {}", &source[..70], diagnostics[0]);
    }
}
