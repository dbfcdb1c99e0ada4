//! The what-ifs that need all the jobs at hand.

use super::plan::Plan;
use crate::error::{Error, Result};
use crate::job::Batch;
use crate::stats::Arrivals;
use crate::store::Store;
use crate::trace::Loaded;
use crate::whatif::reordered;

/// The jobs of a trace after its changes of traffic and of order, and the plan for what is left to do.
pub(crate) fn prepare(trace: &Loaded, mut plan: Plan) -> Result<(Loaded, Plan)> {
    let trace = changed_jobs(trace, &plan)?;
    plan.info.is_prepared = true;
    reach_intensity(&mut plan, &trace)?;
    Ok((trace, plan))
}

/// As [`prepare`], but changes that can be made as the jobs stream are left to the run.
pub(super) fn ready(trace: &Loaded, plan: Plan) -> Result<(Loaded, Plan)> {
    if plan.scenario.needs_all_jobs() || trace.info.is_prepared {
        return prepare(trace, plan);
    }
    plan.check_against(&trace.provenance)?;
    Ok((trace.clone(), plan))
}

pub(super) fn changed_jobs(trace: &Loaded, plan: &Plan) -> Result<Loaded> {
    if trace.info.is_prepared {
        return Ok(trace.clone());
    }
    plan.check_against(&trace.provenance)?;
    let mut changed = trace.clone();
    if let Some(mut changes) = plan.what_ifs.changes.clone() {
        let mut store = Store::default();
        let mut jobs = 0;
        for batch in trace.read() {
            changes.apply(&batch?, &mut |made| {
                trace.progress.check()?;
                jobs += made.len() as u64;
                made.pieces().try_for_each(|piece| store.push(&piece))
            })?;
        }
        changed = trace.with_jobs(store);
        changed.provenance.jobs = jobs;
    }
    let mut prepared = reordered(&changed, plan.what_ifs.reordering)?;
    prepared.info.is_prepared = true;
    Ok(prepared)
}

/// Scales the service times to the intensity that was asked for, which takes a pass.
fn reach_intensity(plan: &mut Plan, trace: &Loaded) -> Result<()> {
    let Some(wanted) = plan.scenario.intensity else { return Ok(()) };
    let mut arrivals = Arrivals::new(plan.node.window, plan.clock.starts_at_first);
    let mut scratch = Batch::default();
    for batch in trace.read() {
        arrivals.see(plan.what_ifs.scaling.apply(&batch?, &mut scratch));
    }
    let measured = arrivals
        .intensity(plan.node.speed())
        .filter(|&measured| measured > 0.0 && wanted / measured < 1e60);
    let measured = measured.ok_or_else(|| {
        Error::no_solution(
            "--intensity cannot be reached: the jobs have no service, or no time between \
             their arrivals",
        )
    })?;
    plan.what_ifs.scaling.service *= wanted / measured;
    Ok(())
}
