//! The options of the formats that are laid out, and writing one formula in them.

use std::path::Path;

use clap::Args;
use mathpress::{Diagnostic, Document, FontError, Formula, Points, PrintOptions, Printer, Rgb};

use super::{Failure, Outcome, arguments::Format};

#[derive(Args, Clone)]
#[command(next_help_heading = "Printing")]
pub struct Printing {
    /// An OpenType math font: a file, or an installed family [default: New Computer Modern Math]
    #[arg(long, value_name = "FONT")]
    math_font: Option<String>,
    /// The font of text [default: Latin Modern Roman]
    #[arg(long, value_name = "FONT")]
    text_font: Option<String>,
    /// A font for characters that the others lack (may be repeated)
    #[arg(long, value_name = "FONT")]
    fallback_font: Vec<String>,
    /// The size of a formula's text [default: 10pt]
    #[arg(long, value_name = "LENGTH")]
    pub font_size: Option<Points>,
    /// Break formulas into lines of this width
    #[arg(long, value_name = "LENGTH")]
    pub width: Option<Points>,
    /// Pixels to the inch, for PNG
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..))]
    dpi: u32,
    /// The colour behind a formula: #rgb, #rrggbb or a name [default: transparent]
    #[arg(long, value_name = "COLOUR")]
    pub background: Option<Rgb>,
    /// A standard that a document's PDF must meet (may be repeated, or a list with commas)
    #[arg(long, value_name = "STANDARD", value_delimiter = ',')]
    pdf_standard: Vec<Standard>,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Standard {
    /// PDF/UA-2, for accessibility
    #[value(name = "ua-2")]
    Accessible,
    /// PDF/A-4f, for archives
    #[value(name = "a-4f")]
    Archival,
}

impl From<FontError> for Failure {
    fn from(error: FontError) -> Self {
        Self::Stopped(error.to_string())
    }
}

impl From<Box<Diagnostic>> for Failure {
    fn from(refusal: Box<Diagnostic>) -> Self {
        Self::Stopped(format!("{refusal} ({})", refusal.hint.as_deref().unwrap_or_default()))
    }
}

/// The date that a reproducible build asks for.
pub fn source_date() -> Outcome<Option<i64>> {
    let Some(epoch) = std::env::var("SOURCE_DATE_EPOCH").ok().filter(|epoch| !epoch.is_empty()) else {
        return Ok(None);
    };
    let not_a_date = |_| Failure::Stopped(format!("SOURCE_DATE_EPOCH is {epoch}, which is no number of seconds"));
    epoch.trim().parse().map(Some).map_err(not_a_date)
}

impl Printing {
    /// The fonts that are named as files, not as families.
    pub fn font_files(&self) -> impl Iterator<Item = &Path> {
        self.math_font
            .iter()
            .chain(&self.text_font)
            .chain(&self.fallback_font)
            .map(Path::new)
            .filter(|path| path.is_file())
    }

    pub fn printer(&self, limit_factor: u32) -> Outcome<Printer> {
        let mut options = PrintOptions::default();
        options.math_font.clone_from(&self.math_font);
        options.text_font.clone_from(&self.text_font);
        options.fallback_fonts.clone_from(&self.fallback_font);
        options.font_size = self.font_size.unwrap_or(options.font_size);
        (options.width, options.background) = (self.width, self.background);
        (options.date, options.limit_factor) = (source_date()?, limit_factor);
        let standard = |standard: &Standard| match standard {
            Standard::Accessible => mathpress::PdfStandard::Ua2,
            Standard::Archival => mathpress::PdfStandard::A4f,
        };
        options.pdf_standards = self.pdf_standard.iter().map(standard).collect();
        Ok(Printer::new(&options)?)
    }

    /// A document of one page as SVG or PNG.
    pub fn print_page(
        &self,
        printer: &Printer,
        document: &Document,
        format: Format,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Outcome<Vec<u8>> {
        fn only<T>(mut pages: impl ExactSizeIterator<Item = T>) -> Outcome<T> {
            let count = pages.len();
            let refusal = || Failure::Stopped(format!("svg and png hold one page, and this document has {count}"));
            (count == 1).then(|| pages.next()).flatten().ok_or_else(refusal)
        }
        Ok(match format {
            Format::Svg => (only(printer.document_to_svg(document, diagnostics).into_iter())? + "\n").into_bytes(),
            _ => only(printer.document_to_png(document, self.dpi as f32, diagnostics))??,
        })
    }

    /// A formula as a page or a picture. What layout has to say joins its diagnostics.
    pub fn print(&self, printer: &Printer, formula: &mut Formula, format: Format) -> Outcome<Vec<u8>> {
        if format == Format::Html {
            return Ok(printer.to_html(&formula.tree).into_bytes());
        }
        let picture = printer.lay_out(&formula.tree, &mut formula.diagnostics);
        match format {
            Format::Svg => Ok((picture.to_svg() + "\n").into_bytes()),
            Format::Png => Ok(picture.to_png(self.dpi as f32)?),
            _ => Ok(picture.to_pdf()?),
        }
    }
}
