//! Our HTML as the XHTML of EPUB, whose checkers forgive nothing that browsers do.

use std::borrow::Cow;

use super::{links::percent_encoded, tags};

/// The elements that we write which may hold only text and its like, and those that may not stand in them.
const PHRASES: [&str; 16] =
    ["p", "span", "b", "i", "u", "s", "sup", "sub", "code", "h1", "h2", "h3", "h4", "h5", "h6", "pre"];
const BLOCKS: [&str; 14] =
    ["div", "p", "table", "ul", "ol", "dl", "pre", "hr", "figure", "blockquote", "aside", "section", "nav", "header"];

/// EPUB's names for what these roles say. By the first two, reading systems show a note over the text.
const TYPES: [(&str, &str); 4] = [
    (" role=\"doc-noteref\"", "noteref"),
    (" role=\"doc-footnote\"", "footnote"),
    (" role=\"doc-bibliography\"", "bibliography"),
    (" role=\"doc-abstract\"", "abstract"),
];

/// `dead_links` gets the addresses that would lead to a file which the book does not have.
pub fn convert(html: &str, keeps_intent: bool, dead_links: &mut Vec<String>) -> String {
    let (mut pieces, mut copied) = (Vec::<Cow<str>>::new(), 0);
    // For each open element, its name and the index of its start tag.
    let mut open: Vec<(&str, usize)> = Vec::new();
    for span in tags::spans(html) {
        let (text, tag) = (&html[copied..span.start], &html[span.clone()]);
        let (name, parent) = (tags::name(tag), open.last().map_or("", |parent| parent.0));
        copied = span.end;
        // HTML drops the line end after `<pre>`, and XML does not.
        pieces.push(text.strip_prefix('\n').filter(|_| parent == "pre").unwrap_or(text).into());
        if name.starts_with('/') {
            let is_renamed = open.pop().is_some_and(|(own, _)| own != &name[1..]);
            pieces.push(if is_renamed { "</div>" } else { tag }.into());
            continue;
        }
        if BLOCKS.contains(&name) {
            // A link takes what its parent takes.
            let outer = open.iter_mut().rev().filter(|(name, _)| *name != "a");
            for (name, at) in outer.take_while(|(name, _)| PHRASES.contains(name)) {
                pieces[*at] = as_division(&pieces[*at], name).into();
                *name = "div";
            }
        }
        let is_void = matches!(name, "br" | "hr" | "img") && !tag.ends_with("/>");
        if !is_void && !tag.ends_with("/>") {
            open.push((name, pieces.len()));
        }
        let mut tag = Cow::Borrowed(tag);
        if tag.len() > name.len() + 3 {
            mend_attributes(&mut tag, name, keeps_intent, dead_links);
        }
        match (name, parent) {
            _ if is_void => add(&mut tag, "/"),
            ("svg", _) if !tag.contains(" xmlns=") => add(&mut tag, " xmlns=\"http://www.w3.org/2000/svg\""),
            ("div", "foreignObject") | ("span", "mtext") => add(&mut tag, " xmlns=\"http://www.w3.org/1999/xhtml\""),
            _ => {}
        }
        pieces.push(tag);
    }
    pieces.concat() + &html[copied..]
}

fn add(tag: &mut Cow<str>, text: &str) {
    let end = tag.len() - 1;
    tag.to_mut().insert_str(end, text);
}

/// The start tag of a `div` that stands in for an element, and has its look by the style sheet.
fn as_division(tag: &str, name: &str) -> String {
    format!("<div data-as=\"{name}\"{}", &tag[1 + name.len()..])
}

fn mend_attributes(tag: &mut Cow<str>, name: &str, keeps_intent: bool, dead_links: &mut Vec<String>) {
    // EPUB has MathML 3, which lacks these.
    for start in [" intent=\"", " arg=\""].into_iter().filter(|_| !keeps_intent) {
        if let Some(value) = tags::value(tag, start) {
            tag.to_mut().insert_str(value.start - start.len() + 1, "data-");
        }
    }
    if let Some((_, kind)) = TYPES.iter().find(|(role, _)| !name.starts_with('m') && tag.contains(role)) {
        add(tag, &format!(" epub:type=\"{kind}\""));
    }
    const HREF: &str = " href=\"";
    let Some(value) = tags::value(tag, HREF) else { return };
    match &tag[value.clone()] {
        own if own.starts_with('#')
            || own.starts_with("text-") && own.contains(".xhtml#")
            || own.starts_with("figures/") => {}
        address if let Some(valid) = web_address(address) => tag.to_mut().replace_range(value, &valid),
        address => {
            dead_links.push(address.to_owned());
            tag.to_mut().replace_range(value.start - HREF.len()..=value.end, "");
        }
    }
}

/// An address as RFC 3986 has it, unless it has no scheme.
fn web_address(address: &str) -> Option<String> {
    let address = address.trim();
    let address = if address.starts_with("www.") { format!("http://{address}") } else { address.to_owned() };
    let (scheme, rest) = address.split_once(':')?;
    if scheme.is_empty() || rest.trim_matches('/').is_empty() || !scheme.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return None;
    }
    let encoded = |part: &str| {
        let is_code = |rest: &str| rest.get(..2).is_some_and(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let mut parts = part.split('%').map(|part| (is_code(part), percent_encoded(part, b"-._~:/?@!$&'()*+,;=")));
        let first = parts.next().unwrap_or_default().1;
        parts.fold(first, |all, (is_code, part)| all + if is_code { "%" } else { "%25" } + &part)
    };
    Some(address.splitn(2, '#').map(encoded).collect::<Vec<_>>().join("#"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_browsers_forgive_is_mended() {
        let html =
            r#"<p>a<br><u><a href="www.a.b/c d%#e#"><div></div></a></u><a href="notes.pdf"><mi arg="x"/></a></p>"#;
        let mut dead = Vec::new();
        assert_eq!(
            convert(html, false, &mut dead),
            r#"<div data-as="p">a<br/><div data-as="u"><a href="http://www.a.b/c%20d%25#e%23"><div></div></a></div><a><mi data-arg="x"/></a></div>"#
        );
        assert_eq!(dead, ["notes.pdf"]);
    }
}
