//! One scenario, with what it is to be held against.

use super::aggregate::{aggregate, ranges};
use super::draws::{Draws, is_drawn_network, is_random};
use super::events::EventRecord;
use super::observers::Extras;
use super::once::{Replay, Watcher, play};
use super::plan::Plan;
use super::record::JobRecord;
use super::run::Run;
use super::scenario::Scenario;
use super::several::{abreast, other_reading};
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::settings::Role;
use crate::trace::{Loaded, Streamed, Trace};

/// A prediction from up to so many jobs is drawn so many times, to give its range.
const SHORT_JOBS: u64 = 100_000;
const RANGE_DRAWS: usize = 20;

/// Replays a trace, in one pass and constant memory unless the scenario reorders it, sets its
/// intensity or asks for replications.
pub fn replay(trace: &Trace, scenario: &Scenario) -> Result<Summary> {
    Replay::default().run(trace, scenario)
}

/// The scenario of the baseline, if the plan is a what-if.
fn baseline(scenario: &Scenario, plan: &Plan) -> Option<Scenario> {
    if plan.info.logged.is_some() || plan.info.network.is_some() {
        return plan.is_what_if.then(|| scenario.as_logged());
    }
    let unchanged = scenario.without(&[Role::WhatIf]);
    (unchanged.described() != scenario.described()).then_some(unchanged)
}

impl Replay {
    /// Replays a trace.
    pub fn run(&self, trace: &Trace, scenario: &Scenario) -> Result<Summary> {
        if scenario.needs_loading() {
            return self.run_loaded(&*trace.loaded()?, scenario, None);
        }
        let is_plain = !trace.has_network()
            && scenario.described().is_empty()
            && scenario.servers.is_none()
            && scenario.discipline.is_none();
        let streamed = trace.stream(if is_plain { 0 } else { SHORT_JOBS }, |info, jobs| {
            let (plan, extras) = self.plan(scenario, info)?;
            let beside = [baseline(scenario, &plan), other_reading(scenario, &plan)];
            if beside.iter().all(Option::is_none) {
                let extras = Extras { needs_no_parsing: trace.is_columns(), ..extras };
                return Ok([Some(play(plan, &extras, jobs, None)?), None, None]);
            }
            let start = |scenario: Option<Scenario>| {
                let planned =
                    scenario.map(|scenario| self.beside().plan(&scenario, info)).transpose()?;
                Ok::<_, Error>(planned.map(|(plan, extras)| Run::new(plan, &extras)))
            };
            let [baseline, other] = beside.map(start);
            let mut runs = [Some(Run::new(plan, &extras)), baseline?, other?];
            abreast(&mut runs.iter_mut().flatten().collect::<Vec<_>>(), jobs, |_| {})?;
            Ok(runs)
        })?;
        let Streamed { value: [own, baseline, other], provenance, kept } = streamed;
        let finish =
            |run: Option<Run>| run.map(|run| run.summary(&provenance).map(Box::new)).transpose();
        let mut summary = *finish(own)?.ok_or_else(|| Error::input("there are no jobs"))?;
        summary.baseline = finish(baseline)?;
        summary.other_reading = finish(other.filter(|_| provenance.allows_other_reading))?;
        kept.map_or(Ok(()), |kept| add_ranges(&mut summary, &kept, scenario))?;
        Ok(summary)
    }

    /// Replays a trace and shows `each` every job, in order of arrival. The trace is
    /// [loaded](Trace::load) first, so that no job is shown from a trace that proves bad. Of several
    /// replications, the jobs are those of the first.
    pub fn run_with_jobs(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        mut each: impl FnMut(&JobRecord<'_>) -> Result<()>,
    ) -> Result<Summary> {
        self.run_loaded(&*trace.loaded()?, scenario, Some(Watcher::Jobs(&mut each)))
    }

    /// As [`Self::run_with_jobs`], but shows `each` every event, in order.
    pub fn run_with_events(
        &self,
        trace: &Trace,
        scenario: &Scenario,
        mut each: impl FnMut(&EventRecord<'_>) -> Result<()>,
    ) -> Result<Summary> {
        self.run_loaded(&*trace.loaded()?, scenario, Some(Watcher::Events(&mut each)))
    }

    pub(crate) fn run_loaded(
        &self,
        trace: &Loaded,
        scenario: &Scenario,
        each: Option<Watcher<'_>>,
    ) -> Result<Summary> {
        let before = baseline(scenario, &self.plan(scenario, &trace.info)?.0);
        self.run_against(trace, scenario, before.as_ref(), each)
    }

    /// With this baseline in place of the usual one.
    pub(crate) fn run_against(
        &self,
        trace: &Loaded,
        scenario: &Scenario,
        baseline: Option<&Scenario>,
        each: Option<Watcher<'_>>,
    ) -> Result<Summary> {
        let (plan, _) = self.plan(scenario, &trace.info)?;
        plan.check_against(&trace.provenance)?;
        let draws = Draws::new(trace, scenario.replications)?;
        trace.progress.begin("replaying", trace.batches.len() as u64);
        let mut summary = Self { shows_progress: true, ..self.clone() }
            .replicated(trace, &draws, scenario, each)?;
        let beside = |scenario: &Scenario| {
            self.beside().replicated(trace, &draws, scenario, None).map(Box::new)
        };
        summary.baseline = baseline.map(beside).transpose()?;
        let other =
            other_reading(scenario, &plan).filter(|_| trace.provenance.allows_other_reading);
        summary.other_reading = other.as_ref().map(beside).transpose()?;
        add_ranges(&mut summary, trace, scenario)?;
        Ok(summary)
    }

    /// Only the scenario's own figures, with nothing to hold them against.
    pub(crate) fn run_alone(&self, trace: &Loaded, scenario: &Scenario) -> Result<Summary> {
        self.replicated(trace, &Draws::new(trace, scenario.replications)?, scenario, None)
    }

    /// The first draw keeps all that is asked for, and the others only their figures.
    fn replicated(
        &self,
        trace: &Loaded,
        draws: &Draws,
        scenario: &Scenario,
        each: Option<Watcher<'_>>,
    ) -> Result<Summary> {
        // With replications the intervals are theirs, not those of batches.
        let confidence = self.confidence.filter(|_| scenario.replications.is_none());
        let mut all = vec![Self { confidence, ..self.clone() }.once(trace, scenario, each)?];
        let count = scenario.replications.filter(|_| is_random(scenario, &trace.info)).unwrap_or(1);
        all.extend(draws.replay(&Self::default().with_at(self.at.clone()), scenario, 1..count)?);
        Ok(aggregate(all, scenario.replications, self.confidence))
    }

    /// What is kept of a baseline or another reading.
    fn beside(&self) -> Self {
        Self::default().with_plot(self.plot)
    }
}

/// Says how far one draw of a prediction from a short trace can be trusted.
fn add_ranges(summary: &mut Summary, trace: &Loaded, scenario: &Scenario) -> Result<()> {
    let is_random = scenario.changes_traffic()
        || is_drawn_network(&trace.info)
        || (trace.info.is_drawn && summary.baseline.is_some());
    let is_short = trace.provenance.jobs <= SHORT_JOBS && summary.jobs.arrived <= 5 * SHORT_JOBS;
    if is_random && is_short && scenario.replications.is_none() {
        let mut draws =
            Draws::new(trace, None)?.replay(&Replay::default(), scenario, 0..RANGE_DRAWS)?;
        summary.ranges = Some(ranges(&mut draws));
    }
    Ok(())
}
