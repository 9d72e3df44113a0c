//! The MathML tree, which every stage after parsing reads or writes.

pub(crate) mod color;
mod edit;
pub(crate) mod inert;
pub(crate) mod intent;
pub(crate) mod length;
mod mark;
pub(crate) mod modernize;
mod names;
pub(crate) mod operator;
mod parts;
pub(crate) mod read;
mod semantics;
mod tree;
pub(crate) mod validate;
pub(crate) mod variant;
pub(crate) mod write;
mod write_buffer;

pub use names::{Attr, Tag};
pub use parts::{Application, BoundVariable, Parts};
pub use tree::{Children, NodeId, Tree};
pub use write::WriteOptions;

/// The namespace of every MathML element.
pub const NAMESPACE: &str = "http://www.w3.org/1998/Math/MathML";

/// The class of an identifier or an operator that is set in the font of the text.
pub(crate) const TEXT_FONT: &str = "text";

/// How deep elements may nest. Every producer of trees refuses to go deeper, so their consumers may recurse.
pub(crate) const MAX_DEPTH: usize = 500;
