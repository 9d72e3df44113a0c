//! Making boxes, and putting them on a list (§1071 onwards).

use super::{
    Reader,
    frames::{GroupCode, Kind},
    sizes::LastPacked,
};
use crate::{
    document::tree::{
        Align, Baseline, Block, BlockKind, Boxed, Content, Extent, Frame, Inline, PageBreak, PageChange, Paragraph,
        PreviousDepth, Scale, alignment_of,
    },
    tex::{Engine, Fault, Meaning, Place, Token, Value, codes},
};

/// The ways to come by a box.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Line,
    Stack(Baseline),
    Register {
        empties: bool,
    },
    Last,
    Split,
    /// `\doc@alter{property}{value}` and another box.
    Altered,
}

/// What a box is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    List,
    Register,
    Other,
}

/// The most boxes that may lie one inside another.
const MAX_NESTING: usize = 200;

/// Takes the infinite glue off the ends of a line, and says how that glue aligned it.
pub fn take_alignment(line: &mut Vec<Inline>) -> Option<Align> {
    let (align, _) = alignment_of(line)?;
    line.retain(|inline| !inline.is_fill());
    Some(align)
}

/// Blocks without the boxes of full width that their text stands in, for a heading or a title.
pub fn unboxed(blocks: Vec<Block>) -> Vec<Block> {
    let mut all = Vec::with_capacity(blocks.len());
    for mut block in blocks {
        if let BlockKind::Paragraph(paragraph) = &mut block.kind
            && paragraph.full_box().is_some()
            && let Some(Inline::Box(boxed)) = paragraph.content.pop()
        {
            match boxed.content {
                Content::Blocks(inner) => {
                    all.extend(unboxed(inner));
                    continue;
                }
                Content::Line(mut line) => {
                    paragraph.align = take_alignment(&mut line).unwrap_or(Align::Left);
                    (paragraph.content, paragraph.is_box) = (line, false);
                }
            }
        }
        all.push(block);
    }
    all
}

impl Reader<'_> {
    /// A command that makes a box, where no other command has asked for one.
    pub(super) fn any_box(&mut self, token: Token, source: Source) {
        match (self.make_box(token, source, Purpose::List), source) {
            (Some(boxed), Source::Register { .. }) => self.add_stored_box(boxed, token),
            (Some(boxed), _) => self.add_box(boxed, token.place),
            (None, _) => {}
        }
    }

    /// The box that must follow `command`. `None` if it is void.
    pub(super) fn read_box(&mut self, command: Token) -> Option<Boxed> {
        self.read_box_for(command, Purpose::Other)
    }

    pub(super) fn read_box_for(&mut self, command: Token, purpose: Purpose) -> Option<Boxed> {
        let next = self.next_in_text();
        if let Some((token, Meaning::Document(primitive))) = next
            && let Some(source) = super::box_source(primitive)
        {
            return self.make_box(token, source, purpose);
        }
        next.into_iter().for_each(|(token, _)| self.engine.put_back(token));
        let message = format!("{} must be followed by a box", self.engine.describe(command.value));
        self.engine.report(Fault::error(codes::BAD_ARGUMENT, command.place, message).with_hint("write \\hbox{…}"));
        None
    }

    fn make_box(&mut self, token: Token, source: Source, purpose: Purpose) -> Option<Boxed> {
        let boxed = match source {
            Source::Line => self.new_box(token, None, purpose),
            Source::Stack(baseline) => self.new_box(token, Some(baseline), purpose),
            Source::Register { empties } => self.register_box(token, empties)?,
            Source::Last => self.last_box(token)?,
            Source::Split => self.split_box(token)?,
            Source::Altered => {
                let depth = self.engine.state.groups.len();
                self.begin_group(GroupCode::Simple, token.place);
                let boxed = self.altered_box(token);
                self.engine.unwind(depth);
                boxed?
            }
        };
        if boxed.bulk.nesting > MAX_NESTING {
            self.engine.halt(token.place, format!("boxes are nested more than {MAX_NESTING} deep"));
            return None;
        }
        Some(boxed)
    }

    /// A stack with this baseline, or else a line.
    fn new_box(&mut self, token: Token, baseline: Option<Baseline>, purpose: Purpose) -> Boxed {
        let extent = self.read_extent(token);
        let (code, kind, hook) = match baseline {
            None if purpose == Purpose::List && !self.is_horizontal() => {
                (GroupCode::AdjustedLine, Kind::Line, "everyhbox")
            }
            None => (GroupCode::Line, Kind::Line, "everyhbox"),
            Some(Baseline::Bottom) => (GroupCode::Stack, Kind::Stack, "everyvbox"),
            Some(Baseline::Top) => (GroupCode::TopStack, Kind::Stack, "everyvbox"),
            Some(Baseline::Center) => (GroupCode::CenteredStack, Kind::Stack, "everyvbox"),
        };
        let start = |engine: &mut Engine| {
            engine.insert_register(hook, token.place);
            if purpose == Purpose::Register {
                engine.finish_assignment();
            }
        };
        let frame = self.braced_in(code, kind, token, start);
        self.work().last_packed = if extent == Extent::Natural { LastPacked::Natural } else { LastPacked::Loose };
        let Some(baseline) = baseline else { return Boxed { extent, ..Boxed::of_line(self.line_of(frame)) } };
        let (axis, max_depth) = (crate::document::drawing::AXIS * self.style().size, Some(frame.max_depth));
        Boxed { extent, baseline, axis, max_depth, ..Boxed::new(Content::Blocks(frame.blocks), frame.room) }
    }

    /// `to` or `spread` and a length, if one of them comes.
    pub(super) fn read_extent(&mut self, token: Token) -> Extent {
        if self.engine.keyword("to") {
            Extent::To(self.read_length(token))
        } else if self.engine.keyword("spread") {
            Extent::Spread(self.read_length(token))
        } else {
            Extent::Natural
        }
    }

    fn altered_box(&mut self, token: Token) -> Option<Boxed> {
        let property = self.engine.text_argument(token);
        let mut outer = Boxed::default();
        let number =
            |reader: &mut Self| reader.engine.text_argument(token).parse().ok().filter(|n: &f32| n.abs() < 1e4);
        match property.as_str() {
            "rotate" => outer.rotation = number(self).unwrap_or(0.0),
            "scale" => outer.scale = Some(Scale::By([(); 2].map(|()| number(self).unwrap_or(1.0)))),
            "size" => outer.scale = Some(Scale::To([(); 2].map(|()| self.size_argument(token)))),
            "totalsize" => outer.scale = Some(Scale::ToTotal([(); 2].map(|()| self.size_argument(token)))),
            "frame" | "background" => {
                let (thickness, padding) = (self.length_argument(token), self.length("fboxsep"));
                let background = (property == "background").then(|| self.engine.color(token)).flatten();
                outer.frame = Some(Frame { thickness, padding, background });
            }
            "sheet" => return self.read_box(token).map(|boxed| Boxed { is_sheet: true, ..boxed }),
            "drawing" | "pagedrawing" => {
                let starts_at_corner = property == "pagedrawing";
                let mut boxed = self.read_box(token)?;
                boxed.bulk.has_loose_code = false;
                return Some(Boxed { is_drawing: true, starts_at_corner, ..boxed });
            }
            _ => outer.is_invisible = true,
        }
        let inner = self.read_box(token)?;
        let inner = if inner.is_plain() && inner.assigned == [None; 3] && !inner.is_drawing {
            inner
        } else {
            Boxed::of_line(vec![inner.into()])
        };
        let Boxed { frame, rotation, scale, is_invisible, .. } = outer;
        Some(Boxed { frame, rotation, scale, is_invisible, ..inner })
    }

    /// A length, or `!` for none.
    fn size_argument(&mut self, token: Token) -> Option<f32> {
        let tokens = self.engine.argument(token);
        if self.engine.text_of(tokens.clone()) == "!" {
            return None;
        }
        let [open, close] = [Value::BEGIN_GROUP, Value::END_GROUP].map(|brace| brace.at(token.place));
        self.engine.insert([open].into_iter().chain(tokens).chain([close]));
        Some(self.length_argument(token))
    }

    /// `\raise` for a `sign` of 1, `\lower` for −1.
    pub(super) fn raise(&mut self, token: Token, sign: f64) {
        let raise = sign * self.read_length(token);
        if let Some(boxed) = self.read_box(token) {
            self.add_inline(Boxed { raise, ..boxed }.into(), token.place);
        }
    }

    /// `\moveright` for a `sign` of 1, `\moveleft` for −1.
    pub(super) fn move_box(&mut self, token: Token, sign: f64) {
        let shift = sign * self.read_length(token);
        self.end_paragraph();
        if let Some(boxed) = self.read_box_for(token, Purpose::List) {
            let content = (shift != 0.0).then_some(Inline::Kern(shift)).into_iter().chain([boxed.into()]);
            self.add_box_line(content.collect(), token.place);
        }
    }

    pub(super) fn add_box(&mut self, boxed: Boxed, place: Place) {
        if !self.is_horizontal() {
            self.add_box_line(vec![boxed.into()], place);
        } else if !self.becomes_indent(&boxed) {
            self.add_inline(boxed.into(), place);
        }
    }

    /// What `\vadjust` has put into the box goes on the list beside it.
    fn add_box_line(&mut self, mut content: Vec<Inline>, place: Place) {
        let mut beside = [Vec::new(), Vec::new()];
        if let Some(Inline::Box(boxed)) = content.last_mut()
            && let Content::Line(line) = &mut boxed.content
        {
            for adjustment in line.extract_if(.., |inline| matches!(inline, Inline::Adjustment { .. })) {
                let Inline::Adjustment { blocks, is_above } = adjustment else { continue };
                beside[usize::from(is_above)].extend(blocks);
            }
        }
        let [below, above] = beside;
        self.add_unboxed(above, place);
        let paragraph =
            self.with_line_spacing(Paragraph { content, align: Align::Left, is_box: true, ..Paragraph::default() });
        self.add_block(BlockKind::Paragraph(paragraph), place);
        self.add_unboxed(below, place);
    }

    /// Adds blocks that neither heed `\prevdepth` nor change it.
    pub(super) fn add_unboxed(&mut self, mut blocks: Vec<Block>, place: Place) {
        if !blocks.is_empty() {
            self.add_block(BlockKind::PreviousDepth(PreviousDepth::Suspend), place);
            self.top().blocks.append(&mut blocks);
            self.add_block(BlockKind::PreviousDepth(PreviousDepth::Resume), place);
        }
    }

    /// Adds a paragraph that is one line, with no indent.
    pub(super) fn add_line(&mut self, content: Vec<Inline>, align: Align, place: Place) {
        let paragraph = self.with_line_spacing(Paragraph { content, align, ..Paragraph::default() });
        self.add_block(BlockKind::Paragraph(paragraph), place);
    }

    /// `\shipout`: the box is a page of its own, without a head or a foot.
    pub(super) fn ship_out(&mut self, token: Token) {
        let Some(boxed) = self.read_box(token) else { return };
        let bare = PageChange::Style { style: Box::default(), is_for_one_page: true };
        let page = Paragraph { content: vec![boxed.into()], is_box: true, ..Paragraph::default() };
        let kinds = [
            BlockKind::Break(PageBreak::Page),
            BlockKind::Page(bare),
            BlockKind::Paragraph(page),
            BlockKind::Break(PageBreak::Page),
        ];
        let origin = self.origin(token.place);
        if let Some(outer) = self.work().frames.iter_mut().rfind(|frame| !frame.is_inner && !frame.is_horizontal()) {
            outer.blocks.extend(kinds.map(|kind| Block { kind, origin }));
        }
    }
}
