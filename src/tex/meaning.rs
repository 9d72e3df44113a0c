//! What a token can mean. `grammar/primitives.tsv` gives each primitive its name.

use super::{
    assign::Assignment, conditional::Condition, expand::Expandable, formula::Structure, macros::MacroId,
    register::Slot, symbol::SymbolId, token::Value,
};

/// A row of `grammar/commands.tsv`: a command that the parser handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommandId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Undefined,
    Relax,
    /// What `\noexpand` makes of an expandable token. It does nothing, but `\ifx` tells it from `\relax`.
    Unexpanded,
    /// A character token, or a name that was `\let` to one.
    Character(Value),
    Macro(MacroId),
    Expandable(Expandable),
    If(Condition),
    Assignment(Assignment),
    Register(Slot),
    /// Made by `\chardef`.
    CharCode(char),
    /// Made by `\mathchardef`.
    MathCode(u16),
    /// `\numexpr` and its kin, which compute a value of this bank.
    Expression(super::register::Bank),
    /// A quantity that can only be read, such as `\inputlineno`.
    Status(super::status::Status),
    /// Made by `\font`.
    Font(super::font::FontId),
    EndCsname,
    Symbol(SymbolId),
    Command(CommandId),
    /// Something that opens, divides or closes a part of a formula.
    Structure(Structure),
    /// A row of `grammar/document`: a command that the reader of documents handles.
    Document(u16),
}

impl Meaning {
    /// What it is after `\noexpand`.
    pub fn suppressed(self) -> Self {
        if self.is_expandable() || self == Self::Undefined { Self::Unexpanded } else { self }
    }

    pub fn is_blank(self) -> bool {
        matches!(self, Self::Character(value) if value.is(super::Category::Space))
    }

    #[inline]
    pub fn is_expandable(self) -> bool {
        matches!(self, Self::Macro(_) | Self::Expandable(_) | Self::If(_))
    }
}
