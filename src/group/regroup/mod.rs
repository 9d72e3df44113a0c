//! Flat MathML from another tool becomes properly grouped, and keeps its look.
//!
//! The children of each row are described as pieces, nested by the rules that TeX's atoms follow, and then given back
//! the spacing that their old places implied.

mod describe;
mod look;
mod survey;
mod tidy;

use describe::Describer;
use look::Look;

use super::{
    evidence::Surveyed,
    list::{Grouper, Indices, Surroundings},
    piece::{Piece, Role, Traits},
    spacing::{self, Trailing},
};
use crate::{
    mathml::{
        Attr, MAX_DEPTH, NodeId, Tag, Tree, length::Length, operator::FUNCTION_APPLICATION,
        validate::grouping::is_settled,
    },
    source::{Code, Diagnostic},
};

/// Regroups every row of a sound tree. A row that is already properly grouped stays as it is.
pub fn regroup(tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    let root = tree.root();
    let mut grouper = Grouper::default();
    // The tree is about to change, so the survey cannot wait until it is needed.
    grouper.evidence.surveyed(tree);
    Regrouper { tree, diagnostics, grouper }.element(root, Context::default());
    tidy::unwrap_rows_of_one(tree);
    tree.limit_depth(diagnostics);
}

#[derive(Clone, Copy, Default)]
struct Context {
    is_display: bool,
    /// In a script, where renderers leave out the dictionary's spaces.
    is_small: bool,
    /// Whether a `d` before an operand is a differential.
    has_differentials: bool,
    indices: Indices,
}

impl Context {
    /// The context of child `index` of an element, as far as its size goes (MathML 2.0, section 3.3.4.2).
    fn within(self, tree: &Tree, node: NodeId, index: usize) -> Self {
        let (tag, own) = (tree.tag(node), |name| tree.attribute(node, name).map(str::trim));
        let is_script = index > 0 && (tag.is_scripted() || tag == Tag::Mroot);
        let is_display = own(Attr::Display) == Some("block")
            || self.is_display && !is_script && !matches!(tag, Tag::Mfrac | Tag::Mtable);
        let is_small = match own(Attr::Scriptlevel) {
            Some(level) => level != "0" && !level.starts_with('-'),
            None => self.is_small || is_script || tag == Tag::Mfrac && !self.is_display,
        };
        Self { is_display: own(Attr::Displaystyle).map_or(is_display, |value| value == "true"), is_small, ..self }
    }
}

struct Regrouper<'a> {
    tree: &'a mut Tree,
    diagnostics: &'a mut Vec<Diagnostic>,
    grouper: Grouper,
}

impl Regrouper<'_> {
    fn element(&mut self, node: NodeId, context: Context) {
        let tag = self.tree.tag(node);
        if tag.holds_row() && !matches!(tag, Tag::Merror | Tag::Mscarry) {
            return self.row(node, context.within(self.tree, node, 0));
        }
        // The rows and digits of a stack are no factors of a product.
        let is_stack = matches!(tag, Tag::Mstack | Tag::Mlongdiv);
        if !tag.is_presentation() && tag != Tag::Semantics || tag.is_token() || is_stack {
            return;
        }
        let children: Vec<_> = self.tree.children(node).collect();
        let starts_with = |node: NodeId, letter: &str| {
            let first = self.tree.descendants(node).find(|&node| self.tree.tag(node).is_token());
            first.is_some_and(|first| self.tree.text(first) == letter)
        };
        let is_derivative = tag == Tag::Mfrac && children.iter().all(|&side| starts_with(side, "d"));
        let base = children.first().filter(|_| matches!(tag, Tag::Msup | Tag::Msubsup));
        let above =
            base.map_or(Indices::Never, |&base| Indices::above(&Describer { tree: self.tree }.piece(base, false)));
        for (index, child) in children.into_iter().enumerate() {
            let indices = match (tag, index) {
                (Tag::Msub | Tag::Msubsup, 1) => Indices::AnyLetters,
                (Tag::Msup, 1) | (Tag::Msubsup, 2) => above,
                _ => Indices::Never,
            };
            let has_differentials = is_derivative || context.has_differentials && index == 0;
            self.element(child, Context { has_differentials, indices, ..context.within(self.tree, node, index) });
        }
    }

    fn row(&mut self, row: NodeId, context: Context) {
        tidy::join_upright_letters(self.tree, row);
        let words = tidy::join_words(self.tree, row, context.indices);
        let mut looks = look::of_children(self.tree, row);
        let (mut pieces, mut trailing) = (Vec::<Piece>::new(), Trailing::default());
        let mut applications = Vec::new();
        let (mut is_wide, mut is_integrand) = (false, context.has_differentials);
        // Content markup says itself how it is applied, so no operator is implied beside it.
        let is_content = |child| {
            self.tree
                .descendants(child)
                .map(|node| self.tree.tag(node))
                .find(|&tag| tag != Tag::Semantics)
                .is_some_and(Tag::is_content)
        };
        let is_grouped = is_settled(self.tree, row) || self.tree.children(row).any(is_content);
        for child in self.tree.children(row).collect::<Vec<_>>() {
            let is_function = !is_grouped && tidy::take_application(self.tree, child);
            self.element(child, Context { has_differentials: is_integrand, indices: Indices::Never, ..context });
            let mut piece = Describer { tree: self.tree }.piece(child, is_function);
            if let Some(kind) = words.get(&piece.core) {
                kind.describe(&mut piece);
            }
            is_integrand = match piece.role {
                Role::Big => is_integrand || matches!(piece.character, '∫'..='∳'),
                _ => is_integrand && !piece.is_relation(),
            };
            if is_grouped {
                continue;
            }
            if piece.role == Role::Blank {
                let width = self.tree.attribute(child, Attr::Width).and_then(Length::parse);
                is_wide |= matches!(width, Some(Length::Em(1.0..)));
                let spaces = *trailing.spaces.get_or_insert_with(|| self.tree.element(Tag::Mrow));
                self.tree.append(spaces, child);
                continue;
            }
            self.tree.detach(child);
            // The application is written anew, where it belongs once the argument is grouped.
            if let Some(function) =
                pieces.last_mut().filter(|last| matches!(last.role, Role::Operand | Role::Function | Role::Big))
                && self.tree.text(child) == FUNCTION_APPLICATION
                && !self.tree.has_attributes(child)
            {
                function.role = if function.role == Role::Big { Role::Big } else { Role::Function };
                function.traits -= Traits::WORD;
                applications.push(pieces.len());
                continue;
            }
            piece.traits.set(Traits::DIFFERENTIAL, is_integrand && super::context::may_be_differential(&piece));
            piece.traits.set(Traits::AFTER_GAP, std::mem::take(&mut is_wide));
            piece.spaces = trailing.spaces.take();
            pieces.push(piece);
        }
        if !is_grouped {
            let looks: Vec<_> = pieces.iter().map(|piece| looks.remove(&piece.core)).collect();
            self.nest(row, &mut pieces, &looks, &applications, trailing, context);
        }
    }

    /// `applications` are the pieces before which the row had a function application.
    fn nest(
        &mut self,
        row: NodeId,
        pieces: &mut [Piece],
        looks: &[Option<Look>],
        applications: &[usize],
        mut trailing: Trailing,
        context: Context,
    ) {
        let span = self.tree.span(row);
        let whole = match pieces {
            [] => return trailing.spaces.into_iter().for_each(|spaces| self.tree.move_children(spaces, row)),
            [only] => only.node,
            _ => {
                let surroundings = Surroundings {
                    indices: context.indices,
                    depth_left: MAX_DEPTH as u16 / 2,
                    ..Surroundings::default()
                };
                let grouped = self.grouper.group(self.tree, pieces, surroundings, &Surveyed);
                if grouped.is_too_deep {
                    let message =
                        format!("this row would nest more than {} deep, and is left partly flat", MAX_DEPTH / 2);
                    self.diagnostics.push(Diagnostic::error(Code::LIMIT, message, span));
                }
                grouped.node
            }
        };
        for at in 0..pieces.len() {
            let piece = pieces[at];
            let lost = look::restore(self.tree, &piece, looks[at], context.is_small);
            if at > 0 {
                look::restore_application(
                    self.tree,
                    &pieces[at - 1],
                    &piece,
                    applications.binary_search(&at).is_ok(),
                    looks[at],
                );
            }
            for (place, width) in [(at, lost[0]), (at + 1, lost[1])] {
                let Some(width) = width else { continue };
                let spaces = pieces.get_mut(place).map_or(&mut trailing.spaces, |piece| &mut piece.spaces);
                let (spaces, space) =
                    (*spaces.get_or_insert_with(|| self.tree.element(Tag::Mrow)), self.tree.element(Tag::Mspace));
                self.tree.format_attribute(space, Attr::Width, width);
                self.tree.append(spaces, space);
            }
        }
        let is_new_row = pieces.iter().all(|piece| piece.node != whole);
        let spaced = spacing::place_spaces(self.tree, pieces, whole, trailing);
        if self.tree.tag(spaced) == Tag::Mrow && (is_new_row || spaced != whole) {
            self.tree.move_children(spaced, row);
        } else {
            self.tree.append(row, spaced);
        }
    }
}
