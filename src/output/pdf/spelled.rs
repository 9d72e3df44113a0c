//! Text operators that are handed to printpdf already spelled out.
//!
//! Its own operator for text allocates for every glyph, which would be a sixth of the time for a paper and most of the
//! memory for a book.

#[derive(Default)]
pub struct Spelled(pub String);

impl Spelled {
    #[inline]
    pub fn words(&mut self, words: &[&str]) -> &mut Self {
        words.iter().for_each(|word| self.0.push_str(word));
        self
    }

    /// A number to a thousandth, and a space.
    pub fn number(&mut self, number: f32) -> &mut Self {
        let thousandths = (f64::from(number) * 1000.0).round().clamp(-1e12, 1e12) as i64;
        let (whole, mut fraction) = (thousandths.unsigned_abs() / 1000, thousandths.unsigned_abs() % 1000);
        self.0.extend((thousandths < 0).then_some('-'));
        self.0.push_str(itoa::Buffer::new().format(whole));
        self.0.extend((fraction > 0).then_some('.'));
        while fraction > 0 {
            self.0.push(char::from(b'0' + (fraction / 100) as u8));
            fraction = fraction % 100 * 10;
        }
        self.0.push(' ');
        self
    }

    #[inline]
    pub fn hex(&mut self, unit: u16) {
        for shift in [12, 8, 4, 0] {
            self.0.push(char::from(b"0123456789ABCDEF"[usize::from(unit >> shift & 0xF)] & 0x7F));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_have_no_needless_digits() {
        let mut spelled = super::Spelled::default();
        spelled.number(12.0).number(-0.05).number(7.1236).number(-0.0001).hex(0x1AF);
        assert_eq!(spelled.0, "12 -0.05 7.124 0 01AF");
    }
}
