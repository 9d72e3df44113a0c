//! The parameters for pages, floats and notes, from wherever the format keeps them.

use super::{Reader, frames::Kind};
use crate::{
    document::tree::{Block, BlockKind, FloatArea, FloatRules, Glue, MarginRules, PageChange, PageRules},
    tex::{self, Bank, Meaning, Place, Scaled, Scope, Slot, Token, Value},
};

fn glue(size: f32, stretch: f32, shrink: f32) -> Glue {
    Glue { stretch, shrink, ..Glue::fixed(size) }
}

/// The blocks that a list ends in, which may be those of a division or of its last item.
fn innermost_end(blocks: &mut Vec<Block>) -> &mut Vec<Block> {
    let has_inside = |kind: &BlockKind| match kind {
        BlockKind::List(list) => !list.items.is_empty(),
        other => matches!(other, BlockKind::Division { .. }),
    };
    let last = blocks.iter().rposition(|block| !block.kind.is_weightless());
    let Some(last) = last.filter(|&last| has_inside(&blocks[last].kind)) else { return blocks };
    match &mut blocks[last].kind {
        BlockKind::Division { blocks, .. } => innermost_end(blocks),
        BlockKind::List(list) => innermost_end(&mut list.items.last_mut().expect("it has items").blocks),
        _ => unreachable!("only those have blocks inside"),
    }
}

impl Reader<'_> {
    fn meaning_named(&self, name: &str) -> Option<Meaning> {
        self.engine.state.names.find(name).map(|name| self.engine.meaning_of(Value::control(name)))
    }

    /// The value of a register that the format may have allocated.
    fn allocated(&self, name: &str) -> Option<tex::Glue> {
        let Meaning::Register(slot) = self.meaning_named(name)? else { return None };
        Some(self.engine.state.register(slot).glue())
    }

    fn allocated_length(&self, name: &str) -> Option<f32> {
        self.allocated(name).map(|glue| self.glue_of(glue).size as f32)
    }

    pub(super) fn page_rules(&mut self, token: Token) -> PageRules {
        let note_skip = match self.meaning_named("footins") {
            Some(Meaning::CharCode(number)) => self.engine.state.register(Slot::new(Bank::Skip, number.into())).glue(),
            _ => tex::Glue::default(),
        };
        let is_real = self.engine.state.has_real_kernel;
        let has_rule = self.engine.macro_text("footnoterule").is_some_and(|text| is_real || !text.is_empty());
        let rule = self.engine.state.names.find("footnoterule").filter(|_| has_rule);
        let note_rule =
            rule.map(|name| self.typeset(Kind::Stack, vec![Value::control(name).at(token.place)], token.place).blocks);
        let length = |name| self.allocated_length(name).unwrap_or(0.0);
        PageRules {
            top_skip: self.length("topskip"),
            max_depth: self.length("maxdepth"),
            is_flush: self.engine.macro_text("@textbottom").is_none_or(|text| !text.contains("fil")),
            note_skip: if note_skip.width > 0 { self.glue_of(note_skip) } else { glue(12.0, 4.0, 4.0) },
            note_height: self.allocated_length("footnotesep").unwrap_or(8.5),
            note_rule,
            column_rule: length("columnseprule"),
            margin: MarginRules {
                width: length("marginparwidth"),
                gap: length("marginparsep"),
                push: length("marginparpush"),
                alternates: self.engine.state.parameter("doc@sides") == 2,
            },
        }
    }

    /// What the format lacks has the value of LaTeX's standard classes.
    pub(super) fn float_rules(&self, is_wide: bool) -> Box<FloatRules> {
        let is_wide = is_wide && self.built().document.page.text_width > self.length("columnwidth") + 1.0;
        let either = |narrow, wide| if is_wide { wide } else { narrow };
        let share =
            |name, usual| self.engine.macro_text(name).and_then(|text| text.trim().parse().ok()).unwrap_or(usual);
        let count = |name, usual| self.allocated(name).map_or(usual, |count| count.width);
        let skip = |name, usual| self.allocated(name).map_or(usual, |skip| self.glue_of(skip));
        Box::new(FloatRules {
            top: FloatArea {
                share: share(either("topfraction", "dbltopfraction"), 0.7),
                count: count(either("c@topnumber", "c@dbltopnumber"), 2),
            },
            bottom: match is_wide {
                // Only these packages let a wide float go to the foot.
                true => {
                    let is_loaded = |name: &&str| self.engine.macro_text(name).is_some();
                    FloatArea {
                        share: 0.7,
                        count: ["ver@stfloats.sty", "ver@dblfloatfix.sty"].iter().filter(|name| is_loaded(name)).count()
                            as i32,
                    }
                }
                false => FloatArea { share: share("bottomfraction", 0.3), count: count("c@bottomnumber", 1) },
            },
            count: count("c@totalnumber", 3),
            text_share: share("textfraction", 0.2),
            page_share: share(either("floatpagefraction", "dblfloatpagefraction"), 0.5),
            between: skip(either("floatsep", "dblfloatsep"), glue(12.0, 2.0, 2.0)),
            from_text: skip(either("textfloatsep", "dbltextfloatsep"), glue(20.0, 2.0, 4.0)),
            in_text: skip("intextsep", glue(12.0, 2.0, 2.0)),
            on_page: [
                skip(either("@fptop", "@dblfptop"), Glue::FIL),
                skip(either("@fpsep", "@dblfpsep"), Glue { size: 8.0, stretch: 2.0, ..Glue::FIL }),
                skip(either("@fpbot", "@dblfpbot"), Glue::FIL),
            ],
        })
    }

    /// Classes lower a title by a `\topskip` for its page, which their output routine would then restore.
    pub(super) fn note_top_skip(&mut self, place: Place) {
        let slot = const { Slot::built_in("topskip") };
        let (wanted, usual) =
            (self.points(Scaled(self.engine.state.number(slot))), self.built().document.page.rules.top_skip);
        if usual > 0.0 && (wanted - usual).abs() > 0.01 && !self.top().is_inner {
            self.engine.state.set_number(slot, self.scaled(usual).0, Scope::Global);
            let block = Block { kind: BlockKind::Page(PageChange::TopSkip(wanted)), origin: self.origin(place) };
            self.top().blocks.push(block);
        }
    }

    /// `{length}`.
    pub(super) fn enlarge_page(&mut self, token: Token) {
        let length = self.length_argument(token);
        self.add_block(BlockKind::Page(PageChange::Enlarge(length)), token.place);
    }

    /// `{t, b or both}`.
    pub(super) fn suppress_floats(&mut self, token: Token) {
        let letters = self.engine.text_argument(token);
        let [top, bottom] = ['t', 'b'].map(|letter| letters.contains(letter));
        self.add_block(BlockKind::Page(PageChange::NoFloats { top, bottom }), token.place);
    }

    /// LaTeX's `\addpenalty`: a penalty that goes before the space that the list ends in.
    pub(super) fn add_penalty(&mut self, token: Token) {
        let penalty = self.integer_argument(token);
        if self.is_horizontal() {
            return;
        }
        let origin = self.origin(token.place);
        let blocks = innermost_end(self.open_list());
        let is_space = |kind: &BlockKind| matches!(kind, BlockKind::Space { .. }) || kind.is_weightless();
        let at = blocks.len() - blocks.iter().rev().take(8).take_while(|block| is_space(&block.kind)).count();
        // After a heading no page may end.
        let is_settled = |kind: &BlockKind| matches!(kind, BlockKind::Break(_) | BlockKind::Heading { .. });
        if blocks[..at].last().is_some_and(|last| !is_settled(&last.kind)) {
            blocks.insert(at, Block { kind: BlockKind::Break(super::PageBreak::Penalty(penalty)), origin });
        }
    }
}
