//! Boxes and their registers (§1071 onwards).

use super::{Reader, frames::Kind, measure::Size};
use crate::{
    document::tree::{Align, Baseline, BlockKind, Boxed, Content, Frame, Inline, Paragraph, Role, Scale},
    tex::Value,
    tex::{BoxPart, Fault, Meaning, Place, Scope, Slot, Token, codes},
};

/// The ways to come by a box.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Line,
    Stack(Baseline),
    Register {
        empties: bool,
    },
    /// `\doc@alter{property}{value}` and another box.
    Altered,
}

/// The most boxes that may lie one inside another.
const MAX_NESTING: usize = 200;

fn is_fill(inline: &Inline) -> bool {
    matches!(inline, Inline::Glue(glue) if glue.order > 0)
}

/// Takes the infinite glue off the ends of a line, and says how that glue aligned it.
pub fn take_alignment(line: &mut Vec<Inline>) -> Option<Align> {
    let order = |inline: &Inline| if let Inline::Glue(glue) = inline { glue.order } else { 0 };
    let strongest = line.iter().map(order).max().filter(|&order| order > 0)?;
    let is_blank = |inline: &&Inline| match inline {
        Inline::Text { text, .. } => text.trim().is_empty(),
        Inline::Rule { width, .. } => *width == 0.0,
        other => matches!(other, Inline::Glue(_) | Inline::Kern(_) | Inline::Anchor(_)),
    };
    let start = line.iter().take_while(is_blank).count();
    let end = line.len() - line[start..].iter().rev().take_while(is_blank).count();
    let has_fill = |part: &[Inline]| part.iter().any(|inline| order(inline) == strongest);
    if has_fill(&line[start..end]) || line.iter().any(|inline| matches!(inline, Inline::Leaders { .. })) {
        return None;
    }
    let align = match (has_fill(&line[..start]), has_fill(&line[end..])) {
        (true, true) => Align::Center,
        (true, false) => Align::Right,
        _ => Align::Left,
    };
    line.retain(|inline| !is_fill(inline));
    Some(align)
}

impl Boxed {
    /// Whether it does nothing but hold its content.
    pub fn is_plain(&self) -> bool {
        self.frame.is_none() && self.scale.is_none() && !self.is_invisible && self.rotation == 0.0 && self.raise == 0.0
    }
}

impl Reader<'_> {
    /// A command that makes a box, where no other command has asked for one.
    pub(super) fn any_box(&mut self, token: Token, source: Source) {
        if let Some(boxed) = self.make_box(token, source) {
            self.add_box(boxed, token.place);
        }
    }

    /// The box that must follow `command`. `None` if it is void.
    pub(super) fn read_box(&mut self, command: Token) -> Option<Boxed> {
        let next = self.next_in_text();
        if let Some((token, Meaning::Document(primitive))) = next
            && let Some(source) = super::box_source(primitive)
        {
            return self.make_box(token, source);
        }
        next.into_iter().for_each(|(token, _)| self.engine.put_back(token));
        let message = format!("{} must be followed by a box", self.engine.describe(command.value));
        self.engine.report(Fault::error(codes::BAD_ARGUMENT, command.place, message).with_hint("write \\hbox{…}"));
        None
    }

    fn make_box(&mut self, token: Token, source: Source) -> Option<Boxed> {
        match source {
            Source::Line => {
                let (width, spread) = self.box_size(token);
                let frame = self.braced(Kind::Line, token);
                let boxed = Boxed { content: Content::Line(self.line_of(frame)), width, ..Boxed::default() };
                Some(Boxed { width: width.or_else(|| Some(spread? + self.measure(&boxed).width)), ..boxed })
            }
            Source::Stack(baseline) => {
                let (height, spread) = self.box_size(token);
                let frame = self.braced(Kind::Stack, token);
                let content = Content::Blocks(frame.blocks);
                let boxed = Boxed { content, width: frame.width, height, baseline, ..Boxed::default() };
                let natural = || self.measure(&boxed);
                Some(Boxed {
                    height: height.or(spread.map(|spread| spread + natural().height + natural().depth)),
                    ..boxed
                })
            }
            Source::Register { empties } => self.register_box(token, empties),
            Source::Altered => {
                self.engine.begin_group(crate::tex::GroupKind::Structural, token.place);
                let depth = self.engine.state.groups.len() - 1;
                let boxed = self.altered_box(token);
                self.engine.unwind(depth);
                boxed
            }
        }
    }

    /// The size after `to`, or what `spread` adds to the natural one.
    fn box_size(&mut self, token: Token) -> (Option<f32>, Option<f32>) {
        if self.engine.keyword("spread") {
            return (None, Some(self.read_length(token)).filter(|&spread| spread > 0.0));
        }
        (self.engine.keyword("to").then(|| self.read_length(token)), None)
    }

    fn register_box(&mut self, token: Token, empties: bool) -> Option<Boxed> {
        let number = self.engine.box_number(token);
        let [content, width] = [BoxPart::Content, BoxPart::Width].map(|part| Slot::of_box(number, part));
        let index = self.engine.state.register(content).glue().width.unsigned_abs().checked_sub(1)?;
        let mut boxed = self.work().boxes.get(index as usize)?.clone();
        let size = self.measure(&boxed);
        self.engine.spend(size.parts);
        // An author may have changed the width since.
        let width = self.points(crate::tex::Scaled(self.engine.state.register(width).glue().width));
        if (width - size.width).abs() > 0.1 {
            boxed.width = Some(width);
        }
        if empties {
            BoxPart::ALL.into_iter().for_each(|part| self.engine.state.clear_register(Slot::of_box(number, part)));
        }
        Some(boxed)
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
            "frame" | "background" => {
                let (thickness, padding) = (self.length_argument(token), self.length("fboxsep"));
                let background = (property == "background").then(|| self.engine.color(token)).flatten();
                outer.frame = Some(Frame { thickness, padding, background });
            }
            _ => outer.is_invisible = true,
        }
        let inner = self.read_box(token)?;
        Some(if inner.is_plain() {
            Boxed {
                content: inner.content,
                width: inner.width,
                height: inner.height,
                baseline: inner.baseline,
                ..outer
            }
        } else {
            Boxed { content: Content::Line(vec![Inline::Box(Box::new(inner))]), ..outer }
        })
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

    /// `\setbox`.
    pub(super) fn set_box(&mut self, token: Token) {
        let scope = self.engine.take_scope();
        let number = self.engine.box_number(token);
        self.engine.optional_equals();
        let mut boxed = self.read_box(token);
        let size = boxed.as_ref().map_or_else(Size::default, |boxed| self.measure(boxed));
        if size.nesting > MAX_NESTING {
            self.engine.halt(token.place, format!("boxes are nested more than {MAX_NESTING} deep"));
            boxed = None;
        }
        // The sign tells a horizontal box from a vertical one.
        let content = boxed.map_or(0, |boxed| {
            let sign = if matches!(boxed.content, Content::Line(_)) { 1 } else { -1 };
            self.work().boxes.push(boxed);
            sign * self.work().boxes.len() as i32
        });
        let [width, height, depth] = [size.width, size.height, size.depth].map(|points| self.scaled(points).0);
        self.set_box_parts(number, [content, width, height, depth], scope);
    }

    fn set_box_parts(&mut self, number: u32, values: [i32; 4], scope: Scope) {
        for (part, value) in BoxPart::ALL.into_iter().zip(values) {
            self.engine.state.set_number(Slot::of_box(number, part), value, scope);
        }
    }

    pub(super) fn box_part(&mut self, token: Token, part: BoxPart) -> (crate::tex::Bank, crate::tex::Glue) {
        let slot = Slot::of_box(self.engine.box_number(token), part);
        (slot.bank, self.engine.state.register(slot).glue())
    }

    pub(super) fn set_box_part(&mut self, token: Token, scope: Scope, part: BoxPart) {
        let slot = Slot::of_box(self.engine.box_number(token), part);
        self.engine.optional_equals();
        let size = self.engine.dimension(token);
        self.engine.state.set_number(slot, size.0, scope);
    }

    /// Whether a box register is void (0), or holds a horizontal (1) or a vertical box (−1).
    pub(super) fn is_box(&mut self, token: Token, sign: i32) -> bool {
        self.box_part(token, BoxPart::Content).1.width.signum() == sign
    }

    /// `\unhbox` and its kin.
    pub(super) fn unbox(&mut self, token: Token, is_horizontal: bool, empties: bool) {
        if is_horizontal && self.waits_for_paragraph(token) {
            return;
        }
        match self.register_box(token, empties) {
            Some(Boxed { content: Content::Line(mut line), .. }) if is_horizontal => {
                self.top().inlines.append(&mut line)
            }
            Some(Boxed { content: Content::Blocks(mut blocks), .. }) if !is_horizontal => {
                self.end_paragraph();
                self.top().blocks.append(&mut blocks);
            }
            Some(boxed) => self.add_box(boxed, token.place),
            None => {}
        }
    }

    /// `\raise` for a `sign` of 1, `\lower` for −1.
    pub(super) fn raise(&mut self, token: Token, sign: f32) {
        let distance = sign * self.read_length(token);
        if let Some(boxed) = self.read_box(token) {
            self.add_inline(Inline::Box(Box::new(Boxed { raise: boxed.raise + distance, ..boxed })), token.place);
        }
    }

    /// `\moveright` for a `sign` of 1, `\moveleft` for −1.
    pub(super) fn move_box(&mut self, token: Token, sign: f32) {
        let left = (sign * self.read_length(token)).max(0.0);
        let Some(boxed) = self.read_box(token) else { return };
        self.end_paragraph();
        let count = self.top().blocks.len();
        self.add_box(boxed, token.place);
        let blocks = self.top().blocks.split_off(count);
        self.add_block(BlockKind::Division { role: Role::Plain, left, right: 0.0, blocks }, token.place);
    }

    fn add_box(&mut self, boxed: Boxed, place: Place) {
        if self.is_horizontal() {
            return self.add_inline(Inline::Box(Box::new(boxed)), place);
        }
        let hsize = self.length("hsize");
        let is_full = boxed.width.is_some_and(|width| width > 0.95 * hsize);
        let (content, align) = match boxed {
            Boxed { content: Content::Blocks(_), height: None, .. }
                if boxed.is_plain() && (is_full || boxed.width.is_none()) =>
            {
                let Content::Blocks(mut blocks) = boxed.content else { return };
                self.top().width = self.top().width.or(boxed.width);
                return self.top().blocks.append(&mut blocks);
            }
            // A line of full width is a paragraph, so that it can break where the page is narrower.
            Boxed { content: Content::Line(_), .. } if boxed.is_plain() && is_full => {
                let Content::Line(mut line) = boxed.content else { return };
                self.top().width = boxed.width;
                let align = take_alignment(&mut line);
                (line, align.unwrap_or(Align::Left))
            }
            _ => (vec![Inline::Box(Box::new(boxed))], Align::Left),
        };
        self.add_line(content, align, place);
    }

    /// Adds a paragraph that is one line, with no indent.
    pub(super) fn add_line(&mut self, content: Vec<Inline>, align: Align, place: Place) {
        let paragraph = Paragraph { content, align, baseline_skip: self.baseline_skip(), ..Paragraph::default() };
        self.add_block(BlockKind::Paragraph(paragraph), place);
    }
}
