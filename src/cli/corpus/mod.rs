//! `mathpress corpus`: convert a whole archive of papers, unattended.
//!
//! Each paper is converted by a process of its own, so that no input can stop the run or starve another paper.

mod convert;
mod discover;
mod fingerprint;
mod main_file;
mod record;
mod report;
mod store;
mod unpack;

use std::{
    num::NonZeroUsize,
    path::PathBuf,
    time::{Duration, Instant},
};

use clap::{Args, Parser, ValueEnum};
pub use convert::confine;
use discover::{Paper, Source};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use record::{Record, Status};
use store::Store;

use super::{
    Failure, Outcome,
    arguments::{Arguments, Format},
    document,
    report::Reporter,
};

#[derive(Args)]
pub struct Corpus {
    /// The folder of papers: folders, TeX files, and .tar.gz, .gz and .zip files
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The folder to write to. A run goes on from what an earlier one left there
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The formats to write, with commas between them
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', default_value = "html")]
    to: Vec<Format>,
    /// How many papers are converted at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Read TeX definitions from this file before each paper (may be repeated)
    #[arg(long, value_name = "FILE")]
    preamble: Vec<String>,
    /// The most time for one paper
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    time_limit: u32,
    /// The most memory for one paper
    #[arg(long, value_name = "MIB", default_value_t = 2048)]
    memory_limit: u32,
    /// The most that one archive may unpack to
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    unpack_limit: u32,
    /// Further options for each conversion, as for a single input
    #[arg(last = true, value_name = "OPTIONS")]
    options: Vec<String>,
}

/// All that decides the result for a paper, other than its files.
#[derive(Debug)]
struct Settings {
    formats: Vec<String>,
    options: Vec<String>,
    time_limit: Duration,
    memory_bytes: u64,
    unpack_bytes: u64,
}

impl Corpus {
    /// The settings, and their fingerprint with that of the files which they name.
    fn settings(&self, reporter: &mut Reporter) -> Outcome<(Settings, String)> {
        let preambles = self.preamble.iter().flat_map(|file| ["--preamble".to_owned(), file.clone()]);
        let options: Vec<_> = preambles.chain(self.options.iter().cloned()).collect();
        // A fault in the options is reported once, and not as a fault of every paper.
        let words = ["mathpress", "paper.tex", "-o", "paper", "--to", "html", "--message-format", "json"].into_iter();
        let single = Arguments::try_parse_from(words.chain(options.iter().map(String::as_str)))
            .map_err(|error| Failure::Stopped(format!("bad options after `--`: {}", error.kind())))?;
        let conversion = &single.single.conversion;
        if conversion.depfile.is_some() || single.single.watch {
            return Err(Failure::Stopped("bad options after `--`: a corpus has no --depfile or --watch".to_owned()));
        }
        conversion.compiler(reporter)?;
        conversion.printer()?;
        // Any paper can read the folders of --root and TEXINPUTS, so a change in one concerns all.
        let shared: Vec<_> = document::shared_folders(&single.single.root)
            .iter()
            .filter_map(|folder| discover::files(folder).ok())
            .flatten()
            .collect();
        if !self.to.iter().all(|format| matches!(format, Format::Html | Format::Pdf | Format::Jsonl)) {
            return Err(Failure::Stopped("papers can be written as html, pdf or jsonl".to_owned()));
        }
        let mut formats: Vec<_> =
            self.to.iter().filter_map(Format::to_possible_value).map(|value| value.get_name().to_owned()).collect();
        formats.sort();
        formats.dedup();
        let settings = Settings {
            formats,
            options,
            time_limit: Duration::from_secs(self.time_limit.into()),
            memory_bytes: u64::from(self.memory_limit) << 20,
            unpack_bytes: u64::from(self.unpack_limit) << 20,
        };
        let setup = fingerprint::of_settings(&settings, reporter.sources(), &shared)?;
        Ok((settings, setup))
    }
}

pub fn run(arguments: &Corpus, reporter: &mut Reporter) -> Outcome {
    let (settings, setup) = arguments.settings(reporter)?;
    let papers = discover::papers(&arguments.folder, &arguments.output)?;
    let run = Run { store: Store::open(&arguments.output)?, settings, setup };

    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} papers, {eta} left");
    let progress = ProgressBar::new(papers.len() as u64).with_style(style.expect("the template is sound"));
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.map_or(0, NonZeroUsize::get)).build();
    let threads = threads.map_err(|error| Failure::Stopped(format!("cannot start threads: {error}")))?;
    let work = |paper| run.update(paper).map(|()| progress.inc(1));
    let outcome = threads.install(|| papers.iter().par_bridge().try_for_each(work));
    progress.finish_and_clear();
    outcome?;

    let totals = report::write(&run.store, &papers)?;
    let faulty = totals.count(|status| !matches!(status, Status::Ok | Status::Warnings));
    reporter.count(false, totals.count(|status| status == Status::Warnings) > 0);
    if faulty > 0 {
        let report = arguments.output.join(report::PAGE);
        let message = format!("{faulty} of {} papers have errors: see {}", papers.len(), report.display());
        reporter.report_all(None, &[mathpress::Diagnostic::new_error("corpus", message)]);
    }
    Ok(())
}

struct Run {
    store: Store,
    settings: Settings,
    /// The fingerprint of the settings, and of the files that they name.
    setup: String,
}

impl Run {
    /// Converts a paper, unless its output is up to date. Only a fault of the output folder is a failure.
    fn update(&self, paper: &Paper) -> Outcome {
        let old = self.store.record(&paper.id)?.filter(|old| old.status != Status::Crashed);
        let stamp = fingerprint::of_paper(paper, &self.setup, fingerprint::Depth::Metadata);
        if old.as_ref().is_some_and(|old| old.stamp == stamp && self.store.has_outputs(old)) {
            return Ok(());
        }
        let digest = fingerprint::of_paper(paper, &self.setup, fingerprint::Depth::Contents);
        if let Some(old) = old.filter(|old| old.digest == digest && self.store.has_outputs(old)) {
            return self.store.amend(&Record { stamp, ..old });
        }
        let started = Instant::now();
        let draft = self.store.draft()?;
        let mut record = Record::new(paper, stamp, digest);
        self.convert(paper, &draft, &mut record)?;
        record.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        self.store.publish(draft, &record)
    }

    fn convert(&self, paper: &Paper, draft: &store::Draft, record: &mut Record) -> Outcome {
        let main = match &paper.source {
            Source::Refused(reason) => Err(reason.clone()),
            Source::File(file) => Ok((file.parent().unwrap_or(file).to_owned(), file.clone())),
            Source::Folder(folder) => main_file::find(folder).map(|main| (folder.clone(), main)),
            Source::Archive(archive) => {
                let folder = draft.sources();
                let unpacked = unpack::unpack(archive, &folder, self.settings.unpack_bytes, &mut record.diagnostics)?;
                unpacked.and_then(|()| main_file::find(&folder)).map(|main| (folder, main))
            }
        };
        match main {
            Ok((folder, main)) => convert::convert(&folder, &main, &draft.outputs(), &self.settings, record),
            Err(reason) => {
                record.stop(Status::Refused, reason);
                Ok(())
            }
        }
    }
}
