//! The interpreter's dispatch.
//!
//! Each instruction holds the function that runs it, and that ends by calling the next one's. An
//! optimised build makes those calls jumps, which is about twice as fast as one shared `match`.
//! Nothing guarantees it, so a chain of calls returns to a loop at each branch and at each pause.

use esojit_ir::code::Label;
use esojit_ir::layout;
use esojit_ir::ssa::Reason;

use super::op::{At, Op, Pc, Reg, Ways};
use super::{Bytecode, Table, UnitId};
use crate::runtime::Arena;

/// The fuel that going from one unit to the next costs. An instruction takes several times as long
/// here as in native code, and this stands for a long fragment of them.
const STEP_COST: i64 = 512;

/// The most instructions between two returns to the loop, and so the deepest that calls can nest.
pub const MAX_CHAIN: usize = 64;

/// Why the interpreter stopped.
#[derive(Clone, Copy, Debug)]
pub enum Yield {
    /// This unit is next, and it has no code or the fuel has run out.
    Unit(UnitId),
    /// This unit is next, and its count of visits has run out.
    Hot(UnitId),
    /// A guard of this unit failed, and it has not run.
    Guard(UnitId, Reason),
    /// The block at this label made a computed jump.
    Computed(Label),
}

/// Runs an instruction and those after it, on the arena's words. Returns where to go on, or null.
type Handler = unsafe fn(*mut Instruction, *mut i64, &mut Run, Carried) -> *mut Instruction;

/// An operation with its handler. Its operands may be changed, but not its kind.
pub struct Instruction {
    handler: Handler,
    pub op: Op,
}

/// What a chain of calls keeps in the processor's registers, to spare a trip through memory.
#[derive(Clone, Copy)]
struct Carried {
    /// The last result.
    result: i64,
    /// The pointer of the tape or ring, as it was at the chain's start.
    pointer: i64,
}

/// Which registers a chain carries, as its instructions are added.
#[derive(Default)]
pub struct Chain {
    result: Option<Reg>,
    has_moved_pointer: bool,
}

impl Chain {
    /// `op` as the chain's next instruction.
    pub fn link(&mut self, op: Op) -> Instruction {
        macro_rules! handlers {
            ($($tag:literal)*) => {
                [$([[handle::<$tag, false, false>, handle::<$tag, false, true>], [handle::<$tag, true, false>, handle::<$tag, true, true>]]),*]
            };
        }
        static HANDLERS: [[[Handler; 2]; 2]; Op::Computed(Label(0)).tag() as usize + 1] = handlers!(
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43
        );
        let (result, first, element) = op.parts();
        let takes_result = first.is_some() && first == self.result;
        let takes_pointer = !self.has_moved_pointer && element.is_some_and(|at| at.0 == layout::POINTER);
        self.has_moved_pointer |= result == Some(layout::POINTER);
        self.result = result.or(self.result);
        Instruction {
            handler: HANDLERS[usize::from(op.tag())][usize::from(takes_result)][usize::from(takes_pointer)],
            op,
        }
    }

    /// The register whose value is at hand.
    pub const fn result(&self) -> Option<Reg> {
        self.result
    }
}

impl From<Op> for Instruction {
    fn from(op: Op) -> Self {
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
struct Run<'a> {
    code: *mut Instruction,
    tables: &'a [Table],
    taken: &'a mut [u64],
    fuel: i64,
    arena_bytes: usize,
    halt: Option<Halt>,
}

impl Run<'_> {
    #[inline(always)]
    const fn halt(&mut self, halt: Halt) -> *mut Instruction {
        self.halt = Some(halt);
        std::ptr::null_mut()
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, at: *mut Instruction, reason: Reason) -> *mut Instruction {
        self.halt(Halt::Failed(((at.addr() - self.code.addr()) / size_of::<Instruction>()) as Pc, reason))
    }

    #[inline(always)]
    const fn go(&mut self, to: Pc) -> *mut Instruction {
        self.fuel -= STEP_COST;
        if self.fuel < 0 { self.halt(Halt::Spent(to)) } else { self.code.wrapping_add(to as usize) }
    }

    /// Two copies, so that the processor predicts the way instead of waiting for the data.
    #[inline(always)]
    fn branch(&mut self, holds: bool, ways: &Ways) -> *mut Instruction {
        if holds {
            self.taken[ways.counters as usize] += 1;
            self.go(ways.to[0])
        } else {
            std::hint::cold_path();
            self.taken[ways.counters as usize ^ 1] += 1;
            self.go(ways.to[1])
        }
    }
}

impl Bytecode {
    /// Runs from `unit`.
    ///
    /// # Safety
    ///
    /// As for [`Code::run`](esojit_jit::Code::run): `arena` keeps the invariants of the layout, and
    /// holds a state that the program can have at `unit`.
    pub unsafe fn interpret(&mut self, arena: &mut Arena, unit: UnitId) -> Yield {
        let mut run = Run {
            code: self.ops.as_mut_ptr(),
            tables: &self.tables,
            taken: self.taken.as_flattened_mut(),
            fuel: arena[layout::FUEL as usize],
            arena_bytes: 8 * arena.len(),
            halt: None,
        };
        let (mut next, words) =
            (run.code.wrapping_add(self.units[unit.index()].start as usize), arena.as_mut_ptr());
        while !next.is_null() {
            // SAFETY: `next` is a unit's start or follows a pause, and the caller vouches for the arena.
            next = unsafe {
                ((*next).handler)(
                    next,
                    words,
                    &mut run,
                    Carried { result: 0, pointer: *words.add(layout::POINTER as usize) },
                )
            };
        }
        arena[layout::FUEL as usize] = run.fuel;
        match run.halt.expect("only a halt returns null") {
            Halt::Yield(stop) => stop,
            Halt::Spent(next) => Yield::Unit(self.owner(next)),
            Halt::Failed(at, reason) => Yield::Guard(self.owner(at), reason),
        }
    }
}

/// The handler for operations with this tag. Knowing that, the compiler keeps one arm of the `match`.
///
/// # Safety
///
/// `at` is an instruction of `run`'s code whose operation has the tag, and `words` is the arena in
/// the state that the instructions before it have left.
unsafe fn handle<const TAG: u8, const TAKES_RESULT: bool, const TAKES_POINTER: bool>(
    at: *mut Instruction,
    words: *mut i64,
    run: &mut Run,
    carried: Carried,
) -> *mut Instruction {
    // SAFETY: a register is a word of the arena that the layout or a checked constant address names.
    let get = |reg: Reg| unsafe { *words.add(reg as usize) };
    let first = |reg: Reg| if TAKES_RESULT { carried.result } else { get(reg) };
    let mut result = carried.result;
    // SAFETY: as for `get`.
    let mut set = |reg: Reg, value: i64| unsafe { (*words.add(reg as usize), result) = (value, value) };
    let arena_bytes = run.arena_bytes as isize;
    let element = |At(index, displacement): At, width: isize| {
        let offset = (if TAKES_POINTER { carried.pointer } else { get(index) } as isize)
            .wrapping_mul(width)
            .wrapping_add(displacement as isize);
        debug_assert!((0..=arena_bytes - width).contains(&offset), "a guard is missing");
        words.cast::<u8>().wrapping_offset(offset)
    };
    macro_rules! checked {
        ($to:expr, $result:expr) => {
            match $result {
                Some(result) => set($to, result),
                None => return run.fail(at, Reason::Overflow),
            }
        };
    }
    // SAFETY: the guards before an access keep it inside its storage. Every unit's code ends in an
    // instruction that returns, so one that does not has another after it.
    unsafe {
        std::hint::assert_unchecked((*at).op.tag() == TAG);
        match (*at).op {
            Op::Const(to, number) => set(to, number),
            Op::Copy(to, a) => set(to, first(a)),
            Op::Add(to, a, b) => set(to, first(a).wrapping_add(get(b))),
            Op::AddK(to, a, number) => set(to, first(a).wrapping_add(number)),
            Op::Sub(to, a, b) => set(to, first(a).wrapping_sub(get(b))),
            Op::Mul(to, a, b) => set(to, first(a).wrapping_mul(get(b))),
            Op::MulK(to, a, number) => set(to, first(a).wrapping_mul(number)),
            Op::And(to, a, b) => set(to, first(a) & get(b)),
            Op::AndK(to, a, number) => set(to, first(a) & number),
            Op::SarK(to, a, by) => set(to, first(a).wrapping_shr(by)),
            Op::Binary(op, to, a, b) => set(to, op.apply(first(a), get(b)).unwrap_or_default()),
            Op::CheckedAdd(to, a, b) => checked!(to, first(a).checked_add(get(b))),
            Op::CheckedAddK(to, a, number) => checked!(to, first(a).checked_add(number)),
            Op::CheckedSub(to, a, b) => checked!(to, first(a).checked_sub(get(b))),
            Op::CheckedMul(to, a, b) => checked!(to, first(a).checked_mul(get(b))),
            Op::CheckedMulK(to, a, number) => checked!(to, first(a).checked_mul(number)),
            Op::Compare(cond, to, a, b) => set(to, cond.holds(first(a), get(b)).into()),
            Op::InRange(to, a, low, span) => set(to, (first(a).wrapping_sub(low) as u64 <= span).into()),
            Op::Select(to, test, a, b) => {
                set(to, std::hint::select_unpredictable(first(test) != 0, get(a), get(b)));
            }
            Op::Narrow(to, a) => set(to, (first(a) as i32).into()),
            Op::Turn(to, a, by, size) => {
                let ahead = first(a) + i64::from(by);
                set(to, if ahead < size.into() { ahead } else { ahead - i64::from(size) });
            }
            Op::Load1(to, place) => set(to, (*element(place, 1)).into()),
            Op::Load4(to, place) => set(to, (*element(place, 4).cast::<i32>()).into()),
            Op::Load8(to, place) => set(to, *element(place, 8).cast()),
            Op::Store4(place, a) => *element(place, 4).cast() = first(a) as i32,
            Op::Store8(place, a) => *element(place, 8).cast() = first(a),
            Op::StoreK4(place, number) => *element(place, 4).cast() = number,
            Op::StoreScaled8(place, a, factor, offset) => {
                *element(place, 8).cast() = first(a).wrapping_mul(factor.into()).wrapping_add(offset);
            }
            Op::Increase4(place, a, factor, offset) => {
                let cell = element(place, 4).cast::<i32>();
                *cell = (*cell).wrapping_add((first(a) as i32).wrapping_mul(factor).wrapping_add(offset));
            }
            Op::Increase8(place, a, factor, offset) => {
                let cell = element(place, 8).cast::<i64>();
                *cell = (*cell).wrapping_add(first(a).wrapping_mul(factor.into()).wrapping_add(offset));
            }
            Op::Within(reason, a, low, span) => {
                if first(a).wrapping_sub(low) as u64 > span {
                    return run.fail(at, reason);
                }
            }
            Op::Gap(reason, low, high, gap) => {
                if first(low) + i64::from(gap) > get(high) {
                    return run.fail(at, reason);
                }
            }
            Op::Scan(width, from, operand, limit, stride, routine) => {
                let count =
                    routine(element(from, width.into()), stride as isize, get(operand), get(limit) as usize);
                run.fuel -= count as i64;
                set(limit, count as i64);
            }
            Op::Seek(to, from, stride) => {
                let (start, mut distance) = (element(from, 4).cast::<i32>(), stride as isize);
                while *start.offset(distance) != 0 {
                    distance += stride as isize;
                }
                run.fuel -= distance.abs() as i64;
                set(to, get(from.0) + distance as i64);
            }
            Op::Pour(from, to, count, routine) => {
                // An empty pour's places may lie just past the arena's end.
                let word = |At(index, displacement): At| {
                    words.wrapping_offset(get(index) as isize + displacement as isize / 8)
                };
                run.fuel -= get(count);
                routine(word(from), word(to), get(count) as usize);
            }
            Op::Pause => return at.add(1),
            Op::Jump(to) => return run.go(to),
            Op::BranchEqual(a, number, ref ways) => return run.branch(first(a) == number, ways),
            Op::BranchEqual4(a, number, ref ways) => return run.branch(first(a) as i32 == number, ways),
            Op::BranchLess(a, number, ref ways) => return run.branch(first(a) < number, ways),
            Op::Switch(a, table) => {
                let table = &run.tables[table as usize];
                return run
                    .go(table.targets[table.cases.binary_search(&first(a)).unwrap_or(table.cases.len())]);
            }
            Op::Count(unit, 0) => return run.halt(Halt::Yield(Yield::Hot(unit))),
            Op::Count(_, ref mut left) => *left -= 1,
            Op::Leave(unit) => return run.halt(Halt::Yield(Yield::Unit(unit))),
            Op::Computed(site) => return run.halt(Halt::Yield(Yield::Computed(site))),
        }
        let next = at.add(1);
        ((*next).handler)(next, words, run, Carried { result, ..carried })
    }
}
