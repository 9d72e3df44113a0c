//! Reading the tags of our own markup, in which text and values have no bare `<`, `>` or, in values, `"`.

use std::ops::Range;

/// Where each tag lies, with its angle brackets.
pub fn spans(markup: &str) -> impl Iterator<Item = Range<usize>> {
    let bytes = markup.as_bytes();
    memchr::memchr_iter(b'<', bytes).filter_map(|start| Some(start..start + memchr::memchr(b'>', &bytes[start..])? + 1))
}

/// The name of a tag, with the `/` of an end tag.
pub fn name(tag: &str) -> &str {
    let end = tag.bytes().skip(2).position(|byte| matches!(byte, b' ' | b'/' | b'>'));
    &tag[1..end.map_or(1, |end| end + 2)]
}

/// Where the value of an attribute lies in a tag. `start` is its name between a space and `="`.
pub fn value(tag: &str, start: &str) -> Option<Range<usize>> {
    // After an odd number of quotes, this would be the end of another value.
    let is_outside = |&at: &usize| tag[..at].matches('"').count().is_multiple_of(2);
    let from = tag.match_indices(start).map(|found| found.0).find(is_outside)? + start.len();
    Some(from..from + tag[from..].find('"')?)
}

/// The values of an attribute, wherever they lie in markup.
pub fn values<'a>(markup: &'a str, start: &'a str) -> impl Iterator<Item = Range<usize>> {
    spans(markup).filter(move |tag| tag.len() > start.len() + 3).filter_map(move |tag| {
        value(&markup[tag.clone()], start).map(|value| tag.start + value.start..tag.start + value.end)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_attributes_count() {
        let markup = r#"<p> id="a" <img alt="b id=" id="c"></p><b/>"#;
        assert_eq!(values(markup, " id=\"").map(|at| &markup[at]).collect::<Vec<_>>(), ["c"]);
        assert_eq!(spans(markup).map(|at| name(&markup[at])).collect::<Vec<_>>(), ["p", "img", "/p", "b"]);
    }
}
