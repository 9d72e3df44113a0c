//! Converting one input.

use std::io::{self, IsTerminal};

use mathpress::{Diagnostic, DocumentInput, Input, Language, Severity, SourceFile};

use super::{
    Failure, Outcome,
    arguments::{Format, Single},
    document, files,
    report::Reporter,
};

pub fn run(arguments: &Single, reporter: &mut Reporter) -> Outcome {
    let conversion = &arguments.conversion;
    let source = match &arguments.expression {
        Some(expression) => SourceFile::new("<expression>", expression),
        None if arguments.input.is_none() && io::stdin().is_terminal() => {
            return Err(Failure::Stopped("name a file, or give a formula with -e (see --help)".to_owned()));
        }
        None => files::read(arguments.input.as_deref(), reporter)?,
    };
    if arguments.expression.is_none() && source.text.is_empty() {
        let mut warning = Diagnostic::new_error("empty-input", "the input is empty");
        warning.severity = Severity::Warning;
        reporter.report_all(Some(&source), &[warning]);
    }
    let mut compiler = conversion.compiler(reporter)?;
    let mut output = conversion.open_output(arguments.input.as_deref())?;

    let language = conversion.reading.language(&source.text);
    let is_shown = matches!(conversion.format(), Some(Format::Pdf | Format::Svg | Format::Png | Format::Html));
    // -e always gives a formula, unless it draws or its formulas are asked for.
    let is_document =
        arguments.expression.is_none() && language == Language::Tex && DocumentInput::is_document(&source.text)
            || language == Language::Tex && is_shown && DocumentInput::is_drawing(&source.text)
            || !arguments.confine.is_empty();
    if language == Language::Mathml && !is_document && conversion.format() == Some(Format::Jsonl) {
        return Err(Failure::Stopped("jsonl lists the formulas of a TeX document, and this is MathML".to_owned()));
    }
    if is_document || conversion.format() == Some(Format::Jsonl) {
        output.write(&document::convert(&source, &compiler, arguments, reporter)?)?;
        return output.finish();
    }
    if conversion.format() == Some(Format::Epub) {
        return Err(Failure::Stopped("epub is for whole documents, and this is a formula".to_owned()));
    }
    arguments.web.given().for_each(|option| reporter.warn_of_idle(option, "a formula"));
    let input = Input::new(&source.text, language);
    let mut formula = compiler.compile(input.with_display(conversion.reading.display()));
    let format = conversion.format().unwrap_or(Format::Mathml);
    let spoken = conversion.voice()?.and_then(|voice| voice.render(&mut formula, format));
    let bytes = match format {
        _ if let Some(text) = spoken => (text + "\n").into_bytes(),
        Format::Mathml | Format::Content | Format::Strict | Format::Parallel => {
            (formula.tree.to_xml(&conversion.write_options()) + "\n").into_bytes()
        }
        format => conversion.printing.print(&conversion.printer()?, &mut formula, format)?,
    };
    reporter.report_all(Some(&source), &formula.diagnostics);
    output.write(&bytes)?;
    output.finish()
}
