//! One font: its glyphs, their metrics and their outlines.

use std::{fmt, sync::OnceLock};

use ttf_parser::{Face, OutlineBuilder, name_id};

use super::{Em, math::MathData, shape::Shaper};

pub type GlyphId = u16;

/// The rectangle round a glyph's ink, with y upwards from the baseline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    pub left: Em,
    pub right: Em,
    pub bottom: Em,
    pub top: Em,
}

/// One step of an outline, whose points are of type `P`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment<P> {
    Move(P),
    Line(P),
    Curve(P, P, P),
    Close,
}

impl<P> Segment<P> {
    pub fn map<Q>(self, mut change: impl FnMut(P) -> Q) -> Segment<Q> {
        match self {
            Self::Move(to) => Segment::Move(change(to)),
            Self::Line(to) => Segment::Line(change(to)),
            Self::Curve(first, second, to) => Segment::Curve(change(first), change(second), change(to)),
            Self::Close => Segment::Close,
        }
    }
}

/// Bounds are cached in pages of this many glyphs, so that a small formula touches little memory.
const PAGE: usize = 64;
type BoundsPage = Box<[OnceLock<Bounds>; PAGE]>;

pub struct Font {
    pub(super) face: Face<'static>,
    data: &'static [u8],
    index: u32,
    bounds: Box<[OnceLock<BoundsPage>]>,
    pub(super) math: OnceLock<MathData>,
    pub(super) shaper: OnceLock<Shaper>,
}

impl Font {
    /// `index` chooses a font of a collection.
    pub(super) fn parse(data: &'static [u8], index: u32) -> Result<Self, String> {
        let face = Face::parse(data, index).map_err(|error| error.to_string())?;
        let tables = face.tables();
        if tables.glyf.is_none() && tables.cff.is_none() {
            return Err("it has no TrueType or CFF outlines that can be read".into());
        }
        if tables.cmap.is_none() || tables.hmtx.is_none() {
            return Err("its cmap or hmtx table cannot be read".into());
        }
        let bounds = (0..usize::from(face.number_of_glyphs()).div_ceil(PAGE)).map(|_| OnceLock::new()).collect();
        Ok(Self { face, data, index, bounds, math: OnceLock::new(), shaper: OnceLock::new() })
    }

    /// The font's file, and its place in it.
    pub fn file(&self) -> (&'static [u8], u32) {
        (self.data, self.index)
    }

    pub fn postscript_name(&self) -> String {
        let mut names = self.face.names().into_iter().filter(|name| name.name_id == name_id::POST_SCRIPT_NAME);
        let name = names.find_map(|name| name.to_string()).unwrap_or_else(|| "Font".into());
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '-').collect()
    }

    pub fn glyph(&self, character: char) -> Option<GlyphId> {
        self.existing(self.face.glyph_index(character)?)
    }

    /// The glyph that a variation selector chooses for a character.
    pub fn selected_glyph(&self, character: char, selector: char) -> Option<GlyphId> {
        self.existing(self.face.glyph_variation_index(character, selector)?)
    }

    /// Glyph 0 stands for a missing character, and a damaged table may name glyphs that the font lacks.
    pub(super) fn existing(&self, glyph: ttf_parser::GlyphId) -> Option<GlyphId> {
        (1..self.face.number_of_glyphs()).contains(&glyph.0).then_some(glyph.0)
    }

    pub fn advance(&self, glyph: GlyphId) -> Em {
        self.em(self.face.glyph_hor_advance(ttf_parser::GlyphId(glyph)).unwrap_or(0))
    }

    pub fn bounds(&self, glyph: GlyphId) -> Bounds {
        let Some(page) = self.bounds.get(usize::from(glyph) / PAGE) else { return Bounds::default() };
        let page = page.get_or_init(|| Box::new(std::array::from_fn(|_| OnceLock::new())));
        *page[usize::from(glyph) % PAGE].get_or_init(|| {
            self.face.glyph_bounding_box(ttf_parser::GlyphId(glyph)).map_or_else(Bounds::default, |ink| Bounds {
                left: self.em(ink.x_min),
                right: self.em(ink.x_max),
                bottom: self.em(ink.y_min),
                top: self.em(ink.y_max),
            })
        })
    }

    /// The outline of a glyph, in ems.
    pub fn outline(&self, glyph: GlyphId) -> Vec<Segment<[f32; 2]>> {
        let mut pen = Pen { segments: Vec::new(), at: [0.0; 2] };
        self.face.outline_glyph(ttf_parser::GlyphId(glyph), &mut pen);
        pen.segments.into_iter().map(|segment| segment.map(|point| point.map(|units| self.em(units).0))).collect()
    }

    pub fn x_height(&self) -> Em {
        let stated = self.face.x_height().filter(|&height| height > 0).map(|height| self.em(height));
        stated.or_else(|| self.glyph('x').map(|x| self.bounds(x).top)).unwrap_or(Em(0.45))
    }

    /// The width of the space between words.
    pub fn space(&self) -> Em {
        self.glyph(' ').map_or(Em(1.0 / 3.0), |space| self.advance(space))
    }

    pub(super) fn em(&self, units: impl Into<f64>) -> Em {
        Em((units.into() / f64::from(self.face.units_per_em())) as f32)
    }
}

/// Each font is loaded once, so fonts are equal if they are the same object.
impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.postscript_name())
    }
}

struct Pen {
    segments: Vec<Segment<[f32; 2]>>,
    at: [f32; 2],
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.at = [x, y];
        self.segments.push(Segment::Move(self.at));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.at = [x, y];
        self.segments.push(Segment::Line(self.at));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        let toward = |end: f32, control: f32| end + (control - end) * 2.0 / 3.0;
        let [from_x, from_y] = self.at;
        let (x1, y1) = (toward(from_x, control_x), toward(from_y, control_y));
        self.curve_to(x1, y1, toward(x, control_x), toward(y, control_y), x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.at = [x, y];
        self.segments.push(Segment::Curve([x1, y1], [x2, y2], self.at));
    }

    fn close(&mut self) {
        self.segments.push(Segment::Close);
    }
}
