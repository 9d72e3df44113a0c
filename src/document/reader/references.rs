//! Anchors, links and contents, and text that waits for the end of the document, when all labels are known.

use super::{Reader, frames::Kind};
use crate::{
    document::tree::{AnchorId, BlockKind, ContentsEntry, Inline, Role, SpanKind},
    mathml::inert::is_safe_link,
    source::Code,
    tex::{Fault, Look, Place, Token},
};

pub const UNDEFINED_REFERENCE: Code = Code("undefined-reference");
pub const DUPLICATE_LABEL: Code = Code("duplicate-label");
const UNSAFE_LINK: Code = Code("unsafe-link");

#[derive(Clone)]
pub struct Deferred {
    pub tokens: Vec<Token>,
    pub look: Look,
    pub place: Place,
}

#[derive(Clone, Default)]
pub struct Contents {
    entries: Vec<Entry>,
    /// The lists that were asked for, in order, each with the deepest level that it shows.
    pub requests: Vec<(String, i32)>,
}

#[derive(Clone)]
struct Entry {
    list: String,
    level: i32,
    number: Vec<Token>,
    title: Vec<Token>,
    anchor: AnchorId,
    command: Token,
}

impl Reader<'_> {
    /// The anchor with this key. Its name is made when the document is whole.
    pub(super) fn anchor_id(&mut self, key: String) -> AnchorId {
        let work = self.work();
        let anchors = &mut work.document.anchors;
        *work.anchors.entry(key).or_insert_with_key(|key| {
            anchors.push(key.clone());
            AnchorId(anchors.len() - 1)
        })
    }

    fn anchor_argument(&mut self, token: Token) -> AnchorId {
        let key = self.engine.text_argument(token);
        self.anchor_id(key)
    }

    /// `{key}`.
    pub(super) fn anchor(&mut self, token: Token) {
        let anchor = self.anchor_argument(token);
        self.place_anchor(anchor, token.place);
    }

    /// A label comes after the start of what it names, but a link should lead to that start.
    pub(super) fn place_anchor(&mut self, anchor: AnchorId, place: Place) {
        let block = crate::document::tree::Block { kind: BlockKind::Anchor(anchor), origin: self.origin(place) };
        let frames = &mut self.work().frames;
        let mut outer = frames.iter_mut().rev().skip_while(|frame| frame.is_paragraph());
        let is_caption = |kind: &Kind| matches!(kind, Kind::Division { role: Role::Caption | Role::Plain, .. });
        if let Some(float) =
            outer.find(|frame| !is_caption(&frame.kind)).filter(|frame| matches!(frame.kind, Kind::Float { .. }))
        {
            return float.blocks.insert(0, block);
        }
        let top = self.top();
        if top.is_horizontal() {
            return top.inlines.push(Inline::Anchor(anchor));
        }
        let is_gap =
            |kind: &BlockKind| matches!(kind, BlockKind::Space { .. } | BlockKind::Break(_) | BlockKind::Page(_));
        let gaps = top.blocks.iter().rev().take(8).take_while(|block| is_gap(&block.kind)).count();
        let last = top.blocks.len().checked_sub(gaps + 1);
        let heading = last.filter(|&last| matches!(top.blocks[last].kind, BlockKind::Heading { .. }));
        top.blocks.insert(heading.unwrap_or(top.blocks.len()), block);
    }

    /// `{key}{text}`.
    pub(super) fn link(&mut self, token: Token) {
        let anchor = self.anchor_argument(token);
        self.span(token, SpanKind::Link(anchor));
    }

    /// `{address}{text}`.
    pub(super) fn url(&mut self, token: Token) {
        let address = self.engine.text_argument(token);
        if is_safe_link(&address) && !address.starts_with('#') {
            return self.span(token, SpanKind::Url(address));
        }
        self.engine.report(Fault::warning(UNSAFE_LINK, token.place, format!("{address} is not made a link")));
    }

    /// `{key}`, or `{}` for the current page.
    pub(super) fn page_number(&mut self, token: Token) {
        let key = self.engine.text_argument(token);
        let of = if !key.is_empty() {
            Some(self.anchor_id(key))
        } else if self.work().is_in_running_line {
            None
        } else {
            let here = self.anchor_id(format!("page:{}", self.built().anchors.len()));
            self.add_inline(Inline::Anchor(here), token.place);
            Some(here)
        };
        let style = self.style();
        self.add_inline(Inline::PageNumber { of, style }, token.place);
    }

    /// `{tokens}`, which are read at the end of the document.
    pub(super) fn later(&mut self, token: Token) {
        let tokens = self.engine.argument(token);
        let look = self.engine.state.look;
        self.work().deferred.push(Deferred { tokens, look, place: token.place });
        let kind = SpanKind::Pending(self.work().deferred.len() - 1);
        self.add_inline(Inline::Span { kind, content: Vec::new() }, token.place);
    }

    /// `{message}`.
    pub(super) fn warn(&mut self, token: Token, code: Code) {
        let message = self.engine.text_argument(token);
        self.engine.report(Fault::warning(code, token.place, message));
    }

    /// `{list}{level}{number}{title}`.
    pub(super) fn add_to_contents(&mut self, token: Token) {
        let (list, level) = (self.engine.text_argument(token), self.integer_argument(token));
        let (number, title) = (self.engine.argument(token), self.engine.argument(token));
        let number = self.engine.expanded(number);
        let anchor = self.anchor_id(format!("{list}-{}", self.built().contents.entries.len() + 1));
        self.place_anchor(anchor, token.place);
        self.work().contents.entries.push(Entry { list, level, number, title, anchor, command: token });
    }

    /// `{list}{deepest level}`.
    pub(super) fn contents(&mut self, token: Token) {
        let request = (self.engine.text_argument(token), self.integer_argument(token));
        self.end_paragraph();
        self.work().contents.requests.push(request);
        self.add_block(BlockKind::Contents(Vec::new()), token.place);
    }

    pub(super) fn contents_entries(&mut self, list: &str, deepest: i32) -> Vec<ContentsEntry> {
        let entries = self.work().contents.entries.iter().filter(|entry| entry.list == list && entry.level <= deepest);
        let entries: Vec<_> = entries.cloned().collect();
        let levels = || entries.iter().map(|entry| entry.level.max(0));
        let outermost = levels().min().unwrap_or(0);
        let is_plain = self.engine.macro_text("doc@plaincontents").is_some();
        let make = |entry: &Entry| {
            let depth = (entry.level.max(0) - outermost).min(8) as u8;
            self.engine.state.look = Look { bold: depth == 0 && list == "toc" && !is_plain, ..Look::default() };
            let [number, title] = [&entry.number, &entry.title].map(|tokens| {
                let setup = crate::tex::Engine::built_in("doc@repeated", entry.command);
                self.typeset(Kind::Span, [&[setup], &tokens[..]].concat(), entry.command.place).inlines
            });
            ContentsEntry { depth, number, title, style: self.style(), is_plain, anchor: entry.anchor }
        };
        entries.iter().map(make).collect()
    }
}
