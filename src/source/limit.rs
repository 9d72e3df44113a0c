//! The one factor by which a user raises the limits on amounts. docs/limits.md lists them.

/// What every limit on an amount of work or memory is multiplied by. Limits on depth guard the stack, and stay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LimitFactor(u8);

impl Default for LimitFactor {
    fn default() -> Self {
        Self(1)
    }
}

impl LimitFactor {
    /// Past this, an input could outgrow the 32 bits in which places are counted.
    const LARGEST: u8 = 16;
    pub const HINT: &str = "raise the limit with --limit-factor";

    pub fn new(factor: u32) -> Self {
        Self(factor.clamp(1, Self::LARGEST.into()) as u8)
    }

    pub fn times(self, limit: usize) -> usize {
        limit.saturating_mul(self.0.into())
    }
}
