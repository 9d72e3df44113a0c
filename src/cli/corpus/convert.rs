//! Converting one paper: this program is run on its main file, once for each format, within limits.

use std::{
    collections::HashSet,
    io::{self, Read},
    path::Path,
    process::{ExitStatus, Stdio},
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use super::{
    Settings,
    record::{Message, Record, Status},
};
use crate::cli::{Failure, Outcome, embedded};

const MAX_MESSAGE_BYTES: u64 = 32 << 20;

/// The line in which a conversion tells what it read.
#[derive(serde::Deserialize)]
struct FilesRead {
    read: Vec<String>,
}

/// Limits the memory of this process, and its processor time in case the run that watches it is killed.
#[cfg(unix)]
pub fn confine(bytes: u64, seconds: u64) -> Outcome {
    use rlimit::Resource;
    let lower = |resource: Resource, limit: u64| {
        let (soft, hard) = resource.get()?;
        resource.set(limit.min(soft), hard)
    };
    let cores = thread::available_parallelism().map_or(1, usize::from) as u64;
    let limited =
        lower(Resource::CORE, 0).and(lower(Resource::CPU, cores * seconds + 5)).and(lower(Resource::DATA, bytes));
    limited.map_err(|error| Failure::Stopped(format!("cannot limit this process: {error}")))
}

/// Other systems have no such limits, and there the run's own clock is the only one.
#[cfg(not(unix))]
pub fn confine(_bytes: u64, _seconds: u64) -> Outcome {
    Ok(())
}

pub fn convert(folder: &Path, main: &Path, outputs: &Path, settings: &Settings, record: &mut Record) -> Outcome {
    let relative = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned();
    record.main = Some(relative(main));
    let deadline = Instant::now() + settings.time_limit;
    let (mut seen, mut has_errors) = (HashSet::new(), false);
    for format in &settings.formats {
        let name = format!("{}.{format}", main.file_stem().unwrap_or_default().to_string_lossy());
        let ran = run(
            folder,
            main,
            &outputs.join(&name),
            format,
            settings,
            deadline.saturating_duration_since(Instant::now()),
        );
        let (status, stderr) = ran.map_err(|error| Failure::Stopped(format!("cannot run a conversion: {error}")))?;
        let mut remarks = Vec::new();
        for line in stderr.lines() {
            match serde_json::from_str::<Message>(line) {
                Ok(message) if message.code == Failure::UNWRITABLE => return Err(Failure::Unwritable(message.message)),
                Ok(message) => {
                    let message =
                        Message { file: message.file.as_deref().map(|file| relative(Path::new(file))), ..message };
                    // Most faults are found once for each format.
                    record.diagnostics.extend(seen.insert(message.clone()).then_some(message));
                }
                Err(_) if let Ok(FilesRead { read }) = serde_json::from_str(line) => {
                    record.borrowed.extend(read.into_iter().filter(|file| !Path::new(file).starts_with(folder)));
                }
                Err(_) => remarks.push(line),
            }
        }
        let (status, reason) = match status.map(|status| (status, status.code())) {
            Some((_, Some(code @ (0 | 1)))) => {
                has_errors |= code == 1;
                record.outputs.push(name);
                continue;
            }
            None => {
                (Status::OutOfTime, format!("it took more than {} s (see --time-limit)", settings.time_limit.as_secs()))
            }
            Some(_) if stderr.contains("memory allocation of") || stderr.contains("out of memory") => (
                Status::OutOfMemory,
                format!("it took more than {} MiB (see --memory-limit)", settings.memory_bytes >> 20),
            ),
            Some((_, Some(2))) => (Status::Refused, format!("it cannot be converted to {format}")),
            Some((status, _)) => {
                (Status::Crashed, format!("the conversion to {format} ended with {status}. {}", remarks.join(" ")))
            }
        };
        record.stop(status, reason);
        return Ok(());
    }
    record.status = match &record.diagnostics[..] {
        messages if has_errors || messages.iter().any(Message::is_error) => Status::Errors,
        [] => Status::Ok,
        _ => Status::Warnings,
    };
    Ok(())
}

/// How the process ended, unless its time ran out, and what it said.
fn run(
    folder: &Path,
    main: &Path,
    output: &Path,
    format: &str,
    settings: &Settings,
    time: Duration,
) -> io::Result<(Option<ExitStatus>, String)> {
    let limits = format!("--confine={},{}", settings.memory_bytes, settings.time_limit.as_secs());
    let mut command = embedded::this_program()?;
    command.args(&settings.options).args([&limits, "--message-format=json", "--to", format]);
    command.arg("--root").arg(folder).arg("--output").arg(std::path::absolute(output)?).arg("--").arg(main);
    // Else the allocator claims a gigabyte at its start, which the limit on memory would not see being used.
    command.env("MIMALLOC_ARENA_EAGER_COMMIT", "0");
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let mut stderr = child.stderr.take().expect("it is piped");
    let (sender, receiver) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // The pipe ends when the process does, so waiting for the reader is waiting for the process.
        let reader = scope.spawn(move || {
            let (_open_while_reading, mut bytes) = (sender, Vec::new());
            stderr.by_ref().take(MAX_MESSAGE_BYTES).read_to_end(&mut bytes)?;
            io::copy(&mut stderr, &mut io::sink()).map(|_| String::from_utf8_lossy(&bytes).into_owned())
        });
        let is_late = receiver.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout);
        if is_late {
            child.kill()?;
        }
        let status = child.wait()?;
        Ok(((!is_late).then_some(status), reader.join().expect("reading does not panic")?))
    })
}
