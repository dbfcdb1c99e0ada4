//! Estimates from independent replications, and the end of a warm-up.

use super::interval::Interval;
use super::moments::Moments;

/// An estimate of a mean, with the variance of that estimate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeanEstimate {
    pub mean: f64,
    pub variance: Option<f64>,
    freedom: u64,
}

impl MeanEstimate {
    pub fn of(values: &[f64]) -> Option<Self> {
        let moments = Moments::of(values);
        Some(Self {
            mean: moments.mean()?,
            variance: moments.variance().map(|variance| variance / values.len() as f64),
            freedom: moments.count - 1,
        })
    }

    /// Corrects for how far `controls` were from their known mean, by regression on them (Lavenberg
    /// and Welch, 1981). `None` if they do not vary or are too few.
    pub fn controlled(values: &[f64], controls: &[f64], known_mean: f64) -> Option<Self> {
        let of_values = Moments::of(values);
        let of_controls = Moments::of(controls);
        let count = values.len() as f64;
        let mean = of_values.mean()?;
        let control_mean = of_controls.mean()?;
        let spread = of_controls
            .variance()
            .filter(|&variance| variance > 1e-24 * control_mean * control_mean && count > 2.0)?
            * (count - 1.0);
        let centred = || {
            values
                .iter()
                .zip(controls)
                .map(|(value, control)| (value - mean, control - control_mean))
        };
        let slope = centred().map(|(value, control)| value * control).sum::<f64>() / spread;
        let residual =
            centred().map(|(value, control)| (value - slope * control).powi(2)).sum::<f64>()
                / (count - 2.0);
        // If the control is the figure itself, the residual is only rounding error.
        let residual = if residual > 1e-24 * mean * mean { residual } else { 0.0 };
        let miss = control_mean - known_mean;
        Some(Self {
            mean: mean - slope * miss,
            variance: Some(residual * (1.0 / count + miss * miss / spread)),
            freedom: of_values.count - 2,
        })
    }

    pub fn interval(self, confidence: f64) -> Interval {
        self.variance.map_or_else(Interval::default, |variance| {
            Interval::around(self.mean, variance, self.freedom, confidence)
        })
    }

    /// The share of the variance of `plain` that this estimate removes.
    pub fn saving(self, plain: Self) -> Option<f64> {
        Some(1.0 - self.variance? / plain.variance.filter(|&variance| variance > 0.0)?)
    }
}

/// How many values to drop from the front, of at most half: the number that leaves the smallest
/// standard error. On means of five jobs this is MSER-5 (White and Spratt).
pub(crate) fn truncation(values: &[f64]) -> usize {
    let mut rest = Moments::default();
    let mut best = (f64::INFINITY, 0);
    for (dropped, value) in values.iter().enumerate().rev() {
        rest.join(Moments::of(&[*value]));
        let error = rest.variance().map_or(f64::INFINITY, |variance| {
            variance * (rest.count - 1) as f64 / (rest.count as f64).powi(2)
        });
        if 2 * dropped <= values.len() && error <= best.0 {
            best = (error, dropped);
        }
    }
    best.1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warm_up_ends_where_the_climb_does() {
        let values: Vec<f64> =
            (0..200).map(|step| f64::from(if step < 30 { step } else { 40 + step % 2 })).collect();
        assert_eq!(truncation(&values), 30);
        assert_eq!(truncation(&[3.0; 50]), 0);
    }

    #[test]
    fn a_control_that_explains_everything_leaves_no_variance() {
        let estimate = MeanEstimate::controlled(&[3.0, 5.0, 9.0], &[1.0, 2.0, 4.0], 2.0).unwrap();
        assert!((estimate.mean - 5.0).abs() < 1e-12 && estimate.variance.unwrap() < 1e-24);
    }
}
