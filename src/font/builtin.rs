//! The fonts that are compiled into the binary.

use std::sync::LazyLock;

use super::{Family, Font, Pt, Shape, TextStyle};
use crate::tex::Typeface;

macro_rules! builtin {
    ($path:literal) => {{
        static DATA: &[u8] = include_bytes!(concat!("../../fonts/", $path));
        // Unboxed, each of these has a page of its own, which the loader must copy whether the font is used or not.
        static FONT: LazyLock<Box<Font>> =
            LazyLock::new(|| Font::parse(DATA, 0).expect("the built-in fonts are sound").into());
        &**FONT
    }};
}

pub fn math(bold: bool) -> &'static Font {
    if bold {
        builtin!("new-computer-modern/NewCMMath-Bold.otf")
    } else {
        builtin!("new-computer-modern/NewCMMath-Regular.otf")
    }
}

/// The font for formulas that goes with a typeface, if it is not Computer Modern.
pub fn matching_math(typeface: Typeface) -> Option<&'static Font> {
    match typeface {
        Typeface::Times => Some(builtin!("tex-gyre/texgyretermes-math.otf")),
        Typeface::Palatino => Some(builtin!("tex-gyre/texgyrepagella-math.otf")),
        _ => None,
    }
}

pub fn text(style: TextStyle, size: Pt) -> &'static Font {
    use Typeface::*;
    match (style.typeface, style.bold, style.is_sloped()) {
        (Usual | Modern, ..) => latin_modern(style, size),
        (Times, false, false) => builtin!("tex-gyre/texgyretermes-regular.otf"),
        (Times, false, true) => builtin!("tex-gyre/texgyretermes-italic.otf"),
        (Times, true, false) => builtin!("tex-gyre/texgyretermes-bold.otf"),
        (Times, true, true) => builtin!("tex-gyre/texgyretermes-bolditalic.otf"),
        (Palatino, false, false) => builtin!("tex-gyre/texgyrepagella-regular.otf"),
        (Palatino, false, true) => builtin!("tex-gyre/texgyrepagella-italic.otf"),
        (Palatino, true, false) => builtin!("tex-gyre/texgyrepagella-bold.otf"),
        (Palatino, true, true) => builtin!("tex-gyre/texgyrepagella-bolditalic.otf"),
        (Helvetica, false, false) => builtin!("tex-gyre/texgyreheros-regular.otf"),
        (Helvetica, false, true) => builtin!("tex-gyre/texgyreheros-italic.otf"),
        (Helvetica, true, false) => builtin!("tex-gyre/texgyreheros-bold.otf"),
        (Helvetica, true, true) => builtin!("tex-gyre/texgyreheros-bolditalic.otf"),
        (Courier, false, false) => builtin!("tex-gyre/texgyrecursor-regular.otf"),
        (Courier, false, true) => builtin!("tex-gyre/texgyrecursor-italic.otf"),
        (Courier, true, false) => builtin!("tex-gyre/texgyrecursor-bold.otf"),
        (Courier, true, true) => builtin!("tex-gyre/texgyrecursor-bolditalic.otf"),
    }
}

/// The Latin Modern face for a style, in the design that LaTeX takes at that size where we have it.
fn latin_modern(style: TextStyle, size: Pt) -> &'static Font {
    use {Family::*, Shape::*};
    match (style.family, style.bold, style.shape, (size.0 + 0.49) as u32) {
        (Roman, false, Upright, ..=5) => builtin!("latin-modern/lmroman5-regular.otf"),
        (Roman, false, Upright, 6) => builtin!("latin-modern/lmroman6-regular.otf"),
        (Roman, false, Upright, 7) => builtin!("latin-modern/lmroman7-regular.otf"),
        (Roman, false, Upright, 8) => builtin!("latin-modern/lmroman8-regular.otf"),
        (Roman, false, Upright, 9) => builtin!("latin-modern/lmroman9-regular.otf"),
        (Roman, false, Upright, 10..=11) => builtin!("latin-modern/lmroman10-regular.otf"),
        (Roman, false, Upright, 12..=15) => builtin!("latin-modern/lmroman12-regular.otf"),
        (Roman, false, Upright, _) => builtin!("latin-modern/lmroman17-regular.otf"),
        (Roman, false, Italic, ..=7) => builtin!("latin-modern/lmroman7-italic.otf"),
        (Roman, false, Italic, 8) => builtin!("latin-modern/lmroman8-italic.otf"),
        (Roman, false, Italic, 9) => builtin!("latin-modern/lmroman9-italic.otf"),
        (Roman, false, Italic, 10..=11) => builtin!("latin-modern/lmroman10-italic.otf"),
        (Roman, false, Italic, _) => builtin!("latin-modern/lmroman12-italic.otf"),
        (Roman, true, Upright | SmallCaps, ..=8) => builtin!("latin-modern/lmroman8-bold.otf"),
        (Roman, true, Upright | SmallCaps, 9) => builtin!("latin-modern/lmroman9-bold.otf"),
        (Roman, true, Upright | SmallCaps, 10..=11) => builtin!("latin-modern/lmroman10-bold.otf"),
        (Roman, true, Upright | SmallCaps, _) => builtin!("latin-modern/lmroman12-bold.otf"),
        (Roman, true, Italic, _) => builtin!("latin-modern/lmroman10-bolditalic.otf"),
        (Roman, false, Slanted, _) => builtin!("latin-modern/lmromanslant10-regular.otf"),
        (Roman, true, Slanted, _) => builtin!("latin-modern/lmromanslant10-bold.otf"),
        (Roman | Sans, false, SmallCaps, _) => builtin!("latin-modern/lmromancaps10-regular.otf"),
        (Sans, false, Upright, _) => builtin!("latin-modern/lmsans10-regular.otf"),
        (Sans, true, Upright | SmallCaps, _) => builtin!("latin-modern/lmsans10-bold.otf"),
        (Sans, false, Italic | Slanted, _) => builtin!("latin-modern/lmsans10-oblique.otf"),
        (Sans, true, Italic | Slanted, _) => builtin!("latin-modern/lmsans10-boldoblique.otf"),
        (Mono, false, Upright | SmallCaps, _) => builtin!("latin-modern/lmmono10-regular.otf"),
        (Mono, false, Italic | Slanted, _) => builtin!("latin-modern/lmmono10-italic.otf"),
        (Mono, true, Upright | SmallCaps, _) => builtin!("latin-modern/lmmonolt10-bold.otf"),
        (Mono, true, Italic | Slanted, _) => builtin!("latin-modern/lmmonolt10-boldoblique.otf"),
    }
}

/// The nearest face that has Greek and Cyrillic.
pub fn greek_and_cyrillic(style: TextStyle) -> &'static Font {
    match (style.family, style.bold, style.is_sloped()) {
        (Family::Mono, ..) => builtin!("cmu/cmuntt.ttf"),
        (Family::Sans, false, false) => builtin!("cmu/cmunss.ttf"),
        (_, false, false) => builtin!("cmu/cmunrm.ttf"),
        (_, false, true) => builtin!("cmu/cmunti.ttf"),
        (_, true, false) => builtin!("cmu/cmunbx.ttf"),
        (_, true, true) => builtin!("cmu/cmunbi.ttf"),
    }
}
