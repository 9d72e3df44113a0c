//! Lengths and colours in the public API, and reading them from text.

use std::{fmt, str::FromStr};

use crate::{
    font::Pt,
    mathml::{color::Color, length::Length},
};

/// Why a text is no [`Points`] or [`Rgb`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError(&'static str);

impl fmt::Display for ParseError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for ParseError {}

/// An sRGB colour. It can be parsed from `#rgb`, `#rrggbb` or one of HTML's basic names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub [u8; 3]);

impl FromStr for Rgb {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let color = Color::parse(text).ok_or(ParseError("a colour is #rgb, #rrggbb or a name such as white"))?;
        Ok(Self(color.0))
    }
}

/// A length in TeX's points, 72.27 to the inch. It can be parsed from text such as `12pt`, `8cm` or `3in`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Points(pub f32);

impl FromStr for Points {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let big_points = text.strip_suffix("bp").and_then(|number| number.trim().parse::<f32>().ok());
        let points = match Length::parse(text) {
            Some(Length::Points(points)) => Some(points),
            Some(Length::Factor(points)) if !text.contains('%') => Some(points),
            _ => big_points.map(|points| points * Pt::PER_INCH / 72.0),
        };
        match points {
            Some(points) if points > 0.0 && Pt(points) <= Pt::MAX => Ok(Self(points)),
            Some(_) => Err(ParseError("a length must be more than 0 and at most 16384pt")),
            None => Err(ParseError("a length is a number with one of the units pt, bp, pc, px, in, cm and mm")),
        }
    }
}
