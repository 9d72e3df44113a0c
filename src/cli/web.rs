//! The options of a document's web pages and EPUB, and writing the files that go with a page.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Args;
use mathpress::{EpubOptions, WebFile, WebOptions};

use super::{
    Failure, Outcome,
    arguments::{Conversion, Format},
    files,
    report::Reporter,
};

#[derive(Args)]
#[command(next_help_heading = "Web pages")]
pub struct Web {
    /// Add this style sheet to a document's pages or EPUB (may be repeated)
    #[arg(long, value_name = "FILE")]
    css: Vec<PathBuf>,
    /// Write only the text, for use inside another page
    #[arg(long)]
    fragment: bool,
    /// Write the figures as files, in a folder beside OUT
    #[arg(long, requires = "output")]
    figure_files: bool,
    /// Write the style sheet and its fonts as a file beside OUT
    #[arg(long, requires = "output")]
    style_file: bool,
    /// Write a page for each chapter beside OUT, or for each section if there are no chapters
    #[arg(long, requires = "output")]
    split: bool,
}

impl Web {
    /// The options that the user has named.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("--css", !self.css.is_empty()),
            ("--fragment", self.fragment),
            ("--figure-files", self.figure_files),
            ("--style-file", self.style_file),
            ("--split", self.split),
        ];
        all.into_iter().filter_map(|(option, is_given)| is_given.then_some(option))
    }

    pub fn warn_of_idle(&self, format: Format, reporter: &mut Reporter) {
        for option in self.given() {
            match (format, option) {
                (Format::Html, "--css") if self.fragment && !self.style_file && !self.split => {
                    reporter.warn_of_idle(option, "a fragment without --style-file")
                }
                (Format::Html, _) | (Format::Epub, "--css") => {}
                _ => reporter.warn_of_idle(option, "this format"),
            }
        }
    }

    pub fn style_sheets(&self, reporter: &mut Reporter) -> Outcome<Vec<String>> {
        self.css.iter().map(|path| Ok(files::read(Some(path), reporter)?.text)).collect()
    }

    pub fn epub_options(&self, conversion: &Conversion, reporter: &mut Reporter) -> Outcome<EpubOptions> {
        let mut options = EpubOptions::default();
        (options.css, options.intent) = (self.style_sheets(reporter)?, conversion.intent);
        refuse_inputs(conversion.output.clone(), reporter)?;
        Ok(options)
    }

    pub fn options(&self, conversion: &Conversion, reporter: &mut Reporter) -> Outcome<WebOptions> {
        let mut options = WebOptions::default();
        (options.css, options.fragment) = (self.style_sheets(reporter)?, self.fragment);
        (options.figure_files, options.style_file, options.split) = (self.figure_files, self.style_file, self.split);
        if self.figure_files || self.style_file || self.split {
            let is_file = |path: &&Path| *path != Path::new("-") && (path.is_file() || !path.exists());
            let name = conversion.output.as_deref().filter(is_file).and_then(|path| path.file_name()?.to_str());
            let nameless = || {
                Failure::Stopped(
                    "further files are named after OUT, which must be a file with a name in Unicode".to_owned(),
                )
            };
            options.name = name.ok_or_else(nameless)?.to_owned();
        }
        Ok(options)
    }
}

fn refuse_inputs(outputs: impl IntoIterator<Item = PathBuf>, reporter: &Reporter) -> Outcome {
    match outputs.into_iter().find(|path| reporter.sources().iter().any(|source| files::is_same(path, source))) {
        Some(path) => Err(Failure::Stopped(format!("{} is an input, and would be overwritten", path.display()))),
        None => Ok(()),
    }
}

/// Writes all files but the first page, which is given back. It comes last, so that what it refers to is there.
pub fn write_beside(conversion: &Conversion, mut files: Vec<WebFile>, reporter: &Reporter) -> Outcome<Vec<u8>> {
    let page = files.remove(0);
    let folder = conversion.output.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    refuse_inputs(files.iter().map(|file| folder.join(&file.name)).chain(conversion.output.clone()), reporter)?;
    for WebFile { name, bytes, .. } in files {
        let path = folder.join(name);
        path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| Failure::writing(path.display(), &error))?;
        files::Output::write_file(&path, &bytes)?;
    }
    Ok(page.bytes)
}
