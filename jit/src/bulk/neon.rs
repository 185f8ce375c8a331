//! Scans and pours with NEON.

use std::arch::aarch64::*;

/// How many vectors one step of a scan tests.
const VECTORS: usize = 4;

pub fn is_available() -> bool {
    std::arch::is_aarch64_feature_detected!("neon")
}

/// A vector of every `gap`th element from `from` on. As many elements as it has lanes, times `gap`, must be readable.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn gather<T>(from: *const T, gap: usize) -> int64x2_t {
    let (words, halves) = (from.cast::<i64>(), from.cast::<i32>());
    // SAFETY: that is what each of these reads.
    unsafe {
        match (size_of::<T>(), gap) {
            (8, 1) => vld1q_s64(words),
            (8, 2) => vld2q_s64(words).0,
            (8, 3) => vld3q_s64(words).0,
            (8, _) => vld4q_s64(words).0,
            (_, 1) => vreinterpretq_s64_s32(vld1q_s32(halves)),
            (_, 2) => vreinterpretq_s64_s32(vld2q_s32(halves).0),
            (_, 3) => vreinterpretq_s64_s32(vld3q_s32(halves).0),
            _ => vreinterpretq_s64_s32(vld4q_s32(halves).0),
        }
    }
}

/// The vectors only find the step in which it stops.
#[target_feature(enable = "neon")]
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
    let (gap, lanes) = (STRIDE.unsigned_abs(), 16 / size_of::<T>());
    let per_step = VECTORS * lanes;
    let (mut count, mut at) = (0, first.cast::<T>());
    // A step reads on to just before the element above its highest. Going up that is readable while there is one,
    // and going down once the first element is behind.
    if STRIDE < -1 {
        // SAFETY: this is within the caller's limit.
        count = unsafe {
            super::scan_one_by_one::<T, EQUAL, HOLDS>(first, STRIDE, operand, limit.min(1))
        };
        if count == 0 {
            return 0;
        }
        at = at.wrapping_offset(STRIDE);
    }
    while count + per_step < limit && (size_of::<T>() == 8 || i32::try_from(operand).is_ok()) {
        let lowest = if STRIDE > 0 {
            at
        } else {
            at.wrapping_sub((per_step - 1) * gap)
        };
        let mut stops = vdupq_n_u32(0);
        for vector in 0..VECTORS {
            // SAFETY: as just said.
            let elements = unsafe { gather(lowest.add(vector * lanes * gap), gap) };
            let halves = vreinterpretq_s32_s64(elements);
            let holds = match (size_of::<T>(), EQUAL) {
                (8, true) => vreinterpretq_u32_u64(vceqq_s64(elements, vdupq_n_s64(operand))),
                (8, false) => vreinterpretq_u32_u64(vcltq_s64(elements, vdupq_n_s64(operand))),
                (_, true) => vceqq_s32(halves, vdupq_n_s32(operand as i32)),
                (_, false) => vcltq_s32(halves, vdupq_n_s32(operand as i32)),
            };
            stops = if HOLDS {
                vornq_u32(stops, holds)
            } else {
                vorrq_u32(stops, holds)
            };
        }
        if vmaxvq_u32(stops) != 0 {
            break;
        }
        count += per_step;
        at = at.wrapping_offset(per_step as isize * STRIDE);
    }
    // SAFETY: what is left lies within the caller's limit.
    count
        + unsafe {
            super::scan_one_by_one::<T, EQUAL, HOLDS>(at.cast(), STRIDE, operand, limit - count)
        }
}

#[target_feature(enable = "neon")]
pub unsafe extern "C" fn reverse(top: *mut i64, to: *mut i64, count: usize) {
    let paired = count - count % 2;
    // SAFETY: the source is the `count` words below `top`, and the destination as many.
    unsafe {
        for index in (0..paired).step_by(2) {
            let words = vld1q_s64(top.sub(index + 2));
            vst1q_s64(to.add(index), vextq_s64::<1>(words, words));
        }
        super::reverse(top.sub(paired), to.add(paired), count - paired);
    }
}
