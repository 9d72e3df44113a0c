//! The quantities that can be read but not assigned.

use super::{Engine, quantity::Glue, register::Bank, token::Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Constant(i16),
    LineNumber,
    GroupLevel,
    GroupType,
    IfLevel,
    IfType,
    IfBranch,
    /// `\gluestretch` and `\glueshrink`, or their orders of infinity.
    Flex {
        shrinks: bool,
        order: bool,
    },
    /// `\mutoglue` and `\gluetomu`, which give a value of this bank.
    Converted(Bank),
}

impl Engine {
    pub(super) fn status(&mut self, command: Token, status: Status) -> (Bank, Glue) {
        let number = match status {
            Status::Constant(number) => number.into(),
            Status::LineNumber => self.line_number(),
            Status::GroupLevel => self.state.groups.len() as i32,
            Status::GroupType => self.state.groups.last().map_or(0, |group| group.code.into()),
            Status::IfLevel => self.conditions.len() as i32,
            Status::IfType => self.conditions.last().map_or(0, |open| open.code()),
            Status::IfBranch => self.conditions.last().map_or(0, |open| open.branch()),
            Status::Flex { shrinks, order } => {
                let glue = self.glue(command).0;
                let flex = if shrinks { glue.shrink } else { glue.stretch };
                return if order {
                    (Bank::Count, Glue::fixed(flex.order.into()))
                } else {
                    (Bank::Dimen, Glue::fixed(flex.amount))
                };
            }
            Status::Converted(bank) => return (bank, self.glue(command).0),
        };
        (Bank::Count, Glue::fixed(number))
    }
}
