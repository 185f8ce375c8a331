//! Formats [slots](super::slots) with NEON, four at a time.

use std::arch::aarch64::*;

use esojit_ir::layout::RECORD_SHIFT;

use super::TAG_MASK;
use super::slots::{CHARACTERS, LINE_BYTES, OVERREACH, SHUFFLES};

/// Where the bytes of the first slot are, among the two top digits of all four, their next four, and their last four.
/// Those of each later slot are 4 further on. An index beyond them gives zero.
const GATHER: [u8; 16] = [99, 99, 99, 99, 99, 99, 2, 3, 16, 17, 18, 19, 32, 33, 34, 35];

pub fn is_available() -> bool {
    std::arch::is_aarch64_feature_detected!("neon")
}

/// The high words of the products with `factor`.
#[inline]
#[target_feature(enable = "neon")]
fn high_products(numbers: uint32x4_t, factor: u32) -> uint32x4_t {
    let (low, high) = (
        vmull_n_u32(vget_low_u32(numbers), factor),
        vmull_high_n_u32(numbers, factor),
    );
    vuzp2q_u32(vreinterpretq_u32_u64(low), vreinterpretq_u32_u64(high))
}

/// The four digits of each number below 10,000, with the most significant first.
#[inline]
#[target_feature(enable = "neon")]
fn digits(fours: uint32x4_t) -> uint8x16_t {
    let hundreds = vshrq_n_u32::<19>(vmulq_n_u32(fours, 5243));
    let twos = vreinterpretq_u16_u32(vsliq_n_u32::<16>(
        hundreds,
        vmlsq_n_u32(fours, hundreds, 100),
    ));
    let tens = vshrq_n_u16::<10>(vmulq_n_u16(twos, 103));
    vreinterpretq_u8_u16(vsliq_n_u16::<8>(tens, vmlsq_n_u16(twos, tens, 10)))
}

#[target_feature(enable = "neon")]
pub fn lines(records: &[i64], text: &mut Vec<u8>) -> usize {
    text.reserve(records.len() * LINE_BYTES + OVERREACH);
    let (mut end, mut done) = (text.len(), 0);
    // SAFETY: the array is as long as the vector.
    let load = |bytes: &[u8; 16]| unsafe { vld1q_u8(bytes.as_ptr()) };
    for group in records.as_chunks::<4>().0 {
        if group.iter().fold(0, |all, record| all | record) & TAG_MASK != 0 {
            break;
        }
        // SAFETY: the group is two vectors long.
        let int64x2x2_t(low, high) = unsafe { vld1q_s64_x2(group.as_ptr()) };
        let values = vshrn_high_n_s64::<{ RECORD_SHIFT as i32 }>(
            vshrn_n_s64::<{ RECORD_SHIFT as i32 }>(low),
            high,
        );
        let magnitudes = vreinterpretq_u32_s32(vabsq_s32(values));
        let top = vshrq_n_u32::<25>(high_products(magnitudes, 1_441_151_881));
        let eight = vmlsq_n_u32(magnitudes, top, 100_000_000);
        let middle = vshrq_n_u32::<8>(high_products(eight, 109_951_163));
        let all = uint8x16x3_t(
            digits(top),
            digits(middle),
            digits(vmlsq_n_u32(eight, middle, 10_000)),
        );
        for (record, index) in group.iter().zip(0..) {
            let slot = vqtbl3q_u8(all, vaddq_u8(load(&GATHER), vdupq_n_u8(4 * index)));
            // Four bits for each byte that is not zero.
            let nonzero = vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(
                vreinterpretq_u16_u8(vtstq_u8(slot, slot)),
            )));
            let zeros = (nonzero >> 24 | 1 << 36).trailing_zeros() as usize / 4;
            let sign = (record >> (RECORD_SHIFT + 31) & 1) as usize;
            let line = vqtbl1q_u8(
                vorrq_u8(slot, load(&CHARACTERS)),
                load(&SHUFFLES[zeros][sign]),
            );
            // SAFETY: `end` is at most a line for each record beyond the old length, and there is room to overreach.
            unsafe { vst1q_u8(text.as_mut_ptr().add(end), line) };
            end += 11 - zeros + sign;
        }
        done += 4;
    }
    // SAFETY: the stores have filled everything up to `end`.
    unsafe { text.set_len(end) };
    done
}
