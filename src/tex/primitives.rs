//! The primitives of pdfTeX by their own names, whatever those have come to mean.

use super::{
    Engine,
    builtin::PRIMITIVES,
    meaning::Meaning,
    names::Name,
    state::Scope,
    token::{Token, Value},
};

pub fn meaning(name: Name) -> Option<Meaning> {
    PRIMITIVES.iter().find(|primitive| primitive.0 == name).map(|primitive| primitive.1)
}

pub fn name(meaning: Meaning) -> Option<Name> {
    PRIMITIVES.iter().find(|primitive| primitive.1 == meaning).map(|primitive| primitive.0)
}

impl Engine {
    /// `\pdfprimitive`. What is no primitive does nothing.
    pub(super) fn primitive_of_name(&mut self, command: Token) {
        let named = self.next_token().and_then(|next| next.value.name());
        if let Some((name, meaning)) = named.and_then(|name| Some((name, meaning(name)?))) {
            let frozen = self.state.names.frozen(name, 0);
            self.state.define(frozen, meaning, Scope::Global);
            self.insert([Value::control(frozen).at(command.place)]);
        }
    }
}
