//! The loops over limbs that all else is made of. Each returns what it carries or borrows.
//!
//! On x86-64 they are in assembly where the processor has `mulx` and `adx`, since no compiler keeps
//! a carry in the flags from one round to the next.

use std::ptr;

use esojit_ir::wide::{self, mul_add};

/// A result's limbs, and those of the operand that it is made from, which may be the same.
pub struct Row<'a> {
    to: *mut u64,
    from: *const u64,
    length: usize,
    borrowed: std::marker::PhantomData<&'a mut u64>,
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn new(to: &'a mut [u64], from: &'a [u64]) -> Self {
        Self {
            to: to[..from.len()].as_mut_ptr(),
            from: from.as_ptr(),
            length: from.len(),
            borrowed: std::marker::PhantomData,
        }
    }

    #[inline(always)]
    pub fn in_place(limbs: &'a mut [u64]) -> Self {
        let to = limbs.as_mut_ptr();
        Self {
            to,
            from: to,
            length: limbs.len(),
            borrowed: std::marker::PhantomData,
        }
    }

    /// Makes each limb from the operand's, from that of `other` and from a carry.
    #[inline(always)]
    fn each(self, other: &[u64], step: impl Fn(u64, u64, u64) -> (u64, u64)) -> u64 {
        let mut carry = 0;
        for (at, &theirs) in other[..self.length].iter().enumerate() {
            let limb;
            // SAFETY: both rows have `length` limbs, and are borrowed.
            unsafe {
                (limb, carry) = step(ptr::read(self.from.add(at)), theirs, carry);
                ptr::write(self.to.add(at), limb);
            }
        }
        carry
    }

    /// The same, where `step` is also given `factor`. One that is short gets a loop of its own, if that is quicker.
    #[inline(always)]
    fn each_with(
        self,
        other: &[u64],
        factor: u64,
        step: impl Fn(u64, u64, u64, u64) -> (u64, u64),
    ) -> u64 {
        match u32::try_from(factor) {
            Ok(short) if wide::MULTIPLIES_HALVES => {
                self.each(other, |x, y, carry| step(x, y, short.into(), carry))
            }
            _ => self.each(other, |x, y, carry| step(x, y, factor, carry)),
        }
    }
}

/// Runs the function of this name in [`adx`] if there is one and it pays.
macro_rules! prefer_assembly {
    ($length:expr, $call:ident($($argument:expr),*)) => {
        #[cfg(target_arch = "x86_64")]
        if $length >= adx::MIN_LENGTH && adx::is_available() {
            // SAFETY: the processor has the instructions, and every row has been cut to one length.
            return unsafe { adx::$call($($argument),*) };
        }
    };
}

/// The operand plus `other`.
#[inline(always)]
pub fn add(row: Row, other: &[u64]) -> u64 {
    let other = &other[..row.length];
    prefer_assembly!(row.length, add(row.to, row.from, other));
    row.each(other, |x, y, carry| {
        let (limb, carries) = x.carrying_add(y, carry != 0);
        (limb, carries.into())
    })
}

/// The operand less `other`.
#[inline(always)]
pub fn sub(row: Row, other: &[u64]) -> u64 {
    let other = &other[..row.length];
    prefer_assembly!(row.length, sub(row.to, row.from, other));
    row.each(other, |x, y, borrow| {
        let (limb, borrows) = x.borrowing_sub(y, borrow != 0);
        (limb, borrows.into())
    })
}

/// `from` times `factor`.
#[inline(always)]
pub fn mul(to: &mut [u64], from: &[u64], factor: u64) -> u64 {
    let row = Row::new(to, from);
    prefer_assembly!(row.length, mul(row.to, from, factor));
    row.each_with(from, factor, |x, _, factor, carry| {
        mul_add(x, factor, 0, carry)
    })
}

/// The operand plus `other` times `factor`.
#[inline(always)]
pub fn add_product(row: Row, other: &[u64], factor: u64) -> u64 {
    let other = &other[..row.length];
    prefer_assembly!(row.length, add_product(row.to, row.from, other, factor));
    row.each_with(other, factor, |x, y, factor, carry| {
        mul_add(y, factor, x, carry)
    })
}

/// The operand less that: the complement of its complement plus that.
#[inline(always)]
pub fn sub_product(row: Row, other: &[u64], factor: u64) -> u64 {
    let other = &other[..row.length];
    prefer_assembly!(row.length, sub_product(row.to, row.from, other, factor));
    row.each_with(other, factor, |x, y, factor, carry| {
        let (limb, carry) = mul_add(y, factor, !x, carry);
        (!limb, carry)
    })
}

/// The quotient and the remainder of two limbs by one that is above the upper.
#[inline(always)]
pub fn divide(upper: u64, lower: u64, divisor: u64) -> (u64, u64) {
    assert!(upper < divisor);
    #[cfg(target_arch = "x86_64")]
    {
        let (quotient, remainder);
        // SAFETY: the quotient fits, so it does not trap.
        unsafe {
            std::arch::asm!("div {}", in(reg) divisor, inout("rax") lower => quotient, inout("rdx") upper => remainder, options(pure, nomem, nostack));
        }
        (quotient, remainder)
    }
    #[cfg(not(target_arch = "x86_64"))]
    wide::divide(upper, lower, divisor)
}

/// Each function needs `bmi2` and `adx`, and as many limbs behind its pointers as its slice has.
#[cfg(target_arch = "x86_64")]
mod adx {
    /// On fewer limbs the compiler's code is as quick.
    pub const MIN_LENGTH: usize = 5;

    #[inline(always)]
    pub fn is_available() -> bool {
        is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2")
    }

    /// Does `step` for each limb: eight at a time, then four, then one. A step is given its limb's
    /// offset, and two registers that take turns at holding the carry. Nothing between two steps
    /// touches the flags.
    macro_rules! for_each_limb {
        (
            $step:ident, [$($first:literal),*], [$($last:literal),*],
            $to:expr, $from:expr, $other:expr, $factor:expr
        ) => {{
            let length = $other.len();
            let carry: u64;
            std::arch::asm!(
                "xor {a:e}, {a:e}",
                $($first,)*
                "jmp 3f",
                ".p2align 4",
                "2:",
                $step!(0, a, b), $step!(8, b, a), $step!(16, a, b), $step!(24, b, a),
                $step!(32, a, b), $step!(40, b, a), $step!(48, a, b), $step!(56, b, a),
                "lea {to}, [{to} + 64]", "lea {from}, [{from} + 64]", "lea {other}, [{other} + 64]",
                "lea rcx, [rcx - 1]",
                "3:",
                "jrcxz 4f",
                "jmp 2b",
                "4:",
                "mov rcx, {fours}",
                "jrcxz 12f",
                "jmp 13f",
                "12:",
                "jmp 5f",
                "13:",
                $step!(0, a, b), $step!(8, b, a), $step!(16, a, b), $step!(24, b, a),
                "lea {to}, [{to} + 32]", "lea {from}, [{from} + 32]", "lea {other}, [{other} + 32]",
                "5:",
                "mov rcx, {ones}",
                "6:",
                "jrcxz 7f",
                $step!(0, a, b),
                "mov {a}, {b}",
                "lea {to}, [{to} + 8]", "lea {from}, [{from} + 8]", "lea {other}, [{other} + 8]",
                "lea rcx, [rcx - 1]",
                "jmp 6b",
                "7:",
                $($last,)*
                to = inout(reg) $to => _,
                from = inout(reg) $from => _,
                other = inout(reg) $other.as_ptr() => _,
                fours = in(reg) length & 4,
                ones = in(reg) length & 3,
                a = out(reg) carry,
                b = out(reg) _,
                inout("rcx") length / 8 => _,
                in("rdx") $factor,
                out("rax") _,
                options(nostack),
            );
            carry
        }};
    }

    #[rustfmt::skip]
    macro_rules! add_step {
        ($at:literal, $carry:ident, $next:ident) => {
            concat!(
                "mov rax, [{from} + ", $at, "]\n",
                "adc rax, [{other} + ", $at, "]\n",
                "mov [{to} + ", $at, "], rax\n",
            )
        };
    }

    #[rustfmt::skip]
    macro_rules! sub_step {
        ($at:literal, $carry:ident, $next:ident) => {
            concat!(
                "mov rax, [{from} + ", $at, "]\n",
                "sbb rax, [{other} + ", $at, "]\n",
                "mov [{to} + ", $at, "], rax\n",
            )
        };
    }

    #[rustfmt::skip]
    macro_rules! mul_step {
        ($at:literal, $carry:ident, $next:ident) => {
            concat!(
                "mulx {", stringify!($next), "}, rax, [{other} + ", $at, "]\n",
                "adc rax, {", stringify!($carry), "}\n",
                "mov [{to} + ", $at, "], rax\n",
            )
        };
    }

    #[rustfmt::skip]
    macro_rules! add_product_step {
        ($at:literal, $carry:ident, $next:ident) => {
            concat!(
                "mulx {", stringify!($next), "}, rax, [{other} + ", $at, "]\n",
                "adcx rax, {", stringify!($carry), "}\n",
                "adox rax, [{from} + ", $at, "]\n",
                "mov [{to} + ", $at, "], rax\n",
            )
        };
    }

    /// The product's complement is added, with a first carry of one.
    #[rustfmt::skip]
    macro_rules! sub_product_step {
        ($at:literal, $carry:ident, $next:ident) => {
            concat!(
                "mulx {", stringify!($next), "}, rax, [{other} + ", $at, "]\n",
                "adox rax, {", stringify!($carry), "}\n",
                "not rax\n",
                "adcx rax, [{from} + ", $at, "]\n",
                "mov [{to} + ", $at, "], rax\n",
            )
        };
    }

    #[inline(never)]
    pub unsafe fn add(to: *mut u64, from: *const u64, other: &[u64]) -> u64 {
        // SAFETY: it touches as many limbs as the slice has, which the caller vouches for.
        unsafe {
            for_each_limb!(
                add_step,
                [],
                ["mov {a}, 0", "adc {a}, 0"],
                to,
                from,
                other,
                0_u64
            )
        }
    }

    #[inline(never)]
    pub unsafe fn sub(to: *mut u64, from: *const u64, other: &[u64]) -> u64 {
        // SAFETY: it touches as many limbs as the slice has, which the caller vouches for.
        unsafe {
            for_each_limb!(
                sub_step,
                [],
                ["mov {a}, 0", "adc {a}, 0"],
                to,
                from,
                other,
                0_u64
            )
        }
    }

    #[inline(never)]
    pub unsafe fn mul(to: *mut u64, other: &[u64], factor: u64) -> u64 {
        // SAFETY: it touches as many limbs as the slice has, which the caller vouches for.
        unsafe { for_each_limb!(mul_step, [], ["adc {a}, 0"], to, to, other, factor) }
    }

    #[inline(never)]
    pub unsafe fn add_product(to: *mut u64, from: *const u64, other: &[u64], factor: u64) -> u64 {
        // SAFETY: it touches as many limbs as the slice has, which the caller vouches for.
        unsafe {
            for_each_limb!(
                add_product_step,
                [],
                ["adox {a}, rcx", "adc {a}, 0"],
                to,
                from,
                other,
                factor
            )
        }
    }

    #[inline(never)]
    pub unsafe fn sub_product(to: *mut u64, from: *const u64, other: &[u64], factor: u64) -> u64 {
        // SAFETY: it touches as many limbs as the slice has, which the caller vouches for.
        unsafe {
            for_each_limb!(
                sub_product_step,
                ["stc"],
                ["adox {a}, rcx", "sbb {a}, -1"],
                to,
                from,
                other,
                factor
            )
        }
    }
}
