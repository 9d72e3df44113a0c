//! The fonts of a TeX tree, as pdfTeX finds them: a metric file, and either a virtual font that is built of others, or
//! the Type 1 file that the map of fonts names.

mod metrics;
mod packets;
mod type1;

pub use metrics::{CharacterBox, Joint, Metrics};
use packets::{Command, VirtualFont};
use type1::Type1;

use super::tree::Step;

/// How many fonts one may be built of, at all depths. A virtual font might name itself.
const MOST_PARTS: usize = 64;

/// Where the files of fonts come from.
pub struct Source<'a> {
    read: &'a mut dyn FnMut(&str) -> Option<Vec<u8>>,
    map: Option<Vec<u8>>,
    parts: usize,
}

impl<'a> Source<'a> {
    /// `read` gives the file of a name.
    pub fn new(read: &'a mut dyn FnMut(&str) -> Option<Vec<u8>>) -> Self {
        Self { read, map: None, parts: 0 }
    }

    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        (self.read)(name)
    }

    fn map(&mut self) -> &[u8] {
        self.map.get_or_insert_with(|| (self.read)("pdftex.map").unwrap_or_default())
    }
}

pub struct TexFont {
    pub metrics: Metrics,
    shapes: Shapes,
}

enum Shapes {
    Outlines(Box<Type1>),
    /// With a font for each that it names, if that could be read.
    Virtual(VirtualFont, Vec<Option<TexFont>>),
}

impl TexFont {
    pub fn open(name: &str, source: &mut Source) -> Option<Self> {
        source.parts += 1;
        (source.parts <= MOST_PARTS).then_some(())?;
        let metrics = Metrics::parse(&source.read(&format!("{name}.tfm"))?)?;
        let shapes = match source.read(&format!("{name}.vf")).and_then(|bytes| VirtualFont::parse(&bytes)) {
            Some(packets) => {
                let parts = packets.fonts.iter().map(|(_, name, _)| Self::open(name, source)).collect();
                Shapes::Virtual(packets, parts)
            }
            None => Shapes::Outlines(Type1::open(name, source)?.into()),
        };
        Some(Self { metrics, shapes })
    }

    /// The font with a number in a virtual font, and its relative size.
    fn part(&self, number: i32) -> Option<(&Self, f32)> {
        let Shapes::Virtual(packets, parts) = &self.shapes else { return None };
        let at = packets.fonts.iter().position(|font| font.0 == number)?;
        Some((parts[at].as_ref()?, packets.fonts[at].2))
    }

    /// The Type 1 font and its slot that a slot shows, if it shows just one.
    fn origin(&self, slot: u8) -> Option<(&Type1, u8)> {
        let commands = match &self.shapes {
            Shapes::Outlines(font) => return Some((font, slot)),
            Shapes::Virtual(packets, _) => packets.commands(slot)?,
        };
        let mut characters = commands.iter().filter_map(|command| match command {
            Command::Character { font, slot, .. } => Some((*font, *slot)),
            _ => None,
        });
        let (font, slot) = characters.next().filter(|_| characters.next().is_none())?;
        self.part(font)?.0.origin(slot)
    }

    /// The PostScript name of the font that its letters come from.
    pub fn name(&self) -> &str {
        [b'e'].into_iter().chain(0..=255).find_map(|slot| self.origin(slot)).map_or("Font", |(font, _)| font.name())
    }

    /// The character in a slot, as far as the name of its glyph tells.
    pub fn meaning(&self, slot: u8) -> Option<char> {
        self.origin(slot).and_then(|(font, slot)| font.meaning(slot))
    }

    /// The outline of a slot at a size.
    pub fn outline(&self, slot: u8, size: f32) -> Option<Vec<Step>> {
        self.metrics.character(slot)?;
        let mut steps = Vec::new();
        self.draw(slot, size, [0.0; 2], &mut steps).map(|()| steps)
    }

    fn draw(&self, slot: u8, size: f32, mut at: [f32; 2], steps: &mut Vec<Step>) -> Option<()> {
        /// Packets that call each other multiply, and no glyph has nearly as many steps.
        const MOST_STEPS: usize = 20_000;
        let commands = match &self.shapes {
            Shapes::Outlines(font) => return font.draw(slot, size, at, steps),
            Shapes::Virtual(packets, _) => packets.commands(slot).filter(|_| steps.len() < MOST_STEPS)?,
        };
        let mut saved = Vec::new();
        for command in commands {
            let [x, y] = at;
            match command {
                Command::Character { font, slot, advances } => {
                    let (font, scale) = self.part(font)?;
                    font.draw(slot, size * scale, at, steps)?;
                    at[0] += if advances { font.metrics.character(slot)?.width * size * scale } else { 0.0 };
                }
                Command::Rule { width, height, advances } => {
                    let (right, top) = (x + width * size, y + height * size);
                    if width > 0.0 && height > 0.0 {
                        steps.push(Step::Move(at));
                        steps.extend([[right, y], [right, top], [x, top]].map(Step::Line));
                        steps.push(Step::Close);
                    }
                    at[0] = if advances { right } else { x };
                }
                Command::Move([across, up]) => at = [x + across * size, y + up * size],
                Command::Push => saved.push(at),
                Command::Pop => at = saved.pop()?,
            }
        }
        Some(())
    }
}
