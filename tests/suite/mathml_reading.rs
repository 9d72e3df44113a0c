//! Reading MathML, sound and unsound.

use mathpress::{
    Compiler, Input, Language,
    mathml::{Attr, NodeId, Tag, Tree, WriteOptions},
};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::markup::{compile, contents, run_cases};

#[test]
fn cases() {
    run_cases("reading.txt", compile, contents);
}

#[test]
fn languages_are_told_apart() {
    for source in ["<math/>", "\u{FEFF} <?xml version='1.0'?>", "<m:math>", "<mi>x</mi>", "<!-- a --><math>"] {
        assert_eq!(Language::detect(source), Language::Mathml, "{source}");
    }
    for source in ["", "<a|b>", "<x>", "<min>", "a<b"] {
        assert_eq!(Language::detect(source), Language::Tex, "{source}");
    }
}

#[test]
fn nodes_know_their_source() {
    let source = "<math> <msqrt><mi>α</mi></msqrt></math>";
    let tree = compile(source).tree;
    let spans: Vec<_> = tree.descendants(tree.root()).map(|node| &source[tree.span(node)]).collect();
    assert_eq!(spans, [source, "<msqrt><mi>α</mi></msqrt>", "<mi>α</mi>"]);
}

#[test]
fn display_is_kept_unless_it_is_set() {
    for (display, expected) in [(None, Some("block")), (Some(true), Some("block")), (Some(false), None)] {
        let tree = Compiler::default().compile(Input::mathml("<math display='block'/>").with_display(display)).tree;
        assert_eq!(tree.attribute(tree.root(), Attr::Display), expected);
    }
}

#[test]
fn runaway_input_is_refused_and_the_rest_is_kept() {
    let nested =
        |open: &str, close: &str| format!("<math>{}{}<mi>z</mi></math>", open.repeat(9999), close.repeat(9999));
    let levels: String = (0..10).map(|n| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10))).collect();
    for source in [
        nested("<mrow>", "</mrow>"),
        nested("<mtable>", "</mtable>"),
        nested("<unknown>", "</unknown>"),
        format!("<!DOCTYPE math [<!ENTITY e0 ''>{levels}]><math><mi>&e10;</mi><mi>z</mi></math>"),
        format!("<!DOCTYPE math [<!ENTITY e0 'x'>{levels}]><math><mi id='&e10;'/><mi>z</mi></math>"),
    ] {
        let formula = compile(&source);
        assert!(formula.diagnostics.iter().any(|error| error.code == "limit"), "{}", &source[..30]);
        assert!(contents(&formula.tree).ends_with("<mi>z</mi>"));
    }
}

#[derive(Clone, Debug)]
struct Shape {
    tag: Tag,
    class: Option<String>,
    text: String,
    children: Vec<Shape>,
}

fn shapes() -> impl Strategy<Value = Shape> {
    let class = || prop::option::of("[a <>&\"'\t\n\r\\\\α]{0,4}");
    let text = "([a<>&\"'\\]𝑥\u{A0}\u{2062}]{1,3}( [b;#]{1,2})?)?";
    let token = (select(vec![Tag::Mi, Tag::Mo, Tag::Mn, Tag::Mtext, Tag::Ms]), class(), text)
        .prop_map(|(tag, class, text)| Shape { tag, class, text, children: Vec::new() });
    token.prop_recursive(5, 40, 3, move |inner| {
        (prop::collection::vec(inner, 0..4), class(), any::<bool>()).prop_map(|(children, class, is_row)| {
            let tag =
                if is_row { Tag::Mrow } else { [Tag::Mspace, Tag::Msqrt, Tag::Mfrac, Tag::Msubsup][children.len()] };
            Shape { tag, class, text: String::new(), children }
        })
    })
}

fn build(tree: &mut Tree, shape: &Shape) -> NodeId {
    let node = tree.token(shape.tag, &shape.text);
    shape.class.iter().for_each(|class| tree.set_attribute(node, Attr::Class, class));
    for child in &shape.children {
        let child = build(tree, child);
        tree.append(node, child);
    }
    node
}

/// Tags, sound and unsound, in any order.
pub fn tag_soup() -> impl Strategy<Value = String> {
    let names = "math mi mo mrow mfrac mtable mtr mtd mfenced mmultiscripts none semantics annotation annotation-xml odd \
                 apply bind bvar ci cn sep plus int diff lambda degree lowlimit condition piecewise piece set matrix \
                 matrixrow interval declare csymbol root selector partialdiff limit forall minus";
    let tag = (select(names.split(' ').collect::<Vec<_>>()), 0..4).prop_map(|(name, form)| match form {
        0 => format!("</{name}>"),
        1 => format!("<{name}/>"),
        _ => format!("<{name}>"),
    });
    let other = select(vec![
        "x",
        "1",
        " ",
        "&",
        "&pi;",
        "&no;",
        "<",
        "é",
        "<!--",
        "<mi a='",
        "<share src='#a'/>",
        "<apply id='a'>",
    ]);
    prop::collection::vec(prop_oneof![5 => tag, 1 => other.prop_map(str::to_owned)], 0..24)
        .prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn writing_then_reading_gives_the_tree_back(shape in shapes(), indent: bool) {
        let mut tree = Tree::new();
        let top = build(&mut tree, &shape);
        tree.append(tree.root(), top);
        let mut options = WriteOptions::default();
        options.indent = indent;
        let formula = compile(&tree.to_xml(&options));
        prop_assert_eq!((formula.tree, formula.diagnostics), (tree, vec![]));
    }

    #[test]
    fn whatever_is_read_becomes_sound_mathml(source in tag_soup()) {
        let formula = compile(&source);
        prop_assert!(formula.diagnostics.iter().all(|diagnostic| source.get(diagnostic.span.clone()).is_some()));
        let again = compile(&formula.tree.to_string());
        prop_assert!(!again.has_errors(), "{:?} {:?}", formula.tree, again.diagnostics);
    }
}
