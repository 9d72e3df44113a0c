//! Which elements there are, where each may stand, and how many children it takes.

use std::ops::RangeInclusive;

use crate::{
    mathml::{Attr, NodeId, Tag, Tree, operator::embellished_core},
    source::{Code, Diagnostic, nearest_name},
};

const UNKNOWN_ELEMENT: Code = Code("unknown-element");
const MISPLACED: Code = Code("misplaced-element");
pub(crate) const CHILD_COUNT: Code = Code("child-count");
const NONSTANDARD: Code = Code("nonstandard-markup");

const ANY: usize = usize::MAX;

pub(super) fn mend(tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    let root = tree.root();
    Structure { tree, diagnostics }.element(root);
}

/// The only parents of the elements that are not expressions.
fn parents(tag: Tag) -> Option<&'static [Tag]> {
    use Tag::*;
    Some(match tag {
        Math | Text | Foreign => &[],
        Mtr | Mlabeledtr => &[Mtable],
        Mtd => &[Mtr, Mlabeledtr],
        Mprescripts => &[Mmultiscripts],
        None => &[Mmultiscripts, Msrow, Mscarries, Mscarry, Mstack, Mlongdiv, Msgroup],
        Msrow | Msline | Mscarries | Msgroup => &[Mstack, Mlongdiv, Msgroup, Mstyle],
        Mscarry => &[Mscarries],
        Annotation | AnnotationXml => &[Semantics],
        Sep => &[Cn],
        Piece | Otherwise => &[Piecewise],
        Degree => &[Apply, Bind, Bvar],
        Logbase | Momentabout => &[Apply, Bind],
        Bvar | Condition | Domainofapplication | Lowlimit | Uplimit => {
            &[Apply, Bind, Reln, Lambda, Set, List, Vector, Matrix, Matrixrow, Interval]
        }
        _ => return Option::None,
    })
}

impl Tag {
    /// Whether this element can stand wherever a formula can, and not only in certain parents as `mtd` must.
    pub fn is_expression(self) -> bool {
        parents(self).is_none()
    }
}

fn child_counts(tag: Tag) -> RangeInclusive<usize> {
    use Tag::*;
    match tag {
        Mfrac | Mroot | Msub | Msup | Munder | Mover | Piece => 2..=2,
        Msubsup | Munderover => 3..=3,
        Mlongdiv => 3..=ANY,
        Mmultiscripts | Maction | Mlabeledtr | Semantics | Apply | Bind | Cerror | Declare | Lambda => 1..=ANY,
        Condition | Degree | Domainofapplication | Lowlimit | Uplimit | Logbase | Momentabout | Otherwise | Fn => 1..=1,
        Bvar => 1..=2,
        Mspace | Mglyph | Msline | Maligngroup | Malignmark | Mprescripts | None | Sep | Share => 0..=0,
        _ if tag.is_content_symbol() => 0..=0,
        _ => 0..=ANY,
    }
}

/// Text as a token holds it.
fn collapsed(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

struct Structure<'a> {
    tree: &'a mut Tree,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Structure<'_> {
    fn element(&mut self, node: NodeId) {
        let tag = self.tree.tag(node);
        if self.tree.has_attributes(node) {
            // Only inside an element of another namespace, which has been dissolved, does MathML name its own.
            self.tree.remove_named_attribute(node, "xmlns");
        }
        if tag.is_token() && self.holds_layout(node) {
            self.open_token(node);
            return self.element(node);
        }
        if tag.is_token() || matches!(tag, Tag::Cs | Tag::Cbytes | Tag::Annotation) {
            return self.token(node);
        }
        let mut next = self.tree.first_child(node);
        while let Some(child) = next {
            next = self.tree.next_sibling(child);
            self.child(node, child);
        }
        if let Some(fault) = self.count_fault(node) {
            self.error(CHILD_COUNT, format!("`<{}>` {fault}", tag.name()), node);
            self.dissolve(node);
            self.mark(node);
        }
    }

    fn child(&mut self, parent: NodeId, child: NodeId) {
        let (outer, tag) = (self.tree.tag(parent), self.tree.tag(child));
        match (outer, tag) {
            (Tag::AnnotationXml, Tag::Text | Tag::Foreign) | (Tag::Ci | Tag::Cn | Tag::Csymbol, Tag::Text) => {}
            (Tag::AnnotationXml, _) => self.element(child),
            (_, Tag::Foreign) => {
                let name = self.tree.text(child).to_owned();
                let near = nearest_name(&name, Tag::NAMES.iter().copied(), self.diagnostics.len());
                let hint = near.map(|near| match near == name {
                    true => format!("its namespace should be {}", crate::mathml::NAMESPACE),
                    false => format!("did you mean `<{near}>`?"),
                });
                self.error(UNKNOWN_ELEMENT, format!("unknown element `<{name}>`"), child).hint = hint;
                self.dissolve(child);
                self.mark(child);
            }
            (_, Tag::Text) => {
                let error = self.error(MISPLACED, format!("text cannot stand directly in `<{}>`", outer.name()), child);
                error.hint = Some("put it in `<mi>`, `<mn>`, `<mo>` or `<mtext>`".to_owned());
                self.dissolve(child);
                self.mark(child);
            }
            // MathML 1 inferred rows and cells, and MathML 2.0 (section 3.5.1.1) still knows of that.
            (Tag::Mtable, _) | (Tag::Mtr | Tag::Mlabeledtr, _)
                if tag.is_expression() || (outer, tag) == (Tag::Mtable, Tag::Mtd) =>
            {
                if tag != Tag::Merror {
                    let message = format!("`<{}>` needs a row and a cell round it, which are inferred", tag.name());
                    self.diagnostics.push(Diagnostic::warning(NONSTANDARD, message, self.tree.span(child)));
                }
                self.fit(child);
                self.element(child);
            }
            _ => match self.place_fault(parent, child) {
                Some(place) => {
                    self.error(MISPLACED, format!("`<{}>` cannot stand {place}", tag.name()), child);
                    if !tag.is_expression() {
                        self.dissolve(child);
                    }
                    self.element(child);
                    self.mark(child);
                }
                None => self.element(child),
            },
        }
    }

    /// Where a child stands, if it may not stand there.
    fn place_fault(&self, parent: NodeId, child: NodeId) -> Option<String> {
        let (outer, tag) = (self.tree.tag(parent), self.tree.tag(child));
        let inside = || Some(format!("in `<{}>`", outer.name()));
        let Some(parents) = parents(tag) else {
            return if outer == Tag::Piecewise && !matches!(tag, Tag::Merror | Tag::Cerror) { inside() } else { None };
        };
        // An `mstyle` may hold the rows of a stack, but only in a stack.
        let mut ancestors = std::iter::successors(Some(parent), |&node| self.tree.parent(node));
        let is_in_place = |node| parents.contains(&self.tree.tag(node));
        if !is_in_place(parent) || !ancestors.find(|&node| self.tree.tag(node) != Tag::Mstyle).is_some_and(is_in_place)
        {
            return inside();
        }
        let head = self.tree.first_child(parent).filter(|_| matches!(outer, Tag::Apply | Tag::Bind | Tag::Reln))?;
        if head == child {
            return Some("in the place of an operator".to_owned());
        }
        let operator = self.tree.tag(head);
        let takers: &[Tag] = match tag {
            Tag::Logbase => &[Tag::Log],
            Tag::Momentabout => &[Tag::Moment],
            Tag::Degree => &[Tag::Root, Tag::Moment, Tag::Diff, Tag::Partialdiff],
            _ => return None,
        };
        (operator.is_content_symbol() && !takers.contains(&operator)).then(|| format!("with `<{}/>`", operator.name()))
    }

    fn count_fault(&self, node: NodeId) -> Option<String> {
        let tag = self.tree.tag(node);
        let tags = || self.tree.children(node).map(|child| self.tree.tag(child));
        let count_of = |wanted: Tag| tags().filter(|&tag| tag == wanted).count();
        let (count, allowed) = (tags().count(), child_counts(tag));
        if !allowed.contains(&count) {
            let wanted = match allowed.into_inner() {
                (0, _) => "no children".to_owned(),
                (1, 1) => "one child".to_owned(),
                (1, ANY) => "at least one child".to_owned(),
                (least, ANY) => format!("at least {least} children"),
                (least, most) if least == most => format!("{least} children"),
                (least, most) => format!("{least} or {most} children"),
            };
            return Some(format!("takes {wanted}, and has {count}"));
        }
        let operands = || tags().filter(|tag| !tag.is_qualifier()).count();
        let (is_sound, wanted) = match tag {
            Tag::Mmultiscripts => {
                let before = tags().take_while(|&tag| tag != Tag::Mprescripts).count();
                let is_paired = before % 2 == 1 && (count - before).saturating_sub(1) % 2 == 0;
                (is_paired && count_of(Tag::Mprescripts) <= 1, "a base and scripts in pairs; `<none/>` fills a gap")
            }
            Tag::Semantics => {
                let is_annotation = |tag| matches!(tag, Tag::Annotation | Tag::AnnotationXml);
                (tags().enumerate().all(|(at, tag)| is_annotation(tag) == (at > 0)), "one expression, then annotations")
            }
            Tag::Bvar => (operands() == 1, "one variable"),
            Tag::Lambda => (operands() == 1, "one expression after its variables"),
            Tag::Interval => (operands() == 2 || count_of(Tag::Condition) == 1, "two end points"),
            Tag::Piecewise => (count_of(Tag::Otherwise) <= 1, "one `<otherwise>` at most"),
            Tag::Cn => (count_of(Tag::Sep) <= 1, "one `<sep/>` at most"),
            _ => return None,
        };
        (!is_sound).then(|| format!("takes {wanted}"))
    }

    /// Whether a token holds nothing but other expressions, as some tools write and MathML Core lays out.
    fn holds_layout(&self, token: NodeId) -> bool {
        let is_layout = |tag: Tag| {
            tag.is_presentation() && tag.is_expression() && !matches!(tag, Tag::Mglyph | Tag::Malignmark | Tag::Merror)
        };
        self.tree.first_child(token).is_some() && self.tree.children(token).all(|child| is_layout(self.tree.tag(child)))
    }

    /// An `mo` round letters is that word. Any other such token is a row, whose core takes an operator's attributes.
    fn open_token(&mut self, token: NodeId) {
        let (tag, tree) = (self.tree.tag(token), &mut *self.tree);
        let message = format!("`<{}>` should hold characters, not elements", tag.name());
        self.diagnostics.push(Diagnostic::warning(NONSTANDARD, message, tree.span(token)));
        let is_upright = |node| tree.tag(node) == Tag::Mi && tree.attribute(node, Attr::Mathvariant) == Some("normal");
        if tag == Tag::Mo && tree.descendants(token).skip(1).all(|node| tree.tag(node) == Tag::Mrow || is_upright(node))
        {
            tree.set_text(token, &tree.text_content(token));
            return tree.set_children(token, []);
        }
        let attributes: Vec<_> =
            tree.attributes(token).map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        tree.clear_attributes(token);
        tree.set_tag(token, Tag::Mstyle);
        let core = embellished_core(tree, token);
        for (name, value) in attributes {
            let is_spacing = matches!(name.as_str(), "lspace" | "rspace");
            if let Some(holder) = if is_spacing { core } else { Some(token) } {
                tree.set_named_attribute(holder, &name, &value);
            }
        }
        if !tree.has_attributes(token) {
            tree.set_tag(token, Tag::Mrow);
        }
    }

    /// Other elements in a token give way to their characters.
    fn token(&mut self, token: NodeId) {
        let outer = self.tree.tag(token);
        let (mut text, mut is_sound) = (String::new(), true);
        let mut kept = Vec::new();
        for child in self.tree.children(token).collect::<Vec<_>>() {
            let tag = self.tree.tag(child);
            self.tree.detach(child);
            match tag {
                Tag::Mglyph | Tag::Malignmark if outer.is_token() && self.tree.first_child(child).is_none() => {
                    kept.extend(self.text_part(&std::mem::take(&mut text), [!kept.is_empty(), true]));
                    kept.push(child);
                    continue;
                }
                Tag::Text => {}
                // MathML Core lets HTML stand in tokens.
                Tag::Foreign => {
                    let message = format!("only the text of `<{}>` is kept", self.tree.text(child));
                    self.diagnostics.push(Diagnostic::warning(NONSTANDARD, message, self.tree.span(child)));
                }
                // The reader's own mark, for a fault that it has reported.
                Tag::Merror if self.diagnostics.iter().any(Diagnostic::is_error) => is_sound = false,
                _ => {
                    self.error(MISPLACED, format!("`<{}>` cannot stand in `<{}>`", tag.name(), outer.name()), child);
                    is_sound = false;
                }
            }
            text += &self.tree.text_content(child);
        }
        if !kept.is_empty() {
            kept.extend(self.text_part(&text, [true, false]));
            kept.into_iter().for_each(|child| self.tree.append(token, child));
        } else if !text.is_empty() {
            self.tree.set_text(token, &if outer.is_token() { collapsed(&text) } else { text });
        }
        if !is_sound && outer != Tag::Annotation {
            self.mark(token);
        }
    }

    /// A part of a token, [`collapsed`] but for a space on each side where it has a neighbour.
    fn text_part(&mut self, text: &str, has_neighbour: [bool; 2]) -> Option<NodeId> {
        let [before, after] = has_neighbour.map(|has_one| if has_one { "x" } else { "" });
        let whole = collapsed(&format!("{before}{text}{after}"));
        let part = &whole[before.len()..whole.len() - after.len()];
        (!part.is_empty()).then(|| self.tree.token(Tag::Text, part))
    }

    /// Makes any node an expression that shows what it held.
    fn dissolve(&mut self, node: NodeId) {
        let tag = self.tree.tag(node);
        self.tree.clear_attributes(node);
        if matches!(tag, Tag::Text | Tag::Annotation) {
            self.tree.set_text(node, &collapsed(self.tree.text(node)));
            return self.tree.set_tag(node, Tag::Mtext);
        }
        if self.tree.first_child(node).is_none() {
            let name = if tag == Tag::Foreign { self.tree.text(node) } else { tag.name() };
            self.tree.set_text(node, &format!("<{name}>"));
            return self.tree.set_tag(node, Tag::Mtext);
        }
        self.tree.set_tag(node, Tag::Mrow);
        self.tree.set_text(node, "");
        for child in self.tree.children(node).collect::<Vec<_>>() {
            let inner = self.tree.tag(child);
            let was_in_place = inner == Tag::Text || parents(inner).is_some_and(|parents| parents.contains(&tag));
            if was_in_place || tag == Tag::AnnotationXml && !inner.is_expression() {
                self.dissolve(child);
            } else if inner == Tag::Mstyle && matches!(tag, Tag::Mstack | Tag::Mlongdiv | Tag::Msgroup) {
                self.element(child);
            }
        }
        if tag == Tag::Foreign {
            self.element(node);
        }
    }

    /// Encloses an expression in `merror`, and that in what its parent needs.
    fn mark(&mut self, node: NodeId) {
        let mut mark = node;
        if self.tree.tag(node) == Tag::Mrow && self.tree.attribute(node, Attr::Dir).is_none() {
            self.tree.set_tag(node, Tag::Merror);
        } else {
            mark = self.tree.wrap(node, Tag::Merror);
        }
        self.fit(mark);
    }

    fn fit(&mut self, mut node: NodeId) {
        let outer = self.tree.parent(node).map(|parent| self.tree.tag(parent));
        if matches!(outer, Some(Tag::Mtable | Tag::Mtr | Tag::Mlabeledtr)) && self.tree.tag(node) != Tag::Mtd {
            node = self.tree.wrap(node, Tag::Mtd);
        }
        if outer == Some(Tag::Mtable) {
            self.tree.wrap(node, Tag::Mtr);
        }
    }

    fn error(&mut self, code: Code, message: String, node: NodeId) -> &mut Diagnostic {
        self.diagnostics.push_mut(Diagnostic::error(code, message, self.tree.span(node)))
    }
}
