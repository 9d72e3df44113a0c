//! Pairing fences, and deciding what each bar is (rules 1 and 2 of docs/grouping.md).

use super::piece::{Piece, Role, Special, Traits, rank};

/// An opening fence that waits for its partner.
#[derive(Clone, Copy)]
struct Opening {
    at: usize,
    /// How many of the undecided bars lie before it.
    bars_before: usize,
    has_comma: bool,
}

/// Buffers that are kept between lists.
#[derive(Clone, Default)]
pub struct Fences {
    openings: Vec<Opening>,
    bars: Vec<usize>,
    /// Bars that have opened, and whether they had to, because an operand was expected.
    open_bars: Vec<(usize, bool)>,
}

fn pair(pieces: &mut [Piece], open: usize, close: usize) {
    (pieces[open].role, pieces[open].partner) = (Role::Open, Some(close as u32));
    (pieces[close].role, pieces[close].partner) = (Role::Close, Some(open as u32));
}

fn follows_operand(pieces: &[Piece], at: usize) -> bool {
    at > 0 && pieces[at - 1].role.ends_operand()
}

fn is_bra(piece: &Piece) -> bool {
    matches!(piece.character, '⟨' | '<')
}

fn is_ket(piece: &Piece) -> bool {
    matches!(piece.character, '⟩' | '>')
}

impl Fences {
    /// Gives fences their partners. Afterwards no piece is a [`Role::Bar`]. `outer` is the fence round the list.
    pub fn pair(&mut self, pieces: &mut [Piece], outer: Option<char>) {
        for at in 0..pieces.len() {
            if pieces[at].role == Role::Operand {
                continue;
            }
            let may_turn = matches!(pieces[at].character, '[' | ']')
                || pieces[at].is(Special::Bar)
                || pieces[at].is(Special::Placeholder);
            match if may_turn { self.role(pieces, at) } else { pieces[at].role } {
                Role::Open => {
                    pieces[at].role = Role::Open;
                    self.openings.push(Opening { at, bars_before: self.bars.len(), has_comma: false });
                }
                Role::Close => {
                    pieces[at].role = Role::Close;
                    self.close(pieces, at, outer);
                }
                Role::Bar => {
                    pieces[at].role = Role::Bar;
                    self.bars.push(at);
                }
                _ if pieces[at].is_punctuation() => {
                    self.openings.last_mut().into_iter().for_each(|open| open.has_comma = true)
                }
                _ => {}
            }
        }
        while let Some(opening) = self.openings.pop() {
            if !self.close_bra(pieces, opening) {
                self.settle_bars(pieces, opening.bars_before, Some(pieces[opening.at].character));
            }
        }
        self.settle_bars(pieces, 0, outer);
    }

    /// The role of a piece here, which for square brackets may be the reverse of their shape: `]a,b[`.
    fn role(&self, pieces: &mut [Piece], at: usize) -> Role {
        let innermost = self.openings.last().map(|opening| (pieces[opening.at].character, opening.has_comma));
        let operand_follows = pieces.get(at + 1).is_some_and(|next| next.role.starts_operand());
        let piece = pieces[at];
        match (piece.role, piece.character, innermost) {
            (Role::Close, ']', innermost) if operand_follows && !follows_operand(pieces, at) => {
                if matches!(innermost, Some(('[', _))) { Role::Close } else { Role::Open }
            }
            (Role::Open, '[', Some((']', _))) if follows_operand(pieces, at) => Role::Close,
            (Role::Open, '[', Some(('[', true))) if follows_operand(pieces, at) && !operand_follows => Role::Close,
            // `\bigr|` closes only what a bar or an angle has opened.
            (Role::Close, _, innermost) if piece.is(Special::Bar) => match innermost {
                Some((open, _)) if open == piece.character || open == '⟨' => Role::Close,
                _ => Role::Bar,
            },
            // The dot of `f(·|x)` and `‖·‖` is an operand, which the bar after it must know.
            (Role::Infix, ..) if piece.is(Special::Placeholder) && !follows_operand(pieces, at) => {
                let closes_next = pieces.get(at + 1).is_some_and(|next| next.role == Role::Bar);
                let opens_before = at > 0 && matches!(pieces[at - 1].role, Role::Open | Role::Bar);
                let is_product = self.bars.len().is_multiple_of(2) && at > 0 && pieces[at - 1].role == Role::Bar;
                if closes_next && (opens_before || at == 0) && !is_product {
                    pieces[at].role = Role::Operand;
                }
                pieces[at].role
            }
            (role, ..) => role,
        }
    }

    fn close(&mut self, pieces: &mut [Piece], at: usize, outer: Option<char>) {
        loop {
            let innermost = self.openings.last().copied();
            let is_in_angle = innermost.is_some_and(|opening| is_bra(&pieces[opening.at]));
            let has_bars = self.bars.len() > innermost.map_or(0, |opening| opening.bars_before);
            // In `⟨a| + |b⟩` the last bar follows an operator, so it opens.
            let starts_ket = |opening: Opening| {
                self.bars.len() > opening.bars_before + 1
                    && self.bars.last().is_some_and(|&bar| matches!(pieces[bar - 1].role, Role::Infix | Role::Sign))
            };
            if is_ket(&pieces[at]) && has_bars && (!is_in_angle || innermost.is_some_and(starts_ket)) {
                return self.bars.pop().into_iter().for_each(|bar| pair(pieces, bar, at));
            }
            let Some(opening) = self.openings.pop() else { return self.settle_bars(pieces, 0, outer) };
            let is_own = is_ket(&pieces[at]) || pieces[at].is(Special::Bar);
            if is_own || !self.close_bra(pieces, opening) {
                self.settle_bars(pieces, opening.bars_before, Some(pieces[opening.at].character));
                return pair(pieces, opening.at, at);
            }
        }
    }

    /// Lets the first bar after an angle that has no partner close it: `⟨ψ|`.
    fn close_bra(&mut self, pieces: &mut [Piece], opening: Opening) -> bool {
        let is_bra = is_bra(&pieces[opening.at]) && self.bars.len() > opening.bars_before;
        if is_bra {
            pair(pieces, opening.at, self.bars.remove(opening.bars_before));
        }
        is_bra
    }

    /// Decides the bars from index `first` on, which stand directly inside `fence`.
    fn settle_bars(&mut self, pieces: &mut [Piece], first: usize, fence: Option<char>) {
        if first == self.bars.len() {
            return;
        }
        // Bars between angles separate, unless the last has nothing after it: `⟨σ|v|⟩`.
        let has_last_part = |&last: &usize| pieces.get(last + 1).is_some_and(|next| next.role != Role::Close);
        let separates = matches!(fence, Some('⟨' | '<')) && self.bars.last().is_some_and(has_last_part);
        for at in self.bars.drain(first..) {
            let (piece, follows_operand) = (pieces[at], follows_operand(pieces, at));
            let open = self.open_bars.last().filter(|open| pieces[open.0].character == piece.character);
            if let Some(&(open, _)) = open.filter(|_| follows_operand) {
                self.open_bars.pop();
                pair(pieces, open, at);
            } else if at + 1 == pieces.len()
                || piece.has(Traits::SCRIPTED)
                || follows_operand && (separates || piece.is(Special::Divides))
            {
                leave_over(pieces, at, fence);
            } else {
                pieces[at].role = Role::Open;
                self.open_bars.push((at, !follows_operand));
            }
        }
        for (at, had_to_open) in self.open_bars.drain(..) {
            if !had_to_open || pieces[at].is(Special::Divides) {
                leave_over(pieces, at, fence);
            }
        }
    }
}

fn leave_over(pieces: &mut [Piece], at: usize, fence: Option<char>) {
    let is_evaluation = pieces[at].has(Traits::SCRIPTED) && follows_operand(pieces, at);
    let piece = &mut pieces[at];
    piece.role = if is_evaluation { Role::Evaluation } else { Role::Infix };
    if fence.is_some() {
        piece.rank = rank::CONDITION + u16::from(piece.rank != rank::EQUALS);
    }
}
