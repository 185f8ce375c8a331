//! The kinds of error that a program can make as it runs.

use esojit_ir::code::Fault;

/// What a program did wrong at run time. See
/// [`Diagnostic::run_error`](crate::Diagnostic::run_error).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RunError {
    /// Aheui: a divisor was zero.
    DivisionByZero,
    /// AHHH: the pointer moved left of the first cell.
    LeftOfTape,
    /// Hugo: an address was outside the memory.
    BadAddress,
    /// AHHH: the forward search found no end for a loop.
    NoLoopEnd,
    /// AHHH: the backward search found no start for a loop.
    NoLoopStart,
    /// Auld Lang: `Happy` asked for a ring of no cells.
    EmptyRing,
    /// Auld Lang: a `Should` on the last line had to repeat.
    NothingToRepeat,
    /// Aheui assembly and bytecode: the selected storage lacked the values for an operation.
    TooFewValues,
}

impl RunError {
    pub(super) const fn of(fault: Fault) -> Self {
        match fault {
            Fault::DivisionByZero => Self::DivisionByZero,
            Fault::LeftOfTape => Self::LeftOfTape,
            Fault::Address => Self::BadAddress,
            Fault::NoLoopEnd => Self::NoLoopEnd,
            Fault::NoLoopStart => Self::NoLoopStart,
            Fault::EmptyRing => Self::EmptyRing,
            Fault::NothingToRepeat => Self::NothingToRepeat,
            Fault::TooFewValues => Self::TooFewValues,
        }
    }
}
