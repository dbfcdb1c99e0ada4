//! A simulation from start to end.

use super::experiment::Experiment;
use super::formulas::exact_means;
use super::options::Simulate;
use super::simulation::Simulation;
use super::stopping::MOST_JOBS;
use crate::distribution::Distribution;
use crate::error::{Error, Result, positive};
use crate::query::{Lists, Rows};
use crate::replay::{Collect, Plan, Scenario};
use crate::stats::Interval;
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
    scenario.refuse_verdicts("simulate")?;
    let replications = options.replications.or(scenario.replications);
    let options = &Simulate { replications, ..options.clone() };
    let count = options.first_count()?;
    let is_endless =
        options.batch_means && options.interval_width.is_some() && workload.duration.is_none();
    // Stations that all draw their own service need none from the jobs.
    let is_served = scenario.network.as_ref().is_some_and(|network| !network.0.needs_service());
    let none =
        (is_served && workload.classes.is_empty()).then(|| Distribution::exponential(0.0, false));
    let source = Workload {
        service: workload.service.clone().or(none),
        jobs: workload.jobs.or(is_endless.then_some(MOST_JOBS as u64)),
        ..workload.clone()
    }
    .source()?;
    let by_class = (!workload.classes.is_empty()).then(|| "priority".parse()).transpose()?;
    let scenario = &Scenario {
        discipline: scenario.discipline.clone().or(by_class),
        replications: None,
        ..scenario.clone()
    };
    let confidence = Interval::check_confidence(options.confidence.unwrap_or(0.95))?;
    if options.warmup.is_some() && scenario.from.is_some() {
        return Err(Error::usage(
            "a simulation cannot have both a warm-up and a start of its window",
        ));
    }
    if options.batch_means && !scenario.reordering().is_none() {
        return Err(Error::usage("--batch-means cannot reorder its jobs"));
    }
    if options.control_variate && source.service.mean().is_infinite() {
        return Err(Error::usage("--control-variate needs service times with a finite mean"));
    }
    if options.control_variate && !source.has_steady_service() {
        return Err(Error::usage(
            "--control-variate needs one known mean of the service times, and those of --rate-profile change with the hour",
        ));
    }
    if is_endless && scenario.to.is_some() {
        return Err(Error::usage(
            "--to and --interval-width both say when --batch-means stops: give one",
        ));
    }
    let width = options
        .interval_width
        .as_ref()
        .map(|width| {
            positive("--interval-width", source.clock.duration("--interval-width", width)?.to_f64())
        })
        .transpose()?;
    let collect = Collect { at: options.at.clone(), ..Collect::default() };
    let plan = Plan::collecting(scenario, &source.info(), collect)?;
    plan.what_ifs.changes.iter().try_for_each(|changes| {
        changes.check_size(source.expected).and_then(|()| changes.check_classes())
    })?;
    let mut experiment = Experiment::new(options, workload, source, plan);
    experiment.reach_intensity(count)?;
    let formulas = exact_means(workload, &experiment.plan);
    experiment.warm_up()?;
    if options.batch_means {
        return Ok(Simulation { formulas, ..experiment.run_long(width, confidence)? });
    }
    experiment.extend(count)?;
    if let Some(width) = width {
        experiment.reach(width, confidence)?;
    }
    Ok(Simulation { formulas, ..experiment.conclude(confidence) })
}

/// Simulates each combination of `lists`, which may vary any setting of the other three. All use the
/// same seed, so that they differ by their settings and not by chance.
pub fn simulations(
    workload: &Workload,
    scenario: &Scenario,
    options: &Simulate,
    lists: &Lists,
) -> Result<Rows<Simulation>> {
    let base = (workload.clone(), scenario.clone(), options.clone());
    let mut grid = lists.expand::<(Workload, Scenario, Simulate)>(true)?;
    // `1:30` is a time if the jobs' times have units, and else a range.
    let first = grid.combinations(&base)?.swap_remove(0).0;
    if !(Workload { jobs: Some(1), duration: None, ..first })
        .source()
        .is_ok_and(|source| source.clock.in_seconds)
        && lists.may_hold_clock_times::<(Workload, Scenario, Simulate)>()
        && !lists.has("rate-profile")
    {
        grid = lists.expand::<(Workload, Scenario, Simulate)>(false)?;
    }
    let results = grid
        .combinations(&base)?
        .iter()
        .map(|(workload, scenario, options)| simulate(workload, scenario, options))
        .collect();
    Rows::new(
        grid,
        results,
        lists.metric.as_deref().unwrap_or("response.mean"),
        None,
        |simulation| &simulation.warnings,
    )
}
