//! Virtual fonts, whose characters are small DVI programs that set those of other fonts.

use rustc_hash::FxHashMap;

use super::metrics::UNIT;

/// Lengths are shares of the virtual font's size, with y upwards.
pub enum Command {
    /// A character of the font with this number, and whether the place moves on by its width.
    Character {
        font: i32,
        slot: u8,
        advances: bool,
    },
    Rule {
        width: f32,
        height: f32,
        advances: bool,
    },
    Move([f32; 2]),
    Push,
    Pop,
}

#[derive(Default)]
pub struct VirtualFont {
    /// The number, the name and the relative size of each font that it uses.
    pub fonts: Vec<(i32, String, f32)>,
    packets: FxHashMap<u8, Vec<u8>>,
}

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    fn unsigned(&mut self, count: u8) -> Option<usize> {
        Some(self.take(count.into())?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    fn length(&mut self, count: u8) -> Option<f32> {
        let unused = 32 - 8 * u32::from(count);
        Some(((self.unsigned(count)? as i32) << unused >> unused) as f32 / UNIT)
    }
}

impl VirtualFont {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (mut bytes, mut font) = (Bytes(bytes.strip_prefix(&[247, 202])?), Self::default());
        let comment = bytes.unsigned(1)?;
        bytes.take(comment + 8)?;
        loop {
            let (length, slot, width_bytes) = match bytes.unsigned(1)? as u8 {
                short @ ..242 => (short.into(), bytes.unsigned(1)?, 3),
                242 => (bytes.unsigned(4)?, bytes.unsigned(4)?, 4),
                definition @ 243..=246 => {
                    let number = bytes.unsigned(definition - 242)? as i32;
                    let (_checksum, size, _design) = (bytes.take(4)?, bytes.length(4)?, bytes.take(4)?);
                    let name_length = bytes.unsigned(1)? + bytes.unsigned(1)?;
                    font.fonts.push((number, str::from_utf8(bytes.take(name_length)?).ok()?.to_owned(), size));
                    continue;
                }
                _ => return Some(font),
            };
            bytes.take(width_bytes)?;
            font.packets.insert(slot as u8, bytes.take(length)?.to_vec());
        }
    }

    pub fn commands(&self, slot: u8) -> Option<Vec<Command>> {
        let (mut bytes, mut commands) = (Bytes(self.packets.get(&slot)?), Vec::new());
        let mut font = self.fonts.first().map_or(0, |first| first.0);
        // DVI's registers w, x, y and z.
        let (mut amounts, mut saved) = ([0.0; 4], Vec::new());
        while let Some(code) = bytes.unsigned(1).map(|code| code as u8) {
            let mut moved = |register: usize, first: u8| {
                if code > first {
                    amounts[register] = bytes.length(code - first)?;
                }
                Some(Command::Move(if register < 2 { [amounts[register], 0.0] } else { [0.0, -amounts[register]] }))
            };
            commands.push(match code {
                147..=151 => moved(0, 147)?,
                152..=156 => moved(1, 152)?,
                161..=165 => moved(2, 161)?,
                166..=170 => moved(3, 166)?,
                ..128 => Command::Character { font, slot: code, advances: true },
                128 | 133 => Command::Character { font, slot: bytes.unsigned(1)? as u8, advances: code == 128 },
                132 | 137 => Command::Rule { height: bytes.length(4)?, width: bytes.length(4)?, advances: code == 132 },
                143..=146 => Command::Move([bytes.length(code - 142)?, 0.0]),
                157..=160 => Command::Move([0.0, -bytes.length(code - 156)?]),
                141 => {
                    saved.push(amounts);
                    Command::Push
                }
                142 => {
                    amounts = saved.pop()?;
                    Command::Pop
                }
                171..=238 => {
                    font = if code < 235 { i32::from(code - 171) } else { bytes.unsigned(code - 234)? as i32 };
                    continue;
                }
                239..=242 => {
                    // Font makers put a black box and a warning in the place of a glyph that they lack.
                    let length = bytes.unsigned(code - 238)?;
                    (!bytes.take(length)?.starts_with(b"Warning")).then_some(())?;
                    continue;
                }
                138 => continue,
                _ => return None,
            });
        }
        Some(commands)
    }
}
