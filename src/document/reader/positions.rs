//! Where pictures lie on their pages, for one that draws to another. That is known from the layout of an earlier reading.

use rustc_hash::FxHashMap;

use super::Reader;
use crate::{
    document::tree::{Document, Inline, Origin},
    source::Diagnostic,
    tex::{Token, Value},
};

/// How the key of the anchor that marks a picture starts.
pub const POSITION: &str = "position:";

/// In points from the bottom left corner of the page, by the key of the anchor.
pub type Positions = FxHashMap<String, [f32; 2]>;

impl Reader<'_> {
    fn position_key(&mut self, token: Token) -> String {
        format!("{POSITION}{}", self.engine.text_argument(token))
    }

    /// `\doc@markposition{name}`.
    pub(super) fn mark_position(&mut self, token: Token) {
        let key = self.position_key(token);
        let anchor = self.anchor_id(key);
        self.add_inline(Inline::Anchor(anchor), token.place);
    }

    /// `\doc@needposition{name}`: the document is wrong without it, if it is marked anywhere.
    pub(super) fn need_position(&mut self, token: Token) {
        let (key, origin) = (self.position_key(token), self.origin(token.place));
        self.work().document.needed_positions.entry(key).or_insert(origin);
    }

    /// `\doc@position{name}` gives two lengths in braces. They are zero while it is not known.
    pub(super) fn position(&mut self, token: Token) {
        let key = self.position_key(token);
        let place = self.built().positions.get(&key).copied().unwrap_or_default();
        let group = |length: f32| {
            let digits: Vec<_> = format!("{length:.3}pt").chars().map(Value::other).collect();
            [&[Value::BEGIN_GROUP], &digits[..], &[Value::END_GROUP]].concat()
        };
        self.engine.insert(place.map(group).concat().into_iter().map(|value| value.at(token.place)));
    }
}

impl Document {
    /// Where pictures ask for the position of one that is marked.
    pub fn askers_of_positions(&self) -> impl Iterator<Item = Origin> {
        let marked = self.anchors.iter().filter(|key| key.starts_with(POSITION));
        marked.filter_map(|key| self.needed_positions.get(key).copied())
    }

    /// A browser breaks lines elsewhere than print does.
    pub fn warn_of_positions(&self, diagnostics: &mut Vec<Diagnostic>) {
        let message = "on a web page, a line to another picture ends where that would be in print";
        let warning = |origin| self.locate(Diagnostic::warning(super::NOT_DRAWN, message, 0..0), origin);
        diagnostics.extend(self.askers_of_positions().map(warning));
    }
}
