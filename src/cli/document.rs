//! Converting a whole document.

use mathpress::{Compiler, SourceFile};

use super::{
    Failure, Outcome,
    arguments::{Conversion, Format, Single},
    files, formulas,
    report::Reporter,
    web,
};

pub fn convert(
    source: &SourceFile,
    compiler: &Compiler,
    arguments: &Single,
    reporter: &mut Reporter,
) -> Outcome<Vec<u8>> {
    let conversion = &arguments.conversion;
    let format = conversion.format().unwrap_or(Format::Html);
    if !matches!(format, Format::Html | Format::Epub | Format::Pdf | Format::Svg | Format::Png | Format::Jsonl) {
        return Err(Failure::Stopped("a document can be written as html, epub, pdf, jsonl, svg or png".to_owned()));
    }
    warn_of_idle_options(conversion, reporter);
    let is_confined = !arguments.confine.is_empty();
    // The options of a corpus are for all of its formats.
    if !is_confined {
        arguments.web.warn_of_idle(format, reporter);
    }
    let mut input = arguments.search.input(source, arguments.input.as_deref(), is_confined)?;
    input.date = super::printing::source_date()?;
    let mut document = compiler.compile_document(&input);
    for file in &document.files {
        if conversion.output.as_deref().is_some_and(|output| files::is_same(file, output)) {
            return Err(Failure::Stopped(format!("{} is an input, and would be overwritten", file.display())));
        }
        reporter.depends_on(file);
    }
    if is_confined {
        reporter.tell_files(&document.files);
    }
    if let Some(voice) = conversion.voice()? {
        voice.describe(&mut document);
    }
    let mut diagnostics = std::mem::take(&mut document.diagnostics);
    let bytes = match format {
        Format::Jsonl => formulas::list(&document, source, &diagnostics, conversion.intent).into_bytes(),
        Format::Svg | Format::Png => {
            conversion.printing.print_page(&conversion.printer()?, &document, format, &mut diagnostics)?
        }
        Format::Pdf => conversion.printer()?.document_to_pdf(&document, &mut diagnostics)?,
        Format::Epub => {
            let options = arguments.web.epub_options(conversion, reporter)?;
            conversion.printer()?.document_to_epub(&document, &options, &mut diagnostics)
        }
        _ => {
            let options = arguments.web.options(conversion, reporter)?;
            let files = conversion.printer()?.document_to_site(&document, &options, &mut diagnostics);
            web::write_beside(conversion, files, reporter)?
        }
    };
    reporter.report_all(Some(source), &diagnostics);
    if !arguments.watch && !reporter.is_collecting() {
        // The process is about to end, which frees it all at once.
        std::mem::forget((document, input));
    }
    Ok(bytes)
}

fn warn_of_idle_options(conversion @ Conversion { reading, printing, .. }: &Conversion, reporter: &mut Reporter) {
    let is_picture = matches!(conversion.format(), Some(Format::Svg | Format::Png));
    let options = [
        ("--display", reading.display),
        ("--dialect", reading.dialect.is_some()),
        ("--font-size", printing.font_size.is_some()),
        ("--width", printing.width.is_some()),
        ("--background", printing.background.is_some() && !is_picture),
    ];
    for (option, _) in options.into_iter().filter(|option| option.1) {
        reporter.warn_of_idle(option, "a document");
    }
}
