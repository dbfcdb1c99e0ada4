//! Estimates from independent replications.

use indexmap::IndexMap;

use super::interval::{Estimate, Interval};
use super::moments::Moments;

/// Gathers named figures over independent replications, in memory that does not grow with them.
#[derive(Debug, Default)]
pub(crate) struct Estimator {
    figures: IndexMap<String, Observations, foldhash::fast::RandomState>,
    /// Whether replications 2k and 2k + 1 are an antithetic pair.
    pub is_paired: bool,
    /// The true mean of the control variate, if there is one.
    pub known_control: Option<f64>,
    replications: usize,
    control: f64,
}

#[derive(Debug, Default)]
struct Observations {
    single: Regression,
    paired: Regression,
    /// The number of the last replication that had the figure, and its value and control.
    last: Option<(usize, [f64; 2])>,
}

impl Estimator {
    /// Begins the next replication, whose control variate came out as `control`.
    pub fn begin(&mut self, control: f64) {
        self.replications += 1;
        self.control = control;
    }

    pub fn replications(&self) -> usize {
        self.replications
    }

    /// Takes one figure of the present replication.
    pub fn add(&mut self, path: &str, value: Option<f64>) {
        let known = self.figures.get_index_of(path);
        let place = known
            .unwrap_or_else(|| self.figures.insert_full(path.into(), Observations::default()).0);
        let Some(value) = value else { return };
        let figure = &mut self.figures[place];
        let number = self.replications - 1;
        figure.single.add(value, self.control);
        if let Some((before, [other, control])) =
            figure.last.replace((number, [value, self.control]))
            && self.is_paired
            && before / 2 == number / 2
        {
            figure.paired.add((value + other) / 2.0, (self.control + control) / 2.0);
        }
    }

    /// One figure: from the replications alone, then from their pairs, then with the control too.
    pub fn stages(&self, path: &str) -> Option<[MeanEstimate; 3]> {
        let Observations { single, paired, .. } = self.figures.get(path)?;
        let units = if self.is_paired { paired } else { single };
        let controlled = self.known_control.and_then(|known| units.controlled(known));
        Some([single.plain()?, units.plain()?, controlled.or(units.plain())?])
    }

    /// The mean of a count, which is 0 in a replication that lacks it.
    pub fn mean_count(&self, path: &str) -> f64 {
        self.figures
            .get(path)
            .map_or(0.0, |figure| figure.single.values.sum / self.replications as f64)
    }

    pub fn estimate(&self, path: &str, confidence: f64) -> Estimate {
        self.stages(path).map_or_else(Estimate::default, |[.., best]| Estimate {
            mean: Some(best.mean),
            interval: best.interval(confidence),
        })
    }

    /// In order of appearance.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.figures.keys().map(String::as_str)
    }
}

/// The moments of some values and of their controls.
#[derive(Debug, Default)]
struct Regression {
    values: Moments,
    controls: Moments,
    /// The sum of the products of their distances from their means.
    products: f64,
}

impl Regression {
    fn add(&mut self, value: f64, control: f64) {
        let distance = value - self.values.mean().unwrap_or(value);
        self.values.push(value);
        self.controls.push(control);
        self.products += distance * (control - self.controls.mean().unwrap_or(control));
    }

    fn plain(&self) -> Option<MeanEstimate> {
        let count = self.values.count;
        Some(MeanEstimate {
            mean: self.values.mean()?,
            variance: self.values.variance().map(|variance| variance / count as f64),
            freedom: count - 1,
        })
    }

    /// Corrects for how far the controls were from their known mean, by regression on them (Lavenberg
    /// and Welch, 1981). `None` if they do not vary or are too few.
    fn controlled(&self, known_mean: f64) -> Option<MeanEstimate> {
        let count = self.values.count as f64;
        let control_mean = self.controls.mean()?;
        let varies =
            |&variance: &f64| variance > 1e-24 * control_mean * control_mean && count > 2.0;
        let spread = self.controls.variance().filter(varies)? * (count - 1.0);
        let squares = self.values.variance()? * (count - 1.0);
        let slope = self.products / spread;
        // If the control is the figure itself, what is left is only rounding error.
        let residual = Some(squares - slope * self.products).filter(|&left| left > 1e-10 * squares);
        let miss = control_mean - known_mean;
        Some(MeanEstimate {
            mean: self.values.mean()? - slope * miss,
            variance: Some(
                residual.unwrap_or(0.0) / (count - 2.0) * (1.0 / count + miss * miss / spread),
            ),
            freedom: self.values.count - 2,
        })
    }
}

/// An estimate of a mean, with the variance of that estimate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeanEstimate {
    pub mean: f64,
    variance: Option<f64>,
    freedom: u64,
}

impl MeanEstimate {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_control_that_explains_everything_leaves_no_variance() {
        let mut estimator = Estimator { known_control: Some(2.0), ..Estimator::default() };
        for (value, control) in [(3.0, 1.0), (5.0, 2.0), (9.0, 4.0)] {
            estimator.begin(control);
            estimator.add("x", Some(value));
        }
        let [.., estimate] = estimator.stages("x").unwrap();
        assert!((estimate.mean - 5.0).abs() < 1e-12 && estimate.variance.unwrap() < 1e-24);
    }
}
