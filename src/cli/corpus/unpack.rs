//! Unpacking an archive that nobody has vouched for. Only plain files are made, and only inside the given folder.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, BufRead, BufReader, ErrorKind, Read, Seek},
    path::{Path, PathBuf},
};

use flate2::bufread::GzDecoder;

use super::{
    bulk::Member,
    names::{self, confined},
    record::Message,
};
use crate::cli::{Failure, Outcome};

/// The entries that an archive may have for each GiB that it may unpack to, or part of one.
const ENTRIES_PER_GIB: usize = 20_000;
/// How many links in a row are followed.
const MAX_CHAIN: usize = 40;
const TAR_BLOCK: usize = 512;
const GZIP: &[u8] = b"\x1F\x8B";

/// Unpacks what the first bytes say that a file is, since arXiv calls everything `.gz`. The inner error is why the
/// archive is refused. An entry that is refused alone goes to `messages`.
pub fn unpack(archive: &Path, folder: &Path, limit: u64, messages: &mut Vec<Message>) -> Outcome<Result<(), String>> {
    let mut unpacker = Unpacker { folder, limit, written: 0, entries: 0, links: Vec::new(), messages };
    verdict(unpacker.archive(archive).and_then(|()| unpacker.copy_links()), folder)
}

/// Copies an archive out of an archive of papers, to a file of this name.
pub fn take_out(member: &Member, file: &Path, limit: u64) -> Outcome<Result<(), String>> {
    let copy = |mut contents| io::copy(&mut contents, &mut File::create(file)?).map(drop);
    verdict(if member.size > limit { Err(too_large(limit)) } else { member.open().and_then(copy) }, file)
}

fn too_large(limit: u64) -> io::Error {
    io::Error::other(format!("it holds more than {} MiB (see --unpack-limit)", limit >> 20))
}

/// A full disk stops the run, and any other fault only the paper.
fn verdict(outcome: io::Result<()>, folder: &Path) -> Outcome<Result<(), String>> {
    match outcome {
        Ok(()) => Ok(Ok(())),
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::ReadOnlyFilesystem
            ) =>
        {
            Err(Failure::writing(folder.display(), &error))
        }
        Err(error) => Ok(Err(format!("it cannot be unpacked: {error}"))),
    }
}

fn is_bad_name(error: &io::Error) -> bool {
    use ErrorKind::{AlreadyExists, InvalidFilename, IsADirectory, NotADirectory};
    matches!(error.kind(), AlreadyExists | InvalidFilename | IsADirectory | NotADirectory)
}

/// The members of a gzip file, joined. Like `gzip`, and unlike flate2's own, it ignores padding after the last.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            // Only one byte is sure to be in the buffer.
            let has_next = member.get_mut().fill_buf()?.first() == GZIP.first();
            self.0 = self.0.take().filter(|_| has_next).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// A stream without its gzip, if it has any.
fn inflated<'a>(stream: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut stream = BufReader::new(stream);
    let is_compressed = stream.fill_buf()?.starts_with(GZIP);
    Ok(if is_compressed { Box::new(Members(Some(GzDecoder::new(stream)))) } else { Box::new(stream) })
}

struct Unpacker<'a> {
    folder: &'a Path,
    limit: u64,
    written: u64,
    entries: usize,
    /// Each link and the file that it leads to. It becomes a copy.
    links: Vec<(PathBuf, PathBuf)>,
    messages: &'a mut Vec<Message>,
}

impl Unpacker<'_> {
    fn archive(&mut self, path: &Path) -> io::Result<()> {
        let mut file = BufReader::new(File::open(path)?);
        let mut magic = Vec::new();
        file.by_ref().take(2).read_to_end(&mut magic)?;
        file.rewind()?;
        let name = names::name(path);
        let stem = names::archive_stem(&name).unwrap_or(&name);
        match &magic[..] {
            b"PK" => self.zip(file),
            // A web server may have compressed it a second time.
            _ => self.stream(inflated(inflated(file)?)?, stem),
        }
    }

    /// A tar file, or else one file that has lost its name.
    fn stream(&mut self, stream: impl Read, stem: &str) -> io::Result<()> {
        // Headers and skipped entries count too, so the stream itself is cut off past the limit.
        let mut stream = stream.take(self.limit + 1);
        let mut head = Vec::new();
        stream.by_ref().take(TAR_BLOCK as u64).read_to_end(&mut head)?;
        let is_tar = head.len() == TAR_BLOCK
            && tar::Archive::new(&head[..]).entries()?.raw(true).next().is_some_and(|entry| entry.is_ok());
        let whole = head.as_slice().chain(&mut stream);
        let result = match is_tar {
            true => self.tar(whole),
            false if head.starts_with(b"%PDF") || head.starts_with(b"%!PS") => self.file(Path::new("printed"), whole),
            false => self.file(Path::new(&format!("{}.tex", stem.trim_end_matches(".tex"))), whole),
        };
        // A tar file ends before its stream does, and gzip's checksum comes last.
        let result = result.and_then(|()| io::copy(&mut stream, &mut io::sink()).map(drop));
        if stream.limit() == 0 { Err(too_large(self.limit)) } else { result }
    }

    fn tar(&mut self, stream: impl Read) -> io::Result<()> {
        for entry in tar::Archive::new(stream).entries()? {
            let entry = entry?;
            self.count()?;
            let (name, kind) = (entry.path()?.into_owned(), entry.header().entry_type());
            let has_contents = kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse();
            match entry.link_name()?.map(|target| target.into_owned()) {
                Some(target) if kind.is_symlink() => self.link(&name, &name.with_file_name(target)),
                Some(target) if kind.is_hard_link() => self.link(&name, &target),
                _ if has_contents && !entry.path_bytes().ends_with(b"/") => self.file(&name, entry)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn zip(&mut self, file: impl Read + Seek) -> io::Result<()> {
        let mut archive = zip::ZipArchive::new(file)?;
        for index in 0..archive.len() {
            self.count()?;
            let entry = archive.by_index(index)?;
            // Many programs write UTF-8 and do not say so, which would make it code page 437.
            let name = PathBuf::from(str::from_utf8(entry.name_raw()).unwrap_or(entry.name()).replace('\\', "/"));
            if entry.is_symlink() {
                self.link(&name, &name.with_file_name(io::read_to_string(entry.take(4096))?));
            } else if entry.is_file() {
                self.file(&name, entry)?;
            }
        }
        Ok(())
    }

    fn count(&mut self) -> io::Result<()> {
        self.entries += 1;
        let most = ENTRIES_PER_GIB * self.limit.div_ceil(1 << 30).max(1) as usize;
        if self.entries > most {
            Err(io::Error::other(format!("it has more than {most} entries; raise --unpack-limit")))
        } else {
            Ok(())
        }
    }

    fn refuse(&mut self, name: &Path, why: &str) {
        self.messages
            .push(Message::error("refused-entry", format!("the entry {} {why}, and is left out", name.display())));
    }

    fn file(&mut self, name: &Path, contents: impl Read) -> io::Result<()> {
        let Some(path) = confined(name).map(|inside| self.folder.join(inside)) else {
            self.refuse(name, "lies outside the paper");
            return Ok(());
        };
        let mut file = match fs::create_dir_all(path.parent().unwrap_or(self.folder)).and_then(|()| File::create(path))
        {
            Err(error) if is_bad_name(&error) => {
                self.refuse(name, "has a name that is too long, or that is taken by a file and a folder");
                return Ok(());
            }
            other => other?,
        };
        self.written += io::copy(&mut contents.take(self.limit - self.written + 1), &mut file)?;
        if self.written > self.limit { Err(too_large(self.limit)) } else { Ok(()) }
    }

    fn link(&mut self, name: &Path, target: &Path) {
        match confined(target) {
            Some(target) => self.links.push((name.to_owned(), target)),
            None => self.refuse(name, "is a link to a place outside the paper"),
        }
    }

    fn copy_links(&mut self) -> io::Result<()> {
        let links = std::mem::take(&mut self.links);
        let targets: HashMap<_, _> =
            links.iter().filter_map(|(name, target)| Some((confined(name)?, target))).collect();
        for (name, target) in &links {
            let chain = std::iter::successors(Some(target), |&target| targets.get(target).copied());
            let target = chain.take(MAX_CHAIN).last().unwrap_or(target);
            let path = self.folder.join(target);
            if path.is_file() && confined(name).as_ref() != Some(target) {
                self.file(name, File::open(path)?)?;
            } else {
                self.refuse(name, "is a link to something other than a file");
            }
        }
        Ok(())
    }
}
