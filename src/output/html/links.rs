//! Links between the pages of a document that is split.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Chapter, tags};

const ID: &str = " id=\"";
const HREF: &str = " href=\"";

/// Text with a `%` code for each byte that is not a letter, a digit or one of `kept`.
pub fn percent_encoded(text: &str, kept: &[u8]) -> String {
    text.bytes().fold(String::with_capacity(text.len()), |mut out, byte| {
        match byte.is_ascii_alphanumeric() || kept.contains(&byte) {
            true => out.push(byte.into()),
            false => write!(out, "%{byte:02X}").expect("a String takes any text"),
        }
        out
    })
}

/// The address of a file of ours.
pub fn address(file: &str) -> String {
    percent_encoded(file, b"-._~/")
}

/// Gives each page a copy of the references that it cites from other pages, so that they show without leaving it.
pub fn copy_references(chapters: &mut [Chapter]) {
    let mut items = FxHashMap::default();
    for (page, Chapter { markup, references, .. }) in chapters.iter().enumerate() {
        for item in references.iter().map(|span| &markup[span.clone()]) {
            items.extend(tags::values(item, ID).map(|id| (&item[id], (page, item))));
        }
    }
    let copies = |(here, Chapter { markup, .. }): (usize, &Chapter)| -> String {
        let cited = tags::values(markup, HREF).filter_map(|link| items.get(markup[link].strip_prefix('#')?));
        let mut seen = FxHashSet::default();
        cited.filter(|(page, item)| *page != here && seen.insert(item.as_ptr())).map(|(_, item)| *item).collect()
    };
    let copies: Vec<_> = chapters.iter().enumerate().map(copies).collect();
    for (chapter, copies) in chapters.iter_mut().zip(copies).filter(|(_, copies)| !copies.is_empty()) {
        chapter.markup.extend(["<div class=\"bibliography cited\"><ol>\n", &copies, "</ol></div>\n"]);
    }
}

/// Puts the address of the right page into each link whose target is on another.
pub fn lead_across(chapters: &mut [Chapter], addresses: &[String]) {
    let ids: Vec<FxHashSet<String>> = chapters
        .iter()
        .map(|Chapter { markup, .. }| tags::values(markup, ID).map(|id| markup[id].to_owned()).collect())
        .collect();
    // A copy of a reference is only for its own page, so the pages with the originals come last and win.
    let mut order: Vec<_> = (0..chapters.len()).collect();
    order.sort_by_key(|&page| !chapters[page].references.is_empty());
    let pages: FxHashMap<&str, usize> =
        order.into_iter().flat_map(|page| ids[page].iter().map(move |id| (id.as_str(), page))).collect();
    for (Chapter { markup, .. }, own) in chapters.iter_mut().zip(&ids) {
        let (mut linked, mut copied) = (String::with_capacity(markup.len()), 0);
        for link in tags::values(markup, HREF) {
            let elsewhere = markup[link.clone()].strip_prefix('#').filter(|id| !own.contains(*id));
            if let Some(&page) = elsewhere.and_then(|id| pages.get(id)) {
                linked.extend([&markup[copied..link.start], &addresses[page]]);
                copied = link.start;
            }
        }
        *markup = linked + &markup[copied..];
    }
}
