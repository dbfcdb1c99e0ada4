//! One run of generated jobs, measured from the end of its warm-up.

use std::cell::Cell;

use crate::error::{Error, Result};
use crate::job::{Batch, Batches};
use crate::node::History;
use crate::progress::Progress;
use crate::replay::{Plan, Run, Summary, changed_jobs};
use crate::store::Store;
use crate::trace::{Loaded, Provenance, TraceInfo};
use crate::words::counted;
use crate::workload::JobGenerator;

/// Plays one run until `goes_on` returns false. The first `warmup` jobs are not measured.
pub(super) fn play(
    progress: &Progress,
    source: JobGenerator,
    mut plan: Plan,
    warmup: u64,
    mut goes_on: impl FnMut(&History) -> bool,
) -> Result<Summary> {
    let reorders = !plan.what_ifs.reordering.is_none();
    let held = reorders
        .then(|| changed_jobs(&hold(source.clone(), &plan.info, progress)?, &plan))
        .transpose()?;
    plan.info.is_prepared = reorders;
    let jobs = || -> Box<Batches<'_>> {
        match &held {
            Some(held) => Box::new(held.read()),
            None => Box::new(source.clone().map(|batch| progress.check().map(|()| batch))),
        }
    };
    if warmup > 0 {
        open_window_at(warmup, &mut plan, &mut jobs(), progress)?;
    }
    let is_wanted = Cell::new(true);
    let advance =
        |batch: &Result<Batch>| progress.advance(batch.as_ref().map_or(0, Batch::len) as u64);
    let mut jobs = jobs().take_while(|_| is_wanted.get()).inspect(advance);
    let run = Run::new(plan, progress).play(&mut jobs, &mut |_, history| {
        is_wanted.set(is_wanted.get() && goes_on(history));
        Ok(())
    })?;
    run.summary(&Provenance::default())
}

/// Opens the window with the job of this number, as the node gets them.
fn open_window_at(
    first_job: u64,
    plan: &mut Plan,
    jobs: &mut Batches<'_>,
    progress: &Progress,
) -> Result<()> {
    let mut changes = plan.pending_changes();
    let (mut seen, mut arrival) = (0, None);
    let mut see = |jobs: Batch| {
        arrival = arrival.or(first_job
            .checked_sub(seen)
            .and_then(|row| jobs.arrival.get(row as usize).copied()));
        seen += jobs.len() as u64;
        arrival.is_some()
    };
    let mut is_found = false;
    while !is_found && let Some(batch) = jobs.next().transpose()? {
        match &mut changes {
            Some(changes) => changes.apply(&batch, progress, &mut |made| {
                is_found = see(made);
                Ok(())
            })?,
            None => is_found = see(batch),
        }
    }
    let from = arrival.map_or(f64::MAX, |arrival| arrival * plan.what_ifs.scaling.arrival);
    if from >= plan.node.window.to {
        return Err(Error::usage(format!(
            "--to comes before the warm-up of {} is over",
            counted(first_job, "job")
        ))
        .hint("a later --to, or a shorter --warmup"));
    }
    plan.update_nodes(&|node| node.window.from = from);
    plan.node.window.first_job = first_job;
    Ok(())
}

/// Generated jobs as a trace, for the what-ifs that need them all.
fn hold(
    jobs: impl Iterator<Item = Batch>,
    info: &TraceInfo,
    progress: &Progress,
) -> Result<Loaded> {
    let (mut store, mut provenance) = (Store::default(), Provenance::default());
    for batch in jobs {
        progress.check()?;
        provenance.jobs += batch.len() as u64;
        store.push(&batch)?;
    }
    Ok(Loaded::new(store, info.clone(), provenance, progress.clone()))
}
