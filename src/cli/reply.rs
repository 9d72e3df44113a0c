//! The fields of a reply that are not MathML.

use std::ops::Range;

use mathpress::Diagnostic;
use serde::Serialize;

#[derive(Serialize)]
pub struct Entry<'a> {
    code: &'a str,
    message: &'a str,
    start: usize,
    end: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
}

/// The errors or the warnings, with their places counted from the start of `formula`.
pub fn entries<'a>(
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
    are_errors: bool,
    formula: Range<usize>,
) -> Vec<Entry<'a>> {
    let entry = |Diagnostic { code, message, span, hint, .. }: &'a Diagnostic| {
        let [start, end] = [span.start, span.end.min(formula.end)].map(|at| at - formula.start);
        Entry { code, message, start, end, hint: hint.as_deref() }
    };
    diagnostics.into_iter().filter(|diagnostic| diagnostic.is_error() == are_errors).map(entry).collect()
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
        out.extend(field.bytes());
        write_json(out, &entries(diagnostics, is_error, 0..usize::MAX));
    }
    out.extend(b"}\n");
}

fn write_json(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("strings and numbers are JSON");
}
