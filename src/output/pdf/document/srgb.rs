//! A colour profile for sRGB (IEC 61966-2-1), in version 4 of the ICC's format.

/// The white of the profile connection space, D50.
const WHITE: [f64; 3] = [0.9642, 1.0, 0.8249];
/// Red, green and blue, and the matrix that adapted them to that white.
const PRIMARIES: [[f64; 3]; 3] = [[0.43607, 0.22249, 0.01392], [0.38515, 0.71687, 0.09708], [0.14307, 0.06061, 0.7141]];
const ADAPTATION: [f64; 9] = [1.04788, 0.02292, -0.05022, 0.02959, 0.99048, -0.01707, -0.00925, 0.01508, 0.75168];
/// The parameters of the curve from a value to its light.
const CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045];

fn fixed(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| ((number * 65536.0).round() as i32).to_be_bytes()).collect()
}

fn long(number: usize) -> [u8; 4] {
    (number as u32).to_be_bytes()
}

fn element(kind: &[u8; 4], contents: &[u8]) -> Vec<u8> {
    [kind, &[0; 4], contents].concat()
}

fn words(text: &str) -> Vec<u8> {
    let units: Vec<_> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    element(b"mluc", &[&[long(1), long(12), *b"enUS", long(units.len()), long(28)].concat()[..], &units].concat())
}

pub fn profile() -> Vec<u8> {
    let color = |numbers: [f64; 3]| element(b"XYZ ", &fixed(&numbers));
    let curve = element(b"para", &[&[0, 3, 0, 0][..], &fixed(&CURVE)].concat());
    let tags = [
        (b"desc", words("sRGB")),
        (b"cprt", words("No copyright")),
        (b"wtpt", color(WHITE)),
        (b"chad", element(b"sf32", &fixed(&ADAPTATION))),
        (b"rXYZ", color(PRIMARIES[0])),
        (b"gXYZ", color(PRIMARIES[1])),
        (b"bXYZ", color(PRIMARIES[2])),
        (b"rTRC", curve.clone()),
        (b"gTRC", curve.clone()),
        (b"bTRC", curve),
    ];
    let (start, mut table, mut contents) = (132 + 12 * tags.len(), long(tags.len()).to_vec(), Vec::new());
    for (name, tag) in tags {
        table.extend([*name, long(start + contents.len()), long(tag.len())].concat());
        contents.extend(tag);
    }
    let mut header = [&long(start + contents.len())[..], &[0; 4], &[4, 0x20, 0, 0], b"mntrRGB XYZ "].concat();
    // The first of January 2000.
    header.extend([7, 208, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0].iter().chain(b"acsp"));
    header.resize(68, 0);
    header.extend(fixed(&WHITE));
    header.resize(128, 0);
    [header, table, contents].concat()
}
