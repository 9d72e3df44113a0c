//! Scripts, limits and prescripts (rule 10 of docs/grouping.md).

use super::{
    list::Indices,
    lower::{Context, Lone, Lowering, Progress},
    piece::{Piece, Role, Traits},
};
use crate::{
    mathml::{
        Attr, NodeId, Tag,
        operator::{Form, Operator},
    },
    parse::{Atom, Class, Limits, List, Nucleus, Style},
};

/// A subscript and a superscript.
pub type Pair = [Option<NodeId>; 2];

fn is_empty_with_scripts(atom: &Atom) -> bool {
    matches!(atom.nucleus, Nucleus::Empty) && atom.has_scripts() && !atom.is_negated
}

impl<'a> Lowering<'a> {
    /// Attaches the scripts of `atom`, and those on empty groups after it. Returns the atoms that are left.
    pub fn scripted(
        &mut self,
        mut base: Piece,
        atom: &Atom,
        mut rest: &'a [Atom],
        context: Context,
        progress: &mut Progress,
    ) -> (Piece, &'a [Atom]) {
        if is_empty_with_scripts(atom) {
            if let Some(prescripted) = self.prescripted(atom, rest, context, progress) {
                return prescripted;
            }
            base = self.operand_before(progress).unwrap_or(base);
        }
        let is_operand = base.role.ends_operand() || base.role == Role::Blank;
        let first = self.pair([atom.subscript, atom.superscript], &base, context);
        let has_limits = atom.class == Class::Op
            && (atom.limits == Limits::Always || atom.limits == Limits::InDisplay && context.style == Style::Display);
        let node = if is_operand && !has_limits && rest.first().is_some_and(is_empty_with_scripts) {
            let mut pairs = vec![first];
            while let Some(next) = rest.first().filter(|next| is_empty_with_scripts(next)) {
                pairs.push(self.pair([next.subscript, next.superscript], &base, context));
                rest = &rest[1..];
            }
            self.multiscripts(base.node, &pairs, &[])
        } else if has_limits {
            self.limits(&base, first, context)
        } else {
            self.attach(base.node, first, [Tag::Msub, Tag::Msup, Tag::Msubsup])
        };
        let mut piece = self.embellished(base, node);
        piece.traits -= Traits::INTEGER | Traits::INTEGER_FRACTION | Traits::ENDS_IN_SPACE;
        piece.traits.set(Traits::SCRIPTED, !has_limits && node != base.node);
        piece.traits.set(Traits::SUBSCRIPTED, atom.subscript.is_some());
        if matches!(base.role, Role::Blank | Role::Text) {
            piece.role = Role::Operand;
        }
        (piece, rest)
    }

    /// Takes back the operand just before an empty group, whose scripts are then its own: `T{}^a`.
    fn operand_before(&mut self, progress: &Progress) -> Option<Piece> {
        let last = *self.pieces[progress.start..].last()?;
        // Authors part a prime from its letter with a thin space.
        if let [.., letter, space] = self.pieces[progress.start..]
            && (letter.role == Role::Operand && letter.class == Class::Ord && letter.has(Traits::LETTER))
            && (self.tree.tag(space.node) == Tag::Mspace && space.role == Role::Blank && !space.has(Traits::AFTER_GAP))
        {
            self.pieces.truncate(self.pieces.len() - 2);
            let node = self.tree.element_with(Tag::Mrow, [letter.node, space.node]);
            return Some(self.embellished(letter, node));
        }
        (last.role == Role::Operand && last.class == Class::Ord && last.has(Traits::LETTER))
            .then(|| self.pieces.pop())?
    }

    /// Scripts on empty groups, with the operand that they stand before.
    fn prescripted(
        &mut self,
        first: &Atom,
        rest: &'a [Atom],
        context: Context,
        progress: &mut Progress,
    ) -> Option<(Piece, &'a [Atom])> {
        let (more, rest) = rest.split_at(rest.iter().take(16).take_while(|atom| is_empty_with_scripts(atom)).count());
        let next = rest.first().filter(|next| next.class == Class::Ord && next.look == first.look)?;
        let is_simple = match next.nucleus {
            Nucleus::Letter { .. } | Nucleus::Box { .. } | Nucleus::Name(_) => true,
            Nucleus::Group(list) => self.list(list).iter().all(|atom| matches!(atom.nucleus, Nucleus::Letter { .. })),
            Nucleus::Construct(index) => {
                matches!(self.atoms.constructs[index as usize], crate::parse::Construct::Accent { .. })
            }
            _ => false,
        };
        if !is_simple {
            return None;
        }
        let (mut base, length) = self.nucleus(rest, context, progress);
        if !base.role.ends_operand() {
            super::context::make_operand(self.tree, &mut base);
        }
        let before: Vec<_> = [first]
            .into_iter()
            .chain(more)
            .map(|atom| self.pair([atom.subscript, atom.superscript], &base, context))
            .collect();
        let last = &rest[length - 1];
        let further = rest[length..].iter().take_while(|atom| last.has_scripts() && is_empty_with_scripts(atom));
        let (scripted, rest) = rest[length - 1..].split_at(1 + further.count());
        let scripted = scripted.iter().filter(|atom| atom.has_scripts());
        let after: Vec<_> =
            scripted.map(|atom| self.pair([atom.subscript, atom.superscript], &base, context)).collect();
        let node = self.multiscripts(base.node, &after, &before);
        Some((Piece { role: Role::Operand, ..self.embellished(base, node) }.with(Traits::SUBSCRIPTED), rest))
    }

    /// The nodes of a subscript and a superscript. An empty one is left out.
    pub fn pair(&mut self, [subscript, superscript]: [Option<List>; 2], base: &Piece, context: Context) -> Pair {
        let mut script = |list: List, indices| {
            let mut context = context.script();
            (context.around.indices, context.around.is_script) = (indices, true);
            Some(self.row(list, context, Lone::Operand)?.node)
        };
        [
            subscript.and_then(|list| script(list, Indices::AnyLetters)),
            superscript.and_then(|list| script(list, Indices::above(base))),
        ]
    }

    /// `tags` are the elements for what is below alone, above alone, and both.
    pub fn attach(&mut self, base: NodeId, pair: Pair, tags: [Tag; 3]) -> NodeId {
        let tag = match pair {
            [None, None] => return base,
            [Some(_), None] => tags[0],
            [None, Some(_)] => tags[1],
            [Some(_), Some(_)] => tags[2],
        };
        let node = self.tree.element_with(tag, [base]);
        pair.into_iter().flatten().for_each(|script| self.tree.append(node, script));
        node
    }

    /// Sets things below and above a base, where they stay in every style.
    pub fn limits(&mut self, base: &Piece, pair: Pair, context: Context) -> NodeId {
        let is_movable = self.tree.tag(base.core) == Tag::Mo
            && Operator::of_node(self.tree, base.core).defaults(Form::Prefix).movablelimits;
        if is_movable && context.style != Style::Display {
            self.tree.set_attribute(base.core, Attr::Movablelimits, "false");
        }
        self.attach(base.node, pair, [Tag::Munder, Tag::Mover, Tag::Munderover])
    }

    pub fn multiscripts(&mut self, base: NodeId, after: &[Pair], before: &[Pair]) -> NodeId {
        let node = self.tree.element_with(Tag::Mmultiscripts, [base]);
        let divider = (!before.is_empty()).then(|| Some(self.tree.element(Tag::Mprescripts)));
        for script in after.as_flattened().iter().chain(&divider).chain(before.as_flattened()) {
            let script = script.unwrap_or_else(|| self.tree.element(Tag::None));
            self.tree.append(node, script);
        }
        node
    }
}
