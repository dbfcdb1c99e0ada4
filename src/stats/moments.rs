//! The mean, spread and extremes of a stream of values.

use crate::vector::sums_and_extremes;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub count: u64,
    pub sum: f64,
    /// The sum of squared distances from the mean.
    squares: f64,
    pub min: f64,
    pub max: f64,
}

impl Default for Moments {
    fn default() -> Self {
        Self { count: 0, sum: 0.0, squares: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }
}

impl Moments {
    /// Distances are taken from the first value, so that a small spread on a large mean loses no
    /// digits.
    pub fn of(values: &[f64]) -> Self {
        let Some(&centre) = values.first() else { return Self::default() };
        let [sum, squares, min, max] = sums_and_extremes(values, centre);
        let count = values.len() as f64;
        let squares = if min == max {
            0.0
        } else {
            (squares - (sum - count * centre).powi(2) / count).max(0.0)
        };
        Self { count: values.len() as u64, sum, squares, min, max }
    }

    /// Joins two sets by the rule of Chan, Golub and LeVeque.
    pub fn join(&mut self, other: Self) {
        if let (Some(mine), Some(theirs)) = (self.mean(), other.mean()) {
            let n = self.count as f64;
            let m = other.count as f64;
            self.squares += (mine - theirs).powi(2) * n * m / (n + m);
        }
        self.count += other.count;
        self.sum += other.sum;
        self.squares += other.squares;
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
    }

    /// Those of the same values times a positive `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            count: self.count,
            sum: factor * self.sum,
            squares: factor * factor * self.squares,
            min: factor * self.min,
            max: factor * self.max,
        }
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    /// Divides by n − 1.
    pub fn variance(&self) -> Option<f64> {
        (self.count > 1).then(|| {
            if self.min == self.max { 0.0 } else { self.squares / (self.count - 1) as f64 }
        })
    }

    pub fn sd(&self) -> Option<f64> {
        self.variance().map(f64::sqrt)
    }

    pub fn cv(&self) -> Option<f64> {
        Some(self.sd()? / self.mean().filter(|&mean| mean > 0.0)?)
    }
}
