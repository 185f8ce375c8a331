//! Values, memory, guards and calls.

use esojit_ir::layout;
use esojit_ir::ssa::{Address, BlockId, Cond, Inst, Space, Value};
use wasm_encoder::BlockType::Empty;
use wasm_encoder::{MemArg, MemArgTarget};

use super::locals::is_remade;
use super::{ARENA, Compiler, FUEL, POINTER, SCRATCH, Signature};
use crate::bulk;
use crate::code::RARE_WRAP;
use crate::exit::Exit;

/// An access adds its offset without wrapping. So it holds the displacement only where the rest of the address
/// cannot have wrapped: the arena lies above the stack, and so above this many elements.
const MAX_OFFSET: u32 = 1 << 12;

const fn at(offset: u32, width: u8) -> MemArg {
    MemArg {
        offset: offset as u64,
        align: width.ilog2(),
        target: MemArgTarget::Memory(0),
        ordering: None,
    }
}

/// The exit that an instruction may take, and the stores that come before that.
#[derive(Clone, Copy)]
pub struct Escape<'a>(Option<Exit>, &'a [Inst]);

impl Compiler<'_> {
    pub(super) fn instructions(&mut self, block: BlockId) {
        let function = self.function;
        let owed: Vec<_> = function
            .body(block)
            .filter_map(|it| it.1.as_owed_store())
            .collect();
        for (value, inst) in function.body(block) {
            let local = self.locals.of(value);
            if is_remade(inst)
                || matches!(
                    (inst, local),
                    (Inst::Owe(..), _) | (Inst::Compare(..), None)
                )
            {
                continue;
            }
            self.instruction(
                inst,
                Escape(Exit::of_inst(inst, function[block].label), &owed),
            );
            match local {
                Some(local) => _ = self.asm().local_set(local),
                None if inst.has_result() => _ = self.asm().drop(),
                None => {}
            }
        }
    }

    pub(super) fn value(&mut self, value: Value) {
        match self.function[value] {
            Inst::Const(number) => _ = self.asm().i64_const(number),
            inst @ Inst::Load(address) if is_remade(inst) => self.load(address),
            _ => {
                let local = self.locals.of(value).expect("it is read");
                self.asm().local_get(local);
            }
        }
    }

    /// Pushes the low 32 bits of `value`.
    fn low(&mut self, value: Value) {
        self.value(value);
        self.asm().i32_wrap_i64();
    }

    /// Pushes whether the truth of `value` is `truth`.
    pub(super) fn truth(&mut self, value: Value, truth: bool) {
        match self.function[value] {
            Inst::Compare(cond, a, b) => {
                self.compare(if truth { cond } else { cond.negated() }, a, b);
            }
            _ => {
                self.value(value);
                self.asm().i64_const(0);
                self.relate(if truth { Cond::Ne } else { Cond::Eq }, false);
            }
        }
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) {
        let is_narrow = |it| {
            matches!(self.function[it], Inst::Narrow(_))
                || self
                    .function
                    .constant(it)
                    .is_some_and(|it| i32::try_from(it).is_ok())
        };
        let is_narrow = is_narrow(a) && is_narrow(b);
        [a, b].into_iter().for_each(|it| {
            if is_narrow {
                self.low(it);
            } else {
                self.value(it);
            }
        });
        self.relate(cond, is_narrow);
    }

    fn relate(&mut self, cond: Cond, is_narrow: bool) {
        let mut asm = self.asm();
        match (cond, is_narrow) {
            (Cond::Eq, false) => asm.i64_eq(),
            (Cond::Ne, false) => asm.i64_ne(),
            (Cond::Lt, false) => asm.i64_lt_s(),
            (Cond::Ge, false) => asm.i64_ge_s(),
            (Cond::Below, false) => asm.i64_lt_u(),
            (Cond::NotBelow, false) => asm.i64_ge_u(),
            (Cond::Eq, true) => asm.i32_eq(),
            (Cond::Ne, true) => asm.i32_ne(),
            (Cond::Lt, true) => asm.i32_lt_s(),
            (Cond::Ge, true) => asm.i32_ge_s(),
            (Cond::Below, true) => asm.i32_lt_u(),
            (Cond::NotBelow, true) => asm.i32_ge_u(),
        };
    }

    pub(super) fn leave(&mut self, exit: Exit) {
        let index = self.exits.index(exit) as i32;
        self.asm()
            .local_get(ARENA)
            .local_get(FUEL)
            .i64_store(at(8 * layout::FUEL, 8))
            .i32_const(index)
            .return_();
    }

    /// Pops, and escapes unless that is zero.
    pub(super) fn escape_if(&mut self, Escape(exit, owed): Escape) {
        self.seldom();
        owed.iter()
            .for_each(|&store| self.instruction(store, Escape(None, &[])));
        self.leave(exit.expect("this instruction has an exit"));
        self.end();
    }

    pub(super) fn load_slot(&mut self, slot: u32) {
        self.load(Address::slot(Space::Var, slot));
    }

    /// Pushes the address of `address`, less its displacement.
    fn base(&mut self, address: Address) {
        self.asm().local_get(ARENA);
        if let Some(slot) = address.space.base() {
            self.asm().i32_load(at(8 * slot, 4));
        }
        if let Some(index) = address.index {
            self.low(index);
            self.asm()
                .i32_const(address.space.width().ilog2() as i32)
                .i32_shl()
                .i32_add();
        }
    }

    fn pointer(&mut self, address: Address) {
        self.base(address);
        self.asm().i32_const(address.displacement()).i32_add();
    }

    fn access(&mut self, address: Address) -> MemArg {
        let is_near = address.index.is_none() || address.offset.unsigned_abs() <= MAX_OFFSET;
        let offset = u32::try_from(address.displacement())
            .ok()
            .filter(|_| is_near && address.space.base().is_none());
        match offset {
            Some(_) => self.base(address),
            None => self.pointer(address),
        }
        at(offset.unwrap_or(0), address.space.width())
    }

    fn load(&mut self, address: Address) {
        let place = self.access(address);
        let mut asm = self.asm();
        match address.space.width() {
            1 => asm.i64_load8_u(place),
            4 => asm.i32_load(place).i64_extend_i32_u(),
            _ => asm.i64_load(place),
        };
    }

    fn store(&mut self, address: Address, value: Value) {
        let place = self.access(address);
        self.value(value);
        let mut asm = self.asm();
        match address.space.width() {
            4 => asm.i32_wrap_i64().i32_store(place),
            _ => asm.i64_store(place),
        };
    }

    /// Calls the runtime's `function` on the operands that have been pushed.
    pub(super) fn call(&mut self, function: usize, signature: Signature) {
        self.asm()
            .i32_const(function as i32)
            .call_indirect(0, signature as u32);
    }

    /// Pops a cost, and takes it from the fuel.
    fn spend(&mut self) {
        self.asm()
            .local_set(SCRATCH[1])
            .local_get(FUEL)
            .local_get(SCRATCH[1])
            .i64_sub()
            .local_set(FUEL);
    }

    /// Pushes its result, if it has one.
    fn instruction(&mut self, inst: Inst, escape: Escape) {
        match inst {
            Inst::Binary(op, a, b) => self.binary(op, a, b),
            Inst::Checked(op, a, b) => self.checked(op, a, b, escape),
            Inst::Compare(cond, a, b) => {
                self.compare(cond, a, b);
                self.asm().i64_extend_i32_u();
            }
            Inst::Select(test, a, b) => {
                [a, b].into_iter().for_each(|it| self.value(it));
                self.truth(test, true);
                self.asm().select();
            }
            Inst::Narrow(wide) => {
                self.low(wide);
                self.asm().i64_extend_i32_s();
            }
            Inst::Turn { index, by, size } => self.turn(index, by.into(), size.into()),
            Inst::Load(address) => self.load(address),
            Inst::Store(address, value) => self.store(address, value),
            Inst::Seek {
                space,
                from,
                stride,
            } => self.seek(space, from, stride),
            Inst::Scan {
                from,
                stride,
                cond,
                operand,
                limit,
            } => {
                self.pointer(from);
                self.asm().i32_const(stride);
                self.value(operand);
                self.low(limit);
                self.call(
                    bulk::scan(from.space, cond, stride) as usize,
                    Signature::Scan,
                );
                self.asm().i64_extend_i32_u().local_tee(SCRATCH[0]);
                self.spend();
                self.asm().local_get(SCRATCH[0]);
            }
            Inst::Pour { from, to, count } => {
                self.pointer(from);
                self.pointer(to);
                self.low(count);
                self.call(bulk::pour(from.space) as usize, Signature::Pour);
                self.value(count);
                self.spend();
            }
            Inst::Divide {
                is_remainder,
                operands,
            } => {
                operands.into_iter().for_each(|it| self.value(it));
                let function = if is_remainder {
                    bulk::divide::<true>
                } else {
                    bulk::divide::<false>
                };
                self.call(function as usize, Signature::Divide);
            }
            Inst::Call {
                routine,
                operands,
                may_collect,
            } => {
                let slots = (layout::OPERANDS..).map(|slot| Address::slot(Space::Var, slot));
                slots
                    .zip(&operands[..2 * routine.arity()])
                    .for_each(|(slot, &it)| self.store(slot, it));
                self.asm().local_get(ARENA).i32_const(may_collect.into());
                self.load_slot(layout::routine(routine));
                self.asm()
                    .i32_wrap_i64()
                    .call_indirect(0, Signature::Routine as u32);
                self.load_slot(layout::ROUTINE_COST);
                self.spend();
            }
            Inst::Second(_) => self.load_slot(layout::RESULT_HIGH),
            _ => {
                self.failure(inst);
                self.escape_if(escape);
            }
        }
    }

    /// Pushes whether a guard or a poll exits.
    fn failure(&mut self, inst: Inst) {
        match inst {
            Inst::Guard(test, _) => self.truth(test, false),
            Inst::Within {
                value, min, max, ..
            } => {
                self.value(value);
                self.outside(min, max);
            }
            Inst::Gap { low, high, gap, .. } => {
                self.value(low);
                self.asm().i64_const(gap.into()).i64_add();
                self.value(high);
                self.asm().i64_gt_s();
            }
            Inst::Poll(cost) => {
                _ = self
                    .asm()
                    .local_get(FUEL)
                    .i64_const(cost.into())
                    .i64_sub()
                    .local_tee(FUEL)
                    .i64_const(0)
                    .i64_lt_s();
            }
            _ => unreachable!("{inst:?} is in no region"),
        }
    }

    /// Pops, and pushes whether that is outside a range.
    pub(super) fn outside(&mut self, min: i64, max: i64) {
        self.asm()
            .i64_const(min)
            .i64_sub()
            .i64_const(max.wrapping_sub(min))
            .i64_gt_u();
    }

    /// A ring's pointer. Where it seldom wraps, a branch keeps that out of the chain of dependencies.
    fn turn(&mut self, index: Value, by: i64, size: i64) {
        let (step, mend) = if by < size - by {
            (by, -size)
        } else {
            (by - size, size)
        };
        let [moved, _] = SCRATCH;
        self.value(index);
        self.asm().i64_const(step).i64_add().local_tee(moved);
        if step.abs() >= size / i64::from(RARE_WRAP) {
            self.asm()
                .local_get(moved)
                .i64_const(mend)
                .i64_add()
                .local_get(moved)
                .i64_const(size)
                .i64_lt_u()
                .select();
            return;
        }
        self.asm().i64_const(size).i64_ge_u();
        self.seldom();
        self.asm()
            .local_get(moved)
            .i64_const(mend)
            .i64_add()
            .local_set(moved);
        self.end();
        self.asm().local_get(moved);
    }

    fn seek(&mut self, space: Space, from: Value, stride: i32) {
        let (start, width, [distance, _]) = (Address::at(space, from, 0), space.width(), SCRATCH);
        self.pointer(start);
        self.asm().local_set(POINTER).loop_(Empty);
        let mut asm = self.asm();
        asm.local_get(POINTER)
            .i32_const(stride * i32::from(width))
            .i32_add()
            .local_tee(POINTER);
        match width {
            4 => asm.i32_load(at(0, width)),
            _ => asm.i64_load(at(0, width)).i64_const(0).i64_ne(),
        };
        asm.br_if(0).end().local_get(POINTER);
        self.pointer(start);
        self.asm()
            .i32_sub()
            .i32_const(width.ilog2() as i32)
            .i32_shr_s()
            .i64_extend_i32_s()
            .local_tee(distance);
        self.asm().i64_const(stride.signum().into()).i64_mul();
        self.spend();
        self.value(from);
        self.asm().local_get(distance).i64_add();
    }
}
