//! Many replays of one trace, on all cores.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::observers::{Extras, SharedInput};
use super::plan::Plan;
use super::run::Run;
use super::scenario::Scenario;
use super::summary::Summary;
use crate::error::Result;
use crate::job::Batch;
use crate::trace::{Loaded, Trace};
use crate::whatif::reordered;

/// Up to this many replays go through a trace side by side as it streams.
const MOST_ABREAST: usize = 32;
/// They take so many batches at a turn: enough to make the waits between turns small.
const TURN: usize = 128;

/// One replay of a trace that has been reordered already, if it is to be.
pub(crate) fn replay_loaded(trace: &Loaded, scenario: &Scenario, curves: bool) -> Result<Summary> {
    let mut plan = Plan::new(scenario, &trace.info, &[])?;
    plan.reach_intensity(trace)?;
    let mut run = Run::new(plan, &Extras { curves, ..Extras::default() });
    trace.read().try_for_each(|batch| run.feed(&batch?, &mut |_| Ok(())))?;
    run.drain(&mut |_| Ok(()))?;
    run.summary(&trace.provenance)
}

/// The trace in the order that a scenario gives it, once the scenario is known to suit it.
pub(crate) fn prepared(trace: &Trace, scenario: &Scenario) -> Result<Arc<Loaded>> {
    let loaded = trace.loaded()?;
    Plan::new(scenario, &loaded.info, &[])?.check_against(&loaded.provenance)?;
    reordered(&loaded, scenario.reordering())
}

/// The summary of each scenario, or why it has none. The trace is parsed once.
pub(crate) fn replay_all(trace: &Trace, scenarios: &[Scenario]) -> Result<Vec<Result<Summary>>> {
    if scenarios.len() <= MOST_ABREAST && !scenarios.iter().any(Scenario::needs_loading) {
        return abreast(trace, scenarios);
    }
    let loaded = trace.loaded()?;
    let mut by_order = BTreeMap::<_, Vec<usize>>::new();
    for (index, scenario) in scenarios.iter().enumerate() {
        // A mistake in the last scenario should not wait for the first to be replayed.
        Plan::new(scenario, &loaded.info, &[])?.check_against(&loaded.provenance)?;
        by_order.entry(scenario.reordering()).or_default().push(index);
    }
    trace.progress().begin("replaying", scenarios.len() as u64);
    let mut summaries = Vec::with_capacity(scenarios.len());
    for (reordering, indices) in by_order {
        let loaded = reordered(&loaded, reordering)?;
        summaries.par_extend(indices.into_par_iter().map(|index| {
            let summary = replay_loaded(&loaded, &scenarios[index], false).map(Summary::trimmed);
            trace.progress().advance(1);
            (index, summary)
        }));
    }
    summaries.sort_by_key(|&(index, _)| index);
    Ok(summaries.into_iter().map(|(_, summary)| summary).collect())
}

fn abreast(trace: &Trace, scenarios: &[Scenario]) -> Result<Vec<Result<Summary>>> {
    let ((runs, input), provenance) = trace.stream(|info, jobs| {
        let start = |scenario| {
            Plan::new(scenario, info, &[]).map(|plan| {
                let extras = Extras { shares_input: plan.keeps_input(), ..Extras::default() };
                Run::new(plan, &extras)
            })
        };
        let mut runs = scenarios.iter().map(start).collect::<Result<Vec<_>>>()?;
        let mut input = SharedInput::new(info.clock.starts_at_first);
        let mut next_turn = || jobs.take(TURN).collect::<Result<Vec<Batch>>>();
        let mut turn = next_turn()?;
        while !turn.is_empty() {
            let feed =
                |run: &mut Run| turn.iter().try_for_each(|batch| run.feed(batch, &mut |_| Ok(())));
            let mut fed = Ok(());
            // The next turn is read meanwhile, so that no core waits for it.
            let next = rayon::in_place_scope(|scope| {
                scope.spawn(|_| fed = runs.par_iter_mut().with_max_len(1).try_for_each(feed));
                turn.iter().for_each(|batch| input.see(batch));
                next_turn()
            });
            turn = fed.and(next)?;
        }
        Ok((runs, input))
    })?;
    let finish = |mut run: Run| {
        run.drain(&mut |_| Ok(()))?;
        run.adopt(&input);
        run.summary(&provenance).map(Summary::trimmed)
    };
    Ok(runs.into_par_iter().map(finish).collect())
}
