//! A drawing with no document round it is given one.

use std::sync::Arc;

use super::format::Format;
use crate::source::SourceFile;

const DRAWINGS: &str = include_str!("../../grammar/drawings.tsv");

/// The main file of such a document. All else is read before it.
pub const END: &str = r"\unskip\egroup\kern1pt\egroup\kern1pt\egroup\end{document}";

/// The packages for the first kind of drawing that the source has.
pub fn package(source: &str) -> Option<&'static str> {
    let rows = DRAWINGS.lines().filter(|row| !row.starts_with('#')).filter_map(|row| row.split_once('\t'));
    let mut found = rows.filter(|(start, _)| source.contains(start));
    found.next().map(|row| row.1).filter(|_| Format::detect(source).is_none())
}

/// The files to read in place of the preambles. The source is one of them, so that its faults keep their places.
pub fn wrapped(source: &str, name: &str, preambles: &[Arc<SourceFile>]) -> Option<Vec<Arc<SourceFile>>> {
    let loading = package(source)?;
    let starts =
        DRAWINGS.lines().filter_map(|row| Some(row.split_once('\t')?.0)).chain([r"\use", r"\def", r"\new", "%"]);
    let is_formula = !starts.into_iter().any(|start| source.trim_start().starts_with(start));
    let [open, close] = if is_formula { [r"$\displaystyle", "$"] } else { [r"\ignorespaces", ""] };
    let own = |text: String| Arc::new(SourceFile::new("drawing", text + "%"));
    let class = own(format!(r"\documentclass{{article}}\usepackage{{amsmath,amssymb}}{loading}"));
    let sheet = r"\csname doc@alter\endcsname{sheet}\hbox\bgroup\kern1pt\vbox\bgroup\kern1pt\hbox\bgroup";
    let body = [
        own(format!(r"\begin{{document}}{sheet}{open}")),
        Arc::new(SourceFile::new(name, source)),
        own(close.to_owned()),
    ];
    Some([&[class], preambles, &body].concat())
}
