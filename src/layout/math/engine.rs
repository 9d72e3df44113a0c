//! The state of one layout, and the dispatch from an element to its rules.

use std::{cell::Cell, ops::Range};

use rustc_hash::FxHashSet;

use super::{
    Setting,
    fragment::Fragment,
    style::{Scope, Style},
};
use crate::{
    Diagnostic,
    font::{Em, Font, MathConstants, Pt},
    layout::ERROR_COLOR,
    layout::{Frame, Item, Point},
    mathml::{Attr, NodeId, Tag, Tree},
    source::Code,
};

/// An element cannot be laid out where it stands, or with the children that it has.
const UNPRINTABLE: Code = Code("unprintable");

/// The sum of the sizes that a formula's operators may stretch to, beyond that of a ready-made glyph. Each em takes
/// glyphs, and a few bytes of markup can ask for thousands.
const MAX_STRETCH: Em = Em(50_000.0);
const READY_MADE: Em = Em(4.0);

pub struct Engine<'a> {
    pub tree: &'a Tree,
    pub setting: Setting<'a>,
    pub font: &'static Font,
    pub constants: &'static MathConstants,
    /// See [`Self::script_scales`].
    pub scales: [f32; 2],
    pub scopes: Vec<Scope>,
    /// Whether numbers mark their decimal points, for a table's alignment groups.
    pub marks_decimal_points: bool,
    /// Where a numbered display starts, if it is not centred.
    pub indent: Option<Pt>,
    diagnostics: &'a mut Vec<Diagnostic>,
    reported: FxHashSet<(String, Range<usize>)>,
    /// How many elements were entered, those of second passes too.
    pub visits: usize,
    stretched: Cell<Em>,
}

impl<'a> Engine<'a> {
    pub fn new(tree: &'a Tree, setting: Setting<'a>, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        let font = setting.fonts.math();
        let (constants, scopes, reported) = (font.constants(), Vec::new(), FxHashSet::default());
        let engine = Self {
            tree,
            setting,
            font,
            constants,
            scales: [1.0; 2],
            scopes,
            marks_decimal_points: false,
            indent: None,
            diagnostics,
            reported,
            visits: 0,
            stretched: Cell::default(),
        };
        Self { scales: engine.script_scales(), ..engine }
    }

    /// The style of the surrounding text, and that inside the `math` element.
    pub fn root_styles(&mut self) -> [Style; 2] {
        let root = self.tree.root();
        let mut outer = Style::new(self.setting.size, self.setting.color);
        outer.is_display = match self.own(root, Attr::Display) {
            Some(display) => display == "block",
            None => self.own(root, Attr::Mode) == Some("display"),
        };
        [outer, self.enter(root, &outer)]
    }

    /// A length that TeX keeps the same in scripts, in ems of the surrounding text.
    pub fn fixed(&self, length: Em) -> Pt {
        length.at(self.setting.size)
    }

    pub fn axis(&self, style: &Style) -> Pt {
        style.em(self.constants.axis_height)
    }

    /// Lays an element out as one box.
    pub fn boxed(&mut self, node: NodeId, outer: &Style) -> Fragment {
        let style = self.enter(node, outer);
        let mut fragment = self.dispatch(node, &style);
        self.decorate(node, &mut fragment, outer, &style);
        if self.stretched.get() > MAX_STRETCH && self.stretched.replace(Em(f32::INFINITY)).0.is_finite() {
            let message = format!("operators stretch to more than {} em in all; the rest stay small", MAX_STRETCH.0);
            self.report(node, Diagnostic::error(Code::LIMIT, message, 0..0));
        }
        fragment
    }

    /// Applies the attributes that every element has.
    pub fn decorate(&self, node: NodeId, fragment: &mut Fragment, outer: &Style, style: &Style) {
        if !self.tree.has_attributes(node) {
            return;
        }
        if style.is_rtl != outer.is_rtl {
            fragment.mirror();
        }
        if let Some(color) = self.background(node) {
            fragment.frame.fill_background(color);
        }
        if self.own(node, Attr::Id).is_some() && self.tree.tag(node) != Tag::Mn {
            fragment.frame.push(Point::ORIGIN, Item::Anchor(node));
        }
    }

    fn dispatch(&mut self, node: NodeId, style: &Style) -> Fragment {
        use Tag::*;
        match self.tree.tag(node) {
            Mi | Mn | Mtext | Ms | Text | Mglyph => self.token(node, style),
            Mo => self.operator(node, style),
            Mspace => self.space(node, style).into(),
            Maligngroup | Malignmark => anchor(node).into(),
            None => Fragment::default(),
            Mrow | Mstyle | Math | Semantics | Maction | Mfenced | Mscarry => self.group(node, style),
            Mphantom => self.phantom(node, style),
            Mpadded => self.padded(node, style),
            Merror => self.error(node, style),
            Menclose => self.enclose(node, style).into(),
            Mfrac => self.with_children(node, style, Self::fraction),
            Msqrt => self.square_root(node, style),
            Mroot => self.with_children(node, style, Self::root),
            Msub | Msup | Msubsup | Mmultiscripts => self.scripted(node, style),
            Munder | Mover | Munderover => self.limits(node, style),
            Mtable => self.table(node, style).into(),
            Mstack | Mlongdiv => self.elementary(node, style).into(),
            _ => self.unprintable(node, "cannot be printed here", style),
        }
    }

    /// Whether a part may be laid out once more, to stretch or to fit. Nested second passes multiply, so they end
    /// when the work has grown out of proportion to the tree.
    pub fn may_repeat(&self) -> bool {
        self.visits < 10_000 + 16 * self.tree.node_count()
    }

    /// The size that an operator may stretch to: `size`, until the formula has used up its share.
    pub fn afford(&self, size: Pt, style: &Style) -> Pt {
        self.stretched.update(|sum| sum + (size.in_ems(style.size) - READY_MADE).max(Em::ZERO));
        if self.stretched.get() > MAX_STRETCH { size.min(style.em(READY_MADE)) } else { size }
    }

    /// The children of an element that takes exactly `N`.
    pub fn exactly<const N: usize>(&self, node: NodeId) -> Option<[NodeId; N]> {
        let mut children = self.tree.children(node);
        let mut found = [node; N];
        for place in &mut found {
            *place = children.next()?;
        }
        children.next().is_none().then_some(found)
    }

    fn with_children(
        &mut self,
        node: NodeId,
        style: &Style,
        rule: fn(&mut Self, NodeId, [NodeId; 2], &Style) -> Frame,
    ) -> Fragment {
        match self.exactly(node) {
            Some(children) => rule(self, node, children, style).into(),
            None => self.miscounted(node, style),
        }
    }

    pub fn miscounted(&mut self, node: NodeId, style: &Style) -> Fragment {
        self.unprintable(node, "has the wrong number of children", style)
    }

    /// Reports an element, and shows what it holds as an error.
    fn unprintable(&mut self, node: NodeId, fault: &str, style: &Style) -> Fragment {
        let name = self.tree.tag(node).name();
        self.report(node, Diagnostic::error(UNPRINTABLE, format!("<{name}> {fault}"), 0..0));
        match (self.tree.first_child(node), self.tree.text(node)) {
            (Some(_), _) => self.error(node, style),
            (None, "") => self.marked(name, node, style),
            (None, text) => self.marked(text, node, style),
        }
    }

    fn error(&mut self, node: NodeId, style: &Style) -> Fragment {
        let style = Style { color: Some(ERROR_COLOR), ..*style };
        let content = self.row(node, &style).frame;
        self.outlined(content, &style).into()
    }

    fn marked(&mut self, text: &str, node: NodeId, style: &Style) -> Fragment {
        let style = Style { color: Some(ERROR_COLOR), ..*style };
        let content = self.words(text, Default::default(), node, &style);
        self.outlined(content, &style).into()
    }

    /// Reports a fault at the nearest known place, and once, though its element may be laid out twice.
    pub fn report(&mut self, node: NodeId, mut diagnostic: Diagnostic) {
        let ancestors = std::iter::successors(Some(node), |&node| self.tree.parent(node));
        diagnostic.span = ancestors.map(|node| self.tree.span(node)).find(|span| !span.is_empty()).unwrap_or_default();
        if self.reported.insert((diagnostic.message.clone(), diagnostic.span.clone())) {
            self.diagnostics.push(diagnostic);
        }
    }
}

/// An empty box that marks the place of a node.
pub fn anchor(node: NodeId) -> Frame {
    Frame { items: vec![(Point::ORIGIN, Item::Anchor(node))], ..Frame::default() }
}
