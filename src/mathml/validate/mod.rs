//! Whether a tree is MathML. What is not is reported and mended, so that later stages can trust its shape.

mod attributes;
pub(crate) mod grouping;
mod structure;

pub(crate) use attributes::BAD_ATTRIBUTE;
pub(crate) use structure::CHILD_COUNT;

use super::Tree;
use crate::source::Diagnostic;

/// Reports the faults of a tree that was read, and puts an `merror` in the place of each.
pub(crate) fn mend(tree: &mut Tree, diagnostics: &mut Vec<Diagnostic>) {
    structure::mend(tree, diagnostics);
    attributes::mend(tree, diagnostics);
    tree.limit_depth(diagnostics);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
}
