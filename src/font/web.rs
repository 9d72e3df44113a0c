//! A math font cut down for one web page.
//!
//! The subsetter keeps only what a PDF needs. A browser also needs the character map, the script forms and the MATH
//! table, so these are written anew for the glyphs that remain.

use std::collections::{BTreeMap, BTreeSet};

use subsetter::GlyphRemapper;
use ttf_parser::{RawFace, Tag, math::GlyphConstruction};

use super::{Axis, Em, Font, GlyphId};

const AXES: [Axis; 2] = [Axis::Vertical, Axis::Horizontal];
/// The variation selector of the roundhand script capitals.
const ROUNDHAND: char = '\u{FE01}';

/// What the words of a font file must add up to. A field of `head` makes up the difference.
const WHOLE_CHECKSUM: u32 = 0xB1B0_AFBA;

/// A part of an OpenType table: 16-bit words, some of which are offsets to further parts.
#[derive(Default)]
struct Table {
    words: Vec<u16>,
    children: Vec<(usize, Table)>,
}

impl Table {
    fn of(words: impl IntoIterator<Item = u16>) -> Self {
        Self { words: words.into_iter().collect(), children: Vec::new() }
    }

    fn then(mut self, words: impl IntoIterator<Item = u16>) -> Self {
        self.words.extend(words);
        self
    }

    /// Adds an offset to each child, or a null offset for `None`.
    fn links<T: Into<Option<Table>>>(mut self, children: impl IntoIterator<Item = T>) -> Self {
        for child in children {
            self.children.extend(child.into().map(|child| (self.words.len(), child)));
            self.words.push(0);
        }
        self
    }

    /// `None` if an offset does not fit in its word.
    fn flatten(self) -> Option<Vec<u16>> {
        let mut words = self.words;
        for (link, child) in self.children {
            words[link] = u16::try_from(words.len() * 2).ok()?;
            words.extend(child.flatten()?);
        }
        Some(words)
    }

    fn bytes(self) -> Option<Vec<u8>> {
        Some(self.flatten()?.into_iter().flat_map(u16::to_be_bytes).collect())
    }
}

fn long(value: u32) -> [u16; 2] {
    [(value >> 16) as u16, value as u16]
}

fn tag(name: &[u8; 4]) -> [u16; 2] {
    long(u32::from_be_bytes(*name))
}

struct Subset<'a> {
    font: &'a Font,
    /// The glyphs in their new order, which is also their old one.
    glyphs: Vec<GlyphId>,
    /// The glyphs whose larger sizes are kept.
    growing: BTreeSet<GlyphId>,
    /// For a glyph that does not stretch sideways, another that stretches in its place.
    stand_ins: BTreeMap<GlyphId, GlyphId>,
}

/// The forms of a character that a page may need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Forms {
    /// The deepest level of scripts, up to 2.
    pub level: u16,
    pub grows: bool,
}

impl Forms {
    pub fn include(&mut self, other: Self) {
        *self = Self { level: self.level.max(other.level), grows: self.grows | other.grows };
    }
}

impl Font {
    /// An OpenType file with these forms of characters. `stand_in` may name a character whose wider forms another one
    /// takes, as a spacing accent takes those of a combining one.
    pub fn web_subset(
        &self,
        characters: &BTreeMap<char, Forms>,
        stand_in: impl Fn(char) -> Option<char>,
    ) -> Option<Vec<u8>> {
        let mapped: Vec<_> =
            characters.keys().filter_map(|&character| Some((character, self.glyph(character)?))).collect();
        let roundhand = |&character: &char| Some((character, self.selected_glyph(character, ROUNDHAND)?));
        let selected: Vec<_> =
            characters.keys().filter(|_| characters.contains_key(&ROUNDHAND)).filter_map(roundhand).collect();
        let rigid = mapped.iter().filter(|(_, glyph)| !self.stretches(*glyph, Axis::Horizontal));
        let stand_ins =
            rigid.filter_map(|&(character, glyph)| Some((glyph, self.glyph(stand_in(character)?)?))).collect();
        let mut subset = Subset { font: self, glyphs: vec![0], growing: BTreeSet::new(), stand_ins };
        for &(character, glyph) in mapped.iter().chain(&selected) {
            let Forms { level, grows } = characters[&character];
            subset.glyphs.extend((0..=level).map(|level| self.script_form(glyph, level)));
            subset.growing.extend(grows.then_some(glyph));
            for GlyphConstruction { variants, assembly } in
                AXES.map(|axis| subset.construction(glyph, axis)).into_iter().flatten()
            {
                let parts = assembly.into_iter().flat_map(|assembly| assembly.parts).map(|part| part.glyph_id);
                let sizes = variants.into_iter().map(|variant| variant.variant_glyph).chain(parts);
                subset.glyphs.extend(sizes.filter_map(|glyph| self.existing(glyph)));
            }
        }
        subset.glyphs.sort_unstable();
        subset.glyphs.dedup();

        let (data, index) = self.file();
        let program = subsetter::subset(data, index, &GlyphRemapper::new_from_glyphs(&subset.glyphs)).ok()?;
        let outlines = RawFace::parse(&program, 0).ok()?;
        let kept = outlines
            .table_records
            .into_iter()
            .map(|table| Some((table.tag.to_bytes(), outlines.table(table.tag)?.to_vec())));
        let mut tables: BTreeMap<_, _> = kept.collect::<Option<_>>()?;
        let original = |name| self.face.raw_face().table(Tag::from_bytes(name));
        tables.insert(*b"OS/2", original(b"OS/2")?.to_vec());
        tables.insert(*b"post", [&[0, 3, 0, 0], original(b"post")?.get(4..32)?].concat());
        tables.insert(*b"cmap", subset.character_map(&mapped, &selected));
        tables.insert(*b"GSUB", subset.script_forms().bytes()?);
        tables.insert(*b"MATH", subset.math(original(b"MATH")?)?.bytes()?);
        Some(assemble(program.get(..4)?, &tables))
    }
}

impl Subset<'_> {
    fn new_id(&self, glyph: GlyphId) -> u16 {
        self.glyphs.binary_search(&glyph).unwrap_or(0) as u16
    }

    fn construction(&self, glyph: GlyphId, axis: Axis) -> Option<GlyphConstruction<'static>> {
        self.growing.get(&glyph)?;
        let stand_in = self.stand_ins.get(&glyph).filter(|_| axis == Axis::Horizontal);
        self.font.construction(*stand_in.unwrap_or(&glyph), axis)
    }

    /// The glyphs for which `value` gives something, as a coverage table, and what it gives.
    fn covered<T>(&self, value: impl Fn(GlyphId) -> Option<T>) -> (Table, Vec<T>) {
        let found = (0..).zip(&self.glyphs).filter_map(|(new, &old)| Some((new, value(old)?)));
        let (glyphs, values): (Vec<u16>, Vec<T>) = found.unzip();
        (Table::of([1, glyphs.len() as u16]).then(glyphs), values)
    }

    /// A table `cmap` with subtables of the formats 14 and 12.
    fn character_map(&self, mapped: &[(char, GlyphId)], selected: &[(char, GlyphId)]) -> Vec<u8> {
        let short = |character: char| u32::from(character).to_be_bytes().into_iter().skip(1);
        let mut selectors: Vec<u8> =
            [&[0, 14][..], &(25 + 5 * selected.len() as u32).to_be_bytes(), &[0, 0, 0, 1]].concat();
        selectors.extend(short(ROUNDHAND).chain([0, 21, selected.len() as u32].into_iter().flat_map(u32::to_be_bytes)));
        for &(character, glyph) in selected {
            selectors.extend(short(character).chain(self.new_id(glyph).to_be_bytes()));
        }
        let groups = mapped
            .iter()
            .flat_map(|&(character, glyph)| [character.into(), character.into(), self.new_id(glyph).into()]);
        let count = mapped.len() as u32;
        let plain = [12 << 16, 16 + 12 * count, 0, count].into_iter().chain(groups);
        // A browser refuses a font whose selectors select nothing.
        let directory = match selected {
            [] => vec![1, 3 << 16 | 10, 12],
            _ => vec![2, 5, 20, 3 << 16 | 10, 20 + selectors.len() as u32],
        };
        let selectors = selectors.into_iter().filter(|_| !selected.is_empty());
        directory
            .into_iter()
            .flat_map(u32::to_be_bytes)
            .chain(selectors)
            .chain(plain.flat_map(u32::to_be_bytes))
            .collect()
    }

    /// A table `GSUB` whose one feature is `ssty`.
    fn script_forms(&self) -> Table {
        let (coverage, forms) = self.covered(|glyph| {
            let kept = |level| self.glyphs.binary_search(&self.font.script_form(glyph, level)).ok().map(|id| id as u16);
            let first = kept(1).filter(|&first| first != self.new_id(glyph))?;
            Some(Table::of([2, first, kept(2).unwrap_or(first)]))
        });
        let alternates = Table::of([1]).links([coverage]).then([forms.len() as u16]).links(forms);
        let script = Table::default().links([Table::of([0, 0xFFFF, 1, 0])]).then([0]);
        let scripts = Table::of([1]).then(tag(b"DFLT")).links([script]);
        let features = Table::of([1]).then(tag(b"ssty")).links([Table::of([0, 1, 0])]);
        let lookups = Table::of([1]).links([Table::of([3, 0, 1]).links([alternates])]);
        Table::of([1, 0]).links([scripts, features, lookups])
    }

    fn math(&self, original: &[u8]) -> Option<Table> {
        let start = usize::from(u16::from_be_bytes([*original.get(4)?, *original.get(5)?]));
        let words = original.get(start..start + 214)?.chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
        // After four plain words, every second one is an offset to corrections for screens, which are left out.
        let constants =
            Table::of(words.enumerate().map(|(index, word)| if index > 4 && index % 2 == 1 { 0 } else { word }));

        let font = self.font;
        let values = |value: &dyn Fn(GlyphId) -> Option<Em>| {
            let (coverage, values) = self.covered(value);
            let units = |Em(length)| [(length * f32::from(font.face.units_per_em())).round() as i16 as u16, 0];
            Table::default().links([coverage]).then([values.len() as u16]).then(values.into_iter().flat_map(units))
        };
        let italics = values(&|glyph| Some(font.italic_correction(glyph)).filter(|italic| *italic != Em::ZERO));
        let glyph_info = Table::default().links([italics, values(&|glyph| font.accent_attachment(glyph))]).then([0, 0]);

        let [(tall, talls), (wide, wides)] = AXES.map(|axis| self.covered(|glyph| self.sizes(glyph, axis)));
        let overlap = font.face.tables().math?.variants?.min_connector_overlap;
        let variants = Table::of([overlap]).links([tall, wide]).then([talls.len() as u16, wides.len() as u16]);
        Some(Table::of([1, 0]).links([constants, glyph_info, variants.links(talls).links(wides)]))
    }

    fn sizes(&self, glyph: GlyphId, axis: Axis) -> Option<Table> {
        let GlyphConstruction { variants, assembly } = self.construction(glyph, axis)?;
        let assembly = assembly.map(|assembly| {
            let parts = assembly.parts.into_iter().flat_map(|part| {
                let (start, end) = (part.start_connector_length, part.end_connector_length);
                [self.new_id(part.glyph_id.0), start, end, part.full_advance, part.part_flags.0]
            });
            Table::of([assembly.italics_correction.value as u16, 0, assembly.parts.len()]).then(parts)
        });
        // The first size is the glyph itself, which a stand-in must not replace.
        let sizes = variants.into_iter().enumerate().flat_map(|(index, size)| {
            let is_stood_in = index == 0 && self.font.advance(size.variant_glyph.0) == Em::ZERO;
            [self.new_id(if is_stood_in { glyph } else { size.variant_glyph.0 }), size.advance_measurement]
        });
        Some(Table::default().links([assembly]).then([variants.len()]).then(sizes))
    }
}

/// A font file: its directory, and its tables at multiples of four bytes.
fn assemble(flavour: &[u8], tables: &BTreeMap<[u8; 4], Vec<u8>>) -> Vec<u8> {
    let count = tables.len() as u16;
    let range = 16 << count.ilog2();
    let mut file = flavour.to_vec();
    file.extend([count, range, count.ilog2() as u16, count * 16 - range].into_iter().flat_map(u16::to_be_bytes));
    let checksum =
        |bytes: &[u8]| bytes.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word)).fold(0, u32::wrapping_add);
    let (mut body, mut adjustment) = (Vec::new(), None);
    for (name, table) in tables {
        let start = body.len();
        body.extend(table);
        if name == b"head" && table.len() >= 12 {
            body[start + 8..start + 12].fill(0);
            adjustment = Some(12 + 16 * tables.len() + start + 8);
        }
        body.resize(body.len().next_multiple_of(4), 0);
        let sum = checksum(&body[start..]);
        let record = [u32::from_be_bytes(*name), sum, (12 + 16 * tables.len() + start) as u32, table.len() as u32];
        file.extend(record.into_iter().flat_map(u32::to_be_bytes));
    }
    file.extend(body);
    if let Some(at) = adjustment {
        let missing = WHOLE_CHECKSUM.wrapping_sub(checksum(&file));
        file[at..at + 4].copy_from_slice(&missing.to_be_bytes());
    }
    file
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::Forms;
    use crate::font::{Axis, Em, Font, Fonts};

    #[test]
    fn a_subset_still_stretches_and_has_its_script_forms() {
        let whole = Fonts::default().math();
        let all = Forms { level: 2, grows: true };
        let mut characters = BTreeMap::from(['(', '^', '𝑓', 'ℒ', '\u{FE01}'].map(|character| (character, all)));
        characters.insert('[', Forms::default());
        let file = whole.web_subset(&characters, |character| (character == '^').then_some('\u{302}')).unwrap();
        assert!(file.len() < 12_000, "{} bytes", file.len());
        let words = file.as_chunks().0.iter().map(|word| u32::from_be_bytes(*word));
        assert_eq!(words.fold(0, u32::wrapping_add), 0xB1B0_AFBA);
        let part = Font::parse(file.leak(), 0).unwrap();
        let measures = |font: &Font| {
            let [fence, letter] = ['(', '𝑓'].map(|character| font.glyph(character).unwrap());
            let tall = font.stretch(fence, Axis::Vertical, Em(5.0));
            let forms = [tall.parts[0].0, font.script_form(letter, 2), font.selected_glyph('ℒ', '\u{FE01}').unwrap()];
            (
                forms.map(|glyph| font.bounds(glyph)),
                font.italic_correction(letter),
                font.constants().radical_kern_after_degree,
            )
        };
        assert_eq!(measures(&part), measures(whole));
        assert!(part.stretches(part.glyph('^').unwrap(), Axis::Horizontal) && part.glyph('x').is_none());
        assert!(!part.stretches(part.glyph('[').unwrap(), Axis::Vertical));
    }
}
