//! Fractions and radicals.

use crate::{
    group::{
        lower::{Context, Lone, Lowering},
        piece::{Piece, Role, Traits},
    },
    mathml::{Attr, Tag, length::Length},
    parse::{Atom, Class, Fraction, List, Nucleus, Style},
};

/// The size of the delimiters of a fraction in each style, in em: Computer Modern's σ₂₀ and σ₂₁.
const DELIMITER_SIZES: [f32; 4] = [2.39, 1.01, 1.157, 1.42];

/// The fences of `\choose` reach those sizes in full, where others may fall short by a tenth.
const INFIX_DELIMITER_SIZES: [f32; 4] = [2.39, 1.12, 1.28, 1.57];

impl Lowering<'_> {
    pub(super) fn fraction(&mut self, fraction: &Fraction, atom: &Atom, outer: Context) -> Piece {
        let context = Context { style: fraction.style.unwrap_or(outer.style), ..outer };
        let inner = if context.style == Style::Display { context.in_style(Style::Text) } else { context.script() };
        let is_derivative =
            self.starts_with_d(fraction.numerator, false) && self.starts_with_d(fraction.denominator, true);
        let parts =
            [(fraction.numerator, outer.has_differentials), (fraction.denominator, false)].map(|(list, inherits)| {
                let context = Context { has_differentials: inherits || is_derivative, ..inner };
                self.row(list, context, Lone::Operand).unwrap_or_else(|| self.empty())
            });
        let node = self.tree.element_with(Tag::Mfrac, parts.map(|part| part.node));
        let mut piece = Piece::new(node, Role::Operand);
        match fraction.thickness {
            Some(thickness) => {
                let ems = self.ems(thickness, atom, context.style, context);
                self.tree.set_length(node, Attr::Linethickness, Length::Em(ems));
            }
            None => piece.traits.set(Traits::INTEGER_FRACTION, parts.iter().all(|part| part.has(Traits::INTEGER))),
        }
        let is_differential = |side: Piece| {
            let first = self.tree.first_child(side.node).filter(|_| self.tree.tag(side.node) == Tag::Mrow);
            first.is_some_and(|first| {
                let core = self.tree.first_child(first).filter(|_| self.tree.tag(first) == Tag::Msup);
                self.tree.text(core.unwrap_or(first)) == "∂"
            })
        };
        if is_derivative && self.tree.tag(parts[0].node) == Tag::Mrow || is_differential(parts[0]) {
            piece.traits |= Traits::DERIVATIVE;
        }
        if let Some(align) = fraction.numerator_align {
            self.tree.set_attribute(node, Attr::Numalign, align);
        }
        if fraction.is_bevelled {
            self.tree.set_attribute(node, Attr::Bevelled, "true");
        }
        if fraction.open.or(fraction.close).is_some() {
            self.tree.set_attribute(node, Attr::Class, "fenced");
            let sizes = if fraction.is_infix { INFIX_DELIMITER_SIZES } else { DELIMITER_SIZES };
            let size = Length::Em(sizes[context.style as usize]);
            let [open, close] =
                [fraction.open, fraction.close].map(|fence| fence.map(|fence| self.sized_fence(fence, size)));
            piece = Piece::new(self.fence_row(open, Some(node), close, context), Role::Operand);
        }
        self.restyle(piece, outer.style, context.style)
    }

    /// Whether a list starts with a `d` that may be a differential, and has an operand after it if `needs_operand`.
    fn starts_with_d(&self, list: List, needs_operand: bool) -> bool {
        let mut atoms = self.list(list).iter().filter(|atom| atom.class != Class::None);
        let Some(first) = atoms.next().filter(|first| first.subscript.is_none()) else { return false };
        let has_operand =
            atoms.next().is_some_and(|next| matches!(next.class, Class::Ord | Class::Open | Class::Inner | Class::Op));
        match first.nucleus {
            Nucleus::Letter { letter, .. } => letter == 'd' && (has_operand || !needs_operand),
            Nucleus::Group(inner) | Nucleus::Name(inner) => self.starts_with_d(inner, needs_operand && !has_operand),
            _ => false,
        }
    }

    pub(super) fn radical(&mut self, radicand: List, index: Option<List>, context: Context) -> Piece {
        let inside = context.in_style(context.style);
        let node = match index {
            Some(index) => {
                let parts = [self.argument(radicand, inside), self.argument(index, context.script().script())];
                self.tree.element_with(Tag::Mroot, parts)
            }
            None => {
                let node = self.tree.element(Tag::Msqrt);
                self.fill(node, radicand, inside, Lone::Operand);
                node
            }
        };
        Piece::new(node, Role::Operand)
    }
}
