//! One replay on several cores.
//!
//! A single server that never wastes work is idle at the same times under every discipline, and
//! what follows such a time does not depend on what went before. So a long trace is cut where first
//! come, first served would be idle, the pieces are dealt to a few runs that each replay their
//! share, and what those saw is joined. The cuts do not depend on the number of threads.

use rayon::prelude::*;

use super::observers::{Extras, SharedInput};
use super::plan::Plan;
use super::run::Run;
use crate::error::Result;
use crate::float::later;
use crate::job::{BATCH, Batch, Batches, Schema};
use crate::node::gains_from_cutting;

const PIECES: usize = 6;
/// The batches that are cut and dealt at a time. A trace no longer than this is never cut.
const ROUND: usize = 100;

/// The recurrence is too quick to gain from this.
pub(super) fn suit(plan: &Plan, extras: &Extras) -> bool {
    gains_from_cutting(&plan.node)
        && plan.info.schema == Schema::default()
        && plan.changes.is_none()
        && !plan.compresses_time
        && !extras.needs_steps()
        && extras.confidence.is_none()
}

/// Replays all the jobs, and returns the drained run.
pub(super) fn play(plan: &Plan, jobs: &mut Batches<'_>) -> Result<Run> {
    let extras = Extras { shares_input: true, ..Extras::default() };
    let mut runs = vec![Run::new(plan.clone(), &extras)];
    let mut input = SharedInput::new(plan.clock.starts_at_first);
    let mut free_at = 0.0;
    let mut is_first = true;
    loop {
        let round: Vec<Batch> = jobs.take(ROUND).collect::<Result<_>>()?;
        if round.is_empty() {
            break;
        }
        let mut pieces = vec![Vec::new()];
        for batch in &round {
            // In the first piece, run 0 carries on with the busy period that it was in.
            let is_due = !is_first
                && pieces.len() < PIECES
                && pieces[pieces.len() - 1].len() >= ROUND / PIECES;
            let mut cut = None;
            for (row, (arrival, service)) in batch.arrival.iter().zip(&batch.service).enumerate() {
                let arrival = arrival * plan.scaling.arrival;
                // The margin allows for an engine that rounds otherwise.
                if is_due && cut.is_none() && arrival > free_at * (1.0 + 1e-9) {
                    cut = Some(row);
                }
                free_at = later(arrival, free_at) + service * plan.scaling.service;
            }
            pieces
                .last_mut()
                .into_iter()
                .for_each(|piece| piece.push((batch, 0..cut.unwrap_or(BATCH).min(batch.len()))));
            pieces.extend(cut.map(|row| vec![(batch, row..batch.len())]));
        }
        runs.resize_with(runs.len().max(pieces.len()), || Run::new(plan.clone(), &extras));
        let feed = |(run, piece): (&mut Run, &Vec<(&Batch, std::ops::Range<usize>)>)| {
            piece.iter().try_for_each(|(batch, rows)| match rows.len() == batch.len() {
                true => run.feed(batch, &mut |_, _| Ok(())),
                false => run.feed(&batch.slice(rows.clone()), &mut |_, _| Ok(())),
            })
        };
        let observe = || round.iter().for_each(|batch| input.see(batch));
        rayon::join(
            || runs.par_iter_mut().zip(&pieces).with_max_len(1).try_for_each(feed),
            observe,
        )
        .0?;
        runs.swap(0, pieces.len() - 1);
        is_first = false;
    }
    runs.iter_mut().try_for_each(|run| run.drain(&mut |_, _| Ok(())))?;
    let mut joined = runs.remove(0);
    runs.into_iter().for_each(|run| joined.join(run));
    joined.adopt(&input);
    Ok(joined)
}
