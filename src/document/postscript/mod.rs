//! PostScript: figures, which become PDF, and the specials of dvips, which become the steps of a drawing.
//!
//! Both run on stet, which only the modules in this folder know.

#[cfg(feature = "postscript")]
mod figures;
#[cfg(feature = "postscript")]
mod machine;
#[cfg(feature = "postscript")]
mod shapes;
#[cfg(feature = "postscript")]
mod specials;

#[cfg(feature = "postscript")]
pub use specials::run as run_specials;

#[cfg(not(feature = "postscript"))]
use super::tree::{Document, Special};
use super::{ghostscript, tree::Step};
use crate::source::LimitFactor;

/// Why a program did not come to its end.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "postscript"), expect(dead_code))]
enum Failure {
    Error(String),
    Limit(String),
}

#[derive(Default)]
pub struct Converted {
    pub pdf: Vec<u8>,
    /// The texts that were left out, for labels to take their places.
    pub tags: Vec<Tag>,
    /// What it asks for, and is drawn without.
    pub lacks: Vec<String>,
}

/// A text of a figure. Lengths are big points.
pub struct Tag {
    /// Its index among those that were looked for.
    pub index: usize,
    /// Where it starts, from the bottom left corner of the figure.
    pub start: [f32; 2],
    /// The direction that it runs in, in degrees.
    pub angle: f32,
    /// Left, bottom, right and top, from its start and in its direction.
    pub ink: [f32; 4],
}

/// What one special leaves. Lengths are points, from the origin of its drawing.
pub struct Effect {
    pub steps: Vec<Step>,
    /// The steps that move and colour the text after it.
    pub text: Vec<Step>,
}

/// A figure as the first page of a PDF, without the texts that are `tags`, or why that could not be made.
pub fn to_pdf(bytes: &[u8], bounds: [f32; 4], tags: &[String], factor: LimitFactor) -> Result<Converted, String> {
    #[cfg(feature = "postscript")]
    let own = figures::to_pdf(super::figure::postscript(bytes), bounds, tags, factor);
    #[cfg(not(feature = "postscript"))]
    let own = Err(Failure::Error(WITHOUT_FEATURE.to_owned()));
    match own {
        Ok(converted) => Ok(converted),
        Err(Failure::Limit(reason)) => Err(reason),
        Err(Failure::Error(reason)) => {
            let pdf = ghostscript::to_pdf(bytes, bounds, factor).map_err(|other| format!("{reason}, and {other}"))?;
            let lacks = tags.first().map(|_| format!("the labels of psfrag, since {reason}")).into_iter().collect();
            Ok(Converted { pdf, lacks, ..Converted::default() })
        }
    }
}

#[cfg(not(feature = "postscript"))]
const WITHOUT_FEATURE: &str = "this mathpress was built without the feature `postscript`";

/// The effect of each special of one drawing, given its place there.
#[cfg(not(feature = "postscript"))]
pub fn run_specials(_: &Document, _: &[(&Special, [f32; 2])]) -> Result<Vec<Effect>, String> {
    Err(WITHOUT_FEATURE.to_owned())
}
