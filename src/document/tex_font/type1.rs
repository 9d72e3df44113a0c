//! The Type 1 file behind a metric file, as pdfTeX's map of fonts names it.

use read_fonts::{
    model::glyph::outline::PathSink,
    ps::{agl, type1::Type1Font},
    types::GlyphId,
};

use super::Source;
use crate::document::tree::Step;

pub struct Type1 {
    font: Type1Font,
    /// The glyph of each slot, if the map gives the font another encoding than its own.
    encoding: Option<Vec<Option<GlyphId>>>,
    slant: f32,
    extension: f32,
}

/// The line of a map that begins with a font's name.
fn map_line<'a>(map: &'a [u8], name: &str) -> Option<&'a str> {
    let start = memchr::memmem::find(map, format!("\n{name} ").as_bytes())? + 1;
    str::from_utf8(map[start..].split(|&byte| byte == b'\n').next()?).ok()
}

/// The names in the array of an encoding file.
fn glyph_names(file: &str) -> impl Iterator<Item = &str> {
    let code = file.lines().filter_map(|line| line.split('%').next());
    code.flat_map(|line| line.split('/').skip(1)).skip(1).filter_map(|name| name.split([' ', '\t', ']']).next())
}

impl Type1 {
    /// A font that no map lists is looked for under its own name.
    pub fn open(name: &str, source: &mut Source) -> Option<Self> {
        let line = map_line(source.map(), name).map_or_else(|| format!("{name}.pfb"), str::to_owned);
        let words: Vec<_> = line.split([' ', '"', '<', '[']).filter(|word| !word.is_empty()).collect();
        let file = |ending: &str| words.iter().find(|word| word.ends_with(ending));
        let operand = |operator: &str| words.windows(2).find(|pair| pair[1] == operator)?[0].parse().ok();
        let font = Type1Font::new(&source.read(file(".pfb").or(file(".pfa"))?)?).ok()?;
        let encoding = match file(".enc") {
            Some(file) => {
                let glyphs: rustc_hash::FxHashMap<_, _> = font.glyph_names().map(|(id, name)| (name, id)).collect();
                let file = source.read(file)?;
                Some(glyph_names(&String::from_utf8_lossy(&file)).map(|name| glyphs.get(name).copied()).collect())
            }
            None => None,
        };
        let (slant, extension) = (operand("SlantFont").unwrap_or(0.0), operand("ExtendFont").unwrap_or(1.0));
        Some(Self { font, encoding, slant, extension })
    }

    pub fn name(&self) -> &str {
        self.font.name().unwrap_or("Font")
    }

    fn glyph(&self, slot: u8) -> Option<GlyphId> {
        let glyph = match &self.encoding {
            Some(glyphs) => *glyphs.get(usize::from(slot))?,
            None => self.font.encoding()?.map(slot),
        };
        glyph.filter(|&glyph| self.font.glyph_name(glyph) != Some(".notdef"))
    }

    /// The character that the name of a slot's glyph stands for.
    pub fn meaning(&self, slot: u8) -> Option<char> {
        let name = self.font.glyph_name(self.glyph(slot)?)?;
        let name = name.strip_suffix("oldstyle").map_or(name, |figure| figure.trim_end_matches('.'));
        agl::name_to_char(name).filter(|character| !('\u{E000}'..='\u{F8FF}').contains(character))
    }

    /// Adds the outline of a slot at a size, with its origin at `at`.
    pub fn draw(&self, slot: u8, size: f32, at: [f32; 2], steps: &mut Vec<Step>) -> Option<()> {
        let mut pen = Pen { steps, font: self, scale: size / self.font.upem() as f32, at };
        self.font.draw(self.glyph(slot)?, None, &mut pen).ok().map(drop)
    }
}

struct Pen<'a> {
    steps: &'a mut Vec<Step>,
    font: &'a Type1,
    scale: f32,
    at: [f32; 2],
}

impl Pen<'_> {
    fn point(&self, x: f32, y: f32) -> [f32; 2] {
        [self.at[0] + (x * self.font.extension + y * self.font.slant) * self.scale, self.at[1] + y * self.scale]
    }
}

impl PathSink for Pen<'_> {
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
