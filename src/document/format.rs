//! Telling a document from a formula, and one format of TeX from another.

/// The macros that a document expects to find defined. AMS-TeX and harvmac are loaded on top of plain TeX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    /// Plain TeX with AMS-TeX, for a document that does not ask for it.
    Ams,
    Latex,
}

/// Commands of plain TeX and its packages that no lone formula has.
const PLAIN_SIGNS: [&str; 12] = [
    "bye",
    "magnification",
    "beginsection",
    "input",
    "centerline",
    "proclaim",
    "nopagenumbers",
    "vsize",
    "headline",
    "footline",
    "newsec",
    "Title",
];

/// The control words outside comments, each with the text after it.
fn commands(source: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            at += memchr::memchr2(b'\\', b'%', source.as_bytes().get(at..)?)? + 1;
            let rest = &source[at..];
            if source.as_bytes()[at - 1] == b'%' {
                at += rest.find('\n')?;
                continue;
            }
            let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
            at += length.max(1);
            if length > 0 {
                return Some((&rest[..length], rest[length..].trim_start_matches(' ')));
            }
        }
    })
}

impl Format {
    /// `None` if nothing says that the source is a document.
    pub fn detect(source: &str) -> Option<Self> {
        let (mut is_plain, mut is_ams, mut previous) = (false, false, "");
        for (name, rest) in commands(source) {
            let is_used = !matches!(previous, "def" | "ifx" | "let" | "ifdefined" | "string");
            match name {
                "documentstyle" if rest.starts_with("{amsppt") => is_ams = true,
                "documentclass" | "documentstyle"
                    if is_used && !is_ams && rest.trim_start().starts_with(['[', '{', '%']) =>
                {
                    return Some(Self::Latex);
                }
                "begin" if rest.starts_with("{document}") => return Some(Self::Latex),
                "input" if rest.trim_start_matches('{').starts_with("amstex") => is_ams = true,
                "topmatter" | "enddocument" if is_used => is_ams = true,
                "end" => is_plain |= !rest.trim_start().starts_with('{'),
                "input" => is_plain |= !rest.starts_with('{'),
                _ => is_plain |= PLAIN_SIGNS.contains(&name),
            }
            previous = name;
        }
        if is_ams { Some(Self::Ams) } else { is_plain.then_some(Self::Plain) }
    }

    /// Its file in `grammar/formats`.
    pub(super) fn module(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Ams => "amstex",
            Self::Latex => "latex",
        }
    }
}

/// Whether a LaTeX document is one of LaTeX 2.09.
pub(super) fn has_document_style(source: &str) -> bool {
    commands(source).map(|(name, _)| name).find(|name| name.starts_with("document")) == Some("documentstyle")
}

/// The length of the mail header on top of a file, up to the first line that looks like TeX. 0 if there is none.
pub(super) fn mail_header(source: &str) -> usize {
    const FIELDS: [&str; 10] = [
        "From ",
        "From:",
        "Received:",
        "Return-Path:",
        "Date:",
        "Subject:",
        "To:",
        "Message-I",
        "Paper:",
        "Delivered-To:",
    ];
    let start = source.trim_start_matches(['\n', '\\', '-', ' ']);
    let is_field = |line: &str| {
        line.split_once(": ").is_some_and(|(name, _)| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-'))
    };
    if !FIELDS.iter().any(|field| start.starts_with(field)) || !start.lines().skip(1).take(4).any(is_field) {
        return 0;
    }
    let is_tex =
        |line: &&str| matches!(line.trim_start().as_bytes(), [b'%', ..] | [b'\\', b'a'..=b'z' | b'A'..=b'Z', ..]);
    source.split_inclusive('\n').take_while(|line| !is_tex(line)).map(str::len).sum()
}

#[cfg(test)]
mod tests {
    use super::Format;

    #[test]
    fn formats_are_told_apart() {
        for (source, format) in [
            (r"\frac12 \begin{matrix}a\end{matrix}", None),
            ("% \\documentclass{article}\nx", None),
            (r"50\% \documentstyle[12pt]{article}", Some(Format::Latex)),
            (r"\input{preamble}\begin{document}", Some(Format::Latex)),
            (r"\documentstyle{amsppt}", Some(Format::Ams)),
            (r"\ifx\documentclass\undefined\fi Hello \end", Some(Format::Plain)),
            (r"\input harvmac", Some(Format::Plain)),
        ] {
            assert_eq!(Format::detect(source), format, "{source}");
        }
    }
}
