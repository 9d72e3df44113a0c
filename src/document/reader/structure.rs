//! The parts of a document that mean something: divisions, headings, lists, floats, footnotes and spans.

use super::{Reader, frames::Kind, text::Start};
use crate::{
    document::tree::{
        Block, BlockKind, Document, Float, Inline, Item, List, ListKind, OutlineEntry, Paragraph, Role, SpanKind,
    },
    tex::{Fault, Place, Token, codes},
};

/// Gives the last item of a list the blocks that were read since it began.
pub fn end_item(list: &mut List, blocks: Vec<Block>) {
    let is_content = |block: &Block| {
        !matches!(block.kind, BlockKind::Space { .. } | BlockKind::Break(_) | BlockKind::PreviousDepth(_))
    };
    match list.items.last_mut() {
        Some(item) => item.blocks = blocks,
        None if blocks.iter().any(is_content) => list.items.push(Item { label: Vec::new(), blocks }),
        None => {}
    }
}

/// The paragraphs among some blocks as one, and the blocks that are neither paragraphs nor space.
pub fn joined(blocks: Vec<Block>) -> (Option<Paragraph>, Vec<Block>) {
    let (mut text, mut space, mut others) = (None::<Paragraph>, 0.0, Vec::new());
    for block in blocks {
        match (block.kind, &mut text) {
            (BlockKind::Paragraph(paragraph), None) => (text, space) = (Some(paragraph), 0.0),
            (BlockKind::Paragraph(paragraph), Some(text)) => {
                text.content.push(Inline::LineBreak(std::mem::take(&mut space)));
                text.content.extend(paragraph.content);
                text.baseline_skip = paragraph.baseline_skip;
            }
            (BlockKind::Space { glue, .. }, _) => space += glue.size as f32,
            (kind, _) => others.push(Block { kind, ..block }),
        }
    }
    (text, others)
}

impl Document {
    pub(super) fn note_metadata(&mut self, role: Role, blocks: &[Block]) {
        if !matches!(role, Role::Title | Role::Author) {
            return;
        }
        let paragraphs = blocks.iter().filter_map(|block| match &block.kind {
            BlockKind::Paragraph(paragraph) => Some(&paragraph.content[..]),
            _ => None,
        });
        if role == Role::Author {
            let names: Vec<_> = paragraphs.take(1).flat_map(|line| self.first_lines(line)).collect();
            self.metadata.authors.extend(names.into_iter().filter(|name| !name.is_empty()));
        } else if self.metadata.title.is_empty() {
            self.metadata.title = paragraphs.map(|line| self.plain_text(line)).collect::<Vec<_>>().join(" ");
        }
    }
}

impl Reader<'_> {
    /// `{left margin}{right margin}`.
    pub(super) fn division(&mut self, token: Token, role: Role) {
        let (left, right) = (self.length_argument(token), self.length_argument(token));
        if matches!(role, Role::Theorem | Role::Proof) {
            self.end_statement(self.engine.state.groups.len());
        }
        self.open(Kind::Division { role, left, right }, token);
    }

    /// Authors write `\proof` or `\abstract` with no end, so the next statement or heading ends one of the same group.
    fn end_statement(&mut self, depth: usize) {
        self.end_paragraph();
        let top = self.top();
        if top.depth == depth
            && matches!(top.kind, Kind::Division { role: Role::Theorem | Role::Proof | Role::Abstract, .. })
        {
            self.close_frame();
        }
    }

    /// `\doc@endpart` ends the last part that the current group has begun.
    pub(super) fn end_part_of_text(&mut self, _: Token) {
        self.end_paragraph();
        let depth = self.engine.state.groups.len();
        let top = self.top();
        if top.depth == depth && matches!(top.kind, Kind::Division { .. } | Kind::List(_)) {
            self.close_frame();
        }
    }

    fn level(&mut self, token: Token) -> i8 {
        self.integer_argument(token).clamp(-1, 6) as i8
    }

    /// `{level}`. The rest of the group is the heading.
    pub(super) fn heading(&mut self, token: Token) {
        let level = self.level(token);
        self.end_statement(self.engine.state.groups.len().saturating_sub(1));
        self.open(Kind::Heading(level), token);
        self.work().text.start = Start::Flush;
    }

    /// Makes one heading of its paragraphs, as of "Chapter 1" and the title below it.
    pub(super) fn add_heading(&mut self, level: i8, blocks: Vec<Block>, place: Place) {
        let (text, mut others) = joined(blocks);
        if let Some(text) = text {
            let anchor = self.add_to_outline(level, &text.content);
            self.add_block(BlockKind::Anchor(anchor), place);
            self.add_block(BlockKind::Heading { level, text }, place);
        }
        self.top().blocks.append(&mut others);
    }

    fn add_to_outline(&mut self, level: i8, content: &[Inline]) -> super::AnchorId {
        let anchor = self.anchor_id(format!("section-{}", self.built().document.outline.len() + 1));
        let title = self.work().document.plain_text(content);
        self.work().document.outline.push(OutlineEntry { level, title, anchor });
        anchor
    }

    /// `{level}{text}`.
    pub(super) fn run_in_heading(&mut self, token: Token) {
        let level = self.level(token);
        self.begin_paragraph(token.place, false);
        let content = self.span_content(token);
        let anchor = self.add_to_outline(level, &content);
        self.add_inline(Inline::Anchor(anchor), token.place);
        self.add_inline(Inline::Span { kind: SpanKind::Heading(level), content }, token.place);
    }

    /// `{bulleted, numbered or description}`. The margins are those of LaTeX's registers.
    pub(super) fn list(&mut self, token: Token) {
        let kind = match self.engine.text_argument(token).as_str() {
            "bulleted" => ListKind::Bulleted,
            "numbered" => ListKind::Numbered,
            _ => ListKind::Description,
        };
        let [left, right, label_width, label_gap] =
            ["leftmargin", "rightmargin", "labelwidth", "labelsep"].map(|register| self.length(register));
        self.open(Kind::List(List { kind, left, right, label_width, label_gap, items: Vec::new() }), token);
    }

    /// `{label}`.
    pub(super) fn item(&mut self, token: Token) {
        self.end_paragraph();
        let frame = self.braced(Kind::Line, token);
        let mut label = self.line_of(frame);
        super::boxes::take_alignment(&mut label);
        let indent = self.length("itemindent");
        let top = self.top();
        if let Kind::List(list) = &mut top.kind {
            end_item(list, std::mem::take(&mut top.blocks));
            list.items.push(Item { label, blocks: Vec::new() });
            self.work().text.start = Start::Item(indent);
            return;
        }
        // A division has been opened inside the list, or there is no list.
        if !self.work().frames.iter().any(|frame| matches!(frame.kind, Kind::List(_))) {
            let fault = Fault::error(codes::MISPLACED, token.place, "this item stands outside a list");
            self.engine.report(fault.with_hint("put it in \\begin{itemize} … \\end{itemize}"));
        }
        self.begin_paragraph(token.place, false);
        self.top().inlines.append(&mut label);
        self.words(token, " ");
    }

    /// `{placement}`.
    pub(super) fn float(&mut self, token: Token, is_wide: bool) {
        let placement = self.engine.text_argument(token);
        let (kind, rules) = (self.engine.macro_text("@captype").unwrap_or_default(), self.float_rules(is_wide));
        self.open(Kind::Float(Float { placement, kind, rules, is_wide, blocks: Vec::new() }), token);
    }

    pub(super) fn footnote(&mut self, token: Token) {
        let blocks = self.braced(Kind::Stack, token).blocks;
        let is_waiting = self.work().text.awaits_text;
        if self.is_horizontal() {
            self.top().inlines.push(Inline::Footnote(blocks));
        } else if let Some(line) = last_line(&mut self.top().blocks) {
            line.push(Inline::Footnote(blocks));
        } else {
            self.add_line(vec![Inline::Footnote(blocks)], super::Align::Left, token.place);
        }
        self.work().text.awaits_text = is_waiting;
    }

    pub(super) fn span_content(&mut self, token: Token) -> Vec<Inline> {
        let frame = self.braced(Kind::Span, token);
        self.line_of(frame)
    }

    pub(super) fn span(&mut self, token: Token, kind: SpanKind) {
        self.begin_paragraph(token.place, true);
        let content = self.span_content(token);
        self.add_inline(Inline::Span { kind, content }, token.place);
    }

    /// `{text}`, for the metadata.
    pub(super) fn keywords(&mut self, token: Token) {
        self.begin_paragraph(token.place, false);
        let mut content = self.span_content(token);
        self.work().document.metadata.keywords = self.work().document.plain_text(&content);
        self.top().inlines.append(&mut content);
    }
}

/// The line of the last paragraph, if little has come since.
fn last_line(blocks: &mut [Block]) -> Option<&mut Vec<Inline>> {
    blocks.iter_mut().rev().take(6).find_map(|block| match &mut block.kind {
        BlockKind::Paragraph(paragraph) => Some(&mut paragraph.content),
        BlockKind::Division { blocks, .. } => last_line(blocks),
        _ => None,
    })
}
