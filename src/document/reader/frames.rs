//! The lists that are being built, one inside another, and how each becomes a part of the one around it.

use super::{Reader, page_builder::Counted};
use crate::{
    document::tree::{
        Baseline, Block, BlockKind, Boxed, Content, Float, Glue, Inline, List, Origin, PageChange, Paragraph, Role,
        SpaceKind,
    },
    tex::{GroupKind, Mode, Place, Token},
};

/// What `\currentgrouptype` gives.
#[derive(Clone, Copy)]
pub enum GroupCode {
    Simple = 1,
    Line = 2,
    /// A horizontal box that goes on a vertical list.
    AdjustedLine = 3,
    Stack = 4,
    TopStack = 5,
    Alignment = 6,
    BetweenRows = 7,
    Discretionary = 10,
    Insertion = 11,
    CenteredStack = 12,
}

#[derive(Clone, Debug, Default)]
pub enum Kind {
    /// The body, a vertical box or a footnote.
    #[default]
    Stack,
    /// A horizontal box, or any other single line.
    Line,
    /// Part of a line, which may be broken.
    Span,
    Paragraph(Paragraph),
    Division {
        role: Role,
        left: f32,
        right: f32,
    },
    Heading(i8),
    List(List),
    Float(Float),
}

impl PartialEq for Kind {
    fn eq(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

#[derive(Clone, Default)]
pub struct Frame {
    pub kind: Kind,
    /// It closes with the last of this many groups. A paragraph belongs to no group.
    pub depth: usize,
    pub place: Place,
    pub is_closed_by_brace: bool,
    pub inlines: Vec<Inline>,
    /// In a horizontal frame, what is to come after the paragraph.
    pub blocks: Vec<Block>,
    /// Whether it lies in a box, a note or a float, and so not on the way to the page.
    pub is_inner: bool,
    /// Of a stack that has ended: its last `\hsize` and `\boxmaxdepth`.
    pub room: f64,
    pub max_depth: f64,
    /// Of a list that has ended: how many tokens `\aftergroup` has put into the input.
    pub after_group: usize,
    /// What has been assigned to `\prevgraf` since a paragraph began or ended.
    pub set_lines: Option<i32>,
    pub counted: Counted,
}

impl Frame {
    pub fn new(kind: Kind, depth: usize, place: Place) -> Self {
        Self { kind, depth, place, ..Self::default() }
    }

    pub fn is_horizontal(&self) -> bool {
        matches!(self.kind, Kind::Line | Kind::Span | Kind::Paragraph(_))
    }

    pub fn is_paragraph(&self) -> bool {
        matches!(self.kind, Kind::Paragraph(_))
    }
}

/// Removes the spaces at the end of a line.
pub fn trim_end(content: &mut Vec<Inline>) {
    let last = content.iter().rposition(|inline| !matches!(inline, Inline::Anchor(_)));
    if let Some(at) = last
        && let Inline::Text { text, .. } = &mut content[at]
    {
        text.truncate(text.trim_end_matches([' ', '\n', '\t']).len());
        if text.is_empty() {
            content.remove(at);
        }
    }
}

/// The last item of a vertical list, which may lie at the end of a division or of a list of items.
fn last_in(blocks: &mut [Block]) -> Option<&mut BlockKind> {
    let is_item =
        |block: &&mut Block| !block.kind.is_weightless() || matches!(block.kind, BlockKind::Page(PageChange::Marks(_)));
    match &mut blocks.iter_mut().rev().take(8).find(is_item)?.kind {
        BlockKind::Division { blocks, .. } => last_in(blocks),
        BlockKind::List(list) => last_in(&mut list.items.last_mut()?.blocks),
        other => Some(other),
    }
}

impl Reader<'_> {
    /// The blocks that the vertical list so far ends in. A division that is still empty is no list of its own.
    pub(super) fn open_list(&mut self) -> &mut Vec<Block> {
        let is_new = |frame: &Frame| {
            matches!(frame.kind, Kind::Division { .. }) && frame.blocks.iter().all(|block| block.kind.is_weightless())
        };
        &mut self.work().frames.iter_mut().rfind(|frame| !is_new(frame)).expect("the body is no division").blocks
    }

    pub(super) fn top(&mut self) -> &mut Frame {
        self.work().frames.last_mut().expect("the body's frame is never closed")
    }

    pub(super) fn is_horizontal(&self) -> bool {
        self.built().frames.last().is_some_and(Frame::is_horizontal)
    }

    /// The frame of the list that was begun with group number `depth`.
    pub(super) fn frame_of(&self, depth: usize) -> Option<&Frame> {
        self.built().frames.iter().find(|frame| frame.depth == depth && !frame.is_paragraph())
    }

    pub(super) fn begin_group(&mut self, code: GroupCode, place: Place) {
        self.engine.begin_group(GroupKind::Structural, place);
        self.engine.state.groups.last_mut().into_iter().for_each(|group| group.code = code as u8);
    }

    pub(super) fn push_frame(&mut self, mut frame: Frame) {
        frame.is_inner = self.top().is_inner || matches!(frame.kind, Kind::Stack | Kind::Line | Kind::Float { .. });
        self.work().frames.push(frame);
        self.update_mode();
    }

    fn update_mode(&mut self) {
        let top = self.top();
        self.engine.mode = match top.kind {
            Kind::Paragraph(_) => Mode::Paragraph,
            Kind::Line | Kind::Span => Mode::Text,
            _ if top.is_inner => Mode::InnerVertical,
            _ => Mode::Vertical,
        };
    }

    /// Opens a frame that the end of the current group closes.
    pub(super) fn open(&mut self, kind: Kind, token: Token) {
        if !matches!(kind, Kind::Float { .. }) {
            self.end_paragraph();
        }
        let most = 2 * self.engine.limits.nesting;
        if self.work().frames.len() >= most {
            return self.engine.halt(token.place, format!("parts of the document are nested more than {most} deep"));
        }
        self.push_frame(Frame::new(kind, self.engine.state.groups.len(), token.place));
    }

    /// Ends the paragraph if a frame around it is about to close, while its parameters still hold.
    pub(super) fn end_paragraphs_inside(&mut self, depth: usize) {
        if let [.., outer, inner] = &self.work().frames[..]
            && inner.is_paragraph()
            && outer.depth > depth
        {
            self.end_paragraph();
        }
    }

    /// Closes the frames whose groups have ended.
    pub(super) fn close_frames(&mut self) {
        let depth = self.engine.state.groups.len();
        while self.work().frames.iter().rfind(|frame| !frame.is_paragraph()).is_some_and(|frame| frame.depth > depth) {
            self.close_frame();
        }
    }

    pub(super) fn close_frame(&mut self) {
        let Frame { kind, place, inlines, mut blocks, .. } = self.work().frames.pop().expect("one is open");
        self.update_mode();
        if matches!(kind, Kind::Heading(_) | Kind::Division { role: Role::Title | Role::Author, .. }) {
            blocks = super::boxes::unboxed(blocks);
        }
        let kind = match kind {
            Kind::Paragraph(paragraph) => {
                self.add_paragraph(Paragraph { content: inlines, ..paragraph }, place);
                return self.top().blocks.append(&mut blocks);
            }
            Kind::Division { role, left, right } => {
                self.work().document.note_metadata(role, &blocks);
                BlockKind::Division { role, left, right, blocks }
            }
            Kind::Heading(level) => return self.add_heading(level, blocks, place),
            Kind::List(mut list) => {
                super::structure::end_item(&mut list, blocks);
                BlockKind::List(list)
            }
            Kind::Float(float) => {
                if self.top().is_paragraph() && !self.top().inlines.is_empty() {
                    self.top().inlines.push(Inline::Adjustment { blocks: Vec::new(), is_above: false });
                }
                BlockKind::Float(Float { blocks, ..float })
            }
            Kind::Stack | Kind::Line | Kind::Span => unreachable!("these are closed by the call that opened them"),
        };
        self.add_block(kind, place);
    }

    pub(super) fn origin(&mut self, place: Place) -> Origin {
        let (file, span) = self.engine.places.span(place);
        let files = &mut self.work().document.files;
        let index = file.map(|file| {
            files.iter().rposition(|known| std::sync::Arc::ptr_eq(known, &file)).unwrap_or_else(|| {
                files.push(file);
                files.len() - 1
            })
        });
        Origin { file: index.map(|index| index as u16), start: span.start as u32, end: span.end as u32 }
    }

    pub(super) fn add_block(&mut self, kind: BlockKind, place: Place) {
        if matches!(kind, BlockKind::Paragraph(_) | BlockKind::Heading { .. }) {
            self.note_top_skip(place);
            self.follow_running_lines(place);
        }
        let block = Block { kind, origin: self.origin(place) };
        let is_content =
            matches!(block.kind, BlockKind::Division { .. } | BlockKind::List(_) | BlockKind::Verbatim { .. });
        if self.is_horizontal() && is_content {
            let boxed = Boxed::new(Content::Blocks(vec![block]), self.exact("hsize"));
            self.top().inlines.push(Boxed { baseline: Baseline::Top, ..boxed }.into());
        } else {
            self.top().blocks.push(block);
        }
    }

    /// Adds to the line, and begins a paragraph if none is open.
    pub(super) fn add_inline(&mut self, inline: Inline, place: Place) {
        self.begin_paragraph(place, true);
        (self.work().text.space_factor, self.work().text.awaits_text) = (1000, false);
        self.top().inlines.push(inline);
    }

    /// The line of a horizontal frame. What it has for after the paragraph moves outwards.
    pub(super) fn line_of(&mut self, mut frame: Frame) -> Vec<Inline> {
        self.top().blocks.append(&mut frame.blocks);
        frame.inlines
    }

    /// Adds vertical space. Structural space merges with the space before it, as with LaTeX's `\addvspace`.
    pub(super) fn add_space(&mut self, glue: Glue, kind: SpaceKind, place: Place) {
        match last_in(self.open_list()) {
            Some(BlockKind::Space { glue: before, kind: earlier })
                if kind == SpaceKind::Structural && before.size != 0.0 && *earlier != SpaceKind::Kern =>
            {
                if glue.size > before.size {
                    *before = glue;
                } else if glue.size < 0.0 && before.size > 0.0 {
                    before.size += glue.size;
                }
            }
            _ if glue == Glue::default() => {}
            _ => self.add_block(BlockKind::Space { glue, kind }, place),
        }
    }
}
