//! Breaking a row into lines. The breaks are chosen together, for the least total cost, and each line is indented to
//! the part of the formula that it continues.

use super::{
    breaks::{AT_RELATION, Break, RELATIONS, Side},
    engine::Engine,
    row::{Piece, Role, pack},
    style::{Style, alignment_share},
};
use crate::{
    Diagnostic,
    font::{Em, Pt},
    layout::{Frame, Item, Point},
    mathml::{
        Attr, NodeId, Tag,
        operator::{Form, INVISIBLE_TIMES},
    },
    source::Code,
};

/// A formula cannot be broken to fit its width.
const TOO_WIDE: Code = Code("too-wide");

const PER_LINE: f32 = 150.0;
/// The cost of an empty line. It falls with the square of the room that is left.
const RAGGEDNESS: f32 = 220.0;
/// The cost of a line that starts or ends at an operator tighter than one inside it, which hides the grouping.
const CROSSING: f32 = 250.0;
/// By how much two breaks' penalties must differ for one to count as looser.
const LOOSER: f32 = 50.0;
const OVERFLOW: f32 = 10_000.0;
/// The cost of each em by which a line is indented less than its place in the formula asks for.
const PER_EM_OUTDENTED: f32 = 60.0;
/// The share of the width that indentation may take.
const MOST_INDENTED: f32 = 0.4;
const STEP: Em = Em(1.0);
/// How many earlier breaks are tried as the start of a line, and how many lines up an indentation may refer.
const REACH: usize = 400;

/// The distance between baselines, and the least between boxes: amsmath's, with `\jot`.
const BASELINES: Em = Em(1.5);
const LINE_GAP: Em = Em(0.4);

/// Lines of one width that touch each other.
pub struct Block {
    pub lines: Vec<Frame>,
    pub width: Pt,
}

impl From<Frame> for Block {
    fn from(frame: Frame) -> Self {
        Self { width: frame.width, lines: vec![frame] }
    }
}

impl Block {
    /// One box, with the baseline of the first line.
    pub fn into_frame(self) -> Frame {
        let mut lines = self.lines.into_iter();
        let mut frame = lines.next().unwrap_or_default();
        for line in lines {
            frame.place(Pt::ZERO, -frame.depth - line.height, line);
        }
        Frame { width: self.width, ..frame }
    }
}

/// The best way found to reach a break.
#[derive(Clone, Copy)]
struct Route {
    cost: f32,
    /// The route to the break that starts the last line, and how far that line is indented.
    from: usize,
    indent: Pt,
}

/// A row with its measures. Break 0 stands for its start and the last for its end.
struct Row<'p> {
    pieces: &'p [Piece],
    breaks: Vec<Break>,
    /// The sum of the advances before each piece.
    offsets: Vec<Pt>,
    /// The width of the sign that each break adds where a product is broken.
    signs: Vec<Pt>,
    routes: Vec<Route>,
}

impl Row<'_> {
    fn line_width(&self, from: usize, to: usize) -> Pt {
        let (start, end) = (self.breaks[from].start, self.breaks[to].end);
        let mut width = self.offsets[end] - self.offsets[start];
        if from > 0 {
            width += self.sign(from, Side::OldLine) - self.pieces[start].body.operator.lspace;
        }
        if to + 1 < self.breaks.len() && end > start {
            width += self.sign(to, Side::NewLine) - self.pieces[end - 1].body.operator.rspace;
        }
        width
    }

    fn sign(&self, index: usize, unless: Side) -> Pt {
        if self.breaks[index].side == unless { Pt::ZERO } else { self.signs[index] }
    }

    /// Where a piece starts if the best route to `last` is taken, and how far its line is indented.
    fn place_of(&self, piece: usize, last: usize) -> [Pt; 2] {
        let lines = std::iter::successors(Some(self.routes[last]), |route| Some(self.routes[route.from]));
        let Some(line) = lines.take(REACH).find(|route| self.breaks[route.from].start <= piece) else {
            return [self.routes[last].indent; 2];
        };
        let ink = |index: usize| self.offsets[index] + self.pieces[index].body.operator.lspace;
        let start = if line.from == 0 { Pt::ZERO } else { ink(self.breaks[line.from].start) };
        [line.indent + ink(piece) - start, line.indent]
    }

    /// A relation stands under the first of its row, and anything else under the start of its row.
    fn structural_indent(&self, index: usize, room: Pt, step: Pt) -> Pt {
        let Break { at, side, .. } = self.breaks[index];
        let piece = &self.pieces[at];
        let is_relation = |other: &Piece| {
            matches!(other.role, Role::Operator { form: Form::Infix, priority, .. } if RELATIONS.contains(&priority))
                && (other.depth, other.row_start) == (piece.depth, piece.row_start)
        };
        let first = (piece.row_start..at).take(REACH).find(|&other| is_relation(&self.pieces[other]));
        let (anchor, extra) = match first {
            Some(first) if is_relation(piece) && side != Side::OldLine => (first, Pt::ZERO),
            Some(first) if piece.role != Role::Space => (first + 1, Pt::ZERO),
            _ if side == Side::OldLine => (piece.row_start, Pt::ZERO),
            _ if piece.row_start == 0 || is_relation(piece) => (piece.row_start, step),
            _ => (piece.row_start, Pt::ZERO),
        };
        let [x, line_indent] = self.place_of(anchor.min(at), index);
        let most = room * MOST_INDENTED;
        if x + extra <= most {
            x + extra
        } else {
            (line_indent + step * (1.0 + f32::from(u8::from(!is_relation(piece))))).min(most)
        }
    }
}

impl Engine<'_> {
    /// The whole formula. Rows inside fractions, roots and text are broken only if the outermost cannot be made to fit.
    pub fn block(&mut self, width: Option<Pt>) -> Block {
        let root = self.tree.root();
        let [outer, style] = self.root_styles();
        let stated =
            self.own(root, Attr::Maxwidth).and_then(|text| self.resolve(text, width.unwrap_or(Pt::MAX), &style));
        let width = width.into_iter().chain(stated.filter(|stated| *stated > Pt::ZERO)).reduce(Pt::min);
        let overflow = |block: &Block| width.map_or(Pt::ZERO, |width| block.width - width);
        let mut block = self.root_block(width, &style);
        for reserve in [Em(2.5), Em(6.0)] {
            if overflow(&block) > Pt(0.01) {
                let room = width.map(|width| width - style.em(reserve));
                let narrower = self.root_block(width, &Style { room, ..style });
                block = if narrower.width < block.width { narrower } else { block };
            }
        }
        if overflow(&block) > style.em(Em(0.1)) {
            let message = format!("the formula is {:.1}pt too wide, and cannot be broken to fit", overflow(&block).0);
            self.report(root, Diagnostic::warning(TOO_WIDE, message, 0..0));
        }
        for line in &mut block.lines {
            let mut fragment = Frame { width: block.width, ..std::mem::take(line) }.into();
            self.decorate(root, &mut fragment, &outer, &style);
            *line = fragment.frame;
        }
        block
    }

    fn root_block(&mut self, width: Option<Pt>, style: &Style) -> Block {
        let root = self.tree.root();
        if let Some(width) = width
            && let Some((table, style)) = self.sole_table(root, style)
        {
            return self.display_table(table, width, &style);
        }
        let pieces = self.pieces(root, style);
        if self.needs_lines(&pieces, width) { self.break_lines(pieces, width, style) } else { pack(pieces).into() }
    }

    /// The table that is all of a formula, with the style inside it.
    fn sole_table(&mut self, mut node: NodeId, style: &Style) -> Option<(NodeId, Style)> {
        let mut style = *style;
        while self.tree.tag(node) != Tag::Mtable {
            node = match self.tree.tag(node) {
                Tag::Semantics => self.tree.first_child(node)?,
                Tag::Math | Tag::Mrow | Tag::Mstyle => self.exactly::<1>(node)?[0],
                _ => return None,
            };
            if self.background(node).is_some() || self.own(node, Attr::Dir).is_some() {
                return None;
            }
            style = self.enter(node, &style);
        }
        Some((node, style))
    }

    pub fn break_lines(&mut self, pieces: Vec<Piece>, room: Option<Pt>, style: &Style) -> Block {
        let edge = |at| Break { at, end: at, start: at, side: Side::NewLine, penalty: 0.0, is_forced: true };
        let allowed = self.breaks(&pieces, Side::NewLine).into_iter().filter(|found| found.is_forced || room.is_some());
        let breaks: Vec<_> = [edge(0)].into_iter().chain(allowed).chain([edge(pieces.len())]).collect();
        let advances = pieces.iter().scan(Pt::ZERO, |sum, piece| {
            *sum += piece.body.advance();
            Some(*sum)
        });
        let offsets = [Pt::ZERO].into_iter().chain(advances).collect();
        let sign_width = |found: &Break| self.product_sign(pieces.get(found.at)?).map(|sign| sign.width);
        let signs = breaks.iter().map(sign_width).map(Option::unwrap_or_default).collect();
        let mut row = Row { pieces: &pieces, breaks, offsets, signs, routes: Vec::new() };
        self.find_routes(&mut row, room, style);

        let mut chosen = Vec::new();
        let mut to = row.breaks.len() - 1;
        while to > 0 {
            let Route { from, indent, .. } = row.routes[to];
            chosen.push(([row.breaks[from], row.breaks[to]], indent));
            to = from;
        }
        chosen.reverse();
        self.set_lines(pieces, &chosen, room, style)
    }

    fn find_routes(&self, row: &mut Row, room: Option<Pt>, style: &Style) {
        let (room, step) = (room.unwrap_or(Pt::MAX * 1024.0).max(Pt(1.0)), style.em(STEP));
        let count = row.breaks.len();
        row.routes.push(Route { cost: 0.0, from: 0, indent: Pt::ZERO });
        let mut indents = vec![Pt::ZERO];
        for to in 1..count {
            let mut best = Route { cost: f32::INFINITY, from: to - 1, indent: Pt::ZERO };
            // The penalties of the two loosest breaks inside the line.
            let mut loosest = [f32::INFINITY; 2];
            for from in (to.saturating_sub(REACH)..to).rev() {
                let is_forced = row.breaks[from].is_forced;
                let (start, end) = (row.breaks[from].start, row.breaks[to].end);
                if end > start || is_forced && row.breaks[to].is_forced && end == start {
                    let width = row.line_width(from, to);
                    let indent = indents[from].min(room - width).max(Pt::ZERO);
                    let slack = (room - width - indent) / room;
                    let fit = match slack < -1e-5 {
                        true => OVERFLOW * (1.0 - 20.0 * slack),
                        false => RAGGEDNESS * slack * slack * if to + 1 == count { 0.3 } else { 1.0 },
                    };
                    let outdent = (indents[from] - indent) / step * PER_EM_OUTDENTED;
                    // The first line may hold the relation that the others are aligned with.
                    let inside = loosest[usize::from(from == 0 && loosest[0] >= AT_RELATION)] + LOOSER;
                    let crossings = [from, to].iter().filter(|&&end| row.breaks[end].penalty > inside).count();
                    let shape = fit + outdent + crossings as f32 * CROSSING;
                    let cost = row.routes[from].cost + PER_LINE + row.breaks[to].penalty + shape;
                    if cost < best.cost {
                        best = Route { cost, from, indent };
                    }
                    if width > room * 2.0 && best.cost.is_finite() {
                        break;
                    }
                }
                if is_forced {
                    break;
                }
                let penalty = row.breaks[from].penalty;
                loosest = [loosest[0].min(penalty), loosest[1].min(loosest[0].max(penalty))];
            }
            row.routes.push(best);
            if to + 1 < count {
                let piece = &row.pieces[row.breaks[to].at];
                let is_plain_newline = piece.role == Role::Space && row.breaks[to].is_forced;
                let is_flush = is_plain_newline && self.own(piece.node, Attr::Linebreak) == Some("newline");
                let structural = if is_flush { Pt::ZERO } else { row.structural_indent(to, room, step) };
                let (align, shift) = self.indentation(piece.breaker(), None, &piece.style);
                indents.push(if alignment_share(align).is_some() { shift } else { structural + shift });
            }
        }
    }

    /// The sign that shows where a product is broken.
    fn product_sign(&mut self, piece: &Piece) -> Option<Frame> {
        let core = piece.breaker();
        if self.tree.text(core) != INVISIBLE_TIMES {
            return None;
        }
        let sign = self.attribute(core, Attr::Linebreakmultchar, &piece.style).unwrap_or("×");
        let mut frame = self.characters(core, sign, &piece.style).frame;
        let space = if frame.items.is_empty() { Pt::ZERO } else { piece.style.em(Em(4.0 / 18.0)) };
        frame.pad(Pt::ZERO, space);
        Some(frame)
    }

    /// `indentalign` and `indentshift`, or their forms for the first or the last line.
    fn indentation(&self, node: NodeId, special: Option<[Attr; 2]>, style: &Style) -> (&str, Pt) {
        let value = |general: Attr, index: usize| {
            let own = special.and_then(|names| self.attribute(node, names[index], style));
            own.filter(|text| *text != general.name()).or_else(|| self.attribute(node, general, style))
        };
        let shift = value(Attr::Indentshift, 1).and_then(|text| self.resolve(text, Pt::ZERO, style));
        (value(Attr::Indentalign, 0).unwrap_or("auto"), shift.unwrap_or_default())
    }

    fn set_lines(&mut self, pieces: Vec<Piece>, chosen: &[([Break; 2], Pt)], room: Option<Pt>, style: &Style) -> Block {
        let mut lines: Vec<Line> = Vec::new();
        for (number, &([from, to], indent)) in chosen.iter().enumerate() {
            let (is_first, is_last) = (number == 0, number + 1 == chosen.len());
            let mut frame = Frame::default();
            if !is_first && from.side != Side::OldLine {
                frame = self.product_sign(&pieces[from.at]).unwrap_or_default();
            }
            for (index, Piece { body, .. }) in pieces.iter().enumerate().take(to.end).skip(from.start) {
                frame.width += if is_first || index > from.start { body.operator.lspace } else { Pt::ZERO };
                frame.append(body.frame.clone());
                frame.width += if is_last || index + 1 < to.end { body.operator.rspace } else { Pt::ZERO };
            }
            if !is_last
                && to.side != Side::NewLine
                && let Some(sign) = self.product_sign(&pieces[to.at])
            {
                frame.width += style.em(Em(4.0 / 18.0));
                frame.append(sign);
            }
            // The first line has no break before it, and takes its attributes from the one after.
            let piece = &pieces[if is_first { to.at } else { from.at }.min(pieces.len() - 1)];
            let special = match (is_first, is_last) {
                (true, _) => Some([Attr::Indentalignfirst, Attr::Indentshiftfirst]),
                (_, true) => Some([Attr::Indentalignlast, Attr::Indentshiftlast]),
                _ => None,
            };
            let node = if is_first { self.tree.root() } else { piece.breaker() };
            let (align, shift) = self.indentation(node, special, &piece.style);
            let target = self.attribute(node, Attr::Indenttarget, &piece.style).filter(|_| align == "id");
            let (share, left) = match (alignment_share(align), target.and_then(|id| self.find_target(id, &lines))) {
                (Some(share), _) => (share, shift),
                (None, Some(x)) => (0.0, x + shift),
                (None, None) => (0.0, if is_first { shift } else { indent }),
            };
            let leading = self.length(node, Attr::Lineleading, style.em(LINE_GAP), &piece.style);
            lines.push(Line { frame, share, left, leading });
        }
        stack(lines, room, style)
    }

    /// Where the element with an `id` stands in the last few lines.
    fn find_target(&self, id: &str, lines: &[Line]) -> Option<Pt> {
        lines.iter().rev().take(REACH).find_map(|line| {
            let is_target = |item: &Item| matches!(item, Item::Anchor(node) if self.own(*node, Attr::Id) == Some(id));
            line.frame.items.iter().find(|(_, item)| is_target(item)).map(|(at, _)| line.left + at.x)
        })
    }
}

struct Line {
    frame: Frame,
    /// The share of the spare width that goes before the line, and a further shift to the right.
    share: f32,
    left: Pt,
    leading: Option<Pt>,
}

fn stack(lines: Vec<Line>, room: Option<Pt>, style: &Style) -> Block {
    let natural = lines.iter().map(|line| line.left.max(Pt::ZERO) + line.frame.width).fold(Pt::ZERO, Pt::max);
    let width = room.filter(|_| lines.iter().any(|line| line.share > 0.0)).unwrap_or(natural).max(natural);
    let mut above = None;
    let place = |Line { mut frame, share, left, leading }| {
        frame.shift_items(Point::new((width - frame.width) * share + left, Pt::ZERO));
        if let Some(depth) = above.replace(frame.depth) {
            let usual = (style.em(BASELINES) - depth - frame.height).max(style.em(LINE_GAP));
            frame.height += leading.unwrap_or(usual);
        }
        Frame { width, ..frame }
    };
    Block { lines: lines.into_iter().map(place).collect(), width }
}
