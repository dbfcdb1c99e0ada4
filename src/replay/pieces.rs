//! One replay on several cores.
//!
//! A single server that never wastes work is idle at the same times under every discipline, and
//! what follows such a time does not depend on what went before. So a long trace is cut where first
//! come, first served would be idle, the pieces are dealt to a few runs that each replay their
//! share, and what those saw is joined. The cuts do not depend on the number of threads.

use rayon::prelude::*;

use super::observers::SharedInput;
use super::plan::Plan;
use super::run::{Run, untapped};
use crate::error::{Error, Result};
use crate::fast_path::FastPath;
use crate::job::{Batch, Batches, Schema};
use crate::node::{gains_from_cutting, is_one_plain_server};
use crate::numeric::float::later;
use crate::numeric::vector::{total, vectorized};
use crate::progress::Progress;
use crate::stats::EXACT_UP_TO;
use crate::threads::in_background;
use crate::whatif::Scaling;

const PIECES: usize = 6;
/// The batches that are cut and dealt at a time. A trace no longer than this is never cut.
const ROUND: usize = 100;

/// The recurrence is so quick that it gains only if no core is busy parsing.
pub(super) fn suit(plan: &Plan, is_parsing: bool) -> bool {
    let Plan { node, measures, .. } = plan;
    (gains_from_cutting(node) || (!is_parsing && is_one_plain_server(node)))
        && (Schema { other_service: false, ..plan.info.schema }) == Schema::default()
        && plan.what_ifs.changes.is_none()
        && plan.scenario.scale_rate.is_none()
        && plan.scenario.target.is_none()
        && !(measures.needs_steps()
            || measures.collect.only_means
            || measures.batch_means.is_some())
        && FastPath::Node.is_allowed()
        && FastPath::Pieces.is_allowed()
}

/// Replays all the jobs, and returns the drained run.
pub(super) fn play(mut plan: Plan, jobs: &mut Batches<'_>, progress: &Progress) -> Result<Run> {
    plan.measures.collect.shares_input = true;
    let scaling = plan.what_ifs.scaling;
    let mut runs = vec![Run::new(plan.clone(), progress)];

    let mut input = SharedInput::new(plan.clock.starts_at_first);
    let mut free_at = 0.0;
    let mut next_round = |may_cut: bool| {
        let mut pieces = vec![Vec::new()];
        for batch in jobs.take(ROUND) {
            let batch = batch?;
            input.see(&batch);
            let last = pieces.len() - 1;
            // In the first piece, run 0 carries on with the busy period that it was in.
            let is_due = may_cut && pieces.len() < PIECES && pieces[last].len() >= ROUND / PIECES;
            let mut exactly = free_at;
            let cut = is_due.then(|| first_after_idle(&batch, scaling, &mut exactly)).flatten();
            free_at =
                if is_due && cut.is_none() { exactly } else { free_by(&batch, scaling, free_at) };
            if let Some(row) = cut {
                pieces[last].push(batch.slice(0..row));
                pieces.push(vec![batch.slice(row..batch.len())]);
            } else {
                pieces[last].push(batch);
            }
        }
        Ok::<_, Error>(pieces)
    };
    let mut pieces = next_round(false)?;
    let mut dealt = 0;
    while !pieces[0].is_empty() {
        dealt += pieces.iter().flatten().map(Batch::len).sum::<usize>();
        plan.measures.collect.is_long = dealt > EXACT_UP_TO;
        runs.resize_with(runs.len().max(pieces.len()), || Run::new(plan.clone(), progress));
        let feed = |(run, piece): (&mut Run, &Vec<Batch>)| {
            piece.iter().try_for_each(|batch| run.feed(batch, &mut untapped))
        };
        let mut fed = Ok(());
        // The next round is read meanwhile, so that no core waits for it.
        let next = in_background(
            || fed = runs.par_iter_mut().zip(&pieces).with_max_len(1).try_for_each(feed),
            || next_round(true),
        );
        runs.swap(0, pieces.len() - 1);
        pieces = fed.and(next)?;
    }

    runs.iter_mut().try_for_each(|run| run.drain(&mut untapped))?;
    let mut joined = runs.remove(0);
    if !runs.is_empty() {
        FastPath::Pieces.note();
    }
    runs.into_iter().for_each(|run| joined.join(run));
    joined.adopt(&input);
    Ok(joined)
}

/// The first job to come while a server that was free by `free_at` is idle. Those before it are served.
fn first_after_idle(jobs: &Batch, scaling: Scaling, free_at: &mut f64) -> Option<usize> {
    jobs.arrival.iter().zip(&jobs.service).position(|(&arrival, &service)| {
        // The margin allows for an engine that rounds otherwise.
        let is_idle = arrival * scaling.arrival > *free_at * (1.0 + 1e-9);
        *free_at = later(arrival * scaling.arrival, *free_at) + service * scaling.service;
        is_idle
    })
}

/// A time by which the server has served all these jobs: when it would have, if each few had come only with
/// the last of them. That is quick to find, and a late bound only puts a cut off.
fn free_by(jobs: &Batch, scaling: Scaling, free_at: f64) -> f64 {
    let serve = |free_at: f64, arrivals: &[f64], work: f64| {
        let last = arrivals.last().map_or(0.0, |last| last * scaling.arrival);
        later(last, free_at) + scaling.service * work
    };
    let (arrivals, last_arrivals) = jobs.arrival.as_chunks::<16>();
    let (services, last_services) = jobs.service.as_chunks::<16>();
    let blocks = arrivals.iter().zip(services);
    let free_at = vectorized(
        #[inline(always)]
        || blocks.fold(free_at, |free_at, block| serve(free_at, block.0, total(*block.1))),
    );
    serve(free_at, last_arrivals, last_services.iter().sum())
}
