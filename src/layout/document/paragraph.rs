//! Paragraphs: a horizontal list is broken into lines, which go on the galley.

use super::{
    OVERFULL, Typesetter, boxes,
    breaking::{self, INFINITELY_BAD, Pass},
    galley::{Galley, Widths},
    inline::{FORBIDDEN, Filling, Node, Word},
    line::{Continuity, glues, natural_width},
    metrics::line_start,
    structure::Kind,
};
use crate::{
    Diagnostic,
    document::tree::{Align, Ending, Glue, GlueSetting, Inline, Paragraph, SpanKind},
    font::Pt,
    layout::Frame,
};

/// Plain TeX's `\pretolerance` and `\tolerance`.
const TOLERANCES: [f64; 2] = [100.0, 200.0];
/// A line that is wider than its room by no more than this is not worth a warning. LaTeX's `\sloppy` has the same.
const FUZZ: Pt = Pt(0.5);
/// For a page break after a hyphen.
const BROKEN_PENALTY: i32 = 100;

/// How the lines of a paragraph lie.
#[derive(Clone, Copy)]
pub struct Measure {
    pub left: Pt,
    pub width: Pt,
    pub align: Align,
}

impl Measure {
    /// That of one line of a paragraph.
    fn of_line(self, paragraph: &Paragraph, line: usize) -> Self {
        let [left, right] = paragraph.shape.get(line).copied().unwrap_or_default().map(Pt);
        Self { left: self.left + left, width: (self.width - left - right).max(Pt(10.0)), ..self }
    }
}

impl<'a> Typesetter<'a> {
    /// `label_overhang` is how far the label of a list item reaches into the first line.
    pub(super) fn paragraph(&mut self, paragraph: &'a Paragraph, label_overhang: Pt, galley: &mut Galley<'a>) {
        if !galley.items.is_empty() {
            galley.glue(paragraph.space_above);
        }
        let width = (galley.width_for(paragraph.width) - Pt(paragraph.left + paragraph.right)).max(Pt(10.0));
        let measure = Measure { left: galley.left + Pt(paragraph.left), width, align: paragraph.align };
        let mut printing = paragraph.content.iter().filter(|inline| match inline {
            Inline::Text { text, .. } => !text.trim().is_empty(),
            _ => !matches!(inline, Inline::Glue(_) | Inline::Anchor(_)),
        });
        // A table that fills more than a page can be divided between its rows, which TeX would not do.
        if let (Some(Inline::Table(table)), None) = (printing.next(), printing.next())
            && galley.widths != Widths::Own
            && !self.is_measuring
            && Pt(table.row_height * table.rows.len() as f32) > Pt(self.document.page.text_height) * 0.9
        {
            paragraph.content.iter().for_each(|inline| {
                if let Inline::Anchor(anchor) = inline {
                    self.target(*anchor, galley)
                }
            });
            return self.long_table(table, paragraph.align, galley);
        }
        let mut nodes = self.nodes(&paragraph.content, width);
        // A space that followed a display in the source starts no line.
        let first = nodes.iter().position(|node| !node.is_weightless()).filter(|_| paragraph.is_continuation);
        if let Some(first) = first.filter(|&first| matches!(nodes[first], Node::Glue(_, Filling::Space(_)))) {
            nodes.remove(first);
        }
        let hang = self.hang(paragraph).min(width / 3.0);
        let measure = Measure { left: measure.left + hang, width: width - hang, ..measure };
        let indent = Pt(paragraph.indent) + label_overhang - hang;
        if indent != Pt::ZERO {
            nodes.splice(..0, [Node::Kern(indent), Node::Penalty(FORBIDDEN, None)]);
        }
        self.break_into_lines(nodes, measure, paragraph, galley);
    }

    /// The lines of a heading that is flush left hang from its number.
    fn hang(&mut self, paragraph: &'a Paragraph) -> Pt {
        let is_heading = self.structure.is_in(|kind| matches!(kind, Kind::Heading(_)));
        let is_flush = matches!(paragraph.align, Align::Left | Align::Justify) && paragraph.indent == 0.0;
        let is_broken = || paragraph.content.iter().any(|inline| matches!(inline, Inline::LineBreak(_)));
        match paragraph.content.iter().find(|inline| !matches!(inline, Inline::Anchor(_))) {
            Some(Inline::Span { kind: SpanKind::Label, content }) if is_heading && is_flush && !is_broken() => {
                self.inside(None, |typesetter| typesetter.natural_line(content, Pt::MAX).width)
            }
            _ => Pt::ZERO,
        }
    }

    /// Sets nodes in the manner of a paragraph, whose own content is only looked at while measuring.
    pub(super) fn break_into_lines(
        &mut self,
        mut nodes: Vec<Node<'a>>,
        measure: Measure,
        paragraph: &Paragraph,
        galley: &mut Galley<'a>,
    ) {
        while nodes.pop_if(|last| matches!(last, Node::Glue(_, Filling::Space(_)))).is_some() {}
        if let Ending::Glue(glue) = paragraph.ending {
            nodes.extend([Node::Penalty(FORBIDDEN, None), Node::Glue(glue, Filling::Nothing)]);
        }
        let fills_last_line = matches!(paragraph.ending, Ending::Glue(_) | Ending::Cut);
        let widths: Vec<_> = (0..=paragraph.shape.len()).map(|line| measure.of_line(paragraph, line).width).collect();
        let breaks = self.choose_breaks(&mut nodes, measure, &widths, fills_last_line);
        let starts =
            breaks.iter().filter(|_| self.is_measuring).map(|&end| line_start(&paragraph.content, &nodes, end));
        let mut starts: Vec<_> = starts.collect();
        let (count, mut penalty) = (breaks.len(), 0);
        let (mut rest, mut continuity, mut start) = (nodes.into_iter(), Continuity::default(), 0);
        for (index, end) in breaks.into_iter().enumerate() {
            let discarded = if index == 0 { 0 } else { breaking::discarded(&rest.as_slice()[..end - start]) };
            if let [Node::Penalty(..), Node::Alternatives(frames), ..] = rest.as_mut_slice()
                && index > 0
            {
                frames.swap(0, 1);
            }
            let taken = rest.by_ref().take(end - start).enumerate();
            let mut line: Vec<_> =
                taken.filter(|(at, node)| *at >= discarded || !node.is_discardable()).map(|(_, node)| node).collect();
            start = end;
            let space_below = if let Some(Node::SpaceBelow(below)) = line.last() { Some(*below) } else { None };
            let is_last = index + 1 == count;
            let is_void = |node: &Node| matches!(node, Node::Mark(crate::layout::Mark::Content(_)) | Node::Source(_));
            if is_last && index > 0 && line.iter().all(is_void) {
                break;
            }
            self.rejoin(&mut line);
            let is_hyphenated = matches!(rest.as_slice().first(), Some(Node::Penalty(_, Some(_))));
            line.extend(line_end(rest.as_slice().first()));
            let mut measure = measure.of_line(paragraph, index);
            if is_last
                && (paragraph.ending == Ending::Centered || paragraph.ending == Ending::CenteredIfAlone && count == 1)
            {
                measure.align = Align::Center;
            }
            let may_be_short = is_last && !fills_last_line || space_below.is_some();
            let frame = self.set_line(line, measure, may_be_short, &mut continuity);
            if index > 0 {
                // No line of a paragraph is left alone at the foot or the head of a page.
                let leaves_one_alone = (index == 1 || is_last) && !self.is_measuring;
                let penalty = paragraph.penalty_after(index - 1, count).saturating_add(penalty);
                galley.penalty(if leaves_one_alone { FORBIDDEN } else { penalty });
            }
            let at = self.adjusted_line(frame, paragraph, galley);
            if let Some(start) = index.checked_sub(1).and_then(|before| starts.get_mut(before)?.take()) {
                galley.starts.push((at, crate::document::size::LineStart { line: index, ..start }));
            }
            penalty = if is_hyphenated { BROKEN_PENALTY } else { 0 };
            galley.space(space_below.unwrap_or_default());
        }
    }

    /// Adds a line of a paragraph between its `\vadjust`s, which keep no distance from it, and gives its index.
    pub(super) fn adjusted_line(&mut self, frame: Frame, paragraph: &Paragraph, galley: &mut Galley<'a>) -> usize {
        let adjustments = std::mem::take(&mut self.adjustments);
        let add = |typesetter: &mut Self, galley: &mut Galley<'a>, wanted: bool| {
            for (blocks, _) in adjustments.iter().filter(|(_, is_above)| *is_above == wanted) {
                let outer = (std::mem::take(&mut galley.depths), galley.last_line_end);
                typesetter.blocks(blocks, galley);
                (galley.depths, galley.last_line_end) = outer;
            }
        };
        add(self, galley, true);
        galley.spaced_line(frame, Some((paragraph.baseline_skip, paragraph.interline)));
        let at = galley.items.len() - 1;
        add(self, galley, false);
        at
    }

    fn choose_breaks(
        &mut self,
        nodes: &mut Vec<Node<'a>>,
        measure: Measure,
        widths: &[Pt],
        fills_last_line: bool,
    ) -> Vec<usize> {
        let is_ragged = measure.align != Align::Justify;
        let extra_stretch = if is_ragged { measure.width / 2.0 } else { Pt::ZERO };
        let first = Pass { tolerance: TOLERANCES[0], extra_stretch, fills_last_line, is_last: false };
        if let Some(breaks) = breaking::breaks(nodes, widths, first) {
            return breaks;
        }
        for node in std::mem::take(nodes) {
            match node {
                Node::Word(word) if word.range.len() == word.text.len() => self.add_divided(word, true, nodes),
                other => nodes.push(other),
            }
        }
        // Where TeX would let a line stick out, it is set loose instead.
        let em = Pt(self.document.page.font_size);
        let passes = [(TOLERANCES[1], Pt::ZERO), (2000.0, em), (INFINITELY_BAD, measure.width / 2.0)];
        let pass = |(tolerance, more): (f64, Pt)| Pass {
            tolerance,
            extra_stretch: extra_stretch + more,
            fills_last_line,
            is_last: tolerance == INFINITELY_BAD,
        };
        passes
            .into_iter()
            .find_map(|next| breaking::breaks(nodes, widths, pass(next)))
            .unwrap_or_else(|| vec![nodes.len()])
    }

    fn set_line(
        &mut self,
        line: Vec<Node<'a>>,
        measure: Measure,
        may_be_short: bool,
        continuity: &mut Continuity,
    ) -> Frame {
        let slack = measure.width - natural_width(&line);
        let is_justified = measure.align == Align::Justify && !may_be_short;
        // One \hfil shares the room of a short line with the glue that ends it.
        let shares = match measure.align {
            _ if is_justified => 0,
            Align::Center => 2,
            _ => 1,
        };
        let ends = std::iter::repeat_n(Glue::FIL, if slack > Pt::ZERO { shares } else { 0 });
        let finite_shrink = glues(&line).map(|glue| Glue { shrink_order: 0, ..glue });
        let setting =
            GlueSetting::taking_up(slack, finite_shrink.chain(ends)).within(if is_justified { 12.0 } else { 0.0 });
        let frame = self.pack(line, setting, continuity);
        self.fit(frame, measure)
    }

    /// Places a line in its measure. One that is too wide is reported, and scaled down if it would leave the margin.
    pub(super) fn fit(&mut self, mut frame: Frame, measure: Measure) -> Frame {
        if self.is_measuring {
            frame.pad(measure.left, Pt::ZERO);
            return frame;
        }
        let page = &self.document.page;
        let excess = frame.width - measure.width;
        let margin = match self.column_width < Pt(page.text_width) {
            true => Pt(page.column_gap) / 2.0,
            false => (Pt(page.width - page.text_width - page.left[0].max(page.left[1]) - page.font_size)).max(Pt::ZERO),
        };
        let room = (measure.width + margin).max(self.column_width - measure.left);
        let is_too_tall = frame.total_height() > Pt(page.text_height + page.baseline_skip);
        let is_too_wide = frame.width > room && crate::layout::graphic::right_edge(&frame) > room;
        let shrinking = (if is_too_wide { measure.width.max(room - margin) / frame.width } else { 1.0 })
            .min(if is_too_tall { Pt(page.text_height) / frame.total_height() } else { 1.0 });
        if shrinking < 1.0 {
            frame = boxes::scaled(frame, shrinking);
            let message = format!("this is too large for the page, and is scaled to {:.0}%", shrinking * 100.0);
            self.warn(Diagnostic::warning(OVERFULL, message, 0..0), self.origin);
        } else if excess > FUZZ {
            let message = format!("a line is {:.1}pt too wide", excess.0);
            self.warn(
                Diagnostic::warning(OVERFULL, message, 0..0).with_hint("reword it, or allow a break with \\-"),
                self.origin,
            );
        }
        let slack = (measure.width - frame.width).max(Pt::ZERO);
        match measure.align {
            Align::Center => frame.pad(measure.left + slack / 2.0, Pt::ZERO),
            Align::Right => frame.pad(measure.left + slack, Pt::ZERO),
            _ => frame.pad(measure.left, Pt::ZERO),
        }
        frame
    }
}

/// What the node that a line ends at leaves on that line: a hyphen, or a space that takes no room.
fn line_end<'a>(node: Option<&Node<'a>>) -> Option<Node<'a>> {
    match node? {
        Node::Penalty(_, Some(hyphen)) => {
            let (shape, width) = (hyphen.clone(), hyphen.width);
            Some(Node::Word(Word { text: "", range: 0..0, style: Default::default(), shape, width }))
        }
        Node::Glue(_, space @ Filling::Space(_)) => Some(Node::Glue(Default::default(), space.clone())),
        _ => None,
    }
}
