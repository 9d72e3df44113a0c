//! Whole documents in the library: what goes in, and what comes out.

use std::{ops::Range, path::PathBuf, sync::Arc};

use crate::{
    Compiler, Diagnostic, EpubOptions, FontError, Picture, Printer, SourceFile, TexTree, WebFile, WebOptions,
    document::{format::Format, lone_drawing, reader, tree},
    layout,
    mathml::Tree,
    output::{html, pdf},
};

/// A document to compile, in plain TeX, AMS-TeX, LaTeX 2.09 or LaTeX2e.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DocumentInput<'a> {
    /// The text of the main file.
    pub source: &'a str,
    /// The name of the main file without its folder and ending, as `\jobname` gives it. It finds the `.bbl`.
    pub name: String,
    /// The folders that files are read from, in the order of search. Nothing outside them and the tree is read.
    pub folders: Vec<PathBuf>,
    /// Where classes, packages and other files are looked for after the folders. By default there is none.
    pub tex_tree: Option<TexTree>,
    /// What `\today` shows, in seconds since 1970, in UTC. Without it, the present.
    pub date: Option<i64>,
}

impl<'a> DocumentInput<'a> {
    /// A document that reads no files.
    pub fn new(source: &'a str) -> Self {
        Self { source, name: "document".to_owned(), folders: Vec::new(), tex_tree: None, date: None }
    }

    /// Whether some TeX has a sign of being a document, such as `\documentclass` or `\bye`, and so is no formula.
    pub fn is_document(source: &str) -> bool {
        Format::detect(source).is_some()
    }

    /// Whether some TeX is a drawing, or a formula with one, and no document. It is then compiled as a document
    /// of one page that is cropped to it, with the package that it needs.
    pub fn is_drawing(source: &str) -> bool {
        lone_drawing::package(source).is_some()
    }
}

/// A compiled document. There always is one: an error is marked in it, and the rest is converted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document {
    pub(crate) tree: tree::Document,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that were read, other than the main one.
    pub files: Vec<PathBuf>,
}

/// One formula of a [`Document`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DocumentFormula<'a> {
    /// The MathML.
    pub tree: &'a Tree,
    /// The TeX as it was typed, with its dollar signs or its environment. If a macro made it, that macro's name.
    pub source: &'a str,
    /// The file that it stands in, if that is not the main one.
    pub file: Option<&'a Arc<SourceFile>>,
    /// The bytes of `source` in that file.
    pub span: Range<usize>,
    /// Whether it is displayed on lines of its own.
    pub is_display: bool,
    /// Its equation numbers as they are printed, such as `(2.1)`.
    pub numbers: &'a [String],
}

impl Document {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The title as plain text. A document without one has its first heading or its name here.
    pub fn title(&self) -> &str {
        &self.tree.metadata.title
    }

    /// The formulas, in the order in which they were read.
    pub fn formulas(&self) -> impl Iterator<Item = DocumentFormula<'_>> {
        self.tree.formulas.iter().map(|formula| DocumentFormula {
            tree: &formula.tree,
            source: &formula.source,
            file: formula.origin.file.map(|index| &self.tree.files[usize::from(index)]),
            span: formula.origin.start as usize..formula.origin.end as usize,
            is_display: formula.is_display,
            numbers: &formula.numbers,
        })
    }
}

fn now() -> i64 {
    std::time::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)
}

impl Compiler {
    /// Compiles a whole document. The preambles of the options are read before it. It writes no file but the
    /// cache of a [`TexTree`], and runs no program but Ghostscript, for a PostScript figure that it fails on itself.
    ///
    /// ```
    /// use mathpress::{Compiler, DocumentInput, Printer};
    ///
    /// let source = r"\documentclass{article}\begin{document}\begin{equation}E=mc^2\end{equation}\end{document}";
    /// let document = Compiler::default().compile_document(&DocumentInput::new(source));
    /// assert_eq!(document.formulas().next().unwrap().numbers, ["(1)"]);
    /// assert!(Printer::default().document_to_html(&document, &mut Vec::new()).contains("<msup>"));
    /// ```
    pub fn compile_document(&self, input: &DocumentInput) -> Document {
        let wrapped = lone_drawing::wrapped(input.source, &input.name, &self.preambles);
        let (source, preambles) =
            wrapped.as_ref().map_or((input.source, &self.preambles[..]), |own| (lone_drawing::END, own));
        let job = reader::Job {
            source,
            name: &input.name,
            folders: &input.folders,
            tree: input.tex_tree.as_ref(),
            preambles,
            format: Format::detect(input.source).unwrap_or(if wrapped.is_some() {
                Format::Latex
            } else {
                Format::Plain
            }),
            decimal_comma: self.decimal_comma,
            limit_factor: self.limit_factor,
            metrics: &layout::document::BuiltInFonts,
            date: input.date.unwrap_or_else(now),
            positions: &reader::Positions::default(),
        };
        let mut reading = reader::read(&job);
        if reading.document.askers_of_positions().next().is_some() {
            reading = reader::read(&reader::Job {
                positions: &layout::document::drawing::positions(&reading.document),
                ..job
            });
        }
        let reader::Reading { document: mut tree, diagnostics, files } = reading;
        tree.metadata.has_own_title = !tree.metadata.title.is_empty() || !tree.outline.is_empty();
        if tree.metadata.title.is_empty() {
            tree.metadata.title.clone_from(tree.outline.first().map_or(&input.name, |entry| &entry.title));
        }
        tree.formulas.iter_mut().for_each(|formula| crate::mathml::intent::add(&mut formula.tree));
        if self.annotate {
            tree.formulas.iter_mut().for_each(|formula| formula.tree.annotate("application/x-tex", &formula.source));
        }
        Document { tree, diagnostics, files }
    }
}

impl Printer {
    /// A document as one web page, with no script and nothing from the network. A figure that cannot be converted is
    /// marked, and added to `diagnostics`.
    pub fn document_to_html(&self, document: &Document, diagnostics: &mut Vec<Diagnostic>) -> String {
        let page = self.document_to_site(document, &WebOptions::default(), diagnostics).swap_remove(0);
        String::from_utf8(page.bytes).expect("a page is text")
    }

    /// As [`Self::document_to_html`], in one file or in several. The first is the first page.
    pub fn document_to_site(
        &self,
        document: &Document,
        options: &WebOptions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<WebFile> {
        document.tree.warn_of_positions(diagnostics);
        html::page::write(&document.tree, &self.fonts, options, diagnostics)
    }

    /// A document as EPUB 3. It must have a date, which is the present unless the printer's options give one.
    pub fn document_to_epub(
        &self,
        document: &Document,
        options: &EpubOptions,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<u8> {
        document.tree.warn_of_positions(diagnostics);
        html::epub::write(&document.tree, &self.fonts, options, self.date.unwrap_or_else(now), diagnostics)
    }

    fn pages(&self, document: &Document, diagnostics: &mut Vec<Diagnostic>) -> Vec<Picture> {
        let (tree, mut pictures) = (&document.tree, Vec::new());
        for page in layout::document::lay_out(tree, &self.fonts, diagnostics).pages {
            for (_, item) in &page.frame.items {
                if let layout::Item::Mark(layout::Mark::Image { image, .. }) = item {
                    let tree::Image { name, origin, .. } = &tree.images[*image];
                    let warning =
                        Diagnostic::warning(reader::NOT_DRAWN, format!("the figure {name} is left out"), 0..0);
                    diagnostics.push(tree.locate(warning.with_hint("write PDF or HTML"), *origin));
                }
            }
            let (paper, size) = (page.paper(tree), crate::font::Pt(tree.page.font_size.max(1.0)));
            pictures.push(self.picture_of_page(page.frame, paper, size, document.title().to_owned()));
        }
        pictures
    }

    /// Each page of a document as SVG, which is meant for a drawing or a document of the class `standalone`. Figures
    /// from files are left out, with a warning.
    pub fn document_to_svg(&self, document: &Document, diagnostics: &mut Vec<Diagnostic>) -> Vec<String> {
        self.pages(document, diagnostics).iter().map(Picture::to_svg).collect()
    }

    /// As [`Self::document_to_svg`], in PNG with `dpi` pixels to the inch. Each page is drawn when it is asked for.
    pub fn document_to_png(
        &self,
        document: &Document,
        dpi: f32,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> impl ExactSizeIterator<Item = Result<Vec<u8>, Box<Diagnostic>>> + use<> {
        self.pages(document, diagnostics).into_iter().map(move |page| page.to_png(dpi))
    }

    /// A document as a tagged PDF. What does not fit or cannot be drawn is added to `diagnostics`. It fails only if a
    /// font of the user's turns out to be damaged.
    pub fn document_to_pdf(
        &self,
        document: &Document,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<u8>, FontError> {
        let pages = layout::document::lay_out(&document.tree, &self.fonts, diagnostics);
        pdf::document::write(&document.tree, pages, self.date, &self.standards, diagnostics)
    }
}
