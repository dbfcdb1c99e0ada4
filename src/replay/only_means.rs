//! A replay of which only the mean delay and response are wanted, as the points of a curve are.

use rayon::prelude::*;

use super::observers::Extras;
use super::once::{Replay, play};
use super::plan::Plan;
use super::scenario::Scenario;
use super::summary::Gaps;
use crate::error::Result;
use crate::job::Batch;
use crate::node::{Fcfs, History, is_one_plain_server};
use crate::stats::Moments;
use crate::trace::Loaded;
use crate::vector::fill;
use crate::whatif::Scaling;

/// The mean delay and the mean response.
type Means = [Option<f64>; 2];

pub(crate) fn mean_times(trace: &Loaded, scenario: &Scenario) -> Result<Means> {
    let (trace, plan, _) = Replay::default().ready(trace, scenario)?;
    Ok(of_plans(&trace, &[plan])?[0])
}

/// The same at each of several intensities, which scaling the service times reaches.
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
        Plan { scaling: Scaling { service, ..plan.scaling }, ..plan.clone() }
    };
    let plans: Vec<_> = intensities.iter().map(at).collect();
    // Plain servers are so quick that they share the reading of the trace.
    let abreast =
        if is_plain(&plan) { plans.len().div_ceil(rayon::current_num_threads()) } else { 1 };
    let means = plans.par_chunks(abreast).map(|plans| {
        of_plans(&trace, plans).inspect(|_| trace.progress.advance(plans.len() as u64))
    });
    Ok(means.collect::<Result<Vec<_>>>()?.concat())
}

fn is_plain(plan: &Plan) -> bool {
    is_one_plain_server(&plan.node) && plan.pending_changes().is_none()
}

/// One plain server skips the observers, which are most of its work.
fn of_plans(trace: &Loaded, plans: &[Plan]) -> Result<Vec<Means>> {
    if !plans.iter().all(is_plain) {
        let in_full = |plan: &Plan| {
            let run = play(plan.clone(), &Extras::default(), &mut trace.read(), None)?;
            run.summary(&trace.provenance)
                .map(|summary| [summary.delay.mean, summary.response.mean])
        };
        return plans.iter().map(in_full).collect();
    }
    let mut runs: Vec<_> =
        plans.iter().map(|plan| (plan, Fcfs::new(&plan.node), [Moments::default(); 2])).collect();
    let mut history = History::new(&plans[0].node, 0, false);
    let mut scaled = Batch::default();
    let mut responses = Vec::new();
    for jobs in trace.read() {
        let jobs = jobs?;
        for (plan, server, [delay, response]) in &mut runs {
            history.clear();
            server.serve(plan.scaling.apply(&jobs, &mut scaled), &mut history);
            let done = &history.completions;
            fill(&mut responses, [&done.completion, &done.arrival], |[left, came]| left - came);
            delay.join(Moments::of(&done.delay));
            response.join(Moments::of(&responses));
        }
    }
    Ok(runs
        .iter()
        .map(|(plan, _, times)| times.map(|times| Gaps::of(&times, &plan.clock).mean))
        .collect())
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
            prop_assert_eq!(mean_times(&trace, &scenario).unwrap(), [whole.delay.mean, whole.response.mean]);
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
