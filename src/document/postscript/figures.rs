//! A figure in PostScript becomes a PDF.

use std::{collections::BTreeSet, fmt::Write};

use super::{Converted, Failure, Tag, machine::Machine};
use crate::source::LimitFactor;

const PROLOGUE: &str = include_str!("../../../grammar/postscript/figure.ps");
const RESOLUTION: f64 = 720.0;

fn hexadecimal(text: &str) -> String {
    text.bytes().fold(String::new(), |mut all, byte| {
        let _ = write!(all, "{byte:02x}");
        all
    })
}

/// Each figure has an interpreter of its own, so that none can change another.
pub fn to_pdf(
    program: &[u8],
    [left, bottom, right, top]: [f32; 4],
    tags: &[String],
    factor: LimitFactor,
) -> Result<Converted, Failure> {
    let wanted: String =
        tags.iter().enumerate().map(|(index, tag)| format!("<{}> {index} ", hexadecimal(tag))).collect();
    let (width, height) = (right - left, top - bottom);
    let start =
        format!("%!PS\n{PROLOGUE}\n{left} {bottom} {width} {height} << {wanted} >> currentfile mathpress.figure\n");
    let job = [start.as_bytes(), program, b"\n"].concat();
    Machine::new(factor).limited(|machine| {
        let pdf = machine.interpreter.render_to_pdf(&job, RESOLUTION);
        if let Some(error) = machine.stated_error() {
            return Err(error);
        }
        let pdf = pdf.map_err(|error| Failure::Error(error.to_string()))?;
        if pdf.is_empty() {
            return Err(Failure::Error("its PostScript gives no page".to_owned()));
        }
        let missing: BTreeSet<[String; 1]> = machine.reports("font").into_iter().collect();
        let lacks = missing.iter().map(|[name]| format!("the font {name}, for which another stands")).collect();
        let tag = |lines: [String; 8]| {
            let numbers = lines.map(|line| line.parse::<f32>().ok().filter(|number| number.abs() < 1e6));
            let [index, x, y, angle, left, bottom, right, top] = numbers;
            let index = Some(index? as usize).filter(|&index| index < tags.len())?;
            Some(Tag { index, start: [x?, y?], angle: angle?, ink: [left?, bottom?, right?, top?] })
        };
        Ok(Converted { pdf, tags: machine.reports("tag").into_iter().filter_map(tag).collect(), lacks })
    })
}
