//! Fonts whose characters are pieces of drawings, such as the tips of arrows. They become paths, from the metric file
//! and the Type 1 file that the tree has.

use read_fonts::{model::glyph::outline::PathSink, ps::type1::Type1Font};

use super::{
    paths,
    tree::{Size, Step},
};

pub struct OutlineFont {
    metrics: Vec<u8>,
    outlines: Type1Font,
}

impl OutlineFont {
    pub fn new(metrics: Vec<u8>, outlines: &[u8]) -> Option<Self> {
        Some(Self { metrics, outlines: Type1Font::new(outlines).ok()? })
    }

    /// The box of a character at a size, and the steps that draw it.
    pub fn character(&self, slot: u8, size: f64) -> Option<(Size, Vec<Step>)> {
        let mut outline = Outline { scale: size as f32 / self.outlines.upem() as f32, ..Outline::default() };
        self.outlines.draw(self.outlines.encoding()?.map(slot)?, None, &mut outline).ok()?;
        outline.steps.push(paths::FILL);
        Some((self.size(slot, size)?, outline.steps))
    }

    /// §540 to §543.
    fn size(&self, slot: u8, size: f64) -> Option<Size> {
        let half = |at: usize| Some(usize::from(u16::from_be_bytes(*self.metrics.as_chunks().0.get(at)?)));
        let [header, first, last, widths, heights] = [half(1)?, half(2)?, half(3)?, half(4)?, half(5)?];
        let words = self.metrics.as_chunks::<4>().0.get(6 + header..)?;
        let (characters, tables) = words.split_at_checked((last + 1).checked_sub(first)?)?;
        let [width, both, ..] = characters.get(usize::from(slot).checked_sub(first)?)?.map(usize::from);
        let length = |at: usize| Some(f64::from(i32::from_be_bytes(*tables.get(at)?)) / f64::from(1 << 20) * size);
        Some(Size {
            width: length(width)?,
            height: length(widths + (both >> 4))?,
            depth: length(widths + heights + (both & 15))?,
        })
    }
}

#[derive(Default)]
struct Outline {
    steps: Vec<Step>,
    scale: f32,
}

impl Outline {
    fn point(&self, x: f32, y: f32) -> [f32; 2] {
        [x * self.scale, y * self.scale]
    }
}

impl PathSink for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.steps.push(Step::Move(self.point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.steps.push(Step::Line(self.point(x, y)));
    }

    /// Type 1 has no quadratic curves.
    fn quad_to(&mut self, _: f32, _: f32, x: f32, y: f32) {
        self.line_to(x, y);
    }

    fn curve_to(&mut self, a: f32, b: f32, c: f32, d: f32, x: f32, y: f32) {
        self.steps.push(Step::Curve([Some(self.point(a, b)), Some(self.point(c, d))], self.point(x, y)));
    }

    fn close(&mut self) {
        self.steps.push(Step::Close);
    }
}
