//! Our IR as Cranelift's.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    self, AbiParam, BlockArg, InstBuilder, MemFlagsData, Signature, SourceLoc,
};
use cranelift_frontend::{FunctionBuilder, Switch, Variable};
use esojit_ir::integer::Routine;
use esojit_ir::layout;
use esojit_ir::ssa::{
    Address, BinOp, BlockId, Cond, Edge, Flow, Function, Inst, Space, Test, Value,
};

use crate::bulk;
use crate::code::RARE_WRAP;
use crate::exit::{Exit, Exits};

const FUEL: i32 = layout::FUEL as i32 * 8;
const MEMORY: MemFlagsData = MemFlagsData::trusted();

/// Builds `function` in `b`. With `located`, an instruction's source location is its block's
/// number.
pub fn region(b: &mut FunctionBuilder, function: &Function, exits: &Exits, located: bool) {
    let blocks: Vec<_> = function.blocks.iter().map(|_| b.create_block()).collect();
    let exit_blocks: Vec<_> = exits.list().iter().map(|_| b.create_block()).collect();
    let mut values = vec![None; function.insts.len()];
    for (block, &ours) in function.blocks.iter().zip(&blocks) {
        block
            .params
            .iter()
            .for_each(|param| values[param.index()] = Some(b.append_block_param(ours, I64)));
    }
    b.append_block_params_for_function_params(blocks[0]);
    b.switch_to_block(blocks[0]);
    let arena = b.block_params(blocks[0])[0];
    let fuel = b.declare_var(I64);
    let initial = b.ins().load(I64, MEMORY, arena, FUEL);
    b.def_var(fuel, initial);

    let mut this = Translator {
        b,
        function,
        exits,
        blocks,
        exit_blocks,
        values,
        arena,
        fuel,
    };
    // For each block and exit that owes stores: the cold block that makes them, those, and the
    // exit.
    let mut settlements: Vec<(BlockId, ir::Block, Vec<Inst>, ir::Block)> = Vec::new();
    for block in Flow::new(function).order {
        if block != BlockId::ENTRY {
            this.b.switch_to_block(this.blocks[block.index()]);
        }
        if located {
            this.b.set_srcloc(SourceLoc::new(block.0));
        }
        let owed: Vec<_> = function
            .body(block)
            .filter_map(|(_, inst)| inst.as_owed_store())
            .collect();
        for (value, inst) in function
            .body(block)
            .filter(|(_, inst)| inst.as_owed_store().is_none())
        {
            let mut exit = Exit::of_inst(inst, function[block].label)
                .map(|exit| this.exit_blocks[exits.index(exit)]);
            if let Some(onward) = exit.filter(|_| !owed.is_empty()) {
                let known = settlements
                    .iter()
                    .rev()
                    .take_while(|it| it.0 == block)
                    .find(|it| it.3 == onward);
                let settlement = known.map(|it| it.1).unwrap_or_else(|| {
                    settlements.push((block, this.b.create_block(), owed.clone(), onward));
                    settlements[settlements.len() - 1].1
                });
                exit = Some(settlement);
            }
            this.values[value.index()] = this.instruction(inst, exit);
        }
        this.terminator(block);
    }
    for (_, settlement, stores, exit) in settlements {
        this.b.switch_to_block(settlement);
        this.b.set_cold_block(settlement);
        stores
            .into_iter()
            .for_each(|store| this.effect(store, None));
        this.b.ins().jump(exit, &[]);
    }
    let Translator { b, exit_blocks, .. } = this;
    b.set_srcloc(SourceLoc::default());
    let epilogue = b.create_block();
    for (block, index) in exit_blocks.into_iter().zip(0_i64..) {
        b.switch_to_block(block);
        b.set_cold_block(block);
        let left = b.use_var(fuel);
        b.ins().store(MEMORY, left, arena, FUEL);
        let index = b.ins().iconst(I32, index);
        b.ins().jump(epilogue, &[index.into()]);
    }
    let index = b.append_block_param(epilogue, I32);
    b.switch_to_block(epilogue);
    b.set_cold_block(epilogue);
    b.ins().return_(&[index]);
    b.seal_all_blocks();
}

struct Translator<'a, 'b> {
    b: &'a mut FunctionBuilder<'b>,
    function: &'a Function,
    exits: &'a Exits,
    blocks: Vec<ir::Block>,
    exit_blocks: Vec<ir::Block>,
    values: Vec<Option<ir::Value>>,
    arena: ir::Value,
    fuel: Variable,
}

const fn code(cond: Cond) -> IntCC {
    match cond {
        Cond::Eq => IntCC::Equal,
        Cond::Ne => IntCC::NotEqual,
        Cond::Lt => IntCC::SignedLessThan,
        Cond::Ge => IntCC::SignedGreaterThanOrEqual,
        Cond::Below => IntCC::UnsignedLessThan,
        Cond::NotBelow => IntCC::UnsignedGreaterThanOrEqual,
    }
}

impl Translator<'_, '_> {
    fn constant(&mut self, number: i64) -> ir::Value {
        self.b.ins().iconst(I64, number)
    }

    /// Constants and bounds are made again at each use, so that they take up no register.
    fn value(&mut self, value: Value) -> ir::Value {
        match self.function[value] {
            Inst::Const(number) => self.constant(number),
            Inst::Load(
                address @ Address {
                    space: Space::Bound,
                    ..
                },
            ) => self.load(address),
            _ => self.values[value.index()].expect("definitions come first"),
        }
    }

    fn plus(&mut self, value: ir::Value, number: i64) -> ir::Value {
        if number == 0 {
            return value;
        }
        let number = self.constant(number);
        self.b.ins().iadd(value, number)
    }

    fn compare_with(&mut self, cond: IntCC, value: ir::Value, number: i64) -> ir::Value {
        let number = self.constant(number);
        self.b.ins().icmp(cond, value, number)
    }

    /// `value` as a condition, in the form that Cranelift fuses with a branch.
    fn truth(&mut self, value: Value) -> ir::Value {
        match self.function[value] {
            Inst::Compare(cond, a, b) => self.compare(cond, a, b),
            _ => self.value(value),
        }
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) -> ir::Value {
        let small = self
            .function
            .constant(b)
            .and_then(|number| i32::try_from(number).ok());
        let (x, y) = match (self.function[a], small) {
            (Inst::Narrow(wide), Some(number)) => {
                let wide = self.value(wide);
                (
                    self.b.ins().ireduce(I32, wide),
                    self.b.ins().iconst(I32, i64::from(number as u32)),
                )
            }
            _ => (self.value(a), self.value(b)),
        };
        self.b.ins().icmp(code(cond), x, y)
    }

    fn exit_if(&mut self, condition: ir::Value, truth: bool, exit: Option<ir::Block>) {
        let exit = exit.expect("this instruction has an exit");
        let next = self.b.create_block();
        let (then, otherwise) = if truth { (exit, next) } else { (next, exit) };
        self.b.ins().brif(condition, then, &[], otherwise, &[]);
        self.b.switch_to_block(next);
    }

    /// The address of `address`, less its displacement.
    fn base(&mut self, address: Address) -> ir::Value {
        let origin = address
            .space
            .base()
            .map_or(self.arena, |slot| self.slot(slot));
        let Some(index) = address.index else {
            return origin;
        };
        let index = self.value(index);
        self.scaled(origin, index, address.space)
    }

    fn slot(&mut self, slot: u32) -> ir::Value {
        self.b.ins().load(I64, MEMORY, self.arena, 8 * slot as i32)
    }

    fn scaled(&mut self, origin: ir::Value, index: ir::Value, space: Space) -> ir::Value {
        let scale = self.constant(space.width().ilog2().into());
        let scaled = self.b.ins().ishl(index, scale);
        self.b.ins().iadd(origin, scaled)
    }

    fn pointer(&mut self, address: Address) -> ir::Value {
        let base = self.base(address);
        self.plus(base, address.displacement().into())
    }

    fn load(&mut self, address: Address) -> ir::Value {
        let base = self.base(address);
        let at = address.displacement();
        match address.space.width() {
            1 => self.b.ins().uload8(I64, MEMORY, base, at),
            4 => self.b.ins().uload32(MEMORY, base, at),
            _ => self.b.ins().load(I64, MEMORY, base, at),
        }
    }

    fn spend(&mut self, cost: ir::Value) -> ir::Value {
        let before = self.b.use_var(self.fuel);
        let after = self.b.ins().isub(before, cost);
        self.b.def_var(self.fuel, after);
        after
    }

    fn call(
        &mut self,
        function: usize,
        arguments: &[ir::Value],
        has_result: bool,
    ) -> Option<ir::Value> {
        let function = self.constant(function as i64);
        self.call_at(function, arguments, has_result)
    }

    fn call_at(
        &mut self,
        function: ir::Value,
        arguments: &[ir::Value],
        has_result: bool,
    ) -> Option<ir::Value> {
        let mut signature = Signature::new(self.b.func.signature.call_conv);
        signature.params.resize(arguments.len(), AbiParam::new(I64));
        signature
            .returns
            .resize(has_result.into(), AbiParam::new(I64));
        let signature = self.b.import_signature(signature);
        let call = self.b.ins().call_indirect(signature, function, arguments);
        self.b.inst_results(call).first().copied()
    }

    fn call_routine(
        &mut self,
        routine: Routine,
        operands: &[Value],
        may_collect: bool,
    ) -> Option<ir::Value> {
        for (&operand, slot) in operands[..2 * routine.arity()]
            .iter()
            .zip(layout::OPERANDS..)
        {
            let operand = self.value(operand);
            self.b
                .ins()
                .store(MEMORY, operand, self.arena, 8 * slot as i32);
        }
        let function = self.slot(layout::routine(routine));
        let arguments = [self.arena, self.constant(may_collect.into())];
        let low = self.call_at(function, &arguments, true);
        let cost = self.slot(layout::ROUTINE_COST);
        self.spend(cost);
        low
    }

    fn instruction(&mut self, inst: Inst, exit: Option<ir::Block>) -> Option<ir::Value> {
        Some(match inst {
            Inst::Load(Address {
                space: Space::Bound,
                ..
            }) => return None,
            // One `lea`, or one `add` with a shift.
            Inst::Binary(BinOp::Mul, a, b)
                if let Some(factor @ (3 | 5 | 9)) = self.function.constant(b) =>
            {
                let (x, shift) = (self.value(a), self.constant(factor.ilog2().into()));
                let shifted = self.b.ins().ishl(x, shift);
                self.b.ins().iadd(x, shifted)
            }
            Inst::Binary(op, a, b) => {
                let (x, y) = (self.value(a), self.value(b));
                self.binary(op, x, y)
            }
            Inst::Checked(op, a, b) => self.checked(op, a, b, exit),
            Inst::Compare(cond, a, b) => {
                let holds = self.compare(cond, a, b);
                self.b.ins().uextend(I64, holds)
            }
            Inst::Select(test, a, b) => {
                let test = self.truth(test);
                let x = self.value(a);
                let y = self.value(b);
                self.b.ins().select(test, x, y)
            }
            Inst::Narrow(a) => {
                let wide = self.value(a);
                let low = self.b.ins().ireduce(I32, wide);
                self.b.ins().sextend(I64, low)
            }
            Inst::Turn { index, by, size } => self.turn(index, by, size),
            Inst::Load(address) => self.load(address),
            // Cranelift has no such division.
            Inst::Divide {
                is_remainder,
                operands,
            } => {
                let function = if is_remainder {
                    bulk::divide::<true>
                } else {
                    bulk::divide::<false>
                };
                let arguments = operands.map(|operand| self.value(operand));
                self.call(function as usize, &arguments, true)?
            }
            Inst::Call {
                routine,
                operands,
                may_collect,
            } => self.call_routine(routine, &operands, may_collect)?,
            Inst::Second(_) => self.slot(layout::RESULT_HIGH),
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
                let arguments = [
                    self.pointer(from),
                    self.constant(stride.into()),
                    self.value(operand),
                    self.value(limit),
                ];
                let count = self.call(
                    bulk::scan(from.space, cond, stride) as usize,
                    &arguments,
                    true,
                )?;
                self.spend(count);
                count
            }
            _ => {
                self.effect(inst, exit);
                return None;
            }
        })
    }

    fn effect(&mut self, inst: Inst, exit: Option<ir::Block>) {
        let (condition, exits_if) = match inst {
            Inst::Store(address, stored) => {
                let base = self.base(address);
                let at = address.displacement();
                let stored = self.value(stored);
                let stored = if address.space.width() == 4 {
                    self.b.ins().ireduce(I32, stored)
                } else {
                    stored
                };
                self.b.ins().store(MEMORY, stored, base, at);
                return;
            }
            Inst::Pour { from, to, count } => {
                let arguments = [self.pointer(from), self.pointer(to), self.value(count)];
                self.spend(arguments[2]);
                self.call(bulk::pour(from.space) as usize, &arguments, false);
                return;
            }
            Inst::Guard(test, _) => (self.truth(test), false),
            Inst::Within {
                value, min, max, ..
            } => {
                let value = self.value(value);
                let shifted = self.plus(value, min.wrapping_neg());
                (
                    self.compare_with(IntCC::UnsignedGreaterThan, shifted, max.wrapping_sub(min)),
                    true,
                )
            }
            Inst::Gap { low, high, gap, .. } => {
                let (cond, moved, fixed) = match (self.function[low], i64::from(gap)) {
                    (Inst::Const(low), gap) => (
                        IntCC::SignedLessThan,
                        self.value(high),
                        self.constant(low.wrapping_add(gap)),
                    ),
                    // The sum goes on the side that is in a register anyway.
                    (
                        Inst::Load(Address {
                            space: Space::Bound,
                            ..
                        }),
                        gap,
                    ) => {
                        let high = self.value(high);
                        (
                            IntCC::SignedLessThan,
                            self.plus(high, -gap),
                            self.value(low),
                        )
                    }
                    (_, gap) => {
                        let low = self.value(low);
                        (
                            IntCC::SignedGreaterThan,
                            self.plus(low, gap),
                            self.value(high),
                        )
                    }
                };
                (self.b.ins().icmp(cond, moved, fixed), true)
            }
            Inst::Poll(cost) => {
                let cost = self.constant(cost.into());
                let left = self.spend(cost);
                (self.compare_with(IntCC::SignedLessThan, left, 0), true)
            }
            _ => unreachable!("{inst:?} has a result"),
        };
        self.exit_if(condition, exits_if, exit);
    }

    /// A ring's pointer. Where it seldom wraps, a branch keeps that out of the chain of dependencies.
    fn turn(&mut self, index: Value, by: u32, size: u32) -> ir::Value {
        let (index, left) = (self.value(index), size - by);
        let size = i64::from(size);
        let (step, mend) = if by < left {
            (by.into(), -size)
        } else {
            (-i64::from(left), size)
        };
        let moved = self.plus(index, step);
        let is_within = self.compare_with(IntCC::UnsignedLessThan, moved, size);
        if step.abs() >= size / i64::from(RARE_WRAP) {
            let wrapped = self.plus(index, step + mend);
            return self.b.ins().select(is_within, moved, wrapped);
        }
        let [wrap, done] = [(); 2].map(|()| self.b.create_block());
        self.b
            .ins()
            .brif(is_within, done, &[moved.into()], wrap, &[]);
        self.b.switch_to_block(wrap);
        self.b.set_cold_block(wrap);
        let wrapped = self.plus(moved, mend);
        self.b.ins().jump(done, &[wrapped.into()]);
        self.b.switch_to_block(done);
        self.b.append_block_param(done, I64)
    }

    /// Two cells a round, since a taken branch costs more than a comparison.
    fn seek(&mut self, space: Space, from: Value, stride: i32) -> ir::Value {
        let [again, second, early, found] = [(); 4].map(|()| self.b.create_block());
        let index = self.b.append_block_param(again, I64);
        let result = self.b.append_block_param(found, I64);
        let (start, stride_bytes) = (self.value(from), stride * i32::from(space.width()));
        let origin = Address::at(space, from, 0).displacement();
        let kind = if space.width() == 4 { I32 } else { I64 };
        let cell = |this: &mut Self, index, at| {
            let base = this.scaled(this.arena, index, space);
            this.b.ins().load(kind, MEMORY, base, at)
        };
        self.b.ins().jump(again, &[start.into()]);
        self.b.switch_to_block(again);
        let index = self.plus(index, 2 * i64::from(stride));
        let first = cell(self, index, origin - stride_bytes);
        self.b.ins().brif(first, second, &[], early, &[]);
        self.b.switch_to_block(second);
        let next = cell(self, index, origin);
        self.b
            .ins()
            .brif(next, again, &[index.into()], found, &[index.into()]);
        self.b.switch_to_block(early);
        let before = self.plus(index, (-stride).into());
        self.b.ins().jump(found, &[before.into()]);
        self.b.switch_to_block(found);
        let distance = if stride > 0 {
            self.b.ins().isub(result, start)
        } else {
            self.b.ins().isub(start, result)
        };
        self.spend(distance);
        result
    }

    fn binary(&mut self, op: BinOp, x: ir::Value, y: ir::Value) -> ir::Value {
        match op {
            BinOp::Add => self.b.ins().iadd(x, y),
            BinOp::Sub => self.b.ins().isub(x, y),
            BinOp::Mul => self.b.ins().imul(x, y),
            BinOp::MulHigh => self.b.ins().umulhi(x, y),
            BinOp::And => self.b.ins().band(x, y),
            BinOp::Or => self.b.ins().bor(x, y),
            BinOp::Xor => self.b.ins().bxor(x, y),
            BinOp::Shl => self.b.ins().ishl(x, y),
            BinOp::Sar => self.b.ins().sshr(x, y),
            BinOp::Shr => self.b.ins().ushr(x, y),
            BinOp::Div | BinOp::Rem => {
                // Cranelift rounds toward zero; a remainder against the divisor's sign means one
                // step down.
                let truncated = if op == BinOp::Div {
                    self.b.ins().sdiv(x, y)
                } else {
                    self.b.ins().srem(x, y)
                };
                let remainder = if op == BinOp::Div {
                    let whole = self.b.ins().imul(truncated, y);
                    self.b.ins().isub(x, whole)
                } else {
                    truncated
                };
                let signed = self.b.ins().select(remainder, remainder, y);
                let differing = self.b.ins().bxor(signed, y);
                let sign = self.constant(63);
                let mask = self.b.ins().sshr(differing, sign);
                let correction = if op == BinOp::Div {
                    mask
                } else {
                    self.b.ins().band(mask, y)
                };
                self.b.ins().iadd(truncated, correction)
            }
        }
    }

    /// Cranelift's overflow instructions do not fuse with a branch, so a comparison stands in where
    /// it can.
    fn checked(&mut self, op: BinOp, a: Value, b: Value, exit: Option<ir::Block>) -> ir::Value {
        let (x, y) = (self.value(a), self.value(b));
        let (result, overflowed) = match (op, self.function.constant(b)) {
            (BinOp::Add, Some(number)) => {
                let sum = self.b.ins().iadd(x, y);
                let wrong_way = if number >= 0 {
                    IntCC::SignedLessThan
                } else {
                    IntCC::SignedGreaterThan
                };
                (sum, self.b.ins().icmp(wrong_way, sum, x))
            }
            (BinOp::Add, None) => self.b.ins().sadd_overflow(x, y),
            (BinOp::Sub, _) => self.b.ins().ssub_overflow(x, y),
            _ => self.b.ins().smul_overflow(x, y),
        };
        self.exit_if(overflowed, true, exit);
        result
    }

    fn edge(&mut self, edge: &Edge) -> (ir::Block, Vec<BlockArg>) {
        match (edge.block(), Exit::of_target(edge.target)) {
            (Some(block), _) => (
                self.blocks[block.index()],
                edge.args
                    .iter()
                    .map(|&arg| self.value(arg).into())
                    .collect(),
            ),
            (None, exit) => (
                self.exit_blocks[self.exits.index(exit.expect("it leaves"))],
                Vec::new(),
            ),
        }
    }

    fn terminator(&mut self, block: BlockId) {
        let terminator = &self.function[block].terminator;
        let edges: Vec<_> = terminator
            .edges
            .iter()
            .map(|edge| self.edge(edge))
            .collect();
        match &terminator.test {
            Test::Always => drop(self.b.ins().jump(edges[0].0, &edges[0].1)),
            Test::NonZero(test) => {
                let test = self.truth(*test);
                self.b
                    .ins()
                    .brif(test, edges[0].0, &edges[0].1, edges[1].0, &edges[1].1);
            }
            Test::Switch(value, cases) => {
                // The targets of a `Switch` take no arguments, so each edge gets a block to pass
                // its own.
                let landings: Vec<_> = edges.iter().map(|_| self.b.create_block()).collect();
                let mut switch = Switch::new();
                cases
                    .iter()
                    .zip(&landings)
                    .for_each(|(&case, &block)| switch.set_entry((case as u64).into(), block));
                let value = self.value(*value);
                switch.emit(self.b, value, landings[cases.len()]);
                for (landing, (target, args)) in landings.into_iter().zip(edges) {
                    self.b.switch_to_block(landing);
                    self.b.ins().jump(target, &args);
                }
            }
        }
    }
}
