//! The logical structure of a document in reading order, which tags a PDF.

use crate::{
    document::tree::{AnchorId, FormulaId, ListKind},
    layout::Mark,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Document,
    Division,
    Title,
    /// With LaTeX's number for its level.
    Heading(i8),
    Paragraph,
    Quote,
    Aside,
    Caption,
    Code,
    Note,
    Link,
    List(ListKind),
    Item,
    Label,
    ItemBody,
    Table,
    Row,
    Cell {
        is_head: bool,
        columns: usize,
    },
    /// With a description.
    Figure(String),
    Formula(FormulaId),
    Contents,
    /// With what it leads to.
    ContentsEntry(AnchorId),
}

#[derive(Clone, Copy, Debug)]
pub enum Child {
    Element(u32),
    /// The number of a [`Mark::Content`].
    Content(u32),
}

#[derive(Clone, Debug)]
pub struct Element {
    pub kind: Kind,
    pub parent: u32,
    pub children: Vec<Child>,
}

/// Element 0 is the document.
pub struct Structure {
    pub elements: Vec<Element>,
    /// The element of each stretch of content.
    pub owners: Vec<u32>,
    /// The element that each anchor marks.
    pub targets: Vec<u32>,
    /// The element that is being filled. `None` while an artifact is set.
    pub(super) current: Option<u32>,
}

impl Structure {
    pub(super) fn new(anchors: usize) -> Self {
        let document = Element { kind: Kind::Document, parent: 0, children: Vec::new() };
        Self { elements: vec![document], owners: Vec::new(), targets: vec![0; anchors], current: Some(0) }
    }

    /// One in which all is an artifact.
    pub(super) fn none() -> Self {
        Self { current: None, ..Self::new(0) }
    }

    /// A new last child of the current element.
    pub(super) fn add(&mut self, kind: Kind) -> Option<u32> {
        Some(self.append(kind, self.current?))
    }

    pub(super) fn append(&mut self, kind: Kind, parent: u32) -> u32 {
        self.insert(kind, parent, self.elements[parent as usize].children.len())
    }

    /// A new element just before the current paragraph, for a heading that is run in to it.
    pub(super) fn add_before_paragraph(&mut self, kind: Kind) -> Option<u32> {
        let paragraph = &self.elements[self.current? as usize];
        if paragraph.kind != Kind::Paragraph || !paragraph.children.is_empty() {
            return self.add(Kind::Label);
        }
        let parent = paragraph.parent;
        Some(self.insert(kind, parent, self.elements[parent as usize].children.len() - 1))
    }

    fn insert(&mut self, kind: Kind, parent: u32, at: usize) -> u32 {
        let element = self.elements.len() as u32;
        self.elements.push(Element { kind, parent, children: Vec::new() });
        self.elements[parent as usize].children.insert(at, Child::Element(element));
        element
    }

    pub(super) fn is_in(&self, is_wanted: impl Fn(&Kind) -> bool) -> bool {
        self.current.is_some_and(|current| is_wanted(&self.elements[current as usize].kind))
    }

    /// The mark of an anchor in the current element. An artifact has none.
    pub(super) fn target(&mut self, anchor: AnchorId) -> Option<Mark> {
        self.targets[anchor.0] = self.current?;
        Some(Mark::Target(anchor.0))
    }

    /// The mark of an anchor that stands for the next element.
    pub(super) fn target_next(&mut self, anchor: AnchorId) -> Option<Mark> {
        self.target(anchor).inspect(|_| self.targets[anchor.0] = self.elements.len() as u32)
    }

    /// The mark for what comes next in the current element.
    pub(super) fn content(&mut self) -> Mark {
        let Some(current) = self.current else { return Mark::Artifact };
        let children = &mut self.elements[current as usize].children;
        if let Some(&Child::Content(content)) = children.last() {
            return Mark::Content(content);
        }
        let content = self.owners.len() as u32;
        children.push(Child::Content(content));
        self.owners.push(current);
        Mark::Content(content)
    }
}
