//! The routines behind [`Inst::Scan`](esojit_ir::ssa::Inst::Scan) and
//! [`Inst::Pour`](esojit_ir::ssa::Inst::Pour), which every tier calls. Each has a scalar form, and
//! a vector one that is chosen where the processor has it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "aarch64")]
mod neon;

use esojit_ir::ssa::{Cond, Space};

#[cfg(target_arch = "x86_64")]
use avx2 as vector;
#[cfg(target_arch = "aarch64")]
use neon as vector;

/// Takes the first element, the stride in elements, the operand and the limit; returns the count.
///
/// All memory from the first element to the last that the limit allows must be readable.
pub type Scan = unsafe extern "C" fn(*const u8, isize, i64, usize) -> usize;

/// Takes the source, the destination and the count. Both must be valid for that many words, and
/// apart.
pub type Pour = unsafe extern "C" fn(*mut i64, *mut i64, usize);

/// The scan of elements of `space`, `stride` apart, that goes on while `cond` holds.
pub fn scan(space: Space, cond: Cond, stride: i32) -> Scan {
    macro_rules! choose {
        ($($routine:ident)::+ $(, $extra:tt)?) => {
            match (space == Space::Tape, cond) {
                (true, Cond::Eq) => $($routine)::+::<i32, true, true $(, $extra)?>,
                (true, Cond::Ne) => $($routine)::+::<i32, true, false $(, $extra)?>,
                (true, Cond::Lt) => $($routine)::+::<i32, false, true $(, $extra)?>,
                (true, Cond::Ge) => $($routine)::+::<i32, false, false $(, $extra)?>,
                (false, Cond::Eq) => $($routine)::+::<i64, true, true $(, $extra)?>,
                (false, Cond::Ne) => $($routine)::+::<i64, true, false $(, $extra)?>,
                (false, Cond::Lt) => $($routine)::+::<i64, false, true $(, $extra)?>,
                (false, Cond::Ge) => $($routine)::+::<i64, false, false $(, $extra)?>,
                (_, Cond::Below | Cond::NotBelow) => unreachable!("scans are signed"),
            }
        };
    }
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if vector::is_available() {
        match stride {
            1 => return choose!(vector::scan, 1),
            2 => return choose!(vector::scan, 2),
            3 => return choose!(vector::scan, 3),
            4 => return choose!(vector::scan, 4),
            -1 => return choose!(vector::scan, { -1 }),
            -2 => return choose!(vector::scan, { -2 }),
            -3 => return choose!(vector::scan, { -3 }),
            -4 => return choose!(vector::scan, { -4 }),
            _ => {}
        }
    }
    let _ = stride;
    choose!(scan_one_by_one)
}

/// The pour out of `space`.
pub fn pour(space: Space) -> Pour {
    match space {
        Space::StackHighs(_) => return reverse_and_clear,
        Space::QueueHighs(_) => return copy_and_clear,
        _ => {}
    }
    if matches!(space, Space::Queue(_)) {
        return copy;
    }
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if vector::is_available() {
        return vector::reverse;
    }
    reverse
}

/// The test is "equal" or "less", and the scan goes on while its outcome is `HOLDS`.
unsafe extern "C" fn scan_one_by_one<T: Copy + Into<i64>, const EQUAL: bool, const HOLDS: bool>(
    first: *const u8,
    stride: isize,
    operand: i64,
    limit: usize,
) -> usize {
    let goes_on = |index: usize| {
        // SAFETY: `index` is below the limit, so the caller vouches for this element.
        let element: i64 =
            unsafe { first.cast::<T>().offset(index as isize * stride).read() }.into();
        (if EQUAL {
            element == operand
        } else {
            element < operand
        }) == HOLDS
    };
    let mut count = 0;
    while count + 4 <= limit {
        if let Some(stop) = (count..count + 4).find(|&index| !goes_on(index)) {
            return stop;
        }
        count += 4;
    }
    (count..limit)
        .find(|&index| !goes_on(index))
        .unwrap_or(limit)
}

unsafe extern "C" fn copy(from: *mut i64, to: *mut i64, count: usize) {
    // SAFETY: this is the contract of `Pour`.
    unsafe { from.copy_to(to, count) }
}

unsafe extern "C" fn reverse(top: *mut i64, to: *mut i64, count: usize) {
    for index in 0..count {
        // SAFETY: the source is the `count` words below `top`.
        unsafe { to.add(index).write(top.sub(index + 1).read()) }
    }
}

unsafe extern "C" fn copy_and_clear(from: *mut i64, to: *mut i64, count: usize) {
    // SAFETY: this is the contract of `Pour`.
    unsafe {
        copy(from, to, count);
        from.write_bytes(0, count);
    }
}

unsafe extern "C" fn reverse_and_clear(top: *mut i64, to: *mut i64, count: usize) {
    // SAFETY: as in `reverse`.
    unsafe {
        reverse(top, to, count);
        top.sub(count).write_bytes(0, count);
    }
}

/// What [`Inst::Divide`](esojit_ir::ssa::Inst::Divide) gives.
#[inline]
pub extern "C" fn divide<const IS_REMAINDER: bool>(upper: u64, lower: u64, divisor: u64) -> u64 {
    // Only there does the compiler's routine come down to one instruction.
    if !cfg!(target_arch = "x86_64") && upper < divisor {
        let (quotient, remainder) = esojit_ir::wide::divide(upper, lower, divisor);
        return if IS_REMAINDER { remainder } else { quotient };
    }
    let dividend = u128::from(upper) << 64 | u128::from(lower);
    let result = if IS_REMAINDER {
        dividend.checked_rem(divisor.into())
    } else {
        dividend.checked_div(divisor.into())
    };
    result.unwrap_or(0) as u64
}

#[cfg(test)]
mod tests {
    use esojit_ir::code::ListId;

    use super::*;

    fn check_scans<T: Copy + Into<i64> + From<i8>>(space: Space) {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let stride = random
                .choice([1, 2, 3, 4, 9, -1, -2, -3, -4, -9_i32])
                .unwrap();
            let cond = random
                .choice([Cond::Eq, Cond::Ne, Cond::Lt, Cond::Ge])
                .unwrap();
            let limit = random.usize(1..70);
            let usual = random.i8(-1..=1);
            let gap = stride.unsigned_abs() as usize;
            let operand = random.choice([0, 1, -1, 1 << 32]).unwrap();
            // Exactly the memory that the contract allows, so that valgrind sees any overrun.
            let mut element = || {
                T::from(if random.u8(..30) == 0 {
                    random.i8(-1..=1)
                } else {
                    usual
                })
            };
            let memory: Box<[T]> = (0..=(limit - 1) * gap).map(|_| element()).collect();
            let first = if stride > 0 { 0 } else { memory.len() - 1 };
            let at = |index: usize| {
                memory[first.wrapping_add_signed(index as isize * stride as isize)].into()
            };
            let expected = (0..limit)
                .take_while(|&index| cond.holds(at(index), operand))
                .count();
            let start = memory.as_ptr().wrapping_add(first).cast();
            // SAFETY: `memory` spans `limit` elements from `first`.
            let found =
                unsafe { scan(space, cond, stride)(start, stride as isize, operand, limit) };
            assert_eq!(
                found, expected,
                "{cond} {operand}, stride {stride}, limit {limit}"
            );
        }
    }

    #[test]
    fn scans_stop_at_the_first_miss_or_the_limit() {
        check_scans::<i32>(Space::Tape);
        check_scans::<i64>(Space::Cells);
    }

    #[test]
    fn pours_out_of_a_stack_reverse() {
        for routine in [reverse, pour(Space::Stack(ListId(0)))] {
            for count in 0..40 {
                let (source, mut target): (Vec<i64>, _) =
                    ((0..count).collect(), vec![-1; count as usize]);
                // SAFETY: both hold `count` words.
                unsafe {
                    routine(
                        source.as_ptr_range().end.cast_mut(),
                        target.as_mut_ptr(),
                        source.len(),
                    );
                };
                assert!(target.iter().eq(source.iter().rev()));
            }
        }
    }
}
