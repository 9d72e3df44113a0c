//! The first page of a PDF, which is the one that a figure shows.

use lopdf::{Document, Object, ObjectId, dictionary};

const INHERITED: [&str; 4] = ["Resources", "MediaBox", "CropBox", "Rotate"];

/// A PDF whose only page is this one, counted from 0.
pub fn alone(bytes: &[u8], page: usize) -> Option<Vec<u8>> {
    let mut pdf = Document::load_mem(bytes).ok()?;
    let wanted = FirstPage { pdf: &pdf, id: pdf.page_iter().nth(page)? };
    let inherited = INHERITED.map(|key| wanted.entry(key).cloned());
    let (id, root) = (wanted.id, pdf.catalog().ok()?.get(b"Pages").ok()?.as_reference().ok()?);
    let entries = pdf.get_dictionary_mut(id).ok()?;
    entries.set("Parent", root);
    for (key, value) in INHERITED.into_iter().zip(inherited) {
        entries.set(key, value.unwrap_or(Object::Null));
    }
    pdf.objects.insert(root, dictionary! { "Type" => "Pages", "Kids" => vec![id.into()], "Count" => 1 }.into());
    pdf.prune_objects();
    let mut bytes = Vec::new();
    pdf.save_to(&mut bytes).ok().map(|()| bytes)
}

pub struct FirstPage<'a> {
    pdf: &'a Document,
    pub id: ObjectId,
}

impl<'a> FirstPage<'a> {
    pub fn of(pdf: &'a Document) -> Option<Self> {
        Some(Self { pdf, id: pdf.page_iter().next()? })
    }

    /// A page inherits what it does not say from the nodes above it.
    pub fn entry(&self, key: &str) -> Option<&'a Object> {
        let page = self.pdf.get_dictionary(self.id).ok();
        let nodes = std::iter::successors(page, |node| node.get_deref(b"Parent", self.pdf).ok()?.as_dict().ok());
        nodes.take(32).find_map(|node| node.get_deref(key.as_bytes(), self.pdf).ok().filter(|value| !value.is_null()))
    }

    fn rectangle(&self, key: &str) -> Option<[f32; 4]> {
        let corners = self.entry(key)?.as_array().ok()?;
        let corner = |at: usize| self.pdf.dereference(corners.get(at)?).ok()?.1.as_float().ok();
        let [x0, y0, x1, y1] = [corner(0)?, corner(1)?, corner(2)?, corner(3)?];
        Some([x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1)])
    }

    /// The left, bottom, right and top of what shows: the part of the crop box that lies on the medium.
    pub fn area(&self) -> Option<[f32; 4]> {
        let [crop, medium] = ["CropBox", "MediaBox"].map(|key| self.rectangle(key));
        let common = crop.zip(medium).map(|([a, b, c, d], [e, f, g, h])| [a.max(e), b.max(f), c.min(g), d.min(h)]);
        common.filter(|[left, bottom, right, top]| left < right && bottom < top).or(medium).or(crop)
    }

    /// How far it is turned clockwise, in degrees from 0 to 359.
    pub fn rotation(&self) -> i64 {
        self.entry("Rotate").and_then(|angle| angle.as_i64().ok()).unwrap_or(0).rem_euclid(360)
    }

    /// Its width and height once it is turned, in big points.
    pub fn size(&self) -> Option<[f32; 2]> {
        let [left, bottom, right, top] = self.area()?;
        let unit = self.entry("UserUnit").and_then(|unit| unit.as_float().ok()).unwrap_or(1.0);
        let [width, height] = [right - left, top - bottom].map(|side| side * unit);
        Some(if matches!(self.rotation(), 90 | 270) { [height, width] } else { [width, height] })
    }
}
