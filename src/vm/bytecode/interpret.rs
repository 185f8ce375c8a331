//! The interpreter's dispatch loop.

use esojit_ir::code::Label;
use esojit_ir::layout;
use esojit_ir::ssa::Reason;

use super::op::{At, Op, Pc, Reg, Ways};
use super::{Bytecode, UnitId};
use crate::runtime::Arena;

/// The fuel that going from one unit to the next costs. An instruction takes several times as long
/// here as in native code, and this stands for a long fragment of them.
const STEP_COST: i64 = 512;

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

impl Bytecode {
    /// Runs from `unit`, and counts branches if `PROFILE`.
    ///
    /// # Safety
    ///
    /// As for [`Code::run`](esojit_jit::Code::run): `arena` keeps the invariants of the layout, and
    /// holds a state that the program can have at `unit`.
    pub unsafe fn interpret<const PROFILE: bool>(&mut self, arena: &mut Arena, unit: UnitId) -> Yield {
        let mut fuel = arena[layout::FUEL as usize];
        let bytes = 8 * arena.len();
        let (words, code) = (arena.as_mut_ptr(), self.ops.as_mut_ptr());
        // SAFETY: a register is a word of the arena that the layout or a checked constant address names.
        let get = |reg: Reg| unsafe { *words.add(reg as usize) };
        // SAFETY: likewise.
        let set = |reg: Reg, value: i64| unsafe { *words.add(reg as usize) = value };
        let element = |At(index, displacement): At, width: isize| {
            let offset = (get(index) as isize).wrapping_mul(width).wrapping_add(displacement as isize);
            debug_assert!((0..=bytes as isize - width).contains(&offset), "a guard is missing");
            words.cast::<u8>().wrapping_offset(offset)
        };
        let mut next = code.wrapping_add(self.units[unit.index()].start as usize);
        // SAFETY: every unit's code ends in an instruction that leaves or goes to a unit's start, so
        // `next` is always an instruction. The guards before an access keep it inside its storage.
        let stop = unsafe {
            macro_rules! fail {
                ($reason:expr) => {
                    break Yield::Guard(self.owner(next.offset_from(code) as Pc - 1), $reason)
                };
            }
            macro_rules! checked {
                ($to:expr, $result:expr) => {
                    match $result {
                        Some(result) => set($to, result),
                        None => fail!(Reason::Overflow),
                    }
                };
            }
            macro_rules! go {
                ($to:expr) => {{
                    let to: Pc = $to;
                    fuel -= STEP_COST;
                    if fuel < 0 {
                        break Yield::Unit(self.owner(to));
                    }
                    next = code.add(to as usize);
                }};
            }
            macro_rules! take {
                ($ways:expr, $way:expr) => {{
                    let ways: &Ways = $ways;
                    if PROFILE {
                        *self.taken.as_flattened_mut().get_unchecked_mut(ways.counters as usize ^ $way) += 1;
                    }
                    go!(ways.to[$way])
                }};
            }
            // Two copies, so that the processor predicts the way instead of waiting for the data.
            macro_rules! branch {
                ($holds:expr, $ways:expr) => {
                    if $holds {
                        take!($ways, 0)
                    } else {
                        std::hint::cold_path();
                        take!($ways, 1)
                    }
                };
            }
            loop {
                let op = &mut *next;
                next = next.add(1);
                match *op {
                    Op::Const(to, number) => set(to, number),
                    Op::Copy(to, a) => set(to, get(a)),
                    Op::Add(to, a, b) => set(to, get(a).wrapping_add(get(b))),
                    Op::AddK(to, a, number) => set(to, get(a).wrapping_add(number)),
                    Op::Sub(to, a, b) => set(to, get(a).wrapping_sub(get(b))),
                    Op::Mul(to, a, b) => set(to, get(a).wrapping_mul(get(b))),
                    Op::MulK(to, a, number) => set(to, get(a).wrapping_mul(number)),
                    Op::And(to, a, b) => set(to, get(a) & get(b)),
                    Op::AndK(to, a, number) => set(to, get(a) & number),
                    Op::SarK(to, a, by) => set(to, get(a).wrapping_shr(by)),
                    Op::Binary(op, to, a, b) => set(to, op.apply(get(a), get(b)).unwrap_or_default()),
                    Op::CheckedAdd(to, a, b) => checked!(to, get(a).checked_add(get(b))),
                    Op::CheckedAddK(to, a, number) => checked!(to, get(a).checked_add(number)),
                    Op::CheckedSub(to, a, b) => checked!(to, get(a).checked_sub(get(b))),
                    Op::CheckedMul(to, a, b) => checked!(to, get(a).checked_mul(get(b))),
                    Op::CheckedMulK(to, a, number) => checked!(to, get(a).checked_mul(number)),
                    Op::Compare(cond, to, a, b) => set(to, cond.holds(get(a), get(b)).into()),
                    Op::InRange(to, a, low, span) => {
                        set(to, (get(a).wrapping_sub(low) as u64 <= span).into())
                    }
                    Op::Select(to, test, a, b) => {
                        set(to, std::hint::select_unpredictable(get(test) != 0, get(a), get(b)))
                    }
                    Op::Narrow(to, a) => set(to, (get(a) as i32).into()),
                    Op::Turn(to, a, by, size) => {
                        let ahead = get(a) + i64::from(by);
                        set(to, if ahead < size.into() { ahead } else { ahead - i64::from(size) });
                    }
                    Op::Load1(to, at) => set(to, (*element(at, 1)).into()),
                    Op::Load4(to, at) => set(to, (*element(at, 4).cast::<i32>()).into()),
                    Op::Load8(to, at) => set(to, *element(at, 8).cast()),
                    Op::Store4(at, a) => *element(at, 4).cast() = get(a) as i32,
                    Op::Store8(at, a) => *element(at, 8).cast() = get(a),
                    Op::StoreK4(at, number) => *element(at, 4).cast() = number,
                    Op::StoreScaled8(at, a, factor, offset) => {
                        *element(at, 8).cast() = get(a).wrapping_mul(factor.into()).wrapping_add(offset);
                    }
                    Op::Increase4(at, a, factor, offset) => {
                        let cell = element(at, 4).cast::<i32>();
                        *cell =
                            (*cell).wrapping_add((get(a) as i32).wrapping_mul(factor).wrapping_add(offset));
                    }
                    Op::Increase8(at, a, factor, offset) => {
                        let cell = element(at, 8).cast::<i64>();
                        *cell = (*cell).wrapping_add(get(a).wrapping_mul(factor.into()).wrapping_add(offset));
                    }
                    Op::Within(reason, a, low, span) => {
                        if get(a).wrapping_sub(low) as u64 > span {
                            fail!(reason);
                        }
                    }
                    Op::Gap(reason, low, high, gap) => {
                        if get(low) + i64::from(gap) > get(high) {
                            fail!(reason);
                        }
                    }
                    Op::Scan(routine, width, from, operand, limit, stride) => {
                        let count = routine(
                            element(from, width.into()),
                            stride as isize,
                            get(operand),
                            get(limit) as usize,
                        );
                        fuel -= count as i64;
                        set(limit, count as i64);
                    }
                    Op::Seek(to, from, stride) => {
                        let (start, mut distance) = (element(from, 4).cast::<i32>(), stride as isize);
                        while *start.offset(distance) != 0 {
                            distance += stride as isize;
                        }
                        fuel -= distance.abs() as i64;
                        set(to, get(from.0) + distance as i64);
                    }
                    Op::Pour(routine, from, to, count) => {
                        // An empty pour's places may lie just past the arena's end.
                        let place = |At(index, displacement): At| {
                            words.wrapping_offset(get(index) as isize + displacement as isize / 8)
                        };
                        fuel -= get(count);
                        routine(place(from), place(to), get(count) as usize);
                    }
                    Op::Jump(to) => go!(to),
                    Op::BranchEqual(a, number, ref ways) => branch!(get(a) == number, ways),
                    Op::BranchEqual4(a, number, ref ways) => branch!(get(a) as i32 == number, ways),
                    Op::BranchLess(a, number, ref ways) => branch!(get(a) < number, ways),
                    Op::Switch(a, table) => {
                        let table = &self.tables[table as usize];
                        go!(table.targets[table.cases.binary_search(&get(a)).unwrap_or(table.cases.len())]);
                    }
                    Op::Count(unit, 0) => break Yield::Hot(unit),
                    Op::Count(_, ref mut left) => *left -= 1,
                    Op::Leave(unit) => break Yield::Unit(unit),
                    Op::Computed(site) => break Yield::Computed(site),
                }
            }
        };
        arena[layout::FUEL as usize] = fuel;
        stop
    }
}
