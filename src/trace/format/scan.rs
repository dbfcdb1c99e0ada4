//! Looking for a few kinds of byte, eight bytes at a time. Fields are too short for `memchr` to pay.

const ONES: u64 = u64::MAX / 255;

/// How many of the bytes of a word are digits, from the lowest on.
#[inline(always)]
pub(super) fn leading_digits(word: u64) -> usize {
    let values = word ^ (ONES * u64::from(b'0'));
    // The top bit of each byte that is above 9.
    let others = (values.wrapping_add(ONES * 0x76) | values) & ONES << 7;
    others.trailing_zeros() as usize / 8
}

/// The place of the first byte from `at` on that is one of `marks` or is below `least`, or else the
/// length of `text`. `least` must be ASCII.
#[inline(always)]
pub(super) fn next_mark<const N: usize>(
    text: &[u8],
    mut at: usize,
    marks: [u8; N],
    least: u8,
) -> usize {
    // A borrow can flag a wrong byte, but only above a right one.
    let below = |word: u64, limit: u8| word.wrapping_sub(ONES * u64::from(limit)) & !word;
    while let Some(&bytes) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(bytes);
        let with = |found: u64, mark: u8| found | below(word ^ (ONES * u64::from(mark)), 1);
        let found = marks.into_iter().fold(below(word, least), with) & ONES << 7;
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    while text
        .get(at)
        .is_some_and(|&byte| byte >= least && marks.into_iter().all(|mark| mark != byte))
    {
        at += 1;
    }
    at.min(text.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(512))]

        #[test]
        fn finds_what_a_plain_search_finds(text: Vec<u8>, marks: [u8; 2], least in 0..8u8, at in 0..20usize) {
            let plain = (at..text.len()).find(|&at| marks.contains(&text[at]) || text[at] < least);
            prop_assert_eq!(next_mark(&text, at, marks, least), plain.unwrap_or(text.len()));
        }
    }
}
