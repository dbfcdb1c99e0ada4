//! The fast path in AVX2: a whole line of up to 32 bytes at a time.
//!
//! A file's lines have few *shapes*: where the digits are, and what stands between them. Once the
//! portable reader has accepted a line, its shape is remembered with the shuffle that lines up the
//! digits of both numbers, and lines of that shape need no further parsing.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::plain_column::PlainColumn;
use crate::numeric::vector::Avx2;

const WIDTH: usize = 32;
/// The digits of one number, padded with zeros to the tick.
const DIGITS: usize = 16;
const SLOT_BITS: u32 = 8;
/// Line ends are found for this many bytes before any of those lines is read, so that reading one
/// line does not wait for the one before.
const SLAB: usize = 1024;
/// Less text than this is left to the portable reader.
pub(super) const LEAST_BYTES: usize = SLAB + WIDTH;
const MOST_LINES: usize = SLAB / 4;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Shape {
    line: [u8; WIDTH],
    /// Where each digit comes from in the line's first half, and in its second.
    shuffles: [[u8; WIDTH]; 2],
    /// A bit for each byte that is no digit, up to the line end. 0 marks an empty slot.
    others: u32,
}

pub(super) struct Shapes {
    _has_avx2: Avx2,
    columns: Option<[PlainColumn; 2]>,
    slots: Box<[Shape; 1 << SLOT_BITS]>,
}

#[inline(always)]
fn slot(others: u32) -> usize {
    (others.wrapping_mul(0x9e37_79b1) >> (32 - SLOT_BITS)) as usize
}

impl Shapes {
    pub fn new(avx2: Avx2) -> Self {
        let empty = Shape { line: [0; WIDTH], shuffles: [[0; WIDTH]; 2], others: 0 };
        Self { _has_avx2: avx2, columns: None, slots: Box::new([empty; 1 << SLOT_BITS]) }
    }

    /// Remembers the shape of a line that the portable reader has accepted, if it is short enough.
    pub fn learn(&mut self, line: &[u8], columns: [PlainColumn; 2]) -> Option<()> {
        if line.len() > WIDTH {
            return None;
        }
        if self.columns.replace(columns) != Some(columns) {
            self.slots.iter_mut().for_each(|shape| shape.others = 0);
        }
        let mut shape = Shape { line: [0; WIDTH], shuffles: [[0x80; WIDTH]; 2], others: 0 };
        let mut at = 0;
        for (half, column) in columns.iter().enumerate() {
            at += line[at..].iter().position(u8::is_ascii_digit)?;
            let whole = line[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let mut place = DIGITS.checked_sub(whole + column.places)?;
            column
                .base
                .checked_mul(10u64.pow(column.places as u32))
                .filter(|&base| base < 10u64.pow(DIGITS as u32))?;
            while matches!(line[at], b'0'..=b'9' | b'.') {
                if line[at] != b'.' {
                    *shape.shuffles[at / DIGITS][half * DIGITS..][..DIGITS].get_mut(place)? =
                        (at % DIGITS) as u8;
                    place += 1;
                }
                at += 1;
            }
        }
        shape.line[..line.len()].copy_from_slice(line);
        shape.others =
            line.iter().enumerate().map(|(at, byte)| u32::from(!byte.is_ascii_digit()) << at).sum();
        self.slots[slot(shape.others)] = shape;
        Some(())
    }

    /// Reads lines of known shapes off the front of `text`, and returns their length.
    pub fn read(&self, text: &[u8], ticks: [&mut Vec<f64>; 2]) -> usize {
        let Some(columns) = self.columns else { return 0 };
        // SAFETY: `self` was made from an `Avx2`, which proves these features.
        #[expect(unsafe_code)]
        unsafe {
            self.read_wide(text, columns, ticks)
        }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn read_wide(
        &self,
        text: &[u8],
        columns: [PlainColumn; 2],
        [first, second]: [&mut Vec<f64>; 2],
    ) -> usize {
        let bases = columns.map(|column| column.base * 10u64.pow(column.places as u32));
        let [high, low] = [
            bases.map(|base| (base / 100_000_000) as i32),
            bases.map(|base| (base % 100_000_000) as i32),
        ];
        let base = _mm_setr_epi32(high[0], high[1], low[0], low[1]);
        let factors = _mm_setr_pd(columns[0].factor, columns[1].factor);
        let mut ends = [0u16; MOST_LINES + 8];
        let mut values = [[0.0; MOST_LINES]; 2];
        let mut done = 0;
        while let Some(slab) = text[done..].first_chunk::<LEAST_BYTES>() {
            let lines = line_ends(slab, &mut ends);
            let mut start = 0;
            let mut count = 0;
            for &end in &ends[..lines] {
                let Some(&bytes) = slab[start % SLAB..].first_chunk::<WIDTH>() else { break };
                let (bytes, length): (__m256i, _) = (cast(bytes), usize::from(end) - start);
                let digits = _mm256_sub_epi8(bytes, _mm256_set1_epi8(b'0' as i8));
                // Adding with saturation sets the top bit of every byte above 9.
                let others = _bzhi_u32(
                    _mm256_movemask_epi8(_mm256_adds_epu8(digits, _mm256_set1_epi8(0x76))) as u32,
                    length as u32,
                );
                let shape = &self.slots[slot(others)];
                let same = _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, cast(shape.line))) as u32;
                if length > WIDTH || others != shape.others || others & !same != 0 {
                    break;
                }
                let from_first = _mm256_shuffle_epi8(
                    _mm256_permute2x128_si256::<0x00>(digits, digits),
                    cast(shape.shuffles[0]),
                );
                let from_second = _mm256_shuffle_epi8(
                    _mm256_permute2x128_si256::<0x11>(digits, digits),
                    cast(shape.shuffles[1]),
                );
                // Neighbours join into pairs, fours, then two eights for each number.
                let pairs = _mm256_maddubs_epi16(
                    _mm256_or_si256(from_first, from_second),
                    _mm256_set1_epi16(1 << 8 | 10),
                );
                let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
                let eights = _mm256_madd_epi16(
                    _mm256_packus_epi32(fours, fours),
                    _mm256_set1_epi32(1 << 16 | 10_000),
                );
                let eights = _mm_sub_epi32(
                    _mm_unpacklo_epi32(
                        _mm256_castsi256_si128(eights),
                        _mm256_extracti128_si256::<1>(eights),
                    ),
                    base,
                );
                let eights = _mm256_cvtepi32_pd(eights);
                let ticks = _mm_add_pd(
                    _mm_mul_pd(_mm256_castpd256_pd128(eights), _mm_set1_pd(1e8)),
                    _mm256_extractf128_pd::<1>(eights),
                );
                [values[0][count % MOST_LINES], values[1][count % MOST_LINES]] =
                    cast::<_, [f64; 2]>(_mm_mul_pd(ticks, factors));
                start = usize::from(end);
                count += 1;
            }
            first.extend_from_slice(&values[0][..count]);
            second.extend_from_slice(&values[1][..count]);
            done += start;
            if count < lines || count == 0 {
                break;
            }
        }
        done
    }
}

/// Notes where each line of the slab ends, just past its line feed, and returns how many do.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[inline]
fn line_ends(slab: &[u8; LEAST_BYTES], ends: &mut [u16; MOST_LINES + 8]) -> usize {
    let mut count = 0;
    for (block, halves) in slab[..SLAB].as_chunks::<WIDTH>().0.as_chunks::<2>().0.iter().enumerate()
    {
        let feeds = |half: [u8; WIDTH]| {
            u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(
                cast(half),
                _mm256_set1_epi8(b'\n' as i8),
            )) as u32)
        };
        let mut feeds = feeds(halves[0]) | feeds(halves[1]) << 32;
        let total = count + feeds.count_ones() as usize;
        if total > MOST_LINES {
            break;
        }
        // Write four ends at a time, even if fewer are left, to save a branch for each.
        loop {
            for end in &mut ends[count..count + 4] {
                *end = (2 * WIDTH * block) as u16 + feeds.trailing_zeros() as u16 + 1;
                feeds &= feeds.wrapping_sub(1);
            }
            count += 4;
            if count >= total {
                break;
            }
        }
        count = total;
    }
    count
}
