//! Paragraphs: a horizontal list is broken into lines, which go on the galley.

use super::{
    OVERFULL, Typesetter, boxes,
    breaking::{self, INFINITELY_BAD, Pass},
    galley::Galley,
    inline::{FORBIDDEN, Filling, Node, Word},
    line::{Continuity, GlueSetting, glues, natural_width},
    structure::Kind,
};
use crate::{
    Diagnostic,
    document::tree::{Align, Inline, Paragraph, SpanKind},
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
    pub baseline_skip: Pt,
}

impl<'a> Typesetter<'a> {
    /// `label_overhang` is how far the label of a list item reaches into the first line.
    pub(super) fn paragraph(&mut self, paragraph: &'a Paragraph, label_overhang: Pt, galley: &mut Galley<'a>) {
        let width = (galley.width() - Pt(paragraph.left + paragraph.right)).max(Pt(10.0));
        let measure = Measure {
            left: galley.left + Pt(paragraph.left),
            width,
            align: paragraph.align,
            baseline_skip: Pt(paragraph.baseline_skip),
        };
        if galley.previous_depth.is_some() {
            galley.glue(paragraph.space_above);
        }
        let mut printing = paragraph.content.iter().filter(|inline| match inline {
            Inline::Text { text, .. } => !text.trim().is_empty(),
            _ => !matches!(inline, Inline::Glue(_) | Inline::Anchor(_)),
        });
        // A table that fills more than a page can be divided between its rows, which TeX would not do.
        if let (Some(Inline::Table(table)), None) = (printing.next(), printing.next())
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
        let first = nodes.iter().position(|node| !matches!(node, Node::Mark(_))).filter(|_| paragraph.is_continuation);
        if let Some(first) = first.filter(|&first| matches!(nodes[first], Node::Glue(_, Filling::Space(_)))) {
            nodes.remove(first);
        }
        let hang = self.hang(paragraph).min(width / 3.0);
        let measure = Measure { left: measure.left + hang, width: width - hang, ..measure };
        let indent = Pt(paragraph.indent) + label_overhang - hang;
        if indent != Pt::ZERO {
            nodes.splice(..0, [Node::Kern(indent), Node::Penalty(FORBIDDEN, None)]);
        }
        self.break_into_lines(nodes, measure, galley);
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

    pub(super) fn break_into_lines(&mut self, mut nodes: Vec<Node<'a>>, measure: Measure, galley: &mut Galley<'a>) {
        while nodes.pop_if(|last| matches!(last, Node::Glue(_, Filling::Space(_)))).is_some() {}
        let breaks = self.choose_breaks(&mut nodes, measure);
        let (count, mut penalty) = (breaks.len(), 0);
        let (mut rest, mut continuity, mut start) = (nodes.into_iter(), Continuity::default(), 0);
        for (index, end) in breaks.into_iter().enumerate() {
            let discarded = if index == 0 { 0 } else { breaking::discarded(&rest.as_slice()[..end - start]) };
            let taken = rest.by_ref().take(end - start).enumerate();
            let mut line: Vec<_> =
                taken.filter(|(at, node)| *at >= discarded || !node.is_discardable()).map(|(_, node)| node).collect();
            start = end;
            let space_below = if let Some(Node::SpaceBelow(below)) = line.last() { Some(*below) } else { None };
            let is_last = index + 1 == count;
            if is_last
                && index > 0
                && line.iter().all(|node| matches!(node, Node::Mark(crate::layout::Mark::Content(_))))
            {
                break;
            }
            self.rejoin(&mut line);
            let is_hyphenated = matches!(rest.as_slice().first(), Some(Node::Penalty(_, Some(_))));
            line.extend(line_end(rest.as_slice().first()));
            let frame = self.set_line(line, measure, is_last || space_below.is_some(), &mut continuity);
            if index > 0 {
                // No line of a paragraph is left alone at the foot or the head of a page.
                let leaves_one_alone = index == 1 || is_last;
                galley.penalty(if leaves_one_alone { FORBIDDEN } else { penalty });
            }
            galley.line(frame, Some(measure.baseline_skip));
            penalty = if is_hyphenated { BROKEN_PENALTY } else { 0 };
            galley.space(space_below.unwrap_or_default());
        }
    }

    fn choose_breaks(&mut self, nodes: &mut Vec<Node<'a>>, measure: Measure) -> Vec<usize> {
        let is_ragged = measure.align != Align::Justify;
        let extra_stretch = if is_ragged { measure.width / 2.0 } else { Pt::ZERO };
        let first = Pass { tolerance: TOLERANCES[0], extra_stretch, is_last: false };
        if let Some(breaks) = breaking::breaks(nodes, measure.width, first) {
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
            is_last: tolerance == INFINITELY_BAD,
        };
        passes
            .into_iter()
            .find_map(|next| breaking::breaks(nodes, measure.width, pass(next)))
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
        let ends = std::iter::repeat_n(super::inline::FIL, if slack > Pt::ZERO { shares } else { 0 });
        let finite_only = glues(&line)
            .map(|glue| if slack < Pt::ZERO { crate::document::tree::Glue { order: 0, ..glue } } else { glue });
        let setting =
            GlueSetting::taking_up(slack, finite_only.chain(ends)).within(if is_justified { 12.0 } else { 0.0 });
        let frame = self.pack(line, setting, continuity);
        self.fit(frame, measure)
    }

    /// Places a line in its measure. One that is too wide is reported, and scaled down if it would leave the margin.
    pub(super) fn fit(&mut self, mut frame: Frame, measure: Measure) -> Frame {
        let page = &self.document.page;
        let excess = frame.width - measure.width;
        let margin = match self.column_width < Pt(page.text_width) {
            true => Pt(page.column_gap) / 2.0,
            false => (Pt(page.width - page.text_width - page.left[0].max(page.left[1])) / 2.0).max(Pt::ZERO),
        };
        let room = (measure.width + margin).max(self.column_width - measure.left);
        let shrinking = (if frame.width > room { measure.width.max(room - margin) / frame.width } else { 1.0 })
            .min(Pt(page.text_height) / frame.total_height().max(Pt(1.0)));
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
