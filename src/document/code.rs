//! Telling the keywords, comments and strings of a listing from the rest of it.

use crate::tex::rows_with;

const LANGUAGES: &str = include_str!("../../grammar/languages.tsv");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Plain,
    Keyword,
    Comment,
    String,
    /// TeX, without the marks round it.
    Escape,
    /// TeX between dollar signs, with them.
    Formula,
}

#[derive(Default)]
pub struct Syntax<'a> {
    pub keywords: Vec<&'a str>,
    pub ignores_case: bool,
    /// What opens and closes each kind of stretch. A line end closes a comment without being part of it.
    pub stretches: Vec<(Sort, &'a str, &'a str)>,
}

impl<'a> Syntax<'a> {
    /// Adds a language of `grammar/languages.tsv`, and says whether there is one of this name.
    pub fn add_language(&mut self, name: &str) -> bool {
        let name = name.to_lowercase();
        let mut rows = rows_with(LANGUAGES, &name).map(|row| row.split('\t').collect::<Vec<_>>());
        let row = rows.find(|row| row[0].split(' ').any(|known| known == name));
        let Some(&[_, case, comments, quotes, keywords]) = row.as_deref() else { return false };
        self.ignores_case = case == "any";
        self.keywords.extend(keywords.split(' '));
        for marks in comments.split_whitespace() {
            let (open, close) = marks.split_once('…').unwrap_or((marks, "\n"));
            self.stretches.push((Sort::Comment, open, close));
        }
        self.stretches.extend(quotes.split_whitespace().map(|quote| (Sort::String, quote, quote)));
        true
    }

    fn is_keyword(&self, word: &str) -> bool {
        self.keywords.iter().any(|known| *known == word || self.ignores_case && known.eq_ignore_ascii_case(word))
    }

    /// The pieces of a text, in order. A comment or a string may hold escapes, and line ends too.
    pub fn split<'t>(&self, text: &'t str) -> Vec<(Sort, &'t str)> {
        let (mut pieces, mut rest) = (Vec::new(), text);
        let mut open: Option<(Sort, &str)> = None;
        while let Some(first) = rest.chars().next() {
            let is_tex = |sort: Sort| matches!(sort, Sort::Escape | Sort::Formula);
            let mut starting =
                self.stretches.iter().filter(|(_, start, _)| !start.is_empty() && rest.starts_with(start));
            let (sort, length) = match (starting.find(|stretch| open.is_none() || is_tex(stretch.0)), open) {
                (Some(&(sort, start, end)), _) if is_tex(sort) && rest[start.len()..].contains(end) => {
                    let (inside, after) = rest[start.len()..].split_once(end).unwrap_or_default();
                    pieces.push((sort, if sort == Sort::Escape { inside } else { &rest[..rest.len() - after.len()] }));
                    rest = after;
                    continue;
                }
                (Some(&(sort, start, end)), None) if !is_tex(sort) => {
                    open = Some((sort, end));
                    (sort, start.len())
                }
                (_, Some((sort, end)))
                    if rest.starts_with(end) || sort == Sort::String && first == '\n' && end.len() == 1 =>
                {
                    open = None;
                    (sort, end.len())
                }
                (_, Some((Sort::String, _))) if first == '\\' => {
                    (Sort::String, rest.chars().take(2).map(char::len_utf8).sum())
                }
                (_, Some((sort, _))) => (sort, first.len_utf8()),
                _ => {
                    let word = rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len());
                    let is_keyword = word > 0 && self.is_keyword(&rest[..word]);
                    (if is_keyword { Sort::Keyword } else { Sort::Plain }, word.max(first.len_utf8()))
                }
            };
            let start = text.len() - rest.len();
            rest = &rest[length..];
            match pieces.last_mut() {
                Some((last, piece)) if *last == sort => *piece = &text[start - piece.len()..start + length],
                _ => pieces.push((sort, &text[start..start + length])),
            }
        }
        pieces
    }
}

#[cfg(test)]
mod tests {
    use super::{Sort::*, *};

    #[test]
    fn keywords_count_only_outside_comments_and_strings() {
        let mut syntax = Syntax { stretches: vec![(Escape, "(*", "*)")], ..Syntax::default() };
        assert!(syntax.add_language("Python") && !syntax.add_language("pyth"));
        assert_eq!(
            syntax.split("if iffy: 'a\\'if' # if (*x*)\nelse"),
            [
                (Keyword, "if"),
                (Plain, " iffy: "),
                (String, "'a\\'if'"),
                (Plain, " "),
                (Comment, "# if "),
                (Escape, "x"),
                (Comment, "\n"),
                (Keyword, "else")
            ]
        );
    }
}
