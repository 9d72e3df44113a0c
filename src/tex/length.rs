//! Reading lengths and glue (§448 to §462), with TeX's own rounding.

use super::{
    Engine, Scaled,
    quantity::{Flex, Glue},
    register::Bank,
    scan::{Next, other},
    token::Token,
};

/// Each physical unit in points, as a fraction (§458).
const UNITS: [(&[u8; 2], i64, i64); 10] = [
    (b"pt", 1, 1),
    (b"in", 7227, 100),
    (b"pc", 12, 1),
    (b"cm", 7227, 254),
    (b"mm", 7227, 2540),
    (b"bp", 7227, 7200),
    (b"dd", 1238, 1157),
    (b"cc", 14856, 1157),
    (b"nd", 685, 642),
    (b"nc", 1370, 107),
];

const UNIT: i64 = Scaled::UNIT as i64;

/// What a length was measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    #[default]
    Points,
    Mu,
    /// `fil`, `fill` or `filll`.
    Infinite(u8),
}

fn measure_of(bank: Bank) -> Measure {
    if bank == Bank::Muskip { Measure::Mu } else { Measure::Points }
}

impl Engine {
    /// A length in points. Math units are accepted anywhere, as eighteenths of the current em.
    pub fn dimension(&mut self, command: Token) -> Scaled {
        match self.length(command, false) {
            (glue, Measure::Mu) => Scaled((i64::from(glue.width) * i64::from(self.em().0) / (18 * UNIT)) as i32),
            (glue, _) => Scaled(glue.width),
        }
    }

    /// A length, or the whole glue of a register. `may_be_infinite` allows `fil`.
    pub fn length(&mut self, command: Token, may_be_infinite: bool) -> (Glue, Measure) {
        let (glue, measure, _) = self.length_or_glue(command, may_be_infinite);
        (glue, measure)
    }

    /// The last result says whether it was glue already, which takes no `plus` and `minus`.
    fn length_or_glue(&mut self, command: Token, may_be_infinite: bool) -> (Glue, Measure, bool) {
        let (sign, first) = self.sign();
        let factor = match self.internal(first) {
            Some((bank, glue)) if bank.unit().is_some() => {
                let glue = self.checked(command, glue.map(|part| part.checked_mul(sign)));
                return (glue, measure_of(bank), bank != Bank::Dimen);
            }
            Some((_, glue)) => Some(i64::from(glue.width) * UNIT),
            None => self.decimal(command, first),
        };
        let Some((size, measure)) = factor.and_then(|factor| self.times_unit(factor, may_be_infinite)) else {
            return (Glue::fixed(self.missing(command, "a length with a unit")), Measure::Points, false);
        };
        let size = i32::try_from(size).ok().filter(|&size| Bank::Dimen.holds(size));
        (Glue::fixed(sign * self.checked(command, size)), measure, false)
    }

    /// A number that may have a fraction, in units of 2⁻¹⁶.
    fn decimal(&mut self, command: Token, first: Next) -> Option<i64> {
        if matches!(other(first), Some('`' | '\'' | '"')) {
            return Some(i64::from(self.integer_from(command, first)) * UNIT);
        }
        let (whole, mut next) = self.digits(command, first, 10);
        if !matches!(other(next), Some('.' | ',')) {
            self.unread(next);
            return whole.map(|whole| i64::from(whole) * UNIT);
        }
        // Seventeen digits decide the rounding (§452).
        let (mut fraction, mut scale) = (0_i128, 1_i128);
        loop {
            next = self.next_expanded();
            match other(next).and_then(|digit| digit.to_digit(10)) {
                Some(digit) if scale < 10_i128.pow(17) => {
                    (fraction, scale) = (fraction * 10 + i128::from(digit), scale * 10)
                }
                Some(_) => {}
                None => break self.unread(next),
            }
        }
        let fraction = match i64::try_from(fraction * 2 * i128::from(UNIT)) {
            Ok(doubled) => doubled / scale as i64,
            Err(_) => (fraction * 2 * i128::from(UNIT) / scale) as i64,
        };
        Some(i64::from(whole.unwrap_or(0)) * UNIT + (fraction + 1) / 2)
    }

    /// Reads a unit, and multiplies it by a factor in units of 2⁻¹⁶.
    fn times_unit(&mut self, mut factor: i64, may_be_infinite: bool) -> Option<(i64, Measure)> {
        let times =
            |size: i32| (i128::from(factor) * i128::from(size) / i128::from(UNIT)).clamp(-1 << 40, 1 << 40) as i64;
        let first = self.next_unblank();
        if let Some((bank, glue)) = self.internal(first) {
            return Some((times(glue.width), measure_of(bank)));
        }
        let letter =
            |next: Next| next?.0.value.char().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_lowercase() as u8);
        let second = letter(first).and_then(|_| self.next_expanded());
        let length = match &[first, second].map(|next| letter(next).unwrap_or(0)) {
            b"mu" => (factor, Measure::Mu),
            b"sp" => (factor / UNIT, Measure::Points),
            b"em" => (times(self.quad().0), Measure::Points),
            b"ex" => (times(self.x_height().0), Measure::Points),
            b"px" => (times(self.state.parameter("pdfpxdimen")), Measure::Points),
            b"fi" if may_be_infinite && self.keyword("l") => {
                let more = (0..2).take_while(|_| self.keyword("l")).count();
                (factor, Measure::Infinite(1 + more as u8))
            }
            b"tr" if self.keyword("ue") => {
                factor = factor * 1000 / i64::from(self.magnification());
                return self.deeper(first?.0, |engine| engine.times_unit(factor, false));
            }
            name => match UNITS.iter().find(|unit| unit.0 == name) {
                Some((_, numerator, denominator)) => (factor * numerator / denominator, Measure::Points),
                None => {
                    self.unread(second);
                    self.unread(first);
                    return None;
                }
            },
        };
        self.skip_space();
        Some(length)
    }

    pub fn glue(&mut self, command: Token) -> (Glue, Measure) {
        let (mut glue, measure, is_whole) = self.length_or_glue(command, false);
        for (keyword, flex) in [("plus", &mut glue.stretch), ("minus", &mut glue.shrink)] {
            if !is_whole && self.keyword(keyword) {
                let (amount, measure) = self.length(command, true);
                let order = if let Measure::Infinite(order) = measure { order } else { 0 };
                *flex = Flex { amount: amount.width, order };
            }
        }
        (glue, measure)
    }
}
