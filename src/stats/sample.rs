//! A stream of times with its percentiles: exact while it is short, within 0.1% beyond.

use super::moments::Moments;
use crate::vector::vectorized;

const EXACT_UP_TO: usize = 100_000;
/// A bin is a float's exponent and the top 9 bits of its fraction. Its middle is then within 2⁻¹⁰
/// of anything in it.
const SHIFT: u32 = 52 - 9;
/// The lowest bins take everything up to 2⁻⁸⁰ ticks.
const LOWEST: u64 = (1023 - 80) << 9;

/// Zeros are common, so they rotate over this many bins: increments of one bin would stall.
const ZERO_BINS: u32 = 256;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sample {
    pub moments: Moments,
    /// Every value, until there are too many.
    values: Vec<f64>,
    /// How many values are in each bin, once there are too many to keep.
    bins: Vec<u64>,
    /// The factor that the bins' values are to be multiplied by, if the sample was scaled.
    factor: Option<f64>,
}

#[inline(always)]
fn bin(value: f64) -> usize {
    ((value.abs().to_bits() >> SHIFT) as u32).saturating_sub(LOWEST as u32) as usize
}

impl Sample {
    pub fn add(&mut self, values: &[f64]) {
        self.moments.join(Moments::of(values));
        if self.moments.count <= EXACT_UP_TO as u64 {
            return self.values.extend_from_slice(values);
        }
        self.bins.resize(self.bins.len().max(bin(self.moments.max).max(ZERO_BINS as usize) + 1), 0);
        let bins = &mut self.bins[..];
        std::mem::take(&mut self.values).into_iter().for_each(|value| bins[bin(value)] += 1);
        // Bins are found in a pass of their own, so that counting never waits for an index.
        let mut places = [0u32; 256];
        for part in values.chunks(places.len()) {
            vectorized(
                #[inline(always)]
                || {
                    for ((place, &value), row) in places.iter_mut().zip(part).zip(0u32..) {
                        *place = (bin(value) as u32).max(row % ZERO_BINS);
                    }
                },
            );
            let (fours, rest) = places[..part.len()].as_chunks::<4>();
            fours.iter().for_each(|four| four.iter().for_each(|&place| bins[place as usize] += 1));
            rest.iter().for_each(|&place| bins[place as usize] += 1);
        }
    }

    pub fn join(&mut self, mut other: Self) {
        if self.bins.len() < other.bins.len() {
            std::mem::swap(self, &mut other);
        }
        if other.bins.is_empty() {
            return self.add(&other.values);
        }
        self.moments.join(other.moments);
        self.bins.iter_mut().zip(other.bins.iter()).for_each(|(count, more)| *count += more);
    }

    /// The finished sample with every value times a positive `factor`.
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            moments: self.moments.scaled(factor),
            values: self.values.iter().map(|value| value * factor).collect(),
            bins: self.bins.clone(),
            factor: Some(factor),
        }
    }

    /// The values in ascending order, each with how many there are of it.
    pub fn counts(&self) -> Vec<(f64, u64)> {
        if self.bins.is_empty() {
            let mut values = self.values.clone();
            values.sort_unstable_by(f64::total_cmp);
            return values
                .chunk_by(|a, b| a == b)
                .map(|same| (same[0], same.len() as u64))
                .collect();
        }
        let Moments { min, max, .. } = self.moments;
        let middle =
            |index: usize| f64::from_bits((index as u64 + LOWEST) << SHIFT | 1 << (SHIFT - 1));
        let value = |index: usize| {
            if index < ZERO_BINS as usize {
                min
            } else {
                (self.factor.unwrap_or(1.0) * middle(index)).clamp(min, max)
            }
        };
        self.bins
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, count)| *count > 0)
            .map(|(index, count)| (value(index), count))
            .collect()
    }

    /// Nearest-rank percentiles, given in billionths.
    pub fn percentiles(&self, billionths: impl IntoIterator<Item = u64>) -> Vec<Option<f64>> {
        let counts = self.counts();
        let at = |share: u64| {
            let rank = (u128::from(self.moments.count) * u128::from(share)).div_ceil(1_000_000_000);
            let mut seen = 0;
            let reaches = |(_, count): &&(f64, u64)| {
                seen += u128::from(*count);
                seen >= rank
            };
            counts.iter().find(reaches).map(|&(value, _)| value)
        };
        billionths.into_iter().map(at).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn percentiles_of_squares(count: u32) -> Vec<Option<f64>> {
        let mut sample = Sample::default();
        let values: Vec<f64> = (1..=count).rev().map(|k| f64::from(k).powi(2)).collect();
        values.chunks(777).for_each(|part| sample.add(part));
        sample.percentiles([500_000_000, 990_000_000, 999_000_000])
    }

    #[test]
    fn exact_up_to_a_hundred_thousand_and_close_beyond() {
        assert_eq!(
            percentiles_of_squares(100_000),
            [50_000f64, 99_000.0, 99_900.0].map(|k| Some(k * k))
        );
        for (got, rank) in
            percentiles_of_squares(300_000).into_iter().zip([150_000f64, 297_000.0, 299_700.0])
        {
            assert!((got.unwrap() / (rank * rank) - 1.0).abs() < 0.001);
        }
    }
}
