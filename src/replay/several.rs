//! Many replays of one trace, on all cores.

use std::collections::BTreeMap;

use super::aggregate::aggregate;
use super::draws::Draws;
use super::observers::{Extras, SharedInput};
use super::plan::Plan;
use super::run::Run;
use super::scenario::Scenario;
use super::summary::Summary;
use crate::error::{Error, Result};
use crate::job::{Batch, Batches};
use crate::threads::in_background;
use crate::trace::{Streamed, Trace};

use rayon::prelude::*;

/// Up to this many replays go through a trace side by side as it streams.
const MOST_ABREAST: usize = 32;
/// They take so many batches at a turn: enough to make the waits between turns small.
const TURN: usize = 128;

/// The scenario that reads the log the other way, if the plan is a what-if and the log allows one.
pub(crate) fn other_reading(scenario: &Scenario, plan: &Plan) -> Option<Scenario> {
    let other = Scenario { reads_other: true, ..scenario.clone() };
    // Speeds, for one, suit fcfs and not ps.
    let suits = || Plan::new(&other, &plan.info, &[]).is_ok();
    (plan.is_what_if && plan.info.network.is_none() && plan.info.schema.other_service && suits())
        .then_some(other)
}

/// Feeds every job to every run and shows it to `see`, and then drains the runs.
pub(super) fn abreast(
    runs: &mut [&mut Run],
    jobs: &mut Batches<'_>,
    mut see: impl FnMut(&Batch),
) -> Result<()> {
    let mut next_turn = || jobs.take(TURN).collect::<Result<Vec<Batch>>>();
    let mut turn = next_turn()?;
    while !turn.is_empty() {
        let feed = |run: &mut &mut Run| {
            turn.iter().try_for_each(|batch| run.feed(batch, &mut |_, _| Ok(())))
        };
        let mut fed = Ok(());
        // The next turn is read meanwhile, so that no core waits for it.
        let next = in_background(
            || fed = runs.par_iter_mut().with_max_len(1).try_for_each(feed),
            || {
                turn.iter().for_each(&mut see);
                next_turn()
            },
        );
        turn = fed.and(next)?;
    }
    runs.par_iter_mut().try_for_each(|run| run.drain(&mut |_, _| Ok(())))
}

/// The summary of each scenario, or why it has none. The trace is parsed once.
pub(crate) fn replay_all(trace: &Trace, scenarios: &[Scenario]) -> Result<Vec<Result<Summary>>> {
    if scenarios.len() <= MOST_ABREAST && !scenarios.iter().any(Scenario::needs_loading) {
        return streamed(trace, scenarios);
    }
    let loaded = trace.loaded()?;
    let all = Draws::new(&loaded, scenarios.iter().filter_map(|one| one.replications).max())?;
    // Scenarios that only deal the jobs in the same other order share that work.
    let mut by_order = BTreeMap::<_, Vec<_>>::new();
    for (index, scenario) in scenarios.iter().enumerate() {
        // A mistake in the last scenario should not wait for the first to be replayed.
        let plan = Plan::new(scenario, &loaded.info, &[])?;
        plan.check_against(&loaded.provenance)?;
        let other =
            other_reading(scenario, &plan).filter(|_| loaded.provenance.allows_other_reading);
        let order =
            Some(scenario.reordering()).filter(|order| !order.is_none() && plan.changes.is_none());
        by_order.entry(order).or_default().push((index, other));
    }
    trace.progress().begin("replaying", scenarios.len() as u64);
    let mut summaries = Vec::with_capacity(scenarios.len());
    for (order, rows) in by_order {
        let shared = order.map(|_| all.prepared(&scenarios[rows[0].0])).transpose()?;
        let replay = |draws: &Draws, scenario: &Scenario| {
            Ok::<_, Error>(aggregate(draws.all(scenario)?, scenario.replications, None))
        };
        summaries.par_extend(rows.par_iter().map(|(index, other)| {
            let summary =
                replay(shared.as_ref().unwrap_or(&all), &scenarios[*index]).and_then(|own| {
                    let other_reading = other
                        .as_ref()
                        .map(|other| replay(&all, other).map(Box::new))
                        .transpose()?;
                    Ok(Summary { other_reading, ..own })
                });
            trace.progress().advance(1);
            (*index, summary)
        }));
    }
    summaries.sort_by_key(|&(index, _)| index);
    Ok(summaries.into_iter().map(|(_, summary)| summary).collect())
}

fn streamed(trace: &Trace, scenarios: &[Scenario]) -> Result<Vec<Result<Summary>>> {
    let Streamed { value: (runs, input), provenance, .. } = trace.stream(0, |info, jobs| {
        let start = |plan: Plan| {
            let extras = Extras { shares_input: plan.keeps_input(), ..Extras::default() };
            Run::new(plan, &extras)
        };
        let mut runs = Vec::new();
        for scenario in scenarios {
            let plan = Plan::new(scenario, info, &[])?;
            let other = other_reading(scenario, &plan)
                .map(|other| Plan::new(&other, info, &[]))
                .transpose()?;
            runs.push((start(plan), other.map(start)));
        }
        let mut input = SharedInput::new(info.clock.starts_at_first);
        let mut all: Vec<_> =
            runs.iter_mut().flat_map(|(own, other)| std::iter::once(own).chain(other)).collect();
        abreast(&mut all, jobs, |batch| input.see(batch))?;
        Ok((runs, input))
    })?;
    let finish = |mut run: Run| {
        run.adopt(&input);
        run.summary(&provenance).map(Summary::trimmed)
    };
    let both = |(own, other): (Run, Option<Run>)| {
        let other = other.filter(|_| provenance.allows_other_reading).map(finish).transpose()?;
        Ok(Summary { other_reading: other.map(Box::new), ..finish(own)? })
    };
    Ok(runs.into_par_iter().map(both).collect())
}
