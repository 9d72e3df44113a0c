//! Converting one input.

use std::io::{self, IsTerminal};

use mathpress::{DocumentInput, Input, Language, SourceFile};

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
    let mut compiler = conversion.compiler(reporter)?;
    let mut output = conversion.open_output(arguments.input.as_deref())?;

    let language = conversion.reading.language(&source.text);
    // -e always gives a formula, unless its formulas are asked for.
    let is_document =
        arguments.expression.is_none() && language == Language::Tex && DocumentInput::is_document(&source.text);
    if is_document || conversion.format() == Some(Format::Jsonl) {
        output.write(&document::convert(&source, &compiler, arguments, reporter)?)?;
        return output.finish();
    }
    let input = Input::new(&source.text, language);
    let mut formula = compiler.compile(input.with_display(conversion.reading.display()));
    let bytes = match conversion.format().unwrap_or(Format::Mathml) {
        Format::Mathml | Format::Content | Format::Strict | Format::Parallel => {
            (formula.tree.to_xml(&conversion.write_options()) + "\n").into_bytes()
        }
        format => conversion.printing.print(&mut formula, format)?,
    };
    reporter.report_all(Some(&source), &formula.diagnostics);
    output.write(&bytes)?;
    output.finish()
}
