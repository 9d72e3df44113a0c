//! The lexer and the expander, after *TeX: The Program*. Section numbers in comments refer to that book.
//!
//! [`Engine`] turns source text into unexpandable tokens and carries out assignments. [`formula`] drives it over one
//! formula, and hands the parser that formula whole.

mod arguments;
mod assign;
mod builtin;
mod color;
pub mod columns;
mod conditional;
mod define;
mod engine;
mod environment;
mod expand;
mod fault;
pub mod formula;
mod input;
mod lexer;
mod look;
mod macros;
mod meaning;
mod names;
mod package;
mod places;
mod quantity;
mod register;
mod scan;
mod show;
mod state;
mod symbol;
mod token;
mod undefined;

pub use engine::Engine;
pub use fault::{Fault, codes};
pub use look::{Alphabet, Family, Look, Shape};
pub use meaning::CommandId;
pub use places::{Place, Places};
pub use quantity::Scaled;
pub use symbol::{Sort, Symbol, SymbolId};
