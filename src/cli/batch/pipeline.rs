//! Chunks of lines go through several threads, and their results come out in order.
//!
//! Each thread reads a chunk, converts it, and delivers what is due, so no thread only waits. A chunk is whatever one
//! read gives: large while input flows, and a single line when the writer waits for its answer.

use std::{
    collections::BTreeMap,
    io::{ErrorKind, Read},
    sync::{Condvar, Mutex, MutexGuard, PoisonError},
    thread,
};

use crate::cli::{Failure, Outcome};

const CHUNK_BYTES: usize = 32 << 10;
const MAX_LINE_BYTES: usize = 64 << 20;
const MAX_THREADS: usize = 256;
/// As much as the main thread has on Unix.
const STACK_BYTES: usize = 8 << 20;

/// Whole lines of input.
#[derive(Default)]
pub struct Chunk {
    serial: usize,
    first_line: usize,
    bytes: Vec<u8>,
    /// Whether the first line is only the end of one that passed the limit.
    is_cut: bool,
}

impl Chunk {
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The lines that are not blank, with their numbers. `None` stands for one that is too long.
    pub fn lines(&self) -> impl Iterator<Item = (usize, Option<&[u8]>)> {
        let mut start = 0;
        let ends = memchr::memchr_iter(b'\n', &self.bytes).chain([self.bytes.len()]);
        ends.enumerate().filter_map(move |(index, end)| {
            let line = self.bytes[std::mem::replace(&mut start, end + 1)..end].trim_ascii_end();
            let line = Some(line).filter(|_| index > 0 || !self.is_cut);
            line.is_none_or(|line| !line.is_empty()).then_some((self.first_line + index, line))
        })
    }
}

/// A stream that is cut into chunks.
pub struct Lines<R> {
    name: String,
    stream: R,
    /// The start of a line whose end has not come yet.
    rest: Vec<u8>,
    serial: usize,
    line: usize,
    has_ended: bool,
    longest: usize,
}

impl<R: Read> Lines<R> {
    pub fn new(name: String, stream: R, limit_factor: u32) -> Self {
        let longest = MAX_LINE_BYTES.saturating_mul(limit_factor as usize);
        Self { name, stream, rest: Vec::new(), serial: 0, line: 1, has_ended: false, longest }
    }

    /// Fills `chunk` with the next lines. False after the last.
    fn next(&mut self, chunk: &mut Chunk) -> Outcome<bool> {
        if self.has_ended {
            return Ok(false);
        }
        chunk.bytes.clear();
        chunk.bytes.append(&mut self.rest);
        chunk.is_cut = false;
        while !self.has_ended {
            if chunk.bytes.len() > self.longest {
                chunk.bytes.clear();
                chunk.is_cut = true;
            }
            let start = chunk.bytes.len();
            self.read(&mut chunk.bytes)?;
            if let Some(at) = memchr::memrchr(b'\n', &chunk.bytes[start..]) {
                self.rest.extend(chunk.bytes.drain(start + at + 1..));
                break;
            }
        }
        (chunk.serial, chunk.first_line) = (self.serial, self.line);
        self.serial += 1;
        self.line += memchr::memchr_iter(b'\n', &chunk.bytes).count();
        Ok(true)
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Outcome {
        let start = bytes.len();
        bytes.resize(start + CHUNK_BYTES, 0);
        let read = loop {
            match self.stream.read(&mut bytes[start..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        self.has_ended = !matches!(read, Ok(1..));
        bytes.truncate(start + read.map_err(|error| Failure::reading(&self.name, &error))?);
        Ok(())
    }
}

/// The results that wait for earlier ones.
struct Queue<T, D> {
    deliver: D,
    due: usize,
    early: BTreeMap<usize, T>,
    has_stopped: bool,
}

struct Pipeline<R, T, D> {
    lines: Mutex<Lines<R>>,
    queue: Mutex<Queue<T, D>>,
    progress: Condvar,
    /// How far a thread may run ahead of a slow chunk. This bounds memory.
    lead: usize,
}

/// Converts every chunk on one of `jobs` clones of `worker`, and delivers the results in the order of the input.
pub fn run<W: Clone + Send, T: Send>(
    lines: Lines<impl Read + Send>,
    jobs: usize,
    worker: W,
    convert: impl Fn(&mut W, &Chunk) -> T + Sync,
    deliver: impl FnMut(T) -> Outcome + Send,
) -> Outcome {
    let jobs = jobs.min(MAX_THREADS);
    let queue = Mutex::new(Queue { deliver, due: 0, early: BTreeMap::new(), has_stopped: false });
    let pipeline = Pipeline { lines: Mutex::new(lines), queue, progress: Condvar::new(), lead: 4 * jobs };
    let work = |mut worker: W| pipeline.work(|chunk| convert(&mut worker, chunk));
    thread::scope(|scope| {
        let spawn = |worker| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || work(worker));
        // If the system grants fewer threads, those that it grants do the work.
        let others: Vec<_> = (1..jobs).map_while(|_| spawn(worker.clone()).ok()).collect();
        let own = work(worker);
        let join =
            |other: thread::ScopedJoinHandle<_>| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        others.into_iter().map(join).fold(own, Result::and)
    })
}

impl<R: Read, T, D: FnMut(T) -> Outcome> Pipeline<R, T, D> {
    fn work(&self, mut convert: impl FnMut(&Chunk) -> T) -> Outcome {
        let mut guard = StopOnDrop(Some(self));
        let mut chunk = Chunk::default();
        while lock(&self.lines).next(&mut chunk)? {
            let result = convert(&chunk);
            let is_ahead = |queue: &mut Queue<T, D>| !queue.has_stopped && chunk.serial > queue.due + self.lead;
            let mut queue =
                self.progress.wait_while(lock(&self.queue), is_ahead).unwrap_or_else(PoisonError::into_inner);
            let queue = &mut *queue;
            if queue.has_stopped {
                break;
            }
            queue.early.insert(chunk.serial, result);
            while let Some(result) = queue.early.remove(&queue.due) {
                (queue.deliver)(result)?;
                queue.due += 1;
            }
            self.progress.notify_all();
        }
        guard.0 = None;
        Ok(())
    }
}

/// Tells the other threads when one leaves early, as they would wait for its chunk for ever.
struct StopOnDrop<'a, R, T, D>(Option<&'a Pipeline<R, T, D>>);

impl<R, T, D> Drop for StopOnDrop<'_, R, T, D> {
    fn drop(&mut self) {
        if let Some(pipeline) = self.0 {
            lock(&pipeline.queue).has_stopped = true;
            pipeline.progress.notify_all();
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
