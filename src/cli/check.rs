//! `mathpress check`: report the faults of inputs, and write nothing.

use mathpress::{Compiler, DocumentInput, Input, Language};

use super::{Outcome, arguments::Check, files, report::Reporter};

pub fn run(arguments: &Check, reporter: &mut Reporter) -> Outcome {
    let reading = &arguments.reading;
    let mut compiler = Compiler::new(&reading.options(reporter)?);
    reporter.report_all(None, compiler.setup_diagnostics());
    let (mut last_failure, mut tree) = (Ok(()), None);
    for path in &arguments.inputs {
        match files::read(Some(path), reporter) {
            Ok(source) => {
                let language = reading.language(&source.text);
                let diagnostics = if language == Language::Tex && DocumentInput::is_document(&source.text) {
                    let mut input = arguments.search.input(&source, Some(path), false)?;
                    // All documents share what is learnt of the tree.
                    input.tex_tree = tree.get_or_insert(input.tex_tree).clone();
                    compiler.compile_document(&input).diagnostics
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
