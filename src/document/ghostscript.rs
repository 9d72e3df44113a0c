//! Running Ghostscript on a figure.

use super::figure::postscript;
use crate::source::LimitFactor;
use std::{
    io::{ErrorKind, Read, Write},
    process::{Command, Stdio},
    sync::mpsc,
    thread,
    time::Duration,
};

const MAX_SECONDS: usize = 20;
/// Unless it is told this, Ghostscript leaves the standard fonts to the viewer.
const EMBED_ALL: &str = "<< /NeverEmbed [] >> setdistillerparams";
/// The largest PDF that Ghostscript may give, in bytes, and the most memory that it may take, in KiB.
const MAX_OUTPUT: usize = 256 << 20;
const MAX_MEMORY: usize = 1 << 20;

/// The figure as the first page of a PDF, or why that could not be made.
pub fn to_pdf(bytes: &[u8], [left, bottom, right, top]: [f32; 4], factor: LimitFactor) -> Result<Vec<u8>, String> {
    let size = [format!("-dDEVICEWIDTHPOINTS={}", right - left), format!("-dDEVICEHEIGHTPOINTS={}", top - bottom)];
    let shift = format!("<< /BeginPage {{ pop {} {} translate }} >> setpagedevice {EMBED_ALL}", -left, -bottom);
    let options = ["-sDEVICE=pdfwrite", "-dFIXEDMEDIA", "-dAutoRotatePages=/None", &size[0], &size[1], "-c", &shift];
    run(&options, &[postscript(bytes), b"\nshowpage\n"].concat(), factor)
}

/// The first page of a PDF, with the fonts that it only names put into it.
pub fn with_fonts(pdf: &[u8], factor: LimitFactor) -> Result<Vec<u8>, String> {
    run(&["-sDEVICE=pdfwrite", "-dAutoRotatePages=/None", "-dLastPage=1", "-c", EMBED_ALL], pdf, factor)
}

/// The first page of a PDF in pixels.
#[cfg(not(feature = "pdf-figures"))]
pub fn to_png(pdf: &[u8], factor: LimitFactor) -> Result<Vec<u8>, String> {
    run(
        &["-sDEVICE=png16m", "-r200", "-dTextAlphaBits=4", "-dGraphicsAlphaBits=4", "-dUseCropBox", "-dLastPage=1"],
        pdf,
        factor,
    )
}

fn run(options: &[&str], program: &[u8], factor: LimitFactor) -> Result<Vec<u8>, String> {
    let [seconds, bytes, memory] = [MAX_SECONDS, MAX_OUTPUT, MAX_MEMORY].map(|limit| factor.times(limit) as u64);
    // Ghostscript lets a figure read and write its folder for temporary files.
    let folder = tempfile::tempdir().map_err(|error| format!("Ghostscript has no temporary folder: {error}"))?;
    let mut child = Command::new(if cfg!(windows) { "gswin64c" } else { "gs" })
        .args(["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", &format!("-K{memory}"), "-sstdout=%stderr", "-sOutputFile=-"])
        .args(options)
        .args(["-f", "-_"])
        .envs(["TMPDIR", "TEMP", "TMP"].map(|name| (name, folder.path())))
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
            sender.send(output.take(bytes).read_to_end(&mut pdf).map(|_| pdf))
        });
        let answer = receiver
            .recv_timeout(Duration::from_secs(seconds))
            .ok()
            .and_then(Result::ok)
            .filter(|pdf| (pdf.len() as u64) < bytes);
        if answer.is_none() {
            // It may have ended by itself just now.
            let _ = child.kill();
        }
        match (answer, child.wait()) {
            (Some(pdf), Ok(status)) if status.success() && !pdf.is_empty() => Ok(pdf),
            (Some(_), _) => Err("Ghostscript finds an error in it".to_owned()),
            (None, _) => Err(format!("it takes more than {seconds} s, or too much space; {}", LimitFactor::HINT)),
        }
    })
}
