//! Setting up a search for headroom.

use std::collections::BTreeMap;

use super::answer::Headroom;
use super::search::Search;
use super::vary::{DECADE, FURTHEST, Vary};
use crate::error::Result;
use crate::node::MOST_SERVERS;
use crate::query::Target;
use crate::replay::{Draws, Plan, Scenario, aggregate, other_reading};
use crate::trace::Trace;
use crate::warning::Warning;

/// Where the jobs are random, each value is drawn until about so many have been replayed.
const DRAWN_JOBS: u64 = 400_000;
const MOST_DRAWS: u64 = 400;
/// More traffic is tried only as far as makes so many jobs, or up to ten times.
const MOST_MADE: f64 = 3e7;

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
    let loaded = trace.loaded()?;
    let mut scenario = scenario.measuring(&target.path)?;
    let jobs = loaded.provenance.jobs;
    if vary == Vary::Traffic || scenario.changes_traffic() || loaded.info.is_drawn {
        let enough = if vary == Vary::Traffic { DRAWN_JOBS } else { DRAWN_JOBS / 5 };
        let draws = enough.div_ceil(jobs).min(MOST_DRAWS) as usize;
        scenario.replications = scenario.replications.or(Some(draws).filter(|&draws| draws > 1));
    }
    let scenario = &scenario;
    let as_read = Draws::new(&loaded, scenario.replications)?;
    let prepared = (vary != Vary::Traffic)
        .then(|| as_read.prepared(&vary.applied(scenario, start)))
        .transpose()?;
    let made = jobs * scenario.replications.unwrap_or(1) as u64;
    let range = match vary {
        Vary::Servers => (-(most_servers(scenario, loaded.provenance.jobs) as i64), -1),
        Vary::Traffic => (-4 * DECADE, vary.step_times(0, (MOST_MADE / made as f64).max(10.0))),
        _ => (-FURTHEST, FURTHEST),
    };
    let probe = vary.applied(scenario, vary.step_times(start, 0.5).max(range.0));
    Plan::new(&probe, &loaded.info, &[])?.check_against(&loaded.provenance)?;
    let mut warnings: Vec<_> =
        target.check_unit(loaded.info.clock.in_seconds)?.into_iter().collect();
    trace.progress().begin("searching", 28);
    let mut search = Search {
        draws: prepared.as_ref().unwrap_or(&as_read),
        scenario,
        vary,
        target,
        progress: trace.progress(),
        range,
        tried: BTreeMap::new(),
    };
    search.run(start)?;

    let mut limit = search.limit();
    limit.range = search.range_of_draws()?.filter(|_| limit.value.is_some());
    if let Some((best, result)) = search.best().zip(limit.result.as_mut()) {
        let scenario = vary.applied(scenario, best);
        let other = other_reading(&scenario, &Plan::new(&scenario, &loaded.info, &[])?);
        if let Some(other) = other.filter(|_| loaded.provenance.allows_other_reading) {
            result.other_reading =
                Some(Box::new(aggregate(as_read.all(&other)?, other.replications, None)));
        }
    }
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
    let first = search.tried[&start].summary.clone();
    warnings.extend(limit.result.as_ref().unwrap_or(&first).warnings.iter().cloned());
    let tried =
        search.tried.iter().map(|(&step, tried)| (vary.value(step), tried.figure)).collect();
    Ok(Headroom { vary, target: target.clone(), limit, warnings, tried, first })
}
