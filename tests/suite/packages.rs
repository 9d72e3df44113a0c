//! The packages for mathematics: the cases in `tests/cases/packages`, and that their readers survive any input.

use std::sync::Arc;

use mathpress::{Compiler, Dialect, Input, Options, SourceFile, mathml::Tree};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::{
    markup::{contents, run_cases},
    tex::{convert, outline},
};

fn run(name: &str, show: fn(&Tree) -> String) {
    run_cases(&format!("../packages/{name}.txt"), convert, show);
}

/// A test for each file of cases, which shows either the shape of a tree or all of its markup.
macro_rules! cases {
    ($show:ident: $($name:ident)*) => {
        $(#[test] fn $name() { run(stringify!($name), $show) })*
    };
}

cases!(outline: braket mathtools mhchem physics signatures siunitx symbols tensor);
cases!(contents: accents amscd cancel cases fonts typesetting web xcolor);

fn mediawiki_options() -> Options {
    let mut options = Options::default();
    options.dialect = Dialect::MediaWiki;
    options
}

#[test]
fn mediawiki() {
    let mut compiler = Compiler::new(&mediawiki_options());
    run_cases("../packages/mediawiki.txt", |tex| compiler.compile(Input::tex(tex)), outline);
}

#[test]
fn mediawiki_sets_a_formula_in_display_style_unless_it_is_told() {
    let mut compiler = Compiler::new(&mediawiki_options());
    let mut markup = |display| compiler.compile(Input::tex("\\sum_i a").with_display(display)).tree.to_string();
    let (untold, inline) = (markup(None), markup(Some(false)));
    assert!(untold.contains("displaystyle=\"true\"") && untold.contains("<munder>") && !untold.contains("block"));
    assert!(inline.contains("<msub>") && !inline.contains("displaystyle"));
}

#[test]
fn a_preamble_keeps_its_comments_and_its_definitions_in_a_dialect() {
    let mut options = mediawiki_options();
    options.preambles.push(Arc::new(SourceFile::new("macros.tex", "% a comment\n\\renewcommand\\R{r}")));
    let mut compiler = Compiler::new(&options);
    assert!(compiler.setup_diagnostics().is_empty());
    assert_eq!(outline(&compiler.compile(Input::tex("\\R%")).tree), "r %");
}

#[test]
fn a_package_that_one_formula_loads_is_gone_in_the_next() {
    let mut compiler = Compiler::default();
    assert_eq!(outline(&compiler.compile(Input::tex("\\require{physics}\\Re z")).tree), "Re @ z");
    assert_eq!(outline(&compiler.compile(Input::tex("\\Re")).tree), "ℜ");
}

#[test]
fn every_command_of_katex_and_temml_is_defined() {
    let names = include_str!("../cases/packages/peers.txt").lines().skip(1).flat_map(str::split_whitespace);
    assert_eq!(crate::support::undefined(names), Vec::<&str>::new());
}

#[test]
fn runaway_input_to_a_reader_ends_in_a_limit() {
    let units = r"\DeclareSIUnit\a{\b\b\b\b\b\b\b\b}\DeclareSIUnit\b{\a\a\a\a\a\a\a\a}\unit{\a}";
    let labels = format!("\\ce{{{}}}", "->[".repeat(50_000));
    for tex in [r"\def\a{\ce{\a}}\a", r"\def\a{\pu{\a}}\a", r"\mqty(\imat{99999})", units, &labels] {
        assert!(convert(tex).diagnostics.iter().any(|diagnostic| diagnostic.code == "limit"), "{tex:.40}");
    }
}

const READERS: [&str; 12] = [
    "\\ce{",
    "\\pu{",
    "\\num{",
    "\\ang{",
    "\\unit{",
    "\\complexnum{",
    "\\num[round-mode=figures,exponent-mode=engineering]{",
    "\\qtylist[round-mode=uncertainty,per-mode=symbol]{1;2}{",
    "\\sisetup{",
    "\\bbox[",
    "\\NewDocumentCommand\\f{",
    "\\begin{CD}{",
];

const PIECES: &str = "H O e i x v 0 1 9 999 . , ; + - = # ^ _ ( ) [ ] { } $ & / * ' < > -> <=> @ é ° ␣ \\\\ \\pm \\per \\m \
    \\kilo \\squared \\of \\bond \\frac \\color \\left \\mu \\ce";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn the_readers_give_valid_markup_for_any_input(
        reader in prop::sample::select(&READERS[..]),
        pieces in prop::collection::vec(prop::sample::select(PIECES.split_whitespace().collect::<Vec<_>>()), 0..10),
    ) {
        let tex = format!("{reader}{}}}", pieces.concat().replace('␣', " "));
        let formula = convert(&tex);
        let markup = formula.tree.to_string();
        prop_assert_eq!(formula.has_errors(), markup.contains("<merror"), "{}", tex);
        prop_assert!(!Compiler::default().compile(Input::mathml(&markup)).has_errors(), "{}", tex);
    }
}
