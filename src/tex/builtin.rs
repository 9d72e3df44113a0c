//! The tables that `build.rs` compiles from `grammar/`.

use super::{
    assign::{Assignment as A, Operation, Prefix},
    columns::Line,
    conditional::Condition as C,
    define::Redefinition,
    expand::Expandable as E,
    font::{FontId, Parameter},
    formula::Structure as S,
    look::{Alphabet, Case, Family, Shape, Switch},
    macros::{Macro, MacroId},
    meaning::{CommandId, Meaning, Meaning::*},
    names::Name,
    package::Module,
    readers::Reader as R,
    register::{Bank, Slot},
    show::Shown,
    status::Status as T,
    symbol::SymbolId,
    token::Value,
    utilities::Utility as U,
};

include!(concat!(env!("OUT_DIR"), "/builtins.rs"));
