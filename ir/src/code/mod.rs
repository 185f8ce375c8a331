//! The command level: what front ends emit, and what every tier must agree with.
//!
//! A program is a set of [`Block`]s, named by [`Label`]s and translated on demand by a
//! [`FrontEnd`]. A block is postfix code for an operand stack that is empty between blocks. All
//! other state lives in the [`Machine`]: a few variables, and either cells or lists.

mod builder;
mod front_end;
mod probe;
mod text;
mod verify;

use std::fmt;

use crate::integer::Routine;
use crate::text::named_enum;
pub use builder::BlockBuilder;
pub use front_end::FrontEnd;
pub use probe::Probe;
pub use text::parse;
pub use verify::verify;

/// Names a block. The number is the front end's own: it packs in whatever it knows statically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u64);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

/// A byte offset into the decoded source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position(pub u32);

/// One of the machine's word variables, which start at zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub u8);

impl Var {
    /// How many there are.
    pub const COUNT: u8 = 8;
    /// Under a debugger, how many more commands may begin. See [`Probe::Count`].
    pub const STEPS: Self = Self(Self::COUNT - 1);
}

/// One of the machine's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ListId(pub u8);

/// Some of the machine's lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListSet(u32);

impl ListSet {
    /// Whether `list` is among them.
    #[inline]
    pub const fn contains(self, list: ListId) -> bool {
        (list.0 as u32) < u32::BITS && self.0 >> list.0 & 1 != 0
    }

    /// Puts `list` among them, or takes it out.
    pub const fn set(&mut self, list: ListId, is_among: bool) {
        self.0 = self.0 & !(1 << list.0) | (is_among as u32) << list.0;
    }

    /// Each of them, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = ListId> {
        (0..(u32::BITS - self.0.leading_zeros()) as u8)
            .map(ListId)
            .filter(move |&list| self.contains(list))
    }
}

named_enum! {
    /// Which end of a list [`Op::Pop`] takes from.
    ListKind {
        /// The back.
        Stack = "stack",
        /// The front.
        Queue = "queue",
    }
}

/// The storage that a program works on. All of it starts as zeros, or empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Machine {
    /// Variables alone.
    Bare,
    /// 32-bit cells under a pointer, growing to the right.
    Tape,
    /// 64-bit cells under a pointer that wraps; at first one cell.
    Ring,
    /// 64-bit cells that are reached by address.
    Array {
        /// How many.
        cells: u32,
        /// The addresses that the program spells out, sorted. These are its variables, most likely.
        named: Vec<u32>,
    },
    /// Lists of unbounded integers.
    Lists(Vec<ListKind>),
}

impl Machine {
    /// The lists, if it has any.
    pub fn lists(&self) -> &[ListKind] {
        match self {
            Self::Lists(lists) => lists,
            _ => &[],
        }
    }
}

named_enum! {
    /// Pops y, pops x, and pushes a result.
    Arithmetic {
        /// x + y, wrapping at 64 bits.
        Add = "add",
        /// x - y, wrapping.
        Sub = "sub",
        /// x · y, wrapping.
        Mul = "mul",
        /// 1 if x = y, else 0.
        Equal = "eq",
        /// 1 if x < y, else 0.
        Less = "lt",
        /// 1 if x ≥ y, else 0.
        AtLeast = "ge",
        /// x + y, unbounded.
        ExactAdd = "exact.add",
        /// x - y, unbounded.
        ExactSub = "exact.sub",
        /// x · y, unbounded.
        ExactMul = "exact.mul",
        /// x / y rounded down, unbounded. y = 0 is a fault.
        ExactDiv = "exact.div",
        /// The remainder of that, with the sign of y.
        ExactRem = "exact.rem",
    }
}

impl Arithmetic {
    /// The same on integers of any size, unless it is for words alone.
    pub const fn routine(self) -> Option<Routine> {
        Some(match self {
            Self::ExactAdd => Routine::Add,
            Self::ExactSub => Routine::Sub,
            Self::ExactMul => Routine::Mul,
            Self::ExactDiv => Routine::Div,
            Self::ExactRem => Routine::Rem,
            Self::AtLeast => Routine::AtLeast,
            Self::Add | Self::Sub | Self::Mul | Self::Equal | Self::Less => return None,
        })
    }
}

named_enum! {
    /// What [`Op::Read`] takes from the input.
    Reading {
        /// One byte, or -1 at the end.
        Byte = "byte",
        /// The same, and then the input through the next line feed is dropped.
        ByteOfLine = "byte-of-line",
        /// One byte, after a prompt if a person is typing.
        Key = "key",
        /// One UTF-8 character, U+FFFD for an invalid sequence, or -1 at the end.
        Char = "char",
        /// An unbounded integer and one separator, or -1 if there is no digit.
        Integer = "integer",
        /// The leading integer of a line, wrapped, or 0.
        IntegerOfLine = "integer-of-line",
        /// The length of a line in characters, after a prompt if a person is typing.
        LineLength = "line-length",
    }
}

impl Reading {
    /// The greatest byte that it gives as it stands, taking no other, if there is one. Fast code needs no
    /// [routine](Routine::Read) for those.
    #[inline]
    pub const fn inline_limit(self) -> Option<u8> {
        match self {
            Self::Byte => Some(u8::MAX),
            Self::Char => Some(0x7f),
            _ => None,
        }
    }
}

named_enum! {
    /// How [`Op::Write`] prints a value.
    Format {
        /// Its low 32 bits as a signed decimal, then a line feed.
        Line = "line",
        /// Its low byte.
        Byte = "byte",
        /// As UTF-8. Two surrogates in a row may be a pair; any other value that is no character is U+FFFD.
        Char = "char",
        /// In decimal.
        Decimal = "decimal",
        /// Its low seven bits as a byte, or as `[decimal]` if that is an unprintable control code.
        Glyph = "glyph",
    }
}

/// One step of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Pushes a constant.
    Const(i64),
    /// Pushes a copy of the top operand.
    Dup,
    /// Exchanges the top two operands.
    Swap,
    /// Pops an operand.
    Drop,
    /// Combines the top two operands.
    Apply(Arithmetic),
    /// Replaces the top operand by its low 32 bits, sign-extended.
    Narrow,
    /// Pushes a variable.
    Get(Var),
    /// Pops into a variable.
    Set(Var),
    /// Promises that a variable is set before it is next read.
    Forget(Var),
    /// Pushes the cell under the pointer. Of a tape's cell only the low 32 bits are defined.
    Cell,
    /// Pops into the cell under the pointer.
    SetCell,
    /// Moves the tape's pointer. Left of the first cell is a fault.
    Move(i32),
    /// Moves the ring's pointer to the right.
    Turn {
        /// How far; less than `size`.
        by: u32,
        /// The ring's present size.
        size: u32,
    },
    /// Makes the ring this many zeros, with the pointer on the first.
    Reset(u32),
    /// Pops an address and pushes that cell of the array. An address outside it is a fault.
    Load,
    /// Pops an address, then pops into that cell.
    Store,
    /// Leaves the block unless a list holds enough values. The operand stack must be empty.
    Need(Need),
    /// Moves a list's next value to the operand stack. The list must hold one.
    Pop(ListId),
    /// Pops onto the back of a list.
    Push(ListId),
    /// Pops onto the end of a list that [`Op::Pop`] takes from.
    Unpop(ListId),
    /// Pushes a value from the input.
    Read(Reading),
    /// Pops to the output.
    Write(Format),
    /// Writes the block's report of this index to the log.
    Report(u32),
    /// Serves a debugger.
    Probe(Probe),
}

impl Op {
    /// How many operands it pops, and how many it then pushes.
    pub fn arity(self) -> (usize, usize) {
        match self {
            Self::Const(_)
            | Self::Get(_)
            | Self::Cell
            | Self::Pop(_)
            | Self::Read(_)
            | Self::Probe(Probe::Pointer | Probe::CellAt(_)) => (0, 1),
            Self::Dup => (1, 2),
            Self::Swap => (2, 2),
            Self::Apply(_) => (2, 1),
            Self::Narrow | Self::Load | Self::Probe(Probe::Refund(_)) => (1, 1),
            Self::Store => (2, 0),
            Self::Drop
            | Self::Set(_)
            | Self::SetCell
            | Self::Push(_)
            | Self::Unpop(_)
            | Self::Write(_)
            | Self::Probe(Probe::Trap(_)) => (1, 0),
            Self::Forget(_)
            | Self::Move(_)
            | Self::Turn { .. }
            | Self::Reset(_)
            | Self::Need(_)
            | Self::Report(_)
            | Self::Probe(_) => (0, 0),
        }
    }
}

/// A test of a list's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Need {
    /// The list.
    pub list: ListId,
    /// How many values it must hold.
    pub count: u8,
    /// A block that does what follows the test, so that a block can be cut in two here.
    pub enough: Label,
    /// Where to go if it holds fewer.
    pub short: Label,
}

/// How a block ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockEnd {
    /// Goes to a label.
    Jump(Label),
    /// Pops; goes to the first label if the value is not zero, else to the second.
    Branch(Label, Label),
    /// Pops; goes to the label with that number.
    Goto,
    /// Pops; ends the program with that value, modulo 256, as its status.
    Halt,
    /// Ends the program with an error.
    Fail(Fault),
}

named_enum! {
    /// An error at run time.
    Fault {
        /// See [`Arithmetic::ExactDiv`].
        DivisionByZero = "division by zero",
        /// See [`Op::Move`].
        LeftOfTape = "the pointer moved left of the first cell",
        /// See [`Op::Load`].
        Address = "the address is outside the memory",
        /// A loop has no end to skip to.
        NoLoopEnd = "the forward search finds no end for this loop",
        /// A loop has no start to return to.
        NoLoopStart = "the backward search finds no start for this loop",
        /// A ring must have a cell.
        EmptyRing = "a ring needs at least one cell",
        /// A repetition has no body.
        NothingToRepeat = "there is no next instruction to repeat",
        /// A list is too short, and there is nowhere else to go.
        TooFewValues = "the selected storage holds too few values",
    }
}

/// A piece of a line in the log.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// Itself. It holds no double quote and no line break.
    Text(String),
    /// The line and column of the report's position.
    Here,
    /// The low 32 bits of a variable.
    Var(Var),
    /// The pointer of the tape or ring.
    Pointer,
    /// The cell under the pointer.
    Cell,
    /// The first so many cells of the ring.
    Cells(u32),
    /// The values of a list, from its bottom or front.
    List(ListId),
    /// The operand stack, from its bottom.
    Operands,
    /// The top operand.
    Top,
}

impl Part {
    /// How many of a list's values a report shows: those nearest the end that pops take from.
    pub const LIST_VALUES: usize = 16;
}

/// Straight-line code. Only [`Op::Need`] and faults leave it early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    /// The steps, each with the position of its source command.
    pub ops: Vec<(Op, Position)>,
    /// What follows them.
    pub end: (BlockEnd, Position),
    /// The lines that [`Op::Report`] writes.
    pub reports: Vec<Vec<Part>>,
}

impl Block {
    /// The position of the first command.
    pub fn position(&self) -> Position {
        self.ops
            .first()
            .map_or(self.end.1, |&(_, position)| position)
    }

    /// The labels that the end names.
    pub fn successors(&self) -> impl Iterator<Item = Label> + use<> {
        match self.end.0 {
            BlockEnd::Jump(next) => [Some(next), None],
            BlockEnd::Branch(nonzero, zero) => [Some(nonzero), Some(zero)],
            BlockEnd::Goto | BlockEnd::Halt | BlockEnd::Fail(_) => [None, None],
        }
        .into_iter()
        .flatten()
    }
}
