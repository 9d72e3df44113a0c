//! A document as web pages, which need no script and nothing from the network.

use std::fmt::{self, Write};

use super::{Escaped, Plan, Text, WebFile, head, links, navigation, style};
use crate::{Diagnostic, document::tree::Document, font::Fonts};

/// How a document becomes web pages. Start from `WebOptions::default()`, which gives one file, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WebOptions {
    /// The file name of the first page, which the other files are named after: `index.html` by default.
    pub name: String,
    /// Style sheets of the user's, as text. They come after the built-in one.
    pub css: Vec<String>,
    /// Write only the text, for use inside another page: no `head`, style sheet or contents.
    pub fragment: bool,
    /// Write the figures as files, in the folder `NAME-figures`.
    pub figure_files: bool,
    /// Write the style sheet with its fonts as the file `NAME.css`. `split` implies this.
    pub style_file: bool,
    /// Start a page at each chapter, or at each section if there are no chapters: `NAME-1.html` and so on.
    pub split: bool,
}

impl Default for WebOptions {
    fn default() -> Self {
        let (name, css) = ("index.html".to_owned(), Vec::new());
        Self { name, css, fragment: false, figure_files: false, style_file: false, split: false }
    }
}

/// A footnote or a reference opens over the text. This link shuts it, since it is then the target, and has no place.
const CLOSER: &str = "<nav class=\"closer\" aria-label=\"Note\"><a id=\"text~\" href=\"#text~\" aria-label=\"Close the note\"></a></nav>\n";

struct Site<'a> {
    document: &'a Document,
    fonts: &'a Fonts,
    options: &'a WebOptions,
    text: Text,
    /// Of the pages.
    addresses: Vec<String>,
    style_file: Option<String>,
}

/// The first file is the first page.
pub fn write(
    document: &Document,
    fonts: &Fonts,
    options: &WebOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<WebFile> {
    let (stem, extension) = options.name.rsplit_once('.').unwrap_or((&options.name, "html"));
    let folder = options.figure_files.then(|| format!("{stem}-figures"));
    let plan = Plan { is_split: options.split, has_self_links: !options.fragment, figure_folder: folder.as_deref() };
    let mut text = super::write(document, fonts, plan, diagnostics);
    let name = |page| if page == 0 { options.name.clone() } else { format!("{stem}-{page}.{extension}") };
    let addresses: Vec<_> = (0..text.chapters.len()).map(|page| links::address(&name(page))).collect();
    if addresses.len() > 1 {
        if !options.fragment {
            links::copy_references(&mut text.chapters);
        }
        links::lead_across(&mut text.chapters, &addresses);
    }
    let style_file = (options.style_file || options.split).then(|| format!("{stem}.css"));
    let site = Site { document, fonts, options, text, addresses, style_file };

    let file = |name, text: String| WebFile { name, bytes: text.into_bytes() };
    let page = |page| file(name(page), site.page(page).expect("a String takes any text"));
    let mut files: Vec<_> = (0..site.addresses.len()).map(page).collect();
    files.extend(site.style_file.iter().map(|name| {
        let mut sheet = "@charset \"utf-8\";\n".to_owned();
        site.sheet(&mut sheet);
        file(name.clone(), sheet)
    }));
    files.extend(site.text.figures);
    files
}

impl Site<'_> {
    fn sheet(&self, out: &mut String) {
        style::sheet(&self.text, self.fonts, self.options.fragment, &self.options.css, out);
    }

    fn page(&self, page: usize) -> Result<String, fmt::Error> {
        let (chapter, metadata) = (&self.text.chapters[page], &self.document.metadata);
        if self.options.fragment {
            return Ok(chapter.markup.clone());
        }
        let mut out = String::with_capacity(chapter.markup.len() + if self.style_file.is_some() { 0 } else { 1 << 17 });
        write!(out, "<!DOCTYPE html>\n<html lang=\"{}\">\n<head>\n", Escaped(&metadata.language))?;
        out.push_str("<meta charset=\"utf-8\">\n");
        out.push_str("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        head::metadata(self.document, &mut out)?;
        let separator = if chapter.title.is_empty() { "" } else { " · " };
        writeln!(out, "<title>{}{separator}{}</title>", Escaped(&chapter.title), Escaped(&metadata.title))?;
        match &self.style_file {
            Some(name) => writeln!(out, "<link rel=\"stylesheet\" href=\"{}\">", links::address(name))?,
            None => {
                out.push_str("<style>\n");
                self.sheet(&mut out);
                out.push_str("</style>\n");
            }
        }
        out.push_str("</head>\n<body>\n");
        self.contents(page, &mut out)?;
        out.extend(["<main>\n", &chapter.markup, "</main>\n"]);
        self.neighbours(page, &mut out)?;
        out.extend([CLOSER, "</body>\n</html>\n"]);
        Ok(out)
    }

    fn contents(&self, page: usize, out: &mut String) -> fmt::Result {
        if self.text.contents.len() < 2 {
            return Ok(());
        }
        out.push_str("<nav class=\"contents\" aria-label=\"Contents\"><details><summary>");
        out.extend([word_for_contents(&self.document.metadata.language), "</summary>\n"]);
        let mut pages: Vec<_> = self.addresses.iter().map(String::as_str).collect();
        if page > 0 {
            writeln!(out, "<a href=\"{}\">{}</a>", pages[0], Escaped(&self.document.metadata.title))?;
        }
        pages[page] = "";
        navigation::contents(&self.text.contents, self.document, &pages, out);
        out.write_str("</details></nav>\n")
    }

    fn neighbours(&self, page: usize, out: &mut String) -> fmt::Result {
        if self.addresses.len() < 2 {
            return Ok(());
        }
        out.push_str("<nav class=\"neighbours\" aria-label=\"Chapters\">");
        for (relation, other) in [("prev", page.wrapping_sub(1)), ("next", page + 1)] {
            let Some(chapter) = self.text.chapters.get(other) else { continue };
            let title = if chapter.title.is_empty() { &self.document.metadata.title } else { &chapter.title };
            write!(out, "<a rel=\"{relation}\" href=\"{}\">{}</a>", self.addresses[other], Escaped(title))?;
        }
        out.write_str("</nav>\n")
    }
}

pub(super) fn word_for_contents(language: &str) -> &'static str {
    const WORDS: [(&str, &str); 12] = [
        ("cs", "Obsah"),
        ("de", "Inhalt"),
        ("el", "Περιεχόμενα"),
        ("es", "Índice"),
        ("fr", "Sommaire"),
        ("it", "Indice"),
        ("nl", "Inhoud"),
        ("pl", "Spis treści"),
        ("pt", "Sumário"),
        ("ru", "Содержание"),
        ("sv", "Innehåll"),
        ("uk", "Зміст"),
    ];
    WORDS.iter().find(|(tag, _)| language.split('-').next() == Some(tag)).map_or("Contents", |word| word.1)
}
