//! Regrouping flat MathML. In the cases, a word is a token of its likely kind, or of the kind before a colon.

use mathpress::{Compiler, Formula, Input, Options, PrintOptions, Printer};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::{
    content::short,
    markup::{compile, contents, run_cases},
    mathml_reading::tag_soup,
};

fn expand(words: &str) -> String {
    let token = |word: &str| match word.split_once(':').filter(|(kind, _)| kind.starts_with('m')) {
        _ if word.starts_with('<') && word.len() > 1 => word.replace('_', " "),
        Some((kind, text)) => format!("<{kind}>{text}</{kind}>"),
        None if word.starts_with(char::is_alphabetic) => format!("<mi>{word}</mi>"),
        None if word.starts_with(char::is_numeric) => format!("<mn>{word}</mn>"),
        None => format!("<mo>{}</mo>", word.replace('<', "&lt;")),
    };
    words.split(' ').map(token).collect()
}

fn regrouped(source: &str) -> Formula {
    let mut options = Options::default();
    options.regroup = true;
    Compiler::new(&options).compile(Input::mathml(source))
}

fn width(formula: &Formula) -> f32 {
    Printer::new(&PrintOptions::default()).unwrap().lay_out(&formula.tree, &mut Vec::new()).width().0
}

#[test]
fn cases_are_grouped_once_and_keep_their_width() {
    let convert = |words: &str| {
        let formula = regrouped(&expand(words));
        let markup = formula.tree.to_string();
        assert_eq!(Compiler::default().check(Input::mathml(&markup)), [], "{words}");
        assert_eq!(regrouped(&markup).tree, formula.tree, "{words}");
        assert!((width(&formula) - width(&compile(&expand(words)))).abs() < 0.01, "{}", contents(&formula.tree));
        formula
    };
    run_cases("regrouping.txt", convert, short);
}

fn flat_rows() -> impl Strategy<Value = String> {
    let words = "a f d 2 sin mo:cos lim + − = , ( ) [ ] | mi:| mi:/ ! mi:∀ ∑ ∫ &af; &it; mtext:if <mspace_width='1em'/> \
                 <msup><mo>)</mo><mn>2</mn></msup> <msub><mi>x</mi><mi>i</mi></msub> <mrow/>";
    prop::collection::vec(select(words.split_whitespace().collect::<Vec<_>>()), 1..12)
        .prop_map(|words| expand(&words.join(" ")))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn regrouping_keeps_every_visible_character_in_order(source in prop_oneof![4 => flat_rows(), 1 => tag_soup()]) {
        let visible = |formula: &Formula| {
            formula.tree.text_content(formula.tree.root()).replace(['\u{2061}', '\u{2062}', '\u{2063}', '\u{2064}'], "").replace('𝑑', "d")
        };
        let after = regrouped(&source);
        prop_assert_eq!(visible(&after), visible(&compile(&source)));
        prop_assert!(!compile(&after.tree.to_string()).diagnostics.iter().any(|fault| fault.is_error() && fault.code != "bad-share"));
    }
}
