//! Shaping: text becomes runs of positioned glyphs, each run in one font and one direction.

use std::{
    ops::Range,
    sync::{Arc, PoisonError, RwLock},
};

use arrayvec::ArrayString;
use rustybuzz::{Direction, Feature, Script, ShapePlan, UnicodeBuffer};
use smallvec::SmallVec;
use unicode_bidi::{BidiClass, Level, ParagraphBidiInfo, bidi_class};
use unicode_normalization::char::is_combining_mark;

use super::{Em, Family, Font, Fonts, GlyphId, Pt, Shape, TextStyle};

/// A glyph at its offset from the start of its run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Glyph {
    pub id: GlyphId,
    pub x: Em,
    pub y: Em,
    /// What a reader gets who copies the glyph: several characters for a ligature, none for a part of a tall fence.
    pub text: ArrayString<12>,
}

impl Glyph {
    pub fn new(id: GlyphId, x: Em, y: Em, characters: impl IntoIterator<Item = char>) -> Self {
        let mut text = ArrayString::new();
        characters.into_iter().map_while(|character| text.try_push(character).ok()).for_each(drop);
        Self { id, x, y, text }
    }
}

pub type Glyphs = SmallVec<[Glyph; 1]>;

#[derive(Clone, Debug)]
pub struct ShapedRun {
    /// Without a font, the run is one character that no font has.
    pub font: Option<&'static Font>,
    pub glyphs: Glyphs,
    pub advance: Em,
    /// The bytes of the text that the run stands for.
    pub range: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
struct PlanKey {
    script: Script,
    direction: Direction,
    ligatures: bool,
    small_caps: bool,
}

/// Making a plan costs far more than shaping a word with it, so plans are kept.
pub(super) struct Shaper {
    face: rustybuzz::Face<'static>,
    plans: RwLock<Vec<(PlanKey, Arc<ShapePlan>)>>,
}

impl Shaper {
    fn plan(&self, key: PlanKey) -> Arc<ShapePlan> {
        let plans = self.plans.read().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, plan)) = plans.iter().find(|(known, _)| *known == key) {
            return plan.clone();
        }
        drop(plans);
        let feature = |tag, is_on| Feature::new(ttf_parser::Tag::from_bytes(tag), u32::from(is_on), ..);
        let features = [feature(b"liga", key.ligatures), feature(b"smcp", key.small_caps)];
        let plan = Arc::new(ShapePlan::new(&self.face, key.direction, Some(key.script), None, &features));
        self.plans.write().unwrap_or_else(PoisonError::into_inner).push((key, plan.clone()));
        plan
    }
}

impl Font {
    fn shape(&self, text: &str, style: TextStyle, is_rtl: bool) -> (Glyphs, Em) {
        let shaper = self
            .shaper
            .get_or_init(|| Shaper { face: rustybuzz::Face::from_face(self.face.clone()), plans: RwLock::default() });
        let direction = if is_rtl { Direction::RightToLeft } else { Direction::LeftToRight };
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.set_flags(rustybuzz::BufferFlags::REMOVE_DEFAULT_IGNORABLES);
        buffer.guess_segment_properties();
        if buffer.script() == rustybuzz::script::UNKNOWN {
            buffer.set_script(rustybuzz::script::LATIN);
        }
        let (ligatures, small_caps) = (style.family != Family::Mono, style.shape == Shape::SmallCaps);
        let plan = shaper.plan(PlanKey { script: buffer.script(), direction, ligatures, small_caps });
        let shaped = rustybuzz::shape_with_plan(&shaper.face, &plan, buffer);

        let mut starts: SmallVec<[u32; 24]> = shaped.glyph_infos().iter().map(|info| info.cluster).collect();
        starts.sort_unstable();
        let (mut glyphs, mut pen) = (Glyphs::with_capacity(shaped.len()), Em::ZERO);
        let mut positions = shaped.glyph_positions().iter();
        for cluster in shaped.glyph_infos().chunk_by(|one, other| one.cluster == other.cluster) {
            let start = cluster[0].cluster;
            let end = starts.get(starts.partition_point(|&other| other <= start));
            let mut characters = text[start as usize..end.map_or(text.len(), |&end| end as usize)].chars();
            for (index, (info, position)) in cluster.iter().zip(&mut positions).enumerate() {
                // Each glyph of a cluster takes one character, and the last takes the rest.
                let own = characters.by_ref().take(if index + 1 == cluster.len() { usize::MAX } else { 1 });
                let (x, y) = (pen + self.em(position.x_offset), self.em(position.y_offset));
                glyphs.push(Glyph::new(info.glyph_id as GlyphId, x, y, own));
                pen += self.em(position.x_advance);
            }
        }
        (glyphs, pen)
    }
}

impl Fonts {
    /// Shapes one line of text. The runs come from left to right. `size` only chooses among a face's designs.
    pub fn shape(&self, text: &str, style: TextStyle, size: Pt, is_rtl: bool) -> Vec<ShapedRun> {
        let mut runs = Vec::new();
        let is_reversed = |c| matches!(bidi_class(c), BidiClass::R | BidiClass::AL | BidiClass::AN);
        if text.is_empty() || !is_rtl && (text.is_ascii() || !text.chars().any(is_reversed)) {
            self.shape_one_way(text, 0..text.len(), style, size, false, &mut runs);
            return runs;
        }
        let paragraph = ParagraphBidiInfo::new(text, Some(if is_rtl { Level::rtl() } else { Level::ltr() }));
        let (levels, ranges) = paragraph.visual_runs(0..text.len());
        for range in ranges {
            let (is_rtl, first) = (levels[range.start].is_rtl(), runs.len());
            self.shape_one_way(text, range, style, size, is_rtl, &mut runs);
            if is_rtl {
                runs[first..].reverse();
            }
        }
        runs
    }

    fn shape_one_way(
        &self,
        text: &str,
        range: Range<usize>,
        style: TextStyle,
        size: Pt,
        is_rtl: bool,
        runs: &mut Vec<ShapedRun>,
    ) {
        let first = runs.len();
        for (offset, character) in text[range.clone()].char_indices() {
            let start = range.start + offset;
            let range = start..start + character.len_utf8();
            let last = runs[first..].last_mut();
            let current = last.as_ref().and_then(|run| run.font);
            let clings = is_combining_mark(character) && current.is_some_and(|font| font.glyph(character).is_some());
            let font = match current {
                Some(_) if clings || is_invisible(character) => current,
                None if is_invisible(character) => Some(self.text(style, size)),
                _ => self.font_of(character, style, size),
            };
            match last {
                Some(run) if font.is_some() && run.font == font => run.range.end = range.end,
                _ => runs.push(ShapedRun { font, glyphs: Glyphs::new(), advance: Em::ZERO, range }),
            }
        }
        for run in &mut runs[first..] {
            if let Some(font) = run.font {
                (run.glyphs, run.advance) = font.shape(&text[run.range.clone()], style, is_rtl);
            }
        }
    }
}

/// Whether a character only steers shaping, and so needs no glyph.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(character, '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shaped(text: &str) -> Vec<ShapedRun> {
        Fonts::default().shape(text, TextStyle::default(), Pt(10.0), false)
    }

    #[test]
    fn a_ligature_keeps_its_letters() {
        let texts: Vec<_> = shaped("office")[0].glyphs.iter().map(|glyph| glyph.text.to_string()).collect();
        assert_eq!(texts, ["o", "ffi", "c", "e"]);
    }

    #[test]
    fn pairs_are_kerned() {
        assert!(shaped("AV")[0].advance < shaped("A")[0].advance + shaped("V")[0].advance - Em(0.05));
    }

    #[test]
    fn each_character_comes_from_a_font_that_has_it() {
        let names: Vec<_> = shaped("aжΩ⊗\u{E9F0}").iter().map(|run| run.font.map(Font::postscript_name)).collect();
        let expected = [Some("LMRoman10-Regular"), Some("CMUSerif-Roman"), Some("NewCMMath-Regular"), None];
        assert_eq!(names.iter().map(Option::as_deref).collect::<Vec<_>>(), expected);
    }
}
