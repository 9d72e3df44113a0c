//! The MathML for each kind of compound nucleus.

mod accent;
mod boxes;
mod fence;
mod fraction;

use super::{
    lower::{Context, Lowering},
    piece::Piece,
};
use crate::parse::{Atom, Construct};

impl Lowering<'_> {
    pub fn construct(&mut self, construct: &Construct, atom: &Atom, context: Context) -> Piece {
        match *construct {
            Construct::Fraction(ref fraction) => self.fraction(fraction, atom, context),
            Construct::Radical { radicand, index } => self.radical(radicand, index, context),
            Construct::Accent { base, mark, stretches, is_under } => {
                self.accent(base, mark, stretches, is_under, context)
            }
            Construct::Stack { base, over, under } => self.stack(base, [under, over], context),
            Construct::Arrow { arrow, length, over, under } => {
                let piece = self.arrow(arrow, [under, over], context);
                if let Some(ems) = length {
                    self.tree.format_attribute(piece.core, crate::mathml::Attr::Minsize, format_args!("{ems}em"));
                }
                piece
            }
            Construct::SideScripts { base, before, after } => self.side_scripts(base, before, after, context),
            Construct::Fenced { open, body, close, close_look } => {
                self.fenced(open, body, (close, close_look), context)
            }
            Construct::Delimiter { character, size } => self.delimiter(character, size, atom, context),
            Construct::Modulus { modulus, in_parentheses } => self.modulus(modulus, in_parentheses, context),
            Construct::Choice(lists) => self.base(lists[context.style as usize], context),
            Construct::Wrapped { tag, ref attributes, body } => self.wrapped(tag, attributes, body, atom, context),
            Construct::Rule { width, height, depth } => self.rule([width, height, depth], atom, context),
            Construct::Table(ref grid) => self.table(grid, atom, context),
        }
    }
}
