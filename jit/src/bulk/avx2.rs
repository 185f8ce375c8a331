//! Scans and pours with AVX2.

use std::arch::x86_64::*;

/// How many neighbouring elements one step of a scan compares.
const WINDOW: usize = 16;

pub fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
}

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
    while count + per_window < limit && (size_of::<T>() == 8 || i32::try_from(operand).is_ok()) {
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
