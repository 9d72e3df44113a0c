//! Formula layout: a MathML tree becomes a frame, by TeX's rules (The TeXbook, appendix G) with the constants of the
//! font's MATH table. Nothing but the tree is consulted.

mod accent;
mod breaks;
mod designs;
mod elementary;
mod enclose;
mod engine;
mod fraction;
mod fragment;
mod limits;
mod lines;
mod operator;
mod padded;
mod radical;
mod row;
mod scripts;
mod style;
mod table;
mod token;

use std::thread;

pub use accent::wide_form;
use engine::Engine;
use lines::Block;

use super::Frame;
use crate::{
    Diagnostic,
    document::tree::{FontChoice, Glue},
    font::{Fonts, Pt},
    mathml::{MAX_DEPTH, Tree, color::Color},
};

/// What a formula takes from the text around it.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub fonts: &'a Fonts,
    pub size: Pt,
    pub color: Option<Color>,
    /// In a document, sizes and widths are those of TeX's fonts, so that its lines end where TeX ends them.
    pub document: Option<&'a FontChoice>,
    /// What the usual distance of rows is multiplied by, where the lines of the text are further apart or closer.
    pub leading: f32,
}

/// A formula as one box. With `width` it is broken into lines that fit, and the first has the baseline.
pub fn formula(tree: &Tree, setting: Setting, width: Option<Pt>, diagnostics: &mut Vec<Diagnostic>) -> Frame {
    with_engine(tree, setting, diagnostics, |mut engine| engine.block(width)).into_frame()
}

/// A display in a column of `width`: centred, with its numbers at the margin. One that has numbers starts at `indent`
/// instead, if that is given. The frames are as wide as the column and touch each other, and a page may end between any
/// two.
pub fn display(
    tree: &Tree,
    setting: Setting,
    width: Pt,
    indent: Option<Pt>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Frame> {
    let Block { mut lines, width: natural } = with_engine(tree, setting, diagnostics, |mut engine| {
        engine.indent = indent;
        engine.block(Some(width))
    });
    let margin = ((width - natural) / 2.0).max(Pt::ZERO);
    lines.iter_mut().for_each(|line| line.pad(margin, margin));
    lines
}

/// A part of an inline formula that no line ends in.
pub struct InlinePiece {
    pub frame: Frame,
    /// The space after it, which vanishes at the end of a line.
    pub gap: Glue,
    /// The penalty for ending a line after it: TeX's at an operator, and -10000 where the markup demands a new line.
    /// It is at least [`LAST_RESORT`] where TeX would end none. The last piece has neither gap nor penalty.
    pub penalty: i32,
}

/// What is added to the penalty of a break that is only taken if the line would stick out otherwise.
pub const LAST_RESORT: i32 = 20_000;

/// An inline formula, cut where a paragraph may break it.
pub fn inline(tree: &Tree, setting: Setting, diagnostics: &mut Vec<Diagnostic>) -> Vec<InlinePiece> {
    with_engine(tree, setting, diagnostics, |mut engine| engine.inline_pieces())
}

/// Layout recurses, with some kilobytes of stack for each level. A tree deeper than this gets a thread with room for
/// [`MAX_DEPTH`] levels, whatever the caller's has.
const SHALLOW: usize = 64;
const DEEP_STACK_BYTES: usize = MAX_DEPTH * (32 << 10);

fn with_engine<T: Send>(
    tree: &Tree,
    setting: Setting,
    diagnostics: &mut Vec<Diagnostic>,
    lay_out: impl Fn(Engine) -> T + Sync,
) -> T {
    if !is_deep(tree) {
        return lay_out(Engine::new(tree, setting, diagnostics));
    }
    // A tree that was built by hand may be of any depth.
    let mut tree = tree.clone();
    tree.limit_depth(diagnostics);
    let mut work = || lay_out(Engine::new(&tree, setting, diagnostics));
    let done = thread::scope(|scope| {
        let roomy = thread::Builder::new().stack_size(DEEP_STACK_BYTES).spawn_scoped(scope, &mut work);
        roomy.map(|roomy| roomy.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    // If the system grants no thread, this one has to do.
    done.unwrap_or_else(|_| work())
}

fn is_deep(tree: &Tree) -> bool {
    let ancestors = |node| std::iter::successors(Some(node), |&node| tree.parent(node));
    tree.node_count() > SHALLOW && tree.descendants(tree.root()).any(|node| ancestors(node).nth(SHALLOW).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Compiler, Input};

    fn with_formula<T>(tex: &str, lay_out: impl Fn(&Tree, Setting, &mut Vec<Diagnostic>) -> T) -> T {
        let tree = Compiler::default().compile(Input::tex(tex)).tree;
        lay_out(
            &tree,
            Setting { fonts: &Fonts::default(), size: Pt(10.0), color: None, document: None, leading: 1.0 },
            &mut Vec::new(),
        )
    }

    #[test]
    fn inline_pieces_add_up_to_the_formula_and_end_where_tex_would() {
        let tex = r"y = a + \left(b - c\right)";
        let pieces = with_formula(tex, inline);
        let whole = with_formula(tex, |tree, setting, diagnostics| formula(tree, setting, None, diagnostics));
        let width: Pt = pieces.iter().map(|piece| piece.frame.width + Pt(piece.gap.size as f32)).sum();
        assert!((width - whole.width).0.abs() < 0.001);
        let penalties: Vec<_> = pieces.iter().map(|piece| piece.penalty).filter(|&cost| cost < 10_000).collect();
        assert_eq!(penalties, [500, 700, 0]);
    }

    #[test]
    fn a_page_may_end_between_the_rows_of_an_alignment() {
        let tex = r"\begin{align} a &= b \tag{1} \\ c &= d \\ e &= f \tag{2} \end{align}";
        let lines =
            with_formula(tex, |tree, setting, diagnostics| display(tree, setting, Pt(300.0), None, diagnostics));
        let is_numbered = |line: &Frame| line.ink().is_some_and(|ink| ink.right > Pt(295.0));
        assert_eq!(lines.iter().map(is_numbered).collect::<Vec<_>>(), [true, false, true]);
        assert!(lines.iter().all(|line| line.width == Pt(300.0)));
    }
}
