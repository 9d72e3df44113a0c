//! Makes the structure nest as ISO/TS 32005 allows.
//!
//! TeX lets a box hold anything and stand anywhere, so a paragraph may hold a heading, or a heading a table. Such a
//! paragraph is divided round its blocks. Any other element that may not stand where it does gives way to its children.

use super::structure::{Child, Element, Kind, Structure};

impl Kind {
    /// Whether it may stand within a line of text.
    fn is_inline(&self) -> bool {
        matches!(self, Self::Note | Self::Link | Self::Code | Self::Label | Self::Figure(_) | Self::Formula(_))
    }

    /// Whether it holds text itself, rather than paragraphs.
    fn is_line(&self) -> bool {
        matches!(self, Self::Paragraph | Self::Title | Self::Heading(_)) || self.is_inline() && *self != Self::Note
    }

    fn may_hold(&self, child: &Self) -> bool {
        let is_cell = matches!(self, Self::Cell { .. });
        match child {
            Self::Item => matches!(self, Self::List(_)),
            Self::ItemBody => *self == Self::Item,
            Self::Row => *self == Self::Table,
            Self::Cell { .. } => *self == Self::Row,
            Self::ContentsEntry(_) => *self == Self::Contents,
            Self::Label => !matches!(self, Self::Label | Self::Document | Self::ItemBody),
            _ if child.is_inline() => true,
            Self::List(_) | Self::Table if *self == Self::Paragraph => true,
            _ if self.is_line() => false,
            Self::Title | Self::Contents => matches!(self, Self::Document | Self::Division),
            Self::Heading(_) => *self != Self::Note,
            Self::Quote => !is_cell,
            Self::Aside => !is_cell && !matches!(self, Self::Aside | Self::Quote),
            Self::Caption => !is_cell && !matches!(self, Self::Document | Self::Caption | Self::Note),
            _ => true,
        }
    }
}

struct Mender<'a> {
    old: &'a [Element],
    new: Structure,
    /// For each old element, the new one that is it or that has its children.
    numbers: Vec<u32>,
}

/// The mended structure, and the new number of each element.
pub fn mend(old: Structure) -> (Structure, Vec<u32>) {
    let new = Structure { owners: old.owners, ..Structure::new(0) };
    let mut mender = Mender { old: &old.elements, new, numbers: vec![0; old.elements.len()] };
    mender.copy_children(0, 0, true);
    let Mender { new, numbers, .. } = mender;
    // An anchor at the very end waits for an element that never comes.
    let targets = old.targets.iter().map(|&element| numbers[(element as usize).min(numbers.len() - 1)]).collect();
    (Structure { targets, ..new }, numbers)
}

impl Mender<'_> {
    fn fits_paragraph(&self, child: Child) -> bool {
        let Child::Element(element) = child else { return true };
        Kind::Paragraph.may_hold(&self.old[element as usize].kind)
    }

    /// `is_kept` says whether `host` is the copy of `element`, and not that of an ancestor.
    fn copy_children(&mut self, element: u32, host: u32, is_kept: bool) {
        self.numbers[element as usize] = host;
        let Element { kind, children, .. } = &self.old[element as usize];
        let needs_paragraphs = kind.is_line() && !self.new.elements[host as usize].kind.is_line();
        let (mut paragraph, mut has_caption) = (None, false);
        for (index, &child) in children.iter().enumerate() {
            paragraph = (needs_paragraphs && self.fits_paragraph(child))
                .then(|| paragraph.unwrap_or_else(|| self.new.append(Kind::Paragraph, host)));
            let host = paragraph.unwrap_or(host);
            match child {
                Child::Content(content) => {
                    self.new.owners[content as usize] = host;
                    self.new.elements[host as usize].children.push(child);
                }
                // An element has one caption at most, as its first child or its last.
                Child::Element(child) if self.old[child as usize].kind == Kind::Caption => {
                    let is_in_place = is_kept && !has_caption && (index == 0 || index + 1 == children.len());
                    has_caption |= is_in_place;
                    self.copy(child, host, is_in_place);
                }
                Child::Element(child) => self.copy(child, host, true),
            }
        }
    }

    fn copy(&mut self, element: u32, host: u32, is_in_place: bool) {
        let Element { kind, children, .. } = &self.old[element as usize];
        let is_divided = *kind == Kind::Paragraph && !children.iter().all(|&child| self.fits_paragraph(child));
        let is_kept = is_in_place && !is_divided && self.new.elements[host as usize].kind.may_hold(kind);
        let host = if is_kept { self.new.append(kind.clone(), host) } else { host };
        self.copy_children(element, host, is_kept);
    }
}
