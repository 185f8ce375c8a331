//! The routines behind [`Inst::Scan`](esojit_ir::ssa::Inst::Scan) and
//! [`Inst::Pour`](esojit_ir::ssa::Inst::Pour), which every tier calls. Each has a scalar form, and
//! a vector one that is chosen where the processor has it.

use esojit_ir::ssa::{Cond, Space};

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
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        match stride {
            1 => return choose!(avx2::scan, 1),
            2 => return choose!(avx2::scan, 2),
            3 => return choose!(avx2::scan, 3),
            4 => return choose!(avx2::scan, 4),
            -1 => return choose!(avx2::scan, { -1 }),
            -2 => return choose!(avx2::scan, { -2 }),
            -3 => return choose!(avx2::scan, { -3 }),
            -4 => return choose!(avx2::scan, { -4 }),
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
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        return avx2::reverse;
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
    let dividend = u128::from(upper) << 64 | u128::from(lower);
    let result = if IS_REMAINDER {
        dividend.checked_rem(divisor.into())
    } else {
        dividend.checked_div(divisor.into())
    };
    result.unwrap_or(0) as u64
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    /// How many neighbouring elements one step of a scan compares.
    const WINDOW: usize = 16;

    #[target_feature(enable = "avx2")]
    pub unsafe extern "C" fn scan<
        T: Copy + Into<i64>,
        const EQUAL: bool,
        const HOLDS: bool,
        const STRIDE: isize,
    >(
        first: *const u8,
        _: isize,
        operand: i64,
        limit: usize,
    ) -> usize {
        let gap = STRIDE.unsigned_abs();
        let per_window = WINDOW.div_ceil(gap);
        let upward = (0..per_window).fold(0_u16, |mask, lane| mask | 1 << (lane * gap));
        let lanes = if STRIDE > 0 {
            upward
        } else {
            upward.reverse_bits()
        };
        let mut count = 0;
        let mut at = first.cast::<T>();
        // A window ends before the element after its own, so it is readable while there is one.
        while count + per_window < limit && (size_of::<T>() == 8 || i32::try_from(operand).is_ok())
        {
            let window = if STRIDE > 0 {
                at
            } else {
                at.wrapping_sub(WINDOW - 1)
            };
            // SAFETY: as just said.
            let stops = unsafe { stops::<T, EQUAL, HOLDS>(window, operand, lanes) };
            if let Some(stops) = stops {
                let before = if STRIDE > 0 {
                    stops.trailing_zeros()
                } else {
                    stops.leading_zeros()
                };
                return count + before as usize / gap;
            }
            count += per_window;
            at = at.wrapping_offset(per_window as isize * STRIDE);
        }
        // SAFETY: what is left lies within the caller's limit.
        count
            + unsafe {
                super::scan_one_by_one::<T, EQUAL, HOLDS>(at.cast(), STRIDE, operand, limit - count)
            }
    }

    /// A bit for each element among the `lanes` of `window` that ends the scan, if any does. The window
    /// must be readable.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn stops<T, const EQUAL: bool, const HOLDS: bool>(
        window: *const T,
        operand: i64,
        lanes: u16,
    ) -> Option<u16> {
        let per_vector = 32 / size_of::<T>();
        let stops_from = |start: usize| {
            // SAFETY: this vector lies within the window.
            let elements = unsafe { _mm256_loadu_si256(window.add(start).cast()) };
            let holds = match (size_of::<T>(), EQUAL) {
                (8, true) => _mm256_cmpeq_epi64(_mm256_set1_epi64x(operand), elements),
                (8, false) => _mm256_cmpgt_epi64(_mm256_set1_epi64x(operand), elements),
                (_, true) => _mm256_cmpeq_epi32(_mm256_set1_epi32(operand as i32), elements),
                (_, false) => _mm256_cmpgt_epi32(_mm256_set1_epi32(operand as i32), elements),
            };
            let half = |at: usize| -i32::from(lanes >> (start + at * per_vector / 8) & 1);
            let counted = _mm256_setr_epi32(
                half(0),
                half(1),
                half(2),
                half(3),
                half(4),
                half(5),
                half(6),
                half(7),
            );
            if HOLDS {
                _mm256_andnot_si256(holds, counted)
            } else {
                _mm256_and_si256(holds, counted)
            }
        };
        // Most windows have none, and then no bits are gathered.
        let mut any = _mm256_setzero_si256();
        for vector in 0..WINDOW / per_vector {
            any = _mm256_or_si256(any, stops_from(vector * per_vector));
        }
        if _mm256_movemask_epi8(any) == 0 {
            return None;
        }
        let mut bits = 0;
        for start in (0..WINDOW / per_vector).map(|vector| vector * per_vector) {
            let found = match size_of::<T>() {
                8 => _mm256_movemask_pd(_mm256_castsi256_pd(stops_from(start))),
                _ => _mm256_movemask_ps(_mm256_castsi256_ps(stops_from(start))),
            };
            bits |= (found as u16) << start;
        }
        Some(bits)
    }

    #[target_feature(enable = "avx2")]
    pub unsafe extern "C" fn reverse(top: *mut i64, to: *mut i64, count: usize) {
        if count < 4 {
            // SAFETY: the contract is the same.
            return unsafe { super::reverse(top, to, count) };
        }
        // SAFETY: each call below has `index + 4 ≤ count`.
        let four = |index: usize| unsafe {
            let words = _mm256_loadu_si256(top.sub(index + 4).cast());
            _mm256_storeu_si256(
                to.add(index).cast(),
                _mm256_permute4x64_epi64::<0b00_01_10_11>(words),
            );
        };
        // Going in fours and ending with an overlapping one avoids a tail of unpredictable length.
        let mut index = 0;
        while index + 4 < count {
            four(index);
            index += 4;
        }
        four(count - 4);
    }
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
