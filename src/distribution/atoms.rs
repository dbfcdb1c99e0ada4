//! Distributions with a list of values: constant, counted and empirical ones alike.

use crate::time::Decimal;

/// Values in ascending order, each with its probability.
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    pub values: Vec<f64>,
    pub weights: Vec<f64>,
    cumulative: Vec<f64>,
}

impl Atoms {
    /// The weights need not sum to 1, and values may repeat.
    pub fn new(mut pairs: Vec<(f64, f64)>) -> Self {
        pairs.retain(|pair| pair.1 > 0.0);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = pairs.iter().map(|pair| pair.1).sum();
        let merged = pairs
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|pair| pair.1).sum::<f64>() / total));
        let (values, weights): (Vec<f64>, Vec<f64>) = merged.unzip();
        let cumulative = weights
            .iter()
            .scan(0.0, |sum, weight| {
                Some(*{
                    *sum += weight;
                    sum
                })
            })
            .collect();
        Self { values, weights, cumulative }
    }

    /// A law on `least..=most`, from its mode and the ratio of each probability to the one before.
    /// Values under 1e-20 of the mode's probability are left out.
    pub fn counted(least: f64, mode: f64, most: f64, ratio: impl Fn(f64) -> f64) -> Self {
        let up = std::iter::successors(Some((mode, 1.0)), |&(k, weight)| {
            (k < most && weight > 1e-20).then(|| (k + 1.0, weight * ratio(k + 1.0)))
        });
        let down = std::iter::successors(Some((mode, 1.0)), |&(k, weight)| {
            (k > least && weight > 1e-20).then(|| (k - 1.0, weight / ratio(k)))
        });
        Self::new(up.chain(down.skip(1)).collect())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + Clone {
        self.values.iter().copied().zip(self.weights.iter().copied())
    }

    pub fn cdf(&self, x: f64) -> f64 {
        match self.values.partition_point(|&value| value <= x) {
            0 => 0.0,
            count if count == self.values.len() => 1.0,
            count => self.cumulative[count - 1],
        }
    }

    /// The index of the value that the uniform number `u` picks.
    #[inline]
    pub fn pick(&self, u: f64) -> usize {
        self.cumulative.partition_point(|&sum| sum <= u).min(self.values.len() - 1)
    }

    /// The decimal places that count every short value exactly.
    pub fn places(&self) -> i32 {
        self.values
            .iter()
            .filter_map(|&value| Decimal::from_f64(value)?.places())
            .filter(|&places| places <= 12)
            .max()
            .unwrap_or(0)
    }
}
