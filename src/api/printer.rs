//! The way from a MathML tree to a picture of it.

use std::fmt;

use crate::{
    Diagnostic, FontError, Points, Rgb,
    font::{Em, Fonts, Pt},
    layout::{Frame, Point, Rect, math},
    mathml::{Attr, Tag, Tree, color::Color},
    output::{html, pdf::PdfWriter, png, svg::Svg},
    source::LimitFactor,
};

/// The blank margin round a formula on its page.
const MARGIN: Em = Em(0.2);

/// How a [`Printer`] works. Start from `PrintOptions::default()` and set fields.
///
/// A font is named by its file, or by its family if it is installed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrintOptions {
    /// An OpenType font with a MATH table, in place of New Computer Modern Math.
    pub math_font: Option<String>,
    /// The family for text, in place of Latin Modern Roman.
    pub text_font: Option<String>,
    /// Fonts for the characters that those two lack, tried before the built-in text fonts and the installed ones.
    pub fallback_fonts: Vec<String>,
    /// The size of the text: 10pt by default.
    pub font_size: Points,
    /// The width that a formula is broken to fit, and whose edge equation numbers stand at.
    pub width: Option<Points>,
    /// The red, green and blue behind a formula. Without them, pictures are transparent.
    pub background: Option<Rgb>,
    /// When the PDF of a document says that it was made, in seconds since 1970. Without it, it has no date.
    pub date: Option<i64>,
    /// What the limit on the pixels of a PNG is multiplied by, from 1 to 16.
    pub limit_factor: u32,
    /// What the PDF of a document is to meet. It claims each of these that it does meet, and for the others there are
    /// errors that say what the author must change.
    pub pdf_standards: Vec<crate::PdfStandard>,
}

impl Default for PrintOptions {
    fn default() -> Self {
        let (math_font, text_font, fallback_fonts) = (None, None, Vec::new());
        Self {
            math_font,
            text_font,
            fallback_fonts,
            font_size: Points(10.0),
            width: None,
            background: None,
            date: None,
            limit_factor: 1,
            pdf_standards: Vec::new(),
        }
    }
}

/// Lays formulas out. Make it once: clones are cheap, and threads may share it.
///
/// ```
/// use mathpress::{Compiler, Input, Printer};
///
/// let formula = Compiler::default().compile(Input::mathml("<math><msqrt><mi>x</mi></msqrt></math>"));
/// let mut warnings = Vec::new();
/// let picture = Printer::default().lay_out(&formula.tree, &mut warnings);
/// assert!(picture.width().0 > 10.0 && warnings.is_empty());
/// assert!(picture.to_pdf()?.starts_with(b"%PDF"));
/// # Ok::<(), mathpress::FontError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Printer {
    pub(crate) fonts: Fonts,
    size: Pt,
    width: Option<Pt>,
    background: Option<Color>,
    pub(crate) date: Option<i64>,
    pub(crate) standards: Vec<crate::PdfStandard>,
    limit_factor: LimitFactor,
}

impl Default for Printer {
    fn default() -> Self {
        Self::with_fonts(Fonts::default(), &PrintOptions::default())
    }
}

impl Printer {
    /// Loads the fonts that the options name. A font file is read once, and kept for the life of the process.
    pub fn new(options: &PrintOptions) -> Result<Self, FontError> {
        let mut fonts = Fonts::default();
        options.math_font.iter().try_for_each(|name| fonts.set_math(name))?;
        options.text_font.iter().try_for_each(|name| fonts.set_text(name))?;
        options.fallback_fonts.iter().try_for_each(|name| fonts.add_fallback(name))?;
        Ok(Self::with_fonts(fonts, options))
    }

    fn with_fonts(fonts: Fonts, options: &PrintOptions) -> Self {
        let length = |Points(points)| Pt(points).max(Pt(0.01)).min(Pt::MAX);
        let background = options.background.map(|Rgb(channels)| Color(channels));
        Self {
            fonts,
            size: length(options.font_size),
            width: options.width.map(length),
            background,
            date: options.date,
            standards: options.pdf_standards.clone(),
            limit_factor: LimitFactor::new(options.limit_factor),
        }
    }

    /// Lays out a tree of presentation markup. What cannot be drawn is marked, and added to `diagnostics`.
    pub fn lay_out(&self, tree: &Tree, diagnostics: &mut Vec<Diagnostic>) -> Picture {
        let setting = math::Setting { fonts: &self.fonts, size: self.size, color: None, document: None, leading: 1.0 };
        let frame = math::formula(tree, setting, self.width, diagnostics);
        Picture {
            frame,
            page: None,
            size: self.size,
            background: self.background,
            label: label(tree),
            limit_factor: self.limit_factor,
        }
    }

    pub(crate) fn picture_of_page(&self, frame: Frame, paper: Rect, size: Pt, label: String) -> Picture {
        Picture { frame, page: Some(paper), size, background: self.background, label, limit_factor: self.limit_factor }
    }

    /// A web page that shows a formula as MathML. It holds the glyphs that it needs, and no script.
    pub fn to_html(&self, tree: &Tree) -> String {
        html::formula_page(tree, &label(tree), self.fonts.math(), self.background)
    }
}

/// A formula in plain text: its `alttext`, or else the characters of its tokens.
fn label(tree: &Tree) -> String {
    let tokens = tree.descendants(tree.root()).filter(|&node| tree.tag(node).is_token() || tree.tag(node) == Tag::Text);
    let is_visible = |text: &&str| !text.chars().all(|character| matches!(character, '\u{2061}'..='\u{2064}'));
    let spelled = || tokens.map(|node| tree.text(node)).filter(is_visible).collect::<Vec<_>>().join(" ");
    tree.attribute(tree.root(), Attr::Alttext).map_or_else(spelled, str::to_owned)
}

/// A formula that has been laid out. Every output draws it alike.
#[derive(Clone)]
pub struct Picture {
    frame: Frame,
    /// The paper, if it is the page of a document.
    page: Option<Rect>,
    size: Pt,
    background: Option<Color>,
    label: String,
    limit_factor: LimitFactor,
}

impl fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Frame { width, height, depth, .. } = self.frame;
        write!(formatter, "Picture({:?}, {}pt by {}+{}pt)", self.label, width.0, height.0, depth.0)
    }
}

impl Picture {
    /// How far the formula advances the line.
    pub fn width(&self) -> Points {
        Points(self.frame.width.0)
    }

    /// How far it reaches above the baseline. A broken formula has the baseline of its first line.
    pub fn height(&self) -> Points {
        Points(self.frame.height.0)
    }

    /// How far it reaches below the baseline.
    pub fn depth(&self) -> Points {
        Points(self.frame.depth.0)
    }

    /// A PDF of one page. It fails only if a font of the user's turns out to be damaged.
    pub fn to_pdf(&self) -> Result<Vec<u8>, FontError> {
        let mut pdf = Pdf::default();
        pdf.add_page(self);
        pdf.finish()
    }

    /// Self-contained SVG, with its size and baseline in em and its ink in `currentColor`.
    pub fn to_svg(&self) -> String {
        let extent = self.page.unwrap_or_else(|| self.frame.extent());
        Svg { frame: &self.frame, extent, size: self.size, background: self.background, label: &self.label }.to_string()
    }

    /// A PNG with `dpi` pixels to the inch. One that would pass the limit is refused before memory is taken.
    pub fn to_png(&self, dpi: f32) -> Result<Vec<u8>, Box<Diagnostic>> {
        png::draw(&self.frame, self.paper(), dpi, self.background, self.limit_factor)
    }

    fn paper(&self) -> Rect {
        self.page.unwrap_or_else(|| self.frame.extent().grown(MARGIN.at(self.size).max(Pt(1.6))))
    }
}

/// A PDF with one formula on each page, and fonts that all pages share.
#[derive(Default)]
pub struct Pdf(PdfWriter);

impl fmt::Debug for Pdf {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Pdf({} pages)", self.0.page_count())
    }
}

impl Pdf {
    /// Adds a page that is cropped to the formula, with a narrow margin.
    pub fn add_page(&mut self, picture: &Picture) {
        let paper = picture.paper();
        let Some(color) = picture.background else { return self.0.add_page(&picture.frame, paper) };
        let mut page = Frame::default();
        page.rule(Point::new(paper.left, paper.bottom), paper.width(), paper.height(), Some(color));
        page.overlay(Point::ORIGIN, picture.frame.clone());
        self.0.add_page(&page, paper);
    }

    /// The file. A PDF must have a page, so one without formulas gets a blank one.
    pub fn finish(mut self) -> Result<Vec<u8>, FontError> {
        if self.0.page_count() == 0 {
            self.0.add_page(&Frame::default(), Rect::default().grown(Pt(2.0)));
        }
        self.0.finish()
    }
}
