//! The parameters by which TeX and LaTeX make up pages.

use super::{Block, Glue};

#[derive(Clone, Debug, Default)]
pub struct PageRules {
    pub top_skip: f32,
    pub max_depth: f32,
    /// Whether a full page is spaced out to its foot.
    pub is_flush: bool,
    /// Above the first footnote.
    pub note_skip: Glue,
    /// The least height of a footnote's first line.
    pub note_height: f32,
    /// `None` stands for the usual rule.
    pub note_rule: Option<Vec<Block>>,
    /// The thickness of the rule between columns.
    pub column_rule: f32,
    pub margin: MarginRules,
}

/// For notes in the margin.
#[derive(Clone, Copy, Debug, Default)]
pub struct MarginRules {
    pub width: f32,
    /// From the text, and from the note above.
    pub gap: f32,
    pub push: f32,
    /// Whether they change sides on even pages.
    pub alternates: bool,
}

/// The limits for the floats at the top or at the foot of a column.
#[derive(Clone, Copy, Debug)]
pub struct FloatArea {
    pub share: f32,
    pub count: i32,
}

/// Those of a float's own width: LaTeX has a second set for floats that span the columns.
#[derive(Clone, Copy, Debug)]
pub struct FloatRules {
    pub top: FloatArea,
    pub bottom: FloatArea,
    /// The most floats of a column.
    pub count: i32,
    /// The least share of text in a column that has any.
    pub text_share: f32,
    /// The least that floats must fill of a page of their own.
    pub page_share: f32,
    pub between: Glue,
    pub from_text: Glue,
    /// Above and below one that stays in the text.
    pub in_text: Glue,
    /// Above, between and below those on a page of their own.
    pub on_page: [Glue; 3],
}
