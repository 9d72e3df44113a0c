//! How the engine reaches the primitives of `grammar/document`.

use super::{
    Reader,
    table::{EXPANDERS, SETTERS, TESTS, VALUES},
};
use crate::tex::{Bank, Embedded, Engine, Glue, Host, Scope, Token};

pub struct Primitives;

impl Host for Primitives {
    fn command_in_formula(&self, engine: &mut Engine, token: Token, primitive: u16) -> Option<Embedded> {
        Reader { engine }.command_in_formula(token, primitive)
    }

    fn expand(&self, engine: &mut Engine, token: Token, primitive: u16) {
        EXPANDERS[usize::from(primitive)](&mut Reader { engine }, token);
    }

    fn test(&self, engine: &mut Engine, token: Token, primitive: u16) -> bool {
        TESTS[usize::from(primitive)](&mut Reader { engine }, token)
    }

    fn value(&self, engine: &mut Engine, token: Token, primitive: u16) -> (Bank, Glue) {
        VALUES[usize::from(primitive)](&mut Reader { engine }, token)
    }

    fn set(&self, engine: &mut Engine, token: Token, primitive: u16, scope: Scope) {
        SETTERS[usize::from(primitive)](&mut Reader { engine }, token, scope);
    }

    fn font_parameters(&self, engine: &mut Engine, file: &str) -> Option<Vec<i32>> {
        Reader { engine }.font_parameters(file)
    }
}
