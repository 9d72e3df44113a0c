//! Reading inputs, and writing outputs so that nobody ever sees half of one.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

use mathpress::SourceFile;

use super::{Failure, Outcome, report::Reporter};

/// `-` names the standard stream, as no path does.
fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

pub fn input_name(path: Option<&Path>) -> String {
    named(path).map_or("<stdin>".to_owned(), |path| path.display().to_string())
}

pub fn open(path: Option<&Path>, reporter: &mut Reporter) -> Outcome<Box<dyn Read + Send>> {
    named(path).into_iter().for_each(|path| reporter.depends_on(path));
    Ok(match named(path) {
        Some(path) => Box::new(File::open(path).map_err(|error| Failure::reading(path.display(), &error))?),
        None => Box::new(io::stdin()),
    })
}

/// Reads and decodes a whole file, or standard input.
pub fn read(path: Option<&Path>, reporter: &mut Reporter) -> Outcome<SourceFile> {
    let name = input_name(path);
    let mut bytes = Vec::new();
    open(path, reporter)?.read_to_end(&mut bytes).map_err(|error| Failure::reading(&name, &error))?;
    let decoded = mathpress::decode(bytes);
    let file = SourceFile::new(name, decoded.text);
    reporter.report_all(Some(&file), decoded.diagnostic.as_slice());
    Ok(file)
}

pub fn is_same(one: &Path, other: &Path) -> bool {
    one.is_file() && matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

const STANDARD_OUTPUT: &str = "standard output";

/// Where output goes. A file is written under another name, and takes its own in [`Self::finish`].
pub struct Output {
    name: String,
    stream: Box<dyn Write + Send>,
    /// The name being written, and the one to take.
    rename: Option<(PathBuf, PathBuf)>,
}

impl Output {
    pub fn create(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = named(path) else {
            return Ok(Self { name: STANDARD_OUTPUT.to_owned(), stream: Box::new(io::stdout()), rename: None });
        };
        let name = path.display().to_string();
        let failure = |error| Failure::writing(path.display(), &error);
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe is written to, never replaced.
            return Ok(Self { name, stream: Box::new(File::create(path).map_err(failure)?), rename: None });
        }
        // Through a symbolic link, it is the file that is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        static SERIAL: AtomicUsize = AtomicUsize::new(0);
        let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
        let draft = target.with_file_name(format!(".mathpress-{}-{serial}.tmp", std::process::id()));
        let file = File::create(&draft).map_err(failure)?;
        let permitted = existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()));
        let output = Self { name, stream: Box::new(file), rename: Some((draft, target)) };
        permitted.map(|()| output).map_err(failure)
    }

    pub fn standard_error() -> Self {
        Self { name: "standard error".to_owned(), stream: Box::new(io::stderr()), rename: None }
    }

    pub fn is_standard(&self) -> bool {
        self.name == STANDARD_OUTPUT && self.rename.is_none()
    }

    pub fn write_file(path: &Path, bytes: &[u8]) -> Outcome {
        let mut output = Self::create(Some(path))?;
        output.write(bytes)?;
        output.finish()
    }

    /// Writes, and passes the bytes on at once.
    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        let written = self.stream.write_all(bytes).and_then(|()| self.stream.flush());
        written.map_err(|error| Failure::writing(&self.name, &error))
    }

    pub fn finish(mut self) -> Outcome {
        // Windows renames no open file.
        self.stream = Box::new(io::sink());
        if let Some((draft, target)) = &self.rename {
            fs::rename(draft, target).map_err(|error| Failure::writing(&self.name, &error))?;
        }
        self.rename = None;
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Some((draft, _)) = &self.rename {
            // The failure that left the draft behind is already on its way to the user.
            let _ = fs::remove_file(draft);
        }
    }
}
