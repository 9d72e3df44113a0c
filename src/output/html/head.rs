//! What a page says about itself, to search engines, citation managers and previews of links.

use std::fmt::{self, Write};

use super::Escaped;
use crate::document::tree::{Block, BlockKind, Document, Inline, Role, SpanKind};

/// The title of the document, and its summary, are near its start.
const MOST_BLOCKS: usize = 200;

/// The abstract as plain text, without its heading.
pub fn summary(document: &Document) -> String {
    fn gather(document: &Document, blocks: &[Block], is_inside: bool, out: &mut Vec<String>) {
        for block in blocks.iter().take(MOST_BLOCKS) {
            match &block.kind {
                BlockKind::Division { role, blocks, .. } => {
                    gather(document, blocks, is_inside || *role == Role::Abstract, out)
                }
                BlockKind::List(list) if is_inside => {
                    list.items.iter().for_each(|item| gather(document, &item.blocks, true, out))
                }
                BlockKind::Paragraph(paragraph) if is_inside => {
                    let is_head = |inline: &&Inline| {
                        inline.is_blank() || matches!(inline, Inline::Span { kind: SpanKind::Label, .. })
                    };
                    let line = &paragraph.content[paragraph.content.iter().take_while(is_head).count()..];
                    out.extend(Some(document.plain_text(line)).filter(|text| text.contains(' ')));
                }
                _ => {}
            }
        }
    }
    let mut paragraphs = Vec::new();
    gather(document, &document.body, false, &mut paragraphs);
    paragraphs.join(" ")
}

/// The `meta` elements. Those named `citation_…` are what Google Scholar and Zotero read.
pub fn metadata(document: &Document, out: &mut String) -> fmt::Result {
    let (metadata, summary) = (&document.metadata, summary(document));
    let [title, authors, keywords, summary, language] =
        [&metadata.title, &metadata.authors.join(", "), &metadata.keywords, &summary, &metadata.language]
            .map(|text| Escaped(text).to_string());
    let fields = [
        ("name=\"author", &authors[..]),
        ("name=\"description", &summary),
        ("name=\"keywords", &keywords),
        ("name=\"citation_title", &title),
        ("name=\"citation_abstract", &summary),
        ("name=\"citation_keywords", &keywords),
        ("name=\"citation_language", &language),
        ("property=\"og:type", "article"),
        ("property=\"og:title", &title),
        ("property=\"og:description", &summary),
    ];
    for (key, content) in fields.into_iter().filter(|field| !field.1.is_empty()) {
        out.extend(["<meta ", key, "\" content=\"", content, "\">\n"]);
    }
    metadata
        .authors
        .iter()
        .try_for_each(|name| writeln!(out, "<meta name=\"citation_author\" content=\"{}\">", Escaped(name)))
}
