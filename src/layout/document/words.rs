//! Words: their shapes, which are kept because most recur, and where they may be divided.

use std::{rc::Rc, sync::OnceLock};

use hypher::Lang;
use rustc_hash::FxHashMap;

use super::{Typesetter, patterns::Patterns};
use crate::{
    document::tree::{Breaking, Document, FontChoice, NamedFont, SOFT_HYPHEN, Style},
    font::{Em, Pt, TexFace, TextStyle},
    layout::{Frame, Item, TextSetting, math::LAST_RESORT, set_in_face, set_text},
    mathml::color::Color,
};

/// A word of this many bytes may be an address or a path, and may be divided at its punctuation as a last resort.
const LONG_WORD: usize = 18;
const PUNCTUATION_PENALTY: i32 = LAST_RESORT + 500;

/// The most by which the ink of a letter passes the line that it seems to end at.
const OVERSHOOT: Em = Em(0.023);

type Key<'a> = (&'a str, TextStyle, u32, u8, u16, Option<Color>);

pub struct Words<'a> {
    shapes: FxHashMap<Key<'a>, Rc<Frame>>,
    language: Option<Lang>,
    fonts: &'a FontChoice,
    /// The author's own divisions, by the undivided word.
    exceptions: FxHashMap<String, &'a str>,
    /// For each font of the TeX tree that has been asked for, whether it could be read.
    faces: FxHashMap<u16, Option<&'static TexFace>>,
    /// Of the paragraph at hand.
    pub breaking: Breaking,
}

/// A place inside a word where a line may end.
pub struct Division {
    pub at: usize,
    pub adds_hyphen: bool,
    pub penalty: i32,
}

pub fn text_style(style: Style) -> TextStyle {
    TextStyle { family: style.family, bold: style.bold, shape: style.shape, typeface: style.typeface }
}

impl<'a> Words<'a> {
    pub fn new(document: &'a Document) -> Self {
        let code = document.metadata.language.as_bytes().first_chunk().copied();
        let exceptions = document.hyphenations.iter().map(|word| (word.replace('-', ""), word.as_str())).collect();
        let (language, breaking) = (code.and_then(Lang::from_iso), Breaking::default());
        Self {
            fonts: &document.fonts,
            shapes: FxHashMap::default(),
            language,
            exceptions,
            faces: FxHashMap::default(),
            breaking,
        }
    }

    /// The places where a word may be divided. Those that the author typed always count, the rest if `hyphenates`.
    pub fn divisions(&self, word: &str, hyphenates: bool, font_hyphenates: bool) -> Vec<Division> {
        let [added, typed] = self.breaking.hyphen_penalties.map(i32::from);
        let is_long = hyphenates && word.len() >= LONG_WORD && word.contains(['/', '_', '@', '\\', '=']);
        let typed =
            word.char_indices().zip(word.chars().skip(1).chain(['\0'])).filter_map(|((start, character), next)| {
                let at = start + character.len_utf8();
                let (adds_hyphen, penalty) = match character {
                    SOFT_HYPHEN => (true, added),
                    '-' | '–' | '—' if next != '-' && next != '\0' && (font_hyphenates || start > 0) => {
                        (false, typed)
                    }
                    '/' | '.' | '_' | ',' | '&' | '?' | '=' if is_long && next != '/' && next != '\0' => {
                        (false, PUNCTUATION_PENALTY)
                    }
                    _ => return None,
                };
                Some(Division { at, adds_hyphen, penalty })
            });
        let mut divisions: Vec<_> = typed.collect();
        if hyphenates && divisions.is_empty() && font_hyphenates {
            self.hyphenate(word, &mut divisions);
        }
        divisions
    }

    /// A document that is set in the fonts of a TeX tree has its patterns too. The file is frozen, and so the same in all.
    fn own_patterns(&self) -> Option<&'static Patterns> {
        static KNUTHS: OnceLock<Patterns> = OnceLock::new();
        let tree = self.fonts.tree.as_ref().filter(|_| !self.fonts.named.is_empty())?;
        KNUTHS.get().or_else(|| Patterns::of(tree).map(|patterns| KNUTHS.get_or_init(|| patterns)))
    }

    /// Hyphenates the first run of letters, as TeX does. Cyrillic and Greek words choose their own patterns.
    fn hyphenate(&self, word: &str, divisions: &mut Vec<Division>) {
        let Some(mut at) = word.find(char::is_alphabetic) else { return };
        let letters = word[at..].split(|character: char| !character.is_alphabetic()).next().unwrap_or_default();
        let (end, penalty) = (at + letters.len(), self.breaking.hyphen_penalties[0].into());
        let mut add_syllable = |length: usize| {
            at += length;
            divisions.extend((at < end).then_some(Division { at, adds_hyphen: true, penalty }));
        };
        if !self.exceptions.is_empty()
            && let Some(divided) = self.exceptions.get(&letters.to_lowercase())
        {
            // A capital may take other bytes than its small letter.
            let mut rest = letters.chars();
            let syllables = divided.split('-').filter(|syllable| !syllable.is_empty());
            return syllables.for_each(|syllable| {
                add_syllable(rest.by_ref().take(syllable.chars().count()).map(char::len_utf8).sum());
            });
        }
        let is_cyrillic = matches!(self.language, Some(Lang::Russian | Lang::Ukrainian | Lang::Bulgarian));
        let language = match letters.chars().next() {
            Some('Ѐ'..='ӿ') if !is_cyrillic => Some(Lang::Russian),
            Some('Ͱ'..='Ͽ') => Some(Lang::Greek),
            Some(..'Ͱ') if is_cyrillic || self.language == Some(Lang::Greek) => Some(Lang::English),
            _ => self.language,
        };
        let Some(language) = language.filter(|_| (4..128).contains(&letters.len())) else { return };
        // The registers hold English's values unless the document has changed them.
        let (before, after) = match self.breaking.least_letters {
            [2, 3] => language.bounds(),
            [before, after] => (before.into(), after.into()),
        };
        if let Some(patterns) = (language == Lang::English && letters.is_ascii()).then(|| self.own_patterns()).flatten()
        {
            let mut passed = 0;
            let places = patterns.places(letters).into_iter().filter(|&at| at >= before && at + after <= letters.len());
            return places.for_each(|at| add_syllable(at - std::mem::replace(&mut passed, at)));
        }
        hypher::hyphenate_bounded(letters, language, before, after).map(str::len).for_each(add_syllable);
    }
}

/// Gives the width of a shaped word up to a byte of its text, for bytes in rising order. A ligature is shared out
/// evenly among its letters.
pub fn widths_before<'a>(shape: &'a Frame, text: &'a str) -> impl FnMut(usize) -> Pt + 'a {
    let runs = shape.items.iter().filter_map(|(origin, item)| match item {
        Item::Glyphs(run) => Some((origin, run)),
        _ => None,
    });
    let mut glyphs = runs.flat_map(|(origin, run)| run.glyphs.iter().map(move |glyph| (origin, run, glyph))).peekable();
    let (mut read, mut wanted, mut passed) = (0, 0, 0);
    move |at| {
        wanted +=
            text[read..at].chars().filter(|&character| character != SOFT_HYPHEN).map(char::len_utf8).sum::<usize>();
        read = at;
        while let Some(&(origin, run, glyph)) = glyphs.peek() {
            let length = glyph.text.trim_end_matches(SOFT_HYPHEN).len();
            if passed + length > wanted {
                let share = (wanted - passed) as f32 / length as f32;
                return origin.x + (glyph.x + run.font.advance(glyph.id) * share).at(run.size);
            }
            passed += length;
            glyphs.next();
        }
        shape.width
    }
}

impl<'a> Typesetter<'a> {
    pub(super) fn shape(&mut self, text: &'a str, style: Style) -> Rc<Frame> {
        let key = (text, text_style(style), style.size.to_bits(), style.design, style.font, style.color);
        if let Some(shape) = self.words.shapes.get(&key) {
            return shape.clone();
        }
        let shape = Rc::new(self.shape_once(text, style));
        self.words.shapes.insert(key, shape.clone());
        shape
    }

    pub(super) fn shape_once(&mut self, text: &str, style: Style) -> Frame {
        let size = super::font_size(style.size);
        let setting = TextSetting {
            style: text_style(style),
            size,
            design_size: Pt(style.design_size()),
            color: style.color,
            is_rtl: false,
        };
        let (named, mut warnings) = (self.tex_face(style), Vec::new());
        let mut built_in = |text: &str| {
            let mut frame = set_text(&self.fonts, text, setting, |warning| warnings.push(warning));
            level(&mut frame);
            frame
        };
        let frame = match named {
            Some((named, face)) => set_in_face(face, text, named.spacing[0], setting, built_in),
            None => built_in(text),
        };
        warnings.into_iter().for_each(|warning| self.warn(warning, self.origin));
        frame
    }

    /// The font of the TeX tree that a style is set in.
    pub(super) fn tex_face(&mut self, style: Style) -> Option<(&'a NamedFont, &'static TexFace)> {
        let choice = &self.document.fonts;
        let named = choice.named(style.font).filter(|_| !self.fonts.overrides(style.family))?;
        let face = self.words.faces.get(&style.font).copied().unwrap_or_else(|| {
            let face = choice.tree.as_ref().and_then(|tree| TexFace::of(named, tree));
            if face.is_none() && !named.is_built_in {
                let instead = self.fonts.text(text_style(style), Pt(style.size));
                self.warn(super::substitution(&named.name, instead), named.origin);
            }
            *self.words.faces.entry(style.font).or_insert(face)
        });
        Some((named, face?))
    }
}

/// Gives a word the height and depth that TeX's metrics would. Those leave out the ink by which round and pointed
/// letters overshoot, so that `o` is as high as `x`, and has no depth.
fn level(word: &mut Frame) {
    let (mut height, mut depth) = (Pt::ZERO, Pt::ZERO);
    for (_, item) in &word.items {
        let Item::Glyphs(run) = item else { return };
        let flat = |letter| run.font.glyph(letter).map(|glyph| run.font.bounds(glyph));
        for glyph in &run.glyphs {
            let ink = run.font.bounds(glyph.id);
            let (top, bottom) = (glyph.y + ink.top, -(glyph.y + ink.bottom));
            let model = |letter| flat(letter).map(|model| model.top).filter(|model| (top - *model).0.abs() < 0.04);
            let top = match glyph.text.as_bytes() {
                [b'0'..=b'9'] => top - OVERSHOOT,
                [b'A'..=b'Z'] => model('H').unwrap_or(top),
                [b'i' | b'j' | b't'] => top,
                _ => model(if top < Em(0.55) { 'x' } else { 'l' }).unwrap_or(top),
            };
            let bottom = match bottom {
                _ if bottom <= OVERSHOOT => Em::ZERO,
                _ => flat('p')
                    .map(|model| -model.bottom)
                    .filter(|model| (bottom - *model).0.abs() < OVERSHOOT.0)
                    .unwrap_or(bottom),
            };
            (height, depth) = (height.max(top.at(run.size)), depth.max(bottom.at(run.size)));
        }
    }
    (word.height, word.depth) = (height, depth);
}

/// As [`level`], for a formula that has only small letters, or none that descend.
pub fn level_formula(formula: &mut Frame, size: Pt) {
    const X_HEIGHT: Em = Em(0.431);
    let level = |reached: Pt, line: Em| {
        if (line.at(size)..(line + OVERSHOOT).at(size)).contains(&reached) { line.at(size) } else { reached }
    };
    let has_rules = formula.items.iter().any(|(_, item)| !matches!(item, Item::Glyphs(_) | Item::Anchor(_)));
    if !has_rules && !formula.items.is_empty() {
        (formula.height, formula.depth) = (level(formula.height, X_HEIGHT), level(formula.depth, Em::ZERO));
    }
}
