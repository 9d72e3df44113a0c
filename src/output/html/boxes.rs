//! Boxes and rules. A box that only holds text in place on paper is left out, so that its text can flow.

use std::fmt::{self, Write};

use super::{Writer, inlines::has_blocks};
use crate::document::tree::{Baseline, Block, BlockKind, Boxed, Content, Inline, Paragraph, Rule, Scale};

/// How far the distances of the paper are kept.
#[derive(Clone, Copy, PartialEq)]
pub enum Placing {
    /// In running text, where far moves are cut short.
    Flowing,
    /// In a box of one line.
    Exact,
    /// In a box that has been moved beside its paragraph, where they have lost their sense.
    Ignored,
}

/// If a box takes no room in its line, whether it sticks out to the left.
fn overhang(boxed: &Boxed) -> Option<bool> {
    let line = boxed.line().filter(|_| !boxed.is_drawing)?;
    let mut shown = line.iter().filter(|inline| !inline.is_blank());
    match (boxed.set_width(), shown.next(), shown.next()) {
        (Some(..=0.0), Some(_), _) => Some(line.first().is_some_and(Inline::is_fill)),
        (None, Some(Inline::Box(only)), None) => overhang(only),
        _ => None,
    }
}

/// The box at the start of a line that lies in the margin or in a gap of its paragraph, as an initial or a figure
/// with text round it does, and the side that it floats to.
pub fn floating_start(paragraph: &Paragraph, line: &[Inline]) -> Option<(usize, &'static str)> {
    let at = line.iter().position(|inline| !inline.is_blank())?;
    let Inline::Box(boxed) = &line[at] else { return None };
    match (overhang(boxed)?, paragraph.shape.first()) {
        (_, Some([_, right])) if *right > 1.0 => Some((at, "after")),
        (_, Some([left, _])) if *left > 1.0 => Some((at, "before")),
        (true, _) if paragraph.left <= 0.0 => Some((at, "before")),
        _ => None,
    }
}

/// Blocks, with those of the plain boxes among them in the place of each box.
pub fn flowing(blocks: &[Block]) -> Vec<&Block> {
    let mut all = Vec::with_capacity(blocks.len());
    for block in blocks {
        match &block.kind {
            BlockKind::Paragraph(paragraph)
                if let Some(boxed) = paragraph.full_box()
                    && let (Some(inner), None | Some((_, false))) = (boxed.blocks(), line_of(boxed)) =>
            {
                all.extend(flowing(inner));
            }
            _ => all.push(block),
        }
    }
    all
}

/// The one line of a box, and whether rules make a frame round it. A stack may hold no more than that.
pub fn line_of(boxed: &Boxed) -> Option<(&[Inline], bool)> {
    let blocks = match &boxed.content {
        Content::Line(line) => return Some((line, false)),
        Content::Blocks(blocks) => blocks,
    };
    if blocks.iter().any(|block| matches!(block.kind, BlockKind::Anchor(_))) {
        return None;
    }
    let mut shown = blocks.iter().map(|block| &block.kind).filter(|kind| kind.is_shown());
    match [(); 4].map(|()| shown.next()) {
        [None, ..] => Some((&[], false)),
        [Some(BlockKind::Paragraph(only)), None, ..] if only.is_box => Some((&only.content, false)),
        [Some(BlockKind::Rule(_)), Some(BlockKind::Paragraph(middle)), Some(BlockKind::Rule(_)), None] => {
            match middle.boxed()?.line()? {
                [Inline::Rule(left), inside @ .., Inline::Rule(right)] if left.is_border() && right.is_border() => {
                    Some((inside, true))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

impl<'a> Writer<'a> {
    pub(super) fn rule(&mut self, rule: Rule, text: &str) -> fmt::Result {
        let em = f64::from(self.context.size);
        let (width, depth) =
            (rule.width.unwrap_or_default(), rule.depth.unwrap_or(if rule.height.is_some() { 0.0 } else { 0.3 * em }));
        let height = rule.height.unwrap_or(0.8 * em) + depth;
        if width <= 0.0 || height <= 0.0 {
            return self.out.write_str(text);
        }
        let [width, height, depth] = [width, height, -depth].map(|length| self.rem(length));
        let color = rule.color.map(|color| format!(";color:{color}")).unwrap_or_default();
        write!(
            self.out,
            "<span class=\"rule\" style=\"width:{width};height:{height};vertical-align:{depth}{color}\">{text}</span>"
        )
    }

    pub(super) fn boxed(&mut self, boxed: &'a Boxed) -> fmt::Result {
        let mut css = self.box_style(boxed)?;
        let Some((line, is_framed)) = line_of(boxed) else { return self.stack(boxed, css) };
        css.push_str(if is_framed { "border:1px solid;padding-block:0.15em;" } else { "" });
        let has_borders = line.iter().any(|inline| matches!(inline, Inline::Rule(rule) if rule.is_border()));
        // Paragraphs and tables that take no room would lie on top of other text.
        let is_kept = |width: &f64| *width > 0.0 || self.placing != Placing::Ignored && !has_blocks(line);
        match (line, boxed.set_width().filter(is_kept)) {
            ([], None) if css.is_empty() => return Ok(()),
            ([Inline::Picture(picture)], _) if boxed.rotation != 0.0 => {
                return self.turned_picture(picture, boxed.rotation);
            }
            (_, None) if css.is_empty() && !has_borders => return self.line(line),
            (_, None) => {}
            (_, Some(width)) => {
                let overflow = match [line.first(), line.last()].map(|end| end.is_some_and(Inline::is_fill)) {
                    [true, true] => "center",
                    [true, false] => "end",
                    _ => "start",
                };
                write!(css, "width:{};justify-content:{overflow}", self.rem(width.max(0.0)))?;
            }
        }
        let tag = if has_blocks(line) { "div" } else { "span" };
        write!(self.out, "<{tag} class=\"line\" style=\"{css}\">")?;
        let placing = if self.placing == Placing::Ignored { Placing::Ignored } else { Placing::Exact };
        self.placed(placing, |writer| writer.parts(line))?;
        write!(self.out, "</{tag}>")
    }

    fn placed(&mut self, placing: Placing, write: impl FnOnce(&mut Self) -> fmt::Result) -> fmt::Result {
        let outer = std::mem::replace(&mut self.placing, placing);
        write(self)?;
        self.placing = outer;
        Ok(())
    }

    /// The start of a line, as [`floating_start`] has found it.
    pub(super) fn floating(&mut self, line: &'a [Inline], side: &str) -> fmt::Result {
        let tag = if has_blocks(line) { "div" } else { "span" };
        write!(self.out, "<{tag} class=\"{side}\">")?;
        self.placed(Placing::Ignored, |writer| writer.line(line))?;
        write!(self.out, "</{tag}>")
    }

    fn stack(&mut self, boxed: &'a Boxed, mut css: String) -> fmt::Result {
        // A box that takes no room on paper would be unreadable without any.
        if let Some(width) = boxed.set_width().filter(|&width| width > 0.0).or(boxed.measure) {
            write!(css, "width:{};", self.rem(width.max(0.0)))?;
        }
        let class = match boxed.baseline {
            Baseline::Top => " by-first",
            Baseline::Center => " by-middle",
            Baseline::Bottom => "",
        };
        write!(self.out, "<div class=\"stack{class}\" style=\"{css}\">")?;
        self.placed(Placing::Flowing, |writer| writer.blocks(boxed.blocks().unwrap_or_default()))?;
        self.out.write_str("</div>")
    }

    fn box_style(&self, boxed: &Boxed) -> Result<String, fmt::Error> {
        let mut css = String::new();
        // A stack is moved to put one of its lines on the baseline, by a distance that only holds on paper.
        let holds_stack =
            boxed.blocks().is_some() || matches!(boxed.line(), Some([Inline::Box(inner)]) if inner.blocks().is_some());
        if boxed.raise != 0.0 && !holds_stack && self.placing != Placing::Ignored {
            write!(css, "vertical-align:{};", self.rem(boxed.raise))?;
        }
        if let Some(frame) = boxed.frame {
            write!(
                css,
                "padding:{};{}",
                self.rem(frame.padding),
                if frame.thickness > 0.0 { "border:1px solid;" } else { "" }
            )?;
            frame.background.iter().try_for_each(|color| write!(css, "background:{color};"))?;
        }
        if let Some(scale @ Scale::By(_)) = boxed.scale {
            let [across, up] = scale.factors(Default::default());
            write!(css, "zoom:{};", across.abs())?;
            if across != up || up < 0.0 {
                write!(css, "scale:{} {};", across.signum(), up / across.abs())?;
            }
        }
        // Text that is turned to fit the paper is easier to read level, so only symbols are turned.
        if matches!(&boxed.content, Content::Line(line) if matches!(line[..], [Inline::Formula(_)]))
            && boxed.rotation != 0.0
        {
            write!(css, "rotate:{}deg;", -boxed.rotation)?;
        }
        css.push_str(if boxed.is_invisible { "visibility:hidden;" } else { "" });
        Ok(css)
    }
}
