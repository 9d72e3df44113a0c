//! The command inside another program, which is how the Python package holds it.

use std::{env, ffi::OsString, io, path::PathBuf, process::Command, sync::OnceLock};

use clap::Parser;
use mathpress::Diagnostic;

use super::{Failure, arguments::Arguments, report::Reporter};

/// What stands in for the executable.
#[derive(Debug)]
pub struct Host {
    /// The program that runs the command, as `corpus` does for each paper.
    pub program: PathBuf,
    /// The arguments that it needs before those of the command.
    pub arguments: Vec<OsString>,
    /// The file that holds this code.
    pub code_file: PathBuf,
}

static HOST: OnceLock<Host> = OnceLock::new();

pub(super) fn this_program() -> io::Result<Command> {
    let Some(host) = HOST.get() else { return Ok(Command::new(env::current_exe()?)) };
    let mut command = Command::new(&host.program);
    command.args(&host.arguments);
    Ok(command)
}

pub(super) fn code_file() -> io::Result<PathBuf> {
    HOST.get().map_or_else(env::current_exe, |host| Ok(host.code_file.clone()))
}

fn with_name(arguments: Vec<OsString>) -> Vec<OsString> {
    ["mathpress".into()].into_iter().chain(arguments).collect()
}

/// Runs the command, and gives its exit status. It may end the process.
pub fn run(host: Host, arguments: Vec<OsString>) -> u8 {
    HOST.get_or_init(|| host);
    super::run_with(with_name(arguments))
}

/// Converts one input, and gives the diagnostics instead of showing them. It leaves the process as it was.
///
/// Bad usage and unreadable files are [`io::ErrorKind::InvalidInput`].
pub fn convert(arguments: Vec<OsString>) -> io::Result<Vec<Diagnostic>> {
    let invalid = |message: &str| io::Error::new(io::ErrorKind::InvalidInput, message);
    let arguments = Arguments::try_parse_from(with_name(arguments)).map_err(|error| {
        invalid(error.to_string().split("\n\n").next().unwrap_or_default().trim_start_matches("error: "))
    })?;
    if arguments.command.is_some() || arguments.single.watch || !arguments.single.confine.is_empty() {
        return Err(invalid("only the command itself can watch or limit its process"));
    }
    let mut reporter = Reporter::collecting(&arguments.messages);
    match super::dispatch(&arguments, &mut reporter) {
        Ok(()) => Ok(reporter.into_collected()),
        Err(Failure::Stopped(message)) => Err(invalid(&message)),
        Err(failure) => Err(io::Error::other(failure.describe().1)),
    }
}
