//! Counts of times, in bins that are a fixed share of their size.

use super::moments::Moments;
use crate::numeric::vector::vectorized;

/// A bin is a float's exponent and the top 9 bits of its fraction. Its middle is then within 2⁻¹⁰
/// of anything in it.
const SHIFT: u32 = 52 - 9;
/// Anything below 2⁻⁸⁰ ticks counts as zero.
const LOWEST: u32 = (1023 - 80) << 9;

/// Zeros are common, so they rotate over this many bins: increments of one bin would stall.
const ZERO_BINS: u32 = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct Bins {
    /// The counts of the zero bins, then of each bin from `first` to the highest in use.
    counts: Vec<u64>,
    first: u32,
}

#[inline(always)]
fn bin(value: f64) -> u32 {
    (value.abs().to_bits() >> SHIFT) as u32
}

/// Finds each value's index in the counts, given that the bins start at `first`. Returns the lowest
/// bin that a nonzero value needs.
#[inline(always)]
fn find_places(values: &[f64], first: u32, places: &mut [u32; ZERO_BINS as usize]) -> u32 {
    let below = first.saturating_sub(ZERO_BINS);
    vectorized(
        #[inline(always)]
        move || {
            let mut lowest = u32::MAX - LOWEST;
            for ((place, &value), row) in places.iter_mut().zip(values).zip(0u32..) {
                *place = bin(value).saturating_sub(below).max(row);
                // For a zero this wraps, which leaves it out.
                lowest = lowest.min(bin(value).wrapping_sub(LOWEST));
            }
            lowest + LOWEST
        },
    )
}

impl Bins {
    /// Makes room for the bins from `first` up to `end`.
    fn reach(&mut self, first: u32, end: u32) {
        let zeros = ZERO_BINS as usize;
        if self.counts.len() <= zeros {
            self.counts.resize(zeros, 0);
            self.first = first;
        } else if first < self.first {
            self.counts.splice(zeros..zeros, std::iter::repeat_n(0, (self.first - first) as usize));
            self.first = first;
        }
        self.counts
            .resize(self.counts.len().max(zeros + end.saturating_sub(self.first) as usize), 0);
    }

    /// `moments` are those of the values.
    pub fn add(&mut self, values: &[f64], moments: &Moments) {
        let end = bin(moments.max).max(bin(moments.min)) + 1;
        if !values.is_empty() && moments.min > 0.0 && bin(moments.min) >= LOWEST {
            self.reach(bin(moments.min), end);
            let below = u64::from(self.first - ZERO_BINS);
            return self.count(values, |value| (value.to_bits() >> SHIFT) - below);
        }
        // Where there are zeros, places are found in a pass of their own, which needs no branch.
        let mut places = [0; ZERO_BINS as usize];
        for part in values.chunks(places.len()) {
            let first = self.first;
            let lowest = find_places(part, first, &mut places);
            self.reach(lowest, end);
            if self.first != first {
                find_places(part, self.first, &mut places);
            }
            self.count(&places[..part.len()], u64::from);
        }
    }

    #[inline(always)]
    fn count<T: Copy>(&mut self, items: &[T], place: impl Fn(T) -> u64) {
        let counts = &mut self.counts[..];
        let mut count = |place: u64| counts[place as usize] += 1;
        let (blocks, rest) = items.as_chunks::<8>();
        // Compute a block's indices first, so that loads do not wait behind the increments.
        blocks.iter().for_each(|block| block.map(&place).into_iter().for_each(&mut count));
        rest.iter().for_each(|&item| count(place(item)));
    }

    pub fn join(&mut self, other: &Self) {
        let Some((zeros, counts)) = other.counts.split_at_checked(ZERO_BINS as usize) else {
            return;
        };
        self.reach(
            other.first,
            if counts.is_empty() { 0 } else { other.first + counts.len() as u32 },
        );
        self.counts[0] += zeros.iter().sum::<u64>();
        let own = self.counts.iter_mut().skip(zeros.len() + (other.first - self.first) as usize);
        own.zip(counts).for_each(|(count, more)| *count += more);
    }

    /// The middle of each bin that is in use, in ascending order, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (f64, u64)> {
        let (zeros, counts) = self.counts.split_at(self.counts.len().min(ZERO_BINS as usize));
        let middle = |bin: u64| f64::from_bits(bin << SHIFT | 1 << (SHIFT - 1));
        let others = counts
            .iter()
            .zip(u64::from(self.first)..)
            .map(move |(&count, bin)| (middle(bin), count));
        std::iter::once((0.0, zeros.iter().sum())).chain(others).filter(|&(_, count)| count > 0)
    }
}
