//! Sorting and merging the entries of an index or a glossary, as makeindex does.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// What a style file may set, with makeindex's defaults.
const DEFAULTS: &[(&str, &str)] = &[
    ("keyword", "\\indexentry"),
    ("actual", "@"),
    ("encap", "|"),
    ("level", "!"),
    ("quote", "\""),
    ("preamble", "\\begin{theindex}\n"),
    ("postamble", "\n\n\\end{theindex}\n"),
    ("group_skip", "\n\n\\indexspace\n"),
    ("symhead_positive", "Symbols"),
    ("numhead_positive", "Numbers"),
    ("item_0", "\n\\item "),
    ("item_1", "\n\\subitem "),
    ("item_01", "\n\\subitem "),
    ("item_x1", "\n\\subitem "),
    ("item_2", "\n\\subsubitem "),
    ("item_12", "\n\\subsubitem "),
    ("item_x2", "\n\\subsubitem "),
    ("delim_0", ", "),
    ("delim_1", ", "),
    ("delim_2", ", "),
    ("delim_n", ", "),
    ("delim_r", "--"),
];
const LEVELS: usize = 3;

pub struct Style(FxHashMap<String, String>);

impl Style {
    /// A style file is pairs of a name and a value in quotes, or a number.
    pub fn parse(text: &str) -> Self {
        let mut values: FxHashMap<_, _> = DEFAULTS.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let (mut rest, mut name) = (text.chars().peekable(), None);
        while let Some(first) = rest.next() {
            let word: String = match first {
                '%' => {
                    rest.find(|&next| next == '\n');
                    continue;
                }
                '"' | '\'' => std::iter::from_fn(|| match rest.next().filter(|&next| next != first)? {
                    '\\' => rest.next().map(|next| {
                        [('n', '\n'), ('t', ' ')].iter().find(|pair| pair.0 == next).map_or(next, |pair| pair.1)
                    }),
                    next => Some(next),
                })
                .collect(),
                _ if first.is_whitespace() => continue,
                _ => [first]
                    .into_iter()
                    .chain(std::iter::from_fn(|| rest.next_if(|next| !next.is_whitespace())))
                    .collect(),
            };
            match name.take() {
                Some(name) => _ = values.insert(name, word),
                None => name = Some(word),
            }
        }
        Self(values)
    }

    fn get(&self, name: &str) -> &str {
        self.0.get(name).map_or("", String::as_str)
    }

    fn is(&self, name: &str, character: char) -> bool {
        self.get(name).starts_with(character)
    }
}

/// Symbols come before numbers, and those before words.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Symbols,
    Numbers,
    Letter(char),
}

/// One level of an entry. Its fields are in the order by which it is sorted.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    group: Group,
    number: Option<u64>,
    folded: String,
    key: String,
    text: String,
}

impl Term {
    fn new(key: &str, text: Option<&str>) -> Self {
        let (key, text) = (key.trim(), text.unwrap_or(key).to_owned());
        let (number, folded) = (key.parse().ok(), key.to_lowercase());
        let group = match folded.chars().next() {
            _ if number.is_some() => Group::Numbers,
            Some(letter) if letter.is_alphabetic() => Group::Letter(letter),
            _ => Group::Symbols,
        };
        Self { group, number, folded, key: key.to_owned(), text }
    }
}

struct Reference<'a> {
    page: &'a str,
    /// The command that sets the page. It may start with the `(` or `)` of a range.
    format: String,
}

fn parse_entry<'a>(line: &'a str, style: &Style) -> Option<(Vec<Term>, Reference<'a>)> {
    let inside = line.strip_prefix(style.get("keyword"))?.trim_start().strip_prefix('{')?;
    let (mut characters, mut depth) = (inside.chars(), 0);
    let (mut terms, mut key, mut text, mut format) = (Vec::new(), String::new(), None::<String>, None::<String>);
    loop {
        let next = characters.next()?;
        depth += i32::from(next == '{') - i32::from(next == '}');
        let is_in_format = format.is_some();
        let part = format.as_mut().or(text.as_mut()).unwrap_or(&mut key);
        match next {
            _ if depth < 0 => break,
            '\\' => part.extend(
                [next]
                    .into_iter()
                    .chain(characters.as_str().starts_with(['{', '}', '"', '\\']).then(|| characters.next()).flatten()),
            ),
            _ if style.is("quote", next) => part.push(characters.next()?),
            _ if is_in_format => part.push(next),
            _ if style.is("encap", next) => format = Some(String::new()),
            _ if style.is("actual", next) => text = Some(String::new()),
            _ if style.is("level", next) && terms.len() + 1 < LEVELS => {
                terms.push(Term::new(&std::mem::take(&mut key), text.take().as_deref()));
            }
            _ => part.push(next),
        }
    }
    terms.push(Term::new(&key, text.as_deref()));
    let page = characters.as_str().trim().strip_prefix('{')?.strip_suffix('}')?;
    Some((terms, Reference { page, format: format.unwrap_or_default() }))
}

fn page_list(references: &[Reference], style: &Style) -> String {
    let (mut pages, mut range) = (Vec::<String>::new(), None::<usize>);
    for Reference { page, format } in references {
        let mut command = format.trim_start_matches(['(', ')']);
        // hyperref's commands would take the page for a number. Ours is a link already.
        if let Some(inner) = command.strip_prefix("hyperindexformat{\\") {
            command = inner.strip_suffix('}').unwrap_or(inner);
        }
        let page = if matches!(command, "" | "hyperpage") || command.ends_with("glsnumberformat") {
            (*page).to_owned()
        } else {
            format!("\\{command}{{{page}}}")
        };
        match range {
            Some(start) if format.starts_with(')') => {
                pages[start] = [pages[start].as_str(), style.get("delim_r"), &page].concat();
                range = None;
            }
            Some(_) => {}
            None if pages.last() == Some(&page) => {}
            None => {
                range = format.starts_with('(').then_some(pages.len());
                pages.push(page);
            }
        }
    }
    pages.join(style.get("delim_n"))
}

/// The text of the index, and the lines that are no entries.
pub fn make<'a>(lines: &[&'a str], style: &Style) -> (String, Vec<&'a str>) {
    let (mut entries, mut refused) = (BTreeMap::<Vec<Term>, Vec<Reference>>::new(), Vec::new());
    for &line in lines.iter().filter(|line| !line.trim().is_empty()) {
        let Some((terms, reference)) = parse_entry(line, style) else {
            refused.push(line);
            continue;
        };
        (1..terms.len()).for_each(|level| _ = entries.entry(terms[..level].to_vec()).or_default());
        entries.entry(terms).or_default().push(reference);
    }
    let mut text = style.get("preamble").to_owned();
    let mut before: Option<(&[Term], bool)> = None;
    for (terms, references) in &entries {
        if before.is_none_or(|(before, _)| before[0].group != terms[0].group) {
            text += before.map_or("", |_| style.get("group_skip"));
            text += &heading(&terms[0].group, style);
        }
        let level = terms.len() - 1;
        let item = match before.filter(|(before, _)| before.len() == level) {
            Some((_, true)) => format!("item_{}{level}", level - 1),
            Some((_, false)) => format!("item_x{level}"),
            None => format!("item_{level}"),
        };
        text.extend([style.get(&item), &terms[level].text]);
        if !references.is_empty() {
            text.extend([style.get(&format!("delim_{level}")), &page_list(references, style), style.get("delim_t")]);
        }
        before = Some((terms, !references.is_empty()));
    }
    (text + style.get("postamble"), refused)
}

fn heading(group: &Group, style: &Style) -> String {
    let flag = [style.get("headings_flag"), style.get("lethead_flag")].iter().find_map(|flag| flag.parse().ok());
    let name = match (flag.unwrap_or(0), group) {
        (0, _) => return String::new(),
        (_, Group::Symbols) => style.get("symhead_positive").to_owned(),
        (_, Group::Numbers) => style.get("numhead_positive").to_owned(),
        (1.., Group::Letter(letter)) => letter.to_uppercase().collect(),
        (_, Group::Letter(letter)) => letter.to_string(),
    };
    let [prefix, suffix] = ["prefix", "suffix"]
        .map(|part| [style.get(&format!("heading_{part}")), style.get(&format!("lethead_{part}"))].concat());
    prefix + &name + &suffix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_sorted_merged_and_nested() {
        let lines = [
            r"\indexentry{zeta@$\zeta$|textbf}{4}",
            r"\indexentry{Apple!red|(}{2}",
            r"\indexentry{Apple!red}{3}",
            r"\indexentry{Apple!red|)}{5}",
            r#"\indexentry{"!|see{not}}{1}"#,
            r"\indexentry{ant}{7}",
            r"\indexentry{open",
        ];
        let (text, refused) =
            make(&lines, &Style::parse("group_skip \"\\n/\" % a comment\npreamble \"\" postamble \"\""));
        let items = [r"\item !, \see{not}{1}", "/", r"\item ant, 7", r"\item Apple", r"\subitem red, 2--5", "/"];
        assert_eq!(text, format!("\n{}\n\\item $\\zeta$, \\textbf{{4}}", items.join("\n")));
        assert_eq!(refused, [r"\indexentry{open"]);
    }
}
