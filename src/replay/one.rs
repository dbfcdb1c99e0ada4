//! One trace through one node.

use std::collections::VecDeque;

use super::observers::Extras;
use super::parallel;
use super::plan::Plan;
use super::record::JobRecord;
use super::run::Run;
use super::scenario::Scenario;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::job::Batches;
use crate::node::{Departure, History};
use crate::settings::settings;
use crate::stats::Interval;
use crate::time::Time;
use crate::trace::{Loaded, Trace, TraceInfo};
use crate::whatif::reordered;

/// Replays a trace, in one pass and constant memory unless the scenario reorders it or sets its
/// intensity.
pub fn replay(trace: &Trace, scenario: &Scenario) -> Result<Summary> {
    Replay::default().run(trace, scenario)
}

settings! {
    /// A replay that keeps more than the summary.
    #[derive(Clone, Debug, Default)]
    pub struct Replay {
        "Output" {
            /// The length of the timeline's intervals.
            bucket: Option<Time> = Time "T";
            /// Count the jobs in the node at these times.
            at: Vec<Time> = Repeated "T";
            /// Add intervals for the mean delay and response at this level, by batch means: `0.95`.
            confidence: Option<f64> = Number "LEVEL";
            /// Keep what a plot needs.
            plot: bool = Implied;
        }
    }
}

type EachJob<'a> = dyn FnMut(&JobRecord<'_>) -> Result<()> + 'a;

impl Replay {
    /// Replays a trace.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Summary> {
        if scenario.needs_loading() {
            return self.run_loaded(trace, scenario, None);
        }
        let (run, provenance) = trace.stream(|info, jobs| {
            let (plan, extras) = self.plan(scenario, info)?;
            play(plan, &extras, jobs, None)
        })?;
        run.summary(&provenance)
    }

    /// Replays a trace and shows `each` every job, in order of arrival. The trace is
    /// [loaded](Trace::load) first, so that no job is shown from a trace that proves bad.
    pub fn run_with_jobs(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        mut each: impl FnMut(&JobRecord<'_>) -> Result<()>,
    ) -> Result<Summary> {
        self.run_loaded(trace, scenario, Some(&mut each))
    }

    fn run_loaded(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        each: Option<&mut EachJob<'_>>,
    ) -> Result<Summary> {
        let loaded = trace.loaded()?;
        let (mut plan, extras) = self.plan(scenario, &loaded.info)?;
        plan.check_against(&loaded.provenance)?;
        trace.progress().begin("replaying", loaded.batches.len() as u64);
        let loaded: &Loaded = &*reordered(&loaded, scenario.reordering())?;
        plan.reach_intensity(loaded)?;
        play(plan, &extras, &mut loaded.read().inspect(|_| trace.progress().advance(1)), each)?
            .summary(&loaded.provenance)
    }

    fn plan(&self, scenario: &Scenario, info: &TraceInfo) -> Result<(Plan, Extras)> {
        let at = self
            .at
            .iter()
            .map(|time| info.clock.since_origin("--at", time))
            .collect::<Result<Vec<_>>>()?;
        let bucket =
            self.bucket.as_ref().map(|time| info.clock.duration("--bucket", time)).transpose()?;
        let plan =
            Plan::new(scenario, info, &at.iter().copied().chain(bucket).collect::<Vec<_>>())?;
        let extras = Extras {
            at: at.into_iter().map(|time| plan.clock.ticks(time)).collect(),
            bucket: bucket.map(|width| plan.clock.ticks(width)),
            curves: self.plot,
            shares_input: false,
            confidence: self.confidence.map(Interval::check_confidence).transpose()?,
        };
        if extras.bucket == Some(0.0) {
            return Err(Error::usage("--bucket must be above 0"));
        }
        Ok((plan, extras))
    }
}

fn play(
    plan: Plan,
    extras: &Extras,
    jobs: &mut Batches<'_>,
    mut each: Option<&mut EachJob<'_>>,
) -> Result<Run> {
    if each.is_none() && parallel::suit(&plan, extras) {
        return parallel::play(&plan, jobs);
    }
    let mut run = Run::new(plan, extras);
    let clock = run.plan.clock;
    let has_priority = run.plan.has_priority;
    // Jobs that have left, waiting for an earlier one that has not.
    let mut waiting = VecDeque::<Option<Departure>>::new();
    let mut shown = 0;
    let mut tap = |history: &History| {
        let Some(each) = &mut each else { return Ok(()) };
        for job in history.departures() {
            let place = (job.number - shown) as usize;
            waiting.resize(waiting.len().max(place + 1), None);
            waiting[place] = Some(job);
            while let Some(Some(job)) = waiting.pop_front_if(|job| job.is_some()) {
                each(&JobRecord { job, clock: &clock, has_priority })?;
                shown += 1;
            }
        }
        Ok(())
    };
    for batch in jobs {
        run.feed(&batch?, &mut tap)?;
    }
    run.drain(&mut tap)?;
    Ok(run)
}
