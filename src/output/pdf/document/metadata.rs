//! What a PDF says of itself: title, authors, language and dates, as XMP and in the older dictionary.

use lopdf::{Dictionary, Stream, dictionary};

use super::{SetAll, text};
use crate::output::pdf::PRODUCER;
use crate::{document::tree::Metadata, output::escape::Escaped};

/// `claims` are further elements of XMP.
pub fn write(
    pdf: &mut lopdf::Document,
    metadata: &Metadata,
    date: Option<i64>,
    claims: &str,
    catalog: &mut Dictionary,
) {
    let date = date.and_then(|seconds| time::OffsetDateTime::from_unix_timestamp(seconds).ok());
    // A PDF's dates have no sign.
    let date = date.filter(|date| date.year() >= 0).map(|date| {
        let (day, (hour, minute, second)) = (date.date(), date.to_hms());
        format!("{:04}-{:02}-{:02}T{hour:02}:{minute:02}:{second:02}Z", day.year(), u8::from(day.month()), day.day())
    });
    let mut information = dictionary! { "Producer" => text(PRODUCER) };
    let compact_date = date.as_ref().map(|date| format!("D:{}", date.replace(['-', 'T', ':'], ""))).unwrap_or_default();
    let authors = metadata.authors.join("; ");
    let fields = [
        ("Title", &metadata.title),
        ("Author", &authors),
        ("Keywords", &metadata.keywords),
        ("CreationDate", &compact_date),
        ("ModDate", &compact_date),
    ];
    fields.iter().filter(|(_, value)| !value.is_empty()).for_each(|(key, value)| information.set(*key, text(value)));
    if let Ok(id) = pdf.trailer.get(b"Info").and_then(lopdf::Object::as_reference) {
        pdf.set_object(id, information);
    }

    let kind = dictionary! { "Type" => "Metadata", "Subtype" => "XML" };
    let packet =
        pdf.add_object(Stream::new(kind, xmp(metadata, date.as_deref(), claims).into_bytes()).with_compression(false));
    catalog.set_all(dictionary! {
        "Metadata" => packet,
        "Lang" => text(&metadata.language),
        "ViewerPreferences" => dictionary! { "DisplayDocTitle" => !metadata.title.is_empty() },
    });
}

fn xmp(metadata: &Metadata, date: Option<&str>, claims: &str) -> String {
    let escaped = |text: &str| Escaped(text).to_string();
    let items =
        |items: &[String]| items.iter().map(|item| format!("<rdf:li>{}</rdf:li>", escaped(item))).collect::<String>();
    let mut fields = format!("<pdf:Producer>{PRODUCER}</pdf:Producer><dc:format>application/pdf</dc:format>");
    fields +=
        &format!("<dc:language><rdf:Bag>{}</rdf:Bag></dc:language>", items(std::slice::from_ref(&metadata.language)));
    if !metadata.title.is_empty() {
        fields += &format!(
            r#"<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt></dc:title>"#,
            escaped(&metadata.title)
        );
    }
    if !metadata.authors.is_empty() {
        fields += &format!("<dc:creator><rdf:Seq>{}</rdf:Seq></dc:creator>", items(&metadata.authors));
    }
    if !metadata.keywords.is_empty() {
        fields += &format!("<pdf:Keywords>{}</pdf:Keywords>", escaped(&metadata.keywords));
    }
    if let Some(date) = date {
        fields += &format!("<xmp:CreateDate>{date}</xmp:CreateDate><xmp:ModifyDate>{date}</xmp:ModifyDate>");
    }
    format!(
        "<?xpacket begin=\"\u{FEFF}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
         <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"><rdf:Description rdf:about=\"\" \
         xmlns:dc=\"http://purl.org/dc/elements/1.1/\" xmlns:pdf=\"http://ns.adobe.com/pdf/1.3/\" \
         xmlns:xmp=\"http://ns.adobe.com/xap/1.0/\">{fields}{claims}</rdf:Description></rdf:RDF></x:xmpmeta>\n<?xpacket end=\"r\"?>"
    )
}
