//! `mathpress check`: report the faults of inputs, and write nothing.

use mathpress::{Compiler, DocumentInput, Input, Language};

use super::{Outcome, arguments::Check, document, files, report::Reporter};

pub fn run(arguments: &Check, reporter: &mut Reporter) -> Outcome {
    let reading = &arguments.reading;
    let mut compiler = Compiler::new(&reading.options(reporter)?);
    reporter.report_all(None, compiler.setup_diagnostics());
    let mut last_failure = Ok(());
    for path in &arguments.inputs {
        match files::read(Some(path), reporter) {
            Ok(source) => {
                let language = reading.language(&source.text);
                let diagnostics = if language == Language::Tex && DocumentInput::is_document(&source.text) {
                    compiler.compile_document(&document::input(&source, Some(path), &arguments.root, false)).diagnostics
                } else {
                    compiler.check(Input::new(&source.text, language).with_display(reading.display()))
                };
                reporter.report_all(Some(&source), &diagnostics);
            }
            // The other files are still checked.
            Err(failure) => {
                if let Err(earlier) = std::mem::replace(&mut last_failure, Err(failure)) {
                    reporter.fatal(&earlier);
                }
            }
        }
    }
    last_failure
}
