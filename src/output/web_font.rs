//! The part of a math font that the formulas of a web page can show.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use rustc_hash::FxHashSet;

use crate::{
    font::{Font, Forms},
    layout::math::wide_form,
    mathml::{
        Attr, NodeId, Tag, Tree,
        operator::{Form, Operator},
        variant::Variant,
    },
};

/// A `@font-face` rule for [`super::html::MATH_STYLE`]. Without a math font no browser can stretch a fence, and many
/// systems have none. Empty if the font cannot be cut down; the style sheet then falls back on the reader's fonts.
pub fn font_face<'a>(font: &Font, formulas: impl IntoIterator<Item = &'a Tree>) -> String {
    let rule = |file| {
        let data = BASE64_STANDARD.encode(file);
        format!("@font-face {{ font-family: mathpress; src: url(data:font/otf;base64,{data}); }}\n")
    };
    font.web_subset(&characters(formulas), wide_form).map(rule).unwrap_or_default()
}

/// A character, whether a browser may make it italic, and its forms in one place.
type Use = (char, bool, Forms);

fn characters<'a>(formulas: impl IntoIterator<Item = &'a Tree>) -> BTreeMap<char, Forms> {
    let mut uses = FxHashSet::default();
    formulas.into_iter().for_each(|tree| note_uses(tree, tree.root(), 0, &mut uses));
    // A browser takes a font's line metrics from its space, and draws roots with its radical sign.
    let mut characters = BTreeMap::from([(' ', Forms::default()), ('√', Forms { level: 0, grows: true })]);
    for (character, is_italic, forms) in uses {
        let italic = Variant::Italic.style(character).filter(|_| is_italic);
        characters.entry(character).or_default();
        let known = characters.entry(italic.unwrap_or(character)).or_default();
        *known = Forms { level: known.level.max(forms.level), grows: known.grows || forms.grows };
    }
    characters
}

/// `level` is the deepest level of scripts that any browser may give the node.
fn note_uses(tree: &Tree, node: NodeId, level: u16, uses: &mut FxHashSet<Use>) {
    let (tag, text) = (tree.tag(node), tree.text(node));
    let level = if tree.attribute(node, Attr::Scriptlevel).is_some() { 2 } else { level.min(2) };
    if tag != Tag::Annotation && !text.is_empty() {
        let is_italic = tag == Tag::Mi
            && text.chars().nth(1).is_none()
            && tree.attribute(node, Attr::Mathvariant) != Some("normal");
        let forms = Forms { level, grows: tag == Tag::Mo && may_grow(tree, node) };
        uses.extend(text.chars().map(|character| (character, is_italic, forms)));
    }
    for (index, child) in tree.children(node).enumerate() {
        let deeper = match tag {
            Tag::Mroot if index > 0 => 2,
            _ => u16::from(tag == Tag::Mfrac || tag.is_scripted() && index > 0),
        };
        note_uses(tree, child, level + deeper, uses);
    }
}

fn may_grow(tree: &Tree, operator: NodeId) -> bool {
    tree.attribute(operator, Attr::Stretchy) != Some("false")
        || tree.attribute(operator, Attr::Largeop).is_some()
        || Operator::of_node(tree, operator).defaults(Form::Prefix).largeop
}

#[cfg(test)]
mod tests {
    use crate::{Compiler, Input};

    #[test]
    fn a_character_has_only_the_forms_that_its_places_need() {
        let tree = Compiler::default().compile(Input::tex(r"(a) \left[ b^{c^d} \right] \sum \sqrt[e]{\frac1f}")).tree;
        let characters = super::characters([&tree]);
        let levels = ['𝑎', '𝑏', '𝑐', '𝑑', '𝑒', '𝑓', 'f'].map(|letter| characters[&letter].level);
        assert_eq!(levels, [0, 0, 1, 2, 2, 1, 0]);
        assert_eq!(['(', '[', '∑', '√'].map(|sign| characters[&sign].grows), [false, true, true, true]);
    }
}
