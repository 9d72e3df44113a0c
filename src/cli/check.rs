//! `mathpress check`: report the faults of inputs, and write nothing.

use mathpress::{Compiler, Input};

use super::{Outcome, arguments::Check, files, report::Reporter};

pub fn run(arguments: &Check, reporter: &mut Reporter) -> Outcome {
    let reading = &arguments.reading;
    let mut compiler = Compiler::new(&reading.options(reporter)?);
    reporter.report_all(None, compiler.setup_diagnostics());
    let mut last_failure = Ok(());
    for path in &arguments.inputs {
        match files::read(Some(path), reporter) {
            Ok(source) => {
                let input = Input::new(&source.text, reading.language(&source.text)).with_display(reading.display());
                reporter.report_all(Some(&source), &compiler.check(input));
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
