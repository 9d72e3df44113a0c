//! The structure tree (ISO 32000-2, section 14.7), with each formula's MathML as an associated file.

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;

use super::{Objects, SetAll, dictionary_mut, navigation::Annotation, text};
use crate::{
    document::tree::{Document, Formula, FormulaId, ListKind},
    layout::document::structure::{Child, Kind, Structure},
    mathml::Attr,
};

/// An element's standard type, and whether that is in the namespace of PDF 2.0 rather than that of PDF 1.7.
/// `top_level` is the level of the document's outermost headings.
pub fn role(kind: &Kind, top_level: i8) -> (&'static str, bool) {
    let name = match kind {
        Kind::Quote => return ("BlockQuote", false),
        Kind::Code => return ("Code", false),
        Kind::Contents => return ("TOC", false),
        Kind::ContentsEntry(_) => return ("TOCI", false),
        Kind::Document => "Document",
        Kind::Division => "Sect",
        Kind::Title => "Title",
        Kind::Heading(level) => {
            ["H1", "H2", "H3", "H4", "H5", "H6"][level.saturating_sub(top_level).clamp(0, 5) as usize]
        }
        Kind::Paragraph => "P",
        Kind::Aside => "Aside",
        Kind::Caption => "Caption",
        Kind::Note => "FENote",
        Kind::Link => "Link",
        Kind::List(_) => "L",
        Kind::Item => "LI",
        Kind::Label => "Lbl",
        Kind::ItemBody => "LBody",
        Kind::Table => "Table",
        Kind::Row => "TR",
        Kind::Cell { is_head: true, .. } => "TH",
        Kind::Cell { .. } => "TD",
        Kind::Figure(_) => "Figure",
        Kind::Formula(_) => "Formula",
    };
    (name, true)
}

/// The MathML files so far. A formula that recurs shares its file.
#[derive(Default)]
struct Files(FxHashMap<String, ObjectId>);

impl Files {
    fn of(&mut self, pdf: &mut lopdf::Document, document: &Document, formula: FormulaId) -> ObjectId {
        let name = format!("formula-{}.mml", self.0.len() + 1);
        *self.0.entry(document.formulas[formula.0].tree.to_string()).or_insert_with_key(|markup| {
            let kind = dictionary! { "Type" => "EmbeddedFile", "Subtype" => "application/mathml+xml" };
            let file = pdf.add_object(Stream::new(kind, markup.clone().into_bytes()));
            pdf.add_object(dictionary! {
                "Type" => "Filespec", "AFRelationship" => "Supplement", "F" => text(&name), "UF" => text(&name),
                "EF" => dictionary! { "F" => file },
            })
        })
    }
}

/// `contents` lists, for each page, the stretch of content of each marked sequence.
pub fn write(
    pdf: &mut lopdf::Document,
    document: &Document,
    structure: &Structure,
    contents: &[Vec<u32>],
    annotations: &[Annotation],
    Objects { pages, elements: ids }: &Objects,
    catalog: &mut Dictionary,
) {
    let root = pdf.new_object_id();
    let namespace = pdf.add_object(dictionary! { "Type" => "Namespace", "NS" => text("http://iso.org/pdf2/ssn") });

    let (mut sequences, mut parents) = (vec![Vec::new(); structure.owners.len()], Vec::<Object>::new());
    for (page, contents) in contents.iter().enumerate() {
        contents
            .iter()
            .enumerate()
            .for_each(|(mcid, &content)| sequences[content as usize].push((pages[page], mcid as i64)));
        let owners: Vec<Object> =
            contents.iter().map(|&content| ids[structure.owners[content as usize] as usize].into()).collect();
        parents.extend([(page as i64).into(), pdf.add_object(owners).into()]);
        dictionary_mut(pdf, pages[page]).set_all(dictionary! { "StructParents" => page as i64, "Tabs" => "S" });
    }
    let mut references: FxHashMap<u32, Vec<Object>> = FxHashMap::default();
    for &Annotation { id, page, element } in annotations {
        let key = parents.len() as i64 / 2;
        parents.extend([key.into(), ids[element as usize].into()]);
        dictionary_mut(pdf, id).set("StructParent", key);
        references.entry(element).or_default().push(dictionary! { "Type" => "OBJR", "Pg" => page, "Obj" => id }.into());
    }

    let levels = structure
        .elements
        .iter()
        .filter_map(|element| if let Kind::Heading(level) = element.kind { Some(level) } else { None });
    let (top_level, mut files) = (levels.min().unwrap_or(0), Files::default());
    for (index, element) in structure.elements.iter().enumerate() {
        let (mut children, mut own_page) = (Vec::<Object>::new(), None);
        for child in &element.children {
            match *child {
                Child::Element(child) => children.push(ids[child as usize].into()),
                Child::Content(content) => children.extend(sequences[content as usize].iter().map(|&(page, mcid)| {
                    match *own_page.get_or_insert(page) == page {
                        true => mcid.into(),
                        false => dictionary! { "Type" => "MCR", "Pg" => page, "MCID" => mcid }.into(),
                    }
                })),
            }
        }
        children.extend(references.remove(&(index as u32)).unwrap_or_default());
        let (name, is_new) = role(&element.kind, top_level);
        let parent = if index == 0 { root } else { ids[element.parent as usize] };
        let mut entry = dictionary! { "S" => name, "P" => parent, "K" => children };
        is_new.then(|| entry.set("NS", namespace));
        own_page.into_iter().for_each(|page| entry.set("Pg", page));
        match &element.kind {
            Kind::Formula(formula) => {
                let Formula { tree, source, .. } = &document.formulas[formula.0];
                entry.set("Alt", text(tree.attribute(tree.root(), Attr::Alttext).unwrap_or(source.trim())));
                entry.set("AF", vec![files.of(pdf, document, *formula).into()]);
            }
            Kind::ContentsEntry(anchor) => entry.set("Ref", vec![ids[structure.targets[anchor.0] as usize].into()]),
            Kind::Figure(description) => entry.set("Alt", text(description)),
            other => attributes(other).into_iter().for_each(|attributes| entry.set("A", attributes)),
        }
        pdf.set_object(ids[index], entry);
    }
    let next_key = parents.len() as i64 / 2;
    let parents = pdf.add_object(dictionary! { "Nums" => parents });
    pdf.set_object(
        root,
        dictionary! {
            "Type" => "StructTreeRoot", "K" => ids[0], "ParentTree" => parents, "ParentTreeNextKey" => next_key,
            "Namespaces" => vec![namespace.into()],
        },
    );
    catalog.set_all(dictionary! { "StructTreeRoot" => root, "MarkInfo" => dictionary! { "Marked" => true } });
}

fn attributes(kind: &Kind) -> Option<Dictionary> {
    Some(match *kind {
        Kind::List(ListKind::Bulleted) => dictionary! { "O" => "List", "ListNumbering" => "Unordered" },
        Kind::List(ListKind::Numbered) => dictionary! { "O" => "List", "ListNumbering" => "Ordered" },
        Kind::List(ListKind::Description) => dictionary! { "O" => "List", "ListNumbering" => "Description" },
        Kind::Cell { is_head: true, columns } => {
            dictionary! { "O" => "Table", "Scope" => "Column", "ColSpan" => columns.max(1) as i64 }
        }
        Kind::Cell { columns: columns @ 2.., .. } => dictionary! { "O" => "Table", "ColSpan" => columns as i64 },
        _ => return None,
    })
}
