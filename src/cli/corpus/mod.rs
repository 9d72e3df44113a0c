//! `mathpress corpus`: convert a whole archive of papers, unattended.
//!
//! Each paper is converted by a process of its own, so that no input can stop the run or starve another paper.

mod bulk;
mod convert;
mod discover;
mod fingerprint;
mod main_file;
mod names;
mod record;
mod report;
mod store;
mod unpack;

use std::{
    ffi::OsString,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use clap::{Parser, ValueEnum};
pub use convert::confine;
use discover::{Found, Paper, Source};
use fingerprint::Depth;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use record::{Record, Status};
use store::Store;

use super::{
    Failure, Outcome,
    arguments::{Arguments, Corpus, Format},
    report::Reporter,
};

/// All that decides the result for a paper, other than its files.
#[derive(Debug)]
struct Settings {
    formats: Vec<String>,
    options: Vec<OsString>,
    time_limit: Duration,
    memory_bytes: u64,
    unpack_bytes: u64,
}

impl Corpus {
    /// The settings, and their fingerprint with that of the files which they name.
    fn settings(&self, reporter: &mut Reporter) -> Outcome<(Settings, String)> {
        let preambles = self.preamble.iter().flat_map(|file| ["--preamble".into(), file.into()]);
        let tree = self.tree.tex_tree.iter().flat_map(|folder| ["--tex-tree".into(), folder.into()]);
        let options: Vec<OsString> = preambles.chain(tree).chain(self.options.iter().map(OsString::from)).collect();
        // A fault in the options is reported once, and not as a fault of every paper.
        let words = ["mathpress", "paper.tex", "-o", "paper", "--to", "html", "--message-format", "json"].into_iter();
        let single = Arguments::try_parse_from(words.map(OsString::from).chain(options.iter().cloned()))
            .map_err(|error| Failure::Stopped(format!("bad options after `--`: {}", error.kind())))?;
        let conversion = &single.single.conversion;
        if conversion.depfile.is_some() || single.single.watch {
            return Err(Failure::Stopped("bad options after `--`: a corpus has no --depfile or --watch".to_owned()));
        }
        conversion.compiler(reporter)?;
        conversion.printer()?;
        single.single.web.style_sheets(reporter)?;
        // Any paper can read the folders of --root and TEXINPUTS, so a change in one concerns all.
        let shared = files_below(&single.single.search.shared_folders(), &self.output);
        let tree = single.single.search.tree()?;
        if !self.to.iter().all(|format| matches!(format, Format::Html | Format::Epub | Format::Pdf | Format::Jsonl)) {
            return Err(Failure::Stopped("papers can be written as html, epub, pdf or jsonl".to_owned()));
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
        let setup = fingerprint::of_settings(&settings, reporter.sources(), &shared, tree.as_ref())?;
        Ok((settings, setup))
    }
}

/// The files in and below some folders, each once, without those that this run writes.
fn files_below(folders: &[PathBuf], output: &Path) -> Vec<PathBuf> {
    let mut folders: Vec<_> = folders.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
    folders.sort();
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    let output = output.canonicalize().ok();
    let files = folders.iter().filter_map(|folder| names::files(folder).ok()).flatten();
    files.filter(|file| !output.as_ref().is_some_and(|output| file.starts_with(output))).collect()
}

pub fn run(arguments: &Corpus, reporter: &mut Reporter) -> Outcome {
    let (settings, setup) = arguments.settings(reporter)?;
    let Found { papers, skipped } = discover::papers(&arguments.folder, &arguments.output)?;
    let run = Run { store: Store::open(&arguments.output)?, settings, setup, borrowed: Default::default() };

    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} papers, {eta} left");
    let progress = ProgressBar::new(papers.len() as u64).with_style(style.expect("the template is sound"));
    let threads = rayon::ThreadPoolBuilder::new().num_threads(arguments.jobs.map_or(0, NonZeroUsize::get)).build();
    let threads = threads.map_err(|error| Failure::Stopped(format!("cannot start threads: {error}")))?;
    let work = |paper| run.update(paper).map(|()| progress.inc(1));
    let outcome = threads.install(|| papers.iter().par_bridge().try_for_each(work));
    progress.finish_and_clear();
    outcome?;

    let totals = report::write(&run.store, &papers, skipped)?;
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
    borrowed: fingerprint::Borrowed,
}

impl Run {
    /// Converts a paper, unless its output is up to date. Only a fault of the output folder is a failure.
    fn update(&self, paper: &Paper) -> Outcome {
        let old = self.store.record(&paper.id)?.filter(|old| old.status != Status::Crashed);
        let old = old.filter(|old| self.store.has_outputs(old));
        let whole = |own: &str, record: &Record, depth| self.borrowed.add_to(own, &record.borrowed, depth);
        let stamp = fingerprint::of_paper(paper, &self.setup, Depth::Metadata);
        if old.as_ref().is_some_and(|old| old.stamp == whole(&stamp, old, Depth::Metadata)) {
            return Ok(());
        }
        let digest = fingerprint::of_paper(paper, &self.setup, Depth::Contents);
        if let Some(old) = old.filter(|old| old.digest == whole(&digest, old, Depth::Contents)) {
            return self.store.amend(&Record { stamp: whole(&stamp, &old, Depth::Metadata), ..old });
        }
        let started = Instant::now();
        let draft = self.store.draft()?;
        let mut record = Record::new(&paper.id);
        self.convert(paper, &draft, &mut record)?;
        record.stamp = whole(&stamp, &record, Depth::Metadata);
        record.digest = whole(&digest, &record, Depth::Contents);
        record.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        self.store.publish(draft, &record)
    }

    /// The folder and the main file of an archive, or why it is refused.
    fn unpack(
        &self,
        archive: &Path,
        draft: &store::Draft,
        record: &mut Record,
    ) -> Outcome<Result<(PathBuf, PathBuf), String>> {
        let folder = draft.sources();
        let unpacked = unpack::unpack(archive, &folder, self.settings.unpack_bytes, &mut record.diagnostics)?;
        Ok(unpacked.and_then(|()| main_file::find(&folder, &mut record.skipped)).map(|main| (folder, main)))
    }

    fn convert(&self, paper: &Paper, draft: &store::Draft, record: &mut Record) -> Outcome {
        let main = match &paper.source {
            Source::Refused(reason) => Err(reason.clone()),
            Source::File(file) => Ok((file.parent().unwrap_or(file).to_owned(), file.clone())),
            Source::Folder(folder) => main_file::find(folder, &mut record.skipped).map(|main| (folder.clone(), main)),
            Source::Archive(archive) => self.unpack(archive, draft, record)?,
            Source::Member(member) => {
                let archive = draft.packed(&names::name(&member.name));
                match unpack::take_out(member, &archive, self.settings.unpack_bytes)? {
                    Ok(()) => self.unpack(&archive, draft, record)?,
                    Err(reason) => Err(reason),
                }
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
