//! The tests of Kolmogorov and Smirnov, and of Pearson.

use std::f64::consts::{PI, TAU};

use serde::Serialize;

use super::data::Data;
use super::families::Family;
use crate::distribution::{Law, Random, incomplete_gamma, sample};

/// How many samples the bootstrap draws, and the most values in each. The scaled statistic has
/// nearly the same distribution at any greater size.
const BOOTSTRAP: (usize, usize) = (499, 200);

/// The outcome of a statistical test.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TestResult {
    /// Its statistic.
    pub statistic: Option<f64>,
    /// The chance of a statistic at least this large if the distribution were right.
    pub p: Option<f64>,
}

/// The chance of a value in this range, from whichever end of the distribution keeps its digits.
pub(super) fn share(law: &Law, (low, high): (f64, f64)) -> f64 {
    let (from, above) = law.split(low);
    let (to, beyond) = law.split(high);
    if from < 0.5 { to - from } else { above - beyond }
}

/// The greatest distance between the data's distribution function and the law's. For rounded values
/// it is measured only at the edges of the cells, where the data's is known.
fn distance(data: &Data, law: &Law) -> f64 {
    let mut seen = 0.0;
    let gap = |&(value, count): &(f64, f64)| {
        let (low, high) = data.cell(value);
        let upper = law.cdf(high);
        let lower =
            if data.step > 0.0 || law.atoms().is_some() { law.cdf(low.next_down()) } else { upper };
        seen += count;
        (lower - (seen - count) / data.count).abs().max((seen / data.count - upper).abs())
    };
    data.points.iter().map(gap).fold(0.0, f64::max)
}

/// √n D, corrected so that Kolmogorov's limit holds for small n too (Vrbik, 2018).
fn scaled(distance: f64, count: f64) -> f64 {
    let plain = distance * count.sqrt();
    plain + 1.0 / (6.0 * count.sqrt()) + (plain - 1.0) / (4.0 * count)
}

fn kolmogorov_tail(x: f64) -> f64 {
    let terms = (1..=12).map(f64::from);
    if x < 0.2 {
        1.0
    } else if x < 1.0 {
        1.0 - TAU.sqrt() / x
            * terms.map(|k| (-((2.0 * k - 1.0) * PI / x).powi(2) / 8.0).exp()).sum::<f64>()
    } else {
        2.0 * terms.map(|k| -(-1f64).powf(k) * (-2.0 * (k * x).powi(2)).exp()).sum::<f64>()
    }
}

pub(super) fn ks_of_given(data: &Data, law: &Law) -> TestResult {
    let distance = distance(data, law);
    TestResult {
        statistic: Some(distance),
        p: Some(kolmogorov_tail(scaled(distance, data.count)).clamp(0.0, 1.0)),
    }
}

/// A law that was fitted to the data is nearer to them than the true one, so Kolmogorov's p is too
/// large. This draws samples from the law, fits each anew, and counts those that are as far off.
pub(super) fn ks_of_fitted(
    data: &Data,
    law: &Law,
    family: Family,
    mut random: Random,
) -> TestResult {
    let given = ks_of_given(data, law);
    if given.p < Some(1e-6) {
        return given;
    }
    let observed = scaled(given.statistic.unwrap_or(0.0), data.count);
    let size = BOOTSTRAP.1.min(data.count as usize);
    let is_as_far = |_: &usize| {
        let sample = Data::new(
            &(0..size).map(|_| sample(law, &mut random).max(1e-200)).collect::<Vec<_>>(),
            0.0,
        );
        family
            .estimate(&sample.points, None)
            .is_none_or(|law| scaled(distance(&sample, &law), sample.count) >= observed)
    };
    let p = ((0..BOOTSTRAP.0).filter(is_as_far).count() + 1) as f64 / (BOOTSTRAP.0 + 1) as f64;
    // Kolmogorov's p is an upper bound, and can be smaller than the bootstrap resolves.
    TestResult { p: given.p.map(|bound| bound.min(p)), ..given }
}

/// P(χ² > `statistic`).
pub(super) fn chi_square_tail(statistic: f64, freedom: f64) -> f64 {
    incomplete_gamma(freedom / 2.0, statistic / 2.0).1
}

/// Pearson's test, over about 2 n^0.4 bins of equal chance, each expecting 5 values at least. Each
/// `estimated` parameter takes a degree of freedom.
pub(super) fn chi_square(data: &Data, law: &Law, estimated: usize) -> TestResult {
    let count = (2.0 * data.count.powf(0.4)).min(data.count / 5.0).floor();
    let mut edges = Vec::new();
    let mut below = 0.0;
    for edge in (1..count as usize).map(|bin| law.quantile(bin as f64 / count)) {
        // Bins must hold whole cells.
        let edge =
            if data.step > 0.0 { ((edge / data.step).floor() + 0.5) * data.step } else { edge };
        if (law.cdf(edge) - below).min(law.tail(edge)) * data.count >= 4.999 {
            below = law.cdf(edge);
            edges.push((edge, below));
        }
    }
    edges.push((f64::INFINITY, 1.0));
    let mut statistic = 0.0;
    let mut rest = &data.points[..];
    let mut below = 0.0;
    for &(edge, share) in &edges {
        let (inside, above) = rest.split_at(rest.partition_point(|point| point.0 <= edge));
        let expected = (share - below) * data.count;
        statistic +=
            (inside.iter().map(|point| point.1).sum::<f64>() - expected).powi(2) / expected;
        rest = above;
        below = share;
    }
    let freedom = edges.len().checked_sub(estimated + 1).filter(|&freedom| freedom > 0);
    freedom.map_or_else(TestResult::default, |freedom| TestResult {
        statistic: Some(statistic),
        p: Some(chi_square_tail(statistic, freedom as f64)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn critical_values_are_those_of_the_tables() {
        for (count, distance) in [(10.0, 0.409), (40.0, 0.210), (10_000.0, 0.01358)] {
            assert!((kolmogorov_tail(scaled(distance, count)) - 0.05).abs() < 0.002, "{count}");
        }
        assert!((chi_square_tail(18.307, 10.0) - 0.05).abs() < 1e-5);
    }
}
