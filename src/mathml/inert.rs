//! What could run as code in a browser, and so never enters a tree.

/// Elements of HTML and SVG that run or load code, and one that no end tag closes.
const ACTIVE_ELEMENTS: [&str; 14] = [
    "applet",
    "base",
    "embed",
    "form",
    "frame",
    "frameset",
    "handler",
    "iframe",
    "link",
    "meta",
    "object",
    "script",
    "style",
    "plaintext",
];

const LINK_ATTRIBUTES: [&str; 8] = ["href", "src", "altimg", "action", "formaction", "data", "base", "poster"];

pub(crate) fn is_active_element(name: &str) -> bool {
    ACTIVE_ELEMENTS.iter().any(|active| active.eq_ignore_ascii_case(name))
}

/// Whether an attribute, named without its prefix, is an event handler or holds a script.
pub(crate) fn is_active_attribute(name: &str, value: &str) -> bool {
    let is = |other: &str| name.eq_ignore_ascii_case(other);
    if name.get(..2).is_some_and(|start| start.eq_ignore_ascii_case("on")) || is("srcdoc") {
        return true;
    }
    if is("attributeName") {
        // SVG's animations could set a link or a handler.
        return squeezed(value).ends_with("href") || squeezed(value).starts_with("on");
    }
    if is("style") {
        // A CSS escape could spell any of the others.
        let style = squeezed(value);
        return ["script:", "expression(", "-moz-binding", "behavior:", "\\"].iter().any(|code| style.contains(code));
    }
    value.contains(':') && if LINK_ATTRIBUTES.into_iter().any(is) { !is_safe_link(value) } else { is_script(value) }
}

/// Whether following a link runs nothing. Of `data:` addresses only raster images pass.
pub(crate) fn is_safe_link(address: &str) -> bool {
    let is_image = |data: &str| ["png", "gif", "jpeg", "webp"].iter().any(|kind| data.starts_with(kind));
    !is_script(address)
        && squeezed(address).strip_prefix("data:").is_none_or(|data| data.strip_prefix("image/").is_some_and(is_image))
}

fn is_script(address: &str) -> bool {
    squeezed(address).split_once(':').is_some_and(|(scheme, _)| matches!(scheme, "javascript" | "vbscript"))
}

/// Browsers ignore letter case, blanks and control characters in a scheme.
fn squeezed(text: &str) -> String {
    text.chars().filter(|&character| character > ' ').map(|character| character.to_ascii_lowercase()).collect()
}
