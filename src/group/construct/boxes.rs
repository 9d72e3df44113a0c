//! Phantoms, frames, moved boxes and rules.

use crate::{
    group::{
        lower::{Context, Lone, Lowering},
        piece::{Piece, Role},
    },
    mathml::{Attr, Tag, length::Length},
    parse::{Atom, List, Width},
    tex::Scaled,
};

impl Lowering<'_> {
    pub(super) fn wrapped(
        &mut self,
        tag: Tag,
        attributes: &[(Attr, String)],
        body: List,
        atom: &Atom,
        context: Context,
    ) -> Piece {
        let node = self.tree.element(tag);
        for (name, value) in attributes {
            // Lengths are written in em, so that a formula scales with the text round it.
            match Length::parse(value) {
                Some(Length::Points(points)) if *name != Attr::Mathsize => {
                    let ems = self.ems(Width::Points(Scaled::from_points(points)), atom, context.style, context);
                    self.tree.set_length(node, *name, Length::Em(ems));
                }
                _ => self.tree.set_attribute(node, *name, value),
            }
        }
        let is_transparent = matches!(tag, Tag::Mpadded | Tag::Mstyle);
        let body = self.row(body, context, if is_transparent { Lone::SeenThrough } else { Lone::Operand });
        body.into_iter().for_each(|body| self.fill_with(node, body.node));
        match body {
            _ if tag == Tag::Menclose => Piece::new(node, Role::Operand),
            Some(body) if is_transparent => self.embellished(body, node),
            _ => Piece::new(node, Role::Blank),
        }
    }

    pub(super) fn rule(&mut self, sizes: [Width; 3], atom: &Atom, context: Context) -> Piece {
        let [width, height, depth] = sizes.map(|size| self.ems(size, atom, context.style, context));
        let mut node = self.tree.element(Tag::Mspace);
        // An mspace cannot start above the baseline, so such a rule is raised instead.
        let lift = (-depth).max(0.0);
        for (name, ems) in [(Attr::Width, width), (Attr::Height, height - lift), (Attr::Depth, depth + lift)] {
            self.tree.set_length(node, name, Length::Em(ems));
        }
        if width > 0.0 {
            self.tree.format_attribute(node, Attr::Mathbackground, context.color.unwrap_or_default());
        }
        if lift > 0.0 {
            node = self.tree.element_with(Tag::Mpadded, [node]);
            self.tree.set_length(node, Attr::Height, Length::Em(height));
            self.tree.set_length(node, Attr::Voffset, Length::Em(lift));
        }
        Piece::new(node, Role::Blank)
    }
}
