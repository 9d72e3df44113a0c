//! Content markup: rendering it, its strict form, reading it off presentation markup, and parallel markup.
//!
//! The cases use a short form. `(f a 1)` is an `apply`, `name{…}` any other element, `name@attribute=value` sets an
//! attribute, `cd.name` is a `csymbol`, and other words are empty elements, `cn` or `ci`. `[…]` is an `mrow`.

use std::collections::HashMap;

use mathpress::{
    Compiler, Formula, Input, Markup, Options, SourceFile,
    mathml::{Attr, NodeId, Tag, Tree},
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::{
    markup::{contents, run_cases},
    mathml_reading::tag_soup,
};

fn expand(short: &str) -> String {
    if short.starts_with('<') {
        return short.to_owned();
    }
    let spaced = short.replace('(', " apply{ ").replace('{', "{ ").replace([')', '}'], " } ");
    let (mut xml, mut open) = (String::new(), Vec::new());
    for word in spaced.split_whitespace() {
        let mut parts = word.trim_end_matches('{').split('@');
        let name = parts.next().unwrap();
        let attributes: String = parts.map(|pair| format!(" {}'", pair.replace('=', "='"))).collect();
        let holds_text = open.last().is_some_and(|&tag| Tag::from_name(tag).is_some_and(Tag::holds_text));
        xml += &match name.split_once('.') {
            _ if word == "}" => format!("</{}>", open.pop().unwrap()),
            _ if word.ends_with('{') => format!("<{}{attributes}>", open.push_mut(name)),
            _ if Tag::from_name(name).is_some() => format!("<{name}{attributes}/>"),
            _ if holds_text => name.to_owned(),
            _ if name.parse::<f64>().is_ok() => format!("<cn{attributes}>{name}</cn>"),
            Some((dictionary, name)) => format!("<csymbol cd='{dictionary}'>{name}</csymbol>"),
            None => format!("<ci{attributes}>{name}</ci>"),
        };
    }
    xml
}

fn outline(tree: &Tree, node: NodeId) -> String {
    let is_shown = |&child: &NodeId| tree.tag(child) != Tag::Mspace;
    let children: Vec<_> = tree.children(node).filter(is_shown).map(|child| outline(tree, child)).collect();
    let (tag, text, children) = (tree.tag(node), tree.text(node), children.join(" "));
    let shown = [Attr::Closure, Attr::Name].into_iter().chain((tag != Tag::Cn).then_some(Attr::Type));
    let attributes: String =
        shown.filter_map(|name| Some(format!("@{}={}", name.name(), tree.attribute(node, name)?))).collect();
    match (tag, tree.attribute(node, Attr::Cd)) {
        (Tag::Math, _) => children,
        (Tag::Mrow, _) => format!("[{children}]"),
        (Tag::Apply, _) => format!("({children})"),
        (Tag::Csymbol, Some(dictionary)) => format!("{dictionary}.{text}"),
        _ if !text.is_empty() => text.replace('\u{2061}', "@").replace('\u{2062}', "*").trim().to_owned(),
        _ if children.is_empty() => format!("{}{attributes}", tag.name()),
        _ => format!("{}{attributes}{{{children}}}", tag.name()),
    }
}

pub fn short(tree: &Tree) -> String {
    outline(tree, tree.root())
}

fn compiler(markup: Markup) -> Compiler {
    let mut options = Options::default();
    options.markup = markup;
    Compiler::new(&options)
}

/// Compiles the short form. Spans would lie in its expansion, so they are cleared.
fn convert(compiler: &mut Compiler, source: &str) -> Formula {
    let mut formula = compiler.compile(Input::mathml(&expand(source)));
    formula.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.span = 0..0);
    formula
}

#[test]
fn rendering() {
    let mut compiler = compiler(Markup::Presentation);
    let render = |source: &str| {
        let formula = convert(&mut compiler, source);
        assert_eq!(compiler.check(Input::mathml(&formula.tree.to_string())), [], "{source}");
        formula
    };
    run_cases("rendering.txt", render, short);
}

#[test]
fn strict_form() {
    let mut compiler = compiler(Markup::Strict);
    run_cases("strict.txt", |source| convert(&mut compiler, source), short);
}

#[test]
fn meaning() {
    let mut compiler = compiler(Markup::Content);
    run_cases("meaning.txt", |source| compiler.compile(Input::tex(source)), short);
}

#[test]
fn a_users_notations_win_and_are_read_back() {
    let table = "group.op  left 400  ⊞\narith1.abs function abs\ngroup.norm template <msub><mrow><mo>‖</mo>$1<mo>‖</mo></mrow>$2</msub>\n\
                 bad template <mfrac>$2</mfrac>\nbad round x";
    let mut options = Options::default();
    options.notations.push(SourceFile::new("own.tsv", table).into());
    let mut writer = Compiler::new(&options);
    let faults: Vec<_> =
        writer.setup_diagnostics().iter().map(|fault| (fault.code, &table[fault.span.clone()][..9])).collect();
    assert_eq!(faults, [("bad-notation", "bad templ"), ("bad-notation", "bad round")]);

    let source = "(times (group.op (abs a) b) (group.norm v 2))";
    let shown = convert(&mut writer, source).tree;
    assert_eq!(short(&shown), "[[( [[abs @ [( a )]] ⊞ b] )] * msub{[‖ v ‖] 2}]");
    options.markup = Markup::Content;
    assert_eq!(short(&convert(&mut Compiler::new(&options), &shown.to_string()).tree), source);
}

#[test]
fn parallel_markup_links_both_ways() {
    for source in ["(plus@id=p x (sin@id=s y))", "<mrow><mi>x</mi><mo id='p'>+</mo><msqrt><mi>y</mi></msqrt></mrow>"] {
        let tree = convert(&mut compiler(Markup::Parallel), source).tree;
        let named: Vec<_> =
            tree.descendants(tree.root()).filter_map(|node| Some((tree.attribute(node, Attr::Id)?, node))).collect();
        let by_id: HashMap<_, _> = named.iter().copied().collect();
        assert_eq!(by_id.len(), named.len(), "{}", contents(&tree));
        let partner = |node| by_id[tree.attribute(node, Attr::Xref).unwrap()];
        let content: Vec<_> = tree.descendants(tree.root()).filter(|&node| tree.tag(node).is_content()).collect();
        assert!(content.len() == 6 && content.iter().all(|&node| tree.tag(partner(node)).is_presentation()));
        let pair = [by_id["p"], partner(by_id["p"])].map(|node| outline(&tree, node));
        assert!(pair.contains(&"plus".to_owned()) && pair.contains(&"+".to_owned()));
    }
}

#[test]
fn growth_is_refused() {
    let doubling = |n: usize| format!("<apply id='e{}'><plus/><share src='#e{n}'/><share src='#e{n}'/></apply>", n + 1);
    let shares = format!("<list><ci id='e0'>x</ci>{}</list>", (0..60).map(doubling).collect::<String>());
    let chains = "<mrow><mi>a</mi><mo>&lt;</mo>".repeat(60) + "<mi>b</mi>" + &"<mo>≤</mo><mi>c</mi></mrow>".repeat(60);
    let differences = "<mi>a</mi><mo>−</mo>".repeat(5000) + "<mi>b</mi>";
    for (source, markup) in [(shares, Markup::Presentation), (chains, Markup::Content), (differences, Markup::Strict)] {
        assert!(convert(&mut compiler(markup), &source).diagnostics.iter().any(|error| error.code == "limit"));
    }
}

/// Arithmetic in the short form.
fn arithmetic() -> impl Strategy<Value = String> {
    select(vec!["a", "b", "2", "3", "-1.5", "pi"]).prop_map(str::to_owned).prop_recursive(4, 24, 3, |inner| {
        let operators = select(vec![
            "plus 2", "plus 3", "minus 1", "minus 2", "times 2", "times 3", "divide 2", "power 2", "sin 1", "abs 1",
        ]);
        (operators, [inner.clone(), inner.clone(), inner]).prop_map(|(operator, operands)| {
            let (name, count) = operator.split_once(' ').unwrap();
            format!("({name} {})", operands[..count.parse().unwrap()].join(" "))
        })
    })
}

fn value(tree: &Tree, node: NodeId) -> f64 {
    let Some(application) = tree.application(node) else {
        return tree.text(node).parse().unwrap_or(0.7 + f64::from(tree.text(node).bytes().sum::<u8>() % 5));
    };
    let values: Vec<_> = application.arguments.iter().map(|&argument| value(tree, argument)).collect();
    match (tree.tag(application.operator), &values[..]) {
        (Tag::Plus, _) => values.iter().sum(),
        (Tag::Times, _) => values.iter().product(),
        (Tag::Minus, [only]) => -only,
        (Tag::Minus, [left, right]) => left - right,
        (Tag::Divide, [left, right]) => left / right,
        (Tag::Power, [left, right]) => left.powf(*right),
        (Tag::Sin, [only]) => only.sin(),
        (Tag::Abs, [only]) => only.abs(),
        _ => panic!("{}", short(tree)),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn rendering_is_grouped_and_keeps_the_value(source in arithmetic()) {
        let shown = convert(&mut compiler(Markup::Presentation), &source).tree.to_string();
        prop_assert_eq!(Compiler::default().check(Input::mathml(&shown)), []);
        let [before, after] = [&source, &shown].map(|source| {
            let tree = convert(&mut compiler(Markup::Content), source).tree;
            value(&tree, tree.first_child(tree.root()).unwrap())
        });
        prop_assume!(before.abs() < 1e6);
        prop_assert!((before - after).abs() <= 1e-6 * (1.0 + before.abs()), "{before} {after}");
    }

    #[test]
    fn every_conversion_of_any_markup_is_sound(source in tag_soup()) {
        for markup in [Markup::Presentation, Markup::Content, Markup::Strict, Markup::Parallel] {
            let converted = compiler(markup).compile(Input::mathml(&source)).tree.to_string();
            let faults = Compiler::default().compile(Input::mathml(&converted)).diagnostics;
            prop_assert!(faults.iter().all(|fault| !fault.is_error() || fault.code == "bad-share"), "{converted} {faults:?}");
        }
    }
}
