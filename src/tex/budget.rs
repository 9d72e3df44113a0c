//! The limit on expansion, which stops a macro that runs away.

use super::{Engine, Place};

/// The tokens that are granted to a call which is known to pass the limit. They show what it was making.
const SAMPLE: usize = 20_000;

/// The tokens between two looks at the memory that has been taken.
const STRIDE: usize = 1 << 20;
/// The most memory that names, macros and saved values may take, in bytes for each token of [`super::Limits::tokens`].
const MEMORY: usize = 64;

#[derive(Clone)]
pub struct Budget {
    spent: usize,
    /// Up to this many tokens need no closer look.
    unwatched: usize,
    /// The places in the source at which an earlier reading passed the limit, and what has been spent on them since.
    runaways: Vec<Place>,
    spent_on_runaways: usize,
    /// A further such place.
    new_runaway: Option<Place>,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { spent: 0, unwatched: limit.min(STRIDE), runaways: Vec::new(), spent_on_runaways: 0, new_runaway: None }
    }

    pub fn renew(&mut self) {
        (self.unwatched, self.spent, self.spent_on_runaways) = (self.unwatched.saturating_sub(self.spent), 0, 0);
    }
}

impl Engine {
    /// Counts work against the limit, and halts past it.
    #[inline]
    pub fn spend(&mut self, tokens: usize) {
        self.budget.spent += tokens + 1;
        if self.budget.spent > self.budget.unwatched || self.halted.is_some() {
            self.watch(tokens + 1);
        }
    }

    #[cold]
    fn watch(&mut self, tokens: usize) {
        let memory = self.state.memory() + 16 * self.conditions.len();
        let is_too_large = self.input.pending.len() > self.limits.tokens || memory > MEMORY * self.limits.tokens;
        let (origin, budget) = (self.places.origin(self.last_call), &mut self.budget);
        let is_known = budget.runaways.contains(&origin);
        budget.spent_on_runaways += if is_known { tokens } else { 0 };
        if budget.runaways.is_empty() {
            budget.unwatched = self.limits.expansion.min(budget.spent + STRIDE);
        }
        if budget.spent > self.limits.expansion || budget.spent_on_runaways > SAMPLE || self.halted.is_some() {
            self.stop_runaway(format!("macros expand to more than {} tokens", self.limits.expansion));
        } else if is_too_large {
            self.too_many_tokens();
        }
    }

    #[cold]
    pub(super) fn too_many_tokens(&mut self) {
        self.stop_runaway(format!("macros expand to more than {} tokens", self.limits.tokens));
    }

    fn stop_runaway(&mut self, message: String) {
        let origin = self.places.origin(self.last_call);
        let is_new = self.halted.is_none() && !self.budget.runaways.contains(&origin);
        self.budget.new_runaway = self.budget.new_runaway.or(is_new.then_some(origin));
        self.halt_at_amount(self.last_call, message);
    }

    /// Gives the next paragraph all of the limit, unless a macro is still at work.
    pub fn renew_budget(&mut self) {
        if self.input.pending.is_empty() {
            self.budget.renew();
        }
    }

    /// Stops the calls at these places early. An earlier reading of the same input gave them as [`Self::new_runaway`].
    pub fn expect_runaways(&mut self, places: &[Place]) {
        if !places.is_empty() {
            (self.budget.runaways, self.budget.unwatched) = (places.into(), 0);
        }
    }

    /// The place in the source at which the limit was passed, unless that was expected.
    pub fn new_runaway(&self) -> Option<Place> {
        self.budget.new_runaway
    }
}
