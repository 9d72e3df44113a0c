//! Lists of atoms become a properly grouped MathML tree. docs/grouping.md states the rules.
//!
//! `lower` turns each atom into a MathML node and describes it as a piece. `list` nests the pieces into rows, and
//! knows nothing of TeX. `spacing` then writes TeX's spaces onto the result.

mod commas;
mod construct;
mod context;
mod evidence;
mod fences;
mod list;
mod lower;
mod names;
mod piece;
mod plain;
mod regroup;
mod rows;
mod scripts;
mod spacing;
mod survey;
mod table;
mod text;
mod token;
mod word_tokens;
mod words;

use std::sync::Arc;

use list::Grouper;
use lower::Lowering;
use piece::Piece;
pub use piece::Special;
pub use regroup::regroup;
pub use text::variant as text_variant;

use crate::{
    Diagnostic, SourceFile,
    mathml::{Attr, Tree},
    parse::{self, Atoms},
    source::LimitFactor,
    tex::{Engine, Limits, Scaled, formula::Formula},
};

/// The choices that change how TeX is read.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The size of normal text in points, which relates absolute lengths to ems.
    pub font_size: f32,
    /// Whether a comma between digits is a decimal comma.
    pub decimal_comma: bool,
    /// Whether units and chemical elements are marked as such.
    pub intent: bool,
    pub limit_factor: LimitFactor,
}

/// Takes scanned formulas through parsing and grouping, in memory that it keeps.
#[derive(Clone, Default)]
pub struct Builder {
    atoms: Atoms,
    pieces: Vec<Piece>,
    grouper: Grouper,
    omits_intent: bool,
}

impl Builder {
    /// Fills an empty tree. Faults are noted in the engine that scanned the formula.
    pub fn build(&mut self, formula: &Formula, engine: &mut Engine, decimal_comma: bool, tree: &mut Tree) {
        let mut faults = Vec::new();
        parse::parse(formula, &mut self.atoms, &mut faults);
        if formula.is_display {
            tree.set_attribute(tree.root(), Attr::Display, "block");
        }
        let (intent, Self { atoms, pieces, grouper, .. }) = (!self.omits_intent, self);
        grouper.evidence.forget();
        Lowering { tree, atoms, formula, engine, pieces, grouper, faults: &mut faults, decimal_comma, intent }
            .formula();
        faults.into_iter().for_each(|fault| engine.report(fault));
        engine.unmarked = None;
    }
}

/// Converts formulas that stand alone.
#[derive(Clone)]
pub struct Converter {
    engine: Engine,
    formula: Formula,
    builder: Builder,
    decimal_comma: bool,
}

impl Converter {
    pub fn new(settings: Settings) -> Self {
        let engine = Engine::new(
            Scaled::from_points(settings.font_size.clamp(0.1, 1000.0)),
            Limits::FORMULA.raised(settings.limit_factor),
        );
        let builder = Builder { omits_intent: !settings.intent, ..Builder::default() };
        Self { engine, formula: Formula::default(), builder, decimal_comma: settings.decimal_comma }
    }

    /// Reads definitions that every later formula can use.
    pub fn preamble(&mut self, file: Arc<SourceFile>, diagnostics: &mut Vec<Diagnostic>) {
        self.engine.read_preamble(file);
        self.engine.drain_faults(diagnostics);
    }

    /// Fills an empty tree. A formula that passes a limit of the expander is refused whole.
    pub fn convert(&mut self, tex: &str, is_display: bool, tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
        self.engine.start(tex);
        self.formula.scan_lone(&mut self.engine, is_display);
        if let Some(place) = self.engine.halted {
            self.formula.refuse(place);
        }
        self.builder.build(&self.formula, &mut self.engine, self.decimal_comma, tree);
        self.engine.drain_faults(diagnostics);
        tree.limit_depth(diagnostics);
    }
}
