//! Markup that browsers no longer read becomes its equal in MathML Core, where there is one.

use super::{Attr, NodeId, Tag, Tree, length::Length, variant::Variant};

/// Deprecated attributes that were only renamed (MathML 2.0, section 3.2.2.1).
const RENAMED: [(Attr, Attr); 3] =
    [(Attr::Color, Attr::Mathcolor), (Attr::Background, Attr::Mathbackground), (Attr::Fontsize, Attr::Mathsize)];

/// Keywords that stand for lengths, with the values that MathML 3 suggests.
const KEYWORDS: [(Attr, &str, &str); 6] = [
    (Attr::Linethickness, "thin", "50%"),
    (Attr::Linethickness, "medium", "100%"),
    (Attr::Linethickness, "thick", "200%"),
    (Attr::Mathsize, "small", "75%"),
    (Attr::Mathsize, "normal", "100%"),
    (Attr::Mathsize, "big", "150%"),
];

const STYLES: [Attr; 3] = [Attr::Mathvariant, Attr::Fontweight, Attr::Fontstyle];

const LENGTHS: [Attr; 9] = [
    Attr::Lspace,
    Attr::Rspace,
    Attr::Width,
    Attr::Height,
    Attr::Depth,
    Attr::Minsize,
    Attr::Maxsize,
    Attr::Linethickness,
    Attr::Mathsize,
];

pub(crate) fn modernize(tree: &mut Tree) {
    let root = tree.root();
    if let Some(mode) = tree.attribute(root, Attr::Mode) {
        if mode.trim() == "display" && tree.attribute(root, Attr::Display).is_none() {
            tree.set_attribute(root, Attr::Display, "block");
        }
        tree.remove_attribute(root, Attr::Mode);
    }
    element(tree, root, &mut Vec::new());
}

/// `styles` are the `mstyle` and `math` elements round `node` that have attributes, innermost last.
fn element(tree: &mut Tree, node: NodeId, styles: &mut Vec<NodeId>) {
    let tag = tree.tag(node);
    if matches!(tag, Tag::Foreign | Tag::AnnotationXml) {
        return;
    }
    let outer = styles.len();
    if tree.has_attributes(node) {
        attributes(tree, node, styles);
        styles.extend(matches!(tag, Tag::Mstyle | Tag::Math).then_some(node));
    }
    let mut next = tree.first_child(node);
    while let Some(child) = next {
        next = tree.next_sibling(child);
        element(tree, child, styles);
    }
    styles.truncate(outer);
    match tag {
        Tag::Mfenced => expand_fenced(tree, node, styles),
        Tag::Mi | Tag::Mn | Tag::Mo if tree.first_child(node).is_none() => style_letters(tree, node, styles),
        _ => {}
    }
}

fn inherited<'a>(tree: &'a Tree, node: NodeId, styles: &[NodeId], name: Attr) -> Option<&'a str> {
    [node].iter().chain(styles.iter().rev()).find_map(|&node| tree.attribute(node, name))
}

fn attributes(tree: &mut Tree, node: NodeId, styles: &[NodeId]) {
    for (old, new) in RENAMED {
        if let Some(value) = tree.attribute(node, old).map(str::to_owned) {
            tree.remove_attribute(node, old);
            if tree.attribute(node, new).is_none() {
                tree.set_attribute(node, new, &value);
            }
        }
    }
    for name in LENGTHS {
        let Some(value) = tree.attribute(node, name).map(str::trim) else { continue };
        if let Some(&(.., length)) = KEYWORDS.iter().find(|keyword| (keyword.0, keyword.1) == (name, value)) {
            tree.set_attribute(node, name, length);
            continue;
        }
        // An `mstyle` can redefine the named spaces, whose names are attributes too.
        let redefined = Attr::from_name(value)
            .filter(|_| value.ends_with("mathspace"))
            .and_then(|space| inherited(tree, node, styles, space));
        let is_unitless = value.ends_with(|last: char| last.is_ascii_digit()) && value != "0";
        let is_relative = value.starts_with(['+', '-']) && tree.tag(node) == Tag::Mpadded;
        if let Some(length) = Length::parse(redefined.unwrap_or(value))
            .filter(|_| value.ends_with("mathspace") || is_unitless && !is_relative)
        {
            tree.format_attribute(node, name, length);
        }
    }
}

/// Browsers take the style of a letter from its character alone.
fn style_letters(tree: &mut Tree, token: NodeId, styles: &[NodeId]) {
    let value = |name| inherited(tree, token, styles, name).map(str::trim);
    let is_letter = tree.tag(token) == Tag::Mi && tree.text(token).chars().count() == 1;
    let variant = match (value(Attr::Mathvariant), value(Attr::Fontweight), value(Attr::Fontstyle)) {
        (Some(name), ..) => Variant::from_name(name),
        (None, None, None) => None,
        (None, weight, style) => {
            let slanted =
                if style.map_or(is_letter, |style| style == "italic") { Variant::Italic } else { Variant::Normal };
            Some(if weight == Some("bold") { slanted.bold() } else { slanted })
        }
    };
    // A letter that has its style already takes none from outside.
    let text = tree.text(token);
    let is_styled = !text.is_empty() && text.chars().all(|letter| Variant::unstyle(letter).is_some());
    let has_own = STYLES.into_iter().any(|name| tree.attribute(token, name).is_some());
    let Some(variant) = variant.filter(|_| has_own || !is_styled) else { return };
    let styled: Option<String> = tree.text(token).chars().map(|letter| variant.style(letter)).collect();
    let is_default = variant == if is_letter { Variant::Italic } else { Variant::Normal };
    let is_overridden = |name| styles.iter().any(|&style| tree.attribute(style, name).is_some());
    let needs_no_attribute = is_default && !STYLES.into_iter().any(is_overridden);
    match styled {
        _ if needs_no_attribute => tree.remove_attribute(token, Attr::Mathvariant),
        Some(styled) if !is_default => {
            tree.set_text(token, &styled);
            tree.remove_attribute(token, Attr::Mathvariant);
        }
        _ => tree.set_attribute(token, Attr::Mathvariant, variant.name()),
    }
    tree.remove_attribute(token, Attr::Fontweight);
    tree.remove_attribute(token, Attr::Fontstyle);
}

/// The equivalent rows of MathML 2.0, section 3.3.8.2.
fn expand_fenced(tree: &mut Tree, fenced: NodeId, styles: &[NodeId]) {
    let [open, close, separators] =
        [(Attr::Open, "("), (Attr::Close, ")"), (Attr::Separators, ",")].map(|(name, default)| {
            let value = inherited(tree, fenced, styles, name).unwrap_or(default).trim().to_owned();
            tree.remove_attribute(fenced, name);
            value
        });
    let span = tree.span(fenced);
    let operator = |tree: &mut Tree, text: &str, role: Attr| {
        let operator = tree.token(Tag::Mo, text);
        tree.set_attribute(operator, role, "true");
        tree.set_span(operator, span.clone());
        style_letters(tree, operator, styles);
        operator
    };
    let separators: Vec<_> = separators.chars().filter(|separator| !separator.is_whitespace()).collect();
    let arguments: Vec<_> = tree.children(fenced).collect();
    for (index, &argument) in arguments.iter().skip(1).enumerate() {
        if let Some(separator) = separators.get(index).or(separators.last()) {
            let separator = operator(tree, &separator.to_string(), Attr::Separator);
            tree.insert_before(argument, separator);
        }
    }
    if arguments.len() > 1 {
        let row = tree.element_with(Tag::Mrow, tree.children(fenced).collect::<Vec<_>>());
        tree.append(fenced, row);
    }
    tree.set_tag(fenced, Tag::Mrow);
    for (text, insert) in [(open, Tree::prepend as fn(&mut Tree, NodeId, NodeId)), (close, Tree::append)] {
        if !text.is_empty() {
            let fence = operator(tree, &text, Attr::Fence);
            insert(tree, fenced, fence);
        }
    }
}
