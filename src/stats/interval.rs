//! Confidence intervals by Student's t.

use std::cell::Cell;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::distribution::standard_normal_quantile;
use crate::error::{Error, Result};

/// A confidence interval. All of it is `None` where there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// Its lower end.
    pub low: Option<f64>,
    /// Its upper end.
    pub high: Option<f64>,
    /// The whole width, from low to high.
    pub width: Option<f64>,
}

/// The mean of a figure over replications.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// `None` if the figure was undefined in all of them.
    pub mean: Option<f64>,
    /// The confidence interval of that mean.
    pub interval: Interval,
}

impl Interval {
    pub(crate) fn check_confidence(confidence: f64) -> Result<f64> {
        if 0.0 < confidence && confidence <= 0.999_999 {
            Ok(confidence)
        } else {
            Err(Error::usage(format!(
                "--confidence must be above 0 and below 1, such as 0.95, not {confidence}"
            )))
        }
    }

    /// The interval with its upper half made `times` as long.
    pub(crate) fn stretched_up(self, times: f64) -> Self {
        let width = self.width.map(|width| width / 2.0 * (1.0 + times));
        Self { high: self.low.zip(width).map(|(low, width)| low + width), width, ..self }
    }

    /// The interval around an estimate whose `variance` has `freedom` degrees of freedom.
    pub(crate) fn around(estimate: f64, variance: f64, freedom: u64, confidence: f64) -> Self {
        let Some(quantile) = student_quantile(freedom, (1.0 + confidence) / 2.0) else {
            return Self::default();
        };
        let half = quantile * variance.sqrt();
        Self { low: Some(estimate - half), high: Some(estimate + half), width: Some(2.0 * half) }
    }
}

/// The last answer is kept, since thousands of figures ask in turn for the same one.
fn student_quantile(freedom: u64, p: f64) -> Option<f64> {
    thread_local!(static LAST: Cell<((u64, f64), f64)> = const { Cell::new(((0, 0.0), 0.0)) });
    if LAST.get().0 != (freedom, p) {
        let student = StudentsT::new(0.0, 1.0, freedom as f64).ok()?;
        let quantile =
            if freedom > 10_000 { standard_normal_quantile(p) } else { student.inverse_cdf(p) };
        LAST.set(((freedom, p), quantile));
    }
    Some(LAST.get().1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_those_of_the_tables() {
        for (freedom, confidence, t) in
            [(1, 0.95, 12.706), (9, 0.95, 2.262), (30, 0.99, 2.750), (1_000_000, 0.95, 1.960)]
        {
            assert!(
                (Interval::around(0.0, 1.0, freedom, confidence).high.unwrap() - t).abs() < 1e-3
            );
        }
    }
}
