//! The fast path for an ordinary line of an access log: 64 bytes at a time, with a bit for each.
//!
//! Such a line has its stamp near its start, no other bracket, no escape or tab, and one blank between
//! fields. Any other is left to `log_fields`, and a property test checks that the two agree.

use crate::numeric::vector::Avx2;

/// If the first line of `text` is ordinary: its length with its line end, and how many of its fields, from
/// the stamp on, are now in `fields`.
#[inline(always)]
pub(super) fn scan<'a>(
    avx2: Avx2,
    text: &'a [u8],
    fields: &mut [&'a [u8]],
) -> Option<(usize, usize)> {
    let head = text.first_chunk()?;

    let stamp = (marks(avx2, head) | avx2.places_of(head, b'"', b'#')).trailing_zeros() as usize;
    let text = &text[stamp..];
    let mut block = text.first_chunk()?;
    // The stamp's own brackets and blank, then the blank after it.
    let mut passed = marks(avx2, block) & !1;
    let closer = passed.trailing_zeros() as usize;
    let is_stamp =
        matches!(block, [b'[', b'0'..=b'9', _, b'/', ..] | [b'[', b'0'..=b'9', _, _, _, b'-', ..])
            && matches!(block.get(closer..), Some([b']', b' ', ..]))
            && closer > 5
            && head[0].is_ascii_graphic()
            && (stamp == 0 || head[stamp - 1] == b' ');
    if !is_stamp {
        return None;
    }
    passed ^= passed - 1;

    let mut count = 0;
    let mut start = 0;
    let mut at = 0;
    // What the last byte of a block hands on to the next block.
    let (mut in_quotes, mut after_divider, mut after_quotes) = (0, 0, 0);
    let end = loop {
        let stops = marks(avx2, block) & !passed;
        let inside = stops.wrapping_sub(1) & !stops & !passed;
        let quotes = avx2.places_of(block, b'"', b'"') & inside;
        let quoted = running_parity(quotes) ^ in_quotes;
        let mut dividers = avx2.places_of(block, b' ', b' ') & inside & !quoted;
        let closers = quotes & !quoted;
        let stray =
            (dividers << 1 | after_divider) & dividers | (closers << 1 | after_quotes) & !dividers;
        if stray & inside != 0 {
            return None;
        }
        (in_quotes, after_divider, after_quotes) =
            ((quoted >> 63).wrapping_neg(), dividers >> 63, closers >> 63);
        while dividers != 0 {
            let end = at + dividers.trailing_zeros() as usize;
            *fields.get_mut(count)? = text.get(start..end)?;
            (start, count) = (end + 1, count + 1);
            dividers &= dividers - 1;
        }
        if stops != 0 {
            break at + stops.trailing_zeros() as usize;
        }
        (at, passed) = (at + 64, 0);
        block = text[at..].first_chunk()?;
    };
    let last = text.get(start..end).filter(|last| last.last().is_some_and(u8::is_ascii_graphic))?;
    *fields.get_mut(count)? = last;
    match text[end..] {
        [b'\n', ..] => Some((stamp + end + 1, count + 1)),
        [b'\r', b'\n', ..] => Some((stamp + end + 2, count + 1)),
        _ => None,
    }
}

/// Each bit says whether an odd number of bits are set up to there.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, reach| bits ^ bits << reach)
}

/// Brackets, backslashes and control characters.
#[inline(always)]
fn marks(avx2: Avx2, block: &[u8; 64]) -> u64 {
    avx2.places_of(block, b'[', b']') | avx2.places_of(block, 0, b' ' - 1)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::log_fields::split;
    use super::*;

    /// The fields that the fast path finds in a line, if it takes it.
    fn scanned(line: &str) -> Option<Vec<Vec<u8>>> {
        let text = format!("{line}\n{:128}", "");
        let mut fields = [&[][..]; 32];
        let (length, count) = scan(Avx2::detect()?, text.as_bytes(), &mut fields)?;
        assert_eq!(length, line.len() + 1);
        Some(fields[..count].iter().map(|field| field.to_vec()).collect())
    }

    #[test]
    fn takes_a_line_of_nginx() {
        let line =
            r#"::1 - - [01/Mar/2025:10:00:02 +0000] "GET /a/7?b HTTP/1.1" 200 5 "-" "x y" 2.000"#;
        assert_eq!(scanned(line).map(|fields| fields.len()), Avx2::detect().map(|_| 7));
    }

    proptest! {
        #![proptest_config(crate::seeded(3000))]

        #[test]
        fn finds_the_fields_that_splitting_does(
            line in r#"(a{1,30} ){0,3}\[(01/Mar|2025-)[0 ]{0,20}\]( ([a0é]{1,20}|(a=)?"[a ]{0,70}")){1,9}"#,
            flaws in prop::collection::vec((any::<prop::sample::Index>(), r#"[ \t"\\\[\]#a]"#), 0..3),
        ) {
            let mut line = line;
            for (place, flaw) in flaws {
                line.insert_str(line.floor_char_boundary(place.index(line.len() + 1)), &flaw);
            }
            if let Some(fast) = scanned(&line) {
                let mut slow = Vec::new();
                split(line.as_bytes(), &mut slow);
                let stamp = slow.iter().position(|field| field.starts_with(b"[")).unwrap();
                prop_assert_eq!(fast, &slow[stamp..]);
            }
        }
    }
}
