//! What each of pandoc's formats needs of the markup of a formula.

use mathpress::mathml::NAMESPACE;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Html,
    Markdown,
    Jats,
    Docbook,
}

/// The formats of pandoc that pass raw markup through, by the start of their names.
const FORMATS: [(Target, &[&str]); 4] = [
    (
        Target::Html,
        &["html", "chunkedhtml", "epub", "revealjs", "slidy", "slideous", "s5", "dzslides", "json", "native"],
    ),
    (Target::Markdown, &["markdown", "commonmark", "gfm"]),
    (Target::Jats, &["jats"]),
    (Target::Docbook, &["docbook"]),
];

impl Target {
    pub fn named(format: &str) -> Option<Self> {
        FORMATS.iter().find(|(_, names)| names.iter().any(|name| format.starts_with(name))).map(|found| found.0)
    }

    /// Its name in a raw element.
    pub fn raw_format(self) -> &'static str {
        match self {
            Self::Html | Self::Markdown => "html",
            Self::Jats => "jats",
            Self::Docbook => "docbook",
        }
    }

    /// MathML or SVG, as it has to be in this format.
    pub fn adapt(self, markup: String, is_display: bool) -> String {
        let is_svg = markup.starts_with("<svg");
        let element = match (self, is_display) {
            (Self::Jats, false) => "inline-formula",
            (Self::Jats, true) => "disp-formula",
            (Self::Docbook, false) => "inlineequation",
            (Self::Docbook, true) => "informalequation",
            _ => {
                let markup = match is_svg && is_display {
                    true => format!("<span style=\"display:block;margin:1em 0;text-align:center\">{markup}</span>"),
                    false => markup,
                };
                return if self == Self::Markdown { inert_in_markdown(&markup) } else { markup };
            }
        };
        format!("<{element}>{}</{element}>", if is_svg { markup } else { prefixed(&markup) })
    }
}

/// The DTDs of JATS and DocBook know MathML only by the prefix `mml`.
fn prefixed(mathml: &str) -> String {
    let tags = mathml.split('<').skip(1).map(|tag| match tag.strip_prefix('/') {
        Some(end) => format!("</mml:{end}"),
        None => format!("<mml:{tag}"),
    });
    tags.collect::<String>().replacen(&format!("xmlns=\"{NAMESPACE}"), &format!("xmlns:mml=\"{NAMESPACE}"), 1)
}

/// Markdown is still read between tags, and a table is cut into cells before any tag is seen.
fn inert_in_markdown(markup: &str) -> String {
    let (mut inert, mut is_in_tag, mut previous) = (String::with_capacity(markup.len()), false, ' ');
    for character in markup.chars() {
        is_in_tag = character == '<' || is_in_tag && previous != '>';
        let is_read = match character {
            '|' | '\n' => true,
            // In a run, these become dashes and an ellipsis.
            '-' | '.' => !is_in_tag && previous == character,
            _ => !is_in_tag && "\\`*_[]~^$@:\"'".contains(character),
        };
        if is_read {
            inert += &format!("&#{};", u32::from(character))
        } else {
            inert.push(character)
        }
        previous = character;
    }
    inert
}
