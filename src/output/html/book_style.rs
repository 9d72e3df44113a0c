//! Our style sheets with the selectors of CSS 3, which is as far as EPUB's checker and many reading systems go.

/// No sheet of ours has a brace or a bracket in a string.
pub fn lowered(sheet: &str) -> String {
    let mut out = String::with_capacity(2 * sheet.len());
    let bare = sheet.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, rest)| rest)).collect::<String>();
    let mut is_dropped = false;
    for piece in bare.split_inclusive(['{', '}']) {
        match piece.strip_suffix('{').map(str::trim).filter(|prelude| !prelude.starts_with('@')) {
            Some(list) => {
                let selectors: Vec<_> = split(list).flat_map(spelled_out).filter_map(with_plain_has).collect();
                is_dropped = selectors.is_empty();
                out.extend(["\n", &selectors.join(", "), " {"].into_iter().filter(|_| !is_dropped));
            }
            None if std::mem::take(&mut is_dropped) => {}
            None => out.push_str(piece),
        }
    }
    out
}

/// Each character, with its place and the number of brackets that it lies within.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    text.char_indices().scan(0, |depth, (at, character)| {
        *depth += i32::from(character == '(') - i32::from(character == ')');
        Some((at, character, *depth))
    })
}

fn split(list: &str) -> impl Iterator<Item = &str> {
    let commas = depths(list).filter(|&(_, character, depth)| character == ',' && depth == 0).map(|comma| comma.0);
    commas.chain([list.len()]).scan(0, |start, end| Some(list[std::mem::replace(start, end + 1)..end].trim()))
}

/// What stands before a function, its argument, and what stands after it.
fn call<'a>(selector: &'a str, function: &str) -> Option<[&'a str; 3]> {
    let (before, rest) = selector.split_once(function)?;
    let (end, ..) = depths(rest).find(|&(.., depth)| depth < 0)?;
    Some([before, &rest[..end], &rest[end + 1..]])
}

/// A selector for each choice of `:is`.
fn spelled_out(selector: &str) -> Vec<String> {
    let Some([before, choices, after]) = call(selector, ":is(") else { return vec![selector.to_owned()] };
    split(choices).flat_map(|choice| spelled_out(&[before, choice, after].concat())).collect()
}

/// `:has` passes with the name of an element, and with nothing else.
fn with_plain_has(selector: String) -> Option<String> {
    let Some([before, inside, after]) = call(&selector, ":has(") else { return Some(selector) };
    let name = inside.trim_start_matches("> ");
    name.bytes().all(|byte| byte.is_ascii_alphabetic()).then(|| format!("{before}:has({name}){after}"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn choices_are_spelled_out_and_the_rest_is_kept() {
        let sheet = "/* a { */ :is(a, b:not(.c)) > :is(d, e), f:has(> g) { h: i(j, k); } l:has([m]) { n: o; } @p { q { r: s } }";
        let expected = "\na > d, a > e, b:not(.c) > d, b:not(.c) > e, f:has(g) { h: i(j, k); } @p {\nq { r: s } }";
        assert_eq!(super::lowered(sheet), expected);
    }
}
