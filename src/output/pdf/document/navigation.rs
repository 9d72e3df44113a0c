//! Ways to get about: links, the outline, and the labels of pages.

use lopdf::{Dictionary, Object, ObjectId, dictionary};

use super::{Found, Objects, SetAll, ascii, dictionary_mut, points, text};
use crate::{
    document::tree::{AnchorId, Document},
    font::Pt,
    layout::document::{Destination, Link, structure::Structure},
};

/// A link's annotation that belongs to an element of the structure.
pub struct Annotation {
    pub id: ObjectId,
    pub page: ObjectId,
    pub element: u32,
}

/// How far above its anchor a destination lies, so that the whole line shows.
const HEADROOM: Pt = Pt(12.0);

/// A PDF's addresses are in ASCII (ISO 32000-2, section 12.6.4.8), so the rest is encoded as a browser would send it.
fn address(url: &str) -> Object {
    let encode = |byte: u8| if byte.is_ascii_graphic() { char::from(byte).into() } else { format!("%{byte:02X}") };
    ascii(&url.trim().bytes().map(encode).collect::<String>())
}

/// An entry of the outline that may still get children.
struct Open {
    level: i8,
    id: ObjectId,
    last_child: Option<ObjectId>,
    children: i64,
}

/// Knows where each anchor lies, on a page and in the structure.
pub struct Navigator<'a> {
    pub found: &'a Found,
    pub structure: &'a Structure,
    pub objects: &'a Objects,
}

impl Navigator<'_> {
    /// A screen reader goes to the element, and a viewer that knows no structure to the page (section 12.6.4.2).
    fn go_to(&self, anchor: AnchorId) -> Option<Dictionary> {
        let (page, at) = self.found.targets[anchor.0]?;
        let element = self.objects.elements[self.structure.targets[anchor.0] as usize];
        let view =
            |of: ObjectId| vec![of.into(), "XYZ".into(), Object::Null, points(at.y + HEADROOM).0.into(), Object::Null];
        Some(dictionary! { "S" => "GoTo", "D" => view(self.objects.pages[page]), "SD" => view(element) })
    }

    pub fn annotate(&self, pdf: &mut lopdf::Document, links: &[Link]) -> Vec<Annotation> {
        let mut annotations = Vec::new();
        for areas in self.found.areas.chunk_by(|one, other| one.0 == other.0) {
            let (page, mut on_page) = (self.objects.pages[areas[0].0], Vec::<Object>::new());
            for &(_, link, area) in areas {
                // A link in a running head would be outside the structure, which PDF/UA forbids.
                let Link { destination: leads_to, element: Some(element) } = &links[link as usize] else { continue };
                let action = match leads_to {
                    Destination::Url(url) => Some(dictionary! { "S" => "URI", "URI" => address(url) }),
                    Destination::Anchor(anchor) => self.go_to(*anchor),
                };
                let Some(action) = action else { continue };
                let corners = [area.left, area.bottom, area.right, area.top].map(|edge| points(edge).0.into());
                let id = pdf.add_object(dictionary! {
                    "Type" => "Annot", "Subtype" => "Link", "Rect" => corners.to_vec(), "Border" => vec![0.into(); 3],
                    "F" => 4, "A" => action,
                });
                on_page.push(id.into());
                annotations.push(Annotation { id, page, element: *element });
            }
            dictionary_mut(pdf, page).set("Annots", on_page);
        }
        annotations
    }

    pub fn outline(&self, pdf: &mut lopdf::Document, document: &Document, catalog: &mut Dictionary) {
        let mut entries =
            document.outline.iter().filter_map(|entry| Some((entry, self.go_to(entry.anchor)?))).peekable();
        if entries.peek().is_none() {
            return;
        }
        let root = pdf.add_object(dictionary! { "Type" => "Outlines" });
        let mut open = vec![Open { level: i8::MIN, id: root, last_child: None, children: 0 }];
        for (entry, action) in entries {
            while open.len() > 1 && open.pop_if(|outer| outer.level >= entry.level).is_some() {}
            let parent = open.last_mut().expect("the root stays");
            let id =
                pdf.add_object(dictionary! { "Title" => text(&entry.title), "Parent" => parent.id, "A" => action });
            match parent.last_child.replace(id) {
                Some(previous) => {
                    dictionary_mut(pdf, previous).set("Next", id);
                    dictionary_mut(pdf, id).set("Prev", previous);
                }
                None => dictionary_mut(pdf, parent.id).set("First", id),
            }
            parent.children += 1;
            // A negative count shows an entry closed.
            let count = if parent.id == root { parent.children } else { -parent.children };
            dictionary_mut(pdf, parent.id).set_all(dictionary! { "Last" => id, "Count" => count });
            open.push(Open { level: entry.level, id, last_child: None, children: 0 });
        }
        catalog.set_all(dictionary! { "Outlines" => root, "PageMode" => "UseOutlines" });
    }
}

/// Lets a viewer show the printed page numbers.
pub fn label_pages(labels: &[String], catalog: &mut Dictionary) {
    let (mut ranges, mut expected) = (Vec::<Object>::new(), None);
    for (index, label) in labels.iter().enumerate() {
        let number = label.parse::<i64>().ok().filter(|&number| number > 0);
        if number.is_none() || number != expected {
            let range = number.map_or_else(
                || dictionary! { "P" => text(label) },
                |number| dictionary! { "S" => "D", "St" => number },
            );
            ranges.extend([(index as i64).into(), range.into()]);
        }
        expected = number.map(|number| number + 1);
    }
    catalog.set("PageLabels", dictionary! { "Nums" => ranges });
}
