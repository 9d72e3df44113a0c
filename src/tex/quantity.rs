//! Lengths and glue, in TeX's scaled integers, so that `\ifdim` agrees with TeX.

use std::fmt;

/// A length in units of 2⁻¹⁶ pt, or of 2⁻¹⁶ mu.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scaled(pub i32);

impl Scaled {
    pub const UNIT: i32 = 1 << 16;
    pub const MAX: i32 = (1 << 30) - 1;

    pub fn from_points(points: f32) -> Self {
        Self((points * Self::UNIT as f32).round() as i32)
    }

    pub fn points(self) -> f32 {
        self.0 as f32 / Self::UNIT as f32
    }
}

/// The shortest decimal that reads back as the same number (§103).
impl fmt::Display for Scaled {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, unit) = (i64::from(self.0).abs(), i64::from(Self::UNIT));
        let reads_back = |scale: i64| {
            let digits = (size % unit * scale + unit / 2) / unit;
            ((digits * unit + scale / 2) / scale == size % unit).then_some(digits)
        };
        let shortest = (1..=5).find_map(|places| Some((reads_back(10_i64.pow(places))?, places as usize)));
        let (digits, places) = shortest.unwrap_or_default();
        write!(formatter, "{}{}.{digits:0places$}", if self.0 < 0 { "-" } else { "" }, size / unit)
    }
}

/// Stretch or shrink. Order 0 is finite; 1 to 3 are `fil`, `fill` and `filll`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flex {
    pub amount: i32,
    pub order: u8,
}

/// Any numeric value: a count or a length is glue that has only a width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Glue {
    pub width: i32,
    pub stretch: Flex,
    pub shrink: Flex,
}

impl Glue {
    pub fn fixed(width: i32) -> Self {
        Self { width, ..Self::default() }
    }

    /// Applies `operation` to each part. `None` if one fails.
    pub fn map(self, operation: impl Fn(i32) -> Option<i32>) -> Option<Self> {
        let flex = |flex: Flex| Some(Flex { amount: operation(flex.amount)?, ..flex });
        Some(Self { width: operation(self.width)?, stretch: flex(self.stretch)?, shrink: flex(self.shrink)? })
    }

    /// The sum, in which a higher order of infinity hides a lower one (§1239).
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let flex = |one: Flex, two: Flex| match (one.amount, two.amount) {
            _ if one.order == two.order => Some(Flex { amount: one.amount.checked_add(two.amount)?, ..one }),
            (0, _) => Some(two),
            (_, 0) => Some(one),
            _ => Some(if one.order > two.order { one } else { two }),
        };
        Some(Self {
            width: self.width.checked_add(other.width)?,
            stretch: flex(self.stretch, other.stretch)?,
            shrink: flex(self.shrink, other.shrink)?,
        })
    }

    pub fn show(self, unit: &str) -> String {
        let mut text = format!("{}{unit}", Scaled(self.width));
        for (keyword, flex) in [("plus", self.stretch), ("minus", self.shrink)] {
            if flex.amount != 0 {
                let unit = [unit, "fil", "fill", "filll"][usize::from(flex.order)];
                text += &format!(" {keyword} {}{unit}", Scaled(flex.amount));
            }
        }
        text
    }
}
