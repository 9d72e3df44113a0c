//! The arguments, and the library options that they stand for.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
};

use clap::{Args, Parser, Subcommand, ValueEnum};
use mathpress::{Compiler, Language, Markup, Options, Printer, mathml::WriteOptions};

use super::{
    Failure, Outcome, files,
    printing::Printing,
    report::{Messages, Reporter},
    search::{Search, TreeChoice},
    speaking::{Speaking, Voice},
    web::Web,
};

/// Compiles TeX to properly grouped MathML, and MathML to print-quality PDF.
#[derive(Parser)]
#[command(name = "mathpress", version, args_conflicts_with_subcommands = true, after_help = STATUSES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub single: Single,
    #[command(flatten)]
    pub messages: Messages,
}

const STATUSES: &str = "Exit status: 0 with no errors; 1 if errors were reported and marked in the output; \
                        2 for bad usage, or a file that cannot be read or written.";

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Convert a stream of JSON Lines: {"id", "tex" or "mathml", "display"}
    Batch(Batch),
    /// Report the faults of MathML or TeX, improper grouping among them
    Check(Check),
    /// Convert a folder of papers, and write a report
    Corpus(Corpus),
    /// Work as a JSON filter for pandoc. `pandoc --filter mathpress` runs this
    Pandoc(Pandoc),
    /// Print the script that completes arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub struct Single {
    /// The file to convert [default: standard input]
    pub input: Option<PathBuf>,
    /// Convert this formula instead of a file
    #[arg(short, long, value_name = "TEX", conflicts_with = "input", allow_hyphen_values = true)]
    pub expression: Option<String>,
    #[command(flatten)]
    pub search: Search,
    /// Convert again whenever a file that was read changes
    #[arg(long, requires = "input")]
    pub watch: bool,
    /// Convert a paper for `corpus`, within these limits on bytes and seconds
    #[arg(long, hide = true, value_delimiter = ',')]
    pub confine: Vec<u64>,
    #[command(flatten)]
    pub conversion: Conversion,
    #[command(flatten)]
    pub web: Web,
}

#[derive(Args)]
pub struct Batch {
    /// The file of records [default: standard input]
    pub input: Option<PathBuf>,
    /// How many threads convert [default: one for each core, and at most 8 for MathML]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub conversion: Conversion,
}

#[derive(Args)]
pub struct Check {
    /// The files to check, or - for standard input
    #[arg(default_value = "-", value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Corpus {
    /// The folder of papers: folders, TeX files, and .tar.gz, .gz and .zip files. Or a tar of arXiv's bulk download
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// The folder to write to. A run goes on from what an earlier one left there
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The formats to write, with commas between them
    #[arg(long, value_name = "FORMATS", value_delimiter = ',', default_value = "html")]
    pub to: Vec<Format>,
    /// How many papers are converted at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Read TeX definitions from this file before each paper (may be repeated)
    #[arg(long, value_name = "FILE")]
    pub preamble: Vec<String>,
    #[command(flatten)]
    pub tree: TreeChoice,
    /// The most time for one paper
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    pub time_limit: u32,
    /// The most memory for one paper
    #[arg(long, value_name = "MIB", default_value_t = 2048)]
    pub memory_limit: u32,
    /// The most that one archive may unpack to
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    pub unpack_limit: u32,
    /// Further options for each conversion, as for a single input
    #[arg(last = true, value_name = "OPTIONS")]
    pub options: Vec<String>,
}

#[derive(Args)]
pub struct Pandoc {
    /// The format that pandoc writes
    #[arg(default_value = "html")]
    pub target: String,
    #[command(flatten)]
    pub conversion: Conversion,
}

// What every command that converts takes. A doc comment would become the title of their help.
#[derive(Args, Clone)]
pub struct Conversion {
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The format to write [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT")]
    pub to: Option<Format>,
    /// Write a rule for Make or Ninja that lists the files read
    #[arg(long, value_name = "FILE", requires = "output")]
    pub depfile: Option<PathBuf>,
    /// Give flat MathML proper grouping, and keep its look
    #[arg(long)]
    pub regroup: bool,
    /// Say what notations mean with MathML 4's intent, as HTML always does
    #[arg(long)]
    pub intent: bool,
    /// Indent the MathML
    #[arg(long)]
    pub indent: bool,
    /// Keep the TeX in the MathML, as an annotation
    #[arg(long)]
    pub annotate: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub printing: Printing,
    #[command(flatten)]
    speaking: Speaking,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Dialect {
    Latex,
    Mediawiki,
}

// How input is understood.
#[derive(Args, Clone)]
pub struct Reading {
    /// Read 3,14 as one number
    #[arg(long)]
    decimal_comma: bool,
    /// Whose TeX the formulas are written in [default: latex]
    #[arg(long, value_name = "DIALECT")]
    pub dialect: Option<Dialect>,
    /// The language of the input [default: detected]
    #[arg(long, value_name = "LANGUAGE")]
    pub from: Option<From>,
    /// Set formulas as displays, not inline
    #[arg(long)]
    pub display: bool,
    /// Read TeX definitions from this file first (may be repeated)
    #[arg(long, value_name = "FILE")]
    pub preamble: Vec<PathBuf>,
    /// Read notations for content markup from this file (may be repeated)
    #[arg(long, value_name = "FILE")]
    pub notations: Vec<PathBuf>,
    /// Multiply the limits on work and memory by this, up to 16
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=16))]
    pub limit_factor: u32,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum From {
    Tex,
    Mathml,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Presentation markup
    Mathml,
    /// Content markup
    Content,
    /// Strict Content MathML
    Strict,
    /// Presentation and content markup, linked
    Parallel,
    /// A web page that needs no script
    Html,
    /// A document as an electronic book, in EPUB 3
    Epub,
    /// Vector pages with text that can be copied
    Pdf,
    /// A vector picture that needs no font
    Svg,
    /// A picture in pixels
    Png,
    /// A formula in words
    Speech,
    /// A formula in braille
    Braille,
    /// The formulas of a document, one JSON object a line
    Jsonl,
}

impl Format {
    fn of_file(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "mml" | "xml" => Some(Self::Mathml),
            "htm" => Some(Self::Html),
            extension => Self::from_str(extension, false).ok(),
        }
    }
}

impl Reading {
    pub fn language(&self, source: &str) -> Language {
        match self.from {
            Some(From::Tex) => Language::Tex,
            Some(From::Mathml) => Language::Mathml,
            None => Language::detect(source),
        }
    }

    pub fn display(&self) -> Option<bool> {
        self.display.then_some(true)
    }

    pub fn options(&self, reporter: &mut Reporter) -> Outcome<Options> {
        let mut options = Options::default();
        (options.decimal_comma, options.limit_factor) = (self.decimal_comma, self.limit_factor);
        options.dialect = match self.dialect {
            Some(Dialect::Mediawiki) => mathpress::Dialect::MediaWiki,
            Some(Dialect::Latex) | None => mathpress::Dialect::Latex,
        };
        for path in &self.preamble {
            options.preambles.push(files::read(Some(path), reporter)?.into());
        }
        for path in &self.notations {
            options.notations.push(files::read(Some(path), reporter)?.into());
        }
        Ok(options)
    }
}

impl Conversion {
    /// The format that the user asked for, if any.
    pub fn format(&self) -> Option<Format> {
        self.to.or_else(|| Format::of_file(self.output.as_deref()?))
    }

    pub fn compiler(&self, reporter: &mut Reporter) -> Outcome<Compiler> {
        let mut options = self.reading.options(reporter)?;
        self.printing.font_files().for_each(|font| reporter.depends_on(font));
        (options.annotate, options.regroup) = (self.annotate, self.regroup);
        options.intent = self.intent || self.format() == Some(Format::Html);
        options.font_size = self.printing.font_size.map_or(options.font_size, |size| size.0);
        options.markup = match self.format() {
            Some(Format::Content) => Markup::Content,
            Some(Format::Strict) => Markup::Strict,
            Some(Format::Parallel) => Markup::Parallel,
            _ => Markup::Presentation,
        };
        let compiler = Compiler::new(&options);
        reporter.report_all(None, compiler.setup_diagnostics());
        Ok(compiler)
    }

    pub fn printer(&self) -> Outcome<Printer> {
        self.printing.printer(self.reading.limit_factor)
    }

    pub fn voice(&self) -> Outcome<Option<Voice>> {
        self.speaking.voice(self.format(), self.reading.limit_factor)
    }

    pub fn write_options(&self) -> WriteOptions {
        WriteOptions { indent: self.indent }
    }

    /// Opens the output, unless it is one of the inputs.
    pub fn open_output(&self, input: Option<&Path>) -> Outcome<files::Output> {
        let mut inputs = self.reading.preamble.iter().chain(&self.reading.notations).map(PathBuf::as_path).chain(input);
        match self.output.as_deref() {
            Some(output) if inputs.any(|input| files::is_same(input, output)) => {
                Err(Failure::Stopped(format!("{} is an input, and would be overwritten", output.display())))
            }
            output => files::Output::create(output),
        }
    }
}
