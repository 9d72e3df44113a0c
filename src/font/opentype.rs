//! Outlines become an OpenType font, so that every output can treat them as it treats the others.

use crate::document::tree::Step;

/// To the em. A PDF assumes as many for a CFF font.
pub const UNITS: f32 = 1000.0;

/// In [`UNITS`].
#[derive(Default)]
pub struct Outline {
    pub width: f32,
    pub steps: Vec<Step>,
}

fn whole(units: f32) -> i16 {
    units.round().clamp(-16000.0, 16000.0) as i16
}

fn halves(values: &[i32]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u16).to_be_bytes()).collect()
}

/// A Type 2 charstring (Adobe's Technical Note 5177).
fn charstring(outline: &Outline) -> Vec<u8> {
    const MOVE: u8 = 21;
    const LINE: u8 = 5;
    const CURVE: u8 = 8;
    const END: u8 = 14;
    fn number(code: &mut Vec<u8>, value: i16) {
        match value {
            -107..=107 => code.push((value + 139) as u8),
            _ => code.extend([28].into_iter().chain(value.to_be_bytes())),
        }
    }
    let (mut code, mut pen) = (Vec::new(), [0; 2]);
    number(&mut code, whole(outline.width.max(0.0)));
    for step in &outline.steps {
        let (points, operator) = match *step {
            Step::Move(to) => ([None, None, Some(to)], MOVE),
            Step::Line(to) => ([None, None, Some(to)], LINE),
            Step::Curve([first @ Some(_), second @ Some(_)], to) => ([first, second, Some(to)], CURVE),
            _ => continue,
        };
        for point in points.into_iter().flatten().map(|point| point.map(whole)) {
            number(&mut code, point[0] - pen[0]);
            number(&mut code, point[1] - pen[1]);
            pen = point;
        }
        code.push(operator);
    }
    code.push(END);
    code
}

fn index(entries: &[Vec<u8>]) -> Vec<u8> {
    let mut bytes = halves(&[entries.len() as i32]);
    if !entries.is_empty() {
        bytes.push(4);
        let mut offset = 1_u32;
        for length in [0].into_iter().chain(entries.iter().map(Vec::len)) {
            offset += length as u32;
            bytes.extend(offset.to_be_bytes());
        }
        bytes.extend(entries.concat());
    }
    bytes
}

/// The Compact Font Format (Technical Note 5176).
fn compact_font(name: &str, outlines: &[Outline]) -> Vec<u8> {
    let charstrings = index(&outlines.iter().map(charstring).collect::<Vec<_>>());
    // One range of names, which say nothing.
    let charset = [vec![2], halves(&[1, outlines.len() as i32 - 2])].concat();
    // The default width is 0.
    let private = [139, 20];
    let head = |start: usize| {
        let long = |value: usize| [vec![29], (value as u32).to_be_bytes().to_vec()].concat();
        let (after_charset, after_glyphs) = (start + charset.len(), start + charset.len() + charstrings.len());
        let top = [long(start), vec![15], long(after_charset), vec![17], long(2), long(after_glyphs), vec![18]];
        [vec![1, 0, 4, 4], index(&[name.into()]), index(&[top.concat()]), index(&[]), index(&[])].concat()
    };
    [&head(head(0).len())[..], &charset, &charstrings, &private].concat()
}

/// A font whose glyphs have the numbers of `outlines`. It maps no characters.
pub fn font(name: &str, outlines: &[Outline]) -> Vec<u8> {
    let (count, units) = (outlines.len() as i32, UNITS as i32);
    let widths = outlines.iter().flat_map(|outline| [whole(outline.width.max(0.0)).into(), 0]);
    let spelled: Vec<_> = name.encode_utf16().map(i32::from).collect();
    let name_record = [0, 1, 18, 3, 1, 0x409, 6, 2 * spelled.len() as i32, 0];
    let header = [[1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 3, units], [0, 0, 0, 0, 0, 0, 0, 0, -250, -300]];
    let tables = [
        (b"CFF ", compact_font(name, outlines)),
        (b"cmap", halves(&[0, 1, 3, 1, 0, 12, 4, 24, 0, 2, 2, 0, 0, 0xFFFF, 0, 0xFFFF, 1, 0])),
        (b"head", halves(&[&header.concat()[..], &[1200, 1000, 0, 6, 2, 0, 0]].concat())),
        (b"hhea", halves(&[1, 0, 750, -250, 0, 1200, 0, 0, 1200, 1, 0, 0, 0, 0, 0, 0, 0, count])),
        (b"hmtx", halves(&widths.collect::<Vec<_>>())),
        (b"maxp", halves(&[0, 0x5000, count])),
        (b"name", halves(&[&name_record[..], &spelled].concat())),
        (b"post", halves(&[&[3][..], &[0; 15]].concat())),
    ];
    let (mut file, mut contents) = ([b"OTTO".to_vec(), halves(&[8, 128, 3, 0])].concat(), Vec::new());
    for (tag, table) in &tables {
        let offset = 12 + 16 * tables.len() + contents.len();
        file.extend([**tag, [0; 4], (offset as u32).to_be_bytes(), (table.len() as u32).to_be_bytes()].concat());
        contents.extend(table);
        contents.resize(contents.len().next_multiple_of(4), 0);
    }
    [file, contents].concat()
}
