//! One pass over some jobs, for any number of plans.

use rayon::prelude::*;

use super::observers::SharedInput;
use super::pieces;
use super::plan::Plan;
use super::run::{Run, untapped};
use crate::error::{ErrorKind, Result};
use crate::job::{Batch, Batches};
use crate::progress::Progress;
use crate::threads::in_background;

/// Runs take so many batches at a turn: enough to make the waits between turns small.
const TURN: usize = 128;

/// The drained run of one plan. `is_parsing` says whether the other cores may be busy making the jobs.
pub(super) fn play(
    plan: Plan,
    jobs: &mut Batches<'_>,
    progress: &Progress,
    is_parsing: bool,
) -> Result<Run> {
    match pieces::suit(&plan, is_parsing) {
        true => pieces::play(plan, jobs, progress),
        false => Run::new(plan, progress).play(jobs, &mut untapped),
    }
}

/// The drained run of each plan, or why that one has no solution. They go side by side on all cores.
pub(super) fn play_all(
    plans: Vec<Plan>,
    jobs: &mut Batches<'_>,
    progress: &Progress,
) -> Result<Vec<Result<Run>>> {
    let shares = |plan: &Plan| plan.keeps_input() && !plan.measures.collect.only_means;
    let sharer = plans.iter().find(|plan| shares(plan));
    let mut input = sharer.map(|plan| SharedInput::new(plan.clock.starts_at_first));
    let start = |mut plan: Plan| {
        plan.measures.collect.shares_input = shares(&plan);
        Ok(Run::new(plan, progress))
    };
    let mut runs: Vec<_> = plans.into_iter().map(start).collect();
    let mut next_turn = || jobs.take(TURN).collect::<Result<Vec<Batch>>>();
    let mut turn = next_turn()?;
    while !turn.is_empty() {
        let feed = |run: &mut Run| turn.iter().try_for_each(|batch| run.feed(batch, &mut untapped));
        let mut fed = Ok(());
        // The next turn is read meanwhile, so that no core waits for it.
        let next = in_background(
            || fed = step_each(&mut runs, feed),
            || {
                input.iter_mut().for_each(|input| turn.iter().for_each(|batch| input.see(batch)));
                next_turn()
            },
        );
        turn = fed.and(next)?;
    }
    step_each(&mut runs, |run| {
        run.drain(&mut untapped)?;
        input.iter().for_each(|input| run.adopt(input));
        Ok(())
    })?;
    Ok(runs)
}

/// A run that has no solution drops out. Any other error ends them all.
fn step_each(runs: &mut [Result<Run>], step: impl Fn(&mut Run) -> Result<()> + Sync) -> Result<()> {
    runs.par_iter_mut().with_max_len(1).try_for_each(|place| {
        match place.as_mut().map_or(Ok(()), &step) {
            Err(error) if error.kind() == ErrorKind::NoSolution => *place = Err(error),
            outcome => outcome?,
        }
        Ok(())
    })
}
