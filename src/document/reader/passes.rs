//! How often a document is read, and on which kernel.
//!
//! Most papers need only what is built in, and are read once. One that needs more is read on the TeX tree's own LaTeX,
//! and again until the files that it writes for its next run have settled.

use super::{
    Job, NOT_DRAWN, Reader, Reading, Work,
    failed_drawings::Failure,
    frames::{Frame, Kind},
    host,
    input::UNKNOWN_CLASS,
    kernel::Kernel,
    modules::TreeUse,
    streams::Written,
};
use crate::{
    document::{files::Files, format::Format},
    source::{Code, Diagnostic},
    tex::{Engine, Hosting, Limits, Place, Scaled, Token, Value},
};

const STAND_IN: Code = Code("stand-in");
const UNSETTLED: Code = Code("unsettled");

/// How often a runaway macro may be given up before the document is.
const MAX_RUNAWAYS: usize = 10;
/// How often a document is read again because drawings have failed.
const MAX_REDRAWINGS: usize = 3;
/// Enough for citations, then the bibliography, then its labels, and then contents that cite.
const MAX_PASSES: usize = 5;

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub kernel: Option<&'a Kernel>,
    pub tree_use: TreeUse,
    pub reads_classes: bool,
}

impl Setup<'_> {
    pub const BUILT_IN: Self = Self { kernel: None, tree_use: TreeUse::Off, reads_classes: true };
}

/// A drawing that fails has cost nothing else, and is no reason to read the document in another way.
fn spoils_reading(fault: &Diagnostic) -> bool {
    fault.is_error() && fault.code != NOT_DRAWN.0
}

fn errors(reading: &Reading) -> usize {
    reading.diagnostics.iter().filter(|fault| spoils_reading(fault)).count()
}

/// The first error of one reading that another does not have.
fn own_error<'a>(reading: &'a Reading, other: &Reading) -> Option<&'a Diagnostic> {
    reading.diagnostics.iter().find(|fault| spoils_reading(fault) && !other.diagnostics.contains(fault))
}

pub fn read(job: &Job) -> Reading {
    if job.tree.is_none() {
        return read_built_in(job);
    }
    let first = settle(job, Setup { tree_use: TreeUse::Offered, ..Setup::BUILT_IN });
    match first {
        Some(first) if errors(&first) == 0 || !job.is_latex2e() => first,
        // What is an error to the built-in kernel may be none to the real one.
        Some(first) => read_with_tree(job).filter(|real| errors(real) < errors(&first)).unwrap_or(first),
        None => match read_with_tree(job) {
            Some(real) if errors(&real) == 0 => real,
            Some(real) => better(real, read_built_in(job)),
            None => read_built_in(job),
        },
    }
}

/// Real files may need more than the reader can do. If the built-in ones do better, the reader is told why they are used.
fn better(real: Reading, mut built_in: Reading) -> Reading {
    let Some(reason) = own_error(&real, &built_in).filter(|_| errors(&built_in) < errors(&real)) else { return real };
    let message = format!("built-in classes and packages stand in for the real ones, which gave an error: {reason}");
    let warning = Diagnostic::warning(STAND_IN, message, reason.span.clone());
    built_in.diagnostics.insert(0, Diagnostic { file: reason.file.clone(), trace: reason.trace.clone(), ..warning });
    let unread: Vec<_> = real.files.into_iter().filter(|file| !built_in.files.contains(file)).collect();
    built_in.files.extend(unread);
    built_in
}

/// Real packages recurse deeply, so this runs on a large stack. `None` if there is no memory for one.
fn read_with_tree(job: &Job) -> Option<Reading> {
    let read = || {
        let kernel = job.tree.filter(|_| job.is_latex2e()).and_then(|tree| Kernel::of(tree, job));
        let setup = Setup { tree_use: TreeUse::On, ..Setup::BUILT_IN };
        let real = kernel.and_then(|kernel| settle(job, Setup { kernel: Some(kernel), ..setup }));
        real.or_else(|| settle(job, setup))
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(Limits::STACK).spawn_scoped(scope, read).ok()?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// An author's class may be built on more of LaTeX's innards than are built in. Then the general class does better.
fn read_built_in(job: &Job) -> Reading {
    let read =
        |reads_classes| settle(job, Setup { reads_classes, ..Setup::BUILT_IN }).expect("it has no other way to go");
    let first = read(true);
    if errors(&first) == 0 || !first.files.iter().any(|file| file.extension().is_some_and(|ending| ending == "cls")) {
        return first;
    }
    let mut second = read(false);
    if errors(&second) >= errors(&first) {
        return first;
    }
    let hint = own_error(&first, &second).map(|fault| format!("with the class file, the first error is: {fault}"));
    let is_about_class = |fault: &&mut Diagnostic| fault.code == UNKNOWN_CLASS.0;
    second.diagnostics.iter_mut().filter(is_about_class).for_each(|warning| warning.hint.clone_from(&hint));
    Reading { files: first.files, ..second }
}

/// How one pass ended.
enum Outcome {
    Read(Box<Reading>),
    /// With the files that it wrote, since it would have read otherwise with them, and its state after the preamble.
    Unsettled(Written, Option<Box<Engine>>),
    /// At a macro that may have made thousands of pages before it was known to run away. Next time it is stopped early.
    Runaway(Place),
    /// With errors in these drawings, which are skipped next time.
    DrawingsFailed(Vec<Failure>),
    /// The document needs another setup.
    Abandoned,
}

/// `None` if the document needs another setup.
fn settle(job: &Job, setup: Setup) -> Option<Reading> {
    let (mut runaways, mut written, mut passes) = (Vec::new(), Written::default(), 1);
    let mut checkpoint: Option<Box<Engine>> = None;
    let (mut failures, mut redrawings) = (Vec::new(), 0);
    loop {
        let mut engine = match checkpoint.take().filter(|engine| !work_of(engine).streams.would_differ(&written)) {
            Some(mut engine) => {
                Reader { engine: &mut engine }.checkpoint(Value::SPACE.at(Place::default()));
                *engine
            }
            None => begun_engine(job, setup, &runaways),
        };
        Reader { engine: &mut engine }.expect_failures(&failures, redrawings == MAX_REDRAWINGS);
        match read_once(job, setup, engine, &written, runaways.len(), passes == MAX_PASSES) {
            Outcome::Read(reading) => return Some(*reading),
            Outcome::Unsettled(new, state) => (written, checkpoint, passes) = (new, state, passes + 1),
            Outcome::Runaway(place) => runaways.push(place),
            Outcome::DrawingsFailed(new) => {
                failures.extend(new);
                redrawings += 1;
            }
            Outcome::Abandoned => return None,
        }
    }
}

/// An engine with an empty document, which has read nothing yet.
pub fn new_engine(job: &Job, setup: Setup) -> Engine {
    let limits = if setup.tree_use == TreeUse::On { Limits::TREE } else { Limits::DOCUMENT };
    let mut engine = Engine::new(Scaled::from_points(10.0), limits.raised(job.limit_factor));
    let mut work = Work {
        name: job.name.to_owned(),
        files: Files::new(job.folders, job.tree, job.limit_factor),
        tree_use: setup.tree_use,
        reads_classes: setup.reads_classes,
        ..job.empty_work()
    };
    work.frames.push(Frame::new(Kind::Stack, 0, Place::default()));
    engine.hosting = Hosting::new(&host::Primitives, work);
    engine
}

fn work_of(engine: &Engine) -> &Work {
    engine.hosting.work()
}

impl Reader<'_> {
    /// `\doc@checkpoint`: the next run can start here, unless the preamble has read what this run goes on to write.
    pub(super) fn checkpoint(&mut self, _: Token) {
        if self.work().frames.len() == 1 && self.work().checkpoint.is_none() {
            let mut copy = Box::new(self.engine.clone());
            copy.hosting = Hosting::new(&host::Primitives, self.built().clone());
            self.work().checkpoint = Some(copy);
        }
    }
}

fn begun_engine(job: &Job, setup: Setup, runaways: &[Place]) -> Engine {
    let mut engine = new_engine(job, setup);
    // Each runaway takes the whole limit to find, so after the first there is less patience.
    engine.limits.expansion = (engine.limits.expansion >> (3 * runaways.len().min(2))).max(engine.limits.tokens);
    engine.expect_runaways(runaways);
    Reader { engine: &mut engine }.begin(job, setup.kernel);
    engine
}

fn read_once(
    job: &Job,
    setup: Setup,
    mut engine: Engine,
    written: &Written,
    runaways: usize,
    is_last: bool,
) -> Outcome {
    let mut reader = Reader { engine: &mut engine };
    reader.recall_files(written);
    let most = job.limit_factor.times(MAX_RUNAWAYS);
    for survived in 0..=most {
        reader.run(None);
        if reader.work().is_abandoned {
            return Outcome::Abandoned;
        } else if let Some(place) = reader.engine.new_runaway().filter(|_| runaways <= most) {
            return Outcome::Runaway(place);
        } else if survived == most || !reader.engine.resume() {
            break;
        }
    }
    let failures = reader.new_failures();
    if !failures.is_empty() {
        return Outcome::DrawingsFailed(failures);
    }
    match reader.files_for_next_run() {
        Some(written) if !is_last => return Outcome::Unsettled(written, reader.work().checkpoint.take()),
        Some(_) => {
            let message = format!("what the document writes for its next run still changes after {MAX_PASSES} runs");
            reader.work().diagnostics.push(Diagnostic::warning(UNSETTLED, message, 0..0));
        }
        None => {}
    }
    reader.finish();
    let mut work = std::mem::take(reader.work());
    engine.drain_faults(&mut work.diagnostics);
    let files = setup.kernel.iter().flat_map(|kernel| kernel.files()).chain(work.files.into_read()).collect();
    Outcome::Read(Box::new(Reading { document: work.document, diagnostics: work.diagnostics, files }))
}

impl Job<'_> {
    fn is_latex2e(&self) -> bool {
        self.format == Format::Latex && !crate::document::format::has_document_style(self.source)
    }
}
