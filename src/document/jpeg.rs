//! What the segments before a JPEG's pixels say about them (ITU-T T.81, annex B).

pub struct Header {
    /// Across and down.
    pub pixels: [u16; 2],
    pub per_inch: Option<[f32; 2]>,
    pub channels: u8,
    /// Whether it has 8 bits to a sample and Huffman's coding, without which neither PDF nor a browser reads it.
    pub is_common: bool,
    /// Whether it has Adobe's segment, by which four channels are known to be stored inverted.
    pub is_adobe: bool,
}

/// Each segment's marker and contents.
fn segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    const START_OF_SCAN: u8 = 0xDA;
    let mut rest = bytes.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        // A marker may follow any number of fill bytes.
        let fill = rest.iter().position(|&byte| byte != 0xFF).filter(|&fill| fill > 0)?;
        let (&[marker, high, low], after) = rest[fill..].split_first_chunk()?;
        let contents;
        (contents, rest) = after.split_at_checked(usize::from(u16::from_be_bytes([high, low])).checked_sub(2)?)?;
        (marker != START_OF_SCAN).then_some((marker, contents))
    })
}

/// Whether the pixels reach the marker of their end. A thumbnail in an earlier segment has one too.
pub fn is_whole(bytes: &[u8]) -> bool {
    let before_scan: usize = segments(bytes).map(|(_, contents)| 4 + contents.len()).sum();
    memchr::memmem::rfind(&bytes[before_scan..], b"\xFF\xD9").is_some()
}

impl Header {
    pub fn read(bytes: &[u8]) -> Option<Self> {
        let application = |number: u8, name: &[u8]| {
            segments(bytes)
                .find_map(|(marker, contents)| contents.strip_prefix(name).filter(|_| marker == 0xE0 + number))
        };
        let is_frame = |marker| matches!(marker, 0xC0..=0xCF) && !matches!(marker, 0xC4 | 0xC8 | 0xCC);
        let (coding, frame) = segments(bytes).find(|segment| is_frame(segment.0))?;
        let &[depth, high, low, wide, narrow, channels] = frame.first_chunk()?;
        let exif = || exif_density(application(1, b"Exif\0\0")?);
        Some(Self {
            pixels: [[wide, narrow], [high, low]].map(u16::from_be_bytes),
            per_inch: application(0, b"JFIF\0").map_or_else(exif, jfif_density),
            channels,
            is_common: coding <= 0xC2 && depth == 8 && matches!(channels, 1 | 3 | 4),
            is_adobe: application(14, b"Adobe").is_some(),
        })
    }
}

fn jfif_density(jfif: &[u8]) -> Option<[f32; 2]> {
    let &[_, _, unit, a, b, c, d] = jfif.first_chunk()?;
    let units_per_inch = [1.0, 2.54].get(usize::from(unit).checked_sub(1)?)?;
    Some([[a, b], [c, d]].map(|density| f32::from(u16::from_be_bytes(density)) * units_per_inch))
}

/// Cameras and scanners state the resolution in a directory of TIFF.
fn exif_density(tiff: &[u8]) -> Option<[f32; 2]> {
    const X_RESOLUTION: usize = 282;
    const Y_RESOLUTION: usize = 283;
    const UNIT: usize = 296;
    const CENTIMETRES: usize = 3;
    let number = |at: usize, length: usize| {
        let bytes = tiff.get(at..)?.get(..length)?.iter().copied().map(usize::from);
        let push = |number: usize, byte: usize| number << 8 | byte;
        Some(if tiff.starts_with(b"II") { bytes.rfold(0, push) } else { bytes.fold(0, push) })
    };
    let directory = number(4, 4)?;
    let entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    let value = |tag| Some(entries.clone().find(|&entry| number(entry, 2) == Some(tag))? + 8);
    let units_per_inch = if value(UNIT).and_then(|at| number(at, 2)) == Some(CENTIMETRES) { 2.54 } else { 1.0 };
    let density = |tag| {
        let ratio = number(value(tag)?, 4)?;
        Some(number(ratio, 4)? as f32 / number(ratio + 4, 4)?.max(1) as f32 * units_per_inch)
    };
    Some([density(X_RESOLUTION)?, density(Y_RESOLUTION)?])
}
