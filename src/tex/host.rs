//! The document that the engine works for, which carries out the primitives of `grammar/document`.
//!
//! Macro code asks for the size of a box in the middle of an expansion, while the document's own commands wait for
//! their arguments. So what the document has built lies in the engine, where both can reach it.

use std::any::Any;

use super::{Bank, Engine, Glue, Scope, Token};

/// A character that stands, in a formula, for what a command of documents has made.
pub struct Embedded {
    pub character: char,
    pub is_text: bool,
}

/// A method for each kind of primitive, which is known by its index among that kind.
pub trait Host: Sync {
    fn command_in_formula(&self, engine: &mut Engine, token: Token, primitive: u16) -> Option<Embedded>;
    fn expand(&self, engine: &mut Engine, token: Token, primitive: u16);
    fn test(&self, engine: &mut Engine, token: Token, primitive: u16) -> bool;
    fn value(&self, engine: &mut Engine, token: Token, primitive: u16) -> (Bank, Glue);
    fn set(&self, engine: &mut Engine, token: Token, primitive: u16, scope: Scope);
    /// The parameters in a font's metric file, in units of 2⁻²⁰ of its size, if that file is to be read.
    fn font_parameters(&self, engine: &mut Engine, file: &str) -> Option<Vec<i32>>;
}

/// A host and its work. Only engines for lone formulas are copied, and those have none.
#[derive(Default)]
pub struct Hosting(Option<(&'static dyn Host, Box<dyn Any + Send + Sync>)>);

impl Clone for Hosting {
    fn clone(&self) -> Self {
        Self(None)
    }
}

const HOSTED: &str = "the primitives of documents are only bound in a document";

impl Hosting {
    pub fn new(host: &'static dyn Host, work: impl Any + Send + Sync) -> Self {
        Self(Some((host, Box::new(work))))
    }

    pub(super) fn is_hosted(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn host(&self) -> &'static dyn Host {
        self.0.as_ref().expect(HOSTED).0
    }

    #[inline]
    pub fn work<T: Any>(&self) -> &T {
        self.0.as_ref().and_then(|(_, work)| work.downcast_ref()).expect(HOSTED)
    }

    #[inline]
    pub fn work_mut<T: Any>(&mut self) -> &mut T {
        self.0.as_mut().and_then(|(_, work)| work.downcast_mut()).expect(HOSTED)
    }
}
