//! Formula layout: a reference picture for each construct, and the rules that hold for every formula.

use std::{fs, io::Cursor, path::Path};

use mathpress::{
    Diagnostic, Picture, Points, PrintOptions, Printer, Rgb,
    mathml::{Attr, NodeId, Tag, Tree},
};
use proptest::{collection::vec, prelude::*, sample::select, test_runner::RngSeed};

use crate::markup::compile;

fn printer(width: Option<f32>) -> Printer {
    let mut options = PrintOptions::default();
    (options.width, options.background) = (width.map(Points), Some(Rgb([255; 3])));
    Printer::new(&options).unwrap()
}

pub fn lay_out(mathml: &str, width: Option<f32>) -> (Picture, Vec<Diagnostic>) {
    let mut formula = compile(mathml);
    (printer(width).lay_out(&formula.tree, &mut formula.diagnostics), formula.diagnostics)
}

/// The glyphs and rules of a formula with their places.
fn drawing(mathml: &str) -> String {
    lay_out(mathml, None).0.to_svg().split_once("<defs>").unwrap().1.to_owned()
}

pub fn pixels(file: &[u8]) -> (png::OutputInfo, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut data).unwrap(), data)
}

/// Processors differ a little in how they smooth an edge.
fn look_alike(one: &[u8], other: &[u8]) -> bool {
    let [(size, one), (other_size, other)] = [one, other].map(pixels);
    size == other_size && one.iter().zip(other).all(|(one, other)| one.abs_diff(other) <= 40)
}

/// With `UPDATE_CASES=1` the pictures that differ are written instead. Look at each.
#[test]
fn each_construct_matches_its_picture() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/layout");
    let mut changed = Vec::new();
    for case in fs::read_to_string(folder.join("constructs.txt")).unwrap().split("\n== ").skip(1) {
        let (title, mathml) = case.split_once('\n').unwrap();
        let (name, width) =
            title.split_once(" width=").map_or((title, None), |(name, width)| (name, width.parse().ok()));
        let (picture, diagnostics) = lay_out(mathml, width);
        assert!(!diagnostics.iter().any(Diagnostic::is_error), "{name}: {diagnostics:?}");
        let (found, path) = (picture.to_png(200.0).unwrap(), folder.join(name).with_extension("png"));
        if fs::read(&path).is_ok_and(|expected| look_alike(&found, &expected)) {
            continue;
        }
        match std::env::var_os("UPDATE_CASES") {
            Some(_) => fs::write(path, found).unwrap(),
            None => changed.push(name.to_owned()),
        }
    }
    assert!(changed.is_empty(), "these differ from their pictures: {changed:?}");
}

#[test]
fn equivalent_markup_is_drawn_alike() {
    for (one, other) in [
        (
            "<mi>f</mi><mi>x</mi><mo>+</mo><mn>1</mn>",
            "<mrow><mrow><mi>f</mi><mo>&it;</mo><mi>x</mi></mrow><mo>+</mo><mn>1</mn></mrow>",
        ),
        (
            "<mo stretchy='false'>(</mo><mi>b</mi><msup><mo stretchy='false'>)</mo><mn>2</mn></msup>",
            "<msup><mrow><mo stretchy='false'>(</mo><mi>b</mi><mo stretchy='false'>)</mo></mrow><mn>2</mn></msup>",
        ),
        (
            "<mfrac><msup><mrow><mi>b</mi><mo stretchy='false'>)</mo></mrow><mn>2</mn></msup><mn>1</mn></mfrac>",
            "<mfrac><mrow><mi>b</mi><msup><mo stretchy='false'>)</mo><mn>2</mn></msup></mrow><mn>1</mn></mfrac>",
        ),
        ("<mfenced><mi>a</mi><mi>b</mi></mfenced>", "<mo>(</mo><mrow><mi>a</mi><mo>,</mo><mi>b</mi></mrow><mo>)</mo>"),
        ("<mi mathvariant='bold'>x</mi>", "<mi>𝐱</mi>"),
        ("<mi fontweight='bold'>x</mi>", "<mstyle mathvariant='bold-italic'><mi>x</mi></mstyle>"),
        ("<mtext mathvariant='italic'>if</mtext>", "<mtext>𝑖𝑓</mtext>"),
        ("<munder><mo>∑</mo><mi>i</mi></munder>", "<msub><mo>∑</mo><mi>i</mi></msub>"),
        (
            "<mmultiscripts><mi>f</mi><mi>i</mi><mn>2</mn></mmultiscripts>",
            "<msubsup><mi>f</mi><mi>i</mi><mn>2</mn></msubsup>",
        ),
        ("<menclose notation='radical'><mi>x</mi></menclose>", "<msqrt><mi>x</mi></msqrt>"),
        (
            "<mstyle thinmathspace='2em'><mspace width='thinmathspace'/></mstyle><mi>x</mi>",
            "<mpadded lspace='20pt'><mi>x</mi></mpadded>",
        ),
    ] {
        let [one, other] = [one, other].map(|contents| format!("<math>{contents}</math>"));
        assert_eq!(drawing(&one), drawing(&other), "{one} and {other}");
    }
}

/// The widths, heights and depths are those that XeTeX's `\showbox` gives with Latin Modern Math.
#[test]
fn boxes_have_the_sizes_that_tex_gives_them() {
    for (contents, expected) in [
        ("<mfrac><mn>1</mn><mn>2</mn></mfrac>", [7.4, 13.43, 6.86]),
        ("<msubsup><mi>f</mi><mi>i</mi><mn>2</mn></msubsup>", [10.28, 8.28, 2.68]),
        ("<mroot><mi>x</mi><mn>3</mn></mroot>", [14.67, 8.49, 1.9]),
        ("<mover><mi>f</mi><mo>‾</mo></mover>", [5.8, 9.05, 2.05]),
        ("<menclose notation='box'><mi>x</mi></menclose>", [12.52, 7.82, 3.51]),
        ("<mo stretchy='true' form='prefix' minsize='11.95pt' maxsize='11.95pt'>(</mo>", [4.22, 8.48, 3.48]),
    ] {
        let (picture, _) = lay_out(&format!("<math display='block'>{contents}</math>"), None);
        let found = [picture.width().0, picture.height().0, picture.depth().0];
        assert!(
            found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 0.1),
            "{contents}: {found:?}"
        );
    }
}

#[test]
fn a_long_formula_fits_any_width_that_holds_its_parts() {
    let terms = "<mo>+</mo><mfrac><mrow><mi>a</mi><mo>−</mo><mi>b</mi></mrow><mn>2</mn></mfrac>".repeat(30);
    let digits = "1234567890".repeat(20);
    let mathml = format!(
        "<math><mi>y</mi><mo>=</mo><msqrt><mn>{digits}</mn>{terms}</msqrt><mtext>and a few words more</mtext></math>"
    );
    for width in [90.0, 200.0, 345.0] {
        let (picture, diagnostics) = lay_out(&mathml, Some(width));
        assert!(picture.width().0 <= width + 0.01 && diagnostics.is_empty(), "{picture:?} in {width}");
    }
}

#[test]
fn what_cannot_be_drawn_is_reported_once_at_its_place() {
    for (contents, width, code, place) in [
        ("<mo>(</mo><msub><mo>|</mo><mi>&#xE9F0;</mi></msub>", None, "missing-glyph", "<mi>"),
        ("<menclose notation='star'><mi>x</mi></menclose>", None, "unknown-notation", "<menclose"),
        ("<mi>incomprehensibility</mi>", Some(20.0), "too-wide", "<math>"),
    ] {
        let mathml = format!("<math>{contents}</math>");
        let (_, diagnostics) = lay_out(&mathml, width);
        let found: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.code == code).collect();
        assert!(found.len() == 1 && mathml[found[0].span.clone()].starts_with(place), "{mathml}: {diagnostics:?}");
    }
}

fn nested(depth: usize, wrap: impl Fn(&mut Tree, NodeId) -> NodeId) -> Vec<Diagnostic> {
    let mut tree = Tree::new();
    let innermost = tree.token(Tag::Mi, "x");
    let outermost = (0..depth).fold(innermost, |inner, _| wrap(&mut tree, inner));
    tree.append(tree.root(), outermost);
    let mut diagnostics = Vec::new();
    printer(Some(100.0)).lay_out(&tree, &mut diagnostics);
    diagnostics
}

#[test]
fn a_tree_that_is_too_deep_is_cut_off() {
    for tag in [Tag::Mrow, Tag::Msqrt, Tag::Mtable, Tag::Mfenced, Tag::Mstack, Tag::Mfrac, Tag::Mi, Tag::Menclose] {
        let diagnostics = nested(100_000, |tree, inner| tree.element_with(tag, [inner]));
        assert!(diagnostics.iter().any(|diagnostic| diagnostic.code == "limit"), "{tag:?}");
    }
}

#[test]
fn the_deepest_tree_needs_little_of_the_callers_stack() {
    let limits = |tree: &mut Tree, inner| {
        let script = tree.token(Tag::Mi, "i");
        tree.element_with(Tag::Munder, [inner, script])
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(move || nested(490, limits));
    assert_eq!(thread.unwrap().join().unwrap(), []);
}

#[test]
fn nested_stretching_does_not_take_exponential_time() {
    let diagnostics = nested(100, |tree, inner| {
        let arrow = tree.token(Tag::Mo, "↑");
        let scripted = tree.element_with(Tag::Msub, [arrow, inner]);
        tree.element_with(Tag::Mrow, [scripted])
    });
    assert!(!diagnostics.iter().any(Diagnostic::is_error));
}

#[test]
fn stretching_has_a_limit() {
    let (picture, diagnostics) = lay_out(&format!("<math>{}</math>", "<mo minsize='1500em'>(</mo>".repeat(1000)), None);
    assert_eq!(diagnostics.iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>(), ["limit"]);
    assert!(picture.to_svg().matches("<use").count() < 400_000);
}

#[derive(Clone, Debug)]
struct Element {
    tag: Tag,
    text: &'static str,
    attributes: Vec<(Attr, &'static str)>,
    children: Vec<Element>,
}

fn any_element() -> impl Strategy<Value = Element> {
    let words = |list: &'static str| select(list.split(' ').collect::<Vec<_>>());
    let tags = move |list| words(list).prop_map(|name| Tag::from_name(name).unwrap());
    let names = "width height depth lspace rspace voffset minsize maxsize stretchy largeop form linebreak linebreakstyle \
                 indentalign indentshift scriptlevel mathsize scriptsizemultiplier rowspan columnspan columnwidth align \
                 rowlines columnlines frame groupalign notation position length shift longdivstyle dir side accent \
                 bevelled linethickness equalrows location selection separators mathbackground";
    let values = "true 0 2 -3 +1 99999999999 1e9 -400em 50% 0.001pt newline duplicate after right center rtl solid \
                  decimalpoint circle righttop nw infix red left";
    let attributes = move || vec((words(names).prop_map(|name| Attr::from_name(name).unwrap()), words(values)), 0..3);
    let leaf = (tags("mi mn mo mo mo mtext ms mspace maligngroup malignmark none mprescripts msline"), attributes());
    let leaf = (leaf, words("x 1.5 ( ) | + = → ∑ ^ ⏞ \u{2062} a\u{A0}b \u{338} , "))
        .prop_map(|((tag, attributes), text)| Element { tag, text, attributes, children: Vec::new() });
    leaf.prop_recursive(5, 60, 5, move |inner| {
        let parents = "mrow mrow mrow mstyle mfrac msqrt mroot msub msubsup mover munderover mmultiscripts mtable mtr \
                       mlabeledtr mtd mfenced menclose mpadded mphantom maction mstack mlongdiv msgroup msrow mscarries apply";
        (tags(parents), attributes(), vec(inner, 0..5))
            .prop_map(|(tag, attributes, children)| Element { tag, text: "", attributes, children })
    })
}

fn build(tree: &mut Tree, parent: NodeId, element: &Element) {
    let node = tree.token(element.tag, element.text);
    element.attributes.iter().for_each(|(name, value)| tree.set_attribute(node, *name, value));
    tree.append(parent, node);
    element.children.iter().for_each(|child| build(tree, node, child));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_tree_is_laid_out_in_finite_lengths(elements in vec(any_element(), 0..5), width in proptest::option::of(5.0_f32..80.0)) {
        let mut tree = Tree::new();
        let root = tree.root();
        elements.iter().for_each(|element| build(&mut tree, root, element));
        let svg = printer(width).lay_out(&tree, &mut Vec::new()).to_svg();
        prop_assert!(!svg.contains("NaN") && !svg.contains("inf"), "{tree}");
    }
}
