//! MathML 4's `intent` (chapter 5), for the notations of a grouped tree that leave no doubt.

use super::{Attr, NodeId, Tag, Tree, operator, variant::Variant};

/// Adds `intent` and `arg`, but not where the markup has an intent of its own.
pub(crate) fn add(tree: &mut Tree) {
    let is_candidate = |&node: &NodeId| match tree.tag(node) {
        Tag::Mtable | Tag::Msup => true,
        Tag::Mi => tree.text(node).len() > 4,
        tag => tag.holds_row() && tree.first_child(node) != tree.last_child(node),
    };
    // Inner nodes come first, as a row may be wrapped.
    for node in tree.descendants(tree.root()).filter(is_candidate).collect::<Vec<_>>().into_iter().rev() {
        if tree.attribute(node, Attr::Intent).is_some() {
            continue;
        }
        match tree.tag(node) {
            Tag::Mtable => table(tree, node),
            Tag::Mi => word(tree, node),
            Tag::Msup => transpose(tree, node),
            _ => {
                fenced(tree, node);
                congruence(tree, node);
            }
        }
    }
}

fn items(tree: &Tree, row: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + Clone {
    tree.children(row).filter(move |&child| !operator::is_space_like(tree, child))
}

/// A node without the rows and styles that hold nothing else.
fn bare(tree: &Tree, mut node: NodeId) -> NodeId {
    while matches!(tree.tag(node), Tag::Mrow | Tag::Mstyle) {
        let mut inner = items(tree, node);
        let (Some(only), None) = (inner.next(), inner.next()) else { break };
        node = only;
    }
    node
}

fn sign(tree: &Tree, node: NodeId) -> &str {
    if tree.tag(node) == Tag::Mo { tree.text(node) } else { "" }
}

/// Says that `node` is `concept` applied to `arguments`.
fn apply(tree: &mut Tree, mut node: NodeId, concept: &str, arguments: &[NodeId]) {
    // A reference finds no `arg` inside an element that has an intent, so the author's own would be lost.
    let is_referred_to = |inner| tree.attribute(inner, Attr::Arg).is_some();
    if tree.children(node).chain(arguments.iter().copied()).any(is_referred_to) {
        return;
    }
    if tree.tag(node).holds_row() && tree.tag(node) != Tag::Mrow {
        let row = tree.element(Tag::Mrow);
        tree.move_children(node, row);
        tree.append(node, row);
        node = row;
    }
    let names = &["a", "b"][..arguments.len()];
    arguments.iter().zip(names).for_each(|(&argument, name)| tree.set_attribute(argument, Attr::Arg, name));
    tree.format_attribute(node, Attr::Intent, format_args!("{concept}(${})", names.join(",$")));
}

/// A voice cannot read italic letters as a name such as `GL`, so that is given in plain ones.
fn word(tree: &mut Tree, node: NodeId) {
    let plain = |letter| Variant::unstyle(letter).filter(|found| found.0 == Variant::Italic).map(|found| found.1);
    let word: Option<String> = tree.text(node).chars().map(plain).collect();
    let is_script = tree.previous_sibling(node).and(tree.parent(node)).is_some_and(|up| tree.tag(up).is_scripted());
    let is_unknown = |word: &String| word.contains(char::is_uppercase) || is_script && word.len() == 2;
    if let Some(word) = word.filter(|word| word.is_ascii() && is_unknown(word)) {
        tree.format_attribute(node, Attr::Intent, format_args!("_{word}"));
    }
}

fn transpose(tree: &mut Tree, node: NodeId) {
    let (Some(base), Some(mark)) = (tree.first_child(node), tree.last_child(node)) else { return };
    let is_roman = tree.text(mark) == "T" && tree.attribute(mark, Attr::Mathvariant) == Some("normal");
    if (is_roman || matches!(tree.text(mark), "⊤" | "⊺" | "𝖳")) && !operator::is_space_like(tree, base) {
        apply(tree, node, "transpose", &[base]);
    }
}

fn fenced(tree: &mut Tree, row: NodeId) {
    let mut all = items(tree, row);
    let (Some(open), Some(inner), Some(close), None) = (all.next(), all.next(), all.next(), all.next()) else { return };
    drop(all);
    let (inner, fences) = (bare(tree, inner), (sign(tree, open), sign(tree, close)));
    let ends: Vec<_> = items(tree, inner).take(4).collect();
    match (fences, tree.tag(inner), &ends[..]) {
        (("(", ")"), Tag::Mfrac, &[above, below]) if tree.attribute(inner, Attr::Linethickness) == Some("0") => {
            apply(tree, row, "binomial", &[above, below]);
        }
        (("|", "|"), Tag::Mtable, _) => apply(tree, row, "determinant", &[inner]),
        (_, Tag::Mtable, _) => {}
        (("|", "|"), ..) if !may_be_set_or_matrix(tree, inner) => apply(tree, row, "absolute-value", &[inner]),
        (("‖", "‖") | ("||", "||"), ..) => apply(tree, row, "norm", &[inner]),
        (_, Tag::Mrow, &[from, comma, to]) if sign(tree, comma) == "," => {
            let is_set = is_after_element_sign(tree, row) || [from, to].iter().any(|&end| is_infinite(tree, end));
            let concept = match fences {
                ("[", ")" | "[") => "closed-open-interval",
                ("(" | "]", "]") => "open-closed-interval",
                ("]", "[") => "open-interval",
                ("(", ")") if is_set => "open-interval",
                ("[", "]") if is_set => "closed-interval",
                _ => return,
            };
            apply(tree, row, concept, &[from, to]);
        }
        _ => {}
    }
}

/// A voice would take the parentheses of `(mod n)` for a factor.
fn congruence(tree: &mut Tree, row: NodeId) {
    fn exactly<const COUNT: usize>(tree: &Tree, row: NodeId) -> Option<[NodeId; COUNT]> {
        let mut all = items(tree, row);
        let found = [(); COUNT].map(|()| all.next());
        (tree.tag(row).holds_row() && all.next().is_none() && found[COUNT - 1].is_some())
            .then(|| found.map(|item| item.unwrap_or(row)))
    }
    let Some([statement, group]) = exactly(tree, row) else { return };
    let Some([open, inner, close]) = exactly(tree, bare(tree, group)) else { return };
    let Some([word, modulus]) = exactly(tree, inner) else { return };
    if [open, word, close].map(|node| sign(tree, node)) == ["(", "mod", ")"] && tree.tag(statement) != Tag::Mo {
        apply(tree, row, "modulo:infix", &[statement, modulus]);
    }
}

/// Between bars, a capital or a set may as well give a size or a determinant.
fn may_be_set_or_matrix(tree: &Tree, inner: NodeId) -> bool {
    let first = tree.descendants(inner).take(8).find(|&node| tree.tag(node).is_token());
    let is_applied = tree.children(inner).nth(1).is_some_and(|next| tree.text(next) == operator::FUNCTION_APPLICATION);
    first.is_some_and(|first| {
        tree.text(first).starts_with(|letter: char| letter.is_uppercase() && !is_applied || letter == '{')
    })
}

fn is_after_element_sign(tree: &Tree, node: NodeId) -> bool {
    let mut before = std::iter::successors(tree.previous_sibling(node), |&node| tree.previous_sibling(node));
    before.find(|&node| !operator::is_space_like(tree, node)).is_some_and(|node| matches!(sign(tree, node), "∈" | "∉"))
}

fn is_infinite(tree: &Tree, end: NodeId) -> bool {
    tree.text(end) == "∞"
        || tree.tag(end) == Tag::Mrow
            && tree.children(end).nth(1).is_some_and(|last| tree.text(last) == "∞")
            && tree.children(end).nth(2).is_none()
}

/// The fences round a table, if it is all that they hold.
fn fences_round(tree: &Tree, table: NodeId) -> (&str, &str) {
    let mut node = table;
    while let Some(row) = tree.parent(node).filter(|&row| tree.tag(row).holds_row()) {
        match items(tree, row).take(4).collect::<Vec<_>>()[..] {
            [_] => node = row,
            [open, inner] if inner == node => return (sign(tree, open), ""),
            [open, inner, close] if inner == node => return (sign(tree, open), sign(tree, close)),
            _ => break,
        }
    }
    ("", "")
}

fn cells(tree: &Tree, row: NodeId) -> impl Iterator<Item = NodeId> + Clone {
    tree.children(row).skip(usize::from(tree.tag(row) == Tag::Mlabeledtr))
}

/// The operator that a cell starts with, if that can stand between operands.
fn leading_operator(tree: &Tree, cell: NodeId) -> Option<&operator::Entry> {
    let first = |&node: &NodeId| {
        items(tree, node).next().filter(|_| matches!(tree.tag(node), Tag::Mtd | Tag::Mrow | Tag::Mstyle))
    };
    let core = operator::embellished_core(tree, std::iter::successors(Some(cell), first).last()?)?;
    operator::Operator::of_node(tree, core).exactly(operator::Form::Infix).filter(|_| tree.text(core) != "|")
}

fn table(tree: &mut Tree, table: NodeId) {
    let is_filled = |&cell: &NodeId| items(tree, cell).next().is_some();
    let starts_with_relation = |cell| leading_operator(tree, cell).is_some_and(|entry| entry.lspace == 5);
    let is_equation = |row| cells(tree, row).any(starts_with_relation);
    let is_case = |row| cells(tree, row).filter(is_filled).count() == 2 && !is_equation(row);
    let is_aligned = tree.attribute(table, Attr::Displaystyle) == Some("true") && tree.children(table).any(is_equation);
    let property = match fences_round(tree, table) {
        ("(", ")") | ("[", "]") | ("|", "|") if !is_aligned => ":matrix",
        ("{", "") if tree.children(table).all(is_case) => ":piecewise",
        _ if is_aligned => ":system-of-equations",
        _ => return,
    };
    // A row goes on from the one before if it has no left side.
    let goes_on = |&row: &NodeId| {
        let first = cells(tree, row).enumerate().find(|(_, cell)| is_filled(cell));
        first.is_some_and(|(column, cell)| column > 0 && leading_operator(tree, cell).is_some())
    };
    let continued: Vec<_> = tree.children(table).skip(1).filter(|row| is_aligned && goes_on(row)).collect();
    tree.set_attribute(table, Attr::Intent, property);
    for row in continued {
        if tree.attribute(row, Attr::Intent).is_none() {
            tree.set_attribute(row, Attr::Intent, ":continued-row");
        }
    }
}
