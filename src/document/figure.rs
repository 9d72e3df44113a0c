//! The files of figures: their kind and size, and PostScript made into PDF by Ghostscript.

use std::{
    io::{ErrorKind, Read, Write},
    process::{Command, Stdio},
    sync::mpsc,
    thread,
    time::Duration,
};

use super::tree::ImageKind;

const TIME_LIMIT: Duration = Duration::from_secs(20);
/// Unless it is told this, Ghostscript leaves the standard fonts to the viewer.
const EMBED_ALL: &str = "<< /NeverEmbed [] >> setdistillerparams";
/// The largest PDF that Ghostscript may give, in bytes, and the most memory that it may take, in KiB.
const MAX_OUTPUT: u64 = 256 << 20;
const MAX_MEMORY: u32 = 1 << 20;
/// A4, for PostScript that does not state its bounds.
const WHOLE_PAGE: [f32; 4] = [0.0, 0.0, 595.0, 842.0];

pub struct Figure {
    /// `None` for PostScript.
    pub kind: Option<ImageKind>,
    /// Left, bottom, right and top, in big points.
    pub bounds: [f32; 4],
}

/// Bounds that the author has `given` win over those of PostScript.
pub fn inspect(bytes: &[u8], given: Option<[f32; 4]>) -> Option<Figure> {
    let is_near_start = |sign: &[u8]| memchr::memmem::find(&bytes[..bytes.len().min(1024)], sign).is_some();
    let sized = |kind, [width, height]: [f32; 2]| Figure { kind: Some(kind), bounds: [0.0, 0.0, width, height] };
    let figure = match bytes {
        [0x89, b'P', b'N', b'G', ..] => sized(ImageKind::Png, png_size(bytes)?),
        [0xFF, 0xD8, ..] => sized(ImageKind::Jpeg, jpeg_size(bytes)?),
        _ if is_near_start(b"%!") && !bytes.starts_with(b"%PDF") => {
            Figure { kind: None, bounds: given.or_else(|| bounding_box(postscript(bytes))).unwrap_or(WHOLE_PAGE) }
        }
        _ if is_near_start(b"%PDF-") => sized(ImageKind::Pdf, pdf_size(bytes)?),
        _ => return None,
    };
    let [left, bottom, right, top] = figure.bounds;
    [right - left, top - bottom].iter().all(|side| (0.01..1e6).contains(side)).then_some(figure)
}

fn number(bytes: &[u8], at: usize, length: usize) -> Option<usize> {
    Some(bytes.get(at..at + length)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

fn in_big_points(pixels: [usize; 2], per_inch: Option<f32>) -> [f32; 2] {
    pixels.map(|pixels| pixels as f32 * 72.0 / per_inch.filter(|&density| density >= 1.0).unwrap_or(72.0))
}

fn png_size(bytes: &[u8]) -> Option<[f32; 2]> {
    let chunks = std::iter::successors(Some(8), |&at| Some(at + 12 + number(bytes, at, 4)?));
    let density =
        chunks.into_iter().find(|&at| bytes.get(at + 4..at + 8) == Some(b"pHYs") && bytes.get(at + 16) == Some(&1));
    let per_inch = density.and_then(|at| number(bytes, at + 8, 4)).map(|per_metre| per_metre as f32 * 0.0254);
    Some(in_big_points([number(bytes, 16, 4)?, number(bytes, 20, 4)?], per_inch))
}

fn jpeg_size(bytes: &[u8]) -> Option<[f32; 2]> {
    let per_unit = [None, Some(1.0), Some(2.54)].get(number(bytes, 13, 1)?).copied().flatten();
    let per_inch =
        per_unit.filter(|_| &bytes[6..10] == b"JFIF").and_then(|unit| Some(number(bytes, 14, 2)? as f32 * unit));
    let mut segments = std::iter::successors(Some(2), |&at| Some(at + 2 + number(bytes, at + 2, 2)?));
    let frame = segments.find(|&at| matches!(bytes.get(at + 1), Some(0xC0..=0xC3 | 0xC5..=0xC7 | 0xC9..=0xCB)))?;
    Some(in_big_points([number(bytes, frame + 7, 2)?, number(bytes, frame + 5, 2)?], per_inch))
}

fn pdf_size(bytes: &[u8]) -> Option<[f32; 2]> {
    let pdf = lopdf::Document::load_mem(bytes).ok()?;
    let page = pdf.get_dictionary(pdf.page_iter().next()?).ok()?;
    // A page inherits what it does not say from the nodes above it.
    let inherited = |key: &[u8]| {
        let nodes = std::iter::successors(Some(page), |node| node.get_deref(b"Parent", &pdf).ok()?.as_dict().ok());
        nodes.take(32).find_map(|node| node.get_deref(key, &pdf).ok())
    };
    let corners = inherited(b"CropBox").or_else(|| inherited(b"MediaBox"))?.as_array().ok()?;
    let corner = |at: usize| pdf.dereference(corners.get(at)?).ok()?.1.as_float().ok();
    let [width, height] = [(corner(2)? - corner(0)?).abs(), (corner(3)? - corner(1)?).abs()];
    let is_turned = inherited(b"Rotate").and_then(|angle| angle.as_i64().ok()).is_some_and(|angle| angle % 180 != 0);
    Some(if is_turned { [height, width] } else { [width, height] })
}

/// The program, without the preview that DOS's form of EPS has, or whatever a mailer put before it.
fn postscript(bytes: &[u8]) -> &[u8] {
    let field = |at: usize| Some(u32::from_le_bytes(bytes.get(at..at + 4)?.try_into().ok()?) as usize);
    let inside = || bytes.get(field(4)?..)?.get(..field(8)?);
    let program = bytes.starts_with(&[0xC5, 0xD0, 0xD3, 0xC6]).then(inside).flatten().unwrap_or(bytes);
    &program[memchr::memmem::find(program, b"%!").unwrap_or(0)..]
}

fn bounding_box(program: &[u8]) -> Option<[f32; 4]> {
    const COMMENT: &str = "%%BoundingBox:";
    memchr::memmem::find_iter(program, COMMENT).find_map(|at| {
        let line = program[at + COMMENT.len()..].split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
        let numbers = str::from_utf8(line).ok()?.split_whitespace().map(|number| number.parse().ok());
        numbers.collect::<Option<Vec<f32>>>()?.try_into().ok()
    })
}

/// The figure as the first page of a PDF, or why that could not be made.
pub fn to_pdf(bytes: &[u8], [left, bottom, right, top]: [f32; 4]) -> Result<Vec<u8>, String> {
    let size = [format!("-dDEVICEWIDTHPOINTS={}", right - left), format!("-dDEVICEHEIGHTPOINTS={}", top - bottom)];
    let shift = format!("<< /BeginPage {{ pop {} {} translate }} >> setpagedevice {EMBED_ALL}", -left, -bottom);
    let options = ["-sDEVICE=pdfwrite", "-dFIXEDMEDIA", "-dAutoRotatePages=/None", &size[0], &size[1], "-c", &shift];
    ghostscript(&options, &[postscript(bytes), b"\nshowpage\n"].concat())
}

/// The first page of a PDF, with the fonts that it only names put into it.
pub fn with_fonts(pdf: &[u8]) -> Result<Vec<u8>, String> {
    ghostscript(&["-sDEVICE=pdfwrite", "-dAutoRotatePages=/None", "-dLastPage=1", "-c", EMBED_ALL], pdf)
}

/// The first page of a PDF in pixels.
#[cfg(not(feature = "pdf-figures"))]
pub fn to_png(pdf: &[u8]) -> Result<Vec<u8>, String> {
    ghostscript(
        &["-sDEVICE=png16m", "-r200", "-dTextAlphaBits=4", "-dGraphicsAlphaBits=4", "-dUseCropBox", "-dLastPage=1"],
        pdf,
    )
}

fn ghostscript(options: &[&str], program: &[u8]) -> Result<Vec<u8>, String> {
    let mut child = Command::new(if cfg!(windows) { "gswin64c" } else { "gs" })
        .args([
            "-q",
            "-dSAFER",
            "-dBATCH",
            "-dNOPAUSE",
            &format!("-K{MAX_MEMORY}"),
            "-sstdout=%stderr",
            "-sOutputFile=-",
        ])
        .args(options)
        .args(["-f", "-_"])
        .env_remove("GS_OPTIONS")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .map_err(|error| match error.kind() {
            ErrorKind::NotFound => "Ghostscript is not installed".to_owned(),
            _ => format!("Ghostscript does not start: {error}"),
        })?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        // If Ghostscript stops reading, its status says why.
        scope.spawn(move || input.write_all(program));
        scope.spawn(move || {
            let mut pdf = Vec::new();
            sender.send(output.take(MAX_OUTPUT).read_to_end(&mut pdf).map(|_| pdf))
        });
        let answer =
            receiver.recv_timeout(TIME_LIMIT).ok().and_then(Result::ok).filter(|pdf| (pdf.len() as u64) < MAX_OUTPUT);
        if answer.is_none() {
            // It may have ended by itself just now.
            let _ = child.kill();
        }
        match (answer, child.wait()) {
            (Some(pdf), Ok(status)) if status.success() && !pdf.is_empty() => Ok(pdf),
            (Some(_), _) => Err("Ghostscript finds an error in it".to_owned()),
            (None, _) => Err(format!("it takes more than {} s, or too much space", TIME_LIMIT.as_secs())),
        }
    })
}
