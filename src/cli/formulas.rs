//! The formulas of a document as JSON Lines.

use mathpress::{
    Diagnostic, Document, DocumentFormula, SourceFile,
    mathml::{Attr, Tag, Tree},
};
use serde_json::json;

use super::reply::{self, Entry};

/// A reply of `batch` for each formula, with its source, place and numbers.
pub fn list(document: &Document, main: &SourceFile, diagnostics: &[Diagnostic], has_intent: bool) -> String {
    let (mut lines, mut counted) = (String::new(), (&main.name, 0, 1));
    for (index, formula) in document.formulas().enumerate() {
        let file = formula.file.map_or(main, |file| file);
        let before = &file.text[..formula.span.start];
        // Formulas mostly come in the order of their file, so lines are counted from the last one on.
        let (from, line) =
            if *counted.0 == file.name && counted.1 <= before.len() { (counted.1, counted.2) } else { (0, 1) };
        counted =
            (&file.name, before.len(), line + before.as_bytes()[from..].iter().filter(|&&byte| byte == b'\n').count());
        let reply = json!({
            "id": index + 1,
            "mathml": if has_intent { formula.tree.to_string() } else { without_intent(formula.tree).to_string() },
            "errors": faults(&formula, diagnostics, true),
            "warnings": faults(&formula, diagnostics, false),
            "tex": formula.source,
            "display": formula.is_display,
            "numbers": formula.numbers,
            "file": file.name,
            "line": counted.2,
            "start": formula.span.start,
            "end": formula.span.end,
        });
        lines += &format!("{reply}\n");
    }
    lines
}

fn without_intent(tree: &Tree) -> Tree {
    let mut plain = tree.clone();
    for node in tree.descendants(tree.root()) {
        plain.remove_attribute(node, Attr::Intent);
        plain.remove_attribute(node, Attr::Arg);
        // Such a row was made only to carry the intent.
        let is_alone = tree.previous_sibling(node).or(tree.next_sibling(node)).is_none();
        let parent = tree.parent(node).filter(|&parent| is_alone && tree.tag(parent).holds_row());
        if let Some(parent) =
            parent.filter(|_| tree.tag(node) == Tag::Mrow && tree.attribute(node, Attr::Intent).is_some())
        {
            plain.set_children(parent, tree.children(node));
        }
    }
    plain
}

/// The errors or the warnings inside a formula.
fn faults<'a>(formula: &DocumentFormula, diagnostics: &'a [Diagnostic], are_errors: bool) -> Vec<Entry<'a>> {
    let is_inside = |fault: &&Diagnostic| {
        formula.span.contains(&fault.span.start)
            && fault.file.as_ref().map(|file| &file.name) == formula.file.map(|file| &file.name)
    };
    reply::entries(diagnostics.iter().filter(is_inside), are_errors, formula.span.clone())
}
