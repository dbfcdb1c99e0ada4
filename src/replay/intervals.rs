//! Confidence intervals from one long replay.

use super::summary::{Intervals, Summary};
use crate::figures::Mean;
use crate::node::Node;
use crate::stats::BatchMeans;
use crate::warning::Warning;

/// `batches` are of the delays and of the responses.
pub(super) fn add_intervals(
    summary: &mut Summary,
    batches: &[BatchMeans; 2],
    confidence: f64,
    node: &Node,
) {
    let is_too_short = node.is_unlimited() && is_short_for_its_load(summary);
    let unit = summary.detail.clock.ticks_per_unit();
    let figures = [
        ("delay", summary.delay.mean, &batches[0]),
        ("response", summary.response.mean, &batches[1]),
    ];
    let [delay, response] = figures.map(|(name, mean, batches)| {
        let interval = match is_too_short {
            true => Err("the trace is too short for so high an intensity"),
            false => batches.interval(mean.unwrap_or(0.0), unit, confidence),
        };
        if let Err(why) = interval {
            let message = format!("there is no confidence interval for the mean {name}: {why}");
            summary.warnings.push(Warning::new("no_interval", message));
        }
        Mean { mean: interval.unwrap_or_default() }
    });
    summary.intervals = Some(Intervals { confidence, delay, response });
}

/// A queue forgets its past over about (cₐ² + cₛ²) / 2(1 − ρ)² jobs. A run of few such spans that
/// happened to be quiet passes every test of its own batches, and its interval lies too low.
pub(super) fn is_short_for_its_load(summary: &Summary) -> bool {
    const FEWEST_SPANS: f64 = 250.0;
    let [gaps, service] =
        [summary.interarrival.cv, summary.service.cv].map(|cv| cv.unwrap_or(0.0).powi(2));
    summary.intensity.is_some_and(|rho| {
        (summary.jobs.completed as f64) * (1.0 - rho).powi(2)
            < FEWEST_SPANS * (gaps + service) / 2.0
    })
}
