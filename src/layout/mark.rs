//! What a page of a document holds besides ink: its structure, links and figures.

use crate::{font::Pt, mathml::color::Color};

/// An item of a frame that draws nothing itself. Numbers are indices into the tables of the laid-out document.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    /// What follows is this stretch of the document's content.
    Content(u32),
    /// What follows is no content, such as a rule or a running head.
    Artifact,
    /// A place that links can lead to.
    Target(usize),
    /// An area that is part of a link, from the mark's place on the baseline.
    Link {
        link: u32,
        width: Pt,
        height: Pt,
        depth: Pt,
    },
    /// A footnote that must start on the same page.
    Note(u32),
    /// A page number that is not known yet.
    PageNumber(u32),
    /// Text of a drawing that a browser is to set, and its colour where it has none of its own.
    Label(usize, Option<Color>),
    /// The place in a formula of one of the document's insets.
    Inset(usize),
    /// An image, whose bottom left corner lies at the mark. `crop` is the share to cut off at each side.
    Image {
        image: usize,
        width: Pt,
        height: Pt,
        crop: [f32; 4],
    },
    /// What follows is drawn through this matrix, about the mark's place, up to the next `Restore`.
    Transform([f32; 4]),
    /// What follows is moved from the mark's place to the bottom left corner of the page, up to the next `Restore`.
    ToCorner,
    Restore,
}
