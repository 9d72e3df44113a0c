//! Lengths as MathML writes them.

use std::fmt;

/// A length whose unit is not yet resolved against a font.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Em(f32),
    Ex(f32),
    /// TeX's points, 72.27 to the inch.
    Points(f32),
    /// A multiple of the attribute's default: a percentage, or a number without a unit.
    Factor(f32),
}

pub const POINTS_PER_INCH: f32 = 72.27;

/// The named spaces, from one eighteenth of an em up to seven.
const NAMED: [&str; 7] = ["veryverythin", "verythin", "thin", "medium", "thick", "verythick", "veryverythick"];

impl Length {
    /// Reads a number with or without a unit, or a named space (MathML 2.0, section 2.4.4.2).
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(name) = text.strip_suffix("mathspace") {
            let (sign, name) = name.strip_prefix("negative").map_or((1.0, name), |name| (-1.0, name));
            let eighteenths = NAMED.iter().position(|known| *known == name)? + 1;
            return Some(Self::Em(sign * eighteenths as f32 / 18.0));
        }
        let (number, unit) =
            text.split_at(text.find(|c| !matches!(c, '0'..='9' | '.' | '-' | '+')).unwrap_or(text.len()));
        let number = number.parse::<f32>().ok().filter(|number| number.is_finite())?;
        Some(match unit.trim_start() {
            "" => Self::Factor(number),
            "%" => Self::Factor(number / 100.0),
            "em" => Self::Em(number),
            "ex" => Self::Ex(number),
            "pt" => Self::Points(number),
            "pc" => Self::Points(number * 12.0),
            "px" => Self::Points(number * POINTS_PER_INCH / 96.0),
            "in" => Self::Points(number * POINTS_PER_INCH),
            "cm" => Self::Points(number * POINTS_PER_INCH / 2.54),
            "mm" => Self::Points(number * POINTS_PER_INCH / 25.4),
            _ => return None,
        })
    }

    /// At most four decimals, and no unit after a zero. Most formulas have a length, so this does without `write!`.
    pub fn write(self, out: &mut impl fmt::Write) -> fmt::Result {
        let (number, unit) = match self {
            Self::Em(number) => (number, "em"),
            Self::Ex(number) => (number, "ex"),
            Self::Points(number) => (number, "pt"),
            Self::Factor(number) => (number * 100.0, "%"),
        };
        let scaled = (f64::from(number) * 1e4).round() as i64;
        let (mut rest, digit) = (scaled.unsigned_abs(), |value: u64| char::from(b'0' + (value % 10) as u8));
        match (scaled < 0, rest / 10_000) {
            _ if scaled == 0 => return out.write_char('0'),
            (false, whole @ ..10) => out.write_char(digit(whole))?,
            (is_negative, whole) => write!(out, "{}{whole}", if is_negative { "-" } else { "" })?,
        }
        rest %= 10_000;
        if rest != 0 {
            out.write_char('.')?;
        }
        while rest != 0 {
            out.write_char(digit(rest / 1000))?;
            rest = rest % 1000 * 10;
        }
        out.write_str(unit)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::Length;

    #[test]
    fn lengths_are_read_and_written() {
        for (given, written) in [
            ("0.50em", "0.5em"),
            (" -.05 ex ", "-0.05ex"),
            ("2pc", "24pt"),
            ("1in", "72.27pt"),
            ("1.5", "150%"),
            ("0pt", "0"),
            ("negativethinmathspace", "-0.1667em"),
        ] {
            assert_eq!(Length::parse(given).map(|length| length.to_string()).as_deref(), Some(written));
        }
    }

    #[test]
    fn other_text_is_no_length() {
        for given in ["", "em", "1e3", "1 furlong", "1.2.3pt", "widemathspace"] {
            assert_eq!(Length::parse(given), None, "{given}");
        }
    }
}
