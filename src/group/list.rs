//! Grouping one flat list of pieces, wherever they came from.

use super::{
    context::{self, Neighbours},
    fences::Fences,
    piece::{Piece, Role, Special, Traits},
    rows::Rows,
};
use crate::mathml::{NodeId, Tree};

/// Whether adjacent letters in a list are indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Indices {
    #[default]
    Never,
    /// In a subscript.
    AnyLetters,
    /// In a superscript on a letter other than `e`.
    GreekLetters,
}

/// Where a list stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// The opening fence of the `\left` and `\right` round it. A null delimiter counts as `.`.
    pub fence: Option<char>,
    pub indices: Indices,
    /// How many more rows may nest.
    pub depth_left: u16,
}

pub struct Grouped {
    pub node: NodeId,
    pub is_sum: bool,
    pub is_too_deep: bool,
}

#[derive(Clone, Default)]
pub struct Grouper {
    fences: Fences,
    neighbours: Neighbours,
}

fn are_indices(pieces: &[Piece], indices: Indices) -> bool {
    let is_index = |piece: &Piece| match indices {
        Indices::Never => false,
        Indices::AnyLetters => piece.has(Traits::LETTER),
        Indices::GreekLetters => piece.has(Traits::LETTER) && matches!(piece.character, 'Α'..='ϵ'),
    };
    pieces.iter().all(is_index)
}

impl Grouper {
    /// Nests `pieces`, of which there is at least one and none is blank.
    pub fn group(&mut self, tree: &mut Tree, pieces: &mut [Piece], surroundings: Surroundings) -> Grouped {
        if let [piece] = pieces {
            if !matches!(piece.role, Role::Open | Role::Close | Role::Bar | Role::Big) {
                context::make_operand(tree, piece);
            }
            return Grouped { node: piece.node, is_sum: false, is_too_deep: false };
        }
        if are_indices(pieces, surroundings.indices) {
            return Grouped { node: Rows::new(tree, pieces, 0).indices(), is_sum: false, is_too_deep: false };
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
        let is_sum = self.neighbours.settle(tree, pieces);
        let first = pieces[0].node;
        let mut rows = Rows::new(tree, pieces, surroundings.depth_left);
        Grouped { node: rows.list().unwrap_or(first), is_sum, is_too_deep: rows.is_too_deep }
    }
}
