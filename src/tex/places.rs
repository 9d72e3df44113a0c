//! Where tokens come from: a byte of some file, or the expansion of an author's macro.

use std::{ops::Range, sync::Arc};

use super::names::Name;
use crate::source::SourceFile;

/// One number for either: the main input counts from 0, other files from `FILES`, expansions from `EXPANSIONS`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place(pub u32);

/// An index among the files. That of the main input is past them all.
#[derive(Clone, Copy, Debug)]
pub struct FileId(usize);

const FILES: u32 = 1 << 30;
const EXPANSIONS: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub struct Expansion {
    pub name: Name,
    pub call: Place,
    pub definition: Place,
    /// The place in a file of the outermost call.
    origin: Place,
}

/// Who wrote a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Author,
    /// It lies in the TeX tree.
    Library,
    /// A macro made it, at this place.
    Made(Place),
}

/// Past this many calls of an author's macros, errors have no trace.
const MAX_EXPANSIONS: usize = 1 << 23;

#[derive(Clone, Default)]
pub struct Places {
    main: String,
    files: Vec<(Place, Arc<SourceFile>)>,
    sources: Vec<Source>,
    /// The files that no macro made.
    file_count: usize,
    expansions: Vec<Expansion>,
}

impl Places {
    /// The most bytes that the main input, or all other files together, may have.
    pub const CAPACITY: usize = FILES as usize;

    pub fn set_main(&mut self, text: &str) {
        self.main.clear();
        self.main.push_str(text);
        self.expansions.clear();
    }

    /// The place of the file's first byte, or `None` past [`Self::CAPACITY`].
    pub fn add_file(&mut self, file: Arc<SourceFile>, source: Source) -> Option<Place> {
        let start = self.files.last().map_or(FILES, |(start, last)| start.0 + last.text.len() as u32 + 1);
        (start as usize + file.text.len() < EXPANSIONS as usize).then(|| {
            self.files.push((Place(start), file));
            self.sources.push(source);
            self.file_count += usize::from(!matches!(source, Source::Made(_)));
            Place(start)
        })
    }

    pub fn file_count(&self) -> usize {
        self.file_count
    }

    /// Who wrote the file that a place lies in, which is not an expansion.
    pub fn source_of(&self, place: Place) -> Source {
        self.sources.get(self.file_of(place).0).copied().unwrap_or(Source::Author)
    }

    /// The place in a real file that a token goes back to, even through `\scantokens`.
    pub fn written_at(&self, place: Place) -> Place {
        let mut place = self.origin(place);
        while let Source::Made(maker) = self.source_of(place) {
            place = self.origin(maker);
        }
        place
    }

    pub fn add_expansion(&mut self, name: Name, call: Place, definition: Place) -> Place {
        if self.expansions.len() >= MAX_EXPANSIONS {
            return call;
        }
        self.expansions.push(Expansion { name, call, definition, origin: self.origin(call) });
        Place(EXPANSIONS + (self.expansions.len() - 1) as u32)
    }

    fn expansion(&self, place: Place) -> Option<&Expansion> {
        self.expansions.get(place.0.checked_sub(EXPANSIONS)? as usize)
    }

    /// The place in a file that a token goes back to.
    pub fn origin(&self, place: Place) -> Place {
        self.expansion(place).map_or(place, |expansion| expansion.origin)
    }

    /// The macro calls that led to a token, innermost first.
    pub fn calls(&self, place: Place) -> impl Iterator<Item = &Expansion> {
        std::iter::successors(self.expansion(place), |expansion| self.expansion(expansion.call))
    }

    /// The file of a place that is not an expansion (`None` for the main input), and the offset in it.
    fn locate(&self, place: Place) -> (Option<&Arc<SourceFile>>, usize) {
        let file = self.files.get(self.file_of(place).0);
        (file.map(|(_, file)| file), (place.0 - file.map_or(0, |(start, _)| start.0)) as usize)
    }

    /// The text from a place that is not an expansion to the end of its file.
    pub fn rest(&self, place: Place) -> &str {
        let (file, offset) = self.locate(place);
        file.map_or(&self.main, |file| &file.text).get(offset..).unwrap_or_default()
    }

    /// The file that a place lies in, which is not an expansion.
    pub fn file_of(&self, place: Place) -> FileId {
        FileId(self.files.partition_point(|(start, _)| start.0 <= place.0).wrapping_sub(1))
    }

    /// All the text of a file, and the offset of a place in it.
    #[inline(always)]
    pub fn text_from(&self, file: FileId, place: Place) -> (&str, usize) {
        let (start, text) = self.files.get(file.0).map_or((0, &self.main), |(start, file)| (start.0, &file.text));
        (text, (place.0 - start) as usize)
    }

    /// The source of the token at a place. `\begin` and `\end` come with their argument.
    pub fn excerpt(&self, place: Place) -> &str {
        let rest = self.rest(self.origin(place));
        let word = |text: &str| text.find(|c: char| !c.is_ascii_alphabetic() && c != '@').unwrap_or(text.len());
        let first = |text: &str| text.chars().next().map_or(0, char::len_utf8);
        let length = rest.strip_prefix('\\').map_or(first(rest), |name| 1 + word(name).max(first(name)));
        let has_name = rest.starts_with("\\begin{") || rest.starts_with("\\end{");
        match rest.bytes().take(if has_name { 60 } else { 0 }).position(|byte| byte == b'}') {
            Some(end) => &rest[..=end],
            None => &rest[..length],
        }
    }

    /// The file and the bytes of [`Self::excerpt`].
    pub fn span(&self, place: Place) -> (Option<Arc<SourceFile>>, Range<usize>) {
        let (file, start) = self.locate(self.origin(place));
        (file.cloned(), start..start + self.excerpt(place).len())
    }
}
