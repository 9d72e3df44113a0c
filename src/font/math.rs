//! What a font says about mathematics: its MATH table, and the alternate glyphs that formulas use.

use smallvec::{SmallVec, smallvec};
use ttf_parser::{
    gsub::{SingleSubstitution, SubstitutionSubtable},
    math::{Constants, GlyphAssembly, GlyphConstruction, GlyphInfo, GlyphPart},
};

use super::{Em, Font, GlyphId};

macro_rules! constants {
    ($($name:ident)*) => {
        /// The constants of the MATH table, under their names in the OpenType specification.
        #[derive(Default)]
        pub struct MathConstants {
            pub script_scale: f32,
            pub script_script_scale: f32,
            pub radical_degree_bottom_raise: f32,
            pub display_operator_min_height: Em,
            $(pub $name: Em,)*
        }

        impl MathConstants {
            fn read(font: &Font, table: Constants) -> Self {
                let scale = |percent: i16, default| if percent > 0 { f32::from(percent) / 100.0 } else { default };
                Self {
                    script_scale: scale(table.script_percent_scale_down(), 0.71),
                    script_script_scale: scale(table.script_script_percent_scale_down(), 0.5041),
                    radical_degree_bottom_raise: scale(table.radical_degree_bottom_raise_percent(), 0.6),
                    display_operator_min_height: font.em(table.display_operator_min_height()),
                    $($name: font.em(table.$name().value),)*
                }
            }
        }
    };
}

constants! {
    axis_height accent_base_height
    subscript_shift_down subscript_top_max subscript_baseline_drop_min
    superscript_shift_up superscript_shift_up_cramped superscript_bottom_min superscript_baseline_drop_max
    sub_superscript_gap_min superscript_bottom_max_with_subscript
    upper_limit_gap_min upper_limit_baseline_rise_min lower_limit_gap_min lower_limit_baseline_drop_min
    stack_top_shift_up stack_top_display_style_shift_up stack_bottom_shift_down stack_bottom_display_style_shift_down
    stack_gap_min stack_display_style_gap_min
    fraction_numerator_shift_up fraction_numerator_display_style_shift_up
    fraction_denominator_shift_down fraction_denominator_display_style_shift_down
    fraction_numerator_gap_min fraction_num_display_style_gap_min fraction_rule_thickness
    fraction_denominator_gap_min fraction_denom_display_style_gap_min
    overbar_vertical_gap overbar_rule_thickness overbar_extra_ascender
    underbar_vertical_gap underbar_rule_thickness underbar_extra_descender
    radical_vertical_gap radical_display_style_vertical_gap radical_rule_thickness radical_extra_ascender
    radical_kern_before_degree radical_kern_after_degree
}

pub(super) struct MathData {
    constants: MathConstants,
    /// The lookups of the feature `ssty`, which gives the glyphs that are drawn for scripts.
    script_forms: Vec<SubstitutionSubtable<'static>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Horizontal,
    Vertical,
}

#[derive(Clone, Copy)]
pub enum Corner {
    TopRight,
    TopLeft,
    BottomRight,
    BottomLeft,
}

/// A glyph made larger along an axis: one variant, or an assembly of parts.
pub struct Stretched {
    /// The glyphs with their offsets along the axis, from the left or the bottom.
    pub parts: SmallVec<[(GlyphId, Em); 1]>,
    /// The size of an assembly along the axis. A variant has its own metrics.
    pub assembled: Option<Em>,
    pub italic_correction: Em,
}

/// The most extenders of each kind in one assembly: some metres of fence at 10 pt.
const MAX_REPEATS: f32 = 4096.0;

impl Font {
    pub(super) fn has_math_table(&self) -> bool {
        self.face.tables().math.is_some_and(|table| table.constants.is_some())
    }

    /// All zero in a font without a MATH table.
    pub fn constants(&self) -> &MathConstants {
        &self.math_data().constants
    }

    fn math_data(&self) -> &MathData {
        self.math.get_or_init(|| {
            let constants = self.face.tables().math.and_then(|table| table.constants);
            let script_forms = self.face.tables().gsub.and_then(|gsub| {
                let feature = gsub.features.into_iter().find(|feature| feature.tag.to_bytes() == *b"ssty")?;
                let lookups = feature.lookup_indices.into_iter().filter_map(|index| gsub.lookups.get(index));
                Some(lookups.flat_map(|lookup| lookup.subtables.into_iter()).collect())
            });
            MathData {
                constants: constants.map(|table| MathConstants::read(self, table)).unwrap_or_default(),
                script_forms: script_forms.unwrap_or_default(),
            }
        })
    }

    /// The form of a glyph at script level 1, or at 2 and deeper.
    pub fn script_form(&self, glyph: GlyphId, level: u16) -> GlyphId {
        let plain = ttf_parser::GlyphId(glyph);
        let substitute = |subtable: &SubstitutionSubtable| match subtable {
            SubstitutionSubtable::Alternate(table) => {
                let forms = table.alternate_sets.get(table.coverage.get(plain)?)?.alternates;
                forms.get(level.min(2).min(forms.len()).checked_sub(1)?)
            }
            SubstitutionSubtable::Single(SingleSubstitution::Format1 { coverage, delta }) => {
                coverage.get(plain).map(|_| ttf_parser::GlyphId(glyph.wrapping_add_signed(*delta)))
            }
            SubstitutionSubtable::Single(SingleSubstitution::Format2 { coverage, substitutes }) => {
                substitutes.get(coverage.get(plain)?)
            }
            _ => None,
        };
        self.math_data().script_forms.iter().find_map(substitute).and_then(|form| self.existing(form)).unwrap_or(glyph)
    }

    fn glyph_info(&self) -> Option<GlyphInfo<'static>> {
        self.face.tables().math?.glyph_info
    }

    pub fn italic_correction(&self, glyph: GlyphId) -> Em {
        let stated = self.glyph_info().and_then(|info| info.italic_corrections?.get(ttf_parser::GlyphId(glyph)));
        stated.map_or(Em::ZERO, |correction| self.em(correction.value))
    }

    /// Where over a glyph an accent is centred, if the font says.
    pub fn accent_attachment(&self, glyph: GlyphId) -> Option<Em> {
        Some(self.em(self.glyph_info()?.top_accent_attachments?.get(ttf_parser::GlyphId(glyph))?.value))
    }

    /// How far a script may move at a corner of a glyph, at a height over its baseline.
    pub fn corner_kern(&self, glyph: GlyphId, corner: Corner, height: Em) -> Em {
        let stated = || {
            let corners = self.glyph_info()?.kern_infos?.get(ttf_parser::GlyphId(glyph))?;
            let steps = match corner {
                Corner::TopRight => corners.top_right,
                Corner::TopLeft => corners.top_left,
                Corner::BottomRight => corners.bottom_right,
                Corner::BottomLeft => corners.bottom_left,
            }?;
            let is_above = |step: &u16| steps.height(*step).is_some_and(|top| height < self.em(top.value));
            steps.kern((0..steps.count()).find(is_above).unwrap_or(steps.count()))
        };
        stated().map_or(Em::ZERO, |kern| self.em(kern.value))
    }

    pub(super) fn construction(&self, glyph: GlyphId, axis: Axis) -> Option<GlyphConstruction<'static>> {
        let variants = self.face.tables().math?.variants?;
        let constructions = match axis {
            Axis::Horizontal => variants.horizontal_constructions,
            Axis::Vertical => variants.vertical_constructions,
        };
        constructions.get(ttf_parser::GlyphId(glyph))
    }

    pub fn stretches(&self, glyph: GlyphId, axis: Axis) -> bool {
        self.construction(glyph, axis).is_some()
    }

    /// The ready-made sizes of a glyph, from the smallest, each with its size along the axis.
    pub fn variants(&self, glyph: GlyphId, axis: Axis) -> impl Iterator<Item = (GlyphId, Em)> {
        let variants = self.construction(glyph, axis).into_iter().flat_map(|construction| construction.variants);
        variants.filter_map(|form| Some((self.existing(form.variant_glyph)?, self.em(form.advance_measurement))))
    }

    /// The first variant that reaches `target`, else an assembly of that size, else the largest variant.
    pub fn stretch(&self, glyph: GlyphId, axis: Axis, target: Em) -> Stretched {
        match self.variants(glyph, axis).find(|(_, size)| *size >= target) {
            Some((variant, _)) => self.unstretched(variant),
            None => self.assemble(glyph, axis, target).unwrap_or_else(|| {
                self.unstretched(self.variants(glyph, axis).last().map_or(glyph, |(largest, _)| largest))
            }),
        }
    }

    pub fn unstretched(&self, glyph: GlyphId) -> Stretched {
        let italic_correction = self.italic_correction(glyph);
        Stretched { parts: smallvec![(glyph, Em::ZERO)], assembled: None, italic_correction }
    }

    /// Builds a glyph from parts, with the fewest extenders that reach `target`, and joints that give alike.
    pub fn assemble(&self, glyph: GlyphId, axis: Axis, target: Em) -> Option<Stretched> {
        let assembly = self.construction(glyph, axis)?.assembly?;
        let least = self.em(self.face.tables().math?.variants?.min_connector_overlap);
        let parts = self.repeated_parts(assembly, least, target)?;
        let most = |pair: &[GlyphPart]| self.em(pair[0].end_connector_length.min(pair[1].start_connector_length));
        let give = |pair: &[GlyphPart]| (most(pair) - least).max(Em::ZERO);
        let advances: Em = parts.iter().map(|part| self.em(part.full_advance)).sum();
        let (tightest, slack) = (advances - parts.windows(2).map(most).sum(), parts.windows(2).map(give).sum::<Em>());
        let share = if slack > Em::ZERO { ((target - tightest) / slack).clamp(0.0, 1.0) } else { 0.0 };

        let (mut placed, mut offset) = (SmallVec::new(), Em::ZERO);
        for (index, part) in parts.iter().enumerate() {
            placed.push((self.existing(part.glyph_id)?, offset));
            offset += self.em(part.full_advance);
            if let Some(pair) = parts.get(index..index + 2) {
                offset -= most(pair) - give(pair) * share;
            }
        }
        let italic_correction = self.em(assembly.italics_correction.value);
        Some(Stretched { parts: placed, assembled: Some(offset), italic_correction })
    }

    fn repeated_parts(&self, assembly: GlyphAssembly, overlap: Em, target: Em) -> Option<Vec<GlyphPart>> {
        let reach = |is_extender: bool| {
            let parts = assembly.parts.into_iter().filter(|part| part.part_flags.extender() == is_extender);
            parts.map(|part| self.em(part.full_advance) - overlap).sum::<Em>()
        };
        let (fixed, each) = (reach(false) + overlap, reach(true));
        let repeats = if each > Em::ZERO { ((target - fixed) / each).ceil().clamp(0.0, MAX_REPEATS) } else { 1.0 };
        let copies = |part: GlyphPart| if part.part_flags.extender() { repeats as usize } else { 1 };
        let parts = assembly.parts.into_iter().flat_map(|part| std::iter::repeat_n(part, copies(part)));
        Some(parts.collect::<Vec<_>>()).filter(|parts| !parts.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use crate::font::{Axis, Em, Fonts};

    #[test]
    fn an_assembly_has_the_size_that_was_asked_for() {
        let font = Fonts::default().math();
        for (character, axis) in [('(', Axis::Vertical), ('{', Axis::Vertical), ('→', Axis::Horizontal)] {
            for target in [5.0, 7.3, 40.0] {
                let size = font.stretch(font.glyph(character).unwrap(), axis, Em(target)).assembled.unwrap();
                assert!((size.0 - target).abs() < 0.001, "{character} is {size:?}, not {target}");
            }
        }
    }

    #[test]
    fn each_script_level_has_its_own_glyph() {
        let font = Fonts::default().math();
        let plain = font.glyph('𝑥').unwrap();
        let [first, second, deeper] = [1, 2, 5].map(|level| font.script_form(plain, level));
        assert!(plain != first && first != second && second == deeper);
    }
}
