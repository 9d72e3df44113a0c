//! Shows a tree of MathML to the evidence.

use crate::{
    group::evidence::{Evidence, Sight, Site, Source},
    mathml::{
        NodeId, Tag, Tree,
        operator::{Form, Operator},
        variant::Variant,
    },
};

impl Source for Tree {
    fn show(&self, evidence: &mut Evidence) {
        list(self, self.root(), Site::Line, evidence);
    }
}

fn list(tree: &Tree, node: NodeId, site: Site, evidence: &mut Evidence) {
    let start = evidence.begin_list(site);
    inline(tree, node, evidence);
    evidence.end_list(site, start);
}

fn inline(tree: &Tree, node: NodeId, evidence: &mut Evidence) {
    let (tag, mut children) = (tree.tag(node), tree.children(node));
    match tag {
        Tag::Mi | Tag::Mo => token(tree.text(node)).into_iter().for_each(|sight| evidence.see(sight)),
        Tag::Mn => evidence.see(Sight::Number),
        Tag::Mtext => evidence.see(Sight::Break),
        Tag::Mspace if tree.next_sibling(node).is_some_and(|next| tree.text(next) == "d") => {
            evidence.see_space_before_d()
        }
        Tag::Mspace => {}
        _ if tag.holds_row() && tag != Tag::Msqrt => children.for_each(|child| inline(tree, child, evidence)),
        _ if tag.is_scripted() || tag == Tag::Semantics => {
            children.next().into_iter().for_each(|base| inline(tree, base, evidence));
            if matches!(tag, Tag::Msub | Tag::Msubsup) {
                evidence.see_subscript();
                children.next().into_iter().for_each(|script| list(tree, script, Site::Subscript, evidence));
            }
            if matches!(tag, Tag::Msup | Tag::Msubsup) {
                children.for_each(|script| list(tree, script, Site::Superscript, evidence));
            }
        }
        Tag::Msqrt => {
            let start = evidence.begin_list(Site::Part);
            children.for_each(|child| inline(tree, child, evidence));
            evidence.end_list(Site::Part, start);
            evidence.see(Sight::Operand);
        }
        _ => {
            let site = if matches!(tag, Tag::Mtr | Tag::Mlabeledtr) { Site::Line } else { Site::Part };
            children.for_each(|child| list(tree, child, site, evidence));
            evidence.see(Sight::Operand);
        }
    }
}

fn token(text: &str) -> Option<Sight> {
    Some(match text.parse() {
        Ok('\u{2061}'..='\u{2064}') => return None,
        Ok('…' | '⋯') => Sight::Operand,
        Ok(letter) if char::is_alphabetic(letter) => {
            Sight::Letter { letter: Variant::unstyle(letter).map_or(letter, |(_, plain)| plain), is_subscripted: false }
        }
        Ok(symbol) => Sight::of_symbol(symbol).unwrap_or_else(|| {
            let is_relation = Operator::of_char(symbol).exactly(Form::Infix).is_some_and(|entry| entry.lspace == 5);
            if is_relation { Sight::Break } else { Sight::Operator }
        }),
        Err(_) => Sight::Operator,
    })
}
