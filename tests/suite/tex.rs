//! TeX to MathML: the cases in `tests/cases/tex`, and properties that hold for any input.

use std::sync::{Arc, LazyLock};

use mathpress::{
    Compiler, Formula, Input, Options, SourceFile,
    mathml::{Attr, NodeId, Tag, Tree},
};
use proptest::{prelude::*, test_runner::RngSeed};
use unicode_normalization::UnicodeNormalization;

use crate::markup::{contents, run_cases};

pub fn convert(tex: &str) -> Formula {
    Compiler::default().compile(Input::tex(tex))
}

/// The shape of a tree: rows in brackets, other elements by name, and no spaces or attributes.
/// `·`, `@`, `‚` and `⧺` stand for invisible times, application, comma and plus.
pub fn outline(tree: &Tree) -> String {
    fn of(tree: &Tree, node: NodeId) -> Option<String> {
        let parts = || tree.children(node).filter_map(|child| of(tree, child)).collect::<Vec<_>>();
        Some(match (tree.tag(node), tree.text(node)) {
            (Tag::Mspace, _) => return None,
            (_, "\u{2061}") => "@".into(),
            (_, "\u{2062}") => "·".into(),
            (_, "\u{2063}") => "‚".into(),
            (_, "\u{2064}") => "⧺".into(),
            (Tag::Mtext, text) => format!("“{}”", text.replace('\u{A0}', " ")),
            (tag, text) if tag.is_token() => text.into(),
            (Tag::Math, _) => parts().join(" "),
            (Tag::Mrow | Tag::Mstyle, _) if parts().len() == 1 => parts().concat(),
            (Tag::Mrow | Tag::Mstyle, _) => format!("[{}]", parts().join(" ")),
            (tag, _) => format!("{}{{{}}}", tag.name(), parts().join(" ")),
        })
    }
    of(tree, tree.root()).unwrap_or_default()
}

#[test]
fn expansion() {
    run_cases("../tex/expansion.txt", convert, outline);
}

#[test]
fn grouping() {
    run_cases("../tex/grouping.txt", convert, outline);
}

#[test]
fn markup() {
    run_cases("../tex/markup.txt", convert, contents);
}

#[test]
fn errors() {
    run_cases("../tex/errors.txt", convert, outline);
}

fn with_preamble(text: &str) -> Compiler {
    let mut options = Options::default();
    options.preambles.push(Arc::new(SourceFile::new("macros.tex", text)));
    Compiler::new(&options)
}

#[test]
fn a_formula_sees_the_preamble_and_no_other_formula() {
    let mut compiler = with_preamble("\\newcount\\n \\n=1\n\\def\\a{p}");
    let mut convert = |tex| outline(&compiler.compile(Input::tex(tex)).tree);
    assert_eq!(convert("\\gdef\\a{q}\\global\\n=2 \\global\\catcode`+=14 \\a"), "q");
    assert_eq!(convert("\\a+\\the\\n"), "p + 1");
}

#[test]
fn an_error_in_a_macro_points_at_the_call_and_traces_the_definitions() {
    let formula = with_preamble("\\def\\a{\\b}\n\\def\\b{\\nosuch}").compile(Input::tex("x+\\a"));
    let [error] = &formula.diagnostics[..] else { panic!("{:?}", formula.diagnostics) };
    assert_eq!((error.span.clone(), error.file.is_none()), (2..4, true));
    let calls: Vec<_> = error.trace.iter().map(|call| (call.name.as_str(), call.definition.clone())).collect();
    assert_eq!(calls, [("\\a", 4..6), ("\\b", 15..17)]);
}

#[test]
fn text_in_a_preamble_is_an_error_in_that_file() {
    let compiler = with_preamble("\\def\\a{p} stray");
    let [error] = compiler.setup_diagnostics() else { panic!("{:?}", compiler.setup_diagnostics()) };
    assert_eq!((error.file.as_ref().unwrap().name.as_str(), error.span.start), ("macros.tex", 10));
}

#[test]
fn a_decimal_comma_is_read_on_request() {
    let mut options = Options::default();
    options.decimal_comma = true;
    assert_eq!(outline(&Compiler::new(&options).compile(Input::tex("3,14+x,1")).tree), "[3,14 + x] , 1");
}

#[test]
fn what_is_too_deep_is_refused_on_a_small_stack() {
    let openers = [
        "{",
        "(",
        "-",
        "\\sin ",
        "\\neg ",
        "\\sqrt{",
        "\\hat ",
        "x^{",
        "\\left(",
        "\\text{$",
        "\\begin{matrix}",
        "\\expandafter",
        "\\number",
        "\\count",
        "\\numexpr(",
        "\\csname",
        "\\ifnum",
        "\\displaystyle",
        "\\forall x=",
        "\u{302}",
        ")",
        "x!",
        "\\mathchoice{",
        "\\sum ",
        "\\not",
        "{}^1",
    ];
    let convert_all = move || {
        for opener in openers {
            let formula = convert(&format!("{}x", opener.repeat(5000)));
            let tree = &formula.tree;
            let depth = |node| std::iter::successors(Some(node), |&node| tree.parent(node)).count();
            assert!(tree.descendants(tree.root()).all(|node| depth(node) <= 500), "{opener}");
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(convert_all).unwrap().join().unwrap();
}

/// Pieces of TeX that print their own characters, in whatever order they come.
const PLAIN: &[&str] = &[
    "a",
    "d",
    "f",
    "x",
    "1",
    "2",
    ".",
    ",",
    ";",
    "+",
    "=",
    "<",
    ">",
    "/",
    "!",
    "(",
    ")",
    "[",
    "]",
    "|",
    "⟨",
    "⟩",
    "∑",
    "∫",
    "¬",
    "∀",
    "∧",
    "⇒",
    "∂",
    "⋅",
    "∣",
    "∴",
    "\\sin ",
    "\\lim ",
    "\\,",
    "\\quad ",
    "\\text{w}",
    "\\text{w }",
    "{}",
];

/// Pieces of TeX that open, close, define and count.
const UNRULY: &[&str] = &[
    "{",
    "}",
    "^",
    "_",
    "'",
    "&",
    "\\\\",
    "$",
    "#",
    "#1",
    "~",
    "%",
    "\n",
    "\\frac",
    "\\sqrt",
    "\\over ",
    "\\left",
    "\\right",
    "\\middle",
    "\\big",
    "\\begin{array}",
    "\\end{array}",
    "\\begin{align}",
    "\\end{align}",
    "\\begin{cases}",
    "\\hline ",
    "\\multicolumn",
    "\\noalign",
    "\\text",
    "\\hbox",
    "\\def\\m",
    "\\edef\\m",
    "\\let\\m",
    "\\m ",
    "\\if",
    "\\ifx",
    "\\ifnum",
    "\\ifcase",
    "\\or ",
    "\\else ",
    "\\fi ",
    "\\csname ",
    "\\endcsname ",
    "\\expandafter",
    "\\the",
    "\\count",
    "\\kern",
    "pt",
    "\\begingroup ",
    "\\endgroup ",
    "\\not",
    "\\hat",
    "\\mathop",
    "\\mathrel",
    "\\limits",
    "\\tag",
    "\\eqno ",
    "\\color{red}",
    "\\bf ",
    "\\scriptstyle ",
    "\\phantom",
    "\\pmod",
    "\\verb",
    "\\catcode`",
    "\\aftergroup",
    "\\sideset",
    "\\mathchoice",
    "\\operatorname",
    "\\overset",
    "\\large ",
    "\\smash",
    "@",
    "*",
    "²",
    "\u{303}",
];

fn soup(pieces: Vec<&'static str>) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..24).prop_map(|pieces| pieces.concat())
}

fn seeded() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(3000);
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn visible(text: &str) -> String {
    text.nfkd()
        .filter(|character| !character.is_whitespace() && !('\u{2061}'..='\u{2064}').contains(character))
        .collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn grouping_keeps_every_token_in_its_order(tex in soup(PLAIN.to_vec())) {
        let Formula { tree, diagnostics, .. } = convert(&tex);
        let printed: String = tree.descendants(tree.root()).map(|node| tree.text(node)).collect();
        let typed = ["\\text", "\\quad", "\\,", "\\", "{", "}"].iter().fold(tex, |tex, markup| tex.replace(markup, ""));
        prop_assert_eq!(diagnostics, []);
        prop_assert_eq!(visible(&printed), visible(&typed));
    }

    #[test]
    fn plain_tokens_come_out_the_same_by_the_long_way(tex in soup([PLAIN, UNRULY].concat())) {
        // Any declared name turns the short way off.
        static CAREFUL: LazyLock<Compiler> = LazyLock::new(|| {
            let mut options = Options::default();
            options.preambles.push(SourceFile::new("careful", r"\DeclareFunction{unused}").into());
            Compiler::new(&options)
        });
        prop_assert_eq!(CAREFUL.clone().compile(Input::tex(&tex)).tree, convert(&tex).tree);
    }

    #[test]
    fn any_input_gives_sound_markup_with_its_errors_marked(
        tex in prop_oneof![9 => soup([PLAIN, UNRULY].concat()), 1 => any::<String>()]
    ) {
        let formula = convert(&tex);
        let tree = &formula.tree;
        let is_marked = tree.descendants(tree.root()).any(|node| tree.tag(node) == Tag::Merror);
        prop_assert_eq!(is_marked, formula.has_errors(), "{:?}", formula);
        prop_assert!(formula.diagnostics.iter().all(|diagnostic| tex.get(diagnostic.span.clone()).is_some()));
        let is_needless = |node| tree.tag(node) == Tag::Mrow && tree.children(node).count() == 1 && tree.attributes(node).count() == 0;
        prop_assert!(!tree.descendants(tree.root()).any(is_needless), "{}", tree);

        let read = Compiler::default().compile(Input::mathml(&tree.to_string()));
        prop_assert_eq!(read.diagnostics, []);
        prop_assert_eq!(&read.tree, tree);
    }
}

#[test]
fn intent() {
    let mut options = Options::default();
    options.intent = true;
    let mut compiler = Compiler::new(&options);
    let intents = |tree: &Tree| {
        let mark = |node| {
            let [intent, arg] = [Attr::Intent, Attr::Arg].map(|name| tree.attribute(node, name));
            let arg = arg.map(|arg| format!("{arg}={}", tree.text_content(node).replace(['\u{2061}', '\u{2062}'], "")));
            [arg, intent.map(|intent| format!("{}:{intent}", tree.tag(node).name()))]
        };
        tree.descendants(tree.root()).flat_map(mark).flatten().collect::<Vec<_>>().join(" ")
    };
    run_cases("../tex/intent.txt", |tex| compiler.compile(Input::tex(tex)), intents);
    assert_eq!(intents(&convert(r"\binom nk\si{\meter}").tree), "");
}
