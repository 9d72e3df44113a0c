//! Delimiters that grow or have a size, and moduli, which bring their own.

use crate::{
    group::{
        lower::{Context, Lone, Lowering, Progress},
        piece::{Piece, Role, Special, Traits, rank},
        rows,
        spacing::settle_operator,
    },
    mathml::{
        Attr, NodeId, Tag,
        length::Length,
        operator::{Form, Operator},
    },
    parse::{Atom, Class, List, Style},
};

/// The sizes of `\big` to `\Bigg`, as multiples of a parenthesis of the text.
const BIG_SIZES: [f32; 4] = [1.2, 1.8, 2.4, 3.0];
/// TeX's `\nulldelimiterspace`, in ems of the text.
const NULL_DELIMITER: f32 = 0.12;
/// The space after the word "mod", in mu.
const AFTER_MOD: u8 = 6;

impl Lowering<'_> {
    fn growing_fence(&mut self, character: char) -> Piece {
        let node = self.tree.token(Tag::Mo, character.encode_utf8(&mut [0; 4]));
        Piece { character, ..Piece::new(node, Role::Open) }.with(Traits::STRETCHES | Traits::STAYS_OPERATOR)
    }

    /// A fence of a fixed size.
    pub(super) fn sized_fence(&mut self, character: char, size: Length) -> Piece {
        let fence = self.growing_fence(character);
        self.tree.set_attribute(fence.node, Attr::Stretchy, "true");
        for limit in [Attr::Minsize, Attr::Maxsize] {
            self.tree.set_length(fence.node, limit, size);
        }
        fence
    }

    fn null_delimiter(&mut self, context: Context) -> Piece {
        self.space(NULL_DELIMITER / context.scale())
    }

    /// A row between two fences. Where one is missing there is a small space, as in TeX.
    pub(super) fn fence_row(
        &mut self,
        open: Option<Piece>,
        body: Option<NodeId>,
        close: Option<Piece>,
        context: Context,
    ) -> NodeId {
        let has_body = body.is_some_and(|body| !crate::mathml::operator::is_space_like(self.tree, body));
        let is_alone = !has_body && (open.is_none() || close.is_none());
        let [open, close] = [(open, Form::Prefix), (close, Form::Postfix)].map(|(fence, form)| {
            let Some(mut fence) = fence else { return self.null_delimiter(context).node };
            fence.form = if is_alone { Form::Infix } else { form };
            fence.traits.set(Traits::SMALL, context.is_small());
            if !Operator::of_char(fence.character).defaults(fence.form).symmetric {
                self.tree.set_attribute(fence.node, Attr::Fence, "true");
                self.tree.set_attribute(fence.node, Attr::Symmetric, "true");
            }
            settle_operator(self.tree, &fence, [0, 0]);
            fence.node
        });
        self.tree.element_with(Tag::Mrow, [open].into_iter().chain(body).chain([close]))
    }

    /// `\left` and `\right`. The closing delimiter comes with the index of its look.
    pub(super) fn fenced(
        &mut self,
        open: Option<char>,
        body: List,
        close: (Option<char>, u32),
        context: Context,
    ) -> Piece {
        let mut inside = context;
        inside.around.fence = Some(open.unwrap_or('.'));
        let body = self.row(body, inside, Lone::Operand);
        let [left, right] = [open, close.0].map(|fence| fence.map(|fence| self.growing_fence(fence)));
        let color = self.formula.looks[close.1 as usize].color.filter(|&color| Some(color) != context.color);
        if let Some((right, color)) = right.zip(color) {
            self.tree.format_attribute(right.node, Attr::Mathcolor, color);
        }
        let node = self.fence_row(left, body.map(|body| body.node), right, context);
        let Some(character) = open else { return Piece::new(node, Role::Operand) };
        let holds = |body: Piece| match body.role {
            Role::Fenced => Traits::HOLDS_PRODUCT,
            _ if body.has(Traits::HOLDS_ANY) => body.traits & Traits::HOLDS_ANY,
            _ => rows::contents(self.tree, &[body], 0),
        };
        let mut piece = Piece { character, ..Piece::new(node, Role::Fenced) }.with(body.map(holds).unwrap_or_default());
        // A modulus in parentheses stands apart.
        let first = body.and_then(|body| self.tree.first_child(body.node));
        if first.is_some_and(|first| self.tree.text(first) == "mod") {
            piece.traits |= Traits::MODULUS;
        }
        piece
    }

    /// `\middle`, or `\big` and its kin.
    pub(super) fn delimiter(
        &mut self,
        character: Option<char>,
        size: Option<u8>,
        atom: &Atom,
        context: Context,
    ) -> Piece {
        let Some(character) = character else { return self.null_delimiter(context) };
        let mut piece = match size {
            Some(size) => {
                self.sized_fence(character, Length::Factor(BIG_SIZES[usize::from(size) - 1] / context.scale()))
            }
            None => self.growing_fence(character),
        };
        let operator = Operator::of_char(character);
        // Authors write \bigl) and \bigr( carelessly, so a bracket's own shape counts for more than its class.
        let has_own_side = operator.exactly(Form::Infix).is_none()
            && !matches!(character, '[' | ']' | '‖')
            && operator.defaults(Form::Prefix).symmetric;
        piece.classify(character, operator, if has_own_side && size.is_some() { Class::Ord } else { atom.class });
        if piece.role == Role::Operand {
            piece.role = Role::Infix;
        }
        if piece.role == Role::Infix && piece.is(Special::Bar) && size.is_none() {
            piece.rank = rank::CONDITION + u16::from(character != '|');
        }
        if !operator.defaults(Form::Infix).symmetric {
            self.tree.set_attribute(piece.node, Attr::Symmetric, "true");
        }
        piece
    }

    /// `\mod`, whose argument is only the start of the modulus: `\mod 2k`.
    pub fn bare_modulus(&mut self, modulus: List, progress: &mut Progress) {
        self.flush_space(progress);
        let mut word = Piece { padding: [0, AFTER_MOD], ..Piece::new(self.tree.token(Tag::Mo, "mod"), Role::Modulus) };
        word.traits |= Traits::MODULUS;
        word.traits.set(Traits::SMALL, progress.style >= Style::Script);
        self.pieces.push(word);
        progress.inherited.around.depth_left -= 1;
        self.append(modulus, progress);
        progress.inherited.around.depth_left += 1;
    }

    pub(super) fn modulus(&mut self, modulus: List, in_parentheses: bool, context: Context) -> Piece {
        let mut operator = |text: &str, form: Form, after: u8| {
            let piece = Piece { form, ..Piece::new(self.tree.token(Tag::Mo, text), Role::Prefix) };
            settle_operator(
                self.tree,
                &if context.style >= Style::Script { piece.with(Traits::SMALL) } else { piece },
                [0, after],
            );
            piece.node
        };
        let (word, open, close) =
            (operator("mod", Form::Prefix, AFTER_MOD), operator("(", Form::Prefix, 0), operator(")", Form::Postfix, 0));
        let modulus = self.argument(modulus, context.in_style(context.style));
        let row = self.tree.element_with(Tag::Mrow, [word, modulus]);
        Piece::new(
            if in_parentheses { self.tree.element_with(Tag::Mrow, [open, row, close]) } else { row },
            Role::Operand,
        )
        .with(Traits::MODULUS)
    }
}
