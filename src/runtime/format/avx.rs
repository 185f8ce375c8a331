//! Formats [slots](super::slots) by a compression with AVX-512, or by a shuffle for each with AVX2.

use std::arch::x86_64::*;

use esojit_ir::layout::RECORD_SHIFT;

use super::TAG_MASK;
use super::slots::{CHARACTERS, LINE_BYTES, OVERREACH, SHUFFLES};

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
}

pub fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("popcnt")
}

/// From magnitudes in the low halves of 64-bit lanes: the two top digits of each, and the other
/// eight, both with the least significant in the lane's first byte.
///
/// A quotient q by d is a multiplication by a rounded reciprocal. Adding q · (2^k - d) to the
/// dividend then leaves the remainder in the low k bits, and q above it.
macro_rules! digits {
    ($magnitudes:expr, $splat64:ident $splat32:ident $splat16:ident $widening_mul:ident $mul32:ident
     $mul16:ident $mul_high16:ident $add:ident $sub:ident $right64:ident $right16:ident) => {{
        let top = $right64::<57>($widening_mul($magnitudes, $splat64(1_441_151_881)));
        let eight = $sub($magnitudes, $widening_mul(top, $splat64(100_000_000)));
        let high = $right64::<40>($widening_mul(eight, $splat64(109_951_163)));
        let fours = $add(eight, $widening_mul(high, $splat64((1 << 32) - 10_000)));
        let high = $right16::<3>($mul_high16(fours, $splat16(5243)));
        let twos = $add(fours, $mul32(high, $splat32((1 << 16) - 100)));
        let ones = |twos| {
            $add(
                twos,
                $mul16($mul_high16(twos, $splat16(6554)), $splat16((1 << 8) - 10)),
            )
        };
        (ones(top), ones(twos))
    }};
}

/// For four numbers, from the given one on: where each byte of their slots is, among the eight low
/// digits of all and then their top digits. Byte 7 of the latter is the sign, and byte 2 is zero.
const fn gather(first: usize) -> [u8; 64] {
    const WITHIN: [u8; 16] = [66, 66, 66, 66, 66, 71, 65, 64, 7, 6, 5, 4, 3, 2, 1, 0];
    let (mut bytes, mut at) = ([0; 64], 0);
    while at < 64 {
        bytes[at] = WITHIN[at % 16] + 8 * (first + at / 16) as u8;
        at += 1;
    }
    bytes
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn lines_avx512(records: &[i64], text: &mut Vec<u8>) -> usize {
    /// One bit in each slot's part of a byte mask.
    const SLOTS: u64 = 0x0001_0001_0001_0001;
    text.reserve(records.len() * LINE_BYTES + OVERREACH);
    let start = text.as_mut_ptr();
    let mut end = text.len();
    let mut done = 0;
    let mut line_feeds = (SLOTS - 1) << 4;
    // SAFETY: each array is as long as the vector.
    let (gathers, characters) = unsafe {
        let gathers =
            const { [gather(0), gather(4)] }.map(|bytes| _mm512_loadu_si512(bytes.as_ptr().cast()));
        (
            gathers,
            _mm512_broadcast_i32x4(_mm_loadu_si128(CHARACTERS.as_ptr().cast())),
        )
    };
    // Two vectors at a time, since one alone is a single long chain of dependent instructions.
    for pair in records.as_chunks::<16>().0 {
        // SAFETY: the pair is two vectors long.
        let pair = [0, 8].map(|at| unsafe { _mm512_loadu_si512(pair[at..].as_ptr().cast()) });
        if _mm512_test_epi64_mask(
            _mm512_or_si512(pair[0], pair[1]),
            _mm512_set1_epi64(TAG_MASK),
        ) != 0
        {
            break;
        }
        let split = |group| {
            let magnitudes =
                _mm512_maskz_abs_epi32(0x5555, _mm512_srli_epi64::<RECORD_SHIFT>(group));
            let (top, rest) = digits!(magnitudes, _mm512_set1_epi64 _mm512_set1_epi32 _mm512_set1_epi16 _mm512_mul_epu32
                _mm512_mullo_epi32 _mm512_mullo_epi16 _mm512_mulhi_epu16 _mm512_add_epi64 _mm512_sub_epi64
                _mm512_srli_epi64 _mm512_srli_epi16);
            let signs = _mm512_and_si512(
                _mm512_slli_epi64::<{ 25 - RECORD_SHIFT }>(group),
                _mm512_set1_epi64(1 << 56),
            );
            let top = _mm512_or_si512(top, signs);
            [
                _mm512_permutex2var_epi8(rest, gathers[0], top),
                _mm512_permutex2var_epi8(rest, gathers[1], top),
            ]
        };
        for &slots in [split(pair[0]), split(pair[1])].as_flattened() {
            let nonzero = _mm512_test_epi8_mask(slots, slots);
            let sign = nonzero & SLOTS << 5;
            let digits = nonzero & !(SLOTS << 5) | SLOTS << 15;
            // A digit stays from the first that is not zero. A slot starts with the line feed of
            // the one before.
            let kept =
                digits | !(digits - SLOTS) | sign | std::mem::replace(&mut line_feeds, SLOTS << 4);
            let slots = _mm512_or_si512(slots, characters);
            // SAFETY: `end` is at most a line for each record beyond the old length, and there is
            // room to overreach.
            unsafe {
                _mm512_storeu_si512(
                    start.add(end).cast(),
                    _mm512_mask_compress_epi8(slots, kept, slots),
                );
            };
            end += kept.count_ones() as usize;
        }
        done += 16;
    }
    // SAFETY: the stores have filled everything up to `end`.
    unsafe { text.set_len(end) };
    text.extend((done > 0).then_some(b'\n'));
    done
}

#[target_feature(enable = "avx2")]
pub fn lines_avx2(records: &[i64], text: &mut Vec<u8>) -> usize {
    text.reserve(records.len() * LINE_BYTES + OVERREACH);
    let mut end = text.len();
    let mut done = 0;
    for group in records.as_chunks::<4>().0 {
        // SAFETY: the group is one vector long.
        let vector = unsafe { _mm256_loadu_si256(group.as_ptr().cast()) };
        if _mm256_testz_si256(vector, _mm256_set1_epi64x(TAG_MASK)) == 0 {
            break;
        }
        let values = _mm256_srli_epi64::<{ RECORD_SHIFT as i32 }>(vector);
        let magnitudes = _mm256_and_si256(
            _mm256_abs_epi32(values),
            _mm256_set1_epi64x(u32::MAX.into()),
        );
        let (top, rest) = digits!(magnitudes, _mm256_set1_epi64x _mm256_set1_epi32 _mm256_set1_epi16 _mm256_mul_epu32
            _mm256_mullo_epi32 _mm256_mullo_epi16 _mm256_mulhi_epu16 _mm256_add_epi64 _mm256_sub_epi64
            _mm256_srli_epi64 _mm256_srli_epi16);
        let backward = _mm256_broadcastsi128_si256(_mm_set_epi8(
            0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        ));
        let even = _mm256_shuffle_epi8(_mm256_unpacklo_epi64(rest, top), backward);
        let odd = _mm256_shuffle_epi8(_mm256_unpackhi_epi64(rest, top), backward);
        let (low, high) = (
            |pair| _mm256_castsi256_si128(pair),
            |pair| _mm256_extracti128_si256::<1>(pair),
        );
        for (slot, record) in [low(even), low(odd), high(even), high(odd)]
            .into_iter()
            .zip(group)
        {
            let nonzero = _mm_movemask_epi8(_mm_cmpgt_epi8(slot, _mm_setzero_si128()));
            let zeros = (nonzero >> 6 | 1 << 9).trailing_zeros() as usize;
            let sign = (record >> (RECORD_SHIFT + 31) & 1) as usize;
            // SAFETY: both tables' rows are 16 bytes. `end` is at most a line for each record
            // beyond the old length, and there is room to overreach.
            unsafe {
                let characters = _mm_or_si128(slot, _mm_loadu_si128(CHARACTERS.as_ptr().cast()));
                let line = _mm_shuffle_epi8(
                    characters,
                    _mm_loadu_si128(SHUFFLES[zeros][sign].as_ptr().cast()),
                );
                _mm_storeu_si128(text.as_mut_ptr().add(end).cast(), line);
            }
            end += 11 - zeros + sign;
        }
        done += 4;
    }
    // SAFETY: the stores have filled everything up to `end`.
    unsafe { text.set_len(end) };
    done
}
