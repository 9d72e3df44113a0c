//! The way into the library: options, and the compiler that takes one formula after another through the stages.

use std::{fmt, ops::Range, sync::Arc};

use crate::{
    Diagnostic, Markup, Severity, SourceFile,
    content::{self, Notations},
    group::{Converter, Settings, regroup},
    mathml::{Attr, Tag, Tree, intent, modernize::modernize, read::read, validate},
    source::LimitFactor,
};

/// How a [`Compiler`] works. Start from `Options::default()` and set fields.
///
/// A whole document heeds only `preambles`, `annotate`, `decimal_comma` and `limit_factor`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Files of TeX definitions, which are read in order before any formula.
    pub preambles: Vec<Arc<SourceFile>>,
    /// Keep the TeX of each formula in its MathML, as an annotation.
    pub annotate: bool,
    /// Add MathML 4's `intent` wherever the notation leaves no doubt, for screen readers. Documents always have it.
    pub intent: bool,
    /// Give MathML input proper grouping and invisible operators. Any markup but presentation implies this.
    pub regroup: bool,
    /// The kind of MathML to make.
    pub markup: Markup,
    /// Tables of notations for the symbols of content markup. A later one wins, and all win over the built-in one.
    pub notations: Vec<Arc<SourceFile>>,
    /// The size of the text round a formula, in points. Lengths such as `\hspace{1cm}` are written as ems of it.
    pub font_size: f32,
    /// Read `3,14` as one number.
    pub decimal_comma: bool,
    /// Whose TeX the formulas are written in.
    pub dialect: Dialect,
    /// What the limits on work and memory are multiplied by, from 1 to 16. docs/limits.md lists them.
    pub limit_factor: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            preambles: Vec::new(),
            annotate: false,
            intent: false,
            regroup: false,
            markup: Markup::default(),
            notations: Vec::new(),
            font_size: 10.0,
            decimal_comma: false,
            dialect: Dialect::default(),
            limit_factor: 1,
        }
    }
}

/// A variety of TeX. docs/support.md says how they differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// LaTeX, with whatever other systems add that does not contradict it.
    #[default]
    Latex,
    /// The TeX of Wikipedia and other MediaWiki sites, in which `%` and `$` are signs.
    MediaWiki,
}

impl Dialect {
    /// What is read before the preambles and after them. They are files of LaTeX, so they keep their comments.
    fn setup(self) -> [Option<Arc<SourceFile>>; 2] {
        match self {
            Self::Latex => [None, None],
            Self::MediaWiki => [r"\usepackage[dialect]{mediawiki}", r"\catcode`\%=12 \catcode`\$=12 "]
                .map(|text| Some(Arc::new(SourceFile::new("mediawiki", text)))),
        }
    }
}

/// The language of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// TeX or LaTeX.
    Tex,
    /// MathML: presentation markup, content markup or both.
    Mathml,
}

impl Language {
    /// Tells MathML from TeX by its first tag. A formula such as `<a|b>` is TeX.
    pub fn detect(source: &str) -> Self {
        let Some(markup) = source.trim_start_matches('\u{FEFF}').trim_start().strip_prefix('<') else {
            return Self::Tex;
        };
        let name = markup.split(|next: char| next.is_whitespace() || matches!(next, '>' | '/')).next();
        let local = name.and_then(|name| name.rsplit(':').next()).unwrap_or_default();
        let is_xml = ["?xml", "!DOCTYPE", "!doctype", "!--"].iter().any(|start| markup.starts_with(start))
            || local == "math"
            || Tag::from_name(local).is_some() && (markup.contains("</") || markup.contains("/>"));
        if is_xml { Self::Mathml } else { Self::Tex }
    }
}

/// One formula to compile.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The text, which the spans of diagnostics and nodes refer to.
    pub source: &'a str,
    /// What it is written in.
    pub language: Language,
    /// Whether it is displayed on a line of its own. With `None`, TeX is inline and MathML keeps its own setting.
    pub display: Option<bool>,
}

impl<'a> Input<'a> {
    /// A formula in either language.
    pub fn new(source: &'a str, language: Language) -> Self {
        Self { source, language, display: None }
    }

    /// A formula in TeX, as it would stand between dollar signs.
    pub fn tex(source: &'a str) -> Self {
        Self::new(source, Language::Tex)
    }

    /// A `math` element, or the contents of one.
    pub fn mathml(source: &'a str) -> Self {
        Self::new(source, Language::Mathml)
    }

    /// Sets [`display`](Self::display).
    pub fn with_display(self, display: impl Into<Option<bool>>) -> Self {
        Self { display: display.into(), ..self }
    }
}

/// A compiled formula. There always is one: an error is marked in the tree, and the rest is converted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Formula {
    /// The MathML.
    pub tree: Tree,
    /// The errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl Formula {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Compiles formulas. Make it once, and give each thread a clone, which is cheap.
///
/// No formula sees the definitions of another, and none reads a file.
///
/// ```
/// use mathpress::{Compiler, Input, Options};
///
/// let mut compiler = Compiler::new(&Options::default());
/// let formula = compiler.compile(Input::mathml("<math><mi> &pi; </mi></math>"));
/// assert!(!formula.has_errors());
/// assert!(formula.tree.to_string().ends_with("<mi>π</mi></math>"));
/// ```
#[derive(Clone)]
pub struct Compiler {
    pub(crate) annotate: bool,
    pub(crate) decimal_comma: bool,
    pub(crate) preambles: Arc<[Arc<SourceFile>]>,
    pub(crate) limit_factor: LimitFactor,
    intent: bool,
    regroup: bool,
    dialect: Dialect,
    markup: Markup,
    notations: Notations,
    converter: Converter,
    setup_diagnostics: Arc<[Diagnostic]>,
}

impl fmt::Debug for Compiler {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Compiler")
            .field("dialect", &self.dialect)
            .field("markup", &self.markup)
            .finish_non_exhaustive()
    }
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new(&Options::default())
    }
}

impl Compiler {
    /// Reads what the options name. Faults in that are kept as [`Self::setup_diagnostics`].
    pub fn new(options: &Options) -> Self {
        let mut diagnostics = Vec::new();
        Self::with_notations(options, Notations::new(&options.notations, &mut diagnostics), diagnostics)
    }

    /// As [`Self::new`], for [`Self::compile_presentation`]. It is no part of the public API.
    #[doc(hidden)]
    pub fn for_presentation(options: &Options) -> Self {
        Self::with_notations(options, Notations::default(), Vec::new())
    }

    fn with_notations(options: &Options, notations: Notations, mut diagnostics: Vec<Diagnostic>) -> Self {
        let limit_factor = LimitFactor::new(options.limit_factor);
        let intent = options.intent && matches!(options.markup, Markup::Presentation | Markup::Parallel);
        let mut converter = Converter::new(Settings {
            intent,
            font_size: options.font_size,
            decimal_comma: options.decimal_comma,
            limit_factor,
        });
        let [before, after] = options.dialect.setup();
        for preamble in before.iter().chain(&options.preambles).chain(&after) {
            converter.preamble(preamble.clone(), &mut diagnostics);
        }
        Self {
            annotate: options.annotate,
            decimal_comma: options.decimal_comma,
            preambles: options.preambles.as_slice().into(),
            limit_factor,
            intent,
            regroup: options.regroup || options.markup != Markup::Presentation,
            dialect: options.dialect,
            markup: options.markup,
            notations,
            converter,
            setup_diagnostics: diagnostics.into(),
        }
    }

    /// The errors and warnings about the files of the options, such as a preamble.
    pub fn setup_diagnostics(&self) -> &[Diagnostic] {
        &self.setup_diagnostics
    }

    /// Compiles one formula.
    pub fn compile(&mut self, input: Input) -> Formula {
        let mut formula = Formula::default();
        self.compile_into(input, &mut formula);
        formula
    }

    /// As [`Self::compile`], in the memory of an earlier formula. A loop that does so allocates next to nothing.
    pub fn compile_into(&mut self, input: Input, formula: &mut Formula) {
        self.compile_with::<true>(input, formula);
    }

    /// TeX to presentation markup, whatever the options say. A program that calls only this links no reader of MathML
    /// and nothing of content markup, which matters to WebAssembly. It is no part of the public API.
    #[doc(hidden)]
    pub fn compile_presentation(&mut self, tex: &str, display: Option<bool>, formula: &mut Formula) {
        self.compile_with::<false>(Input::tex(tex).with_display(display), formula);
    }

    fn compile_with<const ANY_MARKUP: bool>(&mut self, input: Input, formula: &mut Formula) {
        let Formula { tree, diagnostics } = formula;
        tree.clear();
        diagnostics.clear();
        if ANY_MARKUP {
            self.read(input, tree, diagnostics)
        } else {
            self.read_tex(input, tree, diagnostics)
        }
        if input.language == Language::Tex && !input.source.is_ascii() {
            tree.round_spans(input.source);
        }
        if ANY_MARKUP && input.language == Language::Mathml && self.regroup {
            regroup(tree, diagnostics);
        }
        if ANY_MARKUP && (input.language == Language::Mathml || self.markup != Markup::Presentation) {
            let earlier = diagnostics.len();
            content::convert(tree, self.markup, &self.notations, self.limit_factor, diagnostics);
            if input.language == Language::Tex {
                diagnostics[earlier..]
                    .iter_mut()
                    .for_each(|diagnostic| finish_last_token(&mut diagnostic.span, input.source));
            }
        }
        if self.intent {
            intent::add(tree);
            tree.limit_depth(diagnostics);
        }
        if self.annotate && input.language == Language::Tex {
            tree.annotate("application/x-tex", input.source);
        }
    }

    /// Finds the faults of a formula. It is stricter than compiling: a bad attribute or number of arguments is an
    /// error, and improper grouping gets a warning.
    pub fn check(&mut self, input: Input) -> Vec<Diagnostic> {
        let (mut tree, mut diagnostics) = (Tree::new(), Vec::new());
        self.read(input, &mut tree, &mut diagnostics);
        if input.language == Language::Mathml {
            validate::grouping::check(&tree, &mut diagnostics);
            content::convert(&mut tree, Markup::Presentation, &self.notations, self.limit_factor, &mut diagnostics);
        }
        let is_invalid = |diagnostic: &&mut Diagnostic| {
            [validate::BAD_ATTRIBUTE.0, validate::CHILD_COUNT.0].contains(&diagnostic.code)
        };
        diagnostics.iter_mut().filter(is_invalid).for_each(|diagnostic| diagnostic.severity = Severity::Error);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        diagnostics
    }

    fn read(&mut self, input: Input, tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
        match input.language {
            Language::Tex => self.read_tex(input, tree, diagnostics),
            Language::Mathml => read_mathml(input, self.limit_factor, tree, diagnostics),
        }
    }

    fn read_tex(&mut self, input: Input, tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
        // Such a site sets a formula in display style within its line, unless it is told which is meant.
        let has_display_style = self.dialect == Dialect::MediaWiki && input.display.is_none();
        self.converter.convert(input.source, has_display_style || input.display == Some(true), tree, diagnostics);
        if has_display_style {
            tree.remove_attribute(tree.root(), Attr::Display);
            tree.set_attribute(tree.root(), Attr::Displaystyle, "true");
        }
    }
}

/// A node from TeX knows only the first byte of its token, which is all that the hot path can afford.
fn finish_last_token(span: &mut Range<usize>, tex: &str) {
    let end = tex.ceil_char_boundary(span.end);
    let name = if tex[..end].ends_with('\\') { &tex[end..] } else { "" };
    *span = tex.floor_char_boundary(span.start)..end + name.bytes().take_while(u8::is_ascii_alphabetic).count();
}

fn read_mathml(input: Input, limit_factor: LimitFactor, tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    read(input.source, limit_factor, tree, diagnostics);
    validate::mend(tree, diagnostics);
    modernize(tree);
    tree.limit_depth(diagnostics);
    let root = tree.root();
    match input.display {
        Some(true) => tree.set_attribute(root, Attr::Display, "block"),
        Some(false) => tree.remove_attribute(root, Attr::Display),
        None => {}
    }
}
