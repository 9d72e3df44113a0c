//! Converting a whole document.

use std::{
    env,
    path::{Path, PathBuf},
};

use mathpress::{Compiler, Diagnostic, Document, DocumentFormula, DocumentInput, SourceFile};
use serde_json::{Value, json};

use super::{
    Failure, Outcome,
    arguments::{Format, Single},
    files,
    report::Reporter,
};

/// The folders that any document may read: those of `--root` and TEXINPUTS.
pub fn shared_folders(roots: &[PathBuf]) -> Vec<PathBuf> {
    let variable = env::var_os("TEXINPUTS").unwrap_or_default();
    let listed = env::split_paths(&variable).filter(|path| !path.as_os_str().is_empty());
    roots.iter().cloned().chain(listed).collect()
}

/// A document that reads from its own folder, the current one unless it is confined, and the shared ones.
pub fn input<'a>(
    source: &'a SourceFile,
    path: Option<&Path>,
    roots: &[PathBuf],
    is_confined: bool,
) -> DocumentInput<'a> {
    let mut input = DocumentInput::new(&source.text);
    let (own, current) = (path.and_then(Path::parent).map(Path::to_owned), (!is_confined).then(PathBuf::new));
    input.folders = own.into_iter().chain(current).chain(shared_folders(roots)).collect();
    if let Some(stem) = path.and_then(Path::file_stem) {
        input.name = stem.to_string_lossy().into_owned();
    }
    input
}

pub fn convert(
    source: &SourceFile,
    compiler: &Compiler,
    arguments: &Single,
    reporter: &mut Reporter,
) -> Outcome<Vec<u8>> {
    let conversion = &arguments.conversion;
    let format = conversion.format().unwrap_or(Format::Html);
    if !matches!(format, Format::Html | Format::Pdf | Format::Jsonl) {
        return Err(Failure::Stopped("a document can be written as html, pdf or jsonl".to_owned()));
    }
    let mut input = input(source, arguments.input.as_deref(), &arguments.root, !arguments.confine.is_empty());
    input.date = super::printing::source_date()?;
    let mut document = compiler.compile_document(&input);
    for file in &document.files {
        if conversion.output.as_deref().is_some_and(|output| files::is_same(file, output)) {
            return Err(Failure::Stopped(format!("{} is an input, and would be overwritten", file.display())));
        }
        reporter.depends_on(file);
    }
    let mut diagnostics = std::mem::take(&mut document.diagnostics);
    let bytes = match format {
        Format::Jsonl => list_formulas(&document, source, &diagnostics).into_bytes(),
        Format::Pdf => conversion.printer()?.document_to_pdf(&document, &mut diagnostics)?,
        _ => conversion.printer()?.document_to_html(&document, &mut diagnostics).into_bytes(),
    };
    reporter.report_all(Some(source), &diagnostics);
    if !arguments.watch {
        // The process is about to end, which frees it all at once.
        std::mem::forget(document);
    }
    Ok(bytes)
}

/// A reply of `batch` for each formula, with its source, place and numbers.
fn list_formulas(document: &Document, main: &SourceFile, diagnostics: &[Diagnostic]) -> String {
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
            "mathml": formula.tree.to_string(),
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

/// The errors or the warnings inside a formula, with offsets into its source.
fn faults(formula: &DocumentFormula, diagnostics: &[Diagnostic], are_errors: bool) -> Vec<Value> {
    let is_inside = |fault: &&Diagnostic| {
        formula.span.contains(&fault.span.start)
            && fault.file.as_ref().map(|file| &file.name) == formula.file.map(|file| &file.name)
    };
    let describe = |fault: &Diagnostic| {
        let [start, end] = [fault.span.start, fault.span.end.min(formula.span.end)].map(|at| at - formula.span.start);
        json!({ "code": fault.code, "message": fault.message, "start": start, "end": end })
    };
    diagnostics.iter().filter(is_inside).filter(|fault| fault.is_error() == are_errors).map(describe).collect()
}
