//! From a first roster to one that just meets the target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use ordered_float::OrderedFloat;

use super::grid::Periods;
use super::incremental::IncrementalReplay;
use crate::error::{Error, Result};
use crate::node::Order;
use crate::progress::Progress;
use crate::query::path;
use crate::words::{counted, figure};

/// After so many rounds of more servers, the search asks whether any roster could do.
const HOPEFUL_ROUNDS: u32 = 4;

/// A failed try at removing a server: the count of changes then, and the buckets it depended on.
type Refusal = (u64, Option<Vec<usize>>);

/// What Erlang C gives for each bucket alone, from its arrival rate and its mean service.
pub(crate) fn erlang_c_roster(
    replay: &IncrementalReplay<'_>,
    bounds: &RangeInclusive<u32>,
) -> Vec<u32> {
    let Periods { buckets, count: periods, width, .. } = *replay.grid;
    let has_jobs = |cycle: &usize| {
        (cycle * buckets..periods.min((cycle + 1) * buckets))
            .any(|period| !replay.rows(period).is_empty())
    };
    let open: Vec<usize> = (0..periods.div_ceil(buckets)).filter(has_jobs).collect();
    let first = (0..periods).find(|&period| !replay.rows(period).is_empty()).unwrap_or(0);
    let servers = |bucket: usize| {
        let jobs = replay.rows_in(bucket).count();
        let work: f64 = replay.rows_in(bucket).map(|row| work(replay, row)).sum();
        let visits = jobs as f64 * replay.workplace.station.map_or(1.0, |station| station.visits);
        let times = open
            .iter()
            .filter(|&cycle| (first..periods).contains(&(cycle * buckets + bucket)))
            .count();
        let wanted = if visits == 0.0 {
            0
        } else {
            let each = replay
                .goals
                .iter()
                .map(|goal| goal.by_erlang_c(work / (times as f64 * width), work / visits, jobs));
            each.max().unwrap_or(0)
        };
        wanted
            .div_ceil(replay.workplace.instance_size().unwrap_or(1))
            .clamp(*bounds.start(), *bounds.end())
    };
    (0..buckets).map(servers).collect()
}

/// What a job asks of the servers that are planned.
fn work(replay: &IncrementalReplay<'_>, row: usize) -> f64 {
    replay
        .workplace
        .station
        .map_or(replay.jobs.service[row], |station| station.visits * station.service)
}

/// Changes the roster that was last played into one that meets the target with no server to spare.
pub(crate) fn fit_roster(
    replay: &mut IncrementalReplay<'_>,
    bounds: &RangeInclusive<u32>,
    progress: &Progress,
) -> Result<()> {
    raise(replay, *bounds.end(), progress)?;
    lower(replay, *bounds.start(), progress)?;
    // Snapshots omit the random state, so random order needs a full replay to confirm the roster.
    if matches!(replay.workplace.node.discipline.order, Order::Random) {
        replay.play(replay.servers.clone())?;
        raise(replay, *bounds.end(), progress)?;
    }
    Ok(())
}

/// Adds servers where the target is missed: more in each round, and in the end to the neighbours too.
fn raise(replay: &mut IncrementalReplay<'_>, most: u32, progress: &Progress) -> Result<()> {
    let most = replay.servers.iter().copied().fold(most.min(most_at_once(replay)), u32::max);
    let buckets = replay.grid.buckets;
    for round in 0u32.. {
        progress.check()?;
        let missing = replay.missing();
        if missing.is_empty() {
            break;
        }
        let mut servers = replay.servers.clone();
        if round == HOPEFUL_ROUNDS {
            replay.play(vec![most; buckets])?;
            replay
                .missing()
                .first()
                .map_or(Ok(()), |&bucket| Err(unreachable(replay, bucket, most)))?;
        }
        let reach = (2usize.saturating_pow(round.saturating_sub(HOPEFUL_ROUNDS)) - 1).min(buckets);
        let mut is_raised = vec![false; buckets];
        for bucket in missing {
            (buckets + bucket - reach..=buckets + bucket + reach)
                .for_each(|near| is_raised[near % buckets] = true);
        }
        for (servers, _) in servers.iter_mut().zip(is_raised).filter(|pair| pair.1) {
            *servers =
                servers.saturating_add(2u32.saturating_pow(round.saturating_sub(1))).min(most);
        }
        replay.play(servers)?;
    }
    Ok(())
}

/// More servers than this would never all be busy.
fn most_at_once(replay: &IncrementalReplay<'_>) -> u32 {
    let mut busy = BinaryHeap::new();
    for (row, arrival) in replay.jobs.arrival.iter().enumerate() {
        if busy.peek().is_some_and(|&Reverse(OrderedFloat(end))| end < *arrival) {
            busy.pop();
        }
        busy.push(Reverse(OrderedFloat(arrival + work(replay, row))));
    }
    // More complex nodes need a margin: jobs may bunch, or hold servers beyond their service time.
    let margin = if replay.workplace.node.can_be_resumed() { 1 } else { 8 };
    (busy.len() as u32).saturating_mul(margin)
}

fn unreachable(replay: &IncrementalReplay<'_>, bucket: usize, most: u32) -> Error {
    let goal = replay.missed_goal(bucket).unwrap_or(&replay.goals[0]);
    let target = &goal.target;
    let unit = if replay.grid.clock.in_seconds && path::is_time(&target.path) { " s" } else { "" };
    let found = replay.figure(goal, bucket).map_or("undefined".into(), |found| {
        if found.is_finite() {
            format!("{}{unit}", figure(found))
        } else {
            "beyond any bound, since too many jobs go unserved,".into()
        }
    });
    let hint = match most < most_at_once(replay) {
        true if most as usize == replay.workplace.staffed().paces.len() => {
            "more --speeds, or a looser target"
        }
        true => "a higher --max-servers, or a looser target",
        false => "a looser target; more servers would be idle",
    };
    Error::no_solution(format!(
        "no roster meets {target}: with {} throughout, the figure is {found} in the bucket from {}",
        counted(
            most.into(),
            if replay.workplace.node.fleet.is_some() { "instance" } else { "server" }
        ),
        replay.grid.label(bucket)
    ))
    .hint(hint)
}

/// Takes servers from each bucket in turn while the target holds. A bucket that could spare none is
/// tried again only if a change has since touched what that depended on.
fn lower(replay: &mut IncrementalReplay<'_>, least: u32, progress: &Progress) -> Result<()> {
    let buckets = replay.grid.buckets;
    let mut steps = vec![1; buckets];
    let mut changes = 0;
    let mut changed_at = vec![0; buckets];
    let mut refusals: Vec<Option<Refusal>> = vec![None; buckets];
    loop {
        let mut has_tried = false;
        progress.begin("planning", buckets as u64);
        for bucket in 0..buckets {
            progress.check()?;
            progress.advance(1);
            let stands = |(at, touched): &Refusal| match touched {
                Some(touched) => touched.iter().all(|&other| changed_at[other] <= *at),
                None => changes == *at,
            };
            if replay.servers[bucket] <= least || refusals[bucket].as_ref().is_some_and(stands) {
                continue;
            }
            has_tried = true;
            // A second success in a row doubles the step, and a refusal takes it back to 1.
            let step = (steps[bucket] / 2u32).clamp(1, replay.servers[bucket] - least);
            let (holds, touched) = replay.try_fewer(bucket, replay.servers[bucket] - step)?;
            steps[bucket] = if holds { 2 * steps[bucket] } else { 1 };
            if holds {
                changes += 1;
                touched.iter().flatten().for_each(|&other| changed_at[other] = changes);
            }
            refusals[bucket] = (!holds && step == 1).then_some((changes, touched));
        }
        if !has_tried {
            return Ok(());
        }
    }
}
