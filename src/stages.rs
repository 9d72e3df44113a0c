//! The first stages on their own, for the benchmarks. This is no part of the public API.

use crate::{
    parse::{self, Atoms},
    tex::{Engine, Limits, Scaled, formula::Formula},
};

/// Each method runs one stage and all before it, and returns the size of the result.
pub struct Stages {
    engine: Engine,
    formula: Formula,
    atoms: Atoms,
}

impl Default for Stages {
    fn default() -> Self {
        Self {
            engine: Engine::new(Scaled::from_points(10.0), Limits::FORMULA),
            formula: Formula::default(),
            atoms: Atoms::default(),
        }
    }
}

impl Stages {
    pub fn lex(&mut self, tex: &str) -> usize {
        self.engine.start(tex);
        std::iter::from_fn(|| self.engine.next_token()).count()
    }

    pub fn expand(&mut self, tex: &str) -> usize {
        self.engine.start(tex);
        self.formula.scan_lone(&mut self.engine, false);
        self.formula.items.len()
    }

    pub fn parse(&mut self, tex: &str) -> usize {
        self.expand(tex);
        parse::parse(&self.formula, &mut self.atoms, &mut Vec::new());
        self.atoms.list(self.atoms.whole).len()
    }
}
