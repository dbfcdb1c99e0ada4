//! Setting up a search for headroom.

use std::collections::BTreeMap;

use super::answer::Headroom;
use super::search::Search;
use super::vary::{FURTHEST, Vary};
use crate::error::Result;
use crate::node::MOST_SERVERS;
use crate::query::Target;
use crate::replay::{Plan, Scenario, prepared};
use crate::trace::Trace;
use crate::warning::Warning;

fn most_servers(scenario: &Scenario, jobs: u64) -> u64 {
    // Every idle server's return from a vacation is replayed for every job.
    let affordable = scenario.vacation.as_ref().map(|_| (10_000_000 / jobs).max(100));
    [scenario.capacity, affordable].into_iter().flatten().fold(MOST_SERVERS.into(), u64::min).max(1)
}

/// Finds the largest factor, or the fewest servers, at which a target is met.
///
/// ```
/// use lindley::{Scenario, Trace, Vary, study};
///
/// // The second job waits for 1 once the first takes 5.
/// let trace = Trace::from_jobs([(0.0, 2.0), (4.0, 2.0)])?;
/// let target = "delay.max<=1".parse()?;
/// let found = study::headroom(&trace, &Scenario::default(), Vary::ScaleService, &target)?;
/// assert_eq!(found.limit.value, Some(2.5));
/// # Ok::<(), lindley::Error>(())
/// ```
pub fn headroom(
    trace: &Trace,
    scenario: &Scenario,
    vary: Vary,
    target: &Target,
) -> Result<Headroom> {
    vary.check(scenario)?;
    let start = if vary == Vary::Servers { -1 } else { 0 };
    let loaded = prepared(trace, &vary.applied(scenario, start))?;
    let range = match vary {
        Vary::Servers => (-(most_servers(scenario, loaded.provenance.jobs) as i64), -1),
        _ => (-FURTHEST, FURTHEST),
    };
    let probe = vary.applied(scenario, vary.step_times(start, 0.5).max(range.0));
    Plan::new(&probe, &loaded.info, &[])?.check_against(&loaded.provenance)?;
    let mut warnings: Vec<_> =
        target.check_unit(loaded.info.clock.in_seconds)?.into_iter().collect();
    trace.progress().begin("searching", 28);
    let mut search = Search {
        trace: &loaded,
        scenario,
        vary,
        target,
        progress: trace.progress(),
        range,
        tried: BTreeMap::new(),
    };
    search.run(start)?;

    let limit = search.limit();
    if !limit.monotonic {
        warnings.push(Warning::new(
            "not_monotonic",
            format!(
                "{} is not monotonic here: it both rises and falls, so values on either side of \
                 the answer may meet or miss the target; a sweep shows how",
                target.path
            ),
        ));
    }
    let first = search.tried[&start].1.clone();
    warnings.extend(limit.result.as_ref().unwrap_or(&first).warnings.iter().cloned());
    let tried = search.tried.iter().map(|(&step, tried)| (vary.value(step), tried.0)).collect();
    Ok(Headroom { vary, target: target.clone(), limit, warnings, tried, first })
}
