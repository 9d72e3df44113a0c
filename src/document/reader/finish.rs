//! The end of a document: what has waited for it is read, and put in its place.

use rustc_hash::FxHashSet;

use super::{Reader, displays, embed, frames::Kind, marks};
use crate::{
    document::{
        tree::{Block, BlockKind, ContentsEntry, Inline, Origin, SpanKind},
        walk::{self, Visitor},
    },
    tex::{Engine, Fault, GroupKind, Mode, Place, Value, codes},
};

/// Text that waits may ask for more of the kind, as a citation in a caption does, but not without end.
const MAX_DEFERRED: usize = 1_000_000;

struct Resolver<'a> {
    deferred: &'a [Vec<Inline>],
    contents: std::vec::IntoIter<Vec<ContentsEntry>>,
    /// For each image, what to show instead if it could not be converted.
    failures: &'a [Option<Inline>],
    is_placed: Vec<bool>,
}

impl Visitor for Resolver<'_> {
    fn blocks(&mut self, blocks: &mut Vec<Block>) {
        blocks.retain_mut(|block| match &mut block.kind {
            BlockKind::Anchor(anchor) => !std::mem::replace(&mut self.is_placed[anchor.0], true),
            BlockKind::Contents(entries) => {
                *entries = self.contents.next().unwrap_or_default();
                true
            }
            _ => true,
        });
    }

    fn line(&mut self, line: &mut Vec<Inline>) {
        let is_pending = |inline: &Inline| matches!(inline, Inline::Span { kind: SpanKind::Pending(_), .. });
        // What is deferred only refers to what was deferred after it, so this ends.
        while line.iter().any(is_pending) {
            for inline in std::mem::take(line) {
                match inline {
                    Inline::Span { kind: SpanKind::Pending(index), .. } => {
                        line.extend(self.deferred.get(index).into_iter().flatten().cloned());
                    }
                    other => line.push(other),
                }
            }
        }
        line.retain_mut(|inline| match inline {
            Inline::Anchor(anchor) => !std::mem::replace(&mut self.is_placed[anchor.0], true),
            Inline::Picture(picture) => {
                if let Some(Inline::Placeholder { text, style, .. }) = self.failures[picture.image.0].clone() {
                    *inline = Inline::Placeholder { text, width: picture.width, height: picture.height, style };
                }
                true
            }
            _ => true,
        });
    }
}

/// For each anchor, whether it has done its work: it was a mark, or the place of a `\write` or of a `\pdfdest`, and
/// nothing refers to it.
fn idle_anchors(body: &mut Vec<Block>, keys: &[String]) -> Vec<bool> {
    struct Users(Vec<bool>);
    impl Visitor for Users {
        fn blocks(&mut self, _: &mut Vec<Block>) {}

        fn line(&mut self, line: &mut Vec<Inline>) {
            for inline in line {
                if let Inline::Span { kind: SpanKind::Link(anchor), .. } | Inline::PageNumber { of: Some(anchor), .. } =
                    inline
                {
                    self.0[anchor.0] = false;
                }
            }
        }
    }
    let is_auxiliary = |key: &String| ["mark:", "write:", "dest:"].iter().any(|start| key.starts_with(start));
    let mut idle = Users(keys.iter().map(is_auxiliary).collect());
    if idle.0.contains(&true) {
        walk::blocks(body, &mut idle);
    }
    idle.0
}

/// Names that are safe in an address, and still unique.
fn name_anchors(keys: &mut [String]) {
    let mut taken = FxHashSet::default();
    for (index, key) in keys.iter_mut().enumerate() {
        let safe = |character: char| {
            if character.is_ascii_alphanumeric() || "-_:.".contains(character) { character } else { '-' }
        };
        *key = key.strip_prefix("label:").unwrap_or(key).chars().map(safe).collect();
        while key.is_empty() || !taken.insert(key.clone()) {
            *key = format!("{key}-{index}");
        }
    }
}

impl Reader<'_> {
    pub(super) fn finish(&mut self) {
        self.close_everything();
        let requests = std::mem::take(&mut self.work().contents.requests);
        let contents: Vec<_> = requests.iter().map(|(list, deepest)| self.contents_entries(list, *deepest)).collect();
        let deferred = self.read_deferred();
        let failures = self.convert_figures();
        self.restore_formulas();

        let has_real_kernel = self.engine.state.has_real_kernel;
        let work = self.work();
        let document = &mut work.document;
        let mut body = work.frames.pop().map(|body| body.blocks).unwrap_or_default();
        if has_real_kernel {
            marks::apply(&work.marks, &mut body, document);
        }
        let is_placed = idle_anchors(&mut body, &document.anchors);
        let mut resolver =
            Resolver { deferred: &deferred, contents: contents.into_iter(), failures: &failures, is_placed };
        document.body = body;
        walk::blocks(&mut document.body, &mut resolver);
        // An anchor may have been in a box that was never used.
        let lost = resolver.is_placed.iter().enumerate().filter(|(_, is_placed)| !**is_placed);
        let lost =
            lost.map(|(index, _)| Block { kind: BlockKind::Anchor(super::AnchorId(index)), origin: Origin::default() });
        document.body.extend(lost);
        name_anchors(&mut document.anchors);

        document.insets.iter_mut().for_each(|inset| walk::line(&mut inset.content, &mut resolver));
        for (formula, mut lines) in std::mem::take(&mut work.formulas.unfinished) {
            lines.iter_mut().for_each(|line| walk::line(line, &mut resolver));
            let mut tree = std::mem::take(&mut document.formulas[formula.0].tree);
            embed::fill(&mut tree, &lines, document.formulas[formula.0].size, document);
            tree.limit_depth(&mut work.diagnostics);
            document.formulas[formula.0].tree = tree;
        }
        for formula in document.formulas.iter_mut().filter(|formula| formula.is_display) {
            formula.numbers = displays::numbers(&formula.tree);
        }
        if document.metadata.language.is_empty() {
            document.metadata.language = document.guess_language().to_owned();
        }
    }

    fn close_everything(&mut self) {
        if let Some(group) = self.engine.state.groups.iter().find(|group| group.kind == GroupKind::Structural) {
            // TeX accepts this too, and all that the group holds is converted.
            let fault = Fault::warning(codes::UNCLOSED, group.place, "this { is still open at the end of the document");
            self.engine.report(fault.with_hint("add a }"));
        }
        self.engine.close_conditions(0);
        self.close_body();
        self.engine.end_input();
        self.engine.insert([Engine::built_in("doc@finish", Value::SPACE.at(Place::default()))]);
        self.run(None);
        self.close_body();
        if self.work().document.page.width == 0.0 {
            self.set_page(Value::SPACE.at(Place::default()));
        }
    }

    fn close_body(&mut self) {
        while self.work().frames.len() > 1 {
            self.close_frame();
        }
        while !self.engine.state.groups.is_empty() {
            self.engine.unwind(self.engine.state.groups.len() - 1);
        }
        self.engine.mode = Mode::Vertical;
    }

    fn read_deferred(&mut self) -> Vec<Vec<Inline>> {
        let mut lines = Vec::new();
        while let Some(deferred) = self.work().deferred.get_mut(lines.len()).filter(|_| lines.len() < MAX_DEFERRED) {
            let (tokens, place) = (std::mem::take(&mut deferred.tokens), deferred.place);
            self.engine.state.look = deferred.look;
            self.engine.renew_budget();
            lines.push(self.typeset(Kind::Span, tokens, place).inlines);
        }
        lines
    }
}
