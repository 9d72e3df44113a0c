//! The command line: what to do, and how it ended.

mod arguments;
mod batch;
mod check;
mod files;
mod printing;
mod report;
mod single;

use std::{fmt, io, process::ExitCode};

use arguments::{Arguments, Command};
use clap::Parser;
use report::Reporter;

/// Why a command could not do its work.
#[derive(Debug)]
enum Failure {
    /// Bad usage, or a file that cannot be read or written.
    Stopped(String),
    /// Whoever read the output wants no more of it.
    ClosedPipe,
}

impl Failure {
    fn reading(what: impl fmt::Display, error: &io::Error) -> Self {
        Self::Stopped(format!("cannot read {what}: {error}"))
    }

    fn writing(what: impl fmt::Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Stopped(format!("cannot write {what}: {error}")),
        }
    }
}

type Outcome<T = ()> = Result<T, Failure>;

pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let mut reporter = Reporter::new(&arguments.messages);
    let outcome = match &arguments.command {
        None => single::run(&arguments.single, &mut reporter),
        Some(Command::Batch(batch)) => batch::run(batch, &mut reporter),
        Some(Command::Check(check)) => check::run(check, &mut reporter),
    };
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::from(u8::from(reporter.has_failed())),
        Err(Failure::Stopped(message)) => {
            reporter.fatal(&message);
            ExitCode::from(2)
        }
    }
}
