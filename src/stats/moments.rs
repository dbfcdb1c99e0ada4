//! The mean, spread and extremes of a stream of values.

use crate::numeric::vector::sums_and_extremes;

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
    pub fn of(values: &[f64]) -> Self {
        Self::of_terms([values], |[value]| value)
    }

    /// Of the gaps between some times, and that from the time `before` them.
    pub fn of_gaps(before: Option<f64>, times: &[f64]) -> Self {
        let Some((first, later)) = times.split_first() else { return Self::default() };
        let mut gaps = Self::of(before.map(|before| first - before).as_slice());
        gaps.join(Self::of_terms([later, times], |[time, before]| time - before));
        gaps
    }

    /// Distances are taken from the first term, so that a small spread on a large mean loses no
    /// digits.
    fn of_terms<const N: usize>(columns: [&[f64]; N], term: impl Fn([f64; N]) -> f64) -> Self {
        if columns[0].is_empty() {
            return Self::default();
        }
        let centre = term(columns.map(|column| column[0]));
        let [sum, squares, min, max] = sums_and_extremes(columns, term, centre);
        let count = columns[0].len() as f64;
        let squares = if min == max {
            0.0
        } else {
            (squares - (sum - count * centre).powi(2) / count).max(0.0)
        };
        Self { count: count as u64, sum, squares, min, max }
    }

    pub fn push(&mut self, value: f64) {
        self.join(Self { count: 1, sum: value, squares: 0.0, min: value, max: value });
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The gaps between the first 21 squares are the odd numbers up to 39, whose variance is 4 × 20 × 21 / 12.
    #[test]
    fn gaps_count_from_the_time_before_if_there_is_one() {
        let squares: Vec<f64> = (0..=20).map(|root| f64::from(root * root)).collect();
        for gaps in [Moments::of_gaps(None, &squares), Moments::of_gaps(Some(0.0), &squares[1..])] {
            assert_eq!((gaps.count, gaps.sum, gaps.min, gaps.max), (20, 400.0, 1.0, 39.0));
            assert!((gaps.variance().unwrap() - 140.0).abs() < 1e-12);
        }
        assert_eq!(Moments::of_gaps(None, &[5.0]).count, 0);
        assert_eq!(Moments::of_gaps(Some(5.0), &[]).count, 0);
    }
}
