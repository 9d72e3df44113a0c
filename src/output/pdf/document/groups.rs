//! Transparency groups. A page is drawn with comments round each, and what lies between those is then made a form.

use lopdf::{Dictionary, Document, Object, ObjectId, dictionary};

use super::{dictionary_mut, images::form};

pub const START: &str = "\n%group\n";
pub const END: &str = "\n%endgroup\n";

pub fn lift(pdf: &mut Document, pages: &[ObjectId]) {
    pages.iter().for_each(|&page| _ = lift_from(pdf, page));
}

fn lift_from(pdf: &mut Document, page: ObjectId) -> Option<()> {
    let resources = pdf.get_dictionary(page).ok()?.get(b"Resources").ok()?.as_reference().ok()?;
    let stream = *pdf.get_page_contents(page).first()?;
    let mut content = std::mem::take(&mut pdf.get_object_mut(stream).ok()?.as_stream_mut().ok()?.content);
    // The last start is that of an innermost group.
    while let Some(start) = memchr::memmem::rfind(&content, START.as_bytes())
        && let Some(length) = memchr::memmem::find(&content[start..], END.as_bytes())
    {
        let inside = content[start + START.len()..start + length].to_vec();
        let mut group = form([-32e3, -32e3, 32e3, 32e3], [1.0, 0.0, 0.0, 1.0, 0.0, 0.0], inside);
        group.dict.set("Group", dictionary! { "S" => "Transparency" });
        group.dict.set("Resources", resources);
        let id = pdf.add_object(group);
        let name = format!("G{}", id.0);
        content.splice(start..start + length + END.len(), format!("/{name} Do\n").into_bytes());
        forms(pdf, resources).set(name, id);
    }
    pdf.get_object_mut(stream).ok()?.as_stream_mut().ok()?.set_content(content);
    Some(())
}

fn forms(pdf: &mut Document, resources: ObjectId) -> &mut Dictionary {
    let known = dictionary_mut(pdf, resources).get(b"XObject").and_then(Object::as_reference).ok();
    let id = known.unwrap_or_else(|| pdf.add_object(Dictionary::new()));
    dictionary_mut(pdf, resources).set("XObject", id);
    dictionary_mut(pdf, id)
}
