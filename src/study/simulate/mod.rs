//! A generator straight into the node, many times over.

mod experiment;
mod simulation;

use std::str::FromStr;

use experiment::Experiment;
pub(crate) use simulation::Simulation;

use super::plan::Plan;
use super::scenario::Scenario;
use crate::error::{Error, Result, positive, quoted};
use crate::stats::Interval;
use crate::trace::TraceInfo;
use crate::workload::Workload;

const FEWEST_FOR_A_WIDTH: usize = 10;
const MOST_REPLICATIONS: usize = 1_000_000;

/// How to replicate a simulation. The default is 10 replications and 95% intervals.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Simulate {
    /// How many replications to run.
    pub replications: Option<usize>,
    /// Or run as many, 10 at least, as bring the interval of the mean response down to this width.
    pub interval_width: Option<crate::Time>,
    /// The level of the intervals.
    pub confidence: Option<f64>,
    /// The jobs at the start of each replication that are not counted.
    pub warmup: Option<Warmup>,
    /// Run replications in pairs, the second with 1 − u for each u of the first.
    pub antithetic: bool,
    /// Correct each replication for how far its mean service time was from the true one.
    pub control_variate: bool,
}

/// The start of a replication that is left out of its figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warmup {
    /// So many jobs.
    Jobs(u64),
    /// As many as MSER-5 finds in pilot runs.
    Auto,
}

impl FromStr for Warmup {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let jobs = || {
            super::settings::count("warmup", text).map_err(|_| {
                Error::usage(format!("{} is neither a number of jobs nor auto", quoted(text)))
            })
        };
        if text.eq_ignore_ascii_case("auto") { Ok(Self::Auto) } else { jobs().map(Self::Jobs) }
    }
}

impl Simulate {
    fn first_count(&self) -> Result<usize> {
        let fewest = (1 + usize::from(self.antithetic)) * if self.control_variate { 3 } else { 1 };
        match (self.replications, &self.interval_width) {
            (Some(_), Some(_)) => Err(Error::usage(
                "--replications and --interval-width both say when to stop: give one",
            )),
            (Some(count), _) if !(fewest..=MOST_REPLICATIONS).contains(&count) => {
                Err(Error::usage(format!(
                    "--replications must be from {fewest} to the limit of 1,000,000"
                )))
            }
            (Some(count), _) if self.antithetic && count % 2 == 1 => Err(Error::usage(
                "--antithetic runs replications in pairs, so --replications must be even",
            )),
            (count, _) => Ok(count.unwrap_or(FEWEST_FOR_A_WIDTH)),
        }
    }
}

pub(crate) fn simulate(
    options: &Simulate,
    workload: &Workload,
    scenario: &Scenario,
) -> Result<Simulation> {
    let count = options.first_count()?;
    let source = workload.source()?;
    let confidence = Interval::check_confidence(options.confidence.unwrap_or(0.95))?;
    if scenario.needs_loading() || (options.warmup.is_some() && scenario.from.is_some()) {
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
    let plan = Plan::new(
        scenario,
        &TraceInfo { clock: source.clock, has_priority: false, logged: None },
        &[],
    )?;
    let mut experiment = Experiment::new(options, workload, source, plan);
    experiment.warm_up()?;
    experiment.extend(count)?;
    if let Some(width) = width {
        experiment.reach(width, confidence)?;
    }
    Ok(experiment.conclude(confidence))
}
