//! The document tree: plain data, which knows nothing of HTML or PDF.
//!
//! It says both what each part is and how TeX would set it. Formats and classes have done their work: numbers, heads
//! and labels are ordinary text in their fonts, references are resolved, and each skip is a [`BlockKind::Space`]. So
//! print needs no knowledge of a class, and reads a [`Role`] only for tagging. All lengths are in TeX's points.
//! Those that macros can add up and read back are `f64`, which holds each of TeX's lengths exactly.

mod boxed;
mod diagram;
mod fonts;
mod glue;
mod literal;
mod page_rules;
mod paragraph;
mod table;

use std::sync::Arc;

pub use boxed::{Baseline, Boxed, Bulk, Content, Extent, Frame, Inset, Natural, Scale, Size};
pub use diagram::{Arrow, Diagram, Shaft, Side, Tip};
pub use fonts::{FamilyChoice, FontChoice, NamedFont};
pub use glue::{Flexibility, Glue, GlueSetting, Leaders, Pattern, Repetition, Rule};
pub use literal::{Framing, Literal, Pen, PostScript, Setting, Shading, Special, Step, Tile, Winding};
pub use page_rules::{FloatArea, FloatRules, MarginRules, PageRules};
pub use paragraph::{
    Breaking, Depths, Discretionary, Ending, Interline, Paragraph, Penalties, PreviousDepth, alignment_of,
};
pub use table::{Alignment, Cell, Column, Row, Table, TableRule};

pub use crate::tex::{Family, Shape, Typeface};
use crate::{
    mathml::{Tree, color::Color},
    source::{Diagnostic, LimitFactor, SourceFile},
};

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub metadata: Metadata,
    pub page: Page,
    pub fonts: FontChoice,
    pub body: Vec<Block>,
    /// In the order of the source. One may be shown twice, as in a heading and in the contents.
    pub formulas: Vec<Formula>,
    pub insets: Vec<Inset>,
    /// The keys of the anchors whose places on the page a picture has asked for, and where it first did.
    pub needed_positions: rustc_hash::FxHashMap<String, Origin>,
    pub images: Vec<Image>,
    pub postscript: PostScript,
    /// A name for each anchor, unique and safe in a URL. Each anchor stands in the body exactly once.
    pub anchors: Vec<String>,
    pub outline: Vec<OutlineEntry>,
    /// The words of `\hyphenation` in small letters, with their hyphens. A later one wins.
    pub hyphenations: Vec<String>,
    /// The files that an [`Origin`] can name.
    pub files: Vec<Arc<SourceFile>>,
    /// For the conversion of its figures.
    pub limit_factor: LimitFactor,
}

impl Document {
    /// Gives a diagnostic the file and span of `origin`.
    pub fn locate(&self, diagnostic: Diagnostic, origin: Origin) -> Diagnostic {
        let file = origin.file.map(|index| self.files[usize::from(index)].clone());
        Diagnostic { file, span: origin.start as usize..origin.end as usize, ..diagnostic }
    }
}

/// Bytes of the main input, or of one of [`Document::files`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    pub file: Option<u16>,
    pub start: u32,
    pub end: u32,
}

/// An index into [`Document::formulas`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormulaId(pub usize);

/// An index into [`Document::images`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImageId(pub usize);

/// An index into [`Document::anchors`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AnchorId(pub usize);

/// Plain text, which is empty where the document does not say.
#[derive(Clone, Debug, Default)]
pub struct Metadata {
    pub title: String,
    /// Whether the title is more than the name of the file.
    pub has_own_title: bool,
    pub authors: Vec<String>,
    pub keywords: String,
    /// A tag such as `en` or `ru`. Never empty.
    pub language: String,
}

#[derive(Clone, Debug)]
pub struct OutlineEntry {
    /// As in [`BlockKind::Heading`].
    pub level: i8,
    pub title: String,
    pub anchor: AnchorId,
}

/// The paper and the text block. `\magnification` is already applied, here and to every other length and size.
#[derive(Clone, Debug, Default)]
pub struct Page {
    pub width: f32,
    pub height: f32,
    /// From the left edge to the text, on odd and on even pages. They are equal unless the document is two-sided.
    pub left: [f32; 2],
    /// From the top edge to the text.
    pub top: f32,
    pub text_width: f32,
    pub text_height: f32,
    /// The number of columns at the start. See [`BlockKind::Columns`].
    pub columns: u8,
    pub column_gap: f32,
    /// From the baseline of the running head to the top of the text.
    pub head_gap: f32,
    /// From the bottom of the text to the baseline of the running foot.
    pub foot_gap: f32,
    /// The size and the baseline skip of normal text.
    pub font_size: f32,
    pub baseline_skip: f32,
    pub rules: PageRules,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: BlockKind,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum BlockKind {
    Paragraph(Paragraph),
    /// The text includes the number. Levels are LaTeX's: −1 for a part, 0 for a chapter, 1 for a section. A heading
    /// that is run in to its paragraph is a [`SpanKind::Heading`] instead.
    Heading {
        level: i8,
        text: Paragraph,
    },
    /// A formula on lines of its own. Its numbers are in its MathML, as `mlabeledtr`.
    Display(Display),
    /// Blocks that belong together, between margins that add to those outside.
    Division {
        role: Role,
        left: f32,
        right: f32,
        blocks: Vec<Block>,
    },
    List(List),
    /// A table that may break across pages. Other tables are [`Inline::Table`].
    Table {
        table: Table,
        align: Align,
    },
    Float(Float),
    /// Lines that keep their spaces and are never justified.
    Verbatim {
        lines: Vec<String>,
        style: Style,
        baseline_skip: f32,
    },
    /// A table of contents, or a list of figures or tables, without its heading.
    Contents(Vec<ContentsEntry>),
    Space {
        glue: Glue,
        kind: SpaceKind,
    },
    Rule(Rule),
    Leaders(Box<Leaders>),
    /// Changes the depth from which the next line keeps its distance.
    PreviousDepth(PreviousDepth),
    /// TeX's `\mark`, which only the reader can make sense of.
    Mark(usize),
    Break(PageBreak),
    /// Marks the place of the next block.
    Anchor(AnchorId),
    /// From here on the text has this many columns, which start below what is on the page.
    Columns(u8),
    Page(PageChange),
}

impl BlockKind {
    /// Whether it takes no room, and is no item of TeX's lists that could be taken off again.
    pub fn is_weightless(&self) -> bool {
        matches!(self, Self::Anchor(_) | Self::PreviousDepth(_) | Self::Page(_))
    }

    /// Whether it is more than space, a break or a setting.
    pub fn is_shown(&self) -> bool {
        !self.is_weightless() && !matches!(self, Self::Space { .. } | Self::Break(_) | Self::Mark(_) | Self::Columns(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpaceKind {
    /// Asked for by the author.
    Explicit,
    /// As `Explicit`, and it stays at the top of a page.
    Kept,
    /// Part of the design, as round a heading or a list. Neighbours are already merged.
    Structural,
    /// As `Explicit`, and no page ends at it.
    Kern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageBreak {
    /// TeX's penalty: 10000 forbids a break here, and −10000 forces one.
    Penalty(i32),
    /// Ends the column, unless it is empty.
    Column,
    /// Ends the page, unless it is empty, and sets all floats that wait.
    Page,
    /// As `Page`, and the next page has an odd number.
    OddPage,
}

/// Takes effect on the page where it stands.
#[derive(Clone, Debug)]
pub enum PageChange {
    /// Until the first of these, pages have no head and no foot.
    Style {
        style: Box<PageStyle>,
        is_for_one_page: bool,
    },
    /// The texts of [`Inline::Mark`]. `None` leaves one as it is.
    Marks([Option<Vec<Inline>>; 2]),
    Numerals(Numerals),
    Number(i32),
    /// The column is longer by this much.
    Enlarge(f32),
    /// If the next line is the first of its column, its baseline lies this far down.
    TopSkip(f32),
    /// No more floats go to the top or to the foot of the column.
    NoFloats {
        top: bool,
        bottom: bool,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numerals {
    #[default]
    Arabic,
    LowerRoman,
    UpperRoman,
    LowerLetters,
    UpperLetters,
}

/// For odd and for even pages, one line as wide as the text, which is spaced out with infinite [`Inline::Glue`].
#[derive(Clone, Debug, Default)]
pub struct PageStyle {
    pub head: [Vec<Inline>; 2],
    pub foot: [Vec<Inline>; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Justify,
    Left,
    Center,
    Right,
}

#[derive(Clone, Debug)]
pub struct Display {
    pub formula: FormulaId,
    pub above: Glue,
    pub below: Glue,
    /// The skips to use instead if the line above ends before the formula begins.
    pub short_above: Glue,
    pub short_below: Glue,
    pub baseline_skip: f32,
    /// `\hsize`.
    pub width: f64,
    /// The indent of a display that is flush left. `None` if it is centred.
    pub indent: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Only margins.
    Plain,
    /// Holds the title, the authors and the like.
    TitleMatter,
    Title,
    Author,
    Affiliation,
    Date,
    Abstract,
    Theorem,
    Proof,
    Quote,
    Caption,
    Bibliography,
    /// A note that TeX would set in the margin.
    Aside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    Bulleted,
    Numbered,
    Description,
}

/// A label ends `label_gap` before the first line of its item, and is flush right in `label_width`. A wider label
/// pushes that line along.
#[derive(Clone, Debug)]
pub struct List {
    pub kind: ListKind,
    pub left: f32,
    pub right: f32,
    pub label_width: f32,
    pub label_gap: f32,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, Default)]
pub struct Item {
    pub label: Vec<Inline>,
    pub blocks: Vec<Block>,
}

/// Its caption is a division among its blocks.
#[derive(Clone, Debug)]
pub struct Float {
    /// LaTeX's letters for where it may go: `h`, `t`, `b`, `p`, `H` for exactly here, and `!` to
    /// lift the limits. `m` is for a note in the margin, and `r` with it for the other margin.
    pub placement: String,
    /// Such as `figure`. Floats of one kind keep their order.
    pub kind: String,
    pub rules: Box<FloatRules>,
    /// Whether it spans all columns.
    pub is_wide: bool,
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub struct ContentsEntry {
    /// 0 for the outermost level that the list has.
    pub depth: u8,
    pub number: Vec<Inline>,
    pub title: Vec<Inline>,
    /// For the leaders and the page number.
    pub style: Style,
    /// Whether no dots lead to the page number.
    pub is_plain: bool,
    pub anchor: AnchorId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    pub family: Family,
    pub bold: bool,
    pub shape: Shape,
    pub size: f32,
    /// The size, in whole points, of the design that is scaled to `size`. 0 if it is the usual one for that size.
    pub design: u8,
    pub typeface: Typeface,
    /// 1 + an index into [`FontChoice::named`], or 0. The other fields choose the font for what that one lacks.
    pub font: u16,
    pub color: Option<Color>,
}

impl Style {
    pub fn design_size(self) -> f32 {
        if self.design == 0 { self.size } else { self.design.into() }
    }
}

/// In [`Inline::Text`], the space after the end of a sentence: TeX's space factor is 3000.
pub const SENTENCE_SPACE: char = '\n';
/// The space after a comma or a semicolon: the factor is 1250.
pub const CLAUSE_SPACE: char = '\t';
/// A space that stretches like any other, where no line may end.
pub const TIE: char = '\u{A0}';
pub const SOFT_HYPHEN: char = '\u{AD}';

#[derive(Clone, Debug)]
pub enum Inline {
    /// Words and the spaces between them. Quotes, dashes and accents are Unicode; ligatures of letters are not made.
    Text {
        text: String,
        style: Style,
    },
    Formula(FormulaId),
    /// A line may end here.
    Glue(Glue),
    /// A space between words that is not the font's own, from `\spaceskip`.
    Space(Glue),
    Leaders(Box<Leaders>),
    Kern(f64),
    /// The kern that the letter before it needs if upright text follows.
    ItalicCorrection,
    Discretionary(Box<Discretionary>),
    /// `\vadjust`: blocks that go below the line, or above it. An empty one marks where a float stood, which follows the
    /// paragraph.
    Adjustment {
        blocks: Vec<Block>,
        is_above: bool,
    },
    /// TeX's penalty for ending a line here. −10000 ends it, and it is still justified.
    Penalty(i32),
    /// Ends the line short, and adds this much space below it.
    LineBreak(f32),
    Rule(Box<Rule>),
    /// Lines may break inside it.
    Span {
        kind: SpanKind,
        content: Vec<Inline>,
    },
    Box(Box<Boxed>),
    Table(Box<Table>),
    Picture(Box<Picture>),
    Diagram(Box<Diagram>),
    Literal(Arc<Literal>),
    /// The text of a footnote, which starts with its mark. The mark in the running text comes before this.
    Footnote(Vec<Block>),
    Anchor(AnchorId),
    /// The number of the page that an anchor is on or, in a running head, of the current page.
    PageNumber {
        of: Option<AnchorId>,
        style: Style,
    },
    /// In a running head: 0 for the last left mark so far, 1 for the first right mark of the page.
    Mark(usize),
    /// A frame with a few words in it, in place of what cannot be drawn.
    Placeholder {
        text: String,
        width: f32,
        height: f32,
        style: Style,
    },
    /// The source at fault, to be shown so that it stands out.
    Error {
        text: String,
        style: Style,
    },
}

impl Inline {
    pub fn glue(&self) -> Option<Glue> {
        match self {
            Self::Glue(glue) | Self::Space(glue) => Some(*glue),
            Self::Leaders(leaders) => Some(leaders.glue),
            _ => None,
        }
    }

    /// Whether it stretches or shrinks without limit.
    pub fn is_fill(&self) -> bool {
        self.glue().is_some_and(|glue| glue.order > 0 && glue.stretch > 0.0)
    }

    /// Whether it shows nothing.
    pub fn is_blank(&self) -> bool {
        match self {
            Self::Text { text, .. } => text.trim().is_empty(),
            Self::Rule(rule) => rule.width.is_some_and(|width| width <= 0.0),
            Self::Box(boxed) => {
                boxed.frame.is_none() && boxed.line().is_some_and(|line| line.iter().all(Self::is_blank))
            }
            Self::Penalty(penalty) => *penalty > -10000,
            Self::Literal(literal) => !literal.draws(),
            _ => matches!(
                self,
                Self::Glue(_) | Self::Space(_) | Self::Kern(_) | Self::ItalicCorrection | Self::Anchor(_)
            ),
        }
    }
}

impl From<Boxed> for Inline {
    fn from(boxed: Boxed) -> Self {
        Self::Box(Box::new(boxed))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpanKind {
    Link(AnchorId),
    Url(String),
    /// A heading of this level that is run in to its paragraph.
    Heading(i8),
    /// The number of a heading, or the head of a theorem, caption or footnote.
    Label,
    /// Verbatim text.
    Code,
    Underline,
    Strike,
    /// The content is already smaller, and is still to be raised or lowered.
    Superscript,
    Subscript,
    /// The reader's own, for a reference that it has yet to resolve. None is left in a finished tree.
    Pending(usize),
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub tree: Tree,
    /// The TeX as the author typed it.
    pub source: String,
    pub origin: Origin,
    /// The size and the colour of the text around it.
    pub size: f32,
    pub color: Option<Color>,
    pub is_display: bool,
    /// The numbers of its rows, as plain text.
    pub numbers: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImageKind {
    Png,
    Jpeg,
    /// Its first page. EPS has been converted to this.
    Pdf,
}

#[derive(Clone, Debug)]
pub struct Image {
    /// The file as the author named it.
    pub name: String,
    pub kind: ImageKind,
    pub bytes: Vec<u8>,
    /// Where it is first used.
    pub origin: Origin,
}

/// An image that stands on the baseline. One that is turned lies in a [`Boxed`].
#[derive(Clone, Debug)]
pub struct Picture {
    pub image: ImageId,
    /// The size of what is left after cropping.
    pub width: f32,
    pub height: f32,
    /// The shares of the image to cut off at the left, bottom, right and top.
    pub crop: [f32; 4],
    /// Otherwise what is cut off still shows, outside the box.
    pub is_clipped: bool,
    /// The author's `alt`, or else the name of the file.
    pub description: String,
    pub origin: Origin,
}
