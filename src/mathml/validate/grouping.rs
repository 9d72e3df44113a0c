//! Whether rows are properly grouped (MathML 2.0, section 3.3.1.3) and their operators written out (3.2.5.5).

use crate::{
    mathml::{
        Attr, NodeId, Tag, Tree,
        length::Length,
        operator::{self, FENCE_PRIORITY, Form, Operator},
    },
    source::{Code, Diagnostic},
};

const IMPROPER_GROUPING: Code = Code("improper-grouping");

/// Warns of the first fault in each row.
pub(crate) fn check(tree: &Tree, diagnostics: &mut Vec<Diagnostic>) {
    let is_row = |&node: &NodeId| tree.tag(node).holds_row() && !matches!(tree.tag(node), Tag::Merror | Tag::Mscarry);
    let is_in_stack = |row| {
        let mut ancestors = std::iter::successors(Some(row), |&node| tree.parent(node));
        ancestors.any(|node| matches!(tree.tag(node), Tag::Mstack | Tag::Mlongdiv))
    };
    for row in tree.descendants(tree.root()).filter(is_row) {
        if let Some((message, one, other)) = adjacent_operands(tree, row).or_else(|| mixed_operators(tree, row))
            && !is_in_stack(row)
        {
            let span = tree.span(one).start..tree.span(other).end.max(tree.span(one).end);
            diagnostics.push(Diagnostic::warning(IMPROPER_GROUPING, message, span).with_hint("`--regroup` mends this"));
        }
    }
}

/// Whether a row has one of the shapes that grouping gives, beyond doubt: one argument, an operator beside one, one
/// between fences, or operands with operators of one known priority between them.
pub(crate) fn is_settled(tree: &Tree, row: NodeId) -> bool {
    let items = tree.children(row).filter(|&child| !operator::is_space_like(tree, child));
    let cores: Vec<_> = items.map(|item| operator::embellished_core(tree, item).map(|core| tree.text(core))).collect();
    let entry = |text: &str, form| Operator::of(text).exactly(form);
    let is_fence = |text: &str| Operator::of(text).defaults(Form::Prefix).priority == FENCE_PRIORITY;
    match cores[..] {
        [] | [_] => true,
        [Some(sign), None] => entry(sign, Form::Prefix).is_some() || entry(sign, Form::Infix).is_some(),
        [None, Some(sign)] => entry(sign, Form::Postfix).is_some(),
        [Some(open), None, Some(close)] => is_fence(open) && is_fence(close),
        [None, Some(first), ..] if cores.len() % 2 == 1 => {
            let priority = |text: &str| entry(text, Form::Infix).map(|entry| entry.priority);
            let is_like_first =
                |core: &Option<&str>| core.and_then(priority).is_some_and(|own| Some(own) == priority(first));
            cores
                .iter()
                .enumerate()
                .all(|(index, core)| if index % 2 == 0 { core.is_none() } else { is_like_first(core) })
        }
        _ => false,
    }
}

type Fault = (String, NodeId, NodeId);

fn is_gap(tree: &Tree, node: NodeId) -> bool {
    let width = tree.attribute(node, Attr::Width).and_then(Length::parse);
    tree.tag(node) == Tag::Mspace && matches!(width, Some(Length::Em(1.0..)))
}

/// Words, tables, quantifiers, moduli and derivatives need no operator beside them.
fn stands_apart(tree: &Tree, node: NodeId) -> bool {
    let mut words =
        tree.descendants(node).take(8).map(|node| tree.text(node).trim()).filter(|text| !matches!(*text, "" | "("));
    match (tree.tag(node), words.next()) {
        (Tag::Mtext | Tag::Mtable | Tag::Merror | Tag::Mstack | Tag::Mlongdiv, _)
        | (_, Some("∀" | "∃" | "∄" | "mod")) => true,
        (Tag::Mfrac, Some("∂" | "ⅆ" | "d" | "𝑑")) => true,
        (Tag::Mrow | Tag::Mstyle | Tag::Mpadded, _) => {
            let mut inner = tree.children(node).filter(|&child| !operator::is_space_like(tree, child));
            inner.next().filter(|_| inner.next().is_none()).is_some_and(|only| stands_apart(tree, only))
        }
        (tag, _) => tag.is_content(),
    }
}

fn adjacent_operands(tree: &Tree, row: NodeId) -> Option<Fault> {
    let items: Vec<_> =
        tree.children(row).filter(|&child| is_gap(tree, child) || !operator::is_space_like(tree, child)).collect();
    let is_operand = |&node: &NodeId| {
        operator::embellished_core(tree, node).is_none() && !is_gap(tree, node) && !stands_apart(tree, node)
    };
    let pair = items.windows(2).find(|pair| pair.iter().all(is_operand))?;
    Some(("these operands have no operator between them, not even an invisible one".to_owned(), pair[0], pair[1]))
}

fn mixed_operators(tree: &Tree, row: NodeId) -> Option<Fault> {
    let items: Vec<_> = tree.children(row).filter(|&child| !operator::is_space_like(tree, child)).collect();
    let describe = |(index, &item): (usize, &NodeId)| {
        let core = operator::embellished_core(tree, item)?;
        let (form, entries) = (operator::form_by_place(index, items.len()), Operator::of(tree.text(core)));
        let is_fence = tree.attribute(core, Attr::Fence) == Some("true")
            || [Form::Prefix, Form::Postfix]
                .iter()
                .any(|&form| entries.exactly(form).is_some_and(|entry| entry.priority == FENCE_PRIORITY));
        let priority = if is_fence && form != Form::Infix {
            Some(FENCE_PRIORITY)
        } else {
            entries.nearest(form).map(|entry| entry.priority)
        };
        Some((index, name(tree.text(core)), priority))
    };
    let operators: Vec<_> = items.iter().enumerate().filter_map(describe).collect();
    operators.array_windows().find_map(|[(left_at, left, left_priority), (right_at, right, right_priority)]| {
        let fault = match left_priority.zip(*right_priority) {
            _ if *right_at == left_at + 1 && items.len() > 2 => "have no operand between them",
            Some((one, other)) if one != other => "have different priorities",
            _ => return None,
        };
        Some((format!("{left} and {right} share a row, but {fault}"), items[*left_at], items[*right_at]))
    })
}

fn name(operator: &str) -> String {
    match operator {
        operator::FUNCTION_APPLICATION => "a function application".to_owned(),
        operator::INVISIBLE_TIMES => "an invisible times".to_owned(),
        operator::INVISIBLE_COMMA => "an invisible comma".to_owned(),
        operator::INVISIBLE_PLUS => "an invisible plus".to_owned(),
        _ => format!("`{operator}`"),
    }
}
