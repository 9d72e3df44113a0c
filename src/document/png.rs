//! The chunks of a PNG (ISO/IEC 15948, section 5.3).

pub struct Chunk<'a> {
    pub kind: &'a [u8; 4],
    pub contents: &'a [u8],
    checksum: u32,
}

impl Chunk<'_> {
    fn is_sound(&self) -> bool {
        let mut sum = flate2::Crc::new();
        sum.update(self.kind);
        sum.update(self.contents);
        sum.sum() == self.checksum
    }
}

/// The chunks, up to where the file is cut.
pub fn chunks(bytes: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut rest = bytes.get(8..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, after) = rest.split_first_chunk()?;
        let (kind, after) = after.split_first_chunk()?;
        let (contents, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        let checksum;
        (checksum, rest) = after.split_first_chunk()?;
        Some(Chunk { kind, contents, checksum: u32::from_be_bytes(*checksum) })
    })
}

/// Whether the file reaches its end, with no damage to a chunk that a decoder needs. Those start with a capital.
pub fn is_whole(bytes: &[u8]) -> bool {
    let critical = chunks(bytes).filter(|chunk| chunk.kind[0].is_ascii_uppercase());
    critical.take_while(Chunk::is_sound).any(|chunk| chunk.kind == b"IEND")
}
