//! Text, formulas, links and boxes.

use std::fmt::{self, Write};

use super::{Escaped, Writer, boxes::Placing};
use crate::document::tree::{AnchorId, Baseline, Family, FormulaId, Inline, Pattern, Rule, Shape, SpanKind, Style};

/// A formula of fewer elements fits the line of a phone.
const LONG_FORMULA: usize = 48;

/// The bytes that start markup, control characters, U+FFFE and U+FFFF.
const NEEDS_CARE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 256 {
        table[byte] = matches!(byte as u8, ..0x20 | b'&' | b'<' | b'>' | 0x7F | 0xC2 | 0xEF);
        byte += 1;
    }
    table
};

/// Whether a line holds what HTML allows in no paragraph.
pub fn has_blocks(line: &[Inline]) -> bool {
    line.iter().any(|inline| match inline {
        Inline::Span { content, .. } => has_blocks(content),
        Inline::Box(boxed) if boxed.is_drawing && !boxed.starts_at_corner => false,
        Inline::Box(boxed) => super::boxes::line_of(boxed).is_none_or(|(line, _)| has_blocks(line)),
        _ => matches!(inline, Inline::Table(_) | Inline::Diagram(_)),
    })
}

/// Whether it starts with punctuation that belongs to what stands before it.
fn clings(inline: &Inline) -> bool {
    matches!(inline, Inline::Text { text, .. } if text.starts_with(['.', ',', ';', ':', ')', '-']))
}

fn is_break(inline: &Inline) -> bool {
    matches!(inline, Inline::LineBreak(_) | Inline::Penalty(..=-10000))
}

/// Whether a line is a few parts with infinite glue between them, rather than running text.
pub fn is_spread(line: &[Inline]) -> bool {
    let weight = |inline: &Inline| usize::from(inline.is_fill()) << usize::from(matches!(inline, Inline::Leaders(_)));
    line.iter().map(weight).sum::<usize>() > 1 && !line.iter().any(is_break)
}

/// The length and the style of the longest piece of text.
pub fn main_style(line: &[Inline]) -> Option<(usize, Style)> {
    let styles = line.iter().filter_map(|inline| match inline {
        Inline::Text { text, style } => Some((text.trim().len(), *style)),
        Inline::Span { kind: SpanKind::Superscript | SpanKind::Subscript, .. } => None,
        Inline::Span { content, .. } => main_style(content),
        _ => None,
    });
    styles.max_by_key(|(length, _)| *length)
}

pub fn vertical_align(baseline: Baseline) -> &'static str {
    match baseline {
        Baseline::Top => "top",
        Baseline::Center => "middle",
        Baseline::Bottom => "bottom",
    }
}

impl<'a> Writer<'a> {
    /// A line in which infinite glue takes effect.
    pub(super) fn spaced_line(&mut self, line: &'a [Inline]) -> fmt::Result {
        for row in line.split_inclusive(is_break) {
            let (row, end) = row.split_at(row.len() - usize::from(row.last().is_some_and(is_break)));
            let is_blank = |inline: &Inline| {
                matches!(inline, Inline::Glue(_) | Inline::Penalty(_))
                    || matches!(inline, Inline::Text { text, .. } if text.trim().is_empty())
            };
            match row.iter().rposition(Inline::is_fill).filter(|&fill| !row[fill + 1..].iter().all(is_blank)) {
                Some(fill) => {
                    self.line(&row[..fill])?;
                    self.wrapped("<span class=\"pushed\">", &row[fill + 1..], "</span>")?;
                }
                None => self.line(row)?,
            }
            self.line(end)?;
        }
        Ok(())
    }

    /// The parts between infinite glue, each as an item of a flexible box.
    pub(super) fn parts(&mut self, line: &'a [Inline]) -> fmt::Result {
        let is_divider = |inline: &Inline| inline.is_fill() || matches!(inline, Inline::Rule(rule) if rule.is_border());
        for part in line.split_inclusive(is_divider) {
            let (part, divider) = part.split_at(part.len() - usize::from(part.last().is_some_and(is_divider)));
            if !part.is_empty() {
                let (start, end) = if has_blocks(part) { ("<div>", "</div>") } else { ("<span>", "</span>") };
                self.wrapped(start, part, end)?;
            }
            self.out.push_str(match divider {
                [Inline::Leaders(leaders)] if matches!(leaders.pattern, Pattern::Rule(_)) => {
                    "<span class=\"fill ruled\"></span>"
                }
                [Inline::Leaders(_)] => "<span class=\"fill dotted\"></span>",
                [Inline::Rule(_)] => "<span class=\"west border\"></span>",
                [_] => "<span class=\"fill\"></span>",
                _ => "",
            });
        }
        Ok(())
    }

    fn wrapped(&mut self, start: &str, line: &'a [Inline], end: &str) -> fmt::Result {
        self.out.push_str(start);
        self.line(line)?;
        self.out.write_str(end)
    }

    pub(super) fn line(&mut self, line: &'a [Inline]) -> fmt::Result {
        let mut rest = line;
        while let Some(inline) = rest.split_off_first() {
            match (inline, rest.first()) {
                (Inline::Span { kind: SpanKind::Superscript, .. }, Some(note @ Inline::Footnote(_)))
                    if !self.is_in_link =>
                {
                    let number = self.notes.len() + 1;
                    write!(self.out, "<a href=\"#note~{number}\" role=\"doc-noteref\">")?;
                    self.inline(inline)?;
                    self.out.push_str("</a>");
                    self.inline(note)?;
                    rest = &rest[1..];
                }
                (Inline::Formula(formula), next) if self.needs_scrolling(*formula) => {
                    self.out.push_str("<span class=\"long\" tabindex=\"0\">");
                    self.inline(inline)?;
                    let (mut after, mut look) = ("", self.context);
                    if let Some(Inline::Text { text, style }) = next.filter(|next| clings(next)) {
                        self.text(&text[..1], *style)?;
                        (after, look, rest) = (&text[1..], *style, &rest[1..]);
                    }
                    self.out.push_str("</span>");
                    self.text(after, look)?;
                }
                // Browsers would end a line between a formula and the punctuation after it.
                (Inline::Formula(_), Some(next @ Inline::Text { text, style })) if clings(next) => {
                    self.out.push_str("<span class=\"joined\">");
                    self.inline(inline)?;
                    self.text(&text[..1], *style)?;
                    self.out.push_str("</span>");
                    self.text(&text[1..], *style)?;
                    rest = &rest[1..];
                }
                // Letters that are spaced out are still one word.
                (Inline::Penalty(10000..), Some(Inline::Glue(glue)))
                    if glue.order == 0 && glue.size < 0.3 * f64::from(self.context.size) =>
                {
                    self.space(glue.size as f32, false)?;
                    rest = &rest[1..];
                }
                _ => self.inline(inline)?,
            }
        }
        Ok(())
    }

    /// Browsers break no formula, so one in running text may be wider than a narrow page.
    fn needs_scrolling(&self, formula: FormulaId) -> bool {
        let is_long = self.document.formulas[formula.0].tree.node_count() >= LONG_FORMULA;
        is_long && self.placing == Placing::Flowing && !self.is_in_link
    }

    fn inline(&mut self, inline: &'a Inline) -> fmt::Result {
        match inline {
            Inline::Text { text, style } => self.text(text, *style),
            Inline::Formula(formula) => self.formula(*formula),
            Inline::Space(_) => self.out.write_char(' '),
            _ if inline.is_fill() => self.out.write_char(' '),
            Inline::Glue(glue) => self.space(glue.size as f32, true),
            Inline::Leaders(leaders) => match leaders.pattern {
                // An underlined space is still a space.
                Pattern::Rule(rule) => self.rule(Rule { width: Some(leaders.glue.size), ..rule }, " "),
                Pattern::Box(_) => {
                    write!(self.out, "<span class=\"dotted\" style=\"width:{}\"></span>", self.rem(leaders.glue.size))
                }
            },
            Inline::Kern(width) => self.space(*width as f32, false),
            Inline::LineBreak(_) | Inline::Penalty(..=-10000) => self.out.write_str("<br>\n"),
            Inline::Rule(rule) => self.rule(**rule, ""),
            Inline::Discretionary(parts) => self.line(&parts.unbroken),
            Inline::Adjustment { blocks, .. } => {
                self.adjustments.push(blocks);
                Ok(())
            }
            Inline::Span { kind, content } => self.span(kind, content),
            Inline::Box(boxed) if boxed.is_drawing => self.drawing(inline),
            Inline::Literal(literal) if literal.draws() => self.drawing(inline),
            Inline::Box(boxed) => self.boxed(boxed),
            Inline::Table(table) => self.table(table),
            Inline::Picture(picture) => self.picture(picture),
            Inline::Diagram(diagram) => self.diagram(diagram),
            Inline::Footnote(blocks) => {
                self.notes.push(blocks);
                write!(self.out, "<span id=\"call~{}\"></span>", self.notes.len())
            }
            Inline::Anchor(anchor) => self.anchor(*anchor),
            // A web page has no pages, so the link round this is all that can be offered.
            Inline::PageNumber { .. } => self.out.write_char('↗'),
            Inline::Placeholder { text, .. } => {
                write!(self.out, "<span class=\"placeholder\" role=\"note\">{}</span>", Escaped(text))
            }
            Inline::Error { text, .. } => write!(self.out, "<code class=\"error\">{}</code>", Escaped(text)),
            Inline::Penalty(_) | Inline::ItalicCorrection | Inline::Mark(_) | Inline::Literal(_) => Ok(()),
        }
    }

    pub(super) fn anchor(&mut self, anchor: AnchorId) -> fmt::Result {
        self.navigation.pass(anchor);
        write!(self.out, "<span id=\"{}\"></span>", self.document.anchors[anchor.0])
    }

    fn space(&mut self, width: f32, may_break: bool) -> fmt::Result {
        let ems = width / self.context.size;
        match ems {
            _ if self.placing == Placing::Ignored => Ok(()),
            -0.02..0.02 => Ok(()),
            0.2..0.45 if may_break => self.out.write_char(' '),
            0.45..0.6 => self.out.write_char('\u{2002}'),
            0.9..1.25 => self.out.write_char('\u{2003}'),
            _ if self.placing == Placing::Exact || ems < 3.0 => {
                let least = if self.placing == Placing::Exact { width } else { -self.context.size };
                write!(self.out, "<span style=\"margin-left:{}\"></span>", self.rem(width.max(least)))
            }
            // Far moves were made for the paper's own width.
            _ => write!(self.out, "<span style=\"margin-left:min({},40%)\"></span>", self.rem(width)),
        }
    }

    fn text(&mut self, text: &str, style: Style) -> fmt::Result {
        let (context, mut ends) = (self.context, Vec::new());
        // A family that is not asked for is the page's.
        let family = if style.family == context.family { Family::Roman } else { style.family };
        self.text_font.note(text, Style { family, ..style }, self.is_in_heading);
        if style != context && !text.trim().is_empty() {
            let mut css = String::new();
            if (style.size / context.size - 1.0).abs() > 0.02 {
                write!(css, "font-size:{:.0}%;", 100.0 * style.size / context.size)?;
            }
            if let Some(color) = style.color.filter(|color| color.0 != [0; 3]) {
                write!(css, "color:{color}")?;
            }
            let coloured = format!("<span style=\"{css}\">");
            let (family, shape) = (
                Some(style.family).filter(|&own| own != context.family),
                Some(style.shape).filter(|&own| own != context.shape),
            );
            let wrappers = [
                (!css.is_empty(), coloured.as_str(), "</span>"),
                (family == Some(Family::Mono), "<code>", "</code>"),
                (family == Some(Family::Sans), "<span class=\"sans\">", "</span>"),
                (shape == Some(Shape::SmallCaps), "<span class=\"caps\">", "</span>"),
                (style.bold && !context.bold, "<b>", "</b>"),
                (matches!(shape, Some(Shape::Italic | Shape::Slanted)), "<i>", "</i>"),
            ];
            for (_, start, end) in wrappers.into_iter().filter(|wrapper| wrapper.0) {
                self.out.push_str(start);
                ends.push(end);
            }
        }

        let mut rest = text;
        while let Some(at) = rest.bytes().position(|byte| NEEDS_CARE[usize::from(byte)]) {
            let (plain, special) = rest.split_at(at);
            let character;
            (character, rest) = special.split_at(special.ceil_char_boundary(1));
            self.out.push_str(plain);
            if character == "\n" { self.out.push('\n') } else { write!(self.out, "{}", Escaped(character))? }
        }
        self.out.push_str(rest);
        self.out.extend(ends.into_iter().rev());
        Ok(())
    }

    pub(super) fn formula(&mut self, formula: FormulaId) -> fmt::Result {
        let (id, formula) = (formula, &self.document.formulas[formula.0]);
        if let Some(color) = formula.color {
            write!(self.out, "<span style=\"color:{color}\">")?;
        }
        self.math_with_insets(id)?;
        self.out.write_str(if formula.color.is_some() { "</span>" } else { "" })
    }

    fn span(&mut self, kind: &SpanKind, content: &'a [Inline]) -> fmt::Result {
        let own = main_style(content).map_or(self.context, |(_, style)| style);
        let (start, end, context) = match kind {
            SpanKind::Link(_) | SpanKind::Url(_) if self.is_in_link => ("", "", self.context),
            SpanKind::Link(anchor) => return self.link(&format!("#{}", self.document.anchors[anchor.0]), content),
            SpanKind::Url(address) => return self.link(address, content),
            SpanKind::Heading(level) => {
                write!(self.out, "<span role=\"heading\" aria-level=\"{}\">", (level - self.top_level + 2).max(2))?;
                self.mark_heading(*level, None)?;
                ("", "</span>", self.context)
            }
            SpanKind::Underline => ("<u>", "</u>", self.context),
            SpanKind::Strike => ("<s>", "</s>", self.context),
            SpanKind::Superscript => ("<sup>", "</sup>", Style { size: own.size, ..self.context }),
            SpanKind::Subscript => ("<sub>", "</sub>", Style { size: own.size, ..self.context }),
            SpanKind::Label | SpanKind::Code | SpanKind::Pending(_) => ("", "", self.context),
        };
        self.in_context(context, |writer| writer.wrapped(start, content, end))
    }

    fn link(&mut self, address: &str, content: &'a [Inline]) -> fmt::Result {
        self.is_in_link = true;
        write!(self.out, "<a href=\"{}\"", Escaped(address))?;
        // A link takes no name from MathML.
        if content.iter().any(|inline| matches!(inline, Inline::Formula(_))) {
            write!(self.out, " aria-label=\"{}\"", Escaped(&self.document.plain_text(content)))?;
        }
        self.wrapped(">", content, "</a>")?;
        self.is_in_link = false;
        Ok(())
    }
}
