//! Arithmetic, much of which WebAssembly lacks: overflow, the high word of a product, and division that rounds down.

use esojit_ir::ssa::{BinOp, Value};

use super::instructions::Escape;
use super::{Compiler, SCRATCH, Signature};

const LOW_HALF: i64 = u32::MAX as i64;

extern "C" fn overflows(a: i64, b: i64) -> u32 {
    a.checked_mul(b).is_none().into()
}

impl Compiler<'_> {
    pub(super) fn binary(&mut self, op: BinOp, a: Value, b: Value) {
        match op {
            BinOp::MulHigh => return self.high_product(a, b),
            BinOp::Div | BinOp::Rem => return self.round_down(op, a, b),
            _ => {}
        }
        [a, b].into_iter().for_each(|it| self.value(it));
        let mut asm = self.asm();
        match op {
            BinOp::Add => asm.i64_add(),
            BinOp::Sub => asm.i64_sub(),
            BinOp::Mul => asm.i64_mul(),
            BinOp::And => asm.i64_and(),
            BinOp::Or => asm.i64_or(),
            BinOp::Xor => asm.i64_xor(),
            BinOp::Shl => asm.i64_shl(),
            BinOp::Sar => asm.i64_shr_s(),
            _ => asm.i64_shr_u(),
        };
    }

    /// A remainder against the divisor's sign means one step down.
    fn round_down(&mut self, op: BinOp, a: Value, b: Value) {
        let [quotient, remainder] = SCRATCH;
        [a, b].into_iter().for_each(|it| self.value(it));
        if op == BinOp::Div {
            self.asm().i64_div_s().local_tee(quotient);
            self.value(a);
            self.value(b);
            self.asm()
                .local_get(quotient)
                .i64_mul()
                .i64_sub()
                .local_set(remainder);
        } else {
            self.asm().i64_rem_s().local_tee(remainder);
        }
        self.asm().local_get(remainder);
        self.value(b);
        self.asm()
            .i64_xor()
            .i64_const(63)
            .i64_shr_s()
            .i64_const(0)
            .local_get(remainder)
            .i64_const(0)
            .i64_ne()
            .select();
        if op == BinOp::Rem {
            self.value(b);
            self.asm().i64_and();
        }
        self.asm().i64_add();
    }

    /// Pushes the product of one half of each, where 0 is the lower.
    fn product_of_halves(&mut self, factors: [(Value, i64); 2]) {
        for (value, half) in factors {
            self.value(value);
            self.asm()
                .i64_const(32 * half)
                .i64_shr_u()
                .i64_const(LOW_HALF)
                .i64_and();
        }
        self.asm().i64_mul();
    }

    fn high_product(&mut self, a: Value, b: Value) {
        let [middle, _] = SCRATCH;
        self.product_of_halves([(a, 0), (b, 0)]);
        self.asm().i64_const(32).i64_shr_u();
        self.product_of_halves([(a, 1), (b, 0)]);
        self.asm()
            .i64_add()
            .local_tee(middle)
            .i64_const(LOW_HALF)
            .i64_and();
        self.product_of_halves([(a, 0), (b, 1)]);
        self.asm()
            .i64_add()
            .i64_const(32)
            .i64_shr_u()
            .local_get(middle)
            .i64_const(32)
            .i64_shr_u()
            .i64_add();
        self.product_of_halves([(a, 1), (b, 1)]);
        self.asm().i64_add();
    }

    pub(super) fn checked(&mut self, op: BinOp, a: Value, b: Value, escape: Escape) {
        match (op, self.function.constant(b)) {
            (_, Some(number)) => {
                let (number, [min, max]) =
                    (i128::from(number), [i64::MIN, i64::MAX].map(i128::from));
                // Division rounds toward zero, and so inward.
                let ends = match op {
                    BinOp::Add => [min - number, max - number],
                    BinOp::Sub => [min + number, max + number],
                    _ if number == 0 => [min, max],
                    _ => [min / number, max / number],
                };
                let [least, most] = [ends[0].min(ends[1]), ends[0].max(ends[1])]
                    .map(|it| it.clamp(min, max) as i64);
                self.value(a);
                match (least, most) {
                    (i64::MIN, _) => _ = self.asm().i64_const(most).i64_gt_s(),
                    (_, i64::MAX) => _ = self.asm().i64_const(least).i64_lt_s(),
                    _ => self.outside(least, most),
                }
                self.escape_if(escape);
            }
            (BinOp::Mul, None) => {
                // Factors of 32 bits cannot overflow.
                for factor in [a, b] {
                    self.value(factor);
                    self.asm().i64_const(1 << 31).i64_add();
                }
                self.asm().i64_or().i64_const(LOW_HALF).i64_gt_u();
                self.seldom();
                [a, b].into_iter().for_each(|it| self.value(it));
                self.call(overflows as *const () as usize, Signature::Overflows);
                self.escape_if(escape);
                self.end();
            }
            _ => {
                // The result lies on the side of `a` that the sign of `b` calls for, unless it has wrapped.
                self.binary(op, a, b);
                self.value(a);
                if op == BinOp::Add {
                    self.asm().i64_lt_s();
                } else {
                    self.asm().i64_gt_s();
                }
                self.value(b);
                self.asm().i64_const(0).i64_lt_s().i32_ne();
                self.escape_if(escape);
            }
        }
        self.binary(op, a, b);
    }
}
