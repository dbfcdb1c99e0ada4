//! Replays of which only the mean delay and response are wanted, as the points of a curve are.

use rayon::prelude::*;

use super::observers::Extras;
use super::once::Replay;
use super::plan::Plan;
use super::run::Run;
use super::scenario::Scenario;
use super::summary::Gaps;
use crate::error::Result;
use crate::job::Batch;
use crate::node::{Fcfs, History, is_one_plain_server};
use crate::numeric::vector::fill;
use crate::stats::Moments;
use crate::trace::Loaded;
use crate::whatif::Scaling;

/// The mean delay and the mean response.
type Means = [Option<f64>; 2];

/// One such replay under way.
pub(crate) enum MeanTimes {
    /// One plain server skips the observers, which are most of its work.
    Plain(Box<PlainRun>),
    InFull(Box<Run>),
}

pub(crate) struct PlainRun {
    plan: Plan,
    server: Fcfs,
    history: History,
    scaled: Batch,
    responses: Vec<f64>,
    times: [Moments; 2],
}

impl MeanTimes {
    pub fn new(plan: Plan) -> Self {
        if !is_plain(&plan) {
            return Self::InFull(Box::new(Run::new(plan, &Extras::default())));
        }
        Self::Plain(Box::new(PlainRun {
            server: Fcfs::new(&plan.node),
            history: History::new(&plan.node, 0, false),
            scaled: Batch::default(),
            responses: Vec::new(),
            times: Default::default(),
            plan,
        }))
    }

    pub fn feed(&mut self, jobs: &Batch) -> Result<()> {
        let PlainRun { plan, server, history, scaled, responses, times: [delay, response] } =
            match self {
                Self::Plain(run) => &mut **run,
                Self::InFull(run) => return run.feed(jobs, &mut |_, _| Ok(())),
            };
        history.clear();
        server.serve(plan.scaling.apply(jobs, scaled), history);
        let done = &history.completions;
        fill(responses, [&done.completion, &done.arrival], |[left, came]| left - came);
        delay.join(Moments::of(&done.delay));
        response.join(Moments::of(responses));
        Ok(())
    }

    /// All the jobs of `trace` have been fed.
    pub fn finish(self, trace: &Loaded) -> Result<Means> {
        trace.progress.advance(1);
        match self {
            Self::Plain(run) => Ok(run.times.map(|times| Gaps::of(&times, &run.plan.clock).mean)),
            Self::InFull(mut run) => {
                run.drain(&mut |_, _| Ok(()))?;
                run.summary(&trace.provenance)
                    .map(|summary| [summary.delay.mean, summary.response.mean])
            }
        }
    }
}

fn is_plain(plan: &Plan) -> bool {
    is_one_plain_server(&plan.node) && plan.pending_changes().is_none()
}

/// The means at each of several intensities, which scaling the service times reaches.
pub(crate) fn mean_times_at(
    trace: &Loaded,
    scenario: &Scenario,
    intensities: &[f64],
) -> Result<Vec<Means>> {
    let Some(&first) = intensities.first() else { return Ok(Vec::new()) };
    let at_first = Scenario { scale_service: None, intensity: Some(first), ..scenario.clone() };
    let (trace, plan, _) = Replay::default().ready(trace, &at_first)?;
    let at = |intensity: &f64| {
        let service = plan.scaling.service * (intensity / first);
        MeanTimes::new(Plan { scaling: Scaling { service, ..plan.scaling }, ..plan.clone() })
    };
    // Plain servers are so quick that they share the reading of the trace.
    let abreast =
        if is_plain(&plan) { intensities.len().div_ceil(rayon::current_num_threads()) } else { 1 };
    let means = intensities.par_chunks(abreast).map(|intensities| {
        let mut runs: Vec<_> = intensities.iter().map(at).collect();
        for jobs in trace.read() {
            let jobs = jobs?;
            runs.iter_mut().try_for_each(|run| run.feed(&jobs))?;
        }
        runs.into_iter().map(|run| run.finish(&trace)).collect::<Result<Vec<_>>>()
    });
    Ok(means.collect::<Result<Vec<_>>>()?.concat())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::trace::Trace;

    proptest! {
        #![proptest_config(crate::seeded(40))]

        #[test]
        fn the_means_are_those_of_a_whole_replay(
            jobs in prop::collection::vec((0.0..1e3, 0.1..2.0), 2..3000),
            intensity in prop::option::of(0.1..1.5),
            traffic in prop::option::weighted(0.2, 1.0..2.0),
        ) {
            let trace = Trace::from_jobs(jobs).unwrap().loaded().unwrap();
            let scenario = Scenario { intensity, traffic, ..Scenario::default() };
            let whole = Replay::default().once(&trace, &scenario, None).unwrap();
            let (trace, plan, _) = Replay::default().ready(&trace, &scenario).unwrap();
            let mut run = MeanTimes::new(plan);
            trace.read().for_each(|jobs| run.feed(&jobs.unwrap()).unwrap());
            prop_assert_eq!(run.finish(&trace).unwrap(), [whole.delay.mean, whole.response.mean]);
        }

        #[test]
        fn each_intensity_gives_what_it_does_alone(
            jobs in prop::collection::vec((0.0..1e3, 0.1..2.0), 3..300),
            intensities in prop::collection::vec(0.1..1.5, 0..6),
            servers in 1..3u32,
        ) {
            let trace = Trace::from_jobs(jobs).unwrap().loaded().unwrap();
            let scenario = Scenario { servers: Some(servers), ..Scenario::default() };
            let together = mean_times_at(&trace, &scenario, &intensities).unwrap();
            prop_assert_eq!(together.len(), intensities.len());
            for (&intensity, [_, response]) in intensities.iter().zip(together) {
                let alone = Scenario { intensity: Some(intensity), ..scenario.clone() };
                let whole = Replay::default().once(&trace, &alone, None).unwrap();
                prop_assert!((response.unwrap() / whole.response.mean.unwrap() - 1.0).abs() < 1e-9);
            }
        }
    }
}
