//! Paragraphs: a horizontal list is broken into lines, which go on the galley.

use std::rc::Rc;

use super::{
    OVERFULL, Typesetter, boxes,
    breaking::{self, EXPANSION, INFINITELY_BAD, Pass, expandable},
    galley::{Galley, Widths},
    inline::{FORBIDDEN, Filling, Node, Word},
    line::{Continuity, glues, natural_width},
    metrics::line_start,
    protrusion,
    structure::Kind,
};
use crate::{
    Diagnostic,
    document::tree::{Align, Breaking, Ending, Flexibility, Glue, GlueSetting, Inline, Paragraph, SpanKind},
    font::{Fonts, Pt},
    layout::Frame,
};

/// A line that TeX lets stick out is kept, if letters that are narrower by this share make it fit.
const MOST_SQUEEZE: f32 = 0.035;
/// A shape of more lines than this would not fit on a page.
const MOST_WRAPPED_LINES: usize = 45;
/// For `\looseness`, breaks are told apart by the number of lines before them, up to this many.
const COUNTED_LINES: usize = 200;
/// A line that is wider than its room by no more than this is not worth a warning. LaTeX's `\sloppy` has the same.
const FUZZ: Pt = Pt(0.5);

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
        self.words.breaking = paragraph.breaking;
        galley.float_places.clear();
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
        let fills_last_line =
            matches!(paragraph.ending, Ending::Glue(_) | Ending::Cut) || paragraph.breaking.fills_last_line;
        let rules = &paragraph.breaking;
        let distinct = paragraph.shape.len().max(if rules.looseness == 0 { 0 } else { COUNTED_LINES });
        let widths: Vec<_> = (0..=distinct).map(|line| measure.of_line(paragraph, line).width).collect();
        let breaks = self.choose_breaks(&mut nodes, measure, &widths, rules, fills_last_line);
        let starts =
            breaks.iter().filter(|_| self.is_measuring).map(|&end| line_start(&paragraph.content, &nodes, end));
        let mut starts: Vec<_> = starts.collect();
        let (count, mut penalty, follows_heading) = (breaks.len(), 0, galley.is_glued && !self.is_measuring);
        // Lines that make room for something stay on its page.
        let is_wrapped = galley.is_main && paragraph.shape.len() < MOST_WRAPPED_LINES;
        let is_beside_figure =
            |line: usize| is_wrapped && paragraph.shape.get(line).is_some_and(|sides| sides[0] + sides[1] > 30.0);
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
            // As in TeX, a `\\` at the end leaves an empty line, unless lines are centred or ragged.
            if is_last && index > 0 && measure.align != Align::Justify && line.iter().all(is_void) {
                break;
            }
            self.rejoin(&mut line);
            let is_hyphenated = matches!(rest.as_slice().first(), Some(Node::Penalty(_, Some(_))));
            let hyphen =
                if let Some(Node::Penalty(_, hyphen)) = rest.as_slice().first() { hyphen.as_deref() } else { None };
            let hanging = (rules.protrudes && !self.is_measuring)
                .then(|| [protrusion::at_start(&line, &self.fonts), protrusion::at_end(&line, hyphen, &self.fonts)]);
            line.extend(line_end(rest.as_slice().first()));
            if let Some([left, right]) = hanging {
                line.insert(0, Node::Kern(-left));
                line.push(Node::Kern(-right));
            }
            let mut measure = measure.of_line(paragraph, index);
            if is_last
                && (paragraph.ending == Ending::Centered || paragraph.ending == Ending::CenteredIfAlone && count == 1)
            {
                measure.align = Align::Center;
            }
            let may_be_short = is_last && !fills_last_line || space_below.is_some();
            let frame = self.set_line(line, measure, may_be_short, rules, &mut continuity);
            if index > 0 {
                // A heading keeps two lines of its text.
                let is_early = index == 1 && follows_heading;
                let penalty = paragraph.penalty_after(index - 1, count).saturating_add(penalty);
                galley.penalty(if is_early || is_beside_figure(index) { FORBIDDEN } else { penalty });
            }
            let at = self.adjusted_line(frame, paragraph, galley);
            if let Some(start) = index.checked_sub(1).and_then(|before| starts.get_mut(before)?.take()) {
                galley.starts.push((at, crate::document::size::LineStart { line: index, ..start }));
            }
            penalty = if is_hyphenated { paragraph.breaking.broken_penalty.into() } else { 0 };
            galley.space(space_below.unwrap_or_default());
        }
        if is_beside_figure(count) {
            galley.penalty(FORBIDDEN);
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
        let floats = adjustments.iter().filter(|(blocks, _)| blocks.is_empty()).count();
        galley.float_places.extend(std::iter::repeat_n(galley.items.len(), floats));
        at
    }

    /// TeX's passes (§863). Where those leave a line that sticks out, and narrower letters do not help, the paragraph is
    /// set loose instead.
    fn choose_breaks(
        &mut self,
        nodes: &mut Vec<Node<'a>>,
        measure: Measure,
        widths: &[Pt],
        rules: &Breaking,
        fills_last_line: bool,
    ) -> Vec<usize> {
        let ragged = rules.ragged_stretch.unwrap_or(if measure.align == Align::Justify { 0.0 } else { f32::MAX });
        let attempt = |nodes: &[Node], fonts: &Fonts, tolerance: f64, more: f32, [is_last, is_desperate]: [bool; 2]| {
            let extra_stretch = ragged + more;
            let pass = Pass { rules, fonts, tolerance, extra_stretch, fills_last_line, is_last, is_desperate };
            breaking::breaks(nodes, widths, pass)
        };
        let [first, second] = rules.tolerances.map(f64::from);
        if let Some(breaks) = attempt(nodes, &self.fonts, first, 0.0, [false; 2]) {
            return breaks.ends;
        }
        self.words.breaking = *rules;
        // TeX only divides a word that follows glue.
        let mut follows_glue = false;
        for node in std::mem::take(nodes) {
            let next = matches!(node, Node::Glue(..)) || follows_glue && !matches!(node, Node::Frame(_));
            match node {
                Node::Word(word)
                    if word.range.len() == word.text.len() && (follows_glue || word.width > widths[0] / 2.0) =>
                {
                    self.add_divided(word, true, nodes);
                }
                other => nodes.push(other),
            }
            follows_glue = next;
        }
        let (fonts, em, emergency) = (&self.fonts, self.document.page.font_size, rules.emergency_stretch.max(0.0));
        let texs = attempt(nodes, fonts, second, 0.0, [emergency == 0.0, false])
            .or_else(|| attempt(nodes, fonts, second, emergency, [true, false]));
        texs.filter(|breaks| breaks.squeeze <= MOST_SQUEEZE.into())
            .or_else(|| attempt(nodes, fonts, second.max(2000.0), emergency + em, [false, true]))
            .or_else(|| attempt(nodes, fonts, INFINITELY_BAD, measure.width.0 / 2.0, [true; 2]))
            .map_or_else(|| vec![nodes.len()], |breaks| breaks.ends)
    }

    fn set_line(
        &mut self,
        mut line: Vec<Node<'a>>,
        measure: Measure,
        may_be_short: bool,
        rules: &Breaking,
        continuity: &mut Continuity,
    ) -> Frame {
        let mut slack = measure.width - natural_width(&line);
        let is_justified = measure.align == Align::Justify && !may_be_short;
        if rules.expands || slack < Pt::ZERO {
            slack -= widen_letters(&mut line, slack, rules.expands, is_justified);
        }
        // One \hfil shares the room of a short line with the glue that ends it.
        let shares = match measure.align {
            _ if is_justified => 0,
            Align::Center => 2,
            _ => 1,
        };
        let ends = std::iter::repeat_n(Glue::FIL, if slack > Pt::ZERO { shares } else { 0 });
        let finite_shrink = glues(&line).map(|glue| Glue { shrink_order: 0, ..glue });
        let setting =
            GlueSetting::taking_up(slack, finite_shrink.chain(ends)).within(if is_justified { 30.0 } else { 0.0 });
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

/// Makes the letters of a line wider or narrower, as far as microtype does if it `expands`, or as a line needs that would
/// stick out. Gives the width that this adds.
fn widen_letters(line: &mut [Node], slack: Pt, expands: bool, is_justified: bool) -> Pt {
    let (text, flexibility) = (line.iter().map(expandable).sum::<Pt>(), Flexibility::of(glues(line)));
    let is_filled = is_justified && flexibility.strongest(1.0).0 == 0;
    let usual = if expands { (slack / text).clamp(-EXPANSION, if is_filled { EXPANSION } else { 0.0 }) } else { 0.0 };
    let needed = (slack + Pt(flexibility.shrink[0] as f32)) / text;
    let change = if needed < usual.min(0.0) && needed > -1.5 * MOST_SQUEEZE { needed } else { usual };
    // pdfTeX's steps are thousandths.
    let factor = 1.0 + (change * 1000.0 + 0.01).floor() / 1000.0;
    if !factor.is_normal() || factor == 1.0 {
        return Pt::ZERO;
    }
    let before = natural_width(line);
    for node in &mut *line {
        let is_text = expandable(node) > Pt::ZERO;
        match node {
            Node::Word(word) if is_text && word.shape.is_plain() => {
                Rc::make_mut(&mut word.shape).widen(factor);
                word.width = word.width * factor;
            }
            Node::Glue(_, Filling::Space(space)) => Rc::make_mut(space).widen(factor),
            _ => {}
        }
    }
    natural_width(line) - before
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
