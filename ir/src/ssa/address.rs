//! The places in memory that instructions name.

use super::Value;
use crate::code::ListId;
use crate::layout::{self, PairId};

/// A part of the arena. Two different spaces never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Space {
    /// Words at fixed places: variables, and cells that no computed address reaches.
    Var,
    /// Slots that hold an index.
    Pointer,
    /// Slots that hold an index and that only the runtime changes.
    Bound,
    /// The tape. A load defines the low 32 bits of its result, and no others.
    Tape,
    /// The ring or array.
    Cells,
    /// A stack.
    Stack(ListId),
    /// A queue.
    Queue(ListId),
    /// The buffer of two stacks that are [joined](layout::PairSlots).
    Pair(PairId),
    /// The high words of a mixed stack. They lie [outside the arena](layout::highs).
    StackHighs(ListId),
    /// Those of a mixed queue.
    QueueHighs(ListId),
    /// The output records.
    Output,
    /// The input bytes, zero-extended.
    Input,
    /// The [marks](layout::MARKS), zero-extended. Only the runtime changes them.
    Marks,
}

impl Space {
    /// The high words of this list. Any other space stays as it is.
    #[must_use]
    pub const fn highs(self) -> Self {
        match self {
            Self::Stack(list) => Self::StackHighs(list),
            Self::Queue(list) => Self::QueueHighs(list),
            _ => self,
        }
    }

    /// The list that these are the high words of. Any other space stays as it is.
    #[must_use]
    pub const fn lows(self) -> Self {
        match self {
            Self::StackHighs(list) => Self::Stack(list),
            Self::QueueHighs(list) => Self::Queue(list),
            _ => self,
        }
    }

    /// The slot that holds the address of its element 0, if it lies outside the arena.
    pub const fn base(self) -> Option<u32> {
        match self {
            Self::StackHighs(list) | Self::QueueHighs(list) => Some(layout::highs(list)),
            _ => None,
        }
    }

    /// How many zeros lie before and after a tape or an array.
    pub const fn margin(self) -> u32 {
        match self {
            Self::Tape => layout::TAPE_MARGIN,
            Self::Cells => layout::ARRAY_MARGIN,
            _ => 0,
        }
    }

    /// The size of an element in bytes.
    pub const fn width(self) -> u8 {
        match self {
            Self::Tape => 4,
            Self::Input | Self::Marks => 1,
            _ => 8,
        }
    }

    /// The word of the arena where element 0 lies.
    pub const fn origin(self) -> u32 {
        match self {
            Self::Var | Self::Pointer | Self::Bound | Self::StackHighs(_) | Self::QueueHighs(_) => {
                0
            }
            Self::Tape | Self::Cells | Self::Stack(_) | Self::Queue(_) | Self::Pair(_) => {
                layout::HEAP
            }
            Self::Output => layout::OUTPUT,
            Self::Input => layout::INPUT,
            Self::Marks => layout::MARKS,
        }
    }
}

/// Element `index + offset` of a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Address {
    /// The space.
    pub space: Space,
    /// The computed part, if there is one.
    pub index: Option<Value>,
    /// The constant part.
    pub offset: i32,
}

/// Whether two addresses name one element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alias {
    /// Always.
    Same,
    /// Never.
    Distinct,
    /// It depends on the run.
    Unknown,
}

impl Address {
    /// A fixed place.
    pub const fn slot(space: Space, slot: u32) -> Self {
        Self {
            space,
            index: None,
            offset: slot as i32,
        }
    }

    /// A computed place.
    pub const fn at(space: Space, index: Value, offset: i32) -> Self {
        Self {
            space,
            index: Some(index),
            offset,
        }
    }

    /// The byte of the arena that it names when the index is zero.
    pub const fn displacement(self) -> i32 {
        self.space.origin() as i32 * 8 + self.offset * self.space.width() as i32
    }

    /// The high word of this element of a list.
    #[must_use]
    pub const fn high(self) -> Self {
        Self {
            space: self.space.highs(),
            ..self
        }
    }

    /// The same with its index put through `map`.
    #[must_use]
    pub fn map(self, map: impl FnOnce(Value) -> Value) -> Self {
        Self {
            index: self.index.map(map),
            ..self
        }
    }
}
