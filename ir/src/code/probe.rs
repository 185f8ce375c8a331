//! The steps that serve a debugger.

use super::ListId;

/// A step that a block has only under a debugger. One that *traps* hands the run to the debugger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Probe {
    /// Takes so many from [`Var::STEPS`](super::Var::STEPS), and traps instead if that would leave less than zero.
    Count {
        /// How many commands begin from here on. With less than one, none does and that many are
        /// taken back.
        commands: i32,
        /// Whatever its maker wants to know there.
        note: u32,
    },
    /// Gives back so many commands if the top operand is not zero or, with a negative number, if it is.
    /// The block's branch follows.
    Refund(i32),
    /// Pops, and traps with this note unless that is zero.
    Trap(u32),
    /// Traps with this note if the list is empty. A pop of that list follows.
    Expect(ListId, u32),
    /// Pushes the pointer of the tape or ring.
    Pointer,
    /// Pushes this cell of the tape or ring. A ring must have it.
    CellAt(u32),
}

impl Probe {
    /// For a branch whose ways pass so many commands: how many to count before it, which is those of the
    /// dearer way, and the refund for the other.
    pub fn for_ways(nonzero: i32, zero: i32) -> (i32, Option<Self>) {
        (
            nonzero.max(zero),
            (nonzero != zero).then_some(Self::Refund(zero - nonzero)),
        )
    }

    /// What a [`Refund`](Self::Refund) of `commands` gives back.
    pub const fn refunded(commands: i32, is_nonzero: bool) -> i64 {
        if (commands > 0) == is_nonzero {
            commands.abs() as i64
        } else {
            0
        }
    }
}
