//! A hash table from the names of files to their paths, which is searched on the disk without being read whole.
//!
//! Its bytes are a stamp, the number of buckets, the end and the checksum of each bucket, a checksum of all that, and
//! then the buckets, which hold a path to a line. So whatever part is read can be checked on its own.

use std::{borrow::Cow, fs::File, io::Read};

const PATHS_PER_BUCKET: usize = 8;
const MAX_BUCKETS: usize = 4096;
/// The bytes of the stamp and the number of buckets.
const START: usize = 12;
const ROW: usize = 8;

pub struct Index {
    /// All that comes before the buckets.
    head: Vec<u8>,
    buckets: Buckets,
}

enum Buckets {
    InMemory(Vec<u8>),
    OnDisk(File),
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn bucket_of(path: &str, buckets: usize) -> usize {
    crc32fast::hash(file_name(path).as_bytes()) as usize % buckets
}

fn number(bytes: &[u8], at: usize) -> u32 {
    bytes[at..].first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes))
}

/// Reads without a position of the file's own, so threads need no lock.
#[cfg_attr(not(any(unix, windows)), allow(unused_variables, reason = "WebAssembly has no files"))]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> Option<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset).ok();
    #[cfg(windows)]
    return (std::os::windows::fs::FileExt::seek_read(file, bytes, offset).ok()? == bytes.len()).then_some(());
    #[cfg(not(any(unix, windows)))]
    None
}

impl Index {
    /// `stamp` stands for the state of whatever the paths were taken from.
    pub fn new(paths: &[String], stamp: u64) -> Self {
        let count = paths.len().div_ceil(PATHS_PER_BUCKET).clamp(1, MAX_BUCKETS);
        let mut lines = vec![String::new(); count];
        for path in paths {
            lines[bucket_of(path, count)].extend([path, "\n"]);
        }
        let mut head = [&stamp.to_le_bytes()[..], &(count as u32).to_le_bytes()].concat();
        let mut buckets = Vec::new();
        for bucket in lines {
            buckets.extend(bucket.as_bytes());
            head.extend((buckets.len() as u32).to_le_bytes());
            head.extend(crc32fast::hash(bucket.as_bytes()).to_le_bytes());
        }
        head.extend(crc32fast::hash(&head).to_le_bytes());
        Self { head, buckets: Buckets::InMemory(buckets) }
    }

    /// A stored index, unless it has another stamp or its head is damaged.
    pub fn open(mut file: File, stamp: u64) -> Option<Self> {
        let mut head = vec![0; START];
        file.read_exact(&mut head).ok()?;
        let count = number(&head, 8) as usize;
        if !head.starts_with(&stamp.to_le_bytes()) || !(1..=MAX_BUCKETS).contains(&count) {
            return None;
        }
        let end = START + ROW * count;
        head.resize(end + 4, 0);
        file.read_exact(&mut head[START..]).ok()?;
        let is_sound = crc32fast::hash(&head[..end]) == number(&head, end);
        is_sound.then(|| Self { head, buckets: Buckets::OnDisk(file) })
    }

    /// What to store, for an index that is not stored yet.
    pub fn parts(&self) -> Option<[&[u8]; 2]> {
        match &self.buckets {
            Buckets::InMemory(buckets) => Some([&self.head, buckets]),
            Buckets::OnDisk(_) => None,
        }
    }

    /// It depends on the paths alone.
    pub fn checksum(&self) -> u32 {
        crc32fast::hash(&self.head[START..self.head.len() - 4])
    }

    /// The paths whose last parts are `name`, or `None` if the index turns out to be damaged.
    pub fn paths_ending_in(&self, name: &str) -> Option<Vec<String>> {
        let bucket = self.bucket(bucket_of(name, number(&self.head, 8) as usize))?;
        let ends = memchr::memchr_iter(b'\n', &bucket);
        let lines = ends.scan(0, |start, end| Some(&bucket[std::mem::replace(start, end + 1)..end]));
        let is_match = |path: &&[u8]| path.strip_suffix(name.as_bytes()).is_some_and(|start| start.ends_with(b"/"));
        Some(lines.filter(is_match).map(|path| String::from_utf8_lossy(path).into_owned()).collect())
    }

    fn bucket(&self, index: usize) -> Option<Cow<'_, [u8]>> {
        let row = START + ROW * index;
        let start = if index == 0 { 0 } else { number(&self.head, row - ROW) as usize };
        let end = number(&self.head, row) as usize;
        match &self.buckets {
            Buckets::InMemory(buckets) => buckets.get(start..end).map(Cow::Borrowed),
            Buckets::OnDisk(file) => {
                let mut bytes = vec![0; end.checked_sub(start)?];
                read_at(file, &mut bytes, (self.head.len() + start) as u64)?;
                (crc32fast::hash(&bytes) == number(&self.head, row + 4)).then_some(Cow::Owned(bytes))
            }
        }
    }
}
