//! Identifiers, numbers and errors.

use super::{
    Renderer,
    piece::{Joins, Piece, rank},
};
use crate::mathml::{Attr, NodeId, Tag, operator::INVISIBLE_TIMES, variant::Variant};

impl Renderer<'_, '_> {
    pub fn identifier(&mut self, node: NodeId) -> Piece {
        let children = self.work.children(node);
        if !children.is_empty() {
            return self.mixed(&children, Tag::Mi);
        }
        let tree = &*self.work.tree;
        let is_bold = matches!(tree.attribute(node, Attr::Type), Some("vector" | "matrix"));
        let style = |letter| Variant::Bold.style(letter).filter(|_| is_bold).unwrap_or(letter);
        let name: String = tree.text(node).chars().map(style).collect();
        Piece::atom(self.token(Tag::Mi, &name))
    }

    /// Characters and presentation markup side by side, where the characters become tokens of one kind.
    fn mixed(&mut self, nodes: &[NodeId], kind: Tag) -> Piece {
        let render = |&node: &NodeId| match self.tag(node) {
            Tag::Text => {
                let text = self.work.tree.text(node).trim().to_owned();
                (!text.is_empty())
                    .then(|| if kind == Tag::Mn { self.numeral(&text) } else { Piece::atom(self.token(kind, &text)) })
            }
            Tag::Mglyph => {
                let glyph = self.work.copy(node);
                Some(Piece::atom(self.element(kind, [glyph])))
            }
            _ => Some(self.expression(node)),
        };
        let pieces: Vec<_> = nodes.iter().filter_map(render).collect();
        if let [only] = pieces[..] {
            return only;
        }
        let row = self.row(pieces.iter().map(|piece| piece.node).collect());
        Piece::of(self.work.tree, row)
    }

    fn numeral(&mut self, text: &str) -> Piece {
        let Some(magnitude) = text.strip_prefix(['-', '−']).map(str::trim).filter(|rest| !rest.is_empty()) else {
            return Piece::atom(self.token(Tag::Mn, text));
        };
        let (sign, magnitude) = (self.mo("−"), self.token(Tag::Mn, magnitude));
        self.prefix(sign, None, Piece::atom(magnitude))
    }

    pub fn number(&mut self, node: NodeId) -> Piece {
        let (children, text) = (self.work.children(node), self.work.tree.text(node).to_owned());
        let kind = self.work.tree.attribute(node, Attr::Type).unwrap_or_default().to_owned();
        let number = match children.iter().position(|&child| self.tag(child) == Tag::Sep) {
            Some(at) => {
                let [first, second] = [&children[..at], &children[at + 1..]].map(|part| self.mixed(part, Tag::Mn));
                self.pair(&kind, first, second)
            }
            None if !children.is_empty() => self.mixed(&children, Tag::Mn),
            None if kind == "constant" || matches!(text.as_str(), "π" | "γ" | "ⅇ" | "ⅈ" | "∞") => {
                Piece::atom(self.token(Tag::Mi, &text))
            }
            None if kind == "hexdouble" => Piece::atom(self.token(Tag::Mn, &format!("0x{text}"))),
            None => self.numeral(&text),
        };
        match self.work.tree.attribute(node, Attr::Base).map(|base| base.trim().to_owned()) {
            Some(base) if base != "10" => {
                let (number, base) = (self.at_least(number, rank::ATOM), self.token(Tag::Mn, &base));
                Piece::atom(self.element(Tag::Msub, [number.node, base]))
            }
            _ => number,
        }
    }

    /// A number in two parts.
    fn pair(&mut self, kind: &str, first: Piece, second: Piece) -> Piece {
        let (symbol, arguments) = match kind {
            "rational" => ("nums1.rational", vec![first, second]),
            "complex-polar" => ("complex1.complex_polar", vec![first, second]),
            "e-notation" => ("bigfloat1.bigfloat", vec![first, Piece::atom(self.token(Tag::Mn, "10")), second]),
            // Not by its template, so that a negative imaginary part is subtracted.
            "complex-cartesian" | "complex" => {
                let unit = self.work.tree.element(Tag::Imaginaryi);
                let (times, plus, unit) = (self.mo(INVISIBLE_TIMES), self.mo("+"), self.expression(unit));
                let imaginary = self.infix(times, None, Joins::Both, vec![second, unit]);
                return self.infix(plus, None, Joins::Both, vec![first, imaginary]);
            }
            _ => ("", vec![first, second]),
        };
        let operator = self.work.csymbol(symbol);
        match self.work.notations.of(symbol).find(|notation| notation.takes(arguments.len())) {
            Some(notation) => self.notated(notation, operator, arguments),
            None => {
                let list = self.list(arguments);
                self.fence("(", list, ")")
            }
        }
    }

    /// `cerror` states that an error arose, and is shown as one.
    pub fn error(&mut self, node: NodeId) -> Piece {
        let mut parts = self.expressions(&self.work.children(node));
        let kind = parts.remove(0);
        let shown = self.call(kind, parts);
        self.work.tree.set_tag(shown.node, Tag::Merror);
        shown
    }
}
