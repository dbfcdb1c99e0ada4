//! Regression on a few columns, and tests of whether their sums are 0.

use super::moments::Moments;
use crate::numeric::vector::sum_of;

/// Neighbours are alike, so a variance is also taken from the sums of so many blocks.
const BLOCKS: usize = 40;

fn dot(first: &[f64], second: &[f64]) -> f64 {
    sum_of([first, second], |[a, b]| a * b)
}

pub(crate) fn products(first: &[f64], second: &[f64]) -> Vec<f64> {
    first.iter().zip(second).map(|(a, b)| a * b).collect()
}

/// The values less their regression on `other`, through the origin.
pub(crate) fn residuals(mut values: Vec<f64>, other: &[f64]) -> Vec<f64> {
    let size = dot(&values, &values);
    let slope = Some(dot(&values, other) / dot(other, other))
        .filter(|slope| slope.is_finite())
        .unwrap_or(0.0);
    values.iter_mut().zip(other).for_each(|(value, other)| *value -= slope * other);
    // What is left of a multiple of `other` is rounding, which must not pass for a signal.
    if dot(&values, &values) < 1e-12 * size {
        values.fill(0.0);
    }
    values
}

/// Of the sum of a series, against its being 0.
pub(crate) fn t_statistic(terms: &[f64]) -> f64 {
    let sums: Vec<f64> =
        terms.chunks(terms.len().div_ceil(BLOCKS).max(1)).map(|block| block.iter().sum()).collect();
    let blocks = Moments::of(&sums);
    let variance = dot(terms, terms).max(sums.len() as f64 * blocks.variance().unwrap_or(0.0));
    if variance > 1e-12 { blocks.sum / variance.sqrt() } else { 0.0 }
}

/// Hansen's J: the chi-square of the sums of several series, against their all being 0.
pub(crate) fn chi_square(series: impl Iterator<Item = Vec<f64>>) -> f64 {
    let mut orthogonal = Vec::<Vec<f64>>::new();
    for terms in series {
        orthogonal.push(orthogonal.iter().fold(terms, |terms, other| residuals(terms, other)));
    }
    orthogonal.iter().map(|terms| t_statistic(terms).powi(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_series_that_repeats_another_adds_nothing() {
        // Its sum is 6, and its squares add up to 14.
        let series = vec![1.0, 2.0, 3.0];
        assert_eq!(residuals(series.clone(), &[1.0; 3]), [-1.0, 0.0, 1.0]);
        let thrice = products(&series, &[3.0; 3]);
        assert!((chi_square([series, thrice].into_iter()) - 36.0 / 14.0).abs() < 1e-12);
    }
}
