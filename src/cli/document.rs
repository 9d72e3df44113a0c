//! Converting a whole document.

use std::{
    env,
    path::{Path, PathBuf},
};

use mathpress::{Compiler, Diagnostic, DocumentInput, Severity, SourceFile};

use super::{
    Failure, Outcome,
    arguments::{Conversion, Format, Single},
    files, formulas,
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
    warn_of_idle_options(conversion, reporter);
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
        Format::Jsonl => formulas::list(&document, source, &diagnostics).into_bytes(),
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

fn warn_of_idle_options(Conversion { reading, printing, .. }: &Conversion, reporter: &mut Reporter) {
    let options = [
        ("--display", reading.display),
        ("--dialect", reading.dialect.is_some()),
        ("--font-size", printing.font_size.is_some()),
        ("--width", printing.width.is_some()),
        ("--background", printing.background.is_some()),
    ];
    for (option, _) in options.into_iter().filter(|option| option.1) {
        let mut warning = Diagnostic::new_error("idle-option", format!("{option} has no effect on a document"));
        warning.severity = Severity::Warning;
        reporter.report_all(None, &[warning]);
    }
}
