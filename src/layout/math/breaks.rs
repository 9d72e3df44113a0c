//! Where a row may be broken, and at what cost: least at the loosest operators, outside all fences.

use std::{mem::take, ops::Range};

use super::{
    InlinePiece,
    engine::Engine,
    fragment::OperatorTraits,
    row::{Piece, Role},
};
use crate::{
    document::tree::Glue,
    font::{Em, Pt},
    layout::Frame,
    mathml::operator::FENCE_PRIORITY,
    mathml::{
        Attr, NodeId, Tag,
        operator::{Form, Operator},
    },
};

/// The priorities of the dictionary's relations and arrows.
pub const RELATIONS: Range<u16> = 200..341;

/// The cost of a break at an operator, by the highest priority that it applies to.
const PENALTIES: [(u16, f32); 5] = [(180, 10.0), (340, AT_RELATION), (420, 170.0), (860, 320.0), (u16::MAX, 1500.0)];
pub const AT_RELATION: f32 = 70.0;
const AT_WIDE_SPACE: f32 = 0.0;
const AT_SPACE: f32 = 220.0;
/// Between two operands, or after an opening fence: only if the line would overflow otherwise.
const LAST_RESORT: f32 = 1200.0;
const PER_FENCE: f32 = 260.0;
const PER_ROW: f32 = 8.0;
/// What `goodbreak` takes off, and `badbreak` adds.
const HINT: f32 = 600.0;

/// TeX's `\relpenalty` and `\binoppenalty`.
const AFTER_RELATION: i32 = 500;
const AFTER_OPERATION: i32 = 700;
const FORBIDDEN: i32 = 10_000;

/// Which of the two lines a breaking operator stands on.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    NewLine,
    OldLine,
    Both,
}

#[derive(Clone, Copy)]
pub struct Break {
    /// The piece that allows the break.
    pub at: usize,
    /// The line ends before the piece `end`, and the next starts with the piece `start`. Spaces between them vanish.
    pub end: usize,
    pub start: usize,
    pub side: Side,
    pub penalty: f32,
    pub is_forced: bool,
}

impl Piece {
    /// The element whose attributes say how a line breaks here.
    pub fn breaker(&self) -> NodeId {
        if let Role::Operator { core, .. } = self.role { core } else { self.node }
    }
}

impl Engine<'_> {
    fn break_request(&self, piece: &Piece) -> Option<&str> {
        let node = piece.breaker();
        matches!(self.tree.tag(node), Tag::Mo | Tag::Mspace)
            .then(|| self.attribute(node, Attr::Linebreak, &piece.style))?
    }

    fn forces_break(&self, piece: &Piece) -> bool {
        matches!(self.break_request(piece), Some("newline" | "indentingnewline"))
    }

    /// Whether a row is too wide, or asks for a new line.
    pub fn needs_lines(&self, pieces: &[Piece], room: Option<Pt>) -> bool {
        room.is_some_and(|room| pieces.len() > 1 && pieces.iter().map(|piece| piece.body.advance()).sum::<Pt>() > room)
            || pieces.iter().any(|piece| piece.role != Role::Operand && self.forces_break(piece))
    }

    /// Every break that a row allows, in order. An operator goes to the `usual` side unless the markup says otherwise.
    pub fn breaks(&self, pieces: &[Piece], usual: Side) -> Vec<Break> {
        let mut breaks: Vec<Break> = Vec::new();
        let mut fences = 0_u16;
        let is_space = |piece: &Piece| piece.role == Role::Space && !self.forces_break(piece);
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1).map(|next| next.role);
            let is_before_operand = matches!(next, Some(Role::Operand | Role::Operator { form: Form::Prefix, .. }));
            let (side, penalty) = match piece.role {
                Role::Operator { form, priority: FENCE_PRIORITY, .. } if form != Form::Infix => {
                    fences = if form == Form::Prefix { fences.saturating_add(1) } else { fences.saturating_sub(1) };
                    (
                        Side::OldLine,
                        is_before_operand.then_some(LAST_RESORT + if form == Form::Prefix { HINT } else { 0.0 }),
                    )
                }
                Role::Operator { core, form, priority } => {
                    let listed = PENALTIES.iter().find(|(most, _)| priority <= *most).map(|(_, penalty)| *penalty);
                    let penalty =
                        if form == Form::Infix { listed } else { is_before_operand.then_some(2.0 * LAST_RESORT) };
                    let usual = if form == Form::Infix { usual } else { Side::OldLine };
                    (self.break_side(core, form, piece, usual), penalty)
                }
                Role::Space if piece.body.frame.width >= piece.style.em(Em(0.9)) => {
                    (Side::OldLine, Some(AT_WIDE_SPACE))
                }
                Role::Space if piece.body.frame.width >= piece.style.em(Em(0.2)) => {
                    (Side::OldLine, is_before_operand.then_some(AT_SPACE))
                }
                _ => (Side::OldLine, is_before_operand.then_some(LAST_RESORT)),
            };
            // The arguments of a function belong together more than the factors of a product do.
            let penalty = penalty.map(|penalty| if fences > 0 { penalty.max(1.5 * AT_RELATION) } else { penalty });
            let is_forced = self.forces_break(piece);
            let penalty = match self.break_request(piece) {
                _ if is_forced => Some(0.0),
                Some("nobreak") => None,
                Some("goodbreak") => Some(penalty.unwrap_or(HINT).min(HINT) - HINT),
                Some("badbreak") => penalty.map(|penalty| penalty + HINT),
                _ => penalty,
            };
            let Some(penalty) = penalty else { continue };
            let penalty = penalty + f32::from(fences) * PER_FENCE + f32::from(piece.depth) * PER_ROW;
            let is_dropped = piece.role == Role::Space;
            let mut end = if side == Side::NewLine || is_dropped { at } else { at + 1 };
            let mut start = if side == Side::OldLine { at + 1 } else { at };
            if !is_forced {
                end -= pieces[..end].iter().rev().take(8).take_while(|piece| is_space(piece)).count();
                start += pieces[start..].iter().take(8).take_while(|piece| is_space(piece)).count();
            }
            let is_inside = end > 0 && start < pieces.len();
            if is_inside || is_forced && start < pieces.len() {
                breaks.push(Break { at, end, start, side, penalty, is_forced });
            }
        }
        breaks
    }

    fn break_side(&self, core: NodeId, form: Form, piece: &Piece, usual: Side) -> Side {
        let named = |name| match self.attribute(core, name, &piece.style)? {
            "before" => Some(Side::NewLine),
            "after" => Some(Side::OldLine),
            "duplicate" => Some(Side::Both),
            _ => None,
        };
        let is_separator =
            Operator::of(self.tree.text(core)).defaults(form).breakafter || self.tree.tag(core) != Tag::Mo;
        let listed = is_separator.then_some(Side::OldLine);
        named(Attr::Linebreakstyle).or(listed).or_else(|| named(Attr::Infixlinebreakstyle)).unwrap_or(usual)
    }

    /// The glue of an operator's space, and TeX's penalty for a break after it, if it is `\thickmuskip` or
    /// `\medmuskip`. Between fences that stretch TeX has a box, whose spaces are fixed.
    fn elastic(piece: &Piece, space: Pt) -> Option<(Glue, i32)> {
        (space > Pt::ZERO && !piece.style.is_fenced).then_some(())?;
        match (space / piece.style.size * 18.0).round() as i32 {
            5 => Some((Glue { stretch: space.0, ..Glue::fixed(space) }, AFTER_RELATION)),
            4 => Some((Glue { stretch: space.0 / 2.0, shrink: space.0, ..Glue::fixed(space) }, AFTER_OPERATION)),
            _ => None,
        }
    }

    /// In a paragraph a line ends after an operator, as in TeX.
    pub fn inline_pieces(&mut self) -> Vec<InlinePiece> {
        let root = self.tree.root();
        let [outer, style] = self.root_styles();
        let last = |frame| InlinePiece { frame, gap: Glue::default(), penalty: 0 };
        if style.is_rtl || self.background(root).is_some() {
            return vec![last(self.boxed(root, &outer).frame)];
        }
        let pieces = self.pieces(root, &style);
        let (count, mut breaks) = (pieces.len(), self.breaks(&pieces, Side::OldLine).into_iter().peekable());
        let (mut parts, mut frame) = (Vec::new(), Frame::default());
        for (index, piece) in pieces.into_iter().enumerate() {
            let OperatorTraits { lspace, rspace, .. } = piece.body.operator;
            let [before, after] = [lspace, rspace].map(|space| Self::elastic(&piece, space));
            match before.filter(|_| index > 0) {
                Some((gap, _)) => parts.push(InlinePiece { frame: take(&mut frame), gap, penalty: FORBIDDEN }),
                None => frame.width += lspace,
            }
            let own = breaks.next_if(|next| next.at == index);
            let is_asked = own.is_some() && self.break_request(&piece) == Some("goodbreak");
            let penalty = match (own, after) {
                (Some(own), _) if own.is_forced => Some(-FORBIDDEN),
                _ if is_asked => Some(0),
                (Some(_), Some((_, penalty))) => Some(penalty),
                (Some(own), None) if own.penalty < LAST_RESORT => {
                    Some(super::LAST_RESORT + AFTER_RELATION + 2 * (own.penalty - AT_RELATION) as i32)
                }
                _ => after.map(|_| FORBIDDEN),
            };
            let mut gap = after.map_or(Glue::fixed(rspace), |(glue, _)| glue);
            let starts_line = own.is_some_and(|own| own.is_forced && own.side == Side::NewLine);
            if starts_line {
                parts.push(InlinePiece { frame: take(&mut frame), gap: Glue::default(), penalty: -FORBIDDEN });
            }
            if piece.role == Role::Space && piece.body.frame.items.is_empty() {
                gap.size += f64::from(piece.body.frame.width);
            } else {
                frame.append(piece.body.frame);
            }
            match penalty.filter(|_| index + 1 < count && !starts_line) {
                Some(penalty) => parts.push(InlinePiece { frame: take(&mut frame), gap, penalty }),
                None => frame.width += Pt(gap.size as f32),
            }
        }
        parts.push(last(frame));
        parts
    }
}
