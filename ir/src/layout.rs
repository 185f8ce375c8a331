//! Where the machine's state lies in the arena, the one array of words that all tiers share.
//!
//! ```text
//! slots | interpreter registers | output records | input bytes | block counters | marks | heap
//! ```
//!
//! Everything is an offset from the arena's start, so the arena may move when it grows and native
//! code needs one base register. The heap holds the tape, ring or array from its start, or else the
//! lists, anywhere. Pointers and bounds count elements from the start of their area.

use crate::code::{Format, ListId, Var};
use crate::integer::Routine;

/// How many variables the machine has.
pub const VARS: u32 = Var::COUNT as u32;
/// How many lists a machine may have.
pub const LISTS: u32 = 32;

/// The slot of a variable.
#[inline]
pub const fn var(var: Var) -> u32 {
    var.0 as u32
}

/// The operand of the last computed jump.
pub const GOTO: u32 = VARS;
/// The pointer of the tape or ring.
pub const POINTER: u32 = VARS + 1;
/// The index of the last cell that the tape has room for.
pub const TAPE_LAST: u32 = VARS + 2;
/// How many output records are waiting.
pub const OUTPUT_END: u32 = VARS + 3;
/// How many may wait.
pub const OUTPUT_LIMIT: u32 = VARS + 4;
/// The index of the next input byte.
pub const INPUT_NEXT: u32 = VARS + 5;
/// The index after the last one.
pub const INPUT_END: u32 = VARS + 6;
/// How much more work native code may do before it yields.
pub const FUEL: u32 = VARS + 7;
/// Which of its entries a region is to start at.
pub const ENTRY: u32 = VARS + 8;
/// Always zero.
pub const ZERO: u32 = VARS + 9;

/// The slots of one list, with `origin ≤ front ≤ back ≤ limit`.
#[derive(Clone, Copy, Debug)]
pub struct ListSlots {
    /// The index after the last value.
    pub back: u32,
    /// The index of the first value. In a stack it stays at the origin.
    pub front: u32,
    /// Keeps fast code away from integers past a word, unless the list is [mixed](highs). In a
    /// stack it is the index after the topmost one, or the origin, so that the test for underflow
    /// finds them at no cost. In a queue it is the index of the first one, or [`MAX_INDEX`].
    pub barrier: u32,
    /// Where the list's room starts.
    pub origin: u32,
    /// Where it ends.
    pub limit: u32,
}

const FIRST_LIST: u32 = ZERO + 1;
const LIST_SLOTS: u32 = 5;

/// The slots of a list.
#[inline]
pub const fn list(list: ListId) -> ListSlots {
    let first = FIRST_LIST + LIST_SLOTS * list.0 as u32;
    ListSlots {
        back: first,
        front: first + 1,
        barrier: first + 2,
        origin: first + 3,
        limit: first + 4,
    }
}

/// The list that `slot` belongs to.
pub fn list_of(slot: u32) -> Option<ListId> {
    let list = slot.checked_sub(FIRST_LIST)? / LIST_SLOTS;
    (list < LISTS).then_some(ListId(list as u8))
}

/// No pointer or bound is greater, so arithmetic on them cannot overflow.
pub const MAX_INDEX: i64 = if usize::BITS < 64 { 1 << 30 } else { 1 << 40 };

/// The slot that says where a *mixed* list has the [high words](crate::integer::Int) of its values:
/// it holds the address of that of element 0. They are zero wherever the list has no value.
#[inline]
pub const fn highs(list: ListId) -> u32 {
    FIRST_HIGHS + list.0 as u32
}

const FIRST_HIGHS: u32 = FIRST_LIST + LIST_SLOTS * LISTS;

/// The first of the slots where a routine finds its operands, each as its low word and its high.
pub const OPERANDS: u32 = FIRST_HIGHS + LISTS;
/// How many there are.
pub const OPERAND_WORDS: usize = 6;
/// Where a routine leaves the high word of its result.
pub const RESULT_HIGH: u32 = OPERANDS + OPERAND_WORDS as u32;
/// Where it leaves its cost in fuel.
pub const ROUTINE_COST: u32 = RESULT_HIGH + 1;
/// The runtime's own word for its routines.
pub const ROUTINE_CONTEXT: u32 = RESULT_HIGH + 2;
const FIRST_ROUTINE: u32 = RESULT_HIGH + 3;

/// The slot that holds the address of a routine.
///
/// It is a C function of the arena, and of whether it [may collect](crate::ssa::Inst::Call). It
/// returns the low word of its result.
#[inline]
pub const fn routine(routine: Routine) -> u32 {
    FIRST_ROUTINE + routine as u32
}

/// How many pairs of stacks may be joined at once.
pub const PAIRS: usize = 4;
/// How far the two stacks of a pair may overlap. Its buffer has this many words more at each end.
pub const PAIR_MARGIN: u32 = 32;

/// The slots of a *pair*: two stacks that lie top to top in one buffer.
///
/// ```text
/// start       cursor   cursor + gap       end
///   | margin | left → |     | ← right | margin |
/// ```
///
/// With no gap, a move from one to the other is a step of the cursor. The gap may be negative, down
/// to the margin: the values of the left stack that would lie among the right one's are then in the
/// spare slots, the lowest first. While it is joined, a stack's own slots show no values and no room.
#[derive(Clone, Copy, Debug)]
pub struct PairSlots {
    /// The index after the left stack's top, with `start ≤ cursor ≤ end`.
    pub cursor: u32,
    /// Where the buffer starts.
    pub start: u32,
    /// Where it ends.
    pub end: u32,
    /// A variable, on which no access relies to be in bounds.
    pub gap: u32,
    /// The first of [`PAIR_MARGIN`] variables.
    pub spares: u32,
}

const FIRST_PAIR: u32 = FIRST_ROUTINE + Routine::ALL.len() as u32;
const PAIR_SLOTS: u32 = 4 + PAIR_MARGIN;

/// The slots of a pair.
#[inline]
pub const fn pair(pair: PairId) -> PairSlots {
    let first = FIRST_PAIR + PAIR_SLOTS * (pair.0 as u32 % PAIRS as u32);
    PairSlots {
        cursor: first,
        start: first + 1,
        end: first + 2,
        gap: first + 3,
        spares: first + 4,
    }
}

/// The pair that `slot` belongs to.
pub fn pair_of(slot: u32) -> Option<PairId> {
    let pair = slot.checked_sub(FIRST_PAIR)? / PAIR_SLOTS;
    (pair < PAIRS as u32).then_some(PairId(pair as u8))
}

/// The number of a [pair](PairSlots).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PairId(pub u8);

/// The left and the right stack of each pair that is joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pairs(pub [Option<[ListId; 2]>; PAIRS]);

impl Pairs {
    /// Each of them.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = (PairId, [ListId; 2])> {
        (0..)
            .map(PairId)
            .zip(self.0)
            .filter_map(|(pair, lists)| Some((pair, lists?)))
    }

    /// The pair that `list` is in, and 0 if it is the left stack or 1 if the right.
    #[inline]
    pub fn find(self, list: ListId) -> Option<(PairId, usize)> {
        self.iter()
            .find_map(|(pair, lists)| Some((pair, lists.iter().position(|&it| it == list)?)))
    }
}

/// The first word of the interpreter's registers.
pub const REGISTERS: u32 = (FIRST_PAIR + PAIR_SLOTS * PAIRS as u32).next_multiple_of(8);
/// How many there are. No fragment has more values.
pub const REGISTER_COUNT: u32 = 1 << 14;
/// The first word of the output records.
pub const OUTPUT: u32 = REGISTERS + REGISTER_COUNT;
/// How many there is room for: few enough to stay in the first-level cache until they are
/// formatted.
pub const OUTPUT_RECORDS: u32 = 2048;
/// The first word of the input bytes.
pub const INPUT: u32 = OUTPUT + OUTPUT_RECORDS;
/// How many there is room for.
pub const INPUT_BYTES: u32 = 1 << 16;
/// The first word of the counters that a profiled run keeps.
pub const COUNTERS: u32 = INPUT + INPUT_BYTES / 8;
/// How many there are.
pub const COUNTER_COUNT: u32 = 1 << 18;
/// This many cells before the tape's first and after its last are always there, and always zero.
pub const TAPE_MARGIN: u32 = 256;
/// The same for an array, whose cells are twice as wide.
pub const ARRAY_MARGIN: u32 = TAPE_MARGIN / 2;
/// The first word of the marks: a byte for each cell of an array, which is not zero if code relies on
/// that cell to keep its value.
pub const MARKS: u32 = COUNTERS + COUNTER_COUNT;
/// How many there are.
pub const MARK_COUNT: u32 = 1 << 20;
/// The first word of the heap.
pub const HEAP: u32 = MARKS + MARK_COUNT / 8 + ARRAY_MARGIN;

/// An output record is a value shifted left by this much, over its [`Format`].
pub const RECORD_SHIFT: u32 = 3;

/// How many bits that leaves for the value.
pub const RECORD_BITS: u32 = 64 - RECORD_SHIFT;

/// The low bits of a record in `format`.
#[inline]
pub const fn record_tag(format: Format) -> i64 {
    format as i64
}

/// The low bits of a record whose value is the number of a text that [`Routine::Spell`] has made.
pub const SPELLED_TAG: i64 = Format::ALL.len() as i64;
