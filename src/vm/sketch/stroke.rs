//! The instructions of a sketch.

use esojit_ir::code::{Arithmetic, Format, ListId, Var};

use super::heads::HeadId;

/// One or more steps of a block. It does all of them, or else *refuses* and changes nothing.
///
/// Those without a comment are the [`Op`](esojit_ir::code::Op) of that name. Where there is a `by`,
/// the tape's pointer first moves that far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stroke {
    Const(i32),
    /// Shifts these 32 bits into the top operand from below.
    Append(u32),
    Dup,
    Swap,
    Drop,
    Apply(Arithmetic),
    /// The same with a constant as the second operand.
    ApplyWith(Arithmetic, i32),
    Narrow,
    Get(Var),
    Set(Var),
    /// Pushes the next byte of input, if that has been read already and is no greater than this.
    Read(u8),
    Write(Format),
    /// Does all the counts of a block, and refuses where one would trap.
    Count(i32),
    /// Counts so many commands for each round that the cell this far off will be stepped up to zero, or
    /// down with a negative number. It refuses likewise.
    CountRounds {
        by: i16,
        commands: i32,
        is_once: bool,
    },
    Refund(i32),

    Cell,
    SetCell,
    Move(i32),
    Turn(u32),
    /// Adds to the cell, which it clears first unless it `keeps` it.
    Update {
        by: i16,
        keeps: bool,
        amount: i32,
    },
    /// Refuses unless the tape reaches this far on each side.
    Reach {
        by: i16,
        left: u16,
        right: u16,
    },
    /// Adds a multiple of the cell to another, which a `Reach` has vouched for.
    Spread {
        offset: i16,
        factor: i32,
    },
    /// Adds to such a cell, unless the one under the pointer is zero.
    IncreaseIf {
        offset: i16,
        amount: i32,
    },
    /// Sets it, likewise.
    PutIf {
        offset: i16,
        value: i32,
    },
    /// `Reach`, one `Spread`, and clearing the cell.
    Drain {
        by: i16,
        offset: i16,
        factor: i16,
    },
    Load,
    Store,
    LoadAt(i32),
    StoreAt(i32),
    /// `LoadAt`, and then `Apply`.
    ApplyAt(Arithmetic, i32),

    Need(ListId, u8),
    Pop(ListId),
    Push(ListId),
    Unpop(ListId),
    PushConst(ListId, i32),
    /// Pops two values of a list, and pushes their result.
    Combine(ListId, Arithmetic),
    /// Replaces a stack's top by its result with a constant.
    CombineWith(ListId, Arithmetic, i32),
    /// Pops from the first list onto the second.
    Transfer(ListId, ListId),
    Duplicate(ListId),
    Exchange(ListId),

    Jump(HeadId),
    /// Pops, and jumps unless that is zero.
    JumpIf(HeadId),
    /// Jumps unless the cell is zero.
    JumpIfCell {
        by: i16,
        to: HeadId,
    },
    Goto,
    /// Stands for the rest of a block, from a step that has no stroke.
    Refuse,
}

const _: () = assert!(size_of::<Stroke>() == 8);
