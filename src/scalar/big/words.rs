//! Reading the absolute value of a big integer in place.

use dashu_int::{IBig, Word};

const WORD_BITS: i64 = Word::BITS as i64;

pub(crate) fn bit_length(integer: &IBig) -> usize {
    let words = integer.as_sign_words().1;
    words.last().map_or(0, |top| words.len() * Word::BITS as usize - top.leading_zeros() as usize)
}

/// `count` bits from bit `start` up, for a count below 64. Those outside the words are zero.
#[inline]
pub(crate) fn bits_of(words: &[Word], start: i64, count: usize) -> u64 {
    let (first, offset) = (start.div_euclid(WORD_BITS), start.rem_euclid(WORD_BITS));
    let word = |k: i64| {
        usize::try_from(first + k)
            .ok()
            .and_then(|k| words.get(k))
            .map_or(0, |word| u128::from(*word))
    };
    let window = (0..128 / WORD_BITS).fold(0, |window, k| window | word(k) << (k * WORD_BITS));
    (window >> offset) as u64 & ((1 << count) - 1)
}
