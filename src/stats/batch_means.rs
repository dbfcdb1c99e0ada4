//! An interval for the mean of correlated values, from the means of long batches of them.

use super::interval::Interval;
use super::moments::Moments;
use crate::numeric::float::ratio;

/// When there are this many batches, neighbours are joined.
const MOST_BATCHES: usize = 2048;
/// Fewer batches than this cannot show that they are uncorrelated.
const FEWEST_TESTED: usize = 32;
const FEWEST_VALUES: usize = 200;
/// The least effective sample size. A smaller run that passes the other tests has most likely just
/// missed the long waits.
const FEWEST_INDEPENDENT: f64 = 100.0;
const NEARLY_UNCORRELATED: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct BatchMeans {
    size: usize,
    sums: Vec<f64>,
    /// The sum and the count of the batch being filled.
    open: (f64, usize),
    values: Moments,
}

impl Default for BatchMeans {
    fn default() -> Self {
        Self { size: 1, sums: Vec::new(), open: (0.0, 0), values: Moments::default() }
    }
}

fn joined(sums: &[f64]) -> Vec<f64> {
    sums.as_chunks::<2>().0.iter().map(|[first, second]| first + second).collect()
}

/// The sample autocorrelation at one lag. `None` if the values do not vary.
pub(crate) fn autocorrelation(values: &[f64], moments: &Moments, lag: usize) -> Option<f64> {
    let mean = moments.mean()?;
    let squares =
        moments.variance().filter(|&variance| variance > 0.0)? * (values.len() - 1) as f64;
    Some(
        crate::numeric::vector::sum_of([values.get(lag..)?, values], |[later, earlier]| {
            (later - mean) * (earlier - mean)
        }) / squares,
    )
}

impl BatchMeans {
    pub fn add(&mut self, mut values: &[f64]) {
        self.values.join(Moments::of(values));
        while !values.is_empty() {
            let (taken, rest) = values.split_at(values.len().min(self.size - self.open.1));
            self.open = (self.open.0 + taken.iter().sum::<f64>(), self.open.1 + taken.len());
            values = rest;
            if self.open.1 == self.size {
                self.sums.push(std::mem::take(&mut self.open).0);
            }
            if self.sums.len() == MOST_BATCHES {
                self.sums = joined(&self.sums);
                self.size *= 2;
            }
        }
    }

    /// The interval around `mean`, with the values divided by `unit`; or why there is none.
    ///
    /// Batches double in length until their lag-1 correlation is small, and then further, until 16
    /// to 63 are left, so that any remaining correlation does not narrow the interval.
    ///
    /// A queue's mean is skewed: a run that happened to miss the rare long waits has both a low
    /// mean and a low variance, and passes every test. So the upper end is moved up, the more so
    /// the nearer the run is to being too short. `shortness` is the caller's own measure of that
    /// nearness, from 0 to 1.
    pub fn interval(
        &self,
        mean: f64,
        unit: f64,
        confidence: f64,
        shortness: f64,
    ) -> Result<Interval, &'static str> {
        let count = self.sums.len() * self.size + self.open.1;
        if count < FEWEST_VALUES {
            return Err("the trace is too short: it needs 200 jobs at least");
        }
        let correlation =
            |sums: &[f64]| autocorrelation(sums, &Moments::of(sums), 1).unwrap_or(0.0);
        let mut sums = self.sums.clone();
        let mut size = self.size;
        let mut has_passed = false;
        while sums.len() >= if has_passed { 2 * FEWEST_TESTED } else { FEWEST_TESTED } {
            has_passed |= correlation(&sums) <= NEARLY_UNCORRELATED;
            sums = joined(&sums);
            size *= 2;
        }
        // A slow trend hides in short batches and shows in long ones.
        if !has_passed || correlation(&sums) > 2.5 / (sums.len() as f64).sqrt() {
            return Err("its batches stay correlated however long they grow: the trace is too \
                        short, or trending");
        }
        let variance = Moments::of(&sums).variance().unwrap_or(0.0) / (size as f64 * count as f64);
        let own = ratio(FEWEST_INDEPENDENT * variance, self.values.variance().unwrap_or(0.0))
            .unwrap_or(0.0);
        if own > 1.0 {
            return Err(
                "the trace is too short: its jobs are worth fewer than 100 independent ones",
            );
        }
        let even =
            Interval::around(mean, variance / (unit * unit), sums.len() as u64 - 1, confidence);
        Ok(even.stretched_up(1.0 + 3.0 * own.max(shortness).sqrt()))
    }
}
