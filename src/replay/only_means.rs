//! A replay of which only the mean delay and response are wanted, as the points of a curve are.

use super::once::{Replay, play};
use super::scenario::Scenario;
use super::summary::Gaps;
use crate::error::Result;
use crate::job::Batch;
use crate::node::{Fcfs, History, is_one_plain_server};
use crate::stats::Moments;
use crate::trace::Loaded;
use crate::vector::fill;

/// The mean delay and the mean response. One plain server skips the observers, which are most of its work.
pub(crate) fn mean_times(trace: &Loaded, scenario: &Scenario) -> Result<[Option<f64>; 2]> {
    let (trace, plan, extras) = Replay::default().ready(trace, scenario)?;
    if !is_one_plain_server(&plan.node) || plan.pending_changes().is_some() {
        let summary = play(plan, &extras, &mut trace.read(), None)?.summary(&trace.provenance)?;
        return Ok([summary.delay.mean, summary.response.mean]);
    }
    let mut server = Fcfs::new(&plan.node);
    let mut history = History::new(&plan.node, 0, false);
    let mut scaled = Batch::default();
    let mut responses = Vec::new();
    let [mut delay, mut response] = [Moments::default(); 2];
    for jobs in trace.read() {
        history.clear();
        server.serve(plan.scaling.apply(&jobs?, &mut scaled), &mut history);
        let done = &history.completions;
        fill(&mut responses, [&done.completion, &done.arrival], |[left, came]| left - came);
        delay.join(Moments::of(&done.delay));
        response.join(Moments::of(&responses));
    }
    Ok([delay, response].map(|moments| Gaps::of(&moments, &plan.clock).mean))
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
    }
}
