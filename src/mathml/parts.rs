//! The children of an element by their roles, which is what the interfaces of MathML's DOM offer (MathML 2.0,
//! appendix D). A part is changed with [`Tree::replace`].

use super::{Attr, NodeId, Tag, Tree};

/// An element taken apart, by [`Tree::parts`].
///
/// ```
/// use mathpress::{Compiler, Input, mathml::{Parts, Tag}};
///
/// let mut tree = Compiler::default().compile(Input::mathml("<mfrac><mn>1</mn><mi>x</mi></mfrac>")).tree;
/// let fraction = tree.first_child(tree.root()).unwrap();
/// if let Parts::Fraction { denominator, .. } = tree.parts(fraction) {
///     tree.wrap(denominator, Tag::Msqrt);
/// }
/// assert!(tree.to_string().contains("<mn>1</mn><msqrt><mi>x</mi></msqrt>"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parts {
    /// `mrow`, `mfenced`, and the elements that infer a row, `msqrt` among them.
    #[non_exhaustive]
    Row {
        /// In their order.
        children: Vec<NodeId>,
    },
    /// `mfrac`.
    #[non_exhaustive]
    Fraction {
        /// What stands above the bar.
        numerator: NodeId,
        /// What stands below it.
        denominator: NodeId,
    },
    /// `mroot`.
    #[non_exhaustive]
    Root {
        /// What stands under the sign.
        radicand: NodeId,
        /// Which root it is.
        index: NodeId,
    },
    /// `msub`, `msup`, `msubsup`, `munder`, `mover` and `munderover`.
    #[non_exhaustive]
    Scripts {
        /// What the scripts are attached to.
        base: NodeId,
        /// The subscript or underscript.
        lower: Option<NodeId>,
        /// The superscript or overscript.
        upper: Option<NodeId>,
    },
    /// `mmultiscripts`. Each pair is a subscript and a superscript, with `None` for `<none/>`.
    #[non_exhaustive]
    Multiscripts {
        /// What the scripts are attached to.
        base: NodeId,
        /// The pairs after the base.
        postscripts: Vec<[Option<NodeId>; 2]>,
        /// The pairs before it.
        prescripts: Vec<[Option<NodeId>; 2]>,
    },
    /// `mtable`.
    #[non_exhaustive]
    Table {
        /// From the top down.
        rows: Vec<NodeId>,
    },
    /// `mtr` and `mlabeledtr`.
    #[non_exhaustive]
    TableRow {
        /// The equation number of `mlabeledtr`.
        label: Option<NodeId>,
        /// The other cells.
        cells: Vec<NodeId>,
    },
    /// `mlongdiv`.
    #[non_exhaustive]
    LongDivision {
        /// What is divided by.
        divisor: NodeId,
        /// The quotient.
        result: NodeId,
        /// The dividend, and the working.
        rows: Vec<NodeId>,
    },
    /// `maction`.
    #[non_exhaustive]
    Action {
        /// The child that is shown.
        selected: NodeId,
    },
    /// `semantics`.
    #[non_exhaustive]
    Semantics {
        /// The first child.
        body: NodeId,
        /// Its other forms.
        annotations: Vec<NodeId>,
    },
    /// `apply`, `bind`, `reln`, and the containers of content markup such as `set`, `lambda` and `piece`.
    Application(Box<Application>),
    /// An element without roles for its children, or with the wrong number of them.
    Other,
}

/// An operator of content markup with its qualifiers and arguments. A qualifier is given by the expression in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Application {
    /// What is applied. A container is its own operator.
    pub operator: NodeId,
    /// Each `bvar`.
    pub variables: Vec<BoundVariable>,
    /// `lowlimit`, or the start of an `interval` that is a qualifier.
    pub lower: Option<NodeId>,
    /// `uplimit`, or the end of that interval.
    pub upper: Option<NodeId>,
    /// Each `domainofapplication`.
    pub domains: Vec<NodeId>,
    /// Each `condition`.
    pub conditions: Vec<NodeId>,
    /// `degree`.
    pub degree: Option<NodeId>,
    /// `logbase`.
    pub base: Option<NodeId>,
    /// `momentabout`.
    pub about: Option<NodeId>,
    /// The other children.
    pub arguments: Vec<NodeId>,
}

/// A `bvar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoundVariable {
    /// The identifier.
    pub name: NodeId,
    /// The order of a derivative by it.
    pub degree: Option<NodeId>,
}

impl Application {
    pub(crate) fn new(operator: NodeId, arguments: Vec<NodeId>) -> Self {
        let (variables, domains, conditions) = Default::default();
        let [lower, upper, degree, base, about] = [None; 5];
        Self { operator, variables, lower, upper, domains, conditions, degree, base, about, arguments }
    }

    /// Whether limits, domains or conditions restrict it.
    pub fn has_range(&self) -> bool {
        self.lower.or(self.upper).is_some() || !self.domains.is_empty() || !self.conditions.is_empty()
    }

    /// Whether it has a range or binds variables.
    pub fn is_binding(&self) -> bool {
        self.has_range() || !self.variables.is_empty()
    }
}

impl Tree {
    /// The children of an element by their roles.
    pub fn parts(&self, node: NodeId) -> Parts {
        use Tag::{Mfrac, Mover, Mroot, Msub, Msubsup, Msup, Munder, Munderover};
        if let Some(application) = self.application(node) {
            return Parts::Application(Box::new(application));
        }
        let children: Vec<_> = self.children(node).collect();
        match (self.tag(node), children.as_slice()) {
            (tag, _) if tag.holds_row() || tag == Tag::Mfenced => Parts::Row { children },
            (Mfrac, &[numerator, denominator]) => Parts::Fraction { numerator, denominator },
            (Mroot, &[radicand, index]) => Parts::Root { radicand, index },
            (Msub | Munder, &[base, lower]) => Parts::Scripts { base, lower: Some(lower), upper: None },
            (Msup | Mover, &[base, upper]) => Parts::Scripts { base, lower: None, upper: Some(upper) },
            (Msubsup | Munderover, &[base, lower, upper]) => {
                Parts::Scripts { base, lower: Some(lower), upper: Some(upper) }
            }
            (Tag::Mmultiscripts, &[base, ref scripts @ ..]) => {
                let script = |node| Some(node).filter(|&node| self.tag(node) != Tag::None);
                let pairs = |side: &[NodeId]| side.as_chunks().0.iter().map(|pair: &[_; 2]| pair.map(script)).collect();
                let mut sides = scripts.split(|&node| self.tag(node) == Tag::Mprescripts).map(pairs);
                let [postscripts, prescripts] = std::array::from_fn(|_| sides.next().unwrap_or_default());
                Parts::Multiscripts { base, postscripts, prescripts }
            }
            (Tag::Mtable, _) => Parts::Table { rows: children },
            (Tag::Mtr, _) => Parts::TableRow { label: None, cells: children },
            (Tag::Mlabeledtr, &[label, ref cells @ ..]) => {
                Parts::TableRow { label: Some(label), cells: cells.to_vec() }
            }
            (Tag::Mlongdiv, &[divisor, result, ref rows @ ..]) => {
                Parts::LongDivision { divisor, result, rows: rows.to_vec() }
            }
            (Tag::Maction, &[first, ..]) => {
                let selection =
                    self.attribute(node, Attr::Selection).and_then(|number| number.trim().parse::<usize>().ok());
                let selected = selection.and_then(|number| children.get(number.checked_sub(1)?));
                Parts::Action { selected: selected.copied().unwrap_or(first) }
            }
            (Tag::Semantics, &[body, ref annotations @ ..]) => {
                Parts::Semantics { body, annotations: annotations.to_vec() }
            }
            _ => Parts::Other,
        }
    }

    /// The operator, qualifiers and arguments of an application or container of content markup.
    pub fn application(&self, node: NodeId) -> Option<Application> {
        use Tag::{Interval, Lambda, List, Matrix, Matrixrow, Otherwise, Piece, Piecewise, Set, Vector};
        let mut children = self.children(node);
        let operator = match self.tag(node) {
            Tag::Apply | Tag::Bind | Tag::Reln => children.next()?,
            Interval | Lambda | List | Matrix | Matrixrow | Otherwise | Piece | Piecewise | Set | Vector => node,
            _ => return None,
        };
        let mut found = Application::new(operator, Vec::new());
        for child in children {
            let inner = self.first_child(child);
            match self.tag(child) {
                Tag::Bvar => found.variables.extend(self.bound_variable(child)),
                Tag::Lowlimit => found.lower = inner,
                Tag::Uplimit => found.upper = inner,
                Tag::Domainofapplication => found.domains.extend(inner),
                Tag::Condition => found.conditions.extend(inner),
                Tag::Degree => found.degree = inner,
                Tag::Logbase => found.base = inner,
                Tag::Momentabout => found.about = inner,
                Interval if self.is_qualifying_interval(child) => match self.tag(operator) {
                    Tag::Int | Tag::Sum | Tag::Product => (found.lower, found.upper) = (inner, self.last_child(child)),
                    _ => found.domains.push(child),
                },
                _ => found.arguments.push(child),
            }
        }
        Some(found)
    }

    fn bound_variable(&self, bvar: NodeId) -> Option<BoundVariable> {
        let is_degree = |node: &NodeId| self.tag(*node) == Tag::Degree;
        let degree = self.children(bvar).find(is_degree).and_then(|degree| self.first_child(degree));
        Some(BoundVariable { name: self.children(bvar).find(|node| !is_degree(node))?, degree })
    }

    fn is_qualifying_interval(&self, interval: NodeId) -> bool {
        let before = self.previous_sibling(interval).map(|node| self.tag(node));
        matches!(before, Some(Tag::Bvar | Tag::Int))
            && self.next_sibling(interval).is_some()
            && self.children(interval).all(|end| !self.tag(end).is_qualifier())
    }
}
