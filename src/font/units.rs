//! Lengths: absolute ones, and those that are relative to a font's size.

use std::{
    iter::Sum,
    ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign},
};

/// A length in TeX's points, 72.27 to the inch.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Pt(pub f32);

/// A length as a multiple of a font's size.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Em(pub f32);

impl Pt {
    /// TeX's `\maxdimen`. Lengths from the input are cut to it, so that their sums stay finite.
    pub const MAX: Self = Self(16384.0);
    pub const PER_INCH: f32 = crate::mathml::length::POINTS_PER_INCH;

    /// This length as a multiple of `size`.
    pub fn in_ems(self, size: Pt) -> Em {
        Em(self / size)
    }
}

impl From<Pt> for f64 {
    fn from(length: Pt) -> Self {
        length.0.into()
    }
}

impl Em {
    pub fn at(self, size: Pt) -> Pt {
        size * self.0
    }
}

macro_rules! arithmetic {
    ($($unit:ident),*) => {$(
        impl $unit {
            pub const ZERO: Self = Self(0.0);

            pub fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }

            pub fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }
        }

        impl Add for $unit {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $unit {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl AddAssign for $unit {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl SubAssign for $unit {
            fn sub_assign(&mut self, other: Self) {
                self.0 -= other.0;
            }
        }

        impl Neg for $unit {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Mul<f32> for $unit {
            type Output = Self;
            fn mul(self, factor: f32) -> Self {
                Self(self.0 * factor)
            }
        }

        impl Div<f32> for $unit {
            type Output = Self;
            fn div(self, divisor: f32) -> Self {
                Self(self.0 / divisor)
            }
        }

        impl Div for $unit {
            type Output = f32;
            fn div(self, other: Self) -> f32 {
                self.0 / other.0
            }
        }

        impl Sum for $unit {
            fn sum<I: Iterator<Item = Self>>(lengths: I) -> Self {
                lengths.fold(Self::ZERO, Add::add)
            }
        }
    )*};
}

arithmetic!(Pt, Em);
