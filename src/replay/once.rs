//! One draw of one scenario, with what a [`Replay`] asks to keep of it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::events::{EventList, EventRecord};
use super::observers::Extras;
use super::parallel;
use super::plan::Plan;
use super::plot_data::Chart;
use super::prepare::prepare;
use super::record::JobRecord;
use super::run::Run;
use super::scenario::Scenario;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::job::{Batch, Batches};
use crate::node::{History, Job};
use crate::settings::settings;
use crate::stats::Interval;
use crate::time::Time;
use crate::trace::{Loaded, TraceInfo};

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
            /// What the plot draws in place of the usual: `cumulative` arrivals and departures, a `gantt`
            /// chart, or the `timeline` of load and queue.
            chart: Option<Chart> = Choice "NAME";
            /// Keep what a plot needs.
            plot: bool = Implied;
        }
        ..
        /// Whether the first draw moves the gauge by a step for each batch.
        pub(crate) shows_progress: bool,
    }
}

/// What is shown everything of one kind as the replay goes.
pub(crate) enum Watcher<'a> {
    Jobs(&'a mut dyn FnMut(&JobRecord<'_>) -> Result<()>),
    Events(&'a mut dyn FnMut(&EventRecord<'_>) -> Result<()>),
}

impl Replay {
    pub(crate) fn plan(&self, scenario: &Scenario, info: &TraceInfo) -> Result<(Plan, Extras)> {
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
            curves: self.plot || self.chart.is_some(),
            chart: self.chart,
            events: false,
            shares_input: false,
            needs_no_parsing: false,
            is_long: false,
            confidence: self.confidence.map(Interval::check_confidence).transpose()?,
        };
        if extras.bucket == Some(0.0) {
            return Err(Error::usage("--bucket must be above 0"));
        }
        Ok((plan, extras))
    }

    /// The jobs to replay and their plan, with all settled that needs the whole trace.
    pub(super) fn ready(
        &self,
        trace: &Loaded,
        scenario: &Scenario,
    ) -> Result<(Loaded, Plan, Extras)> {
        let trace =
            if scenario.needs_all_jobs() { prepare(trace, scenario)? } else { trace.clone() };
        let (mut plan, extras) = self.plan(scenario, &trace.info)?;
        plan.check_against(&trace.provenance)?;
        plan.reach_intensity(&trace)?;
        Ok((trace, plan, extras))
    }

    /// Replays the draw that `trace` and `scenario` are of.
    pub(super) fn once(
        &self,
        trace: &Loaded,
        scenario: &Scenario,
        each: Option<Watcher<'_>>,
    ) -> Result<Summary> {
        let (trace, plan, extras) = self.ready(trace, scenario)?;
        let mut batches = trace.read().inspect(|_| {
            trace.progress.advance(u64::from(scenario.draw == 0 && self.shows_progress))
        });
        play(plan, &extras, &mut batches, each)?.summary(&trace.provenance)
    }
}

/// Feeds all the jobs to a run, and drains it.
pub(super) fn play(
    plan: Plan,
    extras: &Extras,
    jobs: &mut Batches<'_>,
    mut each: Option<Watcher<'_>>,
) -> Result<Run> {
    if each.is_none() && parallel::suit(&plan, extras) {
        return parallel::play(&plan, jobs);
    }
    let info = Arc::new(TraceInfo { clock: plan.clock, ..plan.info.clone() });
    let events = matches!(each, Some(Watcher::Events(_)));
    if events {
        info.require_one_node("the list of events")?;
    }
    let mut list = EventList::new(&plan);
    let mut run = Run::new(plan, &Extras { events, ..extras.clone() });
    // Jobs that have left, waiting for an earlier one that has not, and the kept columns of all.
    let mut waiting = VecDeque::<Option<Job>>::new();
    let mut places = VecDeque::new();
    let mut shown = 0;
    let mut tap = |arrived: &Batch, history: &History| {
        let each = match &mut each {
            None => return Ok(()),
            Some(Watcher::Events(each)) => {
                return history
                    .events
                    .iter()
                    .flatten()
                    .try_for_each(|&event| each(&list.record(event)));
            }
            Some(Watcher::Jobs(each)) => each,
        };
        places.extend(arrived.kept.iter().flatten().copied());
        for job in history.departures() {
            let place = (job.number - shown) as usize;
            if place > 0 {
                waiting.resize(waiting.len().max(place + 1), None);
                waiting[place] = Some(job);
                continue;
            }
            let mut next = Some(job);
            while let Some(job) = next {
                let kept = places.pop_front().map(|place| info.labels.kept(place)).transpose()?;
                each(&JobRecord { job, info: &info, kept: kept.as_deref().unwrap_or_default() })?;
                shown += 1;
                waiting.pop_front();
                next = waiting.front().copied().flatten();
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
