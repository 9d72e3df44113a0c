//! The part of a math font that the formulas of a web page can show.

use std::collections::BTreeMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use rustc_hash::FxHashMap;

use crate::{
    font::{Font, Forms},
    layout::math::wide_form,
    mathml::{
        Attr, NodeId, Tag, Tree,
        operator::{Form, Operator},
        variant::Variant,
    },
};

/// The characters of the formulas that were noted, each with whether a browser makes it italic.
#[derive(Default)]
pub struct WebFont(FxHashMap<(char, bool), Forms>);

impl WebFont {
    pub fn note(&mut self, formula: &Tree) {
        self.note_node(formula, formula.root(), 0);
    }

    /// Without a math font no browser can stretch a fence, and many systems have none. There is no file if there is
    /// nothing to show, or if the font cannot be cut down; the style sheet then falls back on the reader's fonts.
    pub fn file(&self, font: &Font) -> Option<Vec<u8>> {
        if self.0.is_empty() { None } else { font.web_subset(&self.characters(), wide_form) }
    }

    /// A `@font-face` rule for [`super::MATH_STYLE`] that holds the file.
    pub fn write_rule(&self, font: &Font, out: &mut String) {
        if let Some(file) = self.file(font) {
            out.push_str("@font-face { font-family: mathpress; src: url(data:font/otf;base64,");
            BASE64_STANDARD.encode_string(file, out);
            out.push_str("); }\n");
        }
    }

    fn characters(&self) -> BTreeMap<char, Forms> {
        // A browser takes a font's line metrics from its space.
        let mut characters = BTreeMap::from([(' ', Forms::default())]);
        for (&(character, is_italic), &forms) in &self.0 {
            let italic = Variant::Italic.style(character).filter(|_| is_italic);
            characters.entry(italic.unwrap_or(character)).or_default().include(forms);
        }
        characters
    }

    /// `level` is the deepest level of scripts that any browser may give the node.
    fn note_node(&mut self, tree: &Tree, node: NodeId, level: u16) {
        let (tag, text) = (tree.tag(node), tree.text(node));
        let level = if tree.attribute(node, Attr::Scriptlevel).is_some() { 2 } else { level.min(2) };
        if tag != Tag::Annotation && !text.is_empty() {
            let is_italic = tag == Tag::Mi
                && text.chars().nth(1).is_none()
                && tree.attribute(node, Attr::Mathvariant) != Some("normal");
            let forms = Forms { level, grows: tag == Tag::Mo && may_grow(tree, node) };
            text.chars().for_each(|character| self.0.entry((character, is_italic)).or_default().include(forms));
        }
        if matches!(tag, Tag::Msqrt | Tag::Mroot | Tag::Menclose) {
            self.0.entry(('√', false)).or_default().include(Forms { level: 0, grows: true });
        }
        for (index, child) in tree.children(node).enumerate() {
            let deeper = match tag {
                Tag::Mroot if index > 0 => 2,
                _ => u16::from(tag == Tag::Mfrac || tag.is_scripted() && index > 0),
            };
            self.note_node(tree, child, level + deeper);
        }
    }
}

fn may_grow(tree: &Tree, node: NodeId) -> bool {
    let operator = Operator::of_node(tree, node);
    let stretches = match tree.attribute(node, Attr::Stretchy) {
        Some(stated) => stated != "false",
        None => [Form::Prefix, Form::Infix, Form::Postfix].into_iter().any(|form| operator.defaults(form).stretchy),
    };
    stretches || tree.attribute(node, Attr::Largeop).is_some() || operator.defaults(Form::Prefix).largeop
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Compiler, Input};

    fn characters(tex: &str) -> BTreeMap<char, Forms> {
        let mut font = WebFont::default();
        font.note(&Compiler::default().compile(Input::tex(tex)).tree);
        font.characters()
    }

    #[test]
    fn a_character_has_only_the_forms_that_its_places_need() {
        let characters = characters(r"(a) \left[ b^{c^d} \middle\backslash \right] / \sum \sqrt[e]{\frac1f}");
        assert_eq!(['𝑎', '𝑏', '𝑐', '𝑑', '𝑒', '𝑓'].map(|letter| characters[&letter].level), [0, 0, 1, 2, 2, 1]);
        let growing = characters.iter().filter(|(_, forms)| forms.grows).map(|(sign, _)| sign);
        assert_eq!(String::from_iter(growing), "[\\]∑√");
    }

    #[test]
    fn only_what_a_browser_shows_is_kept() {
        assert_eq!(String::from_iter(characters(r"x+\mathrm y").keys()), " +y𝑥");
    }
}
