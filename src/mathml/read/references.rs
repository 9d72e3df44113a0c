//! References to characters and entities, and the limits on their expansion.

use std::{ops::Range, rc::Rc};

use super::{
    MALFORMED_XML, Reader, UNKNOWN_ENTITY,
    entities::{self, Declared},
};
use crate::source::{Code, Diagnostic, LimitFactor, nearest_name};

const MAX_NESTING: usize = 16;
const MAX_EXPANDED_BYTES: usize = 1 << 20;

/// What the document's own entities have used.
pub(super) struct Budget {
    most_bytes: usize,
    nesting: usize,
    bytes: usize,
    is_spent: bool,
}

impl Budget {
    pub fn new(factor: LimitFactor) -> Self {
        Self { most_bytes: factor.times(MAX_EXPANDED_BYTES), nesting: 0, bytes: 0, is_spent: false }
    }
}

enum Replacement {
    Character(char),
    Characters(&'static str),
    Markup(Rc<str>),
    /// The limit was passed, and that has been reported.
    Refused,
}

impl Reader<'_> {
    /// A reference between tags.
    pub(super) fn reference(&mut self, name: &str, span: Range<usize>) {
        match self.resolve(name, &span) {
            Ok(Replacement::Character(character)) => self.characters(character.encode_utf8(&mut [0; 4]), span),
            Ok(Replacement::Characters(text)) => self.characters(text, span),
            Ok(Replacement::Markup(markup)) => {
                self.expansion.nesting += 1;
                self.markup(&markup, Some(&span));
                self.expansion.nesting -= 1;
            }
            Ok(Replacement::Refused) => {}
            Err(error) => self.fault(*error, &format!("&{name};")),
        }
    }

    /// Appends an attribute's value to `value`, normalized as in XML 1.0, section 3.3.3. False if it has an error.
    pub(super) fn expand_value(&mut self, raw: &str, span: &Range<usize>, value: &mut String) -> bool {
        let mut is_sound = true;
        for (index, mut piece) in raw.split('&').enumerate() {
            if index > 0 {
                // A bare ampersand is common in addresses, and HTML allows it.
                match piece.split_once(';').filter(|(name, _)| !name.contains(['=', ' '])) {
                    Some((name, rest)) => {
                        is_sound &= self.expand_reference(name, span, value);
                        piece = rest;
                    }
                    None => value.push('&'),
                }
            }
            let lines = piece.split("\r\n").enumerate().flat_map(|(at, line)| [if at > 0 { " " } else { "" }, line]);
            value.extend(lines.flat_map(str::chars).map(|character| character.max(' ')));
        }
        is_sound
    }

    fn expand_reference(&mut self, name: &str, span: &Range<usize>, value: &mut String) -> bool {
        match self.resolve(name, span) {
            Ok(Replacement::Character(character)) => value.push(character),
            Ok(Replacement::Characters(text)) => value.push_str(text),
            Ok(Replacement::Markup(markup)) => {
                self.expansion.nesting += 1;
                let is_sound = self.expand_value(&markup, span, value);
                self.expansion.nesting -= 1;
                return is_sound;
            }
            Ok(Replacement::Refused) => return false,
            Err(error) => {
                self.diagnostics.push(*error);
                return false;
            }
        }
        true
    }

    fn resolve(&mut self, name: &str, span: &Range<usize>) -> Result<Replacement, Box<Diagnostic>> {
        let error = |code, message: String| Diagnostic::error(code, message, span.clone());
        if name.starts_with('#') {
            let character = entities::numeric(name).map(Replacement::Character);
            return character.ok_or_else(|| error(MALFORMED_XML, format!("`&{name};` is no XML character")).into());
        }
        match self.declared.get(name) {
            Some(Declared::Internal(_)) if self.expansion.is_spent => Ok(Replacement::Refused),
            Some(Declared::Internal(markup)) => {
                self.expansion.bytes += markup.len() + 1;
                if self.expansion.bytes <= self.expansion.most_bytes && self.expansion.nesting < MAX_NESTING {
                    return Ok(Replacement::Markup(markup.clone()));
                }
                self.expansion.is_spent = true;
                let limits = format!("{} bytes or {MAX_NESTING} levels", self.expansion.most_bytes);
                Err(error(Code::LIMIT, format!("entities expand past {limits}")).into())
            }
            Some(Declared::External) => {
                let error = error(UNKNOWN_ENTITY, format!("`&{name};` is an external entity, and those are not read"));
                Err(error.with_hint("put its text in the DOCTYPE, or in its place").into())
            }
            None => entities::standard(name).map(Replacement::Characters).ok_or_else(|| {
                let mut error = error(UNKNOWN_ENTITY, format!("unknown entity `&{name};`"));
                let near = nearest_name(name, entities::standard_names(), self.diagnostics.len());
                error.hint = near.map(|near| format!("did you mean `&{near};`?"));
                error.into()
            }),
        }
    }
}
