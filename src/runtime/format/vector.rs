//! Formats runs of [`Format::Line`](esojit_ir::code::Format::Line) records with vector instructions.
//!
//! Each number becomes a 16-byte slot with its ten digits in bytes 6 to 15, by multiplications that
//! split all numbers at once. Dropping the leading zeros and closing up the slots is a compression
//! with AVX-512, and a shuffle for each number with AVX2.
//!
//! Both routines take as many whole vectors of such records as `records` starts with, and return
//! how many records that was.

use std::arch::x86_64::*;

use esojit_ir::layout::RECORD_SHIFT;

use super::TAG_MASK;

/// The longest line, and the most that a store reaches beyond the text.
const LINE_BYTES: usize = 12;
const OVERREACH: usize = 64;

/// A slot's first word without its digits: a line feed in byte 4, and a minus sign in byte 5.
const PUNCTUATION: i64 = i64::from_le_bytes([0, 0, 0, 0, b'\n', b'-', b'0', b'0']);
const ZEROS: i64 = i64::from_le_bytes([b'0'; 8]);

pub fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
}

pub fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("popcnt")
}

/// From magnitudes in the low halves of 64-bit lanes: the two top digits in bytes 6 and 7 of each
/// lane, and the other eight in order. Each division is a multiplication by a rounded reciprocal.
macro_rules! digits {
    ($magnitudes:expr, $splat64:ident $splat16:ident $mul32:ident $mul_high16:ident $mul_low16:ident
     $sub:ident $or:ident $right64:ident $right16:ident $left64:ident) => {{
        let top = $right64::<57>($mul32($magnitudes, $splat64(1_441_151_881)));
        let eight = $sub($magnitudes, $mul32(top, $splat64(100_000_000)));
        let first = $right64::<40>($mul32(eight, $splat64(109_951_163)));
        let second = $sub(eight, $mul32(first, $splat64(10_000)));
        let fours = $or(first, $left64::<32>(second));
        let hundreds = $right16::<3>($mul_high16(fours, $splat16(5243)));
        let twos = $or(hundreds, $left64::<16>($sub(fours, $mul_low16(hundreds, $splat16(100)))));
        let ones = |twos| {
            let tens = $mul_high16(twos, $splat16(6554));
            $or(tens, $left64::<8>($sub(twos, $mul_low16(tens, $splat16(10)))))
        };
        ($left64::<48>(ones(top)), ones(twos))
    }};
}

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
pub fn lines_avx512(records: &[i64], text: &mut Vec<u8>) -> usize {
    /// One bit in each slot's part of a byte mask.
    const SLOTS: u64 = 0x0001_0001_0001_0001;
    text.reserve(records.len() * LINE_BYTES + OVERREACH);
    let (mut end, mut done, mut line_feeds) = (text.len(), 0, (SLOTS - 1) << 4);
    for group in records.as_chunks::<8>().0 {
        // SAFETY: the group is one vector long.
        let group = unsafe { _mm512_loadu_si512(group.as_ptr().cast()) };
        if _mm512_test_epi64_mask(group, _mm512_set1_epi64(TAG_MASK)) != 0 {
            break;
        }
        // Unpacking takes the even lanes, then the odd ones.
        let group = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), group);
        let values = _mm512_srli_epi64::<RECORD_SHIFT>(group);
        let magnitudes = _mm512_maskz_abs_epi32(0x5555, values);
        let (top, rest) = digits!(magnitudes, _mm512_set1_epi64 _mm512_set1_epi16 _mm512_mul_epu32 _mm512_mulhi_epu16
            _mm512_mullo_epi16 _mm512_sub_epi64 _mm512_or_si512 _mm512_srli_epi64 _mm512_srli_epi16 _mm512_slli_epi64);
        let signs = _mm512_and_si512(_mm512_slli_epi64::<9>(values), _mm512_set1_epi64(1 << 40));
        let top = _mm512_or_si512(top, signs);
        let characters =
            _mm512_unpacklo_epi64(_mm512_set1_epi64(PUNCTUATION ^ 1 << 40), _mm512_set1_epi64(ZEROS));
        for slots in [_mm512_unpacklo_epi64(top, rest), _mm512_unpackhi_epi64(top, rest)] {
            let nonzero = _mm512_test_epi8_mask(slots, slots);
            let (sign, digits) = (nonzero & SLOTS << 5, nonzero & !(SLOTS << 5) | SLOTS << 15);
            // A digit stays from the first that is not zero. A slot starts with the line feed of the one before.
            let kept = digits | !(digits - SLOTS) | sign | std::mem::replace(&mut line_feeds, SLOTS << 4);
            let slots = _mm512_or_si512(slots, characters);
            // SAFETY: `end` is at most a line for each record beyond the old length, and there is room to overreach.
            unsafe {
                _mm512_storeu_si512(
                    text.as_mut_ptr().add(end).cast(),
                    _mm512_maskz_compress_epi8(kept, slots),
                )
            };
            end += kept.count_ones() as usize;
        }
        done += 8;
    }
    // SAFETY: the stores have filled everything up to `end`.
    unsafe { text.set_len(end) };
    text.extend((done > 0).then_some(b'\n'));
    done
}

/// By a slot's count of leading zeros and its sign: the bytes of its line, in order.
static SHUFFLES: [[[u8; 16]; 2]; 10] = {
    let mut table = [[[0; 16]; 2]; 10];
    let mut entry = 0;
    while entry < 10 * 2 * 16 {
        let (zeros, sign, at) = (entry / 32, entry / 16 % 2, entry % 16);
        table[zeros][sign][at] = match 6 + zeros + at - sign {
            _ if at < sign => 5,
            digit @ ..16 => digit as u8,
            _ => 4,
        };
        entry += 1;
    }
    table
};

#[target_feature(enable = "avx2")]
pub fn lines_avx2(records: &[i64], text: &mut Vec<u8>) -> usize {
    text.reserve(records.len() * LINE_BYTES + OVERREACH);
    let (mut end, mut done) = (text.len(), 0);
    for group in records.as_chunks::<4>().0 {
        // SAFETY: the group is one vector long.
        let vector = unsafe { _mm256_loadu_si256(group.as_ptr().cast()) };
        if _mm256_testz_si256(vector, _mm256_set1_epi64x(TAG_MASK)) == 0 {
            break;
        }
        let values = _mm256_srli_epi64::<{ RECORD_SHIFT as i32 }>(vector);
        let magnitudes = _mm256_and_si256(_mm256_abs_epi32(values), _mm256_set1_epi64x(u32::MAX.into()));
        let (top, rest) = digits!(magnitudes, _mm256_set1_epi64x _mm256_set1_epi16 _mm256_mul_epu32 _mm256_mulhi_epu16
            _mm256_mullo_epi16 _mm256_sub_epi64 _mm256_or_si256 _mm256_srli_epi64 _mm256_srli_epi16 _mm256_slli_epi64);
        let (even, odd) = (_mm256_unpacklo_epi64(top, rest), _mm256_unpackhi_epi64(top, rest));
        let (low, high) = (|pair| _mm256_castsi256_si128(pair), |pair| _mm256_extracti128_si256::<1>(pair));
        for (slot, record) in [low(even), low(odd), high(even), high(odd)].into_iter().zip(group) {
            let nonzero = _mm_movemask_epi8(_mm_cmpgt_epi8(slot, _mm_setzero_si128()));
            let (zeros, sign) = (
                (nonzero >> 6 | 1 << 9).trailing_zeros() as usize,
                (record >> (RECORD_SHIFT + 31) & 1) as usize,
            );
            let characters = _mm_or_si128(slot, _mm_set_epi64x(ZEROS, PUNCTUATION));
            // SAFETY: a shuffle is 16 bytes. `end` is at most a line for each record beyond the old
            // length, and there is room to overreach.
            unsafe {
                let line =
                    _mm_shuffle_epi8(characters, _mm_loadu_si128(SHUFFLES[zeros][sign].as_ptr().cast()));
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
