//! TeX's font metric files (§539 to §547).

/// The box of a character and its italic correction, as shares of the font's size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CharacterBox {
    pub width: f32,
    pub height: f32,
    pub depth: f32,
    pub italic: f32,
}

/// What happens between two characters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Joint {
    Kern(f32),
    /// This slot takes the place of both.
    Ligature(u8),
}

pub struct Metrics {
    words: Vec<[u8; 4]>,
    first_slot: usize,
    /// Where each of the file's tables starts, in the order of the constants below, and where the last ends.
    starts: [usize; 10],
}

const CHARACTERS: usize = 0;
const WIDTHS: usize = 1;
const HEIGHTS: usize = 2;
const DEPTHS: usize = 3;
const ITALICS: usize = 4;
const PROGRAM: usize = 5;
const KERNS: usize = 6;
const PARAMETERS: usize = 8;

/// The unit of lengths is 2⁻²⁰ of the size.
pub const UNIT: f32 = (1 << 20) as f32;

impl Metrics {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let halves = bytes.get(..24)?.as_chunks().0;
        let half = |at: usize| usize::from(u16::from_be_bytes(halves[at]));
        let mut starts = [6 + half(1); 10];
        starts[1] += (half(3) + 1).checked_sub(half(2))?;
        for table in 1..9 {
            starts[table + 1] = starts[table] + half(table + 3);
        }
        Some(Self { words: bytes.as_chunks().0.get(..starts[9])?.to_vec(), first_slot: half(2), starts })
    }

    fn table(&self, table: usize) -> &[[u8; 4]] {
        &self.words[self.starts[table]..self.starts[table + 1]]
    }

    fn length(&self, table: usize, index: usize) -> Option<f32> {
        Some(i32::from_be_bytes(*self.table(table).get(index)?) as f32 / UNIT)
    }

    fn entry(&self, slot: u8) -> Option<[usize; 4]> {
        let entry = self.table(CHARACTERS).get(usize::from(slot).checked_sub(self.first_slot)?)?;
        Some(entry.map(usize::from)).filter(|entry| entry[0] > 0)
    }

    /// Those of `\fontdimen`, in the file's unit.
    pub fn parameters(&self) -> impl Iterator<Item = i32> {
        self.table(PARAMETERS).iter().map(|&word| i32::from_be_bytes(word))
    }

    pub fn character(&self, slot: u8) -> Option<CharacterBox> {
        let [width, vertical, italic, _] = self.entry(slot)?;
        Some(CharacterBox {
            width: self.length(WIDTHS, width)?,
            height: self.length(HEIGHTS, vertical >> 4)?,
            depth: self.length(DEPTHS, vertical & 15)?,
            italic: self.length(ITALICS, italic >> 2)?,
        })
    }

    /// §545. Of the kinds of ligatures, text fonts need only the one that replaces both characters.
    pub fn joint(&self, left: u8, right: u8) -> Option<Joint> {
        let [_, _, _, mut at] = self.entry(left).filter(|entry| entry[2] & 3 == 1)?;
        let step = |at: usize| Some(self.table(PROGRAM).get(at)?.map(usize::from));
        if let [129..=255, _, high, low] = step(at)? {
            at = 256 * high + low;
        }
        loop {
            match step(at)? {
                [skip, next, operation, remainder] if skip <= 128 && next == usize::from(right) => {
                    return match operation {
                        0 => Some(Joint::Ligature(remainder as u8)),
                        128.. => self.length(KERNS, 256 * (operation - 128) + remainder).map(Joint::Kern),
                        _ => None,
                    };
                }
                [128..=255, ..] => return None,
                [skip, ..] => at += skip + 1,
            }
        }
    }
}
