//! The public API. It joins the stages, and the crate's root exports it.

pub(crate) mod compiler;
#[cfg(feature = "print")]
pub(crate) mod document;
#[cfg(feature = "print")]
pub(crate) mod printer;
#[cfg(feature = "speech")]
pub(crate) mod speaker;
#[cfg(feature = "print")]
pub(crate) mod values;
