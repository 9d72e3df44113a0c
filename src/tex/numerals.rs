//! Numbers as text.

const NUMERALS: [(i32, &str); 13] = [
    (1000, "m"),
    (900, "cm"),
    (500, "d"),
    (400, "cd"),
    (100, "c"),
    (90, "xc"),
    (50, "l"),
    (40, "xl"),
    (10, "x"),
    (9, "ix"),
    (5, "v"),
    (4, "iv"),
    (1, "i"),
];

/// Lower-case roman numerals. There are none for numbers below 1.
pub fn roman(mut number: i32) -> String {
    let mut text = String::new();
    for (worth, numeral) in NUMERALS {
        text += &numeral.repeat((number.max(0) / worth) as usize);
        number %= worth;
    }
    text
}
