//! Grouping one flat list of pieces, wherever they came from.

use super::{
    context::{self, Neighbours},
    evidence::{self, Evidence, Survey},
    fences::Fences,
    piece::{Piece, Role, Special, Traits, rank},
    rows::{self, Rows},
};
use crate::mathml::{NodeId, Tree};

/// Whether adjacent letters in a list are indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Indices {
    #[default]
    Never,
    /// In a subscript.
    AnyLetters,
    /// In a superscript on a small Latin letter other than `e`.
    OnVariable,
    /// In a superscript on a capital, a Greek letter or the `f` of structure constants.
    OnTensor,
}

impl Indices {
    pub fn above(base: &Piece) -> Self {
        match base.character {
            _ if !base.has(Traits::LETTER) => Self::Never,
            'e' => Self::Never,
            'f' => Self::OnTensor,
            'a'..='z' => Self::OnVariable,
            _ => Self::OnTensor,
        }
    }
}

/// Where a list stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// The opening fence of the `\left` and `\right` round it. A null delimiter counts as `.`.
    pub fence: Option<char>,
    pub indices: Indices,
    pub is_script: bool,
    /// Whether that fence follows the name of a function.
    pub is_argument: bool,
    /// Whether it goes on from the row above it.
    pub is_continuation: bool,
    /// How many more rows may nest.
    pub depth_left: u16,
}

pub struct Grouped {
    pub node: NodeId,
    /// What it is, for the fences round it.
    pub holds: Traits,
    pub is_too_deep: bool,
}

#[derive(Clone, Default)]
pub struct Grouper {
    fences: Fences,
    neighbours: Neighbours,
    pub evidence: Evidence,
}

/// Marks where indices meet, if commas or brackets stand among them: `μν,λ` or `[ab]c`.
fn part_grouped_indices(pieces: &mut [Piece], indices: Indices) {
    let (mut has_latin, mut has_parentheses) = (false, false);
    for piece in &*pieces {
        match piece.character {
            _ if piece.has(Traits::STYLED) => return,
            letter if piece.has(Traits::LETTER) => has_latin |= letter.is_ascii(),
            '(' | ')' if piece.role != Role::Fenced => has_parentheses = true,
            ',' | ';' | '[' | ']' => {}
            _ => return,
        }
    }
    // Latin letters may be a function and its argument, or above a base a product.
    if has_latin && (has_parentheses || indices != Indices::AnyLetters) {
        return;
    }
    for at in 1..pieces.len() {
        if pieces[at - 1].role.ends_operand() && pieces[at].role.starts_operand() {
            pieces[at].traits = (pieces[at].traits - Traits::HEEDS_NEIGHBOURS) | Traits::LACKS_COMMA;
            pieces[at - 1].traits -= Traits::HEEDS_NEIGHBOURS;
            pieces[at].rank = rank::LIST;
        }
    }
}

impl Grouper {
    /// Nests `pieces`, of which there is at least one and none is blank.
    pub fn group(
        &mut self,
        tree: &mut Tree,
        pieces: &mut [Piece],
        surroundings: Surroundings,
        survey: Survey,
    ) -> Grouped {
        if let [piece] = pieces {
            if !matches!(piece.role, Role::Open | Role::Close | Role::Bar | Role::Big) {
                context::make_operand(tree, piece);
            }
            return Grouped { node: piece.node, holds: Traits::empty(), is_too_deep: false };
        }
        if surroundings.indices != Indices::Never && self.are_indices(tree, pieces, surroundings.indices, survey) {
            let node = Rows::new(tree, pieces, &mut self.evidence, survey, 0).indices();
            return Grouped { node, holds: Traits::empty(), is_too_deep: false };
        }
        if surroundings.indices != Indices::Never && pieces.len() > 2 {
            part_grouped_indices(pieces, surroundings.indices);
        }
        let (mut has_fence, mut has_slash) = (false, false);
        for piece in &*pieces {
            has_fence |= matches!(piece.role, Role::Open | Role::Close | Role::Bar);
            has_slash |= piece.is(Special::Slash);
        }
        if has_fence {
            self.fences.pair(pieces, surroundings.fence);
        }
        if has_slash {
            context::mark_derivatives(pieces);
        }
        let mut holds = self.neighbours.settle(tree, pieces, surroundings, &mut self.evidence, survey);
        if surroundings.fence.is_some() {
            holds |= rows::contents(tree, pieces, 0);
        }
        if surroundings.is_continuation && pieces[0].role == Role::Sign {
            pieces[0].role = Role::Infix;
        }
        let first = pieces[0].node;
        let mut rows = Rows::new(tree, pieces, &mut self.evidence, survey, surroundings.depth_left);
        Grouped { node: rows.list().unwrap_or(first), holds, is_too_deep: rows.is_too_deep }
    }

    fn are_indices(&mut self, tree: &Tree, pieces: &[Piece], indices: Indices, survey: Survey) -> bool {
        let (mut latin, mut has_letter, mut has_ellipsis, mut has_spacetime_index) = (0, false, false, false);
        for piece in pieces {
            if piece.has(Traits::LETTER) {
                (latin, has_letter) = (latin | evidence::bit(piece.character), true);
                has_spacetime_index |= matches!(piece.character, 'μ' | 'ν');
            } else if piece.role == Role::Operand && piece.is(Special::Ellipsis) {
                has_ellipsis = true;
            } else if !piece.has(Traits::INTEGER)
                // No product has the factor 0 or 1, or a numeral after a letter.
                || !(has_letter && indices == Indices::AnyLetters || matches!(tree.text(piece.node), "0" | "1"))
            {
                return false;
            }
        }
        let is_within = |letters: &str| latin & !letters.chars().map(evidence::bit).sum::<u64>() == 0;
        match indices {
            _ if indices == Indices::AnyLetters || latin == 0 || has_spacetime_index => has_letter,
            _ if pieces[0].has(Traits::INTEGER) || latin == evidence::bit('i') | evidence::bit('j') => true,
            Indices::OnTensor
                if has_ellipsis
                    || is_within("abcd")
                    || latin.count_ones() > 1 && is_within("ijkl")
                    || is_within("ABCD")
                    || is_within("IJKLMN") =>
            {
                true
            }
            _ => latin & !self.evidence.surveyed(survey).indices() == 0,
        }
    }
}
