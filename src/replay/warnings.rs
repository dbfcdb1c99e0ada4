//! What is worth a warning in the figures of a replay.

use super::plan::Plan;
use super::summary::Summary;
use crate::warning::Warning;
use crate::words::figure;

pub(super) fn warn(summary: &mut Summary, plan: &Plan) {
    let mut warn = |code, message: String| summary.warnings.push(Warning::new(code, message));
    if summary.jobs.arrived == 0 {
        warn(
            "empty_window",
            "no job arrives between --from and --to, so job averages are undefined".into(),
        );
    }
    let clock = &summary.detail.clock;
    let idle = clock.units(plan.node.window.to - summary.detail.last_completion);
    if idle.is_finite() && idle > summary.window.length / 2.0 && summary.jobs.arrived > 0 {
        let message = format!(
            "the last job left at {}, so the time averages are mostly of an empty node; if the \
             trace merely ends there, leave out --to",
            clock.instant(summary.detail.last_completion)
        );
        warn("idle_window", message);
    }
    let grain = f64::EPSILON * summary.window.length;
    if grain * clock.ticks_per_unit() > 2.0
        && summary.service.mean.is_some_and(|mean| mean > 0.0 && grain > 1e-4 * mean)
    {
        warn(
            "coarse_clock",
            format!(
                "over so long a window the clock resolves only {}, which is coarse beside the \
        service times: responses and time averages are rounded",
                figure(grain)
            ),
        );
    }
    let Some(intensity) = summary.intensity else { return };
    // An intensity that was asked for as 1 may come out a rounding error above it.
    if intensity > 1.0 + 1e-12 {
        let has_limit = plan.node.capacity < u64::MAX || plan.node.patience.is_finite();
        let outcome = if has_limit {
            "the limits must turn some away"
        } else {
            "the figures depend on how long the trace is"
        };
        warn(
            "overload",
            format!(
                "intensity is {}: work arrives faster than it can be served, so {outcome}",
                figure(intensity)
            ),
        );
    }
    if plan.intensity.is_none() && intensity > 0.0 && !(0.001..=10.0).contains(&intensity) {
        warn(
            "suspect_unit",
            format!(
                "intensity is {}, so far from 1 that a unit may be wrong: check --time-unit, \
                 --duration-unit and --servers",
                figure(intensity)
            ),
        );
    }
}
