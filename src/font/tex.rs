//! Text in a font of the TeX tree, with the widths, kerns and ligatures that TeX would give it.

use std::{
    fs,
    path::PathBuf,
    sync::{LazyLock, Mutex, PoisonError},
};

use rustc_hash::FxHashMap;
use unicode_normalization::char::decompose_canonical;

use super::{
    Em, Font, Glyph, GlyphId, Glyphs,
    opentype::{self, Outline, UNITS},
};
use crate::{
    document::{
        tex_font::{CharacterBox, Joint, Metrics, Source, TexFont},
        tex_tree::TexTree,
        tree::NamedFont,
    },
    tex::in_encoding,
};

/// The glyphs of the 256 slots come after that for a missing character, and this one after them.
const SPACE: GlyphId = 257;

/// Combining marks, and the accents that TeX's fonts have for them.
const ACCENTS: [(char, char); 12] = [
    ('\u{300}', '`'),
    ('\u{301}', '´'),
    ('\u{302}', 'ˆ'),
    ('\u{303}', '˜'),
    ('\u{304}', '¯'),
    ('\u{306}', '˘'),
    ('\u{307}', '˙'),
    ('\u{308}', '¨'),
    ('\u{30A}', '˚'),
    ('\u{30B}', '˝'),
    ('\u{30C}', 'ˇ'),
    ('\u{327}', '¸'),
];

type Part = (u8, char);

pub struct TexFace {
    pub font: Font,
    metrics: Metrics,
    /// For the characters below 128, which are nearly all, and for the others.
    ascii: [Option<u8>; 128],
    slots: FxHashMap<char, u8>,
    slant: f32,
    x_height: f32,
}

/// A stretch of text, in the box that TeX gives it.
#[derive(Default)]
pub struct TexRun {
    pub glyphs: Glyphs,
    pub size: CharacterBox,
}

/// What the outlines and the names of a font's glyphs are made into, and what the cache keeps: a character for each
/// slot, a line end, and an OpenType font.
fn converted(font: &TexFont) -> Vec<u8> {
    let outline =
        |slot| Some(Outline { steps: font.outline(slot, UNITS)?, width: font.metrics.character(slot)?.width * UNITS });
    let outlines: Vec<_> = (0..=255).map(outline).collect();
    let meaning = |slot: u8| match outlines[usize::from(slot)] {
        Some(_) => font.meaning(slot).filter(|meaning| !meaning.is_control()).unwrap_or(NAMELESS),
        None => EMPTY,
    };
    let meanings: String = (0..=255).map(meaning).chain(['\n']).collect();
    let space = Outline { width: 250.0, steps: Vec::new() };
    let all: Vec<_> = [None].into_iter().chain(outlines).map(Option::unwrap_or_default).chain([space]).collect();
    [meanings.into_bytes(), opentype::font(font.name(), &all)].concat()
}

const EMPTY: char = '\0';
const NAMELESS: char = '\u{1}';

impl TexFace {
    /// A font is read once, and kept for the life of the process. `None` if it has no Type 1 outlines.
    pub fn of(named: &NamedFont, tree: &TexTree) -> Option<&'static Self> {
        type Known = FxHashMap<PathBuf, Vec<(String, Option<&'static TexFace>)>>;
        static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut encodings = known.get(&named.metric_file).into_iter().flatten();
        if let Some((_, face)) = encodings.find(|(encoding, _)| *encoding == named.encoding) {
            return *face;
        }
        let face = Self::read(named, tree).map(|face| &*Box::leak(Box::new(face)));
        known.entry(named.metric_file.clone()).or_default().push((named.encoding.clone(), face));
        face
    }

    fn read(named: &NamedFont, tree: &TexTree) -> Option<Self> {
        let metrics = Metrics::parse(&fs::read(&named.metric_file).ok()?)?;
        let changed = |path: &PathBuf| fs::metadata(path).and_then(|file| file.modified()).ok();
        let stamps = [Some(&named.metric_file), tree.locate("pdftex.map").as_ref()].map(|path| path.and_then(changed));
        let key = format!("font 1 {} {stamps:?}", named.metric_file.display());
        let bytes = tree.cached(&key).or_else(|| {
            let mut read = |name: &str| fs::read(tree.locate(name)?).ok();
            let bytes = converted(&TexFont::open(&named.name, &mut Source::new(&mut read))?);
            tree.keep(&key, &bytes);
            Some(bytes)
        })?;
        let (meanings, file) = bytes.split_at(memchr::memchr(b'\n', &bytes)? + 1);
        let mut slots = slots(str::from_utf8(meanings).ok()?, &named.encoding);
        let ascii = std::array::from_fn(|code| slots.remove(&char::from(code as u8)));
        let parameter = |number| metrics.parameters().nth(number).unwrap_or(0) as f32 / (1 << 20) as f32;
        let (slant, x_height) = (parameter(0), parameter(4));
        Some(Self { font: Font::parse(file.to_vec().leak(), 0).ok()?, metrics, ascii, slots, slant, x_height })
    }

    fn slot(&self, character: char) -> Option<u8> {
        self.ascii.get(character as usize).copied().unwrap_or_else(|| self.slots.get(&character).copied())
    }

    /// The slot of a character, or else those of its letter and its accent. Each comes with the text that it shows.
    fn parts(&self, character: char) -> Option<(Part, Option<Part>)> {
        if let Some(slot) = self.slot(character) {
            return Some(((slot, character), None));
        }
        let mut parts = Vec::new();
        decompose_canonical(character, |part| parts.push(part));
        let [letter, mark] = parts[..] else { return None };
        let accent = ACCENTS.iter().find(|accent| accent.0 == mark)?.1;
        Some(((self.slot(if letter == 'i' { 'ı' } else { letter })?, letter), Some((self.slot(accent)?, mark))))
    }

    pub fn has(&self, character: char) -> bool {
        matches!(character, ' ' | '\u{AD}') || self.parts(character).is_some()
    }

    pub fn italic_correction(&self, glyph: GlyphId) -> Em {
        let slot = glyph.checked_sub(1).and_then(|slot| u8::try_from(slot).ok());
        Em(slot.and_then(|slot| self.metrics.character(slot)).map_or(0.0, |size| size.italic))
    }

    /// Sets characters that the font [has](Self::has). `space` is the width of a blank.
    pub fn set(&self, text: &str, space: f32) -> TexRun {
        let mut run = TexRun::default();
        let mut characters = text.chars().filter(|&character| character != '\u{AD}').peekable();
        while let Some(character) = characters.next() {
            let x = run.size.width;
            let Some(((mut slot, character), accent)) = self.parts(character).filter(|_| character != ' ') else {
                run.glyphs.push(Glyph::new(SPACE, Em(x), Em::ZERO, [' ']));
                run.size.width += space;
                continue;
            };
            let (mut glyph, mut kern) = (Glyph::new(0, Em(x), Em::ZERO, [character]), 0.0);
            while let Some(&next) = characters.peek().filter(|_| accent.is_none()) {
                match self.slot(next).and_then(|right| self.metrics.joint(slot, right)) {
                    // Dashes and quotes have been joined by the reader, where the author meant that.
                    Some(Joint::Ligature(both)) if next.is_alphabetic() && glyph.text.try_push(next).is_ok() => {
                        (slot, _) = (both, characters.next());
                    }
                    joint => {
                        kern = if let Some(Joint::Kern(kern)) = joint { kern } else { 0.0 };
                        break;
                    }
                }
            }
            let size = self.metrics.character(slot).unwrap_or_default();
            run.glyphs.push(Glyph { id: GlyphId::from(slot) + 1, ..glyph });
            run.size.width += size.width + kern;
            (run.size.height, run.size.depth) = (run.size.height.max(size.height), run.size.depth.max(size.depth));
            if let Some((accent, text)) = accent
                && let Some(mark) = self.metrics.character(accent)
            {
                // §1125. A cedilla stays where it is.
                let rise = if mark.height < self.x_height / 2.0 { 0.0 } else { size.height - self.x_height };
                let x = x + (size.width - mark.width) / 2.0 + rise * self.slant;
                run.glyphs.push(Glyph::new(GlyphId::from(accent) + 1, Em(x), Em(rise), [text]));
                (run.size.height, run.size.depth) =
                    (run.size.height.max(mark.height + rise), run.size.depth.max(mark.depth - rise));
            }
        }
        run
    }
}

/// Which slot shows each character. The names of glyphs mislead in a font of small capitals, and may be missing in a
/// virtual one, so what LaTeX's encoding says comes first.
fn slots(meanings: &str, encoding: &str) -> FxHashMap<char, u8> {
    let filled = || (0..=255).zip(meanings.chars()).filter(|(_, meaning)| *meaning != EMPTY);
    let mut slots = FxHashMap::default();
    for (slot, meaning) in filled() {
        let typed = char::from(slot);
        let is_latin = meaning.eq_ignore_ascii_case(&typed) || meaning == NAMELESS || encoding == "OT1";
        let stated = match encoding {
            "T1" => in_encoding(encoding, slot.into()),
            "U" => Some(typed).filter(char::is_ascii_graphic),
            _ => Some(typed).filter(|_| typed.is_ascii_alphanumeric() && is_latin),
        };
        stated.into_iter().for_each(|character| _ = slots.entry(character).or_insert(slot));
    }
    let named = filled().filter(|(_, meaning)| *meaning != NAMELESS);
    named.for_each(|(slot, meaning)| _ = slots.entry(meaning).or_insert(slot));
    slots
}
