//! Main control: unexpandable tokens become the document tree (§1029 onwards).
//!
//! The primitives of `grammar/document` are methods of [`Reader`], a file for each family. All else, from
//! `\section` to `\cite`, is a macro in `grammar/`.

mod amounts;
mod bibliography;
mod box_registers;
mod boxes;
mod characters;
mod diagrams;
mod displays;
mod drawn_characters;
mod embed;
mod failed_drawings;
mod finish;
mod fonts;
mod formulas;
mod fragments;
mod frames;
mod graphic_keys;
mod graphics;
mod halign;
mod host;
mod indexes;
mod input;
mod kernel;
mod keys;
mod last_items;
mod listings;
mod literals;
mod marks;
mod modules;
mod page_builder;
mod page_rules;
mod pages;
mod paragraphs;
mod passes;
mod patches;
mod pdftex;
mod positions;
mod references;
mod rules;
mod runs;
mod shape;
mod shapes;
mod sizes;
mod spacing;
mod specials;
mod streams;
mod structure;
mod tables;
mod tabular;
mod text;
mod valign;
mod verbatim;
mod vertical;

use std::{path::PathBuf, sync::Arc};

use frames::{Frame, GroupCode, Kind};
pub use graphics::{MISSING_FIGURE, NOT_DRAWN};
pub use passes::read;
pub use positions::{POSITION, Positions};
use rustc_hash::FxHashMap;

use super::{
    files::Files,
    format::Format,
    size::Metrics,
    tex_tree::TexTree,
    tree::{Align, AnchorId, Document, PageBreak},
};
use crate::{
    source::{Diagnostic, LimitFactor, SourceFile},
    tex::{
        Assignment, Category, CommandId, Engine, Fault, GroupKind, Meaning, Place, Scope, Token, Value, codes,
        formula::Structure,
    },
};

/// Text is not in the font that the document asks for.
pub const FONT_SUBSTITUTED: crate::source::Code = crate::source::Code("font-substituted");

type Handler<T> = fn(&mut Reader, Token) -> T;
type Setter = fn(&mut Reader, Token, Scope);

mod table {
    use super::{
        box_registers::Dimension,
        boxes::Source,
        input::{Fact, UNKNOWN_CLASS},
        last_items::Item,
        marks::Mark,
        page_builder::PagePart,
        pdftex::Last,
        references::*,
        rules::Direction,
        shape::ListParameter,
        spacing::Fill,
        tables::Part,
        text::Start,
        *,
    };
    use crate::{
        document::tree::{Baseline, Repetition, Role, SpaceKind, SpanKind},
        tex::{Bank, Glue as Quantity, codes::UNKNOWN_PACKAGE},
    };

    include!(concat!(env!("OUT_DIR"), "/document.rs"));
}
use table::{HANDLERS, OMIT, SPAN, box_source, fill};

pub struct Job<'a> {
    pub source: &'a str,
    /// What `\jobname` gives.
    pub name: &'a str,
    /// The folders that may be read, in the order in which they are searched.
    pub folders: &'a [PathBuf],
    pub tree: Option<&'a TexTree>,
    pub preambles: &'a [Arc<SourceFile>],
    pub format: Format,
    pub decimal_comma: bool,
    pub limit_factor: LimitFactor,
    /// Asked only when a macro wants the size of a box.
    pub metrics: &'static dyn Metrics,
    /// For `\today`, in seconds since 1970.
    pub date: i64,
    pub positions: &'a Positions,
}

pub struct Reading {
    pub document: Document,
    pub diagnostics: Vec<Diagnostic>,
    pub files: Vec<PathBuf>,
}

/// All that has been built so far. It lies in the engine, which calls back while it expands.
#[derive(Clone, Default)]
struct Work {
    document: Document,
    frames: Vec<Frame>,
    files: Files,
    /// What `\jobname` gives.
    name: String,
    tree_use: modules::TreeUse,
    reads_classes: bool,
    /// Whether the document has turned out to need another kernel.
    is_abandoned: bool,
    /// The state at the end of the preamble.
    checkpoint: Option<Box<Engine>>,
    marks: marks::Marks,
    objects: pdftex::Objects,
    drawings: literals::Drawings,
    /// The block of the body with which the pages since the last page break begin.
    first_of_pages: usize,
    /// Whether a head, a foot or a mark is being read, which is set anew on each page.
    is_in_running_line: bool,
    /// In plain TeX, `\headline` and `\footline` as they were last read.
    running_lines: Option<[Arc<[Value]>; 2]>,
    text: text::Progress,
    used_fonts: fonts::UsedFonts,
    formulas: formulas::Workshop,
    positions: Positions,
    metrics: Option<&'static dyn Metrics>,
    last_packed: sizes::LastPacked,
    lists: vertical::Leftovers,
    anchors: FxHashMap<String, AnchorId>,
    deferred: Vec<references::Deferred>,
    contents: references::Contents,
    streams: streams::Streams,
    figures: graphics::Figures,
    tables: Vec<tables::Progress>,
    diagrams: Vec<diagrams::Progress>,
    twins: FxHashMap<u16, Option<Value>>,
    diagnostics: Vec<Diagnostic>,
}

struct Reader<'a> {
    engine: &'a mut Engine,
}

/// Why a list ended.
#[derive(Clone, Copy, Debug)]
enum End {
    Brace,
    Tab,
    Row {
        token: Token,
        has_options: bool,
    },
    Table,
    /// The input ended, or something outside the list did.
    Cut,
}

impl Job<'_> {
    fn empty_work(&self) -> Work {
        let mut work = Work { metrics: Some(self.metrics), positions: self.positions.clone(), ..Work::default() };
        (work.formulas.decimal_comma, work.document.limit_factor) = (self.decimal_comma, self.limit_factor);
        work.document.fonts.tree = self.tree.cloned();
        work
    }
}

impl Reader<'_> {
    #[inline]
    fn work(&mut self) -> &mut Work {
        self.engine.hosting.work_mut()
    }

    #[inline]
    fn built(&self) -> &Work {
        self.engine.hosting.work()
    }

    /// Reads a list up to its end. `own` is the number of groups with the list's own; the body has none.
    fn run(&mut self, own: Option<usize>) -> End {
        loop {
            let next = self.engine.next_expanded();
            self.mark_error();
            let Some((token, meaning)) = next else {
                if self.engine.supply_environment_end(own.unwrap_or(0), None) {
                    continue;
                }
                return End::Cut;
            };
            if let Some(end) = self.step(token, meaning, own) {
                return end;
            }
        }
    }

    #[inline]
    fn step(&mut self, token: Token, meaning: Meaning, own: Option<usize>) -> Option<End> {
        if let Meaning::Character(value) = meaning
            && (value.is(Category::Letter) || value.is(Category::Other))
        {
            self.letter(token, value.char().unwrap_or_default());
            return None;
        }
        self.work().text.may_ligate = false;
        match meaning {
            Meaning::Character(value) => return self.special_character(token, value, own),
            Meaning::Structure(structure) => return self.structure(token, structure, own),
            Meaning::Assignment(Assignment::CloseEnvironment) => return self.close_environment(token, own),
            Meaning::Assignment(Assignment::EndGroup) => {
                self.end_paragraphs_inside(self.engine.state.groups.len().saturating_sub(1));
                self.engine.execute(token, meaning);
                self.close_frames();
            }
            Meaning::Document(primitive) => HANDLERS[usize::from(primitive)](self, token),
            Meaning::CharCode(character) => self.coded_character(token, character),
            Meaning::Symbol(symbol) if symbol.get().is_text => self.words(token, symbol.get().text()),
            Meaning::Command(command) if let Some(twin) = self.twin(command) => {
                self.engine.put_back(twin.at(token.place))
            }
            _ if self.engine.execute(token, meaning) => {}
            _ => self.stray_mathematics(token),
        }
        None
    }

    fn special_character(&mut self, token: Token, value: Value, own: Option<usize>) -> Option<End> {
        match value.category() {
            Some(Category::Space) => self.blank(),
            Some(Category::BeginGroup) => self.engine.begin_group(GroupKind::Structural, token.place),
            Some(Category::EndGroup) => return self.right_brace(token, own),
            Some(Category::MathShift) => self.math_shift(token),
            Some(Category::Tab) => return self.cell_closer(token, End::Tab, own),
            Some(Category::Parameter) => {
                let fault = Fault::error(codes::MISPLACED, token.place, "# stands outside a definition");
                self.engine.report(fault.with_hint("write \\# for the sign"));
            }
            _ => self.stray_mathematics(token),
        }
        None
    }

    fn structure(&mut self, token: Token, structure: Structure, own: Option<usize>) -> Option<End> {
        match structure {
            Structure::Paragraph => self.par(),
            Structure::BeginMath { display } => self.formula(token, display),
            Structure::EndMath => {
                self.engine.error(codes::UNMATCHED, token.place, "this ends a formula, but none is open")
            }
            Structure::NewRow { has_options } => return self.cell_closer(token, End::Row { token, has_options }, own),
            Structure::EnsureNewRow => return self.cell_closer(token, End::Row { token, has_options: false }, own),
            Structure::EndTable => return self.cell_closer(token, End::Table, own),
            Structure::Char => {
                let character = self.engine.character_code(token);
                self.coded_character(token, character);
            }
            Structure::Rule(_) | Structure::PartialRule | Structure::Multicolumn | Structure::NoAlign => {
                self.engine.misplaced(token);
            }
            _ => self.stray_mathematics(token),
        }
        None
    }

    /// What a command of the formula parser means in text: `\hbox@text` for `\hbox`.
    fn twin(&mut self, command: CommandId) -> Option<Value> {
        self.built().twins.get(&command.0).copied().unwrap_or_else(|| {
            let twin = self.engine.text_twin(command);
            self.work().twins.insert(command.0, twin);
            twin
        })
    }

    fn right_brace(&mut self, token: Token, own: Option<usize>) -> Option<End> {
        let groups = &self.engine.state.groups;
        let floor = own.map_or(0, |own| own - 1);
        let open = groups[floor..].iter().rposition(|group| group.kind == GroupKind::Structural).map(|at| floor + at);
        // A } too many is likelier than an environment that is cut short, unless the } ends a box.
        let crosses_environment = |open| self.engine.environment().is_some_and(|(.., depth)| depth > open);
        match open {
            Some(open)
                if own == Some(open + 1) && self.frame_of(open + 1).is_some_and(|own| own.is_closed_by_brace) =>
            {
                return Some(End::Brace);
            }
            Some(open) if own != Some(open + 1) && !crosses_environment(open) => self.end_groups(open),
            _ => {
                let fault = Fault::error(codes::UNMATCHED, token.place, "this } has no {");
                self.engine.report(fault.with_hint("delete it, or write \\} for a brace"));
            }
        }
        None
    }

    fn close_environment(&mut self, token: Token, own: Option<usize>) -> Option<End> {
        let (.., depth) = self.engine.environment()?;
        if own.is_some_and(|own| depth < own) {
            self.engine.put_back(token);
            return Some(End::Cut);
        }
        self.report_open_braces(depth + 1);
        self.end_groups(depth);
        None
    }

    fn report_open_braces(&mut self, depth: usize) {
        let inner = self.engine.state.groups.get(depth..).unwrap_or_default();
        if let Some(group) = inner.iter().find(|group| group.kind == GroupKind::Structural) {
            self.engine.unclosed_brace(Value::BEGIN_GROUP.at(group.place));
        }
    }

    /// Ends groups until `depth` are left, and all that was opened in them.
    fn end_groups(&mut self, depth: usize) {
        self.end_paragraphs_inside(depth);
        self.engine.unwind(depth);
        self.close_frames();
    }

    /// Reads a list of its own into a frame, in a group.
    fn nested(&mut self, kind: Kind, place: Place, is_closed_by_brace: bool) -> (Frame, End) {
        self.nested_in(GroupCode::Simple, kind, place, is_closed_by_brace)
    }

    fn nested_in(&mut self, code: GroupCode, kind: Kind, place: Place, is_closed_by_brace: bool) -> (Frame, End) {
        let (depth, mode, text) =
            (self.engine.state.groups.len(), self.engine.mode, std::mem::take(&mut self.work().text));
        self.begin_group(code, place);
        if kind == Kind::Stack {
            self.reset_paragraph_shape();
        }
        let at = self.work().frames.len();
        self.push_frame(Frame { is_closed_by_brace, ..Frame::new(kind, depth + 1, place) });
        let end = self.run(Some(depth + 1));
        match end {
            End::Cut if is_closed_by_brace => self.report_open_braces(depth),
            _ => self.report_open_braces(depth + 1),
        }
        self.mark_error();
        while self.work().frames.len() > at + 1 {
            self.close_frame();
        }
        let mut frame = self.work().frames.pop().expect("it was pushed above");
        if frame.kind == Kind::Stack {
            (frame.room, frame.max_depth) = (self.exact("hsize"), self.exact("boxmaxdepth"));
        }
        frame.after_group = self.engine.unwind_counting(depth);
        (self.engine.mode, self.work().text) = (mode, text);
        (frame, end)
    }

    /// Reads `{…}`, whose braces may be `\bgroup` and `\egroup`.
    fn braced(&mut self, kind: Kind, command: Token) -> Frame {
        self.braced_in(GroupCode::Simple, kind, command, |_| {})
    }

    /// `start` may put tokens at the start of the group.
    fn braced_in(&mut self, code: GroupCode, kind: Kind, command: Token, start: impl FnOnce(&mut Engine)) -> Frame {
        match self.engine.next_significant() {
            Some((open, Meaning::Character(value))) if value.is(Category::BeginGroup) => {
                start(self.engine);
                self.nested_in(code, kind, open.place, true).0
            }
            other => {
                // As for a macro, one token will do.
                let tokens = other.map(|(token, _)| token);
                self.typeset(kind, tokens.into_iter().collect(), command.place)
            }
        }
    }

    fn typeset(&mut self, kind: Kind, tokens: Vec<Token>, place: Place) -> Frame {
        self.engine.insert(tokens.into_iter().chain([Value::END_GROUP.at(place)]));
        self.nested(kind, place, true).0
    }
}
