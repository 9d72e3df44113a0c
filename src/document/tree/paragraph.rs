//! Paragraphs, and the distance between lines.

use std::ops::Range;

use super::{Align, Boxed, Glue, Inline};

#[derive(Clone, Debug, Default)]
pub struct Paragraph {
    pub content: Vec<Inline>,
    pub align: Align,
    /// `\hsize`. Without it, the paragraph has the width of what it stands in.
    pub width: Option<f64>,
    /// Margins that add to those of the blocks around it.
    pub left: f32,
    pub right: f32,
    /// For each of the first lines, what it adds to the left and to the right margin.
    pub shape: Vec<[f32; 2]>,
    /// Of the first line, from the left margin. It is negative where the other lines hang.
    pub indent: f32,
    pub ending: Ending,
    pub baseline_skip: f32,
    pub interline: Interline,
    /// TeX's `\parskip`.
    pub space_above: Glue,
    /// `None` stands for plain TeX's.
    pub penalties: Option<Box<Penalties>>,
    pub breaking: Breaking,
    /// Whether it goes on with the paragraph that a display interrupted.
    pub is_continuation: bool,
    /// Whether it is a box in a vertical list, perhaps after a kern that moves it. That is one line, however wide.
    pub is_box: bool,
}

impl Paragraph {
    /// The box that it is, if it is one.
    pub fn boxed(&self) -> Option<&Boxed> {
        self.content.iter().filter(|_| self.is_box).find_map(|inline| match inline {
            Inline::Box(boxed) => Some(&**boxed),
            _ => None,
        })
    }

    /// The box that it is, if that only holds text of the full width, and so may as well be left out.
    pub fn full_box(&self) -> Option<&Boxed> {
        let is_full = |width: f64| self.width.is_none_or(|full| width > 0.95 * full);
        self.boxed().filter(|boxed| {
            boxed.is_plain()
                && !boxed.is_drawing
                && self.content.len() == 1
                && boxed.set_width().map_or(boxed.line().is_none(), is_full)
        })
    }

    /// The penalty for a page break after a line, counted from 0, of `count` lines (§890).
    pub fn penalty_after(&self, line: usize, count: usize) -> i32 {
        const PLAIN: [&[i32]; 3] = [&[0], &[150, 0], &[150, 0]];
        let lists = self.penalties.as_ref().map_or(PLAIN, |own| [&own.between[..], &own.club, &own.widow]);
        let entry = |(list, at): (&[i32], usize)| list.get(at).or(list.last()).copied().unwrap_or(0);
        lists.into_iter().zip([line, line, count.saturating_sub(line + 2)]).map(entry).fold(0, i32::saturating_add)
    }
}

/// The parameters by which a paragraph is broken into lines (chapter 14 of the TeXbook).
#[derive(Clone, Copy, Debug)]
pub struct Breaking {
    /// Without and with hyphens.
    pub tolerances: [i16; 2],
    pub emergency_stretch: f32,
    /// That of `\leftskip` and `\rightskip`, if it is finite and the paragraph is not justified.
    pub ragged_stretch: Option<f32>,
    /// Whether a short last line is as bad as any other, in a paragraph that has such stretch.
    pub fills_last_line: bool,
    pub looseness: i8,
    pub line_penalty: i16,
    /// For a hyphen that is added, and for one that was typed.
    pub hyphen_penalties: [i16; 2],
    /// For a page break after a hyphen.
    pub broken_penalty: i16,
    pub adjacent_demerits: i32,
    pub double_hyphen_demerits: i32,
    pub final_hyphen_demerits: i32,
    /// The fewest letters before and after a hyphen.
    pub least_letters: [u8; 2],
    /// Whether punctuation hangs into the margin, and whether letters may be a little wider or narrower.
    pub protrudes: bool,
    pub expands: bool,
}

/// Plain TeX's.
impl Default for Breaking {
    fn default() -> Self {
        Self {
            tolerances: [100, 200],
            emergency_stretch: 0.0,
            ragged_stretch: None,
            fills_last_line: false,
            looseness: 0,
            line_penalty: 10,
            hyphen_penalties: [50; 2],
            broken_penalty: 100,
            adjacent_demerits: 10_000,
            double_hyphen_demerits: 10_000,
            final_hyphen_demerits: 5000,
            least_letters: [2, 3],
            protrudes: false,
            expands: false,
        }
    }
}

/// How the last line of a justified paragraph is set.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Ending {
    #[default]
    Short,
    Centered,
    /// As in a caption.
    CenteredIfAlone,
    /// Justified, with this `\parfillskip` at its end.
    Glue(Glue),
    /// Justified, because the lines after it were taken off.
    Cut,
}

/// For page breaks after each line: counted from the first for two of them, and from the last but one for `widow`. The
/// last entry of each repeats.
#[derive(Clone, Debug)]
pub struct Penalties {
    pub between: Vec<i32>,
    pub club: Vec<i32>,
    pub widow: Vec<i32>,
}

/// TeX's `\lineskip` and `\lineskiplimit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interline {
    pub skip: f32,
    pub limit: f32,
}

impl Default for Interline {
    fn default() -> Self {
        Self { skip: 1.0, limit: 0.0 }
    }
}

impl Interline {
    /// The space between a line of some depth and the next, of some height (§679).
    pub fn gap(self, baseline_skip: f32, depth: f64, height: f64) -> f64 {
        let gap = f64::from(baseline_skip) - depth - height;
        if gap < self.limit.into() { self.skip.into() } else { gap }
    }
}

/// A change of TeX's `\prevdepth`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PreviousDepth {
    /// With `None`, the next line keeps no distance.
    Set(Option<f64>),
    /// Comes before the blocks of `\unvbox`, which neither heed the depth nor change it.
    Suspend,
    Resume,
}

/// `\prevdepth` on the way down a list.
#[derive(Clone, Debug, Default)]
pub struct Depths {
    pub current: Option<f64>,
    suspended: Vec<Option<f64>>,
}

impl Depths {
    pub fn change(&mut self, change: PreviousDepth) {
        match change {
            PreviousDepth::Set(depth) => self.current = depth,
            PreviousDepth::Suspend => self.suspended.push(self.current.take()),
            PreviousDepth::Resume => self.current = self.suspended.pop().unwrap_or(self.current),
        }
    }
}

/// A place where a line may end, with what stands `before` and `after` that end, or else `unbroken`.
#[derive(Clone, Debug, Default)]
pub struct Discretionary {
    pub before: Vec<Inline>,
    pub after: Vec<Inline>,
    pub unbroken: Vec<Inline>,
    /// Whether a line did end here, before it was taken from its paragraph.
    pub is_taken: bool,
}

/// How the infinite glue at the ends of a line aligns it, and which part of the line lies between that glue. `None` if
/// there is no such glue, or some in the middle.
pub fn alignment_of(line: &[Inline]) -> Option<(Align, Range<usize>)> {
    let order = |inline: &Inline| inline.glue().filter(|_| inline.is_fill()).map_or(0, |glue| glue.order);
    let strongest = line.iter().map(order).max().filter(|&order| order > 0)?;
    let start = line.iter().take_while(|inline| inline.is_blank()).count();
    let end = line.len() - line[start..].iter().rev().take_while(|inline| inline.is_blank()).count();
    let has_fill = |part: &[Inline]| part.iter().any(|inline| order(inline) == strongest);
    if has_fill(&line[start..end]) || line.iter().any(|inline| matches!(inline, Inline::Leaders(_))) {
        return None;
    }
    let align = match (has_fill(&line[..start]), has_fill(&line[end..])) {
        (true, true) => Align::Center,
        (true, false) => Align::Right,
        _ => Align::Left,
    };
    Some((align, start..end))
}
