//! Characters, and the rules for white space (MathML 2.0, section 2.4.6).

use std::ops::Range;

use super::{MALFORMED_XML, Reader, entities::is_xml_character};
use crate::{mathml::Tag, source::Diagnostic};

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// What becomes of white space in an element.
#[derive(PartialEq)]
enum Blanks {
    Kept,
    /// Trimmed at the ends, and each run inside made one space.
    Collapsed,
    /// The element holds elements, and white space between them means nothing.
    Ignored,
}

impl Reader<'_> {
    fn blanks(&self) -> Blanks {
        match self.tree.tag(self.current().node) {
            Tag::Cs | Tag::Annotation => Blanks::Kept,
            Tag::Foreign if self.current().in_annotation => Blanks::Kept,
            Tag::Ci | Tag::Cn | Tag::Csymbol | Tag::Cbytes | Tag::Foreign => Blanks::Collapsed,
            tag if tag.is_token() => Blanks::Collapsed,
            _ => Blanks::Ignored,
        }
    }

    /// Text between tags, where an ampersand can only be one that starts no reference.
    pub(super) fn raw_text(&mut self, text: &str, span: Range<usize>) {
        let Some(rest) = text.strip_prefix('&') else { return self.characters(text, span) };
        let error = Diagnostic::error(MALFORMED_XML, "this `&` starts no reference", span.start..span.start + 1);
        self.fault(error.with_hint("write `&amp;` for an ampersand"), "&");
        self.characters(rest, span);
    }

    pub(super) fn characters(&mut self, text: &str, span: Range<usize>) {
        for (index, piece) in text.split(|character| !is_xml_character(character)).enumerate() {
            if index > 0 {
                let message = "this text holds a control character, which XML does not allow";
                self.fault(Diagnostic::error(MALFORMED_XML, message, span.clone()), "\u{FFFD}");
            }
            self.text_span = if self.text.is_empty() { span.start } else { self.text_span.start }..span.end;
            self.text.push_str(piece);
        }
    }

    /// Makes the characters since the last tag a child of the open element.
    pub(super) fn flush_text(&mut self) {
        self.normalize(false);
        self.append_text();
    }

    /// As [`Self::flush_text`], at an end tag. An element with nothing else keeps the characters as its own.
    pub(super) fn finish_text(&mut self) {
        self.normalize(true);
        let node = self.current().node;
        if self.tree.first_child(node).is_none() && self.tree.tag(node).holds_text() {
            self.tree.set_text(node, &self.text);
            self.text.clear();
        }
        self.append_text();
    }

    fn append_text(&mut self) {
        if !self.text.is_empty() {
            let text = self.tree.token(Tag::Text, &self.text);
            self.tree.set_span(text, self.text_span.clone());
            self.tree.append(self.current().node, text);
            self.text.clear();
        }
    }

    fn normalize(&mut self, is_last: bool) {
        let blanks = self.blanks();
        if blanks == Blanks::Kept {
            return;
        }
        let is_first = self.tree.first_child(self.current().node).is_none();
        let mut after_blank = is_first || blanks == Blanks::Ignored;
        self.text.retain(|character| {
            let is_repeat = after_blank && is_blank(character);
            after_blank = is_blank(character);
            !is_repeat
        });
        if is_last || blanks == Blanks::Ignored {
            self.text.truncate(self.text.trim_end_matches(is_blank).len());
        }
        if self.text.contains(['\t', '\n', '\r']) {
            self.text = self.text.replace(is_blank, " ");
        }
    }
}
