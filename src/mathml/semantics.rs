//! The `semantics` element, which pairs a formula with other forms of it (MathML 2.0, section 4.2.6).

use super::{Attr, NodeId, Tag, Tree};

impl Tree {
    /// Adds another form of the whole formula, as text in the given encoding (a media type).
    pub fn annotate(&mut self, encoding: &str, text: &str) {
        let annotation = self.token(Tag::Annotation, text);
        self.set_attribute(annotation, Attr::Encoding, encoding);
        let semantics = self.outer_semantics();
        self.append(semantics, annotation);
    }

    /// The `semantics` element round the whole formula, which is made if there is none.
    pub(crate) fn outer_semantics(&mut self) -> NodeId {
        let root = self.root();
        let only = self.only_child(root);
        let body = only.unwrap_or_else(|| self.wrap(root, Tag::Mrow));
        if self.tag(body) == Tag::Semantics { body } else { self.wrap(body, Tag::Semantics) }
    }
}
