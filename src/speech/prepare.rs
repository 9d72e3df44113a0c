//! The tree that MathCAT is given, where its rules would misread ours.

use super::Medium;
use crate::mathml::{
    NodeId, Tag, Tree, intent,
    operator::{self, INVISIBLE_COMMA},
    variant::Variant,
};

pub fn depth(tree: &Tree, node: NodeId) -> usize {
    1 + tree.children(node).map(|child| depth(tree, child)).max().unwrap_or(0)
}

pub fn for_medium(original: &Tree, medium: Medium) -> Tree {
    let mut tree = original.clone();
    if medium == Medium::Speech {
        intent::add(&mut tree);
    }
    for node in original.descendants(original.root()) {
        // It only chooses between two scripts, and would hide the letter from the rules.
        if let Some(letter) = original.text(node).strip_suffix(['\u{FE00}', '\u{FE01}']) {
            tree.set_text(node, letter);
        }
        match original.tag(node) {
            // Braille would print a comma, and speech would not say where the indices end.
            Tag::Mo
                if original.text(node) == INVISIBLE_COMMA && (medium == Medium::Braille || is_index(&tree, node)) =>
            {
                tree.detach(node);
            }
            Tag::Mi | Tag::Mo if medium == Medium::Braille => unslant(&mut tree, node),
            Tag::Msup | Tag::Msubsup if medium == Medium::Speech => part_primes(&mut tree, node),
            Tag::Math | Tag::Mrow | Tag::Mtd if medium == Medium::Speech => part_statements(&mut tree, node),
            _ => {}
        }
    }
    tree
}

fn is_index(tree: &Tree, node: NodeId) -> bool {
    let outer = std::iter::successors(tree.parent(node), |&node| tree.parent(node));
    outer.map(|node| tree.tag(node)).find(|&tag| tag != Tag::Mrow).is_some_and(Tag::is_scripted)
}

/// Words and differentials have italic characters only to keep the usual look of letters, which braille does not mark.
fn unslant(tree: &mut Tree, token: NodeId) {
    let plain = |letter| Variant::unstyle(letter).filter(|found| found.0 == Variant::Italic).map(|found| found.1);
    if let Some(letters) = tree.text(token).chars().map(plain).collect::<Option<String>>().filter(|it| !it.is_empty()) {
        tree.set_text(token, &letters);
        tree.set_tag(token, Tag::Mi);
    }
}

/// TeX sets a prime and a power in one script, which is heard as the power of what has the prime.
fn part_primes(tree: &mut Tree, scripted: NodeId) {
    let (Some(base), Some(script)) = (tree.first_child(scripted), tree.last_child(scripted)) else { return };
    let is_prime = |&first: &NodeId| matches!(tree.text(first), "′" | "″" | "‴");
    let Some(prime) = tree.first_child(script).filter(is_prime) else { return };
    if tree.tag(script) == Tag::Mrow && tree.next_sibling(prime).is_some() {
        tree.detach(prime);
        let primed = tree.wrap(base, Tag::Msup);
        tree.append(primed, prime);
    }
}

/// Between neighbours with no operator, MathCAT would guess a product. Grouping has written every product out.
fn part_statements(tree: &mut Tree, row: NodeId) {
    let items: Vec<_> = tree.children(row).filter(|&item| tree.tag(item) != Tag::Mspace).collect();
    let is_statement = |row: NodeId| {
        let is_relation = |item: NodeId| matches!(tree.text(item), "=" | "≡" | "<" | ">" | "≤" | "≥" | "∈" | "≠");
        tree.tag(row) == Tag::Mrow && tree.children(row).skip(1).any(is_relation)
    };
    let is_operand = |item| tree.tag(item) != Tag::Mtext && operator::embellished_core(tree, item).is_none();
    let pairs = items.windows(2).filter(|pair| is_statement(pair[0]) && is_operand(pair[1]));
    for later in pairs.map(|pair| pair[1]).collect::<Vec<_>>() {
        let comma = tree.token(Tag::Mo, INVISIBLE_COMMA);
        tree.insert_before(later, comma);
    }
}
