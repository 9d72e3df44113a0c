//! Structure that real classes and packages know nothing of.
//!
//! Marks stand round the text of a heading, a title or a link, and travel with it through whatever boxes the class
//! builds. When the document is whole, what lies between two of them becomes that heading, title or link.

use rustc_hash::FxHashMap;

use super::Reader;
use crate::{
    document::{
        tree::{AnchorId, Block, BlockKind, Content, Document, Inline, OutlineEntry, Role, SpanKind},
        walk::{self, Visitor},
    },
    tex::Token,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    Heading(i8),
    Part(Role),
    /// `None` leads nowhere that we may link to.
    Link(Option<SpanKind>),
    /// With the anchor of its start.
    End(AnchorId),
}

/// Each mark is an anchor in the tree, since every list and box knows how to carry those.
#[derive(Clone, Default)]
pub struct Marks {
    all: FxHashMap<AnchorId, Mark>,
    open: Vec<AnchorId>,
}

impl Reader<'_> {
    fn place_mark(&mut self, token: Token, mark: Mark) -> AnchorId {
        let key = format!("mark:{}", self.work().marks.all.len());
        let anchor = self.anchor_id(key);
        self.work().marks.all.insert(anchor, mark);
        match self.is_horizontal() {
            true => self.top().inlines.push(Inline::Anchor(anchor)),
            false => self.add_block(BlockKind::Anchor(anchor), token.place),
        }
        anchor
    }

    pub(super) fn start_mark(&mut self, token: Token, mark: Mark) {
        if !self.work().is_in_running_line {
            let anchor = self.place_mark(token, mark);
            self.work().marks.open.push(anchor);
        }
    }

    /// `{key}`: starts a link to an anchor.
    pub(super) fn start_reference(&mut self, token: Token) {
        let key = self.engine.text_argument(token);
        let kind = SpanKind::Link(self.anchor_id(key));
        self.begin_paragraph(token.place, true);
        self.start_mark(token, Mark::Link(Some(kind)));
    }

    /// Ends the innermost open link, or else the innermost mark of another kind.
    pub(super) fn end_mark(&mut self, token: Token, is_link: bool) {
        let work = self.work();
        let marks = &mut work.marks;
        let at = marks.open.iter().rposition(|start| matches!(marks.all[start], Mark::Link(_)) == is_link);
        if let Some(start) = at.filter(|_| !work.is_in_running_line).map(|at| marks.open.remove(at)) {
            self.place_mark(token, Mark::End(start));
        }
    }
}

pub fn apply(marks: &Marks, body: &mut Vec<Block>, document: &mut Document) {
    walk::blocks(body, &mut Interpreter { marks: &marks.all, document });
}

struct Interpreter<'a> {
    marks: &'a FxHashMap<AnchorId, Mark>,
    document: &'a mut Document,
}

/// The anchors of a line, with those in its spans, boxes and cells unless these hold paragraphs of their own.
fn anchors_in(line: &[Inline], found: &mut Vec<AnchorId>) {
    let in_content = |content: &Content, found: &mut Vec<AnchorId>| {
        if let Content::Line(line) = content {
            anchors_in(line, found);
        }
    };
    for inline in line {
        match inline {
            Inline::Anchor(anchor) => found.push(*anchor),
            Inline::Span { content, .. } => anchors_in(content, found),
            Inline::Box(boxed) => in_content(&boxed.content, found),
            Inline::Table(table) => {
                table.rows.iter().flat_map(|row| &row.cells).for_each(|cell| in_content(&cell.content, found))
            }
            _ => {}
        }
    }
}

fn anchors_of(block: &Block) -> Vec<AnchorId> {
    let mut found = Vec::new();
    match &block.kind {
        BlockKind::Anchor(anchor) => found.push(*anchor),
        BlockKind::Paragraph(paragraph) => anchors_in(&paragraph.content, &mut found),
        _ => {}
    }
    found
}

/// Removes an anchor wherever it is, so that its mark is not met again further in.
struct Removal(AnchorId);

impl Visitor for Removal {
    fn blocks(&mut self, blocks: &mut Vec<Block>) {
        blocks.retain(|block| !matches!(block.kind, BlockKind::Anchor(anchor) if anchor == self.0));
    }

    fn line(&mut self, line: &mut Vec<Inline>) {
        line.retain(|inline| !matches!(inline, Inline::Anchor(anchor) if *anchor == self.0));
    }
}

/// The most blocks between two marks. Past it, the end has got lost.
const LONGEST_PART: usize = 200;

impl Interpreter<'_> {
    fn ends(&self, anchors: &[AnchorId], start: AnchorId) -> bool {
        anchors.iter().any(|anchor| self.marks.get(anchor) == Some(&Mark::End(start)))
    }

    fn heading(&mut self, level: i8, start: AnchorId, blocks: Vec<Block>, out: &mut Vec<Block>) {
        let origin = blocks.last().map(|block| block.origin).unwrap_or_default();
        let (text, others) = super::structure::joined(blocks);
        let (anchors, others): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|block| matches!(block.kind, BlockKind::Anchor(_)));
        out.extend(anchors);
        if let Some(mut text) = text {
            let has_end = |inline: &Inline| {
                let mut found = Vec::new();
                anchors_in(std::slice::from_ref(inline), &mut found);
                self.ends(&found, start)
            };
            let end = text.content.iter().position(has_end).map_or(text.content.len(), |end| end + 1);
            let (title, anchor) =
                (self.document.plain_text(&text.content[..end]), AnchorId(self.document.anchors.len()));
            self.document.anchors.push(format!("section-{}", self.document.outline.len() + 1));
            self.document.outline.push(OutlineEntry { level, title, anchor });
            let is_run_in = self.document.plain_text(&text.content[end..]).chars().any(char::is_alphanumeric);
            if is_run_in {
                let content = text.content.drain(..end).collect();
                text.content.insert(0, Inline::Span { kind: SpanKind::Heading(level), content });
            }
            let kind = if is_run_in { BlockKind::Paragraph(text) } else { BlockKind::Heading { level, text } };
            out.extend([BlockKind::Anchor(anchor), kind].map(|kind| Block { kind, origin }));
        }
        out.extend(others);
    }

    fn link(&self, line: &mut Vec<Inline>, at: usize, start: AnchorId, kind: SpanKind) {
        let is_end = |inline: &Inline| matches!(inline, Inline::Anchor(end) if self.ends(&[*end], start));
        let end = line[at..].iter().position(is_end).map_or(line.len(), |length| at + length);
        let mut content: Vec<_> = line.drain(at + 1..end).collect();
        // One link cannot lie in another, and the outer one is the author's.
        content.retain(
            |inline| !matches!(inline, Inline::Anchor(inner) if matches!(self.marks.get(inner), Some(Mark::Link(_)))),
        );
        line[at] = Inline::Span { kind, content };
    }
}

impl Visitor for Interpreter<'_> {
    fn blocks(&mut self, blocks: &mut Vec<Block>) {
        let mut rest: std::collections::VecDeque<_> = std::mem::take(blocks).into();
        while let Some(first) = rest.front() {
            let is_start = |anchor: &AnchorId| matches!(self.marks.get(anchor), Some(Mark::Heading(_) | Mark::Part(_)));
            let Some(start) = anchors_of(first).into_iter().find(is_start) else {
                blocks.extend(rest.pop_front().map(without_empty_labels));
                continue;
            };
            let near = || rest.iter().take(LONGEST_PART);
            let end = near().position(|block| self.ends(&anchors_of(block), start));
            let last =
                end.or_else(|| near().position(|block| matches!(block.kind, BlockKind::Paragraph(_)))).unwrap_or(0);
            let (origin, mut part): (_, Vec<_>) = (first.origin, rest.drain(..=last).collect());
            walk::blocks(&mut part, &mut Removal(start));
            match self.marks[&start] {
                Mark::Heading(level) => self.heading(level, start, part, blocks),
                Mark::Part(role) => {
                    self.document.note_metadata(role, &part);
                    blocks.push(Block {
                        kind: BlockKind::Division { role, left: 0.0, right: 0.0, blocks: part },
                        origin,
                    });
                }
                _ => unreachable!("it starts a heading or a part"),
            }
        }
    }

    fn line(&mut self, line: &mut Vec<Inline>) {
        let mut at = 0;
        while let Some(inline) = line.get(at) {
            if let Inline::Anchor(start) = *inline
                && let Some(Mark::Link(Some(kind))) = self.marks.get(&start)
            {
                self.link(line, at, start, kind.clone());
            }
            at += 1;
        }
    }
}

/// LaTeX makes a quotation as a list whose one item has no label.
fn without_empty_labels(block: Block) -> Block {
    let is_blank = |inline: &Inline| matches!(inline, Inline::Glue(_) | Inline::Kern(_) | Inline::Anchor(_));
    match block.kind {
        BlockKind::List(mut list) if list.items.len() == 1 && list.items[0].label.iter().all(is_blank) => {
            let blocks = std::mem::take(&mut list.items[0].blocks);
            Block {
                kind: BlockKind::Division { role: Role::Plain, left: list.left, right: list.right, blocks },
                ..block
            }
        }
        _ => block,
    }
}
