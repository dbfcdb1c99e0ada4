//! Tests of whether each value is independent of those before it.

use serde::Serialize;

use super::data::{FEWEST, LEVEL};
use super::goodness::chi_square_tail;
use crate::distribution::{Random, standard_normal_tail};
use crate::stats::batch_means::autocorrelation;
use crate::stats::moments::Moments;

const MOST_LAGS: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Independence {
    /// From lag 1.
    pub autocorrelation: Vec<f64>,
    /// Ljung and Box's test of all those lags together.
    pub autocorrelation_p: Option<f64>,
    pub runs: RunsTests,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct RunsTests {
    pub up_down: Runs,
    pub about_mean: Runs,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Runs {
    pub count: Option<usize>,
    pub expected: Option<f64>,
    pub p: Option<f64>,
}

impl Runs {
    /// Two-sided, by the normal approximation.
    fn new(signs: &[bool], expected: f64, variance: f64) -> Self {
        let count = signs.chunk_by(bool::eq).count();
        let p = (variance > 0.0)
            .then(|| 2.0 * standard_normal_tail((count as f64 - expected).abs() / variance.sqrt()));
        p.map_or_else(Self::default, |p| Self {
            count: Some(count),
            expected: Some(expected),
            p: Some(p),
        })
    }
}

impl Independence {
    pub fn new(values: &[f64], mut random: Random) -> Self {
        let moments = Moments::of(values);
        let n = values.len() as f64;
        let lags: Vec<f64> = (1..=MOST_LAGS.min(values.len() / 4).max(1))
            .map_while(|lag| autocorrelation(values, &moments, lag))
            .collect();
        let portmanteau = n
            * (n + 2.0)
            * lags.iter().zip(1..).map(|(r, lag)| r * r / (n - f64::from(lag))).sum::<f64>();
        let is_testable = values.len() >= FEWEST && moments.min < moments.max;
        // Equal neighbours are put in a random order, which keeps the test's level for rounded
        // values.
        let untied: Vec<(f64, f64)> = values.iter().map(|&value| (value, random.unit())).collect();
        let rises: Vec<bool> = untied.windows(2).map(|pair| pair[1] > pair[0]).collect();
        let above: Vec<bool> = values.iter().map(|&value| Some(value) > moments.mean()).collect();
        let pairs = 2.0
            * above.iter().filter(|&&is| is).count() as f64
            * above.iter().filter(|&&is| !is).count() as f64;
        let [up_down, about_mean] = [
            (rises, (2.0 * n - 1.0) / 3.0, (16.0 * n - 29.0) / 90.0),
            (above, pairs / n + 1.0, pairs * (pairs - n) / (n * n * (n - 1.0))),
        ]
        .map(|(signs, expected, variance)| {
            if is_testable { Runs::new(&signs, expected, variance) } else { Runs::default() }
        });
        Self {
            autocorrelation_p: is_testable.then(|| chi_square_tail(portmanteau, lags.len() as f64)),
            autocorrelation: lags,
            runs: RunsTests { up_down, about_mean },
        }
    }

    /// Whether the values pass all three tests. `None` if there is too little to test.
    pub fn holds(&self) -> Option<bool> {
        let ps = [self.autocorrelation_p, self.runs.up_down.p, self.runs.about_mean.p];
        ps.into_iter().flatten().reduce(f64::min).map(|least| least >= LEVEL / 3.0)
    }
}

/// Whether arrivals per interval vary as Poisson counts do, whose variance is their mean.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Dispersion {
    /// The length of an interval, and how many there are.
    pub interval: Option<f64>,
    pub intervals: usize,
    pub mean: Option<f64>,
    pub variance: Option<f64>,
    /// Variance over mean: above 1 for bursts, below for regular arrivals.
    pub dispersion: Option<f64>,
    /// Two-sided.
    pub p: Option<f64>,
}

impl Dispersion {
    pub fn new(counts: &[f64], interval: f64) -> Self {
        let moments = Moments::of(counts);
        let freedom = counts.len() as f64 - 1.0;
        let Some(dispersion) = moments
            .variance()
            .zip(moments.mean().filter(|&mean| mean > 0.0))
            .map(|(variance, mean)| variance / mean)
        else {
            return Self::default();
        };
        let above = chi_square_tail(freedom * dispersion, freedom);
        Self {
            interval: Some(interval),
            intervals: counts.len(),
            mean: moments.mean(),
            variance: moments.variance(),
            dispersion: Some(dispersion),
            p: Some(2.0 * above.min(1.0 - above)),
        }
    }
}
