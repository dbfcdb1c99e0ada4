//! The fits and tests of one series of values.

use rayon::prelude::*;
use serde::Serialize;

use super::data::{Data, FEWEST, LEVEL};
use super::families::Family;
use super::goodness::TestResult;
use super::independence::Independence;
use super::{counts, goodness};
use crate::distribution::{Distribution, Law, Purpose, Random};
use crate::figures::as_map;
use crate::stats::moments::Moments;

/// Greater whole numbers are not taken for counts.
const MOST_COUNTED: f64 = 1e5;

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
    /// The law is of the values plus this, since no law reaches below 0.
    #[serde(skip)]
    pub(crate) offset: f64,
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
    #[serde(skip)]
    margin: f64,
}

impl Series {
    /// `values` are in the trace's order, and all whole multiples of `step`. `unit` follows each
    /// time in a DIST. The normal and the discrete families are best only if they win by `margin`.
    pub(crate) fn new(
        values: &[f64],
        step: f64,
        unit: &str,
        given: Option<&Distribution>,
        seed: Option<u64>,
        margin: f64,
    ) -> Self {
        let moments = Moments::of(values);
        // Allow for rounding if the step is large enough for the tests to notice, or if a value is
        // 0, which has no logarithm.
        let is_rounded = moments.min == 0.0
            || moments.sd().zip(moments.mean()).is_some_and(|(sd, mean)| {
                step * (values.len() as f64).sqrt()
                    > 0.2 * if moments.min < 0.0 { sd } else { sd.min(mean) }
            });
        let data = Data::new(values, if is_rounded { step } else { 0.0 });
        let is_enough = values.len() >= FEWEST;
        let varies = data.points.len() > 1;
        let fit = |(index, family): (usize, &Family)| {
            let random = Random::new(seed, Purpose::Testing, index as u64 + 1);
            (
                family.name(),
                (is_enough && varies)
                    .then(|| fitted(*family, &data, &moments, unit, random))
                    .flatten()
                    .unwrap_or_default(),
            )
        };
        let mut fits: Vec<_> = Family::ALL.par_iter().enumerate().map(fit).collect();
        if unit.is_empty()
            && step == 1.0
            && is_enough
            && varies
            && moments.min >= 0.0
            && moments.max <= MOST_COUNTED
            && values.iter().all(|value| value.fract() == 0.0)
        {
            fits.extend(
                counts::FAMILIES.map(|family| {
                    (family, counted_fit(family, &data, &moments).unwrap_or_default())
                }),
            );
        }
        let best = fits
            .iter()
            .filter_map(|(name, fit)| Some((*name, fit, score(name, fit, margin)?)))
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
            margin,
        }
    }

    /// The fits that could be made, the best first.
    pub(crate) fn ranked(&self) -> Vec<&Fitted> {
        let mut fits: Vec<_> = self
            .fits
            .iter()
            .filter_map(|(name, fit)| Some((fit, score(name, fit, self.margin)?)))
            .collect();
        fits.sort_by(|a, b| a.1.total_cmp(&b.1));
        fits.into_iter().map(|fit| fit.0).collect()
    }
}

fn score(family: &str, fit: &Fitted, margin: f64) -> Option<f64> {
    Some(
        fit.aic?
            + if family == "normal" || counts::FAMILIES.contains(&family) { margin } else { 0.0 },
    )
}

/// Kolmogorov's p is too large for a discrete law, so chi-square is the test that tells.
fn counted_fit(family: &str, data: &Data, moments: &Moments) -> Option<Fitted> {
    let parameters = counts::estimate(family, data, moments)?;
    let spelled = |spell: fn(f64) -> String| {
        format!(
            "{family}:{}",
            parameters.iter().map(|parameter| spell(parameter.1)).collect::<Vec<_>>().join(",")
        )
    };
    let law = spelled(|value| value.to_string()).parse::<Distribution>().ok()?.law;
    let data = &Data { step: 0.0, ..data.clone() };
    let chances: Vec<_> = law.atoms()?.iter().collect();
    let term = |&(value, count): &(f64, f64)| {
        Some(
            count * chances[chances.binary_search_by(|atom| atom.0.total_cmp(&value)).ok()?].1.ln(),
        )
    };
    let likelihood = data.points.iter().map(term).sum::<Option<f64>>();
    Some(Fitted {
        distribution: Some(spelled(|value| {
            if value.fract() == 0.0 {
                value.to_string()
            } else {
                format!("{value:.3e}").parse().unwrap_or(value).to_string()
            }
        })),
        ks: goodness::ks_of_given(data, &law),
        chi_square: goodness::chi_square(data, &law, parameters.len()),
        aic: likelihood
            .map(|likelihood| 2.0 * (parameters.len() as f64 - likelihood))
            .filter(|aic| aic.is_finite()),
        parameters,
        law: Some(law),
        offset: 0.0,
    })
}

fn fitted(
    family: Family,
    data: &Data,
    moments: &Moments,
    unit: &str,
    random: Random,
) -> Option<Fitted> {
    // Laws are truncated at 0, so shift the values far enough up that this has no effect.
    let offset = match (family, moments.min < 0.0) {
        (Family::Normal, _) | (Family::Uniform, true) => {
            (40.0 * moments.sd()?.max(data.step) - moments.min).max(0.0)
        }
        (_, true) => return None,
        (_, false) => 0.0,
    };
    let offset = if data.step > 0.0 { (offset / data.step).ceil() * data.step } else { offset };
    let data = &data.shifted(offset);
    let law = family.fit(data)?;
    let (parameters, distribution) = family.describe(&law, offset, unit);
    // Drop a fit whose parameters are outside the range that a `Distribution` accepts.
    if moments.min >= 0.0 {
        distribution.parse::<Distribution>().ok()?;
    }
    let term = |&(value, count): &(f64, f64)| {
        count
            * if data.step > 0.0
                && (data.is_coarse(if family == Family::Normal {
                    moments.sd().unwrap_or(0.0)
                } else {
                    value
                }) || family.has_edge())
            {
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
        offset,
    })
}
