//! e-TeX's expressions: sums of products, with brackets. Division rounds.

use super::{
    Engine, codes,
    meaning::Meaning,
    quantity::Glue,
    register::Bank,
    scan::{Next, other},
    token::Token,
};

impl Engine {
    /// An expression after `\numexpr` or its kin, with the `\relax` that may end it.
    pub(super) fn whole_expression(&mut self, command: Token, bank: Bank) -> Glue {
        let (value, after) = self.sum(command, bank);
        self.unread(after.filter(|(_, meaning)| !matches!(meaning, Meaning::Relax | Meaning::Unexpanded)));
        value
    }

    pub fn expression(&mut self, command: Token, bank: Bank) -> Glue {
        let (value, after) = self.sum(command, bank);
        self.unread(after);
        value
    }

    /// Like the two below, it also gives the token that follows.
    fn sum(&mut self, command: Token, bank: Bank) -> (Glue, Next) {
        self.deeper(command, |engine| {
            let (mut sum, mut next) = engine.product(command, bank);
            while let Some(operator @ ('+' | '-')) = other(next) {
                let term;
                (term, next) = engine.product(command, bank);
                let term = term.map(|part| if operator == '-' { part.checked_neg() } else { Some(part) });
                let new = term.and_then(|term| sum.checked_add(term)).filter(|new| bank.holds(new.width));
                sum = engine.checked(command, new);
            }
            (sum, next)
        })
    }

    fn product(&mut self, command: Token, bank: Bank) -> (Glue, Next) {
        let (mut product, mut next) = self.factor(command, bank);
        while let Some(operator @ ('*' | '/')) = other(next) {
            let (mut multiplier, mut divisor) = (Glue::fixed(1), Glue::fixed(1));
            if operator == '*' {
                (multiplier, next) = self.factor(command, Bank::Count);
            }
            // A product and the division after it are one step, so that the product cannot overflow.
            if other(next) == Some('/') {
                (divisor, next) = self.factor(command, Bank::Count);
            }
            let scale = |part: i32| {
                let (exact, divisor) = (i64::from(part) * i64::from(multiplier.width), i64::from(divisor.width));
                let rounded = (exact.abs() + divisor.abs() / 2).checked_div(divisor.abs())?;
                i32::try_from(rounded * exact.signum() * divisor.signum()).ok().filter(|&new| bank.holds(new))
            };
            product = self.checked(command, product.map(scale));
        }
        (product, next)
    }

    fn factor(&mut self, command: Token, bank: Bank) -> (Glue, Next) {
        let first = self.next_unblank();
        if other(first) != Some('(') {
            self.unread(first);
            return (self.value_for(command, bank), self.next_unblank());
        }
        let (value, after) = self.sum(command, bank);
        if other(after) == Some(')') {
            return (value, self.next_unblank());
        }
        self.error(codes::UNCLOSED, command.place, "a ( in this expression is never closed");
        (value, after)
    }
}
