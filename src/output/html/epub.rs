//! A document as EPUB 3, with a file for each chapter.

use std::{
    fmt::{self, Write as _},
    io::{Cursor, Write},
};

use base64::{Engine, prelude::BASE64_STANDARD};
use md5::{Digest, Md5};
use zip::{CompressionMethod, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{
    Escaped, MATH_STYLE, Plan, Text, WebFile, book_style, head, links, navigation, page::word_for_contents,
    style::TEXT_STYLE, xhtml,
};
use crate::{Diagnostic, document::tree::Document, font::Fonts, source::Code};

const DEAD_LINK: Code = Code("dead-link");
const BOOK_STYLE: &str = include_str!("book.css");
const NAVIGATION: &str = "contents.xhtml";
const CONTAINER: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<container xmlns="urn:oasis:names:tc:opendocument:xmlns:container" version="1.0">
<rootfiles><rootfile full-path="EPUB/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>
"#;

/// How a document becomes an EPUB. Start from `EpubOptions::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EpubOptions {
    /// Style sheets of the user's, as text. They come after the built-in one.
    pub css: Vec<String>,
    /// Write MathML 4's `intent` and `arg`, which EPUB 3 does not allow, rather than `data-intent` and `data-arg`.
    pub intent: bool,
}

/// `date` is in seconds since 1970.
pub fn write(
    document: &Document,
    fonts: &Fonts,
    options: &EpubOptions,
    date: i64,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<u8> {
    let plan = Plan { is_split: true, has_self_links: false, figure_folder: Some("figures") };
    let mut text = super::write(document, fonts, plan, diagnostics);
    let names: Vec<_> = (0..text.chapters.len()).map(|index| format!("text-{index}.xhtml")).collect();
    links::lead_across(&mut text.chapters, &names);

    let (mut files, mut dead_links) = (Vec::new(), Vec::new());
    for (chapter, name) in text.chapters.iter().zip(&names) {
        let title = if chapter.title.is_empty() { &document.metadata.title } else { &chapter.title };
        let body = xhtml::convert(&chapter.markup, options.intent, &mut dead_links);
        files.push(page(document, name, title, &format!("<main>\n{body}</main>\n")));
    }
    diagnostics.extend(dead_links.into_iter().map(|address| {
        Diagnostic::warning(
            DEAD_LINK,
            format!("the link to {address} would lead nowhere in a book, and is left as text"),
            0..0,
        )
        .with_hint("give a whole address, such as https://example.org/notes.pdf")
    }));
    files.push(contents(document, &text, &names, options));
    add_style(&text, fonts, options, &mut files);
    let has_figures = !text.figures.is_empty() || files.iter().any(|file| has(file, "<svg"));
    files.append(&mut text.figures);
    let package = package(document, &files, names.len(), has_figures, date).expect("a String takes any text");
    files.insert(0, WebFile { name: "package.opf".to_owned(), bytes: package.into_bytes() });
    archive(&files).expect("memory takes any bytes, and no two files have one name")
}

fn page(document: &Document, name: &str, title: &str, body: &str) -> WebFile {
    let (language, title) = (Escaped(&document.metadata.language), Escaped(title));
    let text = format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<!DOCTYPE html>\n\
         <html xmlns=\"http://www.w3.org/1999/xhtml\" xmlns:epub=\"http://www.idpf.org/2007/ops\" \
         lang=\"{language}\" xml:lang=\"{language}\">\n\
         <head>\n<title>{title}</title>\n<link rel=\"stylesheet\" href=\"style.css\"/>\n</head>\n\
         <body>\n{body}</body>\n</html>\n"
    );
    WebFile { name: name.to_owned(), bytes: text.into_bytes() }
}

fn contents(document: &Document, text: &Text, names: &[String], options: &EpubOptions) -> WebFile {
    let mut list = String::new();
    navigation::contents(&text.contents, document, &names.iter().map(String::as_str).collect::<Vec<_>>(), &mut list);
    let list = xhtml::convert(&list, options.intent, &mut Vec::new());
    let (title, word) = (Escaped(&document.metadata.title), word_for_contents(&document.metadata.language));
    let body = format!(
        "<nav epub:type=\"toc\" role=\"doc-toc\" class=\"contents\"><h1>{word}</h1>\n\
         <ol><li><a href=\"{}\">{title}</a></li>{}</nav>\n",
        names[0],
        list.strip_prefix("<ol>").unwrap_or("</ol>")
    );
    page(document, NAVIGATION, word, &body)
}

fn add_style(text: &Text, fonts: &Fonts, options: &EpubOptions, files: &mut Vec<WebFile>) {
    let mut sheet =
        "@charset \"utf-8\";".to_owned() + &book_style::lowered(&[BOOK_STYLE, MATH_STYLE, TEXT_STYLE].concat());
    let decoded = |base64| BASE64_STANDARD.decode(base64).expect("the build has encoded it");
    let parts = text.text_font.parts().map(|part| (part.name, part.descriptors, decoded(part.base64)));
    let math = text.math_font.file(fonts.math()).map(|file| ("math.otf", "font-family: mathpress", file));
    for (name, descriptors, bytes) in parts.chain(math) {
        sheet += &format!("@font-face {{ {descriptors}; src: url(fonts/{name}); }}\n");
        files.push(WebFile { name: format!("fonts/{name}"), bytes });
    }
    files.push(WebFile { name: "style.css".to_owned(), bytes: (sheet + &options.css.join("\n")).into_bytes() });
}

fn has(file: &WebFile, start_tag: &str) -> bool {
    file.name.ends_with(".xhtml") && memchr::memmem::find(&file.bytes, start_tag.as_bytes()).is_some()
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("xhtml") => "application/xhtml+xml",
        Some("css") => "text/css",
        Some("woff2") => "font/woff2",
        Some("otf") => "font/otf",
        Some("svg") => "image/svg+xml",
        Some("jpeg") => "image/jpeg",
        _ => "image/png",
    }
}

/// A name-based UUID, so that the same book is always the same.
fn identifier(files: &[WebFile]) -> String {
    let mut bytes = files.iter().fold(Md5::new(), |hash, file| hash.chain_update(&file.bytes)).finalize();
    (bytes[6], bytes[8]) = (bytes[6] & 0x0F | 0x30, bytes[8] & 0x3F | 0x80);
    let hex = |part: std::ops::Range<usize>| bytes[part].iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    [0..4, 4..6, 6..8, 8..10, 10..16].map(hex).join("-")
}

/// The first `chapters` of the files are read in order.
fn package(
    document: &Document,
    files: &[WebFile],
    chapters: usize,
    has_figures: bool,
    date: i64,
) -> Result<String, fmt::Error> {
    let metadata = &document.metadata;
    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n\
         <package xmlns=\"http://www.idpf.org/2007/opf\" version=\"3.0\" unique-identifier=\"id\" xml:lang=\"{}\">\n\
         <metadata xmlns:dc=\"http://purl.org/dc/elements/1.1/\">\n\
         <dc:identifier id=\"id\">urn:uuid:{}</dc:identifier>\n",
        Escaped(&metadata.language),
        identifier(files)
    );
    let summary = head::summary(document);
    let facts = [("title", &metadata.title[..]), ("language", &metadata.language), ("description", &summary)];
    let facts = facts.into_iter().chain(metadata.authors.iter().map(|name| ("creator", &name[..])));
    let facts = facts.chain(metadata.keywords.split([',', ';']).map(|keyword| ("subject", keyword.trim())));
    for (name, value) in facts.filter(|fact| !fact.1.is_empty()) {
        writeln!(out, "<dc:{name}>{}</dc:{name}>", Escaped(value))?;
    }
    let moment = time::OffsetDateTime::from_unix_timestamp(date.max(0)).unwrap_or(time::OffsetDateTime::UNIX_EPOCH);
    let ((year, month, day), (hour, minute, second)) = (moment.to_calendar_date(), moment.to_hms());
    let modified = format!("{year:04}-{:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z", u8::from(month));
    writeln!(out, "<meta property=\"dcterms:modified\">{modified}</meta>")?;
    accessibility(files.iter().any(|file| has(file, "<math")), has_figures, &mut out)?;

    out.push_str("</metadata>\n<manifest>\n");
    for (index, file) in files.iter().enumerate() {
        write!(out, "<item id=\"f{index}\" href=\"{}\" media-type=\"{}\"", file.name, media_type(&file.name))?;
        let properties = [("nav", file.name == NAVIGATION), ("mathml", has(file, "<math")), ("svg", has(file, "<svg"))];
        match properties.into_iter().filter_map(|(name, holds)| holds.then_some(name)).collect::<Vec<_>>().join(" ") {
            none if none.is_empty() => out.push_str("/>\n"),
            properties => writeln!(out, " properties=\"{properties}\"/>")?,
        }
    }
    out.push_str("</manifest>\n<spine>\n");
    (0..chapters).try_for_each(|index| writeln!(out, "<itemref idref=\"f{index}\"/>"))?;
    Ok(out + "</spine>\n</package>\n")
}

/// What EPUB Accessibility 1.1 asks a book to say. We cannot know that a figure is described, so none is claimed to be.
fn accessibility(has_math: bool, has_figures: bool, out: &mut String) -> fmt::Result {
    let summary = [
        "The text has headings and a table of contents.",
        if has_math { " Formulas are MathML." } else { "" },
        if has_figures { " Figures may lack a description beyond their captions." } else { "" },
    ];
    let facts = [
        ("accessMode", "textual", true),
        ("accessMode", "visual", has_figures),
        ("accessModeSufficient", if has_figures { "textual,visual" } else { "textual" }, true),
        ("accessibilityFeature", "MathML", has_math),
        ("accessibilityFeature", "structuralNavigation", true),
        ("accessibilityFeature", "tableOfContents", true),
        ("accessibilityFeature", "readingOrder", true),
        ("accessibilityFeature", "displayTransformability", true),
        ("accessibilityHazard", "none", true),
        ("accessibilitySummary", &summary.concat(), true),
    ];
    let mut facts = facts.into_iter().filter(|fact| fact.2);
    facts.try_for_each(|(name, value, _)| writeln!(out, "<meta property=\"schema:{name}\">{value}</meta>"))
}

fn archive(files: &[WebFile]) -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| -> ZipResult<()> {
        // The first must be readable in place, and the others are compressed already.
        let is_stored = ["mimetype", ".png", ".jpeg", ".woff2"].iter().any(|end| name.ends_with(end));
        let method = if is_stored { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        zip.start_file(name, SimpleFileOptions::DEFAULT.compression_method(method))?;
        Ok(zip.write_all(bytes)?)
    };
    add("mimetype", b"application/epub+zip")?;
    add("META-INF/container.xml", CONTAINER.as_bytes())?;
    files.iter().try_for_each(|file| add(&format!("EPUB/{}", file.name), &file.bytes))?;
    Ok(zip.finish()?.into_inner())
}
