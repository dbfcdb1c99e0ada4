//! Confidence intervals from one long replay.

use super::summary::Summary;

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
