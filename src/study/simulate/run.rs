//! A simulation from start to end.

use super::experiment::Experiment;
use super::options::Simulate;
use super::simulation::Simulation;
use crate::error::{Error, Result, positive};
use crate::replay::{Plan, Scenario};
use crate::stats::Interval;
use crate::trace::TraceInfo;
use crate::workload::Workload;

/// Simulates the node of `scenario` on the jobs of `workload`.
///
/// ```
/// use lindley::{Scenario, Simulate, Workload, study};
///
/// let jobs = Workload::default().with_interarrival("exp:2".parse()?).with_jobs(20_000);
/// let jobs = jobs.with_service("exp:1".parse()?);
/// let found = study::simulate(&jobs, &Scenario::default(), &Simulate::default())?;
/// // M/M/1 at an intensity of a half.
/// assert!((found.response().mean.unwrap() - 2.0).abs() < 0.1);
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn simulate(
    workload: &Workload,
    scenario: &Scenario,
    options: &Simulate,
) -> Result<Simulation> {
    let replications = options.replications.or(scenario.replications);
    let options = &Simulate { replications, ..options.clone() };
    let count = options.first_count()?;
    let source = workload.source()?;
    let confidence = Interval::check_confidence(options.confidence.unwrap_or(0.95))?;
    if scenario.needs_all_jobs() || (options.warmup.is_some() && scenario.from.is_some()) {
        return Err(Error::usage(
            "a simulation cannot reorder its jobs, scale them to an intensity, or have both a \
             warm-up and a start of its window",
        ));
    }
    if options.control_variate && source.service.mean().is_infinite() {
        return Err(Error::usage("--control-variate needs service times with a finite mean"));
    }
    let width = options
        .interval_width
        .as_ref()
        .map(|width| {
            positive("--interval-width", source.clock.duration("--interval-width", width)?.to_f64())
        })
        .transpose()?;
    let plan = Plan::new(scenario, &TraceInfo::plain(source.clock), &[])?;
    plan.changes.iter().try_for_each(|changes| changes.check_size(source.expected))?;
    let mut experiment = Experiment::new(options, workload, source, plan);
    experiment.warm_up()?;
    experiment.extend(count)?;
    if let Some(width) = width {
        experiment.reach(width, confidence)?;
    }
    Ok(experiment.conclude(confidence))
}
