//! The command line: what to do, and how it ended.
//!
//! It lies in the library so that the Python package can hold it too. It is no part of the public API, and uses only that.

mod arguments;
mod batch;
mod check;
mod corpus;
mod depfile;
mod document;
pub mod embedded;
mod files;
mod formulas;
mod manual;
mod pandoc;
mod printing;
mod reply;
mod report;
mod search;
mod single;
mod speaking;
mod watch;
mod web;

use std::{env, ffi::OsString, fmt, io};

use arguments::{Arguments, Command, Conversion};
use clap::Parser;
use report::Reporter;

/// Why a command could not do its work.
#[derive(Debug)]
enum Failure {
    /// Bad usage, or a file that cannot be read.
    Stopped(String),
    Unwritable(String),
    /// Whoever read the output wants no more of it.
    ClosedPipe,
}

impl Failure {
    const UNWRITABLE: &str = "unwritable";

    /// The code and the message to show.
    fn describe(&self) -> (&str, &str) {
        match self {
            Self::Stopped(message) => ("fatal", message),
            Self::Unwritable(message) => (Self::UNWRITABLE, message),
            Self::ClosedPipe => (Self::UNWRITABLE, "the output was closed"),
        }
    }

    fn reading(what: impl fmt::Display, error: &io::Error) -> Self {
        Self::Stopped(format!("cannot read {what}: {error}"))
    }

    fn writing(what: impl fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Unwritable(format!("cannot write {what}: {error}")),
        }
    }
}

type Outcome<T = ()> = Result<T, Failure>;

/// Does what the arguments say, and gives the exit status. All output has been passed on when it returns.
pub fn run() -> u8 {
    run_with(env::args_os().collect())
}

fn run_with(words: Vec<OsString>) -> u8 {
    let arguments = Arguments::parse_from(pandoc::name_the_subcommand(words));
    let mut reporter = Reporter::new(&arguments.messages);
    match dispatch(&arguments, &mut reporter) {
        Ok(()) | Err(Failure::ClosedPipe) => u8::from(reporter.has_failed()),
        Err(failure) => {
            reporter.fatal(&failure);
            2
        }
    }
}

fn dispatch(arguments: &Arguments, reporter: &mut Reporter) -> Outcome {
    let single = &arguments.single;
    if let [bytes, seconds] = single.confine[..] {
        corpus::confine(bytes, seconds)?;
    }
    let convert = |reporter: &mut Reporter| {
        single::run(single, reporter).and_then(|()| write_depfile(&single.conversion, reporter))
    };
    match &arguments.command {
        None if single.watch => watch::run(reporter, convert),
        None => convert(reporter),
        Some(Command::Batch(batch)) => {
            batch::run(batch, reporter).and_then(|()| write_depfile(&batch.conversion, reporter))
        }
        Some(Command::Check(check)) => check::run(check, reporter),
        Some(Command::Corpus(corpus)) => corpus::run(corpus, reporter),
        Some(Command::Pandoc(filter)) => {
            pandoc::run(filter, reporter).and_then(|()| write_depfile(&filter.conversion, reporter))
        }
        Some(Command::Completions { shell }) => manual::completions(*shell),
        Some(Command::Man) => manual::man_page(),
    }
}

fn write_depfile(conversion: &Conversion, reporter: &Reporter) -> Outcome {
    match (&conversion.depfile, &conversion.output) {
        (Some(depfile), Some(target))
            if reporter.sources().iter().chain([target]).any(|file| files::is_same(file, depfile)) =>
        {
            Err(Failure::Stopped(format!("{} is an input or the output, and would be overwritten", depfile.display())))
        }
        (Some(depfile), Some(target)) => depfile::write(depfile, target, reporter.sources()),
        _ => Ok(()),
    }
}
