//! Limbs as dashu's numbers, whose words have 32 bits on some targets.

use dashu_int::{UBig, Word};

const WORDS_PER_LIMB: usize = (u64::BITS / Word::BITS) as usize;

pub fn number(limbs: &[u64]) -> UBig {
    if let Some(words) = as_words(limbs) {
        return UBig::from_words(words);
    }
    let words =
        |&limb: &u64| (0..WORDS_PER_LIMB as u32).map(move |at| (limb >> (at * Word::BITS)) as Word);
    UBig::from_words(&limbs.iter().flat_map(words).collect::<Vec<_>>())
}

/// The same memory, if the two are alike.
fn as_words(limbs: &[u64]) -> Option<&[Word]> {
    // SAFETY: both are then `u64`.
    (WORDS_PER_LIMB == 1)
        .then(|| unsafe { std::slice::from_raw_parts(limbs.as_ptr().cast(), limbs.len()) })
}

pub fn length(number: &UBig) -> usize {
    number.as_words().len().div_ceil(WORDS_PER_LIMB)
}

/// Makes `limbs` hold `number`, which must fit.
pub fn store(limbs: &mut [u64], number: &UBig) {
    let (used, rest) = limbs.split_at_mut(length(number));
    for (limb, words) in used
        .iter_mut()
        .zip(number.as_words().chunks(WORDS_PER_LIMB))
    {
        *limb = words
            .iter()
            .rfold(0, |high, &word| u128::from(word) | high << Word::BITS) as u64;
    }
    rest.fill(0);
}
