//! `--watch`: convert again whenever a file that was read changes.

use std::{
    path::PathBuf,
    thread,
    time::{Duration, SystemTime},
};

use super::{Failure, Outcome, report::Reporter};

/// A handful of files is cheap to poll, and polling also sees editors that save by renaming, and network drives.
const INTERVAL: Duration = Duration::from_millis(100);

/// File times come from a coarse clock, which can be this far behind.
const CLOCK_LAG: Duration = Duration::from_millis(50);

type Stamp = Option<(SystemTime, u64)>;

fn stamps(paths: &[PathBuf]) -> Vec<Stamp> {
    paths.iter().map(|path| path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))).collect()
}

/// Ends only when nobody reads the output any more.
pub fn run(reporter: &mut Reporter, mut convert: impl FnMut(&mut Reporter) -> Outcome) -> Outcome {
    loop {
        let started = SystemTime::now();
        match convert(reporter) {
            Err(Failure::ClosedPipe) => return Ok(()),
            Err(failure) => reporter.fatal(&failure),
            Ok(()) => {}
        }
        let sources = reporter.take_sources();
        let seen = stamps(&sources);
        // A file that changed while it was being converted has to be converted again.
        let during = started - CLOCK_LAG..SystemTime::now();
        if !seen.iter().flatten().any(|(modified, _)| during.contains(modified)) {
            while stamps(&sources) == seen {
                thread::sleep(INTERVAL);
            }
        }
        // The editor may not have finished writing.
        thread::sleep(INTERVAL);
    }
}
