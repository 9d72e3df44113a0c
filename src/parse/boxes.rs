//! Boxes that MathML has an element for: phantoms, frames, and boxes that are moved or resized.

use super::{Class, Construct, Cursor, List, Nucleus, Width};
use crate::{
    mathml::{Attr, Tag, color::Color, inert::is_safe_link, length::Length},
    tex::{codes, formula::Kind},
};

fn push(parser: &mut Cursor, tag: Tag, attributes: Vec<(Attr, String)>, body: List) {
    parser.push_construct(Construct::Wrapped { tag, attributes, body }, Class::Ord);
}

/// Whether a macro may give an element this attribute. No value that passes can be code or a link.
fn is_allowed(tag: Tag, name: Attr, value: &str) -> bool {
    let is_words = value.bytes().all(|byte| byte.is_ascii_lowercase() || matches!(byte, b' ' | b'-'));
    match name {
        Attr::Width | Attr::Height | Attr::Depth | Attr::Lspace | Attr::Voffset => {
            tag == Tag::Mpadded && Length::parse(value).is_some()
        }
        Attr::Mathsize => tag == Tag::Mstyle && Length::parse(value).is_some(),
        Attr::Notation => tag == Tag::Menclose && is_words,
        Attr::Mathbackground | Attr::Mathcolor => Color::parse(value).is_some(),
        Attr::Class => is_words,
        _ => false,
    }
}

/// `\@element{tag}{name=value,…}{body}`, by which the macros of `grammar/` reach MathML's own boxes.
pub fn element(parser: &mut Cursor) {
    let (tag, attributes, body) = (parser.word(), parser.word(), parser.group());
    let tag =
        Tag::from_name(tag).filter(|tag| matches!(tag, Tag::Mpadded | Tag::Mphantom | Tag::Menclose | Tag::Mstyle));
    let attribute = |pair: &str| {
        let (name, value) = pair.split_once('=')?;
        let (name, value) = (Attr::from_name(name.trim())?, value.trim());
        is_allowed(tag?, name, value).then(|| (name, value.to_owned()))
    };
    match tag.zip(attributes.split(',').filter(|pair| !pair.is_empty()).map(attribute).collect()) {
        Some((tag, attributes)) => push(parser, tag, attributes, body),
        None => {
            parser.error(
                codes::BAD_ARGUMENT,
                "this box has a setting that is not allowed",
                "check its optional arguments",
            );
            parser.push(Nucleus::Group(body), Class::Ord);
        }
    }
}

/// `\@background{colour}{body}`.
pub fn background(parser: &mut Cursor) {
    let attributes = match parser.next() {
        Kind::Color(color) => vec![(Attr::Mathbackground, color.to_string())],
        _ => Vec::new(),
    };
    let body = parser.group();
    push(parser, Tag::Mstyle, attributes, body);
}

/// `\@link{address}{body}`.
pub fn link(parser: &mut Cursor) {
    let (address, body) = (parser.word(), parser.group());
    if is_safe_link(address) {
        // A bare length would be rewritten like the lengths of other boxes.
        let folder = if Length::parse(address).is_some() { "./" } else { "" };
        return push(parser, Tag::Mstyle, vec![(Attr::Href, format!("{folder}{address}"))], body);
    }
    parser.error(
        codes::BAD_ARGUMENT,
        "a link to this kind of address is not allowed",
        "use http, https, ftp or mailto",
    );
    parser.push(Nucleus::Group(body), Class::Ord);
}

/// `\hbox`, perhaps `to` a width.
pub fn horizontal(parser: &mut Cursor) {
    let (width, list) = (parser.width(), parser.group());
    let text = parser.atom(Nucleus::Box { list, shrinks: false }, Class::Ord);
    let Some(Width::Points(width)) = width else { return parser.push_atom(text) };
    let is_fill = |atom: Option<&super::Atom>| atom.is_some_and(|atom| atom.nucleus == Nucleus::Fill);
    let inside = parser.atoms().list(list);
    let fills = (is_fill(inside.first()), is_fill(inside.last()));
    let mut attributes = vec![(Attr::Width, format!("{width}pt"))];
    if let (true, fills_after) = fills {
        attributes.push((Attr::Class, if fills_after { "center" } else { "right" }.to_owned()));
        // MathML can say where the content goes only if the box has no width.
        attributes
            .extend((width.0 == 0).then(|| (Attr::Lspace, if fills_after { "-50%" } else { "-100%" }.to_owned())));
    }
    let body = parser.atoms().list_of([text]);
    push(parser, Tag::Mpadded, attributes, body);
}

/// `\raise` (1) and `\lower` (−1).
pub fn shifted(parser: &mut Cursor, direction: f32) {
    let (shift, body) = (parser.width(), parser.group());
    let shift = match shift {
        Some(Width::Points(points)) => Length::Points(direction * points.points()),
        Some(Width::Mu(mu)) => Length::Em(direction * mu / 18.0),
        _ => Length::Em(0.0),
    };
    push(parser, Tag::Mpadded, vec![(Attr::Voffset, shift.to_string())], body);
}
