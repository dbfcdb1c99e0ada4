//! The fits and tests of one series of values.

use rayon::prelude::*;
use serde::Serialize;

use super::data::{Data, FEWEST, LEVEL};
use super::families::Family;
use super::goodness;
use super::goodness::TestResult;
use super::independence::Independence;
use crate::distribution::{Distribution, Law, Purpose, Random};
use crate::figures::as_map;
use crate::stats::moments::Moments;

/// One distribution held against the values.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// As a [`Distribution`](crate::Distribution) is spelled. `None` if the family has no fit.
    pub distribution: Option<String>,
    /// Its parameters by name.
    #[serde(serialize_with = "as_map")]
    pub parameters: Vec<(&'static str, f64)>,
    /// The test of Kolmogorov and Smirnov.
    pub ks: TestResult,
    /// Pearson's test.
    pub chi_square: TestResult,
    /// Akaike's information criterion; lower is better.
    pub aic: Option<f64>,
    #[serde(skip)]
    pub(crate) law: Option<Law>,
}

impl Fitted {
    /// Whether both tests pass. Kolmogorov-Smirnov misses a misfit in a tail; chi-square is
    /// oversensitive there, so its level is ten times lower.
    pub(crate) fn passes(&self) -> bool {
        self.ks.p.is_some_and(|p| p >= LEVEL) && self.chi_square.p.is_none_or(|p| p >= LEVEL / 10.0)
    }
}

/// The fits and tests of the gaps, or of the service times.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Series {
    /// How many values there are.
    pub count: usize,
    /// Their mean.
    pub mean: Option<f64>,
    /// Their coefficient of variation.
    pub cv: Option<f64>,
    /// The step that the values are rounded to, where the fits allow for it.
    pub rounded_to: Option<f64>,
    /// The best family by AIC, whether or not it passes; `const` if the values do not vary.
    pub best: Option<&'static str>,
    /// Whether the tests pass it.
    pub best_passes: bool,
    /// The fit of each family, by its name.
    #[serde(serialize_with = "as_map")]
    pub fits: Vec<(&'static str, Fitted)>,
    /// The tests of a distribution that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<Fitted>,
    #[serde(flatten)]
    pub(crate) independence: Independence,
    #[serde(skip)]
    pub(crate) data: Data,
}

impl Series {
    /// `values` are in the trace's order, and all whole multiples of `step`. `unit` follows each
    /// time in a DIST.
    pub(crate) fn new(
        values: &[f64],
        step: f64,
        unit: &str,
        given: Option<&Distribution>,
        seed: Option<u64>,
    ) -> Self {
        let moments = Moments::of(values);
        // Allow for rounding if the step is large enough for the tests to notice, or if a value is
        // 0, which has no logarithm.
        let is_rounded = moments.min == 0.0
            || moments
                .sd()
                .zip(moments.mean())
                .is_some_and(|(sd, mean)| step * (values.len() as f64).sqrt() > 0.2 * sd.min(mean));
        let data = Data::new(values, if is_rounded { step } else { 0.0 });
        let is_enough = values.len() >= FEWEST;
        let varies = data.points.len() > 1;
        let fit = |(index, family): (usize, &Family)| {
            let random = Random::new(seed, Purpose::Testing, index as u64 + 1);
            (
                family.name(),
                (is_enough && varies)
                    .then(|| fitted(*family, &data, unit, random))
                    .flatten()
                    .unwrap_or_default(),
            )
        };
        let fits: Vec<_> = Family::ALL.par_iter().enumerate().map(fit).collect();
        let best = fits
            .iter()
            .filter_map(|(name, fit)| Some((*name, fit, fit.aic?)))
            .min_by(|a, b| a.2.total_cmp(&b.2));
        let test = given.filter(|_| !values.is_empty()).map(|given| {
            let data = if given.law.atoms().is_some() {
                &Data { step: 0.0, ..data.clone() }
            } else {
                &data
            };
            Fitted {
                distribution: Some(given.to_string()),
                ks: goodness::ks_of_given(data, &given.law),
                chi_square: goodness::chi_square(data, &given.law, 0),
                law: Some(given.law.clone()),
                ..Fitted::default()
            }
        });
        Self {
            count: values.len(),
            mean: moments.mean(),
            cv: moments.cv(),
            rounded_to: (is_rounded && varies).then_some(step),
            best: if is_enough && !varies { Some("const") } else { best.map(|best| best.0) },
            best_passes: best.map_or(is_enough && !varies, |best| best.1.passes()),
            independence: Independence::new(values, Random::new(seed, Purpose::Testing, 0)),
            test,
            fits,
            data,
        }
    }

    /// The fits that could be made, the best first.
    pub(crate) fn ranked(&self) -> Vec<&Fitted> {
        let mut fits: Vec<_> =
            self.fits.iter().map(|(_, fit)| fit).filter(|fit| fit.aic.is_some()).collect();
        fits.sort_by(|a, b| a.aic.unwrap_or(0.0).total_cmp(&b.aic.unwrap_or(0.0)));
        fits
    }
}

fn fitted(family: Family, data: &Data, unit: &str, random: Random) -> Option<Fitted> {
    let law = family.fit(data)?;
    let (parameters, distribution) = family.describe(&law, unit);
    // Drop a fit whose parameters are outside the range that a `Distribution` accepts.
    distribution.parse::<Distribution>().ok()?;
    let term = |&(value, count): &(f64, f64)| {
        count
            * if data.step > 0.0 && (data.is_coarse(value) || family.has_edge()) {
                (goodness::share(&law, data.cell(value)) / data.step).ln()
            } else {
                law.log_density(value)
            }
    };
    let aic =
        Some(2.0 * family.parameters() as f64 - 2.0 * data.points.iter().map(term).sum::<f64>())
            .filter(|aic| aic.is_finite());
    let ks = goodness::ks_of_fitted(data, &law, family, random);
    let chi_square = goodness::chi_square(data, &law, family.smooth_parameters());
    Some(Fitted {
        distribution: Some(distribution),
        parameters,
        ks,
        chi_square,
        aic,
        law: Some(law),
    })
}
