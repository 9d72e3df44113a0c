//! Whether each attribute belongs on its element, and has a value that MathML allows.

use crate::{
    mathml::{Attr, NodeId, Tag, Tree, color::Color, length::Length},
    source::{Code, Diagnostic, Severity, nearest_name},
};

pub(crate) const BAD_ATTRIBUTE: Code = Code("bad-attribute");

/// One row of `grammar/attributes.tsv`, which explains the notation.
struct Rule {
    values: &'static str,
    elements: &'static str,
}

include!(concat!(env!("OUT_DIR"), "/attributes.rs"));

fn rules(name: Attr) -> impl Iterator<Item = Rule> + Clone {
    let rows = RULES[name as usize].lines().filter_map(|row| row.split_once('\t'));
    rows.map(|(values, elements)| Rule { values, elements })
}

impl Attr {
    /// Whether MathML gives an element this attribute.
    pub(crate) fn is_allowed_on(self, tag: Tag) -> bool {
        rules(self).any(|rule| rule.applies_to(tag))
    }
}

impl Rule {
    fn applies_to(&self, tag: Tag) -> bool {
        // `mstyle` and `math` set defaults for whatever presentation markup they hold.
        matches!(tag, Tag::Mstyle | Tag::Math)
            || self.elements.split(' ').any(|elements| match elements {
                "<all>" => true,
                "<content>" => tag.is_content(),
                "<presentation>" => !tag.is_content(),
                "<token>" => tag.is_token() || matches!(tag, Tag::Mspace | Tag::Mglyph),
                name => name == tag.name(),
            })
    }

    fn allows(&self, value: &str) -> bool {
        let is_one = |word: &str| self.values.split(' ').any(|allowed| is_value(allowed, word));
        if !self.values.ends_with(" ...") {
            return is_one(value.trim());
        }
        // Braces group the values of `groupalign` by column.
        let mut words = value.split([' ', '{', '}']).filter(|word| !word.is_empty()).peekable();
        (words.peek().is_some() || is_one("")) && words.all(is_one)
    }

    fn hint(&self) -> String {
        let values = self.values.trim_end_matches(" ...").replace("<padding>", "<length>");
        let words = values.split(' ').filter(|&word| word != "<empty>").map(|word| match word.strip_prefix('<') {
            Some("integer>") => "an integer".to_owned(),
            Some(kind) => format!("a {}", kind.trim_end_matches('>')),
            None => format!("`{word}`"),
        });
        format!("it takes {}", words.collect::<Vec<_>>().join(", "))
    }
}

fn is_value(allowed: &str, value: &str) -> bool {
    match allowed {
        "<text>" => true,
        "<empty>" => value.is_empty(),
        "<length>" => Length::parse(value).is_some(),
        "<padding>" => {
            let scaled = ["width", "height", "depth", "lspace"].iter().find_map(|unit| value.strip_suffix(unit));
            let value = scaled.unwrap_or(value).trim_start_matches(['+', '-']);
            Length::parse(value).is_some_and(|length| scaled.is_none() || matches!(length, Length::Factor(_)))
        }
        "<colour>" => Color::parse(value).is_some(),
        "<number>" => matches!(Length::parse(value), Some(Length::Factor(_))),
        "<integer>" => value.parse::<i32>().is_ok(),
        "<count>" => value.parse::<u32>().is_ok_and(|count| count > 0),
        "<character>" => value.chars().count() == 1,
        "..." => false,
        keyword => keyword == value,
    }
}

/// What MathML's DTD refuses is an error: the attribute goes, and its element is marked. A value that is only beyond
/// this reader, such as a colour or unit of CSS, gets a warning and stays.
pub(super) fn mend(tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    let is_checked = |&node: &NodeId| tree.tag(node) != Tag::Foreign && tree.has_attributes(node);
    for node in tree.descendants(tree.root()).filter(is_checked).collect::<Vec<_>>() {
        let mut refused = Vec::new();
        for (name, value) in tree.attributes(node) {
            let fault = fault(tree, node, name, value, diagnostics.len());
            refused.extend(fault.as_ref().filter(|fault| fault.is_error()).map(|_| name.to_owned()));
            diagnostics.extend(fault);
        }
        if !refused.is_empty() {
            refused.iter().for_each(|name| tree.remove_named_attribute(node, name));
            mark(tree, node);
        }
    }
}

/// Marks the smallest expression round a node that an `merror` may stand for.
fn mark(tree: &mut Tree, node: NodeId) {
    let may_hold_mark = |parent: Tag| !parent.is_token() && parent != Tag::Foreign;
    let is_markable = |&node: &NodeId| {
        tree.tag(node).is_expression() && tree.parent(node).is_some_and(|parent| may_hold_mark(tree.tag(parent)))
    };
    let marked = std::iter::successors(Some(node), |&node| tree.parent(node)).find(is_markable).unwrap_or(tree.root());
    if tree.parent(marked).is_none_or(|parent| tree.tag(parent) != Tag::Merror) {
        tree.wrap(marked, Tag::Merror);
    }
}

fn fault(tree: &Tree, node: NodeId, name: &str, value: &str, reported: usize) -> Option<Diagnostic> {
    let tag = tree.tag(node);
    let error = |message| Diagnostic::error(BAD_ATTRIBUTE, message, tree.span(node));
    let Some(known) = Attr::from_name(name) else {
        // Other namespaces may add attributes, and MathML Core has HTML's global ones.
        let is_html = ["data-", "aria-"].iter().any(|start| name.starts_with(start))
            || ["xmlns", "role", "tabindex", "title", "lang", "nonce", "autofocus"].contains(&name);
        return (!is_html && !name.contains(':')).then(|| {
            let near = nearest_name(name, Attr::NAMES.iter().copied(), reported);
            let hint = near.map(|near| format!("did you mean `{near}`?"));
            Diagnostic { hint, ..error(format!("unknown attribute `{name}`")) }
        });
    };
    let mut rules = rules(known).filter(|rule| rule.applies_to(tag));
    let Some(first) = rules.clone().next() else {
        return Some(error(format!("`<{}>` has no attribute `{name}`", tag.name())));
    };
    let is_allowed = rules.any(|rule| rule.allows(value));
    let is_enumerated = !first.values.contains(['<', '.']);
    (!is_allowed).then(|| {
        let fault = error(format!("`{value}` is not a value of `{name}`")).with_hint(first.hint());
        Diagnostic { severity: if is_enumerated { Severity::Error } else { Severity::Warning }, ..fault }
    })
}
