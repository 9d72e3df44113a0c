//! The fields of a reply that are not MathML.

use mathpress::Diagnostic;
use serde::Serialize;

#[derive(Serialize)]
struct Entry<'a> {
    code: &'a str,
    message: &'a str,
    start: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
}

/// Appends a field that holds text.
pub fn text_field(out: &mut Vec<u8>, name: &str, text: &str) {
    out.extend(format!(",\"{name}\":").bytes());
    write_json(out, text);
}

/// Appends the fields `errors` and `warnings`, and ends the object and its line.
pub fn finish(out: &mut Vec<u8>, diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return out.extend(b",\"errors\":[],\"warnings\":[]}\n");
    }
    for (field, is_error) in [(",\"errors\":", true), (",\"warnings\":", false)] {
        let chosen = diagnostics.iter().filter(|diagnostic| diagnostic.is_error() == is_error);
        let entries: Vec<_> = chosen
            .map(|Diagnostic { code, message, span, hint, .. }| Entry {
                code,
                message,
                start: span.start,
                end: span.end,
                hint: hint.as_deref(),
            })
            .collect();
        out.extend(field.bytes());
        write_json(out, &entries);
    }
    out.extend(b"}\n");
}

fn write_json(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("strings and numbers are JSON");
}
