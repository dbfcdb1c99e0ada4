//! The studies whose results are read through a [`Report`].

use crate::analytic;
use crate::analytic::station::Model;
use crate::error::Result;
use crate::output::Report;
use crate::study::{self, Lists};

/// Solves one station, or one for each combination of `lists`.
pub fn model(model: &Model, lists: &Lists) -> Result<Report> {
    Ok(match study::model(model, lists)? {
        study::Solved::One(solution) => Report::of(*solution),
        study::Solved::Curve(rows) => Report::of(rows),
    })
}

/// Derives all that the operational laws give from some measured figures, each named as its key is:
/// `time`, `arrivals`, `completions`, `busy_time`, `job_time`, `arrival_rate`, `throughput`,
/// `response`, `delay`, `in_node`, `in_queue`, `utilization`, `service`, `visits`,
/// `device_throughput`, `demand`, `population` or `think_time`.
///
/// ```
/// let derived = lindley::laws(&[("throughput", 18.0), ("in_node", 9.0)])?;
/// assert_eq!(derived.number("response"), Some(0.5));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn laws(given: &[(&str, f64)]) -> Result<Report> {
    analytic::laws::derive(given).map(Report::of)
}
