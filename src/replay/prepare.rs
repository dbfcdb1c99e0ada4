//! The what-ifs that need all the jobs at hand.

use super::plan::Plan;
use super::scenario::Scenario;
use crate::error::Result;
use crate::store::Store;
use crate::trace::Loaded;
use crate::whatif::reordered;

/// The jobs of a trace after its changes of traffic and of order. The other what-ifs are left to the
/// replay.
pub(crate) fn prepare(trace: &Loaded, scenario: &Scenario) -> Result<Loaded> {
    let plan = Plan::new(scenario, &trace.info, &[])?;
    plan.check_against(&trace.provenance)?;
    if trace.info.is_prepared {
        return Ok(trace.clone());
    }
    let mut changed = trace.clone();
    if let Some(mut changes) = plan.pending_changes() {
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
    let mut prepared = reordered(&changed, scenario.reordering())?;
    prepared.info.is_prepared = true;
    Ok(prepared)
}
