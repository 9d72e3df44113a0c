//! Fractions in all their forms, and radicals.

use super::{Class, Construct, Cursor, List, Style, Width};
use crate::tex::{Scaled, codes};

#[derive(Clone, Copy, Debug, Default)]
pub struct Fraction {
    pub numerator: List,
    pub denominator: List,
    /// `None` for the font's own.
    pub thickness: Option<Width>,
    pub open: Option<char>,
    pub close: Option<char>,
    pub style: Option<Style>,
    /// `left` or `right`, if the numerator is not centred.
    pub numerator_align: Option<&'static str>,
    pub is_bevelled: bool,
    /// Whether it was written between its parts, as `\choose` is.
    pub is_infix: bool,
}

const NO_BAR: Option<Width> = Some(Width::Points(Scaled(0)));

fn finish(parser: &mut Cursor, fraction: Fraction) {
    let (numerator, denominator) = (parser.group(), parser.group());
    parser.push_construct(Construct::Fraction(Fraction { numerator, denominator, ..fraction }), Class::Ord);
}

pub fn frac(parser: &mut Cursor, style: Option<Style>) {
    finish(parser, Fraction { style, ..Fraction::default() });
}

pub fn binom(parser: &mut Cursor, style: Option<Style>) {
    finish(parser, Fraction { style, thickness: NO_BAR, open: Some('('), close: Some(')'), ..Fraction::default() });
}

pub fn bevelled(parser: &mut Cursor) {
    finish(parser, Fraction { is_bevelled: true, ..Fraction::default() });
}

pub fn continued(parser: &mut Cursor) {
    let numerator_align = match parser.word() {
        "l" => Some("left"),
        "r" => Some("right"),
        "" | "c" => None,
        _ => {
            parser.error(
                crate::tex::codes::BAD_ARGUMENT,
                "a numerator cannot be aligned in this way",
                "write [l], [c] or [r]",
            );
            None
        }
    };
    finish(parser, Fraction { style: Some(Style::Display), numerator_align, ..Fraction::default() });
}

pub fn general(parser: &mut Cursor) {
    let (open, close, thickness) = (parser.delimiter(), parser.delimiter(), parser.width());
    let styles = [Style::Display, Style::Text, Style::Script, Style::ScriptScript];
    let number = parser.word();
    let style = number.parse().ok().and_then(|number: usize| styles.get(number).copied());
    if style.is_none() && !number.is_empty() {
        parser.error(codes::BAD_ARGUMENT, "this is not the number of a style", "give 0, 1, 2, 3 or nothing");
    }
    finish(parser, Fraction { thickness, open, close, style, ..Fraction::default() });
}

#[derive(Clone, Copy)]
pub enum Bar {
    Usual,
    None,
    Given,
}

/// `\over` and its kin, which make a fraction of the whole list that they stand in.
pub fn infix(parser: &mut Cursor, bar: Bar, has_delimiters: bool) {
    let (open, close) = if has_delimiters { (parser.delimiter(), parser.delimiter()) } else { (None, None) };
    let thickness = match bar {
        Bar::Usual => None,
        Bar::None => NO_BAR,
        Bar::Given => parser.width(),
    };
    let item = parser.item;
    let builder = parser.builder();
    if builder.current().fraction.is_some() {
        return parser.error(
            codes::MISPLACED,
            "two fractions in one group are ambiguous",
            "put braces round one of them",
        );
    }
    let numerator = builder.take_atoms();
    builder.current().fraction =
        Some((Fraction { numerator, thickness, open, close, is_infix: true, ..Fraction::default() }, item));
}

pub fn radical(parser: &mut Cursor) {
    let (index, radicand) = (parser.optional_group(), parser.group());
    parser.push_construct(Construct::Radical { radicand, index }, Class::Ord);
}
