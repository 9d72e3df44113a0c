//! Accents, stacks, labelled arrows and side scripts. Each embellishes its base, which keeps its role.

use crate::{
    group::{
        lower::{Context, Lone, Lowering},
        piece::{Piece, Role, Traits},
    },
    mathml::{
        Attr, NodeId, Tag,
        operator::{Form, Operator},
    },
    parse::{Class, List},
};

/// The least length of an arrow with labels, which is that of `\longrightarrow` less its overlap.
const ARROW_LENGTH: &str = "1em";
/// The space between an arrow's label and its tail, and its head, in em.
const LABEL_PADDING: [f32; 2] = [5.5 / 18.0, 8.5 / 18.0];

impl Lowering<'_> {
    fn decorated(&self, base: Piece, node: NodeId) -> Piece {
        let piece = self.embellished(base, node);
        match piece.role {
            Role::Blank | Role::Fenced | Role::Text => Piece::new(node, Role::Operand),
            _ => Piece {
                traits: piece.traits - Traits::INTEGER - Traits::INTEGER_FRACTION - Traits::DIFFERENTIAL,
                ..piece
            },
        }
    }

    pub(super) fn accent(
        &mut self,
        base: List,
        mark: char,
        stretches: bool,
        is_under: bool,
        context: Context,
    ) -> Piece {
        let base = self.base(base, context);
        let accent = self.tree.token(Tag::Mo, mark.encode_utf8(&mut [0; 4]));
        if stretches || Operator::of_char(mark).defaults(Form::Postfix).stretchy {
            self.tree.set_attribute(accent, Attr::Stretchy, if stretches { "true" } else { "false" });
        }
        let (tag, attribute) = if is_under { (Tag::Munder, Attr::Accentunder) } else { (Tag::Mover, Attr::Accent) };
        let node = self.tree.element_with(tag, [base.node, accent]);
        self.tree.set_attribute(node, attribute, "true");
        // Browsers stretch a bar badly and have no small arrow, so the style sheet draws these.
        match (mark, stretches) {
            ('‾' | '_', true) => self.tree.set_attribute(node, Attr::Class, "bar"),
            ('→' | '←' | '↔', false) => self.tree.set_attribute(node, Attr::Class, "vector"),
            _ => {}
        }
        self.keep_limits_in_place(&base);
        let piece = self.decorated(base, node);
        // A d with an accent is another letter.
        if piece.character == 'd' { piece.with(Traits::SUBSCRIPTED) } else { piece }
    }

    fn keep_limits_in_place(&mut self, base: &Piece) {
        if base.role == Role::Big && self.tree.tag(base.core) == Tag::Mo {
            self.tree.set_attribute(base.core, Attr::Movablelimits, "false");
        }
    }

    /// `labels` go below and above.
    pub(super) fn stack(&mut self, base: List, labels: [Option<List>; 2], context: Context) -> Piece {
        let base = self.base(base, context);
        let labels = labels.map(|label| Some(self.row(label?, context.script(), Lone::Operand)?.node));
        let node = self.limits(&base, labels, context);
        self.decorated(base, node)
    }

    pub(super) fn arrow(&mut self, arrow: char, labels: [Option<List>; 2], context: Context) -> Piece {
        let mut base = Piece::new(self.tree.token(Tag::Mo, arrow.encode_utf8(&mut [0; 4])), Role::Infix);
        base.classify(arrow, Operator::of_char(arrow), Class::Rel);
        self.tree.set_attribute(base.node, Attr::Minsize, ARROW_LENGTH);
        let [tail, head] = LABEL_PADDING;
        let padding = match arrow {
            '→' | '⇒' | '↦' | '↪' | '↠' => [tail, head],
            '←' | '⇐' | '↩' | '↞' => [head, tail],
            _ => [(tail + head) / 2.0; 2],
        };
        let labels = labels.map(|label| {
            let (label, row) = (self.row(label?, context.script(), Lone::Operand)?.node, self.tree.element(Tag::Mrow));
            let [before, after] = padding.map(|ems| self.space(ems).node);
            self.tree.append(row, before);
            self.fill_with(row, label);
            self.tree.append(row, after);
            Some(row)
        });
        let node = self.limits(&base, labels, context);
        self.embellished(base, node).with(Traits::STRETCHES | Traits::STAYS_OPERATOR)
    }

    pub(super) fn side_scripts(
        &mut self,
        base: List,
        before: [Option<List>; 2],
        after: [Option<List>; 2],
        context: Context,
    ) -> Piece {
        let base = self.base(base, context);
        let [before, after] =
            [before, after].map(|side| Some(self.pair(side, &base, context)).filter(|pair| *pair != [None, None]));
        let node = self.multiscripts(base.node, after.as_slice(), before.as_slice());
        self.decorated(base, node)
    }
}
