//! Fonts from outside the binary: by file, by the name of an installed family, or by a character that they have.

use std::{
    fmt, fs,
    path::{Path, PathBuf},
    sync::{LazyLock, Mutex, PoisonError},
    time::SystemTime,
};

use fontdb::{Database, FaceInfo, Source, Stretch, Style};
use rustc_hash::FxHashMap;

use super::Font;

/// Why a font cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub enum FontError {
    /// The name is neither a file nor an installed family.
    #[non_exhaustive]
    NotFound {
        /// As it was given.
        name: String,
    },
    /// The file cannot be read.
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system says.
        error: std::io::Error,
    },
    /// The file is not an OpenType font, or is damaged.
    #[non_exhaustive]
    Damaged {
        /// The file, or the font's own name.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The font was asked to set mathematics, and has no MATH table.
    #[non_exhaustive]
    NoMathTable {
        /// As it was given.
        name: String,
    },
}

impl fmt::Display for FontError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound { name } => write!(formatter, "no font file or installed font family is named `{name}`"),
            Self::Unreadable { path, error } => write!(formatter, "cannot read the font {}: {error}", path.display()),
            Self::Damaged { path, reason } => {
                write!(formatter, "the font {} is damaged, or is not an OpenType font: {reason}", path.display())
            }
            Self::NoMathTable { name } => write!(
                formatter,
                "the font `{name}` has no MATH table; choose a math font, such as Latin Modern Math or STIX Two Math"
            ),
        }
    }
}

impl std::error::Error for FontError {}

/// The installed fonts, in an order that does not depend on the file system's.
static INSTALLED: LazyLock<(Database, Vec<FaceInfo>)> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    let mut faces: Vec<_> = database.faces().cloned().collect();
    faces.sort_by(|one, other| (&one.post_script_name, path_of(one)).cmp(&(&other.post_script_name, path_of(other))));
    (database, faces)
});

fn path_of(face: &FaceInfo) -> Option<&Path> {
    match &face.source {
        Source::File(path) | Source::SharedFile(path, _) => Some(path),
        Source::Binary(_) => None,
    }
}

/// How far a face is from the wanted weight and slope.
fn mismatch(face: &FaceInfo, bold: bool, sloped: bool) -> u32 {
    let weight = u32::from(face.weight.0.abs_diff(if bold { 700 } else { 400 }));
    let slope = u32::from(sloped == (face.style == Style::Normal)) * 1000;
    weight + slope + u32::from(face.stretch != Stretch::Normal) * 50 + u32::from(face.monospaced) * 20
}

/// The font in the file `name`, or else the nearest face of the installed family of that name.
pub fn find(name: &str, bold: bool, sloped: bool) -> Result<&'static Font, FontError> {
    if Path::new(name).is_file() {
        return load(Path::new(name), 0);
    }
    let is_named = |face: &&FaceInfo| {
        face.post_script_name.eq_ignore_ascii_case(name)
            || face.families.iter().any(|(family, _)| family.eq_ignore_ascii_case(name))
            || path_of(face).and_then(Path::file_name).is_some_and(|file| file == name)
    };
    let nearest = INSTALLED.1.iter().filter(is_named).min_by_key(|face| mismatch(face, bold, sloped));
    let (path, index) = nearest
        .and_then(|face| Some((path_of(face)?, face.index)))
        .ok_or_else(|| FontError::NotFound { name: name.into() })?;
    load(path, index)
}

/// An upright installed font that has the character. Private-use characters mean nothing outside their own font.
pub fn covering(character: char) -> Option<&'static Font> {
    static CHOSEN: LazyLock<Mutex<FxHashMap<char, Option<&'static Font>>>> = LazyLock::new(Mutex::default);
    if matches!(character, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..) {
        return None;
    }
    *CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).entry(character).or_insert_with(|| {
        let listing = COVERAGE.iter().filter(|(_, characters)| characters.binary_search(&character.into()).is_ok());
        // A font may list a character, and yet give it no glyph.
        listing
            .filter_map(|(face, _)| load(path_of(face)?, face.index).ok())
            .find(|font| font.glyph(character).is_some())
    })
}

/// The characters of each plain installed face that has outlines, best faces first.
static COVERAGE: LazyLock<Vec<(&FaceInfo, Vec<u32>)>> = LazyLock::new(|| {
    let (database, faces) = &*INSTALLED;
    let mut plain: Vec<_> = faces.iter().filter(|face| mismatch(face, false, false) < 200).collect();
    plain.sort_by_key(|face| mismatch(face, false, false));
    let characters = |data: &[u8], index| {
        let face = ttf_parser::Face::parse(data, index).ok()?;
        let tables = face.tables();
        let cmap = tables.cmap.filter(|_| tables.glyf.is_some() || tables.cff.is_some())?;
        let mut characters = Vec::new();
        for subtable in cmap.subtables.into_iter().filter(|subtable| subtable.is_unicode()) {
            subtable.codepoints(|character| characters.push(character));
        }
        characters.sort();
        characters.dedup();
        Some(characters)
    };
    plain.into_iter().filter_map(|face| Some((face, database.with_face_data(face.id, characters)??))).collect()
});

/// Reads a font once for each state of its file, and keeps it for the life of the process.
fn load(path: &Path, index: u32) -> Result<&'static Font, FontError> {
    type Key = (PathBuf, u32, Option<SystemTime>);
    static LOADED: LazyLock<Mutex<FxHashMap<Key, &'static Font>>> = LazyLock::new(Mutex::default);

    let unreadable = |error| FontError::Unreadable { path: path.into(), error };
    let damaged = |reason| FontError::Damaged { path: path.into(), reason };
    let key = (path.canonicalize().map_err(unreadable)?, index, path.metadata().and_then(|file| file.modified()).ok());
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(font) = loaded.get(&key) {
        return Ok(font);
    }
    let data = fs::read(path).map_err(unreadable)?;
    let tables = ttf_parser::RawFace::parse(&data, index).map_err(|error| damaged(error.to_string()))?.table_records;
    if tables.into_iter().any(|table| u64::from(table.offset) + u64::from(table.length) > data.len() as u64) {
        return Err(damaged("the file is cut short".into()));
    }
    let font = Box::leak(Box::new(Font::parse(data.leak(), index).map_err(damaged)?));
    loaded.insert(key, font);
    Ok(font)
}
