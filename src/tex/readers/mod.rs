//! Readers for the small languages of packages, which macros would read slowly or not at all. Each takes its
//! arguments from the input and puts ordinary TeX back, so the stages after the expander know nothing of them.

mod boxes;
mod chemistry;
mod physical_units;
mod signature;
mod siunitx;
mod tokens;

use super::{Engine, token::Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// `\@arguments{signature}\next`.
    Arguments,
    /// `\@chemistry{equation}`, for mhchem's `\ce`.
    Chemistry,
    /// `\@physicalunits{quantity}`, for mhchem's `\pu`.
    PhysicalUnits,
    /// `\@quantities{kind}{numbers}{unit}`, for siunitx.
    Quantities,
    /// `\@quantityoptions{key=value,…}`.
    QuantityOptions,
    /// `\@decoratedbox{notations}{settings}{body}`, for MathJax's `\bbox` and `\enclose`.
    DecoratedBox,
    /// `\@ifneedsmath{tokens}{yes}{no}`.
    IfNeedsMath,
}

impl Engine {
    pub(super) fn run_reader(&mut self, command: Token, reader: Reader) {
        let tokens = match reader {
            Reader::Arguments => signature::arguments(self, command),
            Reader::Chemistry => chemistry::read(self, command),
            Reader::PhysicalUnits => physical_units::read(self, command),
            Reader::Quantities => siunitx::read(self, command),
            Reader::QuantityOptions => return siunitx::options::set(self, command),
            Reader::DecoratedBox => boxes::decorated(self, command),
            Reader::IfNeedsMath => boxes::if_needs_math(self, command),
        };
        self.insert(tokens);
    }
}
