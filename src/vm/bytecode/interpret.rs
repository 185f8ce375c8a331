//! The interpreter's dispatch.
//!
//! Each instruction holds the function that runs it, and that ends by calling the next one's. An
//! optimised build makes those calls jumps, which is about twice as fast as one shared `match`.
//! Nothing guarantees it, so a chain of calls returns to a loop at each branch and at each pause.

use esojit_ir::code::Label;
use esojit_ir::layout;
use esojit_ir::ssa::{Reason, Space};
use esojit_jit::bulk;

use super::op::{At, ByTag, ByteOp, Fork, Pc, Register};
use super::{Bytecode, LabelId, Table};
use crate::runtime::{Arena, RoutineCode};
use crate::vm::cost;

/// The most instructions between two returns to the loop, and so the deepest that calls can nest.
pub const MAX_CHAIN: usize = 64;

/// Why the interpreter stopped.
#[derive(Clone, Copy, Debug)]
pub enum Yield {
    /// This label is next, and it has no code or the fuel has run out.
    At(LabelId),
    /// This label is next, and its count of visits has run out.
    Hot(LabelId),
    /// A guard of this label failed, and it has not run.
    Guard(LabelId, Reason),
    /// The block at this label made a computed jump.
    Computed(Label),
}

/// Runs an instruction and those after it, on the arena's words. Returns where to go on, or null.
type Handler = unsafe fn(*mut Threaded, *mut i64, &mut Dispatch, Carried) -> *mut Threaded;

/// An operation with its handler. Its operands may be changed, but not its kind.
pub struct Threaded {
    handler: Handler,
    pub op: ByteOp,
}

/// What a chain of calls keeps in the processor's registers, to spare a trip through memory.
#[derive(Clone, Copy)]
struct Carried {
    /// The last result.
    result: i64,
    /// The pointer of the tape or ring, as it was at the chain's start.
    pointer: i64,
}

/// Which of those an instruction uses in place of a register. With its tag, that picks its handler.
struct Takes {
    result: bool,
    pointer: bool,
}

impl ByTag for Takes {
    type Made = Handler;

    fn make<const TAG: u8>(self) -> Handler {
        match (self.result, self.pointer) {
            (false, false) => handle::<TAG, false, false>,
            (false, true) => handle::<TAG, false, true>,
            (true, false) => handle::<TAG, true, false>,
            (true, true) => handle::<TAG, true, true>,
        }
    }
}

/// Which registers a chain carries, as its instructions are added.
#[derive(Default)]
pub struct Chain {
    result: Option<Register>,
    has_moved_pointer: bool,
}

impl Chain {
    /// `op` as the chain's next instruction.
    pub fn link(&mut self, op: ByteOp) -> Threaded {
        let (result, first, element) = op.parts();
        let takes_result = first.is_some() && first == self.result;
        let takes_pointer =
            !self.has_moved_pointer && element.is_some_and(|at| at.0 == layout::POINTER);
        self.has_moved_pointer |= result == Some(layout::POINTER);
        self.result = result.or(self.result);
        Threaded {
            handler: op.by_tag(Takes {
                result: takes_result,
                pointer: takes_pointer,
            }),
            op,
        }
    }

    /// The register whose value is at hand.
    pub const fn result(&self) -> Option<Register> {
        self.result
    }
}

impl From<ByteOp> for Threaded {
    fn from(op: ByteOp) -> Self {
        Chain::default().link(op)
    }
}

/// How a chain of calls stopped the interpreter.
enum Halt {
    Yield(Yield),
    /// The fuel ran out before this place.
    Spent(Pc),
    Failed(Pc, Reason),
}

/// What handlers share besides the arena.
struct Dispatch<'a> {
    code: *mut Threaded,
    tables: &'a [Table],
    taken: &'a mut [u64],
    fuel: i64,
    arena_bytes: usize,
    halt: Option<Halt>,
}

impl Dispatch<'_> {
    #[inline(always)]
    const fn halt(&mut self, halt: Halt) -> *mut Threaded {
        self.halt = Some(halt);
        std::ptr::null_mut()
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, at: *mut Threaded, reason: Reason) -> *mut Threaded {
        self.halt(Halt::Failed(
            ((at.addr() - self.code.addr()) / size_of::<Threaded>()) as Pc,
            reason,
        ))
    }

    #[inline(always)]
    const fn go(&mut self, to: Pc) -> *mut Threaded {
        self.fuel -= cost::INTERPRETED_FRAGMENT;
        if self.fuel < 0 {
            self.halt(Halt::Spent(to))
        } else {
            self.code.wrapping_add(to as usize)
        }
    }

    /// Two copies, so that the processor predicts the way instead of waiting for the data.
    #[inline(always)]
    fn branch(&mut self, holds: bool, fork: &Fork) -> *mut Threaded {
        if holds {
            self.taken[fork.counters as usize] += 1;
            self.go(fork.to[0])
        } else {
            std::hint::cold_path();
            self.taken[fork.counters as usize ^ 1] += 1;
            self.go(fork.to[1])
        }
    }
}

impl Bytecode {
    /// Runs from `id`.
    ///
    /// # Safety
    ///
    /// All code here must have been proved for the machine of `arena` and its mixed lists, and on a
    /// ring for the size that it has when that code is reached.
    pub unsafe fn interpret(&mut self, arena: &mut Arena, id: LabelId) -> Yield {
        let mut dispatch = Dispatch {
            code: self.ops.as_mut_ptr(),
            tables: &self.tables,
            taken: self.taken.as_flattened_mut(),
            fuel: *arena.fuel(),
            arena_bytes: 8 * arena.as_mut_ptr().len(),
            halt: None,
        };
        let (mut next, words) = (
            dispatch
                .code
                .wrapping_add(self.labels[id.index()].start as usize),
            arena.as_mut_ptr().cast::<i64>(),
        );
        while !next.is_null() {
            // SAFETY: `next` is a label's start or follows a pause, and the caller vouches for the
            // arena.
            next = unsafe {
                ((*next).handler)(
                    next,
                    words,
                    &mut dispatch,
                    Carried {
                        result: 0,
                        pointer: *words.add(layout::POINTER as usize),
                    },
                )
            };
        }
        *arena.fuel() = dispatch.fuel;
        match dispatch.halt.expect("only a halt returns null") {
            Halt::Yield(stop) => stop,
            Halt::Spent(next) => Yield::At(self.owner(next)),
            Halt::Failed(at, reason) => Yield::Guard(self.owner(at), reason),
        }
    }
}

/// The handler for operations with this tag. Knowing that, the compiler keeps one arm of the
/// `match`.
///
/// # Safety
///
/// `at` is an instruction of `dispatch`'s code whose operation has the tag, and `words` is the
/// arena in the state that the instructions before it have left.
unsafe fn handle<const TAG: u8, const TAKES_RESULT: bool, const TAKES_POINTER: bool>(
    at: *mut Threaded,
    words: *mut i64,
    dispatch: &mut Dispatch,
    carried: Carried,
) -> *mut Threaded {
    // SAFETY: a register is a word of the arena that the layout or a checked constant address
    // names.
    let get = |reg: Register| unsafe { *words.add(reg as usize) };
    let first = |reg: Register| {
        if TAKES_RESULT {
            carried.result
        } else {
            get(reg)
        }
    };
    let mut result = carried.result;
    // SAFETY: as for `get`.
    let mut set =
        |reg: Register, value: i64| unsafe { (*words.add(reg as usize), result) = (value, value) };
    let arena_bytes = dispatch.arena_bytes as isize;
    let element = |At(index, displacement): At, width: isize| {
        let offset = (if TAKES_POINTER {
            carried.pointer
        } else {
            get(index)
        } as isize)
            .wrapping_mul(width)
            .wrapping_add(displacement as isize);
        debug_assert!(
            (0..=arena_bytes - width).contains(&offset),
            "a guard is missing"
        );
        words.cast::<u8>().wrapping_offset(offset)
    };
    let high = |At(index, displacement): At, base: Register| {
        let address = get(base)
            .wrapping_add(get(index).wrapping_mul(8))
            .wrapping_add(displacement.into());
        std::ptr::with_exposed_provenance_mut::<i64>(address as usize)
    };
    macro_rules! checked {
        ($to:expr, $result:expr) => {
            match $result {
                Some(result) => set($to, result),
                None => return dispatch.fail(at, Reason::Overflow),
            }
        };
    }
    // SAFETY: the guards before an access keep it inside its storage. Every label's code ends in an
    // instruction that returns, so one that does not has another after it.
    unsafe {
        std::hint::assert_unchecked((*at).op.tag() == TAG);
        match (*at).op {
            ByteOp::Const(to, number) => set(to, number),
            ByteOp::Copy(to, a) => set(to, first(a)),
            ByteOp::Add(to, a, b) => set(to, first(a).wrapping_add(get(b))),
            ByteOp::AddK(to, a, number) => set(to, first(a).wrapping_add(number)),
            ByteOp::Sub(to, a, b) => set(to, first(a).wrapping_sub(get(b))),
            ByteOp::Mul(to, a, b) => set(to, first(a).wrapping_mul(get(b))),
            ByteOp::MulK(to, a, number) => set(to, first(a).wrapping_mul(number)),
            ByteOp::And(to, a, b) => set(to, first(a) & get(b)),
            ByteOp::AndK(to, a, number) => set(to, first(a) & number),
            ByteOp::SarK(to, a, by) => set(to, first(a).wrapping_shr(by)),
            ByteOp::Binary(op, to, a, b) => set(to, op.apply(first(a), get(b)).unwrap_or_default()),
            ByteOp::CheckedAdd(to, a, b) => checked!(to, first(a).checked_add(get(b))),
            ByteOp::CheckedAddK(to, a, number) => checked!(to, first(a).checked_add(number)),
            ByteOp::CheckedSub(to, a, b) => checked!(to, first(a).checked_sub(get(b))),
            ByteOp::CheckedMul(to, a, b) => checked!(to, first(a).checked_mul(get(b))),
            ByteOp::CheckedMulK(to, a, number) => checked!(to, first(a).checked_mul(number)),
            ByteOp::Compare(cond, to, a, b) => set(to, cond.holds(first(a), get(b)).into()),
            ByteOp::InRange(to, a, low, span) => {
                set(to, (first(a).wrapping_sub(low) as u64 <= span).into());
            }
            ByteOp::Select(to, test, a, b) => {
                set(
                    to,
                    std::hint::select_unpredictable(first(test) != 0, get(a), get(b)),
                );
            }
            ByteOp::Narrow(to, a) => set(to, (first(a) as i32).into()),
            ByteOp::Turn(to, a, by, size) => {
                let ahead = first(a) + i64::from(by);
                set(
                    to,
                    if ahead < size.into() {
                        ahead
                    } else {
                        ahead - i64::from(size)
                    },
                );
            }
            ByteOp::Divide(is_remainder, to, upper, lower, divisor) => {
                let divide = if is_remainder {
                    bulk::divide::<true>
                } else {
                    bulk::divide::<false>
                };
                set(
                    to,
                    divide(first(upper) as u64, get(lower) as u64, get(divisor) as u64) as i64,
                );
            }
            ByteOp::Call(to, routine, may_collect) => {
                let routine = words
                    .add(layout::routine(routine) as usize)
                    .cast::<RoutineCode>()
                    .read();
                set(to, routine(words, may_collect.into()));
                dispatch.fuel -= get(layout::ROUTINE_COST);
            }
            ByteOp::LoadHigh(to, place, base) => set(to, *high(place, base)),
            ByteOp::StoreHigh(place, a, base) => *high(place, base) = first(a),
            ByteOp::PourHighs([source, target], is_queue, from, to, count) => {
                let space = if is_queue {
                    Space::QueueHighs(source)
                } else {
                    Space::StackHighs(source)
                };
                bulk::pour(space)(
                    high(from, layout::highs(source)),
                    high(to, layout::highs(target)),
                    get(count) as usize,
                );
            }
            ByteOp::Load1(to, place) => set(to, (*element(place, 1)).into()),
            ByteOp::Load4(to, place) => set(to, (*element(place, 4).cast::<i32>()).into()),
            ByteOp::Load8(to, place) => set(to, *element(place, 8).cast()),
            ByteOp::Store4(place, a) => *element(place, 4).cast() = first(a) as i32,
            ByteOp::Store8(place, a) => *element(place, 8).cast() = first(a),
            ByteOp::StoreK4(place, number) => *element(place, 4).cast() = number,
            ByteOp::StoreScaled8(place, a, factor, offset) => {
                *element(place, 8).cast() =
                    first(a).wrapping_mul(factor.into()).wrapping_add(offset);
            }
            ByteOp::Increase4(place, a, factor, offset) => {
                let cell = element(place, 4).cast::<i32>();
                *cell = (*cell)
                    .wrapping_add((first(a) as i32).wrapping_mul(factor).wrapping_add(offset));
            }
            ByteOp::Increase8(place, a, factor, offset) => {
                let cell = element(place, 8).cast::<i64>();
                *cell =
                    (*cell).wrapping_add(first(a).wrapping_mul(factor.into()).wrapping_add(offset));
            }
            ByteOp::Within(reason, a, low, span) => {
                if first(a).wrapping_sub(low) as u64 > span {
                    return dispatch.fail(at, reason);
                }
            }
            ByteOp::Gap(reason, low, high, gap) => {
                if first(low) + i64::from(gap) > get(high) {
                    return dispatch.fail(at, reason);
                }
            }
            ByteOp::Scan(width, from, operand, limit, stride, routine) => {
                let count = routine(
                    element(from, width.into()),
                    stride as isize,
                    get(operand),
                    get(limit) as usize,
                );
                dispatch.fuel -= count as i64;
                set(limit, count as i64);
            }
            ByteOp::ScanHighs(cond, base, from, operand, limit, stride) => {
                let count = bulk::scan(Space::Cells, cond, stride)(
                    high(from, base).cast(),
                    stride as isize,
                    get(operand),
                    get(limit) as usize,
                );
                dispatch.fuel -= count as i64;
                set(limit, count as i64);
            }
            ByteOp::Seek4(to, from, stride) => {
                let distance = distance_to_zero(element(from, 4).cast::<i32>(), stride);
                dispatch.fuel -= distance.abs();
                set(to, get(from.0) + distance);
            }
            ByteOp::Seek8(to, from, stride) => {
                let distance = distance_to_zero(element(from, 8).cast::<i64>(), stride);
                dispatch.fuel -= distance.abs();
                set(to, get(from.0) + distance);
            }
            ByteOp::Pour(from, to, count, routine) => {
                // An empty pour's places may lie just past the arena's end.
                let word = |At(index, displacement): At| {
                    words.wrapping_offset(get(index) as isize + displacement as isize / 8)
                };
                dispatch.fuel -= get(count);
                routine(word(from), word(to), get(count) as usize);
            }
            ByteOp::Pause => return at.add(1),
            ByteOp::Jump(to) => return dispatch.go(to),
            ByteOp::BranchEqual(a, number, ref fork) => {
                return dispatch.branch(first(a) == number, fork);
            }
            ByteOp::BranchEqual4(a, number, ref fork) => {
                return dispatch.branch(first(a) as i32 == number, fork);
            }
            ByteOp::BranchLess(a, number, ref fork) => {
                return dispatch.branch(first(a) < number, fork);
            }
            ByteOp::Switch(a, table) => {
                let table = &dispatch.tables[table as usize];
                return dispatch.go(table.targets[table
                    .cases
                    .binary_search(&first(a))
                    .unwrap_or(table.cases.len())]);
            }
            ByteOp::Count(id, 0) => return dispatch.halt(Halt::Yield(Yield::Hot(id))),
            ByteOp::Count(_, ref mut left) => *left -= 1,
            ByteOp::Leave(id) => return dispatch.halt(Halt::Yield(Yield::At(id))),
            ByteOp::Computed(site) => return dispatch.halt(Halt::Yield(Yield::Computed(site))),
        }
        let next = at.add(1);
        ((*next).handler)(next, words, dispatch, Carried { result, ..carried })
    }
}

/// How far the first zero after `start` is, going by `stride`.
///
/// # Safety
///
/// There must be one, in the same allocation.
#[inline]
unsafe fn distance_to_zero<T: Copy + Into<i64>>(start: *const T, stride: i32) -> i64 {
    let mut distance = stride as isize;
    // SAFETY: the caller vouches for all cells up to the zero.
    while unsafe { *start.offset(distance) }.into() != 0 {
        distance += stride as isize;
    }
    distance as i64
}
