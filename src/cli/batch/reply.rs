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
pub fn text_field(out: &mut String, name: &str, text: &str) {
    out.push_str(&format!(",\"{name}\":{}", serde_json::Value::from(text)));
}

/// Appends the fields `errors` and `warnings`, and ends the object and its line.
pub fn finish(out: &mut String, diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return out.push_str(",\"errors\":[],\"warnings\":[]}\n");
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
        out.push_str(field);
        out.push_str(&serde_json::to_string(&entries).expect("strings and numbers are JSON"));
    }
    out.push_str("}\n");
}
