//! Glue, kerns, penalties and line breaks, and what leaves its line for the list around it.

use super::{
    Reader,
    frames::{GroupCode, Kind, trim_end},
    rules::Direction,
};
use crate::{
    document::tree::{Block, BlockKind, Float, Glue, Inline, PageBreak, SpaceKind},
    tex::{Engine, Meaning, Token, Value},
};

/// The glue of `\hfil` and its kin.
#[derive(Clone, Copy)]
pub enum Fill {
    Weak,
    Strong,
    /// It also shrinks without limit.
    Elastic,
    Negative,
}

impl Fill {
    pub fn glue(self) -> Glue {
        match self {
            Self::Weak => Glue::FIL,
            Self::Strong => Glue { order: 2, ..Glue::FIL },
            Self::Elastic => Glue { shrink: 1.0, shrink_order: 1, ..Glue::FIL },
            Self::Negative => Glue { stretch: -1.0, ..Glue::FIL },
        }
    }
}

impl Reader<'_> {
    /// Changes to the mode of a direction, and says whether `token` has to be read again first.
    pub(super) fn waits_for_mode(&mut self, token: Token, direction: Direction) -> bool {
        match direction {
            Direction::Across => self.waits_for_paragraph(token),
            Direction::Down => self.waits_for_par(token),
        }
    }

    /// `\hskip` and `\vskip`.
    pub(super) fn any_skip(&mut self, token: Token, direction: Direction) {
        if !self.waits_for_mode(token, direction) {
            let glue = self.read_glue(token);
            self.add_glue(glue, direction, token);
        }
    }

    pub(super) fn fill(&mut self, token: Token, direction: Direction, fill: Fill) {
        if self.is_in_formula() {
            if direction == Direction::Across && !matches!(fill, Fill::Negative) {
                self.engine.insert([Engine::built_in("doc@formulafill", token)]);
            }
        } else if !self.waits_for_mode(token, direction) {
            self.add_glue(fill.glue(), direction, token);
        }
    }

    fn add_glue(&mut self, glue: Glue, direction: Direction, token: Token) {
        match (direction, self.built().text.lifted_space) {
            (Direction::Down, _) => self.add_block(BlockKind::Space { glue, kind: SpaceKind::Explicit }, token.place),
            (_, Some((lifted, space, style))) if lifted == glue => self.append_in(style, space),
            _ => self.top().inlines.push(Inline::Glue(glue)),
        }
    }

    /// Space that does not end the paragraph, but follows its line.
    pub(super) fn later_space(&mut self, token: Token, kind: SpaceKind) {
        let glue = self.read_glue(token);
        if kind == SpaceKind::Structural {
            return self.add_space(glue, kind, token.place);
        }
        // The glue of no size keeps later space from merging with this.
        let origin = self.origin(token.place);
        let spaces = [(glue, kind), (Glue::default(), SpaceKind::Structural)];
        let blocks = spaces.map(|(glue, kind)| Block { kind: BlockKind::Space { glue, kind }, origin });
        let is_in_formula = self.is_in_formula();
        match self.top() {
            top if top.is_paragraph() && !is_in_formula && !top.inlines.is_empty() => {
                top.inlines.push(Inline::Adjustment { blocks: blocks.into(), is_above: false });
            }
            top => top.blocks.extend(blocks),
        }
    }

    /// `{yes}{no}`: whether a heading has come last, or nothing yet in a float.
    pub(super) fn if_after_heading(&mut self, token: Token) {
        let [yes, no] = [(); 2].map(|()| self.engine.argument(token));
        let top = self.top();
        let is_after = match top.blocks.iter().rev().take(12).find(|block| block.kind.is_shown()) {
            Some(last) => matches!(last.kind, BlockKind::Heading { .. }),
            None => matches!(top.kind, Kind::Float(_)),
        };
        let is_vertical = !top.is_horizontal();
        self.engine.insert(if is_after && is_vertical { yes } else { no });
    }

    pub(super) fn kern(&mut self, token: Token) {
        let size = self.read_length(token);
        if self.is_horizontal() {
            self.top().inlines.push(Inline::Kern(size));
        } else {
            self.add_block(BlockKind::Space { glue: Glue::fixed(size), kind: SpaceKind::Kern }, token.place);
        }
    }

    pub(super) fn penalty(&mut self, token: Token) {
        let penalty = self.engine.integer(token);
        let is_paragraph = self.top().is_paragraph();
        // Penalties beyond a forced break are messages to LaTeX's output routine.
        if !self.is_horizontal() && penalty < -10000 && self.engine.state.has_real_kernel {
            return;
        }
        if !self.is_horizontal() {
            return self.add_block(BlockKind::Break(PageBreak::Penalty(penalty)), token.place);
        }
        let inlines = &mut self.top().inlines;
        // `\hfil\break` ends a line short.
        if penalty <= -10000 && inlines.pop_if(|last| matches!(last, Inline::Glue(_)) && last.is_fill()).is_some() {
            inlines.pop_if(|last| matches!(last, Inline::Penalty(10000..)));
            inlines.push(Inline::LineBreak(0.0));
        } else {
            inlines.push(Inline::Penalty(penalty));
        }
        self.work().text.awaits_text &= is_paragraph && penalty > -10000;
    }

    /// `\\` outside a table.
    pub(super) fn line_break(&mut self, token: Token, space: f32) {
        if self.is_horizontal() {
            trim_end(&mut self.top().inlines);
            self.add_inline(Inline::LineBreak(space), token.place);
        } else {
            self.add_space(Glue::fixed(space), SpaceKind::Explicit, token.place);
        }
    }

    /// `\doc@newline`.
    pub(super) fn new_line(&mut self, token: Token) {
        let space = self.engine.row_options(token);
        self.line_break(token, self.points(space));
    }

    /// `\vadjust`.
    pub(super) fn adjust(&mut self, token: Token) {
        let is_above = self.engine.keyword("pre");
        let mut blocks = self.braced_in(GroupCode::Insertion, Kind::Stack, token, |_| {}).blocks;
        if self.is_horizontal() && !self.is_in_formula() {
            self.top().inlines.push(Inline::Adjustment { blocks, is_above });
        } else {
            self.top().blocks.append(&mut blocks);
        }
    }

    /// `\insert`. There is no output routine to place it, so it is a footnote or else a float.
    pub(super) fn insertion(&mut self, token: Token) {
        let class = self.engine.box_number(token);
        let notes = self.engine.state.names.find("footins").map(|name| self.engine.meaning_of(Value::control(name)));
        if notes == char::from_u32(class).map(Meaning::CharCode) {
            return self.footnote(token);
        }
        let blocks = self.braced_in(GroupCode::Insertion, Kind::Stack, token, |_| {}).blocks;
        if blocks.iter().any(|block: &Block| block.kind.is_shown()) {
            let (placement, rules) = ("!tp".to_owned(), self.float_rules(false));
            let float = Float { placement, kind: String::new(), rules, is_wide: false, blocks };
            self.add_block(BlockKind::Float(float), token.place);
        }
    }
}
