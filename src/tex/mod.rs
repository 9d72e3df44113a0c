//! The lexer and the expander, after *TeX: The Program*. Section numbers in comments refer to that book.
//!
//! [`Engine`] turns source text into unexpandable tokens and carries out assignments. [`formula`] drives it over one
//! formula, and hands the parser that formula whole.

mod arguments;
mod assign;
mod budget;
mod builtin;
mod call;
mod cell;
mod color;
pub mod columns;
mod conditional;
mod define;
mod encoding;
mod engine;
mod environment;
mod expand;
mod expression;
mod fault;
mod font;
pub mod formula;
mod host;
mod input;
mod length;
mod lexer;
mod look;
mod lookup;
mod macros;
mod meaning;
mod name_hash;
mod names;
pub mod numerals;
mod options;
mod overlay;
mod package;
mod places;
mod primitives;
mod quantity;
mod raw;
mod readers;
mod register;
mod scan;
mod show;
mod snapshot;
mod state;
mod status;
mod stream;
mod symbol;

mod token;
mod undefined;
mod utilities;
mod watch;

pub use assign::Assignment;
pub use cell::OpenCell;
pub use color::operator_color;
pub use encoding::printed;
pub use engine::{Engine, Limits, Mode};
pub use fault::{Fault, codes};
pub use host::{Embedded, Host, Hosting};
pub use length::Measure;
pub use look::{Alphabet, Family, Look, Shape};
pub use lookup::rows_with;
pub use macros::Traits;
pub use meaning::{CommandId, Meaning};
pub use options::split_options;
pub use places::{Place, Places, Source};
pub use quantity::{Flex, Glue, Scaled};
pub use register::{Bank, Slot, Stored};
pub use snapshot::Snapshot;
pub use state::{GroupKind, Scope};
pub use stream::Stream;
pub use symbol::{Sort, SymbolId};
pub use token::{Category, Token, Value};
pub use utilities::hexadecimal;
