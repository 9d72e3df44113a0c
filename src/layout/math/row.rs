//! Rows. Nested rows are opened into one flat list of pieces, so that grouping never changes how a formula looks,
//! and so that a line may end inside any of them.

use smallvec::SmallVec;

use super::{
    engine::Engine,
    fragment::Fragment,
    style::{Slot, Style, Target},
};
use crate::{
    font::{Axis, Em, Pt},
    layout::Frame,
    mathml::{
        Attr, NodeId, Tag,
        operator::{self, FUNCTION_APPLICATION, Form, Operator},
    },
};

/// A number of more digits than this may be broken.
const LONG_NUMBER: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Operand,
    Space,
    /// `core` is an `mo`, or the `mfenced` that implies one.
    Operator {
        core: NodeId,
        form: Form,
        priority: u16,
    },
}

pub struct Piece {
    pub body: Fragment,
    pub role: Role,
    pub node: NodeId,
    pub style: Style,
    /// How many rows it lies in, and the index of the first piece of the innermost.
    pub depth: u16,
    pub row_start: usize,
}

/// A row in the making.
#[derive(Default)]
pub struct Pieces {
    pub list: Vec<Piece>,
    depth: u16,
    row_start: usize,
    /// The pieces that still wait to be stretched to their row.
    waiting: Vec<usize>,
}

impl Pieces {
    pub fn push(&mut self, body: Fragment, role: Role, node: NodeId, style: &Style) {
        self.list.push(Piece { body, role, node, style: *style, depth: self.depth, row_start: self.row_start });
    }
}

/// Sets pieces side by side.
pub fn pack(pieces: impl IntoIterator<Item = Piece>) -> Frame {
    let mut frame = Frame::default();
    for Piece { body, .. } in pieces {
        frame.width += body.operator.lspace;
        frame.append(body.frame);
        frame.width += body.operator.rspace;
    }
    frame
}

impl Engine<'_> {
    /// The children of an element as one box, with the spaces round every operator.
    pub fn row(&mut self, node: NodeId, style: &Style) -> Fragment {
        let pieces = self.pieces(node, style);
        self.join(pieces, style)
    }

    /// As [`Self::row`], but a row that is an embellished operator leaves its spacing to the row that holds it.
    pub fn group(&mut self, node: NodeId, style: &Style) -> Fragment {
        let mut pieces = self.pieces(node, style);
        let is_operator = self.core(node).is_some();
        let core = pieces.iter_mut().find(|piece| is_operator && piece.role != Role::Space);
        let operator = core.map(|piece| std::mem::take(&mut piece.body.operator)).unwrap_or_default();
        Fragment { operator, ..self.join(pieces, style) }
    }

    pub fn pieces(&mut self, node: NodeId, style: &Style) -> Vec<Piece> {
        let mut pieces = Pieces::default();
        self.collect_children(node, &Style { is_fenced: false, ..*style }, &mut pieces);
        if self.follows_tex() {
            self.kern_stops(&mut pieces.list);
        }
        pieces.list
    }

    pub fn join(&mut self, mut pieces: Vec<Piece>, style: &Style) -> Fragment {
        if self.needs_lines(&pieces, style.room) {
            return self.break_lines(pieces, style.room, style).into_frame().into();
        }
        match &mut pieces[..] {
            [Piece { body, .. }] if body.advance() == body.frame.width => std::mem::take(body),
            _ => pack(pieces).into(),
        }
    }

    /// The `mo` at the core of an embellished operator.
    pub fn core(&self, node: NodeId) -> Option<NodeId> {
        let node = if self.tree.tag(node) == Tag::Maction { self.shown_child(node)? } else { node };
        operator::embellished_core(self.tree, node)
    }

    /// The one child of `semantics` or `maction` that is printed.
    pub fn shown_child(&self, node: NodeId) -> Option<NodeId> {
        let selection = self.own(node, Attr::Selection).and_then(|text| text.parse::<usize>().ok()?.checked_sub(1));
        let is_message = matches!(self.own(node, Attr::Actiontype), Some("tooltip" | "statusline"));
        let chosen = selection.filter(|_| !is_message).and_then(|index| self.tree.children(node).nth(index));
        chosen.or_else(|| self.tree.first_child(node))
    }

    fn collect_children(&mut self, node: NodeId, style: &Style, out: &mut Pieces) {
        let outer = (out.depth, out.row_start);
        let waited = out.waiting.len();
        let children: SmallVec<[NodeId; 8]> = match self.tree.tag(node) {
            Tag::Semantics | Tag::Maction => self.shown_child(node).into_iter().collect(),
            _ => self.tree.children(node).collect(),
        };
        let is_argument = |child: NodeId| !operator::is_space_like(self.tree, child);
        let count = children.iter().filter(|&&child| is_argument(child)).count();
        let start = out.list.len();
        if children.len() > 1 {
            (out.depth, out.row_start) = (out.depth + 1, start);
        }
        if self.tree.tag(node) == Tag::Mfenced {
            self.collect_fenced(node, &children, style, out);
        } else {
            let is_fenced = style.is_fenced || count > 1 && self.has_stretching_fence(&children, style);
            let mut index = 0;
            for &child in &children {
                let mut style = Style { is_fenced, ..*style };
                let is_space = operator::is_space_like(self.tree, child);
                let core = self.core(child);
                if let Some(core) = core.filter(|&core| style.slot.is_none_or(|slot| slot.core != core)) {
                    let form = self.form(core, index, count, &style);
                    style.slot = Some(Slot { core, form, target: None });
                }
                index += usize::from(!is_space);
                self.collect(child, core, is_space, &style, out);
            }
            self.space_functions(&children, start, out);
        }
        // A row that is itself an operator stretches with the row that holds it.
        let is_passed_on = style.slot.is_some_and(|slot| count == 1 && self.core(node) == Some(slot.core));
        if !is_passed_on {
            self.stretch_waiting(start, waited, style, out);
        }
        (out.depth, out.row_start) = outer;
    }

    fn form(&self, core: NodeId, index: usize, count: usize, style: &Style) -> Form {
        let inherited = self.inherited(Attr::Form, style).filter(|_| self.own(core, Attr::Form).is_none());
        let named = [Form::Prefix, Form::Infix, Form::Postfix].into_iter().find(|form| Some(form.name()) == inherited);
        named.unwrap_or_else(|| operator::form_in_row(self.tree, core, index, count))
    }

    fn has_stretching_fence(&self, children: &[NodeId], style: &Style) -> bool {
        [children.first(), children.last()].into_iter().flatten().any(|&end| {
            self.tree.tag(end) == Tag::Mo
                && (self.flag(end, Attr::Stretchy, style))
                    .unwrap_or_else(|| Operator::of(self.tree.text(end)).defaults(Form::Prefix).symmetric)
        })
    }

    fn collect(&mut self, node: NodeId, core: Option<NodeId>, is_space: bool, style: &Style, out: &mut Pieces) {
        if self.open(node, core, style, out) {
            return;
        }
        let body = self.boxed(node, style);
        let role = match style.slot.filter(|slot| Some(slot.core) == core) {
            Some(Slot { core, form, .. }) => {
                Role::Operator { core, form, priority: Operator::of(self.tree.text(core)).defaults(form).priority }
            }
            None if is_space && self.tree.tag(node) != Tag::Mphantom => Role::Space,
            None => Role::Operand,
        };
        if body.operator.stretches == Some(Axis::Vertical) && role != Role::Operand {
            out.waiting.push(out.list.len());
        }
        out.push(body, role, node, style);
    }

    /// Adds the pieces inside an element, if it need not be one box.
    fn open(&mut self, node: NodeId, core: Option<NodeId>, outer: &Style, out: &mut Pieces) -> bool {
        use Tag::*;
        let tag = self.tree.tag(node);
        let can_open = match tag {
            Mrow | Mstyle | Semantics | Maction | Mfenced => true,
            Msub | Msup | Msubsup => core.is_none() && self.has_fenced_base(node),
            Mtext => outer.room.is_some() && self.tree.text(node).trim().contains([' ', '\u{A0}']),
            Mn => self.tree.text(node).len() > LONG_NUMBER && self.tree.text(node).is_ascii(),
            _ => false,
        };
        let is_box = self.background(node).is_some() || self.own(node, Attr::Dir).is_some();
        if !can_open || is_box {
            return false;
        }
        let style = self.enter(node, outer);
        match tag {
            Msub | Msup | Msubsup => self.collect_scripted(node, &style, out),
            Mtext => self.collect_words(node, &style, out),
            Mn => self.collect_digits(node, &style, out),
            _ => self.collect_children(node, &style, out),
        }
        true
    }

    /// Whether the base of a script element is a row that ends in an operator, which TeX attaches the scripts to.
    pub fn has_fenced_base(&self, node: NodeId) -> bool {
        let is_row = |node: &NodeId| self.tree.tag(*node) == Tag::Mrow;
        let base = self.tree.first_child(node).filter(is_row);
        let last = std::iter::successors(base, |row| self.tree.last_child(*row).filter(|_| is_row(row))).last();
        last.is_some_and(|last| self.tree.tag(last) == Tag::Mo) && self.script_pairs(node).is_some()
    }

    pub fn collect_scripted(&mut self, node: NodeId, style: &Style, out: &mut Pieces) {
        let Some((base, scripts)) = self.tree.first_child(node).zip(self.script_pairs(node)) else { return };
        self.collect(base, None, false, style, out);
        let Some(mut last) = out.list.pop() else { return };
        last.body = self.attach(node, last.body, &scripts, style);
        out.list.push(last);
    }

    /// `mfenced` is short for a row of operators and arguments (MathML 2.0, section 3.3.8).
    fn collect_fenced(&mut self, node: NodeId, children: &[NodeId], style: &Style, out: &mut Pieces) {
        let listed = self.attribute(node, Attr::Separators, style).unwrap_or(",");
        let separators: Vec<_> = listed.chars().filter(|character| !character.is_whitespace()).collect();
        let mut inner = Pieces { depth: out.depth + 2, row_start: out.list.len() + 1, ..Pieces::default() };
        inner.list = std::mem::take(&mut out.list);
        inner.push(Fragment::default(), Role::Space, node, style);
        let opening = inner.list.len() - 1;
        let mut implied =
            vec![(opening, self.attribute(node, Attr::Open, style).unwrap_or("(").to_owned(), Form::Prefix)];
        for (index, &child) in children.iter().enumerate() {
            if let Some(separator) = index.checked_sub(1).and_then(|index| separators.get(index).or(separators.last()))
            {
                implied.push((inner.list.len(), separator.to_string(), Form::Infix));
                inner.push(Fragment::default(), Role::Space, node, style);
            }
            let slot = self.core(child).map(|core| Slot { core, form: self.form(core, 0, 1, style), target: None });
            self.collect(child, slot.map(|slot| slot.core), false, &Style { slot, ..*style }, &mut inner);
        }
        implied.push((inner.list.len(), self.attribute(node, Attr::Close, style).unwrap_or(")").into(), Form::Postfix));
        inner.push(Fragment::default(), Role::Space, node, style);
        self.stretch_waiting(opening, 0, &Style { is_fenced: false, ..*style }, &mut inner);

        let target = Some(extent(inner.list[opening..].iter()));
        for (index, text, form) in implied {
            let piece = &mut inner.list[index];
            piece.body = self.operator_text(node, &text, Slot { core: node, form, target }, style);
            piece.role = Role::Operator { core: node, form, priority: Operator::of(&text).defaults(form).priority };
        }
        out.list = inner.list;
    }

    /// Stretches the operators of the row that began at `start` to cover its other pieces. A separator between
    /// stretching fences (`\middle`) goes on waiting, for the row of the fences.
    fn stretch_waiting(&mut self, start: usize, waited: usize, style: &Style, out: &mut Pieces) {
        if out.waiting.len() == waited {
            return;
        }
        let waiting = out.waiting.split_off(waited);
        let rigid = || (start..out.list.len()).filter(|index| waiting.binary_search(index).is_err());
        let target = match rigid().next() {
            Some(_) => extent(rigid().map(|index| &out.list[index])),
            None => extent(out.list[start..].iter()),
        };
        let is_infix = |piece: &Piece| matches!(piece.role, Role::Operator { form: Form::Infix, .. });
        let has_own_fences = waiting.iter().any(|&index| !is_infix(&out.list[index]));
        for &index in &waiting {
            let piece = &mut out.list[index];
            let Some(slot) = piece.style.slot else { continue };
            if style.is_fenced && !has_own_fences && self.own(slot.core, Attr::Stretchy).is_some() {
                out.waiting.push(index);
            } else if piece.node == slot.core || self.may_repeat() {
                let style = Style { slot: Some(Slot { target: Some(target), ..slot }), ..piece.style };
                piece.body = self.boxed(piece.node, &style);
                // Scripts that follow hang from the whole group, as they do from TeX's `\left...\right`.
                if let (Form::Postfix, Target::Extent { height, depth }) = (slot.form, target) {
                    let frame = &mut piece.body.frame;
                    (frame.height, frame.depth) = (frame.height.max(height), frame.depth.max(depth));
                }
            }
        }
    }

    /// Parts a function's name from a bare argument, where the markup leaves that to the renderer: `sin x`.
    fn space_functions(&self, children: &[NodeId], start: usize, out: &mut Pieces) {
        let tree = self.tree;
        let is_bare = |&child: &NodeId| tree.text(child) == FUNCTION_APPLICATION && !tree.has_attributes(child);
        if !children.iter().any(is_bare) {
            return;
        }
        for index in start + 1..out.list.len().saturating_sub(1) {
            let [name, application, argument] = &mut out.list[index - 1..=index + 1] else { continue };
            let scripted = |node: &NodeId| tree.first_child(*node).filter(|_| tree.tag(*node).is_scripted());
            let word = std::iter::successors(Some(name.node), scripted).last().unwrap_or(name.node);
            let is_word = tree.tag(word) == Tag::Mi && tree.text(word).chars().nth(1).is_some_and(char::is_alphabetic);
            if is_bare(&application.node) && is_word && argument.role == Role::Operand {
                application.body.operator.rspace = application.style.em(Em(1.0 / 6.0));
            }
        }
    }
}

fn extent<'p>(pieces: impl Iterator<Item = &'p Piece>) -> Target {
    let frames = pieces.map(|piece| &piece.body.frame);
    let (height, depth) =
        frames.fold((Pt::ZERO, Pt::ZERO), |(height, depth), frame| (height.max(frame.height), depth.max(frame.depth)));
    Target::Extent { height, depth }
}
