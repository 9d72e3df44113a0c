//! Archives of archives, as arXiv's bulk download has them: a plain tar with a `.gz` or a `.pdf` for each paper.
//!
//! Each paper is read where it lies, so the whole is never unpacked.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
};

use super::names;

pub struct Member {
    pub archive: PathBuf,
    /// Its path in the archive.
    pub name: PathBuf,
    /// False for a link or a device.
    pub is_file: bool,
    pub start: u64,
    pub size: u64,
}

pub struct Contents {
    pub members: Vec<Member>,
    /// Why there may have been more.
    pub damage: Option<io::Error>,
}

impl Member {
    pub fn open(&self) -> io::Result<impl Read + use<>> {
        let mut file = File::open(&self.archive)?;
        file.seek(SeekFrom::Start(self.start))?;
        Ok(file.take(self.size))
    }
}

/// The members of a tar file that holds papers, and not the files of one paper.
pub fn contents(archive: &Path) -> Option<Contents> {
    let mut members = Vec::new();
    let damage = list(archive, &mut members).err();
    let count = |is_counted: fn(&Path) -> bool| members.iter().filter(|member| is_counted(&member.name)).count();
    let packed = count(names::may_be_packed_paper);
    let is_bulk = packed > 0
        && count(names::has_tex_ending) == 0
        && 2 * (packed + count(names::is_pdf)) > count(|name| !names::is_hidden(name));
    is_bulk.then_some(Contents { members, damage })
}

fn list(archive: &Path, members: &mut Vec<Member>) -> io::Result<()> {
    let file = File::open(archive)?;
    let length = file.metadata()?.len();
    for entry in tar::Archive::new(file).entries_with_seek()? {
        let entry = entry?;
        let (kind, start, size) = (entry.header().entry_type(), entry.raw_file_position(), entry.size());
        if !kind.is_dir() && !kind.is_pax_global_extensions() {
            let (name, is_file) = (entry.path()?.into_owned(), kind.is_file() || kind.is_contiguous());
            members.push(Member { archive: archive.to_owned(), name, is_file, start, size });
        }
        if start.saturating_add(size) > length {
            return Err(io::Error::other("it is cut short"));
        }
    }
    Ok(())
}
