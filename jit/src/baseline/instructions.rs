//! The code for each instruction.

use dynasmrt::{DynamicLabel, DynasmApi};
use esojit_ir::integer::Routine;
use esojit_ir::layout;
use esojit_ir::ssa::{Address, BinOp, Cond, Inst, Space, Value};

use super::Compiler;
use super::convention::{self, ARGUMENTS};
use super::moves::{self, Move, Place, R14, RAX, RCX, RDX, Reg};
use crate::bulk;
use crate::code::RARE_WRAP;

/// `op reg, place`. A constant that does not fit goes through `rdx`.
/// Alone, `op` gives its number in the opcode's extension.
macro_rules! alu {
    (add) => { 0 };
    (or) => { 1 };
    (and) => { 4 };
    (sub) => { 5 };
    (xor) => { 6 };
    (cmp) => { 7 };
    ($ops:expr, $op:ident, $reg:expr, $place:expr) => {
        match $place {
            Place::Reg(other) => asm!($ops; $op Rq($reg), Rq(other)),
            Place::Mem(at) => asm!($ops; $op Rq($reg), [arena + at]),
            Place::Const(number) => match (i8::try_from(number), i32::try_from(number)) {
                (Ok(tiny), _) => with_byte(&mut $ops, alu!($op), $reg, tiny),
                (_, Ok(small)) => asm!($ops; $op Rq($reg), small),
                _ => asm!($ops; mov rdx, QWORD number ; $op Rq($reg), rdx),
            },
        }
    };
}

/// An instruction with one memory operand, which is an element. It may use `rdx` first.
macro_rules! with_element {
    ($ops:expr, $element:expr; [$($before:tt)*] [$($after:tt)*]) => {
        match $element {
            Element { base: Some(base), index: Some(index), at, .. } => asm!($ops
                ; mov rdx, [arena + base]
                ; $($before)* [rdx + Rq(index) * 8 + at] $($after)*
            ),
            Element { base: Some(base), at, .. } => {
                asm!($ops; mov rdx, [arena + base] ; $($before)* [rdx + at] $($after)*)
            }
            Element { index: None, at, .. } => asm!($ops; $($before)* [arena + at] $($after)*),
            Element { index: Some(index), width, at, .. } => match width {
                1 => asm!($ops; $($before)* [arena + Rq(index) + at] $($after)*),
                4 => asm!($ops; $($before)* [arena + Rq(index) * 4 + at] $($after)*),
                _ => asm!($ops; $($before)* [arena + Rq(index) * 8 + at] $($after)*),
            },
        }
    };
}

/// One of six instructions, by a condition.
macro_rules! by_cond {
    ($ops:expr, $cond:expr, [$eq:ident $ne:ident $lt:ident $ge:ident $below:ident $not_below:ident] $($operands:tt)*) => {
        match $cond {
            Cond::Eq => asm!($ops; $eq $($operands)*),
            Cond::Ne => asm!($ops; $ne $($operands)*),
            Cond::Lt => asm!($ops; $lt $($operands)*),
            Cond::Ge => asm!($ops; $ge $($operands)*),
            Cond::Below => asm!($ops; $below $($operands)*),
            Cond::NotBelow => asm!($ops; $not_below $($operands)*),
        }
    };
}

/// The register that holds the fuel.
const FUEL: Reg = R14;

/// An address, with its index in a register.
#[derive(Clone, Copy)]
struct Element {
    /// The byte of the arena that says where its space is, if that lies outside.
    base: Option<i32>,
    index: Option<Reg>,
    width: u8,
    at: i32,
}

impl Element {
    fn new(address: Address, index: Option<Reg>) -> Self {
        Self {
            base: address.space.base().map(byte_of),
            index,
            width: address.space.width(),
            at: address.displacement(),
        }
    }
}

const fn byte_of(slot: u32) -> i32 {
    slot as i32 * 8
}

/// The form of [`alu`] with a one-byte constant, which dynasm chooses only for literals.
fn with_byte(ops: &mut impl DynasmApi, extension: u8, reg: Reg, number: i8) {
    /// The prefix for 64-bit operands, the opcode, and the mode in which the operand is a register.
    const REX_W: u8 = 0x48;
    const OPCODE: u8 = 0x83;
    const DIRECT: u8 = 0xc0;
    ops.extend([
        REX_W | reg >> 3,
        OPCODE,
        DIRECT | extension << 3 | reg & 7,
        number as u8,
    ]);
}

impl Compiler<'_> {
    /// `exit` is where the instruction goes if it fails.
    pub(super) fn instruction(&mut self, value: Value, inst: Inst, exit: Option<DynamicLabel>) {
        let exit = || exit.expect("this instruction has an exit");
        match inst {
            Inst::Const(_)
            | Inst::Param
            | Inst::Owe(..)
            | Inst::Join(..)
            | Inst::Exact(..)
            | Inst::Low(_)
            | Inst::High(_) => unreachable!("{inst:?} has no code"),
            Inst::Binary(op @ (BinOp::Div | BinOp::Rem), a, b) => self.divide(value, op, a, b),
            Inst::Binary(BinOp::MulHigh, a, b) => {
                let a = self.input(a);
                self.load(RAX, b);
                asm!(self.ops; mul Rq(a));
                self.result_from(value, RDX);
            }
            Inst::Binary(op, a, b) => {
                if self.by_address_arithmetic(value, op, a, b).is_none() {
                    self.arithmetic(value, op, a, b);
                }
            }
            Inst::Checked(op, a, b) => {
                self.arithmetic(value, op, a, b);
                asm!(self.ops; jo =>exit());
            }
            Inst::Compare(cond, a, b) => {
                let cond = self.compare(cond, a, b);
                let result = self.output(value, &[a, b]);
                // Clearing first breaks the dependence on what the register held.
                asm!(self.ops; mov Rd(result), 0);
                by_cond!(self.ops, cond, [sete setne setl setge setb setae] Rb(result));
            }
            Inst::Select(test, a, b) => self.select(value, test, a, b),
            Inst::Narrow(a) => {
                let input = self.input(a);
                let result = self.output(value, &[a]);
                asm!(self.ops; movsxd Rq(result), Rd(input));
            }
            Inst::Turn { index, by, size } => {
                let input = self.input(index);
                let result = self.output(value, &[index]);
                let (by, left) = (by as i32, (size - by) as i32);
                if by.min(left) < size as i32 / RARE_WRAP {
                    let wrap = self.ops.new_dynamic_label();
                    let done = self.ops.new_dynamic_label();
                    let size = size as i32;
                    // Leftward it subtracts, and both ways an unsigned comparison finds the wrap.
                    let (step, mend) = if by < left {
                        (by, -size)
                    } else {
                        (-left, size)
                    };
                    self.offset(result, input, step);
                    asm!(self.ops; cmp Rq(result), size ; jae =>wrap ; =>done);
                    return self.wraps.push((wrap, result, mend, done));
                }
                asm!(self.ops
                    ; lea rax, [Rq(input) + by]
                    ; mov Rq(result), Rq(input)
                    ; sub Rq(result), left
                    ; cmovl Rq(result), rax
                );
            }
            Inst::Load(address) => {
                let element = self.element(address);
                let result = self.output(value, address.index.as_slice());
                match element.width {
                    1 => with_element!(self.ops, element; [movzx Rd(result), BYTE] []),
                    4 => with_element!(self.ops, element; [mov Rd(result),] []),
                    _ => with_element!(self.ops, element; [mov Rq(result),] []),
                }
            }
            Inst::Store(address, stored) => self.store(address, stored),
            Inst::Guard(test, _) => {
                let cond = self.test(test);
                self.jump_if(cond.negated(), exit());
            }
            Inst::Within {
                value, min, max, ..
            } => self.within(value, min, max, exit()),
            Inst::Gap { low, high, gap, .. } => self.gap(low, high, gap, exit()),
            Inst::Scan {
                from,
                stride,
                cond,
                operand,
                limit,
            } => {
                let element = self.element(from);
                with_element!(self.ops, element; [lea rax,] []);
                self.call_with([(RDX, operand), (RCX, limit)]);
                convention::scan(
                    &mut self.ops,
                    bulk::scan(from.space, cond, stride) as usize,
                    stride,
                );
                asm!(self.ops; sub fuel, rax);
                self.result_from(value, RAX);
            }
            Inst::Seek {
                space,
                from,
                stride,
            } => self.seek(value, space, from, stride),
            Inst::Pour { from, to, count } => {
                let (source, target) = (self.element(from), self.element(to));
                with_element!(self.ops, source; [lea rax,] []);
                with_element!(self.ops, target; [lea rdx,] []);
                self.call_with([(RCX, count)]);
                asm!(self.ops; sub fuel, rcx);
                convention::pour(&mut self.ops, bulk::pour(from.space) as usize);
            }
            Inst::Divide {
                is_remainder,
                operands: [upper, lower, divisor],
            } => {
                let divisor = self.input(divisor);
                self.load(RDX, upper);
                self.load(RAX, lower);
                asm!(self.ops; div Rq(divisor));
                self.result_from(value, if is_remainder { RDX } else { RAX });
            }
            Inst::Call {
                routine,
                operands,
                may_collect,
            } => self.call_routine(value, routine, &operands, may_collect),
            Inst::Second(_) => {
                let result = self.output(value, &[]);
                moves::load(
                    &mut self.ops,
                    result,
                    Place::Mem(byte_of(layout::RESULT_HIGH)),
                );
            }
            Inst::Poll(cost) => {
                alu!(self.ops, sub, FUEL, Place::Const(cost.into()));
                asm!(self.ops; jl =>exit());
            }
        }
    }

    pub(super) fn input(&mut self, value: Value) -> Reg {
        self.registers.input(&mut self.ops, value)
    }

    fn output(&mut self, value: Value, reusable: &[Value]) -> Reg {
        self.registers.output(&mut self.ops, value, reusable)
    }

    fn load(&mut self, reg: Reg, value: Value) {
        let place = self.registers.place(value);
        moves::load(&mut self.ops, reg, place);
    }

    fn result_from(&mut self, value: Value, scratch: Reg) {
        self.registers.end_inst();
        let result = self.output(value, &[]);
        moves::load(&mut self.ops, result, Place::Reg(scratch));
    }

    fn small_constant(&self, value: Value) -> Option<i32> {
        self.function
            .constant(value)
            .and_then(|number| number.try_into().ok())
    }

    /// Saves what a call destroys, and loads arguments in order.
    fn call_with<const N: usize>(&mut self, arguments: [(Reg, Value); N]) {
        let places = arguments.map(|(reg, value)| (reg, self.registers.place(value)));
        self.registers.before_call(&mut self.ops);
        places
            .into_iter()
            .for_each(|(reg, place)| moves::load(&mut self.ops, reg, place));
    }

    fn element(&mut self, address: Address) -> Element {
        Element::new(address, address.index.map(|index| self.input(index)))
    }

    fn store(&mut self, address: Address, stored: Value) {
        let element = self.element(address);
        match (self.small_constant(stored), element.width) {
            (Some(number), 4) => with_element!(self.ops, element; [mov DWORD] [, number]),
            (Some(number), _) => with_element!(self.ops, element; [mov QWORD] [, number]),
            (None, _) => {
                let reg = self.input(stored);
                self.store_register(element, reg);
            }
        }
    }

    fn store_register(&mut self, element: Element, reg: Reg) {
        match element.width {
            4 => with_element!(self.ops, element; [mov] [, Rd(reg)]),
            _ => with_element!(self.ops, element; [mov] [, Rq(reg)]),
        }
    }

    /// A store that leaves the allocator's registers alone.
    pub(super) fn store_by_scratch(
        &mut self,
        address: Address,
        index: Option<Place>,
        value: Place,
    ) {
        index
            .into_iter()
            .for_each(|index| moves::load(&mut self.ops, RAX, index));
        moves::load(&mut self.ops, RDX, value);
        let element = Element::new(address, index.map(|_| RAX));
        let Some(base) = element.base else {
            return self.store_register(element, RDX);
        };
        if index.is_none() {
            asm!(self.ops; xor eax, eax);
        }
        asm!(self.ops; shl rax, 3 ; add rax, [arena + base] ; mov [rax + element.at], rdx);
    }

    /// The operands go through their slots.
    fn call_routine(
        &mut self,
        value: Value,
        routine: Routine,
        operands: &[Value],
        may_collect: bool,
    ) {
        for (&operand, slot) in operands[..2 * routine.arity()]
            .iter()
            .zip(layout::OPERANDS..)
        {
            let from = self.registers.place(operand);
            moves::emit(
                &mut self.ops,
                vec![Move {
                    to: Place::Mem(byte_of(slot)),
                    from,
                }],
            );
        }
        self.registers.before_call(&mut self.ops);
        asm!(self.ops
            ; mov Rq(ARGUMENTS[0]), arena
            ; mov Rd(ARGUMENTS[1]), i32::from(may_collect)
            ; call QWORD [arena + byte_of(layout::routine(routine))]
            ; sub fuel, [arena + byte_of(layout::ROUTINE_COST)]
        );
        self.result_from(value, RAX);
    }

    /// `to = from + by`, in the shortest form that leaves the flags alone.
    fn offset(&mut self, to: Reg, from: Reg, by: i32) {
        match i8::try_from(by) {
            Ok(tiny) => asm!(self.ops; lea Rq(to), [BYTE Rq(from) + tiny]),
            Err(_) => asm!(self.ops; lea Rq(to), [Rq(from) + by]),
        }
    }

    /// Offsets and small products by `lea`, which needs no copy and is quicker than a
    /// multiplication.
    fn by_address_arithmetic(&mut self, value: Value, op: BinOp, a: Value, b: Value) -> Option<()> {
        let Place::Reg(x) = self.registers.place(a) else {
            return None;
        };
        let second = self.registers.place(b);
        let mut output = || self.registers.output(&mut self.ops, value, &[a, b]);
        match (op, second) {
            (BinOp::Add, Place::Const(number)) => {
                let number = i32::try_from(number).ok()?;
                let result = output();
                self.offset(result, x, number);
            }
            (BinOp::Mul, Place::Const(factor @ (3 | 5 | 9))) => match (factor, output(), x) {
                (3, result, y) => asm!(self.ops; lea Rq(result), [Rq(x) + Rq(y) * 2]),
                (5, result, y) => asm!(self.ops; lea Rq(result), [Rq(x) + Rq(y) * 4]),
                (_, result, y) => asm!(self.ops; lea Rq(result), [Rq(x) + Rq(y) * 8]),
            },
            _ => return None,
        }
        Some(())
    }

    /// A two-address operation, which sets the overflow flag where that has a meaning.
    fn arithmetic(&mut self, value: Value, op: BinOp, a: Value, b: Value) {
        let checked = matches!(self.function[value], Inst::Checked(..));
        let (mut left, mut right) = (self.registers.place(a), self.registers.place(b));
        let result = if op.commutes() {
            self.output(value, &[a, b])
        } else {
            self.output(value, &[a])
        };
        if right == Place::Reg(result) {
            (left, right) = (right, left);
        }
        let (op, right) = match (op, right) {
            (BinOp::Mul, Place::Const(factor @ 2..)) if !checked && factor.count_ones() == 1 => {
                (BinOp::Shl, Place::Const(factor.ilog2().into()))
            }
            unchanged => unchanged,
        };
        if let (BinOp::Mul, Place::Reg(x), Some(factor)) = (op, left, self.small_constant(b)) {
            return asm!(self.ops; imul Rq(result), Rq(x), factor);
        }
        moves::load(&mut self.ops, result, left);
        match (op, right) {
            (BinOp::Add, _) => alu!(self.ops, add, result, right),
            (BinOp::Sub, _) => alu!(self.ops, sub, result, right),
            (BinOp::And, _) => alu!(self.ops, and, result, right),
            (BinOp::Or, _) => alu!(self.ops, or, result, right),
            (BinOp::Xor, _) => alu!(self.ops, xor, result, right),
            (BinOp::Mul, Place::Reg(y)) => asm!(self.ops; imul Rq(result), Rq(y)),
            (BinOp::Mul, _) => {
                moves::load(&mut self.ops, RDX, right);
                asm!(self.ops; imul Rq(result), rdx);
            }
            (BinOp::Shl, Place::Const(by)) => asm!(self.ops; shl Rq(result), by as i8),
            (BinOp::Sar, Place::Const(by)) => asm!(self.ops; sar Rq(result), by as i8),
            (BinOp::Shr, Place::Const(by)) => asm!(self.ops; shr Rq(result), by as i8),
            _ => unreachable!("{op} is no two-address operation here"),
        }
    }

    /// Two cells a round, since a taken branch costs more than a comparison.
    fn seek(&mut self, value: Value, space: Space, from: Value, stride: i32) {
        let start = self.input(from);
        let result = self.output(value, &[]);
        let again = self.ops.new_dynamic_label();
        let found = self.ops.new_dynamic_label();
        let cell = Address::at(space, value, 0).displacement();
        asm!(self.ops; mov Rq(result), Rq(start) ; xor eax, eax);
        self.align();
        asm!(self.ops; =>again);
        for is_last in [false, true] {
            alu!(self.ops, add, result, Place::Const(stride.into()));
            match space.width() {
                4 => asm!(self.ops; cmp [arena + Rq(result) * 4 + cell], eax),
                _ => asm!(self.ops; cmp [arena + Rq(result) * 8 + cell], rax),
            }
            match is_last {
                false => asm!(self.ops; je BYTE =>found),
                true => asm!(self.ops; jne BYTE =>again ; =>found),
            }
        }
        let (low, high) = if stride > 0 {
            (start, result)
        } else {
            (result, start)
        };
        asm!(self.ops; add fuel, Rq(low) ; sub fuel, Rq(high));
    }

    /// The processor rounds toward zero; a remainder against the divisor's sign means one step
    /// down.
    fn divide(&mut self, value: Value, op: BinOp, a: Value, b: Value) {
        let divisor = self.input(b);
        self.load(RAX, a);
        let done = self.ops.new_dynamic_label();
        asm!(self.ops; cqo ; idiv Rq(divisor) ; test rdx, rdx);
        if op == BinOp::Div {
            asm!(self.ops; cmovz rdx, Rq(divisor) ; xor rdx, Rq(divisor) ; sar rdx, 63 ; add rdx, rax);
        } else {
            asm!(self.ops
                ; mov rax, rdx ; cmovz rax, Rq(divisor) ; xor rax, Rq(divisor)
                ; jns BYTE =>done ; add rdx, Rq(divisor) ; =>done
            );
        }
        self.result_from(value, RDX);
    }

    fn select(&mut self, value: Value, test: Value, a: Value, b: Value) {
        let mut cond = self.test(test);
        let (mut chosen, mut other) = (self.registers.place(a), self.registers.place(b));
        let result = self.output(value, &[b, a]);
        if chosen == Place::Reg(result)
            || matches!(chosen, Place::Const(_)) && other != Place::Reg(result)
        {
            (chosen, other, cond) = (other, chosen, cond.negated());
        }
        moves::load(&mut self.ops, result, other);
        let chosen = if let Place::Reg(reg) = chosen {
            reg
        } else {
            moves::load(&mut self.ops, RAX, chosen);
            RAX
        };
        by_cond!(self.ops, cond, [cmove cmovne cmovl cmovge cmovb cmovae] Rq(result), Rq(chosen));
    }

    /// Sets the flags, and returns the condition that holds if `value` is not zero.
    pub(super) fn test(&mut self, value: Value) -> Cond {
        match self.function[value] {
            Inst::Compare(cond, a, b) if self.selection.is_folded(value) => {
                return self.compare(cond, a, b);
            }
            Inst::Binary(BinOp::And, a, mask) if self.selection.is_folded(value) => {
                let reg = self.input(a);
                let mask = self.small_constant(mask).expect("a folded mask is small");
                asm!(self.ops; test Rq(reg), mask);
            }
            _ => {
                let reg = self.input(value);
                asm!(self.ops; test Rq(reg), Rq(reg));
            }
        }
        Cond::Ne
    }

    fn compare(&mut self, cond: Cond, a: Value, b: Value) -> Cond {
        match (self.function[a], self.small_constant(b)) {
            (Inst::Narrow(wide), Some(number)) if self.selection.is_folded(a) => {
                match (self.input(wide), number) {
                    (reg, 0) => asm!(self.ops; test Rd(reg), Rd(reg)),
                    (reg, _) => asm!(self.ops; cmp Rd(reg), number),
                }
            }
            (_, Some(0)) if matches!(cond, Cond::Eq | Cond::Ne) => {
                let if_nonzero = self.test(a);
                return if cond == Cond::Ne {
                    if_nonzero
                } else {
                    if_nonzero.negated()
                };
            }
            _ => {
                let reg = self.input(a);
                let right = self.registers.place(b);
                self.compare_with(reg, right);
            }
        }
        cond
    }

    pub(super) fn compare_with(&mut self, reg: Reg, right: Place) {
        alu!(self.ops, cmp, reg, right);
    }

    pub(super) fn jump_if(&mut self, cond: Cond, target: DynamicLabel) {
        by_cond!(self.ops, cond, [je jne jl jge jb jae] =>target);
    }

    /// The register that holds `reg - number` afterwards: itself, or `rax`.
    pub(super) fn less(&mut self, reg: Reg, number: i64) -> Reg {
        match i32::try_from(number.wrapping_neg()) {
            Ok(0) => return reg,
            Ok(small) => self.offset(RAX, reg, small),
            Err(_) => asm!(self.ops; mov rax, QWORD number.wrapping_neg() ; add rax, Rq(reg)),
        }
        RAX
    }

    fn within(&mut self, value: Value, min: i64, max: i64, exit: DynamicLabel) {
        let reg = self.input(value);
        let shifted = self.less(reg, min);
        self.compare_with(shifted, Place::Const(max.wrapping_sub(min)));
        asm!(self.ops; ja =>exit);
    }

    fn gap(&mut self, low: Value, high: Value, gap: i32, exit: DynamicLabel) {
        match (self.registers.place(low), self.registers.place(high)) {
            (Place::Const(low), _) => {
                let high = self.input(high);
                self.compare_with(high, Place::Const(low.saturating_add(gap.into())));
                asm!(self.ops; jl =>exit);
            }
            (low @ Place::Mem(_), Place::Reg(high)) => {
                let lowered = self.less(high, gap.into());
                self.compare_with(lowered, low);
                asm!(self.ops; jl =>exit);
            }
            (_, high) => {
                let low = self.input(low);
                let raised = self.less(low, -i64::from(gap));
                self.compare_with(raised, high);
                asm!(self.ops; jg =>exit);
            }
        }
    }
}
